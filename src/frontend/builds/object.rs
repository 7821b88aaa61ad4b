//! Finds the bitcode in objects, archives, shared libraries and executables.

use std::{ffi::OsStr, fs, os::unix::ffi::OsStrExt, path::Path};

use object::{Object, ObjectKind, ObjectSection, read::archive::ArchiveFile};

use super::{
    edited::{WAS_EDITED, edited_name},
    exports::Exports,
    library::{Library, Member, Piece},
    native::{Bindings, Native},
    stored,
};
use crate::{
    Error,
    frontend::{bitcode, in_parallel, unit::Code},
};

const ELF_MAGIC: &[u8] = b"\x7FELF";
/// Where `-fembed-bitcode` and `-ffat-lto-objects` put theirs.
const CLANG_SECTIONS: [&str; 2] = [".llvmbc", ".llvm.lto"];
pub(in crate::frontend) const HOW_TO_REBUILD: &str =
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

pub(in crate::frontend) fn read_binary(path: &Path, bytes: &[u8]) -> Result<Library, Error> {
    let name = path.display().to_string();
    let library = if is_archive(bytes) {
        read_archive(path, bytes)?
    } else {
        let file = object::File::parse(bytes).map_err(|cause| damaged(&name, &cause))?;
        match file.kind() {
            ObjectKind::Relocatable => Library::of_object(piece_of(&name, &file)?),
            _ => Library::of_linked(piece_of(&name, &file)?, Bindings::of(&file)),
        }
    };
    if !library.has_bitcode() {
        let problem = format!("it holds only native code, and symrs needs LLVM bitcode; {HOW_TO_REBUILD}");
        return Err(Error::BadFile { path: path.into(), problem });
    }
    Ok(library)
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
            return Ok((read_entry(&name, entry.data(bytes).map_err(|cause| damaged(&name, &cause))?)?, None));
        }
        let file = path.with_file_name(OsStr::from_bytes(entry.name()));
        let contents = fs::read(&file).map_err(|cause| Error::BadFile {
            path: name.clone().into(),
            problem: format!("a thin archive needs its objects beside it ({cause}); build it again"),
        })?;
        Ok((read_entry(&name, &contents)?, Some(file)))
    });
    let mut library = Library::default();
    for part in parts {
        let (piece, file) = part?;
        library.dependencies.extend(file);
        library.pieces.push(piece);
    }
    Ok(library)
}

/// One file in an archive.
fn read_entry(name: &str, bytes: &[u8]) -> Result<Piece, Error> {
    if bitcode::is_bitcode(bytes) {
        Ok(Piece { members: plain_members(name, bytes)?, ..Piece::default() })
    } else if bytes.starts_with(ELF_MAGIC) {
        piece_of(name, &object::File::parse(bytes).map_err(|cause| damaged(name, &cause))?)
    } else {
        Ok(Piece::default())
    }
}

fn piece_of(name: &str, file: &object::File<'_>) -> Result<Piece, Error> {
    let mut members = members_of(name, file)?;
    if let Some(symbol) = edited_name(file, &members) {
        return Err(Error::BadFile { path: name.into(), problem: format!("`{symbol}` {WAS_EDITED}") });
    }
    Ok(Piece { native: Native::of(name, file, &mut members)?, members })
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
