//! The places of which a run notes whether they were reached: assertions, and on request, lines.

use std::sync::Arc;

use llvm_sys::LLVMOpcode;

use super::{Lowering, handles::Handle};
use crate::{
    frontend::RUNTIME_ATTRIBUTE,
    ir::{CoverPoint, SiteId},
};

/// The most blocks that the condition of one `assert` is followed through.
const MOST_CONDITION_BLOCKS: usize = 64;

fn position(instruction: Handle<'_>) -> Option<(u32, u32)> {
    instruction.debug_node().map(|location| location.position()).filter(|(line, _)| *line > 0)
}

/// The calls that stand for the assertions that an instruction is about to check.
fn assertions_at(instruction: Handle<'_>) -> Vec<Handle<'_>> {
    let is_check = match &*instruction.callee_name() {
        "__symrs_holds" | "__symrs_assert_same" => true,
        "__VERIFIER_assert" => instruction.callee().is_some_and(|callee| callee.has_attribute(RUNTIME_ATTRIBUTE)),
        _ => false,
    };
    let mut blocks = instruction.successors();
    if blocks.len() < 2 {
        return Vec::from_iter(is_check.then_some(instruction));
    }
    // C's `assert` is a branch to a block that fails. With `||` there are several, all at the macro's position.
    let (mut failures, mut next) = (Vec::new(), 0);
    while let Some(&block) = blocks.get(next) {
        let first = block.instructions().find(|first| !first.is(LLVMOpcode::LLVMPHI));
        let fails =
            |call: &Handle<'_>| ["__assert_fail", "reach_error", "__VERIFIER_error"].contains(&&*call.callee_name());
        let is_direct = instruction.successors().contains(&block);
        failures.extend(first.filter(fails).filter(|call| is_direct || position(*call) == position(instruction)));
        let last = block.instructions().last().filter(|last| position(*last) == position(instruction));
        if position(instruction).is_some() && blocks.len() < MOST_CONDITION_BLOCKS {
            let new: Vec<_> =
                last.into_iter().flat_map(Handle::successors).filter(|new| !blocks.contains(new)).collect();
            blocks.extend(new);
        }
        next += 1;
    }
    failures
}

impl<'m> Lowering<'_, 'm> {
    pub fn cover_points(&mut self, instruction: Handle<'m>, last_line: &mut Option<(Arc<str>, u32)>) -> Vec<u32> {
        let assertions = assertions_at(instruction).into_iter();
        let mut points: Vec<_> = assertions.map(|call| (self.site_of(call).unwrap_or(0), true)).collect();

        let is_bookkeeping = || {
            instruction.is(LLVMOpcode::LLVMUnreachable)
                || ["llvm.dbg.", "llvm.lifetime."].iter().any(|prefix| instruction.callee_name().starts_with(prefix))
        };
        if let Some(site) = (self.options.coverage && !is_bookkeeping()).then(|| self.site_of(instruction)).flatten() {
            let line = self.program.user_sites(site).next().map(|site| (site.file.clone(), site.line));
            if line.is_some() && line != *last_line {
                *last_line = line;
                points.push((site, false));
            }
        }
        points.into_iter().map(|(site, is_assertion)| self.add_cover_point(site, is_assertion)).collect()
    }

    fn add_cover_point(&mut self, site: SiteId, is_assertion: bool) -> u32 {
        self.program.cover_points.push(CoverPoint { site, is_assertion });
        self.program.cover_points.len() as u32 - 1
    }

    /// What nothing calls is never reached, which the report should say too.
    pub fn cover_unreachable_functions(&mut self) {
        for function in self.module.functions() {
            if !self.functions.contains_key(&function) && function.debug_node().is_some() {
                for instruction in function.blocks().flat_map(Handle::instructions) {
                    self.cover_points(instruction, &mut None);
                }
            }
        }
    }
}
