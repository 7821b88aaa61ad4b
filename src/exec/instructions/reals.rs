//! Operations on floating types, as real numbers with two infinities and a NaN.

use crate::{
    exec::{Flow, Machine},
    ir::{Mode, Predicate, RealOp, UnaryOp},
    memory::Value,
    term::{Flags, FloatFormat, Node, Rational, Sort, Term},
    vocabulary::Kind,
};

impl Machine<'_> {
    fn is_infinite(&self, real: Term) -> bool {
        self.terms.has(real, Flags::INFINITY)
    }

    /// A real or an infinity, or nothing for a quiet NaN. Whatever has no rule for a NaN calls `real`, which refuses it.
    pub(in crate::exec) fn real_or_nan(&mut self, value: Value, width: u8, mode: Mode) -> Flow<Option<Term>> {
        if value.as_real().is_some() || mode.contains(Mode::NO_NAN) {
            return self.real(value, width).map(Some);
        }
        let bits = value.to_bits(&mut self.terms, width.into());
        let is_quiet = |bits| FloatFormat::of_width(width.into()).is_some_and(|format| format.is_quiet_nan(bits));
        match self.terms.node(bits) {
            Node::NotANumber => Ok(None),
            _ if self.terms.as_integer(bits).is_some_and(is_quiet) => Ok(None),
            Node::Select(condition, a, b)
                if !self.terms.has(bits, Flags::UNTYPED) && self.terms.bits_as_real(bits).is_none() =>
            {
                let arm = if self.decide(condition, false)? { a } else { b };
                self.real_or_nan(Value::of(&self.terms, arm), width, mode)
            }
            _ => self.real(value, width).map(Some),
        }
    }

    fn not_a_number(&mut self, width: u8, mode: Mode) -> Flow<Value> {
        if mode.contains(Mode::NO_NAN) {
            return Err(self.not_modelled());
        }
        let bits = self.terms.leaf(Node::NotANumber, Sort::Bits(width));
        Ok(Value::of(&self.terms, bits))
    }

    pub(in crate::exec) fn real_operation(
        &mut self,
        op: RealOp,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Flow<Value> {
        let (Some(x), Some(mut y)) = (self.real_or_nan(a, width, mode)?, self.real_or_nan(b, width, mode)?) else {
            return self.not_a_number(width, mode);
        };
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
        match result {
            Some(infinity) => Ok(self.real_value(infinity, width)),
            None => self.not_a_number(width, mode),
        }
    }

    pub(in crate::exec) fn real_comparison(
        &mut self,
        predicate: Predicate,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Flow<Term> {
        let (Some(x), Some(y)) = (self.real_or_nan(a, width, mode)?, self.real_or_nan(b, width, mode)?) else {
            return Ok(Term::truth(mode.contains(Mode::UNORDERED)));
        };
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
        let Some(x) = self.real_or_nan(value, from_width, mode)? else {
            if !matches!(op, UnaryOp::ToInteger { .. }) {
                return self.not_a_number(width, mode);
            }
            self.require(Term::FALSE, Kind::InvalidCast, mode, |_| "a NaN is converted to an integer".into())?;
            return Err(self.not_modelled());
        };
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
