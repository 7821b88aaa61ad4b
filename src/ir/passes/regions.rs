//! Tells each branch which way to go first, and whether its arms can be merged instead of forked.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use petgraph::{
    algo::{dijkstra, dominators},
    graph::{DiGraph, NodeIndex},
    visit::EdgeRef,
};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Instrumentation, flow, liveness::Liveness};
use crate::ir::{Body, Instruction, Label, Region, Register, Role, Type};

const MOST_INSTRUCTIONS: usize = 160;

/// The `join` of each region is a block.
pub(super) fn annotate(body: &mut Body, instrumentation: Instrumentation) -> Vec<Region> {
    let loops = flow::loops(body);
    let liveness = Liveness::of(body);
    let reversed = reversed_graph(body);
    let (joins, distances) = (post_dominators(&reversed), distances_to_end(body, &reversed));
    let mut regions = Vec::new();
    for (label, join) in joins.into_iter().enumerate() {
        let Some((Instruction::Branch(_), _)) = body.blocks[label].code.last() else { continue };
        let region = join.filter(|_| instrumentation.shortcuts).and_then(|join| region(body, &liveness, label, join));
        let Some((Instruction::Branch(branch), _)) = body.blocks[label].code.last_mut() else { continue };
        // A search that goes deep first might never come back to a shallow bug.
        let depth = |target: Label| (loops[target as usize].0.min(loops[label].0), distances[target as usize]);
        branch.true_first = depth(branch.if_true) < depth(branch.if_false);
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

/// The blocks and then the function's end, with each edge turned round.
fn reversed_graph(body: &Body) -> DiGraph<(), ()> {
    let end = body.blocks.len() as Label;
    let mut reversed = DiGraph::new();
    (0..=end).for_each(|_| _ = reversed.add_node(()));
    for (label, block) in (0..end).zip(&body.blocks) {
        let successors = block.successors();
        let targets = if successors.is_empty() { &[end] } else { &successors[..] };
        reversed.extend_with_edges(targets.iter().map(|target| (*target, label)));
    }
    reversed
}

/// For each block, the fewest branches on a way to the end, with a call counted as many.
fn distances_to_end(body: &Body, reversed: &DiGraph<(), ()>) -> Vec<u32> {
    let cost = |(instruction, _): &(Instruction, _)| match instruction {
        Instruction::Branch(_) => 1,
        Instruction::Call { .. } | Instruction::CallIndirect { .. } => 16,
        _ => 0,
    };
    let end = body.blocks.len() as Label;
    let distances =
        dijkstra(reversed, end.into(), None, |edge| body.blocks[edge.target().index()].code.iter().map(cost).sum());
    (0..end).map(|label| distances.get(&NodeIndex::from(label)).copied().unwrap_or(u32::MAX)).collect()
}

/// For each block, the first one that every way from it to the function's end goes through.
fn post_dominators(reversed: &DiGraph<(), ()>) -> Vec<Option<Label>> {
    let end = reversed.node_count() as Label - 1;
    let tree = dominators::simple_fast(reversed, end.into());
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
    // The search for leaks reads pointer variables that nothing else does. With debug information,
    // those without a name are the compiler's own.
    let has_names =
        || body.registers.iter().any(|(_, role)| matches!(role, Role::Variable(variable) if !variable.name.is_empty()));
    let is_own = |name: &str| if name.is_empty() { !has_names() } else { !name.starts_with("__symrs") };
    let is_root = |register: &Register| matches!(body.role(*register), Role::Variable(variable) if variable.ty == Type::Pointer && !variable.is_inlined && is_own(&variable.name));
    let live: FxHashSet<Register> = liveness.at_entry(join).collect();
    let outputs: BTreeSet<_> =
        written.into_iter().filter(|register| live.contains(register) || is_root(register)).collect();
    let outputs = outputs.into_iter();
    Some(Region { join, outputs: outputs.map(|register| (register, body.type_of(register))).collect() })
}
