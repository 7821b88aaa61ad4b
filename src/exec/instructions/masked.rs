//! One lane of a masked load or store. A lane that is off is no access.
//!
//! Where the mask is open and the access could not fail, the lane becomes a choice and the path does not fork.

use crate::{
    exec::{Flow, Machine},
    ir::Type,
    memory::{State, Value, View},
    term::Term,
};

impl Machine<'_> {
    pub(in crate::exec) fn masked_load(
        &mut self,
        is_on: Value,
        pointer: Value,
        otherwise: Option<Value>,
        ty: Type,
    ) -> Flow<Value> {
        let condition = self.truth(is_on, 1)?;
        if let Some(loaded) = self.peek(condition, pointer, ty, &[State::Open, State::Input, State::Constant]) {
            let Some(otherwise) = otherwise else { return Ok(loaded) };
            if let Some(joined) = self.joined(ty, condition, loaded, otherwise) {
                return Ok(joined);
            }
        }
        if self.decide(condition, false)? {
            self.load(pointer, ty)
        } else {
            Ok(otherwise.unwrap_or(Value::UNINITIALIZED))
        }
    }

    pub(in crate::exec) fn masked_store(&mut self, is_on: Value, pointer: Value, value: Value, ty: Type) -> Flow<()> {
        let condition = self.truth(is_on, 1)?;
        let old = self.peek(condition, pointer, ty, &[State::Open, State::Output]);
        match old.and_then(|old| self.joined(ty, condition, value, old)) {
            Some(joined) => self.store(pointer, ty, joined),
            None if self.decide(condition, false)? => self.store(pointer, ty, value),
            None => Ok(()),
        }
    }

    /// What lies at a pointer, if the condition is open and the place is within an object in one of these states.
    fn peek(&mut self, condition: Term, pointer: Value, ty: Type, states: &[State]) -> Option<Value> {
        let View::Pointer(key, offset) = pointer.view() else { return None };
        let object = self.memory.object(key).filter(|object| states.contains(&object.state))?;
        let is_inside = offset as u64 <= object.size.checked_sub(ty.width().div_ceil(8).into())?;
        let is_open = self.options.shortcuts && !self.is_merging() && self.path.fact(&self.terms, condition).is_none();
        (is_inside && is_open).then(|| self.memory.read(&mut self.terms, key, offset as u64, ty.width().into()))
    }
}
