//! Finds the bitcode in objects, archives, shared libraries and executables.

use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt, path::Path};

use object::{Object, ObjectKind, ObjectSection, ObjectSymbol, read::archive::ArchiveFile};

use super::{
    exports::Exports,
    library::{Library, Member},
    stored,
};
use crate::{
    Error,
    frontend::{bitcode, in_parallel, input::Input, unit::Code},
};

const ELF_MAGIC: &[u8] = b"\x7FELF";
/// Where `-fembed-bitcode` and `-ffat-lto-objects` put theirs.
const CLANG_SECTIONS: [&str; 2] = [".llvmbc", ".llvm.lto"];
pub(super) const HOW_TO_REBUILD: &str =
    "rebuild it with `symrs cc` as the compiler (make clean && make CC=\"symrs cc\"), or give symrs its sources";

fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(&object::archive::MAGIC) || bytes.starts_with(&object::archive::THIN_MAGIC)
}

pub(in crate::frontend) fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(ELF_MAGIC) || is_archive(bytes)
}

fn damaged(name: &str, cause: &dyn std::fmt::Display) -> Error {
    Error::BadFile { path: name.into(), problem: format!("the file is truncated or damaged ({cause}); build it again") }
}

/// An object is linked whole. Of anything else, only the parts that are needed are.
pub(in crate::frontend) fn read_binary(path: &Path, bytes: &[u8]) -> Result<Input, Error> {
    let name = path.display().to_string();
    let (library, is_object) = if is_archive(bytes) {
        (read_archive(path, bytes)?, false)
    } else {
        let file = object::File::parse(bytes).map_err(|cause| damaged(&name, &cause))?;
        let mut library = Library { is_linked: true, ..Library::default() };
        library.add(members_of(&name, &file)?);
        library.native.extend(native_symbols(&file).into_iter().map(|symbol| (symbol, name.clone())));
        (library, file.kind() == ObjectKind::Relocatable)
    };
    if library.is_empty() {
        let problem = format!("it holds only native code, and symrs needs LLVM bitcode; {HOW_TO_REBUILD}");
        return Err(Error::BadFile { path: path.into(), problem });
    }
    Ok(if is_object { Input::Whole(library.into_code()) } else { Input::Library(library) })
}

fn read_archive(path: &Path, bytes: &[u8]) -> Result<Library, Error> {
    let name = path.display().to_string();
    let archive = ArchiveFile::parse(bytes).map_err(|cause| damaged(&name, &cause))?;
    let entries = archive.members().collect::<Result<Vec<_>, _>>().map_err(|cause| damaged(&name, &cause))?;
    if entries.is_empty() {
        return Err(Error::BadFile { path: path.into(), problem: "the archive has no members; build it again".into() });
    }
    let parts = in_parallel(&entries, |entry| {
        let name = format!("{name}({})", String::from_utf8_lossy(entry.name()));
        if !entry.is_thin() {
            return Ok((read_entry(name.clone(), entry.data(bytes).map_err(|cause| damaged(&name, &cause))?)?, None));
        }
        let file = path.with_file_name(OsStr::from_bytes(entry.name()));
        let contents = fs::read(&file).map_err(|cause| Error::BadFile {
            path: name.clone().into(),
            problem: format!("a thin archive needs its objects beside it ({cause}); build it again"),
        })?;
        Ok((read_entry(name, &contents)?, Some(file)))
    });
    let mut library = Library::default();
    for part in parts {
        let (entry, file) = part?;
        library.dependencies.extend(file);
        library.add(entry.members);
        library.native.extend(entry.native.into_iter().map(|symbol| (symbol, entry.name.clone())));
    }
    Ok(library)
}

/// One file in an archive.
struct Entry {
    name: String,
    members: Vec<Member>,
    native: Vec<String>,
}

fn read_entry(name: String, bytes: &[u8]) -> Result<Entry, Error> {
    let (members, native) = if bitcode::is_bitcode(bytes) {
        (plain_members(&name, bytes)?, Vec::new())
    } else if bytes.starts_with(ELF_MAGIC) {
        let file = object::File::parse(bytes).map_err(|cause| damaged(&name, &cause))?;
        (members_of(&name, &file)?, native_symbols(&file))
    } else {
        Default::default()
    };
    Ok(Entry { name, members, native })
}

fn members_of(name: &str, file: &object::File<'_>) -> Result<Vec<Member>, Error> {
    let contents = |section| file.section_by_name(section).map(|section| section.data()).transpose();
    let contents = |section| contents(section).map_err(|cause| damaged(name, &cause));
    if let Some(section) = contents(stored::SECTION)? {
        let mut members = stored::decode(section).map_err(|problem| Error::BadFile { path: name.into(), problem })?;
        let is_single_object = members.len() == 1 && file.kind() == ObjectKind::Relocatable;
        for Member { code, .. } in &mut members {
            code.name = if is_single_object { name.into() } else { format!("{name}({})", code.name) };
        }
        return Ok(members);
    }
    for section in CLANG_SECTIONS {
        if let Some(bytes) = contents(section)?.filter(|bytes| bitcode::is_bitcode(bytes)) {
            return plain_members(name, bytes);
        }
    }
    Ok(Vec::new())
}

fn plain_members(name: &str, bytes: &[u8]) -> Result<Vec<Member>, Error> {
    let member = |code| Ok(Member { exports: Exports::of(&code)?, code });
    Code::from_bitcode(name, bytes)?.into_iter().map(member).collect()
}

pub(super) fn native_symbols(file: &object::File<'_>) -> Vec<String> {
    let symbols = file.symbols().chain(file.dynamic_symbols());
    let defined = symbols.filter(|symbol| symbol.is_global() && !symbol.is_undefined());
    defined.filter_map(|symbol| symbol.name().ok().map(Into::into)).collect()
}
