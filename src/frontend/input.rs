//! What each file on the command line is, and the code in it.

use std::{fs, path::Path};

use super::{bitcode, clang::Clang, unit::Code};
use crate::Error;

/// Reads or compiles one file. `clang` is asked for only if the file is source.
pub(super) fn load(path: &Path, clang: impl FnOnce() -> Result<Clang, Error>) -> Result<Vec<Code>, Error> {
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
    let code = |bytes: &[u8]| Code { name: path.display().to_string(), bytes: bytes.into(), ..Code::default() };
    if bitcode::is_bitcode(&bytes) {
        let files =
            bitcode::split(&bytes).ok_or_else(|| bad("the bitcode is truncated or damaged; compile it again"))?;
        return Ok(files.into_iter().map(code).collect());
    }
    match path.extension().and_then(|extension| extension.to_str()).unwrap_or_default() {
        "c" | "i" => Ok(vec![clang()?.compile(path)?]),
        "ll" => Ok(vec![code(&bytes)]),
        "bc" => Err(bad("this is not LLVM bitcode, or it is truncated; make it with `clang-19 -g -c -emit-llvm`")),
        "h" | "cvh" => Err(bad("this is a header; leave it out, and give its folder with -I")),
        _ => Err(bad("unknown kind of file; symrs reads .c, .cvl, .ll, .bc, and objects and libraries with bitcode")),
    }
}
