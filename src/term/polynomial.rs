//! Polynomials with rational coefficients, and arithmetic on them within a budget.

use std::{cmp::Ordering, collections::BTreeMap};

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Rational;

/// An indeterminate.
pub(super) type Atom = u32;
/// Atoms with their exponents, highest atom first. The order of slices is then lexicographic order.
pub(super) type Powers<'a> = &'a [(Atom, u32)];
/// An index into a [`Ring`]'s table of powers; 0 is the empty product.
pub(super) type Monomial = u32;

/// Monomials in ascending order of index, with coefficients that are not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Polynomial(pub Vec<(Monomial, Rational)>);

impl Polynomial {
    pub fn constant(value: Rational) -> Self {
        Self(if value.is_zero() { Vec::new() } else { vec![(0, value)] })
    }

    pub fn as_constant(&self) -> Option<Rational> {
        match &self.0[..] {
            [] => Some(Rational::ZERO),
            [(0, value)] => Some(value.clone()),
            _ => None,
        }
    }

    /// `factor` must not be zero.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self(self.0.iter().map(|(monomial, coefficient)| (*monomial, coefficient * factor)).collect())
    }

    pub fn collect(mut summands: Vec<(Monomial, Rational)>) -> Self {
        // A stable sort merges runs that are already in order.
        summands.sort_by_key(|(monomial, _)| *monomial);
        summands.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = &kept.1 + &later.1;
            }
            is_same
        });
        summands.retain(|(_, coefficient)| !coefficient.is_zero());
        summands.shrink_to_fit();
        Self(summands)
    }
}

/// The monomials in use, and the work that may still be done. An operation over budget gives `None`.
pub(super) struct Ring<'a> {
    arena: &'a Bump,
    monomials: IndexSet<Powers<'a>, FxBuildHasher>,
    pub budget: usize,
}

impl<'a> Ring<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, monomials: [&[][..]].into_iter().collect(), budget: 0 }
    }

    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(work)?;
        Some(())
    }

    pub fn powers(&self, monomial: Monomial) -> Powers<'a> {
        self.monomials[monomial as usize]
    }

    pub fn monomial(&mut self, powers: &[(Atom, u32)]) -> Monomial {
        let known = self.monomials.get_index_of(powers);
        known.unwrap_or_else(|| self.monomials.insert_full(self.arena.alloc_slice_copy(powers)).0) as Monomial
    }

    pub fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial(vec![(self.monomial(&[(atom, 1)]), Rational::ONE)])
    }

    pub fn add(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        self.spend(a.0.len() + b.0.len())?;
        Some(Polynomial::collect([&a.0[..], &b.0[..]].concat()))
    }

    pub fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let weight =
            |polynomial: &Polynomial| polynomial.0.iter().map(|(_, value)| 1 + value.size() / 64).sum::<usize>();
        self.spend(weight(a).saturating_mul(weight(b)).saturating_mul(2))?;
        let mut summands = Vec::with_capacity(a.0.len() * b.0.len());
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                let powers = combine(self.powers(*left), self.powers(*right), u32::checked_add)?;
                summands.push((self.monomial(&powers), x * y));
            }
        }
        Some(Polynomial::collect(summands))
    }

    /// The summand that is greatest in lexicographic order.
    pub fn leading<'p>(&self, polynomial: &'p Polynomial) -> Option<&'p (Monomial, Rational)> {
        polynomial.0.iter().max_by_key(|(monomial, _)| self.powers(*monomial))
    }

    /// The quotient, if the division leaves nothing over and the budget lasts.
    pub fn divide(&mut self, dividend: &Polynomial, divisor: &Polynomial) -> Option<Polynomial> {
        let (head, head_coefficient) = self.leading(divisor)?;
        let (head, scale) = (self.powers(*head), head_coefficient.inverse());
        self.spend(dividend.0.len())?;
        combine(self.powers(self.leading(dividend)?.0), head, u32::checked_sub)?;
        let mut rest: BTreeMap<Powers<'a>, Rational> =
            dividend.0.iter().map(|(monomial, coefficient)| (self.powers(*monomial), coefficient.clone())).collect();
        let mut quotient = Vec::new();
        while let Some((powers, coefficient)) = rest.last_key_value() {
            self.spend(4 * divisor.0.len())?;
            let (powers, coefficient) = (combine(powers, head, u32::checked_sub)?, coefficient * &scale);
            for (monomial, factor) in &divisor.0 {
                let product = self.monomial(&combine(&powers, self.powers(*monomial), u32::checked_add)?);
                let product = self.powers(product);
                let left = &rest.remove(product).unwrap_or(Rational::ZERO) - &(&coefficient * factor);
                if !left.is_zero() {
                    rest.insert(product, left);
                }
            }
            quotient.push((self.monomial(&powers), coefficient));
        }
        Some(Polynomial::collect(quotient))
    }
}

/// Combines the exponents of two products, key by key; a missing one is 0.
pub(super) fn combine(
    mut a: &[(u32, u32)],
    mut b: &[(u32, u32)],
    operation: impl Fn(u32, u32) -> Option<u32>,
) -> Option<smallvec::SmallVec<[(u32, u32); 8]>> {
    let mut result = smallvec::SmallVec::new();
    loop {
        let order = a.first().map(|power| power.0).cmp(&b.first().map(|power| power.0));
        let left = if order == Ordering::Less { None } else { a.split_off_first() };
        let right = if order == Ordering::Greater { None } else { b.split_off_first() };
        let Some(&(key, _)) = left.or(right) else { return Some(result) };
        let exponent = operation(left.map_or(0, |power| power.1), right.map_or(0, |power| power.1))?;
        if exponent != 0 {
            result.push((key, exponent));
        }
    }
}
