//! Sequential CIVL-C, lowered to C.
//!
//! Clang preprocesses the file; one pass over the tokens parses them, tracks scopes and types, and builds
//! C in which each token keeps its file, line and column; clang compiles that. The C leans on
//! `runtime/include/symrs/civl.h` and `runtime/lib/civl.c`.

mod arrays;
mod code;
mod copies;
mod declarations;
mod declarators;
mod expressions;
mod file_scope;
mod formats;
mod functions;
mod initializers;
mod lifetimes;
mod parser;
mod postfix;
mod primitives;
mod quantifiers;
mod ranges;
mod records;
mod refused;
mod source;
mod specifiers;
mod statements;
#[cfg(test)]
mod tests;
mod types;
mod unit;

use std::{
    env,
    ffi::{OsStr, OsString},
    fs, io,
    os::unix::fs::symlink,
    path::{self, Path, PathBuf},
    thread,
};

use tempfile::TempDir;

use self::{
    parser::Parser,
    source::Source,
    unit::{File, Unit},
};
use super::{clang::Clang, unit::Code};
use crate::Error;

/// Room for the parser's deepest nesting, and for a chain of operators as long as clang accepts.
const STACK_BYTES: usize = 256 << 20;

/// Compiles a `.cvl` or `.c` file whose bytes are `contents`, for a program that starts at `entry`.
/// A `.c` file is CIVL-C only if it includes a `.cvh` header; other C is compiled once, as it is.
pub(super) fn compile(clang: &Clang, path: &Path, contents: &[u8], entry: &str) -> Result<Code, Error> {
    let is_header = |path: &PathBuf| path.extension() == Some("cvh".as_ref());
    let is_civl = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cvl"));
    let mut as_plain_c = None;
    if !is_civl && !contents.windows(5).any(|window| matches!(window, b".cvh>" | b".cvh\"")) {
        match clang.compile(path) {
            Ok(code) if !code.dependencies.iter().any(is_header) => return Ok(code),
            result => as_plain_c = Some(result),
        }
    }
    let (unit, dependencies) = match (preprocess(clang, path), as_plain_c) {
        (Ok((unit, dependencies)), _) if is_civl || dependencies.iter().any(is_header) => (unit, dependencies),
        (Ok(_), result) => return result.unwrap_or_else(|| clang.compile(path)).map_err(suggest_header),
        (Err(error), _) => return Err(error),
    };
    let text = lower(&unit, entry)
        .map_err(|message| Error::Compile(format!("cannot compile {}:\n{message}", path.display())))?;
    // CIVL merges the tentative definitions of several files. The excerpts that clang shows would be of our C.
    match clang.with_flags(["-fcommon", "-fno-caret-diagnostics"]).compile_text(path, text.as_bytes(), true) {
        Ok(code) => Ok(Code { dependencies, ..code }),
        Err(Error::Compile(messages)) => Err(Error::Compile(with_excerpts(&messages, &unit))),
        Err(error) => Err(error),
    }
}

/// The preprocessed C that stands for a `.cvl` file, with line markers.
pub(crate) fn lower_civl(sources: &crate::Sources, path: &Path, entry: &str) -> Result<String, Error> {
    lower(&preprocess(&Clang::new(sources)?, path)?.0, entry).map_err(Error::Compile)
}

/// CIVL reads any `.c` file as CIVL-C, so its users may have left the header out.
fn suggest_header(error: Error) -> Error {
    match error {
        Error::Compile(messages) if messages.contains(" '$") => Error::Compile(format!(
            "{messages}\nhelp: `$` names need <symrs.h>, and CIVL-C needs <civlc.cvh> or a file named .cvl"
        )),
        error => error,
    }
}

/// The unit, and the files that were read for it.
fn preprocess(clang: &Clang, path: &Path) -> Result<(Unit, Vec<PathBuf>), Error> {
    let mut clang = clang.with_flags(["-include", "symrs/civl.h"]);
    let mut stand_ins: Vec<(PathBuf, TempDir)> = Vec::new();
    let mut needed: Vec<_> =
        Source::read(path).for_preprocessor().map(|bytes| (path.to_owned(), bytes)).into_iter().collect();
    // A second round is for a header that turns out to need a stand-in too.
    loop {
        for (original, bytes) in needed {
            let (folder, flags) = stand_in(&original, &bytes).map_err(Error::io(env::temp_dir()))?;
            clang = clang.with_flags(flags);
            stand_ins.push((original, folder));
        }
        let output = clang.preprocess(path)?;
        let unit = Unit::new(&output.bytes);
        let is_new = |file: &&File| stand_ins.iter().all(|(original, _)| *original != file.path);
        needed = unit
            .files
            .iter()
            .filter(is_new)
            .filter_map(|file| Some((file.path.clone(), file.source.for_preprocessor()?)))
            .collect();
        if needed.is_empty() {
            return Ok((unit, output.dependencies));
        }
    }
}

/// Flags that make clang read `bytes` in place of the file, for as long as the folder lasts.
fn stand_in(original: &Path, bytes: &[u8]) -> io::Result<(TempDir, [OsString; 4])> {
    let folder = TempDir::new()?;
    let [link, replacement] = ["original", "replacement"].map(|name| folder.path().join(name));
    // The flag cannot quote a `;` in the user's path, but clang knows a file by its inode.
    symlink(path::absolute(original)?, &link)?;
    fs::write(&replacement, bytes)?;
    let pair = [link.as_os_str(), replacement.as_os_str()].join(OsStr::new(";"));
    Ok((folder, ["-Xclang".into(), "-remap-file".into(), "-Xclang".into(), pair]))
}

/// The C for the unit, or a diagnostic.
fn lower(unit: &Unit, entry: &str) -> Result<String, String> {
    if unit.tokens.is_empty() || unit.files.is_empty() {
        return Err("the preprocessor's output has no line markers; drop any flag such as -P".into());
    }
    let mut annotations = unit.files.iter().filter_map(|file| Some((file, file.source.first_annotation()?)));
    if let Some((file, (line, column))) = annotations.next().filter(|_| unit.has_contracts) {
        let message = format!("this ACSL contract is not supported; symrs runs CIVL-C without {}", refused::CONTRACTS);
        return Err(diagnostic(file, line, column, &message));
    }
    let work = || match Parser::new(unit, entry).translation_unit() {
        Ok(code) => Ok(code.print(unit)),
        Err(fault) => {
            let token = unit.token(fault.at);
            Err(diagnostic(unit.file_of(fault.at), token.line, token.column, &fault.message))
        }
    };
    thread::scope(|scope| match thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(cause) => Err(format!("cannot start a thread for the parser: {cause}; raise the limit on memory")),
    })
}

/// An error in the form that clang gives its own.
fn diagnostic(file: &File, line: usize, column: usize, message: &str) -> String {
    let excerpt = file.source.excerpt(line, column).unwrap_or_default();
    format!("{}:{line}:{column}: error: {message}\n{excerpt}", file.path.display()).trim_end().into()
}

/// Puts the user's own line under each of clang's messages.
fn with_excerpts(messages: &str, unit: &Unit) -> String {
    let excerpt = |message: &str, file: &File| {
        let mut numbers = message.strip_prefix(&format!("{}:", file.path.display()))?.split(':').map(str::parse);
        file.source.excerpt(numbers.next()?.ok()?, numbers.next()?.ok()?)
    };
    let lines = messages
        .lines()
        .flat_map(|line| [Some(line.to_owned()), unit.files.iter().find_map(|file| excerpt(line, file))]);
    lines.flatten().collect::<Vec<_>>().join("\n")
}
