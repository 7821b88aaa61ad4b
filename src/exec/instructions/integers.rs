//! Operations on integers, and on pointers that pass for integers.

use super::quick::{concrete_comparison, concrete_operation, concrete_resize};
use crate::{
    exec::{Flow, Machine, Stop},
    ir::{Mode, Predicate},
    memory::{Value, View},
    term::{Flags, IntegerOp, Relation, Term, mask},
    vocabulary::Kind,
};

/// A plain pointer as its address; anything else as it is.
fn address_of(value: Value) -> Value {
    match value.view() {
        View::Pointer(key, offset) => Value::integer(key.address().wrapping_add(offset as u64)),
        _ => value,
    }
}

impl Machine<'_> {
    pub(in crate::exec) fn integer_operation(
        &mut self,
        op: IntegerOp,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Flow<Value> {
        self.require_same_object(mode, a, b, "subtracted")?;
        let result = match address_of(a)
            .as_integer()
            .zip(address_of(b).as_integer())
            .and_then(|(a, b)| concrete_operation(op, width, mode, a, b))
        {
            Some(result) => Value::integer(result),
            None if op == IntegerOp::Subtract && a.key().is_some() && a.key() == b.key() => {
                let (a, b) = (self.offset_of(a), self.offset_of(b));
                let difference = self.terms.binary(op, a, b);
                Value::of(&self.terms, difference)
            }
            None => {
                let result = self.symbolic_operation(op, width, mode, a, b)?;
                Value::of(&self.terms, result)
            }
        };
        // Moving or rounding an address leaves it a pointer into its object.
        let (key, other) = match (a.key(), b.key()) {
            (Some(key), None) if op.is_commutative() || op == IntegerOp::Subtract => (key, b),
            (None, Some(key)) if op.is_commutative() => (key, a),
            _ => return Ok(result),
        };
        let is_rounding = match (op, other.as_integer()) {
            (IntegerOp::And, Some(bits)) => bits >> 32 == u64::from(u32::MAX),
            (IntegerOp::Or | IntegerOp::Xor, Some(bits)) => bits >> 32 == 0,
            _ => false,
        };
        Ok(match result.view() {
            _ if !is_rounding && !matches!(op, IntegerOp::Add | IntegerOp::Subtract) => result,
            View::Integer(address) => Value::pointer(key, address.wrapping_sub(key.address()) as i64),
            View::Bits(address) if !self.terms.has(address, Flags::OPAQUE) => {
                let offset = self.terms.binary_with(IntegerOp::Subtract, address, key.address().into());
                Value::pointer_at(&self.terms, key, offset)
            }
            _ => result,
        })
    }

    fn require_same_object(&mut self, mode: Mode, a: Value, b: Value, verb: &str) -> Flow<()> {
        let is_pointer = |value: Value| value.key().is_some() || value == Value::ZERO;
        if a.key() == b.key()
            || !mode.contains(Mode::SAME_OBJECT)
            || !is_pointer(a)
            || !is_pointer(b)
            || !self.checks(Kind::InvalidPointer)
        {
            return Ok(());
        }
        let [first, second] = [a, b].map(|pointer| pointer.key().map_or("null".into(), |key| self.object_name(key)));
        Err(Stop::fault(
            Kind::InvalidPointer,
            format!("pointers into different objects are {verb}: {first} and {second}"),
        ))
    }

    fn symbolic_operation(&mut self, op: IntegerOp, width: u8, mode: Mode, a: Value, b: Value) -> Flow<Term> {
        let (mut x, mut y) = (self.bits(a, width), self.bits(b, width));
        if op.is_bitwise() {
            return self.bitwise_operation(op, x, y);
        }
        // A product that packs bits, such as those of a float, is the shift that it was before lowering.
        if let (IntegerOp::Multiply, Some(factor)) = (op, self.terms.as_integer(y))
            && factor.is_power_of_two()
            && mode.contains(Mode::LAZY)
            && self.terms.has(x, Flags::OPAQUE)
        {
            return Ok(self.terms.binary_with(IntegerOp::ShiftLeft, x, factor.trailing_zeros().into()));
        }
        if op == IntegerOp::Add
            && mode.contains(Mode::LAZY)
            && let Some(sum) = self.terms.sum_within_field(x, y).or_else(|| self.terms.sum_within_field(y, x))
        {
            return Ok(sum);
        }
        // A speculated division could trap, so none is speculated.
        let mode = if op.is_division() { mode - Mode::LAZY } else { mode };
        y = self.transparent(y)?;
        if !(op.is_shift() && self.terms.is_constant(y)) {
            x = self.transparent(x)?;
        }
        let describe = |machine: &mut Self, problem: &str| {
            let (left, right) = (machine.print(x), machine.print(y));
            format!("{left} {} {right} {problem}", op.symbol())
        };
        let overflow = |machine: &mut Self| describe(machine, &format!("overflows a signed integer of {width} bits"));
        if op.is_shift() {
            let fits = self.terms.at_most(y, u128::from(width) - 1);
            let message = |machine: &mut Self| format!("an integer of {width} bits is shifted by {}", machine.print(y));
            self.require(fits, Kind::InvalidShift, mode, message)?;
        } else if op.is_division() {
            let is_zero = self.terms.equals_constant(y, 0);
            let is_nonzero = self.terms.not(is_zero);
            self.require(is_nonzero, Kind::DivisionByZero, mode, |machine| describe(machine, "divides by zero"))?;
            if matches!(op, IntegerOp::SignedDivide | IntegerOp::SignedRemainder) {
                let is_least = self.terms.equals_constant(x, 1 << (width - 1));
                let is_minus_one = self.terms.equals_constant(y, mask(width.into()));
                let overflows = self.terms.and(is_least, is_minus_one);
                let fits = self.terms.not(overflows);
                self.require(fits, Kind::SignedOverflow, mode, overflow)?;
            }
        } else if mode.contains(Mode::NO_SIGNED_WRAP) {
            let overflows = self.terms.overflows(op, x, y);
            let fits = self.terms.not(overflows);
            self.require(fits, Kind::SignedOverflow, mode, overflow)?;
        }
        Ok(self.terms.binary(op, x, y))
    }

    fn bitwise_operation(&mut self, op: IntegerOp, mut x: Term, mut y: Term) -> Flow<Term> {
        // In `a && b` without a branch, `b` may be undefined wherever `a` is false.
        if self.terms.width(x) == 1 && self.terms.has(x, Flags::UNDEFINED) != self.terms.has(y, Flags::UNDEFINED) {
            let defined = if self.terms.has(x, Flags::UNDEFINED) { &mut y } else { &mut x };
            if op != IntegerOp::Xor && !self.terms.has(*defined, Flags::OPAQUE) {
                *defined = Term::truth(self.decide(*defined, false)?);
            }
        }
        Ok(self.terms.binary(op, x, y))
    }

    pub(in crate::exec) fn comparison(
        &mut self,
        predicate: Predicate,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Flow<Term> {
        self.require_same_object(mode, a, b, "ordered")?;
        if let Some(holds) = concrete_comparison(predicate, width, address_of(a), address_of(b)) {
            return Ok(Term::truth(holds));
        }
        let is_by_offsets = a.key().is_some()
            && a.key() == b.key()
            && (predicate.relation == Relation::Equal || (self.cannot_wrap(a) && self.cannot_wrap(b)));
        let holds = if is_by_offsets {
            let relation = if predicate.relation == Relation::Equal { Relation::Equal } else { Relation::Less };
            let (a, b) = (self.offset_of(a), self.offset_of(b));
            self.terms.compare(relation, a, b)
        } else {
            let (x, y) = (self.bits(a, width), self.bits(b, width));
            self.compare_bits(predicate.relation, x, y)?
        };
        Ok(self.terms.literal(holds, !predicate.negated))
    }

    /// Whether a pointer's address is surely positive and did not wrap, so that its offset orders as it does.
    fn cannot_wrap(&mut self, pointer: Value) -> bool {
        let (start, offset) = (i128::from(pointer.key().map_or(0, |key| key.address())), self.offset_of(pointer));
        let bounds = self.path.bounds(&self.terms, offset).range().bounds(true);
        bounds.is_some_and(|(low, high)| start + low >= 0 && start + high <= i64::MAX.into())
    }

    fn compare_bits(&mut self, relation: Relation, x: Term, y: Term) -> Flow<Term> {
        let width = self.terms.width(x);
        // The sign of a real can be read from its bits, and a real has the same bits as itself.
        match (relation, self.terms.as_integer(x), self.terms.as_integer(y)) {
            (Relation::Less, _, Some(0)) if self.terms.has(x, Flags::OPAQUE) => {
                let sign = self.terms.extract(x, width - 1, 1);
                self.transparent(sign)
            }
            (Relation::Less, Some(ones), _) if ones == mask(width) && self.terms.has(y, Flags::OPAQUE) => {
                let sign = self.terms.extract(y, width - 1, 1);
                self.transparent(sign).map(|sign| self.terms.not(sign))
            }
            _ if x == y && !self.terms.has(x, Flags::UNDEFINED) => Ok(Term::truth(relation == Relation::Equal)),
            _ => {
                let is_packed = self.terms.has(x, Flags::OPAQUE) || self.terms.has(y, Flags::OPAQUE);
                let [x, y] = if is_packed { self.terms.compared_parts(relation, x, y) } else { [x, y] };
                let (x, y) = (self.transparent(x)?, self.transparent(y)?);
                Ok(self.terms.compare(relation, x, y))
            }
        }
    }

    pub(in crate::exec) fn resize(&mut self, signed: bool, from_width: u8, width: u8, value: Value) -> Value {
        concrete_resize(signed, from_width, width, address_of(value)).unwrap_or_else(|| {
            let bits = self.bits(value, from_width);
            let resized = self.terms.resize(bits, width.into(), signed);
            Value::of(&self.terms, resized)
        })
    }
}
