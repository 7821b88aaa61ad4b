//! One instruction, in full generality.

use std::rc::Rc;

use super::{Machine, Stop, stop::Flow};
use crate::{
    ir::{Call, Constant, FunctionId, GlobalKind, Instruction, Mode, RealOp, Register, Type},
    memory::{Memory, Origin, State, Value, View},
    solver::Answer,
    term::{Flags, Term},
    vocabulary::{Kind, Reason},
};

impl<'a> Machine<'a> {
    pub(super) fn instruction(&self) -> &'a Instruction {
        let frame = self.stack.top();
        &frame.function.code[frame.pc as usize]
    }

    pub(super) fn step(&mut self) -> Flow<()> {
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
                let result = self.real_comparison(predicate, width, self.stack.get(a), self.stack.get(b));
                self.finish(to, 1, mode, result.map(|truth| Value::of(&self.terms, truth)))?;
            }
            Instruction::Offset { mode, to, ref address } => {
                let result = self.address(address);
                self.finish(to, 64, mode, result)?;
            }
            Instruction::Load { ty, to, ref address } => {
                let value = self.load_at(ty, address)?;
                self.stack.set(to, self.resolved(value));
            }
            Instruction::Store { ty, from, ref address } => {
                let pointer = self.address(address)?;
                self.store(pointer, ty, self.operand(from))?;
            }
            Instruction::CheckIndex { index, length } => self.check_index(self.operand(index), self.operand(length))?,
            Instruction::Allocate { local, to, count } => {
                let pointer = self.allocate_local(local, self.operand(count))?;
                self.stack.set(to, pointer);
            }
            Instruction::Lifetime { alive, pointer } => self.set_lifetime(self.stack.get(pointer), alive)?,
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
                if self.speculations.is_empty() {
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
        if self.solver.fact(&self.terms, condition).is_none()
            && self.options.shortcuts
            && let Some(joined) = self.joined(ty, condition, a, b)
        {
            return Ok(joined);
        }
        Ok(if self.decide(condition, false)? { a } else { b })
    }

    /// An arm that is only being tried counts as reached if it can be.
    fn cover(&mut self, point: usize) {
        if !self.findings.covered[point] {
            self.findings.covered[point] = self.speculations.iter().all(|speculation| {
                let arm = self.terms.literal(speculation.condition, speculation.first.is_none());
                self.solver.can_hold_still(&mut self.terms, arm) != Answer::No
            });
        }
    }

    pub(super) fn constant(&mut self, constant: Constant) -> Value {
        match constant {
            Constant::Undefined => Value::UNINITIALIZED,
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

    fn template(&mut self, id: FunctionId) -> Rc<[Value]> {
        let function = &self.program.functions[id as usize];
        let unset = std::iter::repeat_n(Value::UNINITIALIZED, function.mutable_registers as usize);
        let template: Rc<[Value]> =
            unset.chain(function.constants.iter().map(|constant| self.constant(*constant))).collect();
        self.templates[id as usize].insert(template).clone()
    }

    pub(super) fn call(&mut self, id: FunctionId, call: Option<&Call>) -> Flow<()> {
        let template = self.templates[id as usize].clone().unwrap_or_else(|| self.template(id));
        let arguments = call.map_or(&[][..], |call| &call.arguments);
        let variadic = call.and_then(|call| call.variadic).map_or(Value::ZERO, |register| self.stack.get(register));
        if self.stack.push(&self.program.functions[id as usize], &template, arguments, variadic, self.memory.serial()) {
            return Ok(());
        }
        Err(Stop::gap(Reason::Limit, "calls are nested more than 100,000 deep, or their frames take more than 512 MB"))
    }

    fn callee(&mut self, pointer: Value, call: &Call) -> Flow<FunctionId> {
        let pointer = self.with_provenance(pointer)?;
        let origin = pointer.key().and_then(|key| self.memory.object(key)).map(|object| object.origin);
        let kind = if let Some(Origin::Global(global)) = origin {
            Some(self.program.globals[global as usize].kind)
        } else {
            None
        };
        let (View::Pointer(_, 0), Some(GlobalKind::Function(id))) = (pointer.view(), kind) else {
            return Err(match pointer == Value::ZERO {
                true => Stop::fault(Kind::NullDereference, "a null function pointer is called"),
                false => Stop::fault(Kind::InvalidPointer, "a pointer is called that points to no function"),
            });
        };
        let function = &self.program.functions[id as usize];
        if function.signature.accepts(&call.signature) {
            return Ok(id);
        }
        Err(Stop::fault(Kind::InvalidPointer, format!("`{}` is called as a function of another type", function.name)))
    }

    fn return_values(&mut self, values: &[Register]) {
        self.free_locals_after(self.stack.top().serial);
        let callee = self.stack.pop();
        if let Instruction::Call { call, .. } | Instruction::CallIndirect { call, .. } = self.instruction() {
            for (result, value) in call.results.iter().zip(values) {
                self.stack.set(*result, self.stack.registers[callee.base + *value as usize]);
            }
        }
    }

    pub(super) fn free_locals_after(&mut self, serial: u32) {
        let site = self.observer.is_some().then(|| self.user_site());
        let observer = &mut self.observer;
        self.memory.free_locals_after(serial, |key| {
            if let (Some(observer), Some(site)) = (observer.as_mut(), site) {
                observer.note_end(key, site);
            }
        });
    }

    fn allocate_local(&mut self, id: u32, count: Value) -> Flow<Value> {
        let local = &self.program.locals[id as usize];
        if count.as_integer().is_none_or(|count| (count as i64) < 0 || count >> 31 == 1) {
            // clang widens a negative `int` length with zeros.
            let count = self.integer(count, 64)?;
            let is_sane = self.terms.at_most(count, i32::MAX as u128);
            if !self.check(is_sane, Kind::OutOfBounds, Mode::empty())? {
                return Err(Stop::fault(
                    Kind::OutOfBounds,
                    "the length of a variable-length array is negative or beyond 2^31",
                ));
            }
        }
        let size = self.concrete(count, 64)?.saturating_mul(local.element_size);
        self.allocate(Origin::Local(id), size, local.alignment, Value::UNINITIALIZED).map(|key| Value::pointer(key, 0))
    }

    fn set_lifetime(&mut self, pointer: Value, alive: bool) -> Flow<()> {
        let object = pointer.key().and_then(|key| self.memory.object(key));
        let Some(object) = object
            .filter(|object| matches!((object.origin, object.state), (Origin::Local(_), State::Open | State::Dormant)))
        else {
            return Ok(());
        };
        let key = object.key;
        self.memory.set_state(key, if alive { State::Open } else { State::Dormant });
        if alive {
            self.memory.reset(key, Value::UNINITIALIZED)?;
            self.make_arbitrary_if_unchecked(key)?;
        } else {
            self.note_end(key);
        }
        Ok(())
    }
}
