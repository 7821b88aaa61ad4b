//! Settles the comparisons that hold or fail whatever the constraints are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Backend, rewriting::has_nested_roots};
use crate::term::{
    Evaluator, Flags, IdentityTester, IdentityUse, Interval, Node, NormalForms, Point, Rational, Relation, Sort, Term,
    Terms, cancels_linearly,
};

/// Steps of expansion spent on any comparison.
const QUICK_BUDGET: usize = 1 << 11;
/// Further steps, for all equalities together, that are spent to keep a verdict free of identity tests.
const MODEST_BUDGET: usize = 1 << 16;
/// Steps spent where no identity test applies, and where none is allowed.
const LARGE_BUDGETS: [usize; 2] = [1 << 21, 1 << 26];

const CONTRACTION_BUDGET: usize = 1 << 16;
/// How far below a comparison or a choice a residual is sought, and in how many terms.
const RESIDUAL_DEPTH: usize = 4;
const MOST_OPENED: usize = 1 << 12;

pub(super) struct Algebra<'a> {
    forms: NormalForms<'a>,
    tester: Option<IdentityTester>,
    /// What is left of the modest budget.
    reserve: usize,
    /// Once the verdict leans on a test, more cost it nothing, and they are the cheaper way.
    has_tested: bool,
    settled: FxHashMap<Term, Option<bool>>,
    shortest: FxHashMap<Term, Term>,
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
            shortest: FxHashMap::default(),
        }
    }

    pub fn weight(&self) -> usize {
        self.forms.spent / 4 + self.settled.len() + self.tester.as_ref().map_or(0, IdentityTester::weight)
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
                Node::Compare(..) => match self.settled(terms, term, at, backend) {
                    Some(holds) => Term::truth(holds),
                    None => self.without_residuals(terms, term, at, backend),
                },
                _ => terms.rebuild_from(term, &results),
            };
            results.insert(term, result);
        }
        results[&condition]
    }

    /// The term as a short polynomial, if it is one.
    pub fn shortest(&mut self, terms: &mut Terms<'a>, term: Term) -> Term {
        *self
            .shortest
            .entry(term)
            .or_insert_with(|| self.forms.short_term(terms, term, CONTRACTION_BUDGET).unwrap_or(term))
    }

    fn settled(
        &mut self,
        terms: &mut Terms<'a>,
        comparison: Term,
        at: &mut Evaluator,
        backend: &Backend,
    ) -> Option<bool> {
        let Node::Compare(relation, a, b) = terms.node(comparison) else { return comparison.as_truth() };
        let settled = self.settled.get(&comparison).copied().unwrap_or_else(|| {
            let may_be_identity = relation == Relation::Equal && at.truth(terms, comparison) != Some(false);
            self.settle(terms, relation, a, b, may_be_identity, backend)
        });
        self.settled.insert(comparison, settled);
        settled
    }

    /// The comparison with 0 for each sum near its top that is always 0, as in `fabs(a - b) < tolerance`.
    fn without_residuals(
        &mut self,
        terms: &mut Terms<'a>,
        comparison: Term,
        at: &mut Evaluator,
        backend: &Backend,
    ) -> Term {
        let (mut replaced, mut opened) = (FxHashMap::default(), FxHashSet::default());
        let mut rest = vec![(comparison, 0)];
        let zero = Point::Real(Interval::point(Rational::ZERO));
        while let Some((term, depth)) = rest.pop().filter(|_| opened.len() < MOST_OPENED) {
            let is_plain = !terms.has(term, Flags::SELECT);
            if !terms.has(term, Flags::REAL) || replaced.contains_key(&term) || opened.contains(&term) {
                continue;
            }
            if let (Node::Add(a, b), true) = (terms.node(term), is_plain)
                && at.evaluate(terms, term).meet(&zero).is_some()
            {
                let negated = terms.negate(b);
                let cancels = terms.equal(a, negated);
                if self.settled(terms, cancels, at, backend) == Some(true) {
                    replaced.insert(term, Term::ZERO);
                    continue;
                }
            }
            if depth < RESIDUAL_DEPTH {
                opened.insert(term);
                rest.extend(
                    terms.node(term).operands().into_iter().map(|operand| (operand, depth + usize::from(is_plain))),
                );
            }
        }
        if replaced.is_empty() {
            return comparison;
        }
        for term in terms.pending(comparison, |term| !opened.contains(&term)) {
            let rebuilt = terms.rebuild_from(term, &replaced);
            replaced.insert(term, rebuilt);
        }
        replaced[&comparison]
    }

    fn test(&mut self, terms: &Terms<'a>, a: Term, b: Term) -> Option<bool> {
        let tester = self.tester.as_mut().filter(|_| terms.is_real(a))?;
        let mut are_identical = tester.are_identical(terms, a, b);
        if are_identical != Some(true) && has_roots(terms, [a, b]) {
            are_identical = tester.are_identical_with_roots(terms, a, b).or(are_identical);
        }
        let are_identical = are_identical?;
        tester.usage.proved += u64::from(are_identical);
        self.has_tested |= are_identical;
        Some(are_identical)
    }

    /// Both sides with a variable for each root and call, the same for those whose operands have the same
    /// normal form. What holds for any values of those holds for the true ones.
    fn with_free_atoms(&mut self, terms: &mut Terms<'a>, sides: [Term; 2]) -> Option<[Term; 2]> {
        if self.tester.is_none() || sides.iter().any(|side| !terms.is_real(*side) || terms.has(*side, Flags::SELECT)) {
            return None;
        }
        let mut results = FxHashMap::default();
        for term in
            terms.pending_at_most(&sides, usize::MAX, |term| !terms.has(term, Flags::PARTIAL | Flags::FUNCTION))?
        {
            let is_atom = matches!(terms.node(term), Node::Sqrt(_) | Node::Apply(..));
            let result = match is_atom.then(|| self.forms.atom_number(terms, term, QUICK_BUDGET)) {
                // The program's variables count up from 0, and never get this far.
                Some(Some(number)) => terms.leaf(Node::Variable(u32::MAX - number), terms.sort(term)),
                Some(None) => term,
                None => terms.rebuild_from(term, &results),
            };
            results.insert(term, result);
        }
        Some(sides.map(|side| results.get(&side).copied().unwrap_or(side))).filter(|freed| *freed != sides)
    }

    fn settle(
        &mut self,
        terms: &mut Terms<'a>,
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
        // With roots, one number has several normal forms.
        if may_be_identity && (difference.is_none() || difference == Some(None) && has_roots(terms, [a, b])) {
            match self.test(terms, a, b) {
                Some(true) => return Some(true),
                // The test takes calls and conversions that are only equal, not the same, for different numbers.
                Some(false)
                    if ![a, b].iter().any(|side| terms.has(*side, Flags::FUNCTION | Flags::MIXED | Flags::SELECT)) =>
                {
                    return None;
                }
                _ => {}
            }
            if let Some([left, right]) = self.with_free_atoms(terms, [a, b])
                && self.test(terms, left, right) == Some(true)
            {
                return Some(true);
            }
            // Finished subterms are kept, so growing budgets waste little, and a stop is soon noticed.
            let mut budget = QUICK_BUDGET;
            let is_hopeless = self.tester.is_some() && [a, b].iter().any(|side| has_nested_roots(terms, *side));
            while difference.is_none()
                && !is_hopeless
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

fn has_roots(terms: &Terms<'_>, sides: [Term; 2]) -> bool {
    let partial = terms.pending_at_most(&sides, usize::MAX, |term| !terms.has(term, Flags::PARTIAL));
    partial.into_iter().flatten().any(|term| matches!(terms.node(term), Node::Sqrt(_)))
}

/// The connectives of a condition and the truth values that they join, operands first.
fn skeleton(terms: &Terms<'_>, condition: Term) -> Vec<Term> {
    terms.pending(condition, |term| terms.sort(term) != Sort::BOOL)
}

/// The outermost condition of a choice, other than an absolute value, within a nonlinear equality.
///
/// Among nested roots it is the innermost, and a tolerance counts as an equality. Z3 cannot relate such conditions, so
/// each must be in its final form when the path forks on it.
pub(super) fn hidden_branch(terms: &Terms<'_>, condition: Term) -> Option<Term> {
    if terms.has(condition, Flags::QUANTIFIER) {
        return None;
    }
    let is_nested = terms.has(condition, Flags::SELECT) && has_nested_roots(terms, condition);
    let equality = skeleton(terms, condition).into_iter().find(|term| {
        matches!(terms.node(*term), Node::Compare(relation, a, b)
            if relation == Relation::Equal || is_nested && terms.as_abs(a).or(terms.as_abs(b)).is_some())
            && terms.flags(*term).contains(Flags::NONLINEAR_REAL | Flags::SELECT)
    })?;
    let choices = terms.pending(equality, |term| !terms.has(term, Flags::SELECT));
    let mut conditions = choices.into_iter().filter_map(|term| match terms.node(term) {
        Node::Select(condition, ..) if terms.as_abs(term).is_none() => Some(condition),
        _ => None,
    });
    if is_nested { conditions.next() } else { conditions.next_back() }
}
