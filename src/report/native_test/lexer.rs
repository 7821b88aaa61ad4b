//! Just enough of C's tokens to edit a source file in place, before any preprocessing.

use std::ops::Range;

const OPERATORS: [&str; 22] = [
    "<<=", ">>=", "...", "==", "!=", "<=", ">=", "&&", "||", "->", "<<", ">>", "++", "--", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=",
];

pub(super) struct Token<'text> {
    /// Empty for a token that is not UTF-8.
    pub text: &'text str,
    pub span: Range<usize>,
    /// Whether it is the first on its logical line.
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.text.bytes().next().is_some_and(|byte| is_name_byte(byte) && !byte.is_ascii_digit())
    }

    /// 1 for an opening bracket, -1 for a closing one.
    pub fn nesting(&self) -> i32 {
        i32::from(matches!(self.text, "(" | "[" | "{")) - i32::from(matches!(self.text, ")" | "]" | "}"))
    }

    pub fn starts_directive(&self) -> bool {
        self.starts_line && self.text == "#"
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

/// Splits text whose lines end in `\n` alone. Comments and white space give no token.
pub(super) fn tokens(text: &[u8]) -> Vec<Token<'_>> {
    let (mut tokens, mut position, mut starts_line) = (Vec::new(), 0, true);
    while position < text.len() {
        let rest = &text[position..];
        let (length, is_token) = match rest {
            [b'\\', b'\n', ..] => (2, false),
            [b'/', b'/', ..] => (length_until(rest, b'\n'), false),
            [b'/', b'*', body @ ..] => {
                (body.windows(2).position(|end| end == b"*/").map_or(rest.len(), |at| at + 4), false)
            }
            [quote @ (b'"' | b'\''), ..] => {
                let length = length_until(rest, *quote);
                (length + usize::from(rest.get(length) == Some(quote)), true)
            }
            [byte, ..] if byte.is_ascii_whitespace() => (1, false),
            [byte, ..] if is_name_byte(*byte) => (rest.iter().take_while(|&&byte| is_name_byte(byte)).count(), true),
            _ => (OPERATORS.iter().find(|name| rest.starts_with(name.as_bytes())).map_or(1, |name| name.len()), true),
        };
        if is_token {
            let text = std::str::from_utf8(&rest[..length]).unwrap_or_default();
            tokens.push(Token { text, span: position..position + length, starts_line });
        }
        starts_line = rest[0] == b'\n' || (starts_line && !is_token);
        position += length;
    }
    tokens
}

/// The length up to the next `end` or line end that no backslash escapes.
fn length_until(text: &[u8], end: u8) -> usize {
    let mut length = 1;
    while length < text.len() && text[length] != end && text[length] != b'\n' {
        length += if text[length] == b'\\' { 2 } else { 1 };
    }
    length.min(text.len())
}

/// The index of the bracket that closes the one at `open`, unless a directive comes first.
pub(super) fn closing(tokens: &[Token<'_>], open: usize) -> Option<usize> {
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate().skip(open).take_while(|(_, token)| !token.starts_directive()) {
        depth += token.nesting();
        if depth == 0 {
            return Some(index);
        }
    }
    None
}

/// Splits at the separators that lie outside all brackets.
pub(super) fn split<'list, 'text>(
    tokens: &'list [Token<'text>],
    separators: &'list [&str],
) -> impl Iterator<Item = &'list [Token<'text>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += token.nesting();
        depth == 0 && separators.contains(&token.text)
    })
}

/// Replacements in a text, which must not overlap.
#[derive(Default)]
pub(super) struct Edits(Vec<(Range<usize>, Vec<u8>)>);

impl Edits {
    pub fn replace(&mut self, span: Range<usize>, text: impl Into<Vec<u8>>) {
        self.0.push((span, text.into()));
    }

    pub fn insert(&mut self, position: usize, text: &str) {
        self.replace(position..position, text);
    }

    pub fn apply(mut self, text: &[u8]) -> Vec<u8> {
        self.0.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut edited, mut position) = (Vec::new(), 0);
        for (span, replacement) in self.0 {
            edited.extend_from_slice(&text[position..span.start.max(position)]);
            edited.extend(replacement);
            position = span.end.max(position);
        }
        edited.extend_from_slice(&text[position..]);
        edited
    }
}
