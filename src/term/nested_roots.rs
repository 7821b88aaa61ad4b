//! The identity test for sums of different roots, and for roots within roots. `docs/algebra.md` has the argument.

use rustc_hash::FxHashMap;

use super::{
    Node, Term, Terms,
    identity_testing::{Field, IdentityTester, Shape, Size, least_prime_length},
    root_tower::{Element, Tower},
};

/// The most operations of one test. Their number can grow as five to the number of roots.
const BUDGET: usize = 1 << 23;
/// Arithmetic recurses once for each root, so a test takes no more than these.
const MOST_ROOTS: usize = 128;
const SIGN_DEPTH: u32 = 6;

type Value = (Shape, Element);

/// The values of terms at one random point, modulo one prime.
#[derive(Default)]
pub(super) struct RootValues {
    tower: Tower,
    /// `None` for a term that holds a choice, or a divisor without an inverse.
    values: FxHashMap<Term, Option<Value>>,
    /// The root of each radicand.
    roots: FxHashMap<Element, Value>,
    /// For a condition, what is -1 where it holds and 1 elsewhere.
    signs: FxHashMap<Term, Element>,
    /// Bounds the numerator and the denominator of each value that has been compared.
    largest: Size,
    pub spent: usize,
}

impl IdentityTester {
    /// Whether two reals are equal whatever signs their roots have, or have equal squares and are never negative.
    /// `None` if the test does not apply.
    pub fn are_identical_with_roots(&mut self, terms: &Terms<'_>, a: Term, b: Term) -> Option<bool> {
        let mut length = least_prime_length(Size::default(), 1.0)?.0;
        loop {
            self.lengthen_prime(length);
            let (field, values) = (self.field.as_ref()?, &mut self.root_values);
            values.tower.budget = BUDGET;
            let are_identical = values.compare(field, terms, a, b);
            values.spent += (BUDGET - values.tower.budget) / 16;
            let are_identical = are_identical?;
            // Any two radicands may have been taken for equal, and then the sides or their squares.
            let comparisons = (values.roots.len() as f64 + 3.0).powi(2);
            let product = values.largest.times(values.largest);
            let (needed, error) = least_prime_length(product.plus(product), comparisons)?;
            if needed <= field.length() {
                self.usage.error += error;
                return Some(are_identical);
            }
            length = needed;
        }
    }

    /// The memory that the values of roots hold, counted in terms.
    pub fn weight(&self) -> usize {
        self.root_values.spent / 16 + 4 * self.root_values.values.len()
    }
}

impl RootValues {
    fn compare(&mut self, field: &Field, terms: &Terms<'_>, a: Term, b: Term) -> Option<bool> {
        let reals = terms.pending_at_most(&[a, b], usize::MAX, |term| !terms.is_real(term))?;
        let is_root = |term: &&Term| matches!(terms.node(**term), Node::Sqrt(_) | Node::Select(..));
        if reals.iter().filter(is_root).count() > MOST_ROOTS {
            return None;
        }
        for term in reals {
            if !self.values.contains_key(&term) {
                let value = self.value_of(field, terms, term);
                if self.tower.budget == 0 {
                    return None;
                }
                self.values.insert(term, value);
            }
        }
        let [(left_shape, left), (right_shape, right)] = [self.values[&a].clone()?, self.values[&b].clone()?];
        self.note(left_shape.times(left_shape));
        self.note(right_shape.times(right_shape));
        let have_one_sign = [a, b].iter().all(|side| is_never_negative(terms, *side, SIGN_DEPTH));
        Some(
            left == right
                || have_one_sign
                    && self.tower.multiply(field, &left, &left)? == self.tower.multiply(field, &right, &right)?,
        )
    }

    fn note(&mut self, shape: Shape) {
        self.largest = self.largest.max(shape.numerator).max(shape.denominator);
    }

    fn value_of(&mut self, field: &Field, terms: &Terms<'_>, term: Term) -> Option<Value> {
        let (values, tower) = (&self.values, &mut self.tower);
        let value = |operand: Term| values[&operand].as_ref();
        Some(match terms.node(term) {
            Node::Real(_) => {
                let constant = terms.as_rational(term)?;
                (Shape::of_constant(constant), Element::Scalar(field.constant(constant)?))
            }
            Node::Add(a, b) => {
                let (a, b) = (value(a)?, value(b)?);
                (a.0.plus(b.0)?, tower.add(field, &a.1, &b.1)?)
            }
            Node::Multiply(a, b) => {
                let (a, b) = (value(a)?, value(b)?);
                (a.0.times(b.0), tower.multiply(field, &a.1, &b.1)?)
            }
            Node::Negate(a) => (value(a)?.0, tower.negate(field, &value(a)?.1)?),
            Node::Inverse(a) => (value(a)?.0.inverse(), tower.invert(field, &value(a)?.1)?),
            Node::Sqrt(a) => {
                let (shape, radicand) = value(a)?.clone();
                self.note(shape);
                if radicand == Element::ZERO || radicand == Element::ONE {
                    return Some((Shape::default(), radicand));
                }
                let adjoin = |radicand: &Element| (shape.root(), self.tower.adjoin(radicand.clone()));
                self.roots.entry(radicand).or_insert_with_key(adjoin).clone()
            }
            Node::Select(condition, a, b) if are_opposite(terms, a, b) => {
                let (shape, plain) = value(b)?;
                let sign = self.signs.entry(condition).or_insert_with(|| tower.adjoin(Element::ONE));
                (*shape, tower.multiply(field, sign, plain)?)
            }
            Node::Variable(_) | Node::Apply(..) | Node::FromInteger { .. } | Node::Floor(_) => {
                (Shape::INDETERMINATE, Element::Scalar(field.random()))
            }
            _ => return None,
        })
    }
}

