//! Joins units into one module, and keeps track of who defines and who needs each name.

use indexmap::IndexMap;
use inkwell::{context::Context, module::Module};
use llvm_sys::LLVMLinkage;
use rustc_hash::FxHashSet;

use super::{
    Linked,
    crash::Blame,
    llvm::{self, Symbol},
    notes::Notes,
    runtime::Runtime,
    unit::{self, Code, Unit},
};
use crate::Error;

/// The section by which `symrs.h` marks an `$abstract` function.
const ABSTRACT_SECTION: &str = "symrs.abstract";

/// Where a unit is from, which decides what happens when its definitions meet others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Object,
    /// The shared library or executable at this position. It yields to what others define.
    LinkedFile(usize),
    /// A compile database. Only a `main` there yields.
    Database,
}

struct Definition {
    file: String,
    origin: Origin,
    is_strong: bool,
    /// For an `$input` or an `$output`: its type and its initial value.
    interface: Option<(String, String)>,
}

pub(super) struct Linker<'c> {
    context: &'c Context,
    program: Option<Module<'c>>,
    units: usize,
    /// The first file that names a processor, and that processor.
    processor: Option<(String, String)>,
    definitions: IndexMap<String, Definition>,
    /// Each name that a unit declares, in order of first use, and whether every such use is weak.
    references: IndexMap<String, bool>,
    abstract_functions: FxHashSet<String>,
    pub notes: Notes,
}

impl<'c> Linker<'c> {
    pub fn new(context: &'c Context, entry: &str) -> Self {
        Self {
            context,
            program: None,
            units: 0,
            processor: None,
            definitions: IndexMap::new(),
            references: IndexMap::from([(entry.to_owned(), false)]),
            abstract_functions: FxHashSet::default(),
            notes: Notes::default(),
        }
    }

    /// Returns the names that the unit leaves to others.
    pub fn add(&mut self, code: Code, origin: Origin) -> Result<Vec<String>, Error> {
        let _blame = Blame::new(&code.name);
        let unit = Unit::read(self.context, &code)?;
        self.check_processor(&unit.module, &code.name)?;
        let interface = llvm::annotated(&unit.module, "symrs.");
        let mut references = Vec::new();
        for symbol in llvm::symbols(&unit.module).filter(|symbol| symbol.is_external()) {
            if symbol.is_undefined() {
                self.declare(symbol);
                references.push(symbol.name());
            } else {
                let interface = interface.contains(&symbol).then(|| symbol.describe_variable()).flatten();
                let is_strong = symbol.linkage() == LLVMLinkage::LLVMExternalLinkage;
                self.define(symbol, Definition { file: code.name.clone(), origin, is_strong, interface })?;
            }
        }
        self.units += 1;
        self.notes.observe(&code, &unit);
        match &self.program {
            None => self.program = Some(unit.module),
            Some(program) => llvm::link(program, unit.module).map_err(|message| {
                Error::Link(format!("cannot link {} with the files before it: {message}", code.name))
            })?,
        }
        Ok(references)
    }

