//! A read-only view of debug information, under the same invariant as `handles`.

use llvm_sys::{
    core::*,
    debuginfo::{LLVMMetadataKind as Kind, *},
    prelude::LLVMMetadataRef,
};

use super::handles::{Handle, text};

/// A node, a string, or a wrapped value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Metadata<'m>(Handle<'m>);

impl<'m> Handle<'m> {
    fn attach(self, metadata: LLVMMetadataRef) -> Option<Metadata<'m>> {
        // SAFETY: the handle is live, and the metadata belongs to its context.
        let wrap = || unsafe { LLVMMetadataAsValue(LLVMGetTypeContext(LLVMTypeOf(self.0)), metadata) };
        Handle::new((!metadata.is_null()).then(wrap)?).map(Metadata)
    }

    pub fn as_metadata(self) -> Option<Metadata<'m>> {
        (self.kind() == llvm_sys::LLVMValueKind::LLVMMetadataAsValueValueKind).then_some(Metadata(self))
    }

    /// The location of an instruction, the subprogram of a function, or the variable of a global.
    pub fn debug_node(self) -> Option<Metadata<'m>> {
        // SAFETY: each call gets the kind of value that it takes, and the entries are read before they are freed.
        unsafe {
            if self.is_instruction() {
                return self.attach(LLVMInstructionGetDebugLoc(self.0));
            }
            if self.is_function() {
                return self.attach(LLVMGetSubprogram(self.0));
            }
            let mut count = 0;
            let entries = self.is_global().then(|| LLVMGlobalCopyAllMetadata(self.0, &mut count))?;
            let mut nodes = (0..count as u32).map(|index| LLVMValueMetadataEntriesGetMetadata(entries, index));
            let expression = nodes
                .find(|node| matches!(LLVMGetMetadataKind(*node), Kind::LLVMDIGlobalVariableExpressionMetadataKind));
            LLVMDisposeValueMetadataEntries(entries);
            self.attach(LLVMDIGlobalVariableExpressionGetVariable(expression?))
        }
    }
}

/// What a type node says of itself.
pub(super) struct TypeFacts {
    pub tag: u16,
    pub name: String,
    pub bits: u64,
    pub bit_offset: u64,
    pub is_bit_field: bool,
}

impl<'m> Metadata<'m> {
    fn raw(self) -> LLVMMetadataRef {
        // SAFETY: the handle wraps metadata.
        unsafe { LLVMValueAsMetadata(self.0.0) }
    }

    fn kind(self) -> Kind {
        // SAFETY: the metadata is live.
        unsafe { LLVMGetMetadataKind(self.raw()) }
    }

    /// The operands of a node, or the value that is wrapped.
    pub fn operands(self) -> Vec<Option<Handle<'m>>> {
        // SAFETY: the buffer has a slot for each operand, and the calls are made only for what has operands.
        unsafe {
            if LLVMIsAMDNode(self.0.0).is_null() {
                return Vec::new();
            }
            let mut operands = vec![std::ptr::null_mut(); LLVMGetMDNodeNumOperands(self.0.0) as usize];
            LLVMGetMDNodeOperands(self.0.0, operands.as_mut_ptr());
            operands.into_iter().map(Handle::new).collect()
        }
    }

    pub fn operand(self, index: usize) -> Option<Handle<'m>> {
        self.operands().get(index).copied().flatten()
    }

    pub fn child(self, index: usize) -> Option<Self> {
        self.operand(index)?.as_metadata()
    }

    /// The text of a string, or else nothing.
    pub fn string(self) -> String {
        text(|length| {
            let mut short = 0;
            // SAFETY: the call takes any value, and gives null for what is no string.
            let start = unsafe { LLVMGetMDString(self.0.0, &mut short) };
            *length = short as usize;
            start
        })
    }

    pub fn is_subprogram(self) -> bool {
        matches!(self.kind(), Kind::LLVMDISubprogramMetadataKind)
    }

    pub fn is_lexical_block(self) -> bool {
        matches!(self.kind(), Kind::LLVMDILexicalBlockMetadataKind)
    }

    /// Whether a base type is a complex number with floating parts. The C API tells an encoding only as text.
    pub fn is_complex_real(self) -> bool {
        self.0.describe().contains("DW_ATE_complex_float")
    }

    /// The line and the column of a location, a subprogram or a variable.
    pub fn position(self) -> (u32, u32) {
        // SAFETY: each call gets the kind of node that it takes.
        unsafe {
            match self.kind() {
                Kind::LLVMDILocationMetadataKind => {
                    (LLVMDILocationGetLine(self.raw()), LLVMDILocationGetColumn(self.raw()))
                }
                Kind::LLVMDISubprogramMetadataKind => (LLVMDISubprogramGetLine(self.raw()), 0),
                Kind::LLVMDIGlobalVariableMetadataKind | Kind::LLVMDILocalVariableMetadataKind => {
                    (LLVMDIVariableGetLine(self.raw()), 0)
                }
                _ => (0, 0),
            }
        }
    }

    pub fn type_facts(self) -> Option<TypeFacts> {
        use Kind::{LLVMDIBasicTypeMetadataKind, LLVMDICompositeTypeMetadataKind, LLVMDIDerivedTypeMetadataKind};
        let is_type = matches!(
            self.kind(),
            LLVMDIBasicTypeMetadataKind | LLVMDICompositeTypeMetadataKind | LLVMDIDerivedTypeMetadataKind
        );
        // SAFETY: the node is a type.
        is_type.then(|| unsafe {
            TypeFacts {
                tag: LLVMGetDINodeTag(self.raw()),
                name: text(|length| LLVMDITypeGetName(self.raw(), length)),
                bits: LLVMDITypeGetSizeInBits(self.raw()),
                bit_offset: LLVMDITypeGetOffsetInBits(self.raw()),
                is_bit_field: LLVMDITypeGetFlags(self.raw()) & LLVMDIFlagBitField != 0,
            }
        })
    }
}
