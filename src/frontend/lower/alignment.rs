//! The accesses that fault on x86-64 if their address is misaligned: those that fill a vector register
//! and promise to be aligned to its size. No access of up to 8 bytes faults, nor a plain one on AArch64.

use llvm_sys::LLVMOpcode;

use super::{
    Lowered,
    function::FunctionLowering,
    handles::{Handle, TypeHandle},
};
use crate::{
    ir::{Instruction, Type},
    term::IntegerOp,
    vocabulary::Kind,
};

/// The size of the smallest vector register.
const NARROWEST: u64 = 16;
/// Optimised code copies or fills a block in place, with vectors, if that takes no more stores than this.
const MOST_INLINE_STORES: u64 = 8;

impl<'m> FunctionLowering<'_, '_, 'm> {
    fn has_feature(&self, feature: &str) -> bool {
        self.function.attribute("target-features").is_some_and(|list| list.split(',').any(|given| given == feature))
    }

    /// A larger vector is accessed in pieces of this size.
    fn widest_register(&self) -> u64 {
        match (self.has_feature("+avx512f") && !self.has_feature("-evex512"), self.has_feature("+avx")) {
            (true, _) => 64,
            (false, true) => 32,
            (false, false) => NARROWEST,
        }
    }

    /// What the processor demands of a vector of this size for which the code promises this alignment.
    fn demanded_alignment(&self, pointer: Handle<'m>, size: u64, promised: u64) -> Option<u64> {
        let lowering = &self.out.lowering;
        let is_checked = lowering.module.is_x86() && !lowering.options.disabled_checks.contains(&Kind::Misaligned);
        if !is_checked || size.min(promised) < NARROWEST {
            return None;
        }
        let (piece, object) = (self.widest_register().min(1 << size.ilog2()), pointer.resolved());
        let is_known = (object.is(LLVMOpcode::LLVMAlloca) || object.is_global()) && object.alignment() >= piece;
        (promised >= piece && !is_known).then_some(piece)
    }

    fn check_alignment(&mut self, pointer: Handle<'m>, size: u64, promised: u64) -> Lowered<()> {
        if let Some(alignment) = self.demanded_alignment(pointer, size, promised) {
            let pointer = self.register(pointer)?;
            self.out.emit(Instruction::CheckAlignment { pointer, alignment: alignment as u32 });
        }
        Ok(())
    }

    /// Comes after a load or a store, so that a pointer which is wrong in other ways too is reported for those.
    pub fn check_access_alignment(
        &mut self,
        access: Handle<'m>,
        pointer: Handle<'m>,
        ty: TypeHandle<'m>,
    ) -> Lowered<()> {
        // Optimised code moves an `__int128` through a vector register, unless it computes on it.
        let is_only_moved = || match access.is(LLVMOpcode::LLVMLoad) {
            true => access.users().all(|user| user.is(LLVMOpcode::LLVMStore)),
            false => access.operands()[0].is(LLVMOpcode::LLVMLoad) || access.operands()[0].is_zero(),
        };
        let is_in_vector_register = ty.is_vector()
            || ty.real_width() == Some(128)
            || (ty.integer_width() == Some(128) && self.out.body.is_optimised && is_only_moved());
        if !is_in_vector_register && !access.is_atomic() {
            return Ok(());
        }
        self.check_alignment(pointer, self.out.lowering.module.size_of(ty), access.alignment())
    }

    /// Likewise for a call of an intrinsic.
    pub fn check_intrinsic_alignment(&mut self, name: &str, call: Handle<'m>) -> Lowered<()> {
        match (&name.split('.').collect::<Vec<_>>()[..], &call.arguments()[..]) {
            (["masked", "load", ..], &[pointer, promised, mask, lanes])
            | (["masked", "store", ..], &[lanes, pointer, promised, mask]) => {
                self.check_masked_alignment(pointer, promised.constant_bits().unwrap_or(1) as u64, mask, lanes.ty())
            }
            ([family @ ("memcpy" | "memmove" | "memset"), ..], &[to, from, size, ..]) if self.out.body.is_optimised => {
                let size = size.constant_bits().map(|size| size as u64);
                let Some(size) = size.filter(|size| *size <= MOST_INLINE_STORES * self.widest_register()) else {
                    return Ok(());
                };
                let pointers = [to, from].into_iter().take(if *family == "memset" { 1 } else { 2 });
                (pointers.enumerate()).try_for_each(|(index, pointer)| {
                    self.check_alignment(pointer, size, call.parameter_alignment(index))
                })
            }
            _ => Ok(()),
        }
    }

    /// Only AVX-512 has aligned moves under a mask, for lanes of 32 and 64 bits. They fault if any lane is on.
    fn check_masked_alignment(
        &mut self,
        pointer: Handle<'m>,
        promised: u64,
        mask: Handle<'m>,
        ty: TypeHandle<'m>,
    ) -> Lowered<()> {
        let module = self.out.lowering.module;
        let (size, has_wide_lanes) =
            (module.size_of(ty), ty.elements().is_some_and(|(lane, _)| module.size_of(lane) >= 4));
        let can_fault = has_wide_lanes && self.has_feature(if size < 64 { "+avx512vl" } else { "+avx512f" });
        let Some(alignment) = self.demanded_alignment(pointer, size, promised).filter(|_| can_fault) else {
            return Ok(());
        };
        let (pointer, mask) = (self.register(pointer)?, self.registers(mask)?);
        // The address is tested first, so that an aligned access never forks on its mask.
        let address = self.out.retype(pointer, Type::LONG);
        let excess = self.out.integer_with(IntegerOp::And, address, (alignment - 1).into());
        self.out.only_if(excess, |out| {
            let is_any_on = mask[1..].iter().fold(mask[0], |any, lane| out.integer(IntegerOp::Or, any, *lane));
            out.only_if(is_any_on, |out| {
                out.emit(Instruction::CheckAlignment { pointer, alignment: alignment as u32 })
            });
        });
        Ok(())
    }
}
