//! One function: its values, its blocks, and the jumps between them.

use llvm_sys::LLVMOpcode;
use rustc_hash::FxHashMap;

use super::{Lowered, Lowering, emit::Emitter, handles::Handle, locals::Locals};
use crate::{
    frontend::{RUNTIME_ATTRIBUTE, UNOPTIMISED_ATTRIBUTE},
    ir::{Body, Builtin, Instruction, Label, Mode, Predicate, Register, Type},
};

pub(super) struct FunctionLowering<'e, 'p, 'm> {
    pub out: Emitter<'e, 'p, 'm>,
    pub function: Handle<'m>,
    pub locals: Locals<'m>,
    values: FxHashMap<Handle<'m>, Vec<Register>>,
    labels: FxHashMap<Handle<'m>, Label>,
}

/// `isinf` picks 1 or -1 by the sign bit, and drops that unless it has an infinity. A NaN may have no known sign.
fn is_sign_for_isinf(select: Handle<'_>) -> bool {
    select.is(LLVMOpcode::LLVMSelect)
        && select.operands()[0].is(LLVMOpcode::LLVMICmp)
        && select.operands()[0].operands()[0].is(LLVMOpcode::LLVMBitCast)
        && select.users().next().is_some_and(|user| user.is(LLVMOpcode::LLVMSelect) && user.operands()[1] == select)
}

/// Whether even unoptimised code may compute this and then not use it: a lane, or a part of `ffs` or of `isinf`.
fn may_be_discarded(instruction: Handle<'_>) -> bool {
    let operands = instruction.operands();
    let is_first_set = instruction.is(LLVMOpcode::LLVMAdd)
        && !instruction.has_no_signed_wrap()
        && operands[0].callee_name().starts_with("llvm.cttz.");
    let has_lanes = instruction.ty().is_vector() || operands.iter().any(|operand| operand.ty().is_vector());
    let is_sign = is_sign_for_isinf(instruction) || instruction.users().next().is_some_and(is_sign_for_isinf);
    // Lanes are spared so that a program can keep some and drop the others. That is no excuse if it keeps none.
    is_first_set
        || is_sign
        || (has_lanes && !(instruction.is(LLVMOpcode::LLVMFDiv) && is_never_used(instruction, &mut 64)))
}

/// Whether a value is at most copied from variable to variable. The search gives up after some steps.
fn is_never_used(value: Handle<'_>, steps: &mut u32) -> bool {
    value.users().all(|user| {
        let Some(left) = steps.checked_sub(1).filter(|_| user.is(LLVMOpcode::LLVMStore)) else { return false };
        *steps = left;
        let variable = user.operands()[1];
        variable.is(LLVMOpcode::LLVMAlloca)
            && super::uses::users(variable).all(|access| match access.opcode() {
                Some(LLVMOpcode::LLVMLoad) => is_never_used(access, steps),
                opcode => opcode == Some(LLVMOpcode::LLVMStore) && access.operands()[0] != variable,
            })
    })
}

