//! The cell that an index picks, as a term whose size follows the number of runs, and not of cells.

use super::{cells::Cell, places::Places};
use crate::term::{IntegerOp, Term, Terms, mask, to_signed};

/// A shorter progression is left as its constants, whose bounds are exact.
const SHORTEST_PROGRESSION: usize = 16;

/// What the places from `start` up to the next run hold.
struct Run {
    start: usize,
    cell: Cell,
}

/// The cell at the index. Where that is `None`, any will do; if all are, there is none.
pub(super) fn among(terms: &mut Terms<'_>, places: &Places, cells: &[Option<Cell>]) -> Option<Cell> {
    let (mut runs, mut start) = (Vec::<Run>::new(), 0);
    while start < cells.len() {
        let (cell, length) = match cells[start] {
            Some(cell) if runs.last().is_none_or(|run| run.cell != cell) => {
                progression(terms, places, cells, start).unwrap_or((cell, 1))
            }
            _ => {
                start += 1;
                continue;
            }
        };
        runs.push(Run { start, cell });
        start += length;
    }
    (!runs.is_empty()).then(|| search(terms, places, &runs))
}

/// The integers from `start` on as a function of the index, and their number, if they rise or fall evenly.
fn progression(terms: &mut Terms<'_>, places: &Places, cells: &[Option<Cell>], start: usize) -> Option<(Cell, usize)> {
    let number =
        |position: usize| terms.as_integer(cells.get(position)?.filter(|cell| cell.is_set == Term::TRUE)?.value);
    let (first, width) = (number(start)?, terms.width(cells[start]?.value));
    let step = Some(number(start + 1)?.wrapping_sub(first) & mask(width)).filter(|step| *step != 0 && width > 1)?;
    let fits = |count: &usize| {
        number(start + count) == Some(first.wrapping_add(step.wrapping_mul(*count as u128)) & mask(width))
    };
    let length = Some((0..).take_while(fits).count()).filter(|length| *length >= SHORTEST_PROGRESSION)?;
    let index = terms.resize(places.index, width, true);
    let rise = terms.binary_with(IntegerOp::Multiply, index, step);
    let at_zero = first.wrapping_sub(step.wrapping_mul(to_signed(places.index_at(start), 64) as u128));
    Some((Cell::set(terms.binary_with(IntegerOp::Add, rise, at_zero)), length))
}

/// A binary search, so that a known index reaches its cell in a few steps.
fn search(terms: &mut Terms<'_>, places: &Places, runs: &[Run]) -> Cell {
    if let [run] = runs {
        return run.cell;
    }
    let (lower, upper) = runs.split_at(runs.len() / 2);
    let is_lower = places.is_before(terms, upper[0].start);
    let (lower, upper) = (search(terms, places, lower), search(terms, places, upper));
    Cell::select(terms, is_lower, lower, upper)
}
