//! Just enough of C's syntax to edit a source file in place, before any preprocessing.

use std::ops::Range;

use crate::lexer::{Kind, Lexeme, lex};

pub(super) struct Token<'text> {
    /// Empty for a token that is not UTF-8.
    pub text: &'text str,
    pub span: Range<usize>,
    /// Whether it is the first on its logical line.
    pub starts_line: bool,
    kind: Kind,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.kind == Kind::Word && !self.text.is_empty()
    }

    /// 1 for an opening bracket, -1 for a closing one.
    pub fn nesting(&self) -> i32 {
        i32::from(matches!(self.text, "(" | "[" | "{")) - i32::from(matches!(self.text, ")" | "]" | "}"))
    }

    pub fn starts_directive(&self) -> bool {
        self.starts_line && self.text == "#"
    }
}

/// Comments and white space give no token.
pub(super) fn tokens(text: &[u8]) -> Vec<Token<'_>> {
    let token = |Lexeme { kind, start, end, starts_line }| Token {
        text: std::str::from_utf8(&text[start..end]).unwrap_or_default(),
        span: start..end,
        starts_line,
        kind,
    };
    lex(text).filter(|lexeme| lexeme.kind != Kind::Comment).map(token).collect()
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
