//! Flags, and mistakes in them.

use crate::support::{Project, checkout};

#[test]
fn a_bad_flag_is_named_with_its_cure() {
    for (flags, cure) in [
        ("--input N", "as in N=3"),
        ("--timeout 0", "positive number of seconds"),
        ("--timeout nan", "positive number of seconds"),
        ("--shard 9/8", "K from 1 to N"),
        ("--shard 0/8", "K from 1 to N"),
        ("-j 0", "1 or more"),
        ("--max-errors 0", "1 or more"),
        ("-O7", "possible values: 0, 1, 2, 3"),
        ("--no-check overflow", "signed-overflow"),
        ("--check overlap --no-check overlap", "drop one"),
    ] {
        let outcome = Project::new().symrs(&format!("run --json driver.c {flags}"));
        assert_eq!(outcome.exits(2).says(cure).stdout, "");
    }
}

#[test]
fn a_flag_that_lacks_its_file_overwrites_no_source() {
    let project = Project::tutorial();
    let driver = project.read("driver.c");
    for flag in ["--html", "--junit", "--sarif", "--save-trace", "--emit-test"] {
        project.symrs(&format!("run {flag} driver.c buggy.c")).exits(2).says("will not");
        assert_eq!(project.read("driver.c"), driver);
    }
}

#[test]
fn an_unwritable_report_is_refused_before_the_run() {
    let project = Project::with(&[("file", "")]);
    project.symrs("run missing.c --html file/page.html").exits(2).says("cannot write file/page.html");
    project.symrs("run missing.c --junit .").exits(2).says("it is a folder");
}

#[test]
fn an_error_replaces_an_earlier_report() {
    let project = Project::with(&[("junit.xml", "all was well")]);
    project.symrs("run missing.c --junit junit.xml").exits(2);
    assert!(project.read("junit.xml").contains("errors=\"1\""));
}

#[test]
fn every_command_has_examples_a_manual_page_and_completions() {
    let project = Project::new();
    let help = project.symrs("--help").exits(0).says("Examples:").stdout.clone();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(commands.contains(&"run"), "{help}");
    project.symrs("man pages").exits(0);
    let completions = project.symrs("completions bash");
    for command in commands.into_iter().filter(|command| !["", "help"].contains(command)) {
        project.symrs(&format!("help {command}")).exits(0).says("Example");
        assert!(project.read(&format!("pages/symrs-{command}.1")).contains(".TH"));
        completions.says(&format!("symrs,{command})"));
    }
    let script = "source <(symrs completions bash); COMP_WORDS=(symrs run --no-check over); COMP_CWORD=3
                  _symrs symrs over --no-check; echo \"${COMPREPLY[@]}\"";
    assert_eq!(project.shell(script).stdout, "overlap\n");
}

#[test]
fn every_flag_of_run_is_in_the_manual() {
    let manual = std::fs::read_to_string(checkout("docs/command-line.md")).unwrap();
    let help = Project::new().symrs("run -h").exits(0).stdout.clone();
    let flags = help.split([' ', '\n']).filter(|word| word.starts_with("--") && *word != "--help");
    for flag in flags.map(|word| word.trim_end_matches(|last: char| !last.is_alphabetic())) {
        assert!(manual.contains(flag), "{flag} is missing from docs/command-line.md");
    }
}

#[test]
fn an_unknown_or_ill_typed_input_is_refused() {
    let run = |input: &str| Project::tutorial().symrs(&format!("run driver.c csr.c --input {input}"));
    run("MAX_ROW=2").exits(2).says("MAX_ROWS");
    for value in ["1.5", "many", "99999999999"] {
        run(&format!("MAX_ROWS={value}")).exits(2).says(value).says("int");
    }
}
