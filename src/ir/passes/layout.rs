//! Numbers the registers densely and strings the blocks into one array.

use rustc_hash::FxHashMap;

use super::liveness::Liveness;
use crate::ir::{Body, Function, Instruction, Label, Region, Register, Role};

/// A frame holds the registers that outlive a block, then scratch registers, then constants.
/// A fork saves the frame, so a small one pays.
fn compact_registers(body: &mut Body, regions: &mut [Region], function: &mut Function) {
    let liveness = Liveness::of(body);
    let mut lasting = FxHashMap::<Register, Register>::default();
    for (register, (_, role)) in (0..).zip(&body.registers) {
        let is_parameter = (register as usize) < body.signature.parameters.len();
        if is_parameter || matches!(role, Role::Variable(_)) || liveness.shared.contains(&register) {
            if let Role::Variable(variable) = role {
                function.variables.push((lasting.len() as Register, variable.clone()));
            }
            lasting.insert(register, lasting.len() as Register);
        }
    }
    for (register, _) in regions.iter_mut().flat_map(|region| &mut region.outputs) {
        *register = lasting[register];
    }

    // Until the number of scratch registers is known, constants count down from the top.
    let mut constants = FxHashMap::<Register, Register>::default();
    function.mutable_registers = lasting.len() as Register;
    for block in &mut body.blocks {
        let (mut scratch, mut free, mut next) = (FxHashMap::default(), Vec::new(), lasting.len() as Register);
        let mut last_mention = FxHashMap::default();
        for (position, (instruction, _)) in block.code.iter_mut().enumerate() {
            instruction.visit_registers(|register, _| _ = last_mention.insert(*register, position));
        }
        for (position, (instruction, _)) in block.code.iter_mut().enumerate() {
            let mut released = smallvec::SmallVec::<[Register; 4]>::new();
            instruction.visit_registers(|register, _| {
                let old = *register;
                *register = if let Role::Constant(constant) = body.registers[old as usize].1 {
                    *constants.entry(old).or_insert_with(|| {
                        function.constants.push(constant);
                        Register::MAX - (function.constants.len() as Register - 1)
                    })
                } else if let Some(new) = lasting.get(&old) {
                    *new
                } else {
                    released.extend((last_mention[&old] == position).then_some(old));
                    *scratch.entry(old).or_insert_with(|| free.pop().unwrap_or_else(|| (next, next += 1).0))
                };
            });
            free.extend(released.iter().filter_map(|old| scratch.remove(old)));
        }
        function.mutable_registers = function.mutable_registers.max(next);
    }
    for (instruction, _) in body.blocks.iter_mut().flat_map(|block| &mut block.code) {
        instruction.visit_registers(|register, _| {
            if *register >= function.mutable_registers {
                *register = function.mutable_registers + (Register::MAX - *register);
            }
        });
    }
}

pub(super) fn lay_out(mut body: Body, mut regions: Vec<Region>) -> Function {
    let mut function = Function::default();
    compact_registers(&mut body, &mut regions, &mut function);
    let mut starts = Vec::new();
    for (label, block) in body.blocks.iter().enumerate() {
        starts.push(function.code.len() as Label);
        for entry in &block.code {
            let (instruction, site) = match entry.0 {
                Instruction::Jump { target } if target as usize == label + 1 => continue,
                // A jump to a loop's test becomes a copy of the test.
                Instruction::Jump { target } => match &body.blocks[target as usize].code[..] {
                    [test @ (Instruction::Branch(_), _)] => test,
                    _ => entry,
                },
                _ => entry,
            };
            function.code.push(instruction.clone());
            function.sites.push(*site);
        }
    }
    let targets = function.code.iter_mut().flat_map(Instruction::targets_mut);
    targets.chain(regions.iter_mut().map(|region| &mut region.join)).for_each(|label| *label = starts[*label as usize]);
    Function { name: body.name, signature: body.signature, is_optimised: body.is_optimised, regions, ..function }
}
