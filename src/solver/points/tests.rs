//! Taylor models, the search for points and the rewriting of calls, against evaluation at points.

use std::{rc::Rc, sync::Arc, time::Duration};

use bumpalo::Bump;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::{
    Literals,
    solver::{
        Answer, Backend,
        knowledge::{Enclosures, Knowledge},
        laws::{exponentials::with_basic_calls, identities::breaks_a_law},
        queries::Queries,
    },
    term::{Evaluator, Function, Interval, Node, Number, Point, Rational, Sort, Term, Terms, testing::seeded},
};

/// Builds reals over two variables, with elementary functions.
struct Builder<'a> {
    terms: Terms<'a>,
    random: StdRng,
    variables: [Term; 2],
}

impl<'a> Builder<'a> {
    fn new(arena: &'a Bump, seed: u64) -> Self {
        let mut terms = Terms::new(arena, Literals::Simplest);
        let variables = [0, 1].map(|number| terms.leaf(Node::Variable(number), Sort::Real));
        Self { terms, random: StdRng::seed_from_u64(seed), variables }
    }

    fn number(&mut self) -> Rational {
        Rational::fraction(self.random.random_range(-6..7), self.random.random_range(1..5))
    }

    fn call(&mut self, name: &str, argument: Term) -> Term {
        self.terms.apply(Function { name, approximate: true }, &[argument], Sort::Real)
    }

    fn real(&mut self, depth: u32) -> Term {
        if depth == 0 {
            let (number, choice) = (self.number(), self.random.random_range(0..3usize));
            return self.variables.get(choice).copied().unwrap_or_else(|| self.terms.real(number));
        }
        let other_depth = self.random.random_range(0..depth);
        let (a, b) = (self.real(depth - 1), self.real(other_depth));
        match self.random.random_range(0..18) {
            choice @ 0..6 => self.call(["exp", "log", "sin", "cos", "atan", "cbrt"][choice], a),
            6 if a != Term::ZERO => self.terms.inverse(a),
            7 => self.terms.sqrt(a),
            8 => self.terms.abs(a),
            9 => self.terms.floor(a),
            10 => {
                let is_less = self.terms.less(a, b);
                self.terms.select(is_less, b, a)
            }
            11..14 => self.terms.multiply(a, b),
            14..16 => self.terms.subtract(a, b),
            _ => self.terms.add(a, b),
        }
    }

    fn at(&self, point: &[Rational; 2]) -> Evaluator {
        let mut evaluator = Evaluator::default();
        for (variable, value) in self.variables.iter().zip(point) {
            evaluator.assign(&self.terms, *variable, Number::Real(value.clone()));
        }
        evaluator
    }

    /// The ends of the bounds on a value, if all its parts have a meaning.
    fn value(&self, term: Term, point: &[Rational; 2]) -> Option<[Rational; 2]> {
        let mut evaluator = self.at(point);
        let mut ends = |term| match evaluator.evaluate(&self.terms, term).clone() {
            Point::Real(Interval { low, high }) => low.zip(high).map(|(low, high)| [low.value, high.value]),
            Point::Bits(range) => range.as_point().map(|_| [Rational::ZERO; 2]),
        };
        self.terms.subterms(term).into_iter().map(&mut ends).collect::<Option<Vec<_>>>()?.pop()
    }

    /// A box of any size, and a point in it, often on its edge.
    fn boxed_point(&mut self) -> ([Interval; 2], [Rational; 2]) {
        let size = Rational::power_of_two(1 - self.random.random_range(0..10i8) as isize);
        let lows = [self.number(), self.number()];
        let point = [0, 1].map(|axis| &lows[axis] + &(&size * &Rational::fraction(self.random.random_range(0..4), 3)));
        (lows.map(|low| Interval::between(low.clone(), &low + &size)), point)
    }

    fn within(&mut self, term: Term, low: &Rational, high: &Rational) -> [Term; 2] {
        let [low, high] = [low, high].map(|end| self.terms.real(end.clone()));
        [self.terms.less(term, low), self.terms.less(high, term)].map(|is_outside| self.terms.not(is_outside))
    }

