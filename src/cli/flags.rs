//! The flags that describe a run, in groups that the subcommands share.

use std::{num::NonZeroUsize, path::PathBuf, time::Duration};

use anyhow::{Result, bail};
use clap::Args;
use symrs::{Literals, Options, Shard, Sources, report::Kind};

/// How to compile the files: a flag for each field of [`Sources`].
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Compiling")]
pub(crate) struct CompileFlags {
    /// Look for headers in DIR
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    pub include_dirs: Vec<PathBuf>,
    /// Look for system headers in DIR
    #[arg(long = "system-include", value_name = "DIR")]
    pub system_include_dirs: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    pub defines: Vec<String>,
    /// Optimise the sources first [default: 0]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = ["0", "1", "2", "3", "s", "z", "g", "fast"])]
    pub optimization: Option<String>,
    /// Pass FLAG to clang; -m..., -f..., -U..., -W... and -std=... may also be given directly
    #[arg(long = "clang-flag", value_name = "FLAG", allow_hyphen_values = true)]
    pub clang_flags: Vec<String>,
    /// Compile what the files need from this compile_commands.json, or the one in this folder
    #[arg(short = 'p', long, value_name = "PATH")]
    pub compile_database: Option<PathBuf>,
}

impl CompileFlags {
    /// The program made of `files`.
    pub fn sources(&self, files: &[PathBuf]) -> Sources {
        let mut sources = Sources::new(files);
        self.apply(&mut sources);
        sources
    }

    /// Adds the flags that were given to `sources`.
    pub fn apply(&self, sources: &mut Sources) {
        sources.include_dirs.splice(0..0, self.include_dirs.iter().cloned());
        sources.system_include_dirs.splice(0..0, self.system_include_dirs.iter().cloned());
        sources.defines.extend_from_slice(&self.defines);
        sources.clang_flags.extend_from_slice(&self.clang_flags);
        sources.optimization = self.optimization.clone().or(sources.optimization.take());
        sources.compile_database = self.compile_database.clone().or(sources.compile_database.take());
    }
}

/// What to check and how to search: the fields of [`Options`] that can bear on the verdict.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Checking")]
pub(crate) struct SearchFlags {
    /// Fix an $input to a value
    #[arg(long = "input", value_name = "NAME=VALUE", value_parser = parse_input)]
    pub inputs: Vec<(String, String)>,
    /// Start from FUNCTION [default: main]
    #[arg(long, value_name = "FUNCTION")]
    pub entry: Option<String>,
    /// Leave out a check; for an arithmetic one, assume that it never fails
    #[arg(long, value_name = "KIND", value_delimiter = ',')]
    pub no_check: Vec<Kind>,
    /// Turn on a check; all but non-termination and exit-status are on already
    #[arg(long, value_name = "KIND", value_delimiter = ',', hide_possible_values = true)]
    pub check: Vec<Kind>,
    /// Let every allocation return null too
    #[arg(long)]
    pub malloc_may_fail: bool,
    /// How to read floating-point constants [default: simplest]
    #[arg(long, value_name = "MODE")]
    pub literals: Option<Literals>,

    /// Worker threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "THREADS", value_parser = parse_count, help_heading = "Searching")]
    pub threads: Option<NonZeroUsize>,
    /// Stop after this long, and report what is known
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Searching")]
    pub timeout: Option<Duration>,
    /// Give up on one solver query after this long [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Searching")]
    pub query_timeout: Option<Duration>,
    /// Stop after N distinct violations [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Searching")]
    pub max_errors: Option<NonZeroUsize>,
    /// Give up on a path after N forks [default: 10000]
    #[arg(long, value_name = "N", help_heading = "Searching")]
    pub max_depth: Option<usize>,
    /// Find the shortest failing execution, not the first
    #[arg(long, help_heading = "Searching")]
    pub min: bool,
    /// Never prove an identity by testing it at random points
    #[arg(long, help_heading = "Searching")]
    pub exact: bool,
    /// Reason without shortcuts: the same verdict, more slowly
    #[arg(long, help_heading = "Searching")]
    pub no_shortcuts: bool,
    /// Run one path at a time, and never many at once
    #[arg(long, help_heading = "Searching")]
    pub enumerate: bool,
    #[arg(long, hide = true, conflicts_with = "enumerate")]
    pub merge_always: bool,
    /// Check each answer of a shortcut or a cache against Z3; a disagreement is an internal error
    #[arg(long, help_heading = "Searching")]
    pub audit: bool,
}

impl SearchFlags {
    /// The default options, changed by the flags that were given.
    pub fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        self.apply(&mut options)?;
        Ok(options)
    }

    /// Changes `options` by the flags that were given. The last value given for an input wins.
    pub fn apply(&self, options: &mut Options) -> Result<()> {
        if let Some(kind) = self.check.iter().find(|kind| self.no_check.contains(kind)) {
            bail!("both --check {kind} and --no-check {kind} are given: drop one");
        }
        for (name, value) in &self.inputs {
            options.inputs.retain(|(earlier, _)| earlier != name);
            options.inputs.push((name.clone(), value.clone()));
        }
        options.disabled_checks.extend(&self.no_check);
        options.disabled_checks.retain(|kind| !self.check.contains(kind));
        options.disabled_checks.sort();
        options.disabled_checks.dedup();
        for (kind, is_on) in
            [(Kind::NonTermination, &mut options.check_termination), (Kind::ExitStatus, &mut options.check_exit_status)]
        {
            *is_on = (*is_on || self.check.contains(&kind)) && !self.no_check.contains(&kind);
        }
        if let Some(entry) = &self.entry {
            options.entry.clone_from(entry);
        }
        options.malloc_may_fail |= self.malloc_may_fail;
        options.literals = self.literals.unwrap_or(options.literals);
        options.threads = self.threads.map(NonZeroUsize::get).or(options.threads);
        options.timeout = self.timeout.or(options.timeout);
        options.query_timeout = self.query_timeout.unwrap_or(options.query_timeout);
        options.max_errors = self.max_errors.map_or(options.max_errors, NonZeroUsize::get);
        options.max_depth = self.max_depth.unwrap_or(options.max_depth);
        options.shortest |= self.min;
        options.exact |= self.exact;
        options.enumerate |= self.enumerate;
        options.merge_always |= self.merge_always;
        options.audit |= self.audit;
        options.shortcuts &= !self.no_shortcuts;
        Ok(())
    }
}

fn parse_input(text: &str) -> Result<(String, String), String> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.into(), value.into())),
        _ => Err("write the input's name and its value, as in N=3".into()),
    }
}

pub(crate) fn parse_count(text: &str) -> Result<NonZeroUsize, String> {
    text.parse().map_err(|_| "give a whole number, 1 or more".into())
}

/// Reads a positive number of seconds.
pub(crate) fn parse_seconds(text: &str) -> Result<Duration, String> {
    // Longer than any run, and short enough to add to a clock's reading without overflow.
    const LONGEST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("give a positive number of seconds, such as 60 or 0.5".into()),
    }
}

/// Reads `K/N`.
pub(crate) fn parse_shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("write K/N with K from 1 to N, as in 3/8".into()),
    }
}
