//! SARIF 2.1.0, for code scanning: one run, with a result for each violation, gap and warning.

use std::os::unix::ffi::OsStrExt;

use indexmap::IndexMap;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::{
    inputs,
    source::{SourceFiles, short_path},
    wording::{self, description, headline},
};
use crate::report::{Incomplete, Job, Location, Status, Verdict, Violation, Warning};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
/// Code scanning services limit the length of a code flow. Its end matters most.
const MOST_STEPS: usize = 1000;

/// The jobs as a SARIF log. Paths under the current folder are relative to it.
pub fn to_sarif(jobs: &[Job]) -> String {
    let mut run = Run::default();
    let mut notifications = Vec::new();
    for job in jobs {
        match &job.outcome {
            Err(error) => notifications.push(json!({
                "level": "error",
                "message": message(&format!("{}: {error}", job.name)),
            })),
            Ok(report) => {
                report.violations.iter().for_each(|violation| run.add_violation(job, violation));
                report.incomplete.iter().for_each(|gap| run.add_gap(job, gap));
                report.all_warnings().iter().for_each(|warning| run.add_warning(job, warning));
                if report.verdict == Verdict::Verified && job.status() == Status::Failed {
                    let rule = ("unexpected-verdict".into(), "A job is verified, and is expected not to be".into());
                    run.add(job, rule, "error", &headline(job), json!({}));
                }
            }
        }
    }
    let rules = run.rules.iter().map(|(id, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let outcomes = jobs.iter().map(|job| {
        let verdict = job.outcome.as_ref().ok().map(|report| report.verdict);
        let assertions = job.outcome.as_ref().ok().and_then(|report| report.assertions_checked);
        json!({
            "name": job.name,
            "verdict": verdict,
            "expected": job.expected,
            "assertionsChecked": assertions,
            "summary": headline(job),
        })
    });
    let log = json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "symrs", "version": env!("CARGO_PKG_VERSION"), "rules": Value::from_iter(rules) } },
            "invocations": [{ "executionSuccessful": notifications.is_empty(), "toolExecutionNotifications": notifications }],
            "columnKind": "unicodeCodePoints",
            "results": run.results,
            "properties": { "jobs": Value::from_iter(outcomes) },
        }],
    });
    format!("{log:#}\n")
}

/// In a SARIF message `[text](target)` is a link and `{0}` a placeholder, unless escaped.
fn message(text: &str) -> Value {
    let text = text.replace('{', "{{").replace('}', "}}");
    // Viewers show the backslashes where there is no link, so `y[0]` stays as it is if it can.
    let text =
        if text.contains("](") { text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]") } else { text };
    json!({ "text": text })
}

#[derive(Default)]
struct Run {
    rules: IndexMap<String, String>,
    results: Vec<Value>,
    files: SourceFiles,
}

impl Run {
    /// Adds a result that bears on the verdict, and so is no news in a job that expects it.
    fn add(&mut self, job: &Job, rule: (String, String), mut level: &str, text: &str, mut result: Value) {
        if job.status() == Status::Passed {
            level = "note";
            result["suppressions"] = json!([{ "kind": "external", "justification": "The job expects this verdict." }]);
        }
        self.push(job, rule, level, text, result);
    }

    fn push(&mut self, job: &Job, (id, meaning): (String, String), level: &str, text: &str, mut result: Value) {
        result["ruleId"] = json!(id);
        result["ruleIndex"] = json!(self.rules.insert_full(id, meaning).0);
        result["level"] = json!(level);
        result["message"] = message(text);
        result["properties"]["job"] = json!(job.name);
        self.results.push(result);
    }

    fn add_violation(&mut self, job: &Job, violation: &Violation) {
        let mut lines = vec![violation.message.clone()];
        if let Some(comparison) = &violation.comparison {
            lines.extend(Some(wording::two_sides(comparison)).filter(|sides| !violation.message.contains(sides)));
        }
        lines.extend(violation.notes.iter().filter(|note| note.location.is_none()).map(|note| note.message.clone()));
        lines.extend(inputs::lines(violation));
        if !violation.choices.is_empty() {
            lines.push(format!("choices: {}", wording::choices(violation, 40)));
        }

        let mut related = Vec::new();
        for note in &violation.notes {
            if let Some(location) = &note.location {
                let mut entry = self.location(location, Some(&note.message));
                entry["id"] = json!(related.len());
                related.push(entry);
            }
        }
        let frames =
            Value::from_iter(violation.stack.iter().map(|frame| json!({ "location": self.location(frame, None) })));
        let mut result = json!({
            "locations": [self.location(&violation.location, None)],
            "relatedLocations": related,
            "stacks": [{ "frames": frames }],
            "properties": { "inputs": violation.inputs, "choices": violation.choices },
        });
        if !violation.steps.is_empty() {
            let steps = violation.steps[violation.steps.len().saturating_sub(MOST_STEPS)..].iter().map(|step| {
                let changes: Vec<_> =
                    step.changes.iter().map(|change| format!("{} = {}", change.name, change.value)).collect();
                let text = if changes.is_empty() { step.location.function.clone() } else { changes.join(", ") };
                json!({ "location": self.location(&step.location, Some(&text)) })
            });
            result["codeFlows"] = json!([{ "threadFlows": [{ "locations": Value::from_iter(steps) }] }]);
        }
        self.add(job, (violation.kind.to_string(), description(&violation.kind)), "error", &lines.join("\n"), result);
    }

    fn add_gap(&mut self, job: &Job, gap: &Incomplete) {
        let locations = Value::from_iter(gap.location.iter().map(|location| self.location(location, None)));
        let rule = (format!("incomplete/{}", gap.reason), description(&gap.reason));
        self.add(job, rule, "warning", &gap.message, json!({ "locations": locations }));
    }

    /// Viewers show only a result's first place, so each place gets one.
    fn add_warning(&mut self, job: &Job, warning: &Warning) {
        let name = json!(warning.concern);
        let rule = (format!("warning/{}", name.as_str().unwrap_or_default()), description(&warning.concern));
        for index in 0..warning.locations.len().max(1) {
            let locations =
                Value::from_iter(warning.locations.get(index).map(|location| self.location(location, None)));
            self.push(job, rule.clone(), "warning", &warning.message, json!({ "locations": locations }));
        }
    }

    fn location(&mut self, location: &Location, text: Option<&str>) -> Value {
        let mut entry = json!({});
        if !location.file.is_empty() {
            let path = short_path(&location.directory, &location.file);
            let scheme = if path.is_absolute() { "file://" } else { "" };
            let uri = format!("{scheme}{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED_IN_PATHS));
            entry["physicalLocation"]["artifactLocation"]["uri"] = json!(uri);
            if location.line > 0 {
                let region = &mut entry["physicalLocation"]["region"];
                region["startLine"] = json!(location.line);
                if let Some(excerpt) = self.files.excerpt(location) {
                    region["startColumn"] = json!(excerpt.text[..excerpt.span.start].chars().count() + 1);
                    region["endColumn"] = json!(excerpt.text[..excerpt.span.end].chars().count() + 1);
                }
            }
        }
        if !location.function.is_empty() {
            entry["logicalLocations"] = json!([{ "name": location.function, "kind": "function" }]);
        }
        if let Some(text) = text {
            entry["message"] = message(text);
        }
        entry
    }
}
