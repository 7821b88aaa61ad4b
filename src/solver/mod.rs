//! Decides conditions under a path's constraints, by a stack of deciders from cheap to dear:
//! known facts, intervals, the last model, algebra, cached answers, concrete points, and Z3.
//!
//! The constraints are taken to be satisfiable, so a query needs only those that share a symbol with it.

mod algebra;
mod backend;
mod contraction;
mod encode;
mod encode_integer;
mod interrupter;
mod knowledge;
mod laws;
mod points;
mod shrink;
mod slice;
#[cfg(test)]
mod tests;

use std::rc::Rc;

pub(crate) use backend::Backend;
pub(crate) use interrupter::Interrupter;
use rustc_hash::FxHashMap;

use self::{algebra::Algebra, knowledge::Knowledge, slice::Symbols};
use crate::term::{Evaluator, Flags, IdentityUse, Node, Number, Point, Relation, Term, Terms, cancels_linearly};

/// Whether a condition can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Yes,
    No,
    Unknown,
}

/// A point in the history of a path's constraints.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// Which deciders may be used.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// Without them, every query goes to Z3.
    pub shortcuts: bool,
    pub identity_tests: bool,
}

const MOST_CACHED_TERMS: usize = 1 << 20;

pub(crate) struct Solver<'a> {
    settings: Settings,
    knowledge: Knowledge,
    algebra: Algebra<'a>,
    symbols: Symbols,
    /// Holds the last model found, which often answers the next query too.
    evaluator: Evaluator,
    cache: FxHashMap<Vec<Term>, Answer>,
    cached_terms: usize,
    backend: Rc<Backend>,
}

impl<'a> Solver<'a> {
    pub fn new(terms: &Terms<'a>, backend: Rc<Backend>, settings: Settings) -> Self {
        Self {
            settings,
            knowledge: Knowledge::default(),
            algebra: Algebra::new(terms, settings.identity_tests),
            symbols: Symbols::default(),
            evaluator: Evaluator::default(),
            cache: FxHashMap::default(),
            cached_terms: 0,
            backend,
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.knowledge.history_length())
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        if self.knowledge.history_length() != mark.0 {
            self.knowledge.undo_to(mark.0);
        }
    }

    /// Adds a constraint, without testing it.
    pub fn assume(&mut self, terms: &mut Terms<'a>, condition: Term) {
        self.knowledge.assume(terms, condition);
    }

    /// Removes the constraints with these positions, and all that was concluded from them.
    pub fn withdraw(&mut self, terms: &mut Terms<'a>, positions: std::ops::Range<usize>) {
        self.knowledge.withdraw(terms, positions);
    }

    pub fn constraints(&self) -> &[Term] {
        self.knowledge.constraints()
    }

    /// Records a consequence of the constraints.
    pub fn note_fact(&mut self, terms: &Terms<'a>, condition: Term, holds: bool) {
        self.knowledge.note_fact(terms, condition, holds);
    }

    /// The truth of a condition that was assumed or noted.
    ///
    /// Like [`constant`](Self::constant), [`specialised`](Self::specialised) and [`bounds`](Self::bounds),
    /// this depends on the path alone and not on caches, so its result needs no place in a path's log.
    pub fn fact(&self, terms: &Terms<'a>, condition: Term) -> Option<bool> {
        condition.as_truth().or_else(|| self.knowledge.fact(terms, condition))
    }

    /// The constant that the constraints pin this very term to, or else the term.
    #[inline]
    pub fn constant(&self, terms: &Terms<'a>, term: Term) -> Term {
        self.knowledge.replacement(term).filter(|known| terms.is_constant(*known)).unwrap_or(term)
    }

    /// The term with all that is known put in.
    pub fn specialised(&mut self, terms: &mut Terms<'a>, term: Term) -> Term {
        self.knowledge.specialised(terms, term)
    }

    pub fn bounds(&mut self, terms: &Terms<'a>, term: Term) -> &Point {
        self.knowledge.bounds(terms, term)
    }

    /// The truth of a condition, if facts and intervals settle it.
    pub fn glance(&mut self, terms: &mut Terms<'a>, condition: Term) -> Option<bool> {
        self.simplified(terms, condition).as_truth()
    }

    fn simplified(&mut self, terms: &mut Terms<'a>, condition: Term) -> Term {
        if let Some(holds) = self.fact(terms, condition) {
            return Term::truth(holds);
        }
        let condition = self.knowledge.specialised(terms, condition);
        if !self.settings.shortcuts || condition.as_truth().is_some() {
            return condition;
        }
        let (atom, holds) = without_not(terms, condition);
        if let Node::Compare(Relation::Equal, a, b) = terms.node(atom)
            && terms.is_real(a)
        {
            if cancels_linearly(terms, a, b) {
                return Term::truth(holds);
            }
            // Intervals cannot tell two large expressions apart, and would take long to fail.
            if !terms.is_constant(b) && terms.has(atom, Flags::NONLINEAR_REAL) {
                return condition;
            }
        }
        self.knowledge.bounds(terms, condition).as_truth().map_or(condition, Term::truth)
    }

