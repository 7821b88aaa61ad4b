//! Branches, calls and returns. Paths that part keep registers of their own while they wait, and share the memory.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    rc::Rc,
};

use super::{
    Attempt, Merger, obstacle,
    schedule::{Schedule, Turn},
};
use crate::{
    guarded::Guard,
    ir::{Function, Label, Register},
    memory::Value,
};

struct Waiting {
    paths: Guard,
    values: Vec<Value>,
}

/// One call in progress.
pub(super) struct Activation {
    schedule: Rc<Schedule>,
    /// The paths that made the call.
    entered: Guard,
    waiting: BTreeMap<Turn, Waiting>,
    /// With their results.
    returned: Option<Waiting>,
}

impl<'a> Merger<'_, 'a> {
    fn activation(&mut self) -> &mut Activation {
        self.run.activations.last_mut().expect("a run ends with its last activation")
    }

    pub(super) fn schedule(&mut self) -> Rc<Schedule> {
        self.activation().schedule.clone()
    }

    /// The paths on which the locals of the current call exist.
    pub(super) fn entered(&mut self) -> Guard {
        self.activation().entered
    }

    pub(super) fn pc(&self) -> Label {
        self.machine.stack.top().pc
    }

    /// Makes an activation for each frame that lacks one.
    pub(super) fn activate(&mut self) {
        while let Some(frame) = self.machine.stack.frames().get(self.run.activations.len()) {
            let function: &'a Function = frame.function;
            let schedule = self.machine.merging.schedule(function);
            self.run.activations.push(Activation {
                schedule,
                entered: self.run.here,
                waiting: BTreeMap::new(),
                returned: None,
            });
        }
    }

    fn own_registers(&self) -> std::ops::Range<usize> {
        let frame = self.machine.stack.top();
        frame.base..frame.base + frame.function.mutable_registers as usize
    }

    /// Lets some paths wait with the registers as they are.
    fn park(&mut self, turn: Turn, paths: Guard) -> Attempt<()> {
        let (schedule, registers) = (self.schedule(), &self.machine.stack.registers[self.own_registers()]);
        let activation = self.run.activations.last_mut().expect("a run ends with its last activation");
        match activation.waiting.entry(turn) {
            _ if paths.is_empty() => {}
            Entry::Vacant(entry) => drop(entry.insert(Waiting { paths, values: registers.to_vec() })),
            Entry::Occupied(entry) => {
                let waiting = entry.into_mut();
                for (register, (old, new)) in
                    waiting.values.iter_mut().zip(registers).enumerate().filter(|(_, (old, new))| *old != *new)
                {
                    *old = match schedule.is_live(turn.1, register) {
                        true => self.run.values.select(&mut self.machine.terms, paths, *new, *old)?,
                        false => Value::UNINITIALIZED,
                    };
                }
                waiting.paths = self.diagram.or(waiting.paths, paths);
            }
        }
        Ok(())
    }

    /// Lets all of the current paths but these wait at the current instruction.
    pub(super) fn go_on_with(&mut self, paths: Guard) -> Attempt<()> {
        let turn = self.schedule().turn_at(self.pc());
        self.park(turn, self.diagram.and(self.run.here, !paths))?;
        self.run.here = self.diagram.and(self.run.here, paths);
        Ok(())
    }

    pub(super) fn jump(&mut self, target: Label) -> Attempt<()> {
        let turn = self.schedule().turn(self.pc(), target);
        if self.activation().waiting.first_key_value().is_none_or(|(first, _)| turn < *first) {
            self.machine.stack.top_mut().pc = target;
            return Ok(());
        }
        let paths = std::mem::replace(&mut self.run.here, Guard::NONE);
        self.park(turn, paths)
    }

    /// Goes on to the next instruction.
    pub(super) fn proceed(&mut self) -> Attempt<()> {
        let next = self.pc() + 1;
        if self.activation().schedule.is_meeting(next) {
            return self.jump(next);
        }
        self.machine.stack.top_mut().pc = next;
        Ok(())
    }

    pub(super) fn branch(&mut self, holds: Guard, if_true: Label, if_false: Label) -> Attempt<()> {
        let taken = self.diagram.and(self.run.here, holds);
        if taken.is_empty() || taken == self.run.here {
            return self.jump(if taken.is_empty() { if_false } else { if_true });
        }
        let turn = self.schedule().turn(self.pc(), if_false);
        self.park(turn, self.diagram.and(self.run.here, !holds))?;
        self.run.here = taken;
        self.jump(if_true)
    }

    /// The paths wait until all others of this call have returned too.
    pub(super) fn leave(&mut self, results: &[Register]) -> Attempt<()> {
        let mut paths = std::mem::replace(&mut self.run.here, Guard::NONE);
        let mut values: Vec<Value> = results.iter().map(|register| self.machine.stack.get(*register)).collect();
        if let Some(earlier) = self.activation().returned.take() {
            for (value, old) in values.iter_mut().zip(earlier.values) {
                *value = self.run.values.select(&mut self.machine.terms, paths, *value, old)?;
            }
            paths = self.diagram.or(paths, earlier.paths);
        }
        self.activation().returned = Some(Waiting { paths, values });
        Ok(())
    }

    pub(super) fn is_last_phase(&self) -> bool {
        self.machine.data.process.phase() + 1 == self.machine.program.phases.len()
    }

    /// All paths have ended the first program of a comparison, and start the second together.
    fn start_next_phase(&mut self) -> Attempt<()> {
        self.machine.start_next_phase().or_else(|_| obstacle("the two programs may disagree on an input"))?;
        self.run.activations.clear();
        self.run.here = self.run.kept;
        self.activate();
        Ok(())
    }

    /// Unless some paths stand at the current instruction, goes to those whose turn it is. False if none are left.
    pub(super) fn take_next_paths(&mut self) -> Attempt<bool> {
        self.activate();
        while self.run.here.is_empty() {
            if let Some(((_, pc), waiting)) = self.activation().waiting.pop_first() {
                let registers = self.own_registers();
                self.machine.stack.registers[registers].copy_from_slice(&waiting.values);
                (self.machine.stack.top_mut().pc, self.run.here) = (pc, self.diagram.and(waiting.paths, self.run.kept));
            } else if self.run.activations.len() == 1 {
                if self.is_last_phase() || self.run.kept.is_empty() {
                    return Ok(false);
                }
                self.start_next_phase()?;
            } else {
                let returned = self.run.activations.pop().and_then(|activation| activation.returned);
                let Waiting { paths, values } = returned.unwrap_or(Waiting { paths: Guard::NONE, values: Vec::new() });
                self.machine.return_with(|_, index| values.get(index).copied());
                self.run.here = self.diagram.and(paths, self.run.kept);
                self.proceed()?;
            }
        }
        Ok(true)
    }
}
