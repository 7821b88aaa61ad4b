//! Answers a query by cutting the box of its inputs into parts, until on each part some condition fails throughout.

use rustc_hash::FxHashMap;

use crate::{
    solver::{Answer, queries::Queries},
    term::{Interval, Node, Number, Point, Rational, Term, Terms},
};

/// With more bounded reals than these, the box is not cut.
const MOST_CUT_VARIABLES: usize = 6;
/// A part that is still open after so many cuts of each variable most likely holds a point where a bound is tight.
const MOST_CUTS: usize = 40;

type Part = FxHashMap<Term, Point>;

/// The lower end, the middle and the upper end of a bounded interval.
fn landmarks(bounds: &Point) -> Option<[Rational; 3]> {
    let Point::Real(Interval { low: Some(low), high: Some(high) }) = bounds else { return None };
    Some([low.value.clone(), &(&low.value + &high.value) * &Rational::fraction(1, 2), high.value.clone()])
}

impl Queries {
    /// Gives up after about `budget` operations. On `Yes` the model satisfies the query. Otherwise it is as it was.
    pub(super) fn subdivide(&mut self, terms: &Terms<'_>, query: &[Term], budget: usize) -> Answer {
        let Some(plan) = self.knowledge.enclosures.plan(terms, query, true) else { return Answer::Unknown };
        let whole: Part = plan.givens().map(|given| (given, self.knowledge.bounds(terms, given).clone())).collect();
        let mut variables = self.symbols.variables(terms, query);
        variables.retain(|variable| whole.get(variable).and_then(landmarks).is_some_and(|[low, _, high]| low < high));
        let order = match variables.len() {
            0 | 1 => 8,
            2 => 6,
            _ => 4,
        };
        let limit = self.knowledge.enclosures.work + budget;
        let (mut open, mut fresh) = (Vec::new(), vec![(whole, 0)]);
        loop {
            for (part, cuts) in fresh.drain(..) {
                match self.knowledge.enclosures.truth(terms, &plan, &part, order) {
                    Some(false) => {}
                    Some(true) => return self.try_middle(terms, query, &part),
                    None => open.push((part, cuts)),
                }
            }
            let Some((part, cuts)) = open.pop() else { return Answer::No };
            if cuts >= MOST_CUTS * variables.len()
                || variables.len() > MOST_CUT_VARIABLES
                || self.knowledge.enclosures.work > limit
                || self.is_stopped()
            {
                return Answer::Unknown;
            }
            let variable = variables[cuts % variables.len()];
            let Some([low, middle, high]) = landmarks(&part[&variable]) else { return Answer::Unknown };
            for half in [Interval::between(low, middle.clone()), Interval::between(middle, high)] {
                let mut part = part.clone();
                part.insert(variable, Point::Real(half));
                fresh.push((part, cuts + 1));
            }
        }
    }

    fn try_middle(&mut self, terms: &Terms<'_>, query: &[Term], part: &Part) -> Answer {
        let before = self.evaluator.model().clone();
        for (variable, bounds) in part.iter().filter(|(given, _)| matches!(terms.node(**given), Node::Variable(_))) {
            match landmarks(bounds) {
                Some([_, middle, _]) => drop(self.evaluator.assign(terms, *variable, Number::Real(middle))),
                None => self.move_into_bounds(terms, *variable),
            }
        }
        if self.evaluator.satisfies(terms, query) {
            return Answer::Yes;
        }
        *self.evaluator.model_mut() = before;
        Answer::Unknown
    }
}
