//! Between the bits of a floating-point number and the real number that they stand for.

use super::{Rational, mask};
use crate::Literals;

/// A binary floating-point format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FloatFormat {
    width: u8,
    /// Significant bits, the leading one included.
    precision: u8,
}

/// What a bit pattern stands for.
#[derive(Debug, PartialEq)]
pub(crate) enum Reading {
    Finite(Rational),
    Infinite { negative: bool },
    NotANumber,
}

impl FloatFormat {
    #[cfg(test)]
    pub const DOUBLE: Self = Self { width: 64, precision: 53 };

    /// The IEEE format of this width, or x87's for 80.
    pub fn of_width(width: u32) -> Option<Self> {
        let precision = match width {
            16 => 11,
            32 => 24,
            64 => 53,
            80 => 64,
            128 => 113,
            _ => return None,
        };
        Some(Self { width: width as u8, precision })
    }

    pub fn width(self) -> u32 {
        self.width.into()
    }

    /// Only x87 stores the leading bit.
    fn stored_bits(self) -> u32 {
        u32::from(self.precision) - u32::from(self.width != 80)
    }

    fn largest_exponent_field(self) -> u128 {
        mask(self.width() - 1 - self.stored_bits())
    }

    /// The exponent of the last place of subnormal numbers.
    fn least_exponent(self) -> isize {
        2 - (self.largest_exponent_field() / 2) as isize - isize::from(self.precision)
    }

    /// The bits of the least positive number that is not subnormal.
    pub fn least_normal(self) -> u128 {
        1 << self.stored_bits() | 1 << (self.precision - 1)
    }

    pub fn infinity(self, negative: bool) -> u128 {
        let leading = (1 << (self.precision - 1)) & mask(self.stored_bits());
        u128::from(negative) << (self.width - 1) | self.largest_exponent_field() << self.stored_bits() | leading
    }

    pub fn is_quiet_nan(self, bits: u128) -> bool {
        let marks = self.infinity(false) | 1 << (self.precision - 2);
        bits & marks == marks
    }

    /// How many digits a decimal may have and still be told from every other by its bits: `FLT_DIG` and its like.
    pub fn decimal_digits(self) -> usize {
        (f64::from(self.precision - 1) * std::f64::consts::LOG10_2) as usize
    }

    /// Whether the bits are those of a constant of `<float.h>`, or of its negation.
    pub fn is_limit(self, bits: u128) -> bool {
        let epsilon = self.round(&Rational::power_of_two(1 - isize::from(self.precision)));
        let largest = (self.infinity(false) - (1 << self.stored_bits())) | mask(self.stored_bits());
        [1, self.least_normal(), epsilon, largest].contains(&(bits & mask(self.width() - 1)))
    }

    /// Whether the bits leave so much of the significand empty that they are hardly the result of rounding.
    pub fn is_short(self, bits: u128) -> bool {
        let Some(number) = self.finite(bits, Literals::Exact) else { return true };
        let is_count = number.is_integer() && number.magnitude() < isize::from(self.precision);
        is_count || bits.trailing_zeros() >= u32::from(self.precision) / 2
    }

    pub fn finite(self, bits: u128, literals: Literals) -> Option<Rational> {
        if let Reading::Finite(number) = self.read(bits, literals) { Some(number) } else { None }
    }

    /// Whether the nearest bits are read as this very number.
    pub fn reads_back(self, number: &Rational, literals: Literals) -> bool {
        self.finite(self.round(number), literals).as_ref() == Some(number)
    }

    pub(super) fn read(self, bits: u128, literals: Literals) -> Reading {
        let negative = bits >> (self.width - 1) & 1 == 1;
        let field = bits >> self.stored_bits() & self.largest_exponent_field();
        let fraction = bits & mask(u32::from(self.precision) - 1);
        if field == self.largest_exponent_field() {
            return if fraction == 0 { Reading::Infinite { negative } } else { Reading::NotANumber };
        }
        let significand = fraction | u128::from(field != 0) << (self.precision - 1);
        let exponent = self.least_exponent() + field.saturating_sub(1) as isize;
        let exact = &Rational::from(significand) * &Rational::power_of_two(exponent);
        let magnitude = match literals {
            Literals::Simplest if significand != 0 => self.simplest(exact, significand, exponent),
            _ => exact,
        };
        Reading::Finite(if negative { -&magnitude } else { magnitude })
    }

    /// Of the numbers that round to `exact`, the one that takes the fewest bits to write, with a liking for decimals.
    fn simplest(self, exact: Rational, significand: u128, exponent: isize) -> Rational {
        // A fraction must win by this much, as one of some length lies near any number.
        const FRACTION_HANDICAP: usize = 6;
        let longest_decimal = Rational::power_of_ten(self.decimal_digits() as isize);
        let binary_cost = (128 - significand.leading_zeros() - significand.trailing_zeros()) as usize;
        // A spelling nearly as long as the format is an accident of rounding.
        let mut cost = binary_cost.min(usize::from(self.precision) - 2);
        let step_below = if significand.is_power_of_two() { exponent - 2 } else { exponent - 1 };
        let low = &exact - &Rational::power_of_two(step_below);
        let high = &exact + &Rational::power_of_two(exponent - 1);
        let mut best = exact.clone();

        let first_place = (exact.magnitude() as f64 * std::f64::consts::LOG10_2) as isize + 1;
        for place in (first_place - isize::from(self.precision) / 3 - 3..=first_place).rev() {
            let digits = (&exact * &Rational::power_of_ten(-place)).round();
            let decimal = &digits * &Rational::power_of_ten(place);
            // A tie rounds to the even significand.
            if (low < decimal && decimal < high) || (significand & 1 == 0 && (decimal == low || decimal == high)) {
                // The bits of a short decimal may end in a row of zeros by chance.
                let is_short = digits < longest_decimal && binary_cost > usize::from(self.precision) / 4;
                if digits.lengths().0 < cost || is_short {
                    (cost, best) = (cost.min(digits.lengths().0), decimal);
                }
                break;
            }
        }
        if best == exact && binary_cost <= FRACTION_HANDICAP {
            return best;
        }
        let fraction = simplest_between(&low, &high);
        if fraction.size() + FRACTION_HANDICAP < cost { fraction } else { best }
    }

