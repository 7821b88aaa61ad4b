//! Runs symrs on a program, and holds its report against the truth.

use std::{collections::BTreeSet, env, fmt, process::Command, sync::LazyLock};

use symrs::{
    Report,
    report::{Kind, Reason, Verdict, Violation},
};

use super::{
    oracle::{Failure, Truth},
    program::Program,
};
use crate::support::{self, Outcome, Project};

/// An audit asks Z3 at each step of each path, which takes seconds in a long program.
const MOST_AUDITED_STATEMENTS: usize = 14;

pub struct Disagreement {
    /// What reducing the program must preserve.
    summary: &'static str,
    details: String,
}

impl fmt::Display for Disagreement {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.summary, self.details)
    }
}

fn disagree<T>(summary: &'static str, details: String) -> Result<T, Disagreement> {
    Err(Disagreement { summary, details })
}

fn symrs() -> Command {
    env::var_os("SYMRS_BINARY").map_or_else(support::symrs, Command::new)
}

/// Each program is compiled and run once, so the seeds share out the ways of running.
pub fn flags(seed: u64, program: &Program) -> String {
    // Another binary may be older, and lack these flags.
    static IS_CURRENT: LazyLock<bool> = LazyLock::new(|| {
        env::var_os("SYMRS_BINARY").is_none()
            || Outcome::of(symrs().args(["run", "--help"])).stdout.contains("--enumerate")
    });
    let mode = match seed % 10 {
        _ if !program.setting.has_shortcuts => "-j 1 --no-shortcuts",
        1 | 2 => "-j 3",
        3 | 4 if *IS_CURRENT && program.statements().len() <= MOST_AUDITED_STATEMENTS => "-j 1 --audit",
        _ => "-j 1",
    };
    // The programs are too small for merging to pay, so it is forced on half of them.
    let merging = if *IS_CURRENT && seed % 20 < 10 { " --merge-always" } else { "" };
    format!("{mode}{merging} --max-errors 100 --query-timeout 1")
}

/// The verdict is `Incomplete` only if the solver gave up, and all that symrs did say is true.
pub fn run(program: &Program, flags: &str, truth: &Truth) -> Result<Verdict, Disagreement> {
    let project = Project::with(&[("program.c", &program.to_c())]);
    let mut command = symrs();
    command.args(["run", "--json", "-O", program.setting.level()]).args(flags.split(' '));
    let outcome = Outcome::of(command.arg(project.path("program.c")));
    match serde_json::from_str::<Report>(&outcome.stdout) {
        Ok(report) if outcome.code == Some(report.verdict.exit_code().into()) => judge(program, &report, truth),
        _ => disagree("no report, or the wrong exit code", outcome.to_string()),
    }
}

fn judge(program: &Program, report: &Report, truth: &Truth) -> Result<Verdict, Disagreement> {
    // The optimiser merges the lines of assertions, and of several leaks any one may be named.
    let site = |kind, line| (kind, if program.setting.is_optimised || kind == Kind::MemoryLeak { 0 } else { line });
    for violation in &report.violations {
        let Violation { kind, location, inputs, choices, .. } = violation;
        let is_shown = |failure: &Failure| {
            site(failure.kind, failure.line) == site(*kind, location.line)
                && failure.choices == *choices
                && failure.inputs.iter().all(|(name, value)| inputs.get(*name) == Some(value))
        };
        if !truth.failures.iter().any(is_shown) {
            let details = format!("{kind} on line {} for {inputs:?} and the choices {choices:?}", location.line);
            return disagree("a false alarm", details);
        }
    }
    if let Some(gap) = report.incomplete.iter().find(|gap| gap.reason != Reason::SolverGaveUp) {
        let summary = if gap.reason == Reason::Internal { "an internal error" } else { "a needless `incomplete`" };
        return disagree(summary, format!("{gap:?}"));
    }
    if !report.incomplete.is_empty() && report.verdict != Verdict::Verified {
        return Ok(Verdict::Incomplete);
    }
    let found: BTreeSet<_> = report.violations.iter().map(|found| site(found.kind, found.location.line)).collect();
    if let Some(missed) = truth.failures.iter().find(|failure| !found.contains(&site(failure.kind, failure.line))) {
        return disagree("a missed violation", format!("{:?}, without {missed:?}", report.verdict));
    }
    let expected = if truth.failures.is_empty() { Verdict::Verified } else { Verdict::Violated };
    if report.verdict != expected || !report.incomplete.is_empty() {
        return disagree("a wrong verdict", format!("{:?}, with {:?}", report.verdict, report.incomplete));
    }
    // Branches on inputs may split one sequence of choices into several paths.
    let sequences = truth.finished_sequences as u64;
    if (report.paths < sequences && (expected == Verdict::Verified || program.setting.inputs.is_empty()))
        || (report.paths > sequences && program.setting.inputs.is_empty())
    {
        return disagree("a wrong count", format!("{} paths for {sequences} sequences of choices", report.paths));
    }
    Ok(expected)
}

/// Omits each statement that the disagreement does not need.
pub fn reduce(program: &Program, flags: &str, mut disagreement: Disagreement) -> Disagreement {
    for statement in program.statements().into_iter().rev() {
        statement.is_omitted.set(true);
        let truth = Truth::of(program).filter(|truth| truth.finished > 0);
        match truth.map(|truth| run(program, flags, &truth)) {
            Some(Err(smaller)) if smaller.summary == disagreement.summary => disagreement = smaller,
            _ => statement.is_omitted.set(false),
        }
    }
    disagreement
}
