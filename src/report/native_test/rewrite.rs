//! The changes that make a driver's text mean natively what it means to symrs. None moves a line.

use indexmap::{IndexMap, IndexSet};

use super::syntax::{self, Edits, Token, closing, split};

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];
/// All that binds more loosely than a comparison, and cannot be taken for anything else.
const LOOSER: [&str; 17] =
    [",", ";", "?", ":", "&&", "||", "|", "^", "=", "+=", "-=", "*=", "/=", "&=", "|=", "return", "else"];
/// Beside one of these, only a parser could tell where an operand ends.
const UNCLEAR: [&str; 12] = ["&", "{", "%=", "^=", "<<=", ">>=", "if", "for", "while", "do", "switch", "case"];
const TYPE_WORDS: [&str; 10] =
    ["char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Bool", "bool"];

/// A translation unit, with its checks and inputs adapted.
pub(super) fn adapt(text: &[u8]) -> Vec<u8> {
    let (tokens, mut edits) = (syntax::tokens(text), Edits::default());
    tolerate_rounding(&tokens, &mut edits);
    unlock_inputs(&tokens, &mut edits);
    end_main(&tokens, &mut edits);
    edits.apply(text)
}

/// Spells out the `return 0` that `main` loses when the test renames it.
fn end_main(tokens: &[Token<'_>], edits: &mut Edits) {
    for start in (0..tokens.len())
        .filter(|&start| tokens[start..].iter().take(3).map(|token| token.text).eq(["int", "main", "("]))
    {
        let body = closing(tokens, start + 2).map_or(&[][..], |close| &tokens[close + 1..]);
        let mut depth = 0;
        let end = body.iter().find(|token| {
            depth += token.nesting();
            depth == 0
        });
        if let Some(end) = end.filter(|end| end.text == "}") {
            edits.insert(end.span.start, "return 0; ");
        }
    }
}

/// The names of a translation unit's static functions and variables, its types and its enumerators.
pub(super) fn private_names(tokens: &[Token<'_>]) -> IndexSet<String> {
    let mut names = IndexSet::new();
    let (mut depth, mut first_word, mut is_directive) = (0, "", false);
    for pair in tokens.windows(2) {
        let (token, next) = (&pair[0], pair[1].text);
        is_directive = token.starts_directive() || (is_directive && !token.starts_line);
        if is_directive {
            continue;
        }
        if first_word.is_empty() {
            first_word = token.text;
        }
        let is_declared = match (first_word, depth) {
            ("static" | "typedef" | "struct", 0) => ["(", "[", "{", "=", ",", ";"].contains(&next),
            ("enum", 1) => ["=", ",", "}"].contains(&next),
            _ => false,
        };
        if is_declared && token.is_name() && !["struct", "union", "enum", "__attribute__"].contains(&token.text) {
            names.insert(token.text.into());
        }
        depth += token.nesting();
        let ends_function = token.text == "}" && !["typedef", "struct", "enum"].contains(&first_word);
        if depth == 0 && (token.text == ";" || ends_function) {
            first_word = "";
        }
    }
    names
}

/// The names of the functions that have a body.
pub(super) fn defined_functions(tokens: &[Token<'_>]) -> IndexSet<String> {
    let (mut names, mut depth) = (IndexSet::new(), 0);
    for (index, pair) in tokens.windows(2).enumerate() {
        let has_body = |close: usize| tokens.get(close + 1).is_some_and(|next| next.text == "{");
        if depth == 0 && pair[0].is_name() && pair[1].text == "(" && closing(tokens, index + 1).is_some_and(has_body) {
            names.insert(pair[0].text.into());
        }
        depth += pair[0].nesting();
    }
    names
}

/// The text, with macros around it that put `prefix` before each of `names`.
pub(super) fn renamed(text: &[u8], names: &IndexSet<String>, prefix: &str) -> Vec<u8> {
    let before: String = names.iter().map(|name| format!("#define {name} {prefix}{name}\n")).collect();
    let after: String = names.iter().map(|name| format!("#undef {name}\n")).collect();
    [before.as_bytes(), text, after.as_bytes()].concat()
}

/// Makes the comparisons in assertions and assumptions allow for rounding.
fn tolerate_rounding(tokens: &[Token<'_>], edits: &mut Edits) {
    let mut index = 0;
    while index + 1 < tokens.len() {
        let name = tokens[index].text.to_ascii_lowercase();
        let is_check = ["assert", "assume", "require", "symrs_holds"].iter().any(|word| name.contains(word));
        if is_check
            && !name.ends_with("static_assert")
            && tokens[index].is_name()
            && tokens[index + 1].text == "("
            && let Some(close) = closing(tokens, index + 1)
        {
            wrap_comparisons(&tokens[index + 2..close], edits);
            index = close;
        }
        index += 1;
    }
}

fn wrap_comparisons(tokens: &[Token<'_>], edits: &mut Edits) {
    for part in split(tokens, &LOOSER) {
        let (mut outer, mut index) = (Vec::new(), 0);
        while index < part.len() {
            outer.push(index);
            if let Some(close) = matches!(part[index].text, "(" | "{").then(|| closing(part, index)).flatten() {
                wrap_comparisons(&part[index + 1..close], edits);
                index = close;
            } else if part[index].text == "[" {
                index = closing(part, index).unwrap_or(index);
            }
            index += 1;
        }
        let is_clear = !outer.iter().any(|&index| UNCLEAR.contains(&part[index].text));
        outer.retain(|&index| COMPARISONS.contains(&part[index].text));
        if let [operator] = outer[..]
            && is_clear
            && (1..part.len() - 1).contains(&operator)
        {
            edits.insert(part[0].span.start, "SYMRS_COMPARE(");
            edits.insert(part[operator - 1].span.end, ",");
            edits.insert(part[operator].span.end, ",");
            edits.insert(part[part.len() - 1].span.end, ")");
        }
    }
}

/// The declarations that hold one of `marks`, each without its semicolon.
fn declarations<'list, 'text>(tokens: &'list [Token<'text>], marks: [&str; 2]) -> Vec<&'list [Token<'text>]> {
    let marked = (0..tokens.len()).filter(|&index| marks.contains(&tokens[index].text));
    let declaration = |index: usize| {
        let qualifiers = tokens[..index].iter().rev().take_while(|token| ["const", "static"].contains(&token.text));
        split(&tokens[index - qualifiers.count()..], &[";"]).next()
    };
    marked.filter_map(declaration).filter(|tokens| !tokens.iter().any(Token::starts_directive)).collect()
}

/// Drops `const` from `$input`s, which the test has to set.
fn unlock_inputs(tokens: &[Token<'_>], edits: &mut Edits) {
    for token in declarations(tokens, ["$input", "symrs_input"]).into_iter().flatten() {
        if token.text == "const" {
            edits.replace(token.span.clone(), "");
        }
    }
}

/// By name, a definition for each `$abstract` function that looks its value up in the table.
pub(super) fn abstract_functions(tokens: &[Token<'_>]) -> IndexMap<String, String> {
    let mut definitions = IndexMap::new();
    let marks = ["$abstract", "symrs_abstract"];
    let words = |tokens: &[Token<'_>]| {
        let kept = tokens.iter().map(|token| token.text).filter(|word| !marks.contains(word) && *word != "extern");
        kept.collect::<Vec<_>>().join(" ")
    };
    for declaration in declarations(tokens, marks) {
        let mut result = None;
        for declarator in split(declaration, &[","]) {
            let is_call =
                |pair: &[Token<'_>]| pair[1].text == "(" && pair[0].is_name() && !pair[0].text.starts_with("__");
            let Some(open) = declarator.windows(2).position(is_call).map(|name| name + 1) else { break };
            let Some(close) = closing(declarator, open) else { break };
            let result = result.get_or_insert_with(|| words(&declarator[..open - 1]));
            let name = declarator[open - 1].text;
            let parameters =
                split(&declarator[open + 1..close], &[","]).map(|parameter| words(without_name(parameter)));
            let types: Vec<_> = parameters.filter(|words| !["", "void"].contains(&words.as_str())).collect();
            let parameters: Vec<_> = types.iter().enumerate().map(|(index, name)| format!("{name} x{index}")).collect();
            let parameters = if types.is_empty() { "void".into() } else { parameters.join(", ") };
            let arguments: String = (0..types.len()).map(|index| format!("x{index}, ")).collect();
            let call = format!("symrs_test_look_up(\"{name}\", {}, (long double[]){{{arguments}0}})", types.len());
            definitions.insert(name.into(), format!("{result} {name}({parameters}) {{ return {call}; }}\n"));
        }
    }
    definitions
}

fn without_name<'list, 'text>(parameter: &'list [Token<'text>]) -> &'list [Token<'text>] {
    match parameter.split_last() {
        Some((last, rest))
            if !TYPE_WORDS.contains(&last.text)
                && rest.iter().any(|token| !["const", "enum"].contains(&token.text)) =>
        {
            rest
        }
        _ => parameter,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{super::syntax::tokens, *};

    fn rewritten(text: &str) -> String {
        abstract_functions(&tokens(text.as_bytes()));
        String::from_utf8(adapt(text.as_bytes())).unwrap().replace("SYMRS_COMPARE", "C")
    }

    #[test]
    fn wraps_each_comparison_of_a_check() {
        assert_eq!(rewritten("$assert(y[i < n] == p->x, \"a == b\");"), "$assert(C(y[i < n], ==, p->x), \"a == b\");");
        assert_eq!(rewritten("assert(a<b || !(f(c) != -d))"), "assert(C(a,<,b) || !(C(f(c), !=, -d)))");
        assert_eq!(rewritten("assert((a < b) == c)"), "assert(C((C(a, <, b)), ==, c))");
        assert_eq!(rewritten("const $input const int N;"), " $input  int N;");
    }

    #[test]
    fn leaves_alone_what_is_unclear_or_no_check() {
        for text in [
            "assert(a & 1 == b);",
            "assert(a == b == c);",
            "assert(HOLDS(a, ==, b));",
            "_Static_assert(A == B, \"\");",
            "if (a == b) puts(\"assert(a == b)\"); // assert(a == b)",
            "assert(a ==\n#ifdef X\n1\n#endif\n);",
        ] {
            assert_eq!(rewritten(text), text);
        }
    }

    #[test]
    fn defines_abstract_functions_with_any_parameter_names() {
        let definitions = abstract_functions(&tokens(b"$abstract real f(real, unsigned int, long n), g(void);"));
        assert!(definitions["f"].starts_with("real f(real x0, unsigned int x1, long x2) {"));
        assert!(abstract_functions(&tokens(b"$abstract __typeof__(int) a(long);")).contains_key("a"));
        assert!(definitions["g"].starts_with("real g(void) {"));
    }

    proptest! {
        #[test]
        fn keeps_the_lines_of_any_text(text in r#"(assert\(|\$abstract |\$input |const |==|[a(){}\[\],;<"'\\\n#/* é]){0,30}"#) {
            prop_assert_eq!(rewritten(&text).matches('\n').count(), text.matches('\n').count());
        }
    }
}
