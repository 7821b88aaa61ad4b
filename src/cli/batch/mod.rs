//! `symrs batch`: many runs, each in a process of its own.
//!
//! Whether it comes from a suite or from a folder, a job is a working folder and the words of a
//! `symrs run` command. That is what its process is given, and what its stored result is filed under.

mod cache;
mod flags;
mod folder;
mod pool;
mod process;
mod progress;
mod results;
mod stamp;
mod suite;
mod worker;

use std::{
    fs,
    num::NonZeroUsize,
    path::{Path, PathBuf},
    thread,
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use symrs::{
    Shard,
    report::{Job, NativeTest},
};
use wildmatch::WildMatch;

use self::{
    cache::Cache,
    flags::{Expectation, Overrides, parse_job},
    progress::Progress,
    results::Part,
};
pub(super) use self::{
    results::Results,
    worker::{WorkerArguments, work},
};
use super::{
    files::{ReportFiles, write_file},
    flags::{parse_count, parse_shard},
    output::{print, print_aside},
    task::check_test_path,
};

const SUITE_NAME: &str = "symrs.toml";
const EXAMPLES: &str = "\
Examples:
  # The suite in ./symrs.toml
  symrs batch
  # Every driver in a folder
  symrs batch drivers/ -I include --timeout 60
  # Some of the jobs, more deeply
  symrs batch symrs.toml --filter 'spmv*' --input N=5
  # In CI
  symrs batch --junit results.xml --html results.html --emit-tests failures/";

#[derive(Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(super) struct BatchArguments {
    /// A TOML suite, a folder that holds symrs.toml, or a folder of drivers
    #[arg(value_name = "SUITE", default_value = SUITE_NAME)]
    suite: PathBuf,
    /// Run only the jobs whose name holds this text, or matches it with * and ?
    #[arg(long, value_name = "PATTERN")]
    filter: Vec<String>,
    /// Leave out the jobs whose name holds or matches this
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// Print each job's name and command, and run nothing
    #[arg(long, conflicts_with = "json")]
    list: bool,
    /// Jobs to run at once [default: one for each core]
    #[arg(short = 'j', long, value_name = "N", value_parser = parse_count)]
    jobs: Option<NonZeroUsize>,
    /// Run only part K of N of the jobs; `symrs merge` combines the parts
    #[arg(long, value_name = "K/N", value_parser = parse_shard)]
    shard: Option<Shard>,
    /// Keep results in this folder [default: .symrs beside the suite]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Neither reuse nor keep results
    #[arg(long, conflicts_with = "cache")]
    no_cache: bool,
    /// Run again the jobs that were incomplete, even if nothing has changed
    #[arg(long)]
    retry: bool,
    /// Print the results as one JSON object, and nothing else, on stdout
    #[arg(long)]
    json: bool,
    /// Show no progress, and list only the jobs that did not pass
    #[arg(short, long)]
    quiet: bool,
    /// Write each job's first violation into this folder, as a plain C program that fails without symrs
    #[arg(long, value_name = "DIR")]
    emit_tests: Option<PathBuf>,
    #[command(flatten)]
    files: ReportFiles,
    #[command(flatten)]
    overrides: Overrides,
}

/// A job that is yet to run.
#[derive(Clone, Debug)]
struct Plan {
    name: String,
    /// Where the job is defined, as `file:line`.
    origin: String,
    /// Canonical. The paths in `words` start from here.
    folder: PathBuf,
    /// The arguments of `symrs run`, and `--memory`.
    words: Vec<String>,
    expectation: Option<Expectation>,
}

pub(super) fn run(arguments: &BatchArguments) -> Result<u8> {
    arguments.files.check()?;
    let (root, mut plans) = select(arguments).or_else(|error| arguments.files.write_error("batch", error))?;
    let whole = plans.iter().map(|plan| format!("{:?}", (&plan.name, &plan.words, plan.expectation))).collect();
    let total = plans.len();
    if let Some(shard) = arguments.shard {
        // Neighbours in a matrix cost about the same, so dealing them out in turn evens the load.
        plans = plans.into_iter().skip(shard.index as usize - 1).step_by(shard.count as usize).collect();
    }
    if arguments.list {
        let line = |plan: &Plan| format!("{}\t{}\n", plan.name, flags::command(&plan.words));
        return print(&plans.iter().map(line).collect::<String>()).map(|()| 0);
    }

    let folder = (!arguments.no_cache).then(|| arguments.cache.clone().unwrap_or(root.join(".symrs")));
    let mut cache = Cache::open(folder, arguments.files.html.is_some())?;
    let width = arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
    let progress = Progress::new(plans.len(), arguments.quiet);
    let jobs = pool::run(&plans, &mut cache, arguments.retry, width, progress);

    let emitted = arguments.emit_tests.as_deref().map_or(Ok(()), |folder| emit_tests(folder, &plans, &jobs));
    let part = arguments.shard.map(|shard| Part::new(shard, total, whole, cache.files_read())).transpose()?;
    let code = Results::new(jobs, part).conclude(arguments.json, arguments.quiet, &arguments.files)?;
    emitted.map(|()| code)
}

/// The suite's folder, and the jobs that the command line asks for.
fn select(arguments: &BatchArguments) -> Result<(PathBuf, Vec<Plan>)> {
    let BatchArguments { suite: path, filter, exclude, overrides, .. } = arguments;
    let file = if path.is_dir() { path.join(SUITE_NAME) } else { path.clone() };
    let is_suite = !path.is_dir() || file.exists();
    let root = if is_suite { file.parent().filter(|folder| *folder != "").unwrap_or(Path::new(".")) } else { path };
    let root = fs::canonicalize(root).with_context(|| format!("cannot read {}", path.display()))?;
    let mut plans = if is_suite { suite::read(&file, &root, overrides)? } else { folder::read(path, overrides)? };

    let matches =
        |plan: &Plan, pattern: &String| plan.name.contains(pattern) || WildMatch::new(pattern).matches(&plan.name);
    for pattern in filter {
        ensure!(plans.iter().any(|plan| matches(plan, pattern)), "no job matches `{pattern}`; --list shows the names");
    }
    plans.retain(|plan| filter.is_empty() || filter.iter().any(|pattern| matches(plan, pattern)));
    plans.retain(|plan| !exclude.iter().any(|pattern| matches(plan, pattern)));
    ensure!(!plans.is_empty(), "--exclude leaves no job; --list shows the names");
    Ok((root, plans))
}

fn emit_tests(folder: &Path, plans: &[Plan], jobs: &[Job]) -> Result<()> {
    let mut names = std::collections::HashSet::new();
    let mut result = Ok(());
    for (plan, job) in plans.iter().zip(jobs) {
        let Some(report) = job.outcome.as_ref().ok().filter(|report| !report.violations.is_empty()) else { continue };
        let mut name = plan.name.replace(|character: char| !character.is_alphanumeric() && character != '-', "_");
        while !names.insert(name.clone()) {
            name.push('_');
        }
        let path = folder.join(name + "_test.c");
        let emit = || {
            check_test_path(&path)?;
            let flags = parse_job(&plan.words)?;
            let test = NativeTest::new(
                report,
                &report.violations[0],
                &flags.sources_in(&plan.folder),
                &flags.search.options()?,
                &path,
            )?;
            test.caveats.iter().for_each(|caveat| print_aside(&format!("warning: {}: {caveat}", path.display())));
            write_file(&path, &test.text)
        };
        result = result.and(emit().with_context(|| format!("cannot make the test for {}", plan.name)));
    }
    result
}
