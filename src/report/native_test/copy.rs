//! Copies into the test the files that cannot compile without the headers of symrs.
//! All others stay where they are, so that the test sees a correction to them.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

use indexmap::{IndexMap, IndexSet};

use super::{
    lexer::{self, Edits, Token},
    literal, rewrite,
};
use crate::{Error, Sources};

/// The headers of symrs that the harness stands in for.
const REPLACED_HEADERS: [&str; 2] = ["symrs.h", "symrs/intrinsics.h"];

pub(super) struct Copier<'run> {
    sources: &'run Sources,
    own_headers: PathBuf,
    /// The folder of the test, from which its quoted includes start.
    folder: PathBuf,
    /// The user's files that have been copied.
    pub copied: IndexSet<PathBuf>,
    /// Definitions for the `$abstract` functions seen, by name.
    pub functions: IndexMap<String, String>,
    /// Headers that must not come again, since all the copies make one translation unit.
    included: HashSet<PathBuf>,
    /// The headers of the current file, which may come again.
    included_here: HashSet<PathBuf>,
}

/// An `#include` of a file that is not the system's.
struct Include {
    span: std::ops::Range<usize>,
    name: String,
    path: PathBuf,
}

impl<'run> Copier<'run> {
    pub fn new(sources: &'run Sources, folder: PathBuf) -> Result<Self, Error> {
        Ok(Self {
            sources,
            own_headers: canonical(&crate::include_dir()?),
            folder,
            copied: IndexSet::new(),
            functions: IndexMap::new(),
            included: HashSet::new(),
            included_here: HashSet::new(),
        })
    }

    /// Whether the file uses the driver API, or includes a file that does.
    pub fn needs_symrs(&self, path: &Path) -> bool {
        let (mut pending, mut seen) = (vec![canonical(path)], HashSet::new());
        while let Some(path) = pending.pop() {
            let text = read(&path).unwrap_or_default();
            let tokens = lexer::tokens(&text);
            let is_api =
                |token: &Token<'_>| ["$", "symrs_", "__symrs_"].iter().any(|start| token.text.starts_with(start));
            if path.starts_with(&self.own_headers) || tokens.iter().any(is_api) {
                return true;
            }
            let includes = self.includes(&path, &text, &tokens).into_iter().map(|include| include.path);
            pending.extend(includes.filter(|path| seen.insert(path.clone())));
        }
        false
    }

    /// The text of one translation unit, ready to follow those before it.
    pub fn unit(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        self.included.extend(self.included_here.drain());
        self.file(&canonical(path), &read(path)?)
    }

    fn file(&mut self, path: &Path, text: &[u8]) -> Result<Vec<u8>, Error> {
        self.included.insert(path.into());
        let own_name = path.strip_prefix(&self.own_headers).ok().map(Path::to_path_buf);
        if own_name.is_none() {
            self.copied.insert(path.into());
        }
        let name = own_name.unwrap_or_else(|| super::from_here(path));
        let marker = |line: usize| format!("#line {line} {}", literal::string(&name.to_string_lossy()));

        let (tokens, mut edits) = (lexer::tokens(text), Edits::default());
        rewrite::tolerate_rounding(&tokens, &mut edits);
        rewrite::unlock_inputs(&tokens, &mut edits);
        rewrite::define_abstract_functions(&tokens, &mut self.functions);
        for window in tokens.windows(3).filter(|window| window[0].starts_directive() && window[1].text == "pragma") {
            if window[2].text == "once" {
                edits.replace(window[0].span.start..window[2].span.end, "");
            }
        }
        for include in self.includes(path, text, &tokens) {
            let is_replaced = REPLACED_HEADERS.iter().any(|name| include.path == self.own_headers.join(name));
            let replacement = if is_replaced || self.included.contains(&include.path) {
                format!("/* {} is above */", include.name).into()
            } else if self.needs_symrs(&include.path) {
                let line = 1 + text[..include.span.end].iter().filter(|&&byte| byte == b'\n').count();
                [self.file(&include.path, &read(&include.path)?)?, marker(line + 1).into()].concat()
            } else {
                let relative = pathdiff::diff_paths(&include.path, &self.folder).unwrap_or(include.path.clone());
                self.included_here.insert(include.path);
                format!("#include \"{}\"", relative.display()).into()
            };
            edits.replace(include.span, replacement);
        }
        Ok([marker(1).into_bytes(), edits.apply(text), Vec::new()].join(&b'\n'))
    }

    fn includes(&self, path: &Path, text: &[u8], tokens: &[Token<'_>]) -> Vec<Include> {
        let include = |window: &[Token<'_>]| {
            let start = window[2].span.start;
            let close = if text[start] == b'<' { b'>' } else { b'"' };
            let length = text[start + 1..].iter().position(|&byte| byte == close || byte == b'\n')?;
            let name = String::from_utf8_lossy(&text[start + 1..][..length]).into_owned();
            let beside = path.parent().filter(|_| close == b'"');
            let searched =
                self.sources.include_dirs.iter().chain(&self.sources.system_include_dirs).chain([&self.own_headers]);
            let mut candidates =
                beside.into_iter().chain(searched.map(PathBuf::as_path)).map(|folder| folder.join(&name));
            let path = canonical(&candidates.find(|candidate| candidate.is_file())?);
            Some(Include { span: window[0].span.start..start + length + 2, name, path })
        };
        let directives = tokens.windows(3).filter(|window| window[0].starts_directive() && window[1].text == "include");
        directives.filter_map(include).collect()
    }
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// A source file's bytes, without a byte-order mark and with plain line ends.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = fs::read(path).map_err(Error::io(path))?;
    let lines = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).split(|&byte| byte == b'\n');
    Ok(lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect::<Vec<_>>().join(&b'\n'))
}
