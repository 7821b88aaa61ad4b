//! Sends each computing intrinsic to its model, lane by lane where the lanes are independent.

use llvm_sys::{LLVMOpcode::*, LLVMRealPredicate::*};

use super::{
    super::{Lowered, emit::Emitter},
    Intrinsic,
};
use crate::{
    ir::{Register, Type},
    term::IntegerOp,
};

/// What `FLT_ROUNDS` is when results are rounded to the nearest number.
const ROUNDS_TO_NEAREST: u128 = 1;

impl Emitter<'_, '_, '_> {
    pub(super) fn compute_intrinsic(&mut self, intrinsic: &Intrinsic<'_>) -> Lowered<Vec<Register>> {
        let name: Vec<_> = intrinsic.name.trim_start_matches("experimental.").split('.').collect();
        let result = match &name[..] {
            ["vector" | "masked" | "stepvector", ..] | ["get", "active", ..] => self.vector_intrinsic(&name, intrinsic),
            ["x86", rest @ ..] => self.x86_intrinsic(rest, intrinsic),
            ["get" | "flt", "rounding" | "rounds"] => {
                self.require_rounding_to_nearest();
                Ok(vec![self.bits(ROUNDS_TO_NEAREST, Type::INT)])
            }
            ["frexp", ..] | [_, "with", "overflow", ..] => self.pairs(name[0], intrinsic),
            _ if intrinsic.results.is_empty() => Err(String::new()),
            _ => (intrinsic.results.iter().enumerate())
                .map(|(lane, ty)| self.lane(&name, &intrinsic.lane(lane), *ty, &intrinsic.label))
                .collect(),
        };
        result.map_err(|problem| {
            let separator = if problem.is_empty() { "" } else { ": " };
            format!("the intrinsic `llvm.{}` is not supported{separator}{problem}", intrinsic.name)
        })
    }

    pub(super) fn lane(&mut self, name: &[&str], operands: &[Register], ty: Type, label: &str) -> Lowered<Register> {
        if let ["constrained", rest @ ..] = name {
            return self.constrained_lane(rest, operands, ty, label);
        }
        if operands.first().is_some_and(|first| matches!(self.type_of(*first), Type::Real(_))) {
            return self.real_lane(name, operands, ty);
        }
        self.integer_lane(name, operands, ty).ok_or_else(String::new)
    }

    /// Nothing rounds and nothing traps, so these are the plain operations.
    fn constrained_lane(&mut self, name: &[&str], operands: &[Register], ty: Type, label: &str) -> Lowered<Register> {
        let opcode = match (name.first().copied().unwrap_or_default(), operands) {
            ("fadd", _) => LLVMFAdd,
            ("fsub", _) => LLVMFSub,
            ("fmul", _) => LLVMFMul,
            ("fdiv", _) => LLVMFDiv,
            ("frem", _) => LLVMFRem,
            ("fpext" | "fptrunc", _) => LLVMFPExt,
            ("fptosi", _) => LLVMFPToSI,
            ("fptoui", _) => LLVMFPToUI,
            ("sitofp", _) => LLVMSIToFP,
            ("uitofp", _) => LLVMUIToFP,
            ("fcmp" | "fcmps", &[a, b]) => {
                let predicate = match label {
                    "oeq" => LLVMRealOEQ,
                    "one" => LLVMRealONE,
                    "olt" => LLVMRealOLT,
                    "ole" => LLVMRealOLE,
                    "ogt" => LLVMRealOGT,
                    "oge" => LLVMRealOGE,
                    "ueq" => LLVMRealUEQ,
                    "une" => LLVMRealUNE,
                    "ult" => LLVMRealULT,
                    "ule" => LLVMRealULE,
                    "ugt" => LLVMRealUGT,
                    "uge" => LLVMRealUGE,
                    "ord" => LLVMRealORD,
                    "uno" => LLVMRealUNO,
                    _ => return Err(format!("`{label}` is no comparison")),
                };
                return Ok(self.real_compare_as(predicate, a, b));
            }
            ("", _) => return Err(String::new()),
            _ => return self.lane(name, operands, ty, label),
        };
        self.scalar_operation(opcode, operands, ty)
    }

    /// An intrinsic with two results for each lane. The first results of all lanes come first.
    fn pairs(&mut self, family: &str, intrinsic: &Intrinsic<'_>) -> Lowered<Vec<Register>> {
        let (count, signed) = (intrinsic.results.len() / 2, family.starts_with('s'));
        let mut results = vec![0; 2 * count];
        for lane in 0..count {
            [results[lane], results[count + lane]] = match (family, &intrinsic.lane(lane)[..]) {
                ("sadd" | "uadd", &[a, b]) => self.with_overflow(IntegerOp::Add, a, b, signed),
                ("ssub" | "usub", &[a, b]) => self.with_overflow(IntegerOp::Subtract, a, b, signed),
                ("smul" | "umul", &[a, b]) => self.with_overflow(IntegerOp::Multiply, a, b, signed),
                ("frexp", &[a]) => self.split_exponent(a, intrinsic.results[count])?,
                _ => return Err(String::new()),
            };
        }
        Ok(results)
    }

    /// An argument that selects what an intrinsic does.
    pub(super) fn immediate(&self, argument: Register) -> Lowered<u128> {
        self.body.constant_bits(argument).ok_or_else(|| "its control operand is not a constant".into())
    }
}
