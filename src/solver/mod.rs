//! Decides conditions under a path's constraints, by a stack of deciders from cheap to dear:
//! known facts, intervals, the last model, algebra, cached answers, concrete points, and Z3.
//!
//! The constraints are taken to be satisfiable, so a query needs only those that share a symbol with it.
//!
//! What is learned is of two kinds. `knowledge` rests on the path, and is undone with the premises that it came from.
//! `algebra` and `queries` keep their answers for good, and so are never shown the path.

mod algebra;
mod audit;
mod backend;
mod contraction;
mod encode;
mod encode_integer;
mod interrupter;
mod knowledge;
mod laws;
mod points;
mod queries;
mod rewriting;
mod shrink;
mod slice;
#[cfg(test)]
mod tests;
mod witness;

use std::{rc::Rc, time::Duration};

pub(crate) use audit::Disagreement;
pub(crate) use backend::Backend;
pub(crate) use interrupter::Interrupter;

use self::{
    algebra::Algebra,
    audit::{Audit, Claim},
    knowledge::Knowledge,
    queries::Queries,
    rewriting::{Rewriting, has_nested_roots},
};
use crate::term::{Flags, IdentityUse, Node, Point, Relation, Term, Terms, cancels_linearly};

/// Whether a condition can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Yes,
    No,
    Unknown,
}

/// What an answer is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// The path can go on without one.
    Branch,
    Check {
        may_split: bool,
    },
}

/// A point in the history of a path's constraints.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    history: usize,
    premises: usize,
}

/// Why a condition holds on a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    /// Inputs that break it are left out.
    Assumption,
    /// Inputs that break it go another way.
    Branch,
    /// It is true of a function that is approximated, or of a value that a library model makes up.
    Law,
}

/// Which deciders may be used.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// Without them, every query goes to Z3.
    pub shortcuts: bool,
    pub identity_tests: bool,
    /// Have each answer checked, in [`Solver::review`].
    pub audit: bool,
}

pub(crate) struct Solver<'a> {
    settings: Settings,
    /// The conditions of the path, as they were given.
    premises: Vec<(Term, Basis)>,
    knowledge: Knowledge,
    algebra: Algebra<'a>,
    queries: Queries,
    rewriting: Rewriting,
    set_aside: Option<Box<Queries>>,
    backend: Rc<Backend>,
    audit: Option<Box<Audit>>,
}

