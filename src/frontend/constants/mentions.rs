//! Tells from the text alone that a source has no floating constant, which saves opening libclang.

use crate::lexer::{Kind, lex};

/// Headers with no floating macro or type, except under the names that `may_have_reals` looks for.
const PLAIN_HEADERS: &str = "assert ctype errno inttypes limits stdarg stdbool stddef stdint stdio stdlib string symrs";

pub(super) fn may_have_reals(text: &[u8]) -> bool {
    let code = lex(text).filter(|token| token.kind != Kind::Comment);
    let tokens: Vec<_> =
        code.map(|token| (token.kind, String::from_utf8_lossy(&text[token.start..token.end]))).collect();
    let at = |index: usize| tokens.get(index).map_or("", |(_, word)| word);
    let names_plain_header = |index: usize| {
        [1, 3, 4, 5].map(|ahead| at(index + ahead)) == ["<", ".", "h", ">"]
            && PLAIN_HEADERS.split(' ').any(|header| header == at(index + 2))
    };
    // A spliced line or a trigraph may hide any token.
    let is_obscure = text.windows(2).any(|pair| matches!(pair, b"\\\n" | b"\\\r" | b"\\ " | b"??" | b"%:"));
    is_obscure
        || tokens.iter().enumerate().any(|(index, (kind, word))| match (kind, &**word) {
            (Kind::Number, number) if number.starts_with("0x") => number.contains(['.', 'p', 'P']),
            (Kind::Number, number) => number.contains(['.', 'e', 'E', 'p', 'P']),
            (Kind::Word, "include" | "include_next" | "import") => !names_plain_header(index),
            // `typeof(atof(""))` is a floating type, and the compiler's own names start with `_`.
            (Kind::Word, word) => {
                word.starts_with('_') || ["float", "double", "typeof"].iter().any(|start| word.starts_with(start))
            }
            (_, word) => word == "##",
        })
}

#[cfg(test)]
mod tests {
    use super::may_have_reals;

    #[test]
    fn only_plain_integer_code_is_passed_over() {
        assert!(!may_have_reals(b"#include <stdio.h>\nint a = 0xe1 / 3; // 0.5\nchar *s = \"1.5\";"));
        for text in [
            "int a = 1e3;",
            "int a = .5;",
            "int a = 0x1p3;",
            "(double)1",
            "(_Float64)1",
            "__DBL_MAX__",
            "#include <math.h>",
            "#include \"stdio.h\"",
            "#define JOIN(a, b) a##b",
            "dou\\\nble",
        ] {
            assert!(may_have_reals(text.as_bytes()), "{text}");
        }
    }
}
