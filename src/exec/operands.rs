//! From values to the terms that instructions compute on, and back.

use super::{
    Machine, Stop,
    stop::{Cause, Flow},
};
use crate::{
    ir::{Mode, Register, Type},
    memory::{Value, View},
    term::{Flags, FloatFormat, Node, Sort, Term},
};

impl Machine<'_> {
    /// The value, as a plain number if the path has pinned it to one.
    #[inline]
    pub(super) fn resolved(&self, value: Value) -> Value {
        match value.view() {
            View::Bits(term) => Value::of(&self.terms, self.solver.constant(&self.terms, term)),
            View::SymbolicPointer(key, offset) => {
                Value::pointer_at(&self.terms, key, self.solver.constant(&self.terms, offset))
            }
            _ => value,
        }
    }

    #[inline]
    pub(super) fn operand(&self, register: Register) -> Value {
        self.resolved(self.stack.get(register))
    }

    /// The bits of a value, which may be opaque.
    pub(super) fn bits(&mut self, value: Value, width: u8) -> Term {
        let bits = value.to_bits(&mut self.terms, width.into());
        if self.terms.has(bits, Flags::UNTYPED) { self.typed_as_integer(bits) } else { bits }
    }

    /// Why opaque bits cannot be computed on.
    pub(super) fn cause(&self, opaque: Term) -> Stop {
        let parts = self.terms.pending(opaque, |term| !self.terms.has(term, Flags::UNDEFINED));
        let cause = parts.into_iter().find_map(|term| match self.terms.node(term) {
            Node::Uninitialized => Some(Cause::Uninitialized),
            Node::Poison(code) => Some(Cause::decode(code)),
            _ => None,
        });
        cause.map_or_else(|| self.not_modelled(), Stop::Undefined)
    }

    pub(super) fn not_modelled(&self) -> Stop {
        Stop::Undefined(Cause::Poison(None, self.site()))
    }

    /// An integer that can be computed on.
    pub(super) fn integer(&mut self, value: Value, width: u8) -> Flow<Term> {
        let bits = self.bits(value, width);
        self.transparent(bits)
    }

    pub(super) fn transparent(&mut self, bits: Term) -> Flow<Term> {
        if !self.terms.has(bits, Flags::OPAQUE) {
            return Ok(bits);
        }
        // A constant that no floating-point number equals has the bits of the nearest one.
        let mut rounded = rustc_hash::FxHashMap::default();
        for term in self.terms.pending(bits, |term| !self.terms.has(term, Flags::REAL_BITS)) {
            let width = self.terms.width(term);
            let constant =
                if let Node::RealBits(real) = self.terms.node(term) { self.terms.as_rational(real) } else { None };
            let result = match constant.zip(FloatFormat::of_width(width)) {
                Some((constant, format)) => self.terms.integer(format.round(constant), width),
                None => self.terms.rebuild_from(term, &rounded),
            };
            rounded.insert(term, result);
        }
        let bits = rounded.get(&bits).copied().unwrap_or(bits);
        if self.terms.has(bits, Flags::OPAQUE) { Err(self.cause(bits)) } else { Ok(bits) }
    }

    /// The one value of an integer, forking as needed.
    pub(super) fn concrete(&mut self, value: Value, width: u8) -> Flow<u64> {
        match value.as_integer() {
            Some(number) => Ok(number),
            None => self.integer(value, width).and_then(|term| self.split(term)).map(|number| number as u64),
        }
    }

    /// Whether an integer is not zero.
    pub(super) fn truth(&mut self, value: Value, width: u8) -> Flow<Term> {
        if let Some(number) = value.as_integer() {
            return Ok(Term::truth(number != 0));
        }
        let term = self.integer(value, width)?;
        let is_zero = self.terms.equals_constant(term, 0);
        Ok(self.terms.not(is_zero))
    }

    /// A real that can be computed on, or an infinity.
    pub(super) fn real(&mut self, value: Value, width: u8) -> Flow<Term> {
        if let Some(real) = value.as_real() {
            return Ok(real);
        }
        let bits = value.to_bits(&mut self.terms, width.into());
        let bits = if self.terms.has(bits, Flags::UNTYPED) { self.typed_as_real(bits) } else { bits };
        if let Some(real) = self.terms.bits_as_real(bits) {
            return Ok(real);
        }
        // A choice that involves an infinity is settled by a fork.
        if let Node::Select(condition, a, b) = self.terms.node(bits) {
            let arm = if self.decide(condition, false)? { a } else { b };
            return self.real(Value::of(&self.terms, arm), width);
        }
        Err(self.cause(bits))
    }

    pub(super) fn real_value(&mut self, real: Term, width: u8) -> Value {
        let term = if self.terms.has(real, Flags::INFINITY) { self.terms.real_bits(real, width.into()) } else { real };
        Value::of(&self.terms, term)
    }

    /// A real or an integer, by its type.
    pub(super) fn number(&mut self, value: Value, ty: Type) -> Flow<Term> {
        if let Type::Real(width) = ty { self.real(value, width) } else { self.integer(value, ty.width()) }
    }

    /// The offset of a pointer into its object.
    pub(super) fn offset_of(&mut self, pointer: Value) -> Term {
        match pointer.view() {
            View::Pointer(_, offset) => self.terms.integer(offset as u128, 64),
            View::SymbolicPointer(_, offset) => offset,
            _ => self.bits(pointer, 64),
        }
    }

    pub(super) fn undefined(&mut self, cause: Cause, width: u8) -> Value {
        let Cause::Poison(kind, site) = cause else { return Value::UNINITIALIZED };
        let poison = self.terms.leaf(Node::Poison(Cause::encode(kind, site)), Sort::Bits(width));
        Value::of(&self.terms, poison)
    }

    /// Writes the result of an operation. A lazy one passes an undefined operand on.
    pub(super) fn finish(&mut self, to: Register, width: u8, mode: Mode, result: Flow<Value>) -> Flow<()> {
        let value = match result {
            Err(Stop::Undefined(cause)) if mode.contains(Mode::LAZY) => self.undefined(cause, width),
            result => result?,
        };
        self.stack.set(to, value);
        Ok(())
    }
}
