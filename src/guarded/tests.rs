//! Guards, guarded values, sums and counts, against the plain values on each path.

use std::rc::Rc;

use bumpalo::Bump;
use dashu_int::UBig;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use super::*;
use crate::{
    Literals,
    memory::{Value, View},
    term::{Evaluator, IntegerOp, Node, Number, Relation, Sort, Term, Terms, testing::seeded},
};

/// A path is one value of so many truth values, which are inputs.
const TRUTHS: u32 = 5;

struct World<'a> {
    terms: Terms<'a>,
    diagram: Rc<Diagram>,
    values: Values,
    truths: Vec<Term>,
    random: Xoshiro256PlusPlus,
}

impl<'a> World<'a> {
    fn new(arena: &'a Bump, seed: u64) -> Self {
        let mut terms = Terms::new(arena, Literals::Simplest);
        let diagram = Rc::new(Diagram::new(Room { levels: 1 << 10, nodes: 1 << 18, cached_results: 1 << 10 }));
        let truths = (0..TRUTHS).map(|number| terms.leaf(Node::Variable(number), Sort::BOOL)).collect();
        Self { terms, values: Values::new(diagram.clone()), diagram, truths, random: SeedableRng::seed_from_u64(seed) }
    }

    fn pick(&mut self, count: usize) -> usize {
        self.random.random_range(0..count)
    }

    fn truth(&mut self) -> Term {
        let (index, holds) = (self.pick(TRUTHS as usize), self.random.random());
        self.terms.literal(self.truths[index], holds)
    }

    fn guard_of(&mut self, condition: Term) -> Guard {
        self.values.conditions.guard_of(&self.terms, condition, Guard::ALL)
    }

    fn guard(&mut self) -> Guard {
        let [a, b, c] = [(); 3].map(|()| self.truth()).map(|truth| self.guard_of(truth));
        self.diagram.select(a, b, c)
    }

    fn path(&mut self, number: u32) -> (Guard, Evaluator) {
        let (mut guard, mut evaluator) = (Guard::ALL, Evaluator::default());
        for (index, truth) in self.truths.clone().into_iter().enumerate() {
            let holds = number >> index & 1 == 1;
            let own = self.guard_of(truth).literal(holds);
            guard = self.diagram.and(guard, own);
            evaluator.assign(&self.terms, truth, Number::Bits(holds.into()));
        }
        (guard, evaluator)
    }

    /// Of six bits, and made of truth values.
    fn integer(&mut self, depth: u32) -> Term {
        let (constant, truth) = (self.pick(64) as u128, self.truth());
        if depth == 0 {
            let signed = self.random.random();
            return if self.pick(3) == 0 {
                self.terms.integer(constant, 6)
            } else {
                self.terms.resize(truth, 6, signed)
            };
        }
        let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
        use IntegerOp::*;
        match self.pick(6) {
            0 => self.terms.select(truth, a, b),
            1 => {
                let (high, low) = (self.terms.extract(a, 1, 2), self.terms.extract(b, 2, 4));
                self.terms.concat(high, low)
            }
            2 => {
                let op = [Multiply, ShiftLeft, LogicalShiftRight, ArithmeticShiftRight][self.pick(4)];
                self.terms.binary_with(op, a, constant % 8)
            }
            3 => {
                let relation = [Relation::Equal, Relation::Less, Relation::UnsignedLess][self.pick(3)];
                let holds = self.terms.compare(relation, a, b);
                self.terms.zero_extend(holds, 6)
            }
            _ => {
                let op = [Add, Subtract, And, Or, Xor][self.pick(5)];
                self.terms.binary(op, a, b)
            }
        }
    }

    /// A guarded real, and the same as one term with choices in it.
    fn real(&mut self, depth: u32) -> (Value, Term) {
        if depth == 0 {
            let (number, truth) = (self.pick(6), self.truth());
            let variable = self.terms.leaf(Node::Variable(TRUTHS + number as u32 % 3), Sort::Real);
            let constant = self.terms.real((number as i64 - 2).into());
            let term = match self.pick(4) {
                0 => constant,
                1 => self.terms.select(truth, variable, constant),
                _ => variable,
            };
            return (Value::real(term), term);
        }
        let ((a, x), (b, y), operation) = (self.real(depth - 1), self.real(depth - 1), self.pick(5));
        if operation > 2 {
            let guard = self.guard();
            let condition = self.values.conditions.term_of(&mut self.terms, guard).unwrap();
            return (self.values.select(&mut self.terms, guard, a, b).unwrap(), self.terms.select(condition, x, y));
        }
        let [a, b] = [a, b].map(|value| self.values.as_sum(&mut self.terms, value, Guard::ALL).unwrap().0);
        let (sums, terms) = (self.values.sums(), &mut self.terms);
        let (sum, term) = match operation {
            0 => (sums.add(terms, &a, &b), terms.add(x, y)),
            1 => (sums.subtract(terms, &a, &b), terms.subtract(x, y)),
            _ => (sums.multiply(terms, &a, &b), terms.multiply(x, y)),
        };
        (self.values.of_sum(terms, sum.unwrap(), Guard::ALL).unwrap(), term)
    }

