//! Assumptions that hold from an `$assume_push` to its `$assume_pop`.

use super::Guide;
use crate::{
    exec::{Flow, Machine, Stop},
    term::Term,
    vocabulary::Kind,
};

impl Machine<'_> {
    pub(in crate::exec) fn push_assumption(&mut self, condition: Term) -> Flow<()> {
        let start = self.path.solver.constraints().len();
        let constraints = match self.assume(condition) {
            // Inputs that break it belong to this path once it is withdrawn.
            Err(Stop::Pruned) if matches!(self.path.guide, Guide::Trace(_) | Guide::Concrete(_)) => None,
            result => result.map(|()| Some(start..self.path.solver.constraints().len()))?,
        };
        self.data_mut().decisions.pushed.push(constraints);
        Ok(())
    }

    /// Whether the given inputs break an assumption that is in force. Until it is withdrawn, no failure counts.
    pub fn is_outside_assumption(&self) -> bool {
        self.data.decisions.pushed.contains(&None)
    }

    pub(in crate::exec) fn pop_assumption(&mut self) -> Flow<()> {
        let popped = self.data_mut().decisions.pushed.pop();
        let constraints =
            popped.ok_or_else(|| Stop::fault(Kind::Assertion, "$assume_pop has no $assume_push to match"))?;
        if let Some(constraints) = constraints {
            self.path.solver.withdraw(&mut self.terms, constraints);
        }
        Ok(())
    }
}
