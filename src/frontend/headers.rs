//! The embedded headers, written out where a compiler can read them.

use std::{
    env, fs, io,
    os::unix::fs::{DirBuilderExt, MetadataExt},
    path::{Path, PathBuf},
};

use crate::Error;

const HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/headers.rs"));

/// A folder that holds `symrs.h` and the other headers of this very build, for `clang -I`.
///
/// # Errors
/// When neither the user's cache folder nor the temporary folder can be written.
pub fn include_dir() -> Result<PathBuf, Error> {
    let parts = HEADERS.iter().flat_map(|(name, contents)| [name.as_bytes(), contents]);
    let name = format!("include-{}", &super::digest(parts)[..16]);
    let absolute = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = [absolute("XDG_CACHE_HOME"), absolute("HOME").map(|home| home.join(".cache"))];
    for cache in caches.into_iter().flatten() {
        let folder = cache.join("symrs").join(&name);
        if write_headers(&folder).is_ok() {
            return Ok(folder);
        }
    }
    let fallback = private_temporary_folder().map(|private| private.join(name));
    fallback.and_then(|folder| write_headers(&folder).map(|()| folder)).map_err(|cause| {
        Error::Tool(format!(
            "cannot write symrs's headers to the cache folder or to {}: {cause}; set XDG_CACHE_HOME to a writable folder",
            env::temp_dir().display()
        ))
    })
}

/// Each file arrives whole, by a rename, and racing writers write the same bytes. Comparing
/// first repairs a folder that was edited or half cleaned.
fn write_headers(folder: &Path) -> io::Result<()> {
    for (name, contents) in HEADERS {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|found| found == *contents) {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            let mut file = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
            io::Write::write_all(&mut file, contents)?;
            file.persist(&path)?;
        }
    }
    Ok(())
}

/// Anybody can make a folder of this name, so one that is not ours alone is refused.
fn private_temporary_folder() -> io::Result<PathBuf> {
    let user = tempfile::tempfile()?.metadata()?.uid();
    let folder = std::path::absolute(env::temp_dir())?.join(format!("symrs-{user}"));
    fs::DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
    let found = fs::symlink_metadata(&folder)?;
    if !found.is_dir() || found.uid() != user || found.mode() & 0o022 != 0 {
        return Err(io::Error::other(format!("{} is not private to this user", folder.display())));
    }
    Ok(folder)
}
