//! Exact rational numbers, in machine words for as long as they fit.

use std::{
    borrow::Cow,
    cmp::Ordering,
    fmt,
    ops::{Add, Mul, Neg, Sub},
    str::FromStr,
    sync::Arc,
};

use dashu_base::{BitTest, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// A rational in lowest terms. Each number has one representation, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Rational(Representation);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Representation {
    /// The numerator is not `i64::MIN`, so negation cannot overflow. The denominator is positive.
    Small(i64, i64),
    Big(Arc<RBig>),
}
use Representation::{Big, Small};

impl Rational {
    pub const ZERO: Self = Self(Small(0, 1));
    pub const ONE: Self = Self(Small(1, 1));

    /// `denominator` must be positive.
    pub fn fraction(mut numerator: i128, mut denominator: i128) -> Self {
        if denominator != 1 {
            let common = numerator.unsigned_abs().gcd(denominator.unsigned_abs()) as i128;
            (numerator, denominator) = (numerator / common, denominator / common);
        }
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => Self(Small(numerator, denominator)),
            _ => Self(Big(Arc::new(RBig::from_parts(numerator.into(), denominator.unsigned_abs().into())))),
        }
    }

    pub fn power_of_two(exponent: isize) -> Self {
        let power = Self::from(IBig::ONE << exponent.unsigned_abs());
        if exponent < 0 { power.inverse() } else { power }
    }

    pub fn power_of_ten(exponent: isize) -> Self {
        let power = Self::from(IBig::from(10).pow(exponent.unsigned_abs()));
        if exponent < 0 { power.inverse() } else { power }
    }

    fn big(&self) -> Cow<'_, RBig> {
        match &self.0 {
            Small(numerator, denominator) => {
                Cow::Owned(RBig::from_parts((*numerator).into(), denominator.unsigned_abs().into()))
            }
            Big(big) => Cow::Borrowed(big),
        }
    }

    pub fn numerator(&self) -> IBig {
        self.big().numerator().clone()
    }

    pub fn denominator(&self) -> UBig {
        self.big().denominator().clone()
    }

    pub fn is_zero(&self) -> bool {
        matches!(self.0, Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Small(numerator, _) => *numerator < 0,
            Big(big) => *big.numerator() < IBig::ZERO,
        }
    }

    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Small(_, denominator) => *denominator == 1,
            Big(big) => big.denominator().is_one(),
        }
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The inverse of zero is zero.
    pub fn inverse(&self) -> Self {
        match &self.0 {
            Small(0, _) => Self::ZERO,
            Small(numerator, denominator) => Self(Small(denominator * numerator.signum(), numerator.abs())),
            Big(big) => (RBig::ONE / &**big).into(),
        }
    }

    pub fn floor(&self) -> Self {
        match &self.0 {
            Small(numerator, denominator) => Self(Small(numerator.div_euclid(*denominator), 1)),
            Big(big) => big.floor().into(),
        }
    }

    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// The nearest integer; of two, the even one.
    pub fn round(&self) -> Self {
        let below = self.floor();
        match (self - &below).cmp(&Self::fraction(1, 2)) {
            Ordering::Less => below,
            Ordering::Equal if below.low_bits() & 1 == 0 => below,
            _ => &below + &Self::ONE,
        }
    }

    /// The floor, modulo 2^128.
    pub fn low_bits(&self) -> u128 {
        match &self.0 {
            Small(numerator, denominator) => numerator.div_euclid(*denominator) as u128,
            Big(big) => u128::try_from(big.floor() & IBig::from(u128::MAX)).unwrap_or(0),
        }
    }

    /// The lengths in bits of the numerator's magnitude and of the denominator.
    pub fn lengths(&self) -> (usize, usize) {
        match &self.0 {
            Small(numerator, denominator) => (numerator.unsigned_abs().bit_len(), denominator.unsigned_abs().bit_len()),
            Big(big) => (big.numerator().unsigned_abs().bit_len(), big.denominator().bit_len()),
        }
    }

    /// The bits that it takes to write the number down.
    pub fn size(&self) -> usize {
        let (numerator, denominator) = self.lengths();
        numerator + denominator
    }

    /// The logarithm of the magnitude to base two, give or take one.
    pub fn magnitude(&self) -> isize {
        let (numerator, denominator) = self.lengths();
        numerator as isize - denominator as isize
    }

    /// The nearest number below (or above) that has about `precision` significant bits.
    pub fn shortened(&self, precision: isize, upwards: bool) -> Self {
        let scale = Self::power_of_two(precision - self.magnitude());
        let scaled = self * &scale;
        &(if upwards { scaled.ceil() } else { scaled.floor() }) * &scale.inverse()
    }

    /// The square root, if it is rational.
    pub fn exact_sqrt(&self) -> Option<Self> {
        let root = |square: UBig| Some(square.sqrt()).filter(|root| root.sqr() == square);
        let numerator = root(self.numerator().try_into().ok()?)?;
        Some(RBig::from_parts(numerator.into(), root(self.denominator())?).into())
    }

    /// A bound on the square root of this non-negative number, good to about `precision` bits.
    pub fn sqrt_bound(&self, precision: isize, upwards: bool) -> Self {
        self.exact_sqrt().unwrap_or_else(|| {
            let shift = precision - self.magnitude() / 2;
            let scaled = (self * &Self::power_of_two(2 * shift)).floor().numerator().unsigned_abs();
            &Self::from(IBig::from(scaled.sqrt() + u8::from(upwards))) * &Self::power_of_two(-shift)
        })
    }

    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().value()
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Self {
        Self::fraction(integer.into(), 1)
    }
}

