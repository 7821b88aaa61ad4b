//! What to show of a run, and where.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use anyhow::{Context, Result};
use clap::Args;
use symrs::{Options, Report, report::TerminalStyle};

use super::files::ReportFiles;

/// What to show of one run.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputFlags {
    /// Print the report as one JSON object, and nothing else, on stdout
    #[arg(long)]
    pub json: bool,
    /// Print only the verdict and its reasons
    #[arg(short, long)]
    pub quiet: bool,
    /// Show what the program prints, path by path [default, unless --quiet or --json]
    #[arg(long, overrides_with = "no_print")]
    pub print: bool,
    /// Hide what the program prints
    #[arg(long)]
    pub no_print: bool,
    /// Show each source line as it runs, with the values that it changed
    #[arg(long)]
    pub show_steps: bool,
    /// Show the variables in scope after each source line
    #[arg(long)]
    pub show_states: bool,
    /// List the lines that no execution reached
    #[arg(long)]
    pub show_unreached: bool,
    /// Show where the time and the forks went, by source line
    #[arg(long)]
    pub stats: bool,
    /// Save the path of the first violation, for `symrs replay`
    #[arg(long, value_name = "FILE")]
    pub save_trace: Option<PathBuf>,
    /// Write the first violation as a plain C program that fails without symrs
    #[arg(long, value_name = "FILE.c")]
    pub emit_test: Option<PathBuf>,
    #[command(flatten)]
    pub files: ReportFiles,
}

impl OutputFlags {
    /// Asks the run for what these flags will show.
    pub fn apply(&self, options: &mut Options) {
        options.print = self.print || !(self.no_print || self.quiet || self.json);
        options.show_steps = self.show_steps;
        options.show_states = self.show_states;
        options.coverage |= self.show_unreached;
        options.profile |= self.stats;
        self.files.apply(options);
    }

    /// Prints the report on stdout.
    pub fn show(&self, report: &Report) -> Result<()> {
        if self.json {
            return print(&(serde_json::to_string_pretty(report)? + "\n"));
        }
        let mut style = TerminalStyle::default();
        style.color = has_color();
        style.quiet = self.quiet;
        style.unreached_lines = self.show_unreached;
        print(&report.to_terminal(style))
    }
}

/// Whether stdout is a terminal that takes colour. `NO_COLOR` and `CLICOLOR_FORCE` overrule that.
pub(crate) fn has_color() -> bool {
    anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
}

/// Writes to stdout. A reader that has gone away is no error: the exit code still gives the verdict.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a line to stderr, where a failure has no other place to be reported.
pub(crate) fn print_aside(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Writes an error and its causes to stderr.
pub(crate) fn print_error(error: &anyhow::Error) {
    print_aside(&format!("error: {}", format!("{error:#}").trim_end()));
}
