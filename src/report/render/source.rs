//! The user's source files, as far as they can still be read.

use std::{
    collections::HashMap,
    env, fs,
    ops::Range,
    path::{Component, Path, PathBuf},
    rc::Rc,
};

use super::wording::printable;
use crate::report::Location;

const LARGEST_FILE_BYTES: u64 = 64 << 20;
const BYTE_ORDER_MARK: char = '\u{feff}';

/// Where a file is, given its name and the folder that the compiler ran in.
pub(super) fn full_path(directory: &str, file: &str) -> PathBuf {
    let path: PathBuf = Path::new(directory).join(file).components().collect();
    // Only the file system knows what `..` means after a symbolic link.
    let climbs = path.components().any(|component| component == Component::ParentDir);
    if climbs { fs::canonicalize(&path).unwrap_or(path) } else { path }
}

/// A path that leads to the file from the current folder, and is short if the file lies under it.
pub(super) fn short_path(directory: &str, file: &str) -> PathBuf {
    let path = full_path(directory, file);
    if let Some(rest) = env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()) {
        return rest.into();
    }
    // Bitcode that was built elsewhere names a folder that is not here.
    if path.exists() { path } else { file.into() }
}

/// [`short_path`] as text.
pub(super) fn file_name(directory: &str, file: &str) -> String {
    printable(&short_path(directory, file).to_string_lossy())
}

/// `file:line`, or whatever part of a location is known.
pub(super) fn place(location: &Location) -> String {
    let file = file_name(&location.directory, &location.file);
    match (location.file.as_str(), location.line) {
        ("", _) if location.function.is_empty() => "an unknown place".into(),
        ("", _) => format!("function {}", printable(&location.function)),
        (_, 0) => file,
        (_, line) => format!("{file}:{line}"),
    }
}

/// A cache of files.
#[derive(Default)]
pub(super) struct SourceFiles(HashMap<PathBuf, Option<Rc<SourceFile>>>);

impl SourceFiles {
    pub fn file(&mut self, directory: &str, file: &str) -> Option<Rc<SourceFile>> {
        let path = short_path(directory, file);
        self.0.entry(path).or_insert_with_key(|path| SourceFile::read(path).map(Rc::new)).clone()
    }

    /// The line that `location` lies on, with the expression there.
    pub fn excerpt(&mut self, location: &Location) -> Option<Excerpt> {
        self.file(&location.directory, &location.file)?.excerpt(location.line, location.column)
    }
}

/// The lines of a file, as bytes because that is what columns count.
pub(super) struct SourceFile(Vec<Vec<u8>>);

/// One line, and the part of it that a location points to.
pub(super) struct Excerpt {
    pub text: String,
    pub span: Range<usize>,
}

impl SourceFile {
    fn read(path: &Path) -> Option<Self> {
        // Debug information may name a pipe or a device, which would never end.
        let metadata = fs::metadata(path).ok()?;
        (metadata.is_file() && metadata.len() <= LARGEST_FILE_BYTES).then(|| fs::read(path).ok())?.map(Self::new)
    }

    fn new(bytes: Vec<u8>) -> Self {
        let lines = bytes.strip_suffix(b"\n").unwrap_or(&bytes).split(|&byte| byte == b'\n');
        // As for clang, a carriage return alone ends a line too.
        let lines = lines.flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'));
        Self(lines.map(<[u8]>::to_vec).collect())
    }

    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|line| decode(line))
    }

    fn excerpt(&self, line: u32, column: u32) -> Option<Excerpt> {
        let bytes = self.0.get((line as usize).checked_sub(1)?)?;
        let text = decode(bytes);
        let start =
            (column as usize).checked_sub(1).and_then(|offset| bytes.get(..offset)).map(|head| decode(head).len());
        let span = match start.filter(|&start| start < text.len() && text.is_char_boundary(start)) {
            Some(start) => start..start + expression_length(&text[start..]),
            None => text.trim_end().len() - text.trim().len()..text.trim_end().len(),
        };
        Some(Excerpt { text, span })
    }
}

/// Reads UTF-8, and any byte that is not part of it as Latin-1.
fn decode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    printable(text.trim_start_matches(BYTE_ORDER_MARK))
}

/// How much to underline, since debug information gives only a start: an operator, or a name with
/// its calls, subscripts and members.
fn expression_length(text: &str) -> usize {
    let is_name = |character: char| character.is_alphanumeric() || "_$".contains(character);
    let name_length = |text: &str| text.find(|character| !is_name(character)).unwrap_or(text.len());
    let stars = text.len() - text.trim_start_matches('*').len();
    if !text[stars..].starts_with(|character| is_name(character) || character == '(') {
        let operator = text.find(|character| !"+-*/%<>=!&|^".contains(character)).unwrap_or(text.len());
        return operator.max(text.chars().next().map_or(0, char::len_utf8));
    }
    let mut end = stars + name_length(&text[stars..]);
    loop {
        let rest = &text[end..];
        if let Some(member) = rest.strip_prefix("->").or(rest.strip_prefix('.')) {
            end = text.len() - member.len() + name_length(member);
        } else if rest.starts_with(['(', '[']) {
            end += bracket_length(rest);
        } else {
            return end;
        }
    }
}

/// The length up to the bracket that closes the first one, or to the end of the line.
fn bracket_length(text: &str) -> usize {
    let (mut depth, mut quote, mut escaped) = (0, None, false);
    for (index, character) in text.char_indices() {
        match (quote, character) {
            (Some(open), _) if open == character && !escaped => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (None, '(' | '[') => depth += 1,
            (None, ')' | ']') if depth == 1 => return index + 1,
            (None, ')' | ']') => depth -= 1,
            _ => {}
        }
        escaped = character == '\\' && !escaped;
    }
    text.trim_end().len()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::SourceFile;

    fn underlined(bytes: &[u8], line: u32, column: u32) -> String {
        let excerpt = SourceFile::new(bytes.into()).excerpt(line, column).unwrap();
        excerpt.text[excerpt.span].into()
    }

    #[test]
    fn underlines_the_expression() {
        assert_eq!(underlined(b"  s += m->val[k[i]] * x;", 1, 8), "m->val[k[i]]");
        assert_eq!(underlined(b"  s += m->val[k[i]] * x;", 1, 5), "+=");
        assert_eq!(underlined(b"$assert(a, \")\\\"\"); f();", 1, 1), "$assert(a, \")\\\"\")");
        assert_eq!(underlined(b"x = *p;", 1, 5), "*p");
        assert_eq!(underlined(b"  f(a, \n b);", 1, 3), "f(a,");
        assert_eq!(underlined(b"  no column;  ", 1, 0), "no column;");
    }

    #[test]
    fn columns_count_the_bytes_of_any_encoding() {
        assert_eq!(underlined(b"a\r\n/* \xe9\xe9 */ b[1];\r\n", 2, 10), "b[1]");
        assert_eq!(underlined("/* \u{e9} */ b[1];".as_bytes(), 1, 10), "b[1]");
        assert_eq!(underlined(b"\xef\xbb\xbfint b[1];", 1, 8), "b[1]");
    }

    proptest! {
        #[test]
        fn any_position_in_any_file_gives_a_valid_span(bytes: Vec<u8>, line in 0..3u32, column in 0..60u32) {
            if let Some(excerpt) = SourceFile::new(bytes).excerpt(line, column) {
                prop_assert!(excerpt.text.get(excerpt.span).is_some());
            }
        }
    }
}
