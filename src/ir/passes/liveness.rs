//! Which registers hold a value that is still needed, and the removal of what is not.

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ir::{Body, Constant, Instruction, Label, Register, Role};

pub(super) struct Liveness {
    /// The registers that some block reads before it writes them. All others live within one block.
    pub shared: IndexSet<Register, FxBuildHasher>,
    /// For each block, indices into `shared`.
    at_entry: Vec<FixedBitSet>,
}

impl Liveness {
    pub fn of(body: &mut Body) -> Self {
        let mut shared = IndexSet::<Register, FxBuildHasher>::default();
        let mut effects = Vec::new();
        for block in &mut body.blocks {
            let (mut read, mut written) = (Vec::new(), FxHashSet::default());
            for (instruction, _) in &mut block.code {
                instruction.visit_registers(|register, is_written| {
                    if is_written {
                        written.insert(*register);
                    } else if !written.contains(register)
                        && !matches!(body.registers[*register as usize].1, Role::Constant(_))
                    {
                        read.push(shared.insert_full(*register).0);
                    }
                });
            }
            effects.push((read, written));
        }
        let mut at_entry = vec![FixedBitSet::with_capacity(shared.len()); body.blocks.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (label, (read, written)) in effects.iter().enumerate().rev() {
                let mut live = FixedBitSet::with_capacity(shared.len());
                body.blocks[label].successors().iter().for_each(|next| live.union_with(&at_entry[*next as usize]));
                written
                    .iter()
                    .filter_map(|register| shared.get_index_of(register))
                    .for_each(|index| live.remove(index));
                live.extend(read.iter().copied());
                has_changed |= live != at_entry[label];
                at_entry[label] = live;
            }
        }
        Self { shared, at_entry }
    }

    pub fn at_entry(&self, label: Label) -> impl Iterator<Item = Register> {
        self.at_entry[label as usize].ones().map(|index| self.shared[index])
    }
}

/// Removes unused results, and computes straight into a register what was only copied there.
///
/// A write to a variable stays even if nothing reads it: it may keep a heap block from leaking,
/// and replay shows it.
pub(super) fn remove_dead_code(body: &mut Body) {
    let liveness = Liveness::of(body);
    let mut blocks = std::mem::take(&mut body.blocks);
    for block in &mut blocks {
        let mut live: FxHashSet<Register> =
            block.successors().iter().flat_map(|next| liveness.at_entry(*next)).collect();
        let mut kept = Vec::with_capacity(block.code.len());
        while let Some((mut instruction, site)) = block.code.pop() {
            let is_temporary = |register: Register| matches!(body.role(register), Role::Temporary);
            // Forgetting a number that nobody reads has no effect.
            let is_forgetting = matches!(instruction, Instruction::Move { to, from }
                if matches!(body.role(from), Role::Constant(Constant::Undefined)) && body.type_of(to) != crate::ir::Type::Pointer);
            let mut is_needed = !instruction.is_removable();
            instruction.visit_registers(|register, is_written| {
                is_needed |= is_written && (live.contains(register) || !(is_temporary(*register) || is_forgetting));
            });
            if !is_needed {
                continue;
            }
            if let Instruction::Move { to, from } = instruction
                && is_temporary(from)
                && !live.contains(&from)
                && let Some((previous, _)) = block.code.last_mut()
                && redirect(previous, from, to)
            {
                continue;
            }
            let mut read = smallvec::SmallVec::<[Register; 4]>::new();
            instruction.visit_registers(|register, is_written| match is_written {
                true => drop(live.remove(register)),
                false => read.push(*register),
            });
            live.extend(read);
            kept.push((instruction, site));
        }
        kept.reverse();
        block.code = kept;
    }
    body.blocks = blocks;
}

/// Makes an instruction whose one result is `old` write `new`.
fn redirect(instruction: &mut Instruction, old: Register, new: Register) -> bool {
    let mut results = smallvec::SmallVec::<[Register; 2]>::new();
    instruction.visit_registers(|register, is_written| results.extend(is_written.then_some(*register)));
    let fits = results[..] == [old];
    instruction.visit_registers(|register, is_written| {
        if fits && is_written {
            *register = new;
        }
    });
    fits
}
