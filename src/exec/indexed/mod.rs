//! Loads and stores at a symbolic offset, without a path for each place.
//!
//! A store makes each cell that it may reach a choice between the new value and the old, so memory is right for
//! every reader. It also leaves a note, by which a load sees through those choices: it reads the stored value
//! if the offsets are equal, and else from the cells as they were.

mod cells;
mod choice;
mod places;

use std::{collections::VecDeque, rc::Rc};

pub(super) use self::places::{FEW_PLACES, MOST_PLACES};
use self::{cells::Cell, places::Places};
use super::{Flow, Machine};
use crate::{
    ir::Type,
    memory::{Key, Value, View},
    term::{Sort, Term},
};

/// Forgetting a store only makes later loads larger.
const MOST_NOTES: usize = 1 << 10;

/// What a store did. It speaks of terms alone, so it is as true of a copy of the array.
struct Note {
    places: Places,
    stored: Cell,
    /// What it added to the old value, if it did. Loads then give a flat sum, as a count by hand does.
    increment: Option<Term>,
    before: Vec<Cell>,
    after: Vec<Cell>,
}

#[derive(Clone, Default)]
pub(super) struct Indexed {
    /// Some load or store on this path has made a choice.
    pub is_used: bool,
    /// The index that the path is forking over, until it has one value.
    pub splitting: Option<Term>,
    notes: VecDeque<Rc<Note>>,
}

/// What a load reads where a condition holds, whatever lies below.
struct Layer {
    condition: Term,
    cell: Cell,
    increment: Option<Term>,
}

