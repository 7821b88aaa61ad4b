//! The report that `symrs run` prints.

use anstyle::{AnsiColor, Style};

use super::{
    diagnostic::Diagnostics,
    source::{SourceFiles, file_name, place},
    wording::{self, abridge, count, grouped, printable},
};
use crate::report::{Report, Verdict};

const WIDTH: usize = 80;
const LABEL_WIDTH: usize = 9;
const MOST_GAPS: usize = 10;
const MOST_PROFILE_LINES: usize = 15;

/// How to write a report for a terminal.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TerminalStyle {
    /// Use colour.
    pub color: bool,
    /// Give only the verdict, and a line for each violation, gap or warning.
    pub quiet: bool,
    /// List the lines that no execution reached, if the report has its `coverage`.
    pub unreached_lines: bool,
}

impl TerminalStyle {
    pub(super) fn paint(self, style: Style, text: &str) -> String {
        if self.color { format!("{style}{text}{style:#}") } else { text.into() }
    }
}

impl Report {
    /// The report as text. Its last line starts with the verdict.
    pub fn to_terminal(&self, style: TerminalStyle) -> String {
        let color = match self.verdict {
            Verdict::Verified => AnsiColor::Green,
            Verdict::Violated => AnsiColor::BrightRed,
            Verdict::Incomplete => AnsiColor::Yellow,
        };
        let verdict = style.paint(color.on_default().bold(), &self.verdict.to_string());
        let mut paragraphs = if style.quiet { Vec::new() } else { diagnostics(self, style) };
        paragraphs.push(unreached_lines(self, style));
        paragraphs.push(profile(self, style));
        paragraphs.push(merges(self));
        let mut closing = if style.quiet { one_line_each(self) } else { facts(self, style) };
        closing.push(format!("{verdict}: {}\n", wording::conclusion(self)));
        paragraphs.push(closing.join("\n"));
        paragraphs.retain(|paragraph| !paragraph.is_empty());
        paragraphs.join("\n\n")
    }
}

fn diagnostics(report: &Report, style: TerminalStyle) -> Vec<String> {
    let mut diagnostics = Diagnostics::new(style.color);
    let mut paragraphs: Vec<_> = report.violations.iter().map(|violation| diagnostics.violation(violation)).collect();
    paragraphs.extend(report.incomplete.iter().take(MOST_GAPS).map(|gap| diagnostics.gap(gap)));
    if report.incomplete.len() > MOST_GAPS {
        let rest = count((report.incomplete.len() - MOST_GAPS) as u64, "more gap");
        paragraphs.push(format!("The search has {rest}, which --json lists."));
    }
    paragraphs
        .extend(report.all_warnings().iter().map(|warning| diagnostics.warning(&warning.message, &warning.locations)));
    paragraphs
}

fn one_line_each(report: &Report) -> Vec<String> {
    let violations = report.violations.iter().map(|violation| {
        format!(
            "{}: {}: {}",
            place(&violation.location),
            violation.kind,
            violation.message.lines().next().unwrap_or("")
        )
    });
    let gaps = report.incomplete.iter().map(|gap| match &gap.location {
        Some(location) => format!("{}: {}: {}", place(location), gap.reason, gap.message),
        None => format!("{}: {}", gap.reason, gap.message),
    });
    let warnings = report.all_warnings();
    violations.chain(gaps).map(|line| printable(&line)).chain(warnings.iter().map(wording::warning_line)).collect()
}

fn facts(report: &Report, style: TerminalStyle) -> Vec<String> {
    let mut facts = wording::facts(report);
    facts.push(("hint", report.hints.clone()));
    let mut lines = Vec::new();
    for (label, entries) in facts {
        // A sentence stays on one line, where grep can find it.
        let split = |entry: &String| if label == "checks" { wrap(entry) } else { vec![printable(entry)] };
        for (index, line) in entries.iter().flat_map(split).enumerate() {
            let label = format!("{:LABEL_WIDTH$}", if index == 0 { label } else { "" });
            lines.push(format!("{}{line}", style.paint(Style::new().bold(), &label)));
        }
    }
    lines
}

