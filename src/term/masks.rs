//! Finding the masks of comparisons again after they have been combined, packed into wider lanes, or shifted.
//!
//! A mask is a choice between two constants. Only in that form can it select among reals.

use super::{IntegerOp, Node, Term, Terms, mask};

/// How many terms one search may look at.
const EFFORT: u32 = 64;

impl Terms<'_> {
    /// Some bits of a term as a constant or a choice between two, if they are that.
    pub(super) fn as_mask(&mut self, term: Term, low: u32, width: u32) -> Option<Term> {
        self.mask_within(term, low, width, &mut { EFFORT })
    }

    fn mask_within(&mut self, term: Term, low: u32, width: u32, effort: &mut u32) -> Option<Term> {
        *effort = effort.checked_sub(1)?;
        let whole = self.width(term);
        let count_of = |terms: &Self, count| terms.as_integer(count).filter(|count| *count < whole.into());
        match self.node(term) {
            Node::Integer(..) => Some(self.extract(term, low, width)),
            _ if self.possible_ones(term, 4) >> low & mask(width) == 0 => Some(self.integer(0, width)),
            _ if whole == 1 => Some(term),
            Node::Select(condition, a, b) => {
                let (a, b) = (self.mask_within(a, low, width, effort)?, self.mask_within(b, low, width, effort)?);
                self.combined(a, b, |terms, a, b| terms.select(condition, a, b))
            }
            Node::Not(inner) => self.mask_within(inner, low, width, effort).map(|inner| self.not(inner)),
            Node::Binary(op, a, b) if op.is_bitwise() => {
                let (a, b) = (self.mask_within(a, low, width, effort)?, self.mask_within(b, low, width, effort)?);
                self.combined(a, b, |terms, a, b| terms.binary(op, a, b))
            }
            Node::Binary(IntegerOp::Multiply, a, factor) => {
                let count = self.as_integer(factor).filter(|factor| factor.is_power_of_two())?.trailing_zeros();
                self.mask_within(a, low.checked_sub(count)?, width, effort)
            }
            Node::Binary(IntegerOp::LogicalShiftRight | IntegerOp::ArithmeticShiftRight, a, count)
                if count_of(self, count).is_some_and(|count| count as u32 + low + width <= whole) =>
            {
                self.mask_within(a, low + count_of(self, count)? as u32, width, effort)
            }
            Node::Binary(IntegerOp::ArithmeticShiftRight, a, count)
                if count_of(self, count)? as u32 + low + 1 >= whole =>
            {
                let zero = self.integer(0, whole);
                let is_negative = self.less(a, zero);
                Some(self.sign_extend(is_negative, width))
            }
            Node::Extract(inner, start) => self.mask_within(inner, low + u32::from(start), width, effort),
            Node::Concat(high, rest) if low >= self.width(rest) => {
                self.mask_within(high, low - self.width(rest), width, effort)
            }
            Node::Concat(_, inner) | Node::ZeroExtend(inner) | Node::SignExtend(inner)
                if low + width <= self.width(inner) =>
            {
                self.mask_within(inner, low, width, effort)
            }
            _ => None,
        }
    }

    /// Applies a bitwise operation to two masks, if the result is one too.
    fn combined(&mut self, a: Term, b: Term, operation: impl Fn(&mut Self, Term, Term) -> Term) -> Option<Term> {
        let width = self.width(a);
        if width > 1
            && let (Some((a_is_set, a_bits)), Some((b_is_set, b_bits))) = (self.when_set(a), self.when_set(b))
            && (a_bits == b_bits || a_bits == 0 || b_bits == 0)
        {
            let is_set = operation(self, a_is_set, b_is_set);
            let (set, clear) = (self.integer(a_bits | b_bits, width), self.integer(0, width));
            return Some(self.select(is_set, set, clear));
        }
        let result = match self.node(a) {
            Node::Select(condition, ..) => {
                let [first, second] = [true, false]
                    .map(|holds| operation(self, self.arm(a, condition, holds), self.arm(b, condition, holds)));
                self.select(condition, first, second)
            }
            _ => operation(self, a, b),
        };
        let is_choice =
            matches!(self.node(result), Node::Select(_, a, b) if self.is_constant(a) && self.is_constant(b));
        (width == 1 || is_choice || self.is_constant(result)).then_some(result)
    }

    /// For a mask that is zero or else one constant: when it is not zero, and that constant.
    fn when_set(&mut self, term: Term) -> Option<(Term, u128)> {
        if let Some(bits) = self.as_integer(term) {
            return Some((Term::truth(bits != 0), bits));
        }
        let Node::Select(condition, a, b) = self.node(term) else { return None };
        match (self.as_integer(a)?, self.as_integer(b)?) {
            (bits, 0) => Some((condition, bits)),
            (0, bits) => Some((self.not(condition), bits)),
            _ => None,
        }
    }
}
