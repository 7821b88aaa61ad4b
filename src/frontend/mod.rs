//! From files to one linked LLVM module, and from there to our own bytecode.

mod bitcode;
mod builds;
mod civl;
mod clang;
mod constants;
mod crash;
mod headers;
mod input;
mod linker;
mod llvm;
mod lower;
mod notes;
mod runtime;
mod unit;

use std::{
    path::PathBuf,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use inkwell::{context::Context, module::Module};
use sha2::{Digest, Sha256};

pub(crate) use self::civl::lower_civl;
pub(crate) use self::lower::lower;
use self::{builds::Database, clang::Clang, linker::Linker, runtime::Runtime};
pub use self::{builds::cc, clang::find as find_clang, headers::include_dir};
use crate::{Error, Literals, Sources};

/// A string attribute on each function that the optimiser has not touched.
pub(crate) const UNOPTIMISED_ATTRIBUTE: &str = "symrs-unoptimised";
/// A string attribute on each function that comes from `runtime/lib`.
pub(crate) const RUNTIME_ATTRIBUTE: &str = "symrs-runtime";
/// Before the name of a model of libm, this names its version for calls that may have been speculated.
const LAZY_PREFIX: &str = "__symrs_lazy_";

/// The whole program: the user's files, and the parts of the runtime that they need.
pub(crate) struct Linked<'context> {
    /// An `$input` that several files share has one entry in `llvm.global.annotations` for each.
    pub module: Module<'context>,
    /// Sentences for the report's `assumptions`.
    pub assumptions: Vec<String>,
    /// Sentences for the report's `hints`.
    pub hints: Vec<String>,
    /// The files and lines at which clang folded a signed overflow away.
    pub folded_overflows: Vec<(String, u32)>,
    /// Every file that was read to build the program, headers included, as absolute paths. Those that end
    /// in a slash are the folders that were searched for headers.
    pub dependencies: Vec<PathBuf>,
}

/// Compiles what needs compiling and links it all. The module defines `entry`.
pub(crate) fn link<'context>(
    context: &'context Context,
    sources: &Sources,
    entry: &str,
    literals: Literals,
) -> Result<Linked<'context>, Error> {
    let runtime = Runtime::load(context)?;
    let database =
        sources.compile_database.as_deref().map(|path| Database::open(path, sources, &runtime)).transpose()?;
    let clang_for =
        |path| database.as_ref().map_or_else(|| Clang::new(sources), |database| Ok(database.clang_for(path)));
    let inputs =
        in_parallel(&sources.files, |path| input::load(path, entry, || Ok(clang_for(path)?.for_literals(literals))));
    let mut linker = Linker::new(context, entry, literals);
    linker.notes.dependencies.extend(sources.files.iter().cloned());
    builds::resolve(&mut linker, inputs.into_iter().collect::<Result<_, _>>()?, database)?;
    linker.finish(runtime, entry)
}

/// A digest of the whole program, debug information included.
pub(crate) fn fingerprint(linked: &Linked<'_>) -> String {
    digest([linked.module.write_bitcode_to_memory().as_slice()])
}

/// SHA-256 in hexadecimal, over the parts and their lengths.
pub fn digest<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update(part.len().to_le_bytes());
        hasher.update(part);
    }
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Maps `work` over `items`, in order. There are more threads than cores, so that a few short
/// compilations share the cores to the end rather than leave one to run last and alone.
fn in_parallel<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let threads = items.len().min(2 * thread::available_parallelism().map_or(1, usize::from));
    let next = AtomicUsize::new(0);
    let worker = || {
        let claims = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claims.map_while(|index| Some((index, work(items.get(index)?)))).collect::<Vec<_>>()
    };
    let mut results = thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads).map(|_| scope.spawn(worker)).collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
