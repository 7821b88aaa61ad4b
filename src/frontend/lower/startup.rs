//! What runs before and after the entry function: constructors, exit handlers and destructors.

use llvm_sys::{LLVMOpcode, LLVMTypeKind};

use super::{Lowering, emit::Emitter, handles::Handle};
use crate::{
    Error,
    ir::{Body, Builtin, Constant, FunctionId, GlobalId, GlobalKind, Instruction, Phase, Shape, Signature, Type},
};

/// The sections whose pointers are called before `main` or after it, and LLVM's own list for the same.
struct Hooks {
    list: &'static str,
    section: &'static str,
    /// Its entries and its priorities count backwards.
    old_section: &'static str,
}

const CONSTRUCTORS: Hooks = Hooks { list: "llvm.global_ctors", section: ".init_array", old_section: ".ctors" };
const DESTRUCTORS: Hooks = Hooks { list: "llvm.global_dtors", section: ".fini_array", old_section: ".dtors" };
const EARLY_SECTION: &str = ".preinit_array";
/// That of a constructor which names none. It goes to the section without a number, which comes last.
const DEFAULT_PRIORITY: u128 = 65535;

/// The priority of a section such as `.init_array.200`, if it is of this family.
fn priority_of(section: &str, family: &str, is_backwards: bool) -> Option<u128> {
    let suffix = section.strip_prefix(family)?;
    Some(match suffix.strip_prefix('.').map(str::parse::<u128>) {
        Some(Ok(number)) if is_backwards => DEFAULT_PRIORITY.saturating_sub(number),
        Some(Ok(number)) => number,
        _ => (suffix.is_empty() || suffix.starts_with('.')).then_some(DEFAULT_PRIORITY)?,
    })
}

/// The scalars of an initializer.
fn entries_of(value: Handle<'_>) -> Vec<Handle<'_>> {
    let is_aggregate = value.ty().is_array() || value.ty().kind() == LLVMTypeKind::LLVMStructTypeKind;
    if is_aggregate && !value.is_zero() {
        value.operands().into_iter().flat_map(entries_of).collect()
    } else {
        vec![value]
    }
}

/// Whether a variable holds only functions, is never read, and was placed by `#pragma clang section`. That gives it
/// attributes, which LLVM's C interface shows only in print, and without their values.
fn may_be_placed_hook(variable: Handle<'_>) -> bool {
    variable
        .initializer()
        .is_some_and(|value| entries_of(value).into_iter().all(|entry| entry.resolved().is_function()))
        && !variable.users().any(Handle::is_instruction)
        && variable.describe().rsplit(' ').next().is_some_and(|word| word.starts_with('#'))
}

/// Whether a function may change more than its own variables and the record of the processor's features.
fn may_have_effects(function: Handle<'_>) -> bool {
    function.blocks().flat_map(Handle::instructions).any(|instruction| match instruction.opcode() {
        Some(LLVMOpcode::LLVMStore) => !instruction.operands()[1].is(LLVMOpcode::LLVMAlloca),
        Some(LLVMOpcode::LLVMAtomicRMW | LLVMOpcode::LLVMAtomicCmpXchg) => true,
        _ => {
            let harmless = ["__cpu_indicator_init", "llvm.dbg.", "llvm.lifetime.", "llvm.trap"];
            instruction.is_call() && !harmless.iter().any(|start| instruction.callee_name().starts_with(start))
        }
    })
}

impl<'m> Lowering<'_, 'm> {
    /// The loader calls the resolver of each `ifunc` that is referred to, whether or not a call is reached.
    fn resolvers(&self) -> impl Iterator<Item = Handle<'m>> {
        let used = self.module.indirect_functions().filter(|function| function.users().next().is_some());
        used.map(|function| function.operands()[0].resolved()).filter(|resolver| may_have_effects(*resolver))
    }

    /// As in glibc, the destructors together are the first exit handler. So a handler that one of them adds
    /// still runs, and `exit` within one does not start them again.
    fn destructors_as_handler(&mut self) -> Result<Option<GlobalId>, Error> {
        let destructors = self.by_priority(&DESTRUCTORS);
        if destructors.is_empty() {
            return Ok(None);
        }
        let function = self.build("exit", |out| {
            destructors.iter().rev().try_for_each(|destructor| out.call_like_main(*destructor))?;
            out.call(out.lowering.finish, &[], &[]);
            Ok(())
        })?;
        Ok(Some(self.add_global("exit".into(), GlobalKind::Function(function), Shape::bytes(0))))
    }

    /// The entries of all variables in a family of sections, each with its priority.
    fn section_entries(&self, family: &str, is_backwards: bool) -> Vec<(u128, Handle<'m>)> {
        let mut entries = Vec::new();
        for variable in self.module.variables() {
            if let Some((priority, value)) =
                priority_of(&variable.section(), family, is_backwards).zip(variable.initializer())
            {
                entries.extend(entries_of(value).into_iter().map(|entry| (priority, entry.resolved())));
            }
        }
        if is_backwards {
            entries.reverse();
        }
        entries
    }

    /// In the order in which a linker lays them out: by priority, and then as linked.
    fn by_priority(&self, hooks: &Hooks) -> Vec<Handle<'m>> {
        let mut entries = self.section_entries(hooks.section, false);
        entries.extend(self.section_entries(hooks.old_section, true));
        let listed = self.special_array(hooks.list).into_iter().filter(|entry| !entry[1].is_zero());
        entries.extend(listed.map(|entry| (entry[0].constant_bits().unwrap_or(DEFAULT_PRIORITY), entry[1].resolved())));
        entries.sort_by_key(|(priority, _)| *priority);
        entries.into_iter().map(|(_, function)| function).collect()
    }

    /// Code that would run before or after `main` natively, and that cannot be followed.
    fn hidden_hook(&self) -> Option<String> {
        let assembly = self.module.assembly();
        let sections = [".init", ".fini", EARLY_SECTION, CONSTRUCTORS.old_section, DESTRUCTORS.old_section];
        if let Some(section) = sections.iter().find(|section| assembly.contains(*section)) {
            return Some(format!(
                "assembly outside any function adds to a `{section}` section, which is not supported"
            ));
        }
        if let Some(variable) = self.module.variables().find(|variable| may_be_placed_hook(*variable)) {
            let name = variable.name();
            return Some(format!(
                "`#pragma clang section` may make `{name}` a constructor; use the `section` attribute"
            ));
        }
        let mut globals = self.module.functions().chain(self.module.variables());
        let global = globals.find(|global| sections[..2].contains(&&global.section()[..]))?;
        Some(format!("`{}` lies in the `{}` section, which is not supported", global.name(), global.section()))
    }

    fn build(
        &mut self,
        name: &str,
        emit: impl FnOnce(&mut Emitter<'_, '_, 'm>) -> Result<(), Error>,
    ) -> Result<FunctionId, Error> {
        let mut out = Emitter::new(self, Body::new(name.into(), Signature::default(), false), 0);
        emit(&mut out)?;
        out.emit(Instruction::Unreachable);
        let body = out.body;
        Ok(self.add_body(body))
    }

    pub fn startup(&mut self) -> Result<Phase, Error> {
        let name = &self.options.entry;
        let entry = self.module.function(name).filter(|entry| entry.is_function() && !entry.is_declaration());
        let entry = entry.ok_or_else(|| Error::Link(format!("no file defines the function `{name}`")))?;
        let early = self.section_entries(EARLY_SECTION, false).into_iter().map(|(_, function)| function);
        let constructors: Vec<_> = self.resolvers().chain(early).chain(self.by_priority(&CONSTRUCTORS)).collect();
        self.finish = self.build("exit", |out| {
            let (next, call, done) = (out.body.add_block(), out.body.add_block(), out.body.add_block());
            out.emit(Instruction::Jump { target: next });
            out.block = next;
            let pointer = out.builtin(Builtin::NextExitHandler, &[], &[Type::Pointer])[0];
            out.branch(pointer, call, done);
            out.block = call;
            let call = out.call_details(&[], &[]);
            out.emit(Instruction::CallIndirect { pointer, call });
            out.emit(Instruction::Jump { target: next });
            out.block = done;
            let check_leaks = out.bits(1, Type::INT);
            out.builtin(Builtin::Exit, &[check_leaks], &[]);
            Ok(())
        })?;
        let destructors = self.destructors_as_handler()?;
        let start = self.build("start", |out| {
            if let Some(problem) = out.lowering.hidden_hook() {
                out.not_modelled(problem);
            }
            if let Some(handler) = destructors {
                let handler = out.constant(Constant::Pointer(handler, 0), Type::Pointer);
                out.builtin(Builtin::AtExit, &[handler], &[]);
            }
            constructors.iter().try_for_each(|constructor| out.call_like_main(*constructor))?;
            out.call_like_main(entry)?;
            out.call(out.lowering.finish, &[], &[]);
            Ok(())
        })?;
        Ok(Phase { start })
    }
}

