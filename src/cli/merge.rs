//! `symrs merge`.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use serde_json::Value;
use symrs::{
    Report, Shard,
    report::{Job, Reason, Verdict},
};

use super::{batch::Results, files::ReportFiles, output::OutputFlags};

const EXAMPLES: &str = "\
Examples:
  # One search in four parts
  for k in 1 2 3 4; do symrs run driver.c kernel.c --shard $k/4 --json > part$k.json; done
  symrs merge part?.json
  # The parts of `symrs batch --shard K/N --json`, in a folder
  symrs merge parts/ --junit results.xml";
const CURE: &str = "make one with `symrs run` or `symrs batch`, and --shard K/N --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct MergeArguments {
    /// The JSON output of each shard, or folders of such .json files
    #[arg(value_name = "FILE", required = true)]
    parts: Vec<PathBuf>,
    /// Print the result as one JSON object, and nothing else, on stdout
    #[arg(long)]
    json: bool,
    /// Print only the verdict and its reasons
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    files: ReportFiles,
}

#[derive(Default)]
struct Parts {
    of_search: Vec<Report>,
    of_batch: Vec<Results>,
    /// What the files of shards that were stopped early leave unsettled.
    gaps: Vec<String>,
}

impl Parts {
    fn read(paths: &[PathBuf]) -> Result<Self> {
        let mut parts = Self::default();
        for path in paths {
            files_in(path)?.iter().try_for_each(|file| parts.add(file))?;
        }
        let is_mixed = !parts.of_search.is_empty() && !parts.of_batch.is_empty();
        ensure!(!is_mixed, "some files are from `symrs run` and some from `symrs batch`; merge them separately");
        Ok(parts)
    }

    fn add(&mut self, path: &Path) -> Result<()> {
        let name = path.display();
        let bytes = fs::read(path).with_context(|| format!("cannot read {name}"))?;
        let value: Value = match serde_json::from_slice(&bytes) {
            Ok(value) => value,
            Err(error) if error.is_eof() => {
                self.gaps.push(format!("{name} is empty or cut short; run its shard again"));
                return Ok(());
            }
            Err(error) => bail!("{name} is not the result of a shard ({error}); {CURE}"),
        };
        let is_batch = value.get("batch_format").is_some();
        let (field, known) = if is_batch { ("batch_format", Results::FORMAT) } else { ("format", Report::FORMAT) };
        let format = value[field].as_u64().with_context(|| format!("{name} is not the result of a shard; {CURE}"))?;
        ensure!(format == u64::from(known), "{name} is in format {format} and this symrs reads {known}; upgrade symrs");
        let damaged = || format!("{name} is damaged; run its shard again");
        if value["shard"].is_null() {
            // A run that is abandoned, as while clang is at work, does not know its fingerprint yet.
            let was_abandoned = value["verdict"] == "incomplete" && value["checks"] == Value::Array(Vec::new());
            ensure!(was_abandoned, "{name} is the result of a whole run, not of a shard; {CURE}");
            self.gaps.push(format!("{name} is from a run that was stopped early; run its shard again"));
        } else if is_batch {
            self.of_batch.push(serde_json::from_slice(&bytes).with_context(damaged)?);
        } else {
            self.of_search.push(serde_json::from_slice(&bytes).with_context(damaged)?);
        }
        Ok(())
    }
}

fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.with_context(|| format!("cannot read {}", path.display()))?;
    files.retain(|file| file.extension() == Some("json".as_ref()));
    files.sort();
    Ok(files)
}

pub(super) fn run(arguments: &MergeArguments) -> Result<u8> {
    let MergeArguments { parts, json, quiet, files } = arguments;
    files.check()?;
    let parts = Parts::read(parts).or_else(|error| files.write_error("merge", error))?;
    if !parts.of_batch.is_empty() {
        return Results::merge(parts.of_batch, parts.gaps).conclude(*json, *quiet, files);
    }
    let shards: Vec<Shard> = parts.of_search.iter().filter_map(|part| Some(part.shard.as_ref()?.shard)).collect();
    let mut report = Report::merge(parts.of_search);
    for gap in parts.gaps {
        report.incomplete.append(&mut Report::stopped(Reason::Partial, gap).incomplete);
        report.verdict = if report.violations.is_empty() { Verdict::Incomplete } else { Verdict::Violated };
    }
    let shown = OutputFlags { json: *json, quiet: *quiet, ..OutputFlags::default() }.show(&report);
    let (code, count) = (report.verdict.exit_code(), shards.first().map_or(0, |shard| shard.count));
    shown.and(files.write(&[Job::new(format!("{count} shards"), Ok(report))])).map(|()| code)
}
