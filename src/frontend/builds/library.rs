//! Takes from libraries the members that the program needs, as a linker does.

use std::{ffi::CString, path::PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Database, exports::Exports, object::HOW_TO_REBUILD};
use crate::{
    Error,
    frontend::{
        linker::{Linker, Origin},
        unit::Code,
    },
};

/// One translation unit in a library.
pub(super) struct Member {
    pub code: Code,
    pub exports: Exports,
}

#[derive(Default)]
pub(crate) struct Library {
    /// A shared library or an executable, whose members a linker has already bound to each other.
    pub(super) is_linked: bool,
    /// For each name with native code, the file that holds it.
    pub(super) native: FxHashMap<String, String>,
    /// The files that a thin archive refers to.
    pub(super) dependencies: Vec<PathBuf>,
    /// The units of each object. An object that has been taken is left empty.
    pub(super) objects: Vec<Vec<Member>>,
    /// For each name, the object to take it from.
    pub(super) index: FxHashMap<String, usize>,
    pub(super) hidden: FxHashSet<String>,
}

impl Library {
    /// Adds the units of one file. In an archive they come as one, which matters after `ld -r`.
    pub(super) fn add(&mut self, members: Vec<Member>) {
        let objects =
            if self.is_linked { members.into_iter().map(|member| vec![member]).collect() } else { vec![members] };
        let mut strong = FxHashSet::default();
        for object in objects.into_iter().filter(|object| !object.is_empty()) {
            for Member { exports, .. } in &object {
                for name in exports.names() {
                    self.index.entry(name.clone()).or_insert(self.objects.len());
                }
                if self.is_linked {
                    let first_strong = exports.strong.iter().filter(|name| strong.insert((*name).clone()));
                    self.index.extend(first_strong.map(|name| (name.clone(), self.objects.len())));
                    self.hidden.extend(exports.hidden.iter().cloned());
                }
            }
            self.objects.push(object);
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.objects.is_empty()
    }

    pub(super) fn into_code(self) -> Vec<Code> {
        self.objects.into_iter().flatten().map(|member| member.code).collect()
    }

    /// Links an object, and those that the native linker bound it to whatever else defines their names.
    fn take(&mut self, object: usize, position: usize, linker: &mut Linker<'_>) -> Result<(), Error> {
        let mut pending = vec![object];
        while let Some(object) = pending.pop() {
            for Member { code, exports } in std::mem::take(&mut self.objects[object]) {
                let origin = if self.is_linked { Origin::LinkedFile(position) } else { Origin::Object };
                let references = linker.add(code, origin)?;
                if self.is_linked {
                    let bound = references.iter().filter(|name| self.hidden.contains(*name)).chain(&exports.weak);
                    pending.extend(bound.filter_map(|name| self.index.get(name)));
                }
            }
        }
        Ok(())
    }
}

/// Links what the program lacks from the first library that has it, or else from the database.
/// As with lld, a library also serves those that follow it.
pub(in crate::frontend) fn resolve(
    linker: &mut Linker<'_>,
    mut libraries: Vec<Library>,
    mut database: Option<Database>,
) -> Result<(), Error> {
    for (position, library) in libraries.iter_mut().enumerate() {
        linker.notes.dependencies.extend(library.dependencies.drain(..));
        for object in 0..library.objects.len() {
            if library.is_linked && library.objects[object].iter().any(|member| member.exports.runs_unasked) {
                library.take(object, position, linker)?;
            }
        }
    }
    loop {
        let units_before = linker.units();
        for (name, is_weak) in linker.missing() {
            // A weak reference takes nothing from an archive.
            let mut candidates = libraries.iter_mut().enumerate().filter(|(_, library)| library.is_linked || !is_weak);
            if !linker.defines(&name)
                && let Some((position, library)) = candidates.find(|(_, library)| library.index.contains_key(&name))
            {
                library.take(library.index[&name], position, linker)?;
            }
        }
        if let Some(database) = database.as_mut().filter(|_| linker.units() == units_before) {
            database.supply(linker)?;
        }
        if linker.units() == units_before {
            break;
        }
    }
    explain_native_definitions(linker, &libraries);
    Ok(())
}

/// A missing function matters only if it is reached, so this is advice and no error.
fn explain_native_definitions(linker: &mut Linker<'_>, libraries: &[Library]) {
    for (name, _) in linker.missing() {
        let Some(file) = libraries.iter().find_map(|library| library.native.get(&name)) else { continue };
        if is_in_c_library(&name) {
            linker.notes.assumptions.insert(format!("The native `{name}` in {file} does what the C library's does."));
        } else {
            linker.notes.hints.insert(format!("{file} has `{name}` only as native code; {HOW_TO_REBUILD}."));
        }
    }
}

/// Whether this machine's libc, libm or compiler runtime has the name.
pub(super) fn is_in_c_library(name: &str) -> bool {
    let Ok(symbol) = CString::new(name) else { return false };
    // SAFETY: the strings end in zero, a null handle is not used, and no library is newly loaded.
    let has_symbol = |library: &std::ffi::CStr| unsafe {
        let handle = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        !handle.is_null() && !libc::dlsym(handle, symbol.as_ptr()).is_null()
    };
    // glibc keeps `atexit` in its static part.
    name == "atexit" || [c"libc.so.6", c"libm.so.6", c"libgcc_s.so.1"].into_iter().any(has_symbol)
}
