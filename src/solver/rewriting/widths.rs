//! Moves changes of width through sums and products, down to the inputs, so that integers of different widths
//! come to one polynomial.

use rustc_hash::FxHashMap;

use super::Solver;
use crate::term::{IntegerOp, Node, Term, Terms};

const MOST_DEPTH: u32 = 256;

/// The results so far, by term, width and reading.
pub(super) type Resized = FxHashMap<(Term, u32, bool), Term>;

impl<'a> Solver<'a> {
    /// The same integer as [`Terms::resize`] gives, on this path.
    pub(super) fn resized(&mut self, terms: &mut Terms<'a>, wanted: (Term, u32, bool), known: &mut Resized) -> Term {
        self.resized_within(terms, wanted, known, MOST_DEPTH)
    }

    fn resized_within(
        &mut self,
        terms: &mut Terms<'a>,
        wanted @ (term, width, signed): (Term, u32, bool),
        known: &mut Resized,
        depth: u32,
    ) -> Term {
        if let Some(result) = known.get(&wanted) {
            return *result;
        }
        let own = terms.width(term);
        let mut range = |term| *self.knowledge.bounds(terms, term).range();
        let result = match terms.node(term) {
            _ if depth == 0 || width == own => terms.resize(term, width, signed),
            Node::Binary(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b)
                if width < own || range(a).never_wraps(op, &range(b), signed) =>
            {
                let [a, b] = [a, b].map(|part| self.resized_within(terms, (part, width, signed), known, depth - 1));
                terms.binary(op, a, b)
            }
            _ => terms.resize(term, width, signed),
        };
        known.insert(wanted, result);
        result
    }
}
