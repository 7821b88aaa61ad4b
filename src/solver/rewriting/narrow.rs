//! Tries every value of a few narrow integers. For one lane of a product of bytes, that is far quicker than Z3.

use super::{Answer, Backend};
use crate::term::{Evaluator, Flags, Node, Number, Term, Terms, mask};

const MOST_BITS: u32 = 16;
const MOST_TERMS: usize = 64;

pub(super) fn answer_at_all_points(terms: &Terms<'_>, query: &[Term], backend: &Backend) -> Option<Answer> {
    let has = |flags| query.iter().any(|condition| terms.has(*condition, flags));
    if !has(Flags::NONLINEAR_INTEGER) || has(Flags::REAL | Flags::FUNCTION) {
        return None;
    }
    let mut variables = terms.pending_at_most(query, MOST_TERMS, |_| false)?;
    variables.retain(|term| matches!(terms.node(*term), Node::Variable(_)));
    let bits = Some(variables.iter().map(|variable| terms.width(*variable)).sum()).filter(|bits| *bits <= MOST_BITS)?;
    let mut at = Evaluator::default();
    for mut point in 0..=mask(bits) {
        if backend.is_stopped() {
            return None;
        }
        for &variable in &variables {
            at.assign(terms, variable, Number::Bits(point & mask(terms.width(variable))));
            point >>= terms.width(variable);
        }
        match query.iter().rev().map(|condition| at.truth(terms, *condition)).find(|truth| *truth != Some(true)) {
            Some(truth) => _ = truth?,
            None => return Some(Answer::Yes),
        }
    }
    Some(Answer::No)
}
