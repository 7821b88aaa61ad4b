//! The operations that the executor provides by name. `symrs/intrinsics.h` describes most of them.

/// An operation that is called like a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Holds,
    /// Kind, format, variadic.
    Violation,
    /// Source text, format, variadic.
    Fail,
    /// Format, variadic.
    Unsupported,
    /// Ends the path as incomplete; the number is an index into the program's messages.
    NotModelled(u32),
    /// Likewise, for a function that no file defines.
    Undefined(u32),
    Abort,
    /// Whether to look for leaks.
    Exit,
    /// Checks the status that the program ends with, or else passes this cover point if it can be a failure.
    ExitStatus(u32),
    /// Passes this cover point if its operand can be true.
    CoverIf(u32),
    Prune,
    Checks,
    /// Checks that its operand is defined.
    Use,
    AtExit,
    /// Removes and returns the last handler, or null.
    NextExitHandler,

    Assume,
    Fact,
    AssumePush,
    AssumePop,
    Choose,
    /// A choice of whether the next allocation fails.
    AllocationFails,
    Split,
    IsConcrete,
    UpperBound,

    Havoc,
    Equals,
    InputArray,
    OutputArray,
    GlobalArray,

    /// Size, alignment.
    Malloc,
    Calloc,
    Realloc,
    Free,
    AllocateManaged,
    ReleaseManaged,
    IsLive,
    IsInitialized,
    BytesLeft,
    /// Destination, source, size.
    Copy {
        may_overlap: bool,
    },
    /// Destination, byte, size.
    Fill,
    /// Whether the lane is on, its address, and its value if it is off, unless nothing uses that.
    MaskedLoad,
    /// Whether the lane is on, its address, and its value.
    MaskedStore,
    /// An array of variable length and its extents, by which reports name its elements.
    Extents,
    /// The `va_list` of the current call, or null.
    VariadicArguments,

    /// Format, and a `va_list`.
    Print,
    /// Buffer, size, format, and a `va_list`.
    Format,

    /// Applies an `$abstract` function; the number is an index into the program's messages.
    Abstract(u32),
    Approximate,
    /// An undefined value of 64 bits whose use fails the check that is named.
    Poison,
    IsDefined,
    IsWhole,
    IsApproximate,
    /// Place, room.
    SymbolicRealSize,
    /// Two places and their size.
    AreAlike,
    BindInteger,
    BindReal,
    Forall,
}

impl Builtin {
    pub fn is_speculable(self) -> bool {
        matches!(
            self,
            Self::Checks
                | Self::Use
                | Self::CoverIf(_)
                | Self::Split
                | Self::IsConcrete
                | Self::UpperBound
                | Self::Equals
                | Self::BytesLeft
                | Self::MaskedLoad
                | Self::Abstract(_)
                | Self::Approximate
                | Self::Poison
                | Self::IsDefined
                | Self::IsWhole
                | Self::IsApproximate
                | Self::BindInteger
                | Self::BindReal
                | Self::Forall
        )
    }
}
