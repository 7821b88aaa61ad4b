//! Gets each job its outcome: from the cache, or from one of a limited number of processes.

use std::{
    collections::VecDeque,
    thread,
    time::{Duration, Instant},
};

use symrs::{
    Report,
    report::{Job, Reason, Verdict},
};

use super::{
    Plan,
    cache::{Cache, Slot},
    flags::{JobFlags, parse_job},
    process::{Process, resident_bytes},
    progress::Progress,
    worker::WorkerArguments,
};
use crate::cli::supervise::interrupts;

const DEFAULT_SECONDS: u64 = 600;
const POLL: Duration = Duration::from_millis(2);
const LIMITS_INTERVAL: Duration = Duration::from_millis(25);
const INTERRUPTED: &str = "the batch was interrupted; run it again to go on";

struct Waiting {
    index: usize,
    flags: JobFlags,
    slot: Option<Slot>,
}

struct Pool<'a> {
    plans: &'a [Plan],
    cache: &'a mut Cache,
    progress: Progress,
    waiting: VecDeque<Waiting>,
    running: Vec<(Waiting, Process)>,
    done: Vec<(usize, Job)>,
}

/// The outcome of each plan, in order, with at most `width` processes at a time.
pub(super) fn run(plans: &[Plan], cache: &mut Cache, retry: bool, width: usize, progress: Progress) -> Vec<Job> {
    interrupts();
    // Written now, the headers are older than every job. If that fails, each job that needs them says so.
    let _ = symrs::include_dir();
    let mut pool = Pool { plans, cache, progress, waiting: VecDeque::new(), running: Vec::new(), done: Vec::new() };
    (0..plans.len()).for_each(|index| pool.look_up(index, retry));
    let threads = (width / pool.waiting.len().max(1)).max(1);
    let mut last_check = Instant::now();
    while !pool.waiting.is_empty() || !pool.running.is_empty() {
        pool.collect();
        if interrupts() > 0 {
            pool.interrupt();
        }
        while let Some(job) = (pool.running.len() < width).then(|| pool.waiting.pop_front()).flatten() {
            pool.start(job, threads);
        }
        if last_check.elapsed() >= LIMITS_INTERVAL {
            pool.watch();
            last_check = Instant::now();
        }
        thread::sleep(POLL);
    }
    pool.done.sort_by_key(|(index, _)| *index);
    pool.done.into_iter().map(|(_, job)| job).collect()
}

impl Pool<'_> {
    fn look_up(&mut self, index: usize, retry: bool) {
        let flags = match parse_job(&self.plans[index].words) {
            Ok(flags) => flags,
            Err(error) => return self.record(index, Err(format!("{error:#}")), false),
        };
        let slot = self.cache.slot(&self.plans[index], &flags);
        let stored = slot.as_ref().and_then(|slot| self.cache.load(slot));
        match stored.filter(|report| !retry || report.verdict != Verdict::Incomplete) {
            Some(report) => self.record(index, Ok(report), true),
            None => self.waiting.push_back(Waiting { index, flags, slot }),
        }
    }

    fn start(&mut self, job: Waiting, threads: usize) {
        let Plan { folder, words, .. } = &self.plans[job.index];
        let arguments = WorkerArguments {
            threads,
            seconds: DEFAULT_SECONDS,
            detailed: self.cache.is_detailed,
            words: words.clone(),
        };
        match Process::start(folder, &arguments, &job.flags) {
            Ok(process) => self.running.push((job, process)),
            Err(cause) => {
                self.record(job.index, Err(format!("cannot start a process: {cause}; try a lower -j")), false)
            }
        }
    }

    fn collect(&mut self) {
        let ended: Vec<_> = self.running.extract_if(.., |(_, process)| process.has_ended()).collect();
        for (job, process) in ended {
            let (outcome, stamp) = process.finish();
            if let (Ok(report), Some(stamp)) = (&outcome, stamp) {
                self.cache.store(job.slot.as_ref(), stamp, report);
            }
            self.record(job.index, outcome, false);
        }
    }

    fn watch(&mut self) {
        let resident = resident_bytes(&Vec::from_iter(self.running.iter().map(|(_, process)| process.id())));
        self.running.iter_mut().for_each(|(_, process)| process.enforce_limits(&resident));
        let running = self.running.iter().map(|(job, process)| (&*self.plans[job.index].name, process.start.elapsed()));
        self.progress.show_running(running);
    }

    fn interrupt(&mut self) {
        self.progress.silence();
        self.running.iter_mut().for_each(|(_, process)| process.stop(Reason::Interrupted, INTERRUPTED));
        while let Some(job) = self.waiting.pop_front() {
            self.record(job.index, Ok(Report::stopped(Reason::Interrupted, INTERRUPTED)), false);
        }
    }

    fn record(&mut self, index: usize, outcome: Result<Report, String>, reused: bool) {
        let plan = &self.plans[index];
        let mut job = Job::new(&plan.name, outcome.map_err(|message| format!("{}: {message}", plan.origin)));
        job.reused = reused;
        if let (Ok(report), Some(expectation)) = (&mut job.outcome, plan.expectation) {
            match expectation.verdict_for(report) {
                Ok(verdict) => job.expected = Some(verdict),
                Err(hint) => report.hints.push(hint),
            }
        }
        self.progress.count(&job);
        self.done.push((index, job));
    }
}
