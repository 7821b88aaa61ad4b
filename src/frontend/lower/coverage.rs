//! The places of which a run notes whether they were reached: assertions, causes for a warning, and on request, lines.

use std::sync::Arc;

use llvm_sys::LLVMOpcode;

use super::{Lowered, Lowering, emit::Emitter, function::FunctionLowering, handles::Handle};
use crate::{
    frontend::RUNTIME_ATTRIBUTE,
    ir::{Builtin, CoverPoint, Instruction, Landmark, Register, Site, SiteId, Type},
    term::IntegerOp,
};

/// What `assert.h` puts on a variable that stands for an `assert` under `NDEBUG`.
const COMPILED_OUT_MARK: &str = "symrs-compiled-out";
/// The most blocks that the condition of one `assert` is followed through.
const MOST_CONDITION_BLOCKS: usize = 64;

fn position(instruction: Handle<'_>) -> Option<(u32, u32)> {
    instruction.debug_node().map(|location| location.position()).filter(|(line, _)| *line > 0)
}

/// The calls that stand for the assertions that an instruction is about to check.
fn assertions_at(instruction: Handle<'_>) -> Vec<Handle<'_>> {
    let is_check = match &*instruction.callee_name() {
        "__symrs_holds" | "__symrs_assert_same" => true,
        "__VERIFIER_assert" => instruction.callee().is_some_and(|callee| callee.has_attribute(RUNTIME_ATTRIBUTE)),
        _ => false,
    };
    let mut blocks = instruction.successors();
    if blocks.len() < 2 {
        return Vec::from_iter(is_check.then_some(instruction));
    }
    // C's `assert` is a branch to a block that fails. With `||` there are several, all at the macro's position.
    let (mut failures, mut next) = (Vec::new(), 0);
    while let Some(&block) = blocks.get(next) {
        let first = block.instructions().find(|first| !first.is(LLVMOpcode::LLVMPHI));
        let fails =
            |call: &Handle<'_>| ["__assert_fail", "reach_error", "__VERIFIER_error"].contains(&&*call.callee_name());
        let is_direct = instruction.successors().contains(&block);
        failures.extend(first.filter(fails).filter(|call| is_direct || position(*call) == position(instruction)));
        let last = block.instructions().last().filter(|last| position(*last) == position(instruction));
        if position(instruction).is_some() && blocks.len() < MOST_CONDITION_BLOCKS {
            let new: Vec<_> =
                last.into_iter().flat_map(Handle::successors).filter(|new| !blocks.contains(new)).collect();
            blocks.extend(new);
        }
        next += 1;
    }
    failures
}

/// Whether an operand of the call is a pointer that came from elsewhere, and not an address such as `&a[i]`,
/// which shows that one element is meant. CIVL-C passes its operands through temporaries.
fn is_bare_pointer<'m>(operand: Handle<'m>, call: Handle<'m>) -> bool {
    if !operand.is(LLVMOpcode::LLVMLoad) {
        return operand.opcode().is_some()
            && ![LLVMOpcode::LLVMGetElementPtr, LLVMOpcode::LLVMAlloca].into_iter().any(|op| operand.is(op));
    }
    let place = operand.operands()[0];
    let is_setup = |store: &Handle<'m>| {
        store.is(LLVMOpcode::LLVMStore) && store.operands()[1] == place && position(*store) >= position(call)
    };
    let stores: Vec<_> = place.users().filter(|user| user.is(LLVMOpcode::LLVMStore)).collect();
    match stores[..] {
        [only] if is_setup(&only) => {
            only.operands()[0].is(LLVMOpcode::LLVMLoad) || is_bare_pointer(only.operands()[0], call)
        }
        _ => true,
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    /// Emits the points to pass before an instruction. `last_line` holds that of the block's last point.
    pub fn cover(&mut self, instruction: Handle<'m>, last_line: &mut Option<(Arc<str>, u32)>) {
        for point in self.out.lowering.cover_points(instruction, last_line) {
            self.out.emit(Instruction::Cover { point });
        }
        if instruction.callee_name() == "__symrs_equals" {
            // An operand that cannot be lowered is reported with the call.
            let _ = self.cover_partial_equality(instruction);
        }
    }

    fn cover_partial_equality(&mut self, call: Handle<'m>) -> Lowered<()> {
        let [left, size, right, ..] = call.arguments()[..] else { return Ok(()) };
        if !is_bare_pointer(left, call) || !is_bare_pointer(right, call) {
            return Ok(());
        }
        let (pointers, size) = ([self.register(left)?, self.register(right)?], self.register(size)?);
        let [left, right] = pointers.map(|pointer| {
            let room = self.out.builtin(Builtin::BytesLeft, &[pointer], &[Type::LONG])[0];
            let half = self.out.integer_with(IntegerOp::LogicalShiftRight, room, 1);
            self.out.less(half, size, false)
        });
        let has_no_second = self.out.integer(IntegerOp::Or, left, right);
        let is_partial = self.out.not(has_no_second);
        let point = self.out.lowering.add_cover_point(self.out.site, Landmark::PartialEquals);
        self.out.builtin(Builtin::CoverIf(point), &[is_partial], &[]);
        Ok(())
    }
}

