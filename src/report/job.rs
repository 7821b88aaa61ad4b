//! A named run and how it came out: the unit that JUnit, SARIF and HTML reports list.

use std::fmt;

use super::{Incomplete, Reason, Report, Verdict};

/// One run among several.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// What to call it.
    pub name: String,
    /// Its report, or the message of the error that kept it from having one.
    pub outcome: Result<Report, String>,
    /// The verdict that it should get; none means `verified`.
    pub expected: Option<Verdict>,
    /// Whether the outcome comes from an earlier run.
    pub reused: bool,
}

/// How a job's outcome compares with what was expected of it. Later ones are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It got the expected verdict.
    Passed,
    /// It is incomplete, and should not be.
    Unsettled,
    /// It is verified or violated, and should not be.
    Failed,
    /// It has no verdict.
    Error,
}

impl Job {
    /// A fresh outcome that should be `verified`.
    pub fn new(name: impl Into<String>, outcome: Result<Report, String>) -> Self {
        Self { name: name.into(), outcome, expected: None, reused: false }
    }

    /// How the outcome compares with what was expected.
    pub fn status(&self) -> Status {
        match &self.outcome {
            Err(_) => Status::Error,
            Ok(report) if report.verdict == self.expected.unwrap_or(Verdict::Verified) => Status::Passed,
            Ok(report) if report.verdict == Verdict::Incomplete => Status::Unsettled,
            Ok(_) => Status::Failed,
        }
    }
}

impl Report {
    /// The report of a run that was stopped from outside before it could give its own.
    pub fn stopped(reason: Reason, message: impl Into<String>) -> Self {
        Self { format: Self::FORMAT, incomplete: vec![Incomplete::new(reason, message)], ..Self::default() }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Verified => "verified",
            Self::Violated => "violated",
            Self::Incomplete => "incomplete",
        })
    }
}
