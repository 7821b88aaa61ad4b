//! One thread of the search.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    rc::Rc,
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::{
    Gauge, Search,
    confirm::confirm,
    replay::replay,
    tally::{Event, Tally},
};
use crate::{
    exec::{Fault, Guide, Log, Machine, Observer, PathData, Stop},
    solver::Backend,
    vocabulary::{Incomplete, Kind, Location, Reason},
};

/// A machine is replaced once it holds this many terms beyond twice what its first path needed.
const SPARE_TERMS: usize = 1 << 17;
/// Keeps a worker from spending its time on handing out crumbs.
const DONATION_INTERVAL: Duration = Duration::from_millis(1);
/// How often a task tries to confirm the failures of one check.
const MOST_ATTEMPTS: u32 = 16;

pub(super) fn work(search: &Search, gauge: &Gauge) {
    let backend = Rc::new(Backend::new(search.options.query_timeout, gauge.interrupter.clone()));
    while let Some(log) = next_task(search, gauge) {
        let (order, (queries, time)) = (log.order(), backend.usage());
        let mut task = Task::new(search, gauge, &backend);
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| task.run(log))) {
            let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let message = format!("symrs failed: {}; please report this", cause.unwrap_or("a panic"));
            task.tally.add_gap(Incomplete::new(Reason::Internal, message));
        }
        (task.tally.solver_queries, task.tally.solver_time) = (backend.usage().0 - queries, backend.usage().1 - time);
        let mut ledger = search.ledger();
        // A task that was stopped stays open, so that the search cannot pass for settled.
        if !backend.is_stopped() {
            ledger.open.remove(&order);
        }
        ledger.tallies.insert(order, task.tally);
        search.changed.notify_all();
    }
}

fn next_task(search: &Search, gauge: &Gauge) -> Option<Log> {
    let mut ledger = search.ledger();
    while !gauge.interrupter.is_stopped() && !ledger.is_settled() {
        match search.tasks.steal().success() {
            Some(task) if ledger.is_needed(&task.order()) => return Some(task),
            Some(_) => {}
            None => {
                search.hungry.fetch_add(1, Relaxed);
                ledger = search.wait(ledger);
                search.hungry.fetch_sub(1, Relaxed);
            }
        }
    }
    None
}

struct Task<'s> {
    search: &'s Search,
    gauge: &'s Gauge,
    backend: &'s Rc<Backend>,
    tally: Tally,
    attempts: FxHashMap<(Kind, Location), u32>,
    /// The length of the shortest failing execution, where that is sought.
    shortest: u64,
    cutoff_version: u64,
    last_donation: Instant,
    last_inputs: Option<Rc<PathData>>,
    /// When the profile was last sampled, and the seconds that it held then.
    last_sample: (Instant, f64),
}

impl<'s> Task<'s> {
    fn new(search: &'s Search, gauge: &'s Gauge, backend: &'s Rc<Backend>) -> Self {
        let (tally, attempts, now) = (Tally::default(), FxHashMap::default(), Instant::now());
        Self {
            search,
            gauge,
            backend,
            tally,
            attempts,
            shortest: u64::MAX,
            cutoff_version: 0,
            last_donation: now,
            last_inputs: None,
            last_sample: (now, 0.0),
        }
    }

    /// Terms are never freed one by one. Instead, a machine that has made many is dropped with its
    /// arena, and a fresh one follows the log to where it stood.
    fn run(&mut self, log: Log) {
        let Search { program, options, .. } = self.search;
        if let Some(trace) = &options.trace {
            return replay(self.search, self.backend, trace, &mut self.tally);
        }
        let mut rest = Some(log);
        while let Some(log) = rest {
            let arena = Bump::new();
            let mut machine = Machine::new(program, options, &arena, self.backend.clone(), Guide::Search, log);
            machine.observer = (options.show_steps || options.show_states).then(|| Observer::new(true, false));
            (self.last_inputs, self.last_sample) = (None, (Instant::now(), 0.0));
            rest = self.search_with(&mut machine);
            self.tally.absorb_machine(&mut machine);
        }
    }

