//! The names of what can go wrong: in the program (`Kind`), and in the search (`Reason`).

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

/// A kind of check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ValueEnum)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// `$assert` or `assert` fails, or `abort` is called.
    Assertion,
    /// An access lies outside its object or its array.
    OutOfBounds,
    /// An access through a null pointer.
    NullDereference,
    /// An access to a freed block or a dead local.
    UseAfterFree,
    /// `free` of anything but the start of a live heap block.
    InvalidFree,
    /// Nothing points to a heap block when the program ends.
    MemoryLeak,
    /// A value is used before it is set.
    Uninitialized,
    /// An integer or a real is divided by zero.
    DivisionByZero,
    /// Signed arithmetic leaves its type's range.
    SignedOverflow,
    /// A shift by a negative count, or by the width or more.
    InvalidShift,
    /// A real does not fit the integer type that it is cast to.
    InvalidCast,
    /// Pointers into different objects are subtracted or ordered, or a call goes to no fitting function.
    InvalidPointer,
    /// The two sides of a `memcpy` overlap.
    Overlap,
    /// A constant or a string literal is written.
    ConstWrite,
    /// An `$input` is written.
    InputWrite,
    /// An `$output` is read.
    OutputRead,
    /// A mathematical function is called outside its domain.
    Domain,
    /// Code marked unreachable is reached.
    Unreachable,
    /// Two programs give different outputs for the same inputs.
    NotEquivalent,
    /// A state repeats, so the program can run for ever.
    NonTermination,
    /// An aligned vector load or store gets an address at which the processor would fault.
    Misaligned,
    /// The program exits with a status other than 0.
    ExitStatus,
}

/// Why a search is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ValueEnum)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// The time limit ran out.
    Timeout,
    /// The run was cancelled.
    Interrupted,
    /// A path met a limit on depth, recursion, terms or memory.
    Limit,
    /// The solver could not settle a check.
    SolverGaveUp,
    /// A path reached something that symrs does not model.
    Unsupported,
    /// A path reached a function or variable that no file defines.
    Undefined,
    /// No execution satisfies the assumptions.
    Vacuous,
    /// A check may fail, but no exact inputs confirm it.
    Unconfirmed,
    /// Only a part of the search was asked for, or a part is missing.
    Partial,
    /// The program no longer fits the trace.
    TraceMismatch,
    /// A defect in symrs stopped a path.
    Internal,
}

fn write_name(value: &impl ValueEnum, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    value.to_possible_value().map_or(Ok(()), |name| formatter.pad(name.get_name()))
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_name(self, formatter)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_name(self, formatter)
    }
}
