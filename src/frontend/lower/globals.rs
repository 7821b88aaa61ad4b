//! Global variables, and which of them are inputs and outputs.

use std::path::Path;

use llvm_sys::LLVMLinkage;

use super::{Lowering, abstract_calls::abstract_name, debug::variable_name, handles::Handle};
use crate::{
    Error, Options,
    ir::{Global, GlobalId, GlobalKind, Program, Shape, Site, given_values, names_input},
};

impl<'m> Lowering<'_, 'm> {
    pub fn add_global(&mut self, name: String, kind: GlobalKind, shape: std::sync::Arc<Shape>) -> GlobalId {
        let (size, phase) = (shape.size(), self.program.phases.len());
        self.program.globals.push(Global {
            name,
            kind,
            size,
            alignment: 8,
            initializer: Vec::new(),
            shape,
            site: 0,
            phase,
        });
        self.program.globals.len() as GlobalId - 1
    }

    /// The number of a variable or of a function's address. A variable's initializer is lowered later.
    pub fn global_id(&mut self, global: Handle<'m>) -> GlobalId {
        if let Some(id) = self.globals.get(&global) {
            return *id;
        }
        let id = if global.is_function() {
            let kind = GlobalKind::Function(self.function_id(global));
            self.add_global(abstract_name(global).unwrap_or_else(|| global.name()), kind, Shape::bytes(0))
        } else {
            let (variable, ty) = (global.debug_node(), global.inner_type());
            let is_literal = global.linkage() == Some(LLVMLinkage::LLVMPrivateLinkage);
            let name = variable.map_or_else(|| if is_literal { String::new() } else { global.name() }, variable_name);
            let kind = match global.initializer() {
                None => GlobalKind::Undefined,
                Some(_) if global.is_constant_variable() => GlobalKind::Constant,
                Some(_) => GlobalKind::Variable,
            };
            let shape = self.variable_shape(variable, ty);
            let (id, site) = (self.add_global(name, kind, shape), self.declaration_site(global));
            let entry = &mut self.program.globals[id as usize];
            (entry.size, entry.site) = (self.module.size_of(ty), site);
            entry.alignment = global.alignment().max(self.module.alignment_of(ty));
            self.pending.push(global);
            id
        };
        self.globals.insert(global, id);
        id
    }

    pub fn lower_initializer(&mut self, global: Handle<'m>) {
        let mut initializer = Vec::new();
        let is_lowered =
            global.initializer().is_none_or(|value| self.flatten_initializer(value, 0, &mut initializer).is_ok());
        let entry = &mut self.program.globals[self.globals[&global] as usize];
        entry.initializer = initializer;
        if !is_lowered {
            entry.kind = GlobalKind::Undefined;
        }
    }

    /// The entries of one of LLVM's special arrays, each as its operands.
    pub fn special_array(&self, name: &str) -> Vec<Vec<Handle<'m>>> {
        let array = self.module.variables().find(|variable| variable.name() == name).and_then(Handle::initializer);
        array.into_iter().flat_map(Handle::operands).map(Handle::operands).filter(|entry| entry.len() >= 2).collect()
    }

    /// Numbers them first, in the order of their declarations, whether or not anything uses them.
    pub fn mark_inputs_and_outputs(&mut self) -> Result<(), Error> {
        for entry in self.special_array("llvm.global.annotations") {
            let (variable, mark) = (entry[0].resolved(), entry[1].string().unwrap_or_default());
            let Some(initializer) = variable.initializer().filter(|_| mark.starts_with("symrs.")) else { continue };
            let id = self.global_id(variable) as usize;
            let global = &self.program.globals[id];
            let is_open = match variable.linkage() {
                Some(LLVMLinkage::LLVMCommonLinkage) => true,
                Some(LLVMLinkage::LLVMExternalLinkage)
                    if variable.section().is_empty() && !variable.is_thread_local() =>
                {
                    false
                }
                Some(_) => initializer.is_zero() && !has_initializer(self.program.site(global.site), &global.name),
                None => false,
            };
            let is_given = self.options.inputs.iter().any(|(target, _)| names_input(target, &global.name));
            if variable.is_constant_variable() && (is_open || is_given) {
                let name = &global.name;
                return Err(Error::Usage(format!(
                    "the input `{name}` is `const`, so the compiler has built its value in; remove the `const`"
                )));
            }
            self.program.globals[id].kind =
                if mark == "symrs.output" { GlobalKind::Output } else { GlobalKind::Input { is_open } };
        }
        Ok(())
    }
}

/// For a variable that cannot be common, such as a `static` one, only the source tells `= 0` from no initializer. In doubt there is none.
fn has_initializer(site: &Site, name: &str) -> bool {
    let source = std::fs::read(Path::new(&*site.directory).join(&*site.file)).unwrap_or_default();
    let source = String::from_utf8_lossy(&source);
    let line = source.lines().nth((site.line as usize).wrapping_sub(1)).unwrap_or("");
    let code = line.split("//").next().and_then(|code| code.split("/*").next()).unwrap_or("");
    let is_in_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    let mut mentions = code.match_indices(name).map(|(start, _)| (&code[..start], &code[start + name.len()..]));
    let declarator = mentions.find(|(before, after)| !before.ends_with(is_in_word) && !after.starts_with(is_in_word));
    declarator.is_some_and(|(_, after)| after.chars().find(|character| "=,;".contains(*character)) == Some('='))
}

/// Checks each `--input` against the inputs that there are.
pub(super) fn check_given_inputs(program: &Program, late_inputs: &[String], options: &Options) -> Result<(), Error> {
    let inputs = || program.globals.iter().filter(|global| matches!(global.kind, GlobalKind::Input { .. }));
    for input in inputs() {
        given_values(&input.name, &input.shape, &options.inputs).map_err(Error::Usage)?;
    }
    crate::frontend::civl::check_process_count(program, options)?;
    let names: indexmap::IndexSet<&str> =
        inputs().map(|input| &input.name[..]).chain(late_inputs.iter().map(String::as_str)).collect();
    match options.inputs.iter().find(|(target, _)| !names.iter().any(|name| names_input(target, name))) {
        None => Ok(()),
        Some((target, _)) if names.is_empty() => {
            Err(Error::Usage(format!("--input {target}: the program has no inputs; declare one with $input")))
        }
        Some((target, _)) => {
            let names = names.into_iter().collect::<Vec<_>>().join(", ");
            Err(Error::Usage(format!("--input {target}: the program has no such input; its inputs are {names}")))
        }
    }
}
