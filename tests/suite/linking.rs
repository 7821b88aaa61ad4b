//! Which definition a name gets, against what the native linker and loader choose.

use serde_json::json;

use crate::support::Project;

const CHECK: &str = "#include <symrs.h>\nint main(void);\nvoid check(void) { $assert(main() == NATIVE); }\n";
const WEAK: &str = "__attribute__((weak))";

/// Each source as `NAME.o` with bitcode, and as `NAME.n` with only native code.
fn objects(sources: &[(&str, &str)]) -> Project {
    let project = Project::with(&[("check.c", CHECK)]);
    for (name, text) in sources {
        project.write(&format!("{name}.c"), text.replace("WEAK", WEAK));
        let flags = format!("-fPIC -fcommon -fno-builtin -c {name}.c");
        project.shell(&format!("symrs cc {flags} && gcc {flags} -o {name}.n")).exits(0);
    }
    project
}

/// Each case is a command that builds libraries, the files to link, the native exit status, and symrs's.
fn compare(project: &Project, cases: &[(&str, &str, i32, i32)]) {
    for (build, files, native, verdict) in cases {
        let link = format!("rm -f *.a; {build} && gcc -Wl,--no-as-needed {files} && ./a.out");
        assert_eq!(project.shell(&link).code, Some(*native), "{link}");
        let outcome = project.symrs(&format!("run --entry check -DNATIVE={native} check.c {files}"));
        assert_eq!(outcome.code, Some(*verdict), "{link}\n{outcome}");
    }
}

#[test]
fn definitions_are_chosen_in_the_native_order() {
    let project = objects(&[
        ("main", "int value(void);\nint main(void) { return value(); }\n"),
        ("value", "int hook(void);\nint value(void) { return hook(); }\n"),
        ("default", "WEAK int hook(void) { return 1; }\nint value(void) { return hook(); }\n"),
        ("weak", "WEAK int hook(void) { return 4; }\n"),
        ("two", "int hook(void) { return 2; }\n"),
        ("three", "int hook(void) { return 3; }\n"),
        ("both", "int hook(void) { return 5; }\nint value(void) { return hook(); }\n"),
        ("hidden", "__attribute__((visibility(\"hidden\"))) int hook(void) { return 6; }\n"),
        ("spare", "int spare;\n"),
    ]);
    project.write("only.map", "{ global: value; local: *; };");
    compare(
        &project,
        &[
            ("ar rc a.a two.n spare.o && ar rc b.a three.o", "main.o value.o a.a b.a", 2, 3),
            ("ar rc a.a three.o && ar rc b.a two.n spare.o", "main.o value.o a.a b.a", 3, 0),
            ("ar rc a.a two.n three.o", "main.o value.o a.a", 2, 3),
            ("gcc -flto -c two.c -o slim.n && gcc-ar rc a.a slim.n three.o", "main.o value.o a.a", 2, 3),
            ("ar rc a.a two.o && ar rc b.a value.o three.o", "main.o a.a b.a", 3, 0),
            ("ar rc a.a two.o", "main.o value.o a.a weak.o", 2, 0),
            ("ar rc a.a both.n spare.o", "main.o weak.o a.a", 5, 3),
            ("ld -r default.o two.n -o r.o", "main.o r.o", 2, 3),
            ("gcc -shared default.o two.n -o a.so", "main.o ./a.so", 2, 3),
            ("gcc -shared -s default.o two.n -o a.so", "main.o ./a.so", 2, 3),
            ("gcc -shared two.o -o a.so && gcc -shared both.o -o b.so", "main.o ./a.so ./b.so", 2, 0),
            ("gcc -shared two.n spare.o -o a.so && gcc -shared both.o -o b.so", "main.o ./a.so ./b.so", 2, 3),
            ("gcc -shared hidden.o -o a.so && gcc -shared two.o -o b.so", "main.o value.o ./a.so ./b.so", 2, 0),
            ("gcc -shared value.o hidden.n -o a.so", "main.o two.o ./a.so", 6, 3),
            ("gcc -shared -s value.o hidden.n -o a.so", "main.o two.o ./a.so", 6, 3),
            ("gcc -shared both.o -Wl,-Bsymbolic -o a.so", "main.o two.o ./a.so", 5, 2),
            ("gcc -shared both.o -Wl,--version-script=only.map -o a.so", "main.o two.o ./a.so", 5, 2),
        ],
    );
}

