//! Results that are kept from one batch to the next, one file for each job.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use symrs::{
    Report,
    internal::{digest, find_clang, identity_of_file, identity_of_symrs},
    report::Reason,
};

use super::{
    Plan,
    flags::JobFlags,
    stamp::{Stamp, Survey},
};
use crate::cli::{files::write_file, output::print_aside};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Entry {
    cache_format: u32,
    /// A digest of symrs, its libraries and the compiler.
    tools: String,
    stamp: Stamp,
    report: Report,
}

/// Where a job's result is kept, and the tools that it would be made with now.
pub(super) struct Slot {
    path: PathBuf,
    tools: String,
}

pub(super) struct Cache {
    /// None when results are neither reused nor kept.
    folder: Option<PathBuf>,
    /// Whether reports are to hold their coverage and their steps.
    pub is_detailed: bool,
    engine: String,
    /// By working folder and flags.
    compilers: HashMap<(PathBuf, Vec<String>), String>,
    survey: Survey,
    files_read: BTreeMap<PathBuf, BTreeSet<String>>,
    has_warned: bool,
}

impl Cache {
    pub fn open(folder: Option<PathBuf>, is_detailed: bool) -> Result<Self> {
        Ok(Self {
            engine: if folder.is_some() {
                engine().context("cannot identify symrs; try --no-cache")?
            } else {
                String::new()
            },
            folder,
            is_detailed,
            compilers: HashMap::new(),
            survey: Survey::default(),
            files_read: BTreeMap::new(),
            has_warned: false,
        })
    }

    pub fn slot(&mut self, plan: &Plan, flags: &JobFlags) -> Option<Slot> {
        let key = format!("{:?}", (&plan.folder, &plan.words, self.is_detailed));
        let path = self.folder.as_ref()?.join(digest([key.as_bytes()])).with_extension("result");
        let mut clang_flags = flags.compile.clang_flags.clone();
        // A build's own flags may ask for this machine's processor.
        clang_flags.extend(flags.compile.compile_database.iter().map(|_| "-march=native".into()));
        let compiler = self.compilers.entry((plan.folder.clone(), clang_flags));
        let compiler = compiler.or_insert_with_key(|(folder, flags)| describe_compiler(folder, flags));
        // clang's driver shows the words of its own response files, but only the name of one that it hands on.
        if compiler.contains("\"@") {
            return None;
        }
        Some(Slot { path, tools: digest([self.engine.as_bytes(), compiler.as_bytes()]) })
    }

    /// The stored report, if it still holds. An entry that cannot be read counts as absent.
    pub fn load(&mut self, slot: &Slot) -> Option<Report> {
        let entry: Entry = serde_json::from_slice(&fs::read(&slot.path).ok()?).ok()?;
        (entry.cache_format == FORMAT && entry.tools == slot.tools && self.survey.confirms(&entry.stamp)).then(|| {
            self.note(&entry.stamp);
            entry.report
        })
    }

    /// Keeps a report, unless it comes from an accident and not from the job.
    pub fn store(&mut self, slot: Option<&Slot>, stamp: Stamp, report: &Report) {
        self.note(&stamp);
        let is_accident =
            report.incomplete.iter().any(|gap| matches!(gap.reason, Reason::Interrupted | Reason::Internal));
        let Some(slot) = slot.filter(|_| !is_accident) else { return };
        let entry = Entry { cache_format: FORMAT, tools: slot.tools.clone(), stamp, report: report.clone() };
        let write = || {
            if let Some(folder) = self.folder.as_ref().filter(|folder| !folder.exists()) {
                write_file(&folder.join(".gitignore"), b"*\n")?;
            }
            write_file(&slot.path, &serde_json::to_vec(&entry)?)
        };
        if let Err(error) = write()
            && !std::mem::replace(&mut self.has_warned, true)
        {
            print_aside(&format!("warning: results are not kept: {error:#}; choose another folder with --cache"));
        }
    }

    fn note(&mut self, stamp: &Stamp) {
        for (path, contents) in &stamp.files {
            self.files_read.entry(path.clone()).or_default().insert(contents.clone());
        }
    }

    /// The digests that each file had when jobs read it.
    pub fn files_read(self) -> BTreeMap<PathBuf, BTreeSet<String>> {
        self.files_read
    }
}

/// This build of symrs, with the Z3 and the LLVM that it has loaded.
fn engine() -> Result<String> {
    let maps = fs::read_to_string("/proc/self/maps")?;
    let mapped = maps.lines().filter_map(|line| Some(&line[line.find('/')?..]));
    let libraries: BTreeSet<_> = mapped.filter(|path| path.contains("/libz3") || path.contains("/libLLVM")).collect();
    libraries.into_iter().try_fold(identity_of_symrs()?, |all, path| Ok(all + &identity_of_file(Path::new(path))?))
}

/// What clang would do with these flags. That shows its version, its configuration files, the processor
/// behind `-march=native`, and the effect of variables such as `CPATH`. A program of bitcode needs no clang.
fn describe_compiler(folder: &Path, flags: &[String]) -> String {
    let Ok(clang) = find_clang() else { return String::new() };
    let answer =
        Command::new(&clang).current_dir(folder).args(flags).args(["-###", "-fsyntax-only", "-xc", "-"]).output();
    let answer = answer.map(|answer| String::from_utf8_lossy(&answer.stderr).into_owned());
    format!("{:?}", (identity_of_file(&clang).ok(), answer.ok()))
}
