//! Answers whether some conditions can all hold, from those conditions alone.
//!
//! Nothing here can see a path. So each answer is true of its query wherever that is met again, also if it
//! was found on an arm that is impossible, and the cache never has to forget.

use std::{rc::Rc, time::Duration};

use rustc_hash::FxHashMap;

use super::{Answer, Backend, knowledge::Knowledge, slice::Symbols};
use crate::term::{Evaluator, Number, Term, Terms};

const MOST_CACHED_TERMS: usize = 1 << 20;

pub(super) struct Queries {
    /// Holds the last model found, which often answers the next query too.
    pub evaluator: Evaluator,
    pub symbols: Symbols,
    /// What follows from the query in hand.
    pub knowledge: Knowledge,
    /// The conditions of that query, each with the length of the history before it.
    conditions: Vec<(Term, usize)>,
    /// `None` where only points were tried, in vain.
    cache: FxHashMap<Vec<Term>, Option<Answer>>,
    cached_terms: usize,
    backend: Rc<Backend>,
    /// The time that Z3 gets while whoever asks has another way to go.
    pub hurry: Option<Duration>,
}

impl Queries {
    pub fn new(backend: Rc<Backend>) -> Self {
        let (evaluator, symbols, knowledge, conditions, cache, cached_terms) = Default::default();
        Self { evaluator, symbols, knowledge, conditions, cache, cached_terms, backend, hurry: None }
    }

    /// The answer that is known already, or that concrete points give.
    pub fn quick_answer(&mut self, terms: &mut Terms<'_>, query: &[Term]) -> Option<Answer> {
        let key = canonical(terms, query);
        if let Some(answer) = self.cache.get(&key) {
            return *answer;
        }
        // The last condition changes with each query, and learning it would cost as much as the points do.
        self.take_up(terms, &query[..query.len() - 1]);
        let answer = Some(self.try_points(terms, &key)).filter(|answer| *answer != Answer::Unknown);
        self.remember(key, answer);
        answer
    }

    pub fn answer_of_z3(&mut self, terms: &mut Terms<'_>, query: &[Term]) -> Answer {
        if self.hurry == Some(Duration::ZERO) {
            return Answer::Unknown;
        }
        let key = canonical(terms, query);
        self.take_up(terms, query);
        let time_limit = self.hurry.unwrap_or(Duration::MAX);
        let answer = self.hard_answer(terms, &key, time_limit);
        if answer != Answer::Unknown || self.hurry.is_none() {
            self.remember(key, Some(answer));
        }
        answer
    }

    /// Passes the cache by, so that on `Yes` the evaluator has a model, or one near it.
    pub fn solve(&mut self, terms: &mut Terms<'_>, query: &[Term]) -> Answer {
        self.take_up(terms, query);
        match self.try_points(terms, query) {
            Answer::Unknown => self.hard_answer(terms, query, Duration::MAX),
            answer => answer,
        }
    }

    fn hard_answer(&mut self, terms: &Terms<'_>, query: &[Term], time_limit: Duration) -> Answer {
        match self.search(terms, query) {
            Answer::Unknown => {
                self.backend.check_within(time_limit, terms, query, Some(&mut self.knowledge), &mut self.evaluator)
            }
            answer => answer,
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.backend.is_stopped()
    }

    pub fn value_of(&mut self, terms: &Terms<'_>, term: Term) -> Option<Number> {
        self.evaluator.evaluate(terms, term).as_number()
    }

    /// Successive queries mostly begin alike, so only the rest is learned anew.
    fn take_up(&mut self, terms: &mut Terms<'_>, query: &[Term]) {
        let shared = self.conditions.iter().zip(query).take_while(|((old, _), new)| old == *new).count();
        if let Some((_, length)) = self.conditions.get(shared) {
            self.knowledge.undo_to(*length);
        }
        self.conditions.truncate(shared);
        for condition in &query[shared..] {
            self.conditions.push((*condition, self.knowledge.history_length()));
            self.knowledge.assume(terms, *condition);
        }
    }

    fn remember(&mut self, key: Vec<Term>, answer: Option<Answer>) {
        self.cached_terms += key.len() + 8;
        if self.cached_terms > MOST_CACHED_TERMS {
            (self.cache, self.cached_terms) = Default::default();
        }
        self.cache.insert(key, answer);
    }
}

/// The same in any order of the constraints, with the last condition still last.
fn canonical(terms: &Terms<'_>, query: &[Term]) -> Vec<Term> {
    let mut key = query.to_vec();
    key[..query.len().saturating_sub(1)].sort_by_key(|term| terms.structural_hash(*term));
    key
}
