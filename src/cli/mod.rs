//! The command line: arguments, progress and exit codes. The library does the work.

mod batch;
mod cc;
mod civl_options;
mod clang_flags;
mod compare;
mod files;
mod flags;
mod grow;
mod manual;
mod merge;
mod output;
mod progress;
mod replay;
mod run;
mod supervise;
mod task;
mod trace_file;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// The exit code when there is no verdict. clap uses the same one.
const EXIT_ERROR: u8 = 2;

/// Verify C programs by symbolic execution, with floats as real numbers
#[derive(Parser)]
#[command(name = "symrs", version, max_term_width = 110, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Examples:
  symrs run driver.c kernel.c
  symrs help run

Exit codes:
  0  verified    every execution was explored, and no check can fail
  1  violated    an execution fails a check, with inputs that show it
  2  error       bad command line, unreadable file, compile or link error
  3  incomplete  anything else; the report says why";

#[derive(Subcommand)]
enum Command {
    /// Explore every execution of a program
    #[command(visible_alias = "verify")]
    Run(Box<run::RunArguments>),
    /// Run just the path of a saved violation
    Replay(Box<replay::ReplayArguments>),
    /// Check that two programs give the same $outputs for the same $inputs
    Compare(Box<compare::CompareArguments>),
    /// Run a suite of jobs in parallel, and reuse the results that still hold
    Batch(Box<batch::BatchArguments>),
    #[command(hide = true)]
    BatchJob(batch::WorkerArguments),
    /// Combine the shards of a search or of a batch
    Merge(merge::MergeArguments),
    /// Print the folder that holds symrs.h
    #[command(after_help = "Examples:\n  clang -g -c -emit-llvm -I \"$(symrs include-dir)\" driver.c")]
    IncludeDir,
    /// Print a script that completes symrs commands in a shell
    Completions(manual::CompletionsArguments),
    /// Print or install the manual pages
    Man(manual::ManArguments),
    /// Compile like cc, and keep bitcode in the output for `symrs run`
    Cc(cc::CcArguments),
}

pub(crate) fn main() -> ! {
    let words: Vec<_> = std::env::args_os().collect();
    let command = match cc::recognise(&words) {
        Some(arguments) => Ok(Command::Cc(arguments)),
        None => civl_options::rewrite(words)
            .map(clang_flags::wrap)
            .and_then(compare::mark_sides)
            .map(|words| Arguments::parse_from(words).command),
    };
    supervise::exit(command.and_then(dispatch).unwrap_or_else(|error| {
        output::print_error(&error);
        EXIT_ERROR
    }))
}

/// Runs a subcommand, and returns the exit code.
fn dispatch(command: Command) -> Result<u8> {
    match command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Batch(arguments) => batch::run(&arguments),
        Command::BatchJob(arguments) => batch::work(&arguments),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::IncludeDir => output::print(&format!("{}\n", symrs::include_dir()?.display())).map(|()| 0),
        Command::Completions(arguments) => manual::completions(&arguments),
        Command::Man(arguments) => manual::man(&arguments),
        Command::Cc(arguments) => Ok(symrs::cc(&arguments.words)?),
    }
}
