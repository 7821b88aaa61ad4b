//! A preprocessed translation unit: its tokens, and where in the user's files each came from.

use std::{ffi::OsString, os::unix::ffi::OsStringExt, path::PathBuf};

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::source::Source;
use crate::lexer::{Kind, lex};

pub(super) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    pub file: usize,
    pub line: usize,
    /// From 1. What a macro expands to has the column of the macro's name.
    pub column: usize,
    /// Its index among the tokens of its [`Source`], if it is written there.
    written: Option<usize>,
}

pub(super) struct File {
    /// Its name as line markers spell it, quotes included.
    pub quoted_name: String,
    pub path: PathBuf,
    /// A system header in plain C, which is passed on as it is.
    pub is_foreign: bool,
    /// Empty for a foreign file.
    pub source: Source,
}

impl File {
    pub fn has_extension(&self, extension: &str) -> bool {
        self.path.extension().is_some_and(|found| found == extension)
    }
}

pub(super) struct Unit {
    text: String,
    pub tokens: Vec<Token>,
    /// The main file comes first.
    pub files: Vec<File>,
    /// Whether `#pragma CIVL ACSL` gives meaning to annotation comments.
    pub has_contracts: bool,
    /// The first other `#pragma CIVL` that is still a pragma, and not code.
    pub unread_pragma: Option<usize>,
}

impl Unit {
    /// Reads the output of `clang -E`.
    pub fn new(preprocessed: &[u8]) -> Self {
        let mut unit = Self {
            text: decode(preprocessed),
            tokens: Vec::new(),
            files: Vec::new(),
            has_contracts: false,
            unread_pragma: None,
        };
        unit.tokenize();
        for (index, token) in unit.tokens.iter().enumerate() {
            let text = &unit.text[token.start..token.end];
            let is_annotation =
                token.kind == Kind::Pragma && words(text).nth(2).is_some_and(|word| word.eq_ignore_ascii_case("CIVL"));
            unit.files[token.file].is_foreign &= !is_annotation && !text.starts_with('$');
            unit.unread_pragma = unit.unread_pragma.or(is_annotation.then_some(index));
        }
        for file in &mut unit.files {
            file.is_foreign &= !file.has_extension("cvh") && !file.has_extension("cvl");
            if !file.is_foreign {
                file.source = Source::read(&file.path);
            }
        }
        for line in unit.tokens.chunk_by_mut(|left, right| (left.file, left.line) == (right.file, right.line)) {
            if !unit.files[line[0].file].is_foreign {
                restore_columns(line, &unit.text, &unit.files[line[0].file].source);
            }
        }
        unit
    }

    fn tokenize(&mut self) {
        let (mut file, mut line, mut offset) = (None, 1, 0);
        for text in self.text.split_inclusive('\n') {
            let directive: Vec<_> = if text.trim_start().starts_with("#pragma") || text.starts_with('#') {
                words(text).collect()
            } else {
                Vec::new()
            };
            let mut push = |kind, start: usize, end: usize| {
                let (column, start, end) = (start + 1, offset + start, offset + end);
                self.tokens.extend(file.map(|file| Token { kind, start, end, file, line, column, written: None }));
            };
            match directive[..] {
                [] => lex(text).for_each(|lexeme| push(lexeme.kind, lexeme.start, lexeme.end)),
                ["#", "pragma", "CIVL", "ACSL" | "acsl", ..] => self.has_contracts = true,
                ["#", number, name, ref flags @ ..] if name.starts_with('"') && number.parse::<usize>().is_ok() => {
                    let known = self.files.iter().position(|file| file.quoted_name == name);
                    file = known.or(Some(self.files.len()));
                    if known.is_none() {
                        let (path, is_foreign) = (unquote(name), flags.contains(&"3"));
                        self.files.push(File { quoted_name: name.into(), path, is_foreign, source: Source::default() });
                    }
                    line = number.parse::<usize>().unwrap_or(1).wrapping_sub(1);
                }
                _ => push(Kind::Pragma, 0, text.trim_end().len()),
            }
            line = line.wrapping_add(1);
            offset += text.len();
        }
    }

    /// Empty past the last token.
    pub fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.start..token.end])
    }

    /// The token at `index`, or the last one. A unit is never empty: it holds the prelude.
    pub fn token(&self, index: usize) -> &Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub fn file_of(&self, index: usize) -> &File {
        &self.files[self.token(index).file]
    }

    /// The first argument of the call whose name is at token `name` and whose first argument ends before `end`:
    /// as the user wrote it, or else as the macros left it.
    pub fn first_argument(&self, name: usize, end: usize) -> String {
        let source = &self.file_of(name).source;
        if let Some(written) = self.token(name).written.filter(|written| source.token(written + 1) == "(") {
            return source.first_argument(written + 1);
        }
        let gap = |index: usize| if self.token(index - 1).end < self.token(index).start { " " } else { "" };
        (name + 2..end).flat_map(|index| [gap(index), self.text(index)]).collect::<String>().trim().into()
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    lex(text).map(|lexeme| &text[lexeme.start..lexeme.end])
}

/// Comments are gone, so bytes that are not UTF-8 can only be in literals, where an escape means the same.
fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\{byte:03o}")));
    }
    text
}

/// The path that a line marker names.
pub(crate) fn unquote(name: &str) -> PathBuf {
    let mut rest = &name.as_bytes()[1..];
    let mut path = Vec::new();
    loop {
        let (byte, tail) = match rest {
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', tail @ ..] => {
                ((high & 3) << 6 | (middle & 7) << 3 | low & 7, tail)
            }
            [b'\\', b't', tail @ ..] => (b'\t', tail),
            [b'\\', b'n', tail @ ..] => (b'\n', tail),
            [] | [b'"'] => return OsString::from_vec(path).into(),
            [b'\\', byte, tail @ ..] | [byte, tail @ ..] => (*byte, tail),
        };
        path.push(byte);
        rest = tail;
    }
}

/// The preprocessor keeps lines but squeezes space, so columns come from matching its line against the user's.
fn restore_columns(line: &mut [Token], text: &str, source: &Source) {
    let candidates = source.tokens_on_line(line[0].line);
    if candidates.is_empty() {
        return;
    }
    let written: Vec<_> = candidates.clone().map(|index| source.token(index)).collect();
    let expanded: Vec<_> = line.iter().map(|token| &text[token.start..token.end]).collect();
    let column = |index| source.position_of_token(candidates.start + index).1;
    let mut macro_column = column(0);
    for change in capture_diff_slices(Algorithm::Myers, &written, &expanded) {
        let (tag, old, new) = change.as_tag_tuple();
        if matches!(tag, DiffTag::Delete | DiffTag::Replace) {
            macro_column = column(old.start);
        }
        for (index, token) in (old.start..).zip(&mut line[new]) {
            token.written = (tag == DiffTag::Equal).then_some(candidates.start + index);
            token.column = if tag == DiffTag::Equal { column(index) } else { macro_column };
        }
    }
}
