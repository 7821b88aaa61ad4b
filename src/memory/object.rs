//! One object: what it is, what may be done to it, and its words.

use rustc_hash::FxHashMap;

use super::{Key, Value};

/// An object up to this many words is one array; a larger one has only the pages that were written.
pub(super) const MOST_DENSE_WORDS: u64 = 1 << 13;
pub(super) const PAGE_WORDS: u64 = 1 << 9;

/// Where an object came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// An index into the program's globals.
    Global(u32),
    /// An index into the program's locals.
    Local(u32),
    /// With the site of its allocation.
    Heap(u32),
    /// Beyond the reach of `free`, and no leak.
    Managed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Open,
    Constant,
    Input,
    Output,
    /// A function, or a variable that no file defines.
    Inaccessible,
    /// Code that was skipped may have changed it, or freed it.
    Forgotten,
    /// A local outside its scope, which may be entered again.
    Dormant,
    /// Gone, but kept for the paths that fork off before its end.
    Freed,
    /// The slot holds nothing.
    Vacant,
}

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub value: Value,
    /// The epoch in which the trail last took note of this cell.
    pub stamp: u64,
}

/// The words of a large object.
#[derive(Default)]
pub(super) struct Pages(pub FxHashMap<u64, Box<[Cell]>>);

pub(crate) struct Object {
    /// The key where a plain read is allowed, so that one comparison settles it.
    pub(super) read_key: Key,
    pub(super) write_key: Key,
    pub size: u64,
    pub(super) cells: Vec<Cell>,
    pub(super) pages: Pages,
    /// What is in the pages that were never written.
    pub(super) background: Value,
    pub key: Key,
    pub origin: Origin,
    pub state: State,
    /// The slot of the local that was made before this one.
    pub(super) previous_local: Option<u32>,
    /// The epoch of its making.
    pub(super) born: u64,
    /// The epoch in which the trail last took note of `state`.
    pub(super) stamp: u64,
}

impl Object {
    pub(super) fn vacant() -> Self {
        Self {
            read_key: Key::NONE,
            write_key: Key::NONE,
            size: 0,
            cells: Vec::new(),
            pages: Pages::default(),
            background: Value::ZERO,
            key: Key::NONE,
            origin: Origin::Managed,
            state: State::Vacant,
            previous_local: None,
            born: 0,
            stamp: u64::MAX,
        }
    }

    #[inline]
    pub(super) fn set_state(&mut self, state: State) {
        let key_if = |allowed| if allowed { self.key } else { Key::NONE };
        self.read_key = key_if(matches!(state, State::Open | State::Constant | State::Input));
        self.write_key = key_if(matches!(state, State::Open | State::Output));
        self.state = state;
    }

    pub fn is_alive(&self) -> bool {
        !matches!(self.state, State::Dormant | State::Freed | State::Vacant)
    }

    pub(super) fn is_dense(&self) -> bool {
        self.size.div_ceil(8) <= MOST_DENSE_WORDS
    }

    pub(super) fn word(&self, index: u64) -> Value {
        match self.cells.get(index as usize) {
            Some(cell) => cell.value,
            None => self
                .pages
                .0
                .get(&(index / PAGE_WORDS))
                .map_or(self.background, |page| page[(index % PAGE_WORDS) as usize].value),
        }
    }

    pub(super) fn cell(&mut self, index: u64) -> &mut Cell {
        if self.is_dense() {
            return &mut self.cells[index as usize];
        }
        let blank = Cell { value: self.background, stamp: self.born };
        let page = self.pages.0.entry(index / PAGE_WORDS).or_insert_with(|| vec![blank; PAGE_WORDS as usize].into());
        &mut page[(index % PAGE_WORDS) as usize]
    }

    /// The words that take up room.
    pub(super) fn weight(&self) -> u64 {
        self.cells.len() as u64 + self.pages.0.len() as u64 * PAGE_WORDS
    }

    /// The words that take up room, with their indices, in order. All others are the background.
    pub fn stored_words(&self) -> impl Iterator<Item = (u64, Value)> {
        let mut pages: Vec<_> = self.pages.0.iter().map(|(page, cells)| (page * PAGE_WORDS, &cells[..])).collect();
        pages.sort_by_key(|(first, _)| *first);
        let runs = [(0, &self.cells[..])].into_iter().chain(pages);
        runs.flat_map(|(first, cells)| (first..).zip(cells.iter().map(|cell| cell.value)))
    }
}
