//! The questions that instructions ask: which way, can this fail, what is this number.

use super::{
    ForkKind, Guide, Trial,
    forks::{Alternatives, Occasion},
    log::Outcome,
};
use crate::{
    exec::{Cause, Flow, Machine, Stop},
    ir::{Mode, Register},
    solver::{Answer, Basis},
    term::{Flags, Term},
    vocabulary::{Kind, Reason},
};

impl Machine<'_> {
    pub(super) fn satisfiable(&mut self, condition: Term, holds: bool) -> Answer {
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
            let mut side = |holds| {
                let condition = machine.terms.literal(condition, holds);
                machine.path.solver.can_branch(&mut machine.terms, condition)
            };
            let first = side(likely);
            match (first, if first == Answer::No { Answer::Yes } else { side(!likely) }) {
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

    /// The stop that asks for a fork, first to where `first` holds.
    pub(super) fn fork_on(&mut self, first: Term, occasion: Occasion) -> Stop {
        if self.path.is_trying_arms() {
            return Stop::Abandon;
        }
        if self.is_in_quantifier() {
            return Stop::unsupported(
                "the body of an unbounded quantifier indexes an array, may fail a check, or has side effects",
            );
        }
        if self.path.is_concrete() {
            return Stop::gap(Reason::Unconfirmed, "it depends on a value that symrs only approximates");
        }
        self.before_fork(first).err().unwrap_or(Stop::Fork(Alternatives::Conditions { first, occasion }))
    }

    /// The truth of a condition, forking if it can be either.
    pub(in crate::exec) fn decide(&mut self, condition: Term, true_first: bool) -> Flow<bool> {
        match self.probe(condition)? {
            Outcome::Settled(holds) => Ok(holds),
            outcome => {
                let first = self.terms.literal(condition, true_first);
                Err(self.fork_on(first, if outcome == Outcome::Unknown { Occasion::Doubt } else { Occasion::Branch }))
            }
        }
    }

    /// Whether a check passes. If it can fail, the path forks, and fails first.
    pub(in crate::exec) fn check(&mut self, passes: Term, kind: Kind, mode: Mode) -> Flow<bool> {
        if let Some(holds) = self.path.solver.fact(&self.terms, passes) {
            return Ok(holds);
        }
        if self.path.trial == Some(Trial::Unchecked) {
            self.path.questions += 1;
            return Ok(true);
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
                self.learn(settled);
                Err(Stop::Retry)
            }
            Outcome::Unknown
                if !mode.contains(Mode::LAZY) && self.path.trial.is_none() && self.is_inside_assumptions()? =>
            {
                if is_new {
                    let message =
                        format!("the solver could not settle the {kind} check; --query-timeout gives it longer");
                    self.findings.gaps.push(self.incomplete(Reason::SolverGaveUp, message));
                }
                self.path.solver.grant(&self.terms, passes);
                Ok(true)
            }
            _ => Err(self.fork_on(fails, Occasion::Check)),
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
            self.path.solver.assume(&mut self.terms, fails, Basis::Assumption);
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
        if !is_lazy
            && !self.checks(kind)
            && (self.path.fact(&self.terms, passes) == Some(true) || self.is_inside_assumptions()?)
        {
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
        self.doubt_axioms(condition)?;
        self.narrow_to(condition, Basis::Assumption)
    }

    pub(super) fn narrow_to(&mut self, condition: Term, basis: Basis) -> Flow<()> {
        if let Some(holds) = self.path.solver.fact(&self.terms, condition) {
            return if holds { Ok(()) } else { Err(Stop::Pruned) };
        }
        if !self.data.decisions.scopes.is_empty() {
            self.restrict_quantifier(condition);
            return Ok(());
        }
        if !self.path.speculations.is_empty()
            || self.is_merging()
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
        self.path.solver.assume(&mut self.terms, condition, basis);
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
            return Err(Stop::Fork(Alternatives::Numbers { register, count, kind }));
        };
        self.guided_choice(trace, register, count, kind)
    }

    /// Adds to the path what is true on it anyway, so that bounds follow from it.
    pub(in crate::exec) fn learn(&mut self, consequence: Term) {
        self.path.solver.conclude(&mut self.terms, consequence);
    }

    /// Adds, untested, what a library model knows of a value that it has made up.
    pub(in crate::exec) fn learn_law(&mut self, law: Term) {
        self.path.solver.assume(&mut self.terms, law, Basis::Law);
    }
}
