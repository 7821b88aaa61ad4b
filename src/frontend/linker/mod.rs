//! Joins units into one module, and keeps track of who defines and who needs each name.

mod definition;
mod native;

use indexmap::IndexMap;
use inkwell::{context::Context, module::Module};
use llvm_sys::LLVMLinkage;
use rustc_hash::FxHashSet;

use self::definition::Definition;
pub(super) use self::definition::{Binding, Origin, Strength};
use super::{
    Linked,
    crash::Blame,
    llvm::{self, Symbol},
    notes::Notes,
    runtime::Runtime,
    unit::{self, Code, Unit},
};
use crate::{Error, Literals};

/// The section by which `symrs.h` marks an `$abstract` function.
pub(super) const ABSTRACT_SECTION: &str = "symrs.abstract";
/// In the linked program, the name of an `$abstract` function starts with this.
pub(super) const ABSTRACT_PREFIX: &str = "symrs.abstract.";

#[derive(Default)]
struct Reference {
    /// The position of the first file that needs it. None while every use is weak.
    since: Option<usize>,
    /// Or else only native code uses it.
    is_from_bitcode: bool,
}

pub(super) struct Linker<'c> {
    context: &'c Context,
    literals: Literals,
    program: Option<Module<'c>>,
    units: usize,
    /// The first file that names a processor, and that processor.
    processor: Option<(String, String)>,
    definitions: IndexMap<String, Definition>,
    /// In order of first use.
    references: IndexMap<String, Reference>,
    /// The files whose native code runs before or after `main`.
    native_startup: Vec<String>,
    abstract_functions: FxHashSet<String>,
    pub notes: Notes,
}

impl<'c> Linker<'c> {
    pub fn new(context: &'c Context, entry: &str, literals: Literals) -> Self {
        Self {
            context,
            literals,
            program: None,
            units: 0,
            processor: None,
            definitions: IndexMap::new(),
            references: IndexMap::from([(entry.to_owned(), Reference { since: Some(0), is_from_bitcode: true })]),
            native_startup: Vec::new(),
            abstract_functions: FxHashSet::default(),
            notes: Notes::default(),
        }
    }

