//! Finds the subterms of a query that are equal, and makes them one term. Sample points only suggest the pairs: each
//! is proved, from the inputs upwards, so that each proof is small.

use std::hash::BuildHasher;

use rand::{RngExt, SeedableRng, rngs::StdRng};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{
    Answer, Solver,
    generalise::{generalised, shared},
    widths::Resized,
};
use crate::term::{Flags, Node, Number, Point, Rational, Sort, Term, Terms, mask, to_signed};

/// The reals of each sample point are up to about two to one of these powers in size.
const MAGNITUDES: [isize; 12] = [0, 1, 2, 2, 3, 4, 7, 9, 16, 18, 33, -3];
/// How many earlier terms with the same values a term is compared with.
const MOST_CANDIDATES: usize = 2;
/// Z3 is no longer asked after so many pairs that differ, or one that it cannot settle.
const MOST_FAILURES: usize = 256;
/// A larger pair is put to Z3 only with variables for its shared parts.
const MOST_TERMS_OF_PAIR: usize = 96;

impl<'a> Solver<'a> {
    /// A query that holds wherever this one does on the path.
    pub(super) fn swept(&mut self, terms: &mut Terms<'a>, query: &[Term], mut subterms: Vec<Term>) -> Vec<Term> {
        let signatures = self.signatures(terms, &subterms);
        // The simplest of equal terms stands for the others, as it has the best bounds.
        let mut heights: FxHashMap<Term, usize> = FxHashMap::default();
        for &term in &subterms {
            heights.insert(term, terms.node(term).operands().iter().map(|part| heights[part] + 1).max().unwrap_or(0));
        }
        subterms.sort_by_key(|term| heights[term]);

        let (mut results, mut resized, mut failures) = (FxHashMap::default(), Resized::default(), 0);
        let mut classes: FxHashMap<u64, Vec<Term>> = FxHashMap::default();
        let constraints = &query[..query.len() - 1];
        for term in subterms {
            let (mut result, width) = (terms.rebuild_from(term, &results), terms.width(term));
            result = match terms.node(result) {
                Node::SignExtend(a) => self.resized(terms, (a, width, true), &mut resized),
                Node::ZeroExtend(a) => self.resized(terms, (a, width, false), &mut resized),
                Node::Extract(a, 0) if width > 1 => self.resized(terms, (a, width, false), &mut resized),
                Node::Multiply(a, b) => self.as_multiple_of_square(terms, a, b).unwrap_or(result),
                Node::Overflows(op, a, b) => {
                    let [a, b] = [a, b].map(|operand| *self.knowledge.bounds(terms, operand).range());
                    if a.never_wraps(op, &b, true) { Term::FALSE } else { result }
                }
                _ => result,
            };
            if let Some(signature) = signatures.get(&term) {
                let class = classes.entry(*signature).or_default();
                let mut candidates = Vec::new();
                for &earlier in class.iter().rev().take(MOST_CANDIDATES) {
                    candidates.push(match terms.is_real(term) {
                        _ if terms.is_real(earlier) != terms.is_real(term) => result,
                        true => earlier,
                        false => self.resized(terms, (earlier, width, true), &mut resized),
                    });
                }
                if !candidates.contains(&result) {
                    let is_equal = |other: &Term| self.are_equal(terms, constraints, [result, *other], &mut failures);
                    match candidates.into_iter().find(is_equal) {
                        Some(earlier) => result = earlier,
                        None => class.push(result),
                    }
                }
            }
            results.insert(term, result);
        }
        query.iter().map(|condition| results[condition]).collect()
    }

    /// Whether `b` can stand for `a` under the constraints: wherever `a` has a meaning, `b` has one, and they are equal.
    fn are_equal(
        &mut self,
        terms: &mut Terms<'a>,
        constraints: &[Term],
        [a, b]: [Term; 2],
        failures: &mut usize,
    ) -> bool {
        // A comparison with a constant is simplified as if each quotient had a meaning.
        if self.backend.is_stopped() || terms.is_constant(a) || terms.is_constant(b) {
            return false;
        }
        if !has_meaning_with(terms, b, a) {
            return false;
        }
        let equal = terms.equal(a, b);
        let mut partial: FxHashSet<_> =
            terms.pending(equal, |term| !terms.has(term, Flags::PARTIAL)).into_iter().collect();
        partial.retain(|term| matches!(terms.node(*term), Node::Inverse(_) | Node::Sqrt(_)));
        let total = if partial.is_empty() { equal } else { generalised(terms, &[equal], &partial)[0] };
        if self.algebra.simplified(terms, total, &mut self.rewriting.samples, &self.backend) == Term::TRUE {
            return true;
        }
        let mut query = self.queries.symbols.slice(terms, constraints, equal);
        query.push(terms.not(equal));
        let is_small = terms.pending_at_most(&[equal], MOST_TERMS_OF_PAIR, |_| false).is_some();
        // Where one term is part of the other, as a sum is of its saturation, the proof may need its operands.
        let outer = shared(terms, a, b);
        let inner = outer.iter().copied().filter(|term| *term != a && *term != b).collect();
        let mut choices = vec![outer, inner, FxHashSet::default()];
        choices.dedup();
        for cuts in choices.into_iter().filter(|cuts| is_small || !cuts.is_empty()) {
            match (*failures < MOST_FAILURES).then(|| self.general_answer(terms, &query, &cuts)) {
                Some(Answer::No) => return true,
                Some(Answer::Unknown) => *failures = MOST_FAILURES,
                _ => {}
            }
        }
        *failures += 1;
        false
    }

