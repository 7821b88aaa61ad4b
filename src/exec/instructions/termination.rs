//! Finds a state that repeats, by Brent's method: each state at the head of a loop is compared with
//! one snapshot, which is renewed whenever the count of such states has doubled.
//!
//! For inputs that make the two equal, the decisions between them can be taken again for ever.

use std::rc::Rc;

use crate::{
    exec::{Flow, Machine, Stop},
    ir::{Mode, Register},
    memory::{Value, View},
    term::{Flags, Term},
    vocabulary::Kind,
};

/// The state that later ones are compared with.
#[derive(Clone, Default)]
pub(in crate::exec) struct Repeats(Option<Rc<Snapshot>>);

struct Snapshot {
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
        own.chain(places).chain(callers).chain(self.data.process.exit_handlers().iter().copied()).collect()
    }

    /// When two lists of values are the same; `None` if never, as far as can be told.
    fn sameness(&mut self, old: &[Value], new: &[Value]) -> Option<Term> {
        let mut differences = old.iter().zip(new).filter(|(a, b)| a != b);
        (old.len() == new.len()).then_some(())?;
        differences.try_fold(Term::TRUE, |all, (&a, &b)| {
            let (a, b) = match (a.view(), b.view()) {
                (View::Real(a), View::Real(b)) | (View::Bits(a), View::Bits(b)) => (a, b),
                (View::Bits(term), View::Integer(bits)) | (View::Integer(bits), View::Bits(term)) => {
                    (term, self.terms.integer(bits.into(), self.terms.width(term)))
                }
                _ => return None,
            };
            let are_plain = self.terms.sort(a) == self.terms.sort(b)
                && ![a, b].iter().any(|term| self.terms.has(*term, Flags::OPAQUE));
            let are_equal = are_plain.then(|| self.terms.equal(a, b))?;
            Some(self.terms.and(all, are_equal)).filter(|all| *all != Term::FALSE)
        })
    }

    pub(in crate::exec) fn look_for_repeat(&mut self, live: &[Register]) -> Flow<()> {
        let control = self.control_state(live);
        if let Some(snapshot) = self.data.repeats.0.clone()
            && let Some(same_control) = self.sameness(&snapshot.control, &control)
            && let Some(same_memory) = self.sameness(&snapshot.memory, &self.memory.contents().collect::<Vec<_>>())
        {
            let repeats = self.terms.and(same_control, same_memory);
            let moves_on = self.terms.not(repeats);
            if !self.check(moves_on, Kind::NonTermination, Mode::empty())? {
                return Err(Stop::fault(
                    Kind::NonTermination,
                    "this loop comes back to the same state, so it can run for ever",
                ));
            }
        }
        self.loop_heads += 1;
        if self.loop_heads.is_power_of_two() {
            let snapshot = Snapshot { control, memory: self.memory.contents().collect() };
            self.data_mut().repeats.0 = Some(Rc::new(snapshot));
        }
        Ok(())
    }
}
