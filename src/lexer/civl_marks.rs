//! What shows that a C file is written for CIVL, although a C compiler takes it too.

use super::{Kind, lex};

/// Whether the text has a `#pragma CIVL` or, with `counts_macro`, mentions `_CIVL`.
pub(crate) fn is_for_civl(text: &[u8], counts_macro: bool) -> bool {
    if !["CIVL", "civl", "Civl"].iter().any(|name| String::from_utf8_lossy(text).contains(name)) {
        return false;
    }
    let code = lex(text).filter(|lexeme| lexeme.kind != Kind::Comment);
    let words: Vec<_> = code.map(|lexeme| &text[lexeme.start..lexeme.end]).collect();
    (0..words.len()).any(|index| match words[index..] {
        [b"_CIVL", ..] => counts_macro,
        // A misspelt pragma counts, so that it is refused.
        [b"pragma", name, ..] => name.eq_ignore_ascii_case(b"CIVL"),
        [b"_Pragma", b"(", string, ..] => string.to_ascii_uppercase().starts_with(b"\"CIVL "),
        [string, ..] if string.starts_with(b"\"CIVL $") => true,
        // The argument of a macro that makes a pragma.
        [b"(" | b",", b"CIVL", [next, ..], ..] => next.is_ascii_alphabetic() || b"$_{".contains(next),
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::is_for_civl;

    #[test]
    fn only_code_counts() {
        for text in [
            "# pragma /**/ CIVL x",
            "#if defined(_CIVL)",
            "_Pragma(\"CIVL $assert(0);\")",
            "P(CIVL $assert(0))",
            "#define C(x) P(CIVL x)",
            "P(\"CIVL $assert(0);\")",
        ] {
            assert!(is_for_civl(text.as_bytes(), true), "{text}");
        }
        for text in ["// #pragma CIVL x", "puts(\"_CIVL\");", "#ifdef MY_CIVL", "f(CIVL, 1)"] {
            assert!(!is_for_civl(text.as_bytes(), true), "{text}");
        }
        assert!(!is_for_civl(b"#ifdef _CIVL", false));
    }
}
