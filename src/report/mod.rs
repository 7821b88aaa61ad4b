//! The result of a run, and its renderings. Nothing here knows the engine.

mod job;
mod kind;
mod merge;
mod native_test;
mod render;
mod result;
#[cfg(test)]
mod schema;
mod violation;

pub use job::{Job, Status};
pub use kind::{Kind, Reason};
pub use native_test::NativeTest;
pub use render::{TerminalStyle, to_html, to_junit, to_sarif, to_table};
pub use result::{
    FileCoverage, Growth, IdentityTesting, Incomplete, InputSummary, LineProfile, Location, Report, ShardResult,
    Statistics, Verdict,
};
pub use violation::{
    Change, Comparison, Fork, FunctionValue, InputValue, Note, Origin, Scalar, ScalarType, Step, Trace, Violation,
};
