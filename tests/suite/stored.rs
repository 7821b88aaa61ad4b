//! What users stored with an earlier release still opens. The files in `tests/stored/N` were written
//! in format N and never change; a new format gets a new folder.

use std::fs;

use crate::support::{Project, checkout};

fn stored(format: u32) -> Project {
    let project = Project::new();
    for entry in fs::read_dir(checkout(&format!("tests/stored/{format}"))).unwrap().map(Result::unwrap) {
        project.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    project
}

#[test]
fn a_trace_of_format_1_replays() {
    let report = stored(1).symrs("replay trace.json --json").exits(1).json();
    assert_eq!(report["violations"][0]["inputs"]["N"], "8");
}

#[test]
fn shard_results_of_format_1_merge() {
    assert_eq!(stored(1).symrs("merge shard-1.json shard-2.json --json").exits(0).json()["paths"], 4);
}

#[test]
fn an_object_of_format_1_links() {
    stored(1).symrs("run driver.c kernel.o -DLIMIT=33").exits(1).says("triple(N + step) != LIMIT");
}

#[test]
fn a_suite_of_format_1_runs() {
    stored(1).symrs("batch symrs.toml").exits(0).says("passes").says("fails");
}
