//! A `compile_commands.json`, from which we compile only the files that the program needs.
//!
//! The database does not say which file defines what. We guess from each source's text and from its
//! object, if that is built, and confirm a guess by compiling. A name that is still missing may come
//! from a macro, so then files are preprocessed and scanned again, the likeliest first.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::{
    arguments::{Invocation, expand_response_files},
    compiler,
    exports::Exports,
    library::{Member, is_in_c_library},
    native::Native,
    scan,
};
use crate::{
    Error, Sources,
    frontend::{
        civl,
        clang::Clang,
        in_parallel,
        linker::{Binding, Linker, Origin, Strength},
        notes::list,
        runtime::Runtime,
    },
};

#[derive(Deserialize)]
struct Command {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

struct Entry {
    /// Canonical, so that two spellings of one file compare equal.
    file: PathBuf,
    directory: PathBuf,
    flags: Vec<OsString>,
    /// The names that it may define.
    guesses: FxHashSet<String>,
    is_preprocessed: bool,
    state: State,
}

enum State {
    /// It is in another language. If its object is built, these are the names that it defines strongly.
    Foreign(Option<FxHashSet<String>>),
    Untried,
    Compiled(Box<Member>),
    Failed(Error),
    Linked,
}

pub(in crate::frontend) struct Database {
    path: PathBuf,
    clang: Clang,
    entries: Vec<Entry>,
    /// The entries in other languages, which give only native code.
    foreign: Vec<Entry>,
    /// The names that the runtime defines, which are not worth a long search.
    modelled: FxHashSet<String>,
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

impl Database {
    pub fn open(path: &Path, sources: &Sources, runtime: &Runtime<'_>) -> Result<Self, Error> {
        let path = if path.is_dir() { path.join("compile_commands.json") } else { path.into() };
        let bad = |problem: String| Error::BadFile {
            path: path.clone(),
            problem: format!("{problem}; make one with `cmake -DCMAKE_EXPORT_COMPILE_COMMANDS=ON` or `bear -- make`"),
        };
        let text = fs::read(&path).map_err(|cause| bad(format!("cannot read the compile database ({cause})")))?;
        let commands: Vec<Command> =
            serde_json::from_slice(&text).map_err(|cause| bad(format!("this is not a compile database ({cause})")))?;
        let folder = canonical(&path).with_file_name("");
        let entries = in_parallel(&commands, |command| Entry::new(command, &folder));
        let entries = entries.into_iter().filter_map(Result::transpose).collect::<Result<Vec<_>, _>>().map_err(bad)?;
        if entries.iter().all(Entry::is_foreign) {
            return Err(bad("the compile database lists no C file".into()));
        }
        let (foreign, entries) = entries.into_iter().partition(Entry::is_foreign);
        let mut this =
            Self { clang: Clang::new(sources)?, path, entries, foreign, modelled: runtime.names().collect() };
        let named: Vec<_> = sources.files.iter().map(|file| canonical(file)).collect();
        for entry in this.entries.iter_mut().filter(|entry| named.contains(&entry.file)) {
            entry.state = State::Linked;
        }
        Ok(this)
    }

    /// The compiler for a file on the command line. One that the database does not list, such as a
    /// driver, needs the library's headers and must see in them the types that the library saw.
    pub fn clang_for(&self, file: &Path) -> Clang {
        let file = canonical(file);
        if let Some(entry) = self.entries.iter().find(|entry| entry.file == file) {
            return entry.clang(&self.clang);
        }
        let mut nearest_first: Vec<_> = self.entries.iter().collect();
        let shared = |entry: &Entry| entry.file.iter().zip(&file).take_while(|(left, right)| left == right).count();
        nearest_first.sort_by_cached_key(|entry| std::cmp::Reverse(shared(entry)));
        let folders = |option| {
            let of_entry = move |entry: &&Entry| {
                entry.values(option).iter().map(|folder| entry.directory.join(folder)).collect::<Vec<_>>()
            };
            nearest_first.iter().flat_map(of_entry).collect::<IndexSet<_>>()
        };
        let mut flags: Vec<OsString> = Vec::new();
        let target = compiler::target_flags(&nearest_first[0].flags, &nearest_first[0].directory);
        for option in ["-I", "-iquote", "-isystem", "-idirafter"] {
            flags.extend(folders(option).into_iter().flat_map(|folder| [option.into(), folder.into()]));
        }
        let beside_sources: IndexSet<_> = nearest_first.iter().filter_map(|entry| entry.file.parent()).collect();
        flags.extend(beside_sources.into_iter().flat_map(|folder| ["-idirafter".into(), folder.into()]));
        let macros = self.common_macros().into_iter().map(|name| format!("-D{name}").into());
        self.clang.with_flags(flags).with_earlier_flags(target.into_iter().chain(macros))
    }

