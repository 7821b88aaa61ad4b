//! What the report should say about how the program was built.

use std::path::PathBuf;

use indexmap::IndexSet;
use inkwell::module::Module;

use super::{
    Linked,
    unit::{Code, Unit},
};

#[derive(Default)]
pub(super) struct Notes {
    optimised: Vec<String>,
    with_openmp: Vec<String>,
    read_as_civl: Vec<String>,
    with_rounded_constants: Vec<String>,
    without_debug_info: Vec<String>,
    ignored_flags: IndexSet<String>,
    folded_overflows: Vec<(String, u32)>,
    pub assumptions: IndexSet<String>,
    pub hints: IndexSet<String>,
    pub dependencies: IndexSet<PathBuf>,
}

impl Notes {
    pub fn observe(&mut self, code: &Code, unit: &Unit<'_>) {
        let lists = [
            (unit.is_optimised, &mut self.optimised),
            (unit.has_rounded_constants, &mut self.with_rounded_constants),
            (code.ignores_openmp, &mut self.with_openmp),
            (code.is_c_read_as_civl, &mut self.read_as_civl),
            (unit.lacks_debug_info, &mut self.without_debug_info),
        ];
        for (_, names) in lists.into_iter().filter(|(applies, _)| *applies) {
            names.push(code.name.clone());
        }
        self.assumptions.extend(
            unit.loss_of_constants
                .iter()
                .map(|cause| format!("Constants in {} were rounded by the compiler, because {cause}.", code.name)),
        );
        self.ignored_flags.extend(code.ignored_flags.iter().cloned());
        self.folded_overflows.extend(code.folded_overflows.iter().cloned());
        self.dependencies.extend(code.dependencies.iter().cloned());
    }

    pub fn attach_to(mut self, module: Module<'_>) -> Linked<'_> {
        let sentence = |names: &[String], before: &str, after: &str| {
            (!names.is_empty()).then(|| format!("{before} {} {after}", list(names)))
        };
        let ignored_flags = Vec::from_iter(self.ignored_flags);
        let assumptions = [
            sentence(
                &self.optimised,
                "The code of",
                "was optimised, and the optimiser may have removed undefined behaviour.",
            ),
            sentence(
                &self.with_openmp,
                "OpenMP pragmas in",
                "are ignored: the code runs sequentially, so races are not found.",
            ),
            sentence(
                &self.with_rounded_constants,
                "Constants in",
                "were rounded by the compiler, and each is read as the simplest number that rounds to it.",
            ),
            sentence(
                &self.read_as_civl,
                "The source of",
                "was read as CIVL-C, so any code under `#ifndef _CIVL` was left out.",
            ),
            sentence(&ignored_flags, "Leaving out", "(unknown to clang) does not change what the code means."),
        ];
        self.assumptions.extend(assumptions.into_iter().flatten());
        if module.get_function("fesetround").is_some() {
            self.assumptions
                .insert("`fesetround` has no effect on arithmetic, since real numbers are not rounded.".into());
        }
        self.hints.extend(sentence(
            &self.without_debug_info,
            "There is no debug information in",
            "so reports lack source lines and names; compile with -g.",
        ));
        let absolute = self.dependencies.into_iter().map(|path| std::path::absolute(&path).unwrap_or(path));
        Linked {
            module,
            folded_overflows: self.folded_overflows,
            assumptions: Vec::from_iter(self.assumptions),
            hints: Vec::from_iter(self.hints),
            dependencies: Vec::from_iter(absolute.collect::<IndexSet<_>>()),
        }
    }
}

/// `a, b and c`, cut short when there are many.
pub(super) fn list(names: &[String]) -> String {
    const SHOWN: usize = 4;
    match names {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] if most.len() <= SHOWN => format!("{} and {last}", most.join(", ")),
        _ => format!("{} and {} more", names[..SHOWN].join(", "), names.len() - SHOWN),
    }
}
