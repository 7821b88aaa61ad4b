//! Answers a query by trying concrete points: all of them if they are few, else some likely ones.
//! Before Z3 gets a hard one, a longer search tries more points, and whole boxes of them.

mod estimate;
mod sampling;
mod subdivision;
mod surfaces;
#[cfg(test)]
mod tests;

use super::{Answer, laws::identities::breaks_a_law, queries::Queries, without_not};
use crate::term::{
    Flags, IntegerOp, Node, Number, Point, Range, Rational, Relation, Sort, Term, Terms, mask, to_signed,
};

/// The most points that are tried one by one.
const MOST_POINTS: u128 = 1 << 12;
/// The most evaluations of a term that trying them all may take.
const ENUMERATION_EFFORT: u64 = 1 << 15;
/// The most changes of a variable that are tried for one failing condition.
const MOST_TRIALS: usize = 24;
const VARIABLES_PER_COMPARISON: usize = 4;
const FEW_SAMPLES: usize = 1 << 7;

impl Queries {
    /// On `Yes` the model satisfies the query. Otherwise it is as it was.
    pub(super) fn try_points(&mut self, terms: &mut Terms<'_>, query: &[Term]) -> Answer {
        if query.iter().any(|condition| terms.has(*condition, Flags::QUANTIFIER)) {
            return Answer::Unknown;
        }
        // A point is dear where it takes elementary functions, so their laws come first.
        if query.last().is_some_and(|last| breaks_a_law(terms, &mut self.knowledge, *last)) {
            return Answer::No;
        }
        let variables = self.symbols.variables(terms, query);
        let saved: Vec<_> = variables.iter().map(|variable| self.value_of(terms, *variable)).collect();
        for variable in &variables {
            self.move_into_bounds(terms, *variable);
        }
        let answer = if self.repair(terms, query) { Answer::Yes } else { self.enumerate(terms, query, &variables) };
        if answer != Answer::Yes {
            for (variable, value) in variables.into_iter().zip(saved) {
                value.map(|value| self.evaluator.assign(terms, variable, value));
            }
        }
        let is_approximate = query.last().is_some_and(|last| terms.has(*last, Flags::APPROXIMATE));
        if answer == Answer::Unknown && is_approximate && self.sample(terms, query, FEW_SAMPLES) {
            return Answer::Yes;
        }
        answer
    }

    /// Tries many points and then boxes on a nonlinear query. The less Z3 can do with it, the longer they get.
    /// On `Yes` the model satisfies the query. Otherwise it is as it was.
    pub(super) fn search(&mut self, terms: &Terms<'_>, query: &[Term]) -> Answer {
        let has = |flags| query.iter().any(|condition| terms.has(*condition, flags));
        let (samples, operations) = if has(Flags::APPROXIMATE) && self.hurry.is_none() {
            (1 << 13, 1 << 26)
        } else if has(Flags::NONLINEAR_REAL | Flags::APPROXIMATE) {
            (1 << 10, 1 << 17)
        } else if has(Flags::NONLINEAR_INTEGER) {
            (FEW_SAMPLES, 0)
        } else {
            return Answer::Unknown;
        };
        if self.sample(terms, query, samples) {
            Answer::Yes
        } else if operations > 0 {
            self.subdivide(terms, query, operations)
        } else {
            Answer::Unknown
        }
    }

    fn move_into_bounds(&mut self, terms: &Terms<'_>, variable: Term) {
        let bounds = self.knowledge.bounds(terms, variable).clone();
        if bounds.meet(self.evaluator.evaluate(terms, variable)).is_some() {
            return;
        }
        let value = match &bounds {
            Point::Bits(range) => Number::Bits(range.unsigned.0),
            Point::Real(interval) => Number::Real(match (&interval.low, &interval.high) {
                (Some(low), Some(high)) => &(&low.value + &high.value) * &Rational::fraction(1, 2),
                (Some(low), None) => &low.value.floor() + &Rational::ONE,
                (None, high) => high.as_ref().map_or(Rational::ZERO, |high| &high.value.ceil() - &Rational::ONE),
            }),
        };
        self.evaluator.assign(terms, variable, value);
    }

