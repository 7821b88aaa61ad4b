//! The shapes that a term can have.

use smallvec::{SmallVec, smallvec};

/// A term in a [`Terms`](super::Terms) store. Its operands have lower numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(pub u32);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const ONE: Self = Self(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn as_truth(self) -> Option<bool> {
        (self <= Self::TRUE).then_some(self == Self::TRUE)
    }
}

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Real,
    /// From 1 to 128 bits. One bit is a truth value.
    Bits(u8),
}

impl Sort {
    pub const BOOL: Self = Self::Bits(1);

    pub fn bits(width: u32) -> Self {
        debug_assert!((1..=128).contains(&width));
        Self::Bits(width as u8)
    }
}

/// An operation on two machine integers, as SMT-LIB defines it for every pair of operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IntegerOp {
    Add,
    Subtract,
    Multiply,
    UnsignedDivide,
    SignedDivide,
    UnsignedRemainder,
    SignedRemainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    LogicalShiftRight,
    ArithmeticShiftRight,
}

/// A comparison. The others are these, negated or swapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    /// Of reals, or of integers read as signed.
    Less,
    UnsignedLess,
}

/// A function of which only the name is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Function<'a> {
    pub name: &'a str,
    /// It stands for one particular function, so values made up for it prove nothing.
    pub approximate: bool,
}

impl Function<'_> {
    /// Its name in a model and for a solver. An `$abstract` function may have the name of an approximated one.
    pub fn key(&self) -> String {
        format!("{}{}", if self.approximate { "~" } else { "" }, self.name)
    }
}

/// One level of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node<'a> {
    /// The low and the high half of a constant.
    Integer(u64, u64),
    /// An index into the store's table of constants.
    Real(u32),
    /// Never an operand of arithmetic.
    Infinity {
        negative: bool,
    },
    Variable(u32),

    // Opaque bits can be cut up and joined, but not computed on.
    Uninitialized,
    /// The result of a failed operation; the number tells the executor which.
    Poison(u32),
    /// The representation of a real.
    RealBits(Term),
    /// A NaN that arithmetic gave. IEEE 754 leaves its sign and its payload open, so like poison, two need not have the same bits.
    NotANumber,
    /// Arbitrary bits whose type is not known yet.
    Untyped(u32),
    /// Different values on different paths, which a merged run keeps under this number.
    Guarded(u32),

    Not(Term),
    Binary(IntegerOp, Term, Term),
    /// Whether a signed addition, subtraction or multiplication overflows.
    Overflows(IntegerOp, Term, Term),
    /// The bits from this one upwards, as many as the sort has.
    Extract(Term, u8),
    /// The high part, then the low part.
    Concat(Term, Term),
    ZeroExtend(Term),
    SignExtend(Term),

    Add(Term, Term),
    Multiply(Term, Term),
    Negate(Term),
    Inverse(Term),
    Sqrt(Term),
    Floor(Term),
    FromInteger {
        of: Term,
        signed: bool,
    },
    /// The floor of a real, modulo the range of the sort.
    ToInteger(Term),

    Compare(Relation, Term, Term),
    Select(Term, Term, Term),
    Apply(&'a Function<'a>, &'a [Term]),
    /// A variable, and what holds for all its values.
    Forall(Term, Term),
}

impl<'a> Node<'a> {
    pub fn operands(&self) -> SmallVec<[Term; 4]> {
        match *self {
            Self::Integer(..)
            | Self::Real(_)
            | Self::Infinity { .. }
            | Self::Variable(_)
            | Self::Uninitialized
            | Self::Poison(_)
            | Self::NotANumber
            | Self::Untyped(_)
            | Self::Guarded(_) => SmallVec::new(),
            Self::RealBits(a)
            | Self::Not(a)
            | Self::Extract(a, _)
            | Self::ZeroExtend(a)
            | Self::SignExtend(a)
            | Self::Negate(a)
            | Self::Inverse(a)
            | Self::Sqrt(a)
            | Self::Floor(a)
            | Self::FromInteger { of: a, .. }
            | Self::ToInteger(a) => smallvec![a],
            Self::Binary(_, a, b)
            | Self::Overflows(_, a, b)
            | Self::Concat(a, b)
            | Self::Add(a, b)
            | Self::Multiply(a, b)
            | Self::Compare(_, a, b)
            | Self::Forall(a, b) => smallvec![a, b],
            Self::Select(a, b, c) => smallvec![a, b, c],
            Self::Apply(_, arguments) => arguments.into(),
        }
    }

    /// The node without its operands: what tells it from others that have the same operands.
    pub fn label(&self) -> Node<'a> {
        const BLANK: Term = Term(0);
        match *self {
            Self::RealBits(_) => Self::RealBits(BLANK),
            Self::Not(_) => Self::Not(BLANK),
            Self::Binary(op, ..) => Self::Binary(op, BLANK, BLANK),
            Self::Overflows(op, ..) => Self::Overflows(op, BLANK, BLANK),
            Self::Extract(_, low) => Self::Extract(BLANK, low),
            Self::Concat(..) => Self::Concat(BLANK, BLANK),
            Self::ZeroExtend(_) => Self::ZeroExtend(BLANK),
            Self::SignExtend(_) => Self::SignExtend(BLANK),
            Self::Add(..) => Self::Add(BLANK, BLANK),
            Self::Multiply(..) => Self::Multiply(BLANK, BLANK),
            Self::Negate(_) => Self::Negate(BLANK),
            Self::Inverse(_) => Self::Inverse(BLANK),
            Self::Sqrt(_) => Self::Sqrt(BLANK),
            Self::Floor(_) => Self::Floor(BLANK),
            Self::FromInteger { signed, .. } => Self::FromInteger { of: BLANK, signed },
            Self::ToInteger(_) => Self::ToInteger(BLANK),
            Self::Compare(relation, ..) => Self::Compare(relation, BLANK, BLANK),
            Self::Select(..) => Self::Select(BLANK, BLANK, BLANK),
            Self::Apply(function, _) => Self::Apply(function, &[]),
            Self::Forall(..) => Self::Forall(BLANK, BLANK),
            leaf => leaf,
        }
    }
}

bitflags::bitflags! {
    /// What occurs anywhere within a term.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Flags: u16 {
        const UNINITIALIZED = 1;
        const POISON = 1 << 1;
        const REAL_BITS = 1 << 2;
        const UNTYPED = 1 << 3;
        const INFINITY = 1 << 4;
        const VARIABLE = 1 << 5;
        const FUNCTION = 1 << 6;
        const APPROXIMATE = 1 << 7;
        const SELECT = 1 << 8;
        const QUANTIFIER = 1 << 9;
        /// A product, quotient or root of reals that are not constants.
        const NONLINEAR_REAL = 1 << 10;
        /// An integer operation that linear arithmetic cannot express.
        const NONLINEAR_INTEGER = 1 << 11;
        const REAL = 1 << 12;
        /// A conversion between integers and reals, or a floor.
        const MIXED = 1 << 13;
        /// An inverse or a root, which is not defined everywhere.
        const PARTIAL = 1 << 14;
        const GUARDED = 1 << 15;

        const UNDEFINED = Self::UNINITIALIZED.bits() | Self::POISON.bits();
        const OPAQUE = Self::UNDEFINED.bits() | Self::REAL_BITS.bits() | Self::UNTYPED.bits() | Self::GUARDED.bits();
    }
}
