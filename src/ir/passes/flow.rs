//! Tidies the graph of blocks.

use crate::ir::{Body, Instruction, Label};

/// Skips empty blocks, joins straight runs, drops what cannot be reached, and puts the rest in
/// reverse postorder, so that only the back edge of a loop goes to a block that is not later.
pub(super) fn tidy(body: &mut Body) {
    let final_target = |mut label: Label| {
        // Bounded, as empty blocks may form a cycle.
        for _ in 0..8 {
            let [(Instruction::Jump { target }, _)] = body.blocks[label as usize].code[..] else { break };
            label = target;
        }
        label
    };
    let forwarded: Vec<Label> = (0..body.blocks.len() as Label).map(final_target).collect();
    relabel(body, &forwarded);
    reorder(body);

    let mut entries = vec![0; body.blocks.len()];
    entries[0] = 1;
    body.blocks.iter().flat_map(|block| block.successors()).for_each(|target| entries[target as usize] += 1);
    for label in 0..body.blocks.len() {
        while let Some(&(Instruction::Jump { target }, _)) = body.blocks[label].code.last()
            && entries[target as usize] == 1
            && target as usize != label
        {
            let rest = std::mem::take(&mut body.blocks[target as usize].code);
            body.blocks[label].code.pop();
            body.blocks[label].code.extend(rest);
        }
    }
    reorder(body);
}

fn relabel(body: &mut Body, labels: &[Label]) {
    for (last, _) in body.blocks.iter_mut().filter_map(|block| block.code.last_mut()) {
        last.targets_mut().for_each(|target| *target = labels[*target as usize]);
    }
}

fn reorder(body: &mut Body) {
    let mut seen = vec![false; body.blocks.len()];
    seen[0] = true;
    let (mut postorder, mut stack) = (Vec::new(), vec![(0, body.blocks[0].successors())]);
    while let Some((label, rest)) = stack.last_mut() {
        match rest.pop() {
            Some(next) if !std::mem::replace(&mut seen[next as usize], true) => {
                stack.push((next as usize, body.blocks[next as usize].successors()));
            }
            Some(_) => {}
            None => {
                postorder.push(*label);
                stack.pop();
            }
        }
    }
    let mut labels = vec![0; body.blocks.len()];
    postorder.iter().rev().enumerate().for_each(|(new, old)| labels[*old] = new as Label);
    body.blocks = postorder.iter().rev().map(|old| std::mem::take(&mut body.blocks[*old])).collect();
    relabel(body, &labels);
}

/// For each block, how many loops it lies in, and whether one starts there.
pub(super) fn loops(body: &Body) -> Vec<(u32, bool)> {
    let mut predecessors = vec![Vec::new(); body.blocks.len()];
    for (label, block) in body.blocks.iter().enumerate() {
        block.successors().into_iter().for_each(|target| predecessors[target as usize].push(label));
    }
    let mut loops = vec![(0, false); body.blocks.len()];
    let mut last_loop = vec![usize::MAX; body.blocks.len()];
    for head in 0..body.blocks.len() {
        let mut stack: Vec<usize> = predecessors[head].iter().copied().filter(|from| *from >= head).collect();
        loops[head].1 = !stack.is_empty();
        while let Some(label) = stack.pop() {
            if label >= head && std::mem::replace(&mut last_loop[label], head) != head {
                loops[label].0 += 1;
                stack.extend(predecessors[label].iter().filter(|_| label != head));
            }
        }
    }
    loops
}
