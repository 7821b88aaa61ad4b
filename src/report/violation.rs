//! A failed check, with all that is needed to understand it and to run it again.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{FunctionValue, Kind, Location, Note, Origin, Step, Trace};

/// An execution that fails a check, confirmed by running its inputs in exact arithmetic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Violation {
    /// The check.
    pub kind: Kind,
    /// Where it fails, in the user's code.
    #[serde(flatten)]
    pub location: Location,
    /// What happened.
    pub message: String,
    /// Each scalar of `values`, by C name.
    pub inputs: IndexMap<String, String>,
    /// What each `$choose_int` returned, in order.
    pub choices: Vec<u64>,
    /// The calls in progress, innermost first.
    pub stack: Vec<Location>,
    /// Related facts, such as where the object was allocated and freed.
    pub notes: Vec<Note>,
    /// The two sides of the equality that failed.
    pub comparison: Option<Comparison>,
    /// Every value that came from outside the program, in the order of its making.
    pub values: Vec<InputValue>,
    /// The values that `$abstract` functions took.
    pub functions: Vec<FunctionValue>,
    /// What the program printed on this execution.
    pub output: String,
    /// The execution line by line, when asked for. A long one keeps only its end.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The path, for `symrs replay`.
    pub trace: Trace,
}

/// The two sides of a failed equality: `y[1] = 0, expected A[0]*V[2]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Comparison {
    /// The C name of the left side, if it has one.
    pub name: Option<String>,
    /// The left side, in terms of the inputs.
    pub actual: String,
    /// The right side, in terms of the inputs.
    pub expected: String,
    /// The left side, for the inputs shown.
    pub actual_value: String,
    /// The right side, for the inputs shown.
    pub expected_value: String,
}

/// One `$input`, or the memory that one call made arbitrary.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputValue {
    /// Its C name; a repeated name gets `#2`, `#3` and so on.
    pub name: String,
    /// Where it came from.
    pub origin: Origin,
    /// The extents of its outer array levels; empty if it is no array.
    pub dimensions: Vec<u64>,
    /// Its scalars, in the order of their addresses.
    pub scalars: Vec<Scalar>,
}

/// How to read a scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ScalarType {
    /// A signed integer.
    Signed,
    /// An unsigned integer or a `_Bool`.
    Unsigned,
    /// A floating type.
    Real,
}

/// One number within an input.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Scalar {
    /// What follows the input's name in C, such as `[2].weight`.
    pub path: String,
    /// Where it starts within the input.
    pub bit_offset: u64,
    /// Its width; 80 for `long double`.
    pub bits: u32,
    /// How to read it.
    #[serde(rename = "type")]
    pub scalar_type: ScalarType,
    /// An integer or a fraction, such as `-3` or `1/2`.
    pub value: String,
    /// Whether the failure depends on it, as far as symrs can tell.
    pub relevant: bool,
}
