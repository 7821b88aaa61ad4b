//! Each rewriting, against direct evaluation.

use std::sync::Arc;

use bumpalo::Bump;
use proptest::prelude::*;
use rand::RngExt;

use super::*;
use crate::{
    Literals,
    solver::{Basis, Settings},
    term::{
        IntegerOp, Number, Rational, Sort,
        testing::{Generator, Sample, seeded},
    },
};

thread_local! {
    static BACKEND: Rc<Backend> = Rc::new(Backend::new(Duration::from_millis(100), Arc::default()));
}

fn with_solver(seed: u64, test: impl for<'a> FnOnce(&mut Solver<'a>, &mut Generator<'_, 'a>)) {
    let arena = Bump::new();
    let mut terms = Terms::new(&arena, Literals::Simplest);
    let settings = Settings { shortcuts: true, identity_tests: true, audit: false };
    let mut solver = Solver::new(&terms, BACKEND.with(Rc::clone), settings);
    test(&mut solver, &mut Generator::new(&mut terms, seed, 3));
}

/// Random conditions, each in the form that holds at the point.
fn true_at(generator: &mut Generator<'_, '_>, point: usize, count: usize) -> Vec<Term> {
    let mut conditions = Vec::new();
    for _ in 0..count {
        let Sample { term, values } = generator.comparison(3);
        let literal = values[point].as_ref().map(|value| generator.terms.literal(term, *value == Number::Bits(1)));
        conditions.extend(literal);
    }
    conditions
}

