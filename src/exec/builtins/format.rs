//! The formatting of the printf family.

use std::ffi::CString;

use super::variadic::Arguments;
use crate::{
    exec::{Access, Cause, Flow, Machine, Stop},
    ir::{Mode, Type},
    memory::Value,
    term::{Flags, FloatFormat, Node, Term, to_signed},
    vocabulary::Kind,
};

/// A path keeps this many bytes of what it prints.
const MOST_OUTPUT: usize = 1 << 24;
const WIDEST_FIELD: u64 = 1 << 16;

/// What becomes of a symbolic value.
#[derive(Clone, Copy, PartialEq)]
enum Symbolic {
    /// It is only checked, as nobody reads the text.
    Skipped,
    Named,
    /// The program gets the text, so it must be the true one.
    Split,
}

struct Formatter {
    text: Vec<u8>,
    arguments: Arguments,
    symbolic: Symbolic,
    /// A symbolic value was met, so the true length is unknown.
    is_inexact: bool,
    /// The strings that were read, the format among them: where each starts, and how many bytes.
    sources: Vec<(Value, u64)>,
}

enum Argument {
    Integer(i64),
    Address(usize),
    Character(u8),
    Double(f64),
    Text(CString),
}

/// One conversion by the C library. The specification must fit the argument.
fn convert(specification: &str, argument: &Argument) -> Vec<u8> {
    let specification = CString::new(specification).unwrap_or_default();
    let print = |buffer: &mut [u8]| {
        let (start, size, format) = (buffer.as_mut_ptr().cast(), buffer.len(), specification.as_ptr());
        // SAFETY: the buffer has `size` bytes. The caller builds the specification from flags, digits and
        // one conversion that takes exactly this argument: `ll` and an integer, `p`, `c`, a double, or a string.
        unsafe {
            match argument {
                Argument::Integer(integer) => libc::snprintf(start, size, format, *integer),
                Argument::Address(address) => libc::snprintf(start, size, format, *address as *const libc::c_void),
                Argument::Character(byte) => libc::snprintf(start, size, format, libc::c_int::from(*byte)),
                Argument::Double(double) => libc::snprintf(start, size, format, *double),
                Argument::Text(text) => libc::snprintf(start, size, format, text.as_ptr()),
            }
        }
    };
    let mut buffer = vec![0; usize::try_from(print(&mut [])).unwrap_or(0) + 1];
    print(&mut buffer);
    buffer.pop();
    buffer
}

