//! Local variables. One whose address is never taken lives in registers, which start uninitialized.
//! LLVM's own promotion would fold away the very use of an unset variable that we look for.

use llvm_sys::LLVMOpcode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Lowered,
    debug::variable_name,
    function::FunctionLowering,
    handles::{Handle, ModuleView, TypeHandle},
    metadata::Metadata,
};
use crate::{
    ir::{Builtin, Instruction, Local, Register, Role, ScalarKind, Shape, SiteId, Variable},
    vocabulary::Kind,
};

#[derive(Default)]
pub(super) struct Locals<'m> {
    /// The registers of the allocas that were promoted.
    pub promoted: FxHashMap<Handle<'m>, Vec<Register>>,
    /// Parameters that point to a struct of which the function gets a copy.
    pub by_value: Vec<(Handle<'m>, TypeHandle<'m>)>,
    declarations: FxHashMap<Handle<'m>, (Metadata<'m>, Option<SiteId>)>,
}

/// The memory and the variable that a debug intrinsic ties together.
fn declared(call: Handle<'_>) -> Option<(Handle<'_>, Metadata<'_>)> {
    let address = match &call.callee_name()[..] {
        "llvm.dbg.declare" => 0,
        "llvm.dbg.assign" => 4,
        _ => return None,
    };
    let arguments = call.arguments();
    Some((arguments.get(address)?.as_metadata()?.operand(0)?, arguments.get(1)?.as_metadata()?))
}

/// Before clang 15, a marker gets its pointer through a cast.
fn is_lifetime_marker(user: Handle<'_>) -> bool {
    if user.is(LLVMOpcode::LLVMBitCast) {
        return user.users().next().is_some() && user.users().all(is_lifetime_marker);
    }
    user.callee_name().starts_with("llvm.lifetime.")
}

fn holds_vectors<'m>(module: ModuleView<'m>, ty: TypeHandle<'m>) -> bool {
    let parts = module.members(ty).into_iter().map(|(_, member)| member);
    ty.is_vector() || parts.chain(ty.elements().map(|(element, _)| element)).any(|part| holds_vectors(module, part))
}

fn is_promotable(alloca: Handle<'_>) -> bool {
    let ty = alloca.inner_type();
    alloca.operands()[0].constant_bits() == Some(1)
        && alloca.users().all(|user| match user.opcode() {
            Some(LLVMOpcode::LLVMLoad) => user.ty() == ty,
            Some(LLVMOpcode::LLVMStore) => user.operands()[0] != alloca && user.operands()[0].ty() == ty,
            _ => is_lifetime_marker(user),
        })
}

