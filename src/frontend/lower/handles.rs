//! A read-only view of a verified LLVM module, for the parts that inkwell lacks or panics on.
//!
//! A handle is never null and lives no longer than its module, which nothing changes meanwhile.
//! Each method that needs a certain kind of value checks for it, which makes them all safe.

use std::{ffi::c_char, iter::successors, marker::PhantomData};

use inkwell::module::Module;
use llvm_sys::{core::*, prelude::*, target::*, *};

/// Calls LLVM on live handles of the kind that the function takes.
macro_rules! llvm {
    ($call:expr) => {{
        // SAFETY: by the invariant of this module.
        unsafe { $call }
    }};
}

pub(super) fn text(get: impl FnOnce(&mut usize) -> *const c_char) -> String {
    let mut length = 0;
    let start = get(&mut length);
    if start.is_null() {
        return String::new();
    }
    // SAFETY: LLVM gave a pointer to this many bytes.
    String::from_utf8_lossy(unsafe { std::slice::from_raw_parts(start.cast(), length) }).into_owned()
}

#[derive(Clone, Copy)]
pub(super) struct ModuleView<'m>(LLVMModuleRef, PhantomData<&'m ()>);

impl<'m> ModuleView<'m> {
    /// Turns debug records into calls first, as the C API cannot read records.
    pub fn new(module: &'m Module<'_>) -> Self {
        llvm!(LLVMSetIsNewDbgInfoFormat(module.as_mut_ptr(), 0));
        Self(module.as_mut_ptr(), PhantomData)
    }

    pub fn functions(self) -> impl Iterator<Item = Handle<'m>> {
        successors(Handle::new(llvm!(LLVMGetFirstFunction(self.0))), |function| {
            Handle::new(llvm!(LLVMGetNextFunction(function.0)))
        })
    }

    pub fn variables(self) -> impl Iterator<Item = Handle<'m>> {
        successors(Handle::new(llvm!(LLVMGetFirstGlobal(self.0))), |global| {
            Handle::new(llvm!(LLVMGetNextGlobal(global.0)))
        })
    }

    /// Those with the `ifunc` attribute. The operand of each is its resolver.
    pub fn indirect_functions(self) -> impl Iterator<Item = Handle<'m>> {
        successors(Handle::new(llvm!(LLVMGetFirstGlobalIFunc(self.0))), |function| {
            Handle::new(llvm!(LLVMGetNextGlobalIFunc(function.0)))
        })
    }

    pub fn function(self, name: &str) -> Option<Handle<'m>> {
        let c_name = std::ffi::CString::new(name).ok()?;
        let alias = || Handle::new(llvm!(LLVMGetNamedGlobalAlias(self.0, c_name.as_ptr(), name.len())));
        Handle::new(llvm!(LLVMGetNamedFunction(self.0, c_name.as_ptr()))).or_else(alias).map(Handle::resolved)
    }

    pub fn is_x86(self) -> bool {
        let triple = llvm!(std::ffi::CStr::from_ptr(LLVMGetTarget(self.0))).to_bytes();
        triple.is_empty() || triple.starts_with(b"x86_64")
    }

    /// The assembly that stands outside any function.
    pub fn assembly(self) -> String {
        text(|length| llvm!(LLVMGetModuleInlineAsm(self.0, length)))
    }

    fn layout(self) -> LLVMTargetDataRef {
        llvm!(LLVMGetModuleDataLayout(self.0))
    }

    /// 0 for a type without a size.
    pub fn size_of(self, ty: TypeHandle<'m>) -> u64 {
        if llvm!(LLVMTypeIsSized(ty.0)) == 0 { 0 } else { llvm!(LLVMABISizeOfType(self.layout(), ty.0)) }
    }

    pub fn alignment_of(self, ty: TypeHandle<'m>) -> u64 {
        if llvm!(LLVMTypeIsSized(ty.0)) == 0 { 1 } else { llvm!(LLVMABIAlignmentOfType(self.layout(), ty.0)).into() }
    }

    /// The members of a struct, with their offsets.
    pub fn members(self, ty: TypeHandle<'m>) -> Vec<(u64, TypeHandle<'m>)> {
        let count =
            if ty.kind() == LLVMTypeKind::LLVMStructTypeKind { llvm!(LLVMCountStructElementTypes(ty.0)) } else { 0 };
        let member = |index| {
            llvm!((
                LLVMOffsetOfElement(self.layout(), ty.0, index),
                TypeHandle(LLVMStructGetTypeAtIndex(ty.0, index), PhantomData)
            ))
        };
        (0..count).map(member).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct TypeHandle<'m>(LLVMTypeRef, PhantomData<&'m ()>);

