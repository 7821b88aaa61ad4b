//! Refutes a query whose last condition contradicts the laws of `exp`, `log`, `sin` and `cos`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exponentials::with_basic_calls;
use crate::{
    solver::knowledge::Knowledge,
    term::{Evaluator, Flags, Node, NormalForms, Number, Rational, Relation, Sort, Term, Terms},
};

/// How many sums and products below a comparison a vanishing difference is sought, and in how many terms.
const RESIDUAL_DEPTH: usize = 4;
const MOST_OPENED: usize = 1 << 12;
/// Steps of expansion for one condition.
const BUDGET: usize = 1 << 23;

/// Whether the condition fails wherever all that `knowledge` was told holds.
pub(in crate::solver) fn breaks_a_law(terms: &mut Terms<'_>, knowledge: &mut Knowledge, condition: Term) -> bool {
    if !terms.has(condition, Flags::APPROXIMATE) || terms.has(condition, Flags::QUANTIFIER) {
        return false;
    }
    let simpler = Identities::new(terms, condition).simplified(terms, knowledge, condition);
    simpler != condition && knowledge.bounds(terms, simpler).as_truth() == Some(false)
}

struct Identities<'a> {
    /// A point at which exponentials are of like sizes, so that sides which differ are seen to.
    probe: Evaluator,
    forms: NormalForms<'a>,
}

impl<'a> Identities<'a> {
    fn new(terms: &Terms<'a>, condition: Term) -> Self {
        let mut probe = Evaluator::default();
        for term in terms.pending(condition, |term| !terms.has(term, Flags::VARIABLE)) {
            if let Node::Variable(number) = terms.node(term)
                && let Number::Real(value) = probe.model().variable(number, terms.sort(term))
            {
                probe.assign(terms, term, Number::Real(&value * &Rational::fraction(1, 256)));
            }
        }
        Self { probe, forms: NormalForms::new(terms) }
    }

    /// The condition, with the comparisons of equal sides settled, and 0 for each difference of such near its top.
    fn simplified(&mut self, terms: &mut Terms<'a>, knowledge: &mut Knowledge, condition: Term) -> Term {
        let (mut results, mut opened, mut rest) = (FxHashMap::default(), FxHashSet::default(), vec![(condition, 0)]);
        while let Some((term, depth)) = rest.pop().filter(|_| opened.len() < MOST_OPENED) {
            if !terms.has(term, Flags::APPROXIMATE) || results.contains_key(&term) || opened.contains(&term) {
                continue;
            }
            let node = terms.node(term);
            let claim = match node {
                Node::Compare(relation, a, b) if terms.is_real(a) => {
                    Some(([a, b], Term::truth(relation == Relation::Equal)))
                }
                Node::Add(a, b) => Some(([a, terms.negate(b)], Term::ZERO)),
                _ => None,
            };
            if let Some((sides, value)) = claim
                && let Some(provisos) = self.provisos(terms, sides)
                && provisos.into_iter().all(|argument| is_positive(terms, knowledge, argument))
            {
                results.insert(term, value);
            } else if depth < RESIDUAL_DEPTH {
                opened.insert(term);
                let is_free = terms.sort(term) == Sort::BOOL || matches!(node, Node::Select(..) | Node::Negate(_));
                rest.extend(node.operands().into_iter().map(|operand| (operand, depth + usize::from(!is_free))));
            }
        }
        if results.is_empty() {
            return condition;
        }
        for term in terms.pending(condition, |term| !opened.contains(&term)) {
            let rebuilt = terms.rebuild_from(term, &results);
            results.insert(term, rebuilt);
        }
        results[&condition]
    }

    /// If the sides are equal, what must be positive for that.
    fn provisos(&mut self, terms: &mut Terms<'a>, sides: [Term; 2]) -> Option<Vec<Term>> {
        self.may_be_equal(terms, sides).then_some(())?;
        let ([a, b], positive) = with_basic_calls(terms, sides, &mut |terms, a, b| self.are_identical(terms, a, b))?;
        self.are_identical(terms, a, b).then_some(positive)
    }

    fn may_be_equal(&mut self, terms: &Terms<'a>, sides: [Term; 2]) -> bool {
        let [left, right] = sides.map(|side| self.probe.evaluate(terms, side).clone());
        left.meet(&right).is_some()
    }

    fn are_identical(&mut self, terms: &Terms<'a>, a: Term, b: Term) -> bool {
        let budget = BUDGET.saturating_sub(self.forms.spent);
        self.may_be_equal(terms, [a, b]) && self.forms.difference(terms, a, b, budget) == Some(Some(Rational::ZERO))
    }
}

fn is_positive(terms: &mut Terms<'_>, knowledge: &mut Knowledge, term: Term) -> bool {
    let condition = terms.less(Term::ZERO, term);
    knowledge.bounds(terms, condition).as_truth() == Some(true)
}
