//! The terminal report, as snapshots. Review a change with `INSTA_UPDATE=always` and `git diff`.

use insta::assert_snapshot;

use crate::support::{Project, without_times};

fn report(project: &Project, arguments: &str, code: i32) -> String {
    without_times(&project.symrs(&format!("run {arguments}")).exits(code).stdout)
}

fn report_on(program: &str, arguments: &str, code: i32) -> String {
    let program = format!("#include <stdio.h>\n#include <stdlib.h>\n#include <symrs.h>\n{program}\n");
    report(&Project::with(&[("a.c", &program)]), &format!("a.c {arguments}"), code)
}

#[test]
fn use_after_free_shows_the_allocation_the_free_and_the_stack() {
    let program = "$input int N;
double last(double *v, int n) { return v[n - 1]; }
int main(void) {
  $assume(2 <= N && N <= 3);
  double *v = calloc(N, sizeof *v);
  free(v);
  return last(v, N);
}";
    assert_snapshot!(report_on(program, "", 1));
}

#[test]
fn long_inputs_are_abridged_and_functions_are_tabulated() {
    let program = "$input double UNUSED[3][3], LONG[1000];
$input struct { int count; double weight[2]; } P;
$abstract double f(double);
int main(void) {
  if (LONG[700] == 5 && P.count == 3 && f(2) == 7) $assert(P.weight[1] == 0, \"weight %d\", P.count);
}";
    assert_snapshot!(report_on(program, "", 1));
}

#[test]
fn success_lists_bounds_assumptions_and_what_was_not_reached() {
    let program = "$input int N;
int main(void) {
  $assume(1 <= N && N <= 4);
  printf(\"no line end\");
  if (N > 9)
    $assert(N * N > 81);
}";
    assert_snapshot!(report_on(program, "--no-check signed-overflow --show-unreached", 0));
}

#[test]
fn incomplete_says_where_and_why() {
    assert_snapshot!(report_on(
        "int elsewhere(void);\nint main(void) { return $choose_int(2) ? elsewhere() : 0; }",
        "",
        3
    ));
}

#[test]
fn a_failed_matrix_comparison_gives_the_entries_that_differ() {
    let program = "#include <symrs/matrix.h>
        int main(void) {
          double *x, zero = 0;
          symrs_matrix any = symrs_any_strided(\"x\", 1, 1, 0, &x, 1, 1);
          symrs_assert_same(symrs_from_strided(1, 1, 0, &zero, 1, 1), any);
        }";
    let shown = report_on(program, "", 1);
    assert!(shown.contains("0, expected x[0]"), "{shown}");
}

#[test]
fn quiet_gives_a_line_for_each_violation() {
    let program = "$input int N;\nint main(void) {\n  printf(\"hidden\");\n  $assert(N != 1);\n  return 6 / N;\n}";
    assert_snapshot!(report_on(program, "--quiet --max-errors 5", 1));
}

#[test]
fn the_encoding_of_the_source_does_not_matter() {
    let project = Project::tutorial();
    let clean = report(&project, "driver.c buggy.c", 1);
    project.write(
        "driver.c",
        [b"\xef\xbb\xbf/* caf\xe9 */ ", project.read("driver.c").replace('\n', "\r\n").as_bytes()].concat(),
    );
    assert_eq!(report(&project, "driver.c buggy.c", 1), clean);
}

#[test]
fn bitcode_is_reported_without_its_source_or_its_debug_information() {
    let project = Project::tutorial();
    project.clang("-c -emit-llvm driver.c buggy.c").exits(0);
    project.symrs("run driver.bc buggy.bc --html page.html").exits(1).says("--> function main").says("-g");
    project.clang("-g -c -emit-llvm driver.c buggy.c").exits(0);
    project
        .shell("rm *.c; symrs run driver.bc buggy.bc")
        .exits(1)
        .says("--> driver.c:27")
        .says("expected A[0][0]*X[0] + ");
}

#[test]
fn stats_point_to_the_line_that_forks() {
    let shown = report(&Project::tutorial(), "driver.c csr.c --stats", 0);
    assert!(
        shown.lines().any(|line| line.contains(" 673 ") && line.ends_with("driver.c:17  if ($choose_int(2)) {")),
        "{shown}"
    );
}

#[test]
fn the_report_is_the_same_on_one_thread_and_on_two() {
    let project = Project::tutorial();
    project.write("late.c", project.read("csr.c").replace("y[i] = sum;", "y[i] = a->row_start[i] > 4 ? 0 : sum;"));
    for (kernel, code) in [("csr.c", 0), ("late.c", 1)] {
        let [one, two] = [1, 2].map(|threads| {
            let arguments = format!("run driver.c {kernel} --input MAX_COLUMNS=4 --json -j {threads}");
            let mut report = project.symrs(&arguments).exits(code).json();
            report
                .as_object_mut()
                .unwrap()
                .retain(|field, _| !["statistics", "solver_queries"].contains(&field.as_str()));
            report
        });
        assert_eq!(one, two);
    }
}

#[test]
fn with_json_the_programs_output_stays_off_stdout() {
    let project = Project::with(&[("a.c", "#include <stdio.h>\nint main(void) { printf(\"hello\\n\"); }")]);
    assert!(project.symrs("run a.c").stdout.starts_with("hello\n"));
    project.symrs("run a.c --no-print").exits(0).omits("hello");
    project.symrs("run a.c --json").omits("hello").json();
    project.symrs("run a.c --json --print --show-steps").says("hello\n").json();
}
