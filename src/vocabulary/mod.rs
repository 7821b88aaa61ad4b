//! The words that the engine and the reports share. `report` makes them public.

mod execution;
mod kind;
mod location;
mod trace;

pub use execution::{Change, FunctionValue, Origin, Step};
pub use kind::{Kind, Reason};
pub use location::{Incomplete, LineProfile, Location, Note};
pub use trace::{Fork, Trace};
