//! Reading the arguments in a `va_list`, as `va_arg` would.

use crate::{
    exec::{Access, Flow, Machine, Stop},
    ir::{
        Type,
        variadic::{BANKS, INTEGERS, LIST_SIZE, REALS, SAVED_FIELD, STACK_FIELD},
    },
    memory::{Value, View},
    vocabulary::Kind,
};

/// A place in a list. The list itself stays as it is until the call is sure to end, since a fork repeats the call.
pub(super) struct Arguments {
    /// Null if there are no arguments.
    list: Value,
    /// The bytes that were read from each bank of registers, and from the stack.
    from_banks: [u64; 2],
    from_stack: u64,
}

impl Arguments {
    pub fn new(list: Value) -> Self {
        Self { list, from_banks: [0; 2], from_stack: 0 }
    }
}

impl Machine<'_> {
    pub(super) fn next_variadic(&mut self, arguments: &mut Arguments, ty: Type) -> Flow<Value> {
        let is_real = matches!(ty, Type::Real(_));
        let missing = || {
            let wanted = if is_real { "a real" } else { "an integer or a pointer" };
            let message = format!("the format has more conversions than there are arguments: it lacks {wanted}");
            Stop::fault(Kind::OutOfBounds, message)
        };
        let list = Some(arguments.list).filter(|list| *list != Value::ZERO).ok_or_else(missing)?;
        let load = |machine: &mut Self, base: Value, offset: u64, ty: Type| {
            let place = base.displaced(offset).ok_or_else(|| machine.not_modelled())?;
            machine.load(place, ty).map(|value| machine.resolved(value))
        };
        if ty != Type::Real(80) {
            let index = if is_real { REALS } else { INTEGERS };
            let first = load(self, list, BANKS[index].field, Type::INT)?;
            let offset = self.concrete(first, 32)? + arguments.from_banks[index];
            if offset < BANKS[index].end {
                arguments.from_banks[index] += BANKS[index].register_size;
                let saved = load(self, list, SAVED_FIELD, Type::Pointer)?;
                return load(self, saved, offset, ty);
            }
        }
        let stack = load(self, list, STACK_FIELD, Type::Pointer)?;
        let View::Pointer(key, start) = stack.view() else { return Err(missing()) };
        let size = if ty.width() > 64 { 16 } else { 8 };
        let offset = (start as u64).wrapping_add(arguments.from_stack).next_multiple_of(size);
        if self.memory.object(key).is_some_and(|object| offset >= object.size) {
            return Err(missing());
        }
        arguments.from_stack = offset + size - start as u64;
        load(self, Value::pointer(key, 0), offset, ty)
    }

    /// Moves the list past what was read, as glibc's `vprintf` does.
    pub(super) fn use_up(&mut self, arguments: &Arguments) -> Flow<()> {
        if arguments.from_banks == [0; 2] && arguments.from_stack == 0 {
            return Ok(());
        }
        let (key, start) = self.locate(arguments.list, LIST_SIZE, Access::Write)?;
        let banks = BANKS.iter().zip(arguments.from_banks).map(|(bank, bytes)| (bank.field, 32, bytes));
        for (field, width, bytes) in banks.chain([(STACK_FIELD, 64, arguments.from_stack)]) {
            let old = self.memory.read(&mut self.terms, key, start + field, width);
            let new = old.as_integer().map(|offset| Value::integer(offset + bytes)).or_else(|| old.displaced(bytes));
            let new = new.ok_or_else(|| self.not_modelled())?;
            self.memory.write(&mut self.terms, key, start + field, width, new)?;
        }
        Ok(())
    }
}
