//! `symrs compare`.

use std::{ffi::OsString, path::PathBuf};

use anyhow::{Result, anyhow, ensure};
use clap::{Args, Command, FromArgMatches};
use symrs::Sources;

use super::{
    clang_flags::macro_name,
    flags::{CompileFlags, SearchFlags},
    output::{OutputFlags, print_aside},
    task::Task,
};

const EXAMPLES: &str = "\
Examples:
  symrs compare --spec naive.c --impl blocked.c
  symrs compare driver.c --spec scalar.c --impl avx2.c -mavx2 --input N=9
  symrs compare driver.c --spec kernel.c --impl -DFAST kernel.c

A flag for compiling that stands between --spec or --impl and its files is for that program alone.";
/// The flag that starts each side, and the hidden one that holds its own flags, word by word.
const SIDES: [(&str, &str); 2] = [("--spec", "--spec-flag="), ("--impl", "--impl-flag=")];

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
    #[arg(long, hide = true)]
    spec_flag: Vec<OsString>,
    #[arg(long, hide = true)]
    impl_flag: Vec<OsString>,
    #[command(flatten)]
    compile: CompileFlags,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    output: OutputFlags,
}

/// Moves the flags between `--spec` or `--impl` and its files to before it, where clap can read them.
/// Those for compiling stay marked as that side's.
pub(super) fn mark_sides(words: Vec<OsString>) -> Result<Vec<OsString>> {
    if words.get(1).is_none_or(|command| command != "compare") {
        return Ok(words);
    }
    let (all, compiling) = (CompareArguments::augment_args(Command::new("compare")), compile_flags());
    let (mut marked, mut words, mut inputs) = (Vec::new(), words.into_iter().peekable(), Vec::new());
    while let Some(word) = words.next() {
        let side = SIDES.iter().find(|(flag, _)| word == *flag);
        let is_flag = |next: &OsString| {
            next.as_encoded_bytes().starts_with(b"-") && next != "--" && SIDES.iter().all(|(flag, _)| next != flag)
        };
        while let Some(((_, mark), flag)) = side.and_then(|side| Some((side, words.next_if(is_flag)?))) {
            let text = flag.to_string_lossy().into_owned();
            let is_bare = !text.contains('=') && (text.starts_with("--") || text.len() == 2);
            let value = (is_bare && takes_value(&all, &text)).then(|| words.next()).flatten();
            inputs.extend(match &value {
                Some(value) if text == "--input" => Some(value.to_string_lossy().into_owned()),
                _ => text.strip_prefix("--input=").map(String::from),
            });
            let mark = if takes_value(&compiling, &text) { mark } else { "" };
            marked.extend([flag].into_iter().chain(value).map(|word| [mark.as_ref(), &*word].join("".as_ref())));
        }
        marked.push(word);
    }
    for (first, second) in inputs.iter().flat_map(|first| inputs.iter().map(move |second| (first, second))) {
        let is_alike = first == second || first.split('=').next() != second.split('=').next();
        ensure!(is_alike, "both programs share their inputs, so {first} and {second} cannot both hold; drop one");
    }
    Ok(marked)
}

fn compile_flags() -> Command {
    CompileFlags::augment_args(Command::new("compare").no_binary_name(true).args_override_self(true))
}

/// Whether the word starts with a flag of the command that has a value.
fn takes_value(command: &Command, word: &str) -> bool {
    command.get_arguments().filter(|flag| flag.get_action().takes_values()).any(|flag| match word.strip_prefix("--") {
        Some(long) => flag.get_long() == long.split('=').next(),
        None => flag.get_short().is_some_and(|short| word[1..].starts_with(short)),
    })
}

impl CompareArguments {
    fn sources(&self, files: &[PathBuf], flags: &[OsString]) -> Result<Sources> {
        let mut sources = self.compile.sources(&[&self.shared, files].concat());
        let own = compile_flags().try_get_matches_from(flags).and_then(|flags| CompileFlags::from_arg_matches(&flags));
        let first_line =
            |error: clap::Error| error.to_string().lines().next().unwrap_or_default().replace("error: ", "");
        let own = own.map_err(|error| anyhow!(first_line(error)))?;
        // Clang gets its own flags after every -D, so a shared one would undo this side's macro.
        let defines = own.sources(&[]).defines;
        let is_defined = |name: &str| defines.iter().any(|define| macro_name(define) == macro_name(name));
        sources.clang_flags.retain(|flag| !flag.strip_prefix("-U").or(flag.strip_prefix("-D")).is_some_and(is_defined));
        own.apply(&mut sources);
        Ok(sources)
    }
}

pub(super) fn run(arguments: &CompareArguments) -> Result<u8> {
    let task = Task {
        program: arguments.sources(&arguments.implementation, &arguments.impl_flag)?,
        specification: Some(arguments.sources(&arguments.specification, &arguments.spec_flag)?),
        options: arguments.search.options()?,
    };
    if (&arguments.specification, &arguments.spec_flag) == (&arguments.implementation, &arguments.impl_flag) {
        print_aside(
            "warning: the two programs are the same; a flag for one goes before its files, as in --impl -DFAST x.c",
        );
    }
    task.carry_out(&arguments.output)
}
