//! Copies small functions into their callers, which saves the call and lets their branches merge.

use crate::ir::{Body, Builtin, Call, Constant, Instruction, Label, Program, Register, Role, Site, SiteId, Variable};

const MOST_INSTRUCTIONS: usize = 32;

/// Whether it is short, and needs no frame: it has no stack memory and calls no function.
pub(super) fn is_small(body: &Body) -> bool {
    let code = body.blocks.iter().flat_map(|block| &block.code);
    let mut code = code.filter(|(instruction, _)| !matches!(instruction, Instruction::Cover { .. }));
    code.clone().count() <= MOST_INSTRUCTIONS
        && !code.any(|(instruction, _)| {
            matches!(
                instruction,
                Instruction::Call { .. }
                    | Instruction::CallIndirect { .. }
                    | Instruction::Allocate { .. }
                    | Instruction::Builtin { builtin: Builtin::VariadicArguments | Builtin::Exit, .. }
            )
        })
}

/// Inlines the calls of the functions that are given. Tells whether there were any.
pub(super) fn inline_calls(program: &mut Program, body: &mut Body, small: &[Option<Body>]) -> bool {
    let (mut label, original_count) = (0, body.blocks.len());
    while label < body.blocks.len() {
        let found =
            body.blocks[label].code.iter().enumerate().find_map(|(position, (instruction, site))| match instruction {
                Instruction::Call { function, call } => {
                    Some((position, small[*function as usize].as_ref()?, call.clone(), *site))
                }
                _ => None,
            });
        if let Some((position, callee, call, site)) = found {
            let after = body.add_block();
            body.blocks[after as usize].code = body.blocks[label].code.split_off(position + 1);
            body.blocks[label].code.pop();
            copy_in(program, body, (label, after), callee, &call, site);
        }
        label += 1;
    }
    body.blocks.len() > original_count
}

fn copy_in(
    program: &mut Program,
    body: &mut Body,
    (before, after): (usize, Label),
    callee: &Body,
    call: &Call,
    site: SiteId,
) {
    let mut entry = Vec::new();
    let mut exit = Vec::new();
    let registers: Vec<Register> = (callee.registers.iter())
        .map(|(ty, role)| {
            let Role::Variable(variable) = role else { return body.add_register(*ty, role.clone()) };
            let to = body.add_register(*ty, Role::Variable(Variable { is_inlined: true, ..variable.clone() }));
            // Each call starts with its locals unset.
            entry.push(Instruction::Move { to, from: body.add_register(*ty, Role::Constant(Constant::Undefined)) });
            to
        })
        .collect();
    let arguments = call.arguments.iter().zip(&registers).take(callee.signature.parameters.len());
    entry.extend(arguments.map(|(from, to)| Instruction::Move { to: *to, from: *from }));
    let first = body.blocks.len() as Label;
    entry.push(Instruction::Jump { target: first });
    body.blocks[before].code.extend(entry.into_iter().map(|instruction| (instruction, site)));

    for mut block in callee.blocks.iter().cloned() {
        for (instruction, own_site) in &mut block.code {
            instruction.visit_registers(|register, _| *register = registers[*register as usize]);
            instruction.targets_mut().for_each(|target| *target += first);
            *own_site = inlined_site(program, *own_site, site);
        }
        if let Some((Instruction::Return { values }, _)) = block.code.last() {
            exit.extend(call.results.iter().zip(values).map(|(to, from)| Instruction::Move { to: *to, from: *from }));
            exit.push(Instruction::Jump { target: after });
            block.code.pop();
            block.code.extend(exit.drain(..).map(|instruction| (instruction, site)));
        }
        body.blocks.push(block);
    }
}

fn inlined_site(program: &mut Program, site: SiteId, call: SiteId) -> SiteId {
    let site = program.site(site).clone();
    let outer = site.inlined_at.map_or(call, |outer| inlined_site(program, outer, call));
    program.add_site(Site { inlined_at: Some(outer), ..site })
}
