//! Safe access to the parts of LLVM's C API that loading needs and inkwell lacks.

use std::{
    ffi::{CStr, CString, c_char, c_void},
    iter::successors,
    marker::PhantomData,
    mem::ManuallyDrop,
    ptr,
    sync::Once,
};

use inkwell::{context::Context, module::Module, values::FunctionValue};
use llvm_sys::{
    LLVMDiagnosticSeverity, LLVMLinkage, LLVMOpcode, LLVMUnnamedAddr, LLVMVisibility, bit_reader, core::*,
    ir_reader::LLVMParseIRInContext, linker::LLVMLinkModules2, prelude::*, support::LLVMParseCommandLineOptions,
};

/// # Safety
/// `message` is a string from LLVM that the caller owns.
unsafe fn take_message(message: *mut c_char) -> String {
    // SAFETY: by the contract above.
    unsafe {
        let text = CStr::from_ptr(message).to_string_lossy().into_owned();
        LLVMDisposeMessage(message);
        text
    }
}

extern "C" fn record_error(diagnostic: LLVMDiagnosticInfoRef, sink: *mut c_void) {
    // SAFETY: LLVM passes a live diagnostic, and the sink that `attempt` installed: null or a live String.
    unsafe {
        if let Some(errors) = sink.cast::<String>().as_mut()
            && LLVMGetDiagInfoSeverity(diagnostic) == LLVMDiagnosticSeverity::LLVMDSError
        {
            errors.push_str(&take_message(LLVMGetDiagInfoDescription(diagnostic)));
        }
    }
}

/// Runs an action that returns non-zero on failure. Without a handler, LLVM would print the error and exit.
fn attempt(context: LLVMContextRef, action: impl FnOnce() -> LLVMBool) -> Result<(), String> {
    static OPTIONS: Once = Once::new();
    OPTIONS.call_once(|| {
        // The readers' upgrade of debug information aborts on an invalid module. We verify modules ourselves.
        let arguments = [c"symrs".as_ptr(), c"-disable-auto-upgrade-debug-info".as_ptr()];
        // SAFETY: the strings are static, and the count is the array's.
        unsafe { LLVMParseCommandLineOptions(2, arguments.as_ptr(), c"".as_ptr()) };
    });
    let mut errors = String::new();
    // SAFETY: the context is live, and the pointer to `errors` is withdrawn before `errors` moves.
    let failed = unsafe {
        LLVMContextSetDiagnosticHandler(context, Some(record_error), (&raw mut errors).cast());
        let failed = action();
        LLVMContextSetDiagnosticHandler(context, Some(record_error), ptr::null_mut());
        failed
    };
    if failed == 0 { Ok(()) } else { Err(errors) }
}

fn buffer(bytes: &[u8], name: &str) -> LLVMMemoryBufferRef {
    let name = CString::new(name).unwrap_or_default();
    // SAFETY: LLVM copies both.
    unsafe { LLVMCreateMemoryBufferWithMemoryRangeCopy(bytes.as_ptr().cast(), bytes.len(), name.as_ptr()) }
}

/// Reads bitcode or textual IR. The module is not verified.
pub(super) fn parse<'c>(context: &'c Context, bytes: &[u8], name: &str) -> Result<Module<'c>, String> {
    let (mut module, mut message) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: the call consumes the buffer, and sets the module on success and the message on failure.
    unsafe {
        attempt(context.raw(), || LLVMParseIRInContext(context.raw(), buffer(bytes, name), &mut module, &mut message))
            .map(|()| Module::new(module))
            .map_err(|_| take_message(message))
    }
}

/// Reads the symbols of bitcode. A function's body is read only if it is linked.
pub(super) fn parse_lazily<'c>(context: &'c Context, bytes: &[u8]) -> Result<Module<'c>, String> {
    let (mut module, buffer) = (ptr::null_mut(), buffer(bytes, ""));
    // SAFETY: on success the call sets the module, which then owns the buffer. On failure the buffer is still ours.
    unsafe {
        attempt(context.raw(), || bit_reader::LLVMGetBitcodeModuleInContext2(context.raw(), buffer, &mut module))
            .map(|()| Module::new(module))
            .inspect_err(|_| LLVMDisposeMemoryBuffer(buffer))
    }
}

pub(super) fn link<'c>(destination: &Module<'c>, source: Module<'c>) -> Result<(), String> {
    let source = ManuallyDrop::new(source);
    // SAFETY: both modules are live. The call destroys the source, even on failure.
    attempt(destination.get_context().raw(), || unsafe {
        LLVMLinkModules2(destination.as_mut_ptr(), source.as_mut_ptr())
    })
}

/// # Safety
/// `user` is a live instruction, constant or metadata node.
unsafe fn operands(user: LLVMValueRef) -> impl Iterator<Item = LLVMValueRef> {
    // SAFETY: by the contract above; the indices are in range.
    unsafe { (0..LLVMGetNumOperands(user) as u32).map(move |index| LLVMGetOperand(user, index)) }
}

