//! Addresses, and the checks on every access.

use super::quick::concrete_address;
use crate::{
    exec::{Cause, Flow, Machine, Stop},
    ir::{Address, GlobalKind, Mode, Predicate, Type},
    memory::{Key, Origin, State, Value, View},
    term::{Flags, IntegerOp, Node, Term},
    vocabulary::{Kind, Reason},
};

const FAR_AWAY: u128 = 1 << 62;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::exec) enum Access {
    Read,
    Write,
}

/// An access that has passed the checks.
pub(in crate::exec) struct Touch {
    pub key: Key,
    pub access: Access,
    /// All that it may reach.
    pub bytes: std::ops::Range<u64>,
}

impl Access {
    fn describe(self, size: u64) -> String {
        format!(
            "a {} of {size} byte{}",
            if self == Self::Read { "read" } else { "write" },
            if size == 1 { "" } else { "s" }
        )
    }
}

impl Machine<'_> {
    pub(in crate::exec) fn address(&mut self, address: &Address) -> Flow<Value> {
        let (base, index) = (self.operand(address.base), self.operand(address.index));
        if let Some(pointer) = concrete_address(address, base, index) {
            return Ok(pointer);
        }
        let index = self.integer(index, address.index_width)?;
        let index = self.terms.resize(index, 64, address.index_is_signed);
        let scale = self.terms.integer(address.scale.into(), 64);
        // An index that is so large that its offset wraps has left every object. Only an optimiser relies on the wrap.
        let may_wrap = address.index_width > 32 && address.scale > 1 && !self.stack.top().function.is_optimised;
        let wraps = if may_wrap { self.terms.overflows(IntegerOp::Multiply, index, scale) } else { Term::FALSE };
        let scaled = if self.decide(wraps, false)? {
            self.terms.integer(FAR_AWAY, 64)
        } else {
            self.terms.binary(IntegerOp::Multiply, index, scale)
        };
        let start = self.offset_of(base);
        let start = self.transparent(start)?;
        let moved = self.terms.binary(IntegerOp::Add, start, scaled);
        let offset = self.terms.binary_with(IntegerOp::Add, moved, address.displacement as u128);
        let offset = self.path.constant(&self.terms, offset);
        Ok(base.key().map_or_else(|| Value::of(&self.terms, offset), |key| Value::pointer_at(&self.terms, key, offset)))
    }

    /// An address as a pointer into the object that lies there, if there is one.
    pub(in crate::exec) fn with_provenance(&mut self, pointer: Value) -> Flow<Value> {
        if pointer.key().is_some() {
            return Ok(pointer);
        }
        let address = self.concrete(pointer, 64)?;
        let key = self.memory.object_at(address).map(|object| object.key);
        Ok(key.map_or(Value::integer(address), |key| Value::pointer(key, address.wrapping_sub(key.address()) as i64)))
    }

    fn stray(&self, address: u64, access: Access, size: u64) -> Stop {
        let access = access.describe(size);
        match Key::serial_at(address) {
            _ if (address as i64).unsigned_abs() < 1 << 32 => {
                Stop::fault(Kind::NullDereference, format!("{access} through a null pointer"))
            }
            serial if (1..=self.memory.serial()).contains(&serial) => {
                Stop::fault(Kind::UseAfterFree, format!("{access} of an object that is gone"))
            }
            _ => {
                Stop::fault(Kind::OutOfBounds, format!("{access} at the address {address:#x}, which lies in no object"))
            }
        }
    }

    /// Checks all but the bounds of an access. Gives the pointer with its object, and that object's size.
    fn reach(&mut self, pointer: Value, size: u64, access: Access) -> Flow<(Value, Key, u64)> {
        let pointer = self.with_provenance(pointer)?;
        let Some(key) = pointer.key() else { return Err(self.stray(pointer.as_integer().unwrap_or(0), access, size)) };
        let object = self.memory.object(key);
        let (kind, problem) = match (object.map_or(State::Vacant, |object| object.state), access) {
            (State::Dormant | State::Freed | State::Vacant, _) => (Kind::UseAfterFree, self.end_of(key)),
            (State::Constant, Access::Write) => (Kind::ConstWrite, "which is constant"),
            (State::Input, Access::Write) => (Kind::InputWrite, "which is an $input"),
            (State::Output, Access::Read) => (Kind::OutputRead, "which is an $output"),
            (State::Forgotten, _) => return Err(self.forgotten(key)),
            (State::Inaccessible, _) => match object.map(|object| object.origin) {
                Some(Origin::Global(id)) if self.program.globals[id as usize].kind == GlobalKind::Undefined => {
                    let message =
                        format!("{} is used, but no file defines it; add the file that does", self.object_name(key));
                    return Err(Stop::gap(Reason::Undefined, message));
                }
                _ => (Kind::OutOfBounds, "which is a function"),
            },
            _ => return Ok((pointer, key, object.map_or(0, |object| object.size))),
        };
        match object {
            Some(object) if !self.checks(kind) && !matches!(kind, Kind::UseAfterFree | Kind::OutOfBounds) => {
                Ok((pointer, key, object.size))
            }
            _ => {
                let preposition = if access == Access::Read { "from" } else { "to" };
                Err(Stop::fault_on(
                    kind,
                    key,
                    format!("{} {preposition} {}, {problem}", access.describe(size), self.object_name(key)),
                ))
            }
        }
    }

    /// Checks an access. Gives its object, and its offset as a term.
    fn check_access(&mut self, pointer: Value, size: u64, access: Access) -> Flow<(Key, Result<u64, Term>)> {
        let (pointer, key, object_size) = self.reach(pointer, size, access)?;
        let last = object_size.checked_sub(size);
        match (pointer.view(), last) {
            (View::Pointer(_, offset), Some(last)) if offset as u64 <= last => {
                let offset = offset as u64;
                self.touches
                    .iter_mut()
                    .for_each(|touches| touches.push(Touch { key, access, bytes: offset..offset + size }));
                return Ok((key, Ok(offset)));
            }
            (View::SymbolicPointer(_, offset), Some(last)) => {
                let fits = self.terms.at_most(offset, last.into());
                if self.check(fits, Kind::OutOfBounds, Mode::empty())? {
                    // The bounds of the offset guide its split, whether or not the check narrowed them.
                    self.learn(fits);
                    if let Some(touches) = &mut self.touches {
                        let (low, high) = self.path.bounds(&self.terms, offset).range().unsigned;
                        touches.push(Touch { key, access, bytes: low as u64..last.min(high as u64) + size });
                    }
                    return Ok((key, Err(offset)));
                }
            }
            _ => {}
        }
        let offset = self.offset_of(pointer);
        let message = format!(
            "{} at offset {} of {}, which has {object_size} bytes",
            access.describe(size),
            self.print(offset),
            self.object_name(key)
        );
        Err(Stop::fault_on(Kind::OutOfBounds, key, message))
    }

    /// The one value of a checked offset. Only on a path that no input takes can it lie outside the object.
    fn split_offset(&mut self, key: Key, offset: Term, size: u64) -> Flow<u64> {
        let offset = self.split(offset)? as u64;
        let fits = self.memory.object(key).is_some_and(|object| offset.saturating_add(size) <= object.size);
        if fits { Ok(offset) } else { Err(crate::exec::path::impossible_path()) }
    }

    /// The place of an access that passes all checks, forking over the values of a symbolic offset.
    pub(in crate::exec) fn locate(&mut self, pointer: Value, size: u64, access: Access) -> Flow<(Key, u64)> {
        match self.check_access(pointer, size, access)? {
            (key, Ok(offset)) => Ok((key, offset)),
            (key, Err(offset)) => Ok((key, self.split_offset(key, offset, size)?)),
        }
    }

    pub(in crate::exec) fn load(&mut self, pointer: Value, ty: Type) -> Flow<Value> {
        let (key, offset) = match self.check_access(pointer, ty.width().div_ceil(8).into(), Access::Read)? {
            (key, Ok(offset)) => (key, offset),
            (key, Err(offset)) => match self.load_indexed(key, offset, ty)? {
                Some(value) => return Ok(value),
                None => (key, self.split_offset(key, offset, ty.width().div_ceil(8).into())?),
            },
        };
        Ok(self.memory.read(&mut self.terms, key, offset, ty.width().into()))
    }

    fn is_vector_variable(&self, pointer: Value) -> bool {
        let origin = pointer.key().and_then(|key| self.memory.object(key)).map(|object| object.origin);
        matches!(origin, Some(Origin::Local(id)) if self.program.locals[id as usize].holds_vectors)
    }

    /// No optimiser stores what it only speculated, so the program has computed any poison that it stores.
    pub(in crate::exec) fn check_stored(&self, pointer: Value, value: Value) -> Flow<()> {
        if let View::Bits(bits) = value.view()
            && !self.is_vector_variable(pointer)
        {
            for part in self.terms.pending(bits, |term| !self.terms.has(term, Flags::POISON)) {
                if let Node::Poison(code) = self.terms.node(part)
                    && let cause @ Cause::Poison(Some(_), _) = Cause::decode(code)
                {
                    return Err(Stop::Undefined(cause));
                }
            }
        }
        Ok(())
    }

    pub(in crate::exec) fn store(&mut self, pointer: Value, ty: Type, value: Value) -> Flow<()> {
        self.check_stored(pointer, value)?;
        if self.is_in_quantifier() {
            return Err(Stop::unsupported("the body of an unbounded quantifier writes to memory"));
        }
        let (key, offset) = match self.check_access(pointer, ty.width().div_ceil(8).into(), Access::Write)? {
            (key, Ok(offset)) => (key, offset),
            (key, Err(offset)) if self.store_indexed(key, offset, ty, value)? => return Ok(()),
            (key, Err(offset)) => (key, self.split_offset(key, offset, ty.width().div_ceil(8).into())?),
        };
        Ok(self.memory.write(&mut self.terms, key, offset, ty.width().into(), value)?)
    }

    pub(in crate::exec) fn check_index(&mut self, index: Value, length: Value) -> Flow<()> {
        let fits = self.comparison(Predicate::UNSIGNED_LESS, 64, Mode::empty(), index, length)?;
        if !self.checks(Kind::OutOfBounds) || self.check(fits, Kind::OutOfBounds, Mode::empty())? {
            return Ok(());
        }
        let (index, length) = (self.describe(index, Type::LONG, true), self.describe(length, Type::LONG, true));
        let message = format!("index {index} is outside an array of length {length}");
        Err(match self.next_accessed_object() {
            Some(key) => Stop::fault_on(Kind::OutOfBounds, key, format!("{message}, in {}", self.object_name(key))),
            None => Stop::fault(Kind::OutOfBounds, message),
        })
    }

    pub(super) fn check_alignment(&mut self, pointer: Value, alignment: u32) -> Flow<()> {
        let address = self.integer(pointer, 64)?;
        let excess = self.terms.extract(address, 0, alignment.ilog2());
        let is_aligned = self.terms.equals_constant(excess, 0);
        if self.check(is_aligned, Kind::Misaligned, Mode::empty())? {
            return Ok(());
        }
        let message = format!("an access needs an address that is a multiple of {alignment}");
        let pointer = self.with_provenance(pointer)?;
        let Some(key) = pointer.key() else { return Err(Stop::fault(Kind::Misaligned, message)) };
        let (offset, own) = (self.offset_of(pointer), 1u64 << key.address().trailing_zeros());
        let (offset, name) = (self.print(offset), self.object_name(key));
        let message = format!("{message}, but is at offset {offset} of {name}, which is aligned to {own} bytes");
        Err(Stop::fault_on(Kind::Misaligned, key, message))
    }

    /// The object of the access that the current index check belongs to.
    fn next_accessed_object(&self) -> Option<Key> {
        use crate::ir::Instruction::{CheckIndex, Load, Store};
        let frame = self.stack.top();
        match frame.function.code[frame.pc as usize..]
            .iter()
            .find(|instruction| !matches!(instruction, CheckIndex { .. }))?
        {
            Load { address, .. } | Store { address, .. } => self.stack.get(address.base).key(),
            _ => None,
        }
    }

    /// The bytes of a C string, at most `limit` of them, forking over the values of symbolic ones.
    pub(in crate::exec) fn read_string(&mut self, pointer: Value, limit: usize) -> Flow<Vec<u8>> {
        self.read_characters(pointer, limit, |machine, character| machine.concrete(character, 8))
    }

    /// The bytes that `byte_of` makes of the characters, up to the first zero.
    pub(in crate::exec) fn read_characters(
        &mut self,
        pointer: Value,
        limit: usize,
        byte_of: fn(&mut Self, Value) -> Flow<u64>,
    ) -> Flow<Vec<u8>> {
        let mut bytes = Vec::new();
        if limit == 0 {
            return Ok(bytes);
        }
        let (key, start) = self.locate(pointer, 1, Access::Read)?;
        while bytes.len() < limit {
            let byte = self.load(Value::pointer(key, (start + bytes.len() as u64) as i64), Type::Integer(8))?;
            match byte_of(self, byte)? {
                0 => break,
                byte => bytes.push(byte as u8),
            }
        }
        Ok(bytes)
    }

    pub(in crate::exec) fn read_text(&mut self, pointer: Value) -> Flow<String> {
        Ok(String::from_utf8_lossy(&self.read_string(pointer, usize::MAX)?).into_owned())
    }

    pub(in crate::exec) fn forgotten(&self, key: Key) -> Stop {
        let name = self.object_name(key);
        Stop::unsupported(format!(
            "{name} is used after an `$assume_pop`, but what the code before that does to it is unknown for inputs that \
             break the assumption; bound them with `$assume`"
        ))
    }
}
