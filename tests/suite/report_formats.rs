//! JSON, JUnit, SARIF and HTML, each read back by an independent consumer.

use std::{path::PathBuf, process::Command};

use serde_json::{Value, json};
use symrs::{
    Report,
    report::{self, Job, Reason, TerminalStyle, Verdict},
};

use crate::support::{Outcome, Project, checkout};

/// Text that means something in HTML, XML, SARIF or a terminal.
const MARKUP: &str = "</pre></script><img src=x onerror=\"document.title='ran'\"> ]]> &amp; [a](b) {0} \x1b[2J\0";

/// Debian's own Python, which has the modules that apt installs.
fn python(project: &Project, script: &str, arguments: &[PathBuf]) -> Outcome {
    Outcome::of(Command::new("/usr/bin/python3").current_dir(project.root()).args(["-c", script]).args(arguments))
}

fn validate(project: &Project, file: &str, schema: PathBuf) -> Outcome {
    let script = "import json, sys, jsonschema\n\
                  jsonschema.validate(*(json.load(open(name)) for name in sys.argv[1:]), format_checker=jsonschema.FormatChecker())";
    python(project, script, &[file.into(), schema])
}

fn sarif_schema() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    let metadata = Outcome::of(cargo.args(["metadata", "--format-version=1", "--locked"]).current_dir(checkout("")));
    let metadata = metadata.exits(0).json();
    let package = metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == "serde-sarif");
    PathBuf::from(package.unwrap()["manifest_path"].as_str().unwrap()).with_file_name("src/schema.json")
}

/// A report with `MARKUP` wherever the user's program can put text.
fn violated(project: &Project) -> Report {
    const FILE: &str = "a <b> & \u{e9}#.c";
    project.write(FILE, [b"int x; // \xe9\r\n", MARKUP.as_bytes(), b"\r\nf(x);\r\nnever();\r\n"].concat());
    let at = |line| json!({ "file": FILE, "directory": project.root(), "line": line, "column": 1, "function": MARKUP });
    let scalar = |index: u64| {
        let path = format!("[{}][{}]", index / 3, index % 3);
        json!({ "path": path, "bit_offset": 64 * index, "bits": 64, "type": "real", "value": index.to_string(), "relevant": index == 4 })
    };
    let step = |line| json!({ "location": at(line), "changes": [{ "name": MARKUP, "value": MARKUP }] });
    let mut violation = json!({
        "kind": "assertion", "message": MARKUP, "inputs": { MARKUP: "1" }, "choices": [1, 0], "output": MARKUP,
        "stack": [at(2), at(3), { "file": "gone.c", "directory": "", "line": 7, "column": 0, "function": "main" }],
        "notes": [{ "message": MARKUP, "location": at(1) }, { "message": MARKUP }],
        "comparison": { "name": MARKUP, "actual": MARKUP, "expected": "0", "actual_value": "1", "expected_value": "0" },
        "values": [{ "name": MARKUP, "origin": "havoc", "dimensions": [2, 3], "scalars": Value::from_iter((0..6).map(scalar)) }],
        "functions": [{ "name": MARKUP, "arguments": ["1"], "value": "2" }],
        "steps": [step(1), step(3), step(2)], "trace": { "forks": [] },
    });
    violation.as_object_mut().unwrap().append(at(2).as_object_mut().unwrap());
    let mut report = Report::stopped(Reason::Unsupported, MARKUP);
    report.verdict = Verdict::Violated;
    report.violations.push(serde_json::from_value(violation).unwrap());
    let coverage = json!({ "file": FILE, "directory": project.root(), "reached": [1, 2, 3], "unreached": [4] });
    report.coverage.push(serde_json::from_value(coverage).unwrap());
    report
}

/// One job of each status, and one that is violated as expected.
fn jobs(project: &Project) -> Vec<Job> {
    let mut verified = Report::default();
    verified.verdict = Verdict::Verified;
    let expecting_a_violation = |name, report| {
        let mut job = Job::new(name, Ok(report));
        job.expected = Some(Verdict::Violated);
        job
    };
    vec![
        Job::new("good", Ok(verified.clone())),
        Job::new(MARKUP, Ok(violated(project))),
        Job::new("slow", Ok(Report::stopped(Reason::Timeout, "out of time"))),
        Job::new("broken", Err(MARKUP.into())),
        expecting_a_violation("caught", violated(project)),
        expecting_a_violation("missed", verified),
    ]
}

