//! `symrs run`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use symrs::Shard;

use super::{
    flags::{CompileFlags, SearchFlags, parse_shard},
    grow::GrowFlag,
    output::OutputFlags,
    task::Task,
};

const EXAMPLES: &str = "\
Examples:
  # Verify a kernel
  symrs run driver.c kernel.c
  # With a larger bound
  symrs run driver.c kernel.c --input N=4
  # With the largest bounds that a minute allows
  symrs run driver.c kernel.c --grow ROWS,COLUMNS --timeout 60
  # A library built with `symrs cc`
  symrs run driver.c libfoo.a
  # A library with a compile_commands.json
  symrs run driver.c -p build/
  # Optimised code, and a report for scripts
  symrs run driver.c kernel.c -O2 -mavx2 --json";

#[derive(Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(crate) struct RunArguments {
    /// The program: .c, .cvl, .ll and .bc files, and objects or libraries that carry bitcode
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Explore only part K of N; `symrs merge` combines the parts
    #[arg(long, value_name = "K/N", value_parser = parse_shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub compile: CompileFlags,
    #[command(flatten)]
    pub search: SearchFlags,
    #[command(flatten)]
    pub grow: GrowFlag,
    #[command(flatten)]
    pub output: OutputFlags,
}

pub(super) fn run(arguments: &RunArguments) -> Result<u8> {
    let mut options = arguments.search.options()?;
    options.shard = arguments.shard;
    let program = arguments.compile.sources(&arguments.files);
    let mut task = Task { program, specification: None, options };
    task.prepare(&arguments.output)?;
    let mut step = task.clone();
    let outcome = arguments.grow.run(&mut task.options, |options| {
        step.options.clone_from(options);
        step.run(&arguments.output)
    });
    task.conclude(&arguments.output, outcome)
}
