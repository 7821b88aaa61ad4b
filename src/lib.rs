//! A symbolic executor for LLVM IR that verifies scientific C, with floats as real numbers.

mod control;
mod error;
mod frontend;
mod options;
pub mod report;

pub use control::{Control, Progress};
pub use error::Error;
pub use frontend::{cc, include_dir};
pub use options::{Literals, Options, Shard, Sources};
pub use report::Report;

/// Loads `sources` and explores every execution.
///
/// # Errors
/// When the files cannot be read, compiled or linked, or `options` do not fit the program.
pub fn verify(sources: &Sources, options: &Options, control: &Control) -> Result<Report, Error> {
    let _ = (options, control);
    let context = inkwell::context::Context::create();
    frontend::link(&context, sources, &options.entry)?;
    Err(Error::Usage("the executor is not part of this build".into()))
}
