//! The values that the command line gives to inputs.

use std::sync::Arc;

use super::{Field, ScalarKind, Shape};
use crate::term::Rational;

/// Whether `target`, such as `V[0]`, is the input `name` or a part of it.
pub(crate) fn names_input(target: &str, name: &str) -> bool {
    target.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with(['[', '.']))
}

/// The values given for one input, by index into its fields. Later ones override earlier ones.
pub(crate) fn given_values(
    name: &str,
    shape: &Arc<Shape>,
    given: &[(String, String)],
) -> Result<Vec<(usize, Rational)>, String> {
    let mut values = Vec::new();
    for (target, text) in given.iter().filter(|(target, _)| names_input(target, name)) {
        let complain = |problem: String| format!("--input {target}={text}: {problem}");
        let fields = shape.fields().into_iter().enumerate();
        let is_meant = |field: &Field| {
            target == name || names_input(&format!("{name}{}", shape.path_of(field.bit_offset)), target)
        };
        let fields: Vec<_> = fields.filter(|(_, field)| is_meant(field)).collect();
        let items: Vec<_> = text.split([',', '{', '}']).map(str::trim).filter(|item| !item.is_empty()).collect();
        if fields.is_empty() {
            return Err(complain(format!("`{name}` has type {}, with no such part", shape.type_name())));
        }
        if fields.len() != items.len() {
            return Err(complain(match fields.len() {
                1 => format!("`{target}` takes one number"),
                count => format!(
                    "`{target}` holds {count} numbers; give them all, as in {{1,2}}, or one, as in {name}{}=1",
                    shape.path_of(fields[0].1.bit_offset)
                ),
            }));
        }
        for ((index, field), item) in fields.into_iter().zip(items) {
            values.push((index, read_scalar(item, &field).map_err(complain)?));
        }
    }
    Ok(values)
}

fn read_scalar(text: &str, field: &Field) -> Result<Rational, String> {
    let (low, high) = match field.kind {
        ScalarKind::Real => {
            let number = text.trim_end_matches(['f', 'F', 'l', 'L']).parse().ok().or_else(|| read_integer(text));
            return number.ok_or_else(|| format!("`{text}` is not a real number; write it like 0.25, -1e-3 or 1/3"));
        }
        ScalarKind::Pointer => return Err("a pointer cannot be given a value".into()),
        ScalarKind::Unsigned => (Rational::ZERO, Rational::power_of_two(field.bits as isize)),
        ScalarKind::Signed => {
            (-&Rational::power_of_two(field.bits as isize - 1), Rational::power_of_two(field.bits as isize - 1))
        }
    };
    read_integer(text).filter(|number| low <= *number && *number < high).ok_or_else(|| {
        format!("`{text}` does not fit the input's type; give an integer from {low} to {}", &high - &Rational::ONE)
    })
}

fn read_integer(text: &str) -> Option<Rational> {
    if let Some(magnitude) = text.strip_prefix('-').filter(|rest| !rest.starts_with('-')) {
        return read_integer(magnitude).map(|number| -&number);
    }
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let number = match (text.as_bytes(), digits.strip_prefix("0x").or(digits.strip_prefix("0X"))) {
        (b"true" | b"$true", _) => 1,
        (b"false" | b"$false", _) => 0,
        ([b'\'', character, b'\''], _) => u128::from(*character),
        (_, Some(hexadecimal)) => u128::from_str_radix(hexadecimal, 16).ok()?,
        _ => digits.parse().ok()?,
    };
    Some(number.into())
}
