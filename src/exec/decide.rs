//! The questions that instructions ask: which way, can this fail, what is this number.

use super::{
    ForkKind, Guide, Machine, Stop,
    path::{Alternatives, Outcome},
    stop::{Cause, Flow},
};
use crate::{
    ir::{Mode, Register},
    memory::Value,
    solver::Answer,
    term::{Flags, IntegerOp, Node, Point, Term},
    vocabulary::{Kind, Reason},
};

/// A range of at most so many values is always split.
const NARROW_SPAN: u128 = 1 << 12;
/// The most forks that it may take to come down to a narrow range. That covers the first 8,000 values.
const MOST_SPLIT_FORKS: u32 = 14;

impl Machine<'_> {
    fn satisfiable(&mut self, condition: Term, holds: bool) -> Answer {
        let condition = self.terms.literal(condition, holds);
        self.solver.satisfiable(&mut self.terms, condition)
    }

    /// The truth of a condition, if the path settles it, and otherwise whether both ways are surely open.
    fn probe(&mut self, condition: Term) -> Flow<Outcome> {
        if let Some(holds) = self.solver.fact(&self.terms, condition) {
            return Ok(Outcome::Settled(holds));
        }
        let outcome = self.ask(condition, |machine| {
            // Refuting an equality is mostly the easy side, and proving one needs no other side.
            let likely = !machine.solver.is_equality(&machine.terms, condition);
            let first = machine.satisfiable(condition, likely);
            match (first, if first == Answer::No { Answer::Yes } else { machine.satisfiable(condition, !likely) }) {
                (Answer::No, _) => Outcome::Settled(!likely),
                (_, Answer::No) => Outcome::Settled(likely),
                (Answer::Yes, Answer::Yes) => Outcome::Open,
                _ => Outcome::Unknown,
            }
        })?;
        if let Outcome::Settled(holds) = outcome {
            self.solver.note_fact(&self.terms, condition, holds);
        }
        Ok(outcome)
    }

    /// Forks, first to where `first` holds. The result is the stop that the instruction passes on.
    fn fork_on(&mut self, first: Term, test_second: bool) -> Stop {
        if !self.speculations.is_empty() {
            return Stop::Abandon;
        }
        if !self.data.scopes.is_empty() {
            return Stop::unsupported(
                "the body of an unbounded quantifier indexes an array, may fail a check, or has side effects",
            );
        }
        match self.guide {
            Guide::Search | Guide::Random => {
                self.fork(Alternatives::Conditions { first, test_second }).err().unwrap_or(Stop::Retry)
            }
            Guide::Trace(_) => {
                let holds = self.guide_model.truth(&self.terms, first).unwrap_or(true);
                let condition = self.terms.literal(first, holds);
                self.solver.assume(&mut self.terms, condition);
                Stop::Retry
            }
            Guide::Concrete(_) => Stop::gap(Reason::Unconfirmed, "it depends on a value that symrs only approximates"),
        }
    }

    /// The truth of a condition, forking if it can be either.
    pub(super) fn decide(&mut self, condition: Term, true_first: bool) -> Flow<bool> {
        match self.probe(condition)? {
            Outcome::Settled(holds) => Ok(holds),
            outcome => {
                if outcome == Outcome::Unknown && self.speculations.is_empty() {
                    self.data_mut().is_uncertain = true;
                }
                let first = self.terms.literal(condition, true_first);
                Err(self.fork_on(first, false))
            }
        }
    }

    /// Whether a check passes. If it can fail, the path forks, and fails first.
    pub(super) fn check(&mut self, passes: Term, kind: Kind, mode: Mode) -> Flow<bool> {
        if let Some(holds) = self.solver.fact(&self.terms, passes) {
            return Ok(holds);
        }
        let fails = self.terms.not(passes);
        if matches!(self.guide, Guide::Concrete(_)) {
            return self.check_concretely(passes, fails);
        }
        let is_new = !self.path.is_replaying();
        let may_split = matches!(self.guide, Guide::Search | Guide::Random) && self.data.scopes.is_empty();
        let outcome = self.ask(passes, |machine| {
            match machine.solver.satisfiable_or_split(&mut machine.terms, fails, may_split) {
                Some(Answer::No) => Outcome::Settled(true),
                Some(Answer::Yes) => Outcome::Open,
                Some(Answer::Unknown) => Outcome::Unknown,
                None => Outcome::Hidden,
            }
        })?;
        match outcome {
            Outcome::Settled(holds) => {
                self.solver.note_fact(&self.terms, passes, holds);
                Ok(holds)
            }
            _ if !self.speculations.is_empty() => Err(Stop::Abandon),
            Outcome::Hidden => {
                let branch = self.solver.hidden_branch(&mut self.terms, fails).unwrap_or(fails);
                let holds = self.decide(branch, false)?;
                let settled = self.terms.literal(branch, holds);
                self.solver.assume(&mut self.terms, settled);
                Err(Stop::Retry)
            }
            Outcome::Unknown if !mode.contains(Mode::LAZY) => {
                if is_new {
                    let message =
                        format!("the solver could not settle the {kind} check; --query-timeout gives it longer");
                    self.findings.gaps.push(self.incomplete(Reason::SolverGaveUp, message));
                }
                self.solver.note_fact(&self.terms, passes, true);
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
            && self.speculations.is_empty()
            && self.data.scopes.is_empty()
            && self.satisfiable(fails, true) == Answer::Yes
        {
            self.solver.assume(&mut self.terms, fails);
        }
        self.decide(passes, false)
    }

    /// An arithmetic check. If the check is off, it is assumed to pass.
    pub(super) fn require(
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
    pub(super) fn assume(&mut self, condition: Term) -> Flow<()> {
        if let Some(holds) = self.solver.fact(&self.terms, condition) {
            return if holds { Ok(()) } else { Err(Stop::Pruned) };
        }
        if !self.data.scopes.is_empty() {
            self.restrict_quantifier(condition);
            return Ok(());
        }
        if !self.speculations.is_empty()
            || (matches!(self.guide, Guide::Concrete(_)) && self.terms.has(condition, Flags::APPROXIMATE))
        {
            return if self.decide(condition, true)? { Ok(()) } else { Err(Stop::Pruned) };
        }
        let outcome = self.ask(condition, |machine| match machine.solver.glance(&mut machine.terms, condition) {
            Some(holds) => Outcome::Settled(holds),
            None => match machine.satisfiable(condition, true) {
                Answer::Yes => Outcome::Open,
                Answer::No => Outcome::Settled(false),
                Answer::Unknown => Outcome::Unknown,
            },
        })?;
        match (outcome, self.guide) {
            (Outcome::Settled(false), _) => return Err(Stop::Pruned),
            (Outcome::Unknown, Guide::Concrete(_)) => {
                return Err(Stop::gap(Reason::Unconfirmed, "an assumption could not be confirmed"));
            }
            (Outcome::Unknown, _) => self.data_mut().is_uncertain = true,
            (_, Guide::Trace(_))
                if self.guide_model.truth(&self.terms, condition) == Some(false)
                    && !self.terms.has(condition, Flags::APPROXIMATE) =>
            {
                return Err(Stop::Pruned);
            }
            _ => {}
        }
        self.solver.assume(&mut self.terms, condition);
        Ok(())
    }

    /// The value of an integer. The path forks until it has only one, smallest first.
    pub(super) fn split(&mut self, term: Term) -> Flow<u128> {
        let mut last_range = None;
        loop {
            let special = self.solver.specialised(&mut self.terms, term);
            if let Some(value) = self.terms.as_integer(special) {
                return Ok(value);
            }
            let range = *self.solver.bounds(&self.terms, special).range();
            let (low, high) = range.unsigned;
            if low == high {
                return Ok(low);
            }
            if !self.speculations.is_empty() {
                // An arm that is only tried may be impossible, and then narrowing takes a query for each bit.
                return Err(Stop::Abandon);
            }
            if last_range.replace((special, range)) == Some((special, range)) {
                // Only contradictory constraints keep a range from narrowing.
                return Err(Stop::gap(Reason::SolverGaveUp, "the solver could not rule out a path that is impossible"));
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
                let forks = self.data.split.filter(|(other, _)| *other == term).map_or(0, |(_, forks)| forks);
                if forks >= MOST_SPLIT_FORKS && range.span() > NARROW_SPAN {
                    let message =
                        format!("{} is used as a size or an index and has too many values; bound it", self.print(term));
                    return Err(Stop::gap(Reason::Limit, message));
                }
                self.data_mut().split = Some((term, forks + 1));
                return Err(self.fork_on(is_low, false));
            };
            let settled = self.terms.literal(is_low, holds);
            self.solver.assume(&mut self.terms, settled);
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
            let mut count = |source: &Term| match self.solver.bounds(&self.terms, *source) {
                Point::Bits(range) => range.span().saturating_add(1),
                Point::Real(_) => u128::MAX,
            };
            let combinations = sources.iter().map(&mut count).fold(1, u128::saturating_mul);
            sources.into_iter().find(|source| combinations <= span / 2 && count(source) > 1)
        })
    }

    /// Forks into `count` numbers for a register, and ends the instruction.
    pub(super) fn choose(&mut self, register: Register, count: u32, kind: ForkKind) -> Flow<()> {
        if !self.data.scopes.is_empty() {
            return Err(Stop::unsupported("a choice within an unbounded quantifier"));
        }
        let (Guide::Trace(trace) | Guide::Concrete(trace)) = self.guide else {
            return self.fork(Alternatives::Numbers { register, count, kind }).and(Err(Stop::Retry));
        };
        let number = self.path.choices_used + 1;
        let here = self.location();
        let misfit = |problem: String| {
            Err(Stop::gap(Reason::TraceMismatch, format!("the trace stops fitting at choice {number}: {problem}")))
        };
        let Some(fork) = trace.forks.iter().filter(|fork| fork.kind != ForkKind::Branch.name()).nth(number - 1) else {
            return misfit(format!("it holds only {} choices", number - 1));
        };
        if fork.kind != kind.name() || fork.function != here.function {
            return misfit(format!(
                "that was made in `{}`, at line {}, and not in `{}`",
                fork.function, fork.line, here.function
            ));
        }
        if fork.taken >= count.into() {
            return misfit(format!("it took {}, but there are only {count} alternatives now", fork.taken));
        }
        self.path.choices_used = number;
        self.stack.set(register, Value::integer(fork.taken));
        Ok(())
    }
}
