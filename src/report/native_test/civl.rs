//! CIVL-C drivers: the test holds the C that symrs made of them, tidied so that gcc takes it too.

use std::{env, io::Write};

use super::{
    copy::{Survey, is_own_header},
    syntax::{self, Edits},
};
use crate::{Error, Sources, frontend};

/// What the preprocessor and the lowering make of some of our macros, and the harness's words for it.
const SPELLINGS: [(&str, &str); 3] = [
    ("__attribute__((common, annotate(\"symrs.input\")))", "symrs_input"),
    ("__attribute__((annotate(\"symrs.output\")))", "symrs_output"),
    ("__attribute__((section(\"symrs.abstract\")))", "symrs_abstract"),
];

/// Plain C for the copied drivers.
pub(super) fn lower(drivers: &[u8], survey: &Survey, sources: &Sources, entry: &str) -> Result<Vec<u8>, Error> {
    let mut file = tempfile::Builder::new().suffix(".cvl").tempfile().map_err(Error::io(env::temp_dir()))?;
    file.write_all(drivers).map_err(Error::io(file.path()))?;
    let lowered = frontend::lower_civl(sources, file.path(), entry)?;

    // Natively, a descriptor that was never set may hold anything, so its elements are never reused.
    let mut text = String::from("#define __symrs_array_reuse(...) ((void)0)\n");
    for header in survey.headers.iter().filter(|name| !is_own_header(name)) {
        text += &format!("#if __has_include(<{header}>)\n#include <{header}>\n#endif\n");
    }
    Ok(respell((text + &users_lines(&lowered)).as_bytes()))
}

/// Drops the text of the system's headers, which was preprocessed for clang alone, and gathers
/// each line of the user's, which the lowering cut up to keep its columns.
fn users_lines(lowered: &str) -> String {
    let mut text = String::new();
    let (mut file, mut line, mut is_foreign) = ("", 1, false);
    let mut open_line = ("", 0);
    for piece in lowered.lines() {
        if let Some(marker) = piece.strip_prefix("# ") {
            let (number, name) = marker.split_once(' ').unwrap_or((marker, ""));
            line = number.parse().unwrap_or(line);
            if !name.is_empty() {
                (file, is_foreign) = name.strip_suffix(" 3").map_or((name, false), |name| (name, true));
            }
            continue;
        }
        if !is_foreign && !piece.trim().is_empty() {
            let is_pragma = piece.trim_start().starts_with('#');
            if open_line == (file, line) && !is_pragma {
                text += &format!(" {}", piece.trim());
            } else if open_line == (file, line - 1) {
                text += &format!("\n{piece}");
            } else {
                text += &format!("\n#line {line} {file}\n{piece}");
            }
            open_line = if is_pragma { ("", 0) } else { (file, line) };
        }
        line += 1;
    }
    text + "\n"
}

fn respell(text: &[u8]) -> Vec<u8> {
    let (tokens, mut edits) = (syntax::tokens(text), Edits::default());
    for (expansion, word) in SPELLINGS {
        let pattern: Vec<_> = syntax::tokens(expansion.as_bytes()).iter().map(|token| token.text).collect();
        for found in tokens.windows(pattern.len()).filter(|window| window.iter().map(|token| &token.text).eq(&pattern))
        {
            edits.replace(found[0].span.start..found[found.len() - 1].span.end, word);
        }
    }
    for pair in tokens.windows(2).filter(|pair| pair[0].text == "&" && pair[1].text.starts_with("__symrs_shape")) {
        edits.replace(pair[0].span.start..pair[1].span.end, format!("__SYMRS_SHAPE({})", pair[1].text));
    }
    edits.apply(text)
}
