//! A batch's progress on stderr: a bar on a terminal, and in a log a line for each job that ran.

use std::{
    io::{self, IsTerminal},
    time::Duration,
};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use symrs::report::{Job, Status};

use crate::cli::output::print_aside;

pub(super) struct Progress {
    bar: ProgressBar,
    total: usize,
    is_quiet: bool,
}

impl Progress {
    pub fn new(total: usize, is_quiet: bool) -> Self {
        let bar = if is_quiet { ProgressBar::hidden() } else { ProgressBar::new(total as u64) };
        let style = ProgressStyle::with_template("[{bar:24}] {pos}/{len}  {wide_msg}").expect("a valid template");
        Self { bar: bar.with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear), total, is_quiet }
    }

    pub fn show_running<'a>(&self, jobs: impl Iterator<Item = (&'a str, Duration)>) {
        let names = jobs.map(|(name, time)| match time.as_secs() {
            0 => name.into(),
            seconds => format!("{name} ({seconds} s)"),
        });
        self.bar.set_message(names.collect::<Vec<String>>().join(", "));
    }

    pub fn count(&self, job: &Job) {
        self.bar.inc(1);
        if !self.is_quiet && !job.reused && (job.status() != Status::Passed || !io::stderr().is_terminal()) {
            let line = format!("[{}/{}] {}: {}", self.bar.position(), self.total, job.name, job.headline());
            self.bar.suspend(|| print_aside(&line));
        }
    }

    pub fn silence(&mut self) {
        self.is_quiet = true;
    }
}
