//! Settles the comparisons that hold or fail whatever the constraints are.

use rustc_hash::FxHashMap;

use super::Backend;
use crate::term::{
    Evaluator, Flags, IdentityTester, IdentityUse, Node, NormalForms, Relation, Sort, Term, Terms, cancels_linearly,
};

/// Steps of expansion spent on any comparison.
const QUICK_BUDGET: usize = 1 << 11;
/// Further steps, for all equalities together, that are spent to keep a verdict free of identity tests.
const MODEST_BUDGET: usize = 1 << 18;
/// Steps spent where no identity test applies, and where none is allowed.
const LARGE_BUDGETS: [usize; 2] = [1 << 21, 1 << 26];

pub(super) struct Algebra<'a> {
    forms: NormalForms<'a>,
    tester: Option<IdentityTester>,
    /// What is left of the modest budget.
    reserve: usize,
    /// Once the verdict leans on a test, more cost it nothing, and they are the cheaper way.
    has_tested: bool,
    settled: FxHashMap<Term, Option<bool>>,
}

impl<'a> Algebra<'a> {
    pub fn new(terms: &Terms<'a>, identity_tests: bool) -> Self {
        let tester = identity_tests.then(IdentityTester::default);
        Self {
            forms: NormalForms::new(terms),
            tester,
            reserve: MODEST_BUDGET,
            has_tested: false,
            settled: FxHashMap::default(),
        }
    }

    pub fn weight(&self) -> usize {
        self.forms.spent / 4 + self.settled.len()
    }

    pub fn take_identity_use(&mut self) -> IdentityUse {
        self.tester.as_mut().map(|tester| std::mem::take(&mut tester.usage)).unwrap_or_default()
    }

    /// The condition, with each comparison that algebra settles replaced by its value.
    pub fn simplified(
        &mut self,
        terms: &mut Terms<'a>,
        condition: Term,
        at: &mut Evaluator,
        backend: &Backend,
    ) -> Term {
        let mut results = FxHashMap::default();
        for term in skeleton(terms, condition) {
            let result = match terms.node(term) {
                Node::Compare(relation, a, b) => {
                    let settled = self.settled.get(&term).copied().unwrap_or_else(|| {
                        let may_be_identity = relation == Relation::Equal && at.truth(terms, term) != Some(false);
                        self.settle(terms, relation, a, b, may_be_identity, backend)
                    });
                    self.settled.insert(term, settled);
                    settled.map_or(term, Term::truth)
                }
                _ => terms.rebuild(term, |operand| results.get(&operand).copied().unwrap_or(operand)),
            };
            results.insert(term, result);
        }
        results[&condition]
    }

    fn settle(
        &mut self,
        terms: &Terms<'a>,
        relation: Relation,
        a: Term,
        b: Term,
        may_be_identity: bool,
        backend: &Backend,
    ) -> Option<bool> {
        let is_real = terms.is_real(a);
        if may_be_identity && is_real && cancels_linearly(terms, a, b) {
            return Some(true);
        }
        let mut difference = None;
        if !(self.has_tested && may_be_identity && is_real) {
            let (spent, reserve) = (self.forms.spent, if may_be_identity { self.reserve } else { 0 });
            difference = self.forms.difference(terms, a, b, QUICK_BUDGET + reserve);
            self.reserve -= (self.forms.spent - spent).saturating_sub(QUICK_BUDGET);
        }
        if difference.is_none() && may_be_identity {
            let verdict = self.tester.as_mut().filter(|_| is_real).and_then(|tester| {
                let are_identical = tester.are_identical(terms, a, b)?;
                tester.usage.proved += u64::from(are_identical);
                Some(are_identical)
            });
            match verdict {
                Some(true) => {
                    self.has_tested = true;
                    return Some(true);
                }
                // The test takes calls and conversions that are only equal, not the same, for different numbers.
                Some(false)
                    if !terms.has(a, Flags::FUNCTION | Flags::MIXED)
                        && !terms.has(b, Flags::FUNCTION | Flags::MIXED) =>
                {
                    return None;
                }
                _ => {}
            }
            // Finished subterms are kept, so growing budgets waste little, and a stop is soon noticed.
            let mut budget = QUICK_BUDGET;
            while difference.is_none()
                && budget < LARGE_BUDGETS[usize::from(self.tester.is_none())]
                && !backend.is_stopped()
            {
                budget *= 2;
                difference = self.forms.difference(terms, a, b, budget);
            }
        }
        let difference = difference??;
        match relation {
            Relation::Equal => Some(difference.is_zero()),
            // Integers wrap, so a difference other than zero says nothing of their order.
            _ => (is_real || difference.is_zero()).then(|| difference.is_negative()),
        }
    }
}

/// The connectives of a condition and the truth values that they join, operands first.
fn skeleton(terms: &Terms<'_>, condition: Term) -> Vec<Term> {
    terms.pending(condition, |term| terms.sort(term) != Sort::BOOL)
}

/// The outermost condition of a choice, other than an absolute value, within a nonlinear equality.
pub(super) fn hidden_branch(terms: &Terms<'_>, condition: Term) -> Option<Term> {
    if terms.has(condition, Flags::QUANTIFIER) {
        return None;
    }
    let equality = skeleton(terms, condition).into_iter().find(|term| {
        matches!(terms.node(*term), Node::Compare(Relation::Equal, ..))
            && terms.flags(*term).contains(Flags::NONLINEAR_REAL | Flags::SELECT)
    })?;
    let choices = terms.pending(equality, |term| !terms.has(term, Flags::SELECT));
    choices.into_iter().rev().find_map(|term| match terms.node(term) {
        Node::Select(condition, ..) if terms.as_abs(term).is_none() => Some(condition),
        _ => None,
    })
}
