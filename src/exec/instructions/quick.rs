//! The hot loop: the common cases of the common instructions, on concrete integers and plain reals.
//! It stops at anything else, which `step` then does in full.

use crate::{
    exec::Machine,
    ir::{Address, Builtin, Instruction, Mode, Predicate, RealOp},
    memory::Value,
    term::{IntegerOp, Relation, Term},
};

/// An operation on concrete integers of at most 64 bits, unless it fails a check.
#[inline(always)]
pub(in crate::exec) fn concrete_operation(op: IntegerOp, width: u8, mode: Mode, a: u64, b: u64) -> Option<u64> {
    // With the operands at the top of a word, the processor's overflow is the operation's.
    let spare = 64u32.checked_sub(width.into())?;
    let (x, y) = ((a << spare) as i64, (b << spare) as i64);
    let top = |(result, overflows): (i64, bool)| {
        (!(overflows && mode.contains(Mode::NO_SIGNED_WRAP))).then_some(result as u64 >> spare)
    };
    if op == IntegerOp::Add {
        return top(x.overflowing_add(y));
    }
    match op {
        IntegerOp::Add | IntegerOp::Subtract => top(x.overflowing_sub(y)),
        IntegerOp::Multiply => top(x.overflowing_mul(y >> spare)),
        IntegerOp::And => Some(a & b),
        IntegerOp::Or => Some(a | b),
        IntegerOp::Xor => Some(a ^ b),
        IntegerOp::UnsignedDivide => a.checked_div(b),
        IntegerOp::UnsignedRemainder => a.checked_rem(b),
        _ if op.is_division() && (y == 0 || (x == i64::MIN && y >> spare == -1)) => None,
        IntegerOp::SignedDivide => top(((x / y) << spare, false)),
        IntegerOp::SignedRemainder => top((x % y, false)),
        _ if b >= width.into() => None,
        IntegerOp::ShiftLeft => top((x << b, false)),
        IntegerOp::LogicalShiftRight => Some(a >> b),
        IntegerOp::ArithmeticShiftRight => top((x >> b, false)),
    }
}

#[inline(always)]
pub(in crate::exec) fn concrete_comparison(predicate: Predicate, width: u8, a: Value, b: Value) -> Option<bool> {
    let (a, b) = a.comparable(b)?;
    let spare = 64u32.wrapping_sub(width.into());
    let holds = match predicate.relation {
        Relation::UnsignedLess => a < b,
        Relation::Equal => a == b,
        Relation::Less => (a.wrapping_shl(spare) as i64) < b.wrapping_shl(spare) as i64,
    };
    Some(holds != predicate.negated)
}

#[inline(always)]
pub(in crate::exec) fn concrete_resize(signed: bool, from_width: u8, width: u8, value: Value) -> Option<Value> {
    let (bits, spare) = (value.as_integer()?, 64u32.checked_sub(width.into())?);
    let bits = if signed { extend_sign(bits, from_width) } else { bits };
    Some(Value::integer(bits << spare >> spare))
}

#[inline(always)]
fn extend_sign(bits: u64, width: u8) -> u64 {
    let spare = 64u32.wrapping_sub(width.into());
    (bits.wrapping_shl(spare) as i64).wrapping_shr(spare) as u64
}

#[inline(always)]
pub(in crate::exec) fn concrete_address(address: &Address, base: Value, index: Value) -> Option<Value> {
    let index = index.as_integer()?;
    let index = if address.index_is_signed { extend_sign(index, address.index_width) } else { index };
    base.displaced((index as i64).checked_mul(address.scale.into())?.wrapping_add(address.displacement.into()) as u64)
}

