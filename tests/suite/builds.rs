//! `symrs cc`, libraries and compile databases, through real build systems.

use serde_json::json;

use crate::support::Project;

const DRIVER: &str = r#"#include <symrs.h>
#include "kernel.h"
$input double X;
int main(void) { $assert(cube(X) == X * X * X); }
"#;
const CUBE: &str = "#include \"kernel.h\"\ndouble cube(double x) { return square(x) * x; }\n";
const SQUARE: &str = "double square(double x) { return x * x; }\n";
const WRONG_SQUARE: &str = "double square(double x) { return x + x; }\n";

/// A library in which `unused.c` would clash with the driver if it were linked.
fn library() -> Project {
    Project::with(&[
        ("driver.c", DRIVER),
        ("kernel.h", "double square(double), cube(double);\n"),
        ("cube.c", CUBE),
        ("square.c", SQUARE),
        ("unused.c", "int X = 1;\n"),
        ("demo.c", "#include \"kernel.h\"\nint main(void) { return cube(3); }\n"),
    ])
}

#[test]
fn make_builds_a_library_that_runs_natively_and_verifies() {
    let project = library();
    project.write(
        "Makefile",
        "CFLAGS = -O2 -MMD -Werror -Wlogical-op -fno-tree-loop-distribute-patterns -flto\n\
         demo: demo.o libkernel.a\nlibkernel.a: square.o cube.o unused.o\n\t$(AR) rcs $@ $^\n",
    );
    project.shell("make CC='symrs cc' && ./demo").exits(27);
    assert_eq!(project.read("cube.d"), "cube.o: cube.c kernel.h\n");
    project.symrs("run driver.c libkernel.a").exits(0).says("optimised").says("-fno-tree-loop-distribute-patterns");
    project.write("square.c", WRONG_SQUARE);
    project.shell("make CC='symrs cc' && symrs run driver.c libkernel.a").exits(1).says("driver.c:4");
}

#[test]
fn cmake_builds_libraries_and_a_database() {
    let project = library();
    project.write(
        "CMakeLists.txt",
        "cmake_minimum_required(VERSION 3.13)\nproject(kernel C)\nadd_library(kernel SHARED cube.c square.c)\n\
         add_executable(demo demo.c)\ntarget_link_libraries(demo kernel)\n",
    );
    project.shell("CC='symrs cc' cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON").exits(0);
    project.symrs("run driver.c -p build").exits(0);
    project.shell("cmake --build build && build/demo").exits(27);
    project.symrs("run driver.c build/libkernel.so").exits(0);
    project.write("square.c", WRONG_SQUARE);
    project.symrs("run driver.c -p build/compile_commands.json").exits(1);
}

#[test]
fn probes_get_true_answers() {
    let project = Project::with(&[
        ("old.c", "main() { exit(sizeof(short)); }\n"),
        ("absent.c", "char absent(void);\nint main(void) { return absent(); }\n"),
        ("macro.c", "#include <symrs.h>\nanswer VALUE\n"),
        ("flags", "-c 'old.c' -o listed.o"),
    ]);
    project.shell("symrs cc old.c && ./a.out").exits(2);
    project.symrs("cc absent.c -o probe").exits(1).says("undefined reference");
    project.symrs("cc -E -DVALUE=42 macro.c").exits(0).says("answer 42");
    project.symrs("cc --version").exits(0).says("clang version");
    project.symrs("cc -c absent.c -fno-such-flag").exits(1);
    project.symrs("cc -c absent.c -maltivec").exits(1);
    assert_eq!(project.symrs("cc -Werror -c absent.c -o /dev/null").exits(0).stderr, "");
    project.shell("symrs cc -S absent.c && symrs cc -Werror -c absent.s").exits(0);
    project.shell("symrs cc -xc - -o piped <old.c && symrs run piped").exits(0);
    project.shell("ln -s \"$(command -v symrs)\" symrs-cc && ./symrs-cc @flags && symrs run listed.o").exits(0);
}

