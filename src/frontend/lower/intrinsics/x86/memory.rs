//! Masked loads and stores, gathers and scatters, and the control register.

use super::{
    super::super::{Lowered, emit::Emitter},
    Lanes, Operation,
};
use crate::{
    ir::{Constant, GlobalKind, Register, Shape, Type},
    term::IntegerOp,
};

/// No C name has a space.
const CONTROL_REGISTER: &str = "the MXCSR register";
/// At the start, results are rounded to the nearest number and no exception traps.
const DEFAULT_CONTROL: u128 = 0x1f80;
const ROUNDING_BITS: u128 = 0x6000;

impl Emitter<'_, '_, '_> {
    pub(super) fn x86_memory(&mut self, operation: &Operation<'_>) -> Lanes {
        let (family, results) = (operation.name[0], operation.results);
        let zeros = self.padded_with_zeros(Vec::new(), results);
        Ok(match (family, operation.arguments) {
            ("ldu", [[base]]) => {
                self.lane_pointers(*base, &zeros)?.into_iter().map(|lane| self.load(lane, 0, results[0])).collect()
            }
            ("maskload", [[base], mask]) => {
                let (pointers, mask) = (self.lane_pointers(*base, &zeros)?, self.mask_bits(mask));
                self.load_lanes(&pointers, &mask, &zeros, false)
            }
            ("maskstore", [[base], mask, lanes]) | ("maskmov", [lanes, mask, [base]]) => {
                let (pointers, mask) = (self.lane_pointers(*base, lanes)?, self.mask_bits(mask));
                self.store_lanes(&pointers, &mask, lanes)
            }
            (_, [rest, [base], indices, mask, [scale]]) if family.starts_with("gather") => {
                let (pointers, mask) = (self.indexed_pointers(*base, indices, *scale)?, self.mask_bits(mask));
                let lanes = self.load_lanes(&pointers, &mask, rest, false);
                self.padded_with_zeros(lanes, results)
            }
            (_, [[base], mask, indices, lanes, [scale]]) if family.starts_with("scatter") => {
                let (pointers, mask) = (self.indexed_pointers(*base, indices, *scale)?, self.mask_bits(mask));
                self.store_lanes(&pointers, &mask, lanes)
            }
            ("stmxcsr", [[place]]) => {
                let register = self.control_register();
                let control = self.load(register, 0, Type::INT);
                self.store(*place, 0, control);
                Vec::new()
            }
            ("ldmxcsr", [[place]]) => {
                let control = self.load(*place, 0, Type::INT);
                self.set_control(control);
                Vec::new()
            }
            ("sfence" | "lfence" | "mfence" | "pause" | "clflush" | "vzeroupper" | "vzeroall", _) => Vec::new(),
            _ => return Err(String::new()),
        })
    }

    fn indexed_pointers(&mut self, base: Register, indices: &[Register], scale: Register) -> Lowered<Vec<Register>> {
        let scale = self.immediate(scale)? as u64;
        Ok(indices.iter().map(|index| self.offset(base, *index, scale)).collect())
    }

    fn control_register(&mut self) -> Register {
        self.require_rounding_to_nearest();
        let (program, phase) = (&self.lowering.program, self.lowering.program.phases.len());
        let known = program.globals.iter().position(|global| global.name == CONTROL_REGISTER && global.phase == phase);
        let id = known.map(|id| id as u32).unwrap_or_else(|| {
            let id = self.lowering.add_global(CONTROL_REGISTER.into(), GlobalKind::Variable, Shape::bytes(4));
            let initial = (0, Type::INT, Constant::Bits(DEFAULT_CONTROL, Type::INT));
            self.lowering.program.globals[id as usize].initializer = vec![initial];
            id
        });
        self.constant(Constant::Pointer(id, 0), Type::Pointer)
    }

    /// Flushing subnormals means nothing for reals, but another rounding would change the conversions to integers.
    fn set_control(&mut self, control: Register) {
        let (rounding, register) = (self.integer_with(IntegerOp::And, control, ROUNDING_BITS), self.control_register());
        self.refuse_if(rounding, "changing the rounding mode is not supported");
        self.store(register, 0, control);
    }
}