    fn enumerate(&mut self, terms: &Terms<'_>, query: &[Term], variables: &[Term]) -> Answer {
        let mut free: Vec<(Term, Range)> = Vec::new();
        let mut points: u128 = 1;
        for variable in variables {
            match self.knowledge.bounds(terms, *variable) {
                bounds if bounds.as_number().is_some() => {}
                Point::Bits(range) => {
                    points = points.saturating_mul(range.span().saturating_add(1));
                    free.push((*variable, *range));
                }
                Point::Real(_) => return Answer::Unknown,
            }
        }
        if points > MOST_POINTS || query.iter().any(|condition| terms.has(*condition, Flags::FUNCTION)) {
            return Answer::Unknown;
        }
        let effort_limit = self.evaluator.effort + ENUMERATION_EFFORT;
        for mut point in 0..points {
            for (variable, range) in &free {
                let is_unsigned = range.unsigned.1 - range.unsigned.0 == range.span();
                let first = if is_unsigned { range.unsigned.0 } else { range.signed.0 as u128 };
                let value = first.wrapping_add(point % (range.span() + 1)) & mask(range.width);
                self.evaluator.assign(terms, *variable, Number::Bits(value));
                point /= range.span() + 1;
            }
            let mut truths = query.iter().rev().map(|condition| self.evaluator.truth(terms, *condition));
            match truths.find(|truth| *truth != Some(true)) {
                None => return Answer::Yes,
                Some(Some(false)) if self.evaluator.effort < effort_limit => {}
                Some(_) => return Answer::Unknown,
            }
        }
        Answer::No
    }

    fn failing(&mut self, terms: &Terms<'_>, query: &[Term]) -> Vec<Term> {
        query.iter().copied().filter(|condition| self.evaluator.truth(terms, *condition) != Some(true)).collect()
    }

    /// Changes one variable at a time, each time so that fewer conditions fail.
    fn repair(&mut self, terms: &Terms<'_>, query: &[Term]) -> bool {
        let mut failing = self.failing(terms, query);
        while let Some(&target) = failing.first() {
            match self.improve(terms, query, target, failing.len()) {
                Some(fewer) => failing = fewer,
                None => return false,
            }
        }
        true
    }

    fn improve(&mut self, terms: &Terms<'_>, query: &[Term], target: Term, count: usize) -> Option<Vec<Term>> {
        let mut trials = 0;
        for comparison in self.wrong_comparisons(terms, target) {
            for variable in self.promising_variables(terms, query, comparison) {
                for value in self.proposals(terms, comparison, variable) {
                    trials += 1;
                    if trials > MOST_TRIALS {
                        return None;
                    }
                    if self
                        .knowledge
                        .bounds(terms, variable)
                        .meet(&Point::exactly(&value, terms.width(variable)))
                        .is_none()
                    {
                        continue;
                    }
                    let old = self.evaluator.assign(terms, variable, value);
                    if self.evaluator.truth(terms, target) == Some(true) {
                        let failing = self.failing(terms, query);
                        if failing.len() < count {
                            return Some(failing);
                        }
                    }
                    self.evaluator.assign(terms, variable, old);
                }
            }
        }
        None
    }

    /// Some atoms of a failing condition whose change would help.
    fn wrong_comparisons(&mut self, terms: &Terms<'_>, condition: Term) -> Vec<Term> {
        let (mut found, mut rest) = (Vec::new(), vec![(condition, true)]);
        for _ in 0..64 {
            let Some((condition, wanted)) = rest.pop() else { break };
            let (atom, holds) = without_not(terms, condition);
            if self.evaluator.truth(terms, condition) != Some(wanted) {
                match terms.node(atom) {
                    Node::Binary(IntegerOp::And | IntegerOp::Or, a, b) => {
                        rest.extend([a, b].map(|part| (part, wanted == holds)))
                    }
                    _ => found.push(atom),
                }
            }
        }
        found
    }

