//! Refutes a hard query through an easier one that it implies. That an easier query can hold says nothing, so a
//! rewriting may lose facts, but must add none. `docs/roots-and-rewriting.md` has the arguments.
//!
//! The rewritings see the path. What is kept for good are answers to the queries that they make, which hold all their premises.

mod generalise;
mod narrow;
mod projection;
mod relax;
mod signs;
mod sweep;
#[cfg(test)]
mod tests;
mod widths;

use std::{rc::Rc, time::Duration};

use rustc_hash::{FxHashMap, FxHashSet};

use self::generalise::{generalised, polynomials, squared_under_roots};
pub(super) use self::signs::has_nested_roots;
use super::{Answer, Backend, Solver, queries::Queries, without_not};
use crate::term::{Evaluator, Flags, Node, Point, Relation, Term, Terms};

/// A larger query is left as it is.
const MOST_TERMS: usize = 1 << 14;
/// The same for one with quotients, where a fork on a hidden branch is another way to go.
const MOST_TERMS_BEFORE_FORK: usize = 1 << 9;
/// What Z3 gets for an easier query.
const TIME_LIMIT: Duration = Duration::from_secs(3);
/// With more variables, Z3 is not asked whether a branch on nested roots can be taken.
const MOST_VARIABLES_OF_BRANCH: usize = 3;

const HARD: Flags = Flags::NONLINEAR_REAL.union(Flags::NONLINEAR_INTEGER).union(Flags::MIXED);

pub(super) struct Rewriting {
    /// Apart from the path's, as the variables of a general query are not the program's.
    queries: Queries,
    answers: FxHashMap<Vec<Term>, Answer>,
    samples: Evaluator,
    pub weight: usize,
}

impl Rewriting {
    pub fn new(backend: Rc<Backend>) -> Self {
        let (answers, samples, weight) = Default::default();
        Self { queries: Queries::new(backend), answers, samples, weight }
    }

    fn remember(&mut self, query: Vec<Term>, answer: Answer) {
        self.weight += query.len() + 2;
        self.answers.insert(query, answer);
    }
}

/// The subterms of a query that is worth rewriting.
fn subterms_if_hard(terms: &Terms<'_>, query: &[Term], limit: usize) -> Option<Vec<Term>> {
    let has = |flags| query.iter().any(|condition| terms.has(*condition, flags));
    (has(HARD) && !has(Flags::QUANTIFIER)).then(|| terms.pending_at_most(query, limit, |_| false))?
}

impl<'a> Solver<'a> {
    /// The answer to a query of the path, whose last condition is the one in question, if rewriting finds it.
    pub(super) fn answer_by_rewriting(
        &mut self,
        terms: &mut Terms<'a>,
        query: &[Term],
        may_fork: bool,
    ) -> Option<Answer> {
        let condition = *query.last()?;
        let limit = if may_fork && terms.has(condition, Flags::PARTIAL) { MOST_TERMS_BEFORE_FORK } else { MOST_TERMS };
        let subterms = subterms_if_hard(terms, query, limit)?;
        if self.rewriting.answers.get(&generalised(terms, query, &FxHashSet::default())) == Some(&Answer::No) {
            return Some(Answer::No);
        }
        if has_nested_roots(terms, condition) {
            return (!may_fork && self.is_refuted_above_roots(terms, query)).then_some(Answer::No);
        }
        if self.holds_at_a_sample(terms, query, &subterms) {
            return Some(Answer::Yes);
        }
        let swept = self.swept(terms, query, subterms);
        self.is_refuted_when_swept(terms, swept, condition, may_fork).then_some(Answer::No)
    }

    fn is_refuted_when_swept(
        &mut self,
        terms: &mut Terms<'a>,
        mut query: Vec<Term>,
        condition: Term,
        may_fork: bool,
    ) -> bool {
        let Some(last) = query.last_mut() else { return false };
        if *last != condition {
            *last = self.algebra.simplified(terms, *last, &mut self.queries.evaluator, &self.backend);
            if self.simplified(terms, *last) == Term::FALSE {
                return true;
            }
        }
        let has_changed = *last != condition;
        let cuts = polynomials(terms, &query);
        let flags = query.iter().fold(Flags::empty(), |flags, condition| flags | terms.flags(*condition));
        let can_relax = flags.contains(Flags::MIXED | Flags::NONLINEAR_REAL);
        (!cuts.is_empty() && self.general_answer(terms, &query, &cuts) == Answer::No)
            || ((can_relax || has_changed && !may_fork)
                && self.general_answer(terms, &query, &FxHashSet::default()) == Answer::No)
    }

