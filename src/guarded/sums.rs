//! A guarded real is a sum of monomials, each with a coefficient that depends on the path. So a row of `n` entries
//! that may each be there or not costs `n` summands, where a list of its values would have `2^n`.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Conditions, Diagram, Guard, TooLarge};
use crate::term::{Node, Term, Terms};

const MOST_SUMMANDS: usize = 1 << 16;
/// A plain term that would come to more summands than these is left as one factor.
const MOST_OPENED_SUMMANDS: usize = 512;
const MOST_FACTORS: usize = 32;
/// A sum is taken apart into its values if it has no more than these, and two for each summand.
const SPARE_CASES: usize = 16;
const TOO_LONG: TooLarge = TooLarge("a sum has more than 65,536 terms");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Summand {
    monomial: u32,
    /// A constant other than 0.
    coefficient: Term,
    guard: Guard,
}

/// In the order of the monomials. The summands of one monomial have different coefficients, and no path in common.
pub(crate) type Sum = Rc<[Summand]>;

pub(crate) struct Sums {
    diagram: Rc<Diagram>,
    /// Their factors, in an order that depends on structure alone. The first has none.
    monomials: IndexSet<Box<[Term]>, FxBuildHasher>,
    opened: FxHashMap<Term, Sum>,
}

/// The summands that two sums have for each monomial.
fn side_by_side<'s>(mut a: &'s [Summand], mut b: &'s [Summand]) -> impl Iterator<Item = [&'s [Summand]; 2]> {
    std::iter::from_fn(move || {
        let monomial = a.first().into_iter().chain(b.first()).map(|summand| summand.monomial).min()?;
        Some([&mut a, &mut b].map(|rest| {
            let (own, later) = rest.split_at(rest.iter().take_while(|summand| summand.monomial == monomial).count());
            *rest = later;
            own
        }))
    })
}

impl Sums {
    pub(super) fn new(diagram: Rc<Diagram>) -> Self {
        Self { diagram, monomials: [Box::default()].into_iter().collect(), opened: FxHashMap::default() }
    }

    /// Appends a summand that has no path in common with the others of its monomial, which are the last.
    fn append(&self, terms: &Terms<'_>, sum: &mut Vec<Summand>, new: Summand) {
        if new.guard.is_empty() || new.coefficient == Term::ZERO {
            return;
        }
        let start = sum.len() - sum.iter().rev().take_while(|old| old.monomial == new.monomial).count();
        if let Some(old) = sum[start..].iter_mut().find(|old| old.coefficient == new.coefficient) {
            old.guard = self.diagram.or(old.guard, new.guard);
        } else {
            sum.push(new);
            sum[start..].sort_by_key(|summand| terms.structural_hash(summand.coefficient));
        }
    }

    fn append_under(&self, terms: &Terms<'_>, sum: &mut Vec<Summand>, summands: &[Summand], guard: Guard) {
        for summand in summands {
            self.append(terms, sum, Summand { guard: self.diagram.and(summand.guard, guard), ..*summand });
        }
    }

    /// Appends the sum of the summands that two sums have for one monomial.
    fn append_total(&self, terms: &mut Terms<'_>, sum: &mut Vec<Summand>, a: &[Summand], b: &[Summand]) {
        if a.is_empty() || b.is_empty() {
            return sum.extend(a.iter().chain(b));
        }
        let [in_a, in_b] = [a, b].map(|side| self.diagram.any(side.iter().map(|summand| summand.guard)));
        let both = self.diagram.and(in_a, in_b);
        self.append_under(terms, sum, a, !both);
        self.append_under(terms, sum, b, !both);
        for (x, y) in a.iter().filter(|_| !both.is_empty()).flat_map(|x| b.iter().map(move |y| (x, y))) {
            let (coefficient, guard) = (terms.add(x.coefficient, y.coefficient), self.diagram.and(x.guard, y.guard));
            self.append(terms, sum, Summand { monomial: x.monomial, coefficient, guard });
        }
    }

    pub fn add(&self, terms: &mut Terms<'_>, a: &Sum, b: &Sum) -> Result<Sum, TooLarge> {
        let mut sum = Vec::with_capacity(a.len() + b.len());
        for [a, b] in side_by_side(a, b) {
            if a.len() * b.len() > MOST_SUMMANDS || sum.len() > MOST_SUMMANDS {
                return Err(TOO_LONG);
            }
            self.append_total(terms, &mut sum, a, b);
        }
        Ok(sum.into())
    }

    pub fn subtract(&self, terms: &mut Terms<'_>, a: &Sum, b: &Sum) -> Result<Sum, TooLarge> {
        let negated = self.negate(terms, b);
        self.add(terms, a, &negated)
    }

