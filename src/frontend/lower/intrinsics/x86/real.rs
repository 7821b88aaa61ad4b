//! Arithmetic and comparisons on reals. Nothing rounds, so the rounding operand of AVX-512 changes nothing here.

use llvm_sys::LLVMRealPredicate::*;

use super::{
    super::{
        super::{Lowered, emit::Emitter},
        real::Rounding,
    },
    Lanes, Operation, with_upper_lanes,
};
use crate::{
    ir::{Builtin, Predicate, RealOp, Register, Type, UnaryOp},
    term::{IntegerOp, Rational},
};

/// The rounding in the two lowest bits of a control. With the next bit set it is the processor's.
pub(super) fn rounding_of(control: u128) -> Rounding {
    match control & 7 {
        0 => Rounding::NearestEven,
        1 => Rounding::Down,
        2 => Rounding::Up,
        3 => Rounding::TowardZero,
        _ => Rounding::Current,
    }
}

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_real(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, results) = (operation.name[0], operation.results);
        Ok(match (family, operation.arguments) {
            ("vfmadd" | "vfmaddsub", [a, b, c, ..]) => {
                let lane = |lane: usize| {
                    let subtracts = family == "vfmaddsub" && lane.is_multiple_of(2);
                    let addend = if subtracts { self.negate(c[lane]) } else { c[lane] };
                    self.multiply_add(a[lane], b[lane], addend)
                };
                (0..a.len()).map(lane).collect()
            }
            ("addsub", [a, b]) => {
                let ops = [RealOp::Subtract, RealOp::Add].into_iter().cycle();
                a.iter().zip(*b).zip(ops).map(|((a, b), op)| self.real(op, *a, *b)).collect()
            }
            ("hadd" | "hsub", [a, b]) => {
                let op = if family == "hadd" { RealOp::Add } else { RealOp::Subtract };
                self.interleaved_blocks(a, b).chunks(2).map(|pair| self.real(op, pair[0], pair[1])).collect()
            }
            ("dp" | "dpps" | "dppd", [a, b, [control]]) => self.dot_products(a, b, self.immediate(*control)?),

            ("cmp", [a, b, [control], mask @ ..]) => {
                let (control, count) = (self.immediate(*control)?, if operation.is_scalar() { 1 } else { a.len() });
                let truths: Vec<_> = (0..count).map(|lane| self.compare_by(control, a[lane], b[lane])).collect();
                match mask.first() {
                    Some(mask) => self.masked_truths(&truths, mask, results),
                    None => [self.lane_masks(&truths, results[0]), a[count..].to_vec()].concat(),
                }
            }
            ("vcomi", [a, b, [control], _]) => {
                let holds = self.compare_by(self.immediate(*control)?, a[0], b[0]);
                vec![self.resize(holds, 32, false)]
            }
            (_, [a, b]) if family.trim_start_matches('u').starts_with("comi") => {
                let control = match family.trim_start_matches('u') {
                    "comieq" => 0,
                    "comilt" => 1,
                    "comile" => 2,
                    "comineq" => 4,
                    "comige" => 13,
                    _ => 14,
                };
                let holds = self.compare_by(control, a[0], b[0]);
                vec![self.resize(holds, 32, false)]
            }
            ("fpclass", [a, [control], mask @ ..]) => {
                // LLVM's classes for each bit: NaN, +0, -0, +infinity, -infinity, subnormal, finite negative, NaN.
                let (control, table) = (self.immediate(*control)?, [2, 64, 32, 512, 4, 16 | 128, 8 | 16, 1]);
                let classes = (0..8).filter(|bit| control >> bit & 1 == 1).fold(0, |all, bit| all | table[bit]);
                let lanes = if operation.is_scalar() { &a[..1] } else { a };
                let truths: Vec<_> = lanes.iter().map(|lane| self.is_of_class(*lane, classes)).collect();
                mask.first().map_or(truths.clone(), |mask| self.masked_truths(&truths, mask, results))
            }
            _ => return self.x86_lanewise(operation),
        })
    }

    /// The operations that compute a lane from one or two others, perhaps under a mask.
    fn x86_lanewise(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, is_scalar) = (operation.name[0], operation.is_scalar());
        let (operands, has_control) = match family {
            "add" | "sub" | "mul" | "div" | "min" | "max" => (2, false),
            "range" => (2, true),
            "sqrt" | "rcp" | "rsqrt" | "rcp14" | "rsqrt14" => (1, false),
            "round" | "rndscale" | "reduce" => (1, true),
            _ => return Err(String::new()),
        };
        // The vectors are the operands and then what fills the lanes that are off. A scalar operation on one
        // operand may have another before it, for the upper lanes. The control has 32 bits, and a mask has fewer.
        let (vectors, scalars): (Vec<&[Register]>, Vec<_>) = operation.arguments.iter().partition(|a| a.len() > 1);
        let control = scalars.iter().find(|scalar| has_control && self.width_of(scalar[0]) == 32);
        let control = control.map_or(Ok(0), |control| self.immediate(control[0]))?;
        let mask = scalars.iter().find(|scalar| self.width_of(scalar[0]) < 32);
        let end = vectors.len() - usize::from(mask.is_some());
        if end < operands || !matches!(operation.results.first(), Some(Type::Real(32 | 64))) {
            return Err(String::new());
        }
        let (a, b) = (vectors[end - operands], vectors[end - 1]);
        let count = if is_scalar { 1 } else { a.len() };
        let lanes = (0..count).map(|lane| self.x86_real_lane(family, a[lane], b[lane], control));
        let mut lanes = lanes.collect::<Lowered<Vec<_>>>()?;
        if let Some(mask) = mask {
            lanes = self.under_mask(mask, &lanes, vectors[end]);
        }
        Ok(if is_scalar { with_upper_lanes(lanes[0], vectors[0]) } else { lanes })
    }

    fn x86_real_lane(&mut self, family: &str, a: Register, b: Register, control: u128) -> Lowered<Register> {
        let ty = self.type_of(a);
        Ok(match family {
            "add" => self.real(RealOp::Add, a, b),
            "sub" => self.real(RealOp::Subtract, a, b),
            "mul" => self.real(RealOp::Multiply, a, b),
            "div" => self.real(RealOp::Divide, a, b),
            "min" | "max" => self.extreme_or_second(a, b, family == "min"),
            "sqrt" => self.unary(UnaryOp::Sqrt, a, ty),
            "range" => self.range(a, b, control),
            "round" => self.round(a, rounding_of(control)),
            "rndscale" | "reduce" => {
                let scale = self.real_constant(&Rational::power_of_two((control >> 4 & 15) as isize), ty);
                let scaled = self.real(RealOp::Multiply, a, scale);
                let whole = self.round(scaled, rounding_of(control));
                let rounded = self.real(RealOp::Divide, whole, scale);
                if family == "reduce" { self.real(RealOp::Subtract, a, rounded) } else { rounded }
            }
            _ => self.estimate(family, a),
        })
    }

    /// A reciprocal, or that of the root, times an unknown factor within the documented error.
    fn estimate(&mut self, family: &str, a: Register) -> Register {
        let ty = self.type_of(a);
        let divisor = if family.starts_with("rsqrt") { self.unary(UnaryOp::Sqrt, a, ty) } else { a };
        let one = self.real_constant(&Rational::ONE, ty);
        let exact = self.real(RealOp::Divide, one, divisor);

        // An undefined lane stays undefined through `exact`. Any argument will do for its error.
        let is_defined = self.builtin(Builtin::IsDefined, &[exact], &[Type::INT])[0];
        let is_defined = self.resize(is_defined, 1, false);
        let argument = self.select(is_defined, exact, one);
        let (name, zero) = (self.text(&format!("error of {family}.f{}", ty.width())), self.bits(0, ty));
        let error = self.builtin(Builtin::Approximate, &[name, argument, zero], &[ty])[0];
        let bound = match family.ends_with("14") {
            true => Rational::power_of_two(-14),
            false => &Rational::power_of_two(-12) + &Rational::power_of_two(-13),
        };
        let (least, greatest) = (self.real_constant(&-&bound, ty), self.real_constant(&bound, ty));
        for (low, high) in [(least, error), (error, greatest)] {
            let is_ordered = self.real_compare(Predicate::LESS.not(), high, low);
            let fact = self.resize(is_ordered, 32, false);
            self.builtin(Builtin::Fact, &[fact], &[]);
        }
        self.multiply_add(exact, error, exact)
    }

    /// The two lowest bits choose the least or the greatest, by value or by size. The next two choose the sign.
    fn range(&mut self, a: Register, b: Register, control: u128) -> Register {
        let ty = self.type_of(a);
        let mut is_less = self.less(a, b, true);
        if control & 2 != 0 {
            let [a, b] = [a, b].map(|value| self.unary(UnaryOp::Abs, value, ty));
            let (is_smaller, is_tie) = (self.less(a, b, true), self.real_compare(Predicate::EQUAL, a, b));
            is_less = self.select(is_tie, is_less, is_smaller);
        }
        let chosen = if control & 1 == 0 { self.select(is_less, a, b) } else { self.select(is_less, b, a) };
        match control >> 2 & 3 {
            0 => self.copy_sign(chosen, a),
            1 => chosen,
            2 => self.unary(UnaryOp::Abs, chosen, ty),
            _ => {
                let size = self.unary(UnaryOp::Abs, chosen, ty);
                self.negate(size)
            }
        }
    }

    /// In each block, the upper half of the control picks the products, and the lower half the lanes for their sum.
    fn dot_products(&mut self, a: &[Register], b: &[Register], control: u128) -> Vec<Register> {
        let (count, zero, mut results) = (self.lanes_per_block(a), self.bits(0, self.type_of(a[0])), Vec::new());
        for (a, b) in a.chunks(count).zip(b.chunks(count)) {
            let chosen = (0..count).filter(|lane| control >> (4 + lane) & 1 == 1);
            let sum = chosen.fold(zero, |sum, lane| self.multiply_add(a[lane], b[lane], sum));
            results.extend((0..count).map(|lane| if control >> lane & 1 == 1 { sum } else { zero }));
        }
        results
    }

    /// The upper sixteen predicates differ from the lower only in which NaNs signal.
    fn compare_by(&mut self, control: u128, a: Register, b: Register) -> Register {
        let predicate = match control & 15 {
            0 => LLVMRealOEQ,
            1 => LLVMRealOLT,
            2 => LLVMRealOLE,
            3 => LLVMRealUNO,
            4 => LLVMRealUNE,
            5 => LLVMRealUGE,
            6 => LLVMRealUGT,
            7 => LLVMRealORD,
            8 => LLVMRealUEQ,
            9 => LLVMRealULT,
            10 => LLVMRealULE,
            11 => LLVMRealPredicateFalse,
            12 => LLVMRealONE,
            13 => LLVMRealOGE,
            14 => LLVMRealOGT,
            _ => LLVMRealPredicateTrue,
        };
        self.real_compare_as(predicate, a, b)
    }

    /// All ones or all zeros.
    fn lane_masks(&mut self, truths: &[Register], ty: Type) -> Vec<Register> {
        let lane = |holds: &Register| {
            let bits = self.resize(*holds, ty.width(), true);
            self.retype(bits, ty)
        };
        truths.iter().map(lane).collect()
    }

    fn masked_truths(&mut self, truths: &[Register], mask: &[Register], results: &[Type]) -> Vec<Register> {
        let mask = self.mask_bits(mask);
        let truths: Vec<_> = truths.iter().zip(mask).map(|(a, b)| self.integer(IntegerOp::And, *a, b)).collect();
        self.bit_ranges(&truths, 0, results)
    }
}
