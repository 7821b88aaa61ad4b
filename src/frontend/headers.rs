//! The embedded headers, written out where a compiler can read them.
//!
//! Their folder comes before the system's, so whoever can put a file in it can redefine `assert`.

use std::{
    env, fs, io,
    os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt},
    path::{Path, PathBuf},
};

use crate::Error;

const HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/headers.rs"));
const WRITABLE_BY_OTHERS: u32 = 0o022;

/// A folder that holds `symrs.h` and the other headers of this very build, for `clang -I`.
///
/// # Errors
/// When neither the user's cache folder nor the temporary folder has room for a folder that only this user can write.
pub fn include_dir() -> Result<PathBuf, Error> {
    let parts = HEADERS.iter().flat_map(|(name, contents)| [name.as_bytes(), contents]);
    let name = format!("include-{}", &super::digest(parts)[..16]);
    // SAFETY: the call has no preconditions.
    let user = unsafe { libc::geteuid() };
    let absolute = |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = [absolute("XDG_CACHE_HOME"), absolute("HOME").map(|home| home.join(".cache"))];
    // The owner of a folder can replace whatever is in it.
    let is_anothers = |cache: &PathBuf| fs::metadata(cache).is_ok_and(|found| ![0, user].contains(&found.uid()));
    let mut caches = caches.into_iter().flatten().filter(|cache| !is_anothers(cache));
    let cached = caches.find_map(|cache| install(&cache, "symrs", &name, user).ok());
    cached.map_or_else(|| install(&env::temp_dir(), &format!("symrs-{user}"), &name, user), Ok).map_err(|cause| {
        Error::Tool(format!(
            "cannot write symrs's headers to the cache folder or to {}: {cause}; \
             set XDG_CACHE_HOME to a folder that only you can write",
            env::temp_dir().display()
        ))
    })
}

/// Makes `parent/own/name` hold the headers and nothing else. Anybody may have made `own`, so it must be private.
fn install(parent: &Path, own: &str, name: &str, user: u32) -> io::Result<PathBuf> {
    let own = std::path::absolute(parent)?.join(own);
    make_folder(&own)?;
    let lets_anybody_rename = |folder: &Path| fs::metadata(folder).is_ok_and(|found| found.mode() & 0o1002 == 0o002);
    let found = fs::symlink_metadata(&own)?;
    if !found.is_dir() || !is_private(&found, user) || parent.canonicalize()?.ancestors().any(lets_anybody_rename) {
        return Err(io::Error::other(format!("{} is not private to this user", own.display())));
    }
    let folder = own.join(name);
    remove_strangers(&folder, Path::new(""), user)?;
    // Each file arrives whole, by a rename from outside the folder, and racing writers write the same bytes.
    for (name, contents) in HEADERS {
        let path = folder.join(name);
        if !fs::read(&path).is_ok_and(|found| found == *contents) {
            make_folder(path.parent().unwrap_or(&folder))?;
            let create = |path: &Path| fs::File::options().write(true).create_new(true).mode(0o644).open(path);
            let mut file = tempfile::Builder::new().make_in(&own, create)?;
            io::Write::write_all(&mut file, contents)?;
            file.persist(&path)?;
        }
    }
    Ok(folder)
}

fn make_folder(path: &Path) -> io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(0o755).create(path)
}

fn is_private(found: &fs::Metadata, user: u32) -> bool {
    found.uid() == user && found.mode() & WRITABLE_BY_OTHERS == 0
}

/// Removes whatever at `path`, which is `name` among the headers, is not ours or could be changed by another user.
fn remove_strangers(path: &Path, name: &Path, user: u32) -> io::Result<()> {
    let result = fs::symlink_metadata(path).and_then(|found| {
        let has_place = HEADERS.iter().any(|(header, _)| match Path::new(header) {
            header if header == name => found.is_file(),
            header => found.is_dir() && header.starts_with(name),
        });
        match (has_place && is_private(&found, user), found.is_dir()) {
            (true, true) => fs::read_dir(path)?.try_for_each(|entry| {
                entry.and_then(|entry| remove_strangers(&entry.path(), &name.join(entry.file_name()), user))
            }),
            (true, false) => Ok(()),
            (false, true) => fs::remove_dir_all(path),
            (false, false) => fs::remove_file(path),
        }
    });
    // It was never written, or another run has just removed it.
    result.or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}
