//! What a translation unit offers to a linker.

use inkwell::{context::Context, types::AnyTypeEnum};
use serde::{Deserialize, Serialize};

use super::edited::Role;
use crate::{
    Error,
    frontend::{crash::Blame, linker::Strength, llvm, unit::Code},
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
    /// The symbols of the native object, as the compiler wrote it.
    #[serde(default)]
    pub native_roles: Vec<(String, Role)>,
    /// How many it has. This is not stored.
    #[serde(skip)]
    pub startup_entries: u64,
    /// Which of `weak` are common. This is not stored.
    #[serde(skip)]
    pub common: Vec<String>,
}

/// Whether a section of this name lists constructors or destructors.
pub(super) fn is_startup_section(name: &str) -> bool {
    [".preinit_array", ".init_array", ".fini_array", ".ctors", ".dtors"].iter().any(|list| name.starts_with(list))
}

impl Exports {
    pub fn of(code: &Code) -> Result<Self, Error> {
        code.check_producer()?;
        let _blame = Blame::new(&code.name);
        // Types outlive their module, so they must not pile up in the program's context.
        let context = Context::create();
        let module = llvm::parse_lazily(&context, &code.bytes).map_err(|message| code.unreadable(&message))?;
        let entries = module.get_globals().filter_map(|global| {
            let is_list = [c"llvm.global_ctors", c"llvm.global_dtors"].contains(&global.get_name())
                || global.get_section().is_some_and(|name| is_startup_section(&name.to_string_lossy()));
            is_list.then(|| match global.get_value_type() {
                AnyTypeEnum::ArrayType(array) => array.len().into(),
                _ => 1,
            })
        });
        let startup_entries = entries.sum();
        let mut exports = Self { runs_unasked: startup_entries > 0, startup_entries, ..Self::default() };
        for symbol in llvm::symbols(&module).filter(|symbol| symbol.is_external() && !symbol.is_undefined()) {
            let strength = Strength::of(symbol);
            if strength == Strength::Strong { &mut exports.strong } else { &mut exports.weak }.push(symbol.name());
            exports.common.extend((strength == Strength::Common).then(|| symbol.name()));
            exports.hidden.extend(symbol.is_hidden().then(|| symbol.name()));
        }
        Ok(exports)
    }

    pub fn definitions(&self) -> impl Iterator<Item = (&String, Strength)> {
        let weak = |name| (name, if self.common.contains(name) { Strength::Common } else { Strength::Weak });
        self.strong.iter().map(|name| (name, Strength::Strong)).chain(self.weak.iter().map(weak))
    }
}
