//! The results of a batch: as JSON, which is also what a shard of it stores, and as an exit code.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use symrs::{
    Report, Shard,
    internal::{digest, identity_of_symrs},
    report::{Job, Reason, Status, TerminalStyle, Verdict, to_table},
};

use crate::cli::{
    EXIT_ERROR,
    files::ReportFiles,
    output::{has_color, print},
};

#[derive(Serialize, Deserialize)]
pub(crate) struct Results {
    /// The version of the format. Its name tells these results from the report of a run.
    batch_format: u32,
    /// The worst of the jobs'.
    status: Status,
    jobs: Vec<Entry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shard: Option<Part>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    name: String,
    status: Status,
    verdict: Option<Verdict>,
    expected: Option<Verdict>,
    reused: bool,
    error: Option<String>,
    report: Option<Report>,
}

/// What ties one shard of a batch to the others.
#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    #[serde(flatten)]
    shard: Shard,
    /// A digest of all the batch's jobs, and of symrs itself.
    fingerprint: String,
    /// How many jobs the whole batch has.
    total_jobs: usize,
    /// The digests that each file had when this shard's jobs read it.
    files: BTreeMap<String, BTreeSet<String>>,
}

impl Part {
    pub fn new(
        shard: Shard,
        total_jobs: usize,
        jobs: String,
        files: BTreeMap<PathBuf, BTreeSet<String>>,
    ) -> Result<Self> {
        let symrs = identity_of_symrs().context("cannot identify symrs")?;
        let files = files.into_iter().map(|(path, digests)| (path.display().to_string(), digests)).collect();
        Ok(Self { shard, fingerprint: digest([symrs.as_bytes(), jobs.as_bytes()]), total_jobs, files })
    }
}

impl From<Job> for Entry {
    fn from(job: Job) -> Self {
        let (status, error) = (job.status(), job.outcome.as_ref().err().cloned());
        let report = job.outcome.ok();
        let verdict = report.as_ref().map(|report| report.verdict);
        Self { name: job.name, status, verdict, expected: job.expected, reused: job.reused, error, report }
    }
}

impl From<Entry> for Job {
    fn from(entry: Entry) -> Self {
        let mut job = Job::new(entry.name, entry.report.ok_or(entry.error.unwrap_or_default()));
        (job.expected, job.reused) = (entry.expected, entry.reused);
        job
    }
}

impl Results {
    pub const FORMAT: u32 = 1;

    pub(super) fn new(jobs: Vec<Job>, shard: Option<Part>) -> Self {
        let status = jobs.iter().map(Job::status).max().unwrap_or(Status::Passed);
        Self { batch_format: Self::FORMAT, status, jobs: jobs.into_iter().map(Entry::from).collect(), shard }
    }

    /// The jobs of all the shards, and an incomplete one for whatever keeps them from being the whole batch.
    pub fn merge(parts: Vec<Self>, mut gaps: Vec<String>) -> Self {
        let shards: Vec<_> = parts.iter().filter_map(|part| part.shard.as_ref()).collect();
        gaps.extend(Shard::census(&Vec::from_iter(shards.iter().map(|part| (part.shard, &*part.fingerprint)))));
        let mut files: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (path, digests) in shards.iter().flat_map(|part| &part.files) {
            files.entry(path).or_default().extend(digests);
        }
        let changed = files.into_iter().filter(|(_, digests)| digests.len() > 1);
        gaps.extend(
            changed.map(|(path, _)| format!("the shards saw different versions of {path}; run them all again")),
        );
        let names: BTreeSet<_> = parts.iter().flat_map(|part| &part.jobs).map(|job| &job.name).collect();
        if gaps.is_empty() && shards.iter().any(|part| part.total_jobs != names.len()) {
            gaps.push(format!("the shards hold {} jobs of {}", names.len(), shards[0].total_jobs));
        }

        let mut jobs = Vec::new();
        for part in parts {
            let index = part.shard.map(|part| part.shard.index);
            jobs.extend(part.jobs.into_iter().enumerate().map(|(round, entry)| ((round, index), Job::from(entry))));
        }
        jobs.sort_by_key(|(place, _)| *place);
        let gaps = gaps.into_iter().map(|gap| Job::new(format!("({gap})"), Ok(Report::stopped(Reason::Partial, gap))));
        Self::new(jobs.into_iter().map(|(_, job)| job).chain(gaps).collect(), None)
    }

    /// Prints the results and writes the files that were asked for. Returns the exit code.
    pub fn conclude(self, json: bool, quiet: bool, files: &ReportFiles) -> Result<u8> {
        let text = json.then(|| serde_json::to_string_pretty(&self)).transpose()?;
        let jobs: Vec<Job> = self.jobs.into_iter().map(Job::from).collect();
        let mut style = TerminalStyle::default();
        (style.color, style.quiet) = (has_color(), quiet);
        let mut text = text.map_or_else(|| to_table(&jobs, style), |json| json + "\n");
        let is_doubtful = |job: &Job| job.reused && job.status() == Status::Unsettled;
        if !json && jobs.iter().any(is_doubtful) {
            text.insert_str(0, "note: incomplete results were reused; --retry runs those jobs again\n\n");
        }
        print(&text).and(files.write(&jobs))?;
        Ok(match self.status {
            Status::Passed => Verdict::Verified.exit_code(),
            Status::Unsettled => Verdict::Incomplete.exit_code(),
            Status::Failed => Verdict::Violated.exit_code(),
            Status::Error => EXIT_ERROR,
        })
    }
}
