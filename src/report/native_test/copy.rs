//! Copies into the test the files that cannot compile without the headers of symrs.
//! All others stay where they are, so that the test sees a correction to them.

use std::{
    collections::HashSet,
    fs,
    ops::Range,
    path::{Path, PathBuf},
};

use indexmap::IndexSet;

use super::{
    has_extension, literal,
    syntax::{self, Edits, Token},
};
use crate::{Error, Sources, lexer::is_for_civl};

/// What a file depends on, through any number of includes.
#[derive(Default)]
pub(super) struct Survey {
    /// The included names that are not the user's: the headers of symrs, and the system's.
    pub headers: IndexSet<String>,
    /// The functions of KLEE and SV-COMP that it mentions.
    pub foreign_calls: IndexSet<String>,
    pub is_civl: bool,
    pub needs_symrs: bool,
}

impl Survey {
    pub fn add(&mut self, other: Self) {
        self.headers.extend(other.headers);
        self.foreign_calls.extend(other.foreign_calls);
        self.is_civl |= other.is_civl;
        self.needs_symrs |= other.needs_symrs;
    }
}

pub(super) fn is_own_header(name: &str) -> bool {
    matches!(name, "symrs.h" | "mpi.h")
        || name.starts_with("symrs/")
        || name.starts_with("klee/")
        || name.ends_with(".cvh")
}

pub(super) struct Copier<'run> {
    sources: &'run Sources,
    /// The folder of the test, from which its quoted includes start.
    folder: PathBuf,
    /// Whether the copies go through the lowering of CIVL-C, which has our headers and another folder.
    pub is_for_lowering: bool,
    /// The files that have been copied. All the copies make one translation unit, so each comes once.
    pub copied: IndexSet<PathBuf>,
    /// The headers of earlier files, which must not come again either.
    included: HashSet<PathBuf>,
    /// The headers of the current file, which may.
    included_here: HashSet<PathBuf>,
}

struct Include {
    span: Range<usize>,
    name: String,
    /// Where it is, if it is the user's.
    path: Option<PathBuf>,
}

impl<'run> Copier<'run> {
    pub fn new(sources: &'run Sources, folder: PathBuf) -> Self {
        let (included, included_here) = Default::default();
        Self { sources, folder, is_for_lowering: false, copied: IndexSet::new(), included, included_here }
    }

    pub fn survey(&self, path: &Path) -> Survey {
        let mut survey = Survey::default();
        self.visit(&canonical(path), &mut HashSet::new(), &mut survey);
        survey.is_civl |= survey.headers.iter().any(|name| name.ends_with(".cvh"));
        survey.needs_symrs |= survey.is_civl || survey.headers.iter().any(|name| is_own_header(name));
        survey
    }

    fn visit(&self, path: &Path, seen: &mut HashSet<PathBuf>, survey: &mut Survey) {
        let text = read(path).unwrap_or_default();
        let tokens = syntax::tokens(&text);
        let starting = |starts: &'static [&str]| {
            tokens.iter().map(|token| token.text).filter(move |name| starts.iter().any(|start| name.starts_with(start)))
        };
        survey.is_civl |= has_extension(path, &["cvl", "cvh"]);
        survey.is_civl |= is_for_civl(&text, !self.sources.clang_flags.iter().any(|flag| flag == "-U_CIVL"));
        survey.needs_symrs |= starting(&["$", "symrs_", "__symrs_"]).next().is_some();
        survey.foreign_calls.extend(starting(&["klee_", "__VERIFIER_", "reach_error"]).map(String::from));
        for include in self.includes(path, &text, &tokens) {
            match include.path {
                Some(path) if seen.insert(path.clone()) => self.visit(&path, seen, survey),
                Some(_) => {}
                None => survey.headers.extend([include.name]),
            }
        }
    }

    /// The text of one translation unit, ready to follow those before it.
    pub fn unit(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        self.included.extend(self.included_here.drain());
        self.file(&canonical(path))
    }

    fn file(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        self.copied.insert(path.into());
        let name = literal::string(&super::from_here(path).to_string_lossy());
        let marker = |line: usize| format!("#line {line} {name}").into_bytes();
        let text = read(path)?;
        let (tokens, mut edits) = (syntax::tokens(&text), Edits::default());
        for window in tokens.windows(3).filter(|window| window[0].starts_directive()) {
            if window[1].text == "pragma" && window[2].text == "once" {
                edits.replace(window[0].span.start..window[2].span.end, "");
            }
        }
        for Include { span, name, path } in self.includes(path, &text, &tokens) {
            let line = 1 + text[..span.end].iter().filter(|&&byte| byte == b'\n').count();
            let replacement = match path {
                None if self.is_for_lowering || !is_own_header(&name) => continue,
                None if name == "klee/klee.h" => {
                    [&b"#include <stddef.h>\n#include <stdint.h>\n"[..], &marker(line), b"\n"].concat()
                }
                Some(path) if !self.copied.contains(&path) && !self.included.contains(&path) => {
                    match self.survey(&path).needs_symrs {
                        true => [self.file(&path)?, marker(line), b"\n".into()].concat(),
                        false => self.include(path).into(),
                    }
                }
                _ => format!("/* {name} is above */").into(),
            };
            edits.replace(span, replacement);
        }
        Ok([marker(1), edits.apply(&text), Vec::new()].join(&b'\n'))
    }

    fn include(&mut self, path: PathBuf) -> String {
        let relative = pathdiff::diff_paths(&path, &self.folder).filter(|_| !self.is_for_lowering);
        let directive = format!("#include \"{}\"", relative.as_ref().unwrap_or(&path).display());
        self.included_here.insert(path);
        directive
    }

    fn includes(&self, path: &Path, text: &[u8], tokens: &[Token<'_>]) -> Vec<Include> {
        let include = |window: &[Token<'_>]| {
            let start = window[2].span.start;
            let close = [(b'<', b'>'), (b'"', b'"')].iter().find(|(open, _)| *open == text[start])?.1;
            let length = text[start + 1..].iter().position(|&byte| byte == close)?;
            let name = String::from_utf8_lossy(&text[start + 1..][..length]).into_owned();
            let beside = path.parent().filter(|_| close == b'"');
            let searched = self.sources.include_dirs.iter().chain(&self.sources.system_include_dirs);
            // The user may have named the folder of our own headers too.
            let is_users = |folder: &&Path| !folder.join("symrs/intrinsics.h").exists();
            let folders = beside.into_iter().chain(searched.map(PathBuf::as_path)).filter(is_users);
            let path = folders.map(|folder| folder.join(&name)).find(|candidate| candidate.is_file());
            Some(Include { span: window[0].span.start..start + length + 2, name, path: path.as_deref().map(canonical) })
        };
        let directives = tokens.windows(3).filter(|window| window[0].starts_directive() && window[1].text == "include");
        directives.filter_map(include).collect()
    }
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}

/// A source file's bytes, without a byte-order mark and with plain line ends.
fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let bytes = fs::read(path).map_err(Error::io(path))?;
    let lines = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes).split(|&byte| byte == b'\n');
    Ok(lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect::<Vec<_>>().join(&b'\n'))
}
