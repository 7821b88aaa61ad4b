//! Machine integers as mathematical ones, which mix well with reals and make linear queries fast.
//!
//! Each term is encoded in the reading, signed or unsigned, in which its bounds show that it does
//! not wrap. Only where there is none does the formula say how it wraps.

use std::str::FromStr;

use z3::ast::{BV, Bool, Int};

use super::encode::{Encoded, Encoder, vector_operation};
use crate::term::{IntegerOp, Node, Range, Rational, Relation, Sort, Term, mask, to_signed};

fn constant(value: impl Into<Rational>) -> Int {
    Int::from_str(&value.into().to_string()).expect("an integer prints as a numeral")
}

fn power_of_two(exponent: u32) -> Int {
    constant(Rational::power_of_two(exponent as isize))
}

fn between(value: &Int, low: impl Into<Rational>, high: impl Into<Rational>) -> Bool {
    Bool::and(&[value.ge(constant(low)), value.le(constant(high))])
}

impl Encoder<'_, '_> {
    fn range(&mut self, term: Term) -> Range {
        let width = self.terms.width(term);
        match (&mut self.knowledge, self.terms.as_integer(term)) {
            (_, Some(value)) => Range::point(value, width),
            (Some(knowledge), _) => *knowledge.bounds(self.terms, term).range(),
            (None, _) => Range::full(width),
        }
    }

    /// That a variable or an application fits its width, where the encoding does not see to that.
    pub(super) fn within_width(&self, term: Term) -> Option<Bool> {
        let Encoded::Integer(value, _) = &self.encoded[&term] else { return None };
        let (low, high) = Range::full(self.terms.width(term)).signed;
        Some(between(value, low, high))
    }

    /// States the bounds that the encodings of later terms rely on. They follow from the constraints.
    pub(super) fn bound_integer(&mut self, term: Term) {
        let Encoded::Integer(value, signed) = &self.encoded[&term] else { return };
        let (value, signed) = (value.clone(), *signed);
        let is_free = match self.terms.node(term) {
            Node::Variable(_) => !self.bound_variables.contains(&term),
            Node::Apply(..) => !self.style.quantified,
            _ => false,
        };
        if is_free || self.knowledge.as_ref().is_some_and(|knowledge| knowledge.has_own_bounds(term)) {
            let range = self.range(term);
            self.side_conditions.push(match signed {
                true => between(&value, range.signed.0, range.signed.1),
                false => between(&value, range.unsigned.0, range.unsigned.1),
            });
            if range.signed.0 < 0 && range.signed.1 >= 0 && range != Range::full(range.width) {
                let other = self.integer(term, !signed);
                self.side_conditions.push(match signed {
                    true => between(&other, range.unsigned.0, range.unsigned.1),
                    false => between(&other, range.signed.0, range.signed.1),
                });
            }
        }
    }

    /// The value of an encoded term in the given reading.
    pub(super) fn integer(&mut self, term: Term, signed: bool) -> Int {
        let width = self.terms.width(term);
        if let Some(value) = self.terms.as_integer(term) {
            return if signed { constant(to_signed(value, width)) } else { constant(value) };
        }
        let Encoded::Integer(value, own) = &self.encoded[&term] else {
            return self.boolean(term).ite(&constant(if signed { -1i64 } else { 1 }), &constant(0i64));
        };
        let (value, own) = (value.clone(), *own);
        if own == signed || self.range(term).signed.0 >= 0 {
            value
        } else if signed {
            value.ge(power_of_two(width - 1)).ite(&(&value - power_of_two(width)), &value)
        } else {
            value.lt(constant(0i64)).ite(&(&value + power_of_two(width)), &value)
        }
    }

    /// The reading in which a term is at hand.
    fn reading(&self, term: Term) -> bool {
        matches!(self.encoded[&term], Encoded::Integer(_, true))
    }

    pub(super) fn wrapped(&self, value: &Int, width: u32, signed: bool) -> Encoded {
        if signed {
            let half = power_of_two(width - 1);
            Encoded::Integer((value + &half).modulo(power_of_two(width)) - half, true)
        } else {
            Encoded::Integer(value.modulo(power_of_two(width)), false)
        }
    }

    fn exact(&mut self, op: IntegerOp, a: Term, b: Term, signed: bool) -> Int {
        let (x, y) = (self.integer(a, signed), self.integer(b, signed));
        match op {
            IntegerOp::Add => x + y,
            IntegerOp::Subtract => x - y,
            _ => x * y,
        }
    }