    /// Gives what is left of the task, if a fresh machine should go on with it.
    fn search_with(&mut self, machine: &mut Machine<'_>) -> Option<Log> {
        let mut weight_limit = None;
        let mut stop = machine.run();
        loop {
            let has_ended = !matches!(stop, Stop::Poll) || machine.steps >= self.shortest;
            if has_ended {
                self.end_path(machine, stop);
            } else if self.search.options.profile {
                self.sample(machine);
            }
            if self.backend.is_stopped() || !self.is_needed(machine) {
                return None;
            }
            if self.search.hungry.load(Relaxed) > 0 {
                self.donate(machine);
            }
            if has_ended && machine.weight() > *weight_limit.get_or_insert(2 * machine.weight() + SPARE_TERMS) {
                return machine.suspend();
            }
            stop = match if has_ended { machine.backtrack()? } else { Ok(()) } {
                Ok(()) => machine.run(),
                Err(stop) => stop,
            };
        }
    }

    fn is_needed(&mut self, machine: &Machine<'_>) -> bool {
        let version = self.search.cutoff_version.load(Relaxed);
        if version == self.cutoff_version || machine.path.is_replaying() {
            return true;
        }
        self.cutoff_version = version;
        self.search.ledger().cutoff.as_ref().is_none_or(|cutoff| machine.path.so_far().order() < *cutoff)
    }

    fn donate(&mut self, machine: &mut Machine<'_>) {
        if self.search.tasks.is_empty() && self.last_donation.elapsed() >= DONATION_INTERVAL {
            machine.donate().into_iter().for_each(|task| self.search.offer(task));
            self.last_donation = Instant::now();
        }
    }

    /// Charges the time since the last sample, less what the solver has accounted for, to the current line.
    fn sample(&mut self, machine: &mut Machine<'_>) {
        let (site, elapsed) = (machine.user_site(), self.last_sample.0.elapsed().as_secs_f64());
        let accounted: f64 = machine.findings.profile.values().map(|line| line.seconds).sum();
        let own = (elapsed - (accounted - self.last_sample.1)).max(0.0);
        machine.findings.profile.entry(site).or_default().seconds += own;
        self.last_sample = (Instant::now(), accounted + own);
    }

    fn end_path(&mut self, machine: &mut Machine<'_>, stop: Stop) {
        if !machine.findings.gaps.is_empty() {
            machine.findings.gaps.drain(..).for_each(|gap| self.tally.add_gap(gap));
        }
        if !machine.findings.merged_paths.is_zero() {
            let merged = std::mem::take(&mut machine.findings.merged_paths);
            self.gauge.add_ends(merged.to_f64().value());
            self.gauge.add_paths(u64::try_from(&merged).unwrap_or(u64::MAX));
            self.tally.paths += merged;
        }
        self.gauge.add_ends(1.0);
        let is_own = !matches!(stop, Stop::Skipped | Stop::Interrupted) && machine.claim();
        if is_own && !machine.output.is_empty() && !matches!(stop, Stop::Pruned | Stop::Poll) {
            machine.print_output(&self.search.control);
        }
        match stop {
            Stop::Finished if is_own => {
                self.tally.paths += 1u8;
                self.tally.existence.note_finished(machine);
                self.gauge.add_paths(1);
                self.tally.note_inputs(machine, &mut self.last_inputs);
            }
            Stop::Pruned => {
                self.tally.pruned_paths += u64::from(is_own);
                self.tally.existence.note_pruned(machine);
            }
            Stop::Fault(fault) => self.investigate(machine, &fault),
            Stop::Gap(gap) => self.tally.add_gap(machine.incomplete(gap.reason, gap.message)),
            _ => {}
        }
    }

    fn investigate(&mut self, machine: &mut Machine<'_>, fault: &Fault) {
        let is_shortest = self.search.options.shortest;
        let attempts = self.attempts.entry((fault.kind, machine.location_of(fault))).or_default();
        if *attempts >= MOST_ATTEMPTS || machine.steps >= self.shortest {
            return;
        }
        match confirm(self.search, self.backend, machine.path.so_far()) {
            Ok(violation) => {
                if self.tally.inputs.is_empty() {
                    self.tally.note_inputs(machine, &mut self.last_inputs);
                    self.tally.inputs.values_mut().for_each(|input| input.range = None);
                }
                if is_shortest {
                    self.shortest = machine.steps;
                    self.tally.events.retain(|(_, event)| matches!(event, Event::Gap(_)));
                } else {
                    *attempts = MOST_ATTEMPTS;
                    self.search
                        .note_violation((violation.kind, violation.location.clone()), machine.path.so_far().order());
                }
                self.tally.events.push((self.tally.paths.clone(), Event::Violation(Box::new(violation))));
            }
            Err(None) => {}
            Err(Some(gap)) => {
                *attempts += 1;
                self.tally.add_gap(*gap);
            }
        }
    }
}