#[test]
fn weak_references_common_variables_and_the_c_library_resolve_natively() {
    let project = objects(&[
        ("optional", "WEAK int extra(void);\nint main(void) { return extra ? extra() : 0; }\n"),
        ("extra", "int extra(void) { return 7; }\n"),
        ("common", "int size;\nint main(void) { return size; }\n"),
        ("size", "int size = 8;\n"),
        ("length", "#include <string.h>\nint main(void) { return strlen(\"\"); }\n"),
        ("strlen", "unsigned long strlen(const char *text) { return 9; }\n"),
        ("spare", "int spare;\n"),
    ]);
    compare(
        &project,
        &[
            ("gcc -shared extra.n spare.o -o a.so", "optional.o ./a.so", 7, 3),
            ("ar rc a.a extra.n spare.o", "optional.o a.a", 0, 0),
            ("ar rc a.a size.o", "common.o a.a", 8, 0),
            ("ar rc a.a size.n spare.o", "common.o a.a", 8, 3),
            ("gcc -shared size.o -o a.so", "common.o ./a.so", 8, 0),
            ("ar rc a.a strlen.n spare.o", "length.o a.a", 9, 3),
        ],
    );
}

#[test]
fn a_native_constructor_is_never_skipped() {
    let start = "__attribute__((constructor)) static void start(void)";
    let project = objects(&[
        ("main", "extern int base;\nint main(void) { return base; }\n"),
        ("base", "int base = 0;\n"),
        ("start", &format!("extern int base;\n{start} {{ base = 10; }}\nvoid init(void) {{}}\n")),
        ("named", "extern int base;\nvoid named(void) { base = 11; }\n"),
        ("double", &format!("extern int base;\n{start} {{ base *= 2; }}\n")),
        ("unused", "void init(void);\nvoid unused(void) { init(); }\n"),
    ]);
    compare(
        &project,
        &[
            ("gcc -shared base.o start.n -o a.so", "main.o ./a.so", 10, 3),
            ("gcc -shared -s base.o start.n double.o -o a.so", "main.o ./a.so", 20, 3),
            ("gcc -shared -s base.o start.o -o a.so", "main.o double.o ./a.so", 20, 0),
            ("gcc -shared base.o named.o -Wl,-init,named -o a.so", "main.o ./a.so", 11, 3),
            ("ld -r base.o start.n -o r.o", "main.o r.o", 10, 3),
            ("ar rc a.a base.o start.n", "main.o a.a", 0, 0),
            ("ar rc a.a base.o start.n", "main.o unused.o a.a", 10, 3),
            ("ld -r base.o unused.n -o r.o && ar rc a.a start.o", "main.o r.o a.a", 10, 0),
        ],
    );
    project.shell("gcc main.o base.o start.n -o demo && symrs run demo").exits(3).says("demo may run as a constructor");
    project.shell("symrs cc --coverage -shared -fPIC base.c -o a.so && symrs run main.o a.so").exits(0);
    project.shell("gcc -static main.o base.o start.o -o demo && symrs run demo").exits(0);
}

fn database(project: &Project, commands: &[(&str, &str)]) {
    let entry = |(file, command): &(&str, &str)| json!({"directory": project.root(), "file": file, "command": command});
    project.write("compile_commands.json", json!(commands.iter().map(entry).collect::<Vec<_>>()).to_string());
}

