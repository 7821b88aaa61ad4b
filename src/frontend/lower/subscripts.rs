//! In unoptimised code, holds each subscript of an access to its own array.
//!
//! clang computes the address of `a[i].b[j]` right where it is used, as a chain of address
//! instructions. A pointer that went through a variable has lost its chain, and is held only to its object.

use llvm_sys::LLVMOpcode;

use super::{Lowered, constants::Subscript, function::FunctionLowering, handles::Handle};
use crate::ir::Instruction;

impl<'m> FunctionLowering<'_, '_, 'm> {
    pub fn check_subscripts(&mut self, pointer: Handle<'m>) -> Lowered<()> {
        if self.out.body.is_optimised {
            return Ok(());
        }
        let is_address = |value: &Handle<'m>| value.is(LLVMOpcode::LLVMGetElementPtr);
        let chain = std::iter::successors(Some(pointer.resolved()).filter(is_address), |address| {
            Some(address.operands()[0].resolved()).filter(is_address)
        });
        let chain: Vec<_> = chain.collect();
        let mut is_trailing = false;
        for &address in chain.iter().rev() {
            let subscripts = self.out.lowering.subscripts(address)?;
            if let ([only], Some(length)) = (&subscripts[..], row_length(address)) {
                let length = self.register(length)?;
                self.check_index(only.index, length)?;
            }
            for subscript in &subscripts {
                match subscript.container.map(|container| (container, container.elements())) {
                    Some((array, Some((_, length))))
                        if array.is_array()
                            && length > 0
                            && !is_trailing
                            && !self.is_whole_object(address, subscript) =>
                    {
                        let length = self.out.long(length);
                        self.check_index(subscript.index, length)?;
                    }
                    Some((_, None)) => is_trailing = self.is_last_member(subscript),
                    Some(_) => is_trailing = false,
                    None => is_trailing &= subscript.index.is_zero(),
                }
            }
        }
        Ok(())
    }

    fn check_index(&mut self, index: Handle<'m>, length: crate::ir::Register) -> Lowered<()> {
        let index = self.register(index)?;
        let index = self.out.resize(index, 64, true);
        let constants = self.out.body.constant_bits(index).zip(self.out.body.constant_bits(length));
        if constants.is_none_or(|(index, length)| index >= length) {
            self.out.emit(Instruction::CheckIndex { index, length });
        }
        Ok(())
    }

    /// An array that fills its object needs no check but the object's.
    fn is_whole_object(&self, address: Handle<'m>, subscript: &Subscript<'m>) -> bool {
        let base = address.operands()[0].resolved();
        let is_one =
            base.is_global() || (base.is(LLVMOpcode::LLVMAlloca) && base.operands()[0].constant_bits() == Some(1));
        is_one && Some(base.inner_type()) == subscript.container
    }

    /// An array at the end of a struct may run on into a larger allocation. Padding may follow it.
    fn is_last_member(&self, subscript: &Subscript<'m>) -> bool {
        let members =
            subscript.container.map(|container| self.out.lowering.module.members(container)).unwrap_or_default();
        let is_bytes = |ty: super::handles::TypeHandle<'m>| {
            ty.elements().is_some_and(|(element, _)| element.integer_width() == Some(8))
        };
        match members.get(subscript.index.constant_bits().unwrap_or(0) as usize..) {
            Some([(_, own), (_, padding)]) => {
                is_bytes(*padding) && own.elements().is_some_and(|(_, length)| length <= 1)
            }
            rest => rest.is_some_and(|rest| rest.len() == 1),
        }
    }
}

/// If an address is a subscript of a row of a variable-length array, the length of that row.
///
/// clang steps to a row by `base + i * length`, as a user might. But its `length` was computed at
/// the declaration, or is a product of such lengths, and the step has the position of the subscript.
fn row_length(address: Handle<'_>) -> Option<Handle<'_>> {
    let row = Some(address.operands()[0].resolved())
        .filter(|row| row.is(LLVMOpcode::LLVMGetElementPtr) && row.inner_type() == address.inner_type())?;
    let [base, step] = row.operands()[..] else { return None };
    if !step.is(LLVMOpcode::LLVMMul)
        || !step.has_no_signed_wrap()
        || row.predecessors().next() != Some(step)
        || step.debug_node() != row.debug_node()
    {
        return None;
    }
    let length = step.operands()[1];
    // A user's factor is a constant, or is computed right before the product.
    let is_users = match length.is_instruction() {
        true => step.predecessors().next() == Some(length) && !length.has_no_unsigned_wrap(),
        false => length.is_constant(),
    };
    (!is_users && !base.is_constant()).then_some(length)
}
