//! The user's part of a test: which files go in, and their text once they are one translation unit.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::{
    civl,
    copy::{Copier, Survey},
    from_here, has_extension, rewrite, syntax,
};
use crate::{
    Error, Sources,
    report::{Kind, Violation},
};

pub(super) struct Driver {
    pub text: Vec<u8>,
    /// Whether `text` defines `main`, which it then calls `symrs_test_main`.
    pub has_main: bool,
    /// The names of the files in `text`.
    pub copied: Vec<String>,
    /// The files that the test is to be built with.
    pub others: Vec<PathBuf>,
    /// What all the files depend on.
    pub survey: Survey,
    /// The `$input` and `$output` arrays that have run-time extents.
    pub arrays: Vec<String>,
}

impl Driver {
    /// For a test that will lie in `folder`.
    pub fn new(violation: &Violation, sources: &Sources, entry: &str, folder: PathBuf) -> Result<Self, Error> {
        let mut copier = Copier::new(sources, folder);
        let (mut survey, mut drivers, mut others) = (Survey::default(), Vec::new(), Vec::new());
        for file in &sources.files {
            let file = source_of(file, violation)?;
            let found = if has_extension(&file, &["c", "cvl"]) { copier.survey(&file) } else { Survey::default() };
            if found.needs_symrs {
                drivers.push(file);
                survey.add(found);
            } else {
                others.push(file);
                survey.foreign_calls.extend(found.foreign_calls);
            }
        }

        copier.is_for_lowering = survey.is_civl;
        let (mut units, mut taken) = (Vec::new(), IndexSet::new());
        for (index, file) in drivers.iter().enumerate() {
            let unit = copier.unit(file)?;
            let names = rewrite::private_names(&syntax::tokens(&unit));
            units.extend(rewrite::renamed(&unit, &(&names & &taken), &format!("symrs_file{index}_")));
            taken.extend(names);
        }
        let units = rewrite::adapt(&if survey.is_civl { civl::lower(&units, &survey, sources, entry)? } else { units });

        let tokens = syntax::tokens(&units);
        // Only under its own name does `main` return 0 at its closing brace.
        let keeps_main = violation.kind == Kind::ExitStatus && entry == "main";
        let has_main = !keeps_main && tokens.windows(2).any(|pair| pair[0].text == "main" && pair[1].text == "(");
        let arrays: IndexSet<_> =
            tokens.iter().filter_map(|token| token.text.strip_prefix("__symrs_array_of_")).collect();
        let macros = definitions(sources) + if has_main { "#define main symrs_test_main\n" } else { "" };
        Ok(Self {
            text: [macros.as_bytes(), &units].concat(),
            has_main,
            copied: copier.copied.iter().map(|file| from_here(file).display().to_string()).collect(),
            others,
            survey,
            arrays: arrays.into_iter().map(String::from).collect(),
        })
    }

    pub fn mentions(&self, name: &str) -> bool {
        syntax::tokens(&self.text).iter().any(|token| token.text == name)
    }
}

/// The file itself, or for IR, which gcc cannot build, the C file of the same name that it came from.
fn source_of(file: &Path, violation: &Violation) -> Result<PathBuf, Error> {
    if !has_extension(file, &["bc", "ll"]) {
        return Ok(file.into());
    }
    let named = violation.stack.iter().map(|frame| Path::new(&frame.directory).join(&frame.file));
    let mut candidates =
        named.filter(|source| source.file_stem() == file.file_stem()).chain([file.with_extension("c")]);
    candidates.find(|source| source.is_file()).map(|source| from_here(&source)).ok_or_else(|| Error::BadFile {
        path: file.into(),
        problem: "a C test needs the source of this file; give symrs the .c file in its place".into(),
    })
}

/// The run's `-D` macros, for a command that leaves them out.
fn definitions(sources: &Sources) -> String {
    let define = |define: &String| {
        let (head, value) = define.split_once('=').unwrap_or((define, "1"));
        format!("#ifndef {}\n#define {head} {value}\n#endif\n", head.split('(').next().unwrap_or(head))
    };
    sources.defines.iter().rev().map(define).collect()
}
