//! The optimiser works on one member of a packed word by working on all of it. The other members
//! may be opaque, so these rules narrow the operation to the bits that matter.

use super::{Flags, IntegerOp, Node, Relation, Sort, Term, Terms};

impl Terms<'_> {
    /// The high parts of two operands, which compare as the operands do if one is a round constant.
    pub fn compared_parts(&mut self, relation: Relation, a: Term, b: Term) -> [Term; 2] {
        let width = self.width(a);
        let ignored = self.as_integer(b).map(u128::trailing_zeros).or(self.as_integer(a).map(u128::trailing_ones));
        let ignored = ignored.filter(|_| relation != Relation::Equal).map_or(0, |bits| bits.min(width - 1));
        [a, b].map(|side| self.extract(side, ignored, width - ignored))
    }

    /// A sum with a word that has unset bit-fields. The bits below the addend stay, and those from
    /// the next unset one upwards are undefined.
    pub fn sum_within_field(&mut self, word: Term, addend: Term) -> Option<Term> {
        if !self.has(word, Flags::UNINITIALIZED) || self.has(addend, Flags::OPAQUE) {
            return None;
        }
        let width = self.width(word);
        let low = (0..width).find(|bit| self.extract(addend, *bit, 1) != Term::FALSE)?;
        let is_opaque = |bit: &u32| {
            let bit = self.extract(word, *bit, 1);
            self.has(bit, Flags::OPAQUE)
        };
        let high = Some((low..width).find(is_opaque).unwrap_or(width)).filter(|high| *high > low)?;
        let [field, step] = [word, addend].map(|term| self.extract(term, low, high - low));
        let mut sum = self.binary(IntegerOp::Add, field, step);
        if low > 0 {
            let below = self.extract(word, 0, low);
            sum = self.concat(sum, below);
        }
        if high < width {
            let above = self.leaf(Node::Uninitialized, Sort::bits(width - high));
            sum = self.concat(above, sum);
        }
        Some(sum)
    }
}

#[cfg(test)]
mod tests {
    use bumpalo::Bump;
    use proptest::prelude::*;

    use super::*;
    use crate::{Literals, term::testing::seeded};

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn narrowed_operations_agree_with_whole_ones(word: u8, other: u8, shift in 0u32..8, unset: u8) {
            let arena = Bump::new();
            let mut terms = Terms::new(&arena, Literals::Simplest);
            let round = u128::from(other << shift);
            for (a, b) in [(word.into(), round), (!round & 0xff, word.into())] {
                for relation in [Relation::Equal, Relation::Less, Relation::UnsignedLess] {
                    let [x, y] = [a, b].map(|value| terms.integer(value, 8));
                    let [x, y] = terms.compared_parts(relation, x, y);
                    prop_assert_eq!(terms.compare(relation, x, y), Term::truth(relation.holds(a, b, 8)));
                }
            }
            // `word` is one of the values that the unset bits could have.
            let blank = terms.leaf(Node::Uninitialized, Sort::Bits(8));
            let holes = terms.binary_with(IntegerOp::And, blank, unset.into());
            let (partial, addend) = (terms.binary_with(IntegerOp::Or, holes, (word & !unset).into()), terms.integer(round, 8));
            let Some(sum) = terms.sum_within_field(partial, addend) else { return Ok(()) };
            for bit in 0..8 {
                let expected = (u128::from(word) + round) >> bit & 1 == 1;
                prop_assert_ne!(terms.extract(sum, bit, 1), Term::truth(!expected));
            }
        }
    }
}
