//! Within a block, reads through copies and folds an instruction into the one that uses it.
//! What becomes unused is left for `liveness` to remove.

use rustc_hash::FxHashMap;

use crate::{
    ir::{Address, Body, Branch, Instruction, Mode, Predicate, Register, Role},
    term::{IntegerOp, Relation, mask},
};

/// How the temporaries of the current block were computed.
#[derive(Default)]
struct Definitions {
    /// The instruction, and its position.
    of: FxHashMap<Register, (Instruction, usize)>,
    last_write: FxHashMap<Register, usize>,
}

impl Definitions {
    /// The instruction that computed the register, if its operands still have the same values.
    fn get(&self, register: Register) -> Option<Instruction> {
        let (mut instruction, position) = self.of.get(&register).cloned()?;
        let mut is_current = true;
        instruction.visit_registers(|operand, is_written| {
            is_current &= self.last_write.get(operand).is_none_or(|write| *write < position + usize::from(is_written));
        });
        is_current.then_some(instruction)
    }
}

pub(super) fn fuse(body: &mut Body) {
    let mut blocks = std::mem::take(&mut body.blocks);
    for block in &mut blocks {
        let mut definitions = Definitions::default();
        let sites: Vec<_> = block.code.iter().map(|(_, site)| *site).collect();
        for (position, (instruction, site)) in block.code.iter_mut().enumerate() {
            instruction.visit_registers(|register, is_written| {
                if let (false, Some(Instruction::Move { from, .. })) = (is_written, definitions.get(*register)) {
                    *register = from;
                }
            });
            loop {
                let condition =
                    if let Instruction::Branch(branch) = instruction { definitions.of.get(&branch.a) } else { None };
                if fold(body, &definitions, instruction).is_none() {
                    break;
                }
                // A fault in a comparison lies where that is, which need not be the line of its `if`.
                *site = condition.map_or(*site, |(_, position)| sites[*position]);
            }
            let definition = instruction.is_removable().then(|| instruction.clone());
            instruction.visit_registers(|register, is_written| {
                if is_written {
                    definitions.last_write.insert(*register, position);
                    // A variable keeps its reads, so that a report can name it.
                    match definition.clone().filter(|_| matches!(body.role(*register), Role::Temporary)) {
                        Some(definition) => definitions.of.insert(*register, (definition, position)),
                        None => definitions.of.remove(register),
                    };
                }
            });
        }
    }
    body.blocks = blocks;
}

/// Makes one change, if one can be made.
fn fold(body: &Body, definitions: &Definitions, instruction: &mut Instruction) -> Option<()> {
    match instruction {
        Instruction::Load { address, .. }
        | Instruction::Store { address, .. }
        | Instruction::Offset { address, .. } => {
            fold_index(definitions, address).or_else(|| fold_base(definitions, address))
        }
        Instruction::Branch(branch) => fold_condition(body, definitions, branch),
        &mut Instruction::Integer { op: IntegerOp::Xor, to, a, b, .. } => match definitions.get(a)? {
            Instruction::Integer { op: IntegerOp::Xor, a: from, b: same, .. }
                if same == b && body.constant_bits(b).is_some() =>
            {
                *instruction = Instruction::Move { to, from };
                Some(())
            }
            _ => None,
        },
        _ => None,
    }
}

fn fold_index(definitions: &Definitions, address: &mut Address) -> Option<()> {
    let Instruction::Resize { signed, from_width, width: 64, from, .. } = definitions.get(address.index)? else {
        return None;
    };
    (address.index_width == 64 && from_width < 64).then(|| {
        (address.index, address.index_width, address.index_is_signed) = (from, from_width, signed);
    })
}

fn fold_base(definitions: &Definitions, address: &mut Address) -> Option<()> {
    let Instruction::Offset { address: inner, .. } = definitions.get(address.base)? else { return None };
    let displacement = inner.displacement.checked_add(address.displacement)?;
    *address = match (inner.scale, address.scale) {
        (_, 0) => Address { displacement, ..inner },
        (0, _) => Address { base: inner.base, displacement, ..*address },
        _ => return None,
    };
    Some(())
}

/// Folds the computation of `a` into a branch on `a == 0` or `a != 0`.
fn fold_condition(body: &Body, definitions: &Definitions, branch: &mut Branch) -> Option<()> {
    if branch.predicate.relation != Relation::Equal || body.constant_bits(branch.b) != Some(0) {
        return None;
    }
    let when_true = |predicate: Predicate| if branch.predicate.negated { predicate } else { predicate.not() };
    match definitions.get(branch.a)? {
        // A branch uses its condition at once, so the comparison need not be lazy.
        Instruction::Compare { predicate, width, mode, a, b, .. } => {
            *branch = Branch { predicate: when_true(predicate), width, mode: mode - Mode::LAZY, a, b, ..*branch };
        }
        Instruction::Resize { from_width, width, from, .. } if from_width < width && width <= 64 => {
            (branch.a, branch.width) = (from, from_width);
        }
        Instruction::Integer { op: IntegerOp::Xor, width: 1, a, b, .. } if body.constant_bits(b) == Some(mask(1)) => {
            (branch.a, branch.predicate) = (a, branch.predicate.not());
        }
        _ => return None,
    }
    Some(())
}
