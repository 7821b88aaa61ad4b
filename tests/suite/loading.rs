//! Reading, compiling and linking the files of a program, and refusing bad ones.

use std::fs;

use crate::support::{Outcome, Project, Running};

const MAIN: &str = "int twice(int);\nint main(void) { return twice(2); }\n";
const TWICE: &str = "int twice(int x) { return 2 * x; }\n";

fn program() -> Project {
    Project::with(&[("main.c", MAIN), ("twice.c", TWICE)])
}

#[test]
fn a_file_that_is_no_program_is_named_with_the_cure() {
    let project = Project::with(&[("empty.bc", ""), ("text.bc", "text"), ("bad.ll", "define"), ("notes.txt", "x")]);
    project.write(
        "invalid.ll",
        "define i32 @main() {\n  %a = add i32 %a, 1\n  ret i32 0\n}\n\
        !llvm.module.flags = !{!0}\n!0 = !{i32 2, !\"Debug Info Version\", i32 3}\n",
    );
    project.write("short.a", "!<arch>\nmember");
    project.write("short.o", "\x7FELF\x02\x01");
    for (file, message) in [
        ("missing.c", "no such file"),
        ("empty.bc", "empty"),
        ("text.bc", "-emit-llvm"),
        ("bad.ll", "bad.ll:1"),
        ("invalid.ll", "not valid"),
        ("notes.txt", "unknown kind of file"),
        ("short.a", "truncated"),
        ("short.o", "truncated"),
        (".", "folder"),
    ] {
        project.symrs(&format!("run {file}")).exits(2).says(file).says(message);
    }
}

#[test]
fn damaged_bitcode_never_brings_the_process_down() {
    let project = Project::with(&[("one.c", "int x[2] = {1, 2};\nint helper(int i) { return x[i]; }\n")]);
    project.clang("-g -c -emit-llvm -fdebug-compilation-dir=. one.c").exits(0);
    let whole = fs::read(project.path("one.bc")).unwrap();
    for length in (3..whole.len()).step_by(whole.len() / 12) {
        project.write("bad.bc", &whole[..length]);
        project.symrs("run bad.bc").exits(2).says("truncated");
    }
    // With no `main` in it, even a change that leaves the file valid ends in an error.
    for position in (40..whole.len()).step_by(whole.len() / 60) {
        let mut bytes = whole.clone();
        bytes[position] ^= 0x55;
        project.write("bad.bc", bytes);
        project.symrs("run bad.bc").exits(2);
    }
}

#[test]
fn bitcode_from_a_newer_llvm_is_refused() {
    let project = program();
    project.clang("-c -emit-llvm main.c").exits(0);
    let mut bytes = fs::read(project.path("main.bc")).unwrap();
    // The producer's name is in 6-bit characters from bit 134, and the fifth is the 1 of LLVM19.
    let (one, two) = (53_u16, 54);
    let change = ((one ^ two) << (158 % 8)).to_le_bytes();
    bytes[158 / 8] ^= change[0];
    bytes[158 / 8 + 1] ^= change[1];
    project.write("new.bc", bytes);
    project.symrs("run new.bc").exits(2).says("LLVM 29").says("clang-19");
}

#[test]
fn foreign_targets_are_refused() {
    let project = program();
    for target in ["i686-linux-gnu", "powerpc64-linux-gnu", "x86_64-pc-windows-msvc"] {
        project.clang(&format!("--target={target} -c -emit-llvm twice.c")).exits(0);
        project.symrs("run main.c twice.bc").exits(2).says("twice.bc").says("64-bit pointers");
    }
}

#[test]
fn link_errors_name_the_files() {
    let project = program();
    project.write("again.c", TWICE);
    project.symrs("run main.c twice.c again.c").exits(2).says("`twice` is defined twice, in twice.c and in again.c");
    project.symrs("run twice.c").exits(2).says("`main`").says("--entry").says("defined: twice");
    project.symrs("run main.c twice.c --entry check").exits(2).says("`check`");
}

