//! The instructions. `step` does any one in full generality.

mod calls;
mod integers;
mod masked;
mod operands;
mod pointers;
mod quick;
mod reals;
mod termination;

pub(super) use self::{
    pointers::{Access, Touch},
    quick::{concrete_address, concrete_comparison},
    termination::Repeats,
};
use super::{Flow, Machine, Stop};
use crate::{
    ir::{Constant, Instruction, RealOp, Type},
    memory::{Memory, Value},
    term::{Flags, Term},
    vocabulary::Kind,
};

impl<'a> Machine<'a> {
    pub(in crate::exec) fn instruction(&self) -> &'a Instruction {
        let frame = self.stack.top();
        &frame.function.code[frame.pc as usize]
    }

    pub(in crate::exec) fn step(&mut self) -> Flow<()> {
        self.steps += 1;
        match *self.instruction() {
            Instruction::Move { to, from } => self.stack.set(to, self.stack.get(from)),
            Instruction::Integer { op, width, mode, to, a, b } => {
                let result = self.integer_operation(op, width, mode, self.operand(a), self.operand(b));
                self.finish(to, width, mode, result)?;
            }
            Instruction::Compare { predicate, width, mode, to, a, b } => {
                let result = self.comparison(predicate, width, mode, self.operand(a), self.operand(b));
                self.finish(to, 1, mode, result.map(|truth| Value::of(&self.terms, truth)))?;
            }
            Instruction::Resize { signed, from_width, width, to, from } => {
                let result = self.resize(signed, from_width, width, self.operand(from));
                self.stack.set(to, result);
            }
            Instruction::Select { ty, mode, to, condition, a, b } => {
                let result = self.select(ty, self.operand(condition), self.stack.get(a), self.stack.get(b));
                self.finish(to, ty.width(), mode, result)?;
            }
            Instruction::Freeze { ty, to, from } => {
                let result = self.freeze(ty, self.stack.get(from))?;
                self.stack.set(to, result);
            }
            Instruction::Real { op, width, mode, to, a, b } => {
                let result = self.real_operation(op, width, mode, self.stack.get(a), self.stack.get(b));
                self.finish(to, width, mode, result)?;
            }
            Instruction::MultiplyAdd { width, mode, to, a, b, c } => {
                let product = self.real_operation(RealOp::Multiply, width, mode, self.stack.get(a), self.stack.get(b));
                let result = product
                    .and_then(|product| self.real_operation(RealOp::Add, width, mode, product, self.stack.get(c)));
                self.finish(to, width, mode, result)?;
            }
            Instruction::Unary { op, from_width, width, mode, to, from } => {
                let result = self.unary_operation(op, from_width, width, mode, self.operand(from));
                self.finish(to, width, mode, result)?;
            }
            Instruction::RealCompare { predicate, width, mode, to, a, b } => {
                let result = self.real_comparison(predicate, width, mode, self.stack.get(a), self.stack.get(b));
                self.finish(to, 1, mode, result.map(|truth| Value::of(&self.terms, truth)))?;
            }
            Instruction::Offset { mode, to, ref address } => {
                let result = self.address(address);
                self.finish(to, 64, mode, result)?;
            }
            Instruction::Load { ty, to, ref address } => {
                let pointer = self.address(address)?;
                let value = self.load(pointer, ty)?;
                self.stack.set(to, self.resolved(value));
            }
            Instruction::Store { ty, from, ref address } => {
                let pointer = self.address(address)?;
                self.store(pointer, ty, self.operand(from))?;
            }
            Instruction::CheckIndex { index, length } => self.check_index(self.operand(index), self.operand(length))?,
            Instruction::CheckAlignment { pointer, alignment } => {
                self.check_alignment(self.operand(pointer), alignment)?
            }
            Instruction::Allocate { local, to, count } => {
                let pointer = self.allocate_local(local, self.operand(count))?;
                self.stack.set(to, pointer);
            }
            Instruction::Lifetime { life, pointer } => self.set_lifetime(self.stack.get(pointer), life)?,
            Instruction::StackSave { to } => self.stack.set(to, Value::integer(self.memory.serial().into())),
            Instruction::StackRestore { from } => {
                let serial = self.concrete(self.operand(from), 64)?;
                self.free_locals_after((serial as u32).max(self.stack.top().serial));
            }
            Instruction::Call { function, ref call } => return self.call(function, Some(call)),
            Instruction::CallIndirect { pointer, ref call } => {
                let function = self.callee(self.operand(pointer), call)?;
                return self.call(function, Some(call));
            }
            Instruction::Builtin { builtin, ref call } => self.builtin(builtin, call)?,
            Instruction::Cover { point } => self.cover(point as usize),
            Instruction::Join => self.join()?,
            Instruction::LoopHead { ref live } => self.look_for_repeat(live)?,
            Instruction::Jump { target } => {
                self.stack.top_mut().pc = target;
                return Ok(());
            }
            Instruction::Branch(ref branch) => {
                let (a, b) = (self.operand(branch.a), self.operand(branch.b));
                // Writing back a number that the path has pinned makes the next test of it quick.
                // What is pinned only within an arm must not outlive that arm.
                if !self.path.is_trying_arms() {
                    self.stack.set(branch.a, a);
                    self.stack.set(branch.b, b);
                }
                let condition = self.comparison(branch.predicate, branch.width, branch.mode, a, b)?;
                let holds = self.branch(branch, condition)?;
                self.stack.top_mut().pc = if holds { branch.if_true } else { branch.if_false };
                return Ok(());
            }
            Instruction::Return { ref values } => self.return_values(values),
            Instruction::Unreachable => {
                return Err(Stop::fault(Kind::Unreachable, "code that is marked unreachable is reached"));
            }
        }
        self.stack.top_mut().pc += 1;
        Ok(())
    }

    fn select(&mut self, ty: Type, condition: Value, a: Value, b: Value) -> Flow<Value> {
        let condition = self.truth(condition, 1)?;
        if self.path.fact(&self.terms, condition).is_none()
            && self.options.shortcuts
            && let Some(joined) = self.joined(ty, condition, a, b)
        {
            return Ok(joined);
        }
        Ok(if self.decide(condition, false)? { a } else { b })
    }

    pub(in crate::exec) fn constant(&mut self, constant: Constant) -> Value {
        match constant {
            Constant::Undefined => Value::UNINITIALIZED,
            Constant::Real(index) => Value::real(self.terms.real(self.program.reals[index as usize].clone())),
            Constant::Pointer(global, offset) => {
                Value::pointer(Memory::initial_key(global, self.program.globals[global as usize].alignment), offset)
            }
            Constant::Bits(bits, Type::Integer(0..=64) | Type::Pointer) => Value::integer(bits as u64),
            Constant::Bits(bits, ty) => {
                let pattern = self.terms.integer(bits, ty.width().into());
                let real = matches!(ty, Type::Real(_)).then(|| self.terms.bits_as_real(pattern)).flatten();
                let is_plain =
                    |real: &Term| !self.terms.has(*real, Flags::INFINITY) && (*real != Term::ZERO || bits == 0);
                Value::of(&self.terms, real.filter(is_plain).unwrap_or(pattern))
            }
        }
    }

    /// An arm that is only being tried counts as reached if it can be.
    fn cover(&mut self, point: usize) {
        if !self.findings.covered[point] {
            self.findings.covered[point] = self.path.may_be_here(&mut self.terms) && self.may_be_inside_assumptions();
        }
    }
}
