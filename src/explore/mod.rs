//! The search: workers, the tasks that they share, and the limits on the whole run.
//!
//! A task is a stretch of the search order, named by the decisions that lead to its start. A worker
//! gives away only the end of its stretch, so sorting the tasks restores the order of one thread.

mod confirm;
mod estimate;
mod replay;
mod summary;
mod tally;
mod worker;

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    sync::{
        Arc, Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, AtomicUsize, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use crossbeam_deque::Injector;

use self::tally::Tally;
use crate::{
    Control, Error, Options, Progress, Report,
    exec::Log,
    ir::Program,
    solver::Interrupter,
    vocabulary::{Incomplete, Kind, Location, Reason},
};

const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// How long a worker may take to stop. Z3 does not always listen, and such a worker is left behind.
const GRACE: Duration = Duration::from_secs(1);
/// Z3 recurses over formulas. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;

/// A place in the search order: the alternative taken at each fork.
type Order = Vec<u32>;

#[derive(Default)]
struct Ledger {
    /// The tasks that are waiting or running.
    open: BTreeSet<Order>,
    tallies: BTreeMap<Order, Tally>,
    /// The first place at which each distinct violation was found.
    violations: BTreeMap<(Kind, Location), Order>,
    /// Enough violations lie up to here, so nothing later matters.
    cutoff: Option<Order>,
    running_workers: usize,
}

impl Ledger {
    fn is_needed(&self, order: &Order) -> bool {
        self.cutoff.as_ref().is_none_or(|cutoff| order <= cutoff)
    }

    fn is_settled(&self) -> bool {
        self.open.first().is_none_or(|first| !self.is_needed(first))
    }
}

/// What one worker shows of itself, on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Gauge {
    paths: AtomicU64,
    /// The bits of the number of paths that have ended in any way.
    ends: AtomicU64,
    interrupter: Arc<Interrupter>,
}

impl Gauge {
    fn add_paths(&self, count: u64) {
        self.paths.store(self.paths.load(Ordering::Relaxed).saturating_add(count), Ordering::Relaxed);
    }

    fn ends(&self) -> f64 {
        f64::from_bits(self.ends.load(Ordering::Relaxed))
    }

    fn add_ends(&self, count: f64) {
        self.ends.store((self.ends() + count).to_bits(), Ordering::Relaxed);
    }
}

struct Search {
    program: Program,
    options: Options,
    control: Control,
    tasks: Injector<Log>,
    ledger: Mutex<Ledger>,
    changed: Condvar,
    /// Workers that wait for a task.
    hungry: AtomicUsize,
    /// Rises whenever the cutoff moves.
    cutoff_version: AtomicU64,
    /// The bits of the estimated number of ends; 0 until there is one.
    estimate: AtomicU64,
    /// One for each worker, and the last for the estimator.
    gauges: Vec<Gauge>,
}

