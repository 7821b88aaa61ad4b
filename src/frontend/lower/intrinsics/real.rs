//! The intrinsics on reals that compute each lane by itself. Those that are exact are built inline.

use llvm_sys::LLVMRealPredicate::{LLVMRealOEQ, LLVMRealOGE, LLVMRealOLT};

use super::{
    super::{Lowered, emit::Emitter},
    integer::limits,
};
use crate::{
    ir::{RealOp, Register, Type, UnaryOp},
    term::{FloatFormat, IntegerOp, Rational},
};

/// How a real becomes a whole number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    /// What `fesetround` has set.
    Current,
    NearestEven,
    NearestAway,
    Down,
    Up,
    TowardZero,
}

fn format_of(ty: Type) -> FloatFormat {
    FloatFormat::of_width(ty.width().into()).expect("every floating type has a format")
}

impl Emitter<'_, '_, '_> {
    /// `name` is the intrinsic's, cut at its dots.
    pub(super) fn real_lane(&mut self, name: &[&str], operands: &[Register], ty: Type) -> Lowered<Register> {
        Ok(match (name, operands) {
            (["fmuladd" | "fma", ..], &[a, b, c]) => self.multiply_add(a, b, c),
            (["fabs", ..], &[a]) => self.unary(UnaryOp::Abs, a, ty),
            (["sqrt", ..], &[a]) => self.unary(UnaryOp::Sqrt, a, ty),
            (["minnum" | "maxnum" | "minimum" | "maximum", ..], &[a, b]) => {
                self.extreme(a, b, name[0].starts_with("min"), name[0].ends_with("num"))
            }
            (["copysign", ..], &[a, b]) => self.copy_sign(a, b),
            (["floor", ..], &[a]) => self.round(a, Rounding::Down),
            (["ceil", ..], &[a]) => self.round(a, Rounding::Up),
            (["trunc", ..], &[a]) => self.round(a, Rounding::TowardZero),
            (["round", ..], &[a]) => self.round(a, Rounding::NearestAway),
            (["roundeven", ..], &[a]) => self.round(a, Rounding::NearestEven),
            (["rint" | "nearbyint", ..], &[a]) => self.round(a, Rounding::Current),
            (["lround" | "llround", ..], &[a]) => self.round_to_integer(a, Rounding::NearestAway, true, ty),
            (["lrint" | "llrint", ..], &[a]) => self.round_to_integer(a, Rounding::Current, true, ty),
            (["fptosi" | "fptoui", "sat", ..], &[a]) => self.saturate_to_integer(a, name[0] == "fptosi", ty),
            (["is", "fpclass", ..], &[a, classes]) => self.is_of_class(a, self.immediate(classes)?),
            (["powi", ..], &[base, exponent]) => match self.body.constant_bits(exponent) {
                Some(bits) => self.power(base, crate::term::to_signed(bits, self.width_of(exponent).into())),
                None => {
                    let exponent = self.unary(UnaryOp::FromInteger { signed: true }, exponent, ty);
                    self.call_real_function("pow", &[base, exponent], ty)?
                }
            },
            _ => self.call_real_function(name[0], operands, ty)?,
        })
    }

    /// A number that the floating type holds exactly.
    pub(super) fn real_constant(&mut self, number: &Rational, ty: Type) -> Register {
        self.bits(format_of(ty).round(number), ty)
    }

    pub(super) fn negate(&mut self, a: Register) -> Register {
        self.unary(UnaryOp::Negate, a, self.type_of(a))
    }

    fn is_below_zero(&mut self, a: Register) -> Register {
        let zero = self.bits(0, self.type_of(a));
        self.real_compare_as(LLVMRealOLT, a, zero)
    }

    /// The lesser or the greater, and `b` if either is a NaN.
    pub(super) fn extreme_or_second(&mut self, a: Register, b: Register, is_least: bool) -> Register {
        let (low, high) = if is_least { (a, b) } else { (b, a) };
        let is_first = self.real_compare_as(LLVMRealOLT, low, high);
        self.select(is_first, a, b)
    }

    /// The lesser or the greater. Of a NaN and a number, it is the number if it `skips_nan`, and else the NaN.
    pub(super) fn extreme(&mut self, a: Register, b: Register, is_least: bool, skips_nan: bool) -> Register {
        let (chosen, is_number) =
            (self.extreme_or_second(a, b, is_least), self.is_number(if skips_nan { b } else { a }));
        self.select(is_number, chosen, a)
    }

    /// Refuses what depends on the direction of rounding, unless that is the usual one.
    pub fn require_rounding_to_nearest(&mut self) {
        // The variable is linked in only if the program can change it.
        let direction = self.lowering.module.variables().find(|variable| variable.name() == "__symrs_rounding");
        let Some(direction) = direction.and_then(|variable| self.lowering.scalar_constant(variable).ok()) else {
            return;
        };
        let place = self.constant(direction, Type::Pointer);
        let direction = self.load(place, 0, Type::INT);
        self.refuse_if(direction, "a result depends on the directed rounding that `fesetround` has set");
    }

    pub(super) fn copy_sign(&mut self, size: Register, sign: Register) -> Register {
        // The bit counts for the constant -0. The comparison comes first, to make untyped bytes a real.
        let (is_below, has_bit) = (self.is_below_zero(sign), self.sign_bit(sign));
        let is_negative = self.integer(IntegerOp::Or, is_below, has_bit);
        let size = self.unary(UnaryOp::Abs, size, self.type_of(size));
        let negated = self.negate(size);
        self.select(is_negative, negated, size)
    }

    pub(super) fn round(&mut self, a: Register, rounding: Rounding) -> Register {
        let ty = self.type_of(a);
        let half = self.real_constant(&Rational::power_of_two(-1), ty);
        match rounding {
            Rounding::Current => {
                self.require_rounding_to_nearest();
                self.round(a, Rounding::NearestEven)
            }
            Rounding::Down => self.unary(UnaryOp::Floor, a, ty),
            Rounding::Up => {
                let mirrored = self.negate(a);
                let rounded = self.round(mirrored, Rounding::Down);
                self.negate(rounded)
            }
            Rounding::TowardZero | Rounding::NearestAway => {
                let (is_negative, mirrored) = (self.is_below_zero(a), self.negate(a));
                let [rounded, mirrored] = [a, mirrored].map(|a| {
                    let raised = if rounding == Rounding::TowardZero { a } else { self.real(RealOp::Add, a, half) };
                    self.round(raised, Rounding::Down)
                });
                let mirrored = self.negate(mirrored);
                self.select(is_negative, mirrored, rounded)
            }
            Rounding::NearestEven => {
                let raised = self.real(RealOp::Add, a, half);
                let nearest = self.round(raised, Rounding::Down);
                let is_tie = self.real_compare_as(LLVMRealOEQ, nearest, raised);
                let halved = self.real(RealOp::Multiply, nearest, half);
                let pairs = self.round(halved, Rounding::Down);
                // In this form the solver bounds the result without reasoning about integers.
                let is_even = self.real_compare_as(LLVMRealOEQ, pairs, halved);
                let lowered = self.real(RealOp::Subtract, a, half);
                let even = self.select(is_even, nearest, lowered);
                self.select(is_tie, even, nearest)
            }
        }
    }

    pub(super) fn round_to_integer(&mut self, a: Register, rounding: Rounding, signed: bool, ty: Type) -> Register {
        let whole = if rounding == Rounding::TowardZero { a } else { self.round(a, rounding) };
        self.unary(UnaryOp::ToInteger { signed }, whole, ty)
    }

    fn saturate_to_integer(&mut self, a: Register, signed: bool, ty: Type) -> Register {
        let (least, greatest) = limits(ty.width(), signed);
        let [least, greatest] = [least, greatest].map(|limit| {
            let limit = self.bits(limit, ty);
            self.unary(UnaryOp::FromInteger { signed }, limit, self.type_of(a))
        });
        let raised = self.maximum(a, least, true);
        let clamped = self.minimum(raised, greatest, true);
        self.unary(UnaryOp::ToInteger { signed }, clamped, ty)
    }

    /// From bit 2 up, `classes` has a bit for each stretch of the number line: -infinity, normal,
    /// subnormal, -0, +0, subnormal, normal, +infinity. The two lowest bits are for NaNs.
    pub(super) fn is_of_class(&mut self, a: Register, classes: u128) -> Register {
        let (is_number, zero) = (self.is_number(a), self.bits(0, self.type_of(a)));
        let (number, mut result) = (self.select(is_number, a, zero), self.bits(classes >> 2 & 1, Type::BOOL));
        for class in (3..10).filter(|class| (classes >> class ^ classes >> (class - 1)) & 1 == 1) {
            let has_reached = self.reaches_class(number, class);
            result = self.integer(IntegerOp::Xor, result, has_reached);
        }
        // Only a quiet NaN gets this far.
        let of_nan = self.bits(classes >> 1 & 1, Type::BOOL);
        self.select(is_number, result, of_nan)
    }

    fn reaches_class(&mut self, a: Register, class: u32) -> Register {
        let (ty, format) = (self.type_of(a), format_of(self.type_of(a)));
        let sign = 1 << (ty.width() - 1);
        let (start, is_included) = match class {
            3 => (format.infinity(true), false),
            4 => (sign | format.least_normal(), false),
            5 => (0, true),
            6 => {
                let is_negative = self.sign_bit(a);
                return self.not(is_negative);
            }
            7 => (0, false),
            8 => (format.least_normal(), true),
            _ => (format.infinity(false), true),
        };
        let start = self.bits(start, ty);
        if is_included { self.real_compare_as(LLVMRealOGE, a, start) } else { self.less(start, a, true) }
    }

    fn power(&mut self, base: Register, exponent: i128) -> Register {
        let one = self.real_constant(&Rational::ONE, self.type_of(base));
        let size = exponent.unsigned_abs();
        let power = (0..128 - size.leading_zeros()).rfold(one, |power, bit| {
            let square = self.real(RealOp::Multiply, power, power);
            if size >> bit & 1 == 1 { self.real(RealOp::Multiply, square, base) } else { square }
        });
        if exponent < 0 { self.real(RealOp::Divide, one, power) } else { power }
    }

    /// The fraction and the exponent of a real.
    pub(super) fn split_exponent(&mut self, a: Register, exponent_type: Type) -> Lowered<[Register; 2]> {
        let place = self.scratch(4, 4);
        let fraction = self.call_real_function("frexp", &[a, place], self.type_of(a))?;
        let exponent = self.load(place, 0, Type::INT);
        Ok([fraction, self.resize(exponent, exponent_type.width(), true)])
    }
}
