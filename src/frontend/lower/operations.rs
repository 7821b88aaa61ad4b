//! The instructions that compute a value, lane by lane.

use llvm_sys::{LLVMIntPredicate, LLVMOpcode, LLVMOpcode::*, LLVMRealPredicate, LLVMTypeKind};

use super::{Lowered, emit::Emitter, function::FunctionLowering, handles::Handle};
use crate::{
    ir::{Instruction, Mode, Predicate, RealOp, Register, Type, UnaryOp},
    term::IntegerOp,
};

pub(super) fn integer_op(opcode: LLVMOpcode) -> Option<IntegerOp> {
    Some(match opcode {
        LLVMAdd => IntegerOp::Add,
        LLVMSub => IntegerOp::Subtract,
        LLVMMul => IntegerOp::Multiply,
        LLVMUDiv => IntegerOp::UnsignedDivide,
        LLVMSDiv => IntegerOp::SignedDivide,
        LLVMURem => IntegerOp::UnsignedRemainder,
        LLVMSRem => IntegerOp::SignedRemainder,
        LLVMAnd => IntegerOp::And,
        LLVMOr => IntegerOp::Or,
        LLVMXor => IntegerOp::Xor,
        LLVMShl => IntegerOp::ShiftLeft,
        LLVMLShr => IntegerOp::LogicalShiftRight,
        LLVMAShr => IntegerOp::ArithmeticShiftRight,
        _ => return None,
    })
}

/// clang subtracts pointers as integers. Unlike two casts that a user wrote, its two come right
/// before the subtraction and share its position.
fn is_pointer_difference(instruction: Handle<'_>) -> bool {
    let is_cast = |(operand, earlier): (Handle<'_>, Handle<'_>)| {
        operand.0 == earlier.0
            && operand.is(LLVMPtrToInt)
            && operand.debug_node().map(|node| node.position()) == instruction.debug_node().map(|node| node.position())
    };
    let is_constant_cast = |operand: &Handle<'_>| operand.is_constant() && operand.is(LLVMPtrToInt);
    let computed: Vec<_> =
        instruction.operands().into_iter().rev().filter(|operand| !is_constant_cast(operand)).collect();
    let is_scaled = instruction.users().any(|user| user.is(LLVMSDiv));
    instruction.is(LLVMSub)
        && !instruction.has_no_signed_wrap()
        && (computed.len() == 2 || is_scaled || instruction.debug_node().is_some())
        && computed.iter().copied().zip(instruction.predecessors()).filter(|pair| is_cast(*pair)).count()
            == computed.len()
}

