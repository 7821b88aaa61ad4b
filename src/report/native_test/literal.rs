//! Values as C source.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use crate::{
    Error,
    report::{Scalar, ScalarType},
};

/// A string literal.
pub(super) fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// Text as `//` comments, none of which runs on into the next line.
pub(super) fn comment(text: &str) -> String {
    let line = |line: &str| {
        let line = format!("// {}", line.replace(char::is_control, " "));
        let line = line.trim_end();
        if line.ends_with('\\') || line.ends_with("??/") { format!("{line}.\n") } else { format!("{line}\n") }
    };
    text.lines().map(line).collect()
}

/// A value from a report.
pub(super) fn parse(value: &str) -> Result<RBig, Error> {
    value.parse().map_err(|_| Error::Usage(format!("the counterexample holds the value {value}, which C cannot write")))
}

/// An expression for a value, exact wherever a `long double` can be.
pub(super) fn number(value: &str) -> Result<String, Error> {
    let value = parse(value)?;
    let (numerator, denominator) = (value.numerator(), value.denominator());
    Ok(match value.is_int() {
        true if numerator.bit_len() < 63 => numerator.to_string(),
        true => format!("{numerator}.0L"),
        false => format!("{numerator}.0L / {denominator}.0L"),
    })
}

/// Whether [`number`] gives the scalar exactly, once it is stored in its own type.
pub(super) fn is_exact(scalar: &Scalar) -> bool {
    let (precision, largest_exponent) = match (scalar.scalar_type, scalar.bits) {
        (ScalarType::Real, 16) => (11, 14),
        (ScalarType::Real, 32) => (24, 126),
        (ScalarType::Real, 64) => (53, 1022),
        _ => (64, 16382),
    };
    parse(&scalar.value).is_ok_and(|value| {
        let (magnitude, denominator) = (dashu_base::UnsignedAbs::unsigned_abs(value.numerator()), value.denominator());
        let digits = magnitude.bit_len() - magnitude.trailing_zeros().unwrap_or(0);
        let exponent = magnitude.bit_len().abs_diff(denominator.bit_len());
        denominator.count_ones() == 1 && digits <= precision && exponent <= largest_exponent
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_what_each_type_holds_exactly() {
        let holds = |bits, value: &str| {
            let scalar_type = ScalarType::Real;
            is_exact(&Scalar { path: "".into(), bit_offset: 0, bits, scalar_type, value: value.into(), relevant: true })
        };
        assert!(
            holds(64, "0")
                && holds(64, "-3/8")
                && holds(64, "16777217")
                && holds(32, "1267650600228229401496703205376")
        );
        assert!(!holds(64, "1/3") && !holds(64, "1/10") && !holds(32, "16777217") && !holds(64, "9007199254740993"));
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(string("a\"b\\\n1"), r#""a\"b\\\0121""#);
        assert_eq!(comment("a \\\nb\rint x;"), "// a \\.\n// b int x;\n");
    }
}
