//! The models of libc and libm give what the host's library gives.

use crate::support::{Project, checkout};

fn project_with(program: &str) -> Project {
    let project = Project::new();
    project.write("program.c", std::fs::read(checkout(&format!("c-tests/library/host/{program}"))).unwrap());
    project
}

fn prints_what_the_host_prints(program: &str, least_lines: usize) {
    let project = project_with(program);
    let native = project.shell("clang-19 -w -fno-builtin program.c -lm -o native && ./native");
    assert!(native.exits(0).stdout.lines().count() >= least_lines, "{native}");
    for flags in ["-fno-builtin", "-O2 -D_FORTIFY_SOURCE=2"] {
        let modelled = project.symrs(&format!("run --quiet --print {flags} program.c"));
        let mut lines = modelled.exits(0).stdout.lines();
        for expected in native.stdout.lines() {
            assert_eq!(lines.next(), Some(expected), "with {flags}");
        }
    }
}

#[test]
fn text_and_integers_match_the_host() {
    prints_what_the_host_prints("text.c", 400);
}

#[test]
fn scanning_matches_the_host() {
    prints_what_the_host_prints("scan.c", 400);
}

#[test]
fn open_choices_and_edges_match_the_host() {
    prints_what_the_host_prints("choices.c", 60);
}

#[test]
fn real_and_complex_functions_match_the_host() {
    let project = project_with("numbers.c");
    project.shell("clang-19 -w -fno-builtin -DRECORD program.c -lm -o native && ./native > recorded.inc").exits(0);
    for flags in ["-fno-builtin", "-fno-math-errno"] {
        project.symrs(&format!("run --literals exact -I . {flags} program.c")).exits(0).omits("no execution reaches");
    }
}