impl Emitter<'_, '_, '_> {
    pub fn compare_as(&mut self, predicate: LLVMIntPredicate, a: Register, b: Register) -> Register {
        use LLVMIntPredicate::*;
        let less = if matches!(predicate, LLVMIntSLT | LLVMIntSLE | LLVMIntSGT | LLVMIntSGE) {
            Predicate::LESS
        } else {
            Predicate::UNSIGNED_LESS
        };
        match predicate {
            LLVMIntEQ => self.compare(Predicate::EQUAL, a, b),
            LLVMIntNE => self.compare(Predicate::NOT_EQUAL, a, b),
            LLVMIntULT | LLVMIntSLT => self.compare(less, a, b),
            LLVMIntUGT | LLVMIntSGT => self.compare(less, b, a),
            LLVMIntUGE | LLVMIntSGE => self.compare(less.not(), a, b),
            LLVMIntULE | LLVMIntSLE => self.compare(less.not(), b, a),
        }
    }

    pub fn real_compare_as(&mut self, predicate: LLVMRealPredicate, a: Register, b: Register) -> Register {
        use LLVMRealPredicate::*;
        let is_unordered =
            matches!(predicate, LLVMRealUEQ | LLVMRealUNE | LLVMRealULT | LLVMRealUGT | LLVMRealUGE | LLVMRealULE);
        let on_nan = if is_unordered { Mode::UNORDERED } else { Mode::empty() };
        let (predicate, a, b) = match predicate {
            LLVMRealOEQ | LLVMRealUEQ => (Predicate::EQUAL, a, b),
            LLVMRealONE | LLVMRealUNE => (Predicate::NOT_EQUAL, a, b),
            LLVMRealOLT | LLVMRealULT => (Predicate::LESS, a, b),
            LLVMRealOGT | LLVMRealUGT => (Predicate::LESS, b, a),
            LLVMRealOGE | LLVMRealUGE => (Predicate::LESS.not(), a, b),
            LLVMRealOLE | LLVMRealULE => (Predicate::LESS.not(), b, a),
            LLVMRealPredicateFalse | LLVMRealPredicateTrue => {
                return self.bits((predicate == LLVMRealPredicateTrue).into(), Type::BOOL);
            }
            LLVMRealORD | LLVMRealUNO => {
                let (left, right) = (self.is_number(a), self.is_number(b));
                let are_numbers = self.integer(IntegerOp::And, left, right);
                return self.integer_with(IntegerOp::Xor, are_numbers, (predicate == LLVMRealUNO).into());
            }
        };
        self.real_compare_in(on_nan, predicate, a, b)
    }

    /// Whether a real is no NaN.
    pub fn is_number(&mut self, a: Register) -> Register {
        self.real_compare_in(Mode::empty(), Predicate::EQUAL, a, a)
    }

    /// An operation that needs nothing but its operands and the type of its result.
    pub fn scalar_operation(&mut self, opcode: LLVMOpcode, operands: &[Register], ty: Type) -> Lowered<Register> {
        Ok(match (opcode, operands) {
            (LLVMFAdd, &[a, b]) => self.real(RealOp::Add, a, b),
            (LLVMFSub, &[a, b]) => self.real(RealOp::Subtract, a, b),
            (LLVMFMul, &[a, b]) => self.real(RealOp::Multiply, a, b),
            (LLVMFDiv, &[a, b]) => self.real(RealOp::Divide, a, b),
            (LLVMFRem, _) => self.call_real_function("fmod", operands, ty)?,
            (LLVMFNeg, &[a]) => self.unary(UnaryOp::Negate, a, ty),
            (LLVMFPExt | LLVMFPTrunc, &[a]) => self.unary(UnaryOp::Convert, a, ty),
            (LLVMFPToSI | LLVMFPToUI, &[a]) => self.unary(UnaryOp::ToInteger { signed: opcode == LLVMFPToSI }, a, ty),
            (LLVMSIToFP | LLVMUIToFP, &[a]) => self.unary(UnaryOp::FromInteger { signed: opcode == LLVMSIToFP }, a, ty),
            (LLVMTrunc | LLVMZExt | LLVMSExt | LLVMPtrToInt | LLVMIntToPtr | LLVMAddrSpaceCast, &[a]) => {
                let resized = self.resize(a, ty.width(), opcode == LLVMSExt);
                self.retype(resized, ty)
            }
            (LLVMSelect, &[condition, a, b]) => self.select(condition, a, b),
            (LLVMFreeze, &[from]) => self.compute(ty, |to| Instruction::Freeze { ty, to, from }),
            (_, &[a, b]) if integer_op(opcode).is_some() => {
                self.integer(integer_op(opcode).unwrap_or(IntegerOp::Add), a, b)
            }
            _ => return Err(format!("the instruction {opcode:?} is not supported")),
        })
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    pub fn lower_value(&mut self, instruction: Handle<'m>) -> Lowered<Vec<Register>> {
        let (opcode, operands) =
            (instruction.opcode().ok_or("an instruction has no operation")?, instruction.operands());
        match opcode {
            LLVMCall | LLVMInvoke | LLVMCallBr => return self.lower_call(instruction),
            LLVMAlloca => return self.lower_alloca(instruction),
            LLVMGetElementPtr => return self.lower_address(instruction),
            LLVMLoad => return self.lower_load(instruction),
            LLVMStore => return self.lower_store(instruction).map(|()| Vec::new()),
            LLVMAtomicRMW | LLVMAtomicCmpXchg => return self.lower_exchange(instruction),
            LLVMFence => return Ok(Vec::new()),
            _ => {}
        }
        let types = self.out.lowering.types(instruction.ty())?;
        let mut values = operands.iter().map(|operand| self.registers(*operand)).collect::<Lowered<Vec<_>>>()?;
        match opcode {
            _ if super::wide::crosses_words(instruction, opcode) => {
                self.out.wide_operation(instruction, opcode, &values, &types)
            }
            LLVMBitCast => Ok(self.out.bit_ranges(&values[0], 0, &types)),
            LLVMExtractValue => Ok(values[0][self.leaves_before(instruction)?..][..types.len()].to_vec()),
            LLVMInsertValue => {
                let (start, part) = (self.leaves_before(instruction)?, values[1].clone());
                values[0][start..start + part.len()].copy_from_slice(&part);
                Ok(values.swap_remove(0))
            }
            LLVMShuffleVector => {
                let (lanes, undefined) = (values.concat(), self.out.undefined(types[0]));
                Ok(instruction
                    .shuffle_mask()
                    .into_iter()
                    .map(|lane| lane.and_then(|lane| lanes.get(lane).copied()).unwrap_or(undefined))
                    .collect())
            }
            LLVMExtractElement => {
                let index = self.out.lane_index(values[1][0], values[0].len());
                let (is_first, rest) = (self.out.equals(index, 0), self.out.pick(&values[0], index));
                // Picking from a single lane would not look at the index.
                Ok(vec![if values[0].len() == 1 { self.out.select(is_first, rest, rest) } else { rest }])
            }
            LLVMInsertElement => {
                let index = self.out.lane_index(values[2][0], types.len());
                let mask: Vec<_> = (0..types.len() as u128).map(|lane| self.out.equals(index, lane)).collect();
                Ok(self.out.blend(&mask, &vec![values[1][0]; mask.len()], &values[0]))
            }
            _ => {
                let lane = |index: usize| values.iter().map(|value| value[index % value.len()]).collect::<Vec<_>>();
                types
                    .iter()
                    .enumerate()
                    .map(|(index, ty)| self.lower_lane(instruction, opcode, &lane(index), *ty))
                    .collect()
            }
        }
    }

    fn lower_lane(
        &mut self,
        instruction: Handle<'m>,
        opcode: LLVMOpcode,
        operands: &[Register],
        ty: Type,
    ) -> Lowered<Register> {
        use LLVMIntPredicate::{LLVMIntEQ, LLVMIntNE};
        let is_strict = !self.out.mode.contains(Mode::LAZY);
        let is_ordering = instruction.integer_predicate().is_some_and(|predicate| !matches!(predicate, LLVMIntEQ | LLVMIntNE))
                // `p > NULL` is a common way to write `p != NULL`.
 && instruction.operands().iter().all(|operand| operand.ty().kind() == LLVMTypeKind::LLVMPointerTypeKind && !operand.is_zero());
        self.out.mode.set(Mode::SAME_OBJECT, is_strict && (is_ordering || is_pointer_difference(instruction)));
        self.out.mode.set(Mode::NO_SIGNED_WRAP, instruction.has_no_signed_wrap() && opcode != LLVMShl);
        // A change of precision is only a copy.
        if matches!(opcode, LLVMFPExt | LLVMFPTrunc) {
            self.out.mode.insert(Mode::LAZY);
        }
        if is_strict && let Some(result) = self.lower_folded_operand(instruction, opcode, operands)? {
            return Ok(result);
        }
        let count = operands.get(1).and_then(|count| self.out.body.constant_bits(*count));
        Ok(match (instruction.integer_predicate(), instruction.real_predicate(), count) {
            (Some(predicate), ..) => self.out.compare_as(predicate, operands[0], operands[1]),
            (_, Some(predicate), _) => self.out.real_compare_as(predicate, operands[0], operands[1]),
            // The optimiser turns a signed product into a shift.
            (.., Some(count))
                if opcode == LLVMShl && instruction.has_no_signed_wrap() && count + 1 < ty.width().into() =>
            {
                self.out.mode.insert(Mode::NO_SIGNED_WRAP);
                self.out.integer_with(IntegerOp::Multiply, operands[0], 1 << count)
            }
            _ => self.out.scalar_operation(opcode, operands, ty)?,
        })
    }

    /// Checks what clang has worked into an operand before the operation that should be checked.
    fn lower_folded_operand(
        &mut self,
        instruction: Handle<'m>,
        opcode: LLVMOpcode,
        operands: &[Register],
    ) -> Lowered<Option<Register>> {
        let [left, right] = instruction.operands()[..] else { return Ok(None) };
        let is_cast = |operand: &Handle<'m>| operand.is(LLVMPtrToInt);
        // The difference of two globals is a constant, which is then divided by the size of an element.
        if opcode == LLVMSDiv && left.is_constant() && left.is(LLVMSub) && left.operands().iter().all(is_cast) {
            let (a, b) = (self.register(left.operands()[0])?, self.register(left.operands()[1])?);
            self.out.mode.insert(Mode::SAME_OBJECT);
            let difference = self.out.integer(IntegerOp::Subtract, a, b);
            return Ok(Some(self.out.integer(IntegerOp::SignedDivide, difference, operands[1])));
        }
        // A count that is wider than what is shifted is cut down first. A user's cast has a position of its own.
        let is_cut =
            right.is(LLVMTrunc) && right.debug_node().is_some() && right.debug_node() == instruction.debug_node();
        let Some(op) = integer_op(opcode).filter(|op| op.is_shift() && is_cut) else { return Ok(None) };
        let (whole, width) = (self.register(right.operands()[0])?, self.out.width_of(operands[1]));
        let largest = self.out.bits(crate::term::mask(width.into()), self.out.type_of(whole));
        let (fits, too_far) = (
            self.out.compare(Predicate::UNSIGNED_LESS, whole, largest),
            self.out.bits(u128::MAX >> (129 - width), Type::Integer(width)),
        );
        let count = self.out.select(fits, operands[1], too_far);
        Ok(Some(self.out.integer(op, operands[0], count)))
    }

    /// How many scalars of an aggregate come before the part that an instruction names.
    fn leaves_before(&self, instruction: Handle<'m>) -> Lowered<usize> {
        let (lowering, mut ty, mut count) = (&self.out.lowering, instruction.operands()[0].ty(), 0);
        for index in instruction.indices() {
            let parts = match ty.elements() {
                Some((element, _)) => vec![element; index as usize + 1],
                None => lowering.module.members(ty).into_iter().map(|(_, member)| member).collect(),
            };
            count +=
                parts[..index as usize].iter().map(|part| Ok(lowering.leaves(*part)?.len())).sum::<Lowered<usize>>()?;
            ty = parts[index as usize];
        }
        Ok(count)
    }
}
