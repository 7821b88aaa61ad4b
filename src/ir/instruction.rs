//! The instruction set.

use super::{Builtin, FunctionId, Signature};
use crate::term::{IntegerOp, Relation, Sort};

/// An index into a frame. Constants have registers too.
pub(crate) type Register = u32;
/// A block while a function is being built, and then an index into its code.
pub(crate) type Label = u32;

/// What a register is meant to hold. Any of them may carry another's bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Integer(u8),
    Real(u8),
    Pointer,
}

impl Type {
    pub const BOOL: Self = Self::Integer(1);
    pub const INT: Self = Self::Integer(32);
    pub const LONG: Self = Self::Integer(64);

    pub fn width(self) -> u8 {
        match self {
            Self::Integer(width) | Self::Real(width) => width,
            Self::Pointer => 64,
        }
    }

    pub fn sort(self) -> Sort {
        if matches!(self, Self::Real(_)) { Sort::Real } else { Sort::Bits(self.width()) }
    }
}

bitflags::bitflags! {
    /// How strictly an operation is checked.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Mode: u8 {
        /// The operation may have been speculated, or be a lane that is masked off later. A failure
        /// or an undefined operand makes the result undefined, and only its use is a violation.
        const LAZY = 1;
        const NO_SIGNED_WRAP = 1 << 1;
        /// The operands must point into one object.
        const SAME_OBJECT = 1 << 2;
        /// The code was written or compiled for numbers alone, so what it does with a NaN is not modelled.
        const NO_NAN = 1 << 3;
        /// A comparison of reals holds if either is a NaN.
        const UNORDERED = 1 << 4;
    }
}

/// A relation or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Predicate {
    pub relation: Relation,
    pub negated: bool,
}

impl Predicate {
    pub const EQUAL: Self = Self { relation: Relation::Equal, negated: false };
    pub const NOT_EQUAL: Self = Self::EQUAL.not();
    pub const LESS: Self = Self { relation: Relation::Less, negated: false };
    pub const UNSIGNED_LESS: Self = Self { relation: Relation::UnsignedLess, negated: false };

    pub const fn not(self) -> Self {
        Self { relation: self.relation, negated: !self.negated }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RealOp {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// An operation with one operand, of which the operand or the result is a real.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Negate,
    Abs,
    Sqrt,
    Floor,
    /// To another floating type.
    Convert,
    ToInteger {
        signed: bool,
    },
    FromInteger {
        signed: bool,
    },
}

/// `base + index * scale + displacement`, with the index extended to 64 bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Address {
    pub base: Register,
    pub index: Register,
    pub scale: u32,
    pub displacement: i32,
    pub index_width: u8,
    pub index_is_signed: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub arguments: Vec<Register>,
    pub results: Vec<Register>,
    /// Points to a `va_list` of the arguments beyond the fixed ones.
    pub variadic: Option<Register>,
    pub signature: Signature,
}

/// What becomes of a local in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Life {
    /// It begins anew, uninitialized.
    Begin,
    /// Likewise, but only if it has ended.
    Resume,
    /// It is `const`, and its initializer is done.
    Protect,
    End,
}

/// Compares two integers or pointers, and jumps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Branch {
    pub predicate: Predicate,
    pub width: u8,
    pub mode: Mode,
    /// Which way the search goes first: out of a loop, or else the shorter way to the function's end.
    pub true_first: bool,
    pub a: Register,
    pub b: Register,
    pub if_true: Label,
    pub if_false: Label,
    /// An index into the function's regions, or `NO_REGION`.
    pub region: u32,
}

impl Branch {
    pub const NO_REGION: u32 = u32::MAX;
}

#[derive(Clone, Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    Move {
        to: Register,
        from: Register,
    },
    Integer {
        op: IntegerOp,
        width: u8,
        mode: Mode,
        to: Register,
        a: Register,
        b: Register,
    },
    /// Of integers or pointers.
    Compare {
        predicate: Predicate,
        width: u8,
        mode: Mode,
        to: Register,
        a: Register,
        b: Register,
    },
    /// Truncates or extends.
    Resize {
        signed: bool,
        from_width: u8,
        width: u8,
        to: Register,
        from: Register,
    },
    Select {
        ty: Type,
        mode: Mode,
        to: Register,
        condition: Register,
        a: Register,
        b: Register,
    },
    /// Gives undefined bits an arbitrary value.
    Freeze {
        ty: Type,
        to: Register,
        from: Register,
    },

    Real {
        op: RealOp,
        width: u8,
        mode: Mode,
        to: Register,
        a: Register,
        b: Register,
    },
    /// `a * b + c`.
    MultiplyAdd {
        width: u8,
        mode: Mode,
        to: Register,
        a: Register,
        b: Register,
        c: Register,
    },
    Unary {
        op: UnaryOp,
        from_width: u8,
        width: u8,
        mode: Mode,
        to: Register,
        from: Register,
    },
    RealCompare {
        predicate: Predicate,
        width: u8,
        mode: Mode,
        to: Register,
        a: Register,
        b: Register,
    },

    Offset {
        mode: Mode,
        to: Register,
        address: Address,
    },
    Load {
        ty: Type,
        to: Register,
        address: Address,
    },
    Store {
        ty: Type,
        from: Register,
        address: Address,
    },
    /// Holds a subscript to its array. Both have 64 bits.
    CheckIndex {
        index: Register,
        length: Register,
    },
    /// Holds an address to a multiple of a power of two.
    CheckAlignment {
        pointer: Register,
        alignment: u32,
    },
    /// Makes `count` elements of one of the program's locals.
    Allocate {
        local: u32,
        to: Register,
        count: Register,
    },
    Lifetime {
        life: Life,
        pointer: Register,
    },
    StackSave {
        to: Register,
    },
    StackRestore {
        from: Register,
    },

    Call {
        function: FunctionId,
        call: Box<Call>,
    },
    CallIndirect {
        pointer: Register,
        call: Box<Call>,
    },
    Builtin {
        builtin: Builtin,
        call: Box<Call>,
    },

    /// Notes that one of the program's cover points was reached.
    Cover {
        point: u32,
    },
    /// Where the arms of a region meet.
    Join,
    /// Looks for a state that repeats; only these registers of the frame count.
    LoopHead {
        live: Box<[Register]>,
    },

    Jump {
        target: Label,
    },
    Branch(Branch),
    Return {
        values: Box<[Register]>,
    },
    Unreachable,
}