    /// A sum of multiples of the variables, their product, a logarithm, a quarter of pi and 1.
    fn argument(&mut self) -> Term {
        let [x, y] = self.variables;
        let parts = [x, y, self.terms.multiply(x, y), self.call("log", x), self.call("atan", Term::ONE), Term::ONE];
        (0..3).fold(Term::ZERO, |sum, _| {
            let (number, part) = (self.number(), parts[self.random.random_range(0..parts.len())]);
            let factor = self.terms.real(number);
            let summand = self.terms.multiply(part, factor);
            self.terms.add(sum, summand)
        })
    }
}

fn queries() -> Queries {
    Queries::new(Rc::new(Backend::new(Duration::from_secs(1), Arc::default())))
}

proptest! {
    #![proptest_config(seeded(300))]

    /// The tangent at the point is taken away, so that the remainder has to be right and not only the range.
    #[test]
    fn a_taylor_model_holds_the_value_at_each_point(seed: u64, order in 1u32..=8) {
        let arena = Bump::new();
        let mut builder = Builder::new(&arena, seed);
        let (mut term, (sides, point)) = (builder.real(1 + seed as u32 % 3), builder.boxed_point());
        for axis in 0..2 {
            let (mut near, step) = (point.clone(), Rational::power_of_two(-20));
            near[axis] = &near[axis] + &step;
            if let Some((here, there)) = builder.value(term, &point).zip(builder.value(term, &near)) {
                let slope = builder.terms.real((&(&there[0] - &here[0]) * &step.inverse()).shortened(20, true));
                let tangent = builder.terms.multiply(builder.variables[axis], slope);
                term = builder.terms.subtract(term, tangent);
            }
        }
        let Some([low, high]) = builder.value(term, &point) else { return Ok(()) };
        let (conditions, mut enclosures) = (builder.within(term, &low, &high), Enclosures::default());
        let plan = enclosures.plan(&builder.terms, &conditions, true).unwrap();
        let bounds = builder.variables.into_iter().zip(sides.map(Point::Real)).collect();
        prop_assert_ne!(enclosures.truth(&builder.terms, &plan, &bounds, order), Some(false));
    }

    #[test]
    fn bounds_that_are_passed_down_hold_at_a_point(seed: u64, shape in 0..4) {
        let arena = Bump::new();
        let mut builder = Builder::new(&arena, seed);
        let (parts, point) = ([builder.real(1), builder.real(0)], [builder.number(), builder.number()]);
        let squares = parts.map(|part| builder.terms.multiply(part, part));
        let sum = builder.terms.add(squares[0], squares[1]);
        let mixed = builder.terms.add(squares[0], parts[1]);
        let term = [builder.terms.abs(parts[0]), sum, builder.terms.sqrt(sum), mixed][shape as usize];
        let Some([low, high]) = builder.value(term, &point) else { return Ok(()) };
        let mut knowledge = Knowledge::default();
        for condition in builder.within(term, &low, &high) {
            knowledge.assume(&mut builder.terms, condition);
        }
        for part in builder.terms.subterms(term) {
            let value = builder.at(&point).evaluate(&builder.terms, part).clone();
            prop_assert!(knowledge.bounds(&builder.terms, part).meet(&value).is_some());
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_search_finds_only_true_points_and_rules_none_out(seed: u64) {
        let arena = Bump::new();
        let mut builder = Builder::new(&arena, seed);
        let (term, (sides, point)) = (builder.real(2), builder.boxed_point());
        let Some([low, high]) = builder.value(term, &point) else { return Ok(()) };
        let mut query = Vec::new();
        for (variable, side) in builder.variables.into_iter().zip(sides) {
            query.extend(builder.within(variable, &side.low.unwrap().value, &side.high.unwrap().value));
        }
        query.extend(builder.within(term, &(&low - &Rational::power_of_two(-12)), &high));
        let mut queries = queries();
        query.iter().for_each(|condition| queries.knowledge.assume(&mut builder.terms, *condition));
        let answer = queries.subdivide(&builder.terms, &query, 1 << 19);
        prop_assert_ne!(answer, Answer::No);
        prop_assert!(answer == Answer::Unknown || queries.evaluator.satisfies(&builder.terms, &query));
        prop_assert!(!queries.sample(&builder.terms, &query, 200) || queries.evaluator.satisfies(&builder.terms, &query));
    }

    #[test]
    fn a_sphere_has_rational_points_off_its_axes(seed: u64, radius in 1i64..9) {
        let arena = Bump::new();
        let Builder { mut terms, mut random, .. } = Builder::new(&arena, seed);
        let (mut sum, mut product) = (Term::ZERO, Term::ONE);
        for number in 0..random.random_range(2..6) {
            let variable = terms.leaf(Node::Variable(number), Sort::Real);
            let square = terms.multiply(variable, variable);
            (sum, product) = (terms.add(sum, square), terms.multiply(product, variable));
        }
        let (norm, radius) = (terms.sqrt(sum), terms.real(radius.into()));
        let is_on_axis = terms.equal(product, Term::ZERO);
        let (query, mut queries) = ([terms.equal(norm, radius), terms.not(is_on_axis)], queries());
        prop_assert!(queries.sample(&terms, &query, 200) && queries.evaluator.satisfies(&terms, &query));
    }

    #[test]
    fn basic_calls_keep_the_value(seed: u64) {
        let arena = Bump::new();
        let mut builder = Builder::new(&arena, seed);
        let sides = [0, 1].map(|_| {
            let (name, argument) = (["exp", "sin", "cos"][builder.random.random_range(0..3usize)], builder.argument());
            builder.call(name, argument)
        });
        let Some((rewritten, _)) = with_basic_calls(&mut builder.terms, sides, &mut |_, _, _| false) else { return Ok(()) };
        let mut evaluator = builder.at(&[Rational::fraction(5, 7), Rational::fraction(-4, 3)]);
        for (old, new) in sides.into_iter().zip(rewritten) {
            let difference = builder.terms.subtract(old, new);
            let size = evaluator.evaluate(&builder.terms, difference).interval().abs().high.unwrap().value;
            let scale = evaluator.evaluate(&builder.terms, old).interval().abs().high.unwrap().value;
            prop_assert!(size < &(&scale + &Rational::ONE) * &Rational::power_of_two(-30));
        }
    }

    /// One step of a running sum of exponentials, in which each part is sometimes wrong, against the plain sum.
    #[test]
    fn only_true_laws_are_used(seed: u64, is_logarithm: bool) {
        let arena = Bump::new();
        let mut builder = Builder::new(&arena, seed);
        let [x, y] = builder.variables;
        let mut is_right = true;
        let [a, b, c] = [(x, y), (y, x), (y, x)].map(|(right, wrong)| {
            let is_kept = builder.random.random_range(0..5) > 0;
            is_right &= is_kept;
            if is_kept { right } else { wrong }
        });
        let (is_less, is_greater) = (builder.terms.less(x, y), builder.terms.less(y, x));
        let largest = match builder.random.random() {
            true => builder.terms.select(is_less, c, x),
            false => builder.terms.select(is_greater, x, c),
        };
        let mut shifted = |term, by| {
            let exponent = builder.terms.subtract(term, by);
            builder.call("exp", exponent)
        };
        let [rising, falling, first, second] = [shifted(a, y), shifted(b, x), shifted(x, largest), shifted(y, largest)];
        let [rising, falling] = [rising, falling].map(|part| builder.terms.add(part, Term::ONE));
        let mut sides = [builder.terms.select(is_less, rising, falling), builder.terms.add(first, second)];
        if is_logarithm {
            let [first, second] = [x, y].map(|term| builder.call("exp", term));
            let plain = builder.terms.add(first, second);
            let logarithm = builder.call("log", sides[0]);
            sides = [builder.terms.add(logarithm, largest), builder.call("log", plain)];
        }
        let equality = builder.terms.equal(sides[0], sides[1]);
        let differ = builder.terms.not(equality);
        let is_proved = breaks_a_law(&mut builder.terms, &mut Knowledge::default(), differ);
        prop_assert!(!is_right || is_proved);
        for point in [[1i64, 2], [2, 1], [1, 1]] {
            let truth = builder.at(&point.map(Rational::from)).truth(&builder.terms, equality);
            prop_assert!(!is_proved || truth != Some(false));
        }
    }
}
