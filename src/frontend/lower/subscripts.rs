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
        // Whether nothing follows in the enclosing structs, and whether the last step was to a member.
        let (mut is_at_end, mut is_member) = (true, false);
        for (depth, &address) in chain.iter().enumerate().rev() {
            let subscripts = self.out.lowering.subscripts(address)?;
            // `(&a[n])[-1]` only passes through `a[n]`.
            let moves_on = |next: &Handle<'m>| {
                row_length(*next).is_none() && next.operands().get(1).is_some_and(|step| !step.is_zero())
            };
            let checked = subscripts.len().saturating_sub(chain[..depth].last().is_some_and(moves_on).into());
            for (position, subscript) in subscripts.iter().enumerate() {
                let length = match subscript.container.map(|container| (container, container.elements())) {
                    None => {
                        if !subscript.index.is_zero() {
                            (is_at_end, is_member) = (true, false);
                        }
                        row_length(address)
                            .filter(|_| subscripts.len() == 1)
                            .map(|length| self.register(length))
                            .transpose()?
                    }
                    Some((record, None)) => {
                        let members = self.out.lowering.module.members(record).len() as u128;
                        is_at_end &= subscript.index.constant_bits().is_some_and(|index| index + 1 == members);
                        is_member = true;
                        None
                    }
                    Some((array, Some((_, length)))) => {
                        // An array at the end of a struct may run on into a larger allocation.
                        let is_open =
                            length == 0 || (is_at_end && is_member) || self.is_whole_object(address, subscript);
                        (is_at_end, is_member) = (false, false);
                        (array.is_array() && !is_open).then(|| self.out.long(length))
                    }
                };
                if let Some(length) = length.filter(|_| position < checked) {
                    self.check_index(subscript.index, length)?;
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
