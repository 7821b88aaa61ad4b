//! The source files of one job, with the lines reached and not reached.

use std::{collections::HashSet, path::PathBuf, rc::Rc};

use indexmap::IndexMap;
use maud::{Markup, html};

use crate::report::{
    FileCoverage, Location, Report,
    render::{
        source::{SourceFile, SourceFiles, file_name, place, short_path},
        wording::{count, line_ranges, printable},
    },
};

struct Listing<'report> {
    name: String,
    text: Option<Rc<SourceFile>>,
    coverage: Option<&'report FileCoverage>,
    failing_lines: HashSet<u32>,
}

pub(super) struct Listings<'report> {
    /// Keeps the anchors of one job apart from those of the others.
    prefix: &'report str,
    files: IndexMap<PathBuf, Listing<'report>>,
}

impl<'report> Listings<'report> {
    pub fn new(report: &'report Report, prefix: &'report str) -> Self {
        let mut listings = Self { prefix, files: IndexMap::new() };
        for location in report.violations.iter().map(|violation| &violation.location).filter(|place| place.line > 0) {
            listings.add(&location.directory, &location.file).failing_lines.insert(location.line);
        }
        for coverage in &report.coverage {
            listings.add(&coverage.directory, &coverage.file).coverage = Some(coverage);
        }
        listings
    }

    fn add(&mut self, directory: &str, file: &str) -> &mut Listing<'report> {
        self.files.entry(short_path(directory, file)).or_insert_with(|| Listing {
            name: file_name(directory, file),
            text: SourceFiles::default().file(directory, file),
            coverage: None,
            failing_lines: HashSet::new(),
        })
    }

    fn anchor(&self, file: usize, line: u32) -> String {
        format!("{}-{file}-{line}", self.prefix)
    }

    /// `file:line`, as a link if that line is on the page.
    pub fn link(&self, location: &Location) -> Markup {
        let file = self.files.get_full(&short_path(&location.directory, &location.file));
        html! {
            @match file.filter(|(.., listing)| listing.text.is_some() && location.line > 0) {
                Some((index, ..)) => a.place href={ "#" (self.anchor(index, location.line)) } { (place(location)) },
                None => span.place { (place(location)) },
            }
        }
    }

    pub fn render(&self) -> Markup {
        html! {
            @if !self.files.is_empty() {
                div {
                    h3 { "Source" }
                    p.legend {
                        span.reached { "+ reached" } " " span.unreached { "\u{2212} not reached" } " " span.failing { "! fails" }
                    }
                    .sources { @for (index, listing) in self.files.values().enumerate() { (self.file(index, listing)) } }
                }
            }
        }
    }

    fn file(&self, index: usize, listing: &Listing<'_>) -> Markup {
        let (reached, unreached) =
            listing.coverage.map_or((&[][..], &[][..]), |lines| (&lines.reached, &lines.unreached));
        let class = |line: u32| {
            let failing = listing.failing_lines.contains(&line).then_some("failing");
            let reached = reached.binary_search(&line).ok().map(|_| "reached");
            failing.or(reached).or(unreached.binary_search(&line).ok().map(|_| "unreached"))
        };
        html! {
            details.file open[!reached.is_empty() || !listing.failing_lines.is_empty()] {
                summary {
                    strong { (listing.name) }
                    @if listing.coverage.is_some() {
                        span.quiet { " " (reached.len()) " of " (count((reached.len() + unreached.len()) as u64, "line")) " reached" }
                    }
                }
                @if let Some(text) = &listing.text {
                    .code {
                        @for (line, text) in (1..).zip(text.lines()) {
                            div id=(self.anchor(index, line)) class=[class(line)] data-line=(line) { (printable(&text)) }
                        }
                    }
                } @else {
                    p.quiet { "The file cannot be read." @if !unreached.is_empty() { " Not reached: " (line_ranges(unreached)) } }
                }
            }
        }
    }
}
