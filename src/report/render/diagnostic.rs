//! Violations and gaps as diagnostics with source excerpts, in the manner of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{
    inputs,
    source::{SourceFiles, file_name, place},
    wording::{self, count, printable},
};
use crate::report::{Incomplete, Location, Violation};

const MOST_FRAMES: usize = 12;
const MOST_CHOICES: usize = 40;
const MOST_ENTRIES: usize = 12;
/// A longer label goes under the excerpt, where it has the whole width.
const LONGEST_LABEL: usize = 60;

pub(super) struct Diagnostics {
    renderer: Renderer,
    files: SourceFiles,
}

impl Diagnostics {
    pub fn new(color: bool) -> Self {
        Self { renderer: if color { Renderer::styled() } else { Renderer::plain() }, files: SourceFiles::default() }
    }

    pub fn violation(&mut self, violation: &Violation) -> String {
        let message = printable(&violation.message);
        let (title, rest) = message.trim_end().split_once('\n').unwrap_or((message.trim_end(), ""));
        let sides = violation.comparison.as_ref().map(wording::two_sides).filter(|sides| !title.contains(sides));
        let (label, long_label) = match sides {
            Some(sides) if sides.len() <= LONGEST_LABEL && self.files.excerpt(&violation.location).is_some() => {
                (Some(sides), None)
            }
            sides => (None, sides),
        };
        let group = Group::with_title(Level::ERROR.primary_title(title.to_owned()).id(violation.kind.to_string()));
        let mut group = self.point(group, &violation.location, label);

        let values = violation.comparison.as_ref().and_then(wording::two_values);
        let unplaced = violation.notes.iter().filter(|note| note.location.is_none()).map(|note| note.message.clone());
        for note in
            (!rest.is_empty()).then(|| rest.to_owned()).into_iter().chain(long_label).chain(values).chain(unplaced)
        {
            group = group.element(Level::NOTE.message(printable(note.trim_end())));
        }
        group = listing(group, "inputs", &inputs::lines(violation));
        group = listing(group, "functions", &first_entries(violation.functions.iter().map(wording::function_value)));
        if !violation.choices.is_empty() {
            group = listing(group, "choices", &[wording::choices(violation, MOST_CHOICES)]);
        }
        if violation.stack.len() > 1 {
            group = listing(group, "stack", &stack(&violation.stack));
        }

        let mut groups = vec![group];
        for note in &violation.notes {
            if let Some(location) = &note.location {
                let group = Group::with_title(Level::NOTE.secondary_title(printable(&note.message)));
                groups.push(self.point(group, location, None));
            }
        }
        self.renderer.render(&groups)
    }

    pub fn gap(&mut self, gap: &Incomplete) -> String {
        let title = Level::WARNING.with_name("incomplete").primary_title(printable(&gap.message));
        let mut group = Group::with_title(title.id(gap.reason.to_string()));
        if let Some(location) = &gap.location {
            group = self.point(group, location, None);
        }
        let mut candidate: Vec<_> = gap.candidate.iter().collect();
        candidate.sort_by_key(|(_, value)| *value == "0");
        let candidate = first_entries(candidate.into_iter().map(|(name, value)| format!("{name} = {value}")));
        self.renderer.render(&[listing(group, "candidate", &candidate)])
    }

    pub fn warning(&mut self, message: &str, locations: &[Location]) -> String {
        let group = Group::with_title(Level::WARNING.primary_title(message.to_owned()));
        let mut group =
            locations.iter().take(MOST_ENTRIES).fold(group, |group, location| self.point(group, location, None));
        if locations.len() > MOST_ENTRIES {
            group = group.element(Level::NOTE.message(more(locations.len() - MOST_ENTRIES)));
        }
        self.renderer.render(&[group])
    }

    /// Adds an excerpt, or as much of the position as is known.
    fn point<'a>(&mut self, group: Group<'a>, location: &Location, label: Option<String>) -> Group<'a> {
        let path = file_name(&location.directory, &location.file);
        if let Some(excerpt) = self.files.excerpt(location) {
            let mark = AnnotationKind::Primary.span(excerpt.span).label(label.as_deref().map(printable));
            group.element(Snippet::source(excerpt.text).path(path).line_start(location.line as usize).annotation(mark))
        } else {
            group.element(Origin::path(place(location)))
        }
    }
}

fn listing<'a>(group: Group<'a>, name: &'a str, lines: &[String]) -> Group<'a> {
    if lines.is_empty() {
        group
    } else {
        group.element(Level::NOTE.with_name(name).message(printable(&lines.join("\n"))))
    }
}

fn more(rest: usize) -> String {
    format!("and {rest} more (--json lists them)")
}

fn first_entries(entries: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let rest = entries.len().checked_sub(MOST_ENTRIES).filter(|&rest| rest > 0);
    entries.take(MOST_ENTRIES).chain(rest.map(more)).collect()
}

/// The calls, innermost first, with a recursion on one line and the middle of a deep stack left out.
fn stack(frames: &[Location]) -> Vec<String> {
    let line = |run: &[Location]| {
        let position = if run[0].file.is_empty() { String::new() } else { format!(" at {}", place(&run[0])) };
        let repeats = if run.len() > 1 { format!(" ({})", count(run.len() as u64, "time")) } else { String::new() };
        format!("{}{position}{repeats}", run[0].function)
    };
    let mut lines: Vec<_> = frames.chunk_by(Location::eq).map(line).collect();
    if lines.len() > MOST_FRAMES {
        lines.splice(MOST_FRAMES - 3..lines.len() - 2, ["...".into()]);
    }
    lines
}
