//! Finding the masks of comparisons again after they have been combined, packed into wider lanes, or shifted.
//!
//! A mask is a choice between two constants. Only in that form can it select among reals.
//! Masks that select among constants leave a choice between more, which is found in the same way.

use super::{IntegerOp, Node, Term, Terms, mask};

/// One search through a term.
struct Search {
    /// How many more terms it may look at.
    effort: u32,
    /// Whether a choice may have more than two outcomes.
    allows_many: bool,
}

impl Search {
    fn step(&mut self) -> Option<()> {
        self.effort = self.effort.checked_sub(1)?;
        Some(())
    }
}

impl Terms<'_> {
    /// Some bits of a term as a constant or a choice between two, if they are that.
    pub(super) fn as_mask(&mut self, term: Term, low: u32, width: u32) -> Option<Term> {
        self.mask_within(term, low, width, &mut Search { effort: 64, allows_many: false })
    }

    /// A term as a constant or as choices among constants, if it is that.
    pub(super) fn as_choice(&mut self, term: Term) -> Option<Term> {
        let width = self.width(term);
        let many = &mut Search { effort: 2048, allows_many: true };
        self.as_mask(term, 0, width).or_else(|| self.mask_within(term, 0, width, many))
    }

    fn mask_within(&mut self, term: Term, low: u32, width: u32, search: &mut Search) -> Option<Term> {
        search.step()?;
        let whole = self.width(term);
        let count_of = |terms: &Self, count| terms.as_integer(count).filter(|count| *count < whole.into());
        match self.node(term) {
            Node::Integer(..) => Some(self.extract(term, low, width)),
            _ if self.possible_ones(term, 4) >> low & mask(width) == 0 => Some(self.integer(0, width)),
            _ if whole == 1 => Some(term),
            Node::Select(condition, a, b) => {
                let (a, b) = (self.mask_within(a, low, width, search)?, self.mask_within(b, low, width, search)?);
                match search.allows_many {
                    true => Some(self.select(condition, a, b)),
                    false => self.combined(a, b, |terms, a, b| terms.select(condition, a, b)),
                }
            }
            Node::Not(inner) => {
                let (inner, ones) = (self.mask_within(inner, low, width, search)?, self.integer(mask(width), width));
                if search.allows_many {
                    self.distributed(IntegerOp::Xor, inner, ones, search)
                } else {
                    Some(self.not(inner))
                }
            }
            Node::Binary(op, a, b) if op.is_bitwise() => {
                let (a, b) = (self.mask_within(a, low, width, search)?, self.mask_within(b, low, width, search)?);
                match search.allows_many {
                    true => self.distributed(op, a, b, search),
                    false => self.combined(a, b, |terms, a, b| terms.binary(op, a, b)),
                }
            }
            Node::Binary(IntegerOp::Multiply, a, factor) => {
                let count = self.as_integer(factor).filter(|factor| factor.is_power_of_two())?.trailing_zeros();
                self.mask_within(a, low.checked_sub(count)?, width, search)
            }
            Node::Binary(IntegerOp::LogicalShiftRight | IntegerOp::ArithmeticShiftRight, a, count)
                if count_of(self, count).is_some_and(|count| count as u32 + low + width <= whole) =>
            {
                self.mask_within(a, low + count_of(self, count)? as u32, width, search)
            }
            Node::Binary(IntegerOp::ArithmeticShiftRight, a, count)
                if count_of(self, count)? as u32 + low + 1 >= whole =>
            {
                let zero = self.integer(0, whole);
                let is_negative = self.less(a, zero);
                Some(self.sign_extend(is_negative, width))
            }
            Node::Extract(inner, start) => self.mask_within(inner, low + u32::from(start), width, search),
            Node::Concat(high, rest) if low >= self.width(rest) => {
                self.mask_within(high, low - self.width(rest), width, search)
            }
            Node::Concat(_, inner) | Node::ZeroExtend(inner) | Node::SignExtend(inner)
                if low + width <= self.width(inner) =>
            {
                self.mask_within(inner, low, width, search)
            }
            _ => None,
        }
    }

    /// Applies a bitwise operation to each outcome of two choices.
    fn distributed(&mut self, op: IntegerOp, a: Term, b: Term, search: &mut Search) -> Option<Term> {
        search.step()?;
        let is_uniform = |term| {
            self.as_integer(term).is_some_and(|bits| bits == 0 || (bits == mask(self.width(a)) && op != IntegerOp::Xor))
        };
        // A mask goes first, as each of its outcomes leaves the other operand whole or clears it.
        let is_mask = |term| matches!(self.node(term), Node::Select(_, x, y) if is_uniform(x) && is_uniform(y));
        let [first, second] = if is_mask(b) { [b, a] } else { [a, b] };
        match (self.node(first), self.node(second)) {
            (Node::Select(condition, ..), _) | (_, Node::Select(condition, ..)) if !is_uniform(a) && !is_uniform(b) => {
                let mut arm =
                    |holds| self.distributed(op, self.arm(a, condition, holds), self.arm(b, condition, holds), search);
                let (if_true, if_false) = (arm(true)?, arm(false)?);
                Some(self.select(condition, if_true, if_false))
            }
            _ => Some(self.binary(op, a, b)),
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

#[cfg(test)]
mod tests {
    use bumpalo::Bump;
    use proptest::prelude::*;

    use super::*;
    use crate::{
        Literals,
        term::{Evaluator, Number, Sort, testing::seeded},
    };

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn choices_agree_with_the_bitwise_operations(steps: Vec<[u8; 3]>, truths: [bool; 4], constants: [u8; 3]) {
            let arena = Bump::new();
            let (mut terms, mut evaluator) = (Terms::new(&arena, Literals::Simplest), Evaluator::default());
            let mut pool = constants.map(|bits| (terms.integer(bits.into(), 8), bits)).to_vec();
            for (number, holds) in (0..).zip(truths) {
                let condition = terms.leaf(Node::Variable(number), Sort::Bits(1));
                evaluator.assign(&terms, condition, Number::Bits(holds.into()));
                pool.push((terms.sign_extend(condition, 8), if holds { 0xff } else { 0 }));
            }
            for step in steps.into_iter().take(10) {
                let [(a, x), (b, y)] = [1, 2].map(|index| pool[usize::from(step[index]) % pool.len()]);
                let (term, bits) = match step[0] % 4 {
                    0 => (terms.and(a, b), x & y),
                    1 => (terms.or(a, b), x | y),
                    2 => (terms.binary(IntegerOp::Xor, a, b), x ^ y),
                    _ => (terms.not(a), !x),
                };
                let choice = terms.as_choice(term).unwrap();
                prop_assert_eq!(evaluator.evaluate(&terms, choice).as_number(), Some(Number::Bits(bits.into())));
                pool.push((term, bits));
            }
        }
    }
}
