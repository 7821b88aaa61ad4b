//! The examples in the manual are run, and must print what the manual says.

use std::{env, fs};

use crate::support::{Project, checkout, without_times};

/// Runs the commands of a page's `console` blocks in order, among the tutorial's files. A line `...`
/// stands for any lines. With `INSTA_UPDATE=always`, an output that does not fit is rewritten.
fn check_page(name: &str) {
    let path = checkout("docs").join(name);
    let page = fs::read_to_string(&path).unwrap();
    let project = Project::tutorial();
    let files = ["driver.c", "csr.c", "csr.h"].map(|name| project.read(name)).concat();
    let (mut updated, mut commands) = (page.clone(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(code) = block.strip_prefix("c\n") {
            assert!(files.contains(code), "this is not in docs/tutorial:\n{code}");
        }
        for example in block.strip_prefix("console").unwrap_or_default().split("\n$ ").skip(1) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let printed = project.shell(&format!("exec 2>&1; {command}")).stdout;
            if !fits(without_times(&printed).trim_end(), without_times(expected).trim_end()) {
                assert!(env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always"), "{name}: $ {command}\n{printed}");
                let end = if example.ends_with('\n') { "\n" } else { "" };
                updated = updated.replacen(example, &format!("{}{end}", format!("{command}\n{printed}").trim_end()), 1);
            }
            commands += 1;
        }
    }
    assert!(commands > 0, "{name} has no examples");
    if updated != page {
        fs::write(path, updated).unwrap();
    }
}

fn fits(printed: &str, expected: &str) -> bool {
    fn lines_fit(printed: &[&str], expected: &[&str]) -> bool {
        match expected {
            [] => printed.is_empty(),
            ["...", rest @ ..] => (0..=printed.len()).any(|skipped| lines_fit(&printed[skipped..], rest)),
            [line, rest @ ..] => printed.first() == Some(line) && lines_fit(&printed[1..], rest),
        }
    }
    lines_fit(&Vec::from_iter(printed.lines()), &Vec::from_iter(expected.lines()))
}

#[test]
fn the_tutorial() {
    check_page("tutorial.md");
}

#[test]
fn the_page_on_debugging() {
    check_page("debugging.md");
}