    /// Returns the names that the unit leaves to others.
    pub fn add(&mut self, code: Code, origin: Origin, binding: impl Fn(&str) -> Binding) -> Result<Vec<String>, Error> {
        let _blame = Blame::new(&code.name);
        let unit = Unit::read(self.context, &code, self.literals)?;
        self.check_processor(&unit.module, &code.name)?;
        let interface = llvm::annotated(&unit.module, "symrs.");
        let mut references = Vec::new();
        for symbol in Vec::from_iter(llvm::symbols(&unit.module).filter(|symbol| symbol.is_external())) {
            let name = symbol.name();
            if !symbol.is_undefined() {
                let definition = Definition {
                    file: code.name.clone(),
                    origin,
                    strength: Strength::of(symbol),
                    is_fixed: binding(&name) == Binding::Fixed,
                    is_native: false,
                    interface: interface.contains(&symbol).then(|| symbol.describe_variable()).flatten(),
                };
                self.define(name, Some(symbol), definition)?;
            } else if !is_built_in(&name) && binding(&name) == Binding::Native {
                symbol.redirect(&format!("{name}@native"));
                let file = code.name.split('(').next().unwrap_or_default();
                self.notes.hints.insert(format!("{file} binds `{name}` to code of its own; give symrs the sources."));
            } else {
                self.declare(symbol, origin);
                references.push(name);
            }
        }
        self.define_assembly(&unit.module, &code.name, origin)?;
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

    /// A number that grows whenever something is added.
    pub fn units(&self) -> usize {
        self.units
    }

    pub fn defines(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    fn lacks(&self, name: &str) -> bool {
        !self.defines(name) && !is_built_in(name) && !self.abstract_functions.contains(name)
    }

    /// The names that bitcode uses, and that a library could supply.
    pub fn missing(&self) -> Vec<String> {
        let missing = self.references.iter().filter(|(name, reference)| reference.is_from_bitcode && self.lacks(name));
        missing.map(|(name, _)| name.clone()).collect()
    }

    /// Whether a linker that has read the files up to `position` takes a member from an archive for this definition.
    pub fn wants(&self, name: &str, strength: Strength, position: usize) -> bool {
        let is_needed = self.references.get(name).and_then(|found| found.since).is_some_and(|since| since <= position);
        match self.definitions.get(name) {
            None => is_needed && self.lacks(name),
            Some(old) if old.interface.is_some() => false,
            // The linker has not met that definition yet.
            Some(old) if old.origin.position() > position => {
                is_needed && (old.strength < Strength::Strong || matches!(old.origin, Origin::LinkedFile(_)))
            }
            Some(old) => old.strength == Strength::Common && strength == Strength::Strong,
        }
    }

    /// The variables that a shared library may give a value.
    pub fn common_variables(&self) -> Vec<String> {
        self.names_of(|found| found.strength == Strength::Common && matches!(found.origin, Origin::Object(_)))
    }

    /// The defaults from a compile database, which another of its files may override.
    pub fn weakly_defined(&self) -> Vec<String> {
        self.names_of(|found| found.origin == Origin::Database && found.strength < Strength::Strong)
    }

    fn names_of(&self, fits: impl Fn(&Definition) -> bool) -> Vec<String> {
        let fitting = self.definitions.iter().filter(|(_, found)| found.interface.is_none() && fits(found));
        fitting.map(|(name, _)| name.clone()).collect()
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

    fn declare(&mut self, symbol: Symbol<'_>, origin: Origin) {
        let global = symbol.as_function().map(|function| function.as_global_value());
        if global.is_some_and(|global| global.get_section().is_some_and(|name| name.to_str() == Ok(ABSTRACT_SECTION))) {
            self.abstract_functions.insert(symbol.name());
        }
        let reference = self.references.entry(library_call(&symbol.name()).unwrap_or(symbol.name())).or_default();
        reference.is_from_bitcode = true;
        if symbol.linkage() != LLVMLinkage::LLVMExternalWeakLinkage {
            reference.need_from(origin);
        }
    }

    pub fn finish(mut self, runtime: Runtime<'c>, entry: &str) -> Result<Linked<'c>, Error> {
        let module = self.program.take().unwrap_or_else(|| self.context.create_module("program"));
        self.cut_off_native_code(&module)?;
        if module.get_function(entry).is_none_or(|function| function.get_first_basic_block().is_none()) {
            return Err(missing_entry(&module, entry));
        }
        let is_abstract = |name: &str| {
            self.abstract_functions.contains(name) && self.definitions.get(name).is_none_or(|found| found.is_native)
        };
        // This frees the name for the model of that name, which other models may call.
        for name in self.abstract_functions.iter().filter(|name| is_abstract(name)) {
            if let Some(function) = module.get_function(name) {
                function.as_global_value().set_name(&format!("{ABSTRACT_PREFIX}{name}"));
            }
        }
        runtime.link_into(&module)?;
        Ok(self.notes.attach_to(module))
    }
}

impl Reference {
    fn need_from(&mut self, origin: Origin) {
        self.since = Some(self.since.unwrap_or(usize::MAX).min(origin.position()));
    }
}

fn is_built_in(name: &str) -> bool {
    name.starts_with("llvm.") || name.starts_with("__symrs_")
}

/// The function that native code may call for an intrinsic: `sinf` for `llvm.sin.f32`.
pub(super) fn library_call(intrinsic: &str) -> Option<String> {
    const CALLED: &str = "sin cos tan asin acos atan sinh cosh tanh exp exp2 exp10 log log2 log10 pow floor ceil \
        trunc round rint nearbyint fma fmax fmin copysign roundeven sqrt ldexp frexp lround llround lrint llrint";
    let name = intrinsic.strip_prefix("llvm.")?;
    let (name, ty) = name.strip_prefix("experimental.constrained.").unwrap_or(name).split_once('.')?;
    if ["memcpy", "memmove", "memset"].contains(&name) && ty.starts_with("p0") {
        return Some(name.into());
    }
    let name = match name {
        "maxnum" => "fmax",
        "minnum" => "fmin",
        _ => name,
    };
    let (_, suffix) = [("f32", "f"), ("f64", ""), ("f80", "l")].into_iter().find(|(real, _)| ty.contains(real))?;
    CALLED.split(' ').any(|called| called == name).then(|| format!("{name}{suffix}"))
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
