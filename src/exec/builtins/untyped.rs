//! Arbitrary bytes whose type nobody declared, as on the heap. They take the type of their first use.
//!
//! Each byte has a variable number of its own; a number that is made of them takes that of its first.

use rustc_hash::FxHashMap;

use super::Symbol;
use crate::{
    exec::{Flow, Machine, Stop},
    ir::{ScalarKind, Shape},
    memory::{Key, Value},
    term::{Flags, FloatFormat, Node, Sort, Term},
    vocabulary::{Kind, Origin, Reason},
};

const MOST_BYTES: u64 = 1 << 24;

impl Machine<'_> {
    pub(in crate::exec) fn make_untyped(
        &mut self,
        name: &str,
        origin: Origin,
        key: Key,
        offset: u64,
        size: u64,
    ) -> Flow<()> {
        if size > MOST_BYTES {
            return Err(Stop::gap(Reason::Limit, "more than 16 MB are made arbitrary at once"));
        }
        let (name, first) =
            (self.data.symbols.unused_name(name), self.data_mut().symbols.reserve_variables(size as u32));
        for start in (0..size).step_by(8) {
            let width = 8 * (size - start).min(8) as u32;
            let word = self.terms.leaf(Node::Untyped(first + start as u32), Sort::bits(width));
            let value = Value::of(&self.terms, word);
            self.memory.write(&mut self.terms, key, offset + start, width, value)?;
        }
        let variables = first..first + size as u32;
        let symbol = Symbol {
            name,
            origin,
            shape: Shape::bytes(size),
            scalars: Vec::new(),
            is_fixed: false,
            variables,
            part_of: None,
        };
        self.data_mut().symbols.add(symbol);
        Ok(())
    }

    /// Without the check for uninitialized data, new memory holds any values.
    #[inline]
    pub(in crate::exec) fn make_arbitrary_if_unchecked(&mut self, key: Key) -> Flow<()> {
        if self.checks(Kind::Uninitialized) {
            return Ok(());
        }
        let size = self.memory.object(key).map_or(0, |object| object.size);
        let name = self.place_name(key, 0, size).unwrap_or("uninitialized".into());
        self.make_untyped(&name, Origin::Unspecified, key, 0, size)
    }

    /// The number of the first byte of a term that is nothing but consecutive untyped bytes.
    fn untyped_start(&self, term: Term) -> Option<u32> {
        match self.terms.node(term) {
            Node::Untyped(first) => Some(first),
            Node::Extract(whole, low) if low % 8 == 0 && self.terms.width(term).is_multiple_of(8) => {
                Some(self.untyped_start(whole)? + u32::from(low / 8))
            }
            Node::Concat(high, low) => self
                .untyped_start(low)
                .filter(|first| self.untyped_start(high) == Some(first + self.terms.width(low) / 8)),
            _ => None,
        }
    }

    /// The number that these very bytes have become, if any, and else the bytes.
    pub(in crate::exec) fn as_already_typed(&self, bits: Term) -> Term {
        let known = self.untyped_start(bits).and_then(|first| self.data.symbols.typed.get(&first));
        known.filter(|(bytes, _)| 8 * bytes == self.terms.width(bits)).map_or(bits, |(_, typed)| *typed)
    }

    pub(in crate::exec) fn typed_as_real(&mut self, bits: Term) -> Term {
        let width = self.terms.width(bits);
        match self.untyped_start(bits).filter(|_| FloatFormat::of_width(width).is_some()) {
            Some(first) => self.typed(first, width / 8, ScalarKind::Real),
            None => self.typed_as_integer(bits),
        }
    }

    pub(in crate::exec) fn typed_as_integer(&mut self, bits: Term) -> Term {
        let mut typed = FxHashMap::default();
        let is_piece = |term| self.untyped_start(term).is_some();
        let joints = self.terms.pending(bits, |term| !self.terms.has(term, Flags::UNTYPED) || is_piece(term));
        let pieces = joints.iter().flat_map(|term| self.terms.node(*term).operands()).chain([bits]);
        for (piece, first) in pieces.filter_map(|piece| Some((piece, self.untyped_start(piece)?))).collect::<Vec<_>>() {
            typed.insert(piece, self.typed(first, self.terms.width(piece) / 8, ScalarKind::Signed));
        }
        for term in joints {
            let rebuilt = self.terms.rebuild_from(term, &typed);
            typed.insert(term, rebuilt);
        }
        typed[&bits]
    }

    /// The bits of untyped bytes: a new number, or if some have a type already, pieces of those.
    fn typed(&mut self, first: u32, bytes: u32, kind: ScalarKind) -> Term {
        let earlier = self.data.symbols.typed.range(..first + bytes).next_back().map(|(start, known)| (*start, *known));
        match earlier.filter(|(start, (size, _))| start + size > first) {
            Some((start, (size, known))) if start <= first && first + bytes <= start + size => {
                self.terms.extract(known, 8 * (first - start), 8 * bytes)
            }
            Some(_) => {
                let (low, high) =
                    (self.typed(first, 1, ScalarKind::Signed), self.typed(first + 1, bytes - 1, ScalarKind::Signed));
                self.terms.concat(high, low)
            }
            None => {
                let index =
                    self.data.symbols.all().iter().position(|symbol| symbol.variables.contains(&first)).unwrap_or(0);
                let (whole, offset) =
                    (&self.data.symbols.all()[index], first - self.data.symbols.all()[index].variables.start);
                let name = match whole.variables.len() as u32 == bytes {
                    true => whole.name.clone(),
                    false => format!("{}[{}]", whole.name, offset / bytes),
                };
                let is_taken =
                    self.data.symbols.all().iter().any(|symbol| symbol.part_of.is_some() && symbol.name == name);
                let name = if is_taken || offset % bytes != 0 { format!("{}@{offset}", whole.name) } else { name };
                let origin = whole.origin;
                let sort = if kind == ScalarKind::Real { Sort::Real } else { Sort::bits(8 * bytes) };
                let term = self.variable(first, sort, || name.clone());
                let bits = Value::of(&self.terms, term).to_bits(&mut self.terms, 8 * bytes);
                let symbol = Symbol {
                    part_of: Some((index, offset)),
                    ..Symbol::single(name, origin, (kind, 8 * bytes), first, term)
                };
                let data = self.data_mut();
                data.symbols.add(symbol);
                data.symbols.typed.insert(first, (bytes, bits));
                bits
            }
        }
    }
}
