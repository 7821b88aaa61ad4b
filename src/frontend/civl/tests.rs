//! Tests of the lowering that need no clang. What lowered programs mean is tested in `c-tests/civl`.

use proptest::{prelude::*, sample::Index};

use super::{lower, unit::Unit};
use crate::lexer::lex;

const PROGRAMS: [&str; 6] = [
    include_str!("../../../c-tests/civl/array_copies_are_independent.cvl"),
    include_str!("../../../c-tests/civl/array_assignment.cvl"),
    include_str!("../../../c-tests/civl/choose_default_is_the_last_resort.cvl"),
    include_str!("../../../c-tests/civl/equals.cvl"),
    include_str!("../../../c-tests/civl/quantifiers_do_not_fork.cvl"),
    include_str!("../../../c-tests/civl/nested_functions.cvl"),
];

fn lower_text(text: &str) -> Result<String, String> {
    lower(&Unit::new(format!("# 1 \"nowhere.cvl\"\n{text}").as_bytes()), "main")
}

/// The program's tokens, with its few macros expanded.
fn words(program: &str) -> Vec<&str> {
    let words = lex(program).map(|lexeme| &program[lexeme.start..lexeme.end]).filter(|word| !word.starts_with("//"));
    let expand = |word| match word {
        "$input" => "__attribute__((annotate(\"symrs.input\")))",
        "$true" | "$false" => "1",
        word => word,
    };
    let mut words: Vec<_> = words.map(expand).collect();
    if words[0] == "#" {
        words.drain(.."# include < pointer . cvh >".split(' ').count());
    }
    words
}

#[test]
fn plain_tokens_keep_their_lines_and_columns() {
    let lowered = lower_text("int main(void) {\n  int x = 1;\n\n\n  return  x + 2;\n}\n").unwrap();
    assert!(lowered.ends_with("\n# 5\n  return  x + 2;\n}\n"), "{lowered}");
}

#[test]
fn the_programs_that_are_mutated_are_valid() {
    for program in PROGRAMS {
        lower_text(&words(program).join(" ")).unwrap();
    }
}

#[test]
fn depth_is_an_error_and_length_is_not() {
    for (open, close) in [("(", ")"), ("({", ";})"), ("-", ""), ("1 ? 1 : ", ""), ("1 => ", ""), ("(int){", "}")] {
        let text = format!("int main() {{ return {} 1 {}; }}", format!("{open} ").repeat(5000), close.repeat(5000));
        assert!(lower_text(&text).unwrap_err().contains("nested too deeply"), "{open}");
    }
    let sum = "+ a[0]".repeat(5000);
    let chain = "if (a[0]) return 1; else ".repeat(5000);
    lower_text(&format!("int main() {{ int a[] = (int[1])$lambda(int i) 0; {chain} return 0 {sum}; }}")).unwrap();
}

proptest! {
    #[test]
    fn a_damaged_program_is_lowered_or_blamed(program: Index, edits: [(Index, Index, bool); 2], length: Option<Index>) {
        let mut words = words(PROGRAMS[program.index(PROGRAMS.len())]);
        for (place, other, is_deleted) in edits {
            let word = if is_deleted { "" } else { *other.get(&words) };
            *place.get_mut(&mut words) = word;
        }
        words.truncate(length.map_or(usize::MAX, |length| length.index(words.len())));
        if let Err(message) = lower_text(&format!("int first; {}", words.join(" "))) {
            prop_assert!(message.starts_with("nowhere.cvl:1:"), "{}", message);
        }
    }
}
