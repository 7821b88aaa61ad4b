//! Forks until an integer has one value.

use super::{forks::Occasion, log::Outcome};
use crate::{
    exec::{Flow, Machine, Stop},
    term::{Flags, IntegerOp, Node, Point, Term},
    vocabulary::Reason,
};

/// A range of at most so many values is always split.
const NARROW_SPAN: u128 = 1 << 12;

/// The most forks that it may take to come down to a narrow range. That covers the first 8,000 values.
const MOST_SPLIT_FORKS: u32 = 14;

/// Only contradictory constraints keep a range from narrowing.
pub(in crate::exec) fn impossible_path() -> Stop {
    Stop::gap(Reason::SolverGaveUp, "the solver could not rule out a path that is impossible")
}

impl Machine<'_> {
    /// The value of an integer. The path forks until it has only one, smallest first.
    pub(in crate::exec) fn split(&mut self, term: Term) -> Flow<u128> {
        let mut last_range = None;
        loop {
            let special = self.path.solver.specialised(&mut self.terms, term);
            if let Some(value) = self.terms.as_integer(special) {
                return Ok(value);
            }
            let range = *self.path.solver.bounds(&self.terms, special).range();
            let (low, high) = range.unsigned;
            if low == high {
                return Ok(low);
            }
            if !self.path.speculations.is_empty() {
                // An arm that is only tried may be impossible, and then narrowing takes a query for each bit.
                return Err(Stop::Abandon);
            }
            if last_range.replace((special, range)) == Some((special, range)) {
                return Err(impossible_path());
            }
            if range.span() > NARROW_SPAN
                && let Some(source) = self.narrower_source(special, range.span())
            {
                self.split(source)?;
                continue;
            }
            // Doubling from small values reaches those quickly where the range is huge.
            let is_low = self.terms.at_most(special, low + ((high - low) / 2).min(low.max(1)));
            let Outcome::Settled(holds) = self.probe(is_low)? else {
                if self.forks_in_split(term) >= MOST_SPLIT_FORKS && range.span() > NARROW_SPAN {
                    let message =
                        format!("{} is used as a size or an index and has too many values; bound it", self.print(term));
                    return Err(Stop::gap(Reason::Limit, message));
                }
                return Err(self.fork_on(is_low, Occasion::Split(term)));
            };
            let settled = self.terms.literal(is_low, holds);
            self.learn(settled);
        }
    }

    /// What an integer with few, far-apart values is computed from: the index of an offset, or a factor of a size.
    fn narrower_source(&mut self, term: Term, span: u128) -> Option<Term> {
        let mut core = term;
        while let Node::ZeroExtend(inner)
        | Node::SignExtend(inner)
        | Node::Binary(IntegerOp::Add | IntegerOp::Multiply, inner, _) = self.terms.node(core)
            && self.terms.node(core).operands()[1..].iter().all(|other| self.terms.is_constant(*other))
        {
            core = inner;
        }
        let variables = self.terms.pending(term, |term| !self.terms.has(term, Flags::VARIABLE));
        let variables: Vec<_> =
            variables.into_iter().filter(|term| matches!(self.terms.node(*term), Node::Variable(_))).collect();
        [vec![core], variables].into_iter().find_map(|sources| {
            let mut count = |source: &Term| match self.path.solver.bounds(&self.terms, *source) {
                Point::Bits(range) => range.span().saturating_add(1),
                Point::Real(_) => u128::MAX,
            };
            let combinations = sources.iter().map(&mut count).fold(1, u128::saturating_mul);
            sources.into_iter().find(|source| combinations <= span / 2 && count(source) > 1)
        })
    }

    pub(super) fn forks_in_split(&self, term: Term) -> u32 {
        self.data.decisions.split.filter(|(other, _)| *other == term).map_or(0, |(_, forks)| forks)
    }
}