    pub fn negate(&self, terms: &mut Terms<'_>, a: &Sum) -> Sum {
        let mut sum = Vec::with_capacity(a.len());
        for summand in a.iter() {
            let coefficient = terms.negate(summand.coefficient);
            self.append(terms, &mut sum, Summand { coefficient, ..*summand });
        }
        sum.into()
    }

    /// The total of summands in any order, which may share paths.
    fn total(&self, terms: &mut Terms<'_>, mut summands: Vec<Summand>) -> Result<Sum, TooLarge> {
        summands.sort_by_key(|summand| summand.monomial);
        let mut sum: Vec<Summand> = Vec::with_capacity(summands.len());
        for new in summands {
            let earlier = sum.iter().rev().take_while(|old| old.monomial == new.monomial).count();
            if earlier > MOST_OPENED_SUMMANDS {
                return Err(TooLarge("a real has more than 512 constant values"));
            }
            let earlier = sum.split_off(sum.len() - earlier);
            self.append_total(terms, &mut sum, &earlier, &[new]);
        }
        Ok(sum.into())
    }

    pub fn multiply(&mut self, terms: &mut Terms<'_>, a: &Sum, b: &Sum) -> Result<Sum, TooLarge> {
        if a.len() * b.len() > MOST_SUMMANDS {
            return Err(TOO_LONG);
        }
        let mut products = Vec::new();
        for (x, y) in a.iter().flat_map(|x| b.iter().map(move |y| (x, y))) {
            let guard = self.diagram.and(x.guard, y.guard);
            if !guard.is_empty() {
                let mut factors = [x, y].map(|summand| &*self.monomials[summand.monomial as usize]).concat();
                if factors.len() > MOST_FACTORS {
                    return Err(TooLarge("a product has more than 32 factors"));
                }
                factors.sort_by_key(|factor| (terms.structural_hash(*factor), *factor));
                let monomial = self.monomials.insert_full(factors.into()).0 as u32;
                products.push(Summand { monomial, coefficient: terms.multiply(x.coefficient, y.coefficient), guard });
            }
        }
        self.total(terms, products)
    }

    /// `new` on the paths of a guard, and `old` on the others.
    pub(super) fn select(&self, terms: &Terms<'_>, guard: Guard, new: &[Summand], old: &[Summand]) -> Sum {
        let mut sum = Vec::with_capacity(new.len().max(old.len()));
        for sides in side_by_side(new, old) {
            match sides {
                [[x], [y]] if x.coefficient == y.coefficient => {
                    self.append(terms, &mut sum, Summand { guard: self.diagram.select(guard, x.guard, y.guard), ..*x })
                }
                [new, old] if new == old => sum.extend(new),
                [new, old] => {
                    self.append_under(terms, &mut sum, new, guard);
                    self.append_under(terms, &mut sum, old, !guard);
                }
            }
        }
        sum.into()
    }

    /// The same on these paths, and 0 elsewhere.
    pub fn restricted(&self, terms: &Terms<'_>, sum: &Sum, within: Guard) -> Sum {
        self.select(terms, within, sum, &[])
    }

    /// The paths on which a sum has any summand.
    pub fn support(&self, sum: &Sum) -> Guard {
        self.diagram.any(sum.iter().map(|summand| summand.guard))
    }

    /// The paths on which its constant summand is negative.
    pub fn negative_constants(&self, terms: &Terms<'_>, sum: &Sum) -> Guard {
        let constants = sum.iter().take_while(|summand| summand.monomial == 0);
        let negative = constants
            .filter(|summand| terms.as_rational(summand.coefficient).is_some_and(|number| number.is_negative()));
        self.diagram.any(negative.map(|summand| summand.guard))
    }

    /// The summands that are marked.
    pub fn only(sum: &Sum, is_kept: &[bool]) -> Sum {
        sum.iter().zip(is_kept).filter(|(_, is_kept)| **is_kept).map(|(summand, _)| *summand).collect()
    }

    /// Each summand as a plain term, with its guard.
    pub fn terms_of(&self, terms: &mut Terms<'_>, sum: &Sum) -> Vec<(Guard, Term)> {
        let term_of = |summand: &Summand| {
            let factors = self.monomials[summand.monomial as usize].iter().chain([&summand.coefficient]);
            (summand.guard, factors.fold(Term::ONE, |product, factor| terms.multiply(product, *factor)))
        };
        sum.iter().map(term_of).collect()
    }

