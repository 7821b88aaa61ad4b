//! What to verify, and how.

use std::{path::PathBuf, time::Duration};

use serde::{Deserialize, Serialize};

use crate::vocabulary::{Kind, Trace};

/// The files of one program, and how to compile those that are source.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sources {
    /// C, CIVL-C, LLVM IR, bitcode, and objects or libraries that carry bitcode.
    pub files: Vec<PathBuf>,
    /// Folders for `-I`.
    pub include_dirs: Vec<PathBuf>,
    /// Folders for `-isystem`.
    pub system_include_dirs: Vec<PathBuf>,
    /// Macros for `-D`, as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// The level for `-O`; none means 0.
    pub optimization: Option<String>,
    /// More flags for clang, such as `-mavx2`.
    pub clang_flags: Vec<String>,
    /// A `compile_commands.json`, or its folder, from which to compile what the files need.
    pub compile_database: Option<PathBuf>,
}

impl Sources {
    /// The program made of `files`, with no flags.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { files: files.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

/// How to read a floating-point constant, which the compiler has already rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Literals {
    /// The simplest number that rounds to it: 0.1 is 1/10.
    #[default]
    Simplest,
    /// Its binary value.
    Exact,
}

/// One of several parts of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Shard {
    /// Which part, from 1 to `count`.
    pub index: u32,
    /// How many parts there are.
    pub count: u32,
}

/// How to explore a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The function to start from.
    pub entry: String,
    /// Values for `$input`s, by name, as C would write them.
    pub inputs: Vec<(String, String)>,
    /// Worker threads; none means one for each core.
    pub threads: Option<usize>,
    /// When to stop and report what is known.
    pub timeout: Option<Duration>,
    /// How long Z3 may take over one query.
    pub query_timeout: Duration,
    /// Checks to leave out.
    pub disabled_checks: Vec<Kind>,
    /// Report a state that repeats.
    pub check_termination: bool,
    /// Report an exit status other than 0 as a violation, and not as a warning.
    pub check_exit_status: bool,
    /// Stop after this many distinct violations.
    pub max_errors: usize,
    /// The most forks on one path.
    pub max_depth: usize,
    /// Let every allocation return null too.
    pub malloc_may_fail: bool,
    /// How to read floating-point constants.
    pub literals: Literals,
    /// Never prove an identity by testing it at random points.
    pub exact: bool,
    /// Take every shortcut in the reasoning. Without them the verdict is the same, only slower.
    pub shortcuts: bool,
    /// Run one path at a time, and never many at once.
    pub enumerate: bool,
    /// Try to merge paths at every fork, however few they are. This is for tests.
    #[doc(hidden)]
    pub merge_always: bool,
    /// Check each answer of a shortcut or a cache against Z3. A disagreement is reported as [`Reason::Internal`](crate::report::Reason::Internal).
    pub audit: bool,
    /// Find the shortest failing execution, not the first.
    pub shortest: bool,
    /// Send what the program prints to [`Control`](crate::Control)'s output.
    pub print: bool,
    /// Print each source line as it runs, with the values that it changed.
    pub show_steps: bool,
    /// Print the variables in scope after each source line.
    pub show_states: bool,
    /// Fill in each violation's `steps`.
    pub record_steps: bool,
    /// Fill in the report's `coverage`.
    pub coverage: bool,
    /// Fill in the report's `profile`.
    pub profile: bool,
    /// Explore only this part of the search.
    pub shard: Option<Shard>,
    /// Follow only this path.
    pub trace: Option<Trace>,
}

impl Options {
    /// Whether the check of this kind is on.
    pub(crate) fn checks(&self, kind: Kind) -> bool {
        let is_asked_for = match kind {
            Kind::NonTermination => self.check_termination,
            Kind::ExitStatus => self.check_exit_status,
            _ => true,
        };
        is_asked_for && !self.disabled_checks.contains(&kind)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            entry: "main".into(),
            inputs: Vec::new(),
            threads: None,
            timeout: None,
            query_timeout: Duration::from_secs(10),
            disabled_checks: Vec::new(),
            check_termination: false,
            check_exit_status: false,
            max_errors: 1,
            max_depth: 10_000,
            malloc_may_fail: false,
            literals: Literals::default(),
            exact: false,
            shortcuts: true,
            enumerate: false,
            merge_always: false,
            audit: false,
            shortest: false,
            print: false,
            show_steps: false,
            show_states: false,
            record_steps: false,
            coverage: false,
            profile: false,
            shard: None,
            trace: None,
        }
    }
}
