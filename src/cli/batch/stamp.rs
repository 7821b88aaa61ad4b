//! What a program was built from, in a form that can be checked without running the compiler.
//!
//! The files that were read are not enough: a header that appears earlier on the search path changes the
//! program too. So a stamp also says which of the names that were looked for exist in which folders.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use symrs::internal::digest;

/// Some file systems keep whole seconds, or only every other.
const COARSEST_TICK_SECONDS: i64 = 2;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Stamp {
    /// The digest of each file that was read.
    pub files: BTreeMap<PathBuf, String>,
    /// Where the compiler may have looked for a header.
    folders: BTreeSet<PathBuf>,
    /// What it may have looked for.
    names: BTreeSet<PathBuf>,
    /// The files that those folders and names make.
    present: BTreeSet<PathBuf>,
}

/// A time on the file system's clock, which lags behind the system's.
#[derive(Clone, Copy)]
pub(super) struct Moment(i64, i64);

impl Moment {
    pub fn now() -> Option<Self> {
        let fresh = tempfile::tempfile().ok()?.metadata().ok()?;
        Some(Self(fresh.ctime(), fresh.ctime_nsec()))
    }

    /// Whether the file, and each link on the way to it, has been left alone since. No program can set `ctime` back.
    fn saw_last_change_of(self, path: &Path) -> bool {
        let is_older = |metadata: fs::Metadata| match (metadata.ctime(), metadata.ctime_nsec()) {
            (seconds, 0) => seconds + COARSEST_TICK_SECONDS <= self.0,
            time => time < (self.0, self.1),
        };
        let mut links =
            path.ancestors().filter_map(|step| fs::symlink_metadata(step).ok()).filter(fs::Metadata::is_symlink);
        fs::metadata(path).is_ok_and(is_older) && links.all(is_older)
    }
}

impl Stamp {
    /// The stamp of a program whose build began at `start`; none if there is any doubt about what the compiler saw.
    pub fn take(dependencies: &[PathBuf], start: Moment) -> Option<Self> {
        let is_folder = |path: &&PathBuf| path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let mut folders: BTreeSet<_> = dependencies.iter().filter(is_folder).cloned().collect();
        let (mut files, mut names) = (BTreeMap::new(), BTreeSet::new());
        for path in dependencies.iter().filter(|path| !is_folder(path)) {
            // A pipe, such as that of `<(command)`, cannot be read twice.
            let bytes = path.is_file().then(|| fs::read(path).ok())??;
            names.extend(hidden_inputs(path, &bytes)?);
            folders.extend(path.parent().map(PathBuf::from));
            files.insert(path.clone(), digest([&bytes[..]]));
        }
        let relative = files.keys().flat_map(|file| folders.iter().filter_map(|folder| file.strip_prefix(folder).ok()));
        names.extend(relative.map(PathBuf::from));
        let mut stamp = Self { files, folders, names, present: BTreeSet::new() };
        stamp.present = Survey::default().present(&stamp);
        let is_settled = stamp.files.keys().chain(&stamp.present).all(|path| start.saw_last_change_of(path));
        is_settled.then_some(stamp)
    }
}

/// The headers that a file asks about without reading them. None if it depends on something that a stamp cannot hold.
fn hidden_inputs(path: &Path, bytes: &[u8]) -> Option<Vec<PathBuf>> {
    let is_binary = bytes.iter().take(1024).any(|&byte| byte == 0);
    let text = String::from_utf8_lossy(if is_binary { &[] } else { bytes });
    let has_response_files =
        path.extension() == Some("json".as_ref()) && [" @", "\"@", ",@"].iter().any(|start| text.contains(start));
    if has_response_files || ["__DATE__", "__TIME__", "__TIMESTAMP__"].iter().any(|name| text.contains(name)) {
        return None;
    }
    let mut names = Vec::new();
    for rest in text.split("__has_include").skip(1).chain(text.split("__has_embed").skip(1)) {
        let Some(operand) = rest.trim_start_matches("_next").trim_start().strip_prefix('(') else { continue };
        names.push(operand.trim_start().strip_prefix(['<', '"'])?.split(['>', '"']).next()?.into());
    }
    Some(names)
}

/// The file system as it is now. Jobs share most of their headers, so each is looked at once.
#[derive(Default)]
pub(super) struct Survey {
    digests: HashMap<PathBuf, Option<String>>,
    existing: HashMap<std::ffi::OsString, bool>,
}

impl Survey {
    /// Whether building the program again would give the same one.
    pub fn confirms(&mut self, stamp: &Stamp) -> bool {
        let is_same = |(path, known): (&PathBuf, &String)| {
            let read = || path.is_file().then(|| fs::read(path).ok())?.map(|bytes| digest([&bytes[..]]));
            self.digests.entry(path.clone()).or_insert_with(read).as_ref() == Some(known)
        };
        stamp.files.iter().all(is_same) && self.present(stamp) == stamp.present
    }

    fn present(&mut self, stamp: &Stamp) -> BTreeSet<PathBuf> {
        let candidates = stamp.folders.iter().flat_map(|folder| stamp.names.iter().map(|name| folder.join(name)));
        candidates.filter(|path| *self.existing.entry(path.into()).or_insert_with(|| path.is_file())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_changed_after_the_start_gives_no_stamp() {
        let folder = tempfile::tempdir().unwrap();
        let files = [folder.path().join("a.h")];
        let before = Moment::now().unwrap();
        fs::write(&files[0], "int a;").unwrap();
        assert!(Stamp::take(&files, before).is_none());
        assert!(Stamp::take(&files, Moment(before.0 + 3600, 0)).is_some());
    }

    #[test]
    fn a_header_that_a_macro_names_cannot_be_watched() {
        let hidden = |text: &str| hidden_inputs(Path::new("a.h"), text.as_bytes());
        assert_eq!(hidden("#ifdef __has_include\n#if __has_include_next ( <a/b.h> )"), Some(vec!["a/b.h".into()]));
        assert_eq!(hidden("#if __has_include(NAME)"), None);
        assert_eq!(hidden("char *built = __TIME__;"), None);
    }
}