    /// NDEBUG is left out, as it would turn off the driver's assertions.
    fn common_macros(&self) -> Vec<String> {
        let each = self.entries.iter().map(|entry| entry.values("-D"));
        let mut common = each.reduce(|all, next| all.into_iter().filter(|name| next.contains(name)).collect());
        common.iter_mut().for_each(|names| names.retain(|name| !is_ndebug(name)));
        common.unwrap_or_default()
    }

    /// Links files that define what the program lacks, if there are any.
    pub(super) fn supply(&mut self, linker: &mut Linker<'_>) -> Result<(), Error> {
        let mut wanted = linker.missing();
        // Some other program of the build must not pass for a driver that lacks `main`.
        wanted.retain(|name| name != "main");
        wanted.extend(linker.weakly_defined());
        let units_before = linker.units();
        let is_known = |name: &str| linker.defines(name) || self.modelled.contains(name) || is_in_c_library(name);
        let unknown: Vec<_> = wanted.iter().filter(|name| !is_known(name)).collect();
        loop {
            self.link_definers(&wanted, linker)?;
            if linker.units() > units_before {
                return Ok(());
            }
            if !self.preprocess_likeliest(&unknown, linker) {
                self.note_foreign_definers(&wanted, linker)?;
                return self.conclude(&wanted, linker);
            }
        }
    }

    fn link_definers(&mut self, wanted: &[String], linker: &mut Linker<'_>) -> Result<(), Error> {
        let compile = |entry: &Entry| {
            let is_wanted = matches!(entry.state, State::Untried) && entry.may_define(wanted);
            is_wanted.then(|| {
                let code = civl::compile_for_build(&entry.clang(&self.clang), &entry.file)?;
                Ok(Member { exports: Exports::of(&code)?, code })
            })
        };
        for (result, entry) in in_parallel(&self.entries, compile).into_iter().zip(&mut self.entries) {
            if let Some(result) = result {
                linker.notes.dependencies.extend(result.iter().flat_map(|member| member.code.dependencies.clone()));
                entry.state = result.map(Box::new).map_or_else(State::Failed, State::Compiled);
            }
        }
        for name in wanted {
            let mut definers = self.definers(|exports| exports.strong.contains(name));
            if definers.is_empty() && !linker.defines(name) {
                definers.extend(self.definers(|exports| exports.weak.contains(name)).first());
            }
            if !definers.is_empty() && (!linker.defines(name) || linker.weakly_defined().contains(name)) {
                self.link_first(&definers, name, linker)?;
            }
        }
        Ok(())
    }

    /// A definition in another language is native code, which neither a default nor a model may stand in for.
    fn note_foreign_definers(&self, wanted: &[String], linker: &mut Linker<'_>) -> Result<(), Error> {
        for name in wanted {
            let defines = |entry: &&Entry| match &entry.state {
                State::Foreign(Some(names)) => names.contains(name),
                // The text of C++ cannot tell an overload of `sin` from a replacement.
                _ => linker.defines(name) && entry.guesses.contains(name),
            };
            if let Some(entry) = self.foreign.iter().find(defines) {
                linker.define_natively(name, Strength::Strong, &entry.file.display().to_string(), Origin::Database)?;
            }
        }
        Ok(())
    }

    fn definers(&self, defines: impl Fn(&Exports) -> bool) -> Vec<usize> {
        let fits = |entry: &Entry| matches!(&entry.state, State::Compiled(member) if defines(&member.exports));
        (0..self.entries.len()).filter(|index| fits(&self.entries[*index])).collect()
    }

    fn link_first(&mut self, definers: &[usize], name: &str, linker: &mut Linker<'_>) -> Result<(), Error> {
        let files: IndexSet<_> = definers.iter().map(|index| self.entries[*index].file.display().to_string()).collect();
        let files = Vec::from_iter(files);
        if files.len() > 1 {
            return Err(Error::Link(format!(
                "`{name}` is defined in {}, all in {}; name the file that you mean on the command line",
                list(&files),
                self.path.display()
            )));
        }
        if is_in_c_library(name) {
            linker.notes.assumptions.insert(format!("The `{name}` in {} replaces the C library's.", files[0]));
        }
        let chosen = &self.entries[definers[0]];
        if definers.iter().any(|index| self.entries[*index].flags != chosen.flags) {
            let sentence = format!("Of the commands that compile {}, the first is the one that matters.", files[0]);
            linker.notes.assumptions.insert(sentence);
        }
        if let State::Compiled(member) = std::mem::replace(&mut self.entries[definers[0]].state, State::Linked) {
            linker.add(member.code, Origin::Database, |_| Binding::Open)?;
        }
        Ok(())
    }