    fn open(&mut self, terms: &mut Terms<'_>, conditions: &mut Conditions, root: Term) -> Sum {
        let is_operation = |terms: &Terms<'_>, term| {
            terms.is_real(term)
                && matches!(terms.node(term), Node::Add(..) | Node::Multiply(..) | Node::Negate(_) | Node::Select(..))
        };
        for term in terms.pending(root, |term| self.opened.contains_key(&term) || !is_operation(terms, term)) {
            let operands = terms.node(term).operands();
            let [a, b] = [operands.len().saturating_sub(2), operands.len() - 1]
                .map(|index| self.opened_or_whole(terms, operands[index]));
            let opened = match terms.node(term) {
                Node::Add(..) => self.add(terms, &a, &b).ok(),
                Node::Multiply(..) if a.len() * b.len() <= MOST_OPENED_SUMMANDS => self.multiply(terms, &a, &b).ok(),
                Node::Negate(_) => Some(self.negate(terms, &a)),
                Node::Select(condition, ..) => {
                    Some(self.select(terms, conditions.guard_of(terms, condition, Guard::ALL), &a, &b))
                }
                _ => None,
            };
            let sum = opened
                .filter(|sum| sum.len() <= MOST_OPENED_SUMMANDS)
                .unwrap_or_else(|| self.opened_or_whole(terms, term));
            self.opened.insert(term, sum);
        }
        self.opened_or_whole(terms, root)
    }

    fn opened_or_whole(&mut self, terms: &Terms<'_>, term: Term) -> Sum {
        let whole = || match terms.node(term) {
            _ if term == Term::ZERO => Sum::default(),
            Node::Real(_) => [Summand { monomial: 0, coefficient: term, guard: Guard::ALL }].into(),
            _ => {
                let monomial = self.monomials.insert_full([term].into()).0 as u32;
                [Summand { monomial, coefficient: Term::ONE, guard: Guard::ALL }].into()
            }
        };
        self.opened.entry(term).or_insert_with(whole).clone()
    }

    pub(super) fn of_cases(
        &mut self,
        terms: &mut Terms<'_>,
        conditions: &mut Conditions,
        cases: &[(Guard, Term)],
    ) -> Result<Sum, TooLarge> {
        let mut summands = Vec::new();
        for (guard, real) in cases {
            let opened = self.open(terms, conditions, *real);
            summands.extend(
                opened.iter().map(|summand| Summand { guard: self.diagram.and(summand.guard, *guard), ..*summand }),
            );
        }
        if summands.len() > MOST_SUMMANDS {
            return Err(TOO_LONG);
        }
        // The cases have no path in common, so neither have their summands of one monomial.
        summands.sort_by_key(|summand| summand.monomial);
        let mut sum = Vec::with_capacity(summands.len());
        summands.into_iter().for_each(|summand| self.append(terms, &mut sum, summand));
        Ok(sum.into())
    }

    /// The sum as one term, if that is evidently the same on all the paths `within`.
    pub(super) fn as_plain(&self, terms: &mut Terms<'_>, sum: &Sum, within: Guard) -> Option<Term> {
        let is_plain = sum.iter().all(|summand| [Guard::ALL, within].contains(&summand.guard));
        is_plain
            .then(|| self.terms_of(terms, sum).into_iter().fold(Term::ZERO, |total, (_, term)| terms.add(total, term)))
    }

    /// The values of a sum on the paths `within`. If they are many, it is one term that holds its guards as conditions.
    pub(super) fn cases(
        &self,
        terms: &mut Terms<'_>,
        conditions: &mut Conditions,
        sum: &Sum,
        within: Guard,
    ) -> Result<Vec<(Guard, Term)>, TooLarge> {
        let mut summands = self.terms_of(terms, sum);
        summands.retain(|(guard, _)| self.diagram.meets(*guard, within));
        let mut cases: Vec<_> = [(within, Term::ZERO)].into_iter().filter(|_| !within.is_empty()).collect();
        for (guard, term) in &summands {
            for index in 0..cases.len() {
                let (paths, total) = cases[index];
                let with = self.diagram.and(paths, *guard);
                if !with.is_empty() {
                    cases[index] = (with, terms.add(total, *term));
                    cases.extend((with != paths).then(|| (self.diagram.and(paths, !with), total)));
                }
            }
            if cases.len() > 2 * summands.len() + SPARE_CASES {
                let variable = sum.iter().filter(|summand| summand.monomial != 0).map(|summand| summand.guard);
                let symbolic = self.diagram.and(within, self.diagram.any(variable));
                // Where it is a known number it stays one, as a plain path treats those differently.
                let mut cases = self.cases(terms, conditions, sum, self.diagram.and(within, !symbolic))?;
                let mut total = Term::ZERO;
                for (guard, term) in summands {
                    let is_there = conditions.term_of(terms, self.diagram.and(guard, within))?;
                    let summand = terms.select(is_there, term, Term::ZERO);
                    total = terms.add(total, summand);
                }
                cases.push((symbolic, total));
                return Ok(cases);
            }
        }
        Ok(cases)
    }
}
