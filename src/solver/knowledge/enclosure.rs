//! The truth of conditions over a box of inputs, by Taylor models. Unlike intervals, these see that two nearly equal
//! expressions have a small difference. `docs/algebra.md` has the argument.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{
    ball::Ball,
    taylor::{Smooth, TaylorArithmetic, TaylorModel},
};
use crate::term::{Elementary, Flags, Interval, Memo, Node, Point, Range, Relation, Term, Terms};

/// The most terms that are opened for one plan.
const MOST_OPENED: usize = 1 << 23;
/// The most operations on balls for one box.
const MOST_WORK: usize = 1 << 24;
/// What a step in rational intervals costs, in operations on balls.
const COST_OF_INTERVALS: usize = 1 << 7;

/// A constant, plus multiples of terms that are not sums themselves.
struct Sum(Ball, Vec<(Term, Ball)>);

enum Step {
    Sum(Sum),
    /// The left side less the right.
    Comparison(Relation, Sum),
    /// A variable, or a call of a function that has no bounds of its own.
    Given,
    Operation,
}

/// How to compute some conditions, operands first.
pub(in crate::solver) struct Plan {
    conditions: Vec<Term>,
    steps: Vec<(Term, Step)>,
}

impl Plan {
    /// The terms that a box must bound.
    pub fn givens(&self) -> impl Iterator<Item = Term> {
        self.steps.iter().filter(|(_, step)| matches!(step, Step::Given)).map(|(term, _)| *term)
    }
}

#[derive(Default)]
pub(in crate::solver) struct Enclosures {
    /// Bounds on terms without variables, which hold on every path.
    fixed: Memo<Point>,
    constants: FxHashMap<Term, Ball>,
    points: Memo<Point>,
    /// Roughly how many operations on balls were made so far.
    pub work: usize,
}

impl Enclosures {
    /// `None` if the conditions are too large, or call an elementary function on inputs although they `may_call` none.
    pub fn plan(&mut self, terms: &Terms<'_>, conditions: &[Term], may_call: bool) -> Option<Plan> {
        if conditions.iter().any(|condition| terms.has(*condition, Flags::QUANTIFIER | Flags::OPAQUE | Flags::INFINITY))
        {
            return None;
        }
        let (mut needed, mut steps, mut opened) = (BTreeSet::from_iter(conditions.iter().copied()), Vec::new(), 0);
        while let Some(term) = needed.pop_last() {
            let step = match terms.node(term) {
                Node::Variable(_) => Step::Given,
                Node::Apply(function, _) if Elementary::of(function).is_none() => Step::Given,
                Node::Compare(relation, a, b) if terms.is_real(a) => {
                    Step::Comparison(relation, self.sum(terms, [(a, Ball::ONE), (b, -Ball::ONE)], &mut opened))
                }
                _ if terms.is_real(term) && is_linear(terms, term) => {
                    Step::Sum(self.sum(terms, [(term, Ball::ONE)], &mut opened))
                }
                Node::Apply(..) if !may_call => return None,
                _ => Step::Operation,
            };
            match &step {
                Step::Sum(sum) | Step::Comparison(_, sum) => needed.extend(sum.1.iter().map(|(part, _)| *part)),
                Step::Operation => needed.extend(terms.node(term).operands()),
                Step::Given => {}
            }
            steps.push((term, step));
            if opened + steps.len() > MOST_OPENED {
                return None;
            }
        }
        steps.reverse();
        Some(Plan { conditions: conditions.to_vec(), steps })
    }

    fn constant(&mut self, terms: &Terms<'_>, term: Term) -> Ball {
        *self.constants.entry(term).or_insert_with(|| {
            if let Some(value) = quick_wave(terms, term) {
                return value;
            }
            for part in terms.pending(term, |part| self.fixed.has(part)) {
                self.fixed.insert(part, Point::of(terms, part, &self.fixed));
            }
            Ball::of_interval(self.fixed[term].interval())
        })
    }

    /// Weights are passed down from the newest term, so each term is opened once however often it is shared.
    fn sum<const N: usize>(&mut self, terms: &Terms<'_>, parts: [(Term, Ball); N], opened: &mut usize) -> Sum {
        let (mut weights, mut sum) = (BTreeMap::new(), Sum(Ball::ZERO, Vec::new()));
        let add = |weights: &mut BTreeMap<Term, Ball>, term, weight: Ball| {
            weights.entry(term).and_modify(|old| *old = *old + weight).or_insert(weight);
        };
        parts.into_iter().for_each(|(term, weight)| add(&mut weights, term, weight));
        while let Some((term, weight)) = weights.pop_last() {
            *opened += 1;
            match terms.node(term) {
                _ if is_fixed(terms, term) => sum.0 = sum.0 + weight * self.constant(terms, term),
                Node::Add(a, b) => [a, b].into_iter().for_each(|part| add(&mut weights, part, weight)),
                Node::Negate(a) => add(&mut weights, a, -weight),
                Node::Multiply(a, b) if is_fixed(terms, b) => add(&mut weights, a, weight * self.constant(terms, b)),
                Node::Multiply(a, b) if is_fixed(terms, a) => add(&mut weights, b, weight * self.constant(terms, a)),
                _ => sum.1.push((term, weight)),
            }
        }
        sum
    }

