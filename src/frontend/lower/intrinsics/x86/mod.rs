//! The intrinsics of SSE to AVX-512 that clang does not turn into plain vector code.
//!
//! One operation has many names, which differ in the instruction set and the vector's width.
//! A model goes by the rest of the name and by the shapes of the arguments.

mod convert;
mod integer;
mod memory;
mod real;
mod shuffle;

use super::{
    super::{Lowered, emit::Emitter},
    Intrinsic,
};
use crate::ir::{Register, Type};

/// The lanes of a result. An error without a text says that the name is unknown.
type Lanes = Lowered<Vec<Register>>;

/// A call of one of these intrinsics.
struct Operation<'i> {
    /// The parts of the name, without the instruction set and a leading `mask`.
    name: &'i [&'i str],
    arguments: &'i [&'i [Register]],
    results: &'i [Type],
}

impl Operation<'_> {
    /// Whether only the lowest lane is computed. The others are those of the first argument.
    fn is_scalar(&self) -> bool {
        matches!(self.name.get(1), Some(&("ss" | "sd")))
    }
}

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_intrinsic(&mut self, name: &[&str], intrinsic: &Intrinsic<'_>) -> Lanes {
        let name = match name {
            ["addcarry" | "subborrow" | "vcvtps2ph", ..] => name,
            ["avx512", "mask", rest @ ..] => rest,
            ["sse" | "sse2" | "sse3" | "ssse3" | "sse41" | "avx" | "avx2" | "fma" | "avx512" | "bmi", rest @ ..] => {
                rest
            }
            _ => &[],
        };
        if name.is_empty() {
            return Err(String::new());
        }
        let arguments: Vec<_> = intrinsic.arguments.iter().map(Vec::as_slice).collect();
        let operation = Operation { name, arguments: &arguments, results: &intrinsic.results };
        for model in [Self::x86_real, Self::x86_convert, Self::x86_shuffle, Self::x86_integer, Self::x86_memory] {
            match model(self, &operation) {
                Err(problem) if problem.is_empty() => {}
                result => return result,
            }
        }
        Err(String::new())
    }

    /// Whether each lane is on: by a bit of an integer, by a truth value, or by the sign of a lane.
    fn mask_bits(&mut self, mask: &[Register]) -> Vec<Register> {
        match mask {
            [_] => self.reinterpret(mask, Type::BOOL),
            _ if self.type_of(mask[0]) == Type::BOOL => mask.to_vec(),
            _ => mask.iter().map(|lane| self.sign_bit(*lane)).collect(),
        }
    }

    /// The lanes that are on, and elsewhere those of `rest`.
    fn under_mask(&mut self, mask: &[Register], lanes: &[Register], rest: &[Register]) -> Vec<Register> {
        let mask = self.mask_bits(mask);
        self.blend(&mask, lanes, rest)
    }

    fn padded_with_zeros(&mut self, mut lanes: Vec<Register>, results: &[Type]) -> Vec<Register> {
        lanes.extend(results.iter().skip(lanes.len()).map(|ty| self.bits(0, *ty)));
        lanes
    }

    /// Most operations do not cross the 128-bit blocks of a vector.
    fn lanes_per_block(&self, lanes: &[Register]) -> usize {
        usize::from(128 / self.width_of(lanes[0]))
    }

    /// Block by block, the lanes of `a` and then those of `b`.
    fn interleaved_blocks(&self, a: &[Register], b: &[Register]) -> Vec<Register> {
        let count = self.lanes_per_block(a);
        a.chunks(count).zip(b.chunks(count)).flat_map(|(a, b)| [a, b].concat()).collect()
    }
}

fn with_upper_lanes(lowest: Register, upper: &[Register]) -> Vec<Register> {
    [&[lowest], &upper[1..]].concat()
}
