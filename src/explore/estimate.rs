//! Estimates how many paths there are, for the progress bar, by Knuth's method: follow random paths,
//! and average the products of the numbers of alternatives along them.

use std::{
    rc::Rc,
    sync::atomic::Ordering::Relaxed,
    time::{Duration, Instant},
};

use bumpalo::Bump;

use super::{Gauge, Search, confirm::run_to_end};
use crate::{
    Options,
    exec::{Guide, Log, Machine},
    solver::Backend,
};

/// A shorter run needs no estimate.
pub(super) const DELAY: Duration = Duration::from_millis(700);
/// Estimating takes one part in this many of a core's time, and stops at so many paths.
const TIME_SHARE: u32 = 50;
const MOST_PATHS: u32 = 10_000;

pub(super) fn estimate(search: &Search, gauge: &Gauge, start: Instant) {
    let options = Options { print: false, profile: false, audit: false, ..search.options.clone() };
    let backend = Rc::new(Backend::new(options.query_timeout, gauge.interrupter.clone()));
    let (mut total, mut paths, mut spent) = (0.0, 0, Duration::ZERO);
    while !backend.is_stopped() && paths < MOST_PATHS {
        if spent * TIME_SHARE > start.elapsed() {
            drop(search.wait(search.ledger()));
            continue;
        }
        let (arena, begun) = (Bump::new(), Instant::now());
        let mut machine =
            Machine::new(&search.program, &options, &arena, backend.clone(), Guide::Random, Log::default());
        run_to_end(&mut machine, &backend);
        (total, paths, spent) = (total + 1.0 / machine.path.position().weight, paths + 1, spent + begun.elapsed());
        search.estimate.store((total / f64::from(paths)).to_bits(), Relaxed);
    }
}