fn visible_markup() -> String {
    MARKUP.replace('\x1b', "\u{241b}").replace('\0', "\u{2400}")
}

#[test]
fn the_terminal_gets_no_control_characters_from_the_program() {
    let project = Project::new();
    for quiet in [false, true] {
        let mut style = TerminalStyle::default();
        (style.quiet, style.unreached_lines) = (quiet, true);
        let text = violated(&project).to_terminal(style);
        assert!(text.contains(&visible_markup()) && text.contains("#.c:4: never();"), "{text}");
        assert!(!text.contains(['\x1b', '\0', '\r']), "{text}");
    }
}

#[test]
fn junit_is_well_formed_and_only_an_expected_verdict_passes() {
    let project = Project::new();
    project.write("junit.xml", report::to_junit(&jobs(&project)));
    let script = "import json, xml.etree.ElementTree as tree\n\
                  suite = tree.parse('junit.xml').find('testsuite')\n\
                  print(json.dumps([suite.attrib, [[case.get('name'), case[0].tag, case[0].text] for case in suite]]))";
    let parsed = python(&project, script, &[]).exits(0).json();
    assert_eq!(["tests", "failures", "errors"].map(|total| &parsed[0][total]), ["6", "2", "2"]);
    let tags: Vec<_> = parsed[1].as_array().unwrap().iter().map(|case| &case[1]).collect();
    assert_eq!(tags, ["system-out", "failure", "error", "error", "system-out", "failure"]);
    assert_eq!(parsed[1][1][0], visible_markup());
    assert_eq!(parsed[1][3][2], visible_markup());
}

#[test]
fn sarif_meets_the_official_schema() {
    let (project, schema) = (Project::new(), sarif_schema());
    let text = report::to_sarif(&jobs(&project));
    project.write("log.sarif", &text);
    validate(&project, "log.sarif", schema.clone()).exits(0);
    project.write("bad.sarif", text.replace("\"warning\"", "\"alarming\""));
    validate(&project, "bad.sarif", schema).exits(1).says("alarming");

    let run = &serde_json::from_str::<Value>(&text).unwrap()["runs"][0];
    let results = run["results"].as_array().unwrap();
    let unsuppressed: Vec<_> = results.iter().filter(|result| result["suppressions"].is_null()).collect();
    let rules: Vec<_> = unsuppressed.iter().map(|result| &result["ruleId"]).collect();
    assert_eq!(rules, ["assertion", "incomplete/unsupported", "incomplete/timeout", "unexpected-verdict"]);
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    let place = &results[0]["locations"][0]["physicalLocation"];
    assert!(place["artifactLocation"]["uri"].as_str().unwrap().ends_with("/a%20%3Cb%3E%20%26%20%C3%A9%23.c"));
    assert_eq!(place["region"]["startLine"], 2);
    assert!(results[0]["message"]["text"].as_str().unwrap().contains(r"\[a\](b) {{0}}"));
}

/// Loads the page in Chromium, and evaluates a JavaScript function body on it.
fn in_browser(project: &Project, page: &str, body: &str) -> Value {
    let probe = format!(
        "<script>addEventListener('load', () => {{
           const all = (selector) => [...document.querySelectorAll(selector)];
           const texts = (selector) => all(selector).map((element) => element.textContent);
           const answer = JSON.stringify((() => {{ {body} }})());
           document.body.textContent = 'ANSWER' + btoa(unescape(encodeURIComponent(answer))) + 'END';
         }})</script>"
    );
    project.write("probed.html", format!("{page}{probe}"));
    // Chromium's sandbox cannot start as root, which is how containers run tests.
    let script = "export DBUS_SYSTEM_BUS_ADDRESS=disabled: DBUS_SESSION_BUS_ADDRESS=disabled:
                  chromium --headless --no-sandbox --disable-gpu --disable-background-networking --user-data-dir=profile \
                  --dump-dom \"file://$PWD/probed.html\" | sed -n 's/.*ANSWER\\(.*\\)END.*/\\1/p' | base64 -d";
    project.shell(script).exits(0).json()
}

