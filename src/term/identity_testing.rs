//! Proving identities that are too large to expand, by evaluating them at a random point modulo a
//! random prime. `docs/algebra.md` derives the error bound.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{UBig, fast_div::ConstDivisor};
use rand::Rng;

use super::{Memo, Node, Rational, Term, Terms, nested_roots::RootValues};

/// Each test errs with a chance below 2 to this power, so 2^64 of them stay below 2^-100.
const ERROR_PER_TEST: f64 = -166.0;
/// A composite passes one round of Miller-Rabin with a chance of at most 1/4. Fewer than 2^11
/// composites are tried on average, so the modulus is composite with a chance below 2^-169.
const PRIMALITY_ROUNDS: usize = 90;
const COMPOSITE_ERROR: f64 = -169.0;
const PRIME_LENGTHS: [usize; 4] = [256, 512, 1024, 1536];

/// How much a run has leant on identity tests.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct IdentityUse {
    pub proved: u64,
    /// The sum of the error bounds of all tests, whatever their outcome.
    pub error: f64,
}

impl IdentityUse {
    pub fn absorb(&mut self, other: Self) {
        self.proved += other.proved;
        self.error += other.error;
    }
}

/// Upper bounds on a polynomial with integer coefficients.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    degree: f64,
    /// The logarithm of the sum of the coefficients' magnitudes.
    height: f64,
}

impl Size {
    pub fn max(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), height: self.height.max(other.height) }
    }

    pub fn times(self, other: Self) -> Self {
        Self { degree: self.degree + other.degree, height: self.height + other.height }
    }

    pub fn plus(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), height: self.height.max(other.height) + 1.0 }
    }
}

/// The shortest length of a prime for so many tests of polynomials of this size, and the chance that any then errs.
pub(super) fn least_prime_length(size: Size, tests: f64) -> Option<(usize, f64)> {
    // One more bit covers the rounding of the sizes.
    let error = |length: usize| (tests * (size.degree + 4.0 * size.height + 1.0)).log2() + 1.0 - (length - 1) as f64;
    let length = PRIME_LENGTHS.into_iter().find(|length| error(*length) < ERROR_PER_TEST - 1.0)?;
    Some((length, error(length).exp2()))
}

/// A term as `numerator / denominator` times a product of distinct square roots.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub numerator: Size,
    pub denominator: Size,
    /// One bit for each entry of `radicands`.
    roots: u128,
}

impl Shape {
    pub const INDETERMINATE: Self =
        Self { numerator: Size { degree: 1.0, height: 0.0 }, denominator: Size { degree: 0.0, height: 0.0 }, roots: 0 };

    pub fn of_constant(constant: &Rational) -> Self {
        let (top, bottom) = constant.lengths();
        let [numerator, denominator] =
            [top, bottom - usize::from(bottom == 1)].map(|length| Size { degree: 0.0, height: length as f64 });
        Self { numerator, denominator, roots: 0 }
    }

    pub fn inverse(self) -> Self {
        Self { numerator: self.denominator, denominator: self.numerator, roots: self.roots }
    }

    /// The root of `n / d` is `r / d`, where `r` is a symbol whose square is `n * d`.
    pub fn root(self) -> Self {
        let square = self.numerator.times(self.denominator);
        Self { numerator: Size { degree: square.degree / 2.0, height: square.height / 2.0 }, ..self }
    }

    pub fn times(self, other: Self) -> Self {
        let (numerator, denominator) =
            (self.numerator.times(other.numerator), self.denominator.times(other.denominator));
        Self { numerator, denominator, roots: self.roots ^ other.roots }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let numerator = self.numerator.times(other.denominator).plus(other.numerator.times(self.denominator));
        (self.roots == other.roots).then_some(Self { numerator, roots: self.roots, ..self.times(other) })
    }
}

/// The integers modulo a prime.
pub(super) struct Field {
    prime: UBig,
    divisor: ConstDivisor,
}

impl Field {
    pub fn length(&self) -> usize {
        self.prime.bit_len()
    }

    pub fn random(&self) -> UBig {
        random_below(&self.prime)
    }

