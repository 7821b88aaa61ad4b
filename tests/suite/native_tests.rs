//! `--emit-test`: each test fails natively with the defect, and passes without it.

use crate::support::{Outcome, Project};

/// Emits a test for `files`, whose `kernel.c` has the defect `BUG(wrong, right)`, and builds it with
/// the command that symrs prints, under both compilers, before and after the correction.
#[track_caller]
fn check(files: &[(&str, &str)], arguments: &str, symptom: &str) -> Outcome {
    let project = Project::with(files);
    let kernel = project.read("kernel.c");
    let choose = |side: &str| project.write("kernel.c", format!("#define BUG(wrong, right) {side}\n{kernel}"));
    choose("wrong");
    let emitted = project.symrs(&format!("run {arguments} kernel.c --emit-test out/test.c"));
    let command = emitted.exits(1).stderr.lines().nth(1).unwrap().trim();
    let (compiler, rest) = command.split_once(' ').unwrap();
    let (build, run) = rest.split_once(" && ").unwrap();
    for compiler in if compiler == "cc" { &["gcc", "clang-19"][..] } else { &["clang-19"] } {
        for side in ["wrong", "right"] {
            choose(side);
            project.shell(&format!("{compiler} {build}")).exits(0);
            let outcome = project.shell(&format!("{run}; exit $?"));
            let is_right =
                if side == "wrong" { outcome.says(symptom).code != Some(0) } else { outcome.code == Some(0) };
            assert!(is_right, "{compiler} with the {side} kernel: {outcome}");
        }
    }
    emitted
}

#[track_caller]
fn check_driver(driver: &str, kernel: &str, arguments: &str, symptom: &str) -> Outcome {
    let kernel = format!("#include <math.h>\n#include <stdlib.h>\n#include <string.h>\n{kernel}");
    let driver = format!("#include <stdlib.h>\n#include <symrs.h>\n{driver}");
    check(&[("driver.c", &driver), ("kernel.c", &kernel)], &format!("driver.c {arguments}"), symptom)
}

#[test]
fn the_tutorials_kernel_with_a_driver_saved_on_windows() {
    let tutorial = Project::tutorial();
    let driver = format!("\u{feff}{}", tutorial.read("driver.c").replace('\n', "\r\n"));
    let kernel = tutorial.read("csr.c").replace("sum +=", "sum BUG(=, +=)");
    let files = [("a driver.c", &*driver), ("kernel.c", &kernel), ("csr.h", &tutorial.read("csr.h"))];
    check(&files, "'a driver.c' --input MAX_COLUMNS=2", "a driver.c:27: failed").omits("warning");
}

#[test]
fn rounding_does_not_fail_the_corrected_kernel() {
    let driver = "$input double X; void scale(double, double *);
        int main(void) {
          double y[2], expected[2] = {X, X};
          $assume(X == 1);
          scale(X, y);
          $assert(y[0] == X && y[0] >= X);
          $assert($equals(y, expected));
        }";
    let kernel = "void scale(double x, double *y) { y[0] = x / 49 * 49; y[1] = x / 49 * BUG(48, 49); }";
    check_driver(driver, kernel, "", "$equals(y, expected)");
}

#[test]
fn a_tiny_defect_is_not_taken_for_rounding() {
    let driver = "$input double X; double same(double); int main(void) { $assume(X == 1); $assert(same(X) == X); }";
    check_driver(driver, "double same(double x) { return x * BUG(1.000000000001, 1); }", "", "failed");
}

#[test]
fn an_inexact_input_is_pointed_out() {
    let driver = "$input double X; double f(double); int main(void) { $assume(3 * X == 1); $assert(f(X) == 1); }";
    check_driver(driver, "double f(double x) { return BUG(2, 3) * x; }", "", "failed").says("X = 1/3 is not exact");
}

