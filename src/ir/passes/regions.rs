//! Tells each branch which way to go first, and whether its arms can be merged instead of forked.

use indexmap::IndexSet;
use petgraph::{algo::dominators, graph::DiGraph};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Instrumentation, flow, liveness::Liveness};
use crate::ir::{Body, Instruction, Label, Region};

const MOST_INSTRUCTIONS: usize = 160;

/// The `join` of each region is a block.
pub(super) fn annotate(body: &mut Body, instrumentation: Instrumentation) -> Vec<Region> {
    let loops = flow::loops(body);
    let liveness = Liveness::of(body);
    let joins = post_dominators(body);
    let mut regions = Vec::new();
    for (label, join) in joins.into_iter().enumerate() {
        let Some((Instruction::Branch(_), _)) = body.blocks[label].code.last() else { continue };
        let region = join.filter(|_| instrumentation.shortcuts).and_then(|join| region(body, &liveness, label, join));
        let Some((Instruction::Branch(branch), _)) = body.blocks[label].code.last_mut() else { continue };
        branch.true_first = loops[branch.if_true as usize].0 < loops[label].0;
        if let Some(region) = region {
            branch.region = regions.len() as u32;
            regions.push(region);
        }
    }
    let joins: FxHashSet<Label> = regions.iter().map(|region| region.join).collect();
    for (label, block) in (0..).zip(&mut body.blocks) {
        let site = block.code[0].1;
        if instrumentation.loop_heads && loops[label as usize].1 {
            block.code.insert(0, (Instruction::LoopHead { live: liveness.at_entry(label).collect() }, site));
        }
        if joins.contains(&label) {
            block.code.insert(0, (Instruction::Join, site));
        }
    }
    regions
}

/// For each block, the first one that every way from it to the function's end goes through.
fn post_dominators(body: &Body) -> Vec<Option<Label>> {
    let end = body.blocks.len() as Label;
    let mut reversed = DiGraph::<(), ()>::new();
    (0..=end).for_each(|_| _ = reversed.add_node(()));
    for (label, block) in (0..end).zip(&body.blocks) {
        let successors = block.successors();
        let targets = if successors.is_empty() { &[end] } else { &successors[..] };
        reversed.extend_with_edges(targets.iter().map(|target| (*target, label)));
    }
    let tree = dominators::simple_fast(&reversed, end.into());
    (0..end)
        .map(|label| Some(tree.immediate_dominator(label.into())?.index() as Label).filter(|join| *join != end))
        .collect()
}

fn region(body: &mut Body, liveness: &Liveness, start: usize, join: Label) -> Option<Region> {
    let mut blocks: IndexSet<Label, FxBuildHasher> =
        [join].into_iter().chain(body.blocks[start].successors()).collect();
    let (mut written, mut size, mut next) = (FxHashSet::default(), 0, 1);
    while let Some(&label) = blocks.get_index(next) {
        let block = &mut body.blocks[label as usize];
        // Cover points do not count, so that asking for coverage does not change the search.
        size += block.code.iter().filter(|(instruction, _)| !matches!(instruction, Instruction::Cover { .. })).count();
        // The test of a loop could be met again and again before its arms join.
        if label as usize == start || size > MOST_INSTRUCTIONS {
            return None;
        }
        for (instruction, _) in &mut block.code {
            if !instruction.is_speculable() {
                return None;
            }
            instruction.visit_registers(|register, is_written| written.extend(is_written.then_some(*register)));
        }
        blocks.extend(block.successors());
        next += 1;
    }
    let outputs = liveness.at_entry(join).filter(|register| written.contains(register));
    Some(Region { join, outputs: outputs.map(|register| (register, body.type_of(register))).collect() })
}
