//! Calls.

use super::{Lowered, emit::Emitter, function::FunctionLowering, handles::Handle};
use crate::{
    frontend::{LAZY_PREFIX, RUNTIME_ATTRIBUTE},
    ir::{Builtin, Call, Instruction, Mode, Predicate, Register, Type, UnaryOp},
};

impl Emitter<'_, '_, '_> {
    /// Calls a function of the maths library, in its version for the type of the first argument.
    pub fn call_real_function(&mut self, name: &str, arguments: &[Register], result: Type) -> Lowered<Register> {
        let suffix = match arguments.first().map(|argument| self.type_of(*argument)) {
            Some(Type::Real(32)) => "f",
            Some(Type::Real(80)) => "l",
            _ => "",
        };
        if self.lowering.is_abstract(&format!("{name}{suffix}")) {
            return Err(format!(
                "`{name}{suffix}` is $abstract, but the compiler took it for the C library's; use -fno-builtin"
            ));
        }
        let function = self.lowering.module.function(&format!("{name}{suffix}"));
        let function = function.filter(|function| function.is_function() && !function.is_declaration());
        let function = function.ok_or_else(|| format!("`{name}` is not modelled"))?;
        let is_lazy = self.mode.contains(Mode::LAZY) && function.has_attribute(RUNTIME_ATTRIBUTE);
        let lazy = self.lowering.module.function(&format!("{LAZY_PREFIX}{name}"));
        let function = lazy.filter(|_| is_lazy).unwrap_or(function);
        let signature = self.lowering.signature(function.inner_type())?;
        if signature.parameters.len() != arguments.len() || signature.results.len() != 1 {
            return Err(format!("`{name}` is defined with another type than the C library's"));
        }
        let arguments = arguments.iter().zip(&signature.parameters).map(|(argument, ty)| self.convert(*argument, *ty));
        let (arguments, id) = (arguments.collect::<Lowered<Vec<_>>>()?, self.lowering.function_id(function));
        let value = self.call(id, &arguments, &signature.results)[0];
        self.convert(value, result)
    }

    /// Drivers declare an assumption with any type of integer, or not at all.
    fn fit_condition(&mut self, call: &mut Call, wanted: Type) {
        if let [ty @ Type::Integer(_)] = call.signature.parameters[..]
            && ty != wanted
        {
            let zero = self.bits(0, ty);
            let holds = self.compare(Predicate::NOT_EQUAL, call.arguments[0], zero);
            call.arguments[0] = self.resize(holds, wanted.width(), false);
            call.signature.parameters[0] = wanted;
        }
    }

    /// Between floating types, or between signed integer types.
    fn convert(&mut self, value: Register, ty: Type) -> Lowered<Register> {
        match (self.type_of(value), ty) {
            (from, _) if from == ty => Ok(value),
            (Type::Real(_), Type::Real(_)) => Ok(self.unary(UnaryOp::Convert, value, ty)),
            (Type::Integer(_), Type::Integer(width)) => Ok(self.resize(value, width, true)),
            _ => Err("a function of the maths library is defined with another type".into()),
        }
    }
}

impl<'m> FunctionLowering<'_, '_, 'm> {
    pub fn lower_call(&mut self, instruction: Handle<'m>) -> Lowered<Vec<Register>> {
        let (callee, arguments) = (instruction.callee().ok_or("a call has no callee")?, instruction.arguments());
        if let Some(assembly) = callee.assembly() {
            // An empty statement without results only holds the optimiser back.
            let is_barrier = assembly.trim().is_empty() && self.out.lowering.types(instruction.ty())?.is_empty();
            return if is_barrier {
                Ok(Vec::new())
            } else {
                Err(format!("inline assembly is not supported: `{}`", assembly.trim()))
            };
        }
        if let Some(name) = instruction.callee_name().strip_prefix("llvm.") {
            let results = self.lower_intrinsic(name, instruction)?;
            return self.check_intrinsic_alignment(name, instruction).map(|()| results);
        }
        if instruction.callee_name() == "__symrs_input_array" {
            self.out.lowering.late_inputs.extend(arguments.first().and_then(|name| name.string()));
        }
        let mut signature = self.out.lowering.signature(instruction.inner_type())?;
        let fixed = fixed_arguments(instruction, callee);
        if instruction.users().next().is_none() {
            signature.results.clear();
        }
        let values =
            arguments[..fixed].iter().map(|argument| self.registers(*argument)).collect::<Lowered<Vec<_>>>()?.concat();
        signature.parameters.truncate(values.len());
        let mut call = self.out.call_details(&values, &signature.results);
        call.signature = signature;
        let saved = (arguments.len() > fixed).then(|| self.out.compute(Type::LONG, |to| Instruction::StackSave { to }));
        call.variadic = saved.map(|_| self.pack_variadic(instruction, fixed)).transpose()?;
        let results = self.emit_call(callee, call)?;
        if let Some(from) = saved {
            self.out.emit(Instruction::StackRestore { from });
        }
        Ok(results)
    }

    fn emit_call(&mut self, callee: Handle<'m>, mut call: Box<Call>) -> Lowered<Vec<Register>> {
        if callee.is_function()
            && ["klee_assume", "__VERIFIER_assume"].contains(&&callee.name()[..])
            && callee.has_attribute(RUNTIME_ATTRIBUTE)
        {
            let parameters = self.out.lowering.signature(callee.inner_type())?.parameters;
            self.out.fit_condition(&mut call, parameters[0]);
        }
        let results = call.results.clone();
        if callee.is_function() && callee.is_declaration() {
            return self.out.call_library(callee, call);
        }
        if callee.is_function() && self.out.lowering.signature(callee.inner_type())?.accepts(&call.signature) {
            let function = self.out.lowering.function_id(callee);
            self.out.emit(Instruction::Call { function, call });
        } else {
            // A direct call with other types than the definition's fails the same check as an indirect one.
            let pointer = self.register(callee)?;
            self.out.emit(Instruction::CallIndirect { pointer, call });
        }
        Ok(results)
    }

    /// Gives a body to a library function whose address is taken.
    pub fn wrap_declaration(&mut self) -> Lowered<()> {
        let signature = self.out.body.signature.clone();
        let parameters: Vec<Register> = (0..signature.parameters.len() as Register).collect();
        let mut call = self.out.call_details(&parameters, &signature.results);
        if self.function.inner_type().as_function().is_some_and(|(.., is_variadic)| is_variadic) {
            call.variadic = self.out.builtin(Builtin::VariadicArguments, &[], &[Type::Pointer]).pop();
        }
        let values = self.out.call_library(self.function, call)?;
        self.out.emit(Instruction::Return { values: values.into() });
        Ok(())
    }
}

/// How many arguments come before the variadic ones. A call without a prototype lists them all as fixed.
fn fixed_arguments<'m>(call: Handle<'m>, callee: Handle<'m>) -> usize {
    let Some((_, listed, is_variadic)) = call.inner_type().as_function() else { return 0 };
    match Some(callee).filter(|callee| callee.is_function()).and_then(|callee| callee.inner_type().as_function()) {
        Some((_, declared, true)) if is_variadic && listed.starts_with(&declared) => declared.len(),
        _ => listed.len(),
    }
}
