//! Replaces large terms by the few monomials that they come to. When a product `L * U` is factored
//! again, each pivot is just an entry of `U`, which the constraints know of and Z3 would never find.

use rustc_hash::FxHashMap;

use super::Solver;
use crate::term::{Flags, Node, Term, Terms};

const MOST_TERMS: usize = 1 << 14;

impl<'a> Solver<'a> {
    pub(super) fn contracted(&mut self, terms: &mut Terms<'a>, condition: Term) -> Term {
        let is_plain = |term| !terms.has(term, Flags::PARTIAL | Flags::SELECT);
        let subterms = terms
            .has(condition, Flags::NONLINEAR_REAL)
            .then(|| terms.pending_at_most(&[condition], MOST_TERMS, is_plain));
        let mut results = FxHashMap::default();
        for term in subterms.flatten().unwrap_or_default() {
            let mut operands = FxHashMap::default();
            for operand in terms.node(term).operands() {
                let mut result = results.get(&operand).copied().unwrap_or(operand);
                if matches!(terms.node(term), Node::Compare(..) | Node::Sqrt(_)) && terms.has(result, Flags::PARTIAL) {
                    result = self.algebra.shortest(terms, result);
                }
                operands.insert(operand, result);
            }
            let mut result = terms.rebuild(term, |operand| operands[&operand]);
            if let (Some(_), Node::Select(is_negative, negated, plain)) = (terms.as_abs(result), terms.node(result)) {
                let is_positive = terms.less(Term::ZERO, plain);
                result = match [is_negative, is_positive].map(|test| self.knowledge.bounds(terms, test).as_truth()) {
                    [Some(false), _] => plain,
                    [Some(true), _] | [_, Some(false)] => negated,
                    _ => result,
                };
            }
            results.insert(term, result);
        }
        results.get(&condition).copied().unwrap_or(condition)
    }
}
