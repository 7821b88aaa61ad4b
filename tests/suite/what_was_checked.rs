//! The count of assertions, the warnings and the exit status, in every format.

use serde_json::{Value, json};

use crate::support::Project;

const HEAD: &str = "#include <assert.h>\n#include <stdlib.h>\n#include <symrs.h>\n$input int N;\n";

/// The body starts on line 6.
fn driver(body: &str) -> Project {
    Project::with(&[("driver.c", &format!("{HEAD}int main(void) {{\n{body}\n}}\n"))])
}

/// The count, and each warning with its lines.
fn summary(report: &Value) -> Value {
    let each =
        |list: &Value, part: &dyn Fn(&Value) -> Value| Value::from_iter(list.as_array().unwrap().iter().map(part));
    let warning =
        |warning: &Value| json!([warning["concern"], each(&warning["locations"], &|place| place["line"].clone())]);
    json!([report["assertions_checked"], each(&report["warnings"], &warning)])
}

#[test]
fn each_concern_is_found_at_its_place() {
    let none = json!(["no-assertions", []]);
    let blocks = "int *p = calloc(2, 4), *q = calloc(2, 4), *one = calloc(1, 4);\n$assert($equals(p, q));\n\
                  $assert($equals(&p[0], &q[0]) && $equals(p, one));\nfree(p), free(q), free(one);";
    for (body, flags, expected) in [
        ("for (int i = 0; i < 3; i++) $assert(i < 3);\nassert(N == N || N > 0);", "", json!([2, []])),
        ("$assert(N == N);", "--no-check assertion", json!([0, [none]])),
        ("$assume(N > 5);\n$assert(N);\nif (N < 3) assert(N > 9);", "", json!([1, [["unreached-assertions", [8]]]])),
        ("assert(N++ == 1);", "-DNDEBUG", json!([0, [none, ["compiled-out-assertions", [6]]]])),
        ("assert(N == 1);", "-DNDEBUG -O2", json!([0, [none, ["compiled-out-assertions", [6]]]])),
        ("$assert(1);\nif (N) _Exit(2);", "", json!([1, [["exit-status", [7]]]])),
        ("$assert(1);\nreturn N == 3;", "", json!([1, [["exit-status", [7]]]])),
        ("$assert(1);\n$assume(N > 3);\nreturn N == 3;", "", json!([1, []])),
        (blocks, "", json!([2, [["partial-equals", [7]]]])),
    ] {
        let project = driver(body);
        project.write("driver.cvl", project.read("driver.c").replace("symrs.h", "pointer.cvh"));
        for run in ["driver.c -j1", "driver.c -j4 --no-shortcuts", "driver.cvl"] {
            let report = project.symrs(&format!("run {run} --json {flags}")).exits(0).json();
            assert_eq!(summary(&report), expected, "{run} {flags}\n{body}");
        }
    }
}

#[test]
fn assertions_count_without_debug_information_and_from_objects() {
    let project = driver("$assert(N == N);\nassert(N == N);");
    project.clang("-c -emit-llvm driver.c -o bare.bc").exits(0);
    assert_eq!(summary(&project.symrs("run bare.bc --json").json()), json!([2, []]));
    project.symrs("cc -c -DNDEBUG driver.c").exits(0);
    assert_eq!(summary(&project.symrs("run driver.o --json").json()), json!([1, [["compiled-out-assertions", [7]]]]));
}

#[test]
fn every_format_gives_the_count_and_the_warnings() {
    let project = driver("$assume(N < 3);\n$assert(N < 4);\nif (N > 5) $assert(0);");
    project.write(
        "driver.c",
        project.read("driver.c").replace("int N;", "int N, M;").replace("(N < 3)", "(N < 3 && M < 3)"),
    );
    project.write("symrs.toml", "[[job]]\nsources = [\"driver.c\"]\n");
    let phrases = ["1 assertion checked", "no execution reaches 1 assertion", "over the reals"];
    let files = "--junit junit.xml --sarif out.sarif --html page.html";
    for command in ["run driver.c", "run driver.c -q", "run driver.c --grow M -q", "batch", "batch -q"] {
        let outcome = project.symrs(&format!("{command} {files}"));
        for phrase in phrases {
            outcome.exits(0).says(phrase);
            for file in ["junit.xml", "out.sarif", "page.html"] {
                assert!(project.read(file).contains(phrase), "{file} from `{command}` lacks `{phrase}`");
            }
        }
    }
    let report = &project.symrs("batch --json").json()["jobs"][0]["report"];
    assert_eq!(
        (summary(report), &report["floating_point"]),
        (json!([1, [["unreached-assertions", [8]]]]), &json!("reals"))
    );
}

