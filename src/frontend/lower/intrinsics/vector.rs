//! The intrinsics that work across the lanes of a vector, or access memory under a mask.

use llvm_sys::LLVMOpcode::*;

use super::{
    super::{Lowered, emit::Emitter},
    Intrinsic,
};
use crate::{
    ir::{Builtin, Register, Type},
    term::{IntegerOp, to_signed},
};

impl Emitter<'_, '_, '_> {
    pub(super) fn vector_intrinsic(&mut self, name: &[&str], intrinsic: &Intrinsic<'_>) -> Lowered<Vec<Register>> {
        let (arguments, results): (Vec<&[Register]>, _) =
            (intrinsic.arguments.iter().map(Vec::as_slice).collect(), &intrinsic.results);
        Ok(match (name, &arguments[..]) {
            (["vector", "reduce", operation, ..], _) => vec![self.reduce(operation, &arguments.concat())?],
            (["vector", "reverse", ..], [lanes]) => lanes.iter().rev().copied().collect(),
            (["vector", "splice", ..], [first, second, [start]]) => {
                let start = to_signed(self.immediate(*start)?, 32).rem_euclid(first.len() as i128) as usize;
                [&first[start..], &second[..start]].concat()
            }
            (["vector", "extract", ..], [lanes, [start]]) => {
                lanes[self.immediate(*start)? as usize..][..results.len()].to_vec()
            }
            (["vector", "insert", ..], [lanes, part, [start]]) => {
                let start = self.immediate(*start)? as usize;
                [&lanes[..start], part, &lanes[start + part.len()..]].concat()
            }
            (["vector", "interleave2", ..], [even, odd]) => even.iter().zip(*odd).flat_map(|(a, b)| [*a, *b]).collect(),
            (["vector", "deinterleave2", ..], [lanes]) => {
                lanes.iter().step_by(2).chain(lanes[1..].iter().step_by(2)).copied().collect()
            }
            (["vector", "compress", ..], [lanes, mask, rest]) => self.compress(lanes, mask, rest),
            (["stepvector", ..], []) => (0..).zip(results).map(|(lane, ty)| self.bits(lane, *ty)).collect(),
            (["get", "active", "lane", "mask", ..], [[base], [count]]) => {
                let left = self.saturating(IntegerOp::Subtract, *count, *base, false);
                let is_active = |lane| {
                    let lane = self.bits(lane, self.type_of(left));
                    self.less(lane, left, false)
                };
                (0..results.len() as u128).map(is_active).collect()
            }

            (["masked", "load", ..], [[base], _, mask, rest]) => {
                let pointers = self.lane_pointers(*base, rest)?;
                self.load_lanes(&pointers, mask, rest, intrinsic.drops_lanes)
            }
            (["masked", "store", ..], [lanes, [base], _, mask]) => {
                let pointers = self.lane_pointers(*base, lanes)?;
                self.store_lanes(&pointers, mask, lanes)
            }
            (["masked", "gather", ..], [pointers, _, mask, rest]) => {
                self.load_lanes(pointers, mask, rest, intrinsic.drops_lanes)
            }
            (["masked", "scatter", ..], [lanes, pointers, _, mask]) => self.store_lanes(pointers, mask, lanes),
            (["masked", "expandload", ..], [[base], mask, rest]) => {
                let pointers = self.packed_pointers(*base, mask, rest)?;
                self.load_lanes(&pointers, mask, rest, false)
            }
            (["masked", "compressstore", ..], [lanes, [base], mask]) => {
                let pointers = self.packed_pointers(*base, mask, lanes)?;
                self.store_lanes(&pointers, mask, lanes)
            }
            _ => return Err(String::new()),
        })
    }

    fn reduce(&mut self, operation: &str, lanes: &[Register]) -> Lowered<Register> {
        let ty = self.type_of(lanes[0]);
        lanes[1..].iter().try_fold(lanes[0], |result, lane| {
            let opcode = match operation {
                "add" => LLVMAdd,
                "mul" => LLVMMul,
                "and" => LLVMAnd,
                "or" => LLVMOr,
                "xor" => LLVMXor,
                "fadd" => LLVMFAdd,
                "fmul" => LLVMFMul,
                "fmin" | "fmax" | "fminimum" | "fmaximum" => {
                    return Ok(self.extreme(*lane, result, operation.starts_with("fmin"), !operation.ends_with("mum")));
                }
                "smin" | "umin" => return Ok(self.minimum(*lane, result, operation != "umin")),
                "smax" | "umax" => return Ok(self.maximum(*lane, result, operation != "umax")),
                _ => return Err(String::new()),
            };
            self.scalar_operation(opcode, &[result, *lane], ty)
        })
    }

    fn lane_size(&self, lanes: &[Register]) -> Lowered<u64> {
        match self.width_of(lanes[0]) {
            width if width >= 8 && width.is_power_of_two() => Ok((width / 8).into()),
            width => Err(format!("its lanes have {width} bits")),
        }
    }

    /// Where each lane of a vector at `base` lies.
    pub(super) fn lane_pointers(&mut self, base: Register, lanes: &[Register]) -> Lowered<Vec<Register>> {
        let size = self.lane_size(lanes)?;
        let indices: Vec<_> = (0..lanes.len() as u64).map(|lane| self.long(lane)).collect();
        Ok(indices.into_iter().map(|index| self.offset(base, index, size)).collect())
    }

    /// For each lane, how many lanes before it are on.
    fn ranks(&mut self, mask: &[Register]) -> Vec<Register> {
        let mut count = self.bits(0, Type::INT);
        let rank = |is_on: &Register| {
            let step = self.resize(*is_on, 32, false);
            let next = self.integer(IntegerOp::Add, count, step);
            std::mem::replace(&mut count, next)
        };
        mask.iter().map(rank).collect()
    }

    /// Where each lane lies if only those that are on take up room.
    fn packed_pointers(&mut self, base: Register, mask: &[Register], lanes: &[Register]) -> Lowered<Vec<Register>> {
        let size = self.lane_size(lanes)?;
        Ok(self.ranks(mask).into_iter().map(|rank| self.offset(base, rank, size)).collect())
    }

    /// The lanes that are on, moved to the front of `rest`.
    pub(super) fn compress(&mut self, lanes: &[Register], mask: &[Register], rest: &[Register]) -> Vec<Register> {
        let (ranks, mut results) = (self.ranks(mask), rest.to_vec());
        for (source, lane) in lanes.iter().enumerate() {
            for (target, result) in (0..).zip(&mut results[..=source]) {
                let is_next = self.equals(ranks[source], target);
                let goes_there = self.integer(IntegerOp::And, mask[source], is_next);
                *result = self.select(goes_there, *lane, *result);
            }
        }
        results
    }

    /// The first lanes, spread over the lanes of `rest` that are on.
    pub(super) fn expand(&mut self, lanes: &[Register], mask: &[Register], rest: &[Register]) -> Vec<Register> {
        let ranks = self.ranks(mask);
        let lane = |target: usize| {
            let source = self.pick(&lanes[..=target], ranks[target]);
            self.select(mask[target], source, rest[target])
        };
        (0..lanes.len()).map(lane).collect()
    }

    /// A lane that is off is no access, and keeps its value in `rest`, unless it is dropped anyway.
    pub(super) fn load_lanes(
        &mut self,
        pointers: &[Register],
        mask: &[Register],
        rest: &[Register],
        drops_lanes: bool,
    ) -> Vec<Register> {
        let load = |((pointer, is_on), rest): ((&Register, &Register), &Register)| {
            let ty = self.type_of(*rest);
            match self.body.constant_bits(*is_on) {
                Some(0) => *rest,
                Some(_) => self.load(*pointer, 0, ty),
                None if drops_lanes => self.builtin(Builtin::MaskedLoad, &[*is_on, *pointer], &[ty])[0],
                None => self.builtin(Builtin::MaskedLoad, &[*is_on, *pointer, *rest], &[ty])[0],
            }
        };
        pointers.iter().zip(mask).zip(rest).map(load).collect()
    }

    /// Writes the lanes that are on, lowest first. There is no result.
    pub(super) fn store_lanes(
        &mut self,
        pointers: &[Register],
        mask: &[Register],
        lanes: &[Register],
    ) -> Vec<Register> {
        for ((pointer, is_on), lane) in pointers.iter().zip(mask).zip(lanes) {
            match self.body.constant_bits(*is_on) {
                Some(0) => {}
                Some(_) => self.store(*pointer, 0, *lane),
                None => drop(self.builtin(Builtin::MaskedStore, &[*is_on, *pointer, *lane], &[])),
            }
        }
        Vec::new()
    }
}