    /// `a * b` as `c * a * a`, if `b` is a constant multiple of `a`, as in Welford's update of a variance.
    fn as_multiple_of_square(&mut self, terms: &mut Terms<'a>, a: Term, b: Term) -> Option<Term> {
        if a == b || terms.is_constant(b) || terms.has(a, Flags::PARTIAL) || terms.has(b, Flags::PARTIAL) {
            return None;
        }
        let [ratio, again] = [&mut self.rewriting.samples, &mut self.queries.evaluator].map(|at| {
            let divisor = at.evaluate(terms, a).interval().as_point().filter(|value| !value.is_zero())?.inverse();
            Some(at.evaluate(terms, b).interval().as_point()? * &divisor)
        });
        let ratio = terms.real(ratio.filter(|ratio| again.as_ref() == Some(ratio))?);
        let (multiple, square) = (terms.multiply(a, ratio), terms.multiply(a, a));
        let equal = terms.equal(multiple, b);
        let is_multiple =
            self.algebra.simplified(terms, equal, &mut self.rewriting.samples, &self.backend) == Term::TRUE;
        is_multiple.then(|| terms.multiply(square, ratio))
    }

    /// Whether one of the sample points satisfies the query, so that there is nothing to refute.
    pub(super) fn holds_at_a_sample(&mut self, terms: &Terms<'a>, query: &[Term], subterms: &[Term]) -> bool {
        let mut random = StdRng::seed_from_u64(0);
        MAGNITUDES.into_iter().any(|magnitude| {
            self.draw_sample(terms, subterms, magnitude, &mut random);
            self.rewriting.samples.satisfies(terms, query)
        })
    }

    fn draw_sample(&mut self, terms: &Terms<'a>, subterms: &[Term], magnitude: isize, random: &mut StdRng) {
        for &variable in subterms.iter().filter(|term| matches!(terms.node(**term), Node::Variable(_))) {
            let value = sample(self.knowledge.bounds(terms, variable), magnitude, random);
            self.rewriting.samples.assign(terms, variable, value);
        }
    }

    /// A hash of the values at the sample points, for each number whose values vary.
    fn signatures(&mut self, terms: &Terms<'a>, subterms: &[Term]) -> FxHashMap<Term, u64> {
        let mut random = StdRng::seed_from_u64(0);
        let mut values = vec![Vec::new(); subterms.len()];
        for magnitude in MAGNITUDES {
            self.draw_sample(terms, subterms, magnitude, &mut random);
            for (&term, values) in subterms.iter().zip(&mut values) {
                values.push(match self.rewriting.samples.evaluate(terms, term) {
                    Point::Bits(range) => {
                        range.as_point().map(|bits| FxBuildHasher.hash_one(to_signed(bits, range.width)))
                    }
                    // The enclosures of one irrational number differ only far behind the point.
                    Point::Real(real) => real.low.as_ref().map(|low| low.value.to_f64().to_bits() >> 8),
                });
            }
        }
        let varies = |values: &[Option<u64>]| values.iter().flatten().min() != values.iter().flatten().max();
        let numbers =
            subterms.iter().zip(values).filter(|(term, values)| terms.sort(**term) != Sort::BOOL && varies(values));
        numbers.map(|(term, values)| (*term, FxBuildHasher.hash_one((terms.is_real(*term), values)))).collect()
    }
}

/// Whether `other` always computes each quotient and root within `term`. Later steps cancel `w / w`, so one must not
/// get out from under the test that guards it.
fn has_meaning_with(terms: &Terms<'_>, term: Term, other: Term) -> bool {
    let (mut computed, mut rest) = (FxHashSet::default(), vec![other]);
    while let Some(part) = rest.pop() {
        if terms.has(part, Flags::PARTIAL) && computed.insert(part) {
            match terms.node(part) {
                Node::Select(condition, ..) => rest.push(condition),
                Node::Binary(..) if terms.sort(part) == Sort::BOOL => {}
                node => rest.extend(node.operands()),
            }
        }
    }
    let parts = terms.pending(term, |part| !terms.has(part, Flags::PARTIAL));
    parts.iter().all(|part| !matches!(terms.node(*part), Node::Inverse(_) | Node::Sqrt(_)) || computed.contains(part))
}

fn sample(bounds: &Point, magnitude: isize, random: &mut StdRng) -> Number {
    let interval = match bounds {
        Point::Real(interval) => interval,
        Point::Bits(range) => {
            let small = random.random_range(-9i128..10) as u128 & mask(range.width);
            let any = random.random_range(range.signed.0..=range.signed.1) as u128 & mask(range.width);
            let members = [small, any].into_iter().skip(usize::from(magnitude > 2));
            return Number::Bits(members.into_iter().find(|value| range.contains(*value)).unwrap_or(range.unsigned.0));
        }
    };
    let share = Rational::fraction(random.random_range(1..1024), 1024);
    let size = &share * &Rational::power_of_two(magnitude);
    Number::Real(match (&interval.low, &interval.high) {
        (Some(low), Some(high)) => &low.value + &(&share * &(&high.value - &low.value)),
        (Some(low), None) => &low.value + &size,
        (None, Some(high)) => &high.value - &size,
        (None, None) if random.random() => -&size,
        (None, None) => size,
    })
}