impl Machine<'_> {
    /// A width or a precision, from the format or from the arguments.
    fn field_size(&mut self, formatter: &mut Formatter, format: &mut &[u8]) -> Flow<Option<i64>> {
        let size = if let Some(rest) = format.strip_prefix(b"*") {
            *format = rest;
            let size = self.next_variadic(&mut formatter.arguments, Type::INT)?;
            Some(i64::from(self.concrete(size, 32)? as i32))
        } else {
            let digits = take_while(format, |byte| byte.is_ascii_digit());
            (!digits.is_empty()).then(|| digits.parse().unwrap_or(i64::MAX))
        };
        if size.is_some_and(|size| size.unsigned_abs() > WIDEST_FIELD) {
            return Err(Stop::unsupported("a format asks for a field of more than 65,536 characters"));
        }
        Ok(size)
    }

    fn conversion(&mut self, formatter: &mut Formatter, format: &mut &[u8]) -> Flow<()> {
        let mut flags = take_while(format, |byte| b"-+ #0'".contains(&byte)).replace('\'', "");
        let width = self.field_size(formatter, format)?.unwrap_or(0);
        flags += if width < 0 { "-" } else { "" };
        let width = if width == 0 { String::new() } else { width.abs().to_string() };
        let precision = match format.strip_prefix(b".") {
            Some(rest) => {
                *format = rest;
                usize::try_from(self.field_size(formatter, format)?.unwrap_or(0)).ok()
            }
            None => None,
        };
        let length = take_while(format, |byte| b"hljztLq".contains(&byte));
        let letter = char::from(format.split_off_first().copied().unwrap_or(b' '));
        let start = format!("%{flags}{width}{}", precision.map_or(String::new(), |precision| format!(".{precision}")));
        let padded = format!("%{}{width}s", if flags.contains('-') { "-" } else { "" });
        let text = |bytes: Vec<u8>| Argument::Text(CString::new(bytes).unwrap_or_default());
        let piece = match letter {
            'c' | 'p' if precision.is_some() => {
                return Err(Stop::unsupported(format!("C gives no meaning to a precision with `%{letter}`; drop it")));
            }
            '%' => b"%".to_vec(),
            's' if length.is_empty() => {
                let pointer = self.next_variadic(&mut formatter.arguments, Type::Pointer)?;
                let limit = precision.unwrap_or(usize::MAX);
                let string = self.string_argument(formatter, pointer, limit)?;
                formatter.sources.push((pointer, limit.min(string.len() + 1) as u64));
                convert(&padded, &text(string))
            }
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' | 'c' | 'p' if letter != 'c' || length.is_empty() => {
                let (ty, bits) = match (&length[..], letter) {
                    (_, 'p') => (Type::LONG, 64),
                    ("hh", _) | (_, 'c') => (Type::INT, 8),
                    ("h", _) => (Type::INT, 16),
                    ("", _) => (Type::INT, 32),
                    _ => (Type::LONG, 64),
                };
                let value = self.next_variadic(&mut formatter.arguments, ty)?;
                let term = self.integer(value, ty.width())?;
                let term = self.terms.extract(term, 0, bits);
                let term = self.path.specialised(&mut self.terms, term);
                let number = if formatter.symbolic == Symbolic::Split {
                    Some(self.split(term)?)
                } else {
                    self.terms.as_integer(term)
                };
                match (number, letter) {
                    (None, _) => convert(&padded, &text(self.symbolic_text(formatter, term))),
                    (Some(byte), 'c') => convert(&format!("{start}c"), &Argument::Character(byte as u8)),
                    (Some(address), 'p') => convert(&format!("{start}p"), &Argument::Address(address as usize)),
                    (Some(number), 'd' | 'i') => {
                        convert(&format!("{start}lld"), &Argument::Integer(to_signed(number, bits) as i64))
                    }
                    (Some(number), _) => convert(&format!("{start}ll{letter}"), &Argument::Integer(number as i64)),
                }
            }
            'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'a' | 'A' => {
                let ty = Type::Real(if matches!(&length[..], "L" | "ll" | "q") { 80 } else { 64 });
                let value = self.next_variadic(&mut formatter.arguments, ty)?;
                let Some(term) = self.real_or_nan(value, ty.width(), Mode::empty())? else {
                    if formatter.symbolic == Symbolic::Split {
                        return Err(Stop::unsupported("a NaN is formatted into a buffer, and its sign is not known"));
                    }
                    formatter.is_inexact = true;
                    formatter.text.extend(convert(&padded, &text(b"nan".into())));
                    return Ok(());
                };
                let term = if formatter.symbolic == Symbolic::Split { self.known_if_chosen(term)? } else { term };
                let number = match self.terms.node(term) {
                    Node::Infinity { negative } => Some(if negative { f64::NEG_INFINITY } else { f64::INFINITY }),
                    _ if term == Term::ZERO && self.is_negative_zero(value, ty.width()) => Some(-0.0),
                    _ => self.terms.as_rational(term).map(|number| number.to_f64()),
                };
                let digits = |number| convert(&format!("{start}{letter}"), &Argument::Double(number));
                if ty.width() > 64 && number.is_some_and(|number| !self.prints_as_double(term, number, letter, digits))
                {
                    if formatter.symbolic == Symbolic::Split {
                        return Err(Stop::unsupported(
                            "a `long double` is formatted with digits that a `double` lacks",
                        ));
                    }
                    formatter.is_inexact = true;
                }
                match number.map(digits).or_else(|| self.irrational_text(formatter, term, digits)) {
                    Some(digits) => digits,
                    None if formatter.symbolic == Symbolic::Split => {
                        return Err(Stop::unsupported("a symbolic real is formatted into a buffer"));
                    }
                    None => convert(&padded, &text(self.symbolic_text(formatter, term))),
                }
            }
            _ => return Err(Stop::unsupported(format!("the conversion `%{length}{letter}` is not modelled"))),
        };
        formatter.text.extend(piece);
        Ok(())
    }

    /// Unless the program gets the text, a symbolic character only has to say whether it ends the string.
    fn string_argument(&mut self, formatter: &Formatter, pointer: Value, limit: usize) -> Flow<Vec<u8>> {
        if formatter.symbolic == Symbolic::Split {
            return self.read_string(pointer, limit);
        }
        self.read_characters(pointer, limit, |machine, character| match machine.resolved(character).as_integer() {
            Some(known) => Ok(known),
            None => {
                let goes_on = machine.truth(character, 8)?;
                Ok(if machine.decide(goes_on, false)? { b'?'.into() } else { 0 })
            }
        })
    }

    /// Whether a `long double` has the digits of `nearest`, the `double` by which it is printed.
    fn prints_as_double(&self, real: Term, nearest: f64, letter: char, digits: impl Fn(f64) -> Vec<u8>) -> bool {
        let Some(number) = self.terms.as_rational(real) else { return true };
        // The extended format has eleven more bits.
        let is_short = FloatFormat::of_width(80).is_some_and(|format| format.round(number).trailing_zeros() >= 11);
        let is_exact = number.is_zero() || (nearest.is_normal() && is_short);
        !matches!(letter, 'a' | 'A') && (is_exact || digits(nearest.next_down()) == digits(nearest.next_up()))
    }

    /// The digits of a constant such as `sqrt(2)`, if its bounds agree on them.
    fn irrational_text(
        &mut self,
        formatter: &mut Formatter,
        real: Term,
        digits: impl Fn(f64) -> Vec<u8>,
    ) -> Option<Vec<u8>> {
        if formatter.symbolic == Symbolic::Skipped || self.terms.has(real, Flags::VARIABLE) {
            return None;
        }
        let bounds = self.path.bounds(&self.terms, real).interval();
        let [low, high] = [bounds.low.as_ref()?, bounds.high.as_ref()?].map(|bound| digits(bound.value.to_f64()));
        // What printf returns must not depend on whether anyone reads its output.
        formatter.is_inexact = true;
        (low == high).then_some(low)
    }

    fn symbolic_text(&mut self, formatter: &mut Formatter, term: Term) -> Vec<u8> {
        formatter.is_inexact = true;
        if formatter.symbolic == Symbolic::Named { self.print(term).into() } else { Vec::new() }
    }

    fn format(&mut self, format: Value, arguments: Value, symbolic: Symbolic) -> Flow<Formatter> {
        let text = self.read_string(format, usize::MAX)?;
        let (mut rest, sources) = (&text[..], vec![(format, text.len() as u64 + 1)]);
        let mut formatter =
            Formatter { text: Vec::new(), arguments: Arguments::new(arguments), symbolic, is_inexact: false, sources };
        while let Some(&byte) = rest.split_off_first() {
            if byte == b'%' { self.conversion(&mut formatter, &mut rest)? } else { formatter.text.push(byte) }
        }
        Ok(formatter)
    }

    pub(in crate::exec) fn message(&mut self, format: Value, arguments: Value) -> Flow<String> {
        let text = self.format(format, arguments, Symbolic::Named)?.text;
        Ok(String::from_utf8_lossy(&text).trim_end().into())
    }

    pub(in crate::exec) fn write_output(&mut self, text: &str) {
        if self.output.len() < MOST_OUTPUT {
            self.output += text;
            self.output += if self.output.len() < MOST_OUTPUT { "" } else { "\n[the rest is left out]\n" };
        }
    }

    /// Hands over all that the path has printed, in one piece.
    pub fn print_output(&self, control: &crate::Control) {
        if !self.output.is_empty() && (self.options.print || self.options.show_steps || self.options.show_states) {
            control.write(&format!("{}{}", self.output, if self.output.ends_with('\n') { "" } else { "\n" }));
        }
    }

    pub(in crate::exec) fn print_formatted(&mut self, format: Value, arguments: Value) -> Flow<Value> {
        let is_read = self.options.print || self.path.is_concrete();
        let formatter = self.format(format, arguments, if is_read { Symbolic::Named } else { Symbolic::Skipped })?;
        self.use_up(&formatter.arguments)?;
        if is_read {
            self.write_output(&String::from_utf8_lossy(&formatter.text));
        }
        Ok(match formatter.is_inexact {
            true => self.undefined(Cause::Poison(None, self.site()), 32),
            false => Value::integer(formatter.text.len() as u64),
        })
    }

    pub(in crate::exec) fn format_into(
        &mut self,
        buffer: Value,
        size: Value,
        format: Value,
        arguments: Value,
    ) -> Flow<Value> {
        let size = self.concrete(size, 64)?;
        let Formatter { text, sources, arguments, .. } = self.format(format, arguments, Symbolic::Split)?;
        if let Some(room) = size.checked_sub(1) {
            let kept = &text[..text.len().min(room as usize)];
            let (key, offset) = self.locate(buffer, kept.len() as u64 + 1, Access::Write)?;
            for (source, length) in sources.into_iter().filter(|(_, length)| *length > 0) {
                let (object, start) = self.locate(source, length, Access::Read)?;
                let overlaps = object == key && start <= offset + kept.len() as u64 && offset < start + length;
                if overlaps && self.checks(Kind::Overlap) {
                    let message =
                        format!("text is formatted into {}, over a string that it is made from", self.object_name(key));
                    return Err(Stop::fault_on(Kind::Overlap, key, message));
                }
            }
            for (offset, byte) in (offset..).zip(kept.iter().chain(&[0])) {
                self.memory.write(&mut self.terms, key, offset, 8, Value::integer((*byte).into()))?;
            }
        }
        self.use_up(&arguments)?;
        Ok(Value::integer(text.len() as u64))
    }
}

fn take_while(format: &mut &[u8], is_wanted: impl Fn(u8) -> bool) -> String {
    let (taken, rest) = format.split_at(format.iter().take_while(|byte| is_wanted(**byte)).count());
    *format = rest;
    String::from_utf8_lossy(taken).into()
}
