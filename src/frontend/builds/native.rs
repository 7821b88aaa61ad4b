//! The part of an ELF file that its bitcode does not account for. It cannot be run, but it takes part in linking.

use object::{Architecture, Object, ObjectKind, ObjectSection, ObjectSymbol, SectionKind, SymbolSection};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    exports::{Exports, is_startup_section},
    library::{Member, is_in_c_library},
};
use crate::{Error, frontend::linker::Strength};

/// Functions of which each has one entry among the constructors or destructors, and changes nothing that C can see.
const HARMLESS_STARTUP: &str = "frame_dummy __do_global_dtors_aux __do_init __do_fini set_fast_math __llvm_gcov_init \
    llvm_writeout_and_clear _GLOBAL__sub_I_InstrProfilingRuntime.cpp \
    asan.module_ctor asan.module_dtor msan.module_ctor tsan.module_ctor";
/// The libraries that symrs has models for, or that only serve the compiler.
const SYSTEM_LIBRARIES: &str = "libc libm libmvec libdl librt libpthread libgcc_s libomp libgomp libatomic ld-linux";

#[derive(Default)]
pub(super) struct Native {
    /// What to call the file in messages.
    pub name: String,
    pub definitions: Vec<(String, Strength)>,
    /// The names that the file needs from others, apart from weak references.
    pub references: Vec<String>,
    /// Whether it may have a constructor or a destructor.
    pub runs_unasked: bool,
}

/// What a linker has settled in a shared library or an executable.
#[derive(Default)]
pub(super) struct Bindings {
    pub is_shared: bool,
    /// Definitions that the file uses whatever else defines their names.
    pub fixed: FxHashSet<String>,
    /// The libraries that it loads, apart from the system's.
    pub needed: Vec<String>,
    /// Whether the C library is linked into it, so that its functions cannot be told from the user's.
    pub has_c_library: bool,
    /// None for a file that offers everything.
    exported: Option<FxHashSet<String>>,
    imported: FxHashSet<String>,
    /// The names that only the file itself can see. None if it is stripped.
    locals: Option<FxHashSet<String>>,
    /// The names that `ld --wrap` may have sent elsewhere.
    wrapped: FxHashSet<String>,
}

fn names<'a>(symbols: impl Iterator<Item = impl ObjectSymbol<'a>>) -> FxHashSet<String> {
    symbols.filter_map(|symbol| symbol.name().ok().map(Into::into)).collect()
}

/// The contents of a section, as rows of `N` words.
fn table<const N: usize>(file: &object::File<'_>, section: &str) -> Vec<[u64; N]> {
    let bytes = file.section_by_name(section).and_then(|section| section.data().ok()).unwrap_or_default();
    let words: Vec<_> = bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
    words.as_chunks().0.to_vec()
}

/// The values of one tag in the dynamic section.
fn dynamic(file: &object::File<'_>, tag: u64) -> impl Iterator<Item = u64> + use<> {
    table(file, ".dynamic").into_iter().filter(move |[own, _]| *own == tag).map(|[_, value]| value)
}

impl Native {
    /// What `file` has beyond `members`, its units of bitcode.
    pub fn of(name: &str, file: &object::File<'_>, members: &mut [Member]) -> Result<Self, Error> {
        let mut this = Self { name: name.into(), ..Self::default() };
        let all = || file.symbols().chain(file.dynamic_symbols()).filter(|symbol| symbol.is_global());
        this.references.extend(names(all().filter(|symbol| symbol.is_undefined() && !symbol.is_weak())));
        this.references.sort();

        let entries = startup_entries(file);
        let weak: FxHashSet<_> = members.iter().flat_map(|member| member.exports.weak.clone()).collect();
        let is_overridden = |symbol: &object::Symbol<'_, '_>| {
            !symbol.is_weak() && !symbol.is_undefined() && symbol.name().is_ok_and(|name| weak.contains(name))
        };
        if entries > 0 || all().any(|symbol| is_overridden(&symbol) && !symbol.is_common()) {
            // The stored exports are too coarse to settle these.
            members.iter_mut().try_for_each(|member| Exports::of(&member.code).map(|found| member.exports = found))?;
        }
        this.runs_unasked = entries > members.iter().map(|member| member.exports.startup_entries).sum();

        let mut known = FxHashMap::default();
        for (name, strength) in members.iter().flat_map(|member| member.exports.definitions()) {
            known.entry(name.as_str()).and_modify(|old| *old = strength.max(*old)).or_insert(strength);
        }
        let copies = copied_variables(file);
        for symbol in all().filter(|symbol| !symbol.is_undefined() && !copies.contains(&symbol.address())) {
            // `name@@VERSION` is the version that a plain reference gets.
            let Some(name) = symbol.name().ok().and_then(|name| name.split("@@").next()) else { continue };
            let is_zeroed = matches!(symbol.section(), SymbolSection::Section(index)
                if file.section_by_index(index).is_ok_and(|section| section.kind() == SectionKind::UninitializedData));
            let strength = match known.get(name) {
                _ if symbol.is_weak() => Strength::Weak,
                Some(_) if symbol.is_common() => continue,
                Some(Strength::Common) if is_zeroed => continue,
                _ if symbol.is_common() => Strength::Common,
                _ => Strength::Strong,
            };
            if known.get(name).is_none_or(|known| strength > *known) {
                known.insert(name, strength);
                this.definitions.push((name.into(), strength));
            }
        }
        if members.is_empty() {
            this.read_gcc_lto(file);
        }
        Ok(this)
    }