impl Instruction {
    /// Visits the registers that are read, and then, with `true`, those that are written.
    pub fn visit_registers(&mut self, mut visit: impl FnMut(&mut Register, bool)) {
        let mut read =
            |registers: &mut [&mut Register]| registers.iter_mut().for_each(|register| visit(register, false));
        let written = match self {
            Self::Move { to, from }
            | Self::Resize { to, from, .. }
            | Self::Freeze { to, from, .. }
            | Self::Unary { to, from, .. }
            | Self::Allocate { to, count: from, .. } => {
                read(&mut [from]);
                std::slice::from_mut(to)
            }
            Self::Integer { to, a, b, .. }
            | Self::Compare { to, a, b, .. }
            | Self::Real { to, a, b, .. }
            | Self::RealCompare { to, a, b, .. }
            | Self::Offset { to, address: Address { base: a, index: b, .. }, .. }
            | Self::Load { to, address: Address { base: a, index: b, .. }, .. } => {
                read(&mut [a, b]);
                std::slice::from_mut(to)
            }
            Self::Select { to, condition: c, a, b, .. } | Self::MultiplyAdd { to, a, b, c, .. } => {
                read(&mut [a, b, c]);
                std::slice::from_mut(to)
            }
            Self::StackSave { to } => std::slice::from_mut(to),
            Self::Store { from, address, .. } => return read(&mut [from, &mut address.base, &mut address.index]),
            Self::CheckIndex { index: a, length: b } | Self::Branch(Branch { a, b, .. }) => return read(&mut [a, b]),
            Self::Lifetime { pointer: from, .. }
            | Self::CheckAlignment { pointer: from, .. }
            | Self::StackRestore { from } => return read(&mut [from]),
            Self::CallIndirect { pointer, call } => {
                read(&mut [pointer]);
                call.arguments.iter_mut().chain(&mut call.variadic).for_each(|register| read(&mut [register]));
                &mut call.results
            }
            Self::Call { call, .. } | Self::Builtin { call, .. } => {
                call.arguments.iter_mut().chain(&mut call.variadic).for_each(|register| read(&mut [register]));
                &mut call.results
            }
            Self::Return { values } | Self::LoopHead { live: values } => {
                return values.iter_mut().for_each(|register| read(&mut [register]));
            }
            Self::Cover { .. } | Self::Join | Self::Jump { .. } | Self::Unreachable => return,
        };
        written.iter_mut().for_each(|register| visit(register, true));
    }

    /// The registers that are written, each with its width if the instruction tells that.
    pub fn results(&self) -> Vec<(Register, Option<u8>)> {
        let width = |index: usize| match self {
            Self::Integer { width, .. }
            | Self::Resize { width, .. }
            | Self::Real { width, .. }
            | Self::MultiplyAdd { width, .. }
            | Self::Unary { width, .. } => Some(*width),
            Self::Select { ty, .. } | Self::Freeze { ty, .. } | Self::Load { ty, .. } => Some(ty.width()),
            Self::Compare { .. } | Self::RealCompare { .. } => Some(1),
            Self::Offset { .. } | Self::Allocate { .. } | Self::StackSave { .. } => Some(64),
            Self::Call { call, .. } | Self::CallIndirect { call, .. } | Self::Builtin { call, .. } => {
                call.signature.results.get(index).map(|ty| ty.width())
            }
            _ => None,
        };
        let mut results = Vec::new();
        self.clone().visit_registers(|register, is_written| {
            if is_written {
                results.push((*register, width(results.len())));
            }
        });
        results
    }

    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Label> {
        let targets = match self {
            Self::Jump { target } => [Some(target), None],
            Self::Branch(branch) => [Some(&mut branch.if_true), Some(&mut branch.if_false)],
            _ => [None, None],
        };
        targets.into_iter().flatten()
    }

    /// Whether it can be dropped when its result is not used. Arithmetic that is checked cannot.
    pub fn is_removable(&self) -> bool {
        match self {
            Self::Move { .. } | Self::Resize { .. } | Self::Offset { .. } | Self::Compare { .. } => true,
            Self::Freeze { .. } | Self::StackSave { .. } => true,
            Self::Integer { op, mode, .. } => op.is_bitwise() || (mode.contains(Mode::LAZY) && !op.is_division()),
            Self::Select { mode, .. }
            | Self::Real { mode, .. }
            | Self::MultiplyAdd { mode, .. }
            | Self::RealCompare { mode, .. } => mode.contains(Mode::LAZY),
            _ => false,
        }
    }

    /// Whether it changes nothing but registers, so that it can run on a branch that is not taken.
    pub fn is_speculable(&self) -> bool {
        match self {
            Self::Builtin { builtin, .. } => builtin.is_speculable(),
            Self::Store { .. } | Self::Allocate { .. } | Self::Lifetime { .. } | Self::StackRestore { .. } => false,
            Self::Call { .. } | Self::CallIndirect { .. } | Self::Return { .. } | Self::Unreachable => false,
            _ => true,
        }
    }
}
