//! Objects that exist, or are large enough, on only some of the paths.
//!
//! Memory holds each at its largest, and open, for as long as any path has it. So an access that passes the plain checks
//! has only to lie within what is noted here.

use rustc_hash::FxHashMap;

use super::{
    Attempt, Merger,
    lift::{Reach, Write},
    obstacle,
};
use crate::{
    exec::{Access, Flow, Machine, Touch},
    guarded::{Diagram, Guard, Values},
    ir::{Life, Register},
    memory::{Key, Origin, State, Value},
};

#[derive(Clone)]
struct Extent {
    alive: Guard,
    /// Where it is a `const` local whose initializer is done.
    protected: Guard,
    /// Ascending, each with the paths on which the object is at least so large. Empty if it has one size.
    sizes: Vec<(u64, Guard)>,
}

impl Extent {
    const WHOLE: Self = Self { alive: Guard::ALL, protected: Guard::NONE, sizes: Vec::new() };
}

#[derive(Default)]
pub(super) struct Objects(FxHashMap<Key, Extent>);

impl Objects {
    pub fn alive(&self, key: Key) -> Guard {
        self.0.get(&key).map_or(Guard::ALL, |extent| extent.alive)
    }

    pub fn sizes(&self, key: Key) -> &[(u64, Guard)] {
        self.0.get(&key).map_or(&[], |extent| &extent.sizes)
    }

    /// The paths on which an object is alive, and has at least so many bytes.
    pub fn reaching(&self, diagram: &Diagram, key: Key, end: u64) -> Guard {
        let sizes = self.sizes(key);
        let large = sizes.get(sizes.partition_point(|(size, _)| *size < end));
        diagram.and(self.alive(key), large.map_or(Guard::of(sizes.is_empty()), |(_, guard)| *guard))
    }

    pub fn allows(&self, diagram: &Diagram, touch: &Touch) -> Guard {
        let Some(extent) = self.0.get(&touch.key) else { return Guard::ALL };
        let barred = if touch.access == Access::Write { extent.protected } else { Guard::NONE };
        diagram.and(self.reaching(diagram, touch.key, touch.bytes.end), !barred)
    }

    fn extent(&mut self, key: Key) -> &mut Extent {
        self.0.entry(key).or_insert(Extent::WHOLE)
    }
}