impl Emitter<'_, '_, '_> {
    /// The program is about to end with this status.
    pub fn note_exit_status(&mut self, status: Register) {
        let point = self.lowering.add_cover_point(self.site, Landmark::FailingExit);
        self.builtin(Builtin::ExitStatus(point), &[status], &[]);
    }
}

impl<'m> Lowering<'_, 'm> {
    fn cover_points(&mut self, instruction: Handle<'m>, last_line: &mut Option<(Arc<str>, u32)>) -> Vec<u32> {
        let assertions = assertions_at(instruction).into_iter();
        let mut points: Vec<_> =
            assertions.map(|call| (self.site_of(call).unwrap_or(0), Landmark::Assertion)).collect();

        let is_bookkeeping = || {
            instruction.is(LLVMOpcode::LLVMUnreachable)
                || ["llvm.dbg.", "llvm.lifetime."].iter().any(|prefix| instruction.callee_name().starts_with(prefix))
        };
        if let Some(site) = (self.options.coverage && !is_bookkeeping()).then(|| self.site_of(instruction)).flatten() {
            let line = self.program.user_sites(site).next().map(|site| (site.file.clone(), site.line));
            if line.is_some() && line != *last_line {
                *last_line = line;
                points.push((site, Landmark::Line));
            }
        }
        points.into_iter().map(|(site, landmark)| self.add_cover_point(site, landmark)).collect()
    }

    fn add_cover_point(&mut self, site: SiteId, landmark: Landmark) -> u32 {
        self.program.cover_points.push(CoverPoint { site, landmark });
        self.program.cover_points.len() as u32 - 1
    }

    /// What nothing calls, and what `NDEBUG` removed, is never reached, which the report should say too.
    pub fn cover_unreachable_functions(&mut self) {
        for function in self.module.functions() {
            if !self.functions.contains_key(&function) && function.debug_node().is_some() {
                for instruction in function.blocks().flat_map(Handle::instructions) {
                    self.cover_points(instruction, &mut None);
                }
            }
        }
        for entry in self.special_array("llvm.global.annotations") {
            let [variable, mark, file, line, ..] = entry[..] else { continue };
            if mark.string().as_deref() == Some(COMPILED_OUT_MARK) {
                let site = match self.declaration_site(variable.resolved()) {
                    0 => self.program.add_site(Site {
                        file: file.string().unwrap_or_default().into(),
                        line: line.constant_bits().unwrap_or(0) as u32,
                        ..Site::default()
                    }),
                    site => site,
                };
                self.add_cover_point(site, Landmark::CompiledOut);
            }
        }
    }
}
