//! The cheapest proof of an equality: both sides are the same summands in another order.

use std::collections::BTreeMap;

use super::{Node, Rational, Term, Terms};

const MOST_STEPS: usize = 1024;

/// Whether `a - b` vanishes when only sums and constant factors are opened.
///
/// The newest term is opened first, so a large sum that both sides share cancels unopened.
pub(crate) fn cancels_linearly(terms: &Terms<'_>, a: Term, b: Term) -> bool {
    let mut weights = BTreeMap::new();
    let mut constant = Rational::ZERO;
    let mut add = |weights: &mut BTreeMap<Term, Rational>, term: Term, weight: &Rational| {
        if let Some(value) = terms.as_rational(term) {
            constant = &constant + &(value * weight);
            return;
        }
        let total = weights.remove(&term).map_or_else(|| weight.clone(), |old| &old + weight);
        if !total.is_zero() {
            weights.insert(term, total);
        }
    };
    add(&mut weights, a, &Rational::ONE);
    add(&mut weights, b, &-&Rational::ONE);
    for _ in 0..MOST_STEPS {
        let Some((term, weight)) = weights.pop_last() else { return constant.is_zero() };
        match terms.node(term) {
            Node::Add(x, y) => {
                add(&mut weights, x, &weight);
                add(&mut weights, y, &weight);
            }
            Node::Negate(x) => add(&mut weights, x, &-&weight),
            Node::Multiply(x, factor) => match terms.as_rational(factor) {
                Some(factor) => add(&mut weights, x, &(&weight * factor)),
                None => return false,
            },
            // Only older terms remain, and none of them can contain this one.
            _ => return false,
        }
    }
    false
}
