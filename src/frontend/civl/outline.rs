//! The unit's function definitions, found ahead of the parser for what one pass would learn too late.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    parser::{Parser, Storage, Symbol, Variable},
    types::Type,
    unit::Unit,
};
use crate::lexer::Kind;

pub(super) struct Definition {
    pub is_static: bool,
    /// From its name to the end of its body.
    tokens: Range<usize>,
}

pub(super) type Outline<'u> = FxHashMap<&'u str, Definition>;

/// Words after which a parenthesis is no call.
const OPERATORS: [&str; 8] = ["if", "else", "for", "while", "do", "switch", "return", "sizeof"];
/// Library functions that may run the program's own.
const CALLING_BACK: [&str; 6] = ["exit", "quick_exit", "__symrs_exit", "qsort", "qsort_r", "bsearch"];

pub(super) fn outline(unit: &Unit) -> Outline<'_> {
    let (mut outline, mut depth) = (Outline::default(), 0_usize);
    let (mut name, mut is_static, mut is_body) = (None, false, false);
    for (index, token) in unit.tokens.iter().enumerate() {
        let (word, is_outside) = (unit.text(index), depth == 0);
        match word {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        match word {
            "static" if is_outside => is_static = true,
            "__attribute__" | "__attribute" | "__typeof__" | "typeof" | "_Alignas" => {}
            "=" if is_outside => name = Some(None),
            "{" if is_outside => is_body = unit.text(index.wrapping_sub(1)) == ")" && name.flatten().is_some(),
            ";" | "}" if depth == 0 && (is_body || word == ";") => {
                if let Some(name) = name.flatten().filter(|_| is_body) {
                    outline.insert(unit.text(name), Definition { is_static, tokens: name..index });
                }
                (name, is_static, is_body) = (None, false, false);
            }
            _ if is_outside && token.kind == Kind::Word && unit.text(index + 1) == "(" => {
                name.get_or_insert((unit.text(index + 2) != "*").then_some(index));
            }
            _ => {}
        }
    }
    outline
}

impl Parser<'_> {
    /// Whether the statement with these tokens may touch an array with run-time extents, or skip the next one.
    /// True in doubt.
    pub fn may_need_arrays(&self, statement: Range<usize>) -> bool {
        if statement.clone().any(|index| matches!(self.unit.text(index), "goto" | "return")) {
            return true;
        }
        let (mut pending, mut seen): (Vec<_>, _) = (statement.collect(), FxHashSet::default());
        while let Some(index) = pending.pop() {
            let (word, is_called) = (self.unit.text(index), self.unit.text(index + 1) == "(");
            let declaration = self.scopes[0].symbols.get(word);
            let is_harmless = match (self.outline.get(word), declaration) {
                _ if self.kind(index) != Some(Kind::Word) => !(is_called && matches!(word, ")" | "]")),
                _ if CALLING_BACK.contains(&word) => false,
                (Some(definition), _) => {
                    pending.extend(seen.insert(word).then(|| definition.tokens.clone()).into_iter().flatten());
                    true
                }
                (None, Some((at, Symbol::Variable(Variable { ty, storage })))) => match (ty, storage) {
                    (_, Storage::RunTimeSized(_)) => false,
                    (_, Storage::Abstract) => true,
                    (Type::Function(_), _) => self.unit.file_of(*at).is_foreign,
                    _ => !is_called,
                },
                _ => {
                    let is_ours = word.starts_with("__") || (word.starts_with('$') && declaration.is_none());
                    !is_called || is_ours || OPERATORS.contains(&word) || self.starts_type(index)
                }
            };
            if !is_harmless && !self.ends_head(index) {
                return true;
            }
        }
        false
    }

    /// Whether the token closes a cast, or the head of a statement or a quantifier. What follows is then no call.
    fn ends_head(&self, close: usize) -> bool {
        let mut depth = 0;
        let open = (0..=close).rev().find(|index| {
            depth += i32::from(self.unit.text(*index) == ")") - i32::from(self.unit.text(*index) == "(");
            depth == 0
        });
        open.filter(|open| *open < close).is_some_and(|open| {
            self.starts_type(open + 1) || matches!(self.unit.text(open.wrapping_sub(1)), "if" | "for" | "while")
        })
    }
}
