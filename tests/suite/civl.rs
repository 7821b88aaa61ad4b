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
        ("int main() { int a[]; @$seq_append(&a, 0, 0); }", "without sequences"),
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
        ("int main() { int a[2]; $seq_init(&@a, 0, 0); }", "without its extent"),
        ("int main() { int a[]; @$seq_length(a); }", "needs `&` and an array"),
        ("int main() { @struct s { struct t a[1]; } x; }", "define that one first"),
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

const ANNOTATED: &str = "int three(void) {\n  int n = 3;\n#pragma CIVL $assert(n == 4);\n  return n;\n}\n";
const CALLER: &str = "int three(void); int main(void) { return three() - 3; }";

#[test]
fn annotations_count_wherever_they_are() {
    let project = Project::with(&[
        ("main.c", CALLER),
        ("three.c", ANNOTATED),
        ("three.i", ANNOTATED),
        ("headers/three.h", ANNOTATED),
        ("includes.c", "#include <three.h>\n"),
        ("guarded.c", "int three(void) {\n#ifdef _CIVL\n  $assert(0);\n#endif\n  return 3;\n}\n"),
        ("operator.c", "int three(void) { _Pragma(\"CIVL $assert(0);\") return 3; }"),
        ("compile_commands.json", ""),
    ]);
    for files in ["three.c", "three.i", "guarded.c", "-Iheaders includes.c", "-sysIncludePath=headers includes.c"] {
        project.symrs(&format!("run main.c {files}")).exits(1).says(":3:").says("error[assertion]");
    }
    project.symrs("run main.c guarded.c -U_CIVL").exits(0);
    project.symrs("run main.c three.c -U_CIVL").exits(1);
    project.symrs("run main.c operator.c").exits(2).says("operator.c:1:").says("write it as `#pragma CIVL`");

    let entry = json!([{"directory": project.root(), "file": "three.c", "command": "cc -c three.c"}]);
    project.write("compile_commands.json", entry.to_string());
    project.symrs("run main.c -p .").exits(1).says("n == 4");
    project.symrs("cc -c three.c").exits(0);
    project.symrs("run main.c three.o").exits(1).says("n == 4");
}

#[test]
fn an_annotation_that_cannot_be_lowered_stops_no_build_and_is_not_verified() {
    let project = Project::with(&[("main.c", CALLER), ("three.c", &ANNOTATED.replace("$assert", "$spawn"))]);
    project.symrs("cc -c three.c").exits(0);
    project.symrs("run main.c three.o").exits(3).says("the parts of three.c that are written for CIVL");
    project.symrs("run main.c three.c").exits(2).says("`$spawn` is not supported");
}

#[test]
fn more_than_one_process_is_never_verified() {
    let program = "#include <mpi.h>\nint main(void) { MPI_Init(0, 0); MPI_Finalize(); }";
    let project = Project::with(&[("a.c", program), ("two.cvl", &format!("$input int _mpi_nprocs = 2;\n{program}"))]);
    for (arguments, code) in [
        ("a.c -input_mpi_nprocs=1", 0),
        ("a.c -input_mpi_nprocs_hi=1", 0),
        ("two.cvl -input_mpi_nprocs=1", 0),
        ("a.c -input_mpi_nprocs=2", 2),
        ("a.c -input_mpi_nprocs_lo=2", 2),
        ("two.cvl", 2),
        ("a.c", 3),
        ("a.c -input_mpi_nprocs_lo=1 -input_mpi_nprocs_hi=2", 3),
    ] {
        let outcome = project.symrs(&format!("verify {arguments}"));
        outcome.exits(code).says(if code == 0 { "verified" } else { "MPI on one process only" });
    }
}

#[test]
fn erroneous_calls_of_mpi_are_violations() {
    let program = "#include <mpi.h>
        #define WORLD MPI_COMM_WORLD
        $input int _mpi_nprocs = 1;
        int main(void) {
          double x[2] = {0}, y[2];
          MPI_Init(0, 0);
          switch ($choose_int(10)) {
            case 0: MPI_Bcast(x, 3, MPI_DOUBLE, 0, WORLD); break;
            case 1: MPI_Bcast(x, 2, MPI_DOUBLE, 1, WORLD); break;
            case 2: MPI_Allreduce(x, x, 2, MPI_DOUBLE, MPI_SUM, WORLD); break;
            case 3: MPI_Allreduce(x, y, 2, MPI_DOUBLE, MPI_MAXLOC, WORLD); break;
            case 4: MPI_Gather(x, 2, MPI_DOUBLE, y, 1, MPI_DOUBLE, 0, WORLD); break;
            case 5: MPI_Recv(y, 2, MPI_DOUBLE, 0, 0, WORLD, MPI_STATUS_IGNORE); break;
            case 6: MPI_Sendrecv(x, 1, MPI_DOUBLE, 0, 0, y, 2, MPI_INT, 0, 0, WORLD, MPI_STATUS_IGNORE); break;
            case 7: MPI_Barrier(MPI_COMM_NULL); break;
            case 8: MPI_Send(x, 1, MPI_DOUBLE, 0, 0, WORLD); break;
            case 9: return 0;
          }
          MPI_Finalize();
        }";
    let outcome = Project::with(&[("a.cvl", program)]).symrs("verify --max-errors 20 a.cvl");
    let problems = "out-of-bounds|root is not 0|use MPI_IN_PLACE|not defined for the datatype|amounts sent|deadlock|\
                    another received|communicator is null|never received|without MPI_Finalize";
    for problem in problems.split('|') {
        outcome.exits(1).says(problem);
    }
}