/// The allocas that some way through the function loads before it stores to them.
fn loaded_while_unset(function: Handle<'_>) -> FxHashSet<Handle<'_>> {
    let mut first_accesses: FxHashMap<_, FxHashMap<_, _>> = FxHashMap::default();
    let mut successors = FxHashMap::default();
    for block in function.blocks() {
        for instruction in block.instructions() {
            let place = match instruction.opcode() {
                Some(LLVMOpcode::LLVMLoad) => instruction.operands()[0],
                Some(LLVMOpcode::LLVMStore) => instruction.operands()[1],
                _ => continue,
            };
            if place.is(LLVMOpcode::LLVMAlloca) {
                first_accesses.entry(place).or_default().entry(block).or_insert(instruction);
            }
        }
        successors.insert(block, block.instructions().last().map_or(Vec::new(), Handle::successors));
    }
    first_accesses.retain(|_, accesses| {
        let (mut pending, mut seen) = (Vec::from_iter(function.blocks().next()), FxHashSet::default());
        while let Some(block) = pending.pop() {
            match accesses.get(&block) {
                Some(access) if access.is(LLVMOpcode::LLVMLoad) => return true,
                Some(_) => {}
                None => pending.extend(successors[&block].iter().filter(|next| seen.insert(**next))),
            }
        }
        false
    });
    first_accesses.into_keys().collect()
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    pub fn find_locals(&mut self) {
        for call in self.function.blocks().flat_map(Handle::instructions).filter(|instruction| instruction.is_call()) {
            if let Some((memory, variable)) = declared(call) {
                let site = self.out.lowering.site_of(call);
                self.locals.declarations.entry(memory).or_insert((variable, site));
            }
        }
        // Only memory can hold the arbitrary values that stand in for unset ones.
        let allows_unset = self.out.lowering.options.disabled_checks.contains(&Kind::Uninitialized);
        let in_memory = if allows_unset { loaded_while_unset(self.function) } else { FxHashSet::default() };
        let entry = self.function.blocks().take(1).flat_map(Handle::instructions);
        let entry = entry.filter(|instruction| !in_memory.contains(instruction));
        for alloca in entry.filter(|instruction| instruction.is(LLVMOpcode::LLVMAlloca) && is_promotable(*instruction))
        {
            let Ok(types) = self.out.lowering.types(alloca.inner_type()) else { continue };
            let local = self.describe_local(alloca, alloca.inner_type());
            let is_signed = !matches!(**local.shape.innermost(), Shape::Scalar { kind: ScalarKind::Unsigned, .. });
            let is_single = types.len() == 1;
            let registers = types.into_iter().enumerate().map(|(lane, ty)| {
                let name = if is_single || local.name.is_empty() {
                    local.name.clone()
                } else {
                    format!("{}[{lane}]", local.name).into()
                };
                self.out.body.add_register(ty, Role::Variable(Variable { name, ty, is_signed, is_inlined: false }))
            });
            let registers = registers.collect();
            self.locals.promoted.insert(alloca, registers);
        }
    }

    pub fn describe_local(&mut self, memory: Handle<'m>, ty: TypeHandle<'m>) -> Local {
        let variable = self.locals.declarations.get(&memory).map(|(variable, _)| *variable);
        let module = self.out.lowering.module;
        Local {
            name: variable.map(variable_name).unwrap_or_default().into(),
            element_size: module.size_of(ty),
            alignment: memory.alignment().max(module.alignment_of(ty)),
            shape: self.out.lowering.variable_shape(variable, ty),
            holds_vectors: holds_vectors(module, ty),
        }
    }

    pub fn lower_alloca(&mut self, alloca: Handle<'m>) -> Lowered<Vec<Register>> {
        if self.locals.promoted.contains_key(&alloca) {
            return Ok(Vec::new());
        }
        let count = alloca.operands()[0];
        let (local, site) = (self.describe_local(alloca, alloca.inner_type()), self.out.site);
        self.out.site = self.locals.declarations.get(&alloca).and_then(|(_, site)| *site).unwrap_or(site);
        let mut extents = vec![count];
        while extents[0].has_no_unsigned_wrap() && !self.out.body.is_optimised {
            let factors = extents[0].operands();
            extents.splice(..1, factors);
        }
        let extents = extents.into_iter().map(|extent| self.register(extent)).collect::<Lowered<Vec<_>>>()?;
        let count = self.register(count)?;
        let count = self.out.resize(count, 64, false);
        let pointer = self.out.allocate(local, count);
        if self.out.body.constant_bits(count).is_none() {
            self.out.builtin(Builtin::Extents, &[&[pointer], &extents[..]].concat(), &[]);
        }
        self.out.site = site;
        Ok(vec![pointer])
    }

    pub fn set_lifetime(&mut self, memory: Handle<'m>, alive: bool) -> Lowered<()> {
        let Some(registers) = self.locals.promoted.get(&memory.resolved()).cloned() else {
            let pointer = self.register(memory)?;
            self.out.emit(Instruction::Lifetime { alive, pointer });
            return Ok(());
        };
        for to in registers {
            let from = self.out.undefined(self.out.type_of(to));
            self.out.emit(Instruction::Move { to, from });
        }
        Ok(())
    }

    /// Without lifetime markers, a variable that is declared in a loop is still unset on each turn.
    pub fn lower_declaration(&mut self, call: Handle<'m>) -> Lowered<()> {
        let is_inlined = call.debug_node().is_none_or(|location| location.child(1).is_some());
        let memory = declared(call).map(|(memory, _)| memory).filter(|memory| memory.is(LLVMOpcode::LLVMAlloca));
        let Some(memory) = memory.filter(|_| !is_inlined && !self.out.body.is_optimised) else { return Ok(()) };
        let is_fresh = memory.block() == call.block() || memory.users().any(is_lifetime_marker);
        if is_fresh || call.predecessors().any(|earlier| earlier.operands().contains(&memory)) {
            return Ok(());
        }
        self.set_lifetime(memory, true)
    }
}