    pub fn constant(&self, constant: &Rational) -> Option<UBig> {
        let magnitude = self.multiply(&constant.numerator().unsigned_abs(), &self.invert(constant.denominator())?);
        Some(if constant.is_negative() { self.negate(&magnitude) } else { magnitude })
    }

    pub fn add(&self, a: &UBig, b: &UBig) -> UBig {
        let sum = a + b;
        if sum >= self.prime { sum - &self.prime } else { sum }
    }

    pub fn negate(&self, a: &UBig) -> UBig {
        if a.is_zero() { UBig::ZERO } else { &self.prime - a }
    }

    pub fn multiply(&self, a: &UBig, b: &UBig) -> UBig {
        a * b % &self.divisor
    }

    pub fn invert(&self, a: UBig) -> Option<UBig> {
        Some(self.divisor.reduce(a).inv()?.residue())
    }
}

/// Evaluates terms at one random point, remembering the results.
#[derive(Default)]
pub(crate) struct IdentityTester {
    /// `None` for a term that is no rational function.
    shapes: Memo<Option<Shape>>,
    radicands: Vec<Term>,
    pub(super) field: Option<Field>,
    pub(super) root_values: RootValues,
    /// The value of a term without its roots; `None` where a divisor vanishes.
    residues: Memo<Option<UBig>>,
    pub usage: IdentityUse,
}

impl IdentityTester {
    /// Whether the two reals are the same rational function; `None` if the test does not apply.
    /// The caller counts the proof in `usage` if it relies on it.
    pub fn are_identical(&mut self, terms: &Terms<'_>, a: Term, b: Term) -> Option<bool> {
        let (left, right) = (self.shape(terms, a)?, self.shape(terms, b)?);
        // Zero is zero times any roots.
        let right = if b == Term::ZERO { Shape { roots: left.roots, ..right } } else { right };
        let (length, error) = least_prime_length(left.plus(right)?.numerator, 1.0)?;
        self.lengthen_prime(length);
        self.usage.error += error;
        Some(self.residue(terms, a)? == self.residue(terms, b)?)
    }

    /// Draws a new prime and a new point, unless the prime has this length already.
    pub(super) fn lengthen_prime(&mut self, length: usize) {
        if self.field.as_ref().is_none_or(|field| field.length() < length) {
            let prime = random_prime(length);
            self.field = Some(Field { divisor: ConstDivisor::new(prime.clone()), prime });
            self.residues.clear();
            self.root_values = RootValues::default();
            self.usage.error += COMPOSITE_ERROR.exp2();
        }
    }

    /// The operands that are evaluated; other terms are indeterminates.
    fn is_opened(terms: &Terms<'_>, term: Term) -> bool {
        matches!(
            terms.node(term),
            Node::Add(..) | Node::Multiply(..) | Node::Negate(_) | Node::Inverse(_) | Node::Sqrt(_)
        )
    }

    fn radicands_of(&self, roots: u128) -> impl Iterator<Item = Term> {
        let count = 128 - roots.leading_zeros() as usize;
        self.radicands[..count].iter().enumerate().filter(move |(bit, _)| roots >> bit & 1 == 1).map(|(_, term)| *term)
    }

    fn shape(&mut self, terms: &Terms<'_>, root: Term) -> Option<Shape> {
        for term in terms.pending(root, |term| self.shapes.has(term)) {
            let shape = self.shape_of(terms, term);
            self.shapes.insert(term, shape);
        }
        self.shapes[root]
    }