#[test]
fn inputs_havocs_functions_and_macros_are_supplied() {
    let driver = "#include \"helper.h\"
        $input int FIXED = 1; $input const int KEPT = 5;
        $input struct { unsigned flag : 3; long big; float weights[2]; } P;
        $abstract double f(double, int n);
        int kernel(void);
        void start(void) {
          struct { char a; int b : 5; unsigned long c; double d; } h;
          $havoc(&h);
          if (FIXED == 0 && KEPT == 5 && P.flag == 6 && P.big < -(1L << 60) && P.weights[1] == 0.5f)
            if (h.a == 7 && h.b == -3 && h.c == ~0ul && h.d == -2.25 && f(h.d, 1) == 4 && f(0, 2) == SIZE)
              if (pick() == 2) $assert(kernel());
        }";
    let helper =
        "#pragma once\n#include <symrs.h>\n#include \"helper.h\"\nstatic int pick(void) { return $choose_int(3); }";
    let files =
        [("driver.c", driver), ("include/helper.h", helper), ("kernel.c", "int kernel(void) { return BUG(0, 1); }")];
    check(&files, "driver.c -I include -DSIZE=9 --input FIXED=0 --entry start", "driver.c:11: failed");
}

#[test]
fn memory_errors_fail_under_a_sanitizer() {
    let driver = "$input int N; int kernel(int *, int);
        int main(void) { $assume(1 < N && N < 4); int *p = calloc(N, sizeof *p); if (kernel(p, N)) return 1; }";
    for (body, symptom) in [
        ("int x = p[BUG(n, 0)]; free(p); return x;", "heap-buffer-overflow"),
        ("free(p); return BUG(*p, 1);", "heap-use-after-free"),
        ("BUG(, free(p)); return 0;", "detected memory leaks"),
        ("free(p); int x BUG(, = 0); if (n > 9) x = 1; return x;", "use-of-uninitialized-value"),
    ] {
        check_driver(driver, &format!("int kernel(int *p, int n) {{ {body} }}"), "", symptom);
    }
}

#[test]
fn arithmetic_errors_fail_too() {
    let driver = "$input int N; $input double X; double kernel(int, double); int main(void) { kernel(N, X); }";
    for (value, symptom) in [
        ("BUG(n, (long)n) + 1", "signed integer overflow"),
        ("1 / BUG(x, (x * x + 1))", "division by zero"),
        ("sqrt(BUG(x, x * x))", "Floating point exception"),
    ] {
        check_driver(driver, &format!("double kernel(int n, double x) {{ return {value}; }}"), "", symptom);
    }
}

