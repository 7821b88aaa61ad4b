//! Quantifiers that are left to the solver.

use crate::{
    exec::{Flow, Machine, Stop},
    term::{Node, Sort, Term},
};

/// A quantifier whose body is being run, with its variable left free.
#[derive(Clone)]
pub(super) struct Scope {
    variable: Term,
    /// What was assumed of the variable in the body.
    restriction: Term,
    /// The branches that were being merged when it opened.
    speculations: usize,
}

impl Machine<'_> {
    /// Whether the body of a quantifier is being run. There the path may neither fork nor write memory.
    pub(in crate::exec) fn is_in_quantifier(&self) -> bool {
        !self.data.decisions.scopes.is_empty()
    }

    pub(in crate::exec) fn bind(&mut self, sort: Sort) -> Term {
        let number = self.data_mut().symbols.reserve_variables(1);
        let variable = self.terms.leaf(Node::Variable(number), sort);
        let scope = Scope { variable, restriction: Term::TRUE, speculations: self.path.speculations.len() };
        self.data_mut().decisions.scopes.push(scope);
        variable
    }

    /// Lets the innermost quantifier range only over values for which the condition holds here.
    pub(super) fn restrict_quantifier(&mut self, mut condition: Term) {
        let Some(mut scope) = self.data_mut().decisions.scopes.pop() else { return };
        for speculation in &self.path.speculations[scope.speculations.min(self.path.speculations.len())..] {
            let elsewhere = self.terms.literal(speculation.condition, speculation.first.is_some());
            condition = self.terms.or(elsewhere, condition);
        }
        scope.restriction = self.terms.and(scope.restriction, condition);
        self.data_mut().decisions.scopes.push(scope);
    }

    pub(in crate::exec) fn close_quantifier(&mut self, body: Term) -> Flow<Term> {
        let scope = self
            .data_mut()
            .decisions
            .scopes
            .pop()
            .ok_or_else(|| Stop::unsupported("a quantifier is closed that was never opened"))?;
        let excluded = self.terms.not(scope.restriction);
        let body = self.terms.or(excluded, body);
        Ok(self.terms.forall(scope.variable, body))
    }
}
