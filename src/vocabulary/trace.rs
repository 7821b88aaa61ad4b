//! One path, in the form that users store and replay.

use serde::{Deserialize, Serialize};

/// A path. Replay follows its choices, and takes each branch as its inputs would.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Trace {
    /// The forks, in order. Traces sort in search order.
    pub forks: Vec<Fork>,
    /// The value of each symbolic scalar, by name.
    #[serde(default)]
    pub inputs: std::collections::BTreeMap<String, String>,
    /// The values of `$abstract` functions, by their call, such as `f(1, 2)`.
    #[serde(default)]
    pub functions: std::collections::BTreeMap<String, String>,
}

impl Trace {
    /// The key of a call in `functions`. Stored traces hold it, so it must not change.
    pub(crate) fn call_key(name: &str, arguments: &[String]) -> String {
        format!("{name}({})", arguments.join(", "))
    }
}

/// One fork of a path.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Fork {
    /// The alternative taken; lower ones come first in the search.
    pub taken: u64,
    /// `branch`, `choice`, or `allocation` for whether one fails.
    pub kind: String,
    /// The function in which it lies. Lines may move between runs; this must not.
    pub function: String,
    /// Its line when the trace was made.
    pub line: u32,
}
