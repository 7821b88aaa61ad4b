//! Constants stay as written however a source reaches symrs, and nothing else changes for it.

use serde_json::json;

use crate::support::Project;

const ROUNDED: &str = "rounded by the compiler";

fn kernel() -> Project {
    let driver = "#include <symrs.h>\n$input double X;\ndouble step(double);\n\
                  int main(void) { $assert(step(X) * 12 == X); }\n";
    let kernel = "const double w[] = {1.0 / 3 - 1.0 / PARTS};\ndouble step(double x) { return w[0] * x; }\n";
    Project::with(&[("driver.c", driver), ("src/kernel.c", kernel)])
}

#[test]
fn objects_keep_both_readings_and_their_native_code() {
    let project = kernel();
    for level in ["-O0", "-O2"] {
        project.symrs(&format!("cc {level} -DPARTS=4 -c src/kernel.c")).exits(0);
        project.symrs("run driver.c kernel.o").exits(0).omits(ROUNDED);
        project.symrs("run driver.c kernel.o --literals exact").exits(1).omits(ROUNDED);
        project.clang(&format!("{level} -DPARTS=4 -c src/kernel.c -o stock.o")).exits(0);
        let dump = "objdump -s -j .text -j .rodata -j .rodata.cst8";
        project
            .shell(&format!("test \"$({dump} kernel.o | tail -n +3)\" = \"$({dump} stock.o | tail -n +3)\""))
            .exits(0);
    }
}

#[test]
fn a_compile_database_keeps_constants() {
    let project = kernel();
    let entry =
        json!({"directory": project.path("src"), "file": "kernel.c", "command": "cc -O2 -DPARTS=4 -c kernel.c"});
    project.write("compile_commands.json", json!([entry]).to_string());
    project.symrs("run driver.c -p .").exits(0).omits(ROUNDED);
}

#[test]
fn stock_bitcode_gets_a_note_only_if_a_constant_looks_rounded() {
    let project = kernel();
    project.clang("-g -c -emit-llvm -DPARTS=4 src/kernel.c").exits(0);
    project.symrs("run driver.c kernel.bc").exits(1).says("Constants in kernel.bc were rounded");
    project.write("plain.c", "double step(double x) { return x * 0.25 / 3; }\n");
    project.clang("-g -c -emit-llvm plain.c").exits(0);
    project.symrs("run driver.c plain.bc").exits(0).omits(ROUNDED);
}

#[test]
fn positions_survive_the_second_compilation() {
    let prelude = "#define SUM(a, b) ((a) + (b))\n#define ALIAS SUM\n#define OPEN {\n#define NOTHING\n#define BYTES 1\n\
                   #pragma pack(BYTES)\nstruct packed { char c; int i; };\n\
                   double x, zero;\nint main(void) {\n";
    for body in [
        "x  =  (0.1 + 0.2)   +   1 / zero;",
        "x = SUM(0.1 + 0.2,\n   x)   + /* two\n lines */ 1 \\\n  / zero;",
        "\tx = 0.1f;   x =  ALIAS(x,\n 1 / zero);",
        "if (!x) OPEN NOTHING x = (0.1\n + 0.2);  x = __LINE__  /  zero; }",
        "x = 0.1f;  _Pragma(\"nounroll\") while (x)  x /= zero;",
        "x = 0.1f;\n#if 1\n   if (sizeof(struct packed) == 5)   x  /=  zero;\n#endif",
    ] {
        let project = Project::with(&[("main.c", &format!("{prelude}{body}\n}}\n"))]);
        let [kept, plain] = ["simplest", "exact"].map(|literals| {
            let report =
                project.symrs(&format!("run main.c --json --literals {literals}")).exits(1).omits(ROUNDED).json();
            ["file", "line", "column"].map(|field| report["violations"][0][field].clone())
        });
        assert!(kept[2].is_number());
        assert_eq!(kept, plain, "{body}");
    }
}

#[test]
fn a_static_initializer_that_is_left_to_clang_gets_a_note() {
    let run = |declaration: &str| {
        let text = format!(
            "#include <math.h>\ntypedef double pair __attribute__((vector_size(16)));\n{declaration};\nint main(void) {{}}\n"
        );
        Project::with(&[("main.c", &text)]).symrs("run main.c")
    };
    for declaration in [
        "double x = __builtin_fmax(1.0, 0.5) / 3 - 0.25",
        "double x = _Generic(1.0, double: 1.0) / 3 - 0.25",
        "pair x = (pair){1, 1} / (pair){3, 3}",
        "_Complex double x = (1 + 2i) / 3.0 - 0.25",
        "int cells[(int)(0.3 / 0.1)]; double x = 1.0 / sizeof cells",
    ] {
        run(declaration).exits(0).says("Constants in main.c were rounded");
    }
    run("double x[] = {-INFINITY, 1.0 / 0.0, NAN, -HUGE_VAL}, *p = x + 1").exits(0).omits(ROUNDED);
}
