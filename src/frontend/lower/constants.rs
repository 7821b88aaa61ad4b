//! LLVM's constants as ours.

use inkwell::module::Module;
use llvm_sys::{LLVMLinkage, LLVMOpcode};

use super::{
    Lowered, Lowering,
    function::FunctionLowering,
    handles::{Handle, ModuleView, TypeHandle},
};
use crate::{
    Literals,
    frontend::constants::Symbol,
    ir::{Constant, Register, Type},
    memory::Memory,
    term::{FloatFormat, IntegerOp, mask},
};

/// Labels get addresses at which nothing can be read.
const FIRST_BLOCK_ADDRESS: u128 = 0x1000;

/// One step of an address computation.
pub(super) struct Subscript<'m> {
    pub index: Handle<'m>,
    /// The bytes for each unit of the index; 0 for a member.
    pub scale: u64,
    /// The offset of a member.
    pub offset: u64,
    /// The array or struct that is stepped into; none for the first index, which steps over whole objects.
    pub container: Option<TypeHandle<'m>>,
}

/// Whether a floating constant has so many bits that it may be the result of rounding, unlike 2, 0.75 or 2^-52.
pub(in crate::frontend) fn has_rounded_constant(module: &Module<'_>) -> bool {
    let module = ModuleView::new(module);
    let instructions = module.functions().flat_map(Handle::blocks).flat_map(Handle::instructions);
    let mut values = instructions.flat_map(Handle::operands).chain(module.variables().filter_map(Handle::initializer));
    values.any(looks_rounded)
}

fn looks_rounded(value: Handle<'_>) -> bool {
    if !value.is_constant() || value.is_global() || value.is_zero() || value.is_undefined() {
        return false;
    }
    match (value.ty().real_width().and_then(FloatFormat::of_width), value.ty().elements()) {
        (Some(format), _) => value.constant_bits().is_some_and(|bits| !format.is_short(bits) && !format.is_limit(bits)),
        (_, Some((element, _))) if element.integer_width().is_some() => false,
        _ => (0..).map_while(|index| value.element(index)).any(looks_rounded),
    }
}

/// The constant of the source that this is the whole of, as a real or as an integer.
fn written_constant(value: Handle<'_>) -> Option<Symbol> {
    let (opcode, operands) = (value.opcode()?, value.operands());
    let width = value.ty().real_width().or(value.ty().integer_width())?;
    let (address, high_bits) = match opcode {
        LLVMOpcode::LLVMBitCast => return written_constant(operands[0]),
        LLVMOpcode::LLVMXor => (operands[0], operands[1].constant_bits()?),
        _ => (value, 0),
    };
    addressed_symbol(address).filter(|symbol| symbol.format.width() == width && symbol.high_bits() == high_bits)
}

fn addressed_symbol(value: Handle<'_>) -> Option<Symbol> {
    value.is(LLVMOpcode::LLVMPtrToInt).then(|| Symbol::from_name(&value.operands()[0].name()))?
}

fn holds_symbol(value: Handle<'_>) -> bool {
    !value.is_global() && (addressed_symbol(value).is_some() || value.operands().into_iter().any(holds_symbol))
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    /// Instructions for what the optimiser has folded into an expression on the bits of constants of the source.
    pub fn compute_constant(&mut self, value: Handle<'m>) -> Lowered<Option<Vec<Register>>> {
        let is_expression = value.opcode().is_some() || value.ty().is_vector();
        if !value.is_constant() || !is_expression || !holds_symbol(value) || written_constant(value).is_some() {
            return Ok(None);
        }
        let types = self.out.lowering.types(value.ty())?;
        if let Some(symbol) = addressed_symbol(value) {
            let ty = Type::Integer(symbol.format.width() as u8);
            let whole = self.out.lowering.real_constant(symbol, ty);
            let whole = self.out.constant(whole, ty);
            let low = self.out.resize(whole, ty.width().min(64), false);
            return Ok(Some(self.out.bit_ranges(&[low], 0, &types)));
        }
        let operands = value.operands().into_iter().map(|operand| self.registers(operand));
        let operands = operands.collect::<Lowered<Vec<_>>>()?.concat();
        Ok(Some(match (value.opcode(), &types[..]) {
            (None | Some(LLVMOpcode::LLVMBitCast), _) => self.out.bit_ranges(&operands, 0, &types),
            (Some(opcode), &[ty]) => vec![self.out.scalar_operation(opcode, &operands, ty)?],
            _ => return Err(format!("a constant expression of the type {} is not supported", value.ty().describe())),
        }))
    }
}

