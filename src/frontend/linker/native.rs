//! Native code competes for names like any other, and a path that needs it ends as incomplete.

use inkwell::module::Module;
use llvm_sys::LLVMLinkage;

use super::{Definition, Linker, Origin, Strength, library_call};
use crate::{
    Error,
    frontend::{
        builds::{HOW_TO_REBUILD, exported_labels, is_in_c_library},
        llvm,
        notes::list,
    },
};

impl<'c> Linker<'c> {
    /// Notes a definition that exists only as native code. If it is the one that is used, a path that needs it ends.
    pub fn define_natively(&mut self, name: &str, strength: Strength, file: &str, origin: Origin) -> Result<(), Error> {
        self.units += 1;
        let definition =
            Definition { file: file.into(), origin, strength, is_fixed: false, is_native: true, interface: None };
        self.define(name.into(), None, definition)
    }

    /// Notes what the assembly outside a unit's functions defines.
    pub(super) fn define_assembly(&mut self, module: &Module<'_>, file: &str, origin: Origin) -> Result<(), Error> {
        let assembly = llvm::assembly(module);
        let mut names = exported_labels(assembly.as_bytes());
        let dense = assembly.replace([' ', '\t'], "");
        // `.globl` alone may name what another file defines.
        names.retain(|name| {
            [format!("{name}:"), format!("{name}="), format!(".set{name},"), format!(".equ{name},")]
                .iter()
                .any(|definition| dense.contains(definition))
        });
        let versioned = dense.lines().filter_map(|line| line.split_once("@@")?.0.rsplit_once(','));
        names.extend(versioned.map(|(_, name)| name.into()));
        names.retain(|name| {
            llvm::symbols(module).all(|own| own.is_undefined() || !own.is_external() || own.name() != *name)
        });
        names.iter().try_for_each(|name| self.define_natively(name, Strength::Strong, file, origin))
    }

    /// Notes that native code needs a name, for which a linker would take a member from an archive.
    pub fn refer_natively(&mut self, name: String, origin: Origin) {
        self.references.entry(name).or_default().need_from(origin);
    }

    pub fn note_native_startup(&mut self, file: String) {
        self.native_startup.push(file);
    }

    /// Leaves each name whose definition is native undefined, under a name that no model answers to.
    pub(super) fn cut_off_native_code(&mut self, module: &Module<'c>) -> Result<(), Error> {
        let mut explain = |name: &str, file: &str| {
            self.notes.hints.insert(format!("{file} has `{name}` only as native code; {HOW_TO_REBUILD}."));
        };
        for symbol in Vec::from_iter(llvm::symbols(module).filter(|symbol| symbol.is_external())) {
            let name = library_call(&symbol.name()).unwrap_or(symbol.name());
            match self.definitions.get(&name) {
                Some(found) if found.is_native && !self.abstract_functions.contains(&name) => {
                    symbol.redirect(&format!("{name}@{}", found.file));
                    explain(&name, &found.file);
                }
                // The C library is always there, so a weak reference to it is not null.
                None if symbol.linkage() == LLVMLinkage::LLVMExternalWeakLinkage && is_in_c_library(&name) => {
                    symbol.set_linkage(LLVMLinkage::LLVMExternalLinkage);
                }
                _ => {}
            }
        }
        if self.native_startup.is_empty() {
            return Ok(());
        }
        let files = list(&self.native_startup);
        let message = format!("native code in {files} may run as a constructor or destructor; {HOW_TO_REBUILD}");
        let stop = llvm::parse(self.context, stop_at_start(&message).as_bytes(), "startup");
        stop.and_then(|stop| llvm::link(module, stop)).map_err(|cause| Error::Link(format!("{message} ({cause})")))
    }
}

/// IR for a first constructor, which ends the path as incomplete. Nothing that followed it could be trusted.
fn stop_at_start(message: &str) -> String {
    let format = message.replace('%', "%%") + "\0";
    let (length, text) = (format.len(), format.bytes().map(|byte| format!("\\{byte:02X}")).collect::<String>());
    format!(
        r#"@message = private constant [{length} x i8] c"{text}"
        @llvm.global_ctors = appending global [1 x {{i32, ptr, ptr}}] [{{i32, ptr, ptr}} {{i32 0, ptr @0, ptr null}}]
        declare void @__symrs_unsupported(ptr, ...)
        define internal void @0() {{
          call void (ptr, ...) @__symrs_unsupported(ptr @message)
          unreachable
        }}"#
    )
}
