//! One self-contained HTML page. maud escapes all text, and the script reads only the page itself.

mod counterexample;
mod listing;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use self::listing::Listings;
use super::{
    diagnostic::Diagnostics,
    wording::{self, count, grouped, headline, printable},
};
use crate::report::{Job, Report, Status};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// The jobs as a page that needs no other file. It shows the source of reports that have their
/// `coverage`, and the execution of violations that have their `steps`.
pub fn to_html(jobs: &[Job]) -> String {
    let passed = jobs.iter().filter(|job| job.status() == Status::Passed).count();
    let title = match jobs {
        [job] => printable(&job.name),
        _ => format!("{passed} of {} as expected", count(jobs.len() as u64, "job")),
    };
    let mut jobs: Vec<_> = jobs.iter().collect();
    jobs.sort_by_key(|job| job.status() == Status::Passed);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { "symrs: " (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header { p.tool { "symrs " (env!("CARGO_PKG_VERSION")) } h1 { (title) } }
                main {
                    @if jobs.len() > 1 { (overview(&jobs)) }
                    @for (index, job) in jobs.iter().enumerate() { (section(job, index, jobs.len() == 1)) }
                }
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string() + "\n"
}

fn badge(job: &Job) -> Markup {
    let class = match job.status() {
        Status::Passed => "passed",
        Status::Unsettled => "unsettled",
        Status::Failed | Status::Error => "failed",
    };
    let verdict = job.outcome.as_ref().map_or("error".into(), |report| report.verdict.to_string());
    let warnings = job.outcome.as_ref().map_or(0, |report| report.all_warnings().len() as u64);
    html! { span.badge.(class) { (verdict) } @if warnings > 0 { " " span.badge.unsettled { (count(warnings, "warning")) } } }
}

/// The headline without the verdict, which the badge gives.
fn detail(job: &Job) -> String {
    let verdict = job.outcome.as_ref().map(|report| report.verdict.to_string()).unwrap_or_default();
    let text = headline(job);
    let text = text.strip_prefix(&verdict).unwrap_or(&text).trim_start_matches([':', ',', ' ']);
    if job.reused { format!("{text} (from an earlier run)") } else { text.into() }
}

fn overview(jobs: &[&Job]) -> Markup {
    html! {
        .scroll { table.overview {
            thead { tr { th { "Job" } th { "Verdict" } th { "Detail" } th.number { "Paths" } th.number { "Seconds" } } }
            tbody {
                @for (index, job) in jobs.iter().enumerate() {
                    @let report = job.outcome.as_ref().ok();
                    tr {
                        td { a href={ "#job" (index) } { (printable(&job.name)) } }
                        td { (badge(job)) }
                        td { (detail(job)) }
                        td.number { @if let Some(report) = report { (grouped(report.all_paths())) } }
                        td.number { @if let Some(report) = report { (format!("{:.2}", report.statistics.seconds)) } }
                    }
                }
            }
        } }
    }
}

fn section(job: &Job, index: usize, is_alone: bool) -> Markup {
    let id = format!("job{index}");
    html! {
        details.job id=(id) open[is_alone || job.status() != Status::Passed] {
            summary { (badge(job)) @if !is_alone { " " strong { (printable(&job.name)) } } " " span.quiet { (detail(job)) } }
            @match &job.outcome {
                Ok(report) => (body(report, &id)),
                Err(message) => pre { (printable(message)) },
            }
        }
    }
}

fn body(report: &Report, id: &str) -> Markup {
    let listings = Listings::new(report, id);
    let mut diagnostics = Diagnostics::new(false);
    let mut facts = wording::facts(report);
    let warnings = report.all_warnings();
    facts.push(("hints", report.hints.clone()));
    html! {
        @for violation in &report.violations { (counterexample::summary(violation, &listings)) }
        @if !report.incomplete.is_empty() { h3 { "Unsettled" } }
        @for gap in &report.incomplete { pre { (diagnostics.gap(gap)) } }
        @if !warnings.is_empty() { h3 { "Warnings" } }
        @for warning in &warnings { pre { (diagnostics.warning(&warning.message, &warning.locations)) } }
        dl.facts {
            @for (label, entries) in facts.iter().filter(|(_, entries)| !entries.is_empty()) {
                dt { (label) }
                dd { @for entry in entries { div { (printable(entry)) } } }
            }
        }
        .panes {
            @if report.violations.iter().any(|violation| !violation.steps.is_empty()) {
                div { @for violation in &report.violations { (counterexample::steps(violation, &listings)) } }
            }
            (listings.render())
        }
    }
}
