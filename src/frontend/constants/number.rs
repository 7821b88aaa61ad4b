//! The exact value of a constant, and C's operators on it.

use std::f64::consts;

use dashu_int::IBig;

use crate::{
    Literals,
    term::{FloatFormat, Rational},
};

/// A few lines of C could square a number until it fills the memory.
const MOST_BITS: usize = 1 << 17;

/// `M_E` to `M_SQRT1_2`.
const NAMED: [f64; 13] = [
    consts::E,
    consts::LOG2_E,
    consts::LOG10_E,
    consts::LN_2,
    consts::LN_10,
    consts::PI,
    consts::FRAC_PI_2,
    consts::FRAC_PI_4,
    consts::FRAC_1_PI,
    consts::FRAC_2_PI,
    consts::FRAC_2_SQRT_PI,
    consts::SQRT_2,
    consts::FRAC_1_SQRT_2,
];

/// An integer, a real or a complex number.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Number {
    pub real: Rational,
    pub imaginary: Rational,
}

impl From<Rational> for Number {
    fn from(real: Rational) -> Self {
        Self { real, imaginary: Rational::ZERO }
    }
}

impl From<bool> for Number {
    fn from(truth: bool) -> Self {
        Rational::from(i64::from(truth)).into()
    }
}

impl Number {
    pub fn parts(&self) -> [&Rational; 2] {
        [&self.real, &self.imaginary]
    }

    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.imaginary.is_zero()
    }

    pub fn unary(&self, operator: &str) -> Option<Self> {
        Some(match operator {
            "+" | "__extension__" => self.clone(),
            "-" => Self { real: -&self.real, imaginary: -&self.imaginary },
            "~" => Self { real: self.real.clone(), imaginary: -&self.imaginary },
            "!" => self.is_zero().into(),
            "__real" => self.real.clone().into(),
            "__imag" => self.imaginary.clone().into(),
            _ => return None,
        })
    }

    /// None for a division by zero, and for the operators of integers alone.
    pub fn binary(&self, operator: &str, other: &Self) -> Option<Self> {
        let ([a, b], [c, d]) = (self.parts(), other.parts());
        let result = match operator {
            "+" => Self { real: a + c, imaginary: b + d },
            "-" => Self { real: a - c, imaginary: b - d },
            "*" => Self { real: &(a * c) - &(b * d), imaginary: &(a * d) + &(b * c) },
            "/" if !other.is_zero() => {
                let scale = (&(c * c) + &(d * d)).inverse();
                self.binary("*", &Self { real: c * &scale, imaginary: -&(d * &scale) })?
            }
            "==" => (self == other).into(),
            "!=" => (self != other).into(),
            "<" => (a < c).into(),
            "<=" => (a <= c).into(),
            ">" => (a > c).into(),
            ">=" => (a >= c).into(),
            "&&" => (!self.is_zero() && !other.is_zero()).into(),
            "||" => (!self.is_zero() || !other.is_zero()).into(),
            "," => other.clone(),
            _ => return None,
        };
        result.parts().iter().all(|part| part.size() <= MOST_BITS).then_some(result)
    }

    /// The whole part of its real part.
    pub fn truncated(&self) -> Rational {
        if self.real.is_negative() { self.real.ceil() } else { self.real.floor() }
    }
}

/// The value of a floating literal. None for one beyond its type, which is an old way to write infinity.
pub(super) fn literal(spelling: &str, format: FloatFormat) -> Option<Rational> {
    let spelling = spelling.replace('\'', "").to_ascii_lowercase();
    let written = match spelling.strip_prefix("0x") {
        Some(hexadecimal) => {
            let (digits, exponent) = hexadecimal.split_once('p')?;
            let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
            let digits = IBig::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
            let exponent = isize::from(without_suffix(exponent).parse::<i16>().ok()?);
            &Rational::from(digits) * &Rational::power_of_two(exponent - 4 * fraction.len() as isize)
        }
        None => without_suffix(&spelling).parse().ok()?,
    };
    let bits = format.round(&written);
    let rounded = format.finite(bits, Literals::Simplest)?;
    let digits = spelling.split('e').next()?.trim_start_matches(['0', '.']).bytes().filter(u8::is_ascii_digit).count();
    // No decimal spells these, so all its long spellings must agree: with each other, and with the library models.
    let is_named = NAMED.iter().any(|named| match format.width() {
        32 => bits == (*named as f32).to_bits().into(),
        _ => written.to_f64() == *named,
    });
    Some(if digits > format.decimal_digits() && (is_named || format.is_limit(bits)) { rounded } else { written })
}

fn without_suffix(number: &str) -> &str {
    number.split(|letter: char| letter.is_ascii_alphabetic() && letter != 'e').next().unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_read_as_written() {
        let read = |spelling, width| literal(spelling, FloatFormat::of_width(width).unwrap());
        for (spelling, width, value) in [
            ("0.16819f", 32, "0.16819"),
            ("1.E+2L", 80, "100"),
            (".5iF", 32, "1/2"),
            ("0x1.8p-1f", 32, "3/4"),
            ("0xe.p0", 64, "14"),
            ("1'000.5", 64, "1000.5"),
            ("0.33333333333333333333", 64, "0.33333333333333333333"),
            ("3.14159", 64, "3.14159"),
            ("2.2204460492503131e-16", 64, "1/4503599627370496"),
            ("1.19209290e-7F", 32, "1/8388608"),
        ] {
            assert_eq!(read(spelling, width), Some(value.parse().unwrap()), "{spelling}");
        }
        assert_eq!(read("3.141592653589793", 64), read("3.14159265358979323846", 64));
        assert_eq!(read("1e999", 64), None);
    }
}
