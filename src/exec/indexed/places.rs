//! The places that a symbolic offset may stand for.

use dashu_base::Gcd;

use crate::{
    exec::Machine,
    term::{IntegerOp, Node, Term, Terms},
};

/// The path forks over so few places, which keeps later terms simple.
pub(in crate::exec) const FEW_PLACES: u128 = 16;
/// A store makes a few terms for each place.
pub(in crate::exec) const MOST_PLACES: u128 = 1 << 20;

/// The most sums and products that are taken apart to find a stride.
const MOST_OPENED: usize = 64;

/// Evenly spaced offsets. On this path, the offset is `first + stride * (index - low)`, and is one of them.
pub(super) struct Places {
    symbolic_offset: Term,
    /// Of 64 bits, read as signed.
    pub index: Term,
    low: i64,
    first: u64,
    pub stride: u64,
    pub count: usize,
}

impl Places {
    pub fn offset(&self, position: usize) -> u64 {
        self.first + self.stride * position as u64
    }

    pub fn position(&self, offset: u64) -> Option<usize> {
        let distance = offset.checked_sub(self.first).filter(|distance| distance.is_multiple_of(self.stride))?;
        Some((distance / self.stride) as usize).filter(|position| *position < self.count)
    }

    /// The value of the index at a position, as bits.
    pub fn index_at(&self, position: usize) -> u128 {
        (self.low + position as i64) as u64 as u128
    }

    pub fn is_at(&self, terms: &mut Terms<'_>, position: usize) -> Term {
        terms.equals_constant(self.index, self.index_at(position))
    }

    pub fn is_before(&self, terms: &mut Terms<'_>, position: usize) -> Term {
        let limit = terms.integer(self.index_at(position), 64);
        terms.less(self.index, limit)
    }

    /// Whether two offsets are equal, if possible in the form in which the program would compare their indices.
    pub fn meets(&self, terms: &mut Terms<'_>, other: &Self) -> Term {
        let origin = |places: &Self| i128::from(places.first) - i128::from(places.stride) * i128::from(places.low);
        let (distance, stride) = (origin(self) - origin(other), i128::from(self.stride));
        if self.stride != other.stride || distance % stride != 0 {
            return terms.equal(self.symbolic_offset, other.symbolic_offset);
        }
        let moved = terms.binary_with(IntegerOp::Add, self.index, (distance / stride) as u128);
        match (terms.node(moved), terms.node(other.index)) {
            (Node::ZeroExtend(a), Node::ZeroExtend(b)) | (Node::SignExtend(a), Node::SignExtend(b))
                if terms.sort(a) == terms.sort(b) =>
            {
                terms.equal(a, b)
            }
            _ => terms.equal(moved, other.index),
        }
    }
}

/// An offset as a constant and multiples of other terms, modulo 2^64.
fn summands(terms: &Terms<'_>, offset: Term) -> (i64, Vec<(Term, i64)>) {
    let (mut constant, mut parts, mut rest, mut opened) = (0i64, Vec::new(), vec![(offset, 1i64)], 0);
    while let Some((term, factor)) = rest.pop() {
        opened += 1;
        let times = |term| terms.as_integer(term).map(|value| factor.wrapping_mul(value as i64));
        if let Some(product) = times(term) {
            constant = constant.wrapping_add(product);
            continue;
        }
        match terms.node(term) {
            _ if factor == 0 => {}
            _ if opened > MOST_OPENED => parts.push((term, factor)),
            Node::Binary(IntegerOp::Add, a, b) => rest.extend([(a, factor), (b, factor)]),
            Node::Binary(IntegerOp::Subtract, a, b) => rest.extend([(a, factor), (b, factor.wrapping_neg())]),
            Node::Binary(IntegerOp::Multiply, a, b) if times(b).is_some() => {
                rest.extend(times(b).map(|product| (a, product)))
            }
            _ => parts.push((term, factor)),
        }
    }
    (constant, parts)
}

impl Machine<'_> {
    /// The places of an offset that is at most `last`, unless they are few or too many.
    pub(super) fn places(&mut self, offset: Term, last: u64) -> Option<Places> {
        let (constant, parts) = summands(&self.terms, offset);
        let stride = parts.iter().map(|(_, factor)| factor.unsigned_abs()).reduce(Gcd::gcd)?;
        let (mut combinations, mut reach) = (1u128, u128::from(constant.unsigned_abs()));
        for (part, factor) in &parts {
            let range = *self.path.bounds(&self.terms, *part).range();
            let largest = range.signed.0.unsigned_abs().max(range.signed.1.unsigned_abs());
            combinations = combinations.saturating_mul(range.span() + 1);
            reach = reach.saturating_add(largest * u128::from(factor.unsigned_abs()));
        }
        if combinations <= FEW_PLACES {
            return None;
        }
        let (index, stride, origin) = if reach < 1 << 62 {
            let zero = self.terms.integer(0, 64);
            let index = parts.into_iter().fold(zero, |sum, (part, factor)| {
                let multiple = self.terms.binary_with(IntegerOp::Multiply, part, (factor / stride as i64) as u128);
                self.terms.binary(IntegerOp::Add, sum, multiple)
            });
            (index, i128::from(stride), i128::from(constant))
        } else {
            // A sum that may wrap keeps only the powers of two in its stride.
            let stride = 1 << stride.trailing_zeros();
            let index = self.terms.binary_with(IntegerOp::UnsignedDivide, offset, stride as u128);
            (index, stride, i128::from(constant).rem_euclid(stride))
        };
        let (start, end) = self.path.bounds(&self.terms, offset).range().unsigned;
        let (low, high) = self.path.bounds(&self.terms, index).range().signed;
        let low = low.max(-(origin - start as i128).div_euclid(stride));
        let high = high.min((end.min(last.into()) as i128 - origin).div_euclid(stride));
        let count =
            u128::try_from(high - low + 1).ok().filter(|count| (FEW_PLACES + 1..=MOST_PLACES).contains(count))?;
        Some(Places {
            symbolic_offset: offset,
            index,
            low: low as i64,
            first: (origin + stride * low) as u64,
            stride: stride as u64,
            count: count as usize,
        })
    }
}
