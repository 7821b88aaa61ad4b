//! The intrinsics on integers that compute each lane by itself. None of them forks.

use super::super::emit::Emitter;
use crate::{
    ir::{Mode, Predicate, Register, Type},
    term::{
        IntegerOp::{self, *},
        mask,
    },
};

/// The least and the greatest integer of a width, as bits.
pub(super) fn limits(width: u8, signed: bool) -> (u128, u128) {
    let all = mask(width.into());
    if signed { (!(all >> 1), all >> 1) } else { (0, all) }
}

impl Emitter<'_, '_, '_> {
    /// `name` is the intrinsic's, cut at its dots.
    pub(super) fn integer_lane(&mut self, name: &[&str], operands: &[Register], ty: Type) -> Option<Register> {
        let signed = name[0].starts_with('s');
        Some(match (name, operands) {
            (["smin" | "umin", ..], &[a, b]) => self.minimum(a, b, signed),
            (["smax" | "umax", ..], &[a, b]) => self.maximum(a, b, signed),
            (["abs", ..], &[a, may_not_wrap]) => {
                let (is_negative, zero, mode) = (self.sign_bit(a), self.bits(0, ty), self.mode);
                self.mode.set(Mode::NO_SIGNED_WRAP, self.body.constant_bits(may_not_wrap) == Some(1));
                let negated = self.integer(Subtract, zero, a);
                self.mode = mode;
                self.select(is_negative, negated, a)
            }
            (["scmp" | "ucmp", ..], &[a, b]) => {
                let [above, below] = [(b, a), (a, b)].map(|(a, b)| {
                    let is_less = self.less(a, b, signed);
                    self.resize(is_less, ty.width(), false)
                });
                self.integer(Subtract, above, below)
            }
            (["sadd" | "uadd", "sat", ..], &[a, b]) => self.saturating(Add, a, b, signed),
            (["ssub" | "usub", "sat", ..], &[a, b]) => self.saturating(Subtract, a, b, signed),
            (["sshl" | "ushl", "sat", ..], &[a, count]) => {
                let shifted = self.integer(ShiftLeft, a, count);
                let back = self.integer(if signed { ArithmeticShiftRight } else { LogicalShiftRight }, shifted, count);
                let (fits, limit) = (self.compare(Predicate::EQUAL, back, a), self.limit_beyond(a, signed));
                self.select(fits, shifted, limit)
            }
            (["ctpop", ..], &[a]) => self.count_ones(a),
            (["ctlz" | "cttz", ..], &[a, must_have_ones]) => {
                let count = if name[0] == "ctlz" { self.leading_zeros(a) } else { self.trailing_zeros(a) };
                if self.body.constant_bits(must_have_ones) == Some(0) {
                    return Some(count);
                }
                let (is_zero, undefined) = (self.equals(a, 0), self.undefined(ty));
                self.select(is_zero, undefined, count)
            }
            (["bswap" | "bitreverse", ..], &[a]) => {
                let mut pieces = self.reinterpret(&[a], Type::Integer(if name[0] == "bswap" { 8 } else { 1 }));
                pieces.reverse();
                self.bit_range(&pieces, 0, ty)
            }
            (["fshl" | "fshr", ..], &[high, low, count]) => self.funnel_shift(high, low, count, name[0] == "fshl"),
            (["ptrmask", ..], &[pointer, bits]) => {
                let rounded = self.integer(And, pointer, bits);
                self.retype(rounded, ty)
            }
            _ => return None,
        })
    }

    pub(super) fn minimum(&mut self, a: Register, b: Register, signed: bool) -> Register {
        let is_less = self.less(a, b, signed);
        self.select(is_less, a, b)
    }

    pub(super) fn maximum(&mut self, a: Register, b: Register, signed: bool) -> Register {
        let is_greater = self.less(b, a, signed);
        self.select(is_greater, a, b)
    }

    /// The wrapped result of a sum, a difference or a product, and whether it wrapped.
    pub(super) fn with_overflow(&mut self, op: IntegerOp, a: Register, b: Register, signed: bool) -> [Register; 2] {
        let (result, width) = (self.integer(op, a, b), self.width_of(a));
        let overflows = if op != Multiply {
            // The result must lie on the side of `a` that the sign of `b` says.
            let went_back = if op == Add { self.less(result, a, signed) } else { self.less(a, result, signed) };
            let should = if signed { self.sign_bit(b) } else { self.bits(0, Type::BOOL) };
            self.integer(Xor, went_back, should)
        } else if width <= 64 {
            let [a, b, result] = [a, b, result].map(|value| self.resize(value, 2 * width, signed));
            let exact = self.integer(Multiply, a, b);
            self.compare(Predicate::NOT_EQUAL, exact, result)
        } else {
            self.wide_product_overflows(a, b, result, signed)
        };
        [result, overflows]
    }

    /// No register holds the exact product, so it is divided again.
    fn wide_product_overflows(&mut self, a: Register, b: Register, product: Register, signed: bool) -> Register {
        let (is_zero, one) = (self.equals(a, 0), self.bits(1, self.type_of(a)));
        let negates = if signed { self.equals(a, u128::MAX) } else { self.bits(0, Type::BOOL) };
        let is_special = self.integer(Or, is_zero, negates);
        let divisor = self.select(is_special, one, a);
        let quotient = self.integer(if signed { SignedDivide } else { UnsignedDivide }, product, divisor);
        let differs = self.compare(Predicate::NOT_EQUAL, quotient, b);
        let is_least = self.equals(b, limits(self.width_of(b), true).0);
        let negates_least = self.integer(And, negates, is_least);
        self.select(is_special, negates_least, differs)
    }

    /// The limit that lies on the same side of zero as `a`.
    fn limit_beyond(&mut self, a: Register, signed: bool) -> Register {
        let (ty, (least, greatest)) = (self.type_of(a), limits(self.width_of(a), signed));
        let is_negative = if signed { self.sign_bit(a) } else { self.bits(0, Type::BOOL) };
        let (least, greatest) = (self.bits(least, ty), self.bits(greatest, ty));
        self.select(is_negative, least, greatest)
    }

    pub(super) fn saturating(&mut self, op: IntegerOp, a: Register, b: Register, signed: bool) -> Register {
        let [result, overflows] = self.with_overflow(op, a, b, signed);
        let limit =
            if op == Subtract && !signed { self.bits(0, self.type_of(a)) } else { self.limit_beyond(a, signed) };
        self.select(overflows, limit, result)
    }

    /// Adds neighbouring fields of 1, 2, 4, ... bits.
    fn count_ones(&mut self, mut value: Register) -> Register {
        let width = self.width_of(value);
        for step in (0..7).map(|power| 1u8 << power).take_while(|step| *step < width) {
            let even_fields = u128::MAX / ((1 << step) + 1);
            let shifted = self.integer_with(LogicalShiftRight, value, step.into());
            let [even, odd] = [value, shifted].map(|fields| self.integer_with(And, fields, even_fields));
            value = self.integer(Add, even, odd);
        }
        value
    }

    fn leading_zeros(&mut self, mut value: Register) -> Register {
        let width = self.width_of(value);
        for step in (0..7).map(|power| 1u8 << power).take_while(|step| *step < width) {
            let shifted = self.integer_with(LogicalShiftRight, value, step.into());
            value = self.integer(Or, value, shifted);
        }
        let zeros = self.not(value);
        self.count_ones(zeros)
    }

    fn trailing_zeros(&mut self, value: Register) -> Register {
        let (below, zeros) = (self.integer_with(Subtract, value, 1), self.not(value));
        let trailing = self.integer(And, below, zeros);
        self.count_ones(trailing)
    }

    fn funnel_shift(&mut self, high: Register, low: Register, count: Register, is_left: bool) -> Register {
        let (ty, width) = (self.type_of(high), u128::from(self.width_of(high)));
        let known = if width == 1 { Some(0) } else { self.body.constant_bits(count) };
        if let Some(count) = known.map(|count| count % width) {
            return self.bit_range(&[low, high], (if is_left { width - count } else { count }) as i64, ty);
        }
        let count = self.integer_with(UnsignedRemainder, count, width);
        let last = self.bits(width - 1, ty);
        let rest = self.integer(Subtract, last, count);
        let [(main, forth), (other, back)] = match is_left {
            true => [(high, ShiftLeft), (low, LogicalShiftRight)],
            false => [(low, LogicalShiftRight), (high, ShiftLeft)],
        };
        // Two steps, as one by the whole width would be invalid.
        let other = self.integer_with(back, other, 1);
        let (kept, entering) = (self.integer(forth, main, count), self.integer(back, other, rest));
        self.integer(Or, kept, entering)
    }
}