impl From<i128> for Rational {
    fn from(integer: i128) -> Self {
        Self::fraction(integer, 1)
    }
}

impl From<u128> for Rational {
    fn from(integer: u128) -> Self {
        i128::try_from(integer).map_or_else(|_| IBig::from(integer).into(), Self::from)
    }
}

impl From<IBig> for Rational {
    fn from(integer: IBig) -> Self {
        RBig::from(integer).into()
    }
}

impl From<RBig> for Rational {
    fn from(big: RBig) -> Self {
        match (i64::try_from(big.numerator()), i64::try_from(big.denominator())) {
            (Ok(numerator), Ok(denominator)) if numerator != i64::MIN => Self(Small(numerator, denominator)),
            _ => Self(Big(Arc::new(big))),
        }
    }
}

impl Add for &Rational {
    type Output = Rational;
    fn add(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                let [a, b, c, d] = [a, b, c, d].map(i128::from);
                Rational::fraction(a * d + c * b, b * d)
            }
            _ => (&*self.big() + &*other.big()).into(),
        }
    }
}

impl Mul for &Rational {
    type Output = Rational;
    fn mul(self, other: Self) -> Rational {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => {
                let [a, b, c, d] = [a, b, c, d].map(i128::from);
                Rational::fraction(a * c, b * d)
            }
            _ => (&*self.big() * &*other.big()).into(),
        }
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match &self.0 {
            Small(numerator, denominator) => Rational(Small(-numerator, *denominator)),
            Big(big) => (-&**big).into(),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;
    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Small(a, b), &Small(c, d)) => (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.numerator())?;
        if self.is_integer() { Ok(()) } else { write!(formatter, "/{}", self.denominator()) }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl FromStr for Rational {
    type Err = ();

    /// Reads `3`, `-0.25`, `1e-3` or a quotient of two such numbers.
    fn from_str(text: &str) -> Result<Self, ()> {
        const LARGEST_EXPONENT: isize = 5000;
        let decimal = |text: &str| {
            let text = text.trim();
            let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let exponent = exponent.parse::<isize>().ok().filter(|e| e.unsigned_abs() <= LARGEST_EXPONENT as usize)?;
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let digits: IBig = format!("{whole}{fraction}").parse().ok()?;
            let plain = fraction.bytes().all(|byte| byte.is_ascii_digit()) && !whole.contains('_');
            plain.then(|| &Self::from(digits) * &Self::power_of_ten(exponent - fraction.len() as isize))
        };
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let denominator = decimal(denominator).filter(|denominator| !denominator.is_zero()).ok_or(())?;
        Ok(&decimal(numerator).ok_or(())? * &denominator.inverse())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::term::testing::seeded;

    fn rationals() -> impl Strategy<Value = Rational> {
        let part = || prop_oneof![-9i64..9, any::<i64>(), Just(i64::MIN), Just(i64::MAX)];
        (part(), part()).prop_map(|(top, bottom)| Rational::fraction(top.into(), i128::from(bottom).abs().max(1)))
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn machine_words_agree_with_big_numbers(a in rationals(), b in rationals()) {
            let (x, y) = (a.big().into_owned(), b.big().into_owned());
            prop_assert_eq!(&a + &b, (&x + &y).into());
            prop_assert_eq!(&a - &b, (&x - &y).into());
            prop_assert_eq!(&a * &b, (&x * &y).into());
            prop_assert_eq!(a.cmp(&b), x.cmp(&y));
            prop_assert_eq!(a.floor(), x.floor().into());
            prop_assert_eq!(a.to_string().parse(), Ok(a.clone()));
            prop_assert!(a.is_zero() || &a * &a.inverse() == Rational::ONE);
        }

        #[test]
        fn bounds_lie_on_their_side(a in rationals()) {
            prop_assert!(a.shortened(8, false) <= a && a <= a.shortened(8, true));
            let (low, high) = (a.abs().sqrt_bound(8, false), a.abs().sqrt_bound(8, true));
            prop_assert!(&low * &low <= a.abs() && a.abs() <= &high * &high);
        }
    }

    #[test]
    fn reads_decimals_and_refuses_the_rest() {
        assert_eq!("-2.5e-1".parse(), Ok(Rational::fraction(-1, 4)));
        assert_eq!(".5/3".parse(), Ok(Rational::fraction(1, 6)));
        for text in ["", "1/0", "x", "1e999999999", "1.-2", "."] {
            assert_eq!(text.parse::<Rational>(), Err(()), "{text}");
        }
    }
}
