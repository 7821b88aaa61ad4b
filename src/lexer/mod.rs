//! The tokens of C and CIVL-C, in source files and in the preprocessor's output alike.

mod civl_marks;

pub(crate) use self::civl_marks::is_for_civl;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    Number,
    Character,
    String,
    Punctuator,
    Comment,
    /// A whole `#pragma` line. The lexer leaves these in pieces, for its user to join.
    Pragma,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    /// Whether only space and comments come before it on its logical line.
    pub starts_line: bool,
}

/// Longest first. C has neither `..` nor `=>`, and no valid C has their characters side by side.
const PUNCTUATORS: [&str; 25] = [
    "...", "<<=", ">>=", "..", "=>", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=", "##",
];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Splits any text; what is not C becomes one-character punctuators.
pub(crate) fn lex(text: &(impl AsRef<[u8]> + ?Sized)) -> impl Iterator<Item = Lexeme> {
    let bytes = text.as_ref();
    let mut end = if bytes.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut starts_line = true;
    std::iter::from_fn(move || {
        loop {
            match *bytes.get(end)? {
                b'\n' | b'\r' => starts_line = true,
                b' ' | b'\t' | b'\x0b' | b'\x0c' => {}
                b'\\' if splice_length(&bytes[end..]) > 0 => end += splice_length(&bytes[end..]) - 1,
                _ => break,
            }
            end += 1;
        }
        let (kind, length) = first_token(&bytes[end..]);
        let lexeme = Lexeme { kind, start: end, end: end + length, starts_line };
        end = lexeme.end;
        starts_line &= kind == Kind::Comment;
        Some(lexeme)
    })
}

/// The length of the backslash and line end that `bytes` starts with, or 0.
fn splice_length(bytes: &[u8]) -> usize {
    match bytes {
        [b'\\', b'\r', b'\n', ..] => 3,
        [b'\\', b'\n' | b'\r', ..] => 2,
        _ => 0,
    }
}

fn line_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    while bytes.get(length).is_some_and(|byte| !matches!(byte, b'\n' | b'\r')) {
        length += splice_length(&bytes[length..]).max(1);
    }
    length
}

fn first_token(rest: &[u8]) -> (Kind, usize) {
    match rest {
        [b'/', b'/', ..] => (Kind::Comment, line_length(rest)),
        [b'/', b'*', inside @ ..] => {
            (Kind::Comment, inside.windows(2).position(|pair| pair == b"*/").map_or(rest.len(), |length| length + 4))
        }
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(rest)),
        [b'"' | b'\'', ..] => quoted(rest, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => quoted(rest, 1),
        [b'u', b'8', b'"' | b'\'', ..] => quoted(rest, 2),
        [first, ..] if is_word_byte(*first) => (Kind::Word, span(rest, is_word_byte)),
        _ => {
            let known = PUNCTUATORS.iter().find(|text| rest.starts_with(text.as_bytes()));
            (Kind::Punctuator, known.map_or(1, |text| text.len()))
        }
    }
}

fn span(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|byte| !belongs(*byte)).unwrap_or(bytes.len())
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$' || !byte.is_ascii()
}

/// As in C, except that a number ends where the `..` of a range begins.
fn number_length(bytes: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += match bytes[length..] {
            [b'.', b'.', ..] => return length,
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [byte, ..] if byte == b'.' || is_word_byte(byte) => 1,
            _ => return length,
        };
    }
}

/// A literal that is never closed ends with its line, as an apostrophe in `#error` or `#if 0` does.
fn quoted(bytes: &[u8], prefix: usize) -> (Kind, usize) {
    let quote = bytes[prefix];
    let kind = if quote == b'"' { Kind::String } else { Kind::Character };
    let mut length = prefix + 1;
    loop {
        length += match bytes[length..] {
            [] | [b'\n', ..] => return (kind, length),
            [byte, ..] if byte == quote => return (kind, length + 1),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            _ => 1,
        };
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    fn words(text: &str) -> String {
        super::lex(text).map(|lexeme| &text[lexeme.start..lexeme.end]).collect::<Vec<_>>().join("¦")
    }

    #[test]
    fn ranges_split_numbers() {
        assert_eq!(words("0..n-1#2"), "0¦..¦n¦-¦1¦#¦2");
        assert_eq!(words("m..9 1.e-3 .5 f(...)"), "m¦..¦9¦1.e-3¦.5¦f¦(¦...¦)");
    }

    #[test]
    fn text_stays_whole() {
        assert_eq!(words(r#"a=>L"x\" => /*" '"' /* ' */b"#), r#"a¦=>¦L"x\" => /*"¦'"'¦/* ' */¦b"#);
    }

    #[test]
    fn a_backslash_joins_lines() {
        let text = "a \\\n b // c \\\r\n d\n /* \n */ e /* \n */ f";
        let first = super::lex(text).filter(|lexeme| lexeme.starts_line && lexeme.kind == super::Kind::Word);
        assert_eq!(first.map(|lexeme| &text[lexeme.start..lexeme.end]).collect::<String>(), "ae");
    }

    proptest! {
        #[test]
        fn loses_nothing_but_space_and_backslashes(text in "[ \n\"'\\\\/*.0eé$+Lu8]{0,40}") {
            let visible = |text: &str| text.replace([' ', '\n', '\\', '¦'], "");
            prop_assert_eq!(visible(&words(&text)), visible(&text));
        }
    }
}
