//! LLVM's intrinsics. This file has those about memory and control; the others compute lane by lane.

mod integer;
mod lanes;
mod real;
mod replaced;
mod vector;
mod x86;

use super::{Lowered, function::FunctionLowering, handles::Handle};
use crate::ir::{Builtin, Constant, GlobalKind, Instruction, Life, Register, Shape, Type};

/// A call of an intrinsic, taken apart.
pub(super) struct Intrinsic<'n> {
    /// Without `llvm.`, and with its suffixes of types.
    pub name: &'n str,
    /// The lanes of each argument; none for metadata.
    pub arguments: Vec<Vec<Register>>,
    /// The type of each scalar of the result.
    pub results: Vec<Type>,
    /// The text of the first argument that is metadata.
    pub label: String,
    /// It is a masked load of the vectoriser, which never uses the lanes that are off.
    pub drops_lanes: bool,
}

impl Intrinsic<'_> {
    /// The name up to its first dot.
    pub fn family(&self) -> &str {
        self.name.split('.').next().unwrap_or_default()
    }

    /// One lane of each argument. A scalar stands for all lanes.
    fn lane(&self, lane: usize) -> Vec<Register> {
        self.arguments.iter().filter_map(|lanes| lanes.get(lane).or(lanes.first()).copied()).collect()
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    pub fn lower_intrinsic(&mut self, name: &str, call: Handle<'m>) -> Lowered<Vec<Register>> {
        let operands = call.arguments();
        match name.split('.').collect::<Vec<_>>()[..] {
            ["dbg", "declare"] => return self.lower_declaration(call).map(|()| Vec::new()),
            ["lifetime", edge, ..] => {
                return self
                    .set_lifetime(operands[1], if edge == "start" { Life::Begin } else { Life::End })
                    .map(|()| Vec::new());
            }
            ["var", "annotation", ..] if operands[1].string().is_some_and(|mark| mark.starts_with("symrs.")) => {
                return Err("$input and $output mark only globals; for a local, use $havoc".into());
            }
            ["load", "relative", ..] => return self.load_relative(operands[0], operands[1]),
            // This is what the optimiser makes of a branch to `__builtin_unreachable`.
            ["assume"] => {
                let (holds, after, unreachable) =
                    (self.register(operands[0])?, self.out.body.add_block(), self.out.body.add_block());
                self.out.branch(holds, after, unreachable);
                self.out.block = unreachable;
                self.out.emit(Instruction::Unreachable);
                self.out.block = after;
                return Ok(Vec::new());
            }
            // Hints to the optimiser.
            ["dbg" | "prefetch" | "donothing" | "sideeffect" | "va_end" | "var", ..]
            | ["experimental", "noalias", ..] => {
                return Ok(Vec::new());
            }
            ["memcpy" | "memmove" | "memset", ..] if operands[2].constant_bits().is_some_and(|size| size > 0) => {
                operands[..2].iter().try_for_each(|pointer| self.check_element_subscripts(*pointer))?;
            }
            _ => {}
        }
        let arguments = operands.iter().map(|operand| self.registers(*operand)).collect::<Lowered<Vec<_>>>()?;
        let label = operands.iter().find_map(|operand| Some(operand.as_metadata()?.string())).unwrap_or_default();
        // A source that the user left unset is `undef`. No user writes LLVM's own gather, where clang 14 has that too.
        let is_dropped =
            |rest: &Handle<'m>| rest.is_poison() || (rest.is_undefined() && name.starts_with("masked.gather"));
        let drops_lanes = operands.last().is_some_and(is_dropped);
        let intrinsic = Intrinsic { name, arguments, results: self.out.lowering.types(call.ty())?, label, drops_lanes };
        let scalars = intrinsic.arguments.concat();
        if let Some(results) = self.call_replacement(&intrinsic, &operands)? {
            return Ok(results);
        }
        let out = &mut self.out;
        Ok(match intrinsic.family() {
            "memcpy" | "memmove" | "memset" => {
                let builtin = if intrinsic.family() == "memset" {
                    Builtin::Fill
                } else {
                    Builtin::Copy { may_overlap: intrinsic.family() == "memmove" }
                };
                let size = out.resize(scalars[2], 64, false);
                out.builtin(builtin, &[scalars[0], scalars[1], size], &[])
            }
            "stacksave" => vec![out.compute(Type::Pointer, |to| Instruction::StackSave { to })],
            "stackrestore" => {
                out.emit(Instruction::StackRestore { from: scalars[0] });
                Vec::new()
            }
            "va_start" | "va_copy" if !out.lowering.module.is_x86() => {
                return Err("variadic functions are supported only on x86-64".into());
            }
            "va_start" => {
                out.start_list(scalars[0]);
                Vec::new()
            }
            "va_copy" => {
                out.copy_list(scalars[0], scalars[1]);
                Vec::new()
            }
            "trap" | "debugtrap" | "ubsantrap" => out.builtin(Builtin::Abort, &[], &[]),
            "expect" | "threadlocal" | "launder" | "strip" | "annotation" | "ptr" | "ssa" | "arithmetic"
            | "canonicalize" => intrinsic.arguments[0].clone(),
            "invariant" => intrinsic.results.iter().map(|ty| out.bits(0, *ty)).collect(),
            // Every access is checked anyway, so "unknown" is the answer that changes least.
            "objectsize" => {
                vec![out.bits(
                    if out.body.constant_bits(scalars[1]) == Some(0) { u128::MAX } else { 0 },
                    intrinsic.results[0],
                )]
            }
            "is" if name.starts_with("is.constant") => vec![out.bits(0, Type::BOOL)],
            _ if operands.iter().any(|operand| operand.ty().is_wide()) => {
                return Err(format!("the intrinsic `llvm.{name}` is not supported on integers of more than 128 bits"));
            }
            _ => out.compute_intrinsic(&intrinsic)?,
        })
    }

    /// A struct that is an element of an array is copied as a block.
    fn check_element_subscripts(&mut self, pointer: Handle<'m>) -> Lowered<()> {
        if pointer.is(llvm_sys::LLVMOpcode::LLVMGetElementPtr) { self.check_subscripts(pointer) } else { Ok(()) }
    }

    /// A switch may become a table of 32-bit distances to strings. Our objects lie too far apart for
    /// that, so the table is made again with pointers.
    fn load_relative(&mut self, table: Handle<'m>, offset: Handle<'m>) -> Lowered<Vec<Register>> {
        let entries = table.resolved().initializer().map(Handle::operands).unwrap_or_default();
        let mut initializer = Vec::new();
        for (index, entry) in (0..).zip(&entries) {
            let target = entry.operands().first().and_then(|distance| distance.operands().first().copied());
            initializer.push((
                8 * index,
                Type::Pointer,
                self.out.lowering.scalar_constant(target.ok_or("a relative table has an unknown form")?)?,
            ));
        }
        let id =
            self.out.lowering.add_global(String::new(), GlobalKind::Constant, Shape::bytes(8 * entries.len() as u64));
        self.out.lowering.program.globals[id as usize].initializer = initializer;
        let (table, offset) = (self.out.constant(Constant::Pointer(id, 0), Type::Pointer), self.register(offset)?);
        let entry = self.out.offset(table, offset, 2);
        Ok(vec![self.out.load(entry, 0, Type::Pointer)])
    }
}
