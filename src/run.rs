//! One whole run: files in, report out.

use std::{path::Path, time::Instant};

use clap::ValueEnum;
use inkwell::context::Context;

use crate::{Control, Error, Options, Report, Sources, explore::explore, frontend, ir::Program, vocabulary::Kind};

/// Verifies one program, or compares the second with the first.
pub(crate) fn run(programs: &[&Sources], options: &Options, control: &Control) -> Result<Report, Error> {
    let start = Instant::now();
    if let Some(shard) = options.shard.filter(|shard| !(1..=shard.count).contains(&shard.index)) {
        return Err(Error::Usage(format!("there is no shard {} of {}; they count from 1", shard.index, shard.count)));
    }
    let (mut assumptions, mut hints) = (Vec::new(), Vec::new());
    let (mut program, fingerprint) = {
        let context = Context::create();
        let linked = programs
            .iter()
            .map(|sources| frontend::link(&context, sources, &options.entry, options.literals))
            .collect::<Result<Vec<_>, _>>()?;
        for part in &linked {
            control.note_loaded(&part.dependencies);
            assumptions.extend(part.assumptions.iter().cloned());
            hints.extend(part.hints.iter().cloned());
        }
        let fingerprint = options.shard.map(|_| {
            let parts = linked.iter().map(frontend::fingerprint).chain([
                env!("CARGO_PKG_VERSION").into(),
                crate::build_id::of_symrs().unwrap_or_default(),
                search_options(options),
            ]);
            frontend::digest(parts.collect::<Vec<String>>().iter().map(String::as_bytes))
        });
        (frontend::lower(&linked, options)?, fingerprint)
    };
    if options.show_steps || options.show_states {
        read_sources(&mut program);
    }
    let mut report = explore(program, options, control, start)?;
    assumptions.append(&mut report.assumptions);
    hints.append(&mut report.hints);
    (report.assumptions, report.hints) = (without_repeats(assumptions), without_repeats(hints));
    if let Some((shard, fingerprint)) = report.shard.as_mut().zip(fingerprint) {
        shard.fingerprint = fingerprint;
    }
    Ok(report)
}

fn without_repeats(sentences: Vec<String>) -> Vec<String> {
    sentences.into_iter().collect::<indexmap::IndexSet<_>>().into_iter().collect()
}

/// The options that bear on which paths there are, and on what is checked along them.
fn search_options(options: &Options) -> String {
    let Options { entry, inputs, max_depth, malloc_may_fail, literals, exact, shortcuts, enumerate, coverage, .. } =
        options;
    let checks: Vec<_> = Kind::value_variants().iter().filter(|kind| options.checks(**kind)).collect();
    format!(
        "{:?}",
        (entry, inputs, checks, max_depth, malloc_may_fail, literals, exact, shortcuts, enumerate, coverage)
    )
}

/// A file that cannot be read is shown by line numbers alone.
fn read_sources(program: &mut Program) {
    for site in &program.sites {
        program.source_lines.entry(site.file.clone()).or_insert_with(|| {
            let bytes = std::fs::read(Path::new(&*site.directory).join(&*site.file)).unwrap_or_default();
            String::from_utf8_lossy(&bytes).lines().map(String::from).collect()
        });
    }
}