    /// Takes the files whose paths share the most words with one of the names. False when none is left.
    fn preprocess_likeliest(&mut self, names: &[&String], linker: &mut Linker<'_>) -> bool {
        let likelihood = |entry: &Entry| {
            (matches!(entry.state, State::Untried) && !entry.is_preprocessed).then_some(())?;
            let path = entry.file.to_string_lossy();
            names.iter().map(|name| name.split('_').filter(|word| word.len() > 2 && path.contains(word)).count()).max()
        };
        let Some(best) = self.entries.iter().filter_map(likelihood).max() else { return false };
        let scan = |entry: &Entry| {
            (likelihood(entry) == Some(best)).then(|| {
                let code = entry.clang(&self.clang).preprocess(&entry.file).unwrap_or_default();
                (scan::defined_names(&code.bytes), code.dependencies)
            })
        };
        for (result, entry) in in_parallel(&self.entries, scan).into_iter().zip(&mut self.entries) {
            if let Some((names, dependencies)) = result {
                entry.is_preprocessed = true;
                entry.guesses.extend(names);
                linker.notes.dependencies.extend(dependencies);
            }
        }
        true
    }

    /// A file that does not compile is an error only if it seems to define something that is missing, or has only a default.
    fn conclude(&mut self, missing: &[String], linker: &mut Linker<'_>) -> Result<(), Error> {
        // An edit to any source can change which one defines a name.
        let sources =
            self.entries.iter().chain(&self.foreign).map(|entry| entry.file.clone()).filter(|file| file.exists());
        linker.notes.dependencies.extend(sources.chain([self.path.clone()]));
        let mut linked = self.entries.iter().filter(|entry| matches!(entry.state, State::Linked));
        if linked.any(|entry| entry.values("-D").iter().any(|name| is_ndebug(name))) && !self.clang.has_flag("-UNDEBUG")
        {
            linker
                .notes
                .hints
                .insert("The build defines NDEBUG, which turns C's assert off; -UNDEBUG turns it on.".into());
        }
        for entry in self.entries.iter_mut().filter(|entry| matches!(entry.state, State::Failed(_))) {
            if entry.may_define(missing)
                && let State::Failed(error) = std::mem::replace(&mut entry.state, State::Untried)
            {
                return Err(error);
            }
        }
        Ok(())
    }
}

fn is_ndebug(definition: &str) -> bool {
    definition.split('=').next() == Some("NDEBUG")
}

impl Entry {
    /// None for a command of a compiler's inner program, which repeats another.
    fn new(command: &Command, database_folder: &Path) -> Result<Option<Self>, String> {
        let words = command.arguments.clone().or_else(|| shlex::split(command.command.as_ref()?));
        let words = words.ok_or_else(|| format!("the entry for {} has no valid command", command.file.display()))?;
        let directory = database_folder.join(&command.directory);
        let target = compiler::target_of(&words, &directory).map(|triple| format!("--target={triple}"));
        let words = expand_response_files(target.into_iter().chain(words).map(Into::into), &directory);
        let Invocation { flags, sources, output, .. } = Invocation::parse(&words);
        if flags.iter().any(|flag| flag == "-cc1") {
            return Ok(None);
        }
        let file = canonical(&directory.join(&command.file));
        let text = fs::read(&file).unwrap_or_default();
        let mut guesses = scan::defined_names(&text);
        let bytes = output.and_then(|object| fs::read(directory.join(object)).ok()).unwrap_or_default();
        let object = object::File::parse(&*bytes).ok().and_then(|object| Native::of("", &object, &mut []).ok());
        let built = object.map(|object| object.definitions);
        guesses.extend(built.iter().flatten().map(|(name, _)| name.clone()));
        let state = if sources.is_empty() {
            guesses.extend(scan::exported_labels(&text));
            let strong = |(name, strength)| (strength == Strength::Strong).then_some(name);
            State::Foreign(built.map(|definitions| definitions.into_iter().filter_map(strong).collect()))
        } else {
            State::Untried
        };
        Ok(Some(Self { file, directory, flags, guesses, is_preprocessed: false, state }))
    }

    fn is_foreign(&self) -> bool {
        matches!(self.state, State::Foreign(_))
    }

    fn may_define(&self, names: &[String]) -> bool {
        names.iter().any(|name| self.guesses.contains(name))
    }

    fn clang(&self, users: &Clang) -> Clang {
        users.for_build(&self.directory, &self.flags)
    }

    /// The values given to an option, whether joined to it or in the next word.
    fn values(&self, option: &str) -> Vec<String> {
        let mut words = self.flags.iter().filter_map(|flag| flag.to_str());
        let mut values = Vec::new();
        while let Some(word) = words.next() {
            match word.strip_prefix(option) {
                Some("") => values.extend(words.next().map(Into::into)),
                value => values.extend(value.map(Into::into)),
            }
        }
        values
    }
}
