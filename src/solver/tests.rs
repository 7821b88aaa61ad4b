//! The encodings and the stack of deciders, against direct evaluation.

use std::{sync::Arc, time::Duration};

use bumpalo::Bump;
use proptest::prelude::*;
use rand::RngExt;
use z3::SatResult;

use super::{
    encode::{Encoder, Style},
    *,
};
use crate::{
    Literals,
    term::{
        Evaluator, Number, Range, Sort,
        testing::{Generator, Sample, seeded, widths},
    },
};

thread_local! {
    static BACKEND: Rc<Backend> = Rc::new(Backend::new(Duration::from_secs(20), Arc::default()));
}

fn solver<'a>(terms: &Terms<'a>, shortcuts: bool) -> Solver<'a> {
    Solver::new(terms, BACKEND.with(Rc::clone), Settings { shortcuts, identity_tests: shortcuts, audit: true })
}

fn holds_at(sample: &Sample, point: usize) -> bool {
    sample.values[point] == Some(Number::Bits(1))
}

/// That a term has its value at one point.
fn pinned(terms: &mut Terms<'_>, sample: &Sample, point: usize) -> Option<Term> {
    let value = sample.values[point].as_ref()?.to_term(terms, terms.sort(sample.term));
    Some(terms.equal(sample.term, value))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn both_encodings_give_the_direct_value(seed: u64, width in widths(), is_real: bool, bit_vectors: bool) {
        let arena = Bump::new();
        let mut terms = Terms::new(&arena, Literals::Simplest);
        let mut generator = Generator::new(&mut terms, seed, width);
        let sample = generator.any(if is_real { Sort::Real } else { Sort::bits(width) }, 3);
        let Generator { variables, mut random, .. } = generator;
        let point = random.random_range(0..sample.values.len());
        let Some(is_right) = pinned(&mut terms, &sample, point) else { return Ok(()) };
        let mut query: Vec<_> = variables.iter().filter_map(|variable| pinned(&mut terms, variable, point)).collect();
        for (goal, expected) in [(is_right, SatResult::Sat), (terms.not(is_right), SatResult::Unsat)] {
            query.push(goal);
            let mut encoder = Encoder::new(&terms, Style { bit_vectors, functions: true, quantified: false }, None);
            let z3 = z3::Tactic::new("default").solver();
            encoder.encode(&query).unwrap().iter().for_each(|assertion| z3.assert(assertion));
            let found = Arc::new(Interrupter::default()).check(&z3, Duration::from_secs(1));
            prop_assert!(found == expected || found == SatResult::Unknown, "{}", z3);
            query.pop();
        }
    }

    /// A random walk of assumptions and backtracking, as a search makes it, over all pairs of 3-bit integers.
    #[test]
    fn answers_agree_with_brute_force(seed: u64, shortcuts in proptest::bool::weighted(0.8)) {
        let arena = Bump::new();
        let mut terms = Terms::new(&arena, Literals::Simplest);
        let mut solver = solver(&terms, shortcuts);
        let mut generator = Generator::new(&mut terms, seed, 3);
        generator.with_reals = false;
        let (mut alive, mut marks): (Vec<usize>, _) = ((0..generator.points()).collect(), Vec::new());
        for _ in 0..12 {
            let (condition, probe) = (generator.any(Sort::BOOL, 3), generator.any(Sort::Bits(3), 2));
            let wanted = generator.random.random();
            let literal = generator.terms.literal(condition.term, wanted);
            let left: Vec<_> = alive.iter().copied().filter(|point| holds_at(&condition, *point) == wanted).collect();
            prop_assert_eq!(solver.satisfiable(generator.terms, literal), if left.is_empty() { Answer::No } else { Answer::Yes });

            let special = solver.specialised(generator.terms, probe.term);
            for &point in &alive {
                let value = probe.values[point].clone();
                prop_assert_eq!(generator.evaluator_at(point).evaluate(generator.terms, special).as_number(), value.clone());
                prop_assert!(solver.bounds(generator.terms, probe.term).meet(&Point::exactly(&value.unwrap(), 3)).is_some());
            }
            if !left.is_empty() && generator.random.random_range(0..4) > 0 {
                marks.push((solver.mark(), std::mem::replace(&mut alive, left)));
                solver.assume(generator.terms, literal, Basis::Branch);
            } else if let Some((mark, points)) = marks.pop() {
                solver.restore(mark);
                alive = points;
            }
        }
        let mut evaluator = Evaluator::default();
        *evaluator.model_mut() = solver.small_model(generator.terms).unwrap().0;
        prop_assert!(evaluator.satisfies(generator.terms, solver.constraints()));
    }

    /// As when arms are merged, conditions are assumed untested. What is found where they contradict each other
    /// must not show anywhere else.
    #[test]
    fn impossible_arms_leave_no_trace(seed: u64) {
        let arena = Bump::new();
        let mut terms = Terms::new(&arena, Literals::Simplest);
        let mut solver = solver(&terms, true);
        let mut generator = Generator::new(&mut terms, seed, 3);
        generator.with_reals = false;
        // Few conditions, so that the same queries come up again.
        let conditions: Vec<_> = (0..5).map(|index| generator.comparison(1 + index % 2)).collect();
        let start = solver.mark();
        for _ in 0..40 {
            solver.restore(start);
            let mut alive: Vec<usize> = (0..generator.points()).collect();
            for _ in 0..4 {
                let (condition, wanted) = (&conditions[generator.random.random_range(0..5)], generator.random.random());
                let literal = generator.terms.literal(condition.term, wanted);
                let (answer, was_possible) = (solver.satisfiable(generator.terms, literal), !alive.is_empty());
                alive.retain(|point| holds_at(condition, *point) == wanted);
                let expected = if alive.is_empty() { Answer::No } else { Answer::Yes };
                prop_assert!(!was_possible || answer == expected);
                solver.assume(generator.terms, literal, Basis::Branch);
            }
        }
    }

    /// Residuals, free atoms and contraction all rewrite a condition, and must keep its value.
    #[test]
    fn algebra_keeps_the_truth_of_a_condition(seed: u64, is_identity: bool, is_tolerance: bool) {
        let arena = Bump::new();
        let mut terms = Terms::new(&arena, Literals::Simplest);
        let mut solver = solver(&terms, true);
        let mut generator = Generator::new(&mut terms, seed, 3);
        let samples = [2, 2, 1, 1].map(|depth| generator.any(Sort::Real, depth));
        let ([a, b, c, d], terms) = ([0, 1, 2, 3].map(|index| samples[index].term), &mut *generator.terms);
        let sum = terms.add(b, c);
        let [whole, first, second] = [sum, b, if is_identity { c } else { d }].map(|factor| terms.multiply(a, factor));
        let parts = terms.add(first, second);
        let residual = terms.subtract(whole, parts);
        let size = terms.abs(residual);
        let condition = if is_tolerance { terms.less(size, d) } else { terms.equal(whole, parts) };
        let simplified = solver.algebra.simplified(terms, condition, &mut Evaluator::default(), &solver.backend);
        let contracted = solver.contracted(terms, condition);
        for point in (0..16).filter(|point| samples.iter().all(|sample| sample.values[*point].is_some())) {
            let mut evaluator = generator.evaluator_at(point);
            let [plain, others @ ..] = [condition, simplified, contracted].map(|term| evaluator.truth(generator.terms, term));
            prop_assert_eq!(others, [plain; 2]);
        }
    }

    /// With reals and wide integers brute force is out of reach, but what holds at a point is possible.
    #[test]
    fn what_holds_at_a_point_is_never_refuted(seed: u64, width in widths()) {
        let arena = Bump::new();
        let mut terms = Terms::new(&arena, Literals::Simplest);
        let backend = Rc::new(Backend::new(Duration::from_millis(30), Arc::default()));
        let mut solver = Solver::new(&terms, backend, Settings { shortcuts: true, identity_tests: true, audit: false });
        let mut generator = Generator::new(&mut terms, seed, width.min(32));
        for _ in 0..6 {
            let (condition, probe) = (generator.comparison(2), generator.any(Sort::Real, 2));
            if condition.values[0].is_some() {
                let literal = generator.terms.literal(condition.term, holds_at(&condition, 0));
                prop_assert_ne!(solver.satisfiable(generator.terms, literal), Answer::No);
                solver.assume(generator.terms, literal, Basis::Branch);
            }
            if let Some(value) = &probe.values[0] {
                prop_assert!(solver.bounds(generator.terms, probe.term).meet(&Point::exactly(value, 0)).is_some());
            }
        }
    }
}