impl Machine<'_> {
    /// Runs instructions, or just `ONE`, for as long as they are plain. Tells whether any ran.
    pub(in crate::exec) fn run_quickly<const ONE: bool>(&mut self) -> bool {
        let frame = *self.stack.top();
        let code = &frame.function.code[..];
        let is_tentative = self.path.is_trying_arms() || self.has_pushed_assumptions();
        let registers = &mut self.stack.registers[frame.registers()];
        let (memory, terms) = (&mut self.memory, &mut self.terms);
        let mut pc = frame.pc as usize;
        // Instructions are counted at jumps: this plus `pc` is the count so far.
        let mut steps = self.steps.wrapping_sub(pc as u64);

        'run: loop {
            macro_rules! plain {
                ($option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => break 'run,
                    }
                };
            }
            macro_rules! register {
                ($index:expr) => {
                    registers[$index as usize]
                };
            }
            macro_rules! address {
                ($address:expr) => {
                    plain!(concrete_address($address, register!($address.base), register!($address.index)))
                };
            }
            macro_rules! jump {
                ($target:expr) => {{
                    let done = steps.wrapping_add(pc as u64 + 1);
                    pc = $target as usize;
                    steps = done.wrapping_sub(pc as u64);
                    if ONE || done >= self.poll_at {
                        break 'run;
                    }
                    continue 'run;
                }};
            }
            match code[pc] {
                Instruction::Move { to, from } => register!(to) = register!(from),
                Instruction::Integer { op, width, mode, to, a, b } => {
                    let (a, b) = (plain!(register!(a).as_integer()), plain!(register!(b).as_integer()));
                    register!(to) = Value::integer(plain!(concrete_operation(op, width, mode, a, b)));
                }
                Instruction::Compare { predicate, width, to, a, b, .. } => {
                    register!(to) = Value::integer(
                        plain!(concrete_comparison(predicate, width, register!(a), register!(b))).into(),
                    );
                }
                Instruction::Resize { signed, from_width, width, to, from } => {
                    register!(to) = plain!(concrete_resize(signed, from_width, width, register!(from)));
                }
                Instruction::Select { to, condition, a, b, .. } => {
                    register!(to) = register!(if plain!(register!(condition).as_integer()) != 0 { a } else { b });
                }
                Instruction::Real { op, to, a, b, .. } => {
                    let (a, b) = (plain!(register!(a).as_real()), plain!(register!(b).as_real()));
                    register!(to) = Value::real(match op {
                        RealOp::Add => terms.add(a, b),
                        RealOp::Multiply => match terms.multiply(a, b) {
                            // Zero times a negative number is -0.
                            Term::ZERO
                                if [a, b].iter().any(|x| terms.as_rational(*x).is_some_and(|x| x.is_negative())) =>
                            {
                                break;
                            }
                            product => product,
                        },
                        RealOp::Subtract => terms.subtract(a, b),
                        RealOp::Divide => break,
                    });
                }
                Instruction::MultiplyAdd { to, a, b, c, .. } => {
                    let (a, b, c) = (
                        plain!(register!(a).as_real()),
                        plain!(register!(b).as_real()),
                        plain!(register!(c).as_real()),
                    );
                    let product = terms.multiply(a, b);
                    register!(to) = Value::real(terms.add(product, c));
                }
                Instruction::RealCompare { predicate, to, a, b, .. } => {
                    plain!(register!(a).as_real().filter(|_| register!(a) == register!(b)));
                    register!(to) =
                        Value::integer(((predicate.relation == Relation::Equal) != predicate.negated).into());
                }
                Instruction::Offset { to, ref address, .. } => register!(to) = address!(address),
                Instruction::Load { ty, to, ref address } => {
                    let pointer = address!(address);
                    register!(to) = plain!(memory.load_quickly(pointer, ty.width()));
                }
                Instruction::Store { ty, from, ref address } => {
                    // Other terms may be poison, which must not be stored.
                    let value = plain!(Some(register!(from)).filter(|value| !value.is_bits()));
                    plain!(memory.store_quickly(address!(address), ty.width(), value));
                }
                Instruction::CheckIndex { index, length } => {
                    plain!(
                        concrete_comparison(Predicate::UNSIGNED_LESS, 64, register!(index), register!(length))
                            .filter(|fits| *fits)
                    );
                }
                Instruction::CheckAlignment { pointer, alignment } => {
                    let (address, _) = plain!(register!(pointer).comparable(register!(pointer)));
                    plain!((address & u64::from(alignment - 1) == 0).then_some(()));
                }
                Instruction::Builtin { builtin: Builtin::Holds, ref call } => {
                    plain!(register!(call.arguments[0]).as_integer().filter(|holds| *holds != 0));
                    register!(call.results[0]) = Value::integer(1);
                }
                Instruction::Cover { point } if !is_tentative => self.findings.covered[point as usize] = true,
                Instruction::Join if !is_tentative => {}
                Instruction::Jump { target } => jump!(target),
                Instruction::Branch(ref branch) => {
                    if plain!(concrete_comparison(
                        branch.predicate,
                        branch.width,
                        register!(branch.a),
                        register!(branch.b)
                    )) {
                        jump!(branch.if_true)
                    }
                    jump!(branch.if_false)
                }
                _ => break,
            }
            pc += 1;
            if ONE {
                break;
            }
        }
        self.stack.top_mut().pc = pc as u32;
        let before = std::mem::replace(&mut self.steps, steps.wrapping_add(pc as u64));
        self.steps != before
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::term::{
        mask,
        testing::{integer_ops, integers, seeded},
        to_signed,
    };

    proptest! {
        #![proptest_config(seeded(20_000))]

        #[test]
        fn word_arithmetic_agrees_with_the_terms(op in integer_ops(), width in 1u8..=64, a in integers(), b in integers(), checked: bool) {
            let (bits, mode) = (u32::from(width), if checked { Mode::NO_SIGNED_WRAP } else { Mode::empty() });
            let (a, b) = (a & mask(bits), b & mask(bits));
            let fails = match op {
                IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply => checked && op.overflows(a, b, bits),
                IntegerOp::SignedDivide | IntegerOp::SignedRemainder => b == 0 || (a == 1 << (bits - 1) && to_signed(b, bits) == -1),
                _ => (op.is_division() && b == 0) || (op.is_shift() && b >= bits.into()),
            };
            let expected = (!fails).then(|| op.apply(a, b, bits) as u64);
            prop_assert_eq!(concrete_operation(op, width, mode, a as u64, b as u64), expected);
            for relation in [Relation::Equal, Relation::Less, Relation::UnsignedLess] {
                let (x, y) = (Value::integer(a as u64), Value::integer(b as u64));
                let found = concrete_comparison(Predicate { relation, negated: false }, width, x, y);
                prop_assert_eq!(found, Some(relation.holds(a, b, bits)));
            }
        }
    }
}
