//! The places of which a run notes whether they were reached: assertions, and on request, lines.

use llvm_sys::LLVMOpcode;

use super::{Lowering, handles::Handle};
use crate::ir::{CoverPoint, SiteId};

impl<'m> Lowering<'_, 'm> {
    /// The points to pass before an instruction. `last_line` holds that of the block's last point.
    pub fn cover_points(
        &mut self,
        instruction: Handle<'m>,
        last_line: &mut Option<(std::sync::Arc<str>, u32)>,
    ) -> Vec<u32> {
        // C's `assert` is a branch to a block that fails.
        let failures = instruction.successors().into_iter().filter_map(|block| block.instructions().next());
        let failures =
            failures.filter(|first| instruction.successors().len() > 1 && first.callee_name() == "__assert_fail");
        let is_check =
            |call: &Handle<'m>| ["__symrs_holds", "__symrs_assert_same"].iter().any(|name| call.callee_name() == *name);
        let assertions: Vec<_> = failures.chain(Some(instruction).filter(is_check)).collect();
        let mut points: Vec<_> =
            assertions.into_iter().filter_map(|assertion| Some((self.site_of(assertion)?, true))).collect();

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
