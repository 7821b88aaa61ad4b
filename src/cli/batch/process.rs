//! A job's process, as the batch sees it: started, measured, stopped and read.

use std::{
    collections::HashMap,
    env, fs,
    io::{self, Read, Seek},
    os::unix::process::{CommandExt, ExitStatusExt},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    time::{Duration, Instant},
};

use symrs::{Report, report::Reason};

use super::{
    flags::JobFlags,
    stamp::Stamp,
    worker::{Message, WorkerArguments},
};

/// A worker keeps to its time limit by itself, and this much later is taken to be stuck.
const GRACE: Duration = Duration::from_secs(10);

pub(super) struct Process {
    child: Child,
    /// Stdout and stderr. Files, unlike pipes, never fill.
    streams: [fs::File; 2],
    pub start: Instant,
    timeout: Duration,
    memory: u64,
    /// Why the batch killed it.
    stopped: Option<Report>,
}

impl Process {
    pub fn start(folder: &Path, arguments: &WorkerArguments, flags: &JobFlags) -> io::Result<Self> {
        let streams = [tempfile::tempfile()?, tempfile::tempfile()?];
        // This is the running build, even after its file has been replaced.
        let mut command = Command::new("/proc/self/exe");
        command.arg0("symrs").args(["batch-job".into(), arguments.threads.to_string(), arguments.seconds.to_string()]);
        command.args(arguments.detailed.then_some("--detailed")).arg("--").args(&arguments.words);
        if let (Some(_), Ok(clang)) = (env::var_os("SYMRS_CLANG"), symrs::internal::find_clang()) {
            command.env("SYMRS_CLANG", clang);
        }
        command.current_dir(folder).env("PWD", folder).process_group(0).stdin(Stdio::piped());
        Ok(Self {
            child: command.stdout(streams[0].try_clone()?).stderr(streams[1].try_clone()?).spawn()?,
            streams,
            start: Instant::now(),
            timeout: flags.search.timeout.unwrap_or(Duration::from_secs(arguments.seconds)),
            memory: flags
                .memory
                .unwrap_or_else(|| system_value(libc::_SC_PHYS_PAGES) * system_value(libc::_SC_PAGESIZE) / 2),
            stopped: None,
        })
    }

    /// Kills it if it is beyond a limit. `resident` is what [`resident_bytes`] gave.
    pub fn enforce_limits(&mut self, resident: &HashMap<u32, u64>) {
        if resident.get(&self.child.id()).is_some_and(|bytes| *bytes > self.memory) {
            let limit = indicatif::HumanBytes(self.memory);
            self.stop(
                Reason::Limit,
                &format!("the memory limit of {limit} was passed; lower the bounds, or raise `memory`"),
            );
        } else if self.start.elapsed() > self.timeout + GRACE {
            let limit = self.timeout.as_secs_f64();
            self.stop(
                Reason::Timeout,
                &format!("the time limit of {limit} s ran out; lower the bounds, or raise `timeout`"),
            );
        }
    }

    pub fn stop(&mut self, reason: Reason, message: &str) {
        self.stopped.get_or_insert_with(|| Report::stopped(reason, message));
        kill_group(self.child.id());
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    /// Whether it has ended. It is not reaped, so its number cannot pass to another process yet.
    pub fn has_ended(&self) -> bool {
        // SAFETY: all zeros is a valid `siginfo_t`, which `waitid` fills in, or leaves with a pid of 0.
        unsafe {
            let mut info: libc::siginfo_t = std::mem::zeroed();
            let flags = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT;
            libc::waitid(libc::P_PID, self.child.id(), &mut info, flags) != 0 || info.si_pid() != 0
        }
    }

    /// Its outcome once it has ended, with the stamp of its program if the outcome is the program's doing.
    pub fn finish(mut self) -> (Result<Report, String>, Option<Stamp>) {
        // A compiler may have outlived it.
        kill_group(self.child.id());
        let status = self.child.wait().unwrap_or_default();
        let [stdout, stderr] = self.streams.map(|mut file| {
            let mut bytes = Vec::new();
            let _ = file.rewind().and_then(|()| file.read_to_end(&mut bytes));
            String::from_utf8_lossy(&bytes).into_owned()
        });
        let mut stamp = None;
        for message in stdout.lines().filter_map(|line| serde_json::from_str(line).ok()) {
            match message {
                Message::Loaded(loaded) => stamp = loaded,
                Message::Ended(outcome) => return (*outcome, stamp),
            }
        }
        let (mut outcome, stamp) =
            self.stopped.map_or_else(|| (explain(status, &stderr), None), |report| (Ok(report), stamp));
        outcome.iter_mut().for_each(|report| report.statistics.seconds = self.start.elapsed().as_secs_f64());
        (outcome, stamp)
    }
}

/// The outcome of a process that ended without a word.
fn explain(status: ExitStatus, stderr: &str) -> Result<Report, String> {
    let stderr = stderr.trim().trim_start_matches("error: ");
    let (reason, message) = match (status.code(), status.signal()) {
        (Some(2), _) => return Err(stderr.into()),
        (_, Some(libc::SIGKILL | libc::SIGTERM)) => {
            (Reason::Interrupted, "the job was killed from outside, perhaps for want of memory".into())
        }
        _ if stderr.contains("memory allocation of") => {
            (Reason::Limit, "the system gave the job no more memory".into())
        }
        _ => (Reason::Internal, format!("symrs crashed ({status}); please report this\n{stderr}")),
    };
    Ok(Report::stopped(reason, message.trim_end()))
}

/// Kills the process group that `leader` leads, if there is one.
pub(super) fn kill_group(leader: u32) {
    // SAFETY: `killpg` takes no pointers.
    unsafe { libc::killpg(leader.cast_signed(), libc::SIGKILL) };
}

fn system_value(name: libc::c_int) -> u64 {
    // SAFETY: `sysconf` takes no pointers.
    unsafe { libc::sysconf(name) }.unsigned_abs()
}

/// The memory that each of these process groups holds, which takes in a job's compilers. Address space
/// would mislead, since stacks are reserved and never touched; mapped files, such as LLVM, are shared.
pub(super) fn resident_bytes(leaders: &[u32]) -> HashMap<u32, u64> {
    let measure = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        // SAFETY: `getpgid` takes no pointers.
        let group = Some(unsafe { libc::getpgid(id) }.cast_unsigned()).filter(|group| leaders.contains(group))?;
        let sizes = fs::read_to_string(entry.path().join("statm")).ok()?;
        let mut pages = sizes.split(' ').skip(1).map_while(|field| field.parse::<u64>().ok());
        let (resident, shared) = (pages.next()?, pages.next()?);
        Some((group, resident.saturating_sub(shared) * system_value(libc::_SC_PAGESIZE)))
    };
    let mut totals = HashMap::new();
    for (group, bytes) in fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(measure) {
        *totals.entry(group).or_default() += bytes;
    }
    totals
}
