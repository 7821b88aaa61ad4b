//! `symrs cc`: a C compiler for build systems.

use std::{ffi::OsString, path::Path};

use clap::Args;

#[derive(Args)]
#[command(after_help = "\
Examples:
  make CC=\"symrs cc\" && symrs run driver.c libfoo.a
  CC=\"symrs cc\" cmake -B build && cmake --build build
  ./configure CC=\"symrs cc\" && make

For a tool that wants one word, link the binary to the name symrs-cc.")]
pub(super) struct CcArguments {
    /// As for clang or gcc
    #[arg(value_name = "ARGUMENT", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

/// Takes a compiler's command line past clap, so that even `--version` and `--` reach the compiler.
pub(super) fn recognise(words: &[OsString]) -> Option<CcArguments> {
    match words {
        [program, rest @ ..] if Path::new(program).ends_with("symrs-cc") => Some(rest),
        [_, _, only] if only == "--help" || only == "-h" => None,
        [_, command, rest @ ..] if command == "cc" => Some(rest),
        _ => None,
    }
    .map(|words| CcArguments { words: words.to_vec() })
}
