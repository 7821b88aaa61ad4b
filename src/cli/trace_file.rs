//! The stored form of a failing path, with the files and options of its run.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use symrs::{
    Literals, Options, Sources,
    report::{Kind, Trace, Violation},
};

use super::task::Task;

const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
struct TraceFile {
    /// The version of the format. Its name tells a trace from a report.
    trace_format: u64,
    /// For people: what fails on this path.
    violation: String,
    /// Where the run started: from the trace's own folder, for a project that moves with its
    /// traces, and in full, for a trace that moves alone.
    directories: Vec<PathBuf>,
    program: Program,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    specification: Option<Program>,
    options: Semantics,
    trace: Trace,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Program {
    files: Vec<PathBuf>,
    include_dirs: Vec<PathBuf>,
    system_include_dirs: Vec<PathBuf>,
    defines: Vec<String>,
    optimization: Option<String>,
    clang_flags: Vec<String>,
    compile_database: Option<PathBuf>,
}

/// The options that decide where a path forks and what it checks.
#[derive(Serialize, Deserialize)]
struct Semantics {
    entry: String,
    inputs: Vec<(String, String)>,
    disabled_checks: Vec<Kind>,
    check_termination: bool,
    #[serde(default)]
    check_exit_status: bool,
    max_depth: usize,
    malloc_may_fail: bool,
    literals: Literals,
    exact: bool,
    shortcuts: bool,
}

impl Program {
    fn new(sources: &Sources) -> Self {
        let Sources {
            files,
            include_dirs,
            system_include_dirs,
            defines,
            optimization,
            clang_flags,
            compile_database,
            ..
        } = sources.clone();
        Self { files, include_dirs, system_include_dirs, defines, optimization, clang_flags, compile_database }
    }

    fn sources(self, directory: &Path) -> Sources {
        let resolve = |paths: Vec<PathBuf>| paths.into_iter().map(|path| directory.join(path)).collect::<Vec<_>>();
        let mut sources = Sources::new(resolve(self.files));
        sources.include_dirs = resolve(self.include_dirs);
        sources.system_include_dirs = resolve(self.system_include_dirs);
        sources.defines = self.defines;
        sources.optimization = self.optimization;
        sources.clang_flags = self.clang_flags;
        sources.compile_database = self.compile_database.map(|path| directory.join(path));
        sources
    }
}

fn folder_of(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(path)?;
    Ok(fs::canonicalize(path.parent().unwrap_or(&path))?)
}

/// The text of a trace that will be stored at `path`.
pub(super) fn encode(task: &Task, violation: &Violation, path: &Path) -> Result<String> {
    let here = env::current_dir()?;
    let relative = pathdiff::diff_paths(&here, folder_of(path)?).map(|relative| Path::new(".").join(relative));
    let Options { entry, inputs, disabled_checks, check_termination, max_depth, malloc_may_fail, .. } =
        task.options.clone();
    let Options { check_exit_status, literals, exact, shortcuts, .. } = task.options;
    let file = TraceFile {
        trace_format: FORMAT,
        violation: format!("{} at {}:{}", violation.kind, violation.location.file, violation.location.line),
        directories: relative.into_iter().chain([here]).collect(),
        program: Program::new(&task.program),
        specification: task.specification.as_ref().map(Program::new),
        options: Semantics {
            entry,
            inputs,
            disabled_checks,
            check_termination,
            check_exit_status,
            max_depth,
            malloc_may_fail,
            literals,
            exact,
            shortcuts,
        },
        trace: violation.trace.clone(),
    };
    Ok(serde_json::to_string_pretty(&file).context("cannot save the trace")? + "\n")
}

/// The run that follows the trace at `path`.
pub(super) fn read(path: &Path) -> Result<Task> {
    let name = path.display();
    let cure = "save one with `symrs run --save-trace FILE`";
    let bytes = fs::read(path).with_context(|| format!("cannot read the trace {name}"))?;
    let value: Value = match serde_json::from_slice(&bytes) {
        Ok(value) => value,
        Err(error) => bail!("{name} is not a trace ({error}); {cure}"),
    };
    let format = value["trace_format"].as_u64().with_context(|| format!("{name} is not a trace; {cure}"))?;
    ensure!(
        format == FORMAT,
        "{name} is in trace format {format} and this symrs reads {FORMAT}; upgrade symrs, or {cure}"
    );
    let file: TraceFile =
        serde_json::from_value(value).or_else(|error| bail!("{name} is damaged ({error}); {cure}"))?;

    let folder = folder_of(path)?;
    let mut directories = file.directories.iter().filter_map(|directory| fs::canonicalize(folder.join(directory)).ok());
    let directory = directories.find(|directory| file.program.files.iter().all(|file| directory.join(file).exists()));
    let here = env::current_dir()?;
    let directory = directory.filter(|directory| *directory != here).unwrap_or_default();

    let mut options = Options::default();
    Semantics {
        entry: options.entry,
        inputs: options.inputs,
        disabled_checks: options.disabled_checks,
        check_termination: options.check_termination,
        check_exit_status: options.check_exit_status,
        max_depth: options.max_depth,
        malloc_may_fail: options.malloc_may_fail,
        literals: options.literals,
        exact: options.exact,
        shortcuts: options.shortcuts,
    } = file.options;
    options.trace = Some(file.trace);
    let specification = file.specification.map(|program| program.sources(&directory));
    Ok(Task { program: file.program.sources(&directory), specification, options })
}
