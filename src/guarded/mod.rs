//! Values that stand for many paths at once. This module knows terms and values, but no instructions.
//!
//! A guard is a set of paths: a binary decision diagram over the bits of choices and over conditions on inputs.
//! The diagram takes those conditions for independent, so a guard may hold paths that no input takes. It never
//! lacks one that an input does take.

mod bits;
mod conditions;
mod counting;
mod diagram;
mod order;
mod sums;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use conditions::Conditions;
pub(crate) use counting::{Choice, Counts};
pub(crate) use diagram::{Diagram, Guard, Level, Room};
pub(crate) use sums::{Sum, Sums};
pub(crate) use values::{Cases, Values};

/// What would have been too large to work with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge(pub &'static str);
