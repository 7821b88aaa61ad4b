//! A file as the user wrote it: for the columns, excerpts and comments that preprocessing loses.

use std::{fs, ops::Range, path::Path};

use crate::lexer::{Kind, Lexeme, lex};

#[derive(Default)]
pub(super) struct Source {
    bytes: Vec<u8>,
    /// `bytes` with each byte that is not UTF-8 replaced by one that is, so that offsets agree.
    text: String,
    line_starts: Vec<usize>,
    /// All but the comments.
    tokens: Vec<Lexeme>,
    /// Where the first `/*@` or `//@` comment starts.
    first_annotation: Option<usize>,
}

/// For a text of only blanks and comments.
fn ends_within_comment(mut gap: &str) -> bool {
    while let Some((_, rest)) = gap.split_once('/') {
        let Some(comment) = rest.strip_prefix('*') else {
            gap = rest.split_once('\n').map_or("", |(_, later)| later);
            continue;
        };
        let Some((_, later)) = comment.split_once("*/") else { return true };
        gap = later;
    }
    false
}

impl Source {
    /// What cannot be read, such as a name in `#line`, is empty. So is a pipe, which only clang may drain.
    pub fn read(path: &Path) -> Self {
        Self::new(if path.is_file() { fs::read(path).unwrap_or_default() } else { Vec::new() })
    }

    fn new(bytes: Vec<u8>) -> Self {
        let text: String =
            bytes.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len())).collect();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let line_starts = [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect();
        let (comments, tokens): (Vec<_>, _) = lex(&text).partition(|lexeme| lexeme.kind == Kind::Comment);
        let first_annotation = comments.iter().map(|comment| comment.start).find(|at| bytes.get(at + 2) == Some(&b'@'));
        Self { bytes, text, line_starts, tokens, first_annotation }
    }

    pub fn token(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| &self.text[token.start..token.end])
    }

    /// The line and column of a token, from 1.
    pub fn position_of_token(&self, index: usize) -> (usize, usize) {
        self.position(self.tokens[index].start)
    }

    fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_starts.partition_point(|start| *start <= offset);
        (line, offset - self.line_starts[line - 1] + 1)
    }

    fn line_range(&self, line: usize) -> Range<usize> {
        let start = |index: usize| self.line_starts.get(index).copied().unwrap_or(self.text.len());
        start(line.wrapping_sub(1))..if line == 0 { self.text.len() } else { start(line) }
    }

    pub fn tokens_on_line(&self, line: usize) -> Range<usize> {
        let first_from = |offset| self.tokens.partition_point(|token| token.start < offset);
        let bytes = self.line_range(line);
        first_from(bytes.start)..first_from(bytes.end)
    }

    /// Whether the line is a `#pragma CIVL`, or continues one.
    pub fn is_pragma(&self, line: usize) -> bool {
        let is_continued = |earlier: &usize| {
            let range = self.line_range(*earlier);
            // Between two tokens there are only blanks and comments.
            let before = self.tokens[..self.tokens_on_line(*earlier).end].last().map_or(0, |token| token.end);
            let gap = &self.text[before.min(range.end)..range.end];
            self.text[range].trim_end().ends_with('\\') || ends_within_comment(gap)
        };
        let first = (1..line).rev().take_while(is_continued).last().unwrap_or(line);
        self.tokens_on_line(first).take(3).map(|index| self.token(index)).eq(["#", "pragma", "CIVL"])
    }

    /// The line with a caret under the column, as clang shows it.
    pub fn excerpt(&self, line: usize, column: usize) -> Option<String> {
        let text = self.text[self.line_range(line)].trim_end();
        let before = text.char_indices().take_while(|(at, _)| at + 1 < column);
        let indent: String = before.map(|(_, letter)| if letter == '\t' { '\t' } else { ' ' }).collect();
        (!text.is_empty()).then(|| format!("{line:>5} | {text}\n      | {indent}^"))
    }

    /// The first argument after the parenthesis at token `open`, on one line.
    pub fn first_argument(&self, open: usize) -> String {
        let (mut text, mut depth) = (String::new(), 0);
        for index in open + 1..self.tokens.len() {
            match self.token(index) {
                "," | ")" if depth == 0 => break,
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
            if index > open + 1 && !self.touches_previous(index) {
                text.push(' ');
            }
            text += self.token(index);
        }
        text
    }

    fn touches_previous(&self, index: usize) -> bool {
        self.tokens.get(index).is_some_and(|token| token.start == self.tokens[index - 1].end)
    }

    pub fn first_annotation(&self) -> Option<(usize, usize)> {
        self.first_annotation.map(|offset| self.position(offset))
    }

    /// The file as clang must see it to expand the macros that CIVL would, if that takes a change.
    /// To C, `0..N` is one malformed number, and the code in a `#pragma CIVL` is not code.
    pub fn for_preprocessor(&self) -> Option<Vec<u8>> {
        let mut edits: Vec<Range<usize>> = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            let ahead = |count: usize| self.token(index + count);
            if token.kind == Kind::Number && ahead(1) == ".." {
                let hides_name = self.touches_previous(index + 2) && self.tokens[index + 2].kind == Kind::Word;
                if self.touches_previous(index + 1) && hides_name {
                    edits.push(token.end..token.end);
                }
            } else if (ahead(0), ahead(1), ahead(2)) == ("#", "pragma", "CIVL") && !matches!(ahead(3), "ACSL" | "acsl")
            {
                edits.extend(self.tokens[index..index + 3].iter().map(|word| word.start..word.end));
            }
        }
        let mut bytes = (!edits.is_empty()).then(|| self.bytes.clone())?;
        for edit in edits.into_iter().rev() {
            bytes.splice(edit, *b" ");
        }
        Some(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::Source;

    #[test]
    fn only_hidden_names_are_uncovered() {
        let prepared = |text: &[u8]| Source::new(text.into()).for_preprocessor();
        assert_eq!(prepared(b"0..N /* \xe9 1..M */ \"2..K\" 3..4").unwrap(), b"0 ..N /* \xe9 1..M */ \"2..K\" 3..4");
        assert_eq!(prepared(b"0 .. N, 1..9, 2.."), None);
        assert_eq!(prepared(b"#pragma CIVL $input\n").unwrap().trim_ascii(), b"$input");
    }

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let source = Source::new(b"a\r\n b\r  c\n/*\xe9*/d".into());
        let positions: Vec<_> = (0..4).map(|index| source.position_of_token(index)).collect();
        assert_eq!(positions, [(1, 1), (2, 2), (3, 3), (4, 6)]);
    }
}
