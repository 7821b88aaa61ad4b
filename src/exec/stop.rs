//! The ways in which running stops. A fault of the program and a gap in symrs are different types.

use clap::ValueEnum;

use super::{Machine, path::Alternatives};
use crate::{
    ir::SiteId,
    memory::{Exhausted, Key},
    vocabulary::{Kind, Reason},
};

pub(super) type Flow<T> = Result<T, Stop>;

/// The program fails a check.
#[derive(Debug)]
pub(crate) struct Fault {
    pub kind: Kind,
    pub message: String,
    /// The object concerned.
    pub object: Option<Key>,
    /// Where the fault lies, if not at the current instruction.
    pub origin: Option<SiteId>,
}

/// symrs cannot go on along this path.
#[derive(Debug)]
pub(crate) struct Gap {
    pub reason: Reason,
    pub message: String,
}

/// Why a value is undefined.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    Uninitialized,
    /// An operation at this site failed a check; with no kind, it was not supported.
    Poison(Option<Kind>, SiteId),
}

impl Cause {
    /// A poison as one number, which is the same in every worker.
    pub(super) fn encode(kind: Option<Kind>, site: SiteId) -> u32 {
        site << 5 | kind.map_or(31, |kind| kind as u32)
    }

    pub(super) fn decode(code: u32) -> Self {
        Self::Poison(Kind::value_variants().get(code as usize & 31).copied(), code >> 5)
    }
}

#[derive(Debug)]
pub(crate) enum Stop {
    Finished,
    /// An assumption ended the path.
    Pruned,
    /// The path belongs to another shard, or cannot be possible.
    Skipped,
    Fault(Box<Fault>),
    Gap(Box<Gap>),
    Poll,
    Interrupted,

    // These never leave the machine.
    /// The instruction cannot go on until the path has forked. Only the step loop forks, so no instruction can
    /// go on after a fork by overlooking this.
    Fork(Alternatives),
    /// The machine has moved on, or knows more: run the instruction that it stands at.
    Retry,
    /// The arms of a branch cannot be merged.
    Abandon,
    /// An operand is undefined. A lazy instruction passes that on to its result.
    Undefined(Cause),
}

impl Stop {
    pub(super) fn fault(kind: Kind, message: impl Into<String>) -> Self {
        Self::Fault(Box::new(Fault { kind, message: message.into(), object: None, origin: None }))
    }

    pub(super) fn fault_on(kind: Kind, object: Key, message: impl Into<String>) -> Self {
        Self::Fault(Box::new(Fault { kind, message: message.into(), object: Some(object), origin: None }))
    }

    pub(crate) fn gap(reason: Reason, message: impl Into<String>) -> Self {
        Self::Gap(Box::new(Gap { reason, message: message.into() }))
    }

    pub(super) fn unsupported(message: impl Into<String>) -> Self {
        Self::gap(Reason::Unsupported, message)
    }
}

impl From<Exhausted> for Stop {
    fn from(exhausted: Exhausted) -> Self {
        Self::gap(Reason::Limit, exhausted.0)
    }
}

impl Machine<'_> {
    /// What a stop means for the path, given the checks that are on.
    pub(super) fn conclude(&mut self, stop: Stop) -> Stop {
        let stop = match stop {
            Stop::Undefined(Cause::Uninitialized) => Stop::fault(Kind::Uninitialized, self.uninitialized_message()),
            Stop::Undefined(Cause::Poison(Some(kind), site)) => {
                let message = format!("{}, and the result is used", poison_message(kind));
                Stop::Fault(Box::new(Fault { kind, message, object: None, origin: Some(site) }))
            }
            Stop::Undefined(Cause::Poison(None, _)) => Stop::unsupported(
                "a value is used that symrs does not model: a NaN or an infinity where only a number has a meaning, \
                 arithmetic on the bits of a real, a pointer within an input, the length of symbolic output, \
                 or a result of code that was skipped for breaking an `$assume_push`",
            ),
            stop => stop,
        };
        match stop {
            Stop::Fault(fault) if !self.checks(fault.kind) => match fault.kind {
                Kind::OutOfBounds
                | Kind::NullDereference
                | Kind::UseAfterFree
                | Kind::Uninitialized
                | Kind::InvalidPointer => Stop::unsupported(format!(
                    "{}; the {} check is off, but the path cannot go on",
                    fault.message, fault.kind
                )),
                _ => Stop::Pruned,
            },
            stop => stop,
        }
    }
}

fn poison_message(kind: Kind) -> &'static str {
    match kind {
        Kind::DivisionByZero => "a real is divided by zero",
        Kind::OutOfBounds => "a subscript lies outside its vector",
        Kind::SignedOverflow => "signed arithmetic overflows",
        Kind::InvalidShift => "a shift goes too far",
        Kind::InvalidCast => "a real does not fit its integer type",
        Kind::Domain => "a function such as `sqrt` or `log` is called outside its domain",
        _ => "an operation fails",
    }
}
