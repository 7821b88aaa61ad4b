//! Terms expanded into quotients of polynomials, on demand and within a budget.
//!
//! Whatever is not a sum, product or quotient is an atom, named by its operation and by the normal
//! forms of its operands. Integers are polynomials too, with coefficients modulo 2^width.

use std::rc::Rc;

use indexmap::IndexMap;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{
    Flags, IntegerOp, Memo, Node, Rational, Sort, Term, Terms, mask,
    polynomial::{Atom, Polynomial, Ring, combine},
    to_signed,
};

const MOST_SHORT_SUMMANDS: usize = 8;

/// A polynomial over a product of factors. It is zero exactly when its numerator is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub numerator: Polynomial,
    /// Indices into the table of factors, highest first, with exponents.
    pub denominator: SmallVec<[(u32, u32); 8]>,
}

impl From<Polynomial> for Fraction {
    fn from(numerator: Polynomial) -> Self {
        Self { numerator, denominator: SmallVec::new() }
    }
}

type AtomName<'a> = (Node<'a>, Sort, Vec<Rc<Fraction>>);

/// The normal forms found so far.
pub(crate) struct NormalForms<'a> {
    pub(super) ring: Ring<'a>,
    forms: Memo<Rc<Fraction>>,
    /// Each atom, with one term that it stands for.
    pub(super) atoms: IndexMap<AtomName<'a>, Term, FxBuildHasher>,
    /// Polynomials whose leading coefficient is 1.
    pub(super) factors: IndexSet<Rc<Polynomial>, FxBuildHasher>,
    has_roots: bool,
    /// The work done so far, which bounds the memory held.
    pub spent: usize,
}

impl<'a> NormalForms<'a> {
    pub fn new(terms: &Terms<'a>) -> Self {
        Self {
            ring: Ring::new(terms.arena),
            forms: Memo::default(),
            atoms: IndexMap::default(),
            factors: IndexSet::default(),
            has_roots: false,
            spent: 0,
        }
    }

    /// `Some(Some(c))` if `a - b` is the constant `c`, `Some(None)` if its normal form is not a
    /// constant, `None` if that takes more than `budget` steps to find out.
    pub fn difference(&mut self, terms: &Terms<'a>, a: Term, b: Term, budget: usize) -> Option<Option<Rational>> {
        self.within(budget, |this| {
            this.expand(terms, &[a, b])?;
            let (left, right) = (this.forms[a].clone(), this.forms[b].clone());
            let difference = this.add(&left, &negated(&right))?;
            let difference = reduced(difference, terms.sort(a));
            Some(difference.numerator.as_constant().filter(|_| difference.denominator.is_empty()))
        })
    }

    pub(super) fn form(&mut self, terms: &Terms<'a>, term: Term, budget: usize) -> Option<Rc<Fraction>> {
        self.within(budget, |this| this.expand(terms, &[term]).map(|()| this.forms[term].clone()))
    }

    /// A real as the sum of a few monomials, if it is one whose atoms are defined everywhere.
    pub fn short_term(&mut self, terms: &mut Terms<'a>, term: Term, budget: usize) -> Option<Term> {
        let is_short =
            |form: &Rc<Fraction>| form.denominator.is_empty() && form.numerator.0.len() <= MOST_SHORT_SUMMANDS;
        let form = terms.is_real(term).then(|| self.form(terms, term, budget))?.filter(is_short)?;
        let mut sum = Term::ZERO;
        for (monomial, coefficient) in &form.numerator.0 {
            let mut product = Term::ONE;
            for &(atom, exponent) in self.ring.powers(*monomial) {
                let factor = Some(self.atoms[atom as usize])
                    .filter(|factor| exponent <= 4 && !terms.has(*factor, Flags::PARTIAL))?;
                product = (0..exponent).fold(product, |product, _| terms.multiply(product, factor));
            }
            let coefficient = terms.real(coefficient.clone());
            let summand = terms.multiply(product, coefficient);
            sum = terms.add(sum, summand);
        }
        Some(sum)
    }

    /// A number that is the same for atoms whose operands have the same normal forms.
    pub fn atom_number(&mut self, terms: &Terms<'a>, term: Term, budget: usize) -> Option<u32> {
        let form = self.form(terms, term, budget)?;
        Some(self.ring.powers(form.numerator.0.first()?.0).first()?.0)
    }