    /// Variables that few conditions share come first, and of those, the ones that are plain summands.
    fn promising_variables(&mut self, terms: &Terms<'_>, query: &[Term], comparison: Term) -> Vec<Term> {
        let is_linear = |term| {
            matches!(terms.node(term), Node::Add(..) | Node::Negate(_) | Node::Variable(_)) || term == comparison
        };
        let summands = terms.pending(comparison, |term| !is_linear(term));
        let mut variables = self.symbols.variables(terms, &[comparison]);
        variables.retain(|variable| self.knowledge.bounds(terms, *variable).as_number().is_none());
        if variables.len() * query.len() <= 1 << 14 {
            variables.sort_by_cached_key(|variable| {
                let uses =
                    query.iter().filter(|condition| self.symbols.mentions(terms, **condition, *variable)).count();
                (uses, !summands.contains(variable))
            });
        }
        variables.truncate(VARIABLES_PER_COMPARISON);
        variables
    }

    /// Roughly the left side of a comparison less its right side.
    fn gap(&mut self, terms: &Terms<'_>, comparison: Term) -> Option<Rational> {
        let Node::Compare(relation, a, b) = terms.node(comparison) else { return None };
        let mut value = |term| match self.evaluator.evaluate(terms, term) {
            Point::Real(interval) => Some(interval.low.as_ref()?.value.clone()),
            Point::Bits(range) if relation == Relation::UnsignedLess => Some(range.unsigned.0.into()),
            Point::Bits(range) => Some(range.signed.0.into()),
        };
        Some(&value(a)? - &value(b)?)
    }

    /// Values at and around the one that makes the two sides equal, if they are linear in the variable.
    fn proposals(&mut self, terms: &Terms<'_>, comparison: Term, variable: Term) -> Vec<Number> {
        let sort = terms.sort(variable);
        let number = |value: &Rational| Number::of_sort(value, sort);
        let start = match self.value_of(terms, variable) {
            Some(Number::Real(value)) => value,
            Some(Number::Bits(value)) => to_signed(value, terms.width(variable)).into(),
            None => return Vec::new(),
        };
        let next = &start + &Rational::ONE;
        let before = self.gap(terms, comparison);
        let old = self.evaluator.assign(terms, variable, number(&next));
        let after = self.gap(terms, comparison);
        self.evaluator.assign(terms, variable, old.clone());

        let mut values = Vec::new();
        if let Some((before, after)) = before.zip(after).filter(|(before, after)| before != after) {
            let root = &start - &(&before * &(&after - &before).inverse());
            // A margin as large as the root keeps later quotients by this gap from growing.
            let margin = if sort == Sort::Real { root.abs().ceil().max(Rational::ONE) } else { Rational::ONE };
            if matches!(terms.node(comparison), Node::Compare(Relation::Equal, ..)) {
                values.extend([root.clone(), next]);
            } else {
                let away = if root > start { margin } else { -&margin };
                values.extend([&root.round() + &away, root.clone(), &root.round() - &away]);
            }
        } else {
            values.extend([next, Rational::ZERO, -&start]);
        }
        // A transcendental function is far from linear, so a spread of arguments does better.
        if terms.has(comparison, Flags::APPROXIMATE) {
            values.extend([1, -1, 3, -3, 6, -6, 10, -10, 100, -100].map(|halves| Rational::fraction(halves, 2)));
        }
        let mut proposals: Vec<_> = values.iter().map(number).filter(|value| *value != old).collect();
        if let (Node::Overflows(..), Point::Bits(range)) =
            (terms.node(comparison), self.knowledge.bounds(terms, variable))
        {
            proposals = [range.signed.1, range.signed.0].map(|end| number(&end.into())).into();
        }
        proposals.dedup();
        proposals
    }
}
