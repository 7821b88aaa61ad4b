//! Puts each answer of a shortcut or a cache to a Z3 of its own, with the path's premises as they were given.

use std::{cell::RefCell, time::Duration};

use rustc_hash::FxHashSet;

use super::{Answer, Backend, Basis, witness::can_be_evaluated};
use crate::term::{Bound, Evaluator, Flags, Point, Relation, Term, Terms};

/// What Z3 cannot settle in this time is left unaudited. The shortcuts exist because it often cannot.
const TIME_LIMIT: Duration = Duration::from_millis(500);
const MOST_REMEMBERED: usize = 1 << 16;

/// What was said of a path.
pub(super) enum Claim {
    /// The condition has this value throughout.
    Always(Term, bool),
    Possible(Term),
    Equal(Term, Term),
    Within(Term, Point),
}

/// A claim that Z3 refutes.
pub(crate) struct Disagreement {
    pub condition: Term,
    /// Or else it was said to hold throughout.
    pub was_called_possible: bool,
}

pub(super) struct Audit {
    backend: Backend,
    /// Each with the premises of its time. Some are made by calls that can build no terms.
    pending: RefCell<Vec<(Vec<Term>, Claim)>>,
    done: FxHashSet<(Vec<Term>, Term, bool)>,
}

impl Audit {
    pub fn new(beside: &Backend) -> Self {
        Self { backend: beside.sibling(TIME_LIMIT), pending: RefCell::default(), done: FxHashSet::default() }
    }

    pub fn note(&self, premises: &[(Term, Basis)], claim: Claim) {
        self.pending.borrow_mut().push((premises.iter().map(|(condition, _)| *condition).collect(), claim));
    }

    /// Checks the claims since the last call, up to the first that is wrong.
    pub fn review(&mut self, terms: &mut Terms<'_>) -> Option<Disagreement> {
        self.pending.take().into_iter().find_map(|(premises, claim)| {
            let was_called_possible = matches!(claim, Claim::Possible(_));
            let condition = condition_of(terms, claim)?;
            if self.done.len() > MOST_REMEMBERED {
                self.done.clear();
            }
            let is_new = self.done.insert((premises.clone(), condition, was_called_possible));
            let is_wrong = is_new && self.refutes(terms, premises, condition, was_called_possible);
            is_wrong.then_some(Disagreement { condition, was_called_possible })
        })
    }

    fn refutes(&self, terms: &mut Terms<'_>, mut premises: Vec<Term>, condition: Term, is_possible: bool) -> bool {
        if !is_possible {
            premises.push(terms.not(condition));
            return condition != Term::TRUE && self.surely(terms, &premises) == Answer::Yes;
        }
        // Of an approximation, "possible" means only that nothing is known against it.
        let whole = [&premises[..], &[condition]].concat();
        !whole.iter().any(|part| terms.has(*part, Flags::APPROXIMATE))
            && self.surely(terms, &whole) == Answer::No
            // On an arm that is impossible, any answer will do.
            && self.surely(terms, &premises) == Answer::Yes
    }

    /// Z3's answer, unless it rests on values that it made up for a true function.
    fn surely(&self, terms: &Terms<'_>, query: &[Term]) -> Answer {
        let mut model = Evaluator::default();
        let answer = self.backend.check(terms, query, None, &mut model);
        let is_made_up = answer == Answer::Yes
            && query.iter().any(|condition| terms.has(*condition, Flags::APPROXIMATE))
            && !(can_be_evaluated(terms, query) && model.satisfies(terms, query));
        if is_made_up { Answer::Unknown } else { answer }
    }
}

/// `None` for a claim about what is no number.
fn condition_of(terms: &mut Terms<'_>, claim: Claim) -> Option<Term> {
    let (Claim::Always(subject, _) | Claim::Possible(subject) | Claim::Equal(subject, _) | Claim::Within(subject, _)) =
        claim;
    if terms.has(subject, Flags::OPAQUE | Flags::INFINITY) {
        return None;
    }
    Some(match claim {
        Claim::Always(_, holds) => terms.literal(subject, holds),
        Claim::Possible(_) => subject,
        Claim::Equal(_, other) => terms.equal(subject, other),
        Claim::Within(_, bounds) => {
            let mut outside = Vec::new();
            match bounds {
                Point::Bits(range) => {
                    let signed = (Relation::Less, range.signed.0 as u128, range.signed.1 as u128);
                    for (relation, low, high) in [signed, (Relation::UnsignedLess, range.unsigned.0, range.unsigned.1)]
                    {
                        let (low, high) = (terms.integer(low, range.width), terms.integer(high, range.width));
                        outside.extend([terms.compare(relation, subject, low), terms.compare(relation, high, subject)]);
                    }
                }
                Point::Real(interval) => {
                    for (bound, is_low) in [(interval.low, true), (interval.high, false)] {
                        let Some(Bound { value, strict }) = bound else { continue };
                        let end = terms.real(value);
                        outside.push(if is_low { terms.less(subject, end) } else { terms.less(end, subject) });
                        outside.extend(strict.then(|| terms.equal(subject, end)));
                    }
                }
            }
            let is_outside = outside.into_iter().fold(Term::FALSE, |any, one| terms.or(any, one));
            terms.not(is_outside)
        }
    })
}