impl<'m> Lowering<'_, 'm> {
    fn real_constant(&mut self, Symbol { value, format }: Symbol, ty: Type) -> Constant {
        if format.reads_back(&value, Literals::Simplest) {
            return Constant::Bits(format.round(&value), ty);
        }
        Constant::Real(self.program.reals.insert_full(value).0 as u32)
    }

    pub fn subscripts(&self, address: Handle<'m>) -> Lowered<Vec<Subscript<'m>>> {
        let (mut ty, mut subscripts) = (address.inner_type(), Vec::new());
        for index in address.operands().into_iter().skip(1) {
            let container = Some(ty).filter(|_| !subscripts.is_empty());
            let (scale, offset, part) = match container.map(TypeHandle::elements) {
                None => (self.module.size_of(ty), 0, ty),
                Some(Some((element, _))) => (self.module.size_of(element), 0, element),
                Some(None) => {
                    let number = index.element(0).unwrap_or(index).constant_bits();
                    let member = number.and_then(|number| self.module.members(ty).get(number as usize).copied());
                    member
                        .map(|(offset, member)| (0, offset, member))
                        .ok_or("an address names no member of its struct")?
                }
            };
            subscripts.push(Subscript { index, scale, offset, container });
            ty = part;
        }
        Ok(subscripts)
    }

    pub fn block_address(&mut self, block: Handle<'m>) -> Constant {
        Constant::Bits(FIRST_BLOCK_ADDRESS + self.block_addresses.insert_full(block).0 as u128, Type::Pointer)
    }

    /// The parts of an aggregate or a vector, with their offsets.
    fn parts(&self, value: Handle<'m>) -> Option<Vec<(u64, Handle<'m>)>> {
        let offsets: Vec<u64> = match value.ty().elements() {
            Some((element, count)) => (0..count).map(|index| index * self.module.size_of(element)).collect(),
            None if value.ty().kind() == llvm_sys::LLVMTypeKind::LLVMStructTypeKind => {
                self.module.members(value.ty()).into_iter().map(|(offset, _)| offset).collect()
            }
            None => return None,
        };
        (0..).zip(offsets).map(|(index, offset)| Some((offset, value.element(index)?))).collect()
    }

    /// The scalars of a constant.
    pub fn constants(&mut self, value: Handle<'m>) -> Lowered<Vec<Constant>> {
        match self.parts(value) {
            Some(parts) => {
                Ok(parts.into_iter().map(|(_, part)| self.constants(part)).collect::<Lowered<Vec<_>>>()?.concat())
            }
            None if value.ty().is_wide() => {
                let types = self.types(value.ty())?;
                match value.constant_words() {
                    Some(words) => {
                        Ok(words.into_iter().zip(types).map(|(word, ty)| Constant::Bits(word, ty)).collect())
                    }
                    None if value.is_undefined() => Ok(vec![Constant::Undefined; types.len()]),
                    None => Err("a constant expression of more than 128 bits is not supported".into()),
                }
            }
            None => Ok(vec![self.scalar_constant(value)?]),
        }
    }

    /// Adds the scalars that are not zero. Padding, which LLVM leaves undefined, is zero too.
    pub fn flatten_initializer(
        &mut self,
        value: Handle<'m>,
        offset: u64,
        scalars: &mut Vec<(u64, Type, Constant)>,
    ) -> Lowered<()> {
        if value.is_zero() || value.is_undefined() {
            return Ok(());
        }
        match self.parts(value) {
            Some(parts) => {
                parts.into_iter().try_for_each(|(start, part)| self.flatten_initializer(part, offset + start, scalars))
            }
            None => {
                let leaves = self.leaves(value.ty())?.into_iter().zip(self.constants(value)?);
                scalars.extend(leaves.map(|((start, ty), constant)| (offset + start, ty, constant)));
                Ok(())
            }
        }
    }

    fn scalar_type(&self, value: Handle<'m>) -> Lowered<Type> {
        match self.types(value.ty())?[..] {
            [ty] => Ok(ty),
            _ => Err(format!("a constant expression of the type {} is not supported", value.ty().describe())),
        }
    }

    fn address_of(&self, constant: Constant) -> Lowered<u128> {
        match constant {
            Constant::Bits(bits, _) => Ok(bits),
            Constant::Pointer(global, offset) => {
                let key = Memory::initial_key(global, self.program.globals[global as usize].alignment);
                Ok(key.address().wrapping_add(offset as u64).into())
            }
            Constant::Real(_) => Err("a constant is computed from the bits of a real".into()),
            Constant::Undefined => Err("a constant is computed from an undefined one".into()),
        }
    }

    pub fn scalar_constant(&mut self, value: Handle<'m>) -> Lowered<Constant> {
        let (value, ty) = (value.resolved(), self.scalar_type(value)?);
        let is_missing = value.is_declaration() && value.linkage() == Some(LLVMLinkage::LLVMExternalWeakLinkage);
        if value.is_undefined() {
            return Ok(Constant::Undefined);
        }
        if let Some(bits) = value.constant_bits().or((value.is_zero() || is_missing).then_some(0)) {
            return Ok(Constant::Bits(bits, ty));
        }
        if let Some(symbol) = written_constant(value) {
            return Ok(self.real_constant(symbol, ty));
        }
        if addressed_symbol(value).is_some() {
            return Err("a constant is computed from the bits of a real".into());
        }
        if let Some(block) = value.addressed_block() {
            return Ok(self.block_address(block));
        }
        if value.is_global() && value.kind() != llvm_sys::LLVMValueKind::LLVMGlobalIFuncValueKind {
            return Ok(Constant::Pointer(self.global_id(value), 0));
        }
        let unsupported =
            || format!("the constant `{}` of the type {} is not supported", value.name(), value.ty().describe());
        let (opcode, operands) = (value.opcode().ok_or_else(unsupported)?, value.operands());
        let first = self.scalar_constant(operands[0])?;
        let (op, second) = match opcode {
            LLVMOpcode::LLVMGetElementPtr => {
                let step = |subscript: &Subscript<'m>| {
                    Some(
                        subscript
                            .index
                            .constant_signed()?
                            .wrapping_mul(subscript.scale as i64)
                            .wrapping_add(subscript.offset as i64),
                    )
                };
                let steps: Vec<i64> =
                    self.subscripts(value)?.iter().map(step).collect::<Option<_>>().ok_or_else(unsupported)?;
                (
                    IntegerOp::Add,
                    Constant::Bits(steps.into_iter().fold(0, i64::wrapping_add) as u64 as u128, Type::LONG),
                )
            }
            LLVMOpcode::LLVMPtrToInt
            | LLVMOpcode::LLVMIntToPtr
            | LLVMOpcode::LLVMTrunc
            | LLVMOpcode::LLVMBitCast
            | LLVMOpcode::LLVMAddrSpaceCast => (IntegerOp::Add, Constant::Bits(0, ty)),
            _ => (super::operations::integer_op(opcode).ok_or_else(unsupported)?, self.scalar_constant(operands[1])?),
        };
        let width = u32::from(ty.width());
        Ok(match (first, op, second) {
            (Constant::Pointer(global, offset), IntegerOp::Add, Constant::Bits(bytes, _)) if width == 64 => {
                Constant::Pointer(global, offset.wrapping_add(bytes as i64))
            }
            _ => Constant::Bits(
                op.apply(self.address_of(first)? & mask(width), self.address_of(second)? & mask(width), width),
                ty,
            ),
        })
    }
}
