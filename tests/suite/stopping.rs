//! Ctrl-C, the time limit, a closed pipe, and the progress bar.

use std::{
    fs,
    os::unix::process::CommandExt,
    process::Command,
    thread,
    time::{Duration, Instant},
};

use crate::support::{Outcome, Project, Running};

const ENDLESS_LOOP: &str = "int main(void) { for (volatile unsigned long i = 0;; i++) {} }";
/// Z3 can neither prove nor refute this case of Fermat's last theorem in any time that a test has.
const HARD_QUERY: &str = "#include <symrs.h>
    $input long X, Y, Z;
    int main(void) {
      $assume(0 < X && X < 1000000 && 0 < Y && Y < 1000000 && 0 < Z && Z < 1000000);
      $assert(X * X * X + Y * Y * Y != Z * Z * Z);
    }";

fn wait_until(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

/// The CPU time that a process has had, in hundredths of a second.
fn cpu_ticks(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/stat")).unwrap();
    status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
}

/// Starts a command in its own process group, and signals that group as a terminal does at Ctrl-C.
fn interrupt(command: &mut Command, is_ready: impl Fn(u32) -> bool) -> Outcome {
    let running = Running::start(command.process_group(0));
    let process = running.child.id();
    wait_until("symrs is busy", || is_ready(process));
    Project::new().shell(&format!("kill -INT -- -{process}")).exits(0);
    running.finish()
}

/// The engine's own report lists its checks. That of a run which had to be abandoned does not.
#[track_caller]
fn assert_stopped(outcome: &Outcome, reason: &str, is_engines_own: bool) {
    let report = outcome.exits(3).json();
    assert!(report["incomplete"].as_array().unwrap().iter().any(|gap| gap["reason"] == reason), "{outcome}");
    assert_eq!(report["checks"][0].is_string(), is_engines_own, "{outcome}");
}

#[test]
fn the_time_limit_ends_a_loop_and_a_query() {
    for program in [ENDLESS_LOOP, HARD_QUERY] {
        let outcome = Project::with(&[("a.c", program)]).symrs("run a.c --json --timeout 1 --query-timeout 1000");
        assert_stopped(&outcome, "timeout", true);
    }
}

#[test]
fn ctrl_c_ends_a_loop_and_a_query() {
    for program in [ENDLESS_LOOP, HARD_QUERY] {
        let project = Project::with(&[("a.c", program)]);
        let mut command = project.command("run a.c --json --query-timeout 1000");
        assert_stopped(&interrupt(&mut command, |process| cpu_ticks(process) > 50), "interrupted", true);
    }
}

fn project_with_a_stuck_compiler() -> Project {
    // It ends when symrs does, so the test leaves nothing behind.
    let compiler = "#!/bin/sh\ntouch compiling\nwhile kill -0 $PPID; do sleep 0.1; done";
    let project = Project::with(&[("a.c", ENDLESS_LOOP), ("stuck.txt", compiler)]);
    project.shell("install stuck.txt stuck").exits(0);
    project
}

#[test]
fn ctrl_c_while_compiling_is_no_compile_error() {
    let project = project_with_a_stuck_compiler();
    let mut command = project.command("run a.c --json");
    let outcome = interrupt(command.env("SYMRS_CLANG", "./stuck"), |_| project.path("compiling").exists());
    assert_stopped(&outcome, "interrupted", false);
}

#[test]
fn the_time_limit_covers_compiling() {
    let outcome = project_with_a_stuck_compiler().shell("SYMRS_CLANG=./stuck symrs run a.c --json --timeout 0.1");
    assert_stopped(&outcome, "timeout", false);
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_alone() {
    let program = "#include <stdio.h>\n#include <symrs.h>
        int main(void) { int n = $choose_int(300); printf(\"%1000d\\n\", n); $assert(n < 299); }";
    let outcome = Project::with(&[("a.c", program)]).shell("set -o pipefail; symrs run a.c | head -c 1");
    assert_eq!(outcome.exits(1).stderr, "");
}

#[test]
fn a_report_that_cannot_be_printed_is_an_error() {
    Project::tutorial().shell("symrs run driver.c csr.c > /dev/full").exits(2).says("standard output");
}

#[test]
fn only_a_long_run_on_a_terminal_has_a_bar_and_only_a_terminal_has_colour() {
    const LONG: &str =
        "symrs run driver.c csr.c -j1 --enumerate -DLIMIT=6 --input MAX_ROWS=6 --input MAX_COLUMNS=6 --timeout 2.5";
    let project = Project::tutorial();
    project.write("driver.c", project.read("driver.c").replace("enum { LIMIT = 4 };", ""));
    let on_terminal = |command| project.shell(&format!("unset NO_COLOR; TERM=xterm script -qec '{command}' /dev/null"));
    on_terminal(LONG).exits(3).says(" paths in ").says("\x1b[33mincomplete");
    project.shell(LONG).exits(3).omits(" paths in ").omits("\x1b");
}
