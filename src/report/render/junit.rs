//! JUnit XML: one test case for each job.

use std::io;

use quick_xml::{
    Writer,
    events::{BytesDecl, BytesText, Event},
};

use super::{
    TerminalStyle,
    source::file_name,
    wording::{headline, printable},
};
use crate::report::{Job, Status};

/// The jobs as JUnit XML. A wrong verdict is a `failure`; no verdict, or `incomplete` where that
/// is not expected, is an `error`, so that neither can pass for success.
pub fn to_junit(jobs: &[Job]) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    write_suites(&mut writer, jobs).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n"
}

fn seconds(job: &Job) -> f64 {
    job.outcome.as_ref().map_or(0.0, |report| report.statistics.seconds)
}

fn write_suites(writer: &mut Writer<Vec<u8>>, jobs: &[Job]) -> io::Result<()> {
    let tally = |statuses: &[Status]| jobs.iter().filter(|job| statuses.contains(&job.status())).count().to_string();
    let totals = [
        ("name", "symrs".into()),
        ("tests", jobs.len().to_string()),
        ("failures", tally(&[Status::Failed])),
        ("errors", tally(&[Status::Unsettled, Status::Error])),
        ("time", format!("{:.3}", jobs.iter().map(seconds).fold(0.0, |sum, time| sum + time))),
    ];
    let totals = totals.each_ref().map(|(name, value)| (*name, value.as_str()));
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").with_attributes(totals).write_inner_content(|writer| {
        let suite = writer.create_element("testsuite").with_attributes(totals);
        suite.write_inner_content(|writer| jobs.iter().try_for_each(|job| write_case(writer, job))).map(drop)
    })?;
    Ok(())
}

fn write_case(writer: &mut Writer<Vec<u8>>, job: &Job) -> io::Result<()> {
    let violation = job.outcome.as_ref().ok().and_then(|report| report.violations.first());
    let (class, text) = match &job.outcome {
        Ok(report) => (report.verdict.to_string(), report.to_terminal(TerminalStyle::default())),
        Err(message) => ("error".into(), printable(message)),
    };
    let class = violation.map_or(class, |violation| violation.kind.to_string());

    let mut attributes =
        vec![("name", printable(&job.name)), ("classname", "symrs".into()), ("time", format!("{:.3}", seconds(job)))];
    let assertions = job.outcome.as_ref().ok().and_then(|report| report.assertions_checked);
    attributes.extend(assertions.map(|number| ("assertions", number.to_string())));
    if let Some(location) = violation.map(|violation| &violation.location).filter(|location| location.line > 0) {
        attributes.push(("file", file_name(&location.directory, &location.file)));
        attributes.push(("line", location.line.to_string()));
    }
    let case =
        writer.create_element("testcase").with_attributes(attributes.iter().map(|(name, value)| (*name, &**value)));
    case.write_inner_content(|writer| {
        let output = violation.map(|violation| printable(&violation.output)).unwrap_or_default();
        let output = if job.status() == Status::Passed {
            output + &text
        } else {
            let problem = writer.create_element(if job.status() == Status::Failed { "failure" } else { "error" });
            let problem = problem.with_attributes([("type", &*class), ("message", &*headline(job))]);
            problem.write_text_content(BytesText::new(&text))?;
            output
        };
        if !output.is_empty() {
            writer.create_element("system-out").write_text_content(BytesText::new(&output))?;
        }
        Ok(())
    })?;
    Ok(())
}
