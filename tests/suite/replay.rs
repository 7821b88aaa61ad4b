//! Saved traces, and `symrs compare`.

use crate::support::Project;

fn project_with_a_trace() -> Project {
    let project = Project::tutorial();
    project.symrs("run driver.c buggy.c --input MAX_COLUMNS=2 --save-trace traces/bug.json").exits(1);
    project
}

#[test]
fn a_trace_alone_gives_the_same_violation_from_anywhere() {
    let project = project_with_a_trace();
    let original = project.symrs("run driver.c buggy.c --input MAX_COLUMNS=2 --json").json();
    let elsewhere = Project::new();
    for script in [
        "symrs replay traces/bug.json --json".into(),
        "cd traces && symrs replay bug.json --json".into(),
        format!("cp traces/bug.json {0} && cd {0} && symrs replay bug.json --json", elsewhere.root().display()),
        "mkdir moved && mv *.[ch] traces moved && symrs replay moved/traces/bug.json --json".into(),
    ] {
        let report = project.shell(&script).exits(1).json();
        for field in ["kind", "line", "inputs", "choices"] {
            assert_eq!(report["violations"][0][field], original["violations"][0][field], "{script}");
        }
        assert_eq!(report["paths"], 0);
    }
}

#[test]
fn a_trace_survives_print_statements() {
    let project = project_with_a_trace();
    let printing = "printf(\"row %d: %g\\n\", i, sum);\ny[i] = sum;";
    project.write(
        "buggy.c",
        "#include <stdio.h>\n\n".to_owned() + &project.read("buggy.c").replace("y[i] = sum;", printing),
    );
    project.write(
        "driver.c",
        project.read("driver.c").replace("  row_start[rows]", "printf(\"built\\n\");\nrow_start[rows]"),
    );
    project.write("driver.c", "#include <stdio.h>\n".to_owned() + &project.read("driver.c"));
    let outcome = project.symrs("replay traces/bug.json");
    assert!(outcome.exits(1).stdout.starts_with("built\nrow 0: A[0][1]*X[1]\nerror[assertion]"), "{outcome}");
}

#[test]
fn replay_shows_each_line_with_what_it_changed() {
    project_with_a_trace().symrs("replay traces/bug.json --show-steps").exits(1).says("sum = A[0][0]*X[0]");
}

#[test]
fn a_changed_program_is_told_where_the_trace_stops_fitting() {
    let project = project_with_a_trace();
    project.write("driver.c", project.read("driver.c").replace("if ($choose_int(2))", "if (X[j] > 0)"));
    project.symrs("replay traces/bug.json").exits(3).says("trace-mismatch").says("line 17");
}

#[test]
fn a_path_that_now_passes_is_not_verified() {
    let report = project_with_a_trace().symrs("replay traces/bug.json driver.c csr.c --json").exits(3).json();
    assert_eq!(report["incomplete"][0]["reason"], "partial");
    assert_eq!(report["paths"], 1);
}

#[test]
fn a_bad_trace_is_refused_with_the_cure() {
    let project = project_with_a_trace();
    let trace = project.read("traces/bug.json");
    for (text, cause) in [
        (&trace[..trace.len() / 2], "is not a trace"),
        ("{\"format\": 1}", "is not a trace"),
        (&trace.replace("\"trace_format\": 1", "\"trace_format\": 2"), "trace format 2"),
        (&trace.replace("\"forks\"", "\"spoons\""), "is damaged"),
    ] {
        project.write("bad.json", text);
        project.symrs("replay bad.json").exits(2).says(cause).says("--save-trace");
    }
    project.shell("rm buggy.c; symrs replay traces/bug.json").exits(2).says("buggy.c, which is gone");
}

#[test]
fn a_comparison_can_be_replayed() {
    let project = Project::with(&[
        (
            "driver.c",
            "#include <symrs.h>\n$input double X; $output double Y; double f(double);\nint main(void) { Y = f(X); }",
        ),
        ("square.c", "double f(double x) { return (x + 1) * (x + 1); }"),
        ("right.c", "double f(double x) { return x * x + 2 * x + 1; }"),
        ("wrong.c", "double f(double x) { if (x > 5) return x * x; return x * x + 2 * x + 1; }"),
    ]);
    project.symrs("compare driver.c --spec square.c --impl right.c").exits(0);
    project
        .symrs("compare driver.c --spec square.c --impl wrong.c --save-trace t.json")
        .exits(1)
        .says("not-equivalent");
    project.symrs("replay t.json").exits(1).says("not-equivalent");
}
