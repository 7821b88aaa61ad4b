//! Runs that are undone afterwards, and leave nothing in the log: those of scouts, and merged ones.

use std::time::Duration;

use super::forks::Snapshot;
use crate::{
    exec::Machine,
    solver::{self, Answer, Basis},
    term::{Flags, Term},
};

const TIME_FOR_A_QUERY: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::exec) enum Trial {
    /// One path, on which every check that needs the solver is taken to pass, and Z3 is never asked.
    Unchecked,
    Checked,
    /// Many paths. Nothing may be added to the constraints that is not true of them all.
    Merged,
}

pub(in crate::exec) struct Checkpoint {
    snapshot: Snapshot,
    poll_at: u64,
    covered: Vec<bool>,
    gaps: usize,
}

/// A condition that is in force until it is retracted.
pub(in crate::exec) struct Supposition(solver::Mark);

impl Machine<'_> {
    pub(in crate::exec) fn begin_trial(&mut self, trial: Trial) -> Checkpoint {
        self.path.trial = Some(trial);
        self.path.solver.hurry(Some(if trial == Trial::Unchecked { Duration::ZERO } else { TIME_FOR_A_QUERY }));
        Checkpoint {
            snapshot: self.snapshot(),
            poll_at: self.poll_at,
            covered: self.findings.covered.clone(),
            gaps: self.findings.gaps.len(),
        }
    }

    /// What the trial has reached stays noted if it `counts`.
    pub(in crate::exec) fn end_trial(&mut self, checkpoint: Checkpoint, counts: bool) {
        self.review();
        // The audit has no claim on what was only taken for granted.
        if self.path.trial.take() == Some(Trial::Unchecked) {
            self.findings.gaps.truncate(checkpoint.gaps);
        }
        self.path.solver.hurry(None);
        self.go_back_to(&checkpoint.snapshot, false);
        self.poll_at = checkpoint.poll_at;
        if !counts {
            self.findings.covered = checkpoint.covered;
        }
    }

    #[inline]
    pub(in crate::exec) fn is_merging(&self) -> bool {
        self.path.trial == Some(Trial::Merged)
    }

    /// How often trials have asked the solver.
    pub(in crate::exec) fn questions(&self) -> u64 {
        self.path.questions
    }

    pub(in crate::exec) fn suppose(&mut self, condition: Term) -> Supposition {
        let mark = self.path.solver.mark();
        self.path.solver.assume(&mut self.terms, condition, Basis::Branch);
        Supposition(mark)
    }

    /// Those that were made later go too.
    pub(in crate::exec) fn retract(&mut self, supposition: Supposition) {
        self.path.solver.restore(supposition.0);
    }

    /// The answer is not logged, so it may bear only on a trial, or on which alternatives of a fork are skipped.
    pub(in crate::exec) fn can_hold(&mut self, condition: Term) -> Answer {
        self.satisfiable(condition, true)
    }

    /// The condition, or its value if facts and intervals settle it. For merged runs only.
    pub(in crate::exec) fn at_a_glance(&mut self, condition: Term) -> Term {
        self.path.solver.glance(&mut self.terms, condition).map_or(condition, Term::truth)
    }

    pub(in crate::exec) fn has_approximate_constraints(&self) -> bool {
        self.path.constraints().iter().any(|constraint| self.terms.has(*constraint, Flags::APPROXIMATE))
    }
}
