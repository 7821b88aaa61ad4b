//! The questions that instructions ask: which way, can this fail, what is this number.

use super::{ForkKind, Guide, forks::Alternatives, log::Outcome};
use crate::{
    exec::{Cause, Flow, Machine, Stop},
    ir::{Mode, Register},
    solver::Answer,
    term::{Flags, Term},
    vocabulary::{Kind, Reason},
};

impl Machine<'_> {
    fn satisfiable(&mut self, condition: Term, holds: bool) -> Answer {
        let condition = self.terms.literal(condition, holds);
        self.path.solver.satisfiable(&mut self.terms, condition)
    }

    /// The truth of a condition, if the path settles it, and otherwise whether both ways are surely open.
    pub(super) fn probe(&mut self, condition: Term) -> Flow<Outcome> {
        if let Some(holds) = self.path.solver.fact(&self.terms, condition) {
            return Ok(Outcome::Settled(holds));
        }
        let outcome = self.ask(condition, |machine| {
            // Refuting an equality is mostly the easy side, and proving one needs no other side.
            let likely = !machine.path.solver.is_equality(&machine.terms, condition);
            let first = machine.satisfiable(condition, likely);
            match (first, if first == Answer::No { Answer::Yes } else { machine.satisfiable(condition, !likely) }) {
                (Answer::No, _) => Outcome::Settled(!likely),
                (_, Answer::No) => Outcome::Settled(likely),
                (Answer::Yes, Answer::Yes) => Outcome::Open,
                _ => Outcome::Unknown,
            }
        })?;
        if let Outcome::Settled(holds) = outcome {
            self.path.solver.note_fact(&self.terms, condition, holds);
        }
        Ok(outcome)
    }

    /// Forks, first to where `first` holds. The result is the stop that the instruction passes on.
    pub(super) fn fork_on(&mut self, first: Term, test_second: bool) -> Stop {
        if !self.path.speculations.is_empty() {
            return Stop::Abandon;
        }
        if !self.data.decisions.scopes.is_empty() {
            return Stop::unsupported(
                "the body of an unbounded quantifier indexes an array, may fail a check, or has side effects",
            );
        }
        match self.path.guide {
            Guide::Search | Guide::Random => {
                self.fork(Alternatives::Conditions { first, test_second }).err().unwrap_or(Stop::Retry)
            }
            Guide::Trace(_) => {
                let holds = self.path.guide_model.truth(&self.terms, first).unwrap_or(true);
                let condition = self.terms.literal(first, holds);
                self.path.solver.assume(&mut self.terms, condition);
                Stop::Retry
            }
            Guide::Concrete(_) => Stop::gap(Reason::Unconfirmed, "it depends on a value that symrs only approximates"),
        }
    }

    /// The truth of a condition, forking if it can be either.
    pub(in crate::exec) fn decide(&mut self, condition: Term, true_first: bool) -> Flow<bool> {
        match self.probe(condition)? {
            Outcome::Settled(holds) => Ok(holds),
            outcome => {
                if outcome == Outcome::Unknown && self.path.speculations.is_empty() {
                    self.data_mut().decisions.is_uncertain = true;
                }
                let first = self.terms.literal(condition, true_first);
                Err(self.fork_on(first, false))
            }
        }
    }

    /// Whether a check passes. If it can fail, the path forks, and fails first.
    pub(in crate::exec) fn check(&mut self, passes: Term, kind: Kind, mode: Mode) -> Flow<bool> {
        if let Some(holds) = self.path.solver.fact(&self.terms, passes) {
            return Ok(holds);
        }
        let fails = self.terms.not(passes);
        if matches!(self.path.guide, Guide::Concrete(_)) {
            return self.check_concretely(passes, fails);
        }
        let is_new = !self.path.is_replaying();
        let may_split =
            matches!(self.path.guide, Guide::Search | Guide::Random) && self.data.decisions.scopes.is_empty();
        let outcome = self.ask(passes, |machine| {
            match machine.path.solver.satisfiable_or_split(&mut machine.terms, fails, may_split) {
                Some(Answer::No) => Outcome::Settled(true),
                Some(Answer::Yes) => Outcome::Open,
                Some(Answer::Unknown) => Outcome::Unknown,
                None => Outcome::Hidden,
            }
        })?;
        match outcome {
            Outcome::Settled(holds) => {
                self.path.solver.note_fact(&self.terms, passes, holds);
                Ok(holds)
            }
            _ if !self.path.speculations.is_empty() => Err(Stop::Abandon),
            Outcome::Hidden => {
                let branch = self.path.solver.hidden_branch(&mut self.terms, fails).unwrap_or(fails);
                let holds = self.decide(branch, false)?;
                let settled = self.terms.literal(branch, holds);
                self.path.solver.assume(&mut self.terms, settled);
                Err(Stop::Retry)
            }
            Outcome::Unknown if !mode.contains(Mode::LAZY) => {
                if is_new {
                    let message =
                        format!("the solver could not settle the {kind} check; --query-timeout gives it longer");
                    self.findings.gaps.push(self.incomplete(Reason::SolverGaveUp, message));
                }
                self.path.solver.note_fact(&self.terms, passes, true);
                Ok(true)
            }
            _ => Err(self.fork_on(fails, true)),
        }
    }

    /// With concrete inputs only functions can leave a check open. An `$abstract` one may be any
    /// function, so one for which the check fails is a true counterexample.
    fn check_concretely(&mut self, passes: Term, fails: Term) -> Flow<bool> {
        let is_abstract = self.terms.flags(passes) & (Flags::FUNCTION | Flags::APPROXIMATE) == Flags::FUNCTION;
        if is_abstract
            && self.path.speculations.is_empty()
            && self.data.decisions.scopes.is_empty()
            && self.satisfiable(fails, true) == Answer::Yes
        {
            self.path.solver.assume(&mut self.terms, fails);
        }
        self.decide(passes, false)
    }

    /// An arithmetic check. If the check is off, it is assumed to pass.
    pub(in crate::exec) fn require(
        &mut self,
        passes: Term,
        kind: Kind,
        mode: Mode,
        message: impl FnOnce(&mut Self) -> String,
    ) -> Flow<()> {
        if passes == Term::TRUE {
            return Ok(());
        }
        let is_lazy = mode.contains(Mode::LAZY);
        if !is_lazy && !self.checks(kind) {
            return self.assume(passes);
        }
        match (self.check(passes, kind, mode)?, is_lazy) {
            (true, _) => Ok(()),
            (false, true) => Err(Stop::Undefined(Cause::Poison(Some(kind), self.site()))),
            (false, false) => Err(Stop::fault(kind, message(self))),
        }
    }

    /// Goes on only where the condition holds.
    pub(in crate::exec) fn assume(&mut self, condition: Term) -> Flow<()> {
        if let Some(holds) = self.path.solver.fact(&self.terms, condition) {
            return if holds { Ok(()) } else { Err(Stop::Pruned) };
        }
        if !self.data.decisions.scopes.is_empty() {
            self.restrict_quantifier(condition);
            return Ok(());
        }
        if !self.path.speculations.is_empty()
            || (matches!(self.path.guide, Guide::Concrete(_)) && self.terms.has(condition, Flags::APPROXIMATE))
        {
            return if self.decide(condition, true)? { Ok(()) } else { Err(Stop::Pruned) };
        }
        let outcome =
            self.ask(condition, |machine| match machine.path.solver.glance(&mut machine.terms, condition) {
                Some(holds) => Outcome::Settled(holds),
                None => match machine.satisfiable(condition, true) {
                    Answer::Yes => Outcome::Open,
                    Answer::No => Outcome::Settled(false),
                    Answer::Unknown => Outcome::Unknown,
                },
            })?;
        match (outcome, self.path.guide) {
            (Outcome::Settled(false), _) => return Err(Stop::Pruned),
            (Outcome::Unknown, Guide::Concrete(_)) => {
                return Err(Stop::gap(Reason::Unconfirmed, "an assumption could not be confirmed"));
            }
            (Outcome::Unknown, _) => self.data_mut().decisions.is_uncertain = true,
            (_, Guide::Trace(_))
                if self.path.guide_model.truth(&self.terms, condition) == Some(false)
                    && !self.terms.has(condition, Flags::APPROXIMATE) =>
            {
                return Err(Stop::Pruned);
            }
            _ => {}
        }
        self.path.solver.assume(&mut self.terms, condition);
        Ok(())
    }

    /// Forks into `count` numbers for a register, and ends the instruction.
    pub(in crate::exec) fn choose(&mut self, register: Register, count: u32, kind: ForkKind) -> Flow<()> {
        if !self.data.decisions.scopes.is_empty() {
            return Err(Stop::unsupported("a choice within an unbounded quantifier"));
        }
        if let Some(taken) = self.recall_choice(count) {
            self.stack.set(register, taken);
            return Ok(());
        }
        let (Guide::Trace(trace) | Guide::Concrete(trace)) = self.path.guide else {
            return self.fork(Alternatives::Numbers { register, count, kind }).and(Err(Stop::Retry));
        };
        self.guided_choice(trace, register, count, kind)
    }

    /// Adds to the path what is true on it anyway, so that bounds follow from it.
    pub(in crate::exec) fn learn(&mut self, consequence: Term) {
        self.path.solver.assume(&mut self.terms, consequence);
    }
}
