//! From values to the terms that instructions compute on, and back.

use crate::{
    exec::{Cause, Flow, Machine, Stop},
    ir::{Mode, Register, Type},
    memory::{Value, View},
    term::{Flags, FloatFormat, Node, Sort, Term},
};

impl Machine<'_> {
    /// The value, as a plain number if the path has pinned it to one.
    #[inline]
    pub(in crate::exec) fn resolved(&self, value: Value) -> Value {
        match value.view() {
            View::Bits(term) => Value::of(&self.terms, self.path.constant(&self.terms, term)),
            View::SymbolicPointer(key, offset) => {
                Value::pointer_at(&self.terms, key, self.path.constant(&self.terms, offset))
            }
            _ => value,
        }
    }

    #[inline]
    pub(in crate::exec) fn operand(&self, register: Register) -> Value {
        self.resolved(self.stack.get(register))
    }

    /// The bits of a value, which may be opaque.
    pub(in crate::exec) fn bits(&mut self, value: Value, width: u8) -> Term {
        let bits = value.to_bits(&mut self.terms, width.into());
        if self.terms.has(bits, Flags::UNTYPED) { self.typed_as_integer(bits) } else { bits }
    }

    /// Whether two copies of this value may differ in their bits.
    pub(in crate::exec) fn is_poisoned(&self, value: Value) -> bool {
        matches!(value.view(), View::Bits(bits) if self.terms.has(bits, Flags::POISON))
    }

    /// Why opaque bits cannot be computed on.
    pub(in crate::exec) fn cause(&self, opaque: Term) -> Stop {
        let parts = self.terms.pending(opaque, |term| !self.terms.has(term, Flags::UNDEFINED));
        let cause = parts.into_iter().find_map(|term| match self.terms.node(term) {
            Node::Uninitialized => Some(Cause::Uninitialized),
            Node::Poison(code) => Some(Cause::decode(code)),
            _ => None,
        });
        cause.map_or_else(|| self.not_modelled(), Stop::Undefined)
    }

    pub(in crate::exec) fn not_modelled(&self) -> Stop {
        Stop::Undefined(Cause::Poison(None, self.site()))
    }

    /// An integer that can be computed on.
    pub(in crate::exec) fn integer(&mut self, value: Value, width: u8) -> Flow<Term> {
        let bits = self.bits(value, width);
        self.transparent(bits)
    }

    pub(in crate::exec) fn transparent(&mut self, bits: Term) -> Flow<Term> {
        if !self.terms.has(bits, Flags::OPAQUE) {
            return Ok(bits);
        }
        let bits = self.unveiled(bits, Flags::UNINITIALIZED | Flags::REAL_BITS)?;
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
    pub(in crate::exec) fn concrete(&mut self, value: Value, width: u8) -> Flow<u64> {
        match value.as_integer() {
            Some(number) => Ok(number),
            None => self.integer(value, width).and_then(|term| self.split(term)).map(|number| number as u64),
        }
    }

    /// Whether an integer is not zero.
    pub(in crate::exec) fn truth(&mut self, value: Value, width: u8) -> Flow<Term> {
        if let Some(number) = value.as_integer() {
            return Ok(Term::truth(number != 0));
        }
        let term = self.integer(value, width)?;
        let is_zero = self.terms.equals_constant(term, 0);
        Ok(self.terms.not(is_zero))
    }

    /// A real that can be computed on, or an infinity.
    pub(in crate::exec) fn real(&mut self, value: Value, width: u8) -> Flow<Term> {
        if let Some(real) = value.as_real() {
            return Ok(real);
        }
        let bits = value.to_bits(&mut self.terms, width.into());
        let bits = if self.terms.has(bits, Flags::UNTYPED) { self.typed_as_real(bits) } else { bits };
        let bits = self.unveiled(bits, Flags::UNINITIALIZED)?;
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

    pub(in crate::exec) fn real_value(&mut self, real: Term, width: u8) -> Value {
        let term = if self.terms.has(real, Flags::INFINITY) { self.terms.real_bits(real, width.into()) } else { real };
        Value::of(&self.terms, term)
    }

    /// A real or an integer, by its type.
    pub(in crate::exec) fn number(&mut self, value: Value, ty: Type) -> Flow<Term> {
        if let Type::Real(width) = ty { self.real(value, width) } else { self.integer(value, ty.width()) }
    }

    /// The offset of a pointer into its object.
    pub(in crate::exec) fn offset_of(&mut self, pointer: Value) -> Term {
        match pointer.view() {
            View::Pointer(_, offset) => self.terms.integer(offset as u128, 64),
            View::SymbolicPointer(_, offset) => offset,
            _ => self.bits(pointer, 64),
        }
    }

    pub(in crate::exec) fn undefined(&mut self, cause: Cause, width: u8) -> Value {
        let Cause::Poison(kind, site) = cause else { return Value::UNINITIALIZED };
        let poison = self.terms.leaf(Node::Poison(Cause::encode(kind, site)), Sort::Bits(width));
        Value::of(&self.terms, poison)
    }

    /// The result of an operation. A lazy one passes an undefined operand on.
    pub(in crate::exec) fn passed_on(&mut self, width: u8, mode: Mode, result: Flow<Value>) -> Flow<Value> {
        match result {
            Err(Stop::Undefined(cause)) if mode.contains(Mode::LAZY) => Ok(self.undefined(cause, width)),
            result => result,
        }
    }

    pub(super) fn finish(&mut self, to: Register, width: u8, mode: Mode, result: Flow<Value>) -> Flow<()> {
        self.passed_on(width, mode, result).map(|value| self.stack.set(to, value))
    }

    /// One value that is `a` where the condition holds and `b` elsewhere, if there is one.
    pub(in crate::exec) fn joined(&mut self, ty: Type, condition: Term, a: Value, b: Value) -> Option<Value> {
        if a == b {
            return Some(a);
        }
        if a.key().is_some() || b.key().is_some() {
            let key = a.key().filter(|key| Some(*key) == b.key())?;
            let (a, b) = (self.offset_of(a), self.offset_of(b));
            let offset = self.terms.select(condition, a, b);
            return Some(Value::pointer_at(&self.terms, key, offset));
        }
        let is_real = |value: Value| matches!(value.view(), View::Real(_));
        let is_plain = |value: Value| is_real(value) || value == Value::ZERO || value.is_bits();
        let (a, b) = if matches!(ty, Type::Real(_))
            && is_plain(a)
            && is_plain(b)
            && let (Ok(a), Ok(b)) = (self.real(a, ty.width()), self.real(b, ty.width()))
        {
            (a, b)
        } else {
            // Other constants may be masks, or -0, so they keep their bits.
            (self.bits(a, ty.width()), self.bits(b, ty.width()))
        };
        let flags = self.terms.flags(a) | self.terms.flags(b);
        let joined =
            (!flags.intersects(Flags::UNDEFINED | Flags::INFINITY)).then(|| self.terms.select(condition, a, b))?;
        Some(Value::of(&self.terms, joined))
    }
}
