//! What each file on the command line is, and the code in it.

use std::{fs, path::Path};

use super::{
    bitcode,
    builds::{self, Library},
    civl,
    clang::Clang,
    unit::Code,
};
use crate::Error;

/// Reads or compiles one file. `clang` is asked for only if the file is source.
pub(super) fn load(path: &Path, entry: &str, clang: impl FnOnce() -> Result<Clang, Error>) -> Result<Library, Error> {
    let bad = |problem: &str| Error::BadFile { path: path.into(), problem: problem.into() };
    if path.is_dir() {
        return Err(bad("this is a folder; name the files in it, or use -p for a build folder"));
    }
    let bytes = fs::read(path).map_err(|cause| match cause.kind() {
        std::io::ErrorKind::NotFound => bad("no such file; check its name and the working folder"),
        _ => Error::io(path)(cause),
    })?;
    if bytes.is_empty() {
        return Err(bad("the file is empty; write or build it again"));
    }
    let name = path.display().to_string();
    if bitcode::is_bitcode(&bytes) {
        return Code::from_bitcode(&name, &bytes).map(Library::of_units);
    }
    if builds::is_binary(&bytes) {
        return builds::read_binary(path, &bytes);
    }
    match path.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
        "c" | "i" | "cvl" | "CVL" => Ok(Library::of_units(vec![civl::compile(&clang()?, path, &bytes, entry)?])),
        "ll" => Ok(Library::of_units(vec![Code { name, bytes, ..Code::default() }])),
        "la" | "lo" => Err(bad("this is libtool's note of a file; give symrs the file itself, which is in .libs/")),
        "o" | "a" | "so" => Err(bad("this is not an ELF object or an archive, or it is truncated; build it again")),
        "bc" => Err(bad("this is not LLVM bitcode, or it is truncated; make it with `clang-19 -g -c -emit-llvm`")),
        "h" | "cvh" => Err(bad("this is a header; leave it out, and give its folder with -I")),
        _ => Err(bad("unknown kind of file; symrs reads .c, .cvl, .ll, .bc, and objects and libraries with bitcode")),
    }
}