    pub(super) fn encode_integer(&mut self, term: Term) -> Option<Encoded> {
        let (terms, width) = (self.terms, self.terms.width(term));
        Some(match terms.node(term) {
            Node::Integer(..) => Encoded::Integer(self.integer(term, true), true),
            Node::Not(a) => Encoded::Integer(constant(-1i64) - self.integer(a, true), true),
            Node::Binary(op @ (IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply), a, b) => {
                self.ring_operation(op, a, b)
            }
            Node::Binary(op, a, b) if op.is_division() => self.division(op, a, b),
            Node::Binary(op, a, b) => self.bit_operation(op, a, b),
            Node::Overflows(op, a, b) => {
                let (low, high) = Range::full(terms.width(a)).signed;
                Encoded::Bool(between(&self.exact(op, a, b, true), low, high).not())
            }
            Node::Extract(a, 0) if self.range(a).unsigned.1 <= mask(width) => {
                Encoded::Integer(self.integer(a, false), false)
            }
            Node::Extract(a, low) => {
                let whole = self.integer(a, self.reading(a));
                self.wrapped(&whole.div(power_of_two(low.into())), width, false)
            }
            Node::Concat(high, low) => {
                let shifted = self.integer(high, false) * power_of_two(terms.width(low));
                Encoded::Integer(shifted + self.integer(low, false), false)
            }
            Node::ZeroExtend(a) => Encoded::Integer(self.integer(a, false), false),
            Node::SignExtend(a) => Encoded::Integer(self.integer(a, true), true),
            Node::ToInteger(a) => {
                let floor = self.real(a).to_int();
                let (low, high) = Range::full(width).signed;
                let Encoded::Integer(wrapped, _) = self.wrapped(&floor, width, true) else { return None };
                // The plain case spares Z3 the remainder, which it is slow to reason about.
                Encoded::Integer(between(&floor, low, high).ite(&floor, &wrapped), true)
            }
            Node::Compare(relation, a, b) => {
                let signed = if relation == Relation::Equal { self.reading(a) } else { relation == Relation::Less };
                let (x, y) = (self.integer(a, signed), self.integer(b, signed));
                Encoded::Bool(if relation == Relation::Equal { x.eq(y) } else { x.lt(y) })
            }
            Node::Select(condition, a, b) if terms.sort(term) != Sort::BOOL => {
                let signed = self.reading(a);
                Encoded::Integer(
                    self.boolean(condition).ite(&self.integer(a, signed), &self.integer(b, signed)),
                    signed,
                )
            }
            _ => return None,
        })
    }

    fn ring_operation(&mut self, op: IntegerOp, a: Term, b: Term) -> Encoded {
        let (left, right) = (self.range(a), self.range(b));
        if let Some(signed) = [true, false].into_iter().find(|signed| left.never_wraps(op, &right, *signed)) {
            return Encoded::Integer(self.exact(op, a, b, signed), signed);
        }
        let (exact, width) = (self.exact(op, a, b, true), left.width);
        let (low, high) = Range::full(width).signed;
        let corrected = match self.wrapped(&exact, width, true) {
            Encoded::Integer(wrapped, _) if op == IntegerOp::Multiply => wrapped,
            _ => exact.lt(constant(low)).ite(&(&exact + power_of_two(width)), &(&exact - power_of_two(width))),
        };
        Encoded::Integer(between(&exact, low, high).ite(&exact, &corrected), true)
    }

    fn division(&mut self, op: IntegerOp, a: Term, b: Term) -> Encoded {
        let signed = matches!(op, IntegerOp::SignedDivide | IntegerOp::SignedRemainder);
        let (x, y, zero) = (self.integer(a, signed), self.integer(b, signed), constant(0i64));
        let is_quotient = matches!(op, IntegerOp::SignedDivide | IntegerOp::UnsignedDivide);
        let (dividend, divisor) = (self.range(a), self.range(b));
        // Z3's division leaves a remainder that is not negative, so it truncates a dividend that is not.
        let divide = |x: &Int| if is_quotient { x.div(&y) } else { x.modulo(&y) };
        let mut result = divide(&x);
        if signed && dividend.signed.0 < 0 {
            result = x.lt(&zero).ite(&divide(&x.unary_minus()).unary_minus(), &result);
        }
        if op == IntegerOp::SignedDivide && divisor.contains(mask(divisor.width)) {
            let limit = power_of_two(divisor.width - 1);
            result = result.eq(&limit).ite(&limit.unary_minus(), &result);
        }
        if divisor.contains(0) {
            let by_zero = match op {
                IntegerOp::UnsignedDivide => constant(mask(divisor.width)),
                IntegerOp::SignedDivide if divisor.width == 1 => constant(-1i64),
                IntegerOp::SignedDivide => x.lt(&zero).ite(&constant(1i64), &constant(-1i64)),
                _ => x,
            };
            result = y.eq(zero).ite(&by_zero, &result);
        }
        Encoded::Integer(result, signed)
    }

    fn bit_operation(&mut self, op: IntegerOp, a: Term, b: Term) -> Encoded {
        let width = self.terms.width(a);
        let signed = op == IntegerOp::ArithmeticShiftRight;
        let x = self.integer(a, signed);
        let result = match (op, self.terms.as_integer(b)) {
            (IntegerOp::LogicalShiftRight | IntegerOp::ArithmeticShiftRight, Some(count)) => {
                x.div(power_of_two(count.min(width.into()) as u32))
            }
            (IntegerOp::And | IntegerOp::Or | IntegerOp::Xor, Some(bits)) => {
                let common = masked(&x, bits);
                match op {
                    IntegerOp::And => common,
                    IntegerOp::Or => x + constant(bits) - common,
                    _ => x + constant(bits) - common * constant(2i64),
                }
            }
            _ => {
                let (x, y) = (BV::from_int(&x, width), BV::from_int(&self.integer(b, false), width));
                vector_operation(op, &x, &y).to_int(signed)
            }
        };
        Encoded::Integer(result, signed)
    }
}

/// `value & bits`, as a sum over the runs of ones.
fn masked(value: &Int, mut bits: u128) -> Int {
    let mut sum = constant(0i64);
    while bits != 0 {
        let low = bits.trailing_zeros();
        let high = low + (bits >> low).trailing_ones();
        sum = sum + value.modulo(power_of_two(high)) - value.modulo(power_of_two(low));
        bits &= !mask(high);
    }
    sum
}