#[test]
fn bitcode_survives_every_container() {
    let project = library();
    project.symrs("cc -fPIC -ffunction-sections -c driver.c cube.c square.c unused.c").exits(0);
    for (build, files) in [
        ("true", "cube.o square.o"),
        ("mkdir thin && ar rcsT thin/lib.a cube.o square.o unused.o", "thin/lib.a"),
        ("ar rcs first.a square.o && ar rcs second.a cube.o", "first.a second.a"),
        ("ld -r cube.o square.o -o both.o", "both.o"),
        ("gcc -shared -s -Wl,--gc-sections cube.o square.o unused.o -o lib.so && strip lib.so", "lib.so"),
        ("symrs cc demo.c cube.c square.o -o demo", "demo"),
        ("clang-19 -O2 -flto -c cube.c -o a.o && clang-14 -O2 -flto=thin -c square.c -o b.o", "a.o b.o"),
        ("llvm-ar-19 rcs lto.a a.o b.o", "lto.a"),
        ("clang-19 -fembed-bitcode -fPIC -c cube.c -o c.o && clang-19 -fembed-bitcode -c square.c -o d.o", "c.o d.o"),
        ("gcc -shared c.o d.o -o embedded.so", "embedded.so"),
        ("clang-19 -O2 -flto -ffat-lto-objects -c cube.c -o fat.o", "fat.o square.o"),
    ] {
        project.shell(&format!("{build} && symrs run driver.o {files}")).exits(0);
    }
}

#[test]
fn native_code_gets_advice() {
    let project = library();
    project.shell("gcc -c square.c && symrs cc -c cube.c && ar rcs all.a square.o && ar rcs mixed.a *.o").exits(0);
    project.symrs("run driver.c cube.o square.o").exits(2).says("square.o").says("symrs cc");
    project.symrs("run driver.c cube.o all.a").exits(2).says("all.a").says("symrs cc");
    project.symrs("run driver.c mixed.a").exits(3).says("mixed.a(square.o)").says("symrs cc");
}

#[test]
fn an_object_in_another_format_is_refused() {
    let project = library();
    project.symrs("cc -c cube.c").exits(0);
    let mut bytes = std::fs::read(project.path("cube.o")).unwrap();
    let magic = bytes.windows(8).position(|window| window == b"SYMRSOBJ").unwrap();
    bytes[magic + 8] = 2;
    project.write("cube.o", bytes);
    project.symrs("run driver.c cube.o").exits(2).says("format 2").says("build it again");
}

#[test]
fn members_are_chosen_as_the_native_linker_does() {
    let project = Project::with(&[
        (
            "main.c",
            "int value(void), extra(void) __attribute__((weak));\nint main(void) { return value() + 10 * !!extra; }\n",
        ),
        (
            "value.c",
            "int base;\n__attribute__((weak)) int hook(void) { return 1; }\nint value(void) { return base + hook(); }\n",
        ),
        ("hook.c", "int hook(void) { return 2; }\n"),
        ("extra.c", "int extra(void) { return 0; }\n"),
        ("start.c", "extern int base;\n__attribute__((constructor)) static void start(void) { base = 100; }\n"),
        ("own.c", "int hook(void) { return 3; }\n"),
        ("check.c", "#include <symrs.h>\nint main(void);\nvoid check(void) { $assert(main() == NATIVE); }\n"),
    ]);
    let members = "value.o hook.o extra.o start.o";
    project
        .shell(&format!("symrs cc -fPIC -c main.c own.c value.c hook.c extra.c start.c && ar rcs lib.a {members}"))
        .exits(0);
    project.symrs(&format!("cc -shared {members} -o lib.so")).exits(0);
    for (files, native) in [("main.o lib.a", 1), ("main.o ./lib.so", 112), ("main.o own.o ./lib.so", 113)] {
        project.shell(&format!("gcc {files} && ./a.out")).exits(native);
        project.symrs(&format!("run --entry check -DNATIVE={native} check.c {files}")).exits(0);
    }
}