    /// Whether the condition can hold together with the constraints.
    pub fn satisfiable(&mut self, terms: &mut Terms<'a>, condition: Term) -> Answer {
        self.satisfiable_or_split(terms, condition, false).unwrap_or(Answer::Unknown)
    }

    /// Like [`satisfiable`](Self::satisfiable), but if `may_split`, gives `None` where it is better to
    /// fork on the [`hidden_branch`](Self::hidden_branch) than to ask Z3.
    pub fn satisfiable_or_split(&mut self, terms: &mut Terms<'a>, original: Term, may_split: bool) -> Option<Answer> {
        let mut condition = self.simplified(terms, original);
        if self.settings.shortcuts && condition.as_truth().is_none() {
            if self.evaluator.truth(terms, condition) == Some(true) {
                let query = self.query(terms, condition);
                if self.evaluator.satisfies(terms, &query) {
                    return Some(Answer::Yes);
                }
            }
            let settled = self.algebra.simplified(terms, condition, &mut self.evaluator, &self.backend);
            if settled != condition {
                condition = self.simplified(terms, settled);
            }
        }
        if let Some(holds) = condition.as_truth() {
            return Some(if holds { Answer::Yes } else { Answer::No });
        }
        let mut query = self.query(terms, condition);
        query.sort_by_key(|term| (*term == condition, terms.structural_hash(*term)));
        if !self.settings.shortcuts {
            return Some(self.ask_z3(terms, &query));
        }
        if let Some(answer) = self.cache.get(&query) {
            return Some(*answer);
        }
        let answer = self.try_points(terms, &query);
        let shorter = if answer == Answer::Unknown { self.contracted(terms, condition) } else { condition };
        let answer = match answer {
            // Contracting again changes nothing, so this ends.
            _ if shorter != condition && self.contracted(terms, shorter) == shorter => {
                self.satisfiable_or_split(terms, shorter, may_split)?
            }
            Answer::Unknown if may_split && self.hidden_branch(terms, original).is_some() => return None,
            Answer::Unknown => self.ask_z3(terms, &query),
            answer => answer,
        };
        self.cached_terms += query.len() + 8;
        if self.cached_terms > MOST_CACHED_TERMS {
            (self.cache, self.cached_terms) = Default::default();
        }
        self.cache.insert(query, answer);
        Some(answer)
    }

    /// Whether a constraint that was added without a test can hold with the others.
    pub fn can_hold_still(&mut self, terms: &mut Terms<'a>, constraint: Term) -> Answer {
        let query = self.group_of(terms, constraint);
        self.solve(terms, &query)
    }

    /// Whether the condition says that two things are equal.
    pub fn is_equality(&self, terms: &Terms<'a>, condition: Term) -> bool {
        matches!(terms.node(condition), Node::Compare(Relation::Equal, ..))
    }

    /// The outermost condition of a choice that keeps algebra from settling an equality in `condition`.
    pub fn hidden_branch(&mut self, terms: &mut Terms<'a>, condition: Term) -> Option<Term> {
        let condition = self.knowledge.specialised(terms, condition);
        algebra::hidden_branch(terms, condition)
    }

    /// The constraints that bear on a specialised condition, and then the condition.
    fn query(&mut self, terms: &mut Terms<'a>, condition: Term) -> Vec<Term> {
        let mut query = if self.settings.shortcuts {
            let constraints = self.knowledge.open_constraints(terms);
            self.symbols.slice(terms, &constraints, condition)
        } else {
            self.constraints().to_vec()
        };
        query.push(condition);
        query
    }

    /// A constraint, and those that bear on it, as they were assumed.
    fn group_of(&mut self, terms: &Terms<'a>, constraint: Term) -> Vec<Term> {
        let mut group = self.symbols.slice(terms, self.knowledge.constraints(), constraint);
        group.push(constraint);
        group
    }

    fn ask_z3(&mut self, terms: &Terms<'a>, query: &[Term]) -> Answer {
        let knowledge = self.settings.shortcuts.then_some(&mut self.knowledge);
        self.backend.check(terms, query, knowledge, &mut self.evaluator)
    }

    /// The memory that caches hold, counted in terms.
    pub fn weight(&self) -> usize {
        self.algebra.weight() + self.symbols.weight()
    }

    /// The identity tests since the last call.
    pub fn take_identity_use(&mut self) -> IdentityUse {
        self.algebra.take_identity_use()
    }

    fn value_of(&mut self, terms: &Terms<'a>, term: Term) -> Option<Number> {
        self.evaluator.evaluate(terms, term).as_number()
    }
}

/// A condition without its negation, and the value of that which makes the condition true.
fn without_not(terms: &Terms<'_>, condition: Term) -> (Term, bool) {
    match terms.node(condition) {
        Node::Not(inner) => (inner, false),
        _ => (condition, true),
    }
}