#[test]
fn clang_is_needed_only_for_source() {
    let project = program();
    project.clang("-g -c -emit-llvm main.c twice.c").exits(0);
    let without_clang = |arguments| Outcome::of(project.command(arguments).env("PATH", "/nowhere"));
    without_clang("run main.c twice.c").exits(2).says("apt install clang-19");
    without_clang("run main.bc twice.bc").exits(0);
    Outcome::of(project.command("run main.c").env("SYMRS_CLANG", "/no/clang")).exits(2).says("/no/clang");
}

#[test]
fn clang_14_serves_as_compiler_and_its_bitcode_mixes_with_ours() {
    let project = program();
    Outcome::of(project.command("run main.c twice.c").env("SYMRS_CLANG", "clang-14")).exits(0);
    project.shell("clang-14 -g -S -emit-llvm twice.c && symrs run main.c twice.ll").exits(0);
}

#[test]
fn the_report_says_how_the_code_was_compiled() {
    let project = program();
    let run = |flags: &str| {
        project.clang(&format!("{flags} -c -emit-llvm twice.c")).exits(0);
        let report = project.symrs("run --json main.c twice.bc").exits(0).json();
        (
            report["assumptions"].to_string().contains("twice.bc was optimised"),
            report["hints"].to_string().contains("-g"),
        )
    };
    assert_eq!(run("-g"), (false, false));
    assert_eq!(run("-Xclang -disable-O0-optnone"), (false, true));
    assert_eq!(run("-g -O2"), (true, false));
    assert_eq!(run("-g -O2 -fno-inline -fno-omit-frame-pointer"), (true, false));
}

#[test]
fn an_input_may_be_shared_but_not_shadowed() {
    let header = "#include <symrs.h>\n$input int N = 3, M;\n$input struct { int a; double b; } S = {1, 2};\n";
    let project = Project::with(&[
        ("inputs.h", header),
        ("main.c", "#include \"inputs.h\"\nint sum(void);\nint main(void) { $assert(sum() == 4 || M == 7); }\n"),
        ("sum.c", "#include \"inputs.h\"\nint sum(void) { return M == 7 ? 0 : N + S.a; }\n"),
        ("other.c", "#include <symrs.h>\n$input int N = 4;\n"),
        ("plain.c", "int M;\n"),
    ]);
    let report = project.symrs("run --json main.c sum.c").exits(0).json();
    assert_eq!(report["inputs"].as_array().map(Vec::len), Some(3));
    project.symrs("run --input N=5 main.c sum.c").exits(1);
    project.symrs("run main.c sum.c other.c").exits(2).says("`N` is defined twice");
    project.symrs("run main.c sum.c plain.c").exits(2).says("only one is an $input");
}

#[test]
fn a_path_keeps_the_spelling_that_it_was_given() {
    let project = Project::with(&[("a b/é.c", "int main(void) { return *(volatile int *)0; }\n")]);
    let absolute = project.path("a b/é.c").display().to_string();
    for path in ["a b/é.c", &absolute] {
        let report = project.symrs(&format!("run --json '{path}'")).exits(1).json();
        assert_eq!(report["violations"][0]["file"], path);
    }
}

#[test]
fn the_headers_survive_races_damage_and_a_missing_home() {
    let project = Project::with(&[("file", "")]);
    let command = |home| {
        let mut command = project.command("include-dir");
        command.env_remove("XDG_CACHE_HOME").env("HOME", project.path(home)).env("TMPDIR", project.root());
        command
    };
    let header_after = |run: Running| format!("{}/symrs.h", run.finish().exits(0).stdout.trim_end());
    let assert_whole = |header: &str| assert_eq!(project.read(header), include_str!("../../runtime/include/symrs.h"));

    let racers: Vec<_> = (0..6).map(|_| Running::start(&mut command("home"))).collect();
    let headers: Vec<_> = racers.into_iter().map(header_after).collect();
    headers.iter().for_each(|header| assert_whole(header));
    project.write(&headers[0], "damaged");
    assert_whole(&header_after(Running::start(&mut command("home"))));
    assert_whole(&header_after(Running::start(&mut command("file"))));
}
