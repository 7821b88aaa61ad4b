//! Quantifiers that are left to the solver.

use super::log::Outcome;
use crate::{
    exec::{Flow, Machine, Stop},
    solver::Answer,
    term::{Flags, Node, Sort, Term},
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

    pub(in crate::exec) fn bind(&mut self, sort: Sort) -> Flow<Term> {
        // This may fork, which the body cannot.
        if !self.is_in_quantifier() {
            self.is_inside_assumptions()?;
        }
        let number = self.data_mut().symbols.reserve_variables(1);
        let variable = self.terms.leaf(Node::Variable(number), sort);
        let scope = Scope { variable, restriction: Term::TRUE, speculations: self.path.speculations.len() };
        self.data_mut().decisions.scopes.push(scope);
        Ok(variable)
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

    /// An axiom such as `f(t) > t` has no model only because nothing exceeds `INT_MAX`. Its author meant it to
    /// have one, so the executions that it excludes must not go without a word.
    pub(super) fn doubt_axioms(&mut self, assumption: Term) -> Flow<()> {
        if !self.terms.has(assumption, Flags::QUANTIFIER) || self.is_in_quantifier() {
            return Ok(());
        }
        let mut rest = vec![(assumption, true)];
        while let Some((term, holds)) = rest.pop() {
            match self.terms.node(term) {
                _ if !self.terms.flags(term).contains(Flags::QUANTIFIER | Flags::FUNCTION) => {}
                Node::Not(inner) => rest.push((inner, !holds)),
                Node::Forall(..) if holds && self.has_integer_function(term) && self.is_refuted(term)? => {
                    return Err(Stop::unsupported(
                        "no function satisfies this assumption here, perhaps only because integers are bounded; \
                         give the quantifier a range",
                    ));
                }
                Node::Forall(..) => {}
                node => rest.extend(node.operands().into_iter().map(|operand| (operand, holds))),
            }
        }
        Ok(())
    }

    fn has_integer_function(&self, axiom: Term) -> bool {
        let parts = self.terms.pending(axiom, |term| !self.terms.has(term, Flags::FUNCTION));
        parts.into_iter().any(|term| matches!(self.terms.node(term), Node::Apply(..)) && self.terms.width(term) > 1)
    }

    fn is_refuted(&mut self, condition: Term) -> Flow<bool> {
        let refute = |machine: &mut Self| match machine.satisfiable(condition, true) {
            Answer::No => Outcome::Settled(false),
            _ => Outcome::Open,
        };
        Ok(self.ask(condition, refute)? == Outcome::Settled(false))
    }
}