#[test]
fn a_database_gives_its_target_and_every_spelling_of_its_flags() {
    let project = Project::with(&[
        ("driver.c", "#include <symrs.h>\nint sign(void);\nint main(void) { $assert(sign() < 0 || (char)-1 < 0); }\n"),
        ("sign.c", "int sign(void) { return (char)-1; }\n"),
        ("flags.c", "#include <symrs.h>\nint main(void) { $assert(A == 1 && __STDC_VERSION__ == 199901); }\n"),
    ]);
    for (compiler, code) in [("gcc", 0), ("ccache aarch64-linux-gnu-gcc-12", 1), ("arm-none-eabi-gcc", 2)] {
        database(&project, &[("sign.c", &format!("{compiler} -c sign.c"))]);
        project.symrs("run driver.c -p .").exits(code);
    }
    let flags = "-Wp,-MD,flags.d,-DA=1 --std c99 -c -o flags.o -- flags.c";
    database(&project, &[("flags.c", &format!("clang {flags}"))]);
    project.symrs("run flags.c -p .").exits(0);
    project.shell(&format!("symrs cc {} && symrs run flags.o", flags.replace(",-D", " -Wp,-D"))).exits(0);
}

#[test]
fn a_default_in_a_database_does_not_stand_in_for_what_cannot_be_read() {
    let project = Project::with(&[
        ("driver.c", "#include <symrs.h>\nint value(void);\nint main(void) { $assert(value() == 1); }\n"),
        ("value.c", &format!("{WEAK} int hook(void) {{ return 1; }}\nint value(void) {{ return hook(); }}\n")),
        ("hook.s", ".globl hook\nhook: mov $2, %eax\nret\n"),
        ("broken.c", "int hook(void) { return two; }\n"),
    ]);
    for (file, code) in [("hook.s", 3), ("broken.c", 2)] {
        database(&project, &[("value.c", "cc -c value.c"), (file, &format!("cc -c {file}"))]);
        project.symrs("run driver.c -p .").exits(code).says(file);
    }
}

#[test]
fn the_header_cache_is_used_only_if_it_is_private_and_holds_just_our_files() {
    let project = Project::with(&[("driver.c", "#include <stdlib.h>\nint main(void) { abort(); }\n")]);
    let shell = |script: &str| project.shell(&format!("export XDG_CACHE_HOME=$PWD/cache HOME=$PWD/home; {script}"));
    let add = "echo '#define abort() 0' > $(symrs include-dir)/stdlib.h";
    shell(&format!("{add} && symrs run driver.c")).exits(1);
    shell("folder=$(symrs include-dir); chmod -R a+w $folder; symrs include-dir; find $folder -perm /022")
        .says("/cache/symrs/")
        .omits("symrs.h");
    shell(&format!("{add} && chmod a+w cache/symrs && symrs run driver.c")).exits(1);
    shell("symrs include-dir").says("/home/.cache/symrs/");
    shell("chmod go-w cache/symrs && chmod 777 cache && symrs include-dir").says("/home/.cache/symrs/");
}

#[test]
fn assembly_and_versioned_names_are_definitions() {
    let project = objects(&[
        ("main", "int hook(void);\nint main(void) { return hook(); }\n"),
        ("weak", "WEAK int hook(void) { return 4; }\n"),
        ("assembly", "__asm__(\".text\\n.globl hook\\nhook: jmp two\");\nint two(void) { return 2; }\n"),
        ("versioned", "int three(void) { return 3; }\n__asm__(\".symver three, hook@@NEW\");\n"),
        ("spare", "int spare;\n"),
    ]);
    compare(
        &project,
        &[
            ("true", "main.o weak.o assembly.c", 2, 3),
            ("true", "main.o weak.o assembly.o", 2, 3),
            ("true", "main.o weak.o versioned.c", 3, 3),
            ("ar rc a.a versioned.n spare.o && ar rc b.a weak.o", "main.o a.a b.a", 3, 3),
        ],
    );
}

