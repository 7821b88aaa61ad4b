//! The text that closes a batch: what went wrong, and a row for each job.

use anstyle::{AnsiColor, Style};

use super::{
    TerminalStyle,
    wording::{count, grouped, headline, printable, warning_line},
};
use crate::report::{Incomplete, Job, Reason, Status, Verdict};

/// The jobs as text for a terminal. Its last line counts them by their status.
pub fn to_table(jobs: &[Job], style: TerminalStyle) -> String {
    let mut paragraphs: Vec<_> = jobs.iter().filter(|_| !style.quiet).filter_map(|job| details(job, style)).collect();
    let listed: Vec<_> = jobs.iter().filter(|job| !style.quiet || job.status() != Status::Passed).collect();
    if !listed.is_empty() {
        paragraphs.push(rows(&listed, style));
    }
    let warnings: Vec<_> = jobs.iter().flat_map(warnings).collect();
    if !warnings.is_empty() {
        paragraphs.push(warnings.join("\n"));
    }
    let mut counts = Vec::new();
    for status in [Status::Passed, Status::Failed, Status::Unsettled, Status::Error] {
        let number = jobs.iter().filter(|job| job.status() == status).count() as u64;
        match status {
            Status::Error if number > 0 => counts.push(style.paint(color(status), &count(number, "error"))),
            _ if number > 0 => {
                counts.push(style.paint(color(status), &format!("{} {}", grouped(number), word(status))))
            }
            _ => {}
        }
    }
    let reused = grouped(jobs.iter().filter(|job| job.reused).count() as u64);
    let reports = || jobs.iter().flat_map(|job| &job.outcome);
    let assertions = reports().filter_map(|report| report.assertions_checked).reduce(u64::saturating_add);
    let mut checked = assertions.map(|number| format!("; {} checked", count(number, "assertion"))).unwrap_or_default();
    if !checked.is_empty() && reports().any(|report| report.verdict == Verdict::Verified) {
        checked += " over the reals";
    }
    if !warnings.is_empty() {
        checked += &format!("; {}", count(warnings.len() as u64, "warning"));
    }
    paragraphs.push(format!("{}: {} ({reused} reused){checked}\n", count(jobs.len() as u64, "job"), counts.join(", ")));
    paragraphs.join("\n\n")
}

impl Job {
    /// Its outcome in one line.
    pub fn headline(&self) -> String {
        headline(self)
    }
}

fn warnings(job: &Job) -> Vec<String> {
    let warnings = job.outcome.iter().flat_map(|report| report.all_warnings());
    warnings.map(|warning| format!("{}: {}", printable(&job.name), warning_line(&warning))).collect()
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Passed => "passed",
        Status::Unsettled => "unsettled",
        Status::Failed => "failed",
        Status::Error => "error",
    }
}

fn color(status: Status) -> Style {
    let color = match status {
        Status::Passed => AnsiColor::Green,
        Status::Unsettled => AnsiColor::Yellow,
        Status::Failed | Status::Error => AnsiColor::BrightRed,
    };
    color.on_default().bold()
}

fn details(job: &Job, style: TerminalStyle) -> Option<String> {
    let is_absence = |gap: &Incomplete| matches!(gap.reason, Reason::Partial | Reason::Interrupted);
    let text = match &job.outcome {
        _ if job.status() == Status::Passed => return None,
        // A job that never ran has nothing to add to its row.
        Ok(report) if report.checks.is_empty() && report.incomplete.iter().all(is_absence) => return None,
        Ok(report) => report.to_terminal(style),
        Err(message) => format!("error: {}", printable(message)),
    };
    let title = style.paint(Style::new().bold(), &format!("---- {} ----", printable(&job.name)));
    Some(format!("{title}\n{}", text.trim_end()))
}

fn rows(jobs: &[&Job], style: TerminalStyle) -> String {
    const WIDEST_NAME: usize = 48;
    let width =
        jobs.iter().map(|job| job.name.chars().count()).filter(|width| *width <= WIDEST_NAME).fold(3, usize::max);
    let header = format!("{:9}  {:width$}  {:>7}  result", "status", "job", "seconds");
    let mut lines = vec![style.paint(Style::new().bold(), &header)];
    for job in jobs {
        let seconds = match &job.outcome {
            Ok(_) if job.reused => "reused".into(),
            Ok(report) => format!("{:.2}", report.statistics.seconds),
            Err(_) => String::new(),
        };
        let status = style.paint(color(job.status()), &format!("{:9}", word(job.status())));
        lines.push(format!("{status}  {:width$}  {seconds:>7}  {}", printable(&job.name), headline(job)));
    }
    lines.join("\n")
}
