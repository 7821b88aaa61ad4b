//! `symrs replay`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;

use super::{
    flags::{CompileFlags, SearchFlags},
    output::OutputFlags,
    trace_file,
};

const EXAMPLES: &str = "\
The trace holds the files and flags of its run. Flags given here are added to them.

Examples:
  # Save a failing path
  symrs run driver.c kernel.c --save-trace bug.json
  # Run just that path
  symrs replay bug.json
  # Line by line, with the values that change
  symrs replay bug.json --show-steps
  # With other files
  symrs replay bug.json driver.c kernel_with_prints.c";

#[derive(Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(super) struct ReplayArguments {
    /// A file written by --save-trace
    #[arg(value_name = "TRACE")]
    trace: PathBuf,
    /// Files to use in place of all those that the trace names (for a comparison, the implementation's)
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(arguments: &ReplayArguments) -> Result<u8> {
    let mut task = trace_file::read(&arguments.trace)?;
    if !arguments.files.is_empty() {
        task.program.files.clone_from(&arguments.files);
    } else if let Some(missing) = task.program.files.iter().find(|file| !file.exists()) {
        bail!("the trace names {}, which is gone; give the program's files after the trace", missing.display());
    }
    for sources in task.specification.iter_mut().chain([&mut task.program]) {
        arguments.compile.apply(sources);
    }
    arguments.search.apply(&mut task.options)?;
    task.carry_out(&arguments.output)
}
