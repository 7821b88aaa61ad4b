//! Shows that some inputs satisfy a path. An answer of `Yes` does not show that where a function is
//! approximated, since the solver may have made up its values.

use super::{Answer, Basis, Solver, knowledge::Knowledge, queries::Queries};
use crate::term::{Elementary, Flags, Node, Term, Terms};

impl<'a> Solver<'a> {
    /// The position among the premises of the first branch that depends on an approximation.
    fn first_approximate_branch(&self, terms: &Terms<'a>) -> Option<usize> {
        let is_one =
            |(condition, basis): &(Term, Basis)| *basis == Basis::Branch && terms.has(*condition, Flags::APPROXIMATE);
        self.premises.iter().position(is_one)
    }

    pub fn has_approximate_branch(&self, terms: &Terms<'a>) -> bool {
        self.first_approximate_branch(terms).is_some()
    }

    pub fn assumes_after_approximate_branch(&self, terms: &Terms<'a>) -> bool {
        let first = self.first_approximate_branch(terms).unwrap_or(self.premises.len());
        self.premises[first..].iter().any(|(_, basis)| *basis == Basis::Assumption)
    }

    /// Whether true inputs satisfy the path: all of it, or the part before its first approximate branch.
    /// What holds no approximation must have been found satisfiable already.
    pub fn has_witness(&self, terms: &mut Terms<'a>, is_whole: bool) -> bool {
        let end = self.first_approximate_branch(terms).filter(|_| !is_whole).unwrap_or(self.premises.len());
        let mut premises = self.premises[..end].to_vec();
        // A law of a true function holds at any inputs.
        premises.retain(|(condition, basis)| *basis != Basis::Law || !terms.has(*condition, Flags::APPROXIMATE));
        if !premises.iter().any(|(condition, _)| terms.has(*condition, Flags::APPROXIMATE)) {
            return true;
        }
        // An input that is set equal to an irrational value needs no value of its own.
        let mut knowledge = Knowledge::default();
        premises.into_iter().for_each(|(condition, _)| knowledge.assume(terms, condition));
        let Some(constraints) = knowledge.open_constraints(terms) else { return false };
        // With no earlier model to start from, the result is the same in every worker.
        let mut queries = Queries::new(self.backend.clone());
        let mut rest: Vec<_> =
            constraints.iter().copied().filter(|term| terms.has(*term, Flags::APPROXIMATE)).collect();
        while let Some(constraint) = rest.pop() {
            let mut group = queries.symbols.slice(terms, &constraints, constraint);
            group.push(constraint);
            rest.retain(|other| !group.contains(other));
            let is_shown = can_be_evaluated(terms, &group)
                && queries.solve(terms, &group) == Answer::Yes
                && queries.evaluator.satisfies(terms, &group);
            if !is_shown {
                return false;
            }
        }
        true
    }
}

/// Whether every approximated function in these conditions has rigorous bounds.
pub(super) fn can_be_evaluated(terms: &Terms<'_>, conditions: &[Term]) -> bool {
    let parts = terms.pending_at_most(conditions, usize::MAX, |term| !terms.has(term, Flags::APPROXIMATE));
    parts.unwrap_or_default().into_iter().all(|term| match terms.node(term) {
        Node::Apply(function, _) => !function.approximate || Elementary::of(function).is_some(),
        _ => true,
    })
}