#[test]
fn a_matrix_driver_whose_names_clash_with_the_librarys() {
    let driver = "#include <symrs/matrix.h>\n#include \"csr.h\"
        static const int zeros = 2;
        int main(void) {
          struct csr a = {2, zeros};
          double *x, y[2];
          symrs_matrix dense = symrs_any_csr(\"A\", 2, 2, SYMRS_UNSORTED, &a.row_start, &a.column, &a.value);
          symrs_matrix vector = symrs_any_strided(\"x\", 2, 1, 0, &x, 1, 1);
          csr_multiply(&a, x, y);
          symrs_assert_same(symrs_from_strided(2, 1, 0, y, 1, 1), symrs_product(dense, vector));
        }";
    let tutorial = Project::tutorial();
    let kernel = tutorial.read("csr.c").replace("sum +=", "sum BUG(=, +=)");
    check(&[("driver.c", driver), ("kernel.c", &kernel), ("csr.h", &tutorial.read("csr.h"))], "driver.c", "differs");
}

#[test]
fn an_annotated_c_driver_with_arguments_and_mpi() {
    let driver = "#include <mpi.h>
        int kernel(int), same(int);
        static int same(int n) { return n; }
        int main(int argc, char **argv) {
          MPI_Init(&argc, &argv);
          int mine = argc == 2 && argv[1][0] == 'x', all;
          MPI_Allreduce(&mine, &all, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
        #pragma CIVL int seen[]; seen[0] = all; $print(seen, \"\\n\"); $assert(kernel(same(seen[0])) == 0);
          MPI_Finalize();
        }";
    let files = [("driver.c", driver), ("kernel.c", "int kernel(int n) { return BUG(n, 0); }")];
    check(&files, "driver.c -input_mpi_nprocs=1", "driver.c:8: failed");
}

#[test]
fn a_civl_driver_in_two_files() {
    let header = "typedef struct { double data[]; } vector;\ndouble total(vector v, int n);";
    let reference = "#include \"vector.cvh\"
        static int first(void) { return 0; }
        double total(vector v, int n) { double sum = 0; $for (int i : first() .. n - 1) sum += v.data[i]; return sum; }";
    let driver = "#include <stdlib.h>\n#include \"vector.cvh\"
        $input int N;
        $assume(1 <= N && N <= 3);
        $input double X[N];
        $abstract double weight(int i);
        double mean(const double *, int);
        static int first(void) { return 0; }
        void main() {
          vector v;
          v.data = (double[N]) $lambda (int i) weight(i) * X[i];
          $assert($forall (int i : first() .. 1) mean(&v.data[0], N) * N == total(v, N));
        }";
    let kernel = "double mean(const double *x, int n) {
        double sum = 0; for (int i = 0; i < BUG(1, n); i++) sum += x[i] / n; return sum; }";
    let files = [("driver.cvl", driver), ("vector.cvl", reference), ("vector.cvh", header), ("kernel.c", kernel)];
    check(&files, "driver.cvl vector.cvl", "driver.cvl:12: failed");
}

#[test]
fn the_same_allocation_fails() {
    let driver = "void kernel(void); int main(void) { free(calloc(1, 1)); kernel(); }";
    let kernel = "void kernel(void) { int *p = malloc(sizeof *p); if (BUG(1, p)) *p = 1; free(p); }";
    check_driver(driver, kernel, "--malloc-may-fail", "null pointer");
}

#[test]
fn a_write_to_an_input_faults_even_if_it_changes_nothing() {
    let driver = "$input double X[2]; void scale(double *); int main(void) { scale(X); }";
    check_driver(driver, "void scale(double *x) { BUG(x[1] *= 2, ); }", "", "Segmentation fault");
}

#[test]
fn klee_sv_comp_and_random_values_come_in_order() {
    let klee = "#include <klee/klee.h>\n#include <stdlib.h>\n#include <time.h>
        int kernel(void);
        void klee_warning(const char *message) {}
        int main(void) {
          double x[2];
          srand(time(NULL));
          klee_make_symbolic(x, sizeof x, \"x\");
          if (x[1] == 2.5 && rand() == 41 && klee_range(0, 9, \"k\") == 7) klee_assert(kernel());
        }";
    let sv_comp = "#include <assert.h>
        int kernel(void); unsigned __VERIFIER_nondet_uint(void); double __VERIFIER_nondet_double(void);
        void reach_error(void) { assert(!\"reached\"); }
        int main(void) { if (__VERIFIER_nondet_uint() == 6 && __VERIFIER_nondet_double() < -3 && !kernel()) reach_error(); }";
    for (driver, symptom) in [(klee, "driver.c:10: failed"), (sv_comp, "reached")] {
        check(&[("driver.c", driver), ("kernel.c", "int kernel(void) { return BUG(0, 1); }")], "driver.c", symptom);
    }
}

#[test]
fn clocks_and_ties_are_replayed() {
    let driver = "#include <time.h>
        int pick(void);
        static int tie(const void *left, const void *right) { return 0; }
        int main(void) {
          struct timespec now;
          int a[] = {1, 2};
          clock_gettime(CLOCK_MONOTONIC, &now);
          qsort(a, 2, sizeof *a, tie);
          if (now.tv_nsec == 5 && a[0] == 2 && drand48() == 0.5) $assert(pick() < 4);
        }";
    check_driver(
        driver,
        "int pick(void) { return 4.0 * rand() / (RAND_MAX + BUG(0, 1.0)); }",
        "",
        "driver.c:11: failed",
    );
}

#[test]
fn an_abstract_function_keeps_its_table_under_a_library_name() {
    let driver = "$abstract double fabs(double); int kernel(void);
        int main(void) { if (fabs(-1) == 5) $assert(kernel()); }";
    check_driver(driver, "int kernel(void) { return BUG(0, 1); }", "", "failed");
}