    /// `gcc -flto` lists an object's names in a table of its own, which does not show constructors.
    fn read_gcc_lto(&mut self, file: &object::File<'_>) -> Option<()> {
        file.symbol_by_name("__gnu_lto_slim")?;
        self.definitions.clear();
        self.runs_unasked = true;
        let table =
            file.sections().find(|section| section.name().is_ok_and(|name| name.starts_with(".gnu.lto_.symtab")));
        let mut rest = table?.data().ok()?;
        // An entry is a name, a group, a byte for its kind, and 13 bytes more.
        loop {
            let mut fields = rest.splitn(3, |byte| *byte == 0);
            let (name, tail) = (String::from_utf8_lossy(fields.next()?).into_owned(), fields.nth(1)?);
            match tail.first()? {
                0 => self.definitions.push((name, Strength::Strong)),
                1 => self.definitions.push((name, Strength::Weak)),
                2 => self.references.push(name),
                4 => self.definitions.push((name, Strength::Common)),
                _ => {}
            }
            rest = tail.get(14..)?;
        }
    }
}

/// How many functions run before and after `main`, apart from those that compilers add.
fn startup_entries(file: &object::File<'_>) -> u64 {
    const INIT: u64 = 12;
    const FINI: u64 = 13;
    let is_object = file.kind() == ObjectKind::Relocatable;
    let entries = file.sections().map(|section| match section.name().unwrap_or_default() {
        ".init" | ".fini" if is_object => section.size().min(1),
        name if is_startup_section(name) => section.size() / 8,
        _ => 0,
    });
    // `ld -init` names a function in place of the usual section.
    let named = [(INIT, ".init"), (FINI, ".fini")].into_iter().filter(|(tag, section)| {
        dynamic(file, *tag).any(|address| file.section_by_name(section).is_none_or(|usual| usual.address() != address))
    });
    let is_harmless = |name: &str| HARMLESS_STARTUP.split(' ').any(|harmless| harmless == name);
    let harmless = if file.symbols().any(|symbol| symbol.is_local() && symbol.is_definition()) {
        file.symbols().filter(|symbol| symbol.is_definition() && symbol.name().is_ok_and(is_harmless)).count()
    } else {
        // Even stripped, a file shows that it has the compiler's start files, which add one of each.
        2 * usize::from(file.dynamic_symbols().any(|symbol| symbol.name() == Ok("__gmon_start__")))
    };
    entries.fold(named.count() as u64, u64::saturating_add).saturating_sub(harmless as u64)
}

/// The addresses at which an executable only makes room for a shared library's variables.
fn copied_variables(file: &object::File<'_>) -> FxHashSet<u64> {
    let copy = match file.architecture() {
        Architecture::Aarch64 => 1024,
        Architecture::PowerPc64 => 19,
        Architecture::Riscv64 => 4,
        _ => 5,
    };
    table(file, ".rela.dyn").into_iter().filter(|[_, kind, _]| *kind as u32 == copy).map(|[place, ..]| place).collect()
}

impl Bindings {
    pub fn of(file: &object::File<'_>) -> Self {
        const NEEDED: u64 = 1;
        const SYMBOLIC: u64 = 16;
        const FLAGS: u64 = 30;
        const SYMBOLIC_FLAG: u64 = 2;
        let is_executable = file.section_by_name(".interp").is_some() || file.symbol_by_name("_start").is_some();
        let is_shared = file.kind() == ObjectKind::Dynamic && !is_executable;
        let exported = names(file.dynamic_symbols().filter(|symbol| !symbol.is_undefined()));
        let is_symbolic =
            dynamic(file, SYMBOLIC).next().is_some() || dynamic(file, FLAGS).any(|flags| flags & SYMBOLIC_FLAG != 0);
        let strings = file.section_by_name(".dynstr").and_then(|section| section.data().ok()).unwrap_or_default();
        let string = |start: u64| std::ffi::CStr::from_bytes_until_nul(strings.get(start as usize..)?).ok();
        let is_system = |name: &str| {
            let follows = |rest: &str| rest.starts_with(['.', '-']);
            SYSTEM_LIBRARIES.split(' ').any(|system| name.strip_prefix(system).is_some_and(follows))
        };
        let needed = dynamic(file, NEEDED).filter_map(string).map(|name| name.to_string_lossy().into_owned());
        let defined = names(file.symbols().chain(file.dynamic_symbols()).filter(|symbol| !symbol.is_undefined()));
        let locals = names(file.symbols().filter(|symbol| symbol.is_local() && symbol.is_definition()));
        Self {
            is_shared,
            fixed: if is_symbolic { exported.clone() } else { FxHashSet::default() },
            needed: needed.filter(|name| !is_system(name)).collect(),
            has_c_library: defined.contains("__libc_start_main"),
            exported: is_shared.then_some(exported),
            imported: names(file.dynamic_symbols()),
            locals: Some(locals).filter(|locals| !locals.is_empty()),
            wrapped: defined.iter().filter_map(|name| name.strip_prefix("__wrap_")).map(Into::into).collect(),
        }
    }

    /// Whether other files can see the file's definition of a name.
    pub fn exports(&self, name: &str) -> bool {
        self.exported.as_ref().is_none_or(|exported| exported.contains(name))
    }

    pub fn wraps(&self, name: &str) -> bool {
        self.wrapped.contains(name)
    }

    /// Whether a name that the file's bitcode uses, and does not define, is native code that the file keeps to itself.
    pub fn hides(&self, name: &str) -> bool {
        // Every file gets its own copy of these, from the compiler's runtime or the static part of the C library.
        let is_the_systems = (name.starts_with("__") || name == "atexit") && is_in_c_library(name);
        let is_inside = match &self.locals {
            Some(locals) => locals.contains(name) && !(self.has_c_library && is_in_c_library(name)),
            None => self.is_shared && !is_in_c_library(name),
        };
        is_inside && !self.imported.contains(name) && !is_the_systems
    }
}
