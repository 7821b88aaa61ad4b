//! The live link between a run and its caller: stopping it, watching it, reading what it prints.

use std::{
    io::Write,
    path::PathBuf,
    sync::{
        Arc, Mutex, OnceLock, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// Executions that have run to their end.
    pub paths: u64,
    /// An estimate of the part of the search that is done, from 0 to 1.
    pub fraction: f64,
}

/// A handle on a run. Its clones share one state, so another thread can watch or stop the run.
#[derive(Clone, Default)]
pub struct Control {
    shared: Arc<Shared>,
}

type Listener = Box<dyn Fn(&[PathBuf]) + Send + Sync>;

#[derive(Default)]
struct Shared {
    when_loaded: OnceLock<Listener>,
    cancelled: AtomicBool,
    progress: Mutex<Progress>,
    output: Option<Mutex<Box<dyn Write + Send>>>,
}

impl Control {
    /// A handle whose run writes the program's output to `output`, one path at a time.
    pub fn with_output(output: impl Write + Send + 'static) -> Self {
        let output: Box<dyn Write + Send> = Box::new(output);
        Self { shared: Arc::new(Shared { output: Some(Mutex::new(output)), ..Shared::default() }) }
    }

    /// Makes the run stop soon and report what it knows.
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Ordering::Relaxed)
    }

    /// How far the run has come.
    pub fn progress(&self) -> Progress {
        *self.shared.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has `listener` told what a program was built from, as soon as it is linked. This may change in any release.
    #[doc(hidden)]
    pub fn when_loaded(&self, listener: impl Fn(&[PathBuf]) + Send + Sync + 'static) {
        self.shared.when_loaded.get_or_init(|| Box::new(listener));
    }

    pub(crate) fn note_loaded(&self, dependencies: &[PathBuf]) {
        self.shared.when_loaded.get().into_iter().for_each(|listener| listener(dependencies));
    }

    pub(crate) fn set_progress(&self, progress: Progress) {
        *self.shared.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }

    pub(crate) fn write(&self, text: &str) {
        if let Some(output) = &self.shared.output {
            let mut output = output.lock().unwrap_or_else(PoisonError::into_inner);
            // A closed pipe must not change the verdict.
            let _ = output.write_all(text.as_bytes()).and_then(|()| output.flush());
        }
    }
}
