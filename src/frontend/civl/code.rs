//! C under construction, in which every token knows the place in the user's file that it stands for.

use std::{borrow::Cow, fmt::Write, ops::Range, rc::Rc};

use super::unit::{Token, Unit};
use crate::lexer::{Kind, lex};

#[derive(Clone)]
enum Piece {
    /// Tokens of the unit. Code that needs no lowering stays one of these, and is cheap to clone.
    Tokens(Range<usize>),
    /// Whole tokens of our own, to be blamed on the unit's token `at`.
    Text {
        at: usize,
        text: Cow<'static, str>,
    },
    Shared(Rc<Code>),
}

#[derive(Clone, Default)]
pub(super) struct Code(Vec<Piece>);

/// Builds code from a template: `c!(at, "@left = @value;", left, value = right.code)`.
/// The template's own tokens, and arguments that are text or numbers, are blamed on token `at`.
macro_rules! c {
    (@argument $name:ident) => { &$name };
    (@argument $name:ident $value:expr) => { &$value };
    ($at:expr, $template:expr $(, $name:ident $(= $value:expr)?)* $(,)?) => {
        $crate::frontend::civl::code::Code::template(
            $at,
            $template,
            &[$((stringify!($name), c!(@argument $name $($value)?))),*],
        )
    };
}
pub(super) use c;

/// What can be an argument of [`c!`].
pub(super) trait Splice {
    fn splice(&self, at: usize, into: &mut Code);
}

impl Splice for Code {
    fn splice(&self, _: usize, into: &mut Code) {
        into.push(self);
    }
}

impl Splice for str {
    fn splice(&self, at: usize, into: &mut Code) {
        into.0.push(Piece::Text { at, text: self.to_owned().into() });
    }
}

impl Splice for String {
    fn splice(&self, at: usize, into: &mut Code) {
        self.as_str().splice(at, into);
    }
}

impl Splice for usize {
    fn splice(&self, at: usize, into: &mut Code) {
        self.to_string().splice(at, into);
    }
}

impl<T: Splice + ?Sized> Splice for &T {
    fn splice(&self, at: usize, into: &mut Code) {
        (**self).splice(at, into);
    }
}

impl FromIterator<Code> for Code {
    fn from_iter<I: IntoIterator<Item = Code>>(parts: I) -> Self {
        parts.into_iter().fold(Self::default(), |code, part| code.then(&part))
    }
}

impl Code {
    pub fn tokens(range: Range<usize>) -> Self {
        Self(if range.is_empty() { Vec::new() } else { vec![Piece::Tokens(range)] })
    }

    pub fn token(index: usize) -> Self {
        Self::tokens(index..index + 1)
    }

    pub fn template(at: usize, template: &'static str, arguments: &[(&str, &dyn Splice)]) -> Self {
        let mut parts = template.split('@');
        let mut code = Self(vec![Piece::Text { at, text: parts.next().unwrap_or_default().into() }]);
        for part in parts {
            let length = part.find(|letter: char| !letter.is_ascii_lowercase() && letter != '_');
            let (name, text) = part.split_at(length.unwrap_or(part.len()));
            let argument = arguments.iter().find(|(known, _)| *known == name);
            argument.expect("each name in a template has an argument").1.splice(at, &mut code);
            code.0.push(Piece::Text { at, text: text.into() });
        }
        code
    }

    pub fn join(at: usize, separator: &'static str, parts: impl IntoIterator<Item = Code>) -> Self {
        parts.into_iter().reduce(|code, part| code.then(&c!(at, separator)).then(&part)).unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The token that its start is blamed on.
    pub fn first_token(&self) -> Option<usize> {
        match self.0.first()? {
            Piece::Tokens(range) => Some(range.start),
            Piece::Text { at, .. } => Some(*at),
            Piece::Shared(code) => code.first_token(),
        }
    }

    /// The same code, cheap to clone however long it is.
    pub fn shared(self) -> Self {
        if self.0.len() > 1 { Self(vec![Piece::Shared(Rc::new(self))]) } else { self }
    }

    pub fn push(&mut self, other: &Self) {
        for piece in &other.0 {
            match (self.0.last_mut(), piece) {
                (Some(Piece::Tokens(last)), Piece::Tokens(next)) if last.end == next.start => last.end = next.end,
                _ => self.0.push(piece.clone()),
            }
        }
    }

    pub fn then(mut self, other: &Self) -> Self {
        self.push(other);
        self
    }

    /// Preprocessed C, with line markers and padding that put each token at its line and column.
    pub fn print(&self, unit: &Unit) -> String {
        // Clang names the compilation after the first marker.
        let text = format!("# 1 {}\n", unit.files[0].quoted_name);
        let mut printer = Printer { unit, text, file: 0, line: 1, column: 1, previous_end: None };
        printer.code(self);
        printer.text + "\n"
    }
}

/// A C string literal that holds `text`.
pub(super) fn quote(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).into(),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// Beyond this column only the line is kept, lest the padding grow with the square of a line's length.
const LAST_EXACT_COLUMN: usize = 400;

struct Printer<'u> {
    unit: &'u Unit,
    text: String,
    file: usize,
    line: usize,
    column: usize,
    /// Where the last token printed ends in the preprocessor's output, if it is from there.
    previous_end: Option<usize>,
}

impl Printer<'_> {
    fn code(&mut self, code: &Code) {
        for piece in &code.0 {
            match piece {
                Piece::Tokens(range) => range.clone().for_each(|index| self.token(index)),
                Piece::Text { at, text } => {
                    lex(text.as_bytes())
                        .for_each(|word| self.put(&text[word.start..word.end], self.unit.token(*at), false));
                }
                Piece::Shared(code) => self.code(code),
            }
        }
    }

    fn token(&mut self, index: usize) {
        let token = self.unit.token(index);
        if token.kind == Kind::Pragma {
            self.mark(token);
            self.text += self.unit.text(index);
            self.mark(token);
        } else {
            self.put(self.unit.text(index), token, self.previous_end == Some(token.start));
            self.previous_end = Some(token.end);
        }
    }

    fn put(&mut self, word: &str, place: &Token, may_touch: bool) {
        let is_exact = !self.unit.files[place.file].is_foreign && place.column <= LAST_EXACT_COLUMN;
        let next_free = self.column + usize::from(!may_touch && self.column > 1);
        if place.file == self.file && place.line == self.line.wrapping_add(1) {
            self.text.push('\n');
            (self.line, self.column) = (place.line, 1);
        } else if (place.file, place.line) != (self.file, self.line) || (is_exact && place.column < next_free) {
            self.mark(place);
        }
        let column = if is_exact { place.column } else { self.column + 1 };
        self.text.extend(std::iter::repeat_n(' ', column - self.column));
        self.text += word;
        (self.column, self.previous_end) = (column + word.len(), None);
    }

    fn mark(&mut self, place: &Token) {
        let file = &self.unit.files[place.file];
        let _ = match (place.file == self.file, file.is_foreign) {
            (true, _) => writeln!(self.text, "\n# {}", place.line),
            (false, false) => writeln!(self.text, "\n# {} {}", place.line, file.quoted_name),
            (false, true) => writeln!(self.text, "\n# {} {} 3", place.line, file.quoted_name),
        };
        (self.file, self.line, self.column, self.previous_end) = (place.file, place.line, 1, None);
    }
}
