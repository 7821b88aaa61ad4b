//! Sequential CIVL-C, lowered to C.
//!
//! Clang preprocesses the file; one pass over the tokens parses them, tracks scopes and types, and builds
//! C in which each token keeps its file, line and column; clang compiles that. The C leans on
//! `runtime/include/symrs/civl.h` and `runtime/lib/civl.c`.

mod arguments;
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
mod limits;
mod outline;
mod parser;
mod postfix;
mod postponed;
mod primitives;
mod printing;
mod processes;
mod quantifiers;
mod ranges;
mod records;
mod refused;
mod sequences;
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

pub(super) use self::processes::check_process_count;
pub(super) use self::unit::unquote;
use self::{
    parser::Parser,
    source::Source,
    unit::{File, Unit},
};
use super::{clang::Clang, unit::Code};
use crate::{Error, lexer::is_for_civl};

/// Room for the parser's deepest nesting, and for a chain of operators as long as clang accepts.
const STACK_BYTES: usize = 256 << 20;

/// Compiles a `.cvl` or `.c` file whose bytes are `contents`, for a program that starts at `entry`.
/// A `.c` file is CIVL-C only if it or a header is written for CIVL; other C is compiled once, as it is.
pub(super) fn compile(clang: &Clang, path: &Path, contents: &[u8], entry: &str) -> Result<Code, Error> {
    let is_c = !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cvl"));
    let is_civl = !is_c || is_for_civl(contents, counts_macro(clang));
    let mut as_plain_c = None;
    if !is_civl && !contents.windows(5).any(|window| matches!(window, b".cvh>" | b".cvh\"")) {
        match clang.compile(path) {
            Ok(code) if civl_file_among(clang, &code.dependencies).is_none() => return Ok(code),
            result => as_plain_c = Some(result),
        }
    }
    let (unit, dependencies) = preprocess(clang, path)?;
    // A header that asks for `_CIVL` is read before that can hide it, so it is among these too.
    if !is_civl && civl_file_among(clang, &dependencies).is_none() {
        return as_plain_c.unwrap_or_else(|| clang.compile(path)).map_err(suggest_header);
    }
    let text = lower(&unit, entry)
        .map_err(|message| Error::Compile(format!("cannot compile {}:\n{message}", path.display())))?;
    // CIVL merges the tentative definitions of several files. The excerpts that clang shows would be of our C.
    match clang.with_flags(["-fcommon", "-fno-caret-diagnostics"]).compile_text(path, text.as_bytes(), true) {
        Ok(code) => Ok(Code { dependencies, is_c_read_as_civl: is_c, ..code }),
        Err(Error::Compile(messages)) => Err(Error::Compile(with_excerpts(&messages, &unit))),
        Err(error) => Err(error),
    }
}

/// Compiles a file of a build that is plain C to its own compiler. If it is written for CIVL and cannot be
/// lowered, the build goes on, and a run that needs the file is incomplete.
pub(super) fn compile_for_build(clang: &Clang, path: &Path) -> Result<Code, Error> {
    let plain = clang.compile(path)?;
    if civl_file_among(clang, plain.dependencies.iter().map(PathBuf::as_path).chain([path])).is_none() {
        return Ok(plain);
    }
    // No function is known to be the entry.
    compile(clang, path, &fs::read(path).map_err(Error::io(path))?, "")
        .or_else(|_| marking_unread(clang, path).compile(path))
}

/// The same for a build's standard input, which is never lowered.
pub(super) fn compile_input_for_build(clang: &Clang, name: &Path, text: &[u8]) -> Result<Code, Error> {
    let plain = clang.compile_text(name, text, false)?;
    if !is_for_civl(text, counts_macro(clang)) && civl_file_among(clang, &plain.dependencies).is_none() {
        return Ok(plain);
    }
    marking_unread(clang, "the standard input".as_ref()).compile_text(name, text, false)
}

fn marking_unread(clang: &Clang, path: &Path) -> Clang {
    let name = format!("-D__SYMRS_UNREAD={}", code::quote(&path.to_string_lossy()));
    clang.with_flags([&name, "-include", "symrs/civl_unread.h"])
}

/// `-U_CIVL` asks for the program that a C compiler sees.
fn counts_macro(clang: &Clang) -> bool {
    !clang.has_flag("-U_CIVL")
}

/// The first file that makes a unit CIVL-C.
fn civl_file_among<P: AsRef<Path>>(clang: &Clang, files: impl IntoIterator<Item = P>) -> Option<P> {
    files.into_iter().find(|file| {
        let file = file.as_ref();
        // Only clang may drain a pipe.
        let is_users = file.is_file() && !file.starts_with(clang.headers());
        file.extension() == Some("cvh".as_ref())
            || (is_users && fs::read(file).is_ok_and(|text| is_for_civl(&text, counts_macro(clang))))
    })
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
    if let Some(at) = unit.unread_pragma {
        let message =
            "symrs cannot read this pragma; write it as `#pragma CIVL`, with capitals, in a file that has no `#line`";
        return Err(diagnostic(unit.file_of(at), unit.token(at).line, 1, message));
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
