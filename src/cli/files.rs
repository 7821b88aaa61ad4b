//! The report files that a command can write beside its output.

use std::{
    fs::{self, Permissions},
    io::Write,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use symrs::{
    Options,
    report::{self, Job},
};

/// Reports on a list of jobs.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Report files")]
pub(crate) struct ReportFiles {
    /// Write JUnit XML, for a CI server's test page
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write SARIF 2.1.0, for code scanning
    #[arg(long, value_name = "FILE")]
    pub sarif: Option<PathBuf>,
    /// Write one HTML page, with the lines reached and each counterexample step by step
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

impl ReportFiles {
    /// Asks a run for what these files will show.
    pub fn apply(&self, options: &mut Options) {
        options.coverage |= self.html.is_some();
        options.record_steps |= self.html.is_some();
    }

    /// Fails now, not after a long run, if a file cannot be written.
    pub fn check(&self) -> Result<()> {
        [&self.junit, &self.sarif, &self.html].into_iter().flatten().try_for_each(|path| check_report_path(path))
    }

    /// Fails with `error`, which it first writes as the outcome of `name`, so that no earlier success stays in place.
    pub fn write_error<T>(&self, name: &str, error: anyhow::Error) -> Result<T> {
        self.write(&[Job::new(name, Err(format!("{error:#}")))]).and(Err(error))
    }

    /// Writes the files that were asked for.
    pub fn write(&self, jobs: &[Job]) -> Result<()> {
        let write = |path: &Option<PathBuf>, render: fn(&[Job]) -> String| {
            path.as_ref().map_or(Ok(()), |path| write_file(path, render(jobs).as_bytes()))
        };
        write(&self.junit, report::to_junit)
            .and(write(&self.sarif, report::to_sarif))
            .and(write(&self.html, report::to_html))
    }
}

/// Like [`check_writable`], and catches `--html driver.c kernel.c`, where the flag lacks its own file.
pub(crate) fn check_report_path(path: &Path) -> Result<()> {
    const PROGRAM_EXTENSIONS: [&str; 11] = ["c", "h", "i", "cvl", "cvh", "ll", "bc", "o", "a", "so", "toml"];
    ensure!(
        !path.extension().is_some_and(|extension| PROGRAM_EXTENSIONS.iter().any(|known| extension == *known)),
        "will not write a report to {}, which is named like an input: give the flag a file of its own",
        path.display()
    );
    check_writable(path)
}

/// Fails if [`write_file`] would.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    ensure!(!path.is_dir(), "cannot write {}: it is a folder; name a file in it", path.display());
    if is_replaceable(path) {
        scratch_beside(path).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Writes a file whole or not at all, and makes the folders above it.
pub(crate) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        if !is_replaceable(path) {
            return Ok(fs::write(path, contents)?);
        }
        let mut scratch = scratch_beside(path)?;
        scratch.write_all(contents)?;
        scratch.persist(path).map(drop).map_err(|error| error.error.into())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// A link, a pipe or a device such as `/dev/stdout` has to be written in place.
fn is_replaceable(path: &Path) -> bool {
    fs::symlink_metadata(path).map_or(true, |metadata| metadata.is_file())
}

fn scratch_beside(path: &Path) -> Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    Ok(tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?)
}
