//! Keeps the floating constants of a source as they are written.
//!
//! Clang rounds each literal and folds constant expressions with rounding, and no flag stops it in static
//! initializers. So we work those expressions out exactly on its syntax tree. Where it would hand over another
//! number, the preprocessed source is compiled again with a symbol for the constant, which nothing can fold.

mod libclang;
mod mentions;
mod number;
mod positions;
mod search;
mod symbols;

use std::{fs, path::Path, thread};

use inkwell::context::Context;

pub(super) use self::symbols::Symbol;
use self::{libclang::Library, mentions::may_have_reals, search::Findings};
use super::{
    clang::{Clang, as_operand},
    llvm,
    unit::Code,
};
use crate::{
    Error,
    lexer::{Kind, lex},
};

/// Room for a chain of operators as long as clang accepts.
const STACK_BYTES: usize = 256 << 20;

/// What became of the constants of a unit. By default they are as some compiler left them.
#[derive(Clone, Default)]
pub(crate) struct Constants {
    /// Whether they were held against the source.
    pub are_checked: bool,
    /// The bitcode with symbols for constants. Empty if clang's own bitcode will do.
    pub bitcode: Vec<u8>,
    /// Why some are rounded all the same.
    pub loss: Option<String>,
}

/// What is compiled, if it is not the file itself.
#[derive(Clone, Copy)]
pub(super) enum Text<'t> {
    File,
    Source(&'t [u8]),
    Preprocessed(&'t [u8]),
}

/// Runs `compile`, which gives the messages and the code for `--literals exact`, and adds the constants to its result.
pub(super) fn keep(
    clang: &Clang,
    source: &Path,
    text: Text<'_>,
    compile: impl FnOnce() -> Result<Code, Error>,
) -> Result<Code, Error> {
    if !clang.keeps_constants() {
        return compile();
    }
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || check(clang, source, text));
        let code = compile()?;
        let constants = match worker {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(cause) => Err(format!("no thread could be started ({cause})")),
        };
        let constants = constants.unwrap_or_else(|loss| Constants { loss: Some(loss), ..Constants::default() });
        Ok(Code { constants, ..code })
    })
}

/// The error says why the constants stay rounded.
fn check(clang: &Clang, source: &Path, text: Text<'_>) -> Result<Constants, String> {
    if matches!(text, Text::File) && is_harmless(clang, source) {
        return Ok(Constants { are_checked: true, ..Constants::default() });
    }
    let preprocessed = thread::scope(|scope| {
        // The library takes about as long to open as the preprocessor takes to run.
        let _ = thread::Builder::new().spawn_scoped(scope, Library::get);
        match text {
            Text::File => clang.preprocess_with_macros(source, None),
            Text::Source(text) => clang.preprocess_with_macros(source, Some(text)),
            Text::Preprocessed(text) => Ok(text.into()),
        }
    });
    let preprocessed = preprocessed.map_err(first_error)?;
    let Findings { edits, symbols, loss } = search::search(
        Library::get()?,
        None,
        &positions::without_macros(&preprocessed),
        &clang.language_flags(),
        clang.optimises(),
    )?;
    if edits.is_empty() {
        return Ok(Constants { are_checked: true, bitcode: Vec::new(), loss });
    }
    // Text that we did not preprocess is compiled with the columns that it has.
    let folder = (!matches!(text, Text::Preprocessed(_))).then(|| clang.folder());
    let rewritten = positions::rewrite(&preprocessed, folder, &symbols.declarations(), &edits);
    let code = symbols.put_into(&clang.translate(source, &rewritten).map_err(first_error)?)?;
    let bitcode = if clang.optimises() {
        clang.optimise(source, &code).map_err(first_error)?
    } else {
        llvm::parse(&Context::create(), &code, "")?.write_bitcode_to_memory().as_slice().into()
    };
    Ok(Constants { are_checked: true, bitcode, loss })
}

/// Most sources need no edit, and parsing one as it is shows that sooner than starting the preprocessor does.
fn is_harmless(clang: &Clang, source: &Path) -> bool {
    let Some(Ok(text)) = source.is_file().then(|| fs::read(source)) else { return false };
    if clang.macro_flags().is_some_and(|macros| !may_have_reals(&text) && !may_have_reals(&macros)) {
        return true;
    }
    let Some(flags) = clang.flags_for_libclang() else { return false };
    let tokens: Vec<_> = lex(&text).map(|token| (token.kind, &text[token.start..token.end])).collect();
    let is_likely_edited = |tokens: &[(Kind, &[u8])]| match tokens {
        [(Kind::Number, number), (_, operator), (next, _)] if number.contains(&b'.') => {
            clang.optimises() || (*next == Kind::Number && b"+-*/".contains(&operator[0]))
        }
        _ => false,
    };
    let search = |library| search::search(library, Some(&as_operand(source)), &text, &flags, clang.optimises());
    !tokens.windows(3).any(is_likely_edited)
        && Library::get().and_then(search).is_ok_and(|found| found.edits.is_empty() && found.loss.is_none())
}

fn first_error(error: Error) -> String {
    let messages = error.to_string();
    let line = messages.lines().find(|line| line.contains("error: ")).or(messages.lines().next());
    format!("clang refuses the source with exact constants ({})", line.unwrap_or_default())
}
