//! Runs both arms of a branch that only changes registers, and joins the results into choices.
//!
//! Each arm runs under its condition. If anything else happens there (a fork, a failed check,
//! results that cannot be joined), all of it is undone and the path forks at the branch after all.

use std::rc::Rc;

use super::{Guide, Machine, PathData, Stop, path::Outcome, stop::Flow};
use crate::{
    ir::{Branch, Type},
    memory::{Value, View},
    solver,
    term::{Flags, Term},
};

/// An arm may be impossible, and then a loop in it need not end.
const MOST_STEPS: u64 = 1 << 20;

/// A branch whose arms are being run.
pub(super) struct Speculation {
    pub branch: Branch,
    pc: u32,
    steps: u64,
    pub condition: Term,
    registers: Vec<Value>,
    solver: solver::Mark,
    data: Rc<PathData>,
    /// The results of the arm for `true`, once that has run.
    pub first: Option<Vec<Value>>,
}

impl Machine<'_> {
    /// Where to go at a branch.
    pub(super) fn branch(&mut self, branch: &Branch, condition: Term) -> Flow<bool> {
        let must_fork = std::mem::take(&mut self.must_fork);
        if let Some(holds) = self.solver.fact(&self.terms, condition) {
            return Ok(holds);
        }
        // A replay shows the arm that its inputs take.
        let is_shown = matches!(self.guide, Guide::Trace(_)) && self.data.scopes.is_empty();
        if must_fork || is_shown || branch.region == Branch::NO_REGION {
            return self.decide(condition, branch.true_first);
        }
        let glance = |machine: &mut Self| {
            machine.solver.glance(&mut machine.terms, condition).map_or(Outcome::Open, Outcome::Settled)
        };
        if let Outcome::Settled(holds) = self.ask(condition, glance)? {
            self.solver.note_fact(&self.terms, condition, holds);
            return Ok(holds);
        }
        let frame = self.stack.top();
        self.speculations.push(Speculation {
            branch: *branch,
            pc: frame.pc,
            steps: self.steps,
            condition,
            registers: self.stack.registers[frame.registers()].to_vec(),
            solver: self.solver.mark(),
            data: self.data.clone(),
            first: None,
        });
        self.solver.assume(&mut self.terms, condition);
        Ok(true)
    }

    /// Called at polls, whose timing varies, and before anything that leaves a trace, so that the timing does not show.
    pub(super) fn limit_speculation(&self) -> Flow<()> {
        if self.speculations.first().is_some_and(|first| self.steps - first.steps > MOST_STEPS) {
            Err(Stop::Abandon)
        } else {
            Ok(())
        }
    }

    /// At a place where arms meet: runs the other arm, or joins the two.
    pub(super) fn join(&mut self) -> Flow<()> {
        self.limit_speculation()?;
        let frame = *self.stack.top();
        while let Some(speculation) = self.speculations.last_mut() {
            let region = &frame.function.regions[speculation.branch.region as usize];
            if region.join != frame.pc {
                break;
            }
            let results: Vec<Value> = region.outputs.iter().map(|(register, _)| self.stack.get(*register)).collect();
            let condition = speculation.condition;
            self.solver.restore(speculation.solver);
            let Some(first) = speculation.first.take() else {
                speculation.first = Some(results);
                self.stack.registers[frame.registers()].copy_from_slice(&speculation.registers);
                self.stack.top_mut().pc = speculation.branch.if_false;
                let opposite = self.terms.not(condition);
                self.solver.assume(&mut self.terms, opposite);
                return Err(Stop::Retry);
            };
            for ((&(register, ty), first), second) in region.outputs.iter().zip(first).zip(results) {
                let joined = self.joined(ty, condition, first, second).ok_or(Stop::Abandon)?;
                self.stack.set(register, joined);
            }
            self.speculations.pop();
        }
        Ok(())
    }

    pub(super) fn abandon_speculation(&mut self) {
        let Some(outermost) = self.speculations.drain(..).next() else { return };
        let registers = self.stack.top().registers();
        self.stack.registers[registers].copy_from_slice(&outermost.registers);
        self.stack.top_mut().pc = outermost.pc;
        self.solver.restore(outermost.solver);
        self.data = outermost.data;
        self.poll_at = outermost.steps + self.poll_at.saturating_sub(self.steps);
        self.steps = outermost.steps;
        self.must_fork = true;
    }

    /// One value that is `a` where the condition holds and `b` elsewhere, if there is one.
    pub(super) fn joined(&mut self, ty: Type, condition: Term, a: Value, b: Value) -> Option<Value> {
        if a == b {
            return Some(a);
        }
        if a.key().is_some() || b.key().is_some() {
            let key = a.key().filter(|key| Some(*key) == b.key())?;
            let (a, b) = (self.offset_of(a), self.offset_of(b));
            let offset = self.terms.select(condition, a, b);
            return Some(Value::pointer_at(&self.terms, key, offset));
        }
        let is_real = |value: Value| matches!(value.view(), View::Real(_));
        let is_plain = |value: Value| is_real(value) || value == Value::ZERO || value.is_bits();
        let (a, b) = if matches!(ty, Type::Real(_))
            && is_plain(a)
            && is_plain(b)
            && let (Ok(a), Ok(b)) = (self.real(a, ty.width()), self.real(b, ty.width()))
        {
            (a, b)
        } else {
            // Other constants may be masks, or -0, so they keep their bits.
            (self.bits(a, ty.width()), self.bits(b, ty.width()))
        };
        let flags = self.terms.flags(a) | self.terms.flags(b);
        let joined =
            (!flags.intersects(Flags::UNDEFINED | Flags::INFINITY)).then(|| self.terms.select(condition, a, b))?;
        Some(Value::of(&self.terms, joined))
    }
}
