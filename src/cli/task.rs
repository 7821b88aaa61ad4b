//! What `run`, `compare` and `replay` have in common: do one run, and show its result.

use std::{fs, path::Path};

use anyhow::{Context, Result, ensure};
use symrs::{
    Options, Report, Sources,
    report::{Job, NativeTest, Violation},
};

use super::{
    files::{check_report_path, check_writable, write_file},
    output::{OutputFlags, print_aside},
    supervise::supervise,
    trace_file,
};

/// One run.
#[derive(Clone)]
pub(crate) struct Task {
    pub program: Sources,
    /// The program to compare it with, if any.
    pub specification: Option<Sources>,
    pub options: Options,
}

impl Task {
    /// Runs it and shows the result. Returns the exit code.
    pub fn carry_out(mut self, flags: &OutputFlags) -> Result<u8> {
        self.prepare(flags)?;
        let outcome = self.run(flags);
        self.conclude(flags, outcome)
    }

    /// Checks the output flags, and asks the run for what they need.
    pub fn prepare(&mut self, flags: &OutputFlags) -> Result<()> {
        flags.apply(&mut self.options);
        flags.files.check()?;
        flags.save_trace.as_deref().map_or(Ok(()), check_report_path)?;
        ensure!(
            self.specification.is_none() || flags.emit_test.is_none(),
            "--emit-test cannot put two programs in one test; use --save-trace"
        );
        flags.emit_test.as_deref().map_or(Ok(()), check_test_path)
    }

    /// Runs it, with Ctrl-C and the progress bar.
    pub fn run(&self, flags: &OutputFlags) -> Result<Report> {
        let Self { program, specification, options } = self.clone();
        supervise(flags, options, move |options, control| match specification {
            Some(specification) => symrs::compare(&specification, &program, options, control),
            None => symrs::verify(&program, options, control),
        })
    }

    /// Prints the outcome and writes the files that were asked for. Returns the exit code.
    pub fn conclude(&self, flags: &OutputFlags, outcome: Result<Report>) -> Result<u8> {
        let shown = outcome.as_ref().map_or(Ok(()), |report| flags.show(report));
        // An error is written too, so that no earlier success stays in its place.
        let job = Job::new(self.name(), outcome.as_ref().cloned().map_err(|error| format!("{error:#}")));
        let written = flags.files.write(&[job]);
        let report = outcome?;
        match report.violations.first() {
            Some(violation) => self.save_violation(flags, &report, violation)?,
            None => {
                for path in flags.save_trace.iter().chain(&flags.emit_test) {
                    print_aside(&format!("note: there is no violation, so {} was not written", path.display()));
                }
            }
        }
        shown.and(written).map(|()| report.verdict.exit_code())
    }

    fn save_violation(&self, flags: &OutputFlags, report: &Report, violation: &Violation) -> Result<()> {
        if let Some(path) = &flags.save_trace {
            write_file(path, trace_file::encode(self, violation, path)?.as_bytes())?;
        }
        if let Some(path) = &flags.emit_test {
            let test = NativeTest::new(report, violation, &self.program, &self.options, path);
            let test = test.with_context(|| format!("cannot make {}", path.display()))?;
            write_file(path, &test.text)?;
            if !flags.quiet {
                print_aside(&format!("Wrote {}. To run it:\n  {}", path.display(), test.command));
            }
            test.caveats.iter().for_each(|caveat| print_aside(&format!("warning: {caveat}")));
        }
        Ok(())
    }

    fn name(&self) -> String {
        let names =
            |sources: &Sources| sources.files.iter().map(|file| file.to_string_lossy()).collect::<Vec<_>>().join(" ");
        match &self.specification {
            Some(specification) => format!("{} against {}", names(&self.program), names(specification)),
            None => names(&self.program),
        }
    }
}

/// Fails unless a test may be written at `path`.
pub(crate) fn check_test_path(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(path.extension() == Some("c".as_ref()), "--emit-test writes C, so end the name {name} in .c");
    let existing = fs::read(path).unwrap_or_default();
    ensure!(
        existing.is_empty() || existing.starts_with(NativeTest::FIRST_WORDS.as_bytes()),
        "will not overwrite {name}, which symrs did not write; give --emit-test a new name"
    );
    check_writable(path)
}