impl<'a> Merger<'_, 'a> {
    /// Whether these are all the paths among some that still matter.
    fn covers(&self, paths: Guard, some: Guard) -> bool {
        paths == some || self.diagram.contains(paths, self.diagram.and(some, self.run.kept))
    }

    pub(super) fn write_plainly(&mut self, (key, offset, width, value): Write) -> Attempt<()> {
        let value = Values::with_width(&mut self.machine.terms, value, width);
        self.machine
            .memory
            .write(&mut self.machine.terms, key, offset, width.into(), value)
            .or_else(|cause| obstacle(cause.0))
    }

    pub(super) fn write(&mut self, paths: Guard, (key, offset, width, mut value): Write) -> Attempt<()> {
        if !self.covers(paths, self.run.objects.alive(key)) {
            let old = self.machine.memory.read(&mut self.machine.terms, key, offset, width.into());
            value = self.run.values.select(&mut self.machine.terms, paths, value, old)?;
        }
        self.write_plainly((key, offset, width, value))
    }

    /// Lets a plain operation on memory take effect on only these paths.
    pub(super) fn write_through(
        &mut self,
        paths: Guard,
        operation: impl FnOnce(&mut Machine<'a>) -> Flow<()>,
    ) -> Attempt<()> {
        let mark = self.machine.memory.mark();
        operation(self.machine).or_else(|_| obstacle("too much memory is written"))?;
        self.take_back_writes(mark)?.into_iter().try_for_each(|write| self.write(paths, write))
    }

    /// Notes that a new object is there for only these paths, with these sizes.
    pub(super) fn note_object(&mut self, key: Key, mut sizes: Vec<(Guard, u64)>) {
        sizes.sort_by_key(|(_, size)| std::cmp::Reverse(*size));
        let mut at_least: Vec<(u64, Guard)> = Vec::new();
        for (paths, size) in sizes {
            let guard = self.diagram.or(paths, at_least.last().map_or(Guard::NONE, |(_, larger)| *larger));
            at_least.pop_if(|(last, _)| *last == size);
            at_least.push((size, guard));
        }
        at_least.reverse();
        let alive = at_least.first().map_or(Guard::NONE, |(_, guard)| *guard);
        if at_least.len() == 1 {
            at_least.clear();
        }
        if alive != Guard::ALL || !at_least.is_empty() {
            self.run.objects.0.insert(key, Extent { alive, protected: Guard::NONE, sizes: at_least });
        }
    }

    /// Runs the current instruction, which makes an object, with these operands.
    pub(super) fn make_object(&mut self, to: Register, registers: &[Register], values: &[Value]) -> Attempt<Key> {
        let results = self.machine.with_registers(registers, values, |machine| machine.results_of_step(&[to]));
        let Some(key) = results.ok().and_then(|results| results[0].key()) else {
            return obstacle("an object cannot be made at the largest of its sizes");
        };
        self.machine.stack.set(to, Value::pointer(key, 0));
        Ok(key)
    }

    pub(super) fn allocate_local(&mut self, to: Register, count: Register) -> Attempt<()> {
        let counts = self.lift(self.run.here, &[self.get(count)], Reach::Passes, |machine, operands| {
            machine.local_count(machine.resolved(operands[0]))
        })?;
        let Some(most) = counts.iter().map(|(_, count)| *count).max() else { return Ok(()) };
        let key = self.make_object(to, &[count], &[Value::integer(most)])?;
        let element_size =
            self.machine.memory.object(key).and_then(|object| object.size.checked_div(most)).unwrap_or(0);
        self.note_object(key, counts.into_iter().map(|(share, count)| (share.paths, count * element_size)).collect());
        Ok(())
    }

    /// Ends the life of an object on these paths. Tells whether no path has it any more.
    pub(super) fn end_life(&mut self, key: Key, paths: Guard) -> bool {
        let alive = self.run.objects.alive(key);
        let is_over = self.covers(paths, alive);
        self.run.objects.extent(key).alive = if is_over { Guard::NONE } else { self.diagram.and(alive, !paths) };
        is_over
    }

    pub(super) fn set_lifetime(&mut self, life: Life, pointer: Value) -> Attempt<()> {
        for (guard, pointer) in self.run.values.cases(&mut self.machine.terms, pointer, self.run.here)? {
            let object = pointer.key().and_then(|key| self.machine.memory.object(key));
            let Some(object) = object.filter(|object| matches!(object.origin, Origin::Local(_))) else { continue };
            let (key, state, paths) = (object.key, object.state, self.diagram.and(guard, self.run.here));
            let extent = self.run.objects.extent(key);
            match state {
                State::Open => {}
                State::Dormant => extent.alive = Guard::NONE,
                State::Constant => extent.protected = Guard::ALL,
                _ => continue,
            }
            self.machine.memory.set_state(key, State::Open);
            let Extent { alive, protected, .. } = *self.run.objects.extent(key);
            let begun = match life {
                Life::Begin => paths,
                Life::Resume => self.diagram.and(paths, !alive),
                Life::Protect => {
                    self.run.objects.extent(key).protected = self.diagram.or(protected, paths);
                    continue;
                }
                Life::End => {
                    self.end_life(key, paths);
                    continue;
                }
            };
            if self.covers(begun, alive) {
                self.machine.set_lifetime(pointer, Life::Begin).or_else(|_| obstacle("too much memory is written"))?;
            } else {
                self.write_through(begun, |machine| machine.set_lifetime(pointer, Life::Begin))?;
            }
            let extent = self.run.objects.extent(key);
            (extent.alive, extent.protected) = (self.diagram.or(alive, begun), self.diagram.and(protected, !begun));
        }
        Ok(())
    }

    pub(super) fn restore_stack(&mut self, saved: Value) -> Attempt<()> {
        let serials =
            self.lift(self.run.here, &[saved], Reach::Passes, |machine, operands| machine.concrete(operands[0], 64))?;
        let (first, entered) = (self.machine.stack.top().serial, self.entered());
        for (share, serial) in serials {
            let serial = (serial as u32).max(first);
            if self.covers(share.paths, entered) {
                self.machine.free_locals_after(serial);
            }
            for key in self.machine.memory.locals_after(serial).collect::<Vec<_>>() {
                self.end_life(key, share.paths);
            }
        }
        Ok(())
    }
}
