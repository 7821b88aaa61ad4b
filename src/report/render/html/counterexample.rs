//! A violation: what failed, the inputs as grids, and the execution step by step.

use maud::{Markup, html};

use super::listing::Listings;
use crate::report::{
    InputValue, Scalar, Violation,
    render::{
        inputs,
        source::SourceFiles,
        wording::{self, count, printable},
    },
};

const MOST_CELLS: usize = 4096;
const MOST_LISTED: usize = 64;
const MOST_INPUTS: usize = 200;
const MOST_FRAMES: usize = 50;

pub(super) fn summary(violation: &Violation, listings: &Listings<'_>) -> Markup {
    let mut values: Vec<_> = violation.values.iter().filter(|value| !value.scalars.is_empty()).collect();
    values.sort_by_key(|value| !value.scalars.iter().any(|scalar| scalar.relevant));
    html! {
        section.violation {
            h2 { span.kind { (violation.kind) } " at " (listings.link(&violation.location)) }
            pre.message { (printable(&violation.message)) }
            @if let Some(excerpt) = SourceFiles::default().excerpt(&violation.location) {
                pre {
                    (excerpt.text[..excerpt.span.start].trim_start())
                    mark { (excerpt.text[excerpt.span.clone()]) }
                    (excerpt.text[excerpt.span.end..])
                }
            }
            dl.facts {
                @if let Some(comparison) = &violation.comparison {
                    dt { "sides" }
                    dd {
                        div { code { (printable(&wording::two_sides(comparison))) } }
                        @if let Some(values) = wording::two_values(comparison) { div { (printable(&values)) } }
                    }
                }
                @for note in &violation.notes {
                    dt { "note" }
                    dd.lines { (printable(&note.message)) @if let Some(place) = &note.location { ": " (listings.link(place)) } }
                }
                @if violation.stack.len() > 1 {
                    dt { "stack" }
                    dd {
                        @for frame in violation.stack.iter().take(MOST_FRAMES) {
                            div { code { (printable(&frame.function)) } " at " (listings.link(frame)) }
                        }
                        (omitted(violation.stack.len(), MOST_FRAMES))
                    }
                }
                @if !violation.choices.is_empty() { dt { "choices" } dd { (wording::choices(violation, MOST_CELLS)) } }
                @if !violation.functions.is_empty() {
                    dt { "functions" }
                    dd { @for entry in &violation.functions { div { code { (printable(&wording::function_value(entry))) } } } }
                }
            }
            @if !values.is_empty() {
                h3 { "Inputs" }
                p.legend { span.relevant { "the failure depends on these" } }
                .inputs { @for value in values.iter().take(MOST_INPUTS) { (input(value)) } }
                (omitted(values.len(), MOST_INPUTS))
            }
            @if !violation.output.is_empty() { h3 { "Program output" } pre.output { (printable(&violation.output)) } }
        }
    }
}

fn omitted(all: usize, shown: usize) -> Markup {
    html! { @if all > shown { div.quiet { "and " (all - shown) " more, which the JSON report lists" } } }
}

fn cell(value: &InputValue, scalar: &Scalar) -> Markup {
    html! { td.relevant[scalar.relevant] title=(printable(&format!("{}{}", value.name, scalar.path))) { (scalar.value) } }
}

fn input(value: &InputValue) -> Markup {
    html! {
        figure {
            figcaption { (printable(&value.name)) @for extent in &value.dimensions { span.quiet { "[" (extent) "]" } } }
            @if let Some(rows) = inputs::rows(value).filter(|_| value.scalars.len() <= MOST_CELLS) {
                @let is_matrix = value.dimensions.len() > 1;
                table.grid {
                    tr { @if is_matrix { th {} } @for column in 0..rows[0].len() { th scope="col" { (column) } } }
                    @for row in rows {
                        tr {
                            @if is_matrix { th scope="row" { (row[0].path.rsplit_once('[').map_or("", |(outer, _)| outer)) } }
                            @for scalar in row { (cell(value, scalar)) }
                        }
                    }
                }
            } @else {
                (list(value))
            }
        }
    }
}

fn list(value: &InputValue) -> Markup {
    let mut scalars: Vec<_> = value.scalars.iter().collect();
    if scalars.len() > MOST_LISTED {
        scalars.sort_by_key(|scalar| !scalar.relevant);
    }
    html! {
        table.grid {
            @for scalar in scalars.iter().take(MOST_LISTED) {
                tr { @if !scalar.path.is_empty() { th scope="row" { (printable(&scalar.path)) } } (cell(value, scalar)) }
            }
        }
        (omitted(scalars.len(), MOST_LISTED))
    }
}

pub(super) fn steps(violation: &Violation, listings: &Listings<'_>) -> Markup {
    html! {
        @if !violation.steps.is_empty() {
            section.stepper {
                h3 { "Execution " span.quiet { "to the " (violation.kind) " violation" } }
                p.legend {
                    button.first type="button" { "First" } " "
                    button.previous type="button" { "Previous" } " "
                    button.next type="button" { "Next" } " "
                    button.last type="button" { "Last" } " "
                    output { (count(violation.steps.len() as u64, "step")) }
                }
                ol.steps tabindex="0" aria-label="Steps; the arrow keys move through them" {
                    @for step in &violation.steps {
                        li {
                            (listings.link(&step.location))
                            @for change in &step.changes { " " code { (printable(&change.name)) " = " (printable(&change.value)) } }
                        }
                    }
                }
            }
        }
    }
}
