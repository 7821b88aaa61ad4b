//! Assumptions that hold from an `$assume_push` to its `$assume_pop`.
//!
//! Such an assumption is never a constraint that would have to be withdrawn, with all that was computed from it.
//! Every input runs the code between the two, and a failure there counts only for those that satisfy it. The path
//! forks on the assumption when that first matters, and the inputs outside it get past their failures as best they can.

use rustc_hash::FxHashSet;

use super::log::Outcome;
use crate::{
    exec::{Cause, Flow, Machine, Stop},
    ir::{Builtin, Function, FunctionId, Instruction, Label, Mode, Program, Register},
    memory::{Object, Origin, State, Value},
    solver::{Answer, Basis},
    term::Term,
    vocabulary::{Kind, Reason},
};

/// Nothing may bound the inputs outside an assumption, so after so many forks they skip to its pop.
const MOST_FORKS_OUTSIDE: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Pushed {
    /// This assumption and all below it.
    premise: Term,
    /// The depth of the stack at the push, and its place in that frame.
    depth: usize,
    pc: Label,
}

/// The code from a push to its pop.
struct Stretch {
    pop: Label,
    written: FxHashSet<Register>,
    changes_memory: bool,
    leaves_duties: bool,
}

fn is_builtin(instruction: &Instruction, wanted: Builtin) -> bool {
    matches!(instruction, Instruction::Builtin { builtin, .. } if *builtin == wanted)
}

/// Whether an instruction may make a block or an exit handler, which the end of the program must know of, or
/// may push or pop out of sight.
fn may_leave_duties(program: &Program, instruction: &Instruction, seen: &mut FxHashSet<FunctionId>) -> bool {
    match instruction {
        Instruction::Builtin { builtin, .. } => {
            use Builtin::{AssumePop, AssumePush, AtExit, Calloc, Malloc, Realloc};
            matches!(builtin, Malloc | Calloc | Realloc | AtExit | AssumePush | AssumePop)
        }
        Instruction::Call { function, .. } => {
            seen.insert(*function)
                && program.functions[*function as usize].code.iter().any(|inner| may_leave_duties(program, inner, seen))
        }
        other => matches!(other, Instruction::CallIndirect { .. }),
    }
}

impl Stretch {
    /// `None` unless every way from the push leads to one pop in the same function.
    fn after(program: &Program, function: &Function, push: Label) -> Option<Self> {
        let (mut pop, mut written, mut changes_memory) = (None, FxHashSet::default(), false);
        let (mut leaves_duties, mut callees) = (false, FxHashSet::default());
        let (mut rest, mut depths) = (vec![(push + 1, 0)], vec![None; function.code.len()]);
        while let Some((pc, depth)) = rest.pop() {
            if let Some(earlier) = depths[pc as usize].replace(depth) {
                (earlier == depth).then_some(())?;
                continue;
            }
            let mut instruction = function.code[pc as usize].clone();
            instruction.visit_registers(|register, is_written| written.extend(is_written.then_some(*register)));
            match &instruction {
                Instruction::Return { .. } => return None,
                Instruction::Unreachable | Instruction::Builtin { builtin: Builtin::Fail, .. } => {}
                Instruction::Jump { .. } | Instruction::Branch(_) => {
                    rest.extend(instruction.targets_mut().map(|target| (*target, depth)))
                }
                _ if is_builtin(&instruction, Builtin::AssumePush) => rest.push((pc + 1, depth + 1)),
                _ if is_builtin(&instruction, Builtin::AssumePop) && depth > 0 => rest.push((pc + 1, depth - 1)),
                _ if is_builtin(&instruction, Builtin::AssumePop) => (*pop.get_or_insert(pc) == pc).then_some(())?,
                _ => {
                    changes_memory |= !instruction.is_speculable() && !is_builtin(&instruction, Builtin::Holds);
                    leaves_duties |= may_leave_duties(program, &instruction, &mut callees);
                    rest.push((pc + 1, depth));
                }
            }
        }
        Some(Self { pop: pop?, written, changes_memory, leaves_duties })
    }
}

