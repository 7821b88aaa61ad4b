//! Signs that a run checked less than its author may think.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::{Kind, Location, Report, Verdict};

/// What a warning is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Concern {
    /// No assertion was checked.
    NoAssertions,
    /// No execution reaches an assertion.
    UnreachedAssertions,
    /// `NDEBUG` removed an `assert`.
    CompiledOutAssertions,
    /// An execution can exit with a status other than 0.
    ExitStatus,
    /// `$equals` on two pointers compares one element of longer blocks.
    PartialEquals,
}

/// A reason to look at the driver again. It does not change the verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Warning {
    /// Its class.
    pub concern: Concern,
    /// What was seen, and what to try.
    pub message: String,
    /// Where, as far as that is known.
    pub locations: Vec<Location>,
}

impl Warning {
    pub(crate) fn new(concern: Concern, mut locations: Vec<Location>) -> Self {
        locations.sort();
        locations.dedup();
        let assertions = super::render::count(locations.len() as u64, "assertion");
        let message = match concern {
            Concern::NoAssertions => {
                "no assertion was checked, so nothing is known of the results; state them with $assert".into()
            }
            Concern::UnreachedAssertions => format!("no execution reaches {assertions}"),
            Concern::CompiledOutAssertions => {
                format!("NDEBUG compiled out {assertions}; compile without it, or with -UNDEBUG")
            }
            Concern::ExitStatus => {
                "an execution can exit with a non-zero status; --check exit-status makes that a violation".into()
            }
            Concern::PartialEquals => {
                "$equals on two pointers compares only one element of longer blocks; compare the elements in a loop"
                    .into()
            }
        };
        Self { concern, message, locations }
    }
}

impl Report {
    /// Its warnings, with those that follow from its other fields, which a report from an earlier release lacks.
    pub(super) fn all_warnings(&self) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        // A comparison checks the outputs, and needs no assertion.
        let is_idle = self.assertions_checked == Some(0) && !self.checks.contains(&Kind::NotEquivalent);
        if is_idle && self.verdict == Verdict::Verified {
            warnings.push(Warning::new(Concern::NoAssertions, Vec::new()));
        }
        // What one shard does not reach, another may.
        if !self.unreached_assertions.is_empty() && self.shard.is_none() {
            warnings.push(Warning::new(Concern::UnreachedAssertions, self.unreached_assertions.clone()));
        }
        warnings.sort_by_key(|warning| warning.concern);
        warnings.dedup_by_key(|warning| warning.concern);
        warnings
    }
}
