//! Finds inputs for a path, and makes them small enough to read and exact in a double.

use super::{Answer, Solver};
use crate::term::{Flags, IntegerOp, Model, Number, Rational, Term, Terms, to_signed};

/// The most evaluations of a term that shrinking may take.
const SHRINKING_EFFORT: u64 = 1 << 21;
/// The most queries spent on values that cannot shrink alone.
const MOST_QUERIES: usize = 16;

impl<'a> Solver<'a> {
    /// A model of the constraints, and the variables that they mention. `Err` tells why there is none.
    ///
    /// The model is only near a true one where that is irrational, so it must be confirmed.
    pub fn small_model(&mut self, terms: &mut Terms<'a>) -> Result<(Model, Vec<Term>), Answer> {
        let constraints = self.constraints().to_vec();
        let mut unsolved = constraints.clone();
        while let Some(constraint) = unsolved.pop() {
            let query = self.group_of(terms, constraint);
            unsolved.retain(|other| !query.contains(other));
            match self.queries.solve(terms, &query) {
                Answer::Yes => self.prefer_rational(terms, query),
                answer => return Err(answer),
            }
        }
        let variables = self.queries.symbols.variables(terms, &constraints);
        self.shrink(terms, &constraints, &variables);
        if self.shrink_together(terms, &constraints, &variables) {
            self.shrink(terms, &constraints, &variables);
        }
        Ok((self.queries.evaluator.model().clone(), variables))
    }

    /// If the model is only near one, as on a circle, looks for a true one among well-known rational points.
    fn prefer_rational(&mut self, terms: &mut Terms<'a>, mut query: Vec<Term>) {
        let is_wrong = query.iter().any(|condition| self.queries.evaluator.truth(terms, *condition) == Some(false));
        if !is_wrong || query.iter().any(|condition| terms.has(*condition, Flags::APPROXIMATE | Flags::QUANTIFIER)) {
            return;
        }
        let (before, mut variables) =
            (self.queries.evaluator.model().clone(), self.queries.symbols.variables(terms, &query));
        variables.retain(|variable| terms.is_real(*variable));
        variables.sort_by_cached_key(|variable| std::cmp::Reverse(self.current(terms, *variable).size()));
        let values = [(3, 5), (0, 1), (1, 1), (-4, 5), (2, 3), (2, 1), (5, 13), (1, 2)]
            .map(|(top, bottom)| Rational::fraction(top, bottom));
        for (variable, value) in variables
            .iter()
            .flat_map(|variable| values.iter().map(move |value| (*variable, value)))
            .take(2 * MOST_QUERIES)
        {
            let value = terms.real(value.clone());
            query.push(terms.equal(variable, value));
            match self.queries.solve(terms, &query) {
                Answer::Yes if self.queries.evaluator.satisfies(terms, &query) => return,
                Answer::Unknown => break,
                _ => drop(query.pop()),
            }
        }
        *self.queries.evaluator.model_mut() = before;
    }

    /// Sets all these variables if the constraints allow it.
    fn try_values(&mut self, terms: &Terms<'a>, constraints: &[Term], variables: &[Term], value: &Rational) -> bool {
        let set = |variable: &Term| {
            self.queries.evaluator.assign(terms, *variable, Number::of_sort(value, terms.sort(*variable)))
        };
        let old: Vec<_> = variables.iter().map(set).collect();
        let is_allowed = self.queries.evaluator.satisfies(terms, constraints);
        if !is_allowed {
            for (variable, value) in variables.iter().zip(old) {
                self.queries.evaluator.assign(terms, *variable, value);
            }
        }
        is_allowed
    }

    fn current(&mut self, terms: &Terms<'a>, variable: Term) -> Rational {
        match self.queries.value_of(terms, variable) {
            Some(Number::Bits(value)) => to_signed(value, terms.width(variable)).into(),
            Some(Number::Real(value)) => value,
            None => Rational::ZERO,
        }
    }

    fn shrink(&mut self, terms: &Terms<'a>, constraints: &[Term], variables: &[Term]) {
        let limit = self.queries.evaluator.effort + SHRINKING_EFFORT;
        // Most of a large input is beside the point, and goes to zero in a few large steps.
        let mut size = variables.len();
        while size > 4 {
            size /= 2;
            for chunk in variables.chunks(size) {
                if self.queries.evaluator.effort < limit
                    && chunk.iter().any(|variable| !self.current(terms, *variable).is_zero())
                {
                    self.try_values(terms, constraints, chunk, &Rational::ZERO);
                }
            }
        }
        for variable in variables.iter().chain(variables) {
            let current = self.current(terms, *variable);
            for value in simpler_values(&current, terms.is_real(*variable)) {
                if self.queries.evaluator.effort >= limit || self.try_values(terms, constraints, &[*variable], &value) {
                    break;
                }
            }
        }
    }

    /// Asks for other models in which awkward values are plain. Tells whether anything changed.
    fn shrink_together(&mut self, terms: &mut Terms<'a>, constraints: &[Term], variables: &[Term]) -> bool {
        let mut query = constraints.to_vec();
        let mut queries = 0;
        for variable in variables {
            let current = self.current(terms, *variable);
            let is_plain =
                current.size() <= 12 && current.denominator().trailing_zeros() == Some(current.lengths().1 - 1);
            if is_plain {
                continue;
            }
            let wishes: Vec<Term> = if terms.is_real(*variable) {
                let values = [Rational::ONE, Rational::ZERO, current.shortened(4, true), current.shortened(4, false)];
                values.map(|value| terms.real(value)).map(|value| terms.equal(*variable, value)).into()
            } else {
                [8, 1024]
                    .map(|limit| terms.binary_with(IntegerOp::Add, *variable, limit))
                    .into_iter()
                    .zip([16, 2048])
                    .map(|(moved, limit)| terms.at_most(moved, limit))
                    .collect()
            };
            for wish in wishes {
                queries += 1;
                query.push(wish);
                match if queries > MOST_QUERIES { Answer::Unknown } else { self.solve_or_keep(terms, &query) } {
                    Answer::Yes => break,
                    Answer::No => drop(query.pop()),
                    Answer::Unknown => return query.len() > constraints.len() + 1,
                }
            }
        }
        query.len() > constraints.len()
    }

    /// Solves, but never trades an exact model for one that is only near.
    fn solve_or_keep(&mut self, terms: &mut Terms<'a>, query: &[Term]) -> Answer {
        let before = self.queries.evaluator.model().clone();
        let was_exact = self.queries.evaluator.satisfies(terms, &query[..query.len() - 1]);
        let answer = self.queries.solve(terms, query);
        if answer == Answer::Yes && was_exact && !self.queries.evaluator.satisfies(terms, query) {
            *self.queries.evaluator.model_mut() = before;
            return Answer::No;
        }
        answer
    }
}

/// Values that are simpler than `current`, simplest first.
fn simpler_values(current: &Rational, is_real: bool) -> Vec<Rational> {
    let mut values: Vec<Rational> = [0i64, 1, 2, -1, 3, -2, 4].map(Rational::from).into();
    if is_real {
        values.extend([current.floor(), current.ceil()]);
        values
            .extend([1, 3, 8, 20, 50].into_iter().flat_map(|bits| [true, false].map(|up| current.shortened(bits, up))));
    } else {
        let sign = if current.is_negative() { -&Rational::ONE } else { Rational::ONE };
        values.extend((3..current.magnitude()).map(|exponent| &sign * &Rational::power_of_two(exponent)));
    }
    values.into_iter().take_while(|value| value != current).collect()
}
