//! Calls, returns, and the locals that live and die with a frame.

use std::rc::Rc;

use crate::{
    exec::{Flow, Machine, Stop},
    ir::{Call, FunctionId, GlobalKind, Instruction, Life, Mode, Register},
    memory::{Origin, State, Value, View},
    vocabulary::{Kind, Reason},
};

impl Machine<'_> {
    fn template(&mut self, id: FunctionId) -> Rc<[Value]> {
        let function = &self.program.functions[id as usize];
        let unset = std::iter::repeat_n(Value::UNINITIALIZED, function.mutable_registers as usize);
        let template: Rc<[Value]> =
            unset.chain(function.constants.iter().map(|constant| self.constant(*constant))).collect();
        self.templates[id as usize].insert(template).clone()
    }

    pub(in crate::exec) fn call(&mut self, id: FunctionId, call: Option<&Call>) -> Flow<()> {
        let template = self.templates[id as usize].clone().unwrap_or_else(|| self.template(id));
        let arguments = call.map_or(&[][..], |call| &call.arguments);
        let variadic = call.and_then(|call| call.variadic).map_or(Value::ZERO, |register| self.stack.get(register));
        if self.stack.push(&self.program.functions[id as usize], &template, arguments, variadic, self.memory.serial()) {
            return Ok(());
        }
        Err(Stop::gap(Reason::Limit, "calls are nested more than 100,000 deep, or their frames take more than 512 MB"))
    }

    pub(super) fn callee(&mut self, pointer: Value, call: &Call) -> Flow<FunctionId> {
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

    pub(super) fn return_values(&mut self, registers: &[Register]) {
        let base = self.stack.top().base;
        self.return_with(|machine, index| Some(machine.stack.registers[base + *registers.get(index)? as usize]));
    }

    /// Leaves the current function, and stays at its call.
    #[inline]
    pub(in crate::exec) fn return_with(&mut self, result: impl Fn(&Self, usize) -> Option<Value>) {
        self.free_locals_after(self.stack.top().serial);
        self.stack.pop();
        if let Instruction::Call { call, .. } | Instruction::CallIndirect { call, .. } = self.instruction() {
            for (index, register) in call.results.iter().enumerate() {
                result(self, index).into_iter().for_each(|value| self.stack.set(*register, value));
            }
        }
    }

    pub(in crate::exec) fn free_locals_after(&mut self, serial: u32) {
        let site = self.observer.is_some().then(|| self.user_site());
        let observer = &mut self.observer;
        self.memory.free_locals_after(serial, |key| {
            if let (Some(observer), Some(site)) = (observer.as_mut(), site) {
                observer.note_end(key, site);
            }
        });
    }

    /// The number of elements of a local.
    pub(in crate::exec) fn local_count(&mut self, count: Value) -> Flow<u64> {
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
        self.concrete(count, 64)
    }

    pub(super) fn allocate_local(&mut self, id: u32, count: Value) -> Flow<Value> {
        let local = &self.program.locals[id as usize];
        let size = self.local_count(count)?.saturating_mul(local.element_size);
        self.allocate(Origin::Local(id), size, local.alignment, Value::UNINITIALIZED).map(|key| Value::pointer(key, 0))
    }

    pub(in crate::exec) fn set_lifetime(&mut self, pointer: Value, life: Life) -> Flow<()> {
        let object = pointer.key().and_then(|key| self.memory.object(key));
        let Some(object) = object.filter(|object| matches!(object.origin, Origin::Local(_))) else { return Ok(()) };
        let key = object.key;
        match (life, object.state) {
            (Life::Begin, State::Open | State::Constant) | (Life::Begin | Life::Resume, State::Dormant) => {
                self.memory.set_state(key, State::Open);
                self.memory.reset(key, Value::UNINITIALIZED)?;
                self.make_arbitrary_if_unchecked(key)?;
            }
            (Life::Protect, State::Open) => self.memory.set_state(key, State::Constant),
            (Life::End, State::Open | State::Constant) => {
                self.memory.set_state(key, State::Dormant);
                self.note_end(key);
            }
            _ => {}
        }
        Ok(())
    }
}