#[test]
fn a_substitution_keeps_a_divisor_from_zero() {
    let arena = Bump::new();
    let mut terms = Terms::new(&arena, Literals::Simplest);
    let mut solver = solver(&terms, true);
    let [x, y] = [0, 1].map(|number| terms.leaf(Node::Variable(number), Sort::Real));
    let (product, inverse) = (terms.multiply(x, y), terms.inverse(x));
    for premise in [terms.equal(product, Term::ONE), terms.equal(y, inverse)] {
        solver.assume(&mut terms, premise, Basis::Assumption);
    }
    let doubled = terms.add(x, x);
    let is_zero = terms.equal(doubled, Term::ZERO);
    assert_eq!(solver.satisfiable(&mut terms, is_zero), Answer::No);
}

#[test]
fn the_audit_refutes_each_kind_of_wrong_claim() {
    let arena = Bump::new();
    let mut terms = Terms::new(&arena, Literals::Simplest);
    let mut solver = solver(&terms, true);
    let x = terms.leaf(Node::Variable(0), Sort::Bits(32));
    let (is_small, is_tiny, is_large) = (terms.at_most(x, 9), terms.at_most(x, 8), terms.equals_constant(x, 10));
    solver.assume(&mut terms, is_small, Basis::Assumption);
    let up_to = |high| Point::Bits(Range::full(32).within_unsigned(0, high).unwrap());
    let nine = terms.integer(9, 32);
    for (claim, is_wrong) in [
        (Claim::Always(is_large, false), false),
        (Claim::Always(is_tiny, true), true),
        (Claim::Possible(is_tiny), false),
        (Claim::Possible(is_large), true),
        (Claim::Equal(x, nine), true),
        (Claim::Within(x, up_to(9)), false),
        (Claim::Within(x, up_to(8)), true),
    ] {
        solver.claim(|| claim);
        assert_eq!(solver.review(&mut terms).is_some(), is_wrong);
    }
}

