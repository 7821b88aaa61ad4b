//! Allocation, and the functions that move blocks of memory.

use crate::{
    exec::{Access, Fault, Flow, Machine, Stop},
    ir::Mode,
    memory::{Key, Object, Origin, State, Value, View},
    term::{Flags, IntegerOp},
    vocabulary::Kind,
};

/// What malloc promises on x86-64.
pub(in crate::exec) const HEAP_ALIGNMENT: u64 = 16;

impl Machine<'_> {
    pub(in crate::exec) fn allocate(&mut self, origin: Origin, size: u64, alignment: u64, content: Value) -> Flow<Key> {
        let key = self.memory.allocate(origin, size, alignment, content)?;
        if self.observer.is_some() {
            self.note_birth(key, origin, size);
        }
        if content == Value::UNINITIALIZED {
            self.make_arbitrary_if_unchecked(key)?;
        }
        Ok(key)
    }

    pub(in crate::exec) fn allocate_heap(&mut self, size: u64, alignment: u64, content: Value) -> Flow<Value> {
        let origin = Origin::Heap(self.user_site());
        self.allocate(origin, size, alignment.max(HEAP_ALIGNMENT), content).map(|key| Value::pointer(key, 0))
    }

    /// The block that a pointer may free, and its size. `None` if there is nothing to do.
    pub(in crate::exec) fn block(&mut self, pointer: Value, function: &str) -> Flow<Option<(Key, u64)>> {
        let pointer = self.with_provenance(pointer)?;
        let offset = match pointer.view() {
            View::Integer(0) => return Ok(None),
            View::SymbolicPointer(_, offset) => self.split(offset)? as i64,
            View::Pointer(_, offset) => offset,
            _ => 0,
        };
        let object = pointer.key().and_then(|key| self.memory.object(key)).filter(|object| object.is_alive());
        if let Some(object) = object.filter(|object| object.state == State::Forgotten) {
            return Err(self.forgotten(object.key));
        }
        let fault = match (pointer.key(), object.map(|object| (object.origin, object.size))) {
            (Some(key), Some((Origin::Heap(_), size))) if offset == 0 => return Ok(Some((key, size))),
            (Some(key), found) => {
                let name = self.object_name(key);
                let problem = match found {
                    Some((Origin::Heap(_), _)) => format!("a pointer {offset} bytes into {name}"),
                    Some(_) => format!("{name}, which is not on the heap"),
                    None => format!("{name}, {}", self.end_of(key)),
                };
                Stop::fault_on(Kind::InvalidFree, key, format!("`{function}` is given {problem}"))
            }
            (None, _) => {
                Stop::fault(Kind::InvalidFree, format!("`{function}` is given an address that lies in no heap block"))
            }
        };
        if self.checks(Kind::InvalidFree) { Err(fault) } else { Ok(None) }
    }

    pub(in crate::exec) fn free(&mut self, pointer: Value) -> Flow<()> {
        if let Some((key, _)) = self.block(pointer, "free")? {
            self.note_end(key);
            self.memory.free(key);
        }
        Ok(())
    }

    pub(in crate::exec) fn living_object(&self, pointer: Value) -> Option<&Object> {
        self.memory.object(pointer.key()?).filter(|object| object.is_alive())
    }

    pub(in crate::exec) fn release_managed(&mut self, pointer: Value) {
        if let Some(&Object { key, origin: Origin::Managed, .. }) = self.living_object(pointer) {
            self.note_end(key);
            self.memory.free(key);
        }
    }

    /// Without the `uninitialized` check, bytes that were never set are untyped instead.
    pub(in crate::exec) fn is_initialized(&mut self, place: Value, size: Value) -> Flow<bool> {
        let size = self.concrete(size, 64)?;
        let (key, offset) = self.locate(place, size, Access::Read)?;
        for start in (0..size).step_by(8) {
            let width = 8 * (size - start).min(8) as u32;
            let value = self.memory.read(&mut self.terms, key, offset + start, width);
            let bits = self.set_or_unset(value)?.to_bits(&mut self.terms, width);
            if self.has_undefined(bits) || self.terms.has(bits, Flags::UNTYPED) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(in crate::exec) fn reallocate(&mut self, pointer: Value, size: Value) -> Flow<Value> {
        let (old, size) = (self.block(pointer, "realloc")?, self.concrete(size, 64)?);
        // Like glibc's, it frees a block that shrinks to nothing, and gives null.
        if old.is_some() && size == 0 {
            return self.free(pointer).map(|()| Value::ZERO);
        }
        let new = self.allocate_heap(size, HEAP_ALIGNMENT, Value::UNINITIALIZED)?;
        if let Some(((old, old_size), new)) = old.zip(new.key()) {
            self.memory.copy(&mut self.terms, (new, 0), (old, 0), size.min(old_size))?;
            self.note_end(old);
            self.memory.free(old);
        }
        Ok(new)
    }

    /// The size of a block that starts at these pointers. If it can be too large for one of them, that
    /// comes first, as a search through all the sizes that fit might never get there.
    fn block_size(&mut self, size: Value, pointers: &[Value]) -> Flow<u64> {
        if size.as_integer().is_none() {
            let size = self.integer(size, 64)?;
            for pointer in pointers {
                if let View::Pointer(key, offset) = pointer.view() {
                    let room = self.memory.object(key).map_or(0, |object| object.size.saturating_sub(offset as u64));
                    let fits = self.terms.at_most(size, room.into());
                    if !self.check(fits, Kind::OutOfBounds, Mode::empty())? {
                        return Ok(room + 1);
                    }
                }
            }
        }
        self.concrete(size, 64)
    }

    pub(in crate::exec) fn copy(&mut self, to: Value, from: Value, size: Value, may_overlap: bool) -> Flow<()> {
        let size = self.block_size(size, &[from, to])?;
        if size == 0 {
            return Ok(());
        }
        let (from, to) = (self.locate(from, size, Access::Read)?, self.locate(to, size, Access::Write)?);
        // clang assigns a struct to itself by memcpy, so a copy onto itself is allowed.
        if !may_overlap && from.0 == to.0 && (1..size).contains(&from.1.abs_diff(to.1)) && self.checks(Kind::Overlap) {
            let name = self.object_name(to.0);
            let message = format!(
                "`memcpy` copies {size} bytes from offset {} to offset {} of {name}; use `memmove`",
                from.1, to.1
            );
            return Err(Stop::fault_on(Kind::Overlap, to.0, message));
        }
        Ok(self.memory.copy(&mut self.terms, to, from, size)?)
    }

    pub(in crate::exec) fn fill(&mut self, to: Value, byte: Value, size: Value) -> Flow<()> {
        let size = self.block_size(size, &[to])?;
        if size == 0 {
            return Ok(());
        }
        let (key, offset) = self.locate(to, size, Access::Write)?;
        let byte = self.bits(byte, 8);
        Ok(self.memory.fill(&mut self.terms, key, offset, size, byte)?)
    }

    pub(in crate::exec) fn bytes_left(&mut self, pointer: Value) -> Flow<Value> {
        let pointer = self.with_provenance(pointer)?;
        let size = pointer.key().and_then(|key| self.memory.object(key)).map(|object| object.size);
        let Some(size) = size else { return Ok(Value::ZERO) };
        let (size, offset) = (self.terms.integer(size.into(), 64), self.offset_of(pointer));
        let left = self.terms.binary(IntegerOp::Subtract, size, offset);
        Ok(Value::of(&self.terms, left))
    }

    /// In unoptimised code only variables keep a block alive, not what is left in temporaries.
    pub(in crate::exec) fn variable_roots(&self) -> impl Iterator<Item = Value> {
        self.stack.frames().iter().flat_map(|frame| {
            let is_root = |register: &u32| {
                frame.function.is_optimised
                    || frame.function.variable(*register).is_some_and(|variable| !variable.is_inlined)
            };
            (0..frame.function.mutable_registers)
                .filter(is_root)
                .map(|register| self.stack.registers[frame.base + register as usize])
        })
    }

    pub(in crate::exec) fn check_leaks(&mut self) -> Flow<()> {
        if !self.memory.has_heap_objects() || !self.checks(Kind::MemoryLeak) {
            return Ok(());
        }
        let Some(block) = self.memory.first_leak(self.variable_roots()) else { return Ok(()) };
        let origin = if let Origin::Heap(site) = block.origin { Some(site) } else { None };
        let message = format!(
            "a heap block of {} bytes is never freed, and nothing points to it when the program ends",
            block.size
        );
        self.doubt_leak();
        Err(Stop::Fault(Box::new(Fault { kind: Kind::MemoryLeak, message, object: None, origin })))
    }
}
