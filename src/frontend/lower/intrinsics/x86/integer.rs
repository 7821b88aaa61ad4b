//! Arithmetic and logic on integer lanes, and the scalar bit operations that go with masks.

use super::{super::super::emit::Emitter, Lanes, Operation};
use crate::{
    ir::{Predicate, Register, Type},
    term::IntegerOp::{self, *},
};

/// A function of three bits `[a, b, c]`, as its values at `4a + 2b + c`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct TruthTable(u8);

impl TruthTable {
    const OPERANDS: [u8; 3] = [0xf0, 0xcc, 0xaa];

    /// The functions that are left when an operand is 0, and when it is 1.
    fn cases(self, operand: usize) -> [Self; 2] {
        let (distance, set) = (4 >> operand, Self::OPERANDS[operand]);
        let (low, high) = (self.0 & !set, self.0 & set);
        [Self(low | low << distance), Self(high | high >> distance)]
    }

    /// The fewest uses of operands that compute it, and the operand to split on for that.
    fn cheapest_split(self) -> Option<(u32, usize)> {
        let cost = |table: Self| table.cheapest_split().map_or(0, |(cost, _)| cost);
        let splits = (0..3).map(|operand| (operand, self.cases(operand))).filter(|(_, [low, high])| low != high);
        let uses = |[low, high]: [Self; 2]| 1 + cost(low) + if low.0 == !high.0 { 0 } else { cost(high) };
        splits.map(|(operand, cases)| (uses(cases), operand)).min()
    }
}

