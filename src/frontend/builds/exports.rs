//! What a translation unit offers to a linker.

use inkwell::context::Context;
use llvm_sys::LLVMLinkage;
use serde::{Deserialize, Serialize};

use crate::{
    Error,
    frontend::{crash::Blame, llvm, unit::Code},
};

/// A part of the stored format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Exports {
    pub strong: Vec<String>,
    /// Weak and common definitions.
    pub weak: Vec<String>,
    /// Those of both kinds that nothing outside a shared library can replace.
    pub hidden: Vec<String>,
    /// Whether it has a constructor or a destructor.
    pub runs_unasked: bool,
}

impl Exports {
    pub fn of(code: &Code) -> Result<Self, Error> {
        code.check_producer()?;
        let _blame = Blame::new(&code.name);
        // Types outlive their module, so they must not pile up in the program's context.
        let context = Context::create();
        let module = llvm::parse_lazily(&context, &code.bytes).map_err(|message| code.unreadable(&message))?;
        let runs_unasked =
            ["llvm.global_ctors", "llvm.global_dtors"].iter().any(|name| module.get_global(name).is_some());
        let mut exports = Self { runs_unasked, ..Self::default() };
        for symbol in llvm::symbols(&module).filter(|symbol| symbol.is_external() && !symbol.is_undefined()) {
            let is_strong = symbol.linkage() == LLVMLinkage::LLVMExternalLinkage;
            if is_strong { &mut exports.strong } else { &mut exports.weak }.push(symbol.name());
            exports.hidden.extend(symbol.is_hidden().then(|| symbol.name()));
        }
        Ok(exports)
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.strong.iter().chain(&self.weak)
    }
}