#[test]
fn a_driver_cannot_replace_what_a_shared_library_hides() {
    let project = library();
    project.write("mine.c", SQUARE);
    project.write("square.c", format!("__attribute__((visibility(\"hidden\"))) {WRONG_SQUARE}"));
    project.symrs("cc -shared -fPIC cube.c square.c -o lib.so").exits(0);
    project.symrs("run driver.c mine.c lib.so").exits(2).says("`square` is defined twice");
}

fn write_database(project: &Project, commands: &[(&str, &str)]) {
    let directory = project.path("lib");
    let entry = |(file, flags): &(&str, &str)| json!({"directory": directory, "file": file, "command": format!("ccache gcc {flags} -c {file} -o {file}.o")});
    project.write("compile_commands.json", json!(commands.iter().map(entry).collect::<Vec<_>>()).to_string());
}

#[test]
fn a_database_compiles_what_is_needed_with_its_own_flags() {
    let project = Project::with(&[
        ("driver.c", DRIVER),
        ("lib/include/kernel.h", "REAL square(REAL), cube(REAL);\n"),
        ("lib/cube.c", CUBE),
        ("lib/square.c", "#define DEFINE(a, b) double a##b(double x)\nDEFINE(squ, are) { return x OPERATOR x; }\n"),
        ("lib/broken.c", "#error not needed\n"),
        ("lib/demo.c", "int main(void) { return 0; }\n"),
        ("lib/mock.c", CUBE),
        ("headless.c", "void check(void) {}\n"),
    ]);
    let mut commands = vec![
        ("broken.c", "-DREAL=double"),
        ("demo.c", "-DREAL=double"),
        ("cube.c", "-DREAL=double -Iinclude -fipa-pta -mtune=nano-3000 -Werror -Wlogical-op -MD -MF cube.d"),
        ("square.c", "-DREAL=double '-DOPERATOR=*' -O2"),
    ];
    write_database(&project, &commands);
    project.symrs("run driver.c -p .").exits(0).says("-fipa-pta").says("square.c was optimised");
    assert!(!project.path("lib/cube.d").exists());
    project.symrs("run driver.c -p . -O0").exits(0).omits("was optimised");
    project.symrs("run headless.c -p .").exits(2).says("`main`");

    commands.push(("mock.c", "-DREAL=double -Iinclude"));
    write_database(&project, &commands);
    project.symrs("run driver.c -p .").exits(2).says("cube.c and").says("mock.c");
    project.symrs("run driver.c lib/cube.c -p .").exits(0);

    project.write("lib/square.c", "double square(double x) { return y; }\n");
    project.symrs("run driver.c lib/cube.c -p .").exits(2).says("undeclared identifier 'y'");
}

#[test]
fn a_database_does_not_turn_off_the_drivers_assertions() {
    let driver = "#include <assert.h>\ndouble square(double);\nint main(void) { assert(square(3) == 9); }\n";
    let project = Project::with(&[("driver.c", driver), ("lib/square.c", WRONG_SQUARE)]);
    write_database(&project, &[("square.c", "-DNDEBUG")]);
    project.symrs("run driver.c -p .").exits(1);
}

#[test]
fn a_bad_database_is_named_with_the_cure() {
    let project = library();
    project.symrs("run driver.c -p .").exits(2).says("compile_commands.json").says("CMAKE_EXPORT_COMPILE_COMMANDS");
    for (text, message) in [("[{", "not a compile database"), ("[]", "no C file")] {
        project.write("compile_commands.json", text);
        project.symrs("run driver.c -p .").exits(2).says(message);
    }
}

#[test]
fn openmp_builds_natively_and_verifies_sequentially() {
    let source = "#include <omp.h>\nint main(void) {\n  int sum = 0;\n#pragma omp parallel for reduction(+ : sum)\n  \
                  for (int i = 0; i < 4; i++) sum += i;\n  return omp_get_wtime() > 0 ? sum : 0;\n}\n";
    let project = Project::with(&[("sum.c", source)]);
    project.shell("symrs cc -fopenmp sum.c -o sum && ./sum").exits(6);
    project.symrs("run sum").exits(0).says("sequentially");
}
