//! Local variables. One whose address is never taken lives in registers, which start uninitialized.
//! LLVM's own promotion would fold away the very use of an unset variable that we look for.

use llvm_sys::LLVMOpcode;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Lowered,
    const_locals::uses_to_guard,
    debug::{is_const, variable_name},
    function::FunctionLowering,
    handles::{Handle, ModuleView, TypeHandle},
    metadata::Metadata,
    scopes::block_edges,
    uses::{Order, first_user, is_lifetime_marker},
};
use crate::{
    ir::{Builtin, Instruction, Life, Local, Register, Role, ScalarKind, Shape, Variable},
    vocabulary::Kind,
};

#[derive(Default)]
pub(super) struct Locals<'m> {
    /// The registers of the allocas that were promoted.
    pub promoted: FxHashMap<Handle<'m>, Vec<Register>>,
    /// The variable in each piece of memory, and the call that declares it.
    declarations: FxHashMap<Handle<'m>, (Metadata<'m>, Handle<'m>)>,
    /// What happens to locals right before an instruction, beyond what lifetime markers say.
    changes: FxHashMap<Handle<'m>, Vec<(Handle<'m>, Life)>>,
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

fn holds_vectors<'m>(module: ModuleView<'m>, ty: TypeHandle<'m>) -> bool {
    let parts = module.members(ty).into_iter().map(|(_, member)| member);
    ty.is_vector() || parts.chain(ty.elements().map(|(element, _)| element)).any(|part| holds_vectors(module, part))
}

/// The C that is made of CIVL-C clears these when their variable ends, even if that is `const`.
fn holds_array_values(shape: &Shape) -> bool {
    let Shape::Struct { members, .. } = shape else { return false };
    members.iter().any(|member| member.name.starts_with("__symrs_") || holds_array_values(&member.shape))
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
                self.locals.declarations.entry(memory).or_insert((variable, call));
            }
        }
        // Only memory can hold the arbitrary values that stand in for unset ones.
        let allows_unset = self.out.lowering.options.disabled_checks.contains(&Kind::Uninitialized);
        let mut in_memory = if allows_unset { loaded_while_unset(self.function) } else { FxHashSet::default() };
        if !self.out.body.is_optimised {
            self.find_changes();
            in_memory.extend(self.locals.changes.values().flatten().map(|(memory, _)| *memory));
        }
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

    fn find_changes(&mut self) {
        let order = Order::new(self.function);
        let entry = self.function.blocks().take(1).flat_map(Handle::instructions);
        // What `alloca()` makes has a position, and lasts until the function returns.
        for memory in entry.filter(|memory| memory.is(LLVMOpcode::LLVMAlloca) && memory.debug_node().is_none()) {
            let declaration_of = |memory| self.locals.declarations.get(&memory).map(|(_, call)| *call);
            let declaration = declaration_of(memory);
            let is_marked = memory.users().any(is_lifetime_marker);
            let mut changes = if is_marked { Vec::new() } else { block_edges(memory, declaration_of) };
            // clang may build a struct in the place of the result, which other `return` statements write too.
            let may_be_result = memory.predecessors().next().is_none()
                && !self.out.body.signature.results.is_empty()
                && !self.out.lowering.module.members(memory.inner_type()).is_empty();
            if let Some(call) = declaration.filter(|_| self.is_protected(memory, memory.inner_type()))
                && (is_marked || (!may_be_result && (memory.block() == call.block() || renews(call, memory))))
            {
                changes.extend(uses_to_guard(memory, call, &order).into_iter().map(|user| (user, Life::Protect)));
            }
            for (instruction, life) in changes {
                self.locals.changes.entry(instruction).or_default().push((memory, life));
            }
        }
    }

    fn is_protected(&mut self, memory: Handle<'m>, ty: TypeHandle<'m>) -> bool {
        !self.out.body.is_optimised
            && !self.out.lowering.options.disabled_checks.contains(&Kind::ConstWrite)
            && self.locals.declarations.get(&memory).is_some_and(|(variable, _)| is_const(*variable))
            && !holds_array_values(&self.describe_local(memory, ty).shape)
    }

    pub fn lower_changes_before(&mut self, instruction: Handle<'m>) -> Lowered<()> {
        let changes = self.locals.changes.remove(&instruction).unwrap_or_default();
        changes.into_iter().try_for_each(|(memory, life)| self.set_lifetime(memory, life))
    }

    /// Makes the function's own copy of the struct that a parameter points to.
    pub fn copy_parameter(&mut self, index: usize, ty: TypeHandle<'m>, from: Register) -> Register {
        let parameter = self.function.parameters()[index];
        let mut local = self.describe_local(parameter, ty);
        local.alignment = local.alignment.max(self.function.parameter_alignment(index));
        let (size, one) = (self.out.long(local.element_size), self.out.long(1));
        let pointer = self.out.allocate(local, one);
        self.out.builtin(Builtin::Copy { may_overlap: true }, &[pointer, from, size], &[]);
        if self.is_protected(parameter, ty) {
            self.out.emit(Instruction::Lifetime { life: Life::Protect, pointer });
        }
        pointer
    }

    fn describe_local(&mut self, memory: Handle<'m>, ty: TypeHandle<'m>) -> Local {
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
        let declaration = self.locals.declarations.get(&alloca).map(|(_, call)| *call);
        let origin = declaration.or_else(|| first_user(alloca).filter(|_| alloca.debug_node().is_none()));
        self.out.site = origin.and_then(|origin| self.out.lowering.site_of(origin)).unwrap_or(site);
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

    pub fn set_lifetime(&mut self, memory: Handle<'m>, life: Life) -> Lowered<()> {
        let Some(registers) = self.locals.promoted.get(&memory.resolved()).cloned() else {
            let pointer = self.register(memory)?;
            self.out.emit(Instruction::Lifetime { life, pointer });
            return Ok(());
        };
        for to in registers {
            let from = self.out.undefined(self.out.type_of(to));
            self.out.emit(Instruction::Move { to, from });
        }
        Ok(())
    }

    pub fn lower_declaration(&mut self, call: Handle<'m>) -> Lowered<()> {
        match declared(call) {
            Some((memory, _)) if !self.out.body.is_optimised && renews(call, memory) => {
                self.set_lifetime(memory, Life::Begin)
            }
            _ => Ok(()),
        }
    }
}

/// Without lifetime markers, a variable that is declared in a loop still begins anew on each turn.
fn renews<'m>(declaration: Handle<'m>, memory: Handle<'m>) -> bool {
    memory.is(LLVMOpcode::LLVMAlloca)
        && declaration.debug_node().is_some_and(|location| location.child(1).is_none())
        && memory.block() != declaration.block()
        && !memory.users().any(is_lifetime_marker)
        && !declaration.predecessors().any(|earlier| earlier.operands().contains(&memory))
}
