//! Conversions between reals and integers, and between widths.

use llvm_sys::LLVMRealPredicate::LLVMRealOGE;

use super::{
    super::{super::emit::Emitter, integer::limits, real::Rounding},
    Lanes, Operation,
    real::rounding_of,
    with_upper_lanes,
};
use crate::{
    ir::{Register, Type, UnaryOp},
    term::{IntegerOp, to_signed},
};

const HALF: Type = Type::Real(16);

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_convert(&mut self, operation: &Operation<'_>) -> Lanes {
        let (name, results) = (operation.name.concat(), operation.results);
        let Some(kinds) = name.strip_prefix("cvt").or(name.strip_prefix("vcvt")).filter(|_| !results.is_empty()) else {
            return self.x86_narrow(operation);
        };
        let signed = !["2u", "usi", "uqq"].iter().any(|mark| kinds.contains(mark));
        let is_one_of = |sources: &[&str]| sources.iter().any(|source| kinds.starts_with(source));
        let rounding = match operation.arguments.last() {
            _ if kinds.starts_with('t') => Rounding::TowardZero,
            Some([control]) if self.width_of(*control) == 32 && !is_one_of(&["si", "usi"]) => {
                rounding_of(self.immediate(*control)?)
            }
            _ => Rounding::Current,
        };
        let (is_from_half, is_to_half) = (is_one_of(&["ph2ps"]), is_one_of(&["ps2ph"]));
        let convert = |out: &mut Self, lane: &Register| {
            let lane = if is_from_half { out.retype(*lane, HALF) } else { *lane };
            let converted = out.convert_lane(lane, if is_to_half { HALF } else { results[0] }, signed, rounding);
            out.retype(converted, results[0])
        };
        if is_one_of(&["si2", "usi", "sd2ss", "ss2sd"]) {
            let [upper, lanes, rest @ ..] = operation.arguments else { return Err(String::new()) };
            let mut lowest = convert(self, &lanes[0]);
            if let [rest, mask, _] = rest {
                lowest = self.under_mask(mask, &[lowest], rest)[0];
            }
            return Ok(with_upper_lanes(lowest, upper));
        }
        let mut lanes: Vec<_> =
            operation.arguments[0].iter().take(results.len()).map(|lane| convert(self, lane)).collect();
        if let Some(rest) = operation.arguments.iter().rposition(|lanes| lanes.len() > 1).filter(|rest| *rest > 0) {
            lanes = self.under_mask(operation.arguments[rest + 1], &lanes, operation.arguments[rest]);
        }
        Ok(self.padded_with_zeros(lanes, results))
    }

    fn convert_lane(&mut self, lane: Register, ty: Type, signed: bool, rounding: Rounding) -> Register {
        match (self.type_of(lane), ty) {
            (Type::Real(_), Type::Real(_)) => self.unary(UnaryOp::Convert, lane, ty),
            (Type::Real(_), _) => self.integer_or_indefinite(lane, ty, signed, rounding),
            _ => self.unary(UnaryOp::FromInteger { signed }, lane, ty),
        }
    }

    /// Unlike a cast in C, this is defined for every real: one that does not fit gives a fixed number.
    fn integer_or_indefinite(&mut self, lane: Register, ty: Type, signed: bool, rounding: Rounding) -> Register {
        let (real, whole, (least, greatest)) =
            (self.type_of(lane), self.round(lane, rounding), limits(ty.width(), signed));
        let [least, greatest] = [least, greatest].map(|limit| self.bits(limit, ty));
        let [low, high] = [least, greatest].map(|limit| self.unary(UnaryOp::FromInteger { signed }, limit, real));
        let [above, below] = [(whole, low), (high, whole)].map(|(a, b)| self.real_compare_as(LLVMRealOGE, a, b));
        let (fits, zero) = (self.integer(IntegerOp::And, above, below), self.bits(0, real));
        let safe = self.select(fits, whole, zero);
        let integer = self.unary(UnaryOp::ToInteger { signed }, safe, ty);
        self.select(fits, integer, if signed { least } else { greatest })
    }

    fn x86_narrow(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, results) = (operation.name[0], operation.results);
        Ok(match (operation.name, operation.arguments) {
            (["sitofp" | "uitofp", ..], [a, _]) => {
                let op = UnaryOp::FromInteger { signed: family == "sitofp" };
                a.iter().map(|lane| self.unary(op, *lane, results[0])).collect()
            }
            (["packsswb" | "packssdw" | "packuswb" | "packusdw", ..], [a, b]) => {
                let range = limits(results[0].width(), family.starts_with("packss"));
                let lanes = self.interleaved_blocks(a, b);
                lanes.into_iter().map(|lane| self.clamp_to(lane, true, range, results[0].width())).collect()
            }
            (["pmov" | "pmovs" | "pmovus", sizes, "mem", ..], [[base], a, mask]) => {
                let (lanes, mask) = (self.narrowed(family, sizes, a), self.mask_bits(mask));
                let pointers = self.lane_pointers(*base, &lanes)?;
                self.store_lanes(&pointers, &mask, &lanes)
            }
            (["pmov" | "pmovs" | "pmovus", sizes, ..], [a, rest, mask]) => {
                let lanes = self.narrowed(family, sizes, a);
                let lanes = self.under_mask(mask, &lanes, rest);
                self.padded_with_zeros(lanes, results)
            }
            _ => return Err(String::new()),
        })
    }

    /// The last letter of `sizes` names the new width.
    fn narrowed(&mut self, family: &str, sizes: &str, lanes: &[Register]) -> Vec<Register> {
        let width = [('b', 8), ('w', 16)].iter().find(|(letter, _)| sizes.ends_with(*letter)).map_or(32, |size| size.1);
        let signed = family == "pmovs";
        let lane = |lane: &Register| match family {
            "pmov" => self.resize(*lane, width, false),
            _ => self.clamp_to(*lane, signed, limits(width, signed), width),
        };
        lanes.iter().map(lane).collect()
    }

    /// The nearest number within the limits of a narrower type.
    fn clamp_to(&mut self, lane: Register, signed: bool, (least, greatest): (u128, u128), width: u8) -> Register {
        let ty = self.type_of(lane);
        let (least, greatest) = (self.bits(to_signed(least, width.into()) as u128, ty), self.bits(greatest, ty));
        let raised = self.maximum(lane, least, signed);
        let clamped = self.minimum(raised, greatest, signed);
        self.resize(clamped, width, false)
    }
}
