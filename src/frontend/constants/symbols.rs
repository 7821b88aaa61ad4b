//! The symbols that stand for constants: in the C that we write, and then in its IR.
//!
//! In the IR a constant is the address of an undefined variable, cast to a floating type. The optimiser moves such
//! a value as freely as a number, but cannot compute with it. C has no way to write that. So in a function we write
//! the name of an external variable, and in a static initializer a signalling NaN, and change those in clang's IR.

use std::fmt::Write;

use indexmap::IndexSet;

use super::libclang::Precision;
use crate::term::{FloatFormat, Rational, mask};

const PREFIX: &str = "__symrs_real:";
const VARIABLE_PREFIX: &str = "__symrs_constant_";
/// The payload of the first NaN. Those of a `float` have 22 bits.
const FIRST_PAYLOAD: u128 = 0x21_5A00;
const MOST_SYMBOLS: usize = (1 << 22) - FIRST_PAYLOAD as usize;

/// A constant, by its name in the IR. The name is a part of the stored format.
pub(crate) struct Symbol {
    pub value: Rational,
    pub format: FloatFormat,
}

impl Symbol {
    pub fn from_name(name: &str) -> Option<Self> {
        let (width, value) = name.strip_prefix(PREFIX)?.split_once(':')?;
        Some(Self { format: FloatFormat::of_width(width.parse().ok()?)?, value: value.parse().ok()? })
    }

    /// The optimiser knows that an address has only 64 bits, so those above are added with an `xor`.
    pub fn high_bits(&self) -> u128 {
        self.format.round(&self.value) & !mask(64)
    }

    fn name(&self) -> String {
        format!("@\"{PREFIX}{}:{}\"", self.format.width(), self.value)
    }

    fn type_name(&self) -> &'static str {
        match self.format.width() {
            32 => "float",
            64 => "double",
            80 => "x86_fp80",
            _ => "fp128",
        }
    }

    fn expression(&self) -> String {
        let (width, high) = (self.format.width(), self.high_bits());
        let address = format!("ptrtoint (i8* {} to i{width})", self.name());
        let bits = if high == 0 { address } else { format!("xor (i{width} {address}, i{width} {high})") };
        format!("bitcast (i{width} {bits} to {})", self.type_name())
    }
}

/// The constants of one unit.
pub(super) struct Symbols {
    long_double_width: u32,
    constants: IndexSet<(Rational, Precision)>,
}

/// The name of the type, and the suffixes of its builtins and of its literals.
fn spellings(precision: Precision) -> [&'static str; 3] {
    match precision {
        Precision::Float => ["float", "f", "F"],
        Precision::Double => ["double", "", ""],
        Precision::LongDouble => ["long double", "l", "L"],
        Precision::Quadruple => ["__float128", "f128", "Q"],
    }
}

impl Symbols {
    pub fn new(long_double_width: u32) -> Self {
        Self { long_double_width, constants: IndexSet::new() }
    }

    pub fn format(&self, precision: Precision) -> FloatFormat {
        let width = match precision {
            Precision::Float => 32,
            Precision::Double => 64,
            Precision::LongDouble => self.long_double_width,
            Precision::Quadruple => 128,
        };
        FloatFormat::of_width(width).expect("each of these widths has a format")
    }

    /// C for the constant.
    pub fn spell(&mut self, value: &Rational, precision: Precision, is_static: bool) -> String {
        let (index, [ty, suffix, _]) = (self.constants.insert_full((value.clone(), precision)).0, spellings(precision));
        if is_static {
            format!("__builtin_nans{suffix}(\"{}\")", FIRST_PAYLOAD + index as u128)
        } else {
            format!("(({ty}){VARIABLE_PREFIX}{index})")
        }
    }

    /// C for the nearest number of the type.
    pub fn rounded(value: &Rational, precision: Precision) -> String {
        const DIGITS: isize = 128;
        let exponent = if value.is_zero() { 0 } else { value.magnitude() - DIGITS };
        let digits = (value * &Rational::power_of_two(-exponent)).round().numerator();
        format!("({digits:#x}p{exponent}{})", spellings(precision)[2])
    }

    /// One line of C that declares what `spell` uses.
    pub fn declarations(&self) -> String {
        let declare = |(index, (_, precision)): (usize, &(Rational, Precision))| {
            format!("extern const {} {VARIABLE_PREFIX}{index};", spellings(*precision)[0])
        };
        self.constants.iter().enumerate().map(declare).collect()
    }

    fn get(&self, index: usize) -> Option<Symbol> {
        let (value, precision) = self.constants.get_index(index)?;
        Some(Symbol { value: value.clone(), format: self.format(*precision) })
    }

    /// The constant for which a word of IR is the NaN, if any, and whether arithmetic has made that quiet.
    fn behind(&self, word: &str) -> Option<(Symbol, bool)> {
        let number = |digits: &str| u128::from_str_radix(digits, 16).ok();
        let digits = word.strip_prefix("0x")?;
        let (high, low) = match digits.split_at_checked(1)? {
            ("K", digits) => (number(digits)? >> 62 ^ 0x1fffe, number(digits)? & mask(62)),
            ("L", digits) => ((number(digits)? & mask(64)) >> 47 ^ 0xfffe, number(digits)? >> 64),
            _ => (number(digits)? >> 51 ^ 0xffe, number(digits)? & mask(51)),
        };
        // A `float` is shown as the `double` that it equals.
        let payload = if low & mask(29) == 0 { low >> 29 } else { low };
        let symbol = self.get(payload.checked_sub(FIRST_PAYLOAD)?.try_into().ok()?)?;
        (high <= 1).then_some((symbol, high == 1))
    }

    /// Turns clang's textual IR for what `spell` gave into IR with the symbols.
    pub fn put_into(&self, code: &[u8]) -> Result<Vec<u8>, String> {
        if self.constants.len() > MOST_SYMBOLS {
            return Err("the file has too many of them".into());
        }
        let (variable, mut result) = (format!("@{VARIABLE_PREFIX}"), String::new());
        for line in String::from_utf8_lossy(code).lines().filter(|line| !line.starts_with(&variable)) {
            let load = line.split_once(" = load ").and_then(|(register, rest)| {
                let (index, details) = rest.split_once(&variable)?.1.split_once(',')?;
                Some((register, self.get(index.parse().ok()?)?, details))
            });
            if let Some((register, symbol, details)) = load {
                let (ty, position) = (symbol.type_name(), details.split(',').find(|part| part.starts_with(" !dbg ")));
                let position = position.map(|position| format!(",{position}")).unwrap_or_default();
                let _ = writeln!(result, "{register} = bitcast {ty} {} to {ty}{position}", symbol.expression());
                continue;
            }
            let is_separator = |letter: char| !letter.is_ascii_alphanumeric();
            for piece in line.split_inclusive(is_separator) {
                let word = piece.trim_end_matches(is_separator);
                match self.behind(word) {
                    Some((symbol, false)) => result.extend([&symbol.expression(), &piece[word.len()..]]),
                    Some((_, true)) => return Err("clang computes with a part of a constant variable".into()),
                    None => result += piece,
                }
            }
            result.push('\n');
        }
        let names: IndexSet<_> = (0..).map_while(|index| self.get(index)).map(|symbol| symbol.name()).collect();
        // A weak variable may have any address, so the optimiser assumes nothing of its bits.
        result.extend(names.iter().map(|name| format!("{name} = extern_weak global i8, align 1\n")));
        Ok(result.into())
    }
}