    /// The bits of the nearest number of this format.
    pub fn round(self, number: &Rational) -> u128 {
        if number.is_zero() {
            return 0;
        }
        let magnitude = number.abs();
        let precision = isize::from(self.precision);
        let mut top = magnitude.magnitude();
        if magnitude < Rational::power_of_two(top) {
            top -= 1;
        }
        let mut exponent = (top + 1 - precision).max(self.least_exponent());
        let mut significand = (&magnitude * &Rational::power_of_two(-exponent)).round().low_bits();
        if significand >> precision != 0 {
            (significand, exponent) = (significand >> 1, exponent + 1);
        }
        let field = (exponent - self.least_exponent()) as u128 + (significand >> (precision - 1));
        if field >= self.largest_exponent_field() {
            return self.infinity(number.is_negative());
        }
        let sign = u128::from(number.is_negative()) << (self.width - 1);
        sign | field << self.stored_bits() | significand & mask(self.stored_bits())
    }
}

/// The fraction of least denominator strictly between two non-negative numbers, by continued fractions.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let whole = low.floor();
    let next = &whole + &Rational::ONE;
    if next < *high {
        return next;
    }
    let (low, high) = (low - &whole, high - &whole);
    let rest = if low.is_zero() {
        &high.inverse().floor() + &Rational::ONE
    } else {
        simplest_between(&high.inverse(), &low.inverse())
    };
    &whole + &rest.inverse()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::term::testing::seeded;

    fn read(number: f64) -> Reading {
        FloatFormat::DOUBLE.read(number.to_bits().into(), Literals::Simplest)
    }

    #[test]
    fn constants_read_as_they_were_written() {
        let written = [
            (0.1, "1/10"),
            (-1.0 / 3.0, "-1/3"),
            (22.0 / 7.0, "22/7"),
            (1.0 / 5040.0, "1/5040"),
            (0.333333333333, "0.333333333333"),
            (1e-300, "1e-300"),
            (1e23, "1e23"),
            (4294967297.0, "4294967297"),
            (2305843009213693952.0, "2305843009213693952"),
            (f64::EPSILON, "1/4503599627370496"),
            (1.0 + f64::EPSILON, "4503599627370497/4503599627370496"),
        ];
        for (number, text) in written {
            assert_eq!(read(number), Reading::Finite(text.parse().unwrap()), "{text}");
        }
        let single = FloatFormat::of_width(32).unwrap();
        for (number, text) in [(0.1f32, "1/10"), (0.16819, "0.16819"), (2.0 / 3.0, "2/3"), (16777215.0, "16777215")] {
            let reading = single.read(number.to_bits().into(), Literals::Simplest);
            assert_eq!(reading, Reading::Finite(text.parse().unwrap()), "{text}");
        }
        assert_eq!(read(f64::NEG_INFINITY), Reading::Infinite { negative: true });
        assert_eq!(read(f64::NAN), Reading::NotANumber);
    }

    #[test]
    fn extended_precision_stores_its_leading_bit() {
        let extended = FloatFormat::of_width(80).unwrap();
        assert_eq!(extended.round(&Rational::ONE), 0x3fff_8000_0000_0000_0000);
        let tenth = extended.read(0x3ffb_cccc_cccc_cccc_cccd, Literals::Simplest);
        assert_eq!(tenth, Reading::Finite(Rational::fraction(1, 10)));
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn short_decimals_read_as_themselves(digits in 1u64..1_000_000_000_000_000, exponent in -20..10) {
            for (width, digits) in [(32, digits % 1_000_000), (64, digits), (80, digits * 999)] {
                let decimal = format!("{digits}e{exponent}").parse().unwrap();
                prop_assert!(FloatFormat::of_width(width).unwrap().reads_back(&decimal, Literals::Simplest));
            }
        }

        #[test]
        fn every_reading_rounds_back(number in any::<f64>(), simple in 1u32..5000) {
            for number in [number, 7.0 / f64::from(simple)].into_iter().filter(|number| *number != 0.0) {
                for literals in [Literals::Simplest, Literals::Exact] {
                    if let Reading::Finite(real) = FloatFormat::DOUBLE.read(number.to_bits().into(), literals) {
                        prop_assert_eq!(real.to_f64(), number);
                        prop_assert_eq!(FloatFormat::DOUBLE.round(&real), u128::from(number.to_bits()));
                    }
                }
            }
        }
    }
}