/// LLVM refuses to link modules that differ in settings for code generation, such as the kind of
/// LTO. A native linker accepts them, and we generate no code.
pub(super) fn relax_module_flags(module: &Module<'_>) {
    use inkwell::values::AsValueRef;
    const ERROR: u64 = 1;
    const WARNING: u64 = 2;
    let warning = module.get_context().i32_type().const_int(WARNING, false);
    for flag in module.get_global_metadata("llvm.module.flags") {
        // SAFETY: in a verified module, each flag is a node whose first operand is an integer.
        unsafe {
            if LLVMConstIntGetZExtValue(LLVMGetOperand(flag.as_value_ref(), 0)) == ERROR {
                LLVMReplaceMDNodeOperandWith(flag.as_value_ref(), 0, LLVMValueAsMetadata(warning.as_value_ref()));
            }
        }
    }
}

/// A function, variable, alias or indirect function. It must not be kept across a link, which may replace it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Symbol<'m>(LLVMValueRef, PhantomData<&'m ()>);

fn list(
    first: LLVMValueRef,
    next: unsafe extern "C" fn(LLVMValueRef) -> LLVMValueRef,
) -> impl Iterator<Item = LLVMValueRef> {
    let present = |value: LLVMValueRef| (!value.is_null()).then_some(value);
    // SAFETY: each caller passes the head of a list in a live module, with that list's own successor function.
    successors(present(first), move |value| present(unsafe { next(*value) }))
}

pub(super) fn symbols<'m>(module: &'m Module<'_>) -> impl Iterator<Item = Symbol<'m>> {
    let module = module.as_mut_ptr();
    // SAFETY: the module is live.
    let lists = unsafe {
        [
            list(LLVMGetFirstFunction(module), LLVMGetNextFunction),
            list(LLVMGetFirstGlobal(module), LLVMGetNextGlobal),
            list(LLVMGetFirstGlobalAlias(module), LLVMGetNextGlobalAlias),
            list(LLVMGetFirstGlobalIFunc(module), LLVMGetNextGlobalIFunc),
        ]
    };
    lists.into_iter().flatten().map(|value| Symbol(value, PhantomData))
}

/// The variables that carry an `annotate` attribute that starts with `prefix`.
pub(super) fn annotated<'m>(module: &'m Module<'_>, prefix: &str) -> Vec<Symbol<'m>> {
    // SAFETY: the module is live, and the kind of each value is checked before it is used as such.
    unsafe {
        let initializer = |global: LLVMValueRef| {
            let is_variable = !LLVMIsAGlobalVariable(global).is_null();
            is_variable.then(|| LLVMGetInitializer(global)).filter(|value| !value.is_null())
        };
        let target = |entry| {
            let mut fields = operands(entry);
            let (target, text) = (fields.next()?, initializer(fields.next()?)?);
            (!LLVMIsAConstantDataArray(text).is_null() && LLVMIsConstantString(text) != 0).then_some(())?;
            let mut length = 0;
            let start = LLVMGetAsString(text, &mut length);
            let matches = std::slice::from_raw_parts(start.cast::<u8>(), length).starts_with(prefix.as_bytes());
            (matches && initializer(target).is_some()).then_some(Symbol(target, PhantomData))
        };
        let table = initializer(LLVMGetNamedGlobal(module.as_mut_ptr(), c"llvm.global.annotations".as_ptr()));
        table.into_iter().flat_map(|table| operands(table)).filter_map(target).collect()
    }
}

impl<'m> Symbol<'m> {
    pub fn name(self) -> String {
        let mut length = 0;
        // SAFETY: the value is live, and LLVM gives the name's length.
        let name = unsafe {
            let start = LLVMGetValueName2(self.0, &mut length);
            if length == 0 { &[] } else { std::slice::from_raw_parts(start.cast::<u8>(), length) }
        };
        String::from_utf8_lossy(name).into_owned()
    }

    pub fn linkage(self) -> LLVMLinkage {
        // SAFETY: a live global value.
        unsafe { LLVMGetLinkage(self.0) }
    }

    pub fn set_linkage(self, linkage: LLVMLinkage) {
        // SAFETY: a live global value.
        unsafe { LLVMSetLinkage(self.0, linkage) }
    }

    /// Sends every use of it to a new declaration of this name. What it defined is left unused, under no name.
    pub fn redirect(self, name: &str) {
        let name = CString::new(name).unwrap_or_default();
        // SAFETY: a live global value, which is replaced by another of the same type, a pointer. Nothing is deleted.
        unsafe {
            let (module, ty) = (LLVMGetGlobalParent(self.0), LLVMGlobalGetValueType(self.0));
            LLVMSetValueName2(self.0, c"".as_ptr(), 0);
            let is_function = LLVMGetTypeKind(ty) == llvm_sys::LLVMTypeKind::LLVMFunctionTypeKind;
            let declaration = match is_function {
                true => LLVMAddFunction(module, name.as_ptr(), ty),
                false => LLVMAddGlobal(module, ty, name.as_ptr()),
            };
            LLVMReplaceAllUsesWith(self.0, declaration);
            if LLVMIsDeclaration(self.0) == 0 {
                LLVMSetLinkage(self.0, LLVMLinkage::LLVMInternalLinkage);
            }
        }
    }

