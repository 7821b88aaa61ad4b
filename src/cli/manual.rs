//! Shell completions and manual pages, made from the same definitions as `--help`.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::{Arguments, output::print};

#[derive(Args)]
#[command(after_help = "\
Examples:
  symrs completions bash > ~/.local/share/bash-completion/completions/symrs
  symrs completions zsh > ~/.zfunc/_symrs
  symrs completions fish > ~/.config/fish/completions/symrs.fish")]
pub(super) struct CompletionsArguments {
    /// The shell
    shell: Shell,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  symrs man | man -l -
  symrs man ~/.local/share/man/man1 && man symrs-run")]
pub(super) struct ManArguments {
    /// Write a page for symrs and one for each command into this folder, in place of printing the first
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
}

pub(super) fn completions(arguments: &CompletionsArguments) -> Result<u8> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Arguments::command(), "symrs", &mut script);
    print(&String::from_utf8(script)?).map(|()| 0)
}

pub(super) fn man(arguments: &ManArguments) -> Result<u8> {
    let command = Arguments::command().disable_help_subcommand(true);
    if let Some(folder) = &arguments.folder {
        let written = fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
        return written.map(|()| 0).with_context(|| format!("cannot write to {}", folder.display()));
    }
    let mut page = Vec::new();
    clap_mangen::Man::new(command).render(&mut page)?;
    print(&String::from_utf8(page)?).map(|()| 0)
}