fn wrap(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if LABEL_WIDTH + line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn unreached_lines(report: &Report, style: TerminalStyle) -> String {
    if !style.unreached_lines {
        return String::new();
    }
    let mut files = SourceFiles::default();
    let mut lines = Vec::new();
    for coverage in report.coverage.iter().filter(|coverage| !coverage.unreached.is_empty()) {
        let name = file_name(&coverage.directory, &coverage.file);
        let Some(file) = files.file(&coverage.directory, &coverage.file) else {
            lines.push(format!("  {name}: {}", wording::line_ranges(&coverage.unreached)));
            continue;
        };
        let unreached = (1..).zip(file.lines()).filter(|(number, _)| coverage.unreached.binary_search(number).is_ok());
        lines.extend(unreached.map(|(number, text)| format!("  {name}:{number}: {}", abridge(text.trim(), WIDTH))));
    }
    let unreached: usize = report.coverage.iter().map(|coverage| coverage.unreached.len()).sum();
    let reached: usize = report.coverage.iter().map(|coverage| coverage.reached.len()).sum();
    let caveat = if report.verdict == Verdict::Verified { "" } else { " before the search stopped" };
    let title = format!("not reached{caveat}: {unreached} of {}", count((reached + unreached) as u64, "line"));
    lines.insert(0, style.paint(Style::new().bold(), &title));
    lines.join("\n")
}

fn merges(report: &Report) -> String {
    let lines = report.merges.iter().flat_map(|merge| {
        let (attempts, paths) = (count(merge.attempts, "attempt"), wording::paths(&merge.paths));
        let outcome =
            format!("{}: merged {paths}, in {} of {attempts}", place(&merge.location), grouped(merge.successes));
        let obstacle = merge.obstacle.as_ref().map(|obstacle| match &obstacle.location {
            Some(location) => format!("  prevented at {}: {}", place(location), obstacle.message),
            None => format!("  prevented: {}", obstacle.message),
        });
        [outcome].into_iter().chain(obstacle)
    });
    printable(&lines.collect::<Vec<_>>().join("\n"))
}

fn profile(report: &Report, style: TerminalStyle) -> String {
    if report.profile.is_empty() {
        return String::new();
    }
    // The lines that fork most explain an explosion, even where they cost no time themselves.
    let mut by_forks: Vec<_> = (0..report.profile.len()).filter(|&index| report.profile[index].forks > 0).collect();
    by_forks.sort_by_key(|&index| std::cmp::Reverse(report.profile[index].forks));
    by_forks.truncate(MOST_PROFILE_LINES / 3);
    let is_shown = |index: &usize| *index < MOST_PROFILE_LINES - by_forks.len() || by_forks.contains(index);

    let total: f64 = report.profile.iter().map(|line| line.seconds).sum();
    let mut files = SourceFiles::default();
    let header = format!("{:>8} {:>5} {:>11} {:>8}  line", "seconds", "share", "forks", "queries");
    let mut lines = vec![style.paint(Style::new().bold(), &header)];
    for line in (0..report.profile.len()).filter(is_shown).map(|index| &report.profile[index]) {
        let share = if total > 0.0 { 100.0 * line.seconds / total } else { 0.0 };
        let text = files.excerpt(&line.location).map(|excerpt| abridge(excerpt.text.trim(), 50)).unwrap_or_default();
        let (forks, queries, place) = (grouped(line.forks), grouped(line.solver_queries), place(&line.location));
        let row = format!("{:8.3} {share:4.0}% {forks:>11} {queries:>8}  {place}  {text}", line.seconds);
        lines.push(row.trim_end().into());
    }
    let statistics = &report.statistics;
    lines.push(format!(
        "In all: {}, {:.3} s in the solver.",
        count(statistics.forks, "fork"),
        statistics.solver_seconds
    ));
    lines.join("\n")
}
