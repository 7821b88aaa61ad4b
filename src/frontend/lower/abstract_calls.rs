//! Calls of `$abstract` functions.

use super::{Lowered, Lowering, emit::Emitter, handles::Handle};
use crate::{
    frontend::linker::ABSTRACT_PREFIX,
    ir::{Builtin, Call, Instruction, Register, Type},
};

/// The name that the user gave to a function, if it is `$abstract`.
pub(super) fn abstract_name(function: Handle<'_>) -> Option<String> {
    function.name().strip_prefix(ABSTRACT_PREFIX).map(Into::into)
}

impl<'m> Lowering<'_, 'm> {
    pub fn is_abstract(&self, name: &str) -> bool {
        self.module.function(&format!("{ABSTRACT_PREFIX}{name}")).is_some()
    }
}

impl Emitter<'_, '_, '_> {
    pub fn call_abstract(&mut self, name: String, call: Box<Call>) -> Lowered<Vec<Register>> {
        let results = call.results.clone();
        if call.signature.parameters.iter().chain(&call.signature.results).any(|ty| *ty == Type::Pointer)
            || results.len() > 1
            || call.variadic.is_some()
        {
            return Err(format!("the $abstract function `{name}` may take only numbers, and return one"));
        }
        if results.is_empty() {
            call.arguments.iter().for_each(|argument| drop(self.builtin(Builtin::Use, &[*argument], &[])));
        } else {
            let name = self.lowering.add_message(name);
            self.emit(Instruction::Builtin { builtin: Builtin::Abstract(name), call });
        }
        Ok(results)
    }
}
