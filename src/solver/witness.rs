//! Shows that some inputs satisfy a path. An answer of `Yes` does not show that where a function is
//! approximated, since the solver may have made up its values.

use super::{Answer, Basis, Solver, knowledge::Knowledge, queries::Queries};
use crate::term::{Elementary, Flags, Node, Number, Rational, Term, Terms};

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
        let premises: Vec<_> =
            (0..end).filter(|index| !self.holds_anyway(terms, *index)).map(|index| self.premises[index]).collect();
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
            if !can_be_evaluated(terms, &group) || !has_true_model(&mut queries, terms, &group) {
                return false;
            }
        }
        true
    }

    /// Whether a premise about an approximation holds at all true inputs that satisfy the earlier ones: a law does,
    /// and so may an assumption such as `tgamma(x) != 0`, which no point could show.
    fn holds_anyway(&self, terms: &mut Terms<'a>, index: usize) -> bool {
        match self.premises[index] {
            (condition, _) if !terms.has(condition, Flags::APPROXIMATE) => false,
            (_, Basis::Law) => true,
            (condition, Basis::Assumption) if !can_be_evaluated(terms, &[condition]) => {
                let earlier: Vec<_> = self.premises[..index].iter().map(|(premise, _)| *premise).collect();
                let mut queries = Queries::new(self.backend.clone());
                let mut query = queries.symbols.slice(terms, &earlier, condition);
                query.push(terms.not(condition));
                queries.solve(terms, &query) == Answer::No
            }
            _ => false,
        }
    }
}

/// Bounds can show an equality only where the functions in it are rational, which is mostly at 0 or 1.
fn has_true_model(queries: &mut Queries, terms: &mut Terms<'_>, group: &[Term]) -> bool {
    let calls = approximated_calls(terms, group);
    let arguments = queries.symbols.variables(terms, &calls);
    [None, Some(Rational::ZERO), Some(Rational::ONE)].into_iter().any(|value| {
        let mut query = group.to_vec();
        for (value, argument) in value.iter().cycle().zip(&arguments) {
            let sort = terms.sort(*argument);
            let value = Number::of_sort(value, sort).to_term(terms, sort);
            query.push(terms.equal(*argument, value));
        }
        queries.solve(terms, &query) == Answer::Yes && queries.evaluator.satisfies(terms, group)
    })
}

fn approximated_calls(terms: &Terms<'_>, conditions: &[Term]) -> Vec<Term> {
    let parts = terms.pending_at_most(conditions, usize::MAX, |term| !terms.has(term, Flags::APPROXIMATE));
    let is_call = |term: &Term| matches!(terms.node(*term), Node::Apply(function, _) if function.approximate);
    parts.unwrap_or_default().into_iter().filter(is_call).collect()
}

/// Whether every approximated function in these conditions has rigorous bounds.
pub(super) fn can_be_evaluated(terms: &Terms<'_>, conditions: &[Term]) -> bool {
    let has_bounds = |call| matches!(terms.node(call), Node::Apply(function, _) if Elementary::of(function).is_some());
    approximated_calls(terms, conditions).into_iter().all(has_bounds)
}