#[test]
fn a_query_that_runs_out_of_time_leaves_later_ones_right() {
    let arena = Bump::new();
    let mut terms = Terms::new(&arena, Literals::Simplest);
    let backend = Rc::new(Backend::new(Duration::from_millis(100), Arc::default()));
    let mut solver = Solver::new(&terms, backend, Settings { shortcuts: false, identity_tests: false, audit: false });
    let [x, y] = [0, 1].map(|number| terms.leaf(Node::Variable(number), Sort::Bits(64)));
    let [wide_x, wide_y] = [x, y].map(|factor| terms.zero_extend(factor, 128));
    let product = terms.binary(crate::term::IntegerOp::Multiply, wide_x, wide_y);
    let factors = terms.equals_constant(product, ((1 << 61) - 1) * ((1 << 63) - 25));
    let (is_three, is_small) = (terms.equals_constant(x, 3), terms.at_most(x, 2));
    let contradiction = terms.and(is_three, is_small);
    for _ in 0..3 {
        assert_eq!(solver.satisfiable(&mut terms, factors), Answer::Unknown);
        assert_ne!(solver.satisfiable(&mut terms, is_three), Answer::No);
        assert_ne!(solver.satisfiable(&mut terms, contradiction), Answer::Yes);
    }
    assert!((0..50).any(|_| solver.satisfiable(&mut terms, contradiction) == Answer::No));
}
