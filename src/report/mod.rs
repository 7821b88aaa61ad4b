//! The result of a run, and its renderings. Nothing here knows the engine.

mod job;
mod merging;
mod native_test;
mod render;
mod result;
#[cfg(test)]
mod schema;
mod shards;
mod violation;
mod warning;

pub use job::{Job, Status};
pub use merging::Merge;
pub use native_test::NativeTest;
pub use render::{TerminalStyle, to_html, to_junit, to_sarif, to_table};
pub use result::{
    FileCoverage, FloatingPoint, Growth, IdentityTesting, InputSummary, Report, ShardResult, Statistics, Verdict,
};
pub use violation::{Comparison, InputValue, Scalar, ScalarType, Violation};
pub use warning::{Concern, Warning};

pub use crate::vocabulary::{
    Change, Fork, FunctionValue, Incomplete, Kind, LineProfile, Location, Note, Origin, Reason, Step, Trace,
};
