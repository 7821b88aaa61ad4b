//! Passing variadic arguments. The caller builds the `va_list`, and `va_start` copies it.

use super::{
    Lowered,
    emit::Emitter,
    function::FunctionLowering,
    handles::{Handle, ModuleView, TypeHandle},
};
use crate::ir::{
    Builtin, Register, Type,
    variadic::{BANKS, INTEGERS, LIST_SIZE, REALS, SAVED_FIELD, STACK_FIELD},
};

/// One object holds the list, the saved registers from here, and then the arguments on the stack.
const SAVED_START: u64 = 32;
const STACK_START: u64 = 256;

/// The bank of registers that an argument would travel in, and how many bytes of it it would take.
fn registers_for<'m>(module: ModuleView<'m>, ty: TypeHandle<'m>, is_fixed: bool) -> Option<(usize, u64)> {
    let size = module.size_of(ty);
    match ty.real_width() {
        Some(80) => None,
        Some(_) => Some((REALS, 16)),
        None if ty.is_vector() => (is_fixed || size <= 16).then_some((REALS, 16)),
        None if ty.is_array() || !module.members(ty).is_empty() => None,
        None => Some((INTEGERS, size.next_multiple_of(8))),
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    /// A list of the arguments of a call that come after the fixed ones.
    pub fn pack_variadic(&mut self, call: Handle<'m>, fixed: usize) -> Lowered<Register> {
        let module = self.out.lowering.module;
        let mut next = BANKS.map(|bank| bank.start);
        let (mut first, mut stack_size, mut slots) = (next, 0u64, Vec::new());
        for (index, argument) in call.arguments().into_iter().enumerate() {
            let copied = call.by_value_type(index);
            let registers = registers_for(module, argument.ty(), index < fixed)
                .filter(|(bank, size)| copied.is_none() && next[*bank] + size <= BANKS[*bank].end);
            if let Some((bank, size)) = registers {
                slots.extend((index >= fixed).then_some((Some(bank), next[bank], argument, copied)));
                next[bank] += size;
            } else if index >= fixed {
                let ty = copied.unwrap_or(argument.ty());
                let promised = copied.map_or(0, |_| call.parameter_alignment(index));
                let offset = stack_size.next_multiple_of(module.alignment_of(ty).max(promised).max(8));
                stack_size = offset + module.size_of(ty).next_multiple_of(8);
                slots.push((None, offset, argument, copied));
            }
            if index < fixed {
                first = next;
            }
        }
        // With the last argument in the last register, reading one more goes on to the stack. If that
        // is empty, the read is out of bounds. Otherwise it must find a register that is unset.
        let shifts = [INTEGERS, REALS].map(|bank| if stack_size == 0 { BANKS[bank].end - next[bank] } else { 0 });
        let list = self.out.scratch(STACK_START + stack_size, 64);
        let [saved, stack] = [SAVED_START, STACK_START].map(|start| self.out.displaced(list, start));
        self.out.fill_list(list, [INTEGERS, REALS].map(|bank| first[bank] + shifts[bank]), saved, stack);
        for (bank, offset, argument, copied) in slots {
            let offset = offset + bank.map_or(STACK_START, |bank| SAVED_START + shifts[bank]);
            let values = self.registers(argument)?;
            if let Some(ty) = copied {
                let (slot, size) = (self.out.displaced(list, offset), self.out.long(module.size_of(ty)));
                self.out.builtin(Builtin::Copy { may_overlap: true }, &[slot, values[0], size], &[]);
            } else {
                let leaves = self.out.lowering.leaves(argument.ty())?;
                leaves
                    .into_iter()
                    .zip(values)
                    .for_each(|((start, _), value)| self.out.store(list, offset + start, value));
            }
        }
        Ok(list)
    }
}

impl Emitter<'_, '_, '_> {
    fn displaced(&mut self, base: Register, bytes: u64) -> Register {
        let bytes = self.long(bytes);
        self.offset(base, bytes, 1)
    }

    fn fill_list(&mut self, list: Register, offsets: [u64; 2], saved: Register, stack: Register) {
        for (bank, offset) in BANKS.iter().zip(offsets) {
            let offset = self.bits(offset.into(), Type::INT);
            self.store(list, bank.field, offset);
        }
        self.store(list, STACK_FIELD, stack);
        self.store(list, SAVED_FIELD, saved);
    }

    pub fn copy_list(&mut self, to: Register, from: Register) {
        let size = self.long(LIST_SIZE);
        self.builtin(Builtin::Copy { may_overlap: true }, &[to, from, size], &[]);
    }

    /// A call without variadic arguments passes null in place of a list.
    pub fn start_list(&mut self, list: Register) {
        let null = self.bits(0, Type::Pointer);
        self.fill_list(list, BANKS.map(|bank| bank.end), null, null);
        let passed = self.builtin(Builtin::VariadicArguments, &[], &[Type::Pointer])[0];
        self.only_if(passed, |out| out.copy_list(list, passed));
    }
}
