//! Finds a state that repeats, by Brent's method: each state at the head of a loop is compared with
//! one snapshot, which is renewed whenever the count of such states has doubled.
//!
//! The states are equal as terms, so the decisions between them can be taken again for ever.

use std::rc::Rc;

use super::{Machine, Stop, stop::Flow};
use crate::{ir::Register, memory::Value, report::Kind};

pub(super) struct Snapshot {
    control: Vec<Value>,
    memory: Vec<Value>,
}

impl Machine<'_> {
    /// The calls in progress, and their registers.
    fn control_state(&self, live: &[Register]) -> Vec<Value> {
        let frames = self.stack.frames();
        let places =
            frames.iter().flat_map(|frame| [frame.function.code.as_ptr() as u64, frame.pc.into()]).map(Value::integer);
        let callers = self.stack.registers[..self.stack.top().base].iter().copied();
        let own = live.iter().map(|register| self.stack.get(*register));
        own.chain(places).chain(callers).chain(self.data.exit_handlers.iter().copied()).collect()
    }

    pub(super) fn look_for_repeat(&mut self, live: &[Register]) -> Flow<()> {
        let control = self.control_state(live);
        let is_repeat = |snapshot: &Rc<Snapshot>| {
            snapshot.control == control && self.memory.contents().eq(snapshot.memory.iter().copied())
        };
        if self.data.snapshot.as_ref().is_some_and(is_repeat) {
            return Err(Stop::fault(
                Kind::NonTermination,
                "this loop comes back to the same state, so it can run for ever",
            ));
        }
        self.loop_heads += 1;
        if self.loop_heads.is_power_of_two() {
            let snapshot = Snapshot { control, memory: self.memory.contents().collect() };
            self.data_mut().snapshot = Some(Rc::new(snapshot));
        }
        Ok(())
    }
}
