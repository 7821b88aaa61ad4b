//! Generates small programs, and compares symrs with brute force over all their inputs and choices.
//! `SYMRS_EFFORT` multiplies the number of programs.

mod brute_force;
mod generate;
mod program;

use std::collections::BTreeSet;

use symrs::{Control, Options, Report, Sources, report::Verdict};

use self::{
    brute_force::{End, Execution},
    program::Program,
};
use crate::support::Project;

const PROGRAMS: u64 = 48;

fn verify(project: &Project, level: &str, shortcuts: bool, threads: usize) -> Report {
    let (mut sources, mut options) = (Sources::new([project.path("program.c")]), Options::default());
    sources.optimization = Some(level.into());
    (options.shortcuts, options.threads, options.max_errors) = (shortcuts, Some(threads), 100);
    symrs::verify(&sources, &options, &Control::default()).unwrap()
}

fn check(program: &Program, seed: u64) -> Verdict {
    let (text, executions) = (program.to_c(), brute_force::all_executions(program));
    let failure =
        |execution: &Execution| if let End::Fails(kind, line) = execution.end { Some((kind, line)) } else { None };
    let failures: BTreeSet<_> = executions.iter().filter_map(failure).collect();
    let expected = match executions.iter().any(|execution| matches!(execution.end, End::Finishes(_))) {
        _ if !failures.is_empty() => Verdict::Violated,
        true => Verdict::Verified,
        false => Verdict::Incomplete,
    };
    let project = Project::with(&[("program.c", &text)]);
    for (shortcuts, threads) in [(true, 1 + seed as usize % 2), (false, 1)] {
        let report = verify(&project, "0", shortcuts, threads);
        let context = format!("seed {seed}, shortcuts {shortcuts}: {:?}\n{text}", report.incomplete);
        assert_eq!(report.verdict, expected, "{context}");
        let found: BTreeSet<_> =
            report.violations.iter().map(|violation| (violation.kind, violation.location.line)).collect();
        assert_eq!(found, failures, "{context}");
        for violation in &report.violations {
            let shown = executions.iter().find(|execution| execution.is_shown_by(violation));
            assert_eq!(
                shown.and_then(failure),
                Some((violation.kind, violation.location.line)),
                "{violation:?}\n{context}"
            );
        }
    }
    // The optimiser may remove undefined behaviour, but not a failing assertion.
    if failures.iter().all(|(kind, _)| *kind == symrs::report::Kind::Assertion) {
        let report = verify(&project, "2", true, 1);
        assert_eq!(
            report.verdict, expected,
            "seed {seed} at -O2: {:?} {:?}\n{text}",
            report.incomplete, report.violations
        );
    }
    expected
}

fn check_seeds(parity: u64) {
    let count = PROGRAMS * std::env::var("SYMRS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let verdicts: Vec<_> = (parity..count).step_by(2).map(|seed| check(&generate::program(seed), seed)).collect();
    for verdict in [Verdict::Verified, Verdict::Violated] {
        assert!(
            verdicts.iter().filter(|found| **found == verdict).count() >= verdicts.len() / 6,
            "too few are {verdict:?}"
        );
    }
}

#[test]
fn even_seeds_agree_with_brute_force() {
    check_seeds(0);
}

#[test]
fn odd_seeds_agree_with_brute_force() {
    check_seeds(1);
}
