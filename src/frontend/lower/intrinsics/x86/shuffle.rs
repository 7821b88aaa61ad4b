//! Operations that move lanes, or turn them into bits. They never look into the lanes that they move.

use super::{super::super::emit::Emitter, Lanes, Operation};
use crate::{
    ir::{Register, Type},
    term::IntegerOp,
};

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_shuffle(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, results) = (operation.name[0], operation.results);
        Ok(match (family, operation.arguments) {
            ("blendv" | "blendvps" | "blendvpd" | "pblendvb", [a, b, mask]) => self.under_mask(mask, b, a),
            ("insertps", [a, b, [control]]) => {
                let (control, zero) = (self.immediate(*control)? as usize, self.bits(0, results[0]));
                let lane = |lane: usize| match lane {
                    _ if control >> lane & 1 == 1 => zero,
                    _ if lane == control >> 4 & 3 => b[control >> 6],
                    _ => a[lane],
                };
                (0..4).map(lane).collect()
            }
            ("permd" | "permps" | "permvar", [a, indices]) => self.permute(a, indices, 0),
            ("vpermi2var", [a, indices, b]) => self.permute(&[*a, *b].concat(), indices, 0),
            ("vpermilvar" | "pshuf", [a, indices]) => {
                // The index of a double lies one bit up.
                let (count, lowest) = (self.lanes_per_block(a), i64::from(self.width_of(a[0]) == 64));
                let blocks = a.chunks(count).zip(indices.chunks(count));
                let lanes: Vec<_> = blocks.flat_map(|(a, indices)| self.permute(a, indices, lowest)).collect();
                let zeros = self.padded_with_zeros(Vec::new(), results);
                if family == "pshuf" { self.under_mask(indices, &zeros, &lanes) } else { lanes }
            }
            ("compress", [a, rest, mask]) => self.compress(a, mask, rest),
            ("expand", [a, rest, mask]) => self.expand(a, mask, rest),

            ("movmsk" | "pmovmskb", [a]) => {
                let signs = self.mask_bits(a);
                self.bit_ranges(&signs, 0, results)
            }
            ("kadd", [a, b]) => {
                let [a, b] = [a, b].map(|mask| self.bit_range(mask, 0, Type::Integer(mask.len() as u8)));
                let sum = self.integer(IntegerOp::Add, a, b);
                self.reinterpret(&[sum], Type::BOOL)
            }
            ("ptestz" | "ptestc" | "ptestnzc", [a, b]) => vec![self.test(&family[5..], a, b)],
            ("vtestz" | "vtestc" | "vtestnzc" | "ktestz" | "ktestc", [a, b]) => {
                let (a, b) = (self.mask_bits(a), self.mask_bits(b));
                vec![self.test(&family[5..], &a, &b)]
            }
            _ => return Err(String::new()),
        })
    }

    /// Each index counts from its bit `lowest`, and modulo the number of lanes.
    fn permute(&mut self, lanes: &[Register], indices: &[Register], lowest: i64) -> Vec<Register> {
        let lane = |index: &Register| {
            let index = self.bit_range(&[*index], lowest, Type::Integer(lanes.len().ilog2() as u8));
            self.pick(lanes, index)
        };
        indices.iter().map(lane).collect()
    }

    /// `z` says that `b` has no bit in common with `a`, `c` that it has none beyond `a`, and `nzc` that neither holds.
    fn test(&mut self, flag: &str, a: &[Register], b: &[Register]) -> Register {
        let truth = self.bits(1, Type::BOOL);
        let [z, c] = [false, true].map(|is_inverted| {
            a.iter().zip(b).fold(truth, |all, (a, b)| {
                let a = if is_inverted { self.not(*a) } else { *a };
                let common = self.integer(IntegerOp::And, a, *b);
                let is_zero = self.equals(common, 0);
                self.integer(IntegerOp::And, all, is_zero)
            })
        });
        let holds = match flag {
            "z" => z,
            "c" => c,
            _ => {
                let either = self.integer(IntegerOp::Or, z, c);
                self.not(either)
            }
        };
        self.resize(holds, 32, false)
    }
}
