//! The one result type, which is also the JSON format.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Incomplete, Kind, LineProfile, Location, Merge, Reason, Violation, Warning};
use crate::Shard;

/// What a run found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// Every execution was explored, at least one finished, and no enabled check can fail.
    Verified,
    /// An execution fails a check, with inputs that show it.
    Violated,
    /// Anything else.
    #[default]
    Incomplete,
}

impl Verdict {
    /// The exit code of `symrs run`.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Verified => 0,
            Self::Violated => 1,
            Self::Incomplete => 3,
        }
    }
}

/// What the floating types stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FloatingPoint {
    /// Real numbers: nothing rounds.
    #[default]
    Reals,
}

/// The result of one run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Report {
    /// The version of this format.
    pub format: u32,
    /// The verdict.
    pub verdict: Verdict,
    /// Executions that ran to their end; after a violation, those before it in search order. Merged executions that
    /// make the same choices count as one. It stops at 2^64 - 1.
    pub paths: u64,
    /// The same count in decimal digits, however large it is.
    #[serde(default)]
    pub exact_paths: String,
    /// The assertions in the source that some execution reached; none if the run did not get to count them.
    #[serde(default)]
    pub assertions_checked: Option<u64>,
    /// The arithmetic that the verdict holds in.
    #[serde(default)]
    pub floating_point: FloatingPoint,
    /// Queries that reached Z3.
    pub solver_queries: u64,
    /// Confirmed violations, in search order.
    pub violations: Vec<Violation>,
    /// Why parts of the search are unsettled.
    pub incomplete: Vec<Incomplete>,
    /// Signs that the run checked less than was meant, at most one for each concern.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// The checks that were on.
    pub checks: Vec<Kind>,
    /// What the verdict takes for granted, as sentences.
    pub assumptions: Vec<String>,
    /// Advice that does not bear on the verdict, as sentences.
    pub hints: Vec<String>,
    /// The program's `$input`s.
    pub inputs: Vec<InputSummary>,
    /// Assertions that no execution reached; empty unless the search ran to its end.
    pub unreached_assertions: Vec<Location>,
    /// Set when an identity was proved by testing it at random points.
    pub identity_testing: Option<IdentityTesting>,
    /// How much work the run did. Unlike the rest, this varies with the number of threads.
    pub statistics: Statistics,
    /// Lines reached and not reached, when asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub coverage: Vec<FileCoverage>,
    /// Where the work went, costliest line first, when asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub profile: Vec<LineProfile>,
    /// Where paths were merged, and what stood in the way, when a profile is asked for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub merges: Vec<Merge>,
    /// Set when this is one part of a search.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardResult>,
    /// Set when bounds were raised step by step. The rest of the report is that of one step.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub growth: Option<Growth>,
}

impl Report {
    /// The version of the format that this release writes.
    pub const FORMAT: u32 = 1;

    /// Derives the verdict from the violations, the gaps and the count of paths, and the warnings that depend on it.
    pub(crate) fn settle(&mut self) {
        self.set_paths(&self.all_paths());
        if self.paths == 0 && self.violations.is_empty() && self.incomplete.is_empty() {
            let message = "no execution ran to its end: the assumptions exclude them all";
            self.incomplete.push(Incomplete::new(Reason::Vacuous, message));
        }
        self.verdict = if !self.violations.is_empty() {
            Verdict::Violated
        } else if self.incomplete.is_empty() {
            Verdict::Verified
        } else {
            Verdict::Incomplete
        };
        self.warnings = self.all_warnings();
    }
}

/// One `$input`, and the values that the run covered.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct InputSummary {
    /// Its C name.
    pub name: String,
    /// Its C type, such as `double[3][3]`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// Its value, if the command line or an initializer fixes it.
    pub value: Option<String>,
    /// For an integer that assumptions bound: limits that hold on every finished execution.
    pub range: Option<(String, String)>,
}

impl InputSummary {
    /// An array that is sized by other inputs has no one type, so where `other` differs the extents are dropped.
    pub(crate) fn widen_type(&mut self, other: &str) {
        if self.type_name != other {
            let levels = "[]".repeat(self.type_name.matches('[').count());
            self.type_name = format!("{}{levels}", self.type_name.split('[').next().unwrap_or_default());
        }
    }
}

/// How far `--grow` raised its inputs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Growth {
    /// The largest values that were verified, if any were.
    pub verified: Option<IndexMap<String, i64>>,
    /// The values of the last step, which were not.
    pub stopped_at: IndexMap<String, i64>,
    /// Why that step is incomplete; none if it has a violation.
    pub reason: Option<Reason>,
}

/// The use that a run made of polynomial identity testing.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct IdentityTesting {
    /// How many identities it proved.
    pub identities: u64,
    /// The chance that any of them is false is below 2 to this power.
    pub error_bound_log2: i32,
}

/// Counts of work.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Statistics {
    /// Wall time, loading included.
    pub seconds: f64,
    /// Time in Z3, summed over threads.
    pub solver_seconds: f64,
    /// Worker threads.
    pub threads: usize,
    /// Places where a path split.
    pub forks: u64,
    /// Paths that an assumption ended.
    pub pruned_paths: u64,
}

/// Which lines of one file ran.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct FileCoverage {
    /// As in [`Location`].
    pub file: String,
    /// As in [`Location`].
    pub directory: String,
    /// Lines with code that some execution ran, ascending.
    pub reached: Vec<u32>,
    /// Lines with code that none ran, ascending.
    pub unreached: Vec<u32>,
}

/// What ties one part of a search to the others. A part alone is never `verified`: it holds
/// one [`Reason::Partial`] entry, which a merge of all the parts removes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ShardResult {
    /// Which part.
    #[serde(flatten)]
    pub shard: Shard,
    /// A digest of the program, the options that bear on the search, and symrs itself.
    pub fingerprint: String,
    /// A digest of how the search was cut up, if this part ran to its end. Parts that
    /// differ in it may have left a gap between them.
    pub partition: Option<String>,
    /// Which assertions this part checked, by numbers that all the parts share.
    #[serde(default)]
    pub assertions: Vec<usize>,
    /// This part found no inputs that surely run to the end. The whole needs one part that did.
    #[serde(default)]
    pub lacks_execution: bool,
}
