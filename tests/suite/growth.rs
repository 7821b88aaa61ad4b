//! `--grow`.

use serde_json::json;

use crate::support::Project;

fn driver(body: &str) -> Project {
    Project::with(&[("a.c", &format!("#include <symrs.h>\n$input int M = 9, N = 9;\nint main(void) {{ {body} }}"))])
}

#[test]
fn it_stops_at_the_first_bounds_that_fail() {
    let project = driver("$assert(M * N < 6);");
    let report = project.symrs("run a.c --grow M,N --json --emit-test t.c --save-trace t.json").exits(1).json();
    assert_eq!(report["growth"], json!({"verified": {"M": 2, "N": 2}, "stopped_at": {"M": 3, "N": 2}, "reason": null}));
    project.symrs("replay t.json").exits(1);
    project.shell("cc t.c -lm -o t && ./t").says("a.c:3: failed");
    project.symrs("run a.c --grow M,N --input N=4").exits(1).says("verified are M=1, N=4").says("found with M=2, N=4");
    project.symrs("batch . --grow M,N").exits(1).says("with M=3, N=2");
}

#[test]
fn assumptions_bound_each_input_on_its_own() {
    let outcome = driver("$assume(M >= 2 && M <= 3 && N <= 5);").symrs("run a.c --grow M,N");
    outcome.exits(0).says("verified: no check can fail with M=3, N=5");
    driver("$assume(M < 0);").symrs("run a.c --grow M").exits(3).says("vacuous");
}

#[test]
fn a_limit_ends_it_with_the_largest_bounds_verified() {
    let project = driver("for (volatile unsigned long i = 0; N > 1; i++);");
    let report = project.symrs("run a.c --grow N --timeout 5 --json").exits(0).json();
    assert_eq!(report["growth"], json!({"verified": {"N": 1}, "stopped_at": {"N": 2}, "reason": "timeout"}));
    project.symrs("run a.c --grow N --input N=2 --timeout 0.2").exits(3).omits("largest");
}

#[test]
fn any_other_gap_is_not_hidden() {
    let outcome = driver("void unknown(void); if (N == 3) unknown();").symrs("run a.c --grow N");
    outcome.exits(3).says("unknown").says("verified are N=2");
}

#[test]
fn mistakes_are_named() {
    let project = driver("");
    project.symrs("run a.c --grow K").exits(2).says("K");
    project.symrs("run a.c --grow N --input N=1.5").exits(2).says("whole number");
    project.symrs("run a.c --grow N --shard 1/2").exits(2).says("do not go together");
}
