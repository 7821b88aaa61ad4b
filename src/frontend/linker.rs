//! Joins units into one module, and keeps track of who defines and who needs each name.

use indexmap::IndexMap;
use inkwell::{context::Context, module::Module};
use llvm_sys::LLVMLinkage;
use rustc_hash::FxHashSet;

use super::{
    Linked,
    builds::{HOW_TO_REBUILD, is_in_c_library},
    crash::Blame,
    llvm::{self, Symbol},
    notes::Notes,
    runtime::Runtime,
    unit::{self, Code, Unit},
};
use crate::Error;

/// The section by which `symrs.h` marks an `$abstract` function.
pub(super) const ABSTRACT_SECTION: &str = "symrs.abstract";
/// In the linked program, the name of an `$abstract` function starts with this.
pub(super) const ABSTRACT_PREFIX: &str = "symrs.abstract.";

/// Where a unit is from, which decides what happens when its definitions meet others.
/// The number is the file's position on the command line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// An object, or a member of an archive.
    Object(usize),
    /// A shared library or an executable. It yields to what others define.
    LinkedFile(usize),
    /// A compile database. Only a `main` there yields.
    Database,
}

impl Origin {
    fn position(self) -> usize {
        match self {
            Self::Object(position) | Self::LinkedFile(position) => position,
            Self::Database => usize::MAX,
        }
    }
}

/// Of two definitions the stronger is used.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Strength {
    Weak,
    /// A variable without an initializer, under `-fcommon`.
    Common,
    Strong,
}

impl Strength {
    pub fn of(symbol: Symbol<'_>) -> Self {
        match symbol.linkage() {
            LLVMLinkage::LLVMExternalLinkage => Self::Strong,
            LLVMLinkage::LLVMCommonLinkage => Self::Common,
            _ => Self::Weak,
        }
    }
}

/// How a native linker has already bound a name in a unit of a shared library or an executable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Open,
    /// To the file's own definition, whatever else defines the name.
    Fixed,
    /// To native code that no other file sees.
    Native,
}

struct Definition {
    file: String,
    origin: Origin,
    strength: Strength,
    is_fixed: bool,
    is_native: bool,
    /// For an `$input` or an `$output`: its type and its initial value.
    interface: Option<(String, String)>,
}

#[derive(Default)]
struct Reference {
    /// The position of the first file that needs it. None while every use is weak.
    since: Option<usize>,
    /// Or else only native code uses it.
    is_from_bitcode: bool,
}