impl Search {
    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'l>(&self, ledger: MutexGuard<'l, Ledger>) -> MutexGuard<'l, Ledger> {
        self.changed.wait_timeout(ledger, WATCH_INTERVAL).unwrap_or_else(PoisonError::into_inner).0
    }

    fn offer(&self, task: Log) {
        let mut ledger = self.ledger();
        ledger.open.insert(task.order());
        self.tasks.push(task);
        self.changed.notify_all();
    }

    fn note_violation(&self, key: (Kind, Location), order: Order) {
        let mut ledger = self.ledger();
        let first = ledger.violations.entry(key).or_insert_with(|| order.clone());
        *first = order.min(std::mem::take(first));
        let mut orders: Vec<_> = ledger.violations.values().cloned().collect();
        orders.sort();
        ledger.cutoff = orders.into_iter().nth(self.options.max_errors.max(1) - 1);
        self.cutoff_version.fetch_add(1, Ordering::Relaxed);
    }

    fn progress(&self) -> Progress {
        let paths = self.gauges.iter().map(|gauge| gauge.paths.load(Ordering::Relaxed)).fold(0, u64::saturating_add);
        let ends: f64 = self.gauges.iter().map(Gauge::ends).sum();
        let estimate = f64::from_bits(self.estimate.load(Ordering::Relaxed));
        Progress { paths, fraction: if estimate > 0.0 { (ends / estimate).min(0.99) } else { 0.0 } }
    }

    /// Runs `work` with a gauge, on a thread that `stop_workers` waits for.
    fn spawn(self: &Arc<Self>, gauge: usize, work: impl FnOnce(&Self, &Gauge) + Send + 'static) -> io::Result<()> {
        let (search, mut ledger) = (self.clone(), self.ledger());
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            work(&search, &search.gauges[gauge]);
            search.ledger().running_workers -= 1;
            search.changed.notify_all();
        })?;
        ledger.running_workers += 1;
        Ok(())
    }

    /// Waits until the search is settled, or else tells why it was cut short.
    fn watch(self: &Arc<Self>, start: Instant) -> Option<Incomplete> {
        let (mut ledger, mut is_estimating) = (self.ledger(), false);
        while !ledger.is_settled() {
            // A search of one long path has nothing to estimate.
            if !is_estimating && start.elapsed() > estimate::DELAY && self.progress().paths > 1 {
                is_estimating = true;
                drop(ledger);
                // Without the thread, the run only lacks an estimate.
                let _ =
                    self.spawn(self.gauges.len() - 1, move |search, gauge| estimate::estimate(search, gauge, start));
                ledger = self.ledger();
                continue;
            }
            if self.control.is_cancelled() {
                return Some(Incomplete::new(Reason::Interrupted, "the run was interrupted"));
            }
            if let Some(limit) = self.options.timeout.filter(|limit| start.elapsed() >= *limit) {
                let message = format!(
                    "the time limit of {} s ran out; lower the bounds, or raise --timeout",
                    limit.as_secs_f64()
                );
                return Some(Incomplete::new(Reason::Timeout, message));
            }
            self.control.set_progress(self.progress());
            ledger = self.wait(ledger);
        }
        None
    }

    fn stop_workers(&self) {
        let (start, mut ledger) = (Instant::now(), self.ledger());
        while ledger.running_workers > 0 && start.elapsed() < GRACE {
            self.gauges.iter().for_each(|gauge| gauge.interrupter.stop());
            self.changed.notify_all();
            ledger = self.wait(ledger);
        }
    }
}

/// Explores a program. The time limit counts from `start`.
pub(crate) fn explore(program: Program, options: &Options, control: &Control, start: Instant) -> Result<Report, Error> {
    // These need the paths one after another.
    let is_sequential = options.trace.is_some() || options.shortest || options.show_steps || options.show_states;
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = if is_sequential { 1 } else { options.threads.unwrap_or_else(cores).max(1) };
    let search = Arc::new(Search {
        program,
        options: options.clone(),
        control: control.clone(),
        tasks: Injector::new(),
        ledger: Mutex::default(),
        changed: Condvar::new(),
        hungry: AtomicUsize::new(0),
        cutoff_version: AtomicU64::new(0),
        estimate: AtomicU64::new(0),
        gauges: (0..=threads).map(|_| Gauge::default()).collect(),
    });
    search.offer(Log::default());
    for index in 0..threads {
        if let Err(cause) = search.spawn(index, worker::work) {
            search.stop_workers();
            return Err(Error::Tool(format!("cannot start {threads} threads: {cause}; ask for fewer with -j")));
        }
    }
    let cut_short = search.watch(start);
    search.stop_workers();
    control.set_progress(search.progress());
    let tallies = std::mem::take(&mut search.ledger().tallies);
    let mut report = summary::summarise(&search, tallies.into_values(), cut_short);
    (report.statistics.threads, report.statistics.seconds) = (threads, start.elapsed().as_secs_f64());
    Ok(report)
}
