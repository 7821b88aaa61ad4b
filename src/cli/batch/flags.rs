//! The words of a job, and what is expected of it.

use std::{
    env,
    ffi::OsString,
    path::{self, Path, PathBuf},
};

use anyhow::{Result, anyhow};
use clap::{ArgMatches, Args, Command, FromArgMatches, Parser, ValueEnum, error::ErrorKind, parser::ValueSource};
use symrs::{
    Report, Sources,
    report::{Kind, Reason, Verdict},
};

use crate::cli::{
    civl_options, clang_flags,
    flags::{CompileFlags, SearchFlags},
    grow::GrowFlag,
};

/// What a job may set: the flags of `symrs run` that bear on its verdict, and a limit on memory.
#[derive(Parser, Clone)]
#[command(no_binary_name = true, args_override_self = true, disable_help_flag = true)]
pub(super) struct JobFlags {
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub compile: CompileFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub grow: GrowFlag,
    /// Stop a job that holds more memory than this, such as 500M or 4G [default: half of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Searching")]
    pub memory: Option<u64>,
}

impl JobFlags {
    /// The program of a job that runs in `folder`, as seen from the current folder.
    pub fn sources_in(&self, folder: &Path) -> Sources {
        let here = env::current_dir().unwrap_or_default();
        let folder = folder.strip_prefix(here).unwrap_or(folder);
        let mut sources = self.compile.sources(&self.files);
        let folders = sources.include_dirs.iter_mut().chain(&mut sources.system_include_dirs);
        for path in folders.chain(&mut sources.files).chain(&mut sources.compile_database) {
            *path = folder.join(&path);
        }
        sources
    }
}

/// Reads a job's words as `symrs run` would.
pub(super) fn parse_job(words: &[String]) -> Result<JobFlags> {
    let line = ["symrs", "run"].into_iter().chain(words.iter().map(String::as_str)).map(OsString::from);
    let words = clang_flags::wrap(civl_options::rewrite(line.collect())?);
    let flags = JobFlags::try_parse_from(&words[2..]).map_err(|error| {
        let text = error.to_string();
        let cause = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect::<Vec<_>>().join(" ");
        let cure = match error.kind() {
            ErrorKind::UnknownArgument => {
                "; a job takes the flags of `symrs run` for compiling, checking and searching"
            }
            _ => "",
        };
        anyhow!("{}{cure}", cause.trim_start_matches("error: "))
    })?;
    flags.search.options().map(|_| flags)
}

/// The `symrs run` command that does what the job does, for a shell in the job's folder.
pub(super) fn command(words: &[String]) -> String {
    let mut kept = Vec::new();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let is_plain = word.chars().all(|character| character.is_alphanumeric() || "-_=,./+".contains(character));
        match word.as_str() {
            "--memory" => drop(words.next()),
            _ if word.starts_with("--memory=") => {}
            _ if is_plain => kept.push(word.clone()),
            _ => kept.push(shlex::try_quote(word).unwrap_or_default().into_owned()),
        }
    }
    format!("symrs run {}", kept.join(" "))
}

/// Keeps a file's name from being read as a flag.
pub(super) fn operand(file: &str) -> String {
    if file.starts_with('-') { format!("./{file}") } else { file.into() }
}

/// Reads a number of bytes. Units are powers of 1024, and a bare number is in megabytes, as for Slurm.
fn parse_size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => Some(10),
        "" | "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes = number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * (1u64 << shift) as f64);
    bytes.filter(|bytes| *bytes >= 1.0).map(|bytes| bytes as u64).ok_or("give a size such as 500M or 4G".into())
}

/// The flags of a job that are given to `symrs batch` itself, as words to put after each job's own.
#[derive(Default)]
pub(super) struct Overrides {
    pub words: Vec<String>,
}

impl Overrides {
    fn arguments() -> Vec<clap::Arg> {
        let command = JobFlags::augment_args(Command::new("job"));
        // For the batch, -j counts jobs.
        command.get_arguments().filter(|flag| !flag.is_positional() && flag.get_id() != "threads").cloned().collect()
    }