impl TypeHandle<'_> {
    pub fn kind(self) -> LLVMTypeKind {
        llvm!(LLVMGetTypeKind(self.0))
    }

    pub fn integer_width(self) -> Option<u32> {
        (self.kind() == LLVMTypeKind::LLVMIntegerTypeKind).then(|| llvm!(LLVMGetIntTypeWidth(self.0)))
    }

    pub fn real_width(self) -> Option<u32> {
        match self.kind() {
            LLVMTypeKind::LLVMHalfTypeKind => Some(16),
            LLVMTypeKind::LLVMFloatTypeKind => Some(32),
            LLVMTypeKind::LLVMDoubleTypeKind => Some(64),
            LLVMTypeKind::LLVMX86_FP80TypeKind => Some(80),
            LLVMTypeKind::LLVMFP128TypeKind => Some(128),
            _ => None,
        }
    }

    /// Whether it is an integer that takes several registers, or a vector of such.
    pub fn is_wide(self) -> bool {
        self.elements().map_or(self, |(lane, _)| lane).integer_width().is_some_and(|width| width > 128)
    }

    pub fn is_vector(self) -> bool {
        self.kind() == LLVMTypeKind::LLVMVectorTypeKind
    }

    pub fn is_array(self) -> bool {
        self.kind() == LLVMTypeKind::LLVMArrayTypeKind
    }

    /// The element type and the length of an array or a vector.
    pub fn elements(self) -> Option<(Self, u64)> {
        let count = match self.kind() {
            LLVMTypeKind::LLVMArrayTypeKind => llvm!(LLVMGetArrayLength2(self.0)),
            LLVMTypeKind::LLVMVectorTypeKind => llvm!(LLVMGetVectorSize(self.0)).into(),
            _ => return None,
        };
        Some((Self(llvm!(LLVMGetElementType(self.0)), PhantomData), count))
    }

    /// The result, the parameters, and whether more may follow.
    pub fn as_function(self) -> Option<(Self, Vec<Self>, bool)> {
        (self.kind() == LLVMTypeKind::LLVMFunctionTypeKind).then(|| {
            let mut parameters = vec![std::ptr::null_mut(); llvm!(LLVMCountParamTypes(self.0)) as usize];
            llvm!(LLVMGetParamTypes(self.0, parameters.as_mut_ptr()));
            let parameters = parameters.into_iter().map(|ty| Self(ty, PhantomData)).collect();
            (Self(llvm!(LLVMGetReturnType(self.0)), PhantomData), parameters, llvm!(LLVMIsFunctionVarArg(self.0)) != 0)
        })
    }

    pub fn describe(self) -> String {
        take_text(llvm!(LLVMPrintTypeToString(self.0)))
    }
}

fn take_text(message: *mut c_char) -> String {
    let text = llvm!(std::ffi::CStr::from_ptr(message)).to_string_lossy().into_owned();
    llvm!(LLVMDisposeMessage(message));
    text
}

/// Any value: a global, a constant, a block, an argument, an instruction, or wrapped metadata.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Handle<'m>(pub(super) LLVMValueRef, PhantomData<&'m ()>);

macro_rules! is {
    ($handle:expr, $test:ident) => {
        !llvm!($test($handle.0)).is_null()
    };
}

impl<'m> Handle<'m> {
    pub(super) fn new(value: LLVMValueRef) -> Option<Self> {
        (!value.is_null()).then_some(Self(value, PhantomData))
    }

    pub fn kind(self) -> LLVMValueKind {
        llvm!(LLVMGetValueKind(self.0))
    }

