//! The library models of `runtime/lib`, of which a program gets only those that it refers to.

use inkwell::{context::Context, module::Module};
use llvm_sys::LLVMLinkage;
use rustc_hash::FxHashSet;

use super::{LAZY_PREFIX, RUNTIME_ATTRIBUTE, UNOPTIMISED_ATTRIBUTE, llvm, unit};
use crate::Error;

const BITCODE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.bc"));

pub(super) struct Runtime<'c>(Module<'c>);

impl<'c> Runtime<'c> {
    pub fn load(context: &'c Context) -> Result<Self, Error> {
        llvm::parse_lazily(context, BITCODE).map(Self).map_err(|message| {
            Error::Tool(format!("the built-in runtime is unreadable ({message}); build symrs again with clang-19"))
        })
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        llvm::symbols(&self.0).filter(|symbol| symbol.is_external() && !symbol.is_undefined()).map(llvm::Symbol::name)
    }

    /// Links the models that `program` lacks.
    pub fn link_into(self, program: &Module<'c>) -> Result<(), Error> {
        if program.get_data_layout().as_str().is_empty() {
            program.set_data_layout(&self.0.get_data_layout());
        }
        let implied = implied_calls(program);
        for symbol in llvm::symbols(&self.0).filter(|symbol| !symbol.is_undefined()) {
            if let Some(function) = symbol.as_function() {
                unit::add_attribute(function, RUNTIME_ATTRIBUTE);
                unit::add_attribute(function, UNOPTIMISED_ATTRIBUTE);
            }
            if symbol.is_external() {
                // LLVM links the last kind only on demand. Both weak kinds yield to the user's definition.
                symbol.set_linkage(match symbol.name() {
                    name if implied.contains(&name) => LLVMLinkage::LLVMWeakODRLinkage,
                    _ => LLVMLinkage::LLVMLinkOnceODRLinkage,
                });
            }
        }
        llvm::relax_module_flags(&self.0);
        llvm::link(program, self.0)
            .map_err(|message| Error::Link(format!("cannot link the C library models: {message}")))
    }
}

/// The functions that the lowering calls in place of intrinsics and instructions.
fn implied_calls(program: &Module<'_>) -> FxHashSet<String> {
    let mut names: FxHashSet<_> = llvm::symbols(program).filter_map(|symbol| function_behind(&symbol.name())).collect();
    if names.contains("frem") || llvm::symbols(program).any(llvm::Symbol::takes_real_remainder) {
        names.insert("fmod".into());
    }
    if names.contains("powi") {
        names.insert("pow".into());
    }
    names
        .into_iter()
        .flat_map(|name| [format!("{LAZY_PREFIX}{name}"), format!("{name}f"), format!("{name}l"), name])
        .collect()
}

/// `sin` for `llvm.sin.v4f64`; none unless the intrinsic works on a floating type.
fn function_behind(intrinsic: &str) -> Option<String> {
    let name = intrinsic.strip_prefix("llvm.")?;
    let (name, types) = name.strip_prefix("experimental.constrained.").unwrap_or(name).split_once('.')?;
    let is_real = |part: &str| ["f16", "f32", "f64", "f80", "f128"].iter().any(|real| part.ends_with(real));
    types.split('.').any(is_real).then(|| name.into())
}