impl<'m> Lowering<'_, 'm> {
    pub fn lower_function(&mut self, function: Handle<'m>) {
        let (signature, site) = (self.signature(function.inner_type()), self.declaration_site(function));
        let is_optimised = !function.has_attribute(UNOPTIMISED_ATTRIBUTE) && !function.is_declaration();
        let body = Body::new(function.name(), signature.clone().unwrap_or_default(), is_optimised);
        // A library function has no place of its own, so a fault in it lies at its call.
        let out = Emitter::new(self, body, if function.is_declaration() { 0 } else { site });
        let (locals, values, labels) = Default::default();
        let mut lowering = FunctionLowering { out, function, locals, values, labels };
        let result = match signature {
            Ok(_) if function.is_declaration() => lowering.wrap_declaration(),
            Ok(_) => lowering.lower_definition(),
            Err(problem) => Err(problem),
        };
        if let Err(problem) = result {
            lowering.out.not_modelled(problem);
            lowering.out.emit(Instruction::Unreachable);
        }
        let body = lowering.out.body;
        self.bodies[self.functions[&function] as usize] = body;
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    fn lower_definition(&mut self) -> Lowered<()> {
        self.find_locals();
        let mut next = 0;
        for (index, parameter) in self.function.parameters().into_iter().enumerate() {
            let count = self.out.lowering.types(parameter.ty())?.len() as Register;
            let copy = self.function.by_value_type(index).map(|ty| vec![self.copy_parameter(index, ty, next)]);
            self.values.insert(parameter, copy.unwrap_or_else(|| (next..next + count).collect()));
            next += count;
        }
        self.labels = self.function.blocks().map(|block| (block, self.out.body.add_block())).collect();
        self.out.emit(Instruction::Jump { target: 1 });
        let is_runtime = self.function.has_attribute(RUNTIME_ATTRIBUTE);
        for block in self.function.blocks() {
            self.out.block = self.labels[&block];
            let mut covered_line = None;
            for instruction in block.instructions() {
                self.lower_changes_before(instruction)?;
                if instruction.is(LLVMOpcode::LLVMPHI) {
                    continue;
                }
                if !is_runtime {
                    self.out.site = self.out.lowering.site_of(instruction).unwrap_or(self.out.site);
                    self.cover(instruction, &mut covered_line);
                }
                let is_lazy = self.out.body.is_optimised || may_be_discarded(instruction);
                self.out.mode = if is_lazy { Mode::LAZY } else { Mode::empty() };
                self.out.mode.set(Mode::NO_NAN, instruction.assumes_no_nan());
                if let Err(problem) =
                    self.refuse_folded_fault(instruction).and_then(|()| self.lower_instruction(instruction))
                {
                    self.out.not_modelled(problem);
                    self.out.emit(Instruction::Unreachable);
                    // Whatever follows cannot be reached, and is dropped with its block.
                    self.out.block = self.out.body.add_block();
                }
            }
        }
        Ok(())
    }

    /// Even at -O0 clang folds `1 / 0` and `INT_MAX + 1`, and leaves no operation to check.
    fn refuse_folded_fault(&self, instruction: Handle<'m>) -> Lowered<()> {
        let is_poison = |operand: &Handle<'m>| operand.is_poison() && operand.ty().integer_width().is_some();
        if !self.out.mode.contains(Mode::LAZY) && instruction.operands().iter().any(is_poison) {
            return Err("a constant expression divides by zero, shifts too far or casts out of range".into());
        }
        let site = self.out.lowering.program.site(self.out.site);
        // Debug information may split a path that the compiler's message gives whole.
        let overflows = self
            .out
            .lowering
            .folded_overflows
            .iter()
            .any(|(file, line)| *line == site.line && file.ends_with(&*site.file));
        if overflows { Err("a constant expression on this line overflows a signed integer".into()) } else { Ok(()) }
    }

    /// The registers of a value. One that is used before it is lowered gets them now.
    pub fn registers(&mut self, value: Handle<'m>) -> Lowered<Vec<Register>> {
        if let Some(registers) = self.values.get(&value) {
            return Ok(registers.clone());
        }
        if let Some(registers) = self.compute_constant(value)? {
            return Ok(registers);
        }
        let types = self.out.lowering.types(value.ty())?;
        let registers: Vec<_> = if value.is_constant() {
            let constants = self.out.lowering.constants(value)?;
            constants.into_iter().zip(types).map(|(constant, ty)| self.out.constant(constant, ty)).collect()
        } else {
            types.into_iter().map(|ty| self.out.temporary(ty)).collect()
        };
        self.values.insert(value, registers.clone());
        Ok(registers)
    }

    pub fn register(&mut self, value: Handle<'m>) -> Lowered<Register> {
        self.registers(value)?.first().copied().ok_or_else(|| "a value without contents is used".into())
    }

    /// Sharing a register with another value is safe, as neither changes while the other is in use.
    fn define(&mut self, value: Handle<'m>, results: Vec<Register>) {
        match self.values.get(&value) {
            Some(promised) => {
                promised.iter().zip(results).for_each(|(to, from)| self.out.emit(Instruction::Move { to: *to, from }))
            }
            None => drop(self.values.insert(value, results)),
        }
    }

    fn lower_instruction(&mut self, instruction: Handle<'m>) -> Lowered<()> {
        let (operands, targets) = (instruction.operands(), instruction.successors());
        match instruction.opcode().ok_or("an instruction has no operation")? {
            LLVMOpcode::LLVMRet => {
                let values = operands.first().map_or(Ok(Vec::new()), |value| self.registers(*value))?;
                // What `main` returns is the exit status.
                if self.function.name() == "main" && values.len() == 1 {
                    self.out.builtin(Builtin::Use, &values, &[]);
                }
                self.out.emit(Instruction::Return { values: values.into() });
            }
            LLVMOpcode::LLVMUnreachable => self.out.emit(Instruction::Unreachable),
            LLVMOpcode::LLVMBr if targets.len() == 2 => {
                let condition = self.register(operands[0])?;
                let (if_true, if_false) = (self.edge(instruction, targets[0])?, self.edge(instruction, targets[1])?);
                self.out.branch(condition, if_true, if_false);
            }
            LLVMOpcode::LLVMBr => self.jump(instruction, targets[0])?,
            LLVMOpcode::LLVMSwitch if operands[0].ty().is_wide() => {
                return Err("a switch on an integer of more than 128 bits is not supported".into());
            }
            LLVMOpcode::LLVMSwitch => {
                let cases = operands[2..]
                    .chunks(2)
                    .map(|case| Ok((self.register(case[0])?, case[1])))
                    .collect::<Lowered<_>>()?;
                self.dispatch(instruction, operands[0], cases)?;
                self.jump(instruction, targets[0])?;
            }
            LLVMOpcode::LLVMIndirectBr => {
                let addresses: Vec<_> =
                    targets.iter().map(|block| (self.out.lowering.block_address(*block), *block)).collect();
                let cases = addresses
                    .into_iter()
                    .map(|(address, block)| (self.out.constant(address, Type::Pointer), block))
                    .collect();
                self.dispatch(instruction, operands[0], cases)?;
                self.out.emit(Instruction::Unreachable);
            }
            _ => {
                let results = self.lower_value(instruction)?;
                self.define(instruction, results);
                // Nothing throws, so a call that could unwind goes on as usual.
                if let Some(next) = targets.first() {
                    self.jump(instruction, *next)?;
                }
            }
        }
        Ok(())
    }

    /// Tests the cases in turn, and goes on in a new block if none fits.
    fn dispatch(
        &mut self,
        instruction: Handle<'m>,
        value: Handle<'m>,
        cases: Vec<(Register, Handle<'m>)>,
    ) -> Lowered<()> {
        let value = self.register(value)?;
        for (case, block) in cases {
            let (target, next) = (self.edge(instruction, block)?, self.out.body.add_block());
            self.out.branch_if(Predicate::EQUAL, value, case, target, next);
            self.out.block = next;
        }
        Ok(())
    }

    /// A label that sets the phis of `target` and goes there.
    fn edge(&mut self, from: Handle<'m>, target: Handle<'m>) -> Lowered<Label> {
        if !target.instructions().next().is_some_and(|first| first.is(LLVMOpcode::LLVMPHI)) {
            return Ok(self.labels[&target]);
        }
        let (current, edge) = (self.out.block, self.out.body.add_block());
        self.out.block = edge;
        let result = self.jump(from, target);
        self.out.block = current;
        result.map(|()| edge)
    }

    fn jump(&mut self, from: Handle<'m>, target: Handle<'m>) -> Lowered<()> {
        let mut moves = Vec::new();
        for phi in target.instructions().take_while(|instruction| instruction.is(LLVMOpcode::LLVMPHI)) {
            let value = from.block().and_then(|block| phi.incoming(block)).ok_or("a phi lacks a value")?;
            moves.extend(self.registers(phi)?.into_iter().zip(self.registers(value)?));
        }
        // Phis change all at once, so one that another reads is saved first.
        for index in 0..moves.len() {
            let from = moves[index].1;
            if moves[..index].iter().any(|(to, _)| *to == from) {
                moves[index].1 = self.out.compute(self.out.type_of(from), |to| Instruction::Move { to, from });
            }
        }
        moves
            .into_iter()
            .filter(|(to, from)| to != from)
            .for_each(|(to, from)| self.out.emit(Instruction::Move { to, from }));
        self.out.emit(Instruction::Jump { target: self.labels[&target] });
        Ok(())
    }
}