fn shift_of(family: &str) -> Option<IntegerOp> {
    match family.trim_end_matches(['i', 'v']) {
        "psll" => Some(ShiftLeft),
        "psrl" => Some(LogicalShiftRight),
        "psra" => Some(ArithmeticShiftRight),
        _ => None,
    }
}

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_integer(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, results) = (operation.name[0], operation.results);
        if let (Some(op), [a, counts]) = (shift_of(family), operation.arguments) {
            let counts = match family.ends_with('v') {
                true => counts.to_vec(),
                false => vec![self.bit_range(counts, 0, Type::LONG); a.len()],
            };
            return Ok(a.iter().zip(counts).map(|(lane, count)| self.shift_any_distance(op, *lane, count)).collect());
        }
        Ok(match (operation.name, operation.arguments) {
            (["pternlog", ..], [a, b, c, [table]]) => {
                let table = TruthTable(self.immediate(*table)? as u8);
                (0..a.len()).map(|lane| self.logic(table, [a[lane], b[lane], c[lane]])).collect()
            }
            (["phadd" | "phsub", size, ..], [a, b]) => {
                let op = if family == "phadd" { Add } else { Subtract };
                let lanes = self.interleaved_blocks(a, b);
                let lane = |pair: &[Register]| match *size {
                    "sw" => self.saturating(op, pair[0], pair[1], true),
                    _ => self.integer(op, pair[0], pair[1]),
                };
                lanes.chunks(2).map(lane).collect()
            }
            (["pmadd" | "pmaddw" | "pmaddubs", ..], [a, b]) => {
                // Bytes are unsigned on the left, and their sums saturate.
                let are_bytes = self.width_of(a[0]) == 8;
                let products: Vec<_> = a.iter().zip(*b).map(|(a, b)| self.product(*a, !are_bytes, *b, true)).collect();
                let lane = |pair: &[Register]| match are_bytes {
                    true => self.saturating(Add, pair[0], pair[1], true),
                    false => self.integer(Add, pair[0], pair[1]),
                };
                products.chunks(2).map(lane).collect()
            }
            (["psad", ..], [a, b]) => {
                let zero = self.long(0);
                let sum = |(a, b): (&[Register], &[Register])| {
                    a.iter().zip(b).fold(zero, |sum, (a, b)| {
                        let (high, low) = (self.maximum(*a, *b, false), self.minimum(*a, *b, false));
                        let distance = self.integer(Subtract, high, low);
                        let distance = self.resize(distance, 64, false);
                        self.integer(Add, sum, distance)
                    })
                };
                a.chunks(8).zip(b.chunks(8)).map(sum).collect()
            }
            (["phminposuw"], [a]) => {
                let first = [a[0], self.bits(0, results[0])];
                let best = (1..).zip(&a[1..]).fold(first.to_vec(), |best, (position, lane)| {
                    let (is_less, position) = (self.less(*lane, best[0], false), self.bits(position, results[0]));
                    self.blend(&[is_less; 2], &[*lane, position], &best)
                });
                self.padded_with_zeros(best, results)
            }
            (["conflict", ..], [a]) => {
                let lane = |lane: usize| {
                    let same: Vec<_> = a[..lane].iter().map(|b| self.compare(Predicate::EQUAL, a[lane], *b)).collect();
                    self.bit_range(&same, 0, results[0])
                };
                (0..a.len()).map(lane).collect()
            }
            (["addcarry" | "subborrow", _], [[carry], [a], [b]]) => {
                let is_clear = self.equals(*carry, 0);
                let carry = self.not(is_clear);
                let [result, carry] = self.with_carry(if family == "addcarry" { Add } else { Subtract }, *a, *b, carry);
                vec![self.resize(carry, 8, false), result]
            }
            (_, [a, b]) if a.len() == b.len() && a.len() == results.len() => {
                let lanes = a.iter().zip(*b).map(|(a, b)| self.x86_integer_lane(family, *a, *b));
                lanes.collect::<Option<_>>().ok_or_else(String::new)?
            }
            _ => return Err(String::new()),
        })
    }

    fn x86_integer_lane(&mut self, family: &str, a: Register, b: Register) -> Option<Register> {
        let (ty, byte) = (self.type_of(a), Type::Integer(8));
        Some(match family {
            "pavg" => {
                let [a, b] = [a, b].map(|value| self.resize(value, ty.width() + 1, false));
                let sum = self.integer(Add, a, b);
                let raised = self.integer_with(Add, sum, 1);
                self.bit_range(&[raised], 1, ty)
            }
            "pmulh" | "pmulhu" => {
                let product = self.product(a, family == "pmulh", b, family == "pmulh");
                self.bit_range(&[product], 16, ty)
            }
            "pmul" => {
                let product = self.product(a, true, b, true);
                let raised = self.integer_with(Add, product, 1 << 14);
                self.bit_range(&[raised], 15, ty)
            }
            "psign" => {
                let (zero, is_zero, is_negative) = (self.bits(0, ty), self.equals(b, 0), self.sign_bit(b));
                let (negated, kept) = (self.integer(Subtract, zero, a), self.select(is_zero, zero, a));
                self.select(is_negative, negated, kept)
            }
            "bzhi" => {
                let count = self.bit_range(&[b], 0, byte);
                self.lowest_bits(a, count)
            }
            "bextr" => {
                let [start, count] = [0, 8].map(|lowest| self.bit_range(&[b], lowest, byte));
                let shifted = self.shift_any_distance(LogicalShiftRight, a, start);
                self.lowest_bits(shifted, count)
            }
            "pdep" | "pext" => self.move_bits(a, b, family == "pdep"),
            _ => return None,
        })
    }

    /// Twice as wide as its factors.
    fn product(&mut self, a: Register, a_is_signed: bool, b: Register, b_is_signed: bool) -> Register {
        let width = 2 * self.width_of(a);
        let (a, b) = (self.resize(a, width, a_is_signed), self.resize(b, width, b_is_signed));
        self.integer(Multiply, a, b)
    }

    /// Unlike in C, a count of the width or more is valid, and shifts every bit out.
    fn shift_any_distance(&mut self, op: IntegerOp, lane: Register, count: Register) -> Register {
        let (ty, width) = (self.type_of(lane), self.width_of(lane));
        let last = self.bits((width - 1).into(), self.type_of(count));
        let is_too_far = self.less(last, count, false);
        let count = self.select(is_too_far, last, count);
        let (count, zero) = (self.resize(count, width, false), self.bits(0, ty));
        let shifted = self.integer(op, lane, count);
        if op == ArithmeticShiftRight { shifted } else { self.select(is_too_far, zero, shifted) }
    }

    fn lowest_bits(&mut self, value: Register, count: Register) -> Register {
        let ones = self.bits(u128::MAX, self.type_of(value));
        let upper = self.shift_any_distance(ShiftLeft, ones, count);
        let lower = self.not(upper);
        self.integer(And, value, lower)
    }

    /// Spreads the lowest bits of `value` over the places that the mask sets, or collects them from there.
    fn move_bits(&mut self, value: Register, mask: Register, spreads: bool) -> Register {
        let ty = self.type_of(value);
        let (mut result, mut rank) = (self.bits(0, ty), self.bits(0, ty));
        for place in 0..ty.width() {
            let place = self.bits(place.into(), ty);
            let is_set = self.integer(LogicalShiftRight, mask, place);
            let is_set = self.integer_with(And, is_set, 1);
            let (from, to) = if spreads { (rank, place) } else { (place, rank) };
            let bit = self.integer(LogicalShiftRight, value, from);
            let bit = self.integer(And, bit, is_set);
            let moved = self.integer(ShiftLeft, bit, to);
            (result, rank) = (self.integer(Or, result, moved), self.integer(Add, rank, is_set));
        }
        result
    }

    /// The shortest formula uses a mask as a mask, so that reals pass through it whole.
    fn logic(&mut self, table: TruthTable, operands: [Register; 3]) -> Register {
        let Some((_, split)) = table.cheapest_split() else {
            return self.bits(if table.0 == 0 { 0 } else { u128::MAX }, self.type_of(operands[0]));
        };
        let ([low, high], set) = (table.cases(split), operands[split]);
        let (clear, if_clear) = (self.not(set), self.logic(low, operands));
        if low.0 == !high.0 {
            return self.integer(Xor, set, if_clear);
        }
        let if_set = self.logic(high, operands);
        match (low.0, high.0) {
            (_, 0xff) => self.integer(Or, set, if_clear),
            (0xff, _) => self.integer(Or, clear, if_set),
            _ => {
                let (if_set, if_clear) = (self.integer(And, set, if_set), self.integer(And, clear, if_clear));
                self.integer(Or, if_set, if_clear)
            }
        }
    }
}
