//! A symbolic executor for LLVM IR that verifies scientific C, with floats as real numbers.

mod build_id;
mod control;
mod error;
mod exec;
mod explore;
mod frontend;
mod guarded;
mod ir;
mod lexer;
mod memory;
mod options;
pub mod report;
mod run;
mod solver;
mod term;
mod vocabulary;

pub use control::{Control, Progress};
pub use error::Error;
pub use frontend::{cc, include_dir};
pub use options::{Literals, Options, Shard, Sources};
pub use report::Report;

/// What the command line needs beyond the library's API. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        build_id::{of_file as identity_of_file, of_symrs as identity_of_symrs},
        frontend::{digest, find_clang},
    };
}

/// Loads `sources` and explores every execution.
///
/// # Errors
/// When the files cannot be read, compiled or linked, or `options` do not fit the program.
pub fn verify(sources: &Sources, options: &Options, control: &Control) -> Result<Report, Error> {
    run::run(&[sources], options, control)
}

/// Checks that two programs give the same `$output`s for the same `$input`s, and that neither fails a check.
///
/// # Errors
/// As for [`verify`].
pub fn compare(
    specification: &Sources,
    implementation: &Sources,
    options: &Options,
    control: &Control,
) -> Result<Report, Error> {
    run::run(&[specification, implementation], options, control)
}
