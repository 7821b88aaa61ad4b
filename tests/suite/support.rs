//! Runs the `symrs` binary on files in a scratch folder.

#![allow(dead_code, reason = "two test binaries each use a part of this")]

use std::{
    fmt, fs,
    io::{Read, Seek},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::OnceLock,
    time::Duration,
};

use serde_json::Value;
use tempfile::TempDir;
use wait_timeout::ChildExt;

/// Only a guard against a hang: no test measures time.
const PATIENCE: Duration = Duration::from_secs(120);

/// The binary under test.
pub fn symrs() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_symrs"));
    command.env_remove("CLICOLOR_FORCE");
    command
}

/// Stock clang, with the headers of symrs on its path.
pub fn clang() -> Command {
    static INCLUDE_DIR: OnceLock<String> = OnceLock::new();
    let include_dir = INCLUDE_DIR.get_or_init(|| Outcome::of(symrs().arg("include-dir")).exits(0).stdout.clone());
    let mut command = Command::new("clang-19");
    command.arg("-I").arg(include_dir.trim_end());
    command
}

/// A path within the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A scratch folder, removed when dropped.
pub struct Project(TempDir);

impl Project {
    /// An empty folder.
    pub fn new() -> Self {
        Self(TempDir::new().expect("a scratch folder"))
    }

    /// A folder that holds `files`, given as names and contents.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let project = Self::new();
        for (name, contents) in files {
            project.write(name, contents);
        }
        project
    }

    /// A copy of the tutorial's files: `driver.c`, `csr.c` and `csr.h`, and `buggy.c`, a wrong `csr.c`.
    pub fn tutorial() -> Self {
        let project = Self::new();
        for name in ["driver.c", "csr.c", "csr.h"] {
            project.write(name, fs::read(checkout("docs/tutorial").join(name)).expect("the tutorial's files"));
        }
        project.write("buggy.c", project.read("csr.c").replace("sum +=", "sum ="));
        project
    }

    /// The folder.
    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// The full path of a file in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a file has a folder")).expect("a writable folder");
        fs::write(path, contents).expect("a writable file");
    }

    /// Reads a text file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// `symrs` in this folder, with arguments that are split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        self.prepare(symrs(), arguments)
    }

    /// Runs `symrs` in this folder.
    pub fn symrs(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    /// Runs [`clang`] in this folder.
    pub fn clang(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.prepare(clang(), arguments))
    }

    /// Runs a shell command in this folder, with `symrs` on the `PATH`.
    pub fn shell(&self, script: &str) -> Outcome {
        let binaries = Path::new(env!("CARGO_BIN_EXE_symrs")).parent().expect("a file has a folder");
        let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
        Outcome::of(Command::new("bash").args(["-c", script]).env("PATH", path).current_dir(self.root()))
    }

    fn prepare(&self, mut command: Command, arguments: &str) -> Command {
        command.current_dir(self.root()).args(shlex::split(arguments).expect("balanced quotes"));
        command
    }
}

/// A process that has been started.
pub struct Running {
    /// The process.
    pub child: Child,
    streams: [fs::File; 2],
}

impl Running {
    /// Starts `command`. Its output goes to files, which unlike pipes never fill.
    pub fn start(command: &mut Command) -> Self {
        let streams = [(); 2].map(|()| tempfile::tempfile().expect("a scratch file"));
        let [stdout, stderr] = streams.each_ref().map(|file| file.try_clone().expect("a second handle"));
        let child = command.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn();
        Self { child: child.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")), streams }
    }

    /// Waits for the end of the process, and kills it if it hangs.
    pub fn finish(mut self) -> Outcome {
        let status = self
            .child
            .wait_timeout(PATIENCE)
            .expect("a child to wait for")
            .unwrap_or_else(|| self.child.kill().and_then(|()| self.child.wait()).expect("a child to kill"));
        let [stdout, stderr] = self.streams.map(|mut file| {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).expect("a readable scratch file");
            String::from_utf8_lossy(&bytes).into_owned()
        });
        Outcome { code: status.code(), stdout, stderr }
    }
}

/// How a process ended.
pub struct Outcome {
    /// Its exit code; none if a signal ended it.
    pub code: Option<i32>,
    /// What it wrote to stdout.
    pub stdout: String,
    /// What it wrote to stderr.
    pub stderr: String,
}

impl Outcome {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        Running::start(command).finish()
    }

    /// Asserts the exit code.
    #[track_caller]
    pub fn exits(&self, code: i32) -> &Self {
        assert_eq!(self.code, Some(code), "{self}");
        self
    }

    /// Asserts that stdout or stderr holds `text`.
    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "`{text}` is missing: {self}");
        self
    }

    /// Asserts that neither stdout nor stderr holds `text`.
    #[track_caller]
    pub fn omits(&self, text: &str) -> &Self {
        assert!(!self.stdout.contains(text) && !self.stderr.contains(text), "`{text}` is present: {self}");
        self
    }

    /// Reads stdout, which must be one JSON value.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self}"))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code {
            Some(code) => writeln!(formatter, "exit code {code}")?,
            None => writeln!(formatter, "ended by a signal")?,
        }
        write!(formatter, "{}{}", self.stdout, self.stderr)
    }
}

/// A terminal report without the figures that depend on the machine or on the solver's shortcuts.
pub fn without_times(report: &str) -> String {
    let figures =
        regex_lite::Regex::new(r"[\d,]+ solver quer\w+, [\d.]+ s( on \d+ threads)?").expect("a valid pattern");
    figures.replace_all(report, "[figures]").into_owned()
}
