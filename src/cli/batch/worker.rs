//! The process of one job. It leads its own process group, and tells the batch what it finds on stdout.

use std::{fs, io, thread, time::Duration};

use anyhow::Result;
use clap::Args;
use serde::{Deserialize, Serialize};
use symrs::Report;

use super::{
    flags::parse_job,
    stamp::{Moment, Stamp},
};
use crate::cli::{
    output::{OutputFlags, print},
    supervise::supervise,
};

#[derive(Args)]
pub(crate) struct WorkerArguments {
    /// For a job that sets no number of its own.
    pub(super) threads: usize,
    /// For a job that sets no limit of its own.
    pub(super) seconds: u64,
    #[arg(long)]
    pub(super) detailed: bool,
    #[arg(last = true)]
    pub(super) words: Vec<String>,
}

/// One line of a worker's output.
#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// Sent before the search, so that it is known even of a job that has to be killed.
    Loaded(Option<Stamp>),
    Ended(Box<Result<Report, String>>),
}

fn send(message: &Message) -> Result<()> {
    print(&(serde_json::to_string(message)? + "\n"))
}

pub(crate) fn work(arguments: &WorkerArguments) -> Result<u8> {
    die_with_the_batch();
    // If the machine runs out of memory before any limit is met, the kernel is to take a job, not the batch.
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
    let outcome = verify(arguments).map_err(|error| format!("{error:#}"));
    send(&Message::Ended(Box::new(outcome))).map(|()| 0)
}

/// The batch holds the other end of stdin, which closes however the batch ends.
fn die_with_the_batch() {
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        super::process::kill_group(std::process::id());
    });
}

fn verify(arguments: &WorkerArguments) -> Result<Report> {
    let start = Moment::now();
    let flags = parse_job(&arguments.words)?;
    let mut options = flags.search.options()?;
    options.threads.get_or_insert(arguments.threads);
    options.timeout.get_or_insert(Duration::from_secs(arguments.seconds));
    (options.coverage, options.record_steps) = (arguments.detailed, arguments.detailed);
    let output = OutputFlags { json: true, quiet: true, ..OutputFlags::default() };
    flags.grow.run(&mut options, |options| {
        let sources = flags.compile.sources(&flags.files);
        supervise(&output, options.clone(), move |options, control| {
            control.when_loaded(move |dependencies| {
                let stamp = start.and_then(|start| Stamp::take(dependencies, start));
                // A path that is not UTF-8 cannot be sent.
                let _ = send(&Message::Loaded(stamp)).or_else(|_| send(&Message::Loaded(None)));
            });
            symrs::verify(&sources, options, control)
        })
    })
}
