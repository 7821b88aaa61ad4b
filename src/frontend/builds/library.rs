//! A file's code in the pieces that a linker takes or leaves.

use std::{ffi::CString, path::PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    exports::Exports,
    native::{Bindings, Native},
};
use crate::frontend::{linker::Strength, unit::Code};

/// One translation unit in a library.
pub(super) struct Member {
    pub code: Code,
    pub exports: Exports,
}

/// What is linked as one. After `ld -r` it may have several units, and native code beside them.
#[derive(Default)]
pub(super) struct Piece {
    pub members: Vec<Member>,
    pub native: Native,
}

impl Piece {
    pub fn definitions(&self) -> impl Iterator<Item = (&String, Strength)> {
        let native = self.native.definitions.iter().map(|(name, strength)| (name, *strength));
        self.members.iter().flat_map(|member| member.exports.definitions()).chain(native)
    }
}

#[derive(Default)]
pub(super) enum Form {
    /// It is part of the program whether or not anything refers to it.
    Object,
    #[default]
    Archive,
    /// A shared library or an executable, whose pieces a linker has already bound to each other.
    Linked(Box<LinkedFile>),
}

pub(super) struct LinkedFile {
    pub bindings: Bindings,
    /// Its native code, apart from the definitions, which are pieces.
    pub native: Native,
    /// For each name, the piece to take it from.
    pub index: FxHashMap<String, usize>,
    /// The definitions that the file uses whatever else defines their names.
    pub fixed: FxHashSet<String>,
}

/// The code of one file on the command line.
#[derive(Default)]
pub(crate) struct Library {
    pub(super) form: Form,
    /// One that has been taken is left empty.
    pub(super) pieces: Vec<Piece>,
    /// The files that a thin archive refers to.
    pub(super) dependencies: Vec<PathBuf>,
}

impl Library {
    pub(in crate::frontend) fn of_units(units: Vec<Code>) -> Self {
        let members = units.into_iter().map(|code| Member { code, exports: Exports::default() }).collect();
        Self::of_object(Piece { members, native: Native::default() })
    }

    pub(super) fn of_object(piece: Piece) -> Self {
        Self { form: Form::Object, pieces: vec![piece], ..Self::default() }
    }

    /// Each unit is a piece, and so is each native definition.
    pub(super) fn of_linked(Piece { members, mut native }: Piece, mut bindings: Bindings) -> Self {
        let mut fixed = std::mem::take(&mut bindings.fixed);
        fixed.extend(members.iter().flat_map(|member| member.exports.hidden.clone()));
        let units = members.into_iter().map(|member| Piece { members: vec![member], ..Piece::default() });
        let mut definitions = std::mem::take(&mut native.definitions);
        definitions.retain(|(name, _)| !(bindings.has_c_library && is_in_c_library(name)));
        let alone =
            |definition| Native { name: native.name.clone(), definitions: vec![definition], ..Native::default() };
        let natives = definitions.into_iter().map(|definition| Piece { native: alone(definition), ..Piece::default() });
        let pieces: Vec<_> = units.chain(natives).collect();

        let mut best: FxHashMap<&String, (Strength, usize)> = FxHashMap::default();
        for (number, piece) in pieces.iter().enumerate() {
            for (name, strength) in piece.definitions() {
                if best.get(name).is_none_or(|(known, _)| strength > *known) {
                    best.insert(name, (strength, number));
                }
            }
        }
        let index: FxHashMap<_, _> = best.into_iter().map(|(name, (_, number))| (name.clone(), number)).collect();
        fixed.extend(index.keys().filter(|name| !bindings.exports(name)).cloned());
        Self { form: Form::Linked(Box::new(LinkedFile { bindings, native, index, fixed })), pieces, ..Self::default() }
    }

    pub(super) fn linked(&self) -> Option<&LinkedFile> {
        if let Form::Linked(file) = &self.form { Some(file) } else { None }
    }

    pub(super) fn has_bitcode(&self) -> bool {
        self.pieces.iter().any(|piece| !piece.members.is_empty())
    }
}

/// Whether this machine's libc, libm or compiler runtime has the name.
pub(in crate::frontend) fn is_in_c_library(name: &str) -> bool {
    let Ok(symbol) = CString::new(name) else { return false };
    // SAFETY: the strings end in zero, a null handle is not used, and no library is newly loaded.
    let has_symbol = |library: &std::ffi::CStr| unsafe {
        let handle = libc::dlopen(library.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        !handle.is_null() && !libc::dlsym(handle, symbol.as_ptr()).is_null()
    };
    // glibc keeps `atexit` in its static part.
    name == "atexit" || [c"libc.so.6", c"libm.so.6", c"libgcc_s.so.1"].into_iter().any(has_symbol)
}