    /// How many units have been added.
    pub fn units(&self) -> usize {
        self.units
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    /// The names that a library could supply, each with whether only weak references ask for it.
    pub fn missing(&self) -> Vec<(String, bool)> {
        let is_built_in = |name: &str| name.starts_with("llvm.") || name.starts_with("__symrs_");
        let is_missing =
            |name: &str| !self.defines(name) && !is_built_in(name) && !self.abstract_functions.contains(name);
        let missing = self.references.iter().filter(|(name, _)| is_missing(name));
        missing.map(|(name, is_weak)| (name.clone(), *is_weak)).collect()
    }

    /// The defaults from a compile database, which another of its files may override.
    pub fn weakly_defined(&self) -> Vec<String> {
        let is_default =
            |found: &Definition| found.origin == Origin::Database && !found.is_strong && found.interface.is_none();
        self.definitions.iter().filter(|(_, found)| is_default(found)).map(|(name, _)| name.clone()).collect()
    }

    fn check_processor(&mut self, module: &Module<'_>, file: &str) -> Result<(), Error> {
        let triple = unit::triple(module);
        let Some((processor, _)) = triple.split_once('-') else { return Ok(()) };
        let (first_file, first) = self.processor.get_or_insert_with(|| (file.into(), processor.into()));
        if first == processor {
            return Ok(());
        }
        Err(Error::Link(format!(
            "{first_file} is for {first} but {file} is for {processor}; compile them for one target"
        )))
    }

    fn declare(&mut self, symbol: Symbol<'_>) {
        let global = symbol.as_function().map(|function| function.as_global_value());
        if global.is_some_and(|global| global.get_section().is_some_and(|name| name.to_str() == Ok(ABSTRACT_SECTION))) {
            self.abstract_functions.insert(symbol.name());
        }
        *self.references.entry(symbol.name()).or_insert(true) &=
            symbol.linkage() == LLVMLinkage::LLVMExternalWeakLinkage;
    }

    fn define(&mut self, symbol: Symbol<'_>, new: Definition) -> Result<(), Error> {
        let name = symbol.name();
        let Some(old) = self.definitions.get(&name) else {
            self.definitions.insert(name, new);
            return Ok(());
        };
        let both_strong = old.is_strong && new.is_strong;
        let yields = match new.origin {
            Origin::Object => false,
            Origin::LinkedFile(_) => old.origin != new.origin && !symbol.is_hidden(),
            Origin::Database => name == "main",
        };
        let clash = |cure: &str| {
            Err(Error::Link(format!("`{name}` is defined twice, in {} and in {}; {cure}", old.file, new.file)))
        };
        match (&old.interface, &new.interface) {
            (None, None) if yields => {
                symbol.set_linkage(LLVMLinkage::LLVMLinkOnceAnyLinkage);
                return Ok(());
            }
            (None, None) if both_strong => return clash("leave one file out, or make one definition `static`"),
            (None, None) => {}
            // A header that two files include declares one input.
            (Some((old_type, old_value)), Some((new_type, new_value))) => {
                if old_type != new_type || (both_strong && old_value != new_value) {
                    return clash("an $input or $output that files share needs one type and one initial value");
                }
                if both_strong {
                    symbol.set_linkage(LLVMLinkage::LLVMWeakAnyLinkage);
                }
            }
            // LLVM would let the plain definition win, which would fix the input's value unnoticed.
            _ => return clash("only one is an $input or $output, so declare the other `extern`, or rename it"),
        }
        if new.is_strong && !old.is_strong {
            self.definitions.insert(name, new);
        }
        Ok(())
    }

    pub fn finish(self, runtime: Runtime<'c>, entry: &str) -> Result<Linked<'c>, Error> {
        let module = self.program.unwrap_or_else(|| self.context.create_module("program"));
        if module.get_function(entry).is_none_or(|function| function.get_first_basic_block().is_none()) {
            return Err(missing_entry(&module, entry));
        }
        let is_abstract = |name: &str| self.abstract_functions.contains(name) && !self.definitions.contains_key(name);
        // Of several declarations LLVM keeps the first, which may be the one without the mark.
        for name in self.abstract_functions.iter().filter(|name| is_abstract(name)) {
            if let Some(function) = module.get_function(name) {
                function.as_global_value().set_section(Some(ABSTRACT_SECTION));
            }
        }
        runtime.link_into(&module, is_abstract)?;
        Ok(self.notes.attach_to(module))
    }
}

fn missing_entry(module: &Module<'_>, entry: &str) -> Error {
    let functions = llvm::symbols(module).filter(|symbol| symbol.as_function().is_some());
    let names: Vec<_> =
        functions.filter(|symbol| symbol.is_external() && !symbol.is_undefined()).map(Symbol::name).collect();
    let choices = if names.is_empty() { String::new() } else { format!(" (defined: {})", super::notes::list(&names)) };
    Error::Link(format!(
        "no file defines the function `{entry}`; add the driver that does, or name another with --entry FUNCTION{choices}"
    ))
}
