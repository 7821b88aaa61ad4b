//! `symrs compare`.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::{
    flags::{CompileFlags, SearchFlags},
    output::OutputFlags,
    task::Task,
};

const EXAMPLES: &str = "\
Examples:
  symrs compare --spec naive.c --impl blocked.c
  symrs compare driver.c --spec scalar.c --impl avx2.c -mavx2 --input N=9";

#[derive(Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub(super) struct CompareArguments {
    /// Files that belong to both programs; they go before --spec and --impl
    #[arg(value_name = "FILE")]
    shared: Vec<PathBuf>,
    /// The files of the program that is taken to be right
    #[arg(long = "spec", value_name = "FILE", num_args = 1.., required = true)]
    specification: Vec<PathBuf>,
    /// The files of the program to check against it
    #[arg(long = "impl", value_name = "FILE", num_args = 1.., required = true)]
    implementation: Vec<PathBuf>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(arguments: &CompareArguments) -> Result<u8> {
    let sources = |own: &[PathBuf]| arguments.compile.sources(&[&arguments.shared, own].concat());
    let task = Task {
        program: sources(&arguments.implementation),
        specification: Some(sources(&arguments.specification)),
        options: arguments.search.options()?,
    };
    task.carry_out(&arguments.output)
}
