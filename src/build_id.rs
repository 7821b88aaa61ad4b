//! Telling one build of a program from another.

use std::{env, fs, io, path::Path};

use object::{Object, ReadCache};

use crate::frontend::digest;

/// A digest that changes with a file's contents. The linker's build ID spares reading a large binary.
///
/// # Errors
/// When the file cannot be read.
pub fn of_file(path: &Path) -> io::Result<String> {
    let cache = ReadCache::new(fs::File::open(path)?);
    match object::File::parse(&cache).and_then(|binary| binary.build_id()) {
        Ok(Some(id)) => Ok(digest([id])),
        _ => Ok(digest([fs::read(path)?.as_slice()])),
    }
}

/// The digest of the running program, even if its file has since been replaced.
///
/// # Errors
/// When the program cannot read itself.
pub fn of_symrs() -> io::Result<String> {
    of_file(Path::new("/proc/self/exe")).or_else(|_| of_file(&env::current_exe()?))
}
