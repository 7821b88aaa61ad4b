//! Literal formats. CIVL prints any number under any conversion, and fails on a conversion that C does not define.

use super::{
    code::{Code, c, quote},
    expressions::{Expr, Form},
    parser::Parser,
    types::Type,
};
use crate::lexer::Kind;

const INTEGER_LETTERS: &str = "diuoxXc";
const REAL_LETTERS: &str = "fFeEgGaA";
/// C's other conversions, and whatever starts one of glibc's extensions. The executor judges these.
const OTHER_LETTERS: &str = "spn%mbBCS$IZwHD";

/// In place of a cast: a struct is evaluated, and shown by this text.
const STRUCT: &str = "\"{...}\"";

/// What follows one `%`.
struct Conversion<'t> {
    /// The flags, the width and the precision.
    layout: &'t str,
    length: &'t str,
    letter: Option<char>,
}

impl<'t> Conversion<'t> {
    fn take(text: &mut &'t str) -> Self {
        let mut take_any = |characters: &str| {
            let taken;
            (taken, *text) = text.split_at(text.find(|next| !characters.contains(next)).unwrap_or(text.len()));
            taken
        };
        let (layout, length) = (take_any("-+ #'0123456789.*"), take_any("hljztLq"));
        let mut rest = text.chars();
        let letter = rest.next();
        *text = rest.as_str();
        Self { layout, length, letter }
    }

    fn is_one_of(&self, letters: &str) -> bool {
        self.letter.is_some_and(|letter| letters.contains(letter))
    }

    fn problem(&self) -> Option<String> {
        let start = format!("%{}{}", self.layout, self.length);
        match self.letter {
            Some(letter @ ('c' | 'p')) if self.layout.contains('.') => {
                Some(format!("C gives no meaning to the precision in `{start}{letter}`; drop it"))
            }
            _ if [INTEGER_LETTERS, REAL_LETTERS, OTHER_LETTERS].iter().any(|letters| self.is_one_of(letters)) => None,
            _ => Some(format!("`{start}` in the format lacks a conversion such as `d`; a percent sign is `%%`")),
        }
    }

    /// If a number of this type does not fit: the type to pass it as, and the length and letter to print it with.
    fn fitted(&self, ty: &Type) -> Option<(&'static str, &'t str, char)> {
        let (letter, is_wide) = (self.letter?, !matches!(self.length, "" | "h" | "hh"));
        match *ty {
            Type::Integer { is_signed, .. } if letter == 's' => Some(("long", "l", if is_signed { 'd' } else { 'u' })),
            Type::Real | Type::Complex if letter == 's' => Some(("double", "", 'g')),
            Type::Record(_) if letter != 'n' => Some((STRUCT, "", 's')),
            Type::Integer { .. } | Type::Real | Type::Complex if self.is_one_of(REAL_LETTERS) => {
                Some((if self.length == "L" { "long double" } else { "double" }, self.length, letter))
            }
            Type::Real | Type::Complex if self.is_one_of(INTEGER_LETTERS) || letter == 'p' => Some(("double", "", 'g')),
            Type::Integer { .. } if letter == 'p' => Some(("long", "", 'p')),
            Type::Integer { bits, .. } if self.is_one_of(INTEGER_LETTERS) && letter != 'c' => {
                (is_wide || (bits == 64 && self.length.is_empty())).then_some(("long", "l", letter))
            }
            _ => None,
        }
    }
}

impl Parser<'_> {
    /// The text between the quotes of a plain literal, unless an escape in it could stand for any character.
    fn spelling(&self, literal: &Expr) -> Option<String> {
        let tokens = (literal.at..).take_while(|token| self.kind(*token) == Some(Kind::String));
        let parts = tokens.map(|token| self.unit.text(token).strip_prefix('"')?.strip_suffix('"'));
        let text: String = matches!(literal.form, Form::String).then(|| parts.collect::<Option<_>>())??;
        let is_numeric = |escape: &str| escape.starts_with(|first: char| first == 'x' || first.is_ascii_digit());
        (!text.split('\\').skip(1).any(is_numeric)).then_some(text)
    }

    /// Makes a format and the numbers after it fit each other. Gives what is wrong with the format, if anything.
    pub fn fit_format(&self, arguments: &mut [Expr]) -> Option<String> {
        let (format, values) = arguments.split_first_mut()?;
        let text = self.spelling(format)?;
        let (mut rest, mut fitted, mut next, mut problem) = (&text[..], String::new(), 0, None);
        while let Some((before, after)) = rest.split_once('%') {
            let mut following = after;
            let conversion = Conversion::take(&mut following);
            let takes_one = [INTEGER_LETTERS, REAL_LETTERS, "spn"].iter().any(|letters| conversion.is_one_of(letters));
            problem = conversion.problem();
            // Past an extension, it is unknown which argument comes next.
            if problem.is_some() || !(takes_one || conversion.is_one_of("%")) {
                break;
            }
            fitted += &format!("{before}%");
            next += conversion.layout.matches('*').count();
            let value = values.get_mut(next).filter(|_| takes_one);
            match value.and_then(|value| Some((conversion.fitted(&value.ty)?, value))) {
                Some(((cast, length, letter), value)) => {
                    let template = if cast == STRUCT { "((void)(@code), @cast)" } else { "(@cast)(@code)" };
                    value.code = c!(value.at, template, cast, code = value.code);
                    value.ty = Type::Other;
                    fitted += &format!("{}{length}{letter}", conversion.layout);
                }
                None => fitted += &after[..after.len() - following.len()],
            }
            next += usize::from(takes_one);
            rest = following;
        }
        fitted += rest;
        if fitted != text {
            format.code = c!(format.at, "@literal", literal = format!("\"{fitted}\""));
        }
        problem
    }

    /// Fits the arguments of a call that prints, and gives the statement that fails if its format is undefined.
    pub fn check_printing(&self, callee: usize, arguments: &mut [Expr]) -> Option<Code> {
        let format = match self.unit.text(callee) {
            "printf" => 0,
            "fprintf" => 1,
            _ => return None,
        };
        let problem = quote(&self.fit_format(arguments.get_mut(format..)?)?);
        let template = r#"if (__symrs_checks("assertion")) __symrs_violation("assertion", "%s", @problem);"#;
        Some(c!(callee, template, problem))
    }
}
