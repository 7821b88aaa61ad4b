//! Forks over an index after all, where a question about the cells that it chooses among is too hard.

use std::time::Duration;

use indexmap::IndexMap;

use super::{Guide, forks::Occasion, log::Outcome, split::impossible_path};
use crate::{
    exec::{
        Flow, Machine,
        indexed::{FEW_PLACES, MOST_PLACES},
    },
    solver::Answer,
    term::{Flags, Node, Relation, Term},
};

/// Z3 takes longer over a choice among more cells than a path for each would.
const MOST_CELLS_FOR_Z3: usize = 1 << 10;
/// So many paths take seconds, so Z3 gets only a short time to spare them.
const AFFORDABLE_PATHS: u128 = 1 << 17;
const SHORT_TIME: Duration = Duration::from_secs(2);

/// The choices among many cells within a condition.
struct Wide {
    /// The innermost index.
    index: Term,
    /// Whether two indices are equal. Where they are, their choices become the same term.
    alias: Option<Term>,
    /// What Z3 gets before the path forks, if less than usual.
    time_limit: Option<Duration>,
}

impl Machine<'_> {
    /// Whether the path takes the way of given inputs, so that a fork costs nothing.
    pub(in crate::exec) fn is_following_trace(&self) -> bool {
        matches!(self.path.guide, Guide::Trace(_)) && !self.is_in_quantifier()
    }

    /// Forks until the solver can tell whether the condition can have each of these values, or no wide choice is left.
    pub(super) fn narrow_choices(&mut self, condition: Term, values: &[bool]) -> Flow<()> {
        if !self.data.indexed.is_used || self.path.trial.is_some() || self.is_in_quantifier() {
            return Ok(());
        }
        loop {
            if let Some(index) = self.data.indexed.splitting {
                self.bisect(index)?;
                self.data_mut().indexed.splitting = None;
            }
            if !self.terms.has(condition, Flags::SELECT) || self.path.fact(&self.terms, condition).is_some() {
                return Ok(());
            }
            let judge = |machine: &mut Self| match machine.is_too_hard(condition, values) {
                true => Outcome::Hidden,
                false => Outcome::Open,
            };
            if self.ask(condition, judge)? == Outcome::Open {
                return Ok(());
            }
            match self.wide_choices(condition) {
                Some(Wide { alias: Some(alias), .. }) => self.settle(alias)?,
                Some(Wide { index, .. }) => self.data_mut().indexed.splitting = Some(index),
                None => return Ok(()),
            }
        }
    }

    fn is_too_hard(&mut self, condition: Term, values: &[bool]) -> bool {
        if self.path.solver.glance(&mut self.terms, condition).is_some() {
            return false;
        }
        let Some(wide) = self.wide_choices(condition) else { return false };
        self.path.solver.hurry(wide.time_limit);
        let is_hard = values.iter().any(|holds| self.satisfiable(condition, *holds) == Answer::Unknown);
        self.path.solver.hurry(None);
        is_hard
    }

    /// An index shows as an integer that is compared with many constants.
    fn wide_choices(&mut self, condition: Term) -> Option<Wide> {
        let condition = self.path.solver.specialised(&mut self.terms, condition);
        let (terms, mut comparisons, mut alias) = (&self.terms, IndexMap::<Term, usize>::new(), None);
        if terms.has(condition, Flags::QUANTIFIER) {
            return None;
        }
        for term in terms.subterms(condition) {
            match terms.node(term) {
                Node::Compare(_, a, b) if !terms.is_real(a) && terms.is_constant(b) => {
                    let index = if let Node::ZeroExtend(a) | Node::SignExtend(a) = terms.node(a) { a } else { a };
                    *comparisons.entry(index).or_default() += 1;
                }
                Node::Compare(Relation::Equal, ..)
                    if !terms.has(term, Flags::SELECT | Flags::REAL) && self.path.fact(terms, term).is_none() =>
                {
                    alias = alias.or(Some(term));
                }
                _ => {}
            }
        }
        let (mut first, mut cells, mut paths) = (None, 0, 1u128);
        for (index, count) in comparisons.into_iter().filter(|(_, count)| *count as u128 >= FEW_PLACES) {
            let span = self.path.bounds(terms, index).range().span();
            if (1..MOST_PLACES).contains(&span) {
                (first, cells, paths) = (first.or(Some(index)), cells.max(count), paths.saturating_mul(span + 1));
            }
        }
        let is_affordable = paths <= AFFORDABLE_PATHS;
        // Algebra settles on each path an identity that Z3 cannot.
        let is_hopeless = terms.has(condition, Flags::NONLINEAR_REAL)
            || (cells > MOST_CELLS_FOR_Z3 && (is_affordable || alias.is_some()));
        let time_limit = if is_hopeless { Some(Duration::ZERO) } else { is_affordable.then_some(SHORT_TIME) };
        Some(Wide { index: first?, alias, time_limit })
    }

    /// Forks on a condition, unless the path implies its value, and then puts that value into later terms.
    fn settle(&mut self, condition: Term) -> Flow<()> {
        match self.probe(condition)? {
            Outcome::Settled(holds) => {
                let settled = self.terms.literal(condition, holds);
                self.learn(settled);
                Ok(())
            }
            Outcome::Unknown => Err(self.fork_on(condition, Occasion::Doubt)),
            _ => Err(self.fork_on(condition, Occasion::Branch)),
        }
    }

    /// Forks until a bounded index has one value.
    pub(in crate::exec) fn bisect(&mut self, index: Term) -> Flow<()> {
        let mut last_range = None;
        loop {
            let range = *self.path.bounds(&self.terms, index).range();
            if range.span() == 0 {
                return Ok(());
            }
            if last_range.replace(range) == Some(range) {
                return Err(impossible_path());
            }
            let is_low = if range.unsigned.1 - range.unsigned.0 == range.span() {
                self.terms.at_most(index, range.unsigned.0 + range.span() / 2)
            } else {
                let limit = self.terms.integer((range.signed.0 + (range.span() / 2) as i128 + 1) as u128, range.width);
                self.terms.less(index, limit)
            };
            self.settle(is_low)?;
        }
    }
}
