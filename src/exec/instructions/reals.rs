//! Operations on floating types, as real numbers with two infinities.

use crate::{
    exec::{Flow, Machine},
    ir::{Mode, Predicate, RealOp, UnaryOp},
    memory::Value,
    term::{Flags, Rational, Term},
    vocabulary::Kind,
};

impl Machine<'_> {
    fn is_infinite(&self, real: Term) -> bool {
        self.terms.has(real, Flags::INFINITY)
    }

    pub(in crate::exec) fn real_operation(
        &mut self,
        op: RealOp,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Flow<Value> {
        let (x, mut y) = (self.real(a, width)?, self.real(b, width)?);
        let right = y;
        if op == RealOp::Subtract {
            y = self.terms.negate(y);
        }
        if op == RealOp::Divide {
            let is_zero = self.terms.equal(y, Term::ZERO);
            let is_nonzero = self.terms.not(is_zero);
            self.require(is_nonzero, Kind::DivisionByZero, mode, |machine| {
                format!("{} is divided by zero", machine.print(x))
            })?;
            y = if self.is_infinite(y) { Term::ZERO } else { self.terms.inverse(y) };
        }
        let is_sum = matches!(op, RealOp::Add | RealOp::Subtract);
        if !self.is_infinite(x) && !self.is_infinite(y) {
            let result = if is_sum { self.terms.add(x, y) } else { self.terms.multiply(x, y) };
            let has_sign = result == Term::ZERO && self.gives_negative_zero(op, width, [(a, x), (b, right)]);
            return Ok(if has_sign { self.negative_zero(width) } else { Value::real(result) });
        }
        let (infinity, other) = if self.is_infinite(x) { (x, y) } else { (y, x) };
        let result = if is_sum {
            (other == infinity || !self.is_infinite(other)).then_some(infinity)
        } else {
            let (is_negative, is_positive) = (self.terms.less(other, Term::ZERO), self.terms.less(Term::ZERO, other));
            match self.decide(is_positive, true)? {
                true => Some(infinity),
                false => self.decide(is_negative, true)?.then(|| self.terms.negate(infinity)),
            }
        };
        result.map(|result| self.real_value(result, width)).ok_or_else(|| self.not_modelled())
    }

    pub(in crate::exec) fn real_comparison(
        &mut self,
        predicate: Predicate,
        width: u8,
        a: Value,
        b: Value,
    ) -> Flow<Term> {
        let (x, y) = (self.real(a, width)?, self.real(b, width)?);
        let holds = self.terms.compare(predicate.relation, x, y);
        Ok(self.terms.literal(holds, !predicate.negated))
    }

    /// The sign that IEEE 754 gives to a result of zero, if both operands are known.
    fn gives_negative_zero(&mut self, op: RealOp, width: u8, operands: [(Value, Term); 2]) -> bool {
        if !operands.iter().all(|(_, real)| self.terms.is_constant(*real)) {
            return false;
        }
        let [left, right] = operands.map(|(value, real)| match real {
            Term::ZERO => self.is_negative_zero(value, width),
            _ => self.terms.less(real, Term::ZERO) == Term::TRUE,
        });
        match op {
            RealOp::Add => left && right,
            RealOp::Subtract => left && !right,
            RealOp::Multiply | RealOp::Divide => left != right,
        }
    }

    fn negative_zero(&mut self, width: u8) -> Value {
        let sign = self.terms.integer(1 << (width - 1), width.into());
        Value::of(&self.terms, sign)
    }

    pub(in crate::exec) fn is_negative_zero(&mut self, value: Value, width: u8) -> bool {
        let bits = value.to_bits(&mut self.terms, width.into());
        self.terms.as_integer(bits) == Some(1 << (width - 1))
    }

    pub(in crate::exec) fn unary_operation(
        &mut self,
        op: UnaryOp,
        from_width: u8,
        width: u8,
        mode: Mode,
        value: Value,
    ) -> Flow<Value> {
        if let UnaryOp::FromInteger { signed } = op {
            let integer = self.integer(value, from_width)?;
            return Ok(Value::real(self.terms.integer_to_real(integer, signed)));
        }
        let x = self.real(value, from_width)?;
        // A known zero has a sign, which serves as a mask and picks the side of a branch cut.
        if x == Term::ZERO
            && matches!(op, UnaryOp::Convert | UnaryOp::Negate | UnaryOp::Floor | UnaryOp::Sqrt)
            && self.is_negative_zero(value, from_width) != (op == UnaryOp::Negate)
        {
            return Ok(self.negative_zero(width));
        }
        let result = match op {
            UnaryOp::Negate => self.terms.negate(x),
            UnaryOp::Abs => self.terms.abs(x),
            UnaryOp::Sqrt => {
                let is_negative = self.terms.less(x, Term::ZERO);
                let has_root = self.terms.not(is_negative);
                self.require(has_root, Kind::Domain, mode, |machine| {
                    format!("the square root of {} is taken", machine.print(x))
                })?;
                if self.is_infinite(x) { x } else { self.terms.sqrt(x) }
            }
            UnaryOp::Floor if !self.is_infinite(x) => self.terms.floor(x),
            UnaryOp::ToInteger { signed } => return self.truncated(x, signed, width, mode),
            _ => x,
        };
        Ok(self.real_value(result, width))
    }

    fn truncated(&mut self, x: Term, signed: bool, width: u8, mode: Mode) -> Flow<Value> {
        let limit = Rational::power_of_two(isize::from(width) - isize::from(signed));
        let least = if signed { -&limit } else { Rational::ZERO };
        let (below, above) = (self.terms.real(&least - &Rational::ONE), self.terms.real(limit));
        let (is_above, is_below) = (self.terms.less(below, x), self.terms.less(x, above));
        let fits = self.terms.and(is_above, is_below);
        self.require(fits, Kind::InvalidCast, mode, |machine| {
            format!(
                "{} does not fit {} integer of {width} bits",
                machine.print(x),
                if signed { "a signed" } else { "an unsigned" }
            )
        })?;
        let whole = self.terms.truncate(x);
        let integer = self.terms.real_to_integer(whole, width.into());
        Ok(Value::of(&self.terms, integer))
    }
}
