//! What is recorded of one execution.

use serde::{Deserialize, Serialize};

use super::Location;

/// Where a value from outside came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Origin {
    /// An `$input`.
    Input,
    /// One call of `$havoc`, `klee_make_symbolic`, `rand` or the like.
    Havoc,
    /// A value that the optimiser left open.
    Unspecified,
}

/// One entry in the table of an `$abstract` function.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FunctionValue {
    /// The function.
    pub name: String,
    /// Its arguments.
    pub arguments: Vec<String>,
    /// Its result.
    pub value: String,
}

/// One source line as it ran.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Step {
    /// The line.
    pub location: Location,
    /// What it wrote.
    pub changes: Vec<Change>,
}

/// One write.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Change {
    /// The C name of what was written.
    pub name: String,
    /// Its new value.
    pub value: String,
}