    /// Whether they give the input or the macro a value, in place of those that a suite lists for it.
    pub fn fixes(&self, flag: &str, name: &str) -> bool {
        let values = self.words.iter().filter_map(|word| word.strip_prefix(flag)?.strip_prefix('='));
        values.filter_map(|value| value.split('=').next()).any(|given| given.trim() == name)
    }
}

impl Args for Overrides {
    fn augment_args(command: Command) -> Command {
        let command = command.next_help_heading(None).args(Self::arguments());
        command.mut_arg("timeout", |flag| flag.help("Stop a job after this long [default: 600]"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Overrides {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut words = Vec::new();
        for flag in Self::arguments() {
            let id = flag.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let short = || format!("-{}", flag.get_short().unwrap_or_default());
            let name = flag.get_long().map_or_else(short, |long| format!("--{long}"));
            if !flag.get_action().takes_values() {
                words.push(name);
                continue;
            }
            for value in matches.get_raw(id).into_iter().flatten() {
                // Jobs run in their own folders.
                let is_path = matches.try_get_many::<PathBuf>(id).is_ok();
                let value = if is_path { path::absolute(value)? } else { value.into() };
                words.push(format!("{name}={}", value.display()));
            }
        }
        Ok(Self { words })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|overrides| *self = overrides)
    }
}

/// The verdict that a job should get, and optionally why.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Expectation {
    Verified,
    Violated(Option<Kind>),
    Incomplete(Option<Reason>),
}

impl Expectation {
    pub fn parse(text: &str) -> Result<Self> {
        fn detail<T: ValueEnum + ToString>(word: Option<&&str>) -> Result<Option<T>> {
            let known = || T::value_variants().iter().map(T::to_string).collect::<Vec<_>>().join(", ");
            word.map(|word| T::from_str(word, false).map_err(|_| anyhow!("`{word}` is none of {}", known())))
                .transpose()
        }
        match text.split_whitespace().collect::<Vec<_>>().as_slice() {
            ["verified"] => Ok(Self::Verified),
            ["violated", rest @ ..] if rest.len() < 2 => detail(rest.first()).map(Self::Violated),
            ["incomplete", rest @ ..] if rest.len() < 2 => detail(rest.first()).map(Self::Incomplete),
            _ => Err(anyhow!("cannot expect `{text}`; write verified, violated [KIND] or incomplete [REASON]")),
        }
    }

    /// The verdict that counts as a pass, or else a sentence on why this report cannot be one.
    pub fn verdict_for(self, report: &Report) -> Result<Verdict, String> {
        let has_reason = |reason| report.incomplete.iter().any(|gap| gap.reason == reason);
        match (self, report.verdict) {
            (Self::Violated(Some(kind)), Verdict::Violated)
                if report.violations.iter().all(|found| found.kind != kind) =>
            {
                Err(format!("The job expects a violation of another kind, {kind}."))
            }
            (Self::Incomplete(Some(reason)), Verdict::Incomplete) if !has_reason(reason) => {
                Err(format!("The job expects to be incomplete for another reason, {reason}."))
            }
            (Self::Incomplete(_), Verdict::Incomplete)
                if has_reason(Reason::Interrupted) || has_reason(Reason::Internal) =>
            {
                Err("The job expects to be incomplete, but it did not get to run its course.".into())
            }
            (Self::Verified, _) => Ok(Verdict::Verified),
            (Self::Violated(_), _) => Ok(Verdict::Violated),
            (Self::Incomplete(_), _) => Ok(Verdict::Incomplete),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes() {
        assert_eq!(["300", "300M", "1.5 GiB", "2gb"].map(parse_size), [300 << 20, 300 << 20, 3 << 29, 2 << 30].map(Ok));
        assert!(["", "0", "-1G", "G", "nan", "4 cows"].iter().all(|text| parse_size(text).is_err()));
    }
}
