//! Proving identities that are too large to expand, by evaluating them at a random point modulo a
//! random prime. `docs/algebra.md` derives the error bound.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{UBig, fast_div::ConstDivisor};
use rand::Rng;

use super::{Memo, Node, Term, Terms};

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
struct Size {
    degree: f64,
    /// The logarithm of the sum of the coefficients' magnitudes.
    height: f64,
}

impl Size {
    fn times(self, other: Self) -> Self {
        Self { degree: self.degree + other.degree, height: self.height + other.height }
    }

    fn plus(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), height: self.height.max(other.height) + 1.0 }
    }
}

/// A term as `numerator / denominator` times a product of distinct square roots.
#[derive(Clone, Copy, Default)]
struct Shape {
    numerator: Size,
    denominator: Size,
    /// One bit for each entry of `radicands`.
    roots: u128,
}

impl Shape {
    fn times(self, other: Self) -> Self {
        let (numerator, denominator) =
            (self.numerator.times(other.numerator), self.denominator.times(other.denominator));
        Self { numerator, denominator, roots: self.roots ^ other.roots }
    }

    fn plus(self, other: Self) -> Option<Self> {
        let numerator = self.numerator.times(other.denominator).plus(other.numerator.times(self.denominator));
        (self.roots == other.roots).then_some(Self { numerator, roots: self.roots, ..self.times(other) })
    }
}

struct Field {
    prime: UBig,
    divisor: ConstDivisor,
}

/// Evaluates terms at one random point, remembering the results.
#[derive(Default)]
pub(crate) struct IdentityTester {
    /// `None` for a term that is no rational function.
    shapes: Memo<Option<Shape>>,
    radicands: Vec<Term>,
    field: Option<Field>,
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
        let size = left.plus(right)?.numerator;
        // One more bit covers the rounding of the sizes.
        let error = |length: usize| (size.degree + 4.0 * size.height + 1.0).log2() + 1.0 - (length - 1) as f64;
        let length = PRIME_LENGTHS.into_iter().find(|length| error(*length) < ERROR_PER_TEST - 1.0)?;
        if self.field.as_ref().is_none_or(|field| field.prime.bit_len() < length) {
            let prime = random_prime(length);
            self.field = Some(Field { divisor: ConstDivisor::new(prime.clone()), prime });
            self.residues.clear();
            self.usage.error += COMPOSITE_ERROR.exp2();
        }
        self.usage.error += error(length).exp2();
        Some(self.residue(terms, a)? == self.residue(terms, b)?)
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
            Node::Real(_) => {
                let (top, bottom) = terms.as_rational(term)?.lengths();
                let [numerator, denominator] =
                    [top, bottom - usize::from(bottom == 1)].map(|length| Size { degree: 0.0, height: length as f64 });
                Some(Shape { numerator, denominator, roots: 0 })
            }
            Node::Add(a, b) => self.shapes[a]?.plus(self.shapes[b]?),
            Node::Negate(a) => self.shapes[a],
            Node::Multiply(a, b) => {
                let (a, b) = (self.shapes[a]?, self.shapes[b]?);
                times_radicands(a.times(b), a.roots & b.roots)
            }
            Node::Inverse(a) => {
                let shape = times_radicands(self.shapes[a]?, self.shapes[a]?.roots)?;
                Some(Shape { numerator: shape.denominator, denominator: shape.numerator, roots: shape.roots })
            }
            Node::Sqrt(a) if self.shapes[a]?.roots == 0 && self.radicands.len() < 128 => {
                self.radicands.push(a);
                Some(Shape { roots: 1 << (self.radicands.len() - 1), ..Shape::default() })
            }
            Node::Variable(_) | Node::Apply(..) | Node::FromInteger { .. } => {
                Some(Shape { numerator: Size { degree: 1.0, height: 0.0 }, ..Shape::default() })
            }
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
        let multiply = |a: &UBig, b: &UBig| a * b % &field.divisor;
        let negate = |a: &UBig| if a.is_zero() { UBig::ZERO } else { &field.prime - a };
        let invert = |a: UBig| Some(field.divisor.reduce(a).inv()?.residue());
        let times_radicands = |product: UBig, roots| {
            self.radicands_of(roots).try_fold(product, |product, radicand| Some(multiply(&product, value(radicand)?)))
        };
        if let Some(constant) = terms.as_rational(term) {
            let magnitude = multiply(&constant.numerator().unsigned_abs(), &invert(constant.denominator())?);
            return Some(if constant.is_negative() { negate(&magnitude) } else { magnitude });
        }
        if !Self::is_opened(terms, term) {
            return Some(random_below(&field.prime));
        }
        match terms.node(term) {
            Node::Add(a, b) => {
                let sum = value(a)? + value(b)?;
                Some(if sum >= field.prime { sum - &field.prime } else { sum })
            }
            Node::Negate(a) => Some(negate(value(a)?)),
            Node::Multiply(a, b) => times_radicands(multiply(value(a)?, value(b)?), roots(a) & roots(b)),
            Node::Inverse(a) => invert(times_radicands(value(a)?.clone(), roots(a))?),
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
