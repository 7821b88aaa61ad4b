//! The intrinsics that compute each lane from the same lane of their arguments.

use super::{
    super::{Lowered, emit::Emitter},
    Intrinsic,
};
use crate::ir::{Register, Type, UnaryOp};

impl Emitter<'_, '_, '_> {
    pub fn compute_intrinsic(&mut self, intrinsic: &Intrinsic<'_>) -> Lowered<Vec<Register>> {
        let unsupported = || format!("the intrinsic `llvm.{}` is not supported", intrinsic.name);
        if intrinsic.results.is_empty() {
            return Err(unsupported());
        }
        let lanes = intrinsic.results.iter().enumerate().map(|(lane, ty)| {
            let operands: Vec<_> =
                intrinsic.arguments.iter().filter_map(|lanes| lanes.get(lane).or(lanes.first()).copied()).collect();
            self.lane(intrinsic.family(), &operands, *ty).ok_or_else(unsupported)
        });
        lanes.collect()
    }

    fn lane(&mut self, family: &str, operands: &[Register], ty: Type) -> Option<Register> {
        Some(match (family, operands) {
            ("fmuladd" | "fma", &[a, b, c]) => self.multiply_add(a, b, c),
            ("fabs", &[a]) => self.unary(UnaryOp::Abs, a, ty),
            ("sqrt", &[a]) => self.unary(UnaryOp::Sqrt, a, ty),
            ("floor", &[a]) => self.unary(UnaryOp::Floor, a, ty),
            _ => self.call_real_function(family, operands, ty).ok()?,
        })
    }
}
