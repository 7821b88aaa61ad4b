//! LLVM's reader trusts its input, and can crash on a file with a few wrong bytes. The process is
//! lost by then, but it can still name the file and leave with the exit code for bad input.

use std::{
    cell::Cell,
    ffi::{CStr, c_char, c_int},
    mem, ptr,
    sync::OnceLock,
};

const SIGNALS: [c_int; 5] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGABRT, libc::SIGILL, libc::SIGFPE];
const EXIT_BAD_INPUT: c_int = 2;

static EARLIER_ACTIONS: OnceLock<[libc::sigaction; SIGNALS.len()]> = OnceLock::new();

thread_local! {
    /// The message of this thread's live `Blame`.
    static LAST_WORDS: Cell<Option<*const str>> = const { Cell::new(None) };
}

/// While it lives, a crash on this thread is put down to a damaged file.
pub(super) struct Blame {
    _message: String,
}

impl Blame {
    pub fn new(file: &str) -> Self {
        EARLIER_ACTIONS.get_or_init(install_handlers);
        let message = format!("error: {file}: the file is damaged, and LLVM cannot read it; compile it again\n");
        LAST_WORDS.set(Some(ptr::from_ref(message.as_str())));
        Self { _message: message }
    }
}

impl Drop for Blame {
    fn drop(&mut self) {
        LAST_WORDS.set(None);
    }
}

fn install_handlers() -> [libc::sigaction; SIGNALS.len()] {
    // SAFETY: all zeros is a valid `sigaction`, and the handlers have the signatures that are expected.
    unsafe {
        llvm_sys::error_handling::LLVMInstallFatalErrorHandler(Some(on_fatal_error));
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_signal as extern "C" fn(c_int) as usize;
        action.sa_flags = libc::SA_ONSTACK;
        SIGNALS.map(|signal| {
            let mut earlier = mem::zeroed();
            libc::sigaction(signal, &action, &mut earlier);
            earlier
        })
    }
}

fn exit_if_blamed() {
    if let Some(message) = LAST_WORDS.get() {
        // SAFETY: the pointer is set only while its `Blame` lives. Both calls are safe in a signal handler.
        unsafe {
            libc::write(libc::STDERR_FILENO, message.cast(), (&*message).len());
            libc::_exit(EXIT_BAD_INPUT);
        }
    }
}

extern "C" fn on_signal(signal: c_int) {
    exit_if_blamed();
    // Not ours: step aside. A faulting instruction runs again, and `abort` raises its signal again.
    let index = SIGNALS.iter().position(|known| *known == signal);
    // SAFETY: the action is one that the system gave us for this signal.
    unsafe {
        match EARLIER_ACTIONS.get().zip(index) {
            Some((actions, index)) if actions[index].sa_sigaction != libc::SIG_DFL => {
                libc::sigaction(signal, &actions[index], ptr::null_mut());
            }
            _ => {
                libc::signal(signal, libc::SIG_DFL);
                libc::raise(signal);
            }
        }
    }
}

extern "C" fn on_fatal_error(reason: *const c_char) {
    // SAFETY: LLVM passes a string that ends in zero.
    eprintln!("LLVM: {}", unsafe { CStr::from_ptr(reason) }.to_string_lossy());
    exit_if_blamed();
    // LLVM would exit with 1, which means a violation.
    std::process::abort();
}
