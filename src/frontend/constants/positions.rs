//! Edits preprocessed C, and puts each token back at the line and column that clang gives it in the source.
//!
//! The preprocessor squeezes space and joins lines. So each logical line of the source is matched against its
//! output, in which the use of a macro stands for any tokens. All those have the position of the macro's name.

use std::{fs, io::Write, ops::Range, path::Path};

use rustc_hash::{FxHashMap, FxHashSet};

use super::search::Edit;
use crate::{
    frontend::civl::unquote,
    lexer::{Kind, Lexeme, lex},
};

/// To go back to a later column than this is not worth the padding, which grows with the square of a line's length.
const LAST_EXACT_COLUMN: usize = 1000;
const BUILT_IN_MACROS: [&[u8]; 8] = [
    b"__LINE__",
    b"__FILE__",
    b"__FILE_NAME__",
    b"__BASE_FILE__",
    b"__COUNTER__",
    b"__DATE__",
    b"__TIME__",
    b"__TIMESTAMP__",
];

#[derive(Clone, Copy)]
struct Token<'t> {
    text: &'t [u8],
    start: usize,
    line: usize,
    column: usize,
    starts_line: bool,
}

/// All but the comments.
fn tokens(text: &[u8]) -> Vec<Token<'_>> {
    let (mut line, mut line_start, mut seen) = (1, 0, 0);
    let place = |Lexeme { start, end, starts_line, .. }| {
        for at in seen..start {
            if text[at] == b'\n' || (text[at] == b'\r' && text[at + 1] != b'\n') {
                (line, line_start) = (line + 1, at + 1);
            }
        }
        seen = start;
        Token { text: &text[start..end], start, line, column: start - line_start + 1, starts_line }
    };
    lex(text).filter(|lexeme| lexeme.kind != Kind::Comment).map(place).collect()
}

/// The text with spaces for the definitions of macros, which must not be applied twice.
pub(super) fn without_macros(text: &[u8]) -> Vec<u8> {
    let mut text = text.to_vec();
    let lines = text.split_mut(|byte| *byte == b'\n');
    lines.filter(|line| line.starts_with(b"#define ") || line.starts_with(b"#undef ")).for_each(|line| line.fill(b' '));
    text
}

/// The definitions in force, each as the tokens of its `#define`.
#[derive(Default)]
struct Macros<'t>(FxHashMap<&'t [u8], &'t [Token<'t>]>);

impl Macros<'_> {
    /// Whether the name is that of a macro with parameters, or ends in one when it is expanded.
    fn takes_arguments(&self, name: &[u8], depth: usize) -> bool {
        match self.0.get(name) {
            Some([_, _, name, open, ..]) if open.text == b"(" && open.start == name.start + name.text.len() => true,
            Some([_, _, _, .., last]) => depth < 16 && self.takes_arguments(last.text, depth + 1),
            _ => name == b"_Pragma",
        }
    }

    /// How many of the tokens are the use of a macro.
    fn use_length(&self, tokens: &[Token<'_>]) -> usize {
        let name = tokens[0].text;
        if !self.takes_arguments(name, 0) || tokens.get(1).is_none_or(|next| next.text != b"(") {
            return usize::from(self.0.contains_key(name) || BUILT_IN_MACROS.contains(&name));
        }
        let mut depth = 0;
        let closes = |token: &Token<'_>| {
            depth += i32::from(token.text == b"(") - i32::from(token.text == b")");
            depth == 0
        };
        tokens[1..].iter().position(closes).map_or(tokens.len(), |last| last + 2)
    }
}

/// A token of the source, and whether it starts the use of a macro.
type Pattern<'t> = (Token<'t>, bool);

/// The logical line that starts on `line`, and the last line that it reaches.
fn logical_line<'t>(source: &[Token<'t>], line: usize, macros: &Macros<'_>) -> (Vec<Pattern<'t>>, usize) {
    let (mut patterns, mut last) = (Vec::new(), line);
    let mut rest = &source[source.partition_point(|token| token.line < line)..];
    while rest.first().is_some_and(|token| if patterns.is_empty() { token.line == line } else { !token.starts_line }) {
        let length = macros.use_length(rest);
        patterns.push((rest[0], length > 0));
        last = rest[length.max(1) - 1].line;
        rest = &rest[length.max(1)..];
    }
    (patterns, last)
}

