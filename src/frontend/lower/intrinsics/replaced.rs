//! Intrinsics that stand for a function of the C library which the program defines itself.

use llvm_sys::LLVMLinkage::LLVMInternalLinkage;

use super::Intrinsic;
use crate::{
    frontend::{
        RUNTIME_ATTRIBUTE,
        linker::library_call,
        lower::{Lowered, function::FunctionLowering, handles::Handle},
    },
    ir::{Register, Type},
};

/// Compilers may copy and fill so many bytes without a call, and a `memcpy` that is written in C may rely on that.
const MOST_INLINE_BYTES: u128 = 128;
/// So many need no call even without optimisation.
const ALWAYS_INLINE_BYTES: u128 = 32;
/// Intrinsics for which one compiler or level calls the library, and another works inline.
const SOMETIMES_INLINE: &str = "maxnum minnum copysign roundeven sqrt ldexp frexp lround llround lrint llrint";

impl<'m> FunctionLowering<'_, '_, 'm> {
    /// Calls the program's own function, if native code would.
    pub(super) fn call_replacement(
        &mut self,
        intrinsic: &Intrinsic<'_>,
        operands: &[Handle<'m>],
    ) -> Lowered<Option<Vec<Register>>> {
        let name = library_call(&format!("llvm.{}", intrinsic.name)).unwrap_or_default();
        let is_own = |function: &Handle<'m>| {
            function.is_function()
                && function.linkage() != Some(LLVMInternalLinkage)
                && !function.is_declaration()
                && !function.has_attribute(RUNTIME_ATTRIBUTE)
        };
        let Some(function) = self.out.lowering.module.function(&name).filter(is_own) else { return Ok(None) };
        if function == self.function || self.function.has_attribute(RUNTIME_ATTRIBUTE) {
            return Ok(None);
        }
        let base = intrinsic.name.trim_start_matches("experimental.constrained.").split('.').next().unwrap_or_default();
        let size = operands.get(2).and_then(|size| size.constant_bits()).filter(|_| name.starts_with("mem"));
        let keeps_calls =
            ["no-builtins", &format!("no-builtin-{name}")].iter().any(|flag| self.function.has_attribute(flag));
        let cure = match size {
            // Under these flags each call in the source stays a call, so this is a copy or a fill of a whole value.
            Some(..=ALWAYS_INLINE_BYTES) if keeps_calls => return Ok(None),
            Some(..=MOST_INLINE_BYTES) => Some(if keeps_calls { "rename it" } else { "compile with -fno-builtin" }),
            None if SOMETIMES_INLINE.split(' ').any(|inline| inline == base) => {
                Some(if keeps_calls { "call it without `__builtin_`" } else { "compile with -fno-builtin" })
            }
            _ => None,
        };
        if let Some(cure) = cure {
            return Err(format!(
                "the program defines `{name}`, and compilers differ on whether they call it here; {cure}"
            ));
        }
        let out = &mut self.out;
        if !name.starts_with("mem") {
            let call = |(lane, ty): (usize, &Type)| out.call_real_function(base, &intrinsic.lane(lane), *ty);
            return intrinsic.results.iter().enumerate().map(call).collect::<Lowered<_>>().map(Some);
        }
        let scalars = intrinsic.arguments.concat();
        let second = if name == "memset" { out.resize(scalars[1], 32, false) } else { scalars[1] };
        let arguments = [scalars[0], second, out.resize(scalars[2], 64, false)];
        let signature = out.lowering.signature(function.inner_type())?;
        if signature.parameters[..] != arguments.map(|argument| out.type_of(argument)) {
            return Err(format!("`{name}` is defined with another type than the C library's"));
        }
        let id = out.lowering.function_id(function);
        out.call(id, &arguments, &signature.results);
        Ok(Some(Vec::new()))
    }
}