impl Machine<'_> {
    /// The value at a checked offset. `None` if the path should fork over the offset.
    pub(super) fn load_indexed(&mut self, key: Key, offset: Term, ty: Type) -> Flow<Option<Value>> {
        let Some(places) = self.many_places(key, offset, ty)? else { return Ok(None) };
        let Some((sort, cells)) = self.read_cells(key, &places, ty, Value::ZERO) else { return Ok(None) };
        if !self.data.indexed.is_used {
            self.data_mut().indexed.is_used = true;
        }
        let loaded = self.cell_at_index(&places, sort, &cells);
        Ok(Some(loaded.to_value(&mut self.terms, ty.width().into())))
    }

    fn cell_at_index(&mut self, places: &Places, sort: Sort, cells: &[Cell]) -> Cell {
        let mut cells: Vec<_> = cells.iter().copied().map(Some).collect();
        let mut layers = Vec::new();
        for note in self.data.clone().indexed.notes.iter().rev() {
            if self.terms.sort(note.stored.value) == sort {
                self.see_through(note, places, &mut cells, &mut layers);
            }
            if layers.last().is_some_and(|layer| layer.condition == Term::TRUE) {
                cells.clear();
                break;
            }
        }
        let terms = &mut self.terms;
        let bottom = choice::among(terms, places, &cells).unwrap_or(Cell::unset(terms, sort));
        layers.into_iter().rfold(bottom, |below, Layer { condition, cell, increment }| match increment {
            Some(increment) if condition != Term::TRUE => {
                let zero = Cell::unset(terms, sort).value;
                let rise = terms.select(condition, increment, zero);
                Cell { value: cells::sum(terms, below.value, rise), ..below }
            }
            _ => Cell::select(terms, condition, cell, below),
        })
    }

    /// Takes a store out of the cells, and adds the layers that stand for it. A cell that has changed since
    /// moves into a layer of its own, and leaves `None`.
    fn see_through(&mut self, note: &Note, places: &Places, cells: &mut [Option<Cell>], layers: &mut Vec<Layer>) {
        let shared = || (0..places.count).filter_map(|own| Some((own, note.places.position(places.offset(own))?)));
        if !shared().any(|(own, its)| cells[own] == Some(note.after[its]) && note.after[its] != note.before[its]) {
            return;
        }
        let mut changed = vec![None; cells.len()];
        for (own, its) in shared() {
            if cells[own] == Some(note.after[its]) {
                cells[own] = Some(note.before[its]);
            } else {
                changed[own] = cells[own].take();
            }
        }
        if let Some(cell) = choice::among(&mut self.terms, places, &changed) {
            let truth = |(changed, kept): (&Option<Cell>, &Option<Cell>)| {
                changed.or(*kept).map(|_| Cell::set(Term::truth(changed.is_some())))
            };
            let truths: Vec<_> = changed.iter().zip(&*cells).map(truth).collect();
            layers.extend(choice::among(&mut self.terms, places, &truths).map(|is_changed| Layer {
                condition: is_changed.value,
                cell,
                increment: None,
            }));
        }
        let condition = places.meets(&mut self.terms, &note.places);
        layers.push(Layer { condition, cell: note.stored, increment: note.increment });
    }

    /// Stores at a checked offset. `false` if the path should fork over the offset.
    pub(super) fn store_indexed(&mut self, key: Key, offset: Term, ty: Type, value: Value) -> Flow<bool> {
        let width = u32::from(ty.width());
        let places = self.many_places(key, offset, ty)?;
        let Some(places) = places.filter(|places| 8 * places.stride >= width.into() && !self.path.is_trying_arms())
        else {
            return Ok(false);
        };
        let Some((sort, before)) = self.read_cells(key, &places, ty, value) else { return Ok(false) };
        let Some(stored) = Cell::of(&mut self.terms, value, sort, width) else { return Ok(false) };
        let increment = self.cell_at_index(&places, sort, &before).increment_to(&mut self.terms, stored);
        let mut after = Vec::with_capacity(places.count);
        for (position, old) in before.iter().enumerate() {
            let is_here = places.is_at(&mut self.terms, position);
            let new = Cell::select(&mut self.terms, is_here, stored, *old);
            if new != *old {
                let value = new.to_value(&mut self.terms, width);
                self.memory.write(&mut self.terms, key, places.offset(position), width, value)?;
            }
            after.push(new);
        }
        let indexed = &mut self.data_mut().indexed;
        indexed.is_used = true;
        indexed.notes.push_back(Rc::new(Note { places, stored, increment, before, after }));
        if indexed.notes.len() > MOST_NOTES {
            indexed.notes.pop_front();
        }
        Ok(true)
    }

    /// The places of an access, if a choice among them is better than a fork.
    fn many_places(&mut self, key: Key, offset: Term, ty: Type) -> Flow<Option<Places>> {
        if !self.options.shortcuts || self.is_merging() || !ty.width().is_multiple_of(8) {
            return Ok(None);
        }
        let last = self.memory.object(key).map_or(0, |object| object.size - u64::from(ty.width() / 8));
        let Some(places) = self.places(offset, last) else { return Ok(None) };
        // A replay shows the place that its inputs take.
        if self.is_following_trace() {
            return self.bisect(places.index).map(|()| None);
        }
        // Each place is about an instruction's worth of time and of terms.
        self.poll_at = self.poll_at.saturating_sub(places.count as u64);
        Ok(Some(places))
    }

    /// The cells at the places, if all can be joined, and the sort in which `other` can be joined to them.
    fn read_cells(&mut self, key: Key, places: &Places, ty: Type, other: Value) -> Option<(Sort, Vec<Cell>)> {
        let width = ty.width().into();
        let read = |position| self.memory.read(&mut self.terms, key, places.offset(position), width);
        let values: Vec<_> = (0..places.count).map(read).collect();
        // An optimiser moves reals as integers.
        let is_real = |value: &Value| matches!(value.view(), View::Real(_));
        let are_reals = matches!(ty, Type::Real(_)) || is_real(&other) || values.iter().any(is_real);
        let sort = if are_reals { Sort::Real } else { Sort::bits(width) };
        let cells = values.into_iter().map(|value| Cell::of(&mut self.terms, value, sort, width));
        Some((sort, cells.collect::<Option<_>>()?))
    }
}
