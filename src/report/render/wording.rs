//! The sentences that every format shares.

use clap::ValueEnum;

use crate::report::{
    Comparison, FunctionValue, Growth, InputSummary, Job, Kind, Reason, Report, Status, Verdict, Violation, Warning,
};

/// Shows control characters, which could command a terminal or break XML, as visible symbols.
pub(super) fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character| match character {
        '\n' | '\t' => character,
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('?'),
        '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(visible).collect()
}

/// Cuts a long text short.
pub(super) fn abridge(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// `1,157,354`.
pub(super) fn grouped(number: impl ToString) -> String {
    let digits: Vec<char> = number.to_string().chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join(",")
}

/// The count may be beyond any machine integer.
pub(super) fn paths(digits: &str) -> String {
    if digits == "1" { "1 path".into() } else { format!("{} paths", grouped(digits)) }
}

/// `1 path`, `682 paths`, `2 queries`.
pub(in crate::report) fn count(number: u64, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if number == 1 => format!("1 {noun}"),
        Some(stem) => format!("{} {stem}ies", grouped(number)),
        None => format!("{} {noun}s", grouped(number)),
    }
}

/// What follows the verdict on the last line.
pub(super) fn conclusion(report: &Report) -> String {
    let paths = paths(&report.all_paths().to_string());
    let at = grown_to(report);
    let checked = assertions_checked(report).map(|checked| format!(", {checked}")).unwrap_or_default();
    match report.verdict {
        Verdict::Verified => format!("no check can fail{at}, over the reals ({paths}{checked})"),
        Verdict::Violated => {
            format!("{} found{at}{}", count(report.violations.len() as u64, "violation"), aside(report))
        }
        Verdict::Incomplete => {
            let mut reasons: Vec<Reason> = report.incomplete.iter().map(|gap| gap.reason).collect();
            reasons.sort();
            reasons.dedup();
            let reasons: Vec<_> = reasons.iter().map(Reason::to_string).collect();
            format!("{}{at} (no violation found; {paths} finished{checked})", reasons.join(", "))
        }
    }
}

fn assertions_checked(report: &Report) -> Option<String> {
    report.assertions_checked.map(|number| format!("{} checked", count(number, "assertion")))
}

fn aside(report: &Report) -> String {
    assertions_checked(report).map(|checked| format!(" ({checked})")).unwrap_or_default()
}

/// A warning in one line, which starts with its first place.
pub(super) fn warning_line(warning: &Warning) -> String {
    let place = warning.locations.first().map(|first| format!("{}: ", super::source::place(first)));
    printable(&format!("{}warning: {}", place.unwrap_or_default(), warning.message))
}

fn bounds(values: &indexmap::IndexMap<String, i64>) -> String {
    printable(&values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(", "))
}

/// ` with N=4`, for the step of `--grow` that the report is of.
fn grown_to(report: &Report) -> String {
    let Some(growth) = &report.growth else { return String::new() };
    let verified = growth.verified.as_ref().filter(|_| report.verdict == Verdict::Verified);
    format!(" with {}", bounds(verified.unwrap_or(&growth.stopped_at)))
}

fn growth(growth: &Growth) -> Vec<String> {
    let end = match growth.reason {
        None => "a check fails".into(),
        Some(Reason::Timeout) => "the time ran out".into(),
        Some(Reason::Vacuous) => "the program rules those values out".into(),
        Some(reason) => format!("the search is incomplete ({reason})"),
    };
    let verified = growth.verified.iter().map(|values| format!("the largest bounds verified are {}", bounds(values)));
    verified.chain([format!("at {} {end}", bounds(&growth.stopped_at))]).collect()
}

/// A job's outcome in one line.
pub(super) fn headline(job: &Job) -> String {
    let report = match &job.outcome {
        Ok(report) => report,
        Err(message) => return printable(message.lines().next().unwrap_or("error")),
    };
    let detail = match report.violations.first() {
        Some(violation) => {
            let place = super::source::place(&violation.location);
            format!("{} at {place}{}{}", violation.kind, grown_to(report), aside(report))
        }
        None => conclusion(report),
    };
    match job.expected.filter(|&expected| expected != Verdict::Verified) {
        None => format!("{}: {detail}", report.verdict),
        Some(_) if job.status() == Status::Passed => format!("{}, as expected: {detail}", report.verdict),
        Some(expected) => format!("{}, but {expected} was expected: {detail}", report.verdict),
    }
}

