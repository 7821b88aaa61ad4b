//! Watches over a run, so that Ctrl-C and the time limit end it whatever it is doing.

use std::{
    io,
    sync::{
        Once,
        atomic::{AtomicU32, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use symrs::{Control, Error, Options, Report, report::Reason};

use super::{output::OutputFlags, progress::Screen};

const POLL: Duration = Duration::from_millis(50);
/// How long a run that should stop may take to hand in its own, fuller report.
const GRACE: Duration = Duration::from_secs(3);
/// LLVM and the lowering recurse over types and constants. Untouched pages cost nothing.
const STACK_BYTES: usize = 256 << 20;

static INTERRUPTS: AtomicU32 = AtomicU32::new(0);

/// How many times Ctrl-C has been pressed since the first call.
pub(crate) fn interrupts() -> u32 {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Without the handler Ctrl-C still ends the process, only without a report.
        let _ = ctrlc::set_handler(|| {
            INTERRUPTS.fetch_add(1, Ordering::Relaxed);
        });
    });
    INTERRUPTS.load(Ordering::Relaxed)
}

/// Runs `work` on its own thread, which is abandoned if it does not stop when it should.
pub(crate) fn supervise(
    flags: &OutputFlags,
    options: Options,
    work: impl FnOnce(&Options, &Control) -> Result<Report, Error> + Send + 'static,
) -> Result<Report> {
    let screen =
        if flags.json { Screen::new(io::stderr(), !flags.quiet) } else { Screen::new(io::stdout(), !flags.quiet) };
    let outcome = watch(&screen, options, work);
    screen.close();
    outcome
}

fn watch(
    screen: &Screen,
    options: Options,
    work: impl FnOnce(&Options, &Control) -> Result<Report, Error> + Send + 'static,
) -> Result<Report> {
    let control = Control::with_output(screen.clone());
    let (start, timeout) = (Instant::now(), options.timeout);
    let stopped = |reason, message: &str| {
        let mut report = Report::stopped(reason, message);
        report.paths = control.progress().paths;
        report.exact_paths = report.paths.to_string();
        report.statistics.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    };
    let interrupted = || stopped(Reason::Interrupted, "the run was interrupted");

    interrupts();
    let (sender, receiver) = mpsc::channel();
    let workers_control = control.clone();
    thread::Builder::new()
        .name("verify".into())
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work(&options, &workers_control)).is_ok())
        .context("cannot start a thread")?;

    let mut cancelled_at = None;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(Ok(report)) => return Ok(report),
            Ok(Err(error)) => {
                // The terminal sends Ctrl-C to clang too, whose death may get here before the signal does.
                thread::sleep(Duration::from_millis(10));
                return if interrupts() > 0 { interrupted() } else { Err(error.into()) };
            }
            Err(RecvTimeoutError::Disconnected) => {
                return stopped(Reason::Internal, "a defect in symrs stopped the run; please report it");
            }
            Err(RecvTimeoutError::Timeout) => screen.update(control.progress(), start.elapsed()),
        }
        if interrupts() > 0 {
            control.cancel();
            if interrupts() > 1 || cancelled_at.get_or_insert_with(Instant::now).elapsed() > GRACE {
                return interrupted();
            }
        } else if let Some(limit) = timeout.filter(|&limit| start.elapsed() > limit + GRACE) {
            control.cancel();
            let message = format!("the time limit of {} s ran out; raise --timeout", limit.as_secs_f64());
            return stopped(Reason::Timeout, &message);
        }
    }
}

/// Ends the process without the destructors of LLVM and Z3, which an abandoned run may still be using.
pub(super) fn exit(code: u8) -> ! {
    let _ = io::Write::flush(&mut io::stdout());
    // SAFETY: `_exit` takes no pointers and does not return.
    unsafe { libc::_exit(code.into()) }
}