    /// Whether the conditions all hold throughout the box, or one of them fails throughout.
    pub fn truth(
        &mut self,
        terms: &Terms<'_>,
        plan: &Plan,
        bounds: &FxHashMap<Term, Point>,
        order: u32,
    ) -> Option<bool> {
        self.points.clear();
        let mut pass =
            Pass { arithmetic: TaylorArithmetic::new(order), models: FxHashMap::default(), points: &mut self.points };
        let is_done = plan.steps.iter().all(|(term, step)| {
            pass.take(terms, *term, step, bounds);
            pass.arithmetic.work < MOST_WORK
        });
        self.work += pass.arithmetic.work;
        let truths = || plan.conditions.iter().map(|condition| self.points.get(*condition)?.as_truth());
        match truths().any(|truth| truth == Some(false)) {
            true => Some(false),
            false => (is_done && truths().all(|truth| truth == Some(true))).then_some(true),
        }
    }
}

/// A transform has tens of thousands of these, and rational bounds on them would take most of its time.
fn quick_wave(terms: &Terms<'_>, term: Term) -> Option<Ball> {
    let Node::Apply(function, &[angle]) = terms.node(term) else { return None };
    let shift = match Elementary::of(function)? {
        Elementary::Sin => 0,
        Elementary::Cos => 1,
        _ => return None,
    };
    Ball::of_rational(terms.as_rational(angle)?).sine(shift)
}

fn is_fixed(terms: &Terms<'_>, term: Term) -> bool {
    !terms.has(term, Flags::VARIABLE)
}

fn is_linear(terms: &Terms<'_>, term: Term) -> bool {
    match terms.node(term) {
        Node::Add(..) | Node::Negate(_) => true,
        Node::Multiply(a, b) => is_fixed(terms, a) || is_fixed(terms, b),
        _ => is_fixed(terms, term),
    }
}

/// The values over one box: a model for each real, and a range for each integer.
struct Pass<'p> {
    arithmetic: TaylorArithmetic,
    models: FxHashMap<Term, TaylorModel>,
    points: &'p mut Memo<Point>,
}

impl Pass<'_> {
    fn take(&mut self, terms: &Terms<'_>, term: Term, step: &Step, bounds: &FxHashMap<Term, Point>) {
        let point = match step {
            Step::Sum(sum) => {
                let model = self.sum(sum);
                return drop(self.models.insert(term, model));
            }
            Step::Comparison(relation, sum) => {
                let is_positive = self.sum(sum).range().is_positive();
                Point::Bits(Range::of_truth(is_positive.map(|is_positive| *relation == Relation::Less && !is_positive)))
            }
            Step::Given => bounds[&term].clone(),
            Step::Operation => match self.operation(terms, term) {
                Some(model) => return drop(self.models.insert(term, model)),
                None => self.by_intervals(terms, term),
            },
        };
        if let Point::Real(interval) = &point {
            self.arithmetic.work += COST_OF_INTERVALS;
            let model = self.arithmetic.unknown(Ball::of_interval(interval));
            self.models.insert(term, model);
        }
        self.points.insert(term, point);
    }

    fn sum(&mut self, Sum(constant, parts): &Sum) -> TaylorModel {
        self.arithmetic.weighted_sum(*constant, parts.iter().map(|(part, weight)| (&self.models[part], *weight)))
    }

    fn by_intervals(&mut self, terms: &Terms<'_>, term: Term) -> Point {
        self.arithmetic.work += 1;
        for operand in terms.node(term).operands() {
            if !self.points.has(operand) {
                self.arithmetic.work += COST_OF_INTERVALS;
                let known = terms.as_rational(operand).cloned().map(Interval::point);
                let interval = known.unwrap_or_else(|| self.models[&operand].range().interval());
                self.points.insert(operand, Point::Real(interval));
            }
        }
        Point::of(terms, term, self.points)
    }

    /// `None` where intervals do as well.
    fn operation(&mut self, terms: &Terms<'_>, term: Term) -> Option<TaylorModel> {
        let (arithmetic, models) = (&mut self.arithmetic, &self.models);
        match terms.node(term) {
            Node::Multiply(a, b) => Some(arithmetic.multiply(&models[&a], &models[&b])),
            Node::Inverse(a) => arithmetic.apply(Smooth::Inverse, &models[&a]),
            Node::Sqrt(a) => arithmetic.apply(Smooth::Sqrt, &models[&a]),
            Node::Apply(function, &[a]) => arithmetic.apply(Smooth::Elementary(Elementary::of(function)?), &models[&a]),
            Node::Floor(a) if models[&a].range().radius() > 0.5 => {
                let fraction = arithmetic.unknown(Ball::around(0.5, 0.5));
                Some(arithmetic.weighted_sum(Ball::ZERO, [(&models[&a], Ball::ONE), (&fraction, -Ball::ONE)]))
            }
            Node::Select(condition, a, b) if terms.is_real(term) => {
                if let Some(holds) = self.points[condition].as_truth() {
                    return Some(models[if holds { &a } else { &b }].clone());
                }
                // Where two pieces of one function meet, either is the other plus a small step.
                let step = arithmetic.weighted_sum(Ball::ZERO, [(&models[&a], Ball::ONE), (&models[&b], -Ball::ONE)]);
                let step = step.range() * Ball::around(0.5, 0.5);
                let is_small = 4.0 * step.magnitude() < models[&b].range().radius();
                is_small.then(|| arithmetic.weighted_sum(step, [(&models[&b], Ball::ONE)]))
            }
            _ => None,
        }
    }
}
