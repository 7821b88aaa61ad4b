//! Runs both arms of a branch that only changes registers, and joins the results into choices.
//!
//! Each arm runs under its condition. If anything else happens there (a fork, a failed check,
//! results that cannot be joined), all of it is undone and the path forks at the branch after all.

use std::rc::Rc;

use super::{Guide, Path, log::Outcome};
use crate::{
    exec::{Flow, Machine, PathData, Stop},
    ir::Branch,
    memory::Value,
    solver::{self, Answer, Basis},
    term::{Term, Terms},
};

/// An arm may be impossible, and then a loop in it need not end.
const MOST_STEPS: u64 = 1 << 20;

/// A branch whose arms are being run.
pub(super) struct Speculation {
    branch: Branch,
    pc: u32,
    steps: u64,
    pub condition: Term,
    registers: Vec<Value>,
    solver: solver::Mark,
    data: Rc<PathData>,
    /// The results of the arm for `true`, once that has run.
    pub first: Option<Vec<Value>>,
}

impl<'a> Path<'a> {
    /// Whether an arm is being run that the path may not take at all.
    #[inline]
    pub(in crate::exec) fn is_trying_arms(&self) -> bool {
        !self.speculations.is_empty()
    }

    /// The region of the outermost branch whose arms are being run.
    pub(in crate::exec) fn tried_region(&self) -> Option<u32> {
        self.speculations.first().map(|speculation| speculation.branch.region)
    }

    /// Whether the condition can hold, in the arms that are being run.
    pub(in crate::exec) fn may_hold_here(&mut self, terms: &mut Terms<'a>, condition: Term) -> bool {
        self.solver.satisfiable(terms, condition) != Answer::No && self.may_be_here(terms)
    }

    /// Whether the arms that are being run can be taken.
    pub(in crate::exec) fn may_be_here(&mut self, terms: &mut Terms<'a>) -> bool {
        self.speculations.iter().all(|speculation| {
            let arm = terms.literal(speculation.condition, speculation.first.is_none());
            self.solver.can_hold_still(terms, arm) != Answer::No
        })
    }
}

impl Machine<'_> {
    /// Where to go at a branch.
    pub(in crate::exec) fn branch(&mut self, branch: &Branch, condition: Term) -> Flow<bool> {
        let must_fork = std::mem::take(&mut self.path.must_fork);
        if let Some(holds) = self.path.solver.fact(&self.terms, condition) {
            return Ok(holds);
        }
        // A replay shows the arm that its inputs take.
        let is_shown = matches!(self.path.guide, Guide::Trace(_)) && self.data.decisions.scopes.is_empty();
        if must_fork || is_shown || branch.region == Branch::NO_REGION {
            self.narrow_choices(condition, &[false, true])?;
            return self.decide(condition, branch.true_first);
        }
        let glance = |machine: &mut Self| {
            machine.path.solver.glance(&mut machine.terms, condition).map_or(Outcome::Open, Outcome::Settled)
        };
        if let Outcome::Settled(holds) = self.ask(condition, glance)? {
            self.path.solver.note_fact(&self.terms, condition, holds);
            return Ok(holds);
        }
        let frame = self.stack.top();
        self.path.speculations.push(Speculation {
            branch: *branch,
            pc: frame.pc,
            steps: self.steps,
            condition,
            registers: self.stack.registers[frame.registers()].to_vec(),
            solver: self.path.solver.mark(),
            data: self.data.clone(),
            first: None,
        });
        self.path.solver.assume(&mut self.terms, condition, Basis::Branch);
        Ok(true)
    }

    /// Called at polls, whose timing varies, and before anything that leaves a trace, so that the timing does not show.
    pub(in crate::exec) fn limit_speculation(&self) -> Flow<()> {
        if self.path.speculations.first().is_some_and(|first| self.steps - first.steps > MOST_STEPS) {
            Err(Stop::Abandon)
        } else {
            Ok(())
        }
    }

    /// At a place where arms meet: runs the other arm, or joins the two.
    pub(in crate::exec) fn join(&mut self) -> Flow<()> {
        self.limit_speculation()?;
        let frame = *self.stack.top();
        while let Some(speculation) = self.path.speculations.last_mut() {
            let region = &frame.function.regions[speculation.branch.region as usize];
            if region.join != frame.pc {
                break;
            }
            let results: Vec<Value> = region.outputs.iter().map(|(register, _)| self.stack.get(*register)).collect();
            let condition = speculation.condition;
            self.path.solver.restore(speculation.solver);
            let Some(first) = speculation.first.take() else {
                speculation.first = Some(results);
                self.stack.registers[frame.registers()].copy_from_slice(&speculation.registers);
                self.stack.top_mut().pc = speculation.branch.if_false;
                let opposite = self.terms.not(condition);
                self.path.solver.assume(&mut self.terms, opposite, Basis::Branch);
                return Err(Stop::Retry);
            };
            for ((&(register, ty), first), second) in region.outputs.iter().zip(first).zip(results) {
                let joined = self.joined(ty, condition, first, second).ok_or(Stop::Abandon)?;
                self.stack.set(register, joined);
            }
            self.path.speculations.pop();
        }
        Ok(())
    }

    pub(in crate::exec) fn abandon_speculation(&mut self) {
        let Some(outermost) = self.path.speculations.drain(..).next() else { return };
        let registers = self.stack.top().registers();
        self.stack.registers[registers].copy_from_slice(&outermost.registers);
        self.stack.top_mut().pc = outermost.pc;
        self.path.solver.restore(outermost.solver);
        self.data = outermost.data;
        self.poll_at = outermost.steps + self.poll_at.saturating_sub(self.steps);
        self.steps = outermost.steps;
        self.path.must_fork = true;
    }
}
