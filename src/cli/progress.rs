//! The progress bar, and the program's output, which share a terminal.

use std::{
    collections::VecDeque,
    io::{self, IsTerminal, Write},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use indicatif::{HumanCount, HumanDuration, ProgressBar, ProgressStyle};
use symrs::Progress;

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const STEPS: u64 = 1000;

/// Where a run's live output goes. Clones share one state.
#[derive(Clone)]
pub(super) struct Screen(Arc<Mutex<State>>);

#[derive(Clone, Copy)]
struct Reading {
    elapsed: Duration,
    fraction: f64,
}

struct State {
    /// Those of the last quarter of the run. Small cases come first in a search, so the average
    /// pace since the start would promise far too much.
    readings: VecDeque<Reading>,
    output: Box<dyn Write + Send>,
    wants_bar: bool,
    bar: Option<ProgressBar>,
    /// Whether the program's output is on the bar's terminal.
    is_shared: bool,
    /// Whether the program's last line lacks its end. The bar would erase such a line.
    is_mid_line: bool,
}

impl Screen {
    pub fn new(output: impl Write + IsTerminal + Send + 'static, wants_bar: bool) -> Self {
        let (is_shared, wants_bar) = (output.is_terminal(), wants_bar && io::stderr().is_terminal());
        Self(Arc::new(Mutex::new(State {
            output: Box::new(output),
            readings: VecDeque::new(),
            wants_bar,
            bar: None,
            is_shared,
            is_mid_line: false,
        })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn update(&self, progress: Progress, elapsed: Duration) {
        // A write that a pager holds up must not hold up the caller, who also watches for Ctrl-C.
        let Ok(mut state) = self.0.try_lock() else { return };
        if !state.wants_bar || elapsed < DELAY || (state.is_shared && state.is_mid_line) {
            return;
        }
        let now = Reading { elapsed, fraction: progress.fraction };
        state.readings.push_back(now);
        while state.readings.get(1).is_some_and(|reading| reading.elapsed < elapsed * 3 / 4) {
            state.readings.pop_front();
        }
        let earlier = state.readings[0];
        let bar = state.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("[{bar:24}] {wide_msg}").expect("a valid template");
            ProgressBar::new(STEPS).with_style(style.progress_chars("=> "))
        });
        bar.set_message(describe(progress.paths, now, earlier));
        bar.set_position((progress.fraction * STEPS as f64) as u64);
    }

    /// Takes the bar away, ends the program's last line, and drops whatever it prints later.
    pub fn close(&self) {
        let mut state = self.state();
        state.hide_bar();
        if state.is_mid_line {
            let _ = state.output.write_all(b"\n");
        }
        state.output = Box::new(io::sink());
    }
}

impl State {
    fn hide_bar(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut state = self.state();
        if state.is_shared {
            state.hide_bar();
        }
        state.is_mid_line = bytes.last().map_or(state.is_mid_line, |&last| last != b'\n');
        state.output.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.state().output.flush()
    }
}

/// Extrapolates from the pace since `earlier`.
fn describe(paths: u64, now: Reading, earlier: Reading) -> String {
    const YEAR: Duration = Duration::from_secs(365 * 24 * 3600);
    let percent = (100.0 * now.fraction).floor();
    let done = format!("{percent:.0}%  {} paths in {} s", HumanCount(paths), now.elapsed.as_secs());
    let pace = (now.fraction - earlier.fraction) / (now.elapsed - earlier.elapsed).as_secs_f64();
    if pace.is_nan() || pace <= 0.0 {
        return done;
    }
    match Duration::try_from_secs_f64((1.0 - now.fraction).max(0.0) / pace) {
        Ok(left) if left < YEAR => format!("{done}, about {} left", HumanDuration(left.max(DELAY))),
        _ => format!("{done}, no end in sight"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_follows_the_recent_pace_and_never_overflows() {
        let at = |seconds, fraction| Reading { elapsed: Duration::from_secs(seconds), fraction };
        assert_eq!(describe(5000, at(10, 0.75), at(8, 0.734375)), "75%  5,000 paths in 10 s, about 32 seconds left");
        assert_eq!(describe(7, at(10, 1e-300), at(8, 0.0)), "0%  7 paths in 10 s, no end in sight");
        assert_eq!(describe(0, at(10, 0.0), at(10, 0.0)), "0%  0 paths in 10 s");
    }
}
