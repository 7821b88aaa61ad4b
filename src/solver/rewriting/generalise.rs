//! Puts variables in the place of subterms, and names all variables by where they stand.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{HARD, signs::squared_in};
use crate::term::{Flags, IntegerOp, Node, Relation, Sort, Term, Terms};

/// The query with a variable for each of `cuts`, and its last condition still last. Queries that differ only in their
/// variables mostly give the same result. There must be no quantifier.
pub(super) fn generalised(terms: &mut Terms<'_>, query: &[Term], cuts: &FxHashSet<Term>) -> Vec<Term> {
    let Some((&condition, constraints)) = query.split_last() else { return Vec::new() };
    let is_free = |terms: &Terms<'_>, term| cuts.contains(&term) || matches!(terms.node(term), Node::Variable(_));
    let inner = terms.pending_at_most(query, usize::MAX, |term| is_free(terms, term)).unwrap_or_default();

    // Operands are ordered by a hash that depends on names, so they are visited by one that does not.
    let mut shapes: FxHashMap<Term, u64> = FxHashMap::default();
    let operands = |shapes: &FxHashMap<Term, u64>, term| {
        let mut operands = terms.node(term).operands();
        if is_commutative(terms.node(term)) {
            operands.sort_by_key(|operand| shapes.get(operand).copied());
        }
        operands
    };
    for &term in &inner {
        let below: SmallVec<[_; 4]> = operands(&shapes, term).iter().map(|term| shapes.get(term).copied()).collect();
        shapes.insert(term, FxBuildHasher.hash_one((terms.node(term).label(), terms.sort(term), below)));
    }
    let mut ordered = constraints.to_vec();
    ordered.sort_by_key(|constraint| shapes.get(constraint).copied());
    ordered.push(condition);
    let (mut rest, mut seen, mut free) = (ordered.clone(), FxHashSet::default(), Vec::new());
    while let Some(term) = rest.pop() {
        match seen.insert(term) {
            true if is_free(terms, term) => free.push(term),
            true => rest.extend(operands(&shapes, term)),
            false => {}
        }
    }

    let mut results = FxHashMap::default();
    for (number, term) in (0..).zip(free) {
        results.insert(term, terms.leaf(Node::Variable(number), terms.sort(term)));
    }
    for term in inner {
        results.insert(term, terms.rebuild_from(term, &results));
    }
    let mut general: Vec<_> = ordered.iter().map(|term| results[term]).collect();
    general[..constraints.len()].sort_by_key(|term| terms.structural_hash(*term));
    general
}

fn is_commutative(node: Node<'_>) -> bool {
    match node {
        Node::Add(..) | Node::Multiply(..) | Node::Compare(Relation::Equal, ..) => true,
        Node::Binary(op, ..) | Node::Overflows(op, ..) => op.is_commutative(),
        _ => false,
    }
}

/// The nonlinear polynomials in the variables, without the constants that they are shifted and scaled by.
/// There are none if the query's last condition does nothing with them but compare them.
pub(super) fn polynomials(terms: &Terms<'_>, query: &[Term]) -> FxHashSet<Term> {
    let (mut all, mut cuts) = (FxHashSet::default(), FxHashSet::default());
    let mut is_more = false;
    // The subterms of the last condition come first.
    let roots: Vec<_> = query.iter().rev().copied().collect();
    let mut is_in_condition = true;
    for term in terms.pending_at_most(&roots, usize::MAX, |_| false).unwrap_or_default() {
        let (node, operands) = (terms.node(term), terms.node(term).operands());
        let is_ring = match node {
            Node::Binary(op, ..) => matches!(op, IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply),
            Node::Add(..) | Node::Multiply(..) | Node::Negate(_) | Node::SignExtend(_) | Node::ZeroExtend(_) => true,
            _ => operands.is_empty(),
        };
        if is_ring && operands.iter().all(|operand| all.contains(operand)) {
            all.insert(term);
            let is_joint = operands.iter().filter(|operand| !terms.is_constant(**operand)).count() == 2;
            if is_joint && terms.has(term, HARD) {
                cuts.insert(term);
            }
        } else if is_in_condition && terms.sort(term) != Sort::BOOL {
            is_more |= !cuts.is_empty();
        }
        is_in_condition &= term != roots[0];
    }
    if is_more { cuts } else { FxHashSet::default() }
}

/// The computed terms whose squares are summed under a root.
pub(super) fn squared_under_roots(terms: &Terms<'_>, query: &[Term]) -> FxHashSet<Term> {
    let partial = terms.pending_at_most(query, usize::MAX, |term| !terms.has(term, Flags::PARTIAL));
    let radicands = partial.into_iter().flatten().filter_map(|term| match terms.node(term) {
        Node::Sqrt(radicand) => Some(radicand),
        _ => None,
    });
    radicands.flat_map(|radicand| squared_in(terms, radicand)).filter(|term| terms.has(*term, HARD)).collect()
}

/// The computed numbers that are part of both terms.
pub(super) fn shared(terms: &Terms<'_>, a: Term, b: Term) -> FxHashSet<Term> {
    let left: FxHashSet<_> = terms.subterms(a).into_iter().collect();
    let is_computed = |term: &Term| {
        let varying = terms.node(*term).operands().iter().filter(|operand| !terms.is_constant(**operand)).count();
        terms.sort(*term) != Sort::BOOL && terms.as_abs(*term).is_none() && varying >= 2
    };
    terms.subterms(b).into_iter().filter(|term| left.contains(term)).filter(is_computed).collect()
}