    pub fn ty(self) -> TypeHandle<'m> {
        TypeHandle(llvm!(LLVMTypeOf(self.0)), PhantomData)
    }

    pub fn name(self) -> String {
        text(|length| llvm!(LLVMGetValueName2(self.0, length)))
    }

    /// As LLVM prints it.
    pub fn describe(self) -> String {
        take_text(llvm!(LLVMPrintValueToString(self.0)))
    }

    pub fn is_instruction(self) -> bool {
        is!(self, LLVMIsAInstruction)
    }

    pub fn is_constant(self) -> bool {
        is!(self, LLVMIsAConstant)
    }

    pub fn is_function(self) -> bool {
        is!(self, LLVMIsAFunction)
    }

    /// A function or a variable.
    pub fn is_global(self) -> bool {
        is!(self, LLVMIsAGlobalObject)
    }

    /// Of an instruction or a constant expression.
    pub fn opcode(self) -> Option<LLVMOpcode> {
        if is!(self, LLVMIsAConstantExpr) {
            return Some(llvm!(LLVMGetConstOpcode(self.0)));
        }
        self.is_instruction().then(|| llvm!(LLVMGetInstructionOpcode(self.0)))
    }

    pub fn is(self, opcode: LLVMOpcode) -> bool {
        self.opcode() == Some(opcode)
    }

    pub fn operands(self) -> Vec<Self> {
        let count = if is!(self, LLVMIsAUser) { llvm!(LLVMGetNumOperands(self.0)) } else { 0 };
        (0..count as u32).filter_map(|index| Self::new(llvm!(LLVMGetOperand(self.0, index)))).collect()
    }

    pub fn users(self) -> impl Iterator<Item = Self> {
        let present = |link: LLVMUseRef| (!link.is_null()).then_some(link);
        let links =
            successors(present(llvm!(LLVMGetFirstUse(self.0))), move |link| present(llvm!(LLVMGetNextUse(*link))));
        links.filter_map(|link| Self::new(llvm!(LLVMGetUser(link))))
    }

    /// What an alias, or a cast between pointers, stands for.
    pub fn resolved(self) -> Self {
        let is_transparent = is!(self, LLVMIsAGlobalAlias)
            || (self.is(LLVMOpcode::LLVMBitCast) && self.ty().kind() == LLVMTypeKind::LLVMPointerTypeKind);
        if is_transparent { self.operands()[0].resolved() } else { self }
    }

    /// The bits of an integer or floating-point constant of at most 128 bits.
    pub fn constant_bits(self) -> Option<u128> {
        if is!(self, LLVMIsAConstantFP) {
            let integer = llvm!(LLVMIntTypeInContext(LLVMGetTypeContext(self.ty().0), self.ty().real_width()?));
            return Self::new(llvm!(LLVMConstBitCast(self.0, integer)))?.constant_bits();
        }
        match self.ty().integer_width().filter(|_| is!(self, LLVMIsAConstantInt))? {
            0..=64 => Some(llvm!(LLVMConstIntGetZExtValue(self.0)).into()),
            65..=128 => Some(self.constant_words()?.into_iter().rfold(0, |high, word| high << 64 | word)),
            _ => None,
        }
    }

    /// The bits of an integer constant, 64 at a time and lowest first. The C API gives them only as text.
    pub fn constant_words(self) -> Option<Vec<u128>> {
        let width = self.ty().integer_width().filter(|_| is!(self, LLVMIsAConstantInt))?;
        let number: dashu_int::IBig = self.describe().split(' ').nth(1)?.parse().ok()?;
        let word = |start: u32| (&number >> start as usize) & crate::term::mask((width - start).min(64));
        Some((0..width).step_by(64).map(word).collect())
    }

    pub fn constant_signed(self) -> Option<i64> {
        Some(crate::term::to_signed(self.constant_bits()?, self.ty().integer_width()?) as i64)
    }

    /// `undef` or `poison`.
    pub fn is_undefined(self) -> bool {
        is!(self, LLVMIsAUndefValue)
    }

    pub fn is_poison(self) -> bool {
        is!(self, LLVMIsAPoisonValue)
    }

    pub fn is_zero(self) -> bool {
        llvm!(LLVMIsNull(self.0)) != 0
    }

    /// An element of a constant array, vector or struct.
    pub fn element(self, index: u64) -> Option<Self> {
        let is_aggregate = self.ty().elements().is_some() || self.ty().kind() == LLVMTypeKind::LLVMStructTypeKind;
        (self.is_constant() && is_aggregate).then(|| Self::new(llvm!(LLVMGetAggregateElement(self.0, index as u32))))?
    }

    /// The text that a pointer to a string constant points to.
    pub fn string(self) -> Option<String> {
        let global = if self.is(LLVMOpcode::LLVMGetElementPtr) { self.operands()[0] } else { self };
        let data = global.resolved().initializer().filter(|data| is!(data, LLVMIsAConstantDataArray))?;
        let text = (llvm!(LLVMIsConstantString(data.0)) != 0)
            .then(|| text(|length| llvm!(LLVMGetAsString(data.0, length))))?;
        Some(text.trim_end_matches('\0').into())
    }

    pub fn initializer(self) -> Option<Self> {
        is!(self, LLVMIsAGlobalVariable).then(|| Self::new(llvm!(LLVMGetInitializer(self.0))))?
    }

    pub fn is_declaration(self) -> bool {
        self.is_global() && llvm!(LLVMIsDeclaration(self.0)) != 0
    }

    pub fn is_constant_variable(self) -> bool {
        is!(self, LLVMIsAGlobalVariable) && llvm!(LLVMIsGlobalConstant(self.0)) != 0
    }

    pub fn is_thread_local(self) -> bool {
        is!(self, LLVMIsAGlobalVariable) && llvm!(LLVMIsThreadLocal(self.0)) != 0
    }

    pub fn linkage(self) -> Option<LLVMLinkage> {
        self.is_global().then(|| llvm!(LLVMGetLinkage(self.0)))
    }

    pub fn section(self) -> String {
        let section = if self.is_global() { llvm!(LLVMGetSection(self.0)) } else { std::ptr::null() };
        if section.is_null() {
            String::new()
        } else {
            llvm!(std::ffi::CStr::from_ptr(section)).to_string_lossy().into()
        }
    }

    /// The type that a global holds, that an alloca makes, that an address is computed in, or that a call calls.
    pub fn inner_type(self) -> TypeHandle<'m> {
        let ty = match self.opcode() {
            Some(LLVMOpcode::LLVMAlloca) => llvm!(LLVMGetAllocatedType(self.0)),
            Some(LLVMOpcode::LLVMGetElementPtr) => llvm!(LLVMGetGEPSourceElementType(self.0)),
            _ if self.is_call() => llvm!(LLVMGetCalledFunctionType(self.0)),
            _ if self.is_global() => llvm!(LLVMGlobalGetValueType(self.0)),
            _ => self.ty().0,
        };
        TypeHandle(ty, PhantomData)
    }

    /// Of a global, an alloca or an access; 0 if none is given.
    pub fn alignment(self) -> u64 {
        use LLVMOpcode::{LLVMAlloca, LLVMLoad, LLVMStore};
        if self.is_global() || self.is_atomic() || matches!(self.opcode(), Some(LLVMAlloca | LLVMLoad | LLVMStore)) {
            llvm!(LLVMGetAlignment(self.0)).into()
        } else {
            0
        }
    }

    pub fn is_atomic(self) -> bool {
        match self.opcode() {
            Some(LLVMOpcode::LLVMLoad | LLVMOpcode::LLVMStore) => {
                llvm!(LLVMGetOrdering(self.0)) != LLVMAtomicOrdering::LLVMAtomicOrderingNotAtomic
            }
            opcode => matches!(opcode, Some(LLVMOpcode::LLVMAtomicRMW | LLVMOpcode::LLVMAtomicCmpXchg)),
        }
    }

    /// Whether clang added an instruction on its own account, as it does for `-ftrivial-auto-var-init`.
    pub fn is_annotated(self) -> bool {
        let kind = llvm!(LLVMGetMDKindIDInContext(LLVMGetTypeContext(self.ty().0), c"annotation".as_ptr(), 10));
        self.is_instruction() && !llvm!(LLVMGetMetadata(self.0, kind)).is_null()
    }

    /// The value of a function's string attribute.
    pub fn attribute(self, name: &str) -> Option<String> {
        let (start, length) = (name.as_ptr().cast(), name.len() as u32);
        let find = || llvm!(LLVMGetStringAttributeAtIndex(self.0, LLVMAttributeFunctionIndex, start, length));
        let attribute = self.is_function().then(find).filter(|attribute| !attribute.is_null())?;
        Some(text(|length| {
            let mut short = 0;
            let start = llvm!(LLVMGetStringAttributeValue(attribute, &mut short));
            *length = short as usize;
            start
        }))
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.attribute(name).is_some()
    }

    /// Of a parameter of a function, or an argument of a call.
    fn parameter_attribute(self, index: usize, name: &str) -> Option<LLVMAttributeRef> {
        let (kind, index) =
            (llvm!(LLVMGetEnumAttributeKindForName(name.as_ptr().cast(), name.len())), index as u32 + 1);
        let attribute = match (self.is_function(), self.is_call()) {
            (true, _) => llvm!(LLVMGetEnumAttributeAtIndex(self.0, index, kind)),
            (_, true) => llvm!(LLVMGetCallSiteEnumAttribute(self.0, index, kind)),
            _ => return None,
        };
        (!attribute.is_null()).then_some(attribute)
    }

    /// The type that a parameter of a function, or an argument of a call, passes a copy of.
    pub fn by_value_type(self, index: usize) -> Option<TypeHandle<'m>> {
        let attribute = self.parameter_attribute(index, "byval")?;
        Some(TypeHandle(llvm!(LLVMGetTypeAttributeValue(attribute)), PhantomData))
    }

    /// What is promised of the address in a parameter or an argument.
    pub fn parameter_alignment(self, index: usize) -> u64 {
        self.parameter_attribute(index, "align").map_or(1, |attribute| llvm!(LLVMGetEnumAttributeValue(attribute)))
    }

    /// Whether a call's first argument is the place for its result.
    pub fn returns_through_pointer(self) -> bool {
        self.parameter_attribute(0, "sret").is_some()
    }

    pub fn parameters(self) -> Vec<Self> {
        let count = if self.is_function() { llvm!(LLVMCountParams(self.0)) } else { 0 };
        (0..count).filter_map(|index| Self::new(llvm!(LLVMGetParam(self.0, index)))).collect()
    }

    fn of_block(block: LLVMBasicBlockRef) -> Option<Self> {
        (!block.is_null()).then(|| Self(llvm!(LLVMBasicBlockAsValue(block)), PhantomData))
    }

    fn as_block(self) -> Option<LLVMBasicBlockRef> {
        is!(self, LLVMIsABasicBlock).then(|| llvm!(LLVMValueAsBasicBlock(self.0)))
    }

    pub fn blocks(self) -> impl Iterator<Item = Self> {
        let first = self.is_function().then(|| Self::of_block(llvm!(LLVMGetFirstBasicBlock(self.0)))).flatten();
        successors(first, |block| Self::of_block(llvm!(LLVMGetNextBasicBlock(block.as_block()?))))
    }

    pub fn instructions(self) -> impl Iterator<Item = Self> {
        let first = self.as_block().and_then(|block| Self::new(llvm!(LLVMGetFirstInstruction(block))));
        successors(first, |instruction| instruction.next_instruction())
    }

    /// Within its block.
    pub fn next_instruction(self) -> Option<Self> {
        self.is_instruction().then(|| Self::new(llvm!(LLVMGetNextInstruction(self.0))))?
    }

    pub fn block(self) -> Option<Self> {
        self.is_instruction().then(|| Self::of_block(llvm!(LLVMGetInstructionParent(self.0))))?
    }

    /// The earlier instructions of its block, nearest first.
    pub fn predecessors(self) -> impl Iterator<Item = Self> {
        let previous = |instruction: &Self| {
            instruction.is_instruction().then(|| Self::new(llvm!(LLVMGetPreviousInstruction(instruction.0))))?
        };
        successors(previous(&self), previous)
    }

    pub fn successors(self) -> Vec<Self> {
        let count = if is!(self, LLVMIsATerminatorInst) { llvm!(LLVMGetNumSuccessors(self.0)) } else { 0 };
        (0..count).filter_map(|index| Self::of_block(llvm!(LLVMGetSuccessor(self.0, index)))).collect()
    }

    /// The value that a phi takes when it is entered from a block.
    pub fn incoming(self, block: Self) -> Option<Self> {
        let count = if self.is(LLVMOpcode::LLVMPHI) { llvm!(LLVMCountIncoming(self.0)) } else { 0 };
        let index =
            (0..count).find(|index| Self::of_block(llvm!(LLVMGetIncomingBlock(self.0, *index))) == Some(block))?;
        Self::new(llvm!(LLVMGetIncomingValue(self.0, index)))
    }

    pub fn is_call(self) -> bool {
        matches!(self.opcode(), Some(LLVMOpcode::LLVMCall | LLVMOpcode::LLVMInvoke | LLVMOpcode::LLVMCallBr))
    }

    pub fn callee(self) -> Option<Self> {
        self.is_call().then(|| Self::new(llvm!(LLVMGetCalledValue(self.0))))?.map(Self::resolved)
    }

    /// The name of the function that a call calls, or else nothing.
    pub fn callee_name(self) -> String {
        self.callee().filter(|callee| callee.is_function()).map(Self::name).unwrap_or_default()
    }

    pub fn arguments(self) -> Vec<Self> {
        let count = if self.is_call() { llvm!(LLVMGetNumArgOperands(self.0)) } else { 0 };
        self.operands().into_iter().take(count as usize).collect()
    }

    pub fn assembly(self) -> Option<String> {
        is!(self, LLVMIsAInlineAsm).then(|| text(|length| llvm!(LLVMGetInlineAsmAsmString(self.0, length))))
    }

    pub fn has_no_signed_wrap(self) -> bool {
        use LLVMOpcode::{LLVMAdd, LLVMMul, LLVMShl, LLVMSub};
        self.is_instruction()
            && matches!(self.opcode(), Some(LLVMAdd | LLVMSub | LLVMMul | LLVMShl))
            && llvm!(LLVMGetNSW(self.0)) != 0
    }

    /// As under `-ffast-math`.
    pub fn assumes_no_nan(self) -> bool {
        self.is_instruction()
            && llvm!(LLVMCanValueUseFastMathFlags(self.0)) != 0
            && llvm!(LLVMGetFastMathFlags(self.0)) & llvm_sys::LLVMFastMathNoNaNs != 0
    }

    pub fn has_no_unsigned_wrap(self) -> bool {
        self.is_instruction() && self.is(LLVMOpcode::LLVMMul) && llvm!(LLVMGetNUW(self.0)) != 0
    }

    pub fn integer_predicate(self) -> Option<LLVMIntPredicate> {
        self.is(LLVMOpcode::LLVMICmp).then(|| llvm!(LLVMGetICmpPredicate(self.0)))
    }

    pub fn real_predicate(self) -> Option<LLVMRealPredicate> {
        self.is(LLVMOpcode::LLVMFCmp).then(|| llvm!(LLVMGetFCmpPredicate(self.0)))
    }

    pub fn atomic_operation(self) -> Option<LLVMAtomicRMWBinOp> {
        self.is(LLVMOpcode::LLVMAtomicRMW).then(|| llvm!(LLVMGetAtomicRMWBinOp(self.0)))
    }

    /// For each lane of a shuffle's result, the lane that it takes, if any.
    pub fn shuffle_mask(self) -> Vec<Option<usize>> {
        let count = if is!(self, LLVMIsAShuffleVectorInst) { llvm!(LLVMGetNumMaskElements(self.0)) } else { 0 };
        (0..count).map(|lane| usize::try_from(llvm!(LLVMGetMaskValue(self.0, lane))).ok()).collect()
    }

    /// The indices of `extractvalue` or `insertvalue`.
    pub fn indices(self) -> Vec<u32> {
        if !is!(self, LLVMIsAExtractValueInst) && !is!(self, LLVMIsAInsertValueInst) {
            return Vec::new();
        }
        llvm!(std::slice::from_raw_parts(LLVMGetIndices(self.0), LLVMGetNumIndices(self.0) as usize)).to_vec()
    }

    /// The block whose address a constant is.
    pub fn addressed_block(self) -> Option<Self> {
        is!(self, LLVMIsABlockAddress).then(|| Self::of_block(llvm!(LLVMGetBlockAddressBasicBlock(self.0))))?
    }
}
