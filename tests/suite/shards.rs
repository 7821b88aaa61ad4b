//! `--shard`, and `symrs merge`.

use serde_json::Value;

use crate::support::{Project, checkout};

/// Most of what there is to report lies on only a few of its paths.
const UNEVEN: &str = "#include <symrs.h>
$input int X;
int main(void) {
  int n = $choose_int(12);
  $assume(X >= n && X <= 2 * n);
  if (n == 5)
    $assert(X >= 5);
  if (n == 50)
    $assert(X >= 50);
  $assert(n != FIRST + 1);
  $assert(n != FIRST);
}";

fn run_shards(project: &Project, arguments: &str, count: u32) {
    project
        .shell(&format!("for k in $(seq {count}); do symrs run {arguments} --shard $k/{count} --json > $k.json; done"));
}

#[test]
fn the_crs_example_in_eight_shards_is_whole_and_balanced() {
    let project = Project::new();
    project.shell(&format!("cp '{}'/* .", checkout("examples/crs").display())).exits(0);
    run_shards(&project, "driver.c crs.c --input MAX_ROWS=3 --input MAX_COLS=4", 8);
    let merged = project.symrs("merge . --json").exits(0).json();
    assert_eq!(merged["paths"], 5050);
    for index in 1..=8 {
        let part: Value = serde_json::from_str(&project.read(&format!("{index}.json"))).unwrap();
        assert!(part["paths"].as_f64().unwrap() <= 1.5 * 5050.0 / 8.0 && part["verdict"] == "incomplete");
    }
}

#[test]
fn a_merge_reports_what_one_run_would() {
    let project = Project::with(&[("a.c", UNEVEN)]);
    let same = ["verdict", "paths", "inputs", "checks", "unreached_assertions", "coverage", "incomplete"];
    for (first, fields) in [(100, &same[..]), (3, &same[..1]), (8, &same[..1])] {
        let arguments = format!("a.c -DFIRST={first} --show-unreached");
        run_shards(&project, &arguments, 5);
        let (merged, whole) =
            (project.symrs("merge . --json").json(), project.symrs(&format!("run {arguments} --json")).json());
        fields.iter().for_each(|field| assert_eq!(merged[field], whole[field], "{field}"));
        assert_eq!(merged["violations"][0]["choices"], whole["violations"][0]["choices"]);
    }
}

#[test]
fn parts_that_are_not_one_whole_are_never_verified() {
    let project = Project::with(&[("a.c", UNEVEN), ("empty", ""), ("text", "hello"), ("newer", "{\"format\": 2}")]);
    run_shards(&project, "a.c -DFIRST=100", 3);
    project.symrs("merge 1.json 2.json 3.json").exits(0).says("12 paths");
    for (third, code, message) in [
        ("", 3, "shard 3 of 3 is missing"),
        ("3.json 3.json", 3, "shard 3 of 3 is repeated"),
        ("empty", 3, "shard 3 of 3 is missing"),
        ("3.json <(head -c 99 3.json)", 3, "cut short"),
        ("<(symrs run a.c -DFIRST=101 --shard 3/3 --json)", 3, "shard 3 of 3 comes from another program"),
        ("<(symrs run a.c -DFIRST=100 --shard 3/3 --json --no-check assertion)", 3, "other options"),
        ("<(symrs run a.c -DFIRST=100 --shard 3/4 --json)", 3, "shard 3 of 4 does not fit"),
        ("<(sed 's/\"partition\": \"/&0/' 3.json)", 3, "cut the search up differently"),
        ("<(symrs run a.c -DFIRST=100 --json)", 2, "a whole run"),
        ("text", 2, "not the result of a shard"),
        ("newer", 2, "upgrade symrs"),
        ("absent", 2, "cannot read absent"),
    ] {
        project.shell(&format!("symrs merge 1.json 2.json {third}")).exits(code).says(message);
    }
    Project::new().symrs("merge .").exits(3).says("no shard has a result");

    project.write("a.c", "#include <symrs.h>\nint main(void) { $assume($choose_int(9) > 9); }");
    run_shards(&project, "a.c", 3);
    project.symrs("merge .").exits(3).says("vacuous");
}

#[test]
fn one_shard_with_an_execution_is_enough_and_none_is_not() {
    let source = "#include <math.h>
#include <symrs.h>
$input double X;
int main(void) {
  if ($choose_int(12) >= SURE) $assume(erf(X) > 0.5);
}";
    let project = Project::with(&[("a.c", source)]);
    run_shards(&project, "a.c -DSURE=1", 3);
    project.symrs("merge .").exits(0);
    run_shards(&project, "a.c -DSURE=0", 3);
    project.symrs("merge .").exits(3).says("there may be no execution at all");
}
