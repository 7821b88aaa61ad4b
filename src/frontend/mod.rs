//! From files to one linked LLVM module, and from there to our own bytecode.

use inkwell::{context::Context, module::Module};

use crate::{Error, Sources};

/// A string attribute on each function that the optimiser has not touched.
pub(crate) const UNOPTIMISED_ATTRIBUTE: &str = "symrs-unoptimised";
/// A string attribute on each function that comes from `runtime/lib`.
pub(crate) const RUNTIME_ATTRIBUTE: &str = "symrs-runtime";

/// The whole program: the user's files, and the parts of the runtime that they need.
pub(crate) struct Linked<'context> {
    pub module: Module<'context>,
    /// Sentences for the report's `assumptions`.
    pub assumptions: Vec<String>,
    /// Sentences for the report's `hints`.
    pub hints: Vec<String>,
}

/// Compiles what needs compiling and links it all. The module defines `entry`.
pub(crate) fn link<'context>(
    context: &'context Context,
    sources: &Sources,
    entry: &str,
) -> Result<Linked<'context>, Error> {
    let _ = (context, sources, entry);
    Err(Error::Usage("loading is not part of this build".into()))
}