    /// On every path exactly one case holds, and has the value of the term.
    fn assert_agrees(&mut self, value: Value, term: Term) {
        let cases = self.values.cases(&mut self.terms, value, Guard::ALL).unwrap();
        let width = self.terms.width(term);
        for number in 0..1 << TRUTHS {
            let (path, mut evaluator) = self.path(number);
            let own: Vec<_> = cases.iter().filter(|(guard, _)| self.diagram.meets(*guard, path)).collect();
            assert_eq!(own.len(), 1);
            let found = match own[0].1.view() {
                View::Real(real) => real,
                _ if self.terms.is_real(term) => own[0].1.as_real().unwrap(),
                _ => own[0].1.to_bits(&mut self.terms, width),
            };
            let [found, expected] =
                [found, term].map(|term| evaluator.evaluate(&self.terms, term).as_number().unwrap());
            assert_eq!(found, expected, "on path {number}");
        }
        assert!(!self.diagram.is_full());
    }
}

/// The sequences from a choice on, by trying them. Whether one is made, and among how many, depends on the sum so far.
fn sequences(sizes: &[u32], sum: u32, most: u32) -> u64 {
    match sizes {
        [] => (sum <= most).into(),
        [_, rest @ ..] if sum % 3 == 2 => sequences(rest, sum + 1, most),
        [size, rest @ ..] => (0..size + sum % 2).map(|taken| sequences(rest, sum + taken, most)).sum(),
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn integers_made_of_truth_values_keep_their_values(seed: u64) {
        let arena = Bump::new();
        let mut world = World::new(&arena, seed);
        let (a, b, guard) = (world.integer(3), world.integer(2), world.guard());
        let [x, y] = [a, b].map(|term| Value::of(&world.terms, term));
        world.assert_agrees(x, a);
        let condition = world.values.conditions.term_of(&mut world.terms, guard).unwrap();
        let (selected, term) = (world.values.select(&mut world.terms, guard, x, y).unwrap(), world.terms.select(condition, a, b));
        world.assert_agrees(selected, term);
    }

    #[test]
    fn sums_have_the_plain_value_on_each_path(seed: u64) {
        let arena = Bump::new();
        let mut world = World::new(&arena, seed);
        let (value, term) = world.real(3);
        world.assert_agrees(value, term);
    }

    #[test]
    fn pieces_of_guarded_values_are_put_together_case_by_case(seed: u64) {
        let arena = Bump::new();
        let mut world = World::new(&arena, seed);
        let [high, low] = [(); 2].map(|()| {
            let term = world.integer(2);
            let plain = Value::of(&world.terms, term);
            let cases = world.values.cases(&mut world.terms, plain, Guard::ALL).unwrap();
            let value = world.values.unite(&mut world.terms, &cases).unwrap();
            (Values::with_width(&mut world.terms, value, 6).to_bits(&mut world.terms, 6), term)
        });
        let [guarded, plain] = [(high.0, low.0), (high.1, low.1)].map(|(high, low)| {
            let whole = world.terms.concat(high, low);
            world.terms.extract(whole, 3, 7)
        });
        world.assert_agrees(Value::of(&world.terms, guarded), plain);
    }

    #[test]
    fn counts_are_those_of_enumeration(sizes in proptest::collection::vec(1u32..5, 1..6), most in 0u32..14) {
        let arena = Bump::new();
        let World { diagram, mut values, .. } = World::new(&arena, 0);
        let (mut choices, mut sums) = (Vec::new(), vec![(Guard::ALL, 0)]);
        for size in &sizes {
            let paths_with = |count| diagram.any(sums.iter().filter(|(_, sum)| sum % 3 != 2 && size + sum % 2 == count).map(|(guard, _)| *guard));
            let counts = [*size, size + 1].map(|count| (paths_with(count), count)).into_iter().filter(|(paths, _)| !paths.is_empty());
            let choice = Choice { levels: values.conditions.add_choice_bits(3, None), counts: counts.collect() };
            let alternatives = choice.alternatives(&diagram);
            let next = |(guard, sum): (Guard, u32)| match sum % 3 {
                2 => vec![(guard, sum + 1)],
                _ => alternatives.iter().zip(sum..).map(|(taken, sum)| (diagram.and(guard, *taken), sum)).collect(),
            };
            sums = sums.into_iter().flat_map(next).filter(|(guard, _)| !guard.is_empty()).collect();
            choices.push(choice);
        }
        prop_assert_eq!(diagram.any(sums.iter().map(|(guard, _)| *guard)), Guard::ALL);
        let kept = diagram.any(sums.iter().filter(|(_, sum)| *sum <= most).map(|(guard, _)| *guard));
        let counts = Counts::new(&diagram, &choices, kept).unwrap();
        prop_assert_eq!(counts.after(&diagram, 0, Guard::ALL), UBig::from(sequences(&sizes, 0, most)));
        for first in 0..sizes[0] {
            let expected = UBig::from(sequences(&sizes[1..], first, most));
            prop_assert_eq!(counts.after(&diagram, 1, choices[0].code(&diagram, first)), expected);
        }
    }
}
