//! Addresses, loads and stores. With one thread, an atomic access is a plain one.

use llvm_sys::LLVMAtomicRMWBinOp as Atomic;

use super::{
    Lowered,
    function::FunctionLowering,
    handles::{Handle, TypeHandle},
};
use crate::{
    ir::{Instruction, Predicate, RealOp, Register, Type},
    term::IntegerOp,
};

impl<'m> FunctionLowering<'_, '_, 'm> {
    /// For a vector of addresses, one for each lane; a scalar operand stands for all lanes.
    pub fn lower_address(&mut self, address: Handle<'m>) -> Lowered<Vec<Register>> {
        let lanes = address.ty().elements().map_or(1, |(_, count)| count as usize);
        let bases = self.registers(address.operands()[0])?;
        let mut pointers: Vec<_> = bases.into_iter().cycle().take(lanes).collect();
        for subscript in self.out.lowering.subscripts(address)? {
            let (indices, scale) = match subscript.scale {
                0 => (vec![self.out.long(subscript.offset)], 1),
                scale => (self.registers(subscript.index)?, scale),
            };
            for (pointer, index) in pointers.iter_mut().zip(indices.into_iter().cycle()) {
                *pointer = self.out.offset(*pointer, index, scale);
            }
        }
        Ok(pointers)
    }

    /// A vector whose lanes are not whole bytes lies packed in memory, as this integer.
    fn packed_type(&self, ty: TypeHandle<'m>) -> Lowered<Option<Type>> {
        let lanes = ty.elements().filter(|_| ty.is_vector());
        match lanes.and_then(|(lane, count)| Some((u64::from(lane.integer_width()?), count))) {
            Some((width, count)) if width < 8 || !width.is_power_of_two() => match width * count {
                bits @ ..=128 => Ok(Some(Type::Integer(bits as u8))),
                _ => Err(format!("{} in memory is not supported", ty.describe())),
            },
            _ => Ok(None),
        }
    }

    pub fn lower_load(&mut self, load: Handle<'m>) -> Lowered<Vec<Register>> {
        let (pointer, ty) = (load.operands()[0], load.ty());
        if let Some(variables) = self.locals.promoted.get(&pointer).cloned() {
            return Ok(variables
                .into_iter()
                .map(|from| self.out.compute(self.out.type_of(from), |to| Instruction::Move { to, from }))
                .collect());
        }
        self.check_subscripts(pointer)?;
        let (base, leaves) = (self.register(pointer)?, self.out.lowering.leaves(ty)?);
        if let Some(packed) = self.packed_type(ty)? {
            let bits = self.out.load(base, 0, packed);
            return Ok(self.out.reinterpret(&[bits], leaves[0].1));
        }
        let values = leaves.into_iter().map(|(offset, ty)| self.out.load(base, offset, ty)).collect();
        self.check_access_alignment(load, pointer, ty).map(|()| values)
    }

    pub fn lower_store(&mut self, store: Handle<'m>) -> Lowered<()> {
        let (value, pointer) = (store.operands()[0], store.operands()[1]);
        let mut values = self.registers(value)?;
        if let Some(variables) = self.locals.promoted.get(&pointer) {
            variables.iter().zip(values).for_each(|(to, from)| self.out.emit(Instruction::Move { to: *to, from }));
            return Ok(());
        }
        self.check_subscripts(pointer)?;
        let base = self.register(pointer)?;
        if let Some(packed) = self.packed_type(value.ty())? {
            values = self.out.reinterpret(&values, packed);
        }
        for ((offset, _), from) in self.out.lowering.leaves(value.ty())?.into_iter().zip(values) {
            self.out.store(base, offset, from);
        }
        self.check_access_alignment(store, pointer, value.ty())
    }

    pub fn lower_exchange(&mut self, instruction: Handle<'m>) -> Lowered<Vec<Register>> {
        let operands = instruction.operands();
        self.check_subscripts(operands[0])?;
        let (pointer, operand) = (self.register(operands[0])?, self.register(operands[1])?);
        let old = self.out.load(pointer, 0, self.out.type_of(operand));
        self.check_access_alignment(instruction, operands[0], operands[1].ty())?;
        let Some(operation) = instruction.atomic_operation() else {
            let (is_expected, new) = (self.out.compare(Predicate::EQUAL, old, operand), self.register(operands[2])?);
            let stored = self.out.select(is_expected, new, old);
            self.out.store(pointer, 0, stored);
            return Ok(vec![old, is_expected]);
        };
        let out = &mut self.out;
        let mut extreme = |predicate, is_maximum| {
            let is_less = if matches!(out.type_of(old), Type::Real(_)) {
                out.real_compare(predicate, old, operand)
            } else {
                out.compare(predicate, old, operand)
            };
            if is_maximum { out.select(is_less, operand, old) } else { out.select(is_less, old, operand) }
        };
        let new = match operation {
            Atomic::LLVMAtomicRMWBinOpXchg => operand,
            Atomic::LLVMAtomicRMWBinOpMax | Atomic::LLVMAtomicRMWBinOpFMax => extreme(Predicate::LESS, true),
            Atomic::LLVMAtomicRMWBinOpMin | Atomic::LLVMAtomicRMWBinOpFMin => extreme(Predicate::LESS, false),
            Atomic::LLVMAtomicRMWBinOpUMax => extreme(Predicate::UNSIGNED_LESS, true),
            Atomic::LLVMAtomicRMWBinOpUMin => extreme(Predicate::UNSIGNED_LESS, false),
            Atomic::LLVMAtomicRMWBinOpAdd => out.integer(IntegerOp::Add, old, operand),
            Atomic::LLVMAtomicRMWBinOpSub => out.integer(IntegerOp::Subtract, old, operand),
            Atomic::LLVMAtomicRMWBinOpAnd => out.integer(IntegerOp::And, old, operand),
            Atomic::LLVMAtomicRMWBinOpOr => out.integer(IntegerOp::Or, old, operand),
            Atomic::LLVMAtomicRMWBinOpXor => out.integer(IntegerOp::Xor, old, operand),
            Atomic::LLVMAtomicRMWBinOpNand => {
                let both = out.integer(IntegerOp::And, old, operand);
                out.integer_with(IntegerOp::Xor, both, u128::MAX)
            }
            Atomic::LLVMAtomicRMWBinOpFAdd => out.real(RealOp::Add, old, operand),
            Atomic::LLVMAtomicRMWBinOpFSub => out.real(RealOp::Subtract, old, operand),
            _ => return Err(format!("the atomic operation {operation:?} is not supported")),
        };
        self.out.store(pointer, 0, new);
        Ok(vec![old])
    }
}
