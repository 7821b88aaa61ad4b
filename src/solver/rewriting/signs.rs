//! Sums of squares: each square is zero where the sum is.

use rustc_hash::FxHashSet;

use super::{Solver, without_not};
use crate::term::{Flags, Node, Relation, Term, Terms};

const MOST_SUMMANDS: usize = 1 << 10;

/// The summands of a sum; none if they are too many.
fn summands(terms: &Terms<'_>, sum: Term) -> Vec<Term> {
    let is_sum = |term| matches!(terms.node(term), Node::Add(..));
    let Some(sums) = terms.pending_at_most(&[sum], MOST_SUMMANDS, |term| !is_sum(term)) else { return Vec::new() };
    let parts = sums.into_iter().flat_map(|term| terms.node(term).operands());
    parts.chain([sum]).filter(|term| !is_sum(*term)).collect()
}

/// The terms whose squares are summands.
pub(super) fn squared_in(terms: &Terms<'_>, sum: Term) -> Vec<Term> {
    let base = |summand| match terms.node(summand) {
        Node::Multiply(a, b) if a == b => Some(a),
        _ => None,
    };
    summands(terms, sum).into_iter().filter_map(base).collect()
}

/// Whether a root lies within a root, or within both factors of a product, as in the norm of a rotated vector.
/// A condition on a quotient by a root counts too.
pub(in crate::solver) fn has_nested_roots(terms: &Terms<'_>, condition: Term) -> bool {
    let (mut rooted, mut divided) = (FxHashSet::default(), FxHashSet::default());
    terms.pending(condition, |term| !terms.has(term, Flags::PARTIAL)).into_iter().any(|term| {
        let node = terms.node(term);
        let holds = |set: &FxHashSet<Term>| node.operands().iter().any(|operand| set.contains(operand));
        let (holds_root, holds_quotient) = (holds(&rooted), holds(&divided));
        if holds_root || matches!(node, Node::Sqrt(_)) {
            rooted.insert(term);
        }
        if holds_quotient || holds_root && matches!(node, Node::Inverse(_)) {
            divided.insert(term);
        }
        match node {
            Node::Sqrt(_) => holds_root,
            // A sum of quotients by roots, as an entry of a rotated matrix is.
            Node::Add(..) => holds_quotient && !terms.has(term, Flags::MIXED | Flags::FUNCTION),
            _ => false,
        }
    })
}

impl<'a> Solver<'a> {
    /// If a new constraint leaves a sum of terms that are never negative no value but zero, assumes that each is zero.
    pub(in crate::solver) fn learn_vanishing_parts(&mut self, terms: &mut Terms<'a>, constraint: Term) {
        let Node::Compare(Relation::Equal | Relation::Less, a, b) = terms.node(without_not(terms, constraint).0) else {
            return;
        };
        let side = if a == Term::ZERO { b } else { a };
        if !terms.has(side, Flags::NONLINEAR_REAL | Flags::SELECT)
            || self.knowledge.replacement(side) != Some(Term::ZERO)
        {
            return;
        }
        let sum = if let Node::Sqrt(radicand) = terms.node(side) { radicand } else { side };
        let parts = summands(terms, sum);
        let mut is_never_negative = |part: &Term| {
            self.knowledge.bounds(terms, *part).interval().low.as_ref().is_some_and(|low| !low.value.is_negative())
        };
        if parts.len() == 1 || parts.iter().all(&mut is_never_negative) {
            for part in parts {
                let is_zero = terms.equal(part, Term::ZERO);
                self.conclude(terms, is_zero);
            }
        }
    }
}