/// That each variable has its value at the point.
fn pins(generator: &mut Generator<'_, '_>, point: usize) -> Vec<Term> {
    let terms = &mut *generator.terms;
    let pin = |variable: &Sample| {
        let value = variable.values[point].as_ref().unwrap().to_term(terms, terms.sort(variable.term));
        terms.equal(variable.term, value)
    };
    generator.variables.iter().map(pin).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn sweeping_keeps_each_value_on_the_path(seed: u64, point in 0usize..64, with_reals: bool) {
        with_solver(seed, |solver, generator| {
            generator.with_reals = with_reals;
            let mut query = true_at(generator, point, 2);
            query.iter().for_each(|premise| solver.assume(generator.terms, *premise, Basis::Assumption));
            let (premises, conditions) = (query.clone(), true_at(generator, point, 6));
            query.push(conditions.iter().fold(Term::TRUE, |all, one| generator.terms.and(all, *one)));
            let subterms = generator.terms.pending_at_most(&query, usize::MAX, |_| false).unwrap();
            let swept = solver.swept(generator.terms, &query, subterms);
            for point in (0..64).filter(|other| !with_reals || *other == point) {
                let (mut at, terms) = (generator.evaluator_at(point), &*generator.terms);
                if at.satisfies(terms, &premises) {
                    query.iter().zip(&swept).for_each(|(a, b)| assert_eq!(at.truth(terms, *a), at.truth(terms, *b)));
                }
            }
        });
    }

    #[test]
    fn a_change_of_width_moves_down_only_where_nothing_wraps(seed: u64, width in 2u32..12, signed: bool) {
        with_solver(seed, |solver, generator| {
            generator.with_reals = false;
            let [a, b, c] = [0; 3].map(|_| generator.any(Sort::Bits(3), 1).term);
            let (own, signs): (u32, [bool; 3]) = (generator.random.random_range(4..9), generator.random.random());
            let op = [IntegerOp::Add, IntegerOp::Subtract][generator.random.random_range(0..2)];
            let terms = &mut *generator.terms;
            let [a, b, c] = [(a, 0), (b, 1), (c, 2)].map(|(term, index)| terms.resize(term, own, signs[index]));
            let product = terms.binary(IntegerOp::Multiply, a, b);
            let sum = terms.binary(op, product, c);
            let (plain, moved) = (terms.resize(sum, width, signed), solver.resized(terms, (sum, width, signed), &mut Default::default()));
            for point in 0..64 {
                let mut at = generator.evaluator_at(point);
                assert_eq!(at.evaluate(generator.terms, plain).clone(), *at.evaluate(generator.terms, moved));
            }
        });
    }

    #[test]
    fn what_holds_at_a_point_stays_possible_when_generalised_or_relaxed(seed: u64, point in 0usize..64) {
        with_solver(seed, |solver, generator| {
            let query = [pins(generator, point), true_at(generator, point, 4)].concat();
            let mut cuts = generator.terms.pending_at_most(&query, usize::MAX, |_| false).unwrap();
            cuts.retain(|_| generator.random.random_range(0..8) == 0);
            let terms = &mut *generator.terms;
            for easier in [generalised(terms, &query, &cuts.into_iter().collect()), relax::relaxed(terms, &query)] {
                assert_ne!(solver.backend.check(terms, &easier, None, &mut Evaluator::default()), Answer::No);
            }
            query[..query.len() - 1].iter().for_each(|premise| solver.assume(terms, *premise, Basis::Assumption));
            assert_ne!(solver.answer_by_rewriting(terms, &query, false), Some(Answer::No));
        });
    }

    #[test]
    fn trying_all_points_agrees_with_direct_values(seed: u64) {
        with_solver(seed, |solver, generator| {
            generator.with_reals = false;
            let Sample { term, values } = generator.comparison(3);
            let expected = if values.contains(&Some(Number::Bits(1))) { Answer::Yes } else { Answer::No };
            let answer = narrow::answer_at_all_points(generator.terms, &[term], &solver.backend);
            assert!(answer.is_none_or(|answer| answer == expected));
        });
    }

    /// `x * u + y * v` vanishes where `x * c + y * s` does, if the two rows are parallel.
    #[test]
    fn projection_proves_what_follows_from_an_equation_and_no_more(c in 1i64..5, s in 1i64..5, skew in 0i64..2) {
        with_solver(0, |solver, generator| {
            let terms = &mut *generator.terms;
            let [x, y, z] = [4, 5, 6].map(|number| terms.leaf(Node::Variable(number), Sort::Real));
            let [equation, other] = [(c, s), (2 * c, 2 * s + skew)].map(|(c, s)| {
                let [c, s] = [c, s].map(|factor| terms.real(factor.into()));
                let (first, second) = (terms.multiply(x, c), terms.multiply(y, s));
                terms.add(first, second)
            });
            let premise = terms.equal(equation, Term::ZERO);
            solver.assume(terms, premise, Basis::Assumption);
            let product = terms.multiply(other, z);
            let sum = terms.add(product, z);
            let holds = terms.equal(sum, z);
            let fails = terms.not(holds);
            assert_eq!(solver.is_refuted_on_equations(terms, fails), skew == 0);
        });
    }

    #[test]
    fn equations_that_hold_at_a_point_refute_nothing_that_holds_there(seed: u64, point in 0usize..64) {
        with_solver(seed, |solver, generator| {
            let mut sum = Term::ZERO;
            for is_squared in [false, true, false] {
                let sample = generator.any(Sort::Real, 2);
                let (terms, Some(value)) = (&mut *generator.terms, &sample.values[point]) else { continue };
                let value = value.to_term(terms, Sort::Real);
                let zero = terms.subtract(sample.term, value);
                // A difference of squares vanishes though its parts do not.
                let [square, same] = [sample.term, value].map(|base| terms.multiply(base, base));
                let part = if is_squared { terms.multiply(zero, zero) } else { terms.subtract(square, same) };
                sum = terms.add(sum, part);
                for side in [zero, sum] {
                    let premise = terms.equal(side, Term::ZERO);
                    solver.assume(terms, premise, Basis::Assumption);
                }
            }
            assert!(generator.evaluator_at(point).satisfies(generator.terms, solver.constraints()));
            let sample = generator.any(Sort::Real, 3);
            let (terms, Some(Number::Real(value))) = (&mut *generator.terms, &sample.values[point]) else { return };
            let other = terms.real(value + &Rational::ONE);
            let is_other = terms.equal(sample.term, other);
            let differs = terms.not(is_other);
            assert!(!solver.is_refuted_on_equations(terms, differs));
        });
    }
}

#[test]
fn lanes_that_differ_only_in_their_variables_are_one_query() {
    with_solver(0, |_, generator| {
        let terms = &mut *generator.terms;
        let lanes: FxHashSet<_> = (0..16)
            .map(|lane| {
                let [x, y] = [2 * lane, 2 * lane + 1].map(|number| terms.leaf(Node::Variable(number), Sort::Real));
                let floor = terms.floor(x);
                let product = terms.multiply(floor, y);
                let query = [terms.less(x, y), terms.less(product, x)];
                generalised(terms, &query, &FxHashSet::default())
            })
            .collect();
        assert_eq!(lanes.len(), 1);
    });
}