/// Gives the output the positions of the patterns, if they match. `failed` holds the lengths of rests that did not.
fn align(patterns: &[Pattern<'_>], output: &mut [Token<'_>], failed: &mut FxHashSet<(usize, usize)>) -> bool {
    let plain = patterns.iter().take_while(|(_, is_macro)| !is_macro).count();
    if output.len() < plain || patterns[..plain].iter().zip(&*output).any(|((a, _), b)| a.text != b.text) {
        return false;
    }
    let (before, output) = output.split_at_mut(plain);
    let place = |token: &mut Token<'_>, at: &Token<'_>| (token.line, token.column) = (at.line, at.column);
    if let [(name, _), rest @ ..] = &patterns[plain..] {
        if !failed.insert((rest.len(), output.len())) {
            return false;
        }
        // Most macros give some tokens, with brackets that pair up.
        let (mut depth, mut unlikely, mut found) = (0, vec![0], None);
        for length in 1..=output.len() {
            depth += match output[length - 1].text {
                b"(" | b"[" | b"{" => 1,
                b")" | b"]" | b"}" => -1,
                _ => 0,
            };
            if depth != 0 {
                unlikely.push(length);
            } else if align(rest, &mut output[length..], failed) {
                found = Some(length);
                break;
            }
        }
        let found = found.or_else(|| unlikely.into_iter().find(|length| align(rest, &mut output[*length..], failed)));
        let Some(length) = found else { return false };
        output[..length].iter_mut().for_each(|token| place(token, name));
    } else if !output.is_empty() {
        return false;
    }
    before.iter_mut().zip(patterns).for_each(|(token, (at, _))| place(token, at));
    true
}

/// The number and the quoted file name, if it has one, of a line marker.
fn marker<'t>(line: &[Token<'t>]) -> Option<(usize, Option<&'t [u8]>)> {
    let rest = match line {
        [hash, word, rest @ ..] if hash.text == b"#" && word.text == b"line" => rest,
        [hash, rest @ ..] if hash.text == b"#" => rest,
        _ => return None,
    };
    Some((str::from_utf8(rest.first()?.text).ok()?.parse().ok()?, rest.get(1).map(|name| name.text)))
}

fn bytes_of(line: &[Token<'_>]) -> Range<usize> {
    line[0].start..line[line.len() - 1].start + line[line.len() - 1].text.len()
}

/// A line of the preprocessor's output, and where its markers say that it is from.
struct Line<'t> {
    tokens: &'t [Token<'t>],
    file: &'t [u8],
    number: usize,
}

impl Line<'_> {
    fn is_directive(&self) -> bool {
        self.tokens[0].text == b"#"
    }
}

fn lines<'t>(tokens: &'t [Token<'t>]) -> Vec<Line<'t>> {
    let (mut file, mut shift) = (&b""[..], 0);
    let place = |tokens: &'t [Token<'t>]| {
        let number = tokens[0].line.wrapping_add(shift);
        if let Some((next, name)) = marker(tokens) {
            (file, shift) = (name.unwrap_or(file), next.wrapping_sub(tokens[0].line + 1));
        }
        Line { tokens, file, number }
    };
    tokens.chunk_by(|_, next| !next.starts_line).map(place).collect()
}

/// The output of `clang -E -dD` with the edits, and with `prelude` before its code. The sources are looked for
/// from `folder`; with none, the tokens keep the columns that they have.
pub(super) fn rewrite(text: &[u8], folder: Option<&Path>, prelude: &str, edits: &[Edit]) -> Vec<u8> {
    let all = tokens(text);
    let lines = lines(&all);
    let mut contents = FxHashMap::default();
    for line in lines.iter().filter(|line| !line.is_directive() && !line.file.is_empty()) {
        contents.entry(line.file).or_insert_with(|| {
            let path = folder.map(|folder| folder.join(unquote(&String::from_utf8_lossy(line.file))));
            path.filter(|path| path.is_file()).and_then(|path| fs::read(path).ok()).unwrap_or_default()
        });
    }
    let sources: FxHashMap<_, _> = contents.iter().map(|(name, bytes)| (*name, tokens(bytes))).collect();

    let mut printer = Printer { text, result: Vec::new(), line: 0, column: 1, previous: 0..0, prelude, edits };
    let (mut macros, mut rest) = (Macros::default(), &lines[..]);
    while let [first, ..] = rest {
        let source = sources.get(first.file).filter(|_| !first.is_directive()).map_or(&[][..], Vec::as_slice);
        let (patterns, last) = logical_line(source, first.number, &macros);
        // A `_Pragma` cuts a line in pieces, with a directive and markers between them.
        let belongs = |line: &&Line<'_>| {
            line.file == first.file
                && marker(line.tokens).map_or(line.number, |(number, _)| number).wrapping_sub(first.number)
                    <= last - first.number
        };
        let count = if patterns.is_empty() { 1 } else { rest.iter().take_while(belongs).count() };
        let group = rest.split_off(..count).unwrap_or_default();
        let code = group.iter().filter(|line| !line.is_directive());
        let mut placed: Vec<_> = code
            .flat_map(|line| {
                let shift = line.number.wrapping_sub(line.tokens[0].line);
                line.tokens.iter().map(move |token| Token { line: token.line.wrapping_add(shift), ..*token })
            })
            .collect();
        align(&patterns, &mut placed, &mut FxHashSet::default());
        let mut placed = placed.iter();
        for line in group {
            match line.tokens {
                _ if !line.is_directive() => placed.by_ref().take(line.tokens.len()).for_each(|at| printer.token(at)),
                [_, word, name, ..] if word.text == b"define" => drop(macros.0.insert(name.text, line.tokens)),
                [_, word, name, ..] if word.text == b"undef" => drop(macros.0.remove(name.text)),
                _ => printer.directive(line, &macros),
            }
        }
    }
    printer.result.push(b'\n');
    printer.result
}

