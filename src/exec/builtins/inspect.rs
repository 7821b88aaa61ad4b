//! What the library models may ask about a value without using it. No answer forks the path.

use crate::{
    exec::{Access, Flow, Machine},
    memory::{Key, State, Value, View},
    term::{Flags, Node, Term},
};

impl Machine<'_> {
    /// Whether any of the bits are unset or poison. A computed NaN is neither, though its bits are not known.
    pub(super) fn has_undefined(&self, bits: Term) -> bool {
        let parts = self.terms.pending(bits, |part| !self.terms.has(part, Flags::UNDEFINED));
        parts.into_iter().any(|part| matches!(self.terms.node(part), Node::Uninitialized | Node::Poison(_)))
    }

    fn holds_failed_result(&self, value: Value) -> bool {
        let View::Bits(bits) = value.view() else { return false };
        let parts = self.terms.pending(bits, |part| !self.terms.has(part, Flags::POISON));
        parts.into_iter().any(|part| matches!(self.terms.node(part), Node::Poison(_)))
    }

    /// Forks where that depends on the inputs, since a model gives back unchanged what is not defined.
    pub(in crate::exec) fn is_defined(&mut self, value: Value) -> Flow<bool> {
        let View::Bits(mut bits) = value.view() else { return Ok(value != Value::UNINITIALIZED) };
        while let Node::Select(condition, a, b) = self.terms.node(bits)
            && self.has_undefined(bits)
            && !self.terms.has(condition, Flags::OPAQUE)
        {
            bits = if self.decide(condition, false)? { a } else { b };
        }
        Ok(!self.has_undefined(bits))
    }

    /// Whether the form of a real shows that it is an integer.
    pub(in crate::exec) fn is_whole(&self, real: Term) -> bool {
        let terms = &self.terms;
        let is_evident = |term| {
            !terms.is_real(term)
                || matches!(terms.node(term), Node::FromInteger { .. } | Node::Floor(_))
                || terms.as_rational(term).is_some_and(|number| number.is_integer())
        };
        let keeps_integers =
            |term| matches!(terms.node(term), Node::Add(..) | Node::Multiply(..) | Node::Negate(_) | Node::Select(..));
        terms.pending(real, is_evident).into_iter().all(keeps_integers)
    }

    /// The size of the symbolic real that starts at a place and ends within `room` bytes, or else 0.
    pub(in crate::exec) fn symbolic_real_size(&mut self, place: Value, room: Value) -> Flow<u64> {
        let room = self.concrete(room, 64)?;
        let (key, offset) = self.locate(place, room, Access::Read)?;
        let holds_real = |size: &u64| {
            let value = self.memory.read(&mut self.terms, key, offset, 8 * *size as u32);
            value.as_real().is_some_and(|real| !self.terms.is_constant(real))
        };
        Ok([8, 4, 10].into_iter().filter(|size| *size <= room).find(holds_real).unwrap_or(0))
    }

    /// A condition under which two blocks surely hold the same.
    pub(in crate::exec) fn are_alike(&mut self, left: Value, right: Value, size: Value) -> Flow<Term> {
        let size = self.concrete(size, 64)?;
        let places = [self.locate(left, size, Access::Read)?, self.locate(right, size, Access::Read)?];
        let mut all = Term::TRUE;
        for start in (0..size).step_by(8) {
            let word = self.are_parts_alike(places, start, (size - start).min(8));
            all = self.terms.and(all, word);
        }
        Ok(all)
    }

    fn are_parts_alike(&mut self, places: [(Key, u64); 2], start: u64, size: u64) -> Term {
        let width = 8 * size as u32;
        let values = places.map(|(key, offset)| self.memory.read(&mut self.terms, key, offset + start, width));
        // One instruction gives the same poison for different operands. That of a pointer within an input, such as
        // `argv`, is no such result.
        let is_input = self.memory.object(places[1].0).is_some_and(|object| object.state == State::Input);
        if values[0] == values[1] && (is_input || !self.holds_failed_result(values[0])) {
            return Term::TRUE;
        }
        let bits = values.map(|value| value.to_bits(&mut self.terms, width)).map(|bits| self.as_already_typed(bits));
        if !bits.iter().any(|bits| self.terms.has(*bits, Flags::OPAQUE)) {
            return self.terms.equal(bits[0], bits[1]);
        }
        if let [Some(a), Some(b)] = bits.map(|bits| self.terms.bits_as_real(bits)) {
            return self.terms.equal(a, b);
        }
        if size == 1 {
            return Term::FALSE;
        }
        let low = self.are_parts_alike(places, start, size / 2);
        let high = self.are_parts_alike(places, start + size / 2, size - size / 2);
        self.terms.and(low, high)
    }
}