    fn shape_of(&mut self, terms: &Terms<'_>, term: Term) -> Option<Shape> {
        let times_radicands = |shape: Shape, roots| {
            self.radicands_of(roots).try_fold(shape, |shape, radicand| Some(shape.times(self.shapes[radicand]?)))
        };
        match terms.node(term) {
            Node::Real(_) => terms.as_rational(term).map(Shape::of_constant),
            Node::Add(a, b) => self.shapes[a]?.plus(self.shapes[b]?),
            Node::Negate(a) => self.shapes[a],
            Node::Multiply(a, b) => {
                let (a, b) = (self.shapes[a]?, self.shapes[b]?);
                times_radicands(a.times(b), a.roots & b.roots)
            }
            Node::Inverse(a) => times_radicands(self.shapes[a]?, self.shapes[a]?.roots).map(Shape::inverse),
            Node::Sqrt(a) if self.shapes[a]?.roots == 0 && self.radicands.len() < 128 => {
                self.radicands.push(a);
                Some(Shape { roots: 1 << (self.radicands.len() - 1), ..Shape::default() })
            }
            Node::Variable(_) | Node::Apply(..) | Node::FromInteger { .. } => Some(Shape::INDETERMINATE),
            // A choice, a floor or a nested root hides a branch.
            _ => None,
        }
    }

    fn residue(&mut self, terms: &Terms<'_>, root: Term) -> Option<UBig> {
        for term in terms.pending(root, |term| self.residues.has(term) || !terms.is_real(term)) {
            let residue = self.residue_of(terms, term);
            self.residues.insert(term, residue);
        }
        self.residues[root].clone()
    }

    fn residue_of(&self, terms: &Terms<'_>, term: Term) -> Option<UBig> {
        let field = self.field.as_ref()?;
        self.shapes[term]?;
        let value = |operand: Term| self.residues[operand].as_ref();
        let roots = |operand: Term| self.shapes[operand].map_or(0, |shape| shape.roots);
        let times_radicands = |product: UBig, roots| {
            self.radicands_of(roots)
                .try_fold(product, |product, radicand| Some(field.multiply(&product, value(radicand)?)))
        };
        if let Some(constant) = terms.as_rational(term) {
            return field.constant(constant);
        }
        if !Self::is_opened(terms, term) {
            return Some(field.random());
        }
        match terms.node(term) {
            Node::Add(a, b) => Some(field.add(value(a)?, value(b)?)),
            Node::Negate(a) => Some(field.negate(value(a)?)),
            Node::Multiply(a, b) => times_radicands(field.multiply(value(a)?, value(b)?), roots(a) & roots(b)),
            Node::Inverse(a) => field.invert(times_radicands(value(a)?.clone(), roots(a))?),
            _ => Some(UBig::ONE),
        }
    }
}

fn random_bits(length: usize) -> UBig {
    let mut bytes = vec![0; length / 8];
    rand::rng().fill_bytes(&mut bytes);
    UBig::from_le_bytes(&bytes)
}

/// Uniform, for a limit whose length is a whole number of bytes.
fn random_below(limit: &UBig) -> UBig {
    loop {
        let candidate = random_bits(limit.bit_len());
        if candidate < *limit {
            return candidate;
        }
    }
}

/// Uniform among the primes of exactly this many bits.
fn random_prime(length: usize) -> UBig {
    loop {
        let candidate = random_bits(length) | UBig::ONE << (length - 1) | UBig::ONE;
        if (3u32..200).step_by(2).all(|divisor| &candidate % divisor != 0) && passes_miller_rabin(&candidate) {
            return candidate;
        }
    }
}

fn passes_miller_rabin(candidate: &UBig) -> bool {
    let ring = ConstDivisor::new(candidate.clone());
    let even = candidate - UBig::ONE;
    let twos = even.trailing_zeros().unwrap_or(0);
    let (odd, one, minus_one) = (&even >> twos, ring.reduce(1u8), ring.reduce(even.clone()));
    (0..PRIMALITY_ROUNDS).all(|_| {
        let first = ring.reduce(random_below(&even) + UBig::ONE).pow(&odd);
        first == one
            || std::iter::successors(Some(first), |power| Some(power.sqr())).take(twos).any(|power| power == minus_one)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_test_tells_primes_from_strong_pseudoprimes() {
        assert!(passes_miller_rabin(&((UBig::ONE << 256) - UBig::from(189u8))));
        assert!(!passes_miller_rabin(&((UBig::ONE << 256) - UBig::from(187u8))));
        // This one fools the bases 2, 3, 5 and 7.
        assert!(!passes_miller_rabin(&UBig::from(3_215_031_751u32)));
    }
}
