//! Optimised and vectorised code against the processor that runs the tests.

use crate::support::{Outcome, Project, checkout, symrs};

const COMPILERS: [&str; 2] = ["clang-19", "clang-14"];

/// The flags for those instruction sets that this processor has. The programs skip the others.
fn instruction_sets() -> String {
    macro_rules! present {
        ($($name:tt)*) => { [$(($name, std::arch::is_x86_feature_detected!($name))),*] };
    }
    let sets = present!(
        "sse4.1" "avx2" "fma" "f16c" "bmi1" "bmi2" "avx512f" "avx512vl" "avx512dq" "avx512bw" "avx512cd" "avx512vbmi"
    );
    let flags = sets.iter().filter(|(_, is_present)| *is_present).map(|(name, _)| name.replace("bmi1", "bmi"));
    flags.map(|name| format!("-m{name} ")).collect()
}

/// Each build is a compiler and its flags, and must print under symrs what the program prints natively.
fn prints_as_natively(program: &str, flags: &str, builds: &[(&str, &str)]) {
    let (project, source) = (Project::new(), checkout("c-tests").join(program));
    let compile = |compiler: &str, more: &str| format!("{compiler} -w {flags} '{}' {more}", source.display());
    for (compiler, level) in builds {
        // The reference is unoptimised, so that each intrinsic is the instruction that it names.
        let build = compile(compiler, &format!("-o {compiler} -lm"));
        let native = project.shell(&format!("{{ test -x {compiler} || {build}; }} && ./{compiler}"));
        assert!(native.exits(0).stdout.lines().count() > 20, "{native}");
        project.shell(&compile(compiler, &format!("{level} -c -emit-llvm -o program.bc"))).exits(0);
        let run = project.symrs("run program.bc --quiet --print");
        let mut lines = run.stdout.lines();
        for expected in native.stdout.lines() {
            assert_eq!(lines.next(), Some(expected), "{compiler} {level}");
        }
        run.exits(0);
    }
}

#[test]
fn simd_intrinsics_agree_with_the_processor() {
    let flags = format!("-DROUNDS=4 {}", instruction_sets());
    prints_as_natively("simd/against_native/main.c", &flags, &[("clang-19", "-O0"), ("clang-19", "-O2")]);
}

#[test]
fn strict_simd_intrinsics_of_an_old_clang_agree_with_the_processor() {
    let flags = format!("-DROUNDS=2 {}", instruction_sets());
    prints_as_natively("simd/against_native/main.c", &flags, &[("clang-14", "-O1 -ffp-model=strict")]);
}

#[test]
fn builtins_agree_with_the_processor() {
    let builds = [("clang-19", "-O0"), ("clang-19", "-O2"), ("clang-14", "-O2 -frounding-math")];
    prints_as_natively("optimised/against_native/builtins.c", "", &builds);
}

#[test]
fn nans_and_infinities_agree_with_the_processor() {
    prints_as_natively("optimised/against_native/not_a_number.c", "-mavx", &[("clang-19", "-O0"), ("clang-19", "-O2")]);
}

#[test]
fn rare_constructs_agree_with_the_processor() {
    let builds = COMPILERS.map(|compiler| ["-O0", "-Os -fPIC", "-O3 -ffast-math"].map(|level| (compiler, level)));
    prints_as_natively("optimised/against_native/language.c", "", builds.as_flattened());
}

#[test]
fn kernels_keep_their_verdicts_under_an_old_clang() {
    for (kernel, code) in [
        ("simd/dot_and_axpy.c -O0", 0),
        ("simd/dot_and_axpy_long_mask.c -O2", 1),
        ("simd/gemm.c -O2", 0),
        ("simd/complex_product.c -O0", 0),
        ("simd/sparse_row.c -O2", 0),
        ("optimised/vectorised_loops.c -O3 -ffast-math", 0),
        ("optimised/vectorised_loops_one_short.c -O3 -ffast-math", 1),
        // Its quantifiers need the locals in registers.
        ("civl/quantifiers_for_the_solver.cvl", 0),
    ] {
        let mut command = symrs();
        command.current_dir(checkout("c-tests")).env("SYMRS_CLANG", "clang-14");
        Outcome::of(command.args(["run", "-mavx512vl", "-mfma"]).args(kernel.split(' '))).exits(code);
    }
}

#[test]
fn random_programs_give_the_native_checksum() {
    let script = checkout("scripts/csmith.sh");
    Project::new().shell(&format!("'{}' 3", script.display())).exits(0).says("6 runs agree");
}
