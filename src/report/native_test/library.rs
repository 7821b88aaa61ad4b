//! The parts of the runtime that a driver calls. They are the same C that symrs ran, so they make
//! their choices and ask for their values in the same order.

use indexmap::IndexSet;

use super::{driver::Driver, rewrite, syntax, values};
use crate::report::Violation;

macro_rules! runtime {
    ($($path:literal),*) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/runtime/", $path))),*)
    };
}

const MATRIX: [&str; 2] = [
    runtime!("include/symrs/matrix.h"),
    runtime!(
        "lib/matrix/internal.h",
        "lib/matrix/compare.c",
        "lib/matrix/dense.c",
        "lib/matrix/elements.c",
        "lib/matrix/sparse.c",
        "lib/matrix/strided.c"
    ),
];
const CIVL: [&str; 2] = [runtime!("include/symrs/civl.h"), runtime!("lib/civl.c")];
const MPI: [&str; 2] = [
    runtime!("include/symrs/mpi.h"),
    runtime!("lib/mpi/internal.h", "lib/mpi/environment.c", "lib/mpi/collectives.c", "lib/mpi/messages.c"),
];

const KLEE: [&str; 2] = [runtime!("include/klee/klee.h"), runtime!("lib/klee.c")];
const SV_COMP: [&str; 2] = ["", runtime!("lib/svcomp.c")];
/// The models of libc that ask for values. Each value is named after the function that asked.
const LIBC: [&str; 3] = [runtime!("lib/libc/random.c"), runtime!("lib/libc/time.c"), runtime!("lib/libc/sort.c")];

/// The headers and functions that a driver needs.
pub(super) fn needed_by(driver: &Driver, violation: &Violation) -> Vec<u8> {
    let survey = &driver.survey;
    let calls = |start: &str| survey.foreign_calls.iter().any(|name| name.starts_with(start));
    let has_value =
        |word: &str| values::havocs(violation).any(|value| value.name.contains(word) && value.name.contains("()"));
    let libraries = [
        ("<symrs/matrix.h>", MATRIX, survey.headers.contains("symrs/matrix.h")),
        ("CIVL-C", CIVL, survey.is_civl),
        ("<mpi.h>", MPI, survey.headers.contains("mpi.h")),
        ("<klee/klee.h>", KLEE, survey.headers.contains("klee/klee.h") || calls("klee_")),
        ("SV-COMP", SV_COMP, calls("__VERIFIER_") || calls("reach_error") || has_value("__VERIFIER_")),
    ];
    let mut text = Vec::new();
    for (index, (title, [header, body], _)) in libraries.into_iter().filter(|(.., is_needed)| *is_needed).enumerate() {
        text.extend(format!("\n// ---- {title}\n\n{}", without_includes(header)).bytes());
        text.extend(yielding(&rewrite::adapt(without_includes(body).as_bytes()), driver, index));
    }
    text.extend(LIBC.into_iter().flat_map(|model| in_place_of_libc(model, violation)));
    let support = if text.is_empty() { "" } else { concat!("\n", include_str!("library_support.c")) };
    [support.as_bytes(), &text].concat()
}

/// The model, if the violation has values from it. Its functions take libc's names only in the
/// assembler, since the driver's headers declare them with other types.
fn in_place_of_libc(model: &str, violation: &Violation) -> Vec<u8> {
    let body = without_includes(model).into_bytes();
    let tokens = syntax::tokens(&body);
    let functions = rewrite::defined_functions(&tokens);
    let has_asked = |function: &&String| {
        values::havocs(violation).any(|value| value.name.split_once("()").is_some_and(|(name, _)| name == *function))
    };
    let alias = |name| format!("__asm__(\".globl {name}\\n.set {name}, symrs_libc_{name}\");\n");
    let aliases: String = functions.iter().filter(has_asked).map(alias).collect();
    if aliases.is_empty() {
        return Vec::new();
    }
    let renamed = rewrite::renamed(&body, &(&functions | &rewrite::private_names(&tokens)), "symrs_libc_");
    ["\n// ---- In place of libc\n\n".into(), renamed, undefine_macros(&tokens).into(), aliases.into_bytes()].concat()
}

fn undefine_macros(tokens: &[syntax::Token<'_>]) -> String {
    let macros = tokens.windows(3).filter(|window| window[0].starts_directive() && window[1].text == "define");
    macros.map(|window| format!("#undef {}\n", window[2].text)).collect()
}

fn without_includes(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with("#include") && !line.starts_with("#pragma")).collect()
}

/// A library's body, made to yield every name to the user: as in a run, their own definition wins.
fn yielding(body: &[u8], driver: &Driver, index: usize) -> Vec<u8> {
    let tokens = syntax::tokens(body);
    let (functions, mut hidden) = (rewrite::defined_functions(&tokens), rewrite::private_names(&tokens));
    hidden.extend(&functions & &rewrite::defined_functions(&syntax::tokens(&driver.text)));
    let weak: IndexSet<_> = functions.difference(&hidden).filter(|name| !name.contains("symrs_")).collect();
    let before: String = weak.iter().map(|name| format!("#pragma weak {name}\n")).collect();
    let after = undefine_macros(&tokens);
    [before.into(), rewrite::renamed(body, &hidden, &format!("symrs_library{index}_")), after.into()].concat()
}