    /// Forgets where the entries come from whose norms are taken.
    fn is_refuted_above_roots(&mut self, terms: &mut Terms<'a>, query: &[Term]) -> bool {
        let Some((condition, constraints)) = query.split_last() else { return false };
        let mut query: Vec<_> = constraints.iter().map(|constraint| self.restated(terms, *constraint)).collect();
        query.push(*condition);
        let cuts = squared_under_roots(terms, &query);
        !cuts.is_empty() && self.general_answer(terms, &query, &cuts) == Answer::No
    }

    /// Z3's answer. A refutation also serves each later query that differs only in its variables, as lanes do.
    ///
    /// Z3 seldom settles nested roots of several variables, and a branch that stays in doubt is followed both ways.
    pub(super) fn last_answer(&mut self, terms: &mut Terms<'a>, query: &[Term], is_branch: bool) -> Answer {
        if is_branch
            && query.iter().any(|condition| has_nested_roots(terms, *condition))
            && self.queries.symbols.variables(terms, query).len() > MOST_VARIABLES_OF_BRANCH
        {
            return Answer::Unknown;
        }
        let answer = self.queries.answer_of_z3(terms, query);
        if answer == Answer::No && subterms_if_hard(terms, query, MOST_TERMS).is_some() {
            self.rewriting.remember(generalised(terms, query, &FxHashSet::default()), answer);
        }
        answer
    }

    /// The answer to the query with a free variable for each of `cuts`. Only `No` carries over.
    fn general_answer(&mut self, terms: &mut Terms<'a>, query: &[Term], cuts: &FxHashSet<Term>) -> Answer {
        let mut bounded = Vec::new();
        for term in terms.pending_at_most(query, usize::MAX, |_| false).unwrap_or_default() {
            if cuts.contains(&term) && !terms.has(term, Flags::PARTIAL) {
                bounded.extend(self.stated_bounds(terms, term));
            }
        }
        bounded.extend(query);
        let mut general = generalised(terms, &bounded, cuts);
        let Some(condition) = general.pop() else { return Answer::Yes };
        // Z3 would do no better on these than on the query itself.
        if has_nested_roots(terms, condition) {
            return Answer::Unknown;
        }
        general.retain(|constraint| !has_nested_roots(terms, *constraint));
        let rewriting = &mut self.rewriting;
        general = rewriting.queries.symbols.slice(terms, &general, condition);
        general.push(condition);
        let key = generalised(terms, &general, &FxHashSet::default());
        if key.contains(&Term::FALSE) {
            return Answer::No;
        }
        if let Some(answer) = rewriting.answers.get(&key) {
            return *answer;
        }
        let flags = key.iter().fold(Flags::empty(), |flags, condition| flags | terms.flags(*condition));
        let easier = if flags.contains(Flags::MIXED | Flags::NONLINEAR_REAL) {
            relax::relaxed(terms, &key)
        } else {
            key.clone()
        };
        rewriting.queries.hurry = Some(self.queries.hurry.map_or(TIME_LIMIT, |hurry| hurry.min(TIME_LIMIT)));
        let answer = (rewriting.queries.quick_answer(terms, &easier))
            .or_else(|| narrow::answer_at_all_points(terms, &easier, &self.backend))
            .unwrap_or_else(|| rewriting.queries.answer_of_z3(terms, &easier));
        if answer != Answer::Unknown || self.queries.hurry.is_none() {
            rewriting.remember(key, answer);
        }
        answer
    }

    /// What the path knows of a term's bounds, as conditions.
    fn stated_bounds(&mut self, terms: &mut Terms<'a>, term: Term) -> Vec<Term> {
        let [low, high] = match self.knowledge.bounds(terms, term).clone() {
            Point::Bits(range) => {
                [range.signed.0, range.signed.1].map(|end| Some(terms.integer(end as u128, range.width)))
            }
            Point::Real(interval) => [interval.low, interval.high].map(|end| Some(terms.real(end?.value))),
        };
        let outside = [low.map(|low| terms.less(term, low)), high.map(|high| terms.less(high, term))];
        outside.into_iter().flatten().map(|outside| terms.not(outside)).collect()
    }

    /// A constraint with what the path knows put into its sides, as it is in a condition. Its own truth is not put in.
    fn restated(&mut self, terms: &mut Terms<'a>, constraint: Term) -> Term {
        let (atom, holds) = without_not(terms, constraint);
        let Node::Compare(relation @ (Relation::Equal | Relation::Less), a, b) = terms.node(atom) else {
            return constraint;
        };
        let [a, b] = [a, b].map(|side| self.specialised_below(terms, side));
        let atom = terms.compare(relation, a, b);
        terms.literal(atom, holds)
    }

    fn specialised_below(&mut self, terms: &mut Terms<'a>, term: Term) -> Term {
        let operands = terms.node(term).operands().into_iter();
        let operands = operands.map(|operand| (operand, self.knowledge.specialised(terms, operand))).collect();
        terms.rebuild_from(term, &operands)
    }
}
