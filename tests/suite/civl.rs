//! CIVL-C as users meet it: refusals, errors, positions, and files as editors save them.

use serde_json::{Value, json};

use crate::support::{Outcome, Project};

/// Each program goes on the third line of its file, and the error must point at the `@` in it.
fn assert_errors(cases: &[(&str, &str)]) {
    for (program, message) in cases {
        let (column, line) = (program.find('@').expect("a mark") + 1, program.replace('@', ""));
        let project = Project::with(&[("driver.cvl", &format!("#include <seq.cvh>\n#pragma CIVL ACSL\n{line}\n"))]);
        let outcome = project.symrs("verify driver.cvl");
        outcome.exits(2).says(&format!("driver.cvl:3:{column}: error:")).says(message).says(&format!("3 | {line}"));
    }
}

#[test]
fn what_is_left_out_is_refused_by_name() {
    assert_errors(&[
        ("void f(void); int main() {   @$spawn f(); }", "`$spawn` is not supported"),
        ("int main() { @$parfor (int i : 0 .. 1); }", "without concurrency"),
        ("struct s { @$proc p; };", "`$proc` is not supported"),
        ("int main() { $scope @s = $here; }", "`$scope` is not supported"),
        ("int main() { int x; @$scopeof(x); }", "`$scopeof` is not supported"),
        ("int main() { int a[]; @$seq_init(&a, 0, 0); }", "without sequences"),
        ("void f(@$bundle b);", "without bundles"),
        ("int f(int x) @$requires {x > 0} { return x; }", "without contracts"),
        ("@$system void f(void);", "`$system` is not supported"),
        ("@$abstract(\"partial-order\") _Bool f(int, int);", "with a property"),
        ("int main() { @$asert(1); }", "`$asert` is not declared"),
    ]);
    let contract = "#pragma CIVL ACSL\n  /*@ requires 0; */\nint main() {}\n";
    Project::with(&[("a.cvl", contract)]).symrs("verify a.cvl").exits(2).says("a.cvl:2:3:").says("without contracts");
}

#[test]
fn mistakes_are_shown_in_the_users_own_text() {
    assert_errors(&[
        ("int main() { int x = @1 }", "expected `;`"),
        ("int main() { @real x; }", "unknown type name `real`"),
        ("int main() { $assert($true   &&   $forall (int i : 0..1)  @typo); }", "undeclared identifier 'typo'"),
        ("$output double @a[];", "needs every extent"),
        ("$input int a[]; int *p = @a;", "element by element"),
        ("int main() { $input int @n; }", "belong at file scope"),
        ("int main() { int a[] = (int[])@$lambda(int i) 0; }", "with every extent"),
        ("int main() { int a[][] = (int[2])@$lambda(int i) 0; }", "expected an array with 2 dimensions"),
        ("int main() { int a[] = (double[2])@$lambda(int i) 0; }", "elements of different types"),
        ("int main() { int n = 0; @$forall (int i : 0 .. 1) n++; }", "side effects"),
        ("int main() { int n = 0; @$when (n++); }", "side effects"),
        ("int same(void *p, void *q) { return $equals(@p, q); }", "cast it"),
        ("struct s { int a[]; } x, y; int main() { @memcpy(&x, &y, sizeof x); }", "use `=` or `$equals`"),
        ("@union u { int a[][]; int b; };", "use a struct"),
        ("int main() { void f(void) { @f(); } }", "move it to file scope"),
        ("int main() { int x = 0; int f(void) { return x; } { int x = 1; @f(); } }", "an outer `x`"),
    ]);
    Project::with(&[("a.c", "$input int N;\n")]).symrs("verify a.c").exits(2).says("<civlc.cvh>");
}

const DRIVER: &str = "\
#include \"sizes.cvh\"
/* café */ $input int N;
$assume(1 <= N &&
        N <= MOST);
$input double A[N];
int main() {
  char name[] = \"é\";
  $for (int i : 0..MOST)
    if ($true)   $assert(A[0] >= A[0]   && \\
      $forall (int j : 0 .. i)  j != MOST, \"%s\", name);
}
";

fn violation(outcome: &Outcome) -> Value {
    let found = &outcome.exits(1).json()["violations"][0];
    json!([found["kind"], found["line"], found["column"], found["inputs"]["N"]])
}

#[test]
fn files_as_editors_save_them_give_the_same_violation() {
    type Save = fn(&str) -> Vec<u8>;
    let forms: [(&str, Save); 5] = [
        ("clean/driver.cvl", |text| text.into()),
        ("crlf/DRIVER.CVL", |text| text.replace('\n', "\r\n").into()),
        ("mark/driver.c", |text| format!("\u{feff}{text}").into()),
        ("latin/driver.cvl", |text| text.chars().map(|letter| letter as u8).collect()),
        ("mes données; \"1\"/pilote é.c", |text| text.into()),
    ];
    let project = Project::new();
    for (name, save) in forms {
        project.write(name, save(DRIVER));
        project.write(&format!("{}/sizes.cvh", name.split('/').next().unwrap()), save("#define MOST 2\n"));
        let outcome = Outcome::of(project.command("verify --json").arg(name));
        assert_eq!(violation(&outcome), json!(["assertion", 9, 18, "1"]), "{name}");
        assert_eq!(outcome.json()["violations"][0]["file"], name);
    }
}

#[test]
fn elaborating_a_settled_value_takes_few_queries() {
    let program = "$input int A, B; $assume(A + B == 0 && A - B == 0); int main() { $elaborate(A); }";
    let project = Project::with(&[("a.cvl", program)]);
    let report = project.symrs("verify --json --no-check signed-overflow a.cvl").exits(0).json();
    assert!(report["solver_queries"].as_u64().unwrap() < 10, "{report}");
}

#[test]
fn options_reach_the_run() {
    let project = Project::with(&[("driver.cvl", DRIVER), ("headers/sizes.cvh", "#define MOST LIMIT\n")]);
    for path in ["-userIncludePath=none:headers", "-sysIncludePath=headers"] {
        let outcome = project.symrs(&format!("verify --json {path} -DLIMIT=3 -inputN=3 -min -timeout=60 driver.cvl"));
        assert_eq!(violation(&outcome), json!(["assertion", 9, 18, "3"]));
    }
    project.symrs("verify -mpi driver.cvl").exits(2).says("-mpi has no counterpart");
}