#[test]
fn own_functions_replace_those_that_clang_knows() {
    let project = objects(&[
        (
            "own",
            "void *memset(void *to, int byte, unsigned long size) { *(char *)to = 5; return to; }\n\
                 double floor(double x) { return 6; }\n",
        ),
        ("spare", "int spare;\n"),
    ]);
    project.write("fill.c", "#include <string.h>\nchar bytes[9];\nint size = 9;\nint main(void) { return *(char *)memset(bytes, 1, size); }\n");
    project.write("round.c", "#include <math.h>\ndouble x = 1.5;\nint main(void) { return floor(x); }\n");
    compare(
        &project,
        &[
            ("ar rc a.a own.o", "fill.c a.a", 5, 0),
            ("ar rc a.a own.n spare.o", "fill.c a.a", 5, 3),
            ("true", "round.c own.o", 6, 0),
        ],
    );
}

#[test]
fn symbols_that_objcopy_has_changed_are_refused() {
    let project = Project::with(&[
        ("a.c", "int g(void); int f(void) { return g(); }"),
        ("b.c", "int f(void) { return 0; }"),
        ("main.c", "int f(void); int g(void) { return 0; } int main(void) { return f(); }"),
    ]);
    project.symrs("cc -c a.c b.c").exits(0);
    for edit in ["--redefine-sym f=h", "--redefine-sym g=h", "--weaken", "--localize-symbol f"] {
        project.shell(&format!("objcopy {edit} a.o edited.o")).exits(0);
        project.symrs("run main.c edited.o").exits(2).says("not with objcopy");
    }
    project.shell("cp edited.o edited.lo && ar rc libedited.a edited.o && echo edited.o > words").exits(0);
    for operand in [
        "edited.lo",
        "-Wl,@words",
        "-Wl,--library-path=.,--library=edited",
        "-L. -l:libedited.a",
        "-Wl,--whole-archive,libedited.a,--no-whole-archive",
        "edited.o",
    ] {
        project.symrs(&format!("cc main.c {operand} b.o -o program")).exits(0).says("not with objcopy");
    }
    project.symrs("run program").exits(2).says("only native code");
    project.clang("-shared edited.o b.o -o both.so").exits(0);
    project.symrs("run main.c both.so").exits(2).says("not with objcopy");
    project.shell("objcopy --strip-unneeded a.o stripped.o && ld -r stripped.o -o joined.o").exits(0);
    project.symrs("run main.c joined.o").exits(0);
}

#[test]
fn an_own_function_that_only_some_compilers_call_is_not_passed_over() {
    let project = Project::with(&[
        (
            "own.c",
            "double fmax(double a, double b) { return a; } void *memcpy(void *a, const void *b, unsigned long n) { return a; }",
        ),
        ("real.c", "#include <assert.h>\n#include <math.h>\nint main(void) { double x = 1; assert(fmax(x, 2) == 2); }"),
        (
            "copy.c",
            "#include <assert.h>\n#include <string.h>\nint main(void) { static char a[50], b[50]; b[0] = 1; memcpy(a, b, 50); assert(*a); }",
        ),
    ]);
    for driver in ["real.c", "copy.c"] {
        project.symrs(&format!("run {driver} own.c")).exits(3).says("-fno-builtin");
        project.symrs(&format!("run {driver} own.c -fno-builtin")).exits(1);
    }
    project.shell("sed -i 's/fmax/__builtin_&/; s/memcpy/__builtin_&/' real.c copy.c").exits(0);
    project.symrs("run real.c own.c -fno-builtin").exits(3).says("without `__builtin_`");
    project.symrs("run copy.c own.c -fno-builtin").exits(3).says("rename it");
}

#[test]
fn the_units_of_a_program_may_share_an_input_that_native_code_lacks() {
    let project = Project::with(&[
        ("n.h", "#ifdef _CIVL\n$input int N = 3;\n#else\nenum { N = 3 };\n#endif\n"),
        ("a.c", "#include \"n.h\"\nint f(void) { return N; }"),
        ("main.c", "#include \"n.h\"\nint f(void); int main(void) { return 1 / (f() == 3) - 1; }"),
    ]);
    project.symrs("cc main.c a.c -o program").exits(0);
    project.symrs("run program").exits(0);
}
