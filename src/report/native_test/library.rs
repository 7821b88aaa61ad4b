//! The parts of the runtime that a driver calls. They are the same C that symrs ran, so they make
//! their choices and ask for their values in the same order.

use super::{
    copy::Survey,
    lexer::{self, Token},
    rewrite,
};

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

/// The headers and functions that the surveyed files need.
pub(super) fn needed_by(survey: &Survey) -> Vec<u8> {
    let libraries =
        [("<symrs/matrix.h>", MATRIX, survey.headers.contains("symrs/matrix.h")), ("CIVL-C", CIVL, survey.is_civl)];
    let mut text = Vec::new();
    for (title, [header, body], _) in libraries.into_iter().filter(|(.., is_needed)| *is_needed) {
        if text.is_empty() {
            text.extend(concat!("\n", include_str!("library_support.c")).bytes());
        }
        text.extend(format!("\n// ---- {title}\n\n{}", without_includes(header)).bytes());
        let body = rewrite::adapt(without_includes(body).as_bytes());
        let tokens = lexer::tokens(&body);
        text.extend(rewrite::renamed(&body, &rewrite::private_names(&tokens), "symrs_library_"));
        let macros = tokens.windows(3).filter(|window| window[0].starts_directive() && window[1].text == "define");
        text.extend(
            macros.map(|window: &[Token<'_>]| format!("#undef {}\n", window[2].text)).collect::<String>().bytes(),
        );
    }
    text
}

fn without_includes(text: &str) -> String {
    text.split_inclusive('\n').filter(|line| !line.starts_with("#include") && !line.starts_with("#pragma")).collect()
}