impl Machine<'_> {
    #[inline]
    pub(in crate::exec) fn has_pushed_assumptions(&self) -> bool {
        !self.data.decisions.pushed.is_empty()
    }

    pub(in crate::exec) fn has_skipped_code(&self) -> bool {
        self.data.decisions.has_skipped
    }

    /// A block may be lost only because code was skipped, so its leak could not be confirmed.
    pub(in crate::exec) fn doubt_leak(&mut self) {
        if self.has_skipped_code() {
            self.data_mut().decisions.is_uncertain = true;
        }
    }

    fn premise(&self) -> Term {
        self.data.decisions.pushed.last().map_or(Term::TRUE, |pushed| pushed.premise)
    }

    /// Whether the path is known to break an assumption that is in force.
    pub(super) fn is_outside_assumption(&self) -> bool {
        self.path.fact(&self.terms, self.premise()) == Some(false)
    }

    /// Whether the path satisfies the assumptions in force, forking if only some of it does.
    pub(in crate::exec) fn is_inside_assumptions(&mut self) -> Flow<bool> {
        self.decide(self.premise(), true)
    }

    /// Whether some inputs that satisfy them may come here. That leaves no trace in the log.
    pub(in crate::exec) fn may_be_inside_assumptions(&mut self) -> bool {
        !self.has_pushed_assumptions() || self.satisfiable(self.premise(), true) != Answer::No
    }

    pub(in crate::exec) fn push_assumption(&mut self, condition: Value) -> Flow<()> {
        if self.is_in_quantifier() {
            return Err(Stop::unsupported("$assume_push within an unbounded quantifier"));
        }
        // Outside an earlier one, the condition may be the result of a failure.
        let condition = if self.is_outside_assumption() { Term::FALSE } else { self.truth(condition, 32)? };
        self.doubt_axioms(condition)?;
        let premise = self.terms.and(self.premise(), condition);
        let pushed = Pushed { premise, depth: self.stack.frames().len(), pc: self.stack.top().pc };
        self.data_mut().decisions.pushed.push(pushed);
        Ok(())
    }

    pub(in crate::exec) fn pop_assumption(&mut self) -> Flow<()> {
        let decisions = &mut self.data_mut().decisions;
        decisions
            .pushed
            .pop()
            .ok_or_else(|| Stop::fault(Kind::Assertion, "$assume_pop has no $assume_push to match"))?;
        if decisions.pushed.is_empty() {
            decisions.forks_outside = 0;
        }
        Ok(())
    }

    /// Whether an assertion passes. One that follows from the assumptions in force needs no fork on them.
    pub(in crate::exec) fn check_assertion(&mut self, holds: Value) -> Flow<bool> {
        if self.is_outside_assumption() {
            return Ok(true);
        }
        let (holds, premise) = (self.truth(holds, 32)?, self.premise());
        if self.path.fact(&self.terms, premise).is_none() {
            let follows = |machine: &mut Self| {
                let mark = machine.path.solver.mark();
                machine.path.solver.assume(&mut machine.terms, premise, Basis::Branch);
                let fails = machine.terms.not(holds);
                let answer = machine.path.solver.satisfiable_or_split(&mut machine.terms, fails, true);
                machine.path.solver.restore(mark);
                if answer == Some(Answer::No) { Outcome::Settled(true) } else { Outcome::Open }
            };
            if self.ask(holds, follows)? == Outcome::Settled(true) || !self.is_inside_assumptions()? {
                return Ok(true);
            }
        }
        self.narrow_choices(holds, &[false])?;
        self.check(holds, Kind::Assertion, Mode::empty())
    }

    /// A fork on the assumptions in force comes before any other, as they may settle that.
    pub(super) fn before_fork(&mut self, condition: Term) -> Flow<()> {
        if condition != self.premise()
            && !self.is_inside_assumptions()?
            && self.data.decisions.forks_outside >= MOST_FORKS_OUTSIDE
        {
            return Err(Stop::gap(Reason::Limit, "they take too many ways"));
        }
        Ok(())
    }

    /// Gets past a failure or a gap, if the path breaks an assumption in force.
    pub(in crate::exec) fn excuse(&mut self, stop: Stop) -> Flow<()> {
        match self.path.fact(&self.terms, self.premise()) {
            Some(true) => return Err(stop),
            None => return self.is_inside_assumptions().map(drop),
            Some(false) => {}
        }
        let is_skipped = match (self.instruction(), &stop) {
            (_, Stop::Gap(gap)) if gap.reason == Reason::Internal => return Err(stop),
            (_, Stop::Gap(_)) | (Instruction::Branch(_) | Instruction::Join, _) => false,
            (Instruction::Store { .. }, stop) => matches!(stop, Stop::Fault(_)),
            (instruction, _) => instruction.is_speculable() && !self.is_in_quantifier(),
        };
        self.data_mut().decisions.has_skipped = true;
        if is_skipped {
            self.skip_instruction();
            return Ok(());
        }
        self.skip_to_pop()
    }

    fn forget(&mut self, register: Register, width: Option<u8>) {
        let unknown =
            width.map_or(Value::UNINITIALIZED, |width| self.undefined(Cause::Poison(None, self.site()), width));
        self.stack.set(register, unknown);
    }

    fn skip_instruction(&mut self) {
        for (register, width) in self.instruction().results() {
            self.forget(register, width);
        }
        self.stack.top_mut().pc += 1;
    }

    /// Goes on at the pop, knowing nothing of whatever the code before it could have changed.
    fn skip_to_pop(&mut self) -> Flow<()> {
        let pushed = self.data.decisions.pushed.last().copied();
        let frame = pushed.and_then(|pushed| Some((pushed, *self.stack.frames().get(pushed.depth - 1)?)));
        let found = frame.and_then(|(pushed, frame)| {
            frame.function.code.get(pushed.pc as usize).filter(|push| is_builtin(push, Builtin::AssumePush))?;
            Some((pushed.depth, frame.function, Stretch::after(self.program, frame.function, pushed.pc)?))
        });
        let Some((depth, function, stretch)) = found.filter(|(_, _, stretch)| !stretch.leaves_duties) else {
            let mut code = self.program.functions.iter().flat_map(|function| &function.code);
            return Err(match code.any(|instruction| is_builtin(instruction, Builtin::AssumePop)) {
                true => Stop::unsupported(
                    "inputs that break an `$assume_push` cannot get past this place to its `$assume_pop`",
                ),
                false => Stop::Pruned,
            });
        };
        while self.stack.frames().len() > depth {
            self.free_locals_after(self.stack.top().serial);
            self.stack.pop();
        }
        for register in stretch.written {
            self.forget(register, function.variable(register).map(|variable| variable.ty.width()));
        }
        if stretch.changes_memory {
            let may_change = |object: &&Object| match object.state {
                State::Open | State::Output => true,
                // The life of a local may have ended.
                State::Constant => !matches!(object.origin, Origin::Global(_)) || !self.checks(Kind::ConstWrite),
                State::Input => !self.checks(Kind::InputWrite),
                _ => false,
            };
            let writable = self.memory.living_objects().filter(may_change);
            for key in writable.map(|object| object.key).collect::<Vec<_>>() {
                self.memory.set_state(key, State::Forgotten);
            }
        }
        let decisions = &mut self.data_mut().decisions;
        // No true execution need go on from here, so no failure on it can be confirmed.
        decisions.is_uncertain = true;
        decisions.scopes.clear();
        self.stack.top_mut().pc = stretch.pop;
        Ok(())
    }
}
