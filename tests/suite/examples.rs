//! The suite in `examples/`.

use std::{fs, thread};

use crate::support::{Project, checkout};

/// The test that a twin's counterexample makes fails with the twin, and passes with the kernel.
fn check_natively(project: &Project, name: &str) {
    let text = project.read(&format!("tests/{name}-buggy_test.c"));
    let command = text.lines().filter_map(|line| line.strip_prefix("//   ")).find(|line| line.contains(" && "));
    let command = command.expect("the test gives its command");
    let (build, run) = command.split_once(" && ").unwrap();
    let kernel = if name == "crs" { "crs.c" } else { "kernel.c" };
    project.shell(build).exits(0);
    let failure = project.shell(&format!("ulimit -c 0; {run}"));
    assert!(![Some(0), Some(77)].contains(&failure.code), "{name}: {failure}");
    project.shell(&command.replace("buggy.c", kernel)).exits(0);
}

#[test]
fn each_kernel_is_verified_and_each_twin_fails_natively() {
    let project = Project::new();
    project.shell(&format!("cp -r '{}'/* .", checkout("examples").display())).exits(0);
    project.symrs("batch --emit-tests tests").exits(0);
    let results = project.symrs("batch --json").exits(0).json();
    let jobs = results["jobs"].as_array().unwrap();
    let mut twins: Vec<_> = jobs.iter().filter_map(|job| job["name"].as_str()?.strip_suffix("-buggy")).collect();
    assert!(twins.len() >= 20);
    let folders = fs::read_dir(project.path("kernels")).unwrap().flatten().filter(|entry| entry.path().is_dir());
    folders.for_each(|folder| assert!(twins.iter().any(|twin| folder.file_name() == *twin), "{folder:?} has no job"));
    assert_eq!(jobs.iter().filter(|job| job["verdict"] == "violated").count(), twins.len());

    twins.retain(|name| !name.starts_with("avx") || is_x86_feature_detected!("avx"));
    thread::scope(|scope| {
        for half in twins.chunks(twins.len().div_ceil(2)) {
            scope.spawn(|| half.iter().for_each(|name| check_natively(&project, name)));
        }
    });
}

#[test]
fn the_example_script_leaves_its_reports() {
    let project = Project::tutorial();
    project.write("symrs.toml", "[[job]]\nsources = ['driver.c', 'buggy.c']");
    project.shell(&format!("'{}' symrs.toml out", checkout("scripts/batch-example").display())).exits(1);
    assert!(project.read("out/index.html").contains("buggy.c") && project.path("out/tests/driver_test.c").exists());
}
