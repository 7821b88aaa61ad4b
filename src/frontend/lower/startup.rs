//! What runs before and after the entry function: constructors, exit handlers and destructors.

use super::{Lowering, emit::Emitter, handles::Handle};
use crate::{
    Error,
    ir::{Body, Builtin, Constant, FunctionId, GlobalKind, Instruction, Phase, Shape, Signature, Type},
};

impl<'m> Lowering<'_, 'm> {
    /// The functions of `llvm.global_ctors` or `llvm.global_dtors`, by priority and then as linked.
    fn by_priority(&self, array: &str) -> Vec<Handle<'m>> {
        let mut entries = self.special_array(array);
        entries.sort_by_key(|entry| entry[0].constant_bits());
        entries.into_iter().map(|entry| entry[1].resolved()).filter(|function| function.is_function()).collect()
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
        let (constructors, destructors) =
            (self.by_priority("llvm.global_ctors"), self.by_priority("llvm.global_dtors"));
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
            destructors.iter().rev().try_for_each(|destructor| out.call_like_main(*destructor))?;
            let check_leaks = out.bits(1, Type::INT);
            out.builtin(Builtin::Exit, &[check_leaks], &[]);
            Ok(())
        })?;
        let start = self.build("start", |out| {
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
        let signature = self.lowering.signature(function.inner_type()).map_err(Error::Usage)?;
        if ![Type::INT, Type::Pointer, Type::Pointer].starts_with(&signature.parameters)
            || (signature.parameters.len() == 1 && function.name() != "main")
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
        self.call(id, &arguments, &[]);
        Ok(())
    }
}
