//! Which constraints bear on a condition: those joined to it by a chain of shared symbols.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::term::{Flags, Node, Term, Terms};

/// A variable, or a function by its index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    Variable(Term),
    Function(usize),
}

#[derive(Default)]
pub(super) struct Symbols {
    of_condition: FxHashMap<Term, Rc<[Symbol]>>,
    functions: IndexSet<String, FxBuildHasher>,
    held: usize,
}

impl Symbols {
    pub fn weight(&self) -> usize {
        self.of_condition.len() + self.held / 4
    }

    fn of(&mut self, terms: &Terms<'_>, condition: Term) -> Rc<[Symbol]> {
        let find = || {
            let subterms = terms.pending(condition, |term| !terms.has(term, Flags::VARIABLE | Flags::FUNCTION));
            let symbols = subterms.into_iter().filter_map(|term| match terms.node(term) {
                Node::Variable(_) => Some(Symbol::Variable(term)),
                Node::Apply(function, _) => Some(Symbol::Function(self.functions.insert_full(function.name.into()).0)),
                _ => None,
            });
            let symbols: Rc<[Symbol]> = symbols.collect();
            self.held += symbols.len();
            symbols
        };
        self.of_condition.entry(condition).or_insert_with(find).clone()
    }

    /// The variables of these conditions, each once.
    pub fn variables(&mut self, terms: &Terms<'_>, conditions: &[Term]) -> Vec<Term> {
        let mut variables = IndexSet::<Term, FxBuildHasher>::default();
        for condition in conditions {
            for symbol in self.of(terms, *condition).iter() {
                if let Symbol::Variable(variable) = symbol {
                    variables.insert(*variable);
                }
            }
        }
        variables.into_iter().collect()
    }

    pub fn mentions(&mut self, terms: &Terms<'_>, condition: Term, variable: Term) -> bool {
        self.of(terms, condition).contains(&Symbol::Variable(variable))
    }

    /// In the order of `constraints`.
    pub fn slice(&mut self, terms: &Terms<'_>, constraints: &[Term], condition: Term) -> Vec<Term> {
        if constraints.is_empty() {
            return Vec::new();
        }
        let mut reached: FxHashSet<Symbol> = self.of(terms, condition).iter().copied().collect();
        let mut outside: Vec<_> = constraints.iter().map(|term| self.of(terms, *term)).enumerate().rev().collect();
        let mut is_inside = vec![false; constraints.len()];
        loop {
            let known = reached.len();
            outside.retain(|(position, symbols)| {
                is_inside[*position] = symbols.iter().any(|symbol| reached.contains(symbol));
                if is_inside[*position] {
                    reached.extend(symbols.iter());
                }
                !is_inside[*position]
            });
            if reached.len() == known {
                return constraints
                    .iter()
                    .zip(is_inside)
                    .filter_map(|(term, is_inside)| is_inside.then_some(*term))
                    .collect();
            }
        }
    }
}