#[test]
fn shards_add_up_to_the_count_and_the_warnings_of_one_run() {
    let project = driver(
        "int sum = 0;\nfor (int i = 0; i < 14; i++) sum += $choose_int(2);\nif (sum == 0) $assert(1);\n\
         if (sum == 14) $assert(1);\nif (sum == 15) $assert(1);\nif (sum == 13) exit(1);",
    );
    let expected = json!([2, [["unreached-assertions", [10]], ["exit-status", [11]]]]);
    assert_eq!(summary(&project.symrs("run driver.c --json").json()), expected);
    project.shell("for i in 1 2 3; do symrs run driver.c --shard $i/3 --json > $i.json; done");
    assert_eq!(summary(&project.symrs("merge 1.json 2.json 3.json --json").exits(0).json()), expected);
    project.shell("symrs run driver.c --shard 3/3 --check exit-status --json > 3.json");
    project.symrs("merge 1.json 2.json 3.json").says("other options");
}

#[test]
fn the_exit_status_check_holds_in_suites_traces_and_emitted_tests() {
    for body in ["if (N == 7) exit(3);", "if (N == 7) return 3;"] {
        let project = driver(body);
        let check = "run driver.c --check exit-status";
        let report = project.symrs(&format!("{check} --json --save-trace trace --emit-test test.c")).exits(1).json();
        assert_eq!([&report["violations"][0]["kind"], &report["violations"][0]["inputs"]["N"]], ["exit-status", "7"]);
        project.symrs("replay trace").exits(1).says("exits with status 3");
        project.shell("cc test.c -lm && ./a.out").exits(3);
        project.shell("sed -i 's/N == 7/N == 8/' test.c && cc test.c -lm && ./a.out").exits(0);
        project.write("symrs.toml", "[[job]]\nsources = [\"driver.c\"]\n");
        project.symrs("batch").exits(0);
        project.write("symrs.toml", "[[job]]\nsources = [\"driver.c\"]\nflags = \"--check exit-status\"\n");
        project.symrs("batch").exits(1);
    }
    driver("return 256;").symrs("run driver.c --check exit-status").exits(0);
}

#[test]
fn paths_that_pass_merged_show_an_execution_when_the_only_other_is_excluded() {
    let source = r#"#include <stdio.h>
#include <symrs.h>
int main(void) {
  int count = 0;
  for (int i = 0; i < 16; i++) count += $choose_int(2);
  if (count == 16) puts("full"), $assume(0);
}"#;
    Project::with(&[("a.c", source)]).symrs("run a.c").exits(0).says("65,535 paths");
}

#[test]
fn paths_that_no_input_takes_are_not_counted_on_the_way_to_a_violation() {
    let source = "#include <symrs.h>
$input int N;
int main(void) {
  int pattern = 0;
  for (int i = 0; i < 3; i++) pattern = 2 * pattern + $choose_int(2);
  if (pattern < 4) $assume(N > 0 && N < 0);
  $assert(pattern != 7);
}";
    let project = Project::with(&[("a.c", source)]);
    assert_eq!(project.symrs("run a.c --merge-always --json").exits(1).json()["paths"], 3);
}

#[test]
fn compare_takes_no_two_unknown_outputs_for_equal() {
    let skipped = "$input int X; $output int OUT;
int main(void) {
  int result = 0;
  $assume_push(X > 0);
  if (10 / X > 99) result = 7;
  if (X == 0) result = K;
  $assume_pop();
  OUT = result;
}";
    let nan = "$output double OUT; int main(void) { double large = __builtin_inf(); OUT = K * (large - large); }";
    for source in [skipped, nan] {
        Project::with(&[("a.cvl", source)]).symrs("compare -spec -DK=1 a.cvl -impl -DK=2 a.cvl").exits(3);
    }
}
