//! Cuts Z3 short, at a time limit or for good.
//!
//! Z3's own `timeout` is not used: in 4.8.12, a timer that has fired goes back to a pool while it is
//! still locked, and a tactic that then takes it waits for ever.

use std::{
    sync::{
        Arc, Mutex, MutexGuard, Once, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use z3::{ContextHandle, SatResult};

const TICK: Duration = Duration::from_millis(10);

struct Check {
    handle: ContextHandle<'static>,
    start: Instant,
    limit: Duration,
    is_interrupted: bool,
}

/// Watches over the checks of one worker.
pub(crate) struct Interrupter {
    stopped: AtomicBool,
    /// Set only while Z3 is checking.
    running: Mutex<Option<Check>>,
    watchdog: Once,
}

impl Default for Interrupter {
    fn default() -> Self {
        Self { stopped: AtomicBool::new(false), running: Mutex::new(None), watchdog: Once::new() }
    }
}

impl Interrupter {
    fn running(&self) -> MutexGuard<'_, Option<Check>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
        self.interrupt_if_due();
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    fn interrupt_if_due(&self) {
        if let Some(check) =
            self.running().as_mut().filter(|check| self.is_stopped() || check.start.elapsed() >= check.limit)
        {
            check.is_interrupted = true;
            check.handle.interrupt();
        }
    }

    /// After `Unknown`, the solver may be in any state.
    pub(super) fn check(self: &Arc<Self>, solver: &z3::Solver, limit: Duration) -> SatResult {
        struct Clear<'i>(&'i Interrupter);
        impl Drop for Clear<'_> {
            fn drop(&mut self) {
                *self.0.running() = None;
            }
        }
        self.watchdog.call_once(|| {
            let watched = Arc::downgrade(self);
            thread::spawn(move || {
                while watched.upgrade().map(|interrupter| interrupter.interrupt_if_due()).is_some() {
                    thread::sleep(TICK);
                }
            });
        });
        let _clear = Clear(self);
        // SAFETY: the handle is used only under the lock, and `_clear` takes it away under the same
        // lock before this function returns or unwinds, while the solver keeps its context alive.
        let handle =
            unsafe { std::mem::transmute::<ContextHandle<'_>, ContextHandle<'static>>(solver.get_context().handle()) };
        *self.running() = Some(Check { handle, start: Instant::now(), limit, is_interrupted: false });
        let result = solver.check();
        if self.running().take().is_some_and(|check| !check.is_interrupted) {
            return result;
        }
        // An interrupt that comes just too late would make the next `push` fail unnoticed. Any check clears it.
        let spare = z3::Tactic::create_skip().solver();
        spare.set_params(&parameters());
        spare.check();
        SatResult::Unknown
    }
}

/// For every solver. Z3 would take over the handler of Ctrl-C, and swallow the signal.
pub(super) fn parameters() -> z3::Params {
    let mut parameters = z3::Params::new();
    parameters.set_bool("ctrl_c", false);
    parameters
}