fn are_opposite(terms: &Terms<'_>, a: Term, b: Term) -> bool {
    let constants = terms.as_rational(a).zip(terms.as_rational(b));
    terms.node(a) == Node::Negate(b) || terms.node(b) == Node::Negate(a) || constants.is_some_and(|(a, b)| *a == -b)
}

fn is_never_negative(terms: &Terms<'_>, term: Term, depth: u32) -> bool {
    let below = |operand| depth > 0 && is_never_negative(terms, operand, depth - 1);
    match terms.node(term) {
        Node::Sqrt(_) => true,
        Node::Multiply(a, b) if a == b => true,
        Node::Add(a, b) | Node::Multiply(a, b) => below(a) && below(b),
        Node::Inverse(a) => below(a),
        _ => terms.as_abs(term).is_some() || terms.as_rational(term).is_some_and(|value| !value.is_negative()),
    }
}

#[cfg(test)]
mod tests {
    use bumpalo::Bump;
    use proptest::prelude::*;
    use rand::RngExt;

    use super::*;
    use crate::{
        Literals,
        term::{
            Sort,
            testing::{Generator, seeded},
        },
    };

    fn norm(terms: &mut Terms<'_>, parts: [Term; 2]) -> Term {
        let [first, second] = parts.map(|part| terms.multiply(part, part));
        let sum = terms.add(first, second);
        let positive = terms.add(sum, Term::ONE);
        terms.sqrt(positive)
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn terms_that_pass_the_test_have_equal_values(seed: u64) {
            let arena = Bump::new();
            let mut terms = Terms::new(&arena, Literals::Simplest);
            let (mut generator, mut tester) = (Generator::new(&mut terms, seed, 3), IdentityTester::default());
            let mut pool = vec![generator.variables[2].term, generator.variables[3].term, Term::ONE];
            for _ in 0..24 {
                let [a, b] = [0; 2].map(|_| pool[generator.random.random_range(0..pool.len())]);
                let terms = &mut *generator.terms;
                let (root, size) = (norm(terms, [a, b]), terms.abs(a));
                let (over, square) = (terms.inverse(root), terms.multiply(size, size));
                let choices = [root, size, terms.sqrt(square), terms.multiply(a, over), terms.multiply(a, b), terms.subtract(a, b)];
                pool.push(choices[generator.random.random_range(0..choices.len())]);
            }
            for (a, b) in pool.iter().flat_map(|a| pool.iter().map(move |b| (*a, *b))).filter(|(a, b)| a < b) {
                if tester.are_identical_with_roots(generator.terms, a, b) == Some(true) {
                    for mut at in (0..8).map(|point| generator.evaluator_at(point)) {
                        let left = at.evaluate(generator.terms, a).clone();
                        prop_assert!(left.meet(at.evaluate(generator.terms, b)).is_some());
                    }
                }
            }
        }

        /// `1 / (r + a)` is `(r - a) / (b * b + 1)` for the norm `r`, and no such quotient with the other sign.
        #[test]
        fn identities_of_nested_roots_are_told_from_near_misses(depth in 0..4, is_wrong: bool) {
            let arena = Bump::new();
            let mut terms = Terms::new(&arena, Literals::Simplest);
            let [mut a, b] = [0, 1].map(|number| terms.leaf(Node::Variable(number), Sort::Real));
            for _ in 0..depth {
                let root = norm(&mut terms, [a, b]);
                a = terms.add(root, b);
            }
            let root = norm(&mut terms, [a, b]);
            let (sum, square) = (terms.add(root, a), terms.multiply(b, b));
            let (top, bottom) = (if is_wrong { sum } else { terms.subtract(root, a) }, terms.add(square, Term::ONE));
            let [left, over] = [sum, bottom].map(|divisor| terms.inverse(divisor));
            let right = terms.multiply(top, over);
            let mut tester = IdentityTester::default();
            prop_assert_eq!(tester.are_identical_with_roots(&terms, left, right), Some(!is_wrong));
            prop_assert!(tester.usage.error > 0.0 && tester.usage.error.log2() < -160.0);
            let opposite = terms.negate(root);
            prop_assert_eq!(tester.are_identical_with_roots(&terms, root, opposite), Some(false));
        }
    }
}
