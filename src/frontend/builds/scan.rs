//! A quick guess at the names that a C file defines, to choose which files to compile.
//!
//! It lists every name that might be defined, since the compiler has the last word. It does not
//! expand macros, so it is complete only for preprocessed text.

use rustc_hash::FxHashSet;

pub(super) fn defined_names(text: &[u8]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    let mut note = |tokens: &mut dyn Iterator<Item = &[u8]>| {
        names.extend(tokens.filter(|token| is_word(token[0])).map(|token| String::from_utf8_lossy(token).into_owned()));
    };
    // The tokens so far of a declaration at file scope, and the last one that had parameters.
    let (mut declaration, mut signature) = (Vec::<&[u8]>::new(), Vec::new());
    let has = |tokens: &[&[u8]], word: &str| tokens.contains(&word.as_bytes());
    let mut tokens = Tokens(text);
    while let Some(token) = tokens.next() {
        match token {
            b"{" if declaration == [b"extern"] => declaration.clear(),
            b"{" => {
                tokens.skip_block();
                let opens_a_type = ["struct", "union", "enum"].iter().any(|word| has(&declaration, word))
                    && !matches!(declaration[..], [.., b")" | b"]"]);
                if !opens_a_type && !has(&declaration, "=") && !has(&declaration, "typedef") {
                    // An old-style definition has its parameters' declarations before its body.
                    let head = if declaration.is_empty() { &signature } else { &declaration };
                    if !has(head, "static") {
                        note(&mut head.iter().copied());
                    }
                    declaration.clear();
                }
            }
            b";" => {
                let is_alias = ["alias", "__alias__", "ifunc"].iter().any(|word| has(&declaration, word));
                let is_elsewhere = has(&declaration, "extern") && !has(&declaration, "=");
                if is_alias {
                    note(&mut declaration.iter().copied());
                } else if !is_elsewhere && !has(&declaration, "static") && !has(&declaration, "typedef") {
                    declaration.push(token);
                    note(&mut declaration.windows(2).filter(|pair| pair[1] != b"(").map(|pair| pair[0]));
                }
                if declaration.windows(2).any(|pair| pair[0] == b")" && is_word(pair[1][0])) {
                    signature.clone_from(&declaration);
                }
                declaration.clear();
            }
            _ => declaration.push(token),
        }
    }
    names
}

/// The names that an assembly file offers to others.
pub(in crate::frontend) fn exported_labels(text: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(text);
    let words: Vec<_> = text.split(|letter: char| !is_word(letter as u8)).filter(|word| !word.is_empty()).collect();
    words.windows(2).filter(|pair| ["globl", "global"].contains(&pair[0])).map(|pair| pair[1].into()).collect()
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

/// Words and punctuation, without comments, literals and directives.
struct Tokens<'a>(&'a [u8]);

impl Tokens<'_> {
    fn skip_block(&mut self) {
        let mut depth = 1;
        while depth > 0
            && let Some(token) = self.next()
        {
            depth += i32::from(token == b"{") - i32::from(token == b"}");
        }
    }

    /// Moves past the next `end` or line break that has no backslash in front.
    fn skip_to(&mut self, end: u8) {
        self.0 = &self.0[1..];
        loop {
            match self.0 {
                [] => return,
                [b'\\', b'\r', b'\n', rest @ ..] | [b'\\', _, rest @ ..] => self.0 = rest,
                [byte, rest @ ..] => {
                    self.0 = rest;
                    if *byte == end || *byte == b'\n' {
                        return;
                    }
                }
            }
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            match self.0 {
                [] => return None,
                [b'/', b'*', rest @ ..] => {
                    self.0 = rest.windows(2).position(|pair| pair == b"*/").map_or(&[], |end| &rest[end + 2..]);
                }
                [b'#', ..] | [b'/', b'/', ..] => self.skip_to(b'\n'),
                [quote @ (b'"' | b'\''), ..] => self.skip_to(*quote),
                [byte, rest @ ..] if byte.is_ascii_whitespace() => self.0 = rest,
                text => return self.0.split_off(..text.iter().take_while(|byte| is_word(**byte)).count().max(1)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_definitions_but_not_uses() {
        let names = super::defined_names(
            br#"
            #define OPEN { \
              {
            int prototype(int); extern int elsewhere; /* int comment() {} */
            static int local(void) { return '}'; }
            struct point *plain(void) { called("}"); }
            int old(a, b) int a; char *b; { return a; }
            struct { int member; } variable = { 1 }, second;
            void (*hook)(void);
            int other(void) __attribute__((alias("plain")));
            "#,
        );
        for name in ["plain", "old", "variable", "second", "hook", "other"] {
            assert!(names.contains(name), "{name} is defined");
        }
        for name in ["prototype", "elsewhere", "comment", "local", "called", "member", "OPEN"] {
            assert!(!names.contains(name), "{name} is not defined");
        }
    }
}