pub(super) struct Linker<'c> {
    context: &'c Context,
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
    pub fn new(context: &'c Context, entry: &str) -> Self {
        Self {
            context,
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
        let unit = Unit::read(self.context, &code)?;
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

    /// Notes a definition that exists only as native code. If it is the one that is used, a path that needs it ends.
    pub fn define_natively(&mut self, name: &str, strength: Strength, file: &str, origin: Origin) -> Result<(), Error> {
        self.units += 1;
        let definition =
            Definition { file: file.into(), origin, strength, is_fixed: false, is_native: true, interface: None };
        self.define(name.into(), None, definition)
    }

    /// Notes that native code needs a name, for which a linker would take a member from an archive.
    pub fn refer_natively(&mut self, name: String, origin: Origin) {
        self.references.entry(name).or_default().need_from(origin);
    }

    pub fn note_native_startup(&mut self, file: String) {
        self.native_startup.push(file);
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

    /// Settles which definition is used, and leaves the other in a state in which LLVM's linker agrees.
    fn define(&mut self, name: String, symbol: Option<Symbol<'_>>, new: Definition) -> Result<(), Error> {
        let Some(old) = self.definitions.get(&name) else {
            self.definitions.insert(name, new);
            return Ok(());
        };
        let both_strong = old.strength == Strength::Strong && new.strength == Strength::Strong;
        let clash = |cure: &str| {
            Err(Error::Link(format!("`{name}` is defined twice, in {} and in {}; {cure}", old.file, new.file)))
        };
        let is_apart = old.origin != new.origin;
        let replaces = match (&old.interface, &new.interface) {
            (None, None) if is_apart && (old.is_fixed || new.is_fixed) => {
                return clash("a library uses its own whatever else defines the name, so rename one or leave one out");
            }
            (None, None) => match (old.origin, new.origin) {
                (Origin::LinkedFile(first), Origin::LinkedFile(second)) if is_apart => second < first,
                (Origin::LinkedFile(_), _) if is_apart => new.origin != Origin::Database && !old.outlasts(&new),
                (_, Origin::LinkedFile(_)) if is_apart => new.outlasts(old),
                (_, Origin::Database) if name == "main" => false,
                _ if both_strong => return clash("leave one file out, or make one definition `static`"),
                _ if old.strength == Strength::Common && new.strength == Strength::Common => {
                    // They are one variable, of the larger size.
                    if old.is_native {
                        self.definitions.insert(name, new);
                    }
                    return Ok(());
                }
                _ if old.strength == new.strength => new.origin.position() < old.origin.position(),
                _ => new.strength > old.strength,
            },
            // A header that two files include declares one input.
            (Some((old_type, old_value)), Some((new_type, new_value))) => {
                if old_type != new_type || (both_strong && old_value != new_value) {
                    return clash("an $input or $output that files share needs one type and one initial value");
                }
                symbol.iter().filter(|_| both_strong).for_each(|own| own.set_linkage(LLVMLinkage::LLVMWeakAnyLinkage));
                if new.strength > old.strength {
                    self.definitions.insert(name, new);
                }
                return Ok(());
            }
            // LLVM would let the plain definition win, which would fix the input's value unnoticed.
            _ => return clash("only one is an $input or $output, so declare the other `extern`, or rename it"),
        };
        if !replaces {
            symbol.inspect(|symbol| symbol.set_linkage(LLVMLinkage::LLVMLinkOnceAnyLinkage));
            return Ok(());
        }
        let mut symbols = self.program.iter().flat_map(llvm::symbols);
        if let Some(loser) = symbols.find(|other| other.is_external() && other.name() == name) {
            // LLVM links this kind only where nothing else defines the name, and drops it for any other.
            if !loser.is_undefined() {
                loser.set_linkage(LLVMLinkage::LLVMAvailableExternallyLinkage);
            }
        }
        self.definitions.insert(name, new);
        Ok(())
    }

    /// Leaves each name whose definition is native undefined, under a name that no model answers to.
    fn cut_off_native_code(&mut self, module: &Module<'c>) -> Result<(), Error> {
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
        let files = super::notes::list(&self.native_startup);
        let message = format!("native code in {files} may run as a constructor or destructor; {HOW_TO_REBUILD}");
        let stop = llvm::parse(self.context, stop_at_start(&message).as_bytes(), "startup");
        stop.and_then(|stop| llvm::link(module, stop)).map_err(|cause| Error::Link(format!("{message} ({cause})")))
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

impl Definition {
    /// Whether this, in a shared library, is used in place of an object's: a value for a variable that has none.
    fn outlasts(&self, other: &Self) -> bool {
        self.strength == Strength::Strong && other.strength == Strength::Common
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

/// The function that native code calls for an intrinsic: `sinf` for `llvm.sin.f32`.
fn library_call(intrinsic: &str) -> Option<String> {
    const CALLED: &str = "sin cos tan asin acos atan sinh cosh tanh exp exp2 exp10 log log2 log10 pow floor ceil \
        trunc round rint nearbyint fma";
    let name = intrinsic.strip_prefix("llvm.")?;
    let (name, ty) = name.strip_prefix("experimental.constrained.").unwrap_or(name).split_once('.')?;
    let (_, suffix) = [("f32", "f"), ("f64", ""), ("f80", "l")].into_iter().find(|(real, _)| ty.ends_with(real))?;
    CALLED.split(' ').any(|called| called == name).then(|| format!("{name}{suffix}"))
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

fn missing_entry(module: &Module<'_>, entry: &str) -> Error {
    let functions = llvm::symbols(module).filter(|symbol| symbol.as_function().is_some());
    let names: Vec<_> =
        functions.filter(|symbol| symbol.is_external() && !symbol.is_undefined()).map(Symbol::name).collect();
    let choices = if names.is_empty() { String::new() } else { format!(" (defined: {})", super::notes::list(&names)) };
    Error::Link(format!(
        "no file defines the function `{entry}`; add the driver that does, or name another with --entry FUNCTION{choices}"
    ))
}