    fn within<T>(&mut self, budget: usize, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.ring.budget = budget;
        let result = work(self);
        self.spent += budget - self.ring.budget;
        result
    }

    fn expand(&mut self, terms: &Terms<'a>, roots: &[Term]) -> Option<()> {
        for term in terms.pending_at_most(roots, self.ring.budget, |term| self.forms.has(term))? {
            self.ring.spend(1)?;
            let form = self.expand_one(terms, term)?;
            self.forms.insert(term, Rc::new(reduced(form, terms.sort(term))));
        }
        Some(())
    }

    fn expand_one(&mut self, terms: &Terms<'a>, term: Term) -> Option<Fraction> {
        let node = terms.node(term);
        let operands: Vec<_> = node.operands().iter().map(|operand| self.forms[*operand].clone()).collect();
        match node {
            Node::Integer(..) => Some(Polynomial::constant(terms.as_integer(term)?.into()).into()),
            Node::Real(_) => Some(Polynomial::constant(terms.as_rational(term)?.clone()).into()),
            Node::Add(..) | Node::Binary(IntegerOp::Add, ..) => self.add(&operands[0], &operands[1]),
            Node::Binary(IntegerOp::Subtract, ..) => self.add(&operands[0], &negated(&operands[1])),
            Node::Multiply(..) | Node::Binary(IntegerOp::Multiply, ..) => self.multiply(&operands[0], &operands[1]),
            Node::Negate(_) => self.ring.spend(operands[0].numerator.0.len()).map(|()| negated(&operands[0])),
            Node::Inverse(_) if !operands[0].numerator.0.is_empty() => self.inverse(&operands[0]),
            _ => {
                self.has_roots |= matches!(node, Node::Sqrt(_));
                self.ring.spend(operands.iter().map(|operand| operand.numerator.0.len()).sum())?;
                // The forms of integers do not tell their widths, so the name must.
                let widths =
                    node.operands().iter().map(|operand| u128::from(terms.width(*operand))).collect::<Vec<_>>();
                let widths = widths.into_iter().map(|width| Rc::new(Polynomial::constant(width.into()).into()));
                let entry =
                    self.atoms.entry((node.label(), terms.sort(term), operands.into_iter().chain(widths).collect()));
                let atom = entry.index() as Atom;
                entry.or_insert(term);
                Some(self.ring.atom(atom).into())
            }
        }
    }

    /// `polynomial` times a product of factors.
    fn times_factors(&mut self, polynomial: &Polynomial, factors: &[(u32, u32)]) -> Option<Polynomial> {
        let mut product = polynomial.clone();
        for &(factor, exponent) in factors {
            for _ in 0..exponent {
                self.ring.spend(1)?;
                product = self.ring.multiply(&product, &self.factors[factor as usize])?;
            }
        }
        Some(product)
    }

    fn add(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        if a.denominator == b.denominator {
            let numerator = self.ring.add(&a.numerator, &b.numerator)?;
            return Some(self.cancelled(Fraction { numerator, denominator: a.denominator.clone() }));
        }
        let denominator = combine(&a.denominator, &b.denominator, |x, y| Some(x.max(y)))?;
        let left = self.times_factors(&a.numerator, &combine(&denominator, &a.denominator, u32::checked_sub)?)?;
        let right = self.times_factors(&b.numerator, &combine(&denominator, &b.denominator, u32::checked_sub)?)?;
        let numerator = self.ring.add(&left, &right)?;
        self.without_squared_roots(Fraction { numerator, denominator })
    }

    fn multiply(&mut self, a: &Fraction, b: &Fraction) -> Option<Fraction> {
        // Cancelling crosswise first keeps the product small.
        let left = self.cancelled(Fraction { numerator: a.numerator.clone(), denominator: b.denominator.clone() });
        let right = self.cancelled(Fraction { numerator: b.numerator.clone(), denominator: a.denominator.clone() });
        let numerator = self.ring.multiply(&left.numerator, &right.numerator)?;
        let denominator = combine(&left.denominator, &right.denominator, u32::checked_add)?;
        self.without_squared_roots(Fraction { numerator, denominator })
    }

    /// Divides out the factors that divide the numerator, as far as the budget lasts.
    fn cancelled(&mut self, mut fraction: Fraction) -> Fraction {
        if fraction.numerator.0.is_empty() {
            return Fraction::default();
        }
        fraction.denominator.retain(|(factor, exponent)| {
            while *exponent > 0
                && let Some(quotient) = self.ring.divide(&fraction.numerator, &self.factors[*factor as usize])
            {
                fraction.numerator = quotient;
                *exponent -= 1;
            }
            *exponent > 0
        });
        fraction
    }