struct Printer<'t> {
    text: &'t [u8],
    result: Vec<u8>,
    line: usize,
    column: usize,
    /// The bytes of the text that were printed last; empty after an edit.
    previous: Range<usize>,
    prelude: &'t str,
    edits: &'t [Edit],
}

impl Printer<'_> {
    fn own_line(&mut self, line: &[u8]) {
        self.result.extend(if self.column > 1 { &b"\n"[..] } else { b"" });
        self.result.extend(line.iter().chain(b"\n"));
        (self.line, self.column) = (self.line.wrapping_add(1), 1);
    }

    fn directive(&mut self, line: &Line<'_>, macros: &Macros<'_>) {
        // The preprocessor leaves the macros in a pragma to the compiler.
        let mut needed: Vec<&[Token<'_>]> = vec![line.tokens];
        for index in 0.. {
            let Some(&tokens) = needed.get(index) else { break };
            for definition in tokens.iter().filter_map(|token| macros.0.get(token.text)) {
                if needed.iter().all(|known| known[0].start != definition[0].start) {
                    needed.push(definition);
                }
            }
        }
        needed.iter().rev().for_each(|tokens| self.own_line(&self.text[bytes_of(tokens)]));
        needed[1..].iter().for_each(|definition| self.own_line(&[b"#undef ", definition[2].text].concat()));
        self.line = marker(line.tokens).map_or(0, |(number, _)| number);
    }

    fn token(&mut self, token: &Token<'_>) {
        if !self.prelude.is_empty() {
            let prelude = std::mem::take(&mut self.prelude);
            self.own_line(prelude.as_bytes());
            self.line = 0;
        }
        while self.edits.first().is_some_and(|edit| edit.range.end <= token.start) {
            self.edits = &self.edits[1..];
        }
        let (word, range) = match self.edits.first() {
            Some(edit) if edit.range.start == token.start => (edit.text.as_bytes(), 0..0),
            Some(edit) if edit.range.start < token.start => return,
            _ => (token.text, bytes_of(&[*token])),
        };
        let may_touch = !self.previous.is_empty() && self.previous.end == range.start;
        // The lexer does not know these as one token.
        let must_touch = may_touch
            && matches!(&self.text[self.previous.start..range.end], b"::" | b"<:" | b":>" | b"<%" | b"%>" | b"%:");
        let next_free = self.column + usize::from(!may_touch && self.column > 1);
        if must_touch {
        } else if self.line != 0 && token.line == self.line + 1 {
            (self.line, self.column) = (token.line, 1);
            self.result.push(b'\n');
        } else if token.line != self.line || (token.column < next_free && token.column <= LAST_EXACT_COLUMN) {
            let _ = writeln!(self.result, "\n# {}", token.line);
            (self.line, self.column) = (token.line, 1);
        }
        let least = usize::from(!may_touch && self.column > 1);
        let spaces = if must_touch { 0 } else { token.column.saturating_sub(self.column).max(least) };
        self.result.extend(std::iter::repeat_n(b' ', spaces).chain(word.iter().copied()));
        (self.column, self.previous) = (self.column + spaces + word.len(), range);
    }
}
