//! Integers of more than 128 bits, which come from casts of vectors, long runs of bit-fields, and `_BitInt`.
//!
//! Such an integer takes a register for every 64 bits, lowest first, and one for the rest.

use llvm_sys::{LLVMIntPredicate, LLVMOpcode, LLVMOpcode::*};

use super::{Lowered, emit::Emitter, handles::Handle};
use crate::{
    ir::{Predicate, Register, Type},
    term::IntegerOp,
};

/// The types of the registers of a wide integer.
pub(super) fn word_types(width: u32) -> impl Iterator<Item = Type> {
    (0..width).step_by(64).map(move |start| Type::Integer((width - start).min(64) as u8))
}

/// Whether an instruction computes on a wide integer in a way that crosses its words.
pub(super) fn crosses_words(instruction: Handle<'_>, opcode: LLVMOpcode) -> bool {
    let is_wide = |value: &Handle<'_>| value.ty().is_wide();
    let only_moves = matches!(opcode, LLVMBitCast | LLVMFreeze | LLVMExtractValue | LLVMInsertValue);
    let is_wordwise = matches!(opcode, LLVMAnd | LLVMOr | LLVMXor | LLVMSelect) && !instruction.ty().is_vector();
    !only_moves && !is_wordwise && (is_wide(&instruction) || instruction.operands().iter().any(is_wide))
}

impl Emitter<'_, '_, '_> {
    pub fn wide_operation(
        &mut self,
        instruction: Handle<'_>,
        opcode: LLVMOpcode,
        operands: &[Vec<Register>],
        types: &[Type],
    ) -> Lowered<Vec<Register>> {
        let unsupported = || format!("the instruction {opcode:?} is not supported on integers of more than 128 bits");
        if instruction.operands().iter().any(|operand| operand.ty().is_vector()) {
            return Err(unsupported());
        }
        Ok(match (opcode, operands, instruction.integer_predicate()) {
            (_, [a, b], Some(predicate)) => vec![self.compare_words(predicate, a, b)],
            (LLVMTrunc | LLVMZExt, [a], _) => self.bit_ranges(a, 0, types),
            (LLVMSExt, [a], _) => {
                let extended = self.followed_by_sign(a, types.len());
                self.bit_ranges(&extended, 0, types)
            }
            (LLVMShl | LLVMLShr | LLVMAShr, [a, count], _) => {
                let words: Option<Vec<_>> = count.iter().map(|word| self.body.constant_bits(*word)).collect();
                let count = match words.as_deref() {
                    Some([count, rest @ ..]) if rest.iter().all(|word| *word == 0) => *count,
                    _ => return Err(format!("{}, unless the count is a constant", unsupported())),
                };
                if count >= self.total_width(a) as u128 {
                    return Ok(types.iter().map(|ty| self.undefined(*ty)).collect());
                }
                let source = self.followed_by_sign(a, if opcode == LLVMAShr { a.len() } else { 0 });
                self.bit_ranges(&source, if opcode == LLVMShl { -(count as i64) } else { count as i64 }, types)
            }
            // The check for signed overflow would be lost.
            _ if instruction.has_no_signed_wrap() && !self.body.is_optimised => return Err(unsupported()),
            (LLVMAdd, [a, b], _) => self.add_words(a, b, false),
            (LLVMSub, [a, b], _) => self.add_words(a, b, true),
            _ => return Err(unsupported()),
        })
    }

    fn followed_by_sign(&mut self, words: &[Register], count: usize) -> Vec<Register> {
        if count == 0 {
            return words.to_vec();
        }
        let is_negative = self.sign_bit(words[words.len() - 1]);
        [words, &vec![self.resize(is_negative, 64, true); count]].concat()
    }

    /// The highest word that differs decides.
    fn compare_words(&mut self, predicate: LLVMIntPredicate, a: &[Register], b: &[Register]) -> Register {
        use LLVMIntPredicate::*;
        let below_the_top = match predicate {
            LLVMIntSLT => LLVMIntULT,
            LLVMIntSLE => LLVMIntULE,
            LLVMIntSGT => LLVMIntUGT,
            LLVMIntSGE => LLVMIntUGE,
            unsigned => unsigned,
        };
        let lowest = self.compare_as(below_the_top, a[0], b[0]);
        (1..a.len()).fold(lowest, |lower, word| {
            let own = self.compare_as(if word + 1 == a.len() { predicate } else { below_the_top }, a[word], b[word]);
            let is_same = self.compare(Predicate::EQUAL, a[word], b[word]);
            self.select(is_same, lower, own)
        })
    }

    fn add_words(&mut self, a: &[Register], b: &[Register], subtracts: bool) -> Vec<Register> {
        let mut carry = self.bits(0, Type::BOOL);
        let op = if subtracts { IntegerOp::Subtract } else { IntegerOp::Add };
        let word = |(a, b): (&Register, &Register)| {
            let result;
            [result, carry] = self.with_carry(op, *a, *b, carry);
            result
        };
        a.iter().zip(b).map(word).collect()
    }

    /// A sum or a difference of words of at most 64 bits, and the carry or the borrow for the next.
    pub fn with_carry(&mut self, op: IntegerOp, a: Register, b: Register, carry: Register) -> [Register; 2] {
        let ty = self.type_of(a);
        let [a, b, carry] = [a, b, carry].map(|value| self.resize(value, ty.width() + 1, false));
        let partial = self.integer(op, a, b);
        let whole = self.integer(op, partial, carry);
        [self.bit_range(&[whole], 0, ty), self.sign_bit(whole)]
    }
}