/// What was checked and what it took, as labelled lists.
pub(super) fn facts(report: &Report) -> Vec<(&'static str, Vec<String>)> {
    let mut facts = Vec::new();
    if report.verdict != Verdict::Violated {
        facts.push(("checks", checks(&report.checks)));
        facts.push(("inputs", report.inputs.iter().map(input_bounds).collect()));
    }
    facts.push(("assumed", report.assumptions.clone()));
    if let Some(testing) = report.identity_testing {
        let sentence = format!(
            "{} proved at random points; the chance of an error is below 2^{} (--exact turns this off)",
            count(testing.identities, "identity"),
            testing.error_bound_log2
        );
        facts.push(("testing", vec![sentence]));
    }
    facts.extend(report.growth.iter().map(|grown| ("growth", growth(grown))));
    facts.push(("search", vec![work(report)]));
    facts.retain(|(_, lines)| !lines.is_empty());
    facts
}

fn checks(enabled: &[Kind]) -> Vec<String> {
    let names: Vec<_> = enabled.iter().map(Kind::to_string).collect();
    if names.is_empty() { Vec::new() } else { vec![names.join(", ")] }
}

fn input_bounds(input: &InputSummary) -> String {
    match (&input.value, &input.range) {
        (Some(value), _) => format!("{} = {}", input.name, abridge(value, 80)),
        (None, Some((low, high))) => format!("{}: {} from {low} to {high}", input.name, input.type_name),
        (None, None) => format!("{}: any {}", input.name, input.type_name),
    }
}

fn work(report: &Report) -> String {
    let statistics = &report.statistics;
    let mut parts = vec![paths(&report.all_paths().to_string())];
    if statistics.pruned_paths > 0 {
        parts.push(format!("{} more excluded by assumptions", grouped(statistics.pruned_paths)));
    }
    parts.push(count(report.solver_queries, "solver query"));
    let threads = if statistics.threads > 1 { format!(" on {} threads", statistics.threads) } else { String::new() };
    format!("{}, {:.2} s{threads}", parts.join(", "), statistics.seconds)
}

/// `y[1] = 0, expected A[0]*V[2]`.
pub(super) fn two_sides(comparison: &Comparison) -> String {
    sides(comparison, &comparison.actual, &comparison.expected)
}

/// The same for the inputs shown, if that says more.
pub(super) fn two_values(comparison: &Comparison) -> Option<String> {
    let values = sides(comparison, &comparison.actual_value, &comparison.expected_value);
    (values != two_sides(comparison)).then(|| format!("with these inputs, {values}"))
}

fn sides(comparison: &Comparison, actual: &str, expected: &str) -> String {
    const LONGEST_SIDE: usize = 200;
    let (actual, expected) = (abridge(actual, LONGEST_SIDE), abridge(expected, LONGEST_SIDE));
    match &comparison.name {
        Some(name) if *name == actual => format!("got {actual}, expected {expected}"),
        Some(name) => format!("{name} = {actual}, expected {expected}"),
        None => format!("got {actual}, expected {expected}"),
    }
}

/// `f(0, 1) = 2`.
pub(super) fn function_value(entry: &FunctionValue) -> String {
    format!("{}({}) = {}", entry.name, entry.arguments.join(", "), entry.value)
}

/// The choices of a violation, in order.
pub(super) fn choices(violation: &Violation, most: usize) -> String {
    let shown: Vec<_> = violation.choices.iter().take(most).map(u64::to_string).collect();
    match violation.choices.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{}, and {rest} more", shown.join(", ")),
    }
}

/// The first sentence of a kind's or a reason's documentation.
pub(super) fn description(value: &impl ValueEnum) -> String {
    value.to_possible_value().and_then(|value| value.get_help().map(ToString::to_string)).unwrap_or_default()
}

/// Ascending line numbers as `3-5, 9`.
pub(super) fn line_ranges(lines: &[u32]) -> String {
    let ranges = lines.chunk_by(|left, right| left + 1 == *right).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    ranges.collect::<Vec<_>>().join(", ")
}