impl<'m> Emitter<'_, '_, 'm> {
    /// Calls a function with as many as it takes of `argc`, `argv` and the environment.
    fn call_like_main(&mut self, function: Handle<'m>) -> Result<(), Error> {
        if !function.is_function() {
            self.not_modelled("a list of constructors or destructors holds something that is no function".into());
            return Ok(());
        }
        let signature = self.lowering.signature(function.inner_type()).map_err(Error::Usage)?;
        if ![Type::INT, Type::Pointer, Type::Pointer].starts_with(&signature.parameters)
            || (signature.parameters.len() == 1
                && function.name() != "main"
                && function.name() == self.lowering.options.entry)
        {
            let name = function.name();
            return Err(Error::Usage(format!(
                "`{name}` has parameters; write a driver that calls it, with $input values as its arguments"
            )));
        }
        let mut arguments = Vec::new();
        if !signature.parameters.is_empty() {
            let text = self.lowering.add_global("argv[0]".into(), GlobalKind::Variable, Shape::bytes(8));
            let list = self.lowering.add_global("argv".into(), GlobalKind::Variable, Shape::bytes(16));
            let name = Constant::Bits(u64::from_le_bytes(*b"driver\0\0").into(), Type::LONG);
            self.lowering.program.globals[text as usize].initializer.push((0, Type::LONG, name));
            self.lowering.program.globals[list as usize].initializer.push((
                0,
                Type::Pointer,
                Constant::Pointer(text, 0),
            ));
            arguments.push(self.bits(1, Type::INT));
            arguments.extend([0, 8].map(|offset| self.constant(Constant::Pointer(list, offset), Type::Pointer)));
        }
        let id = self.lowering.function_id(function);
        if function.name() != "main" || !matches!(signature.results[..], [Type::Integer(_)]) {
            self.call(id, &arguments, &[]);
            return Ok(());
        }
        let (status, outside) = (self.call(id, &arguments, &signature.results)[0], self.site);
        let status = self.resize(status, 32, false);
        let returns = function.blocks().flat_map(Handle::instructions).filter(|last| last.is(LLVMOpcode::LLVMRet));
        let site = returns.last().and_then(|last| self.lowering.site_of(last));
        self.site = site.unwrap_or_else(|| self.lowering.declaration_site(function));
        self.note_exit_status(status);
        self.site = outside;
        Ok(())
    }
}
