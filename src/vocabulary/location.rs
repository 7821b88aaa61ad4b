//! Places in the source, and what is said of one.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::Reason;

/// A place in the source. Without debug information only `function` is known.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Location {
    /// The file as the compiler was given it, or empty.
    pub file: String,
    /// The folder that a relative `file` starts from.
    pub directory: String,
    /// From 1, or 0 when unknown.
    pub line: u32,
    /// In bytes from 1, or 0 when unknown.
    pub column: u32,
    /// The enclosing function, or empty.
    pub function: String,
}

/// One reason why the search is incomplete.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Incomplete {
    /// Its class.
    pub reason: Reason,
    /// What happened, and what to try.
    pub message: String,
    /// Where, if at one place.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// Inputs that may break the check, when none could be confirmed.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub candidate: IndexMap<String, String>,
}

impl Incomplete {
    pub(crate) fn new(reason: Reason, message: impl Into<String>) -> Self {
        Self { reason, message: message.into(), location: None, candidate: IndexMap::new() }
    }
}

/// A fact beside a violation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Note {
    /// The fact.
    pub message: String,
    /// Where it happened.
    pub location: Option<Location>,
}

/// The work done at one source line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct LineProfile {
    /// The line.
    pub location: Location,
    /// Time spent there, summed over threads.
    pub seconds: f64,
    /// Splits of a path there.
    pub forks: u64,
    /// Queries from there that reached Z3.
    pub solver_queries: u64,
}