    fn radicand(&self, atom: Atom) -> Option<Rc<Fraction>> {
        let ((label, _, operands), _) = self.atoms.get_index(atom as usize)?;
        matches!(label, Node::Sqrt(_)).then(|| operands[0].clone())
    }

    /// Replaces the square of a root by its radicand, which holds only older atoms.
    fn without_squared_roots(&mut self, fraction: Fraction) -> Option<Fraction> {
        let powers = fraction.numerator.0.iter().flat_map(|(monomial, _)| self.ring.powers(*monomial));
        let mut squared = powers.take_while(|_| self.has_roots).filter(|(_, exponent)| *exponent >= 2);
        let Some((root, radicand)) = squared.find_map(|(atom, _)| Some((*atom, self.radicand(*atom)?))) else {
            return Some(self.cancelled(fraction));
        };
        let (mut with, mut without) = (Vec::new(), Vec::new());
        for (monomial, coefficient) in fraction.numerator.0 {
            match combine(self.ring.powers(monomial), &[(root, 2)], u32::checked_sub) {
                Some(powers) => with.push((self.ring.monomial(&powers), coefficient)),
                None => without.push((monomial, coefficient)),
            }
        }
        let [with, without] = [with, without].map(|summands| Fraction {
            numerator: Polynomial::collect(summands),
            denominator: fraction.denominator.clone(),
        });
        let (with, without) = (self.multiply(&with, &radicand)?, self.without_squared_roots(without)?);
        self.add(&with, &without)
    }

    /// The numerator must not be zero.
    fn inverse(&mut self, fraction: &Fraction) -> Option<Fraction> {
        let summands = &fraction.numerator.0;
        self.ring.spend(summands.len())?;
        let mut common: SmallVec<[(Atom, u32); 8]> = self.ring.powers(summands[0].0).into();
        for (monomial, _) in summands {
            common = combine(&common, self.ring.powers(*monomial), |x, y| Some(x.min(y)))?;
        }
        let scale = self.ring.leading(&fraction.numerator)?.1.inverse();
        let mut rest = Vec::new();
        for (monomial, coefficient) in summands {
            let powers = combine(self.ring.powers(*monomial), &common, u32::checked_sub)?;
            rest.push((self.ring.monomial(&powers), coefficient * &scale));
        }
        let numerator = self.times_factors(&Polynomial::constant(scale), &fraction.denominator)?;
        let mut result = self.without_squared_roots(numerator.into())?;
        if rest.len() > 1 {
            let reciprocal = self.reciprocal(Polynomial::collect(rest), 1);
            result = self.multiply(&result, &reciprocal)?;
        }
        for (atom, exponent) in common {
            let polynomial = self.ring.atom(atom);
            // One over a root is the root over its radicand, which keeps roots out of denominators.
            let reciprocal =
                match self.radicand(atom).filter(|radicand| exponent == 1 && !radicand.numerator.0.is_empty()) {
                    Some(radicand) => {
                        self.inverse(&radicand).and_then(|inverse| self.multiply(&inverse, &polynomial.into()))?
                    }
                    None => self.reciprocal(polynomial, exponent),
                };
            result = self.multiply(&result, &reciprocal)?;
        }
        Some(result)
    }

    fn reciprocal(&mut self, factor: Polynomial, exponent: u32) -> Fraction {
        let index = self.factors.insert_full(Rc::new(factor)).0 as u32;
        Fraction { numerator: Polynomial::constant(Rational::ONE), denominator: [(index, exponent)][..].into() }
    }
}

fn negated(fraction: &Fraction) -> Fraction {
    Fraction { numerator: fraction.numerator.scaled(&-&Rational::ONE), denominator: fraction.denominator.clone() }
}

/// Wraps the coefficients of an integer polynomial.
fn reduced(mut fraction: Fraction, sort: Sort) -> Fraction {
    if let Sort::Bits(width) = sort {
        fraction.numerator.0.retain_mut(|(_, coefficient)| {
            *coefficient = to_signed(coefficient.low_bits() & mask(width.into()), width.into()).into();
            !coefficient.is_zero()
        });
    }
    fraction
}