    /// Whether it takes part in resolving names between files.
    pub fn is_external(self) -> bool {
        use LLVMLinkage::*;
        !matches!(self.linkage(), LLVMInternalLinkage | LLVMPrivateLinkage | LLVMAppendingLinkage)
    }

    /// Whether it is left to another file. The body of a C99 `inline` function is only a copy.
    pub fn is_undefined(self) -> bool {
        // SAFETY: a live global value.
        self.linkage() == LLVMLinkage::LLVMAvailableExternallyLinkage || unsafe { LLVMIsDeclaration(self.0) != 0 }
    }

    pub fn is_hidden(self) -> bool {
        // SAFETY: a live global value.
        unsafe { LLVMGetVisibility(self.0) != LLVMVisibility::LLVMDefaultVisibility }
    }

    /// Whether the optimiser has noted that the address does not matter, which clang itself never does.
    pub fn has_local_unnamed_address(self) -> bool {
        // SAFETY: a live global value.
        unsafe { LLVMGetUnnamedAddress(self.0) == LLVMUnnamedAddr::LLVMLocalUnnamedAddr }
    }

    pub fn as_function(self) -> Option<FunctionValue<'m>> {
        // SAFETY: a live value; the constructor checks its kind.
        unsafe { FunctionValue::new(self.0) }
    }

    /// Whether it is a function with an `frem` instruction.
    pub fn takes_real_remainder(self) -> bool {
        let blocks = self.as_function().into_iter().flat_map(|function| function.get_basic_block_iter());
        // SAFETY: the blocks and their instructions are live.
        unsafe {
            let mut all =
                blocks.flat_map(|block| list(LLVMGetFirstInstruction(block.as_mut_ptr()), LLVMGetNextInstruction));
            all.any(|instruction| LLVMGetInstructionOpcode(instruction) == LLVMOpcode::LLVMFRem)
        }
    }

    /// A variable's type and initial value as text, in a form that can be compared between modules.
    pub fn describe_variable(self) -> Option<(String, String)> {
        // SAFETY: a live value, used as a variable only once it is known to be one with an initializer.
        unsafe {
            let is_variable = !LLVMIsAGlobalVariable(self.0).is_null();
            let value = is_variable.then(|| LLVMGetInitializer(self.0)).filter(|value| !value.is_null())?;
            Some((describe_type(LLVMGlobalGetValueType(self.0)), describe_constant(value)))
        }
    }
}

/// Leaves out the names of structs, to which LLVM adds a different number in each module.
///
/// # Safety
/// `of` is live.
unsafe fn describe_type(of: LLVMTypeRef) -> String {
    use llvm_sys::LLVMTypeKind::*;
    // SAFETY: each accessor fits the kind that was matched.
    unsafe {
        match LLVMGetTypeKind(of) {
            LLVMArrayTypeKind => format!("[{} x {}]", LLVMGetArrayLength2(of), describe_type(LLVMGetElementType(of))),
            LLVMStructTypeKind => {
                let field = |index| describe_type(LLVMStructGetTypeAtIndex(of, index));
                format!("{{{}}}", (0..LLVMCountStructElementTypes(of)).map(field).collect::<Vec<_>>().join(", "))
            }
            _ => take_message(LLVMPrintTypeToString(of)),
        }
    }
}

/// # Safety
/// `value` is a live constant.
unsafe fn describe_constant(value: LLVMValueRef) -> String {
    // SAFETY: the operands of an aggregate are constants.
    unsafe {
        if !LLVMIsAConstantStruct(value).is_null() || !LLVMIsAConstantArray(value).is_null() {
            format!("{{{}}}", operands(value).map(|part| describe_constant(part)).collect::<Vec<_>>().join(", "))
        } else if LLVMIsNull(value) != 0 {
            "0".into()
        } else if LLVMIsUndef(value) != 0 {
            "undef".into()
        } else {
            take_message(LLVMPrintValueToString(value))
        }
    }
}

/// The assembly outside its functions.
pub(super) fn assembly(module: &Module<'_>) -> String {
    let mut length = 0;
    // SAFETY: the module is alive, and the call gives so many bytes of it, which are copied at once.
    unsafe {
        let start = llvm_sys::core::LLVMGetModuleInlineAsm(module.as_mut_ptr(), &mut length);
        if length == 0 {
            String::new()
        } else {
            String::from_utf8_lossy(std::slice::from_raw_parts(start.cast(), length)).into()
        }
    }
}