impl<'a> Solver<'a> {
    pub fn new(terms: &Terms<'a>, backend: Rc<Backend>, settings: Settings) -> Self {
        Self {
            settings,
            premises: Vec::new(),
            knowledge: Knowledge::default(),
            algebra: Algebra::new(terms, settings.identity_tests),
            queries: Queries::new(backend.clone()),
            rewriting: Rewriting::new(backend.clone()),
            set_aside: None,
            audit: settings.audit.then(|| Box::new(Audit::new(&backend))),
            backend,
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { history: self.knowledge.history_length(), premises: self.premises.len() }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        self.premises.truncate(mark.premises);
        if self.knowledge.history_length() != mark.history {
            self.knowledge.undo_to(mark.history);
        }
    }

    /// Adds a premise, without testing it.
    pub fn assume(&mut self, terms: &mut Terms<'a>, condition: Term, basis: Basis) {
        self.premises.push((condition, basis));
        self.knowledge.assume(terms, condition);
        if self.settings.shortcuts && terms.has(condition, Flags::REAL) {
            self.learn_vanishing_parts(terms, condition);
        }
    }

    /// Takes for granted what could not be settled, without making later queries bear it.
    pub fn grant(&mut self, terms: &Terms<'a>, condition: Term) {
        self.premises.push((condition, Basis::Assumption));
        self.note_fact(terms, condition, true);
    }

    /// Makes a consequence of the premises a constraint, so that bounds follow from it.
    pub fn conclude(&mut self, terms: &mut Terms<'a>, consequence: Term) {
        self.claim(|| Claim::Always(consequence, true));
        self.knowledge.assume(terms, consequence);
    }

    #[inline]
    fn claim(&self, claim: impl FnOnce() -> Claim) {
        if let Some(audit) = &self.audit {
            audit.note(&self.premises, claim());
        }
    }

    /// Under an audit, the first answer since the last call that Z3 refutes.
    pub fn review(&mut self, terms: &mut Terms<'a>) -> Option<Disagreement> {
        self.audit.as_mut()?.review(terms)
    }

    /// Gives Z3 less time than usual, until this is called with `None`. What it does not settle is asked anew later.
    /// With no time at all, answers do not depend on what was asked before.
    pub fn hurry(&mut self, time_limit: Option<Duration>) {
        if let Some(queries) = self.set_aside.take() {
            self.queries = *queries;
        }
        if time_limit == Some(Duration::ZERO) {
            self.set_aside = Some(Box::new(std::mem::replace(&mut self.queries, Queries::new(self.backend.clone()))));
        }
        self.queries.hurry = time_limit;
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
        let noted =
            || self.knowledge.fact(terms, condition).inspect(|holds| self.claim(|| Claim::Always(condition, *holds)));
        condition.as_truth().or_else(noted)
    }

    /// The constant that the constraints pin this very term to, or else the term.
    #[inline]
    pub fn constant(&self, terms: &Terms<'a>, term: Term) -> Term {
        let known = self.knowledge.replacement(term).filter(|known| terms.is_constant(*known));
        known.inspect(|known| self.claim(|| Claim::Equal(term, *known))).unwrap_or(term)
    }

    /// The term with all that is known put in.
    pub fn specialised(&mut self, terms: &mut Terms<'a>, term: Term) -> Term {
        let special = self.knowledge.specialised(terms, term);
        self.claim(|| Claim::Equal(term, special));
        special
    }

    pub fn bounds(&mut self, terms: &Terms<'a>, term: Term) -> &Point {
        let bounds = self.knowledge.bounds(terms, term);
        self.audit.iter().for_each(|audit| audit.note(&self.premises, Claim::Within(term, bounds.clone())));
        bounds
    }

    /// The truth of a condition, if facts and intervals settle it.
    pub fn glance(&mut self, terms: &mut Terms<'a>, condition: Term) -> Option<bool> {
        self.simplified(terms, condition).as_truth().inspect(|holds| self.claim(|| Claim::Always(condition, *holds)))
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

    /// Like [`satisfiable`](Self::satisfiable), for a side of a branch, which is followed also if the answer is not known.
    pub fn can_branch(&mut self, terms: &mut Terms<'a>, condition: Term) -> Answer {
        self.claimed_answer(terms, condition, Purpose::Branch).unwrap_or(Answer::Unknown)
    }

    /// Like [`satisfiable`](Self::satisfiable), but if `may_split`, gives `None` where it is better to
    /// fork on the [`hidden_branch`](Self::hidden_branch) than to ask Z3.
    pub fn satisfiable_or_split(&mut self, terms: &mut Terms<'a>, condition: Term, may_split: bool) -> Option<Answer> {
        self.claimed_answer(terms, condition, Purpose::Check { may_split })
    }

    fn claimed_answer(&mut self, terms: &mut Terms<'a>, condition: Term, purpose: Purpose) -> Option<Answer> {
        let answer = self.answer(terms, condition, purpose)?;
        match answer {
            Answer::Yes => self.claim(|| Claim::Possible(condition)),
            Answer::No => self.claim(|| Claim::Always(condition, false)),
            Answer::Unknown => {}
        }
        Some(answer)
    }

    fn answer(&mut self, terms: &mut Terms<'a>, original: Term, purpose: Purpose) -> Option<Answer> {
        let mut condition = self.simplified(terms, original);
        if self.settings.shortcuts && condition.as_truth().is_none() {
            if self.queries.evaluator.truth(terms, condition) == Some(true)
                && self.query(terms, condition).is_some_and(|query| self.queries.evaluator.satisfies(terms, &query))
            {
                return Some(Answer::Yes);
            }
            let settled = self.algebra.simplified(terms, condition, &mut self.queries.evaluator, &self.backend);
            if settled != condition {
                condition = self.simplified(terms, settled);
            }
        }
        if let Some(holds) = condition.as_truth() {
            return Some(if holds { Answer::Yes } else { Answer::No });
        }
        if !self.settings.shortcuts {
            let query = [self.constraints(), &[condition]].concat();
            return Some(self.backend.check(terms, &query, None, &mut self.queries.evaluator));
        }
        let Some(query) = self.query(terms, condition) else { return Some(Answer::No) };
        let is_better_split = |solver: &mut Self, terms: &mut Terms<'a>| {
            purpose == Purpose::Check { may_split: true } && solver.hidden_branch(terms, original).is_some()
        };
        if purpose != Purpose::Branch && has_nested_roots(terms, condition) {
            if is_better_split(self, terms) {
                return None;
            }
            if self.is_refuted_on_equations(terms, condition) {
                return Some(Answer::No);
            }
        }
        if let Some(answer) = self.queries.quick_answer(terms, &query) {
            return Some(answer);
        }
        let shorter = self.contracted(terms, condition);
        // Contracting again changes nothing, so this ends.
        if shorter != condition && self.contracted(terms, shorter) == shorter {
            return self.answer(terms, shorter, purpose);
        }
        let is_better_split = is_better_split(self, terms);
        if let Some(answer) = self.answer_by_rewriting(terms, &query, is_better_split) {
            return Some(answer);
        }
        (!is_better_split).then(|| self.last_answer(terms, &query, purpose == Purpose::Branch))
    }

    /// Whether a constraint that was added without a test can hold with the others.
    pub fn can_hold_still(&mut self, terms: &mut Terms<'a>, constraint: Term) -> Answer {
        let query = self.group_of(terms, constraint);
        self.queries.solve(terms, &query)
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

    /// The constraints that bear on a specialised condition, and then the condition. `None` if the path is impossible.
    fn query(&mut self, terms: &mut Terms<'a>, condition: Term) -> Option<Vec<Term>> {
        let constraints = self.knowledge.open_constraints(terms)?;
        let mut query = self.queries.symbols.slice(terms, &constraints, condition);
        query.push(condition);
        Some(query)
    }

    /// A constraint, and those that bear on it, as they were assumed.
    fn group_of(&mut self, terms: &Terms<'a>, constraint: Term) -> Vec<Term> {
        let mut group = self.queries.symbols.slice(terms, self.knowledge.constraints(), constraint);
        group.push(constraint);
        group
    }

    /// The memory that caches hold, counted in terms.
    pub fn weight(&self) -> usize {
        self.algebra.weight() + self.rewriting.weight + self.queries.symbols.weight()
    }

    /// The identity tests since the last call.
    pub fn take_identity_use(&mut self) -> IdentityUse {
        self.algebra.take_identity_use()
    }
}

/// A condition without its negation, and the value of that which makes the condition true.
fn without_not(terms: &Terms<'_>, condition: Term) -> (Term, bool) {
    match terms.node(condition) {
        Node::Not(inner) => (inner, false),
        _ => (condition, true),
    }
}