#[test]
fn the_page_works_in_a_browser_and_shows_markup_as_text() {
    let project = Project::new();
    let page = report::to_html(&jobs(&project));
    let seen = in_browser(
        &project,
        &page,
        "const press = (name) => {
           document.querySelector('button.' + name).click();
           return [texts('output')[0], ...all('.code .current').map((line) => line.dataset.line)];
         };
         const colour = (selector) => getComputedStyle(all(selector)[0]).backgroundColor;
         const wasOpen = all('.job').map((job) => job.open);
         all('.overview a').at(-1).click();
         return {
           title: document.title,
           foreign: all('img, [src], link, [href]:not([href^=\"#\"])').length,
           deadLinks: all('a').filter((link) => !document.getElementById(link.hash.slice(1))).length,
           verdicts: texts('.overview .badge'),
           wasOpen, opensOnClick: all('.job').at(-1).open,
           message: texts('.message')[0],
           source: texts('#job0 .code div'),
           unreached: texts('#job0 .code .unreached'),
           colours: new Set(['.code .reached', '.code .unreached', '.code .failing'].map(colour)).size,
           grid: all('#job0 .grid tr').slice(1).map((row) => [...row.querySelectorAll('td')].map((cell) => cell.textContent)),
           relevant: texts('#job0 td.relevant'),
           steps: ['next', 'next', 'last', 'next', 'previous', 'first'].map(press),
         };",
    );
    let expected = json!({
        "title": "symrs: 2 of 6 jobs as expected",
        "foreign": 0,
        "deadLinks": 0,
        "verdicts": ["violated", "incomplete", "error", "verified", "verified", "violated"],
        "wasOpen": [true, true, true, true, false, false], "opensOnClick": true,
        "message": visible_markup(),
        "source": ["int x; // \u{e9}", visible_markup(), "f(x);", "never();"],
        "unreached": ["never();"],
        "colours": 3,
        "grid": [["0", "1", "2"], ["3", "4", "5"]],
        "relevant": ["4"],
        "steps": [["step 1 of 3", "1"], ["step 2 of 3", "3"], ["step 3 of 3", "2"], ["step 3 of 3", "2"], ["step 2 of 3", "3"], ["step 1 of 3", "1"]],
    });
    assert_eq!(seen, expected);
}

#[test]
fn real_runs_meet_the_schemas_and_fill_the_page() {
    let project = Project::tutorial();
    project.write("none.c", "int unrelated;");
    for (arguments, code) in [("csr.c --stats", 0), ("csr.c --shard 1/2", 3), ("none.c", 3), ("buggy.c", 1)] {
        let outcome = project.symrs(&format!("run driver.c {arguments} --json --html page.html --sarif log.sarif"));
        project.write("report.json", &outcome.exits(code).stdout);
        validate(&project, "report.json", checkout("docs/report.schema.json")).exits(0);
    }
    validate(&project, "log.sarif", sarif_schema()).exits(0);
    assert!(project.read("log.sarif").contains("\"uri\": \"driver.c\""));
    let seen = in_browser(
        &project,
        &project.read("page.html"),
        "all('.steps li').find((step) => step.textContent.includes('sum = 1')).click();
         return [texts('.code .current')[0].trim(), all('.code .failing')[0].dataset.line, all('.grid td').length];",
    );
    assert_eq!(seen, json!(["sum = a->value[k] * x[a->column[k]];", "27", 2 + 16 + 4]));
}

#[test]
fn a_verdict_that_rests_on_identity_testing_gives_its_bound() {
    let mut report = Report::default();
    report.verdict = Verdict::Verified;
    report.identity_testing = serde_json::from_value(json!({ "identities": 2, "error_bound_log2": -120 })).unwrap();
    let terminal = report.to_terminal(TerminalStyle::default());
    let jobs = [Job::new("large", Ok(report))];
    for text in [terminal, report::to_html(&jobs), report::to_junit(&jobs)] {
        assert!(text.contains("2 identities proved at random points") && text.contains("2^-120"), "{text}");
    }
}