#[test]
fn a_flag_before_the_files_of_one_side_is_its_own() {
    let program = "#include <symrs.h>\n$input int N; $output int Y;
        #ifndef STEP\n#define STEP 1\n#endif\nint main(void) { Y = STEP; }";
    let project = Project::with(&[("a.c", program), ("b.c", program)]);
    for (arguments, code) in [
        ("-spec a.c -impl -DSTEP=2 a.c", 1),
        ("--spec -D STEP=2 a.c --impl a.c", 1),
        ("-spec --define=STEP=2 -inputN=1 -O2 a.c -impl -std=c11 --min -j 1 --define STEP=2 a.c", 0),
        ("-DSTEP=2 -spec a.c -impl -DSTEP=3 a.c", 1),
        ("-USTEP -spec a.c -impl -DSTEP=3 a.c", 1),
        ("-spec a.c -impl b.c -DSTEP=2", 0),
        ("-spec -inputN=1 a.c -impl -inputN=2 b.c", 2),
        ("-spec a.c -impl -O9 b.c", 2),
        ("-spec a.c -impl -D", 2),
    ] {
        project.symrs(&format!("compare {arguments}")).exits(code).omits("programs are the same");
    }
    project.symrs("compare -spec a.c -impl a.c -DSTEP=2").exits(0).says("programs are the same");
    project.symrs("compare -spec a.c -impl -DSTEP=2 a.c --save-trace t.json").exits(1);
    project.symrs("replay t.json").exits(1).says("not-equivalent");
}

#[test]
fn a_shared_driver_makes_its_choices_once() {
    let driver = "$output double Y; double f(double, int);
        int pick(void) { return $choose_int(3); }
        int main(void) {
          double x[2];
          $havoc(x);
          for (int k = 0; k < 2; k++) { double y = f(x[k], 0); x[k] = y + f(x[k], pick()); }
          Y = x[0] - x[1];
        }";
    let kernel = |body: &str| format!("int pick(void); double f(double x, int n) {{ {body} }}");
    let project = Project::with(&[
        ("driver.cvl", driver),
        ("product.cvl", &kernel("return n * x;")),
        ("sum.cvl", &kernel("double y = 0; while (n--) y += x; return y;")),
        ("asks.cvl", &kernel("if (n == 2) pick(); return n * x;")),
        ("wrong.cvl", &kernel("return n == 2 && x > 5 ? 0 : n * x;")),
        ("chooses.cvl", &kernel("return $choose_int(2);")),
        ("chooses_too.cvl", &kernel("return $choose_int(2);")),
    ]);
    let compare = |files: &str| project.symrs(&format!("compare {files}"));
    compare("driver.cvl -spec product.cvl -impl sum.cvl").exits(0).says("9 paths");
    compare("-spec driver.cvl asks.cvl -impl ./driver.cvl sum.cvl").exits(0);
    compare("driver.cvl -spec chooses.cvl -impl chooses_too.cvl").exits(1).says("not-equivalent");
    let report = compare("driver.cvl -spec sum.cvl -impl wrong.cvl --json --save-trace t.json").exits(1).json();
    assert_eq!(report["violations"][0]["choices"], json!([0, 2]));
    project.symrs("replay t.json").exits(1).says("not-equivalent");
}

/// Brute force in a loop decides each formula too.
#[test]
fn limits_from_linear_conditions_lose_no_value() {
    use rand::{RngExt, SeedableRng, rngs::StdRng};
    let mut random = StdRng::seed_from_u64(1);
    let mut program = String::from("int weight(int i, int j) { return 1000 + 41 * i + j; }\nint main(void) {\n");
    for _ in 0..40 {
        let mut number = |low, high| random.random_range(low..=high);
        let [a, b, c] = [number(1, 3), number(1, 3), number(1, 3)];
        let [p, q, r, n] = [number(-5, 5), number(-5, 5), number(-5, 5), number(-3, 9)];
        let [less, more] = [["<", "<="], [">", ">="]].map(|operators| operators[number(0, 1) as usize]);
        let condition = match number(0, 2) {
            0 => format!("{a} * i + {p} {more} {q} && {r} {less} j * {b} && i + {c} * j {less} n"),
            1 => format!("-i {less} {p} && i {less} n - {a} * i && {b} * (j - {q}) == i"),
            _ => format!("{p} {less} (i << 1) && {a} * i - j {less} {q} && -{b} * j {more} {r} - n"),
        };
        program += &format!(
            "{{ int n = {n}, sum = 0;
               for (int i = -30; i < 30; i++) for (int j = -30; j < 30; j++) if ({condition}) sum += weight(i, j);
               $assert(sum == $sum (int i, j | {condition}) weight(i, j)); }}\n"
        );
    }
    Project::with(&[("a.cvl", &(program + "}"))]).symrs("verify a.cvl").exits(0);
}

#[test]
fn the_report_says_when_c_is_read_as_civl_c() {
    let text = "int main(void) {\n#ifndef _CIVL\n  return *(volatile int *)0;\n#endif\n}\n";
    let project = Project::with(&[("a.c", text), ("a.cvl", text)]);
    let note = "was read as CIVL-C";
    project.symrs("run a.c").exits(0).says(note);
    project.symrs("run a.c -U_CIVL").exits(1).omits(note);
    project.symrs("run a.cvl").exits(0).omits(note);
    project.shell("symrs cc -c a.c && symrs run a.o").exits(0).says(note);
    project.shell("symrs cc -xc -c - -o piped.o < a.c && symrs run piped.o").exits(3).says("the standard input");
}
