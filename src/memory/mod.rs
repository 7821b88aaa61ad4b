//! Objects and their contents. Every change can be undone.
//!
//! A mark starts a new epoch. The trail notes a word or an object the first time that it changes in
//! an epoch, and not at all if it was made in that epoch, so a long loop leaves a short trail.

mod access;
mod leaks;
mod object;
#[cfg(test)]
mod tests;
mod value;
mod word;

use object::{Cell, Pages};
pub(crate) use object::{Object, Origin, State};
pub(crate) use value::{Key, Value, View};

/// The most words that all objects together may take up, at 24 bytes each.
const MOST_WORDS: u64 = 1 << 26;

/// A limit on memory was met.
#[derive(Debug)]
pub(crate) struct Exhausted(pub &'static str);

const TOO_MUCH_WRITTEN: Exhausted = Exhausted("more than 512 MB of memory are in use");

enum Change {
    Word { slot: u32, index: u32, old: Value },
    State { slot: u32, old: State },
    Pages { slot: u32, old: Box<(Pages, Value)> },
}

/// The counters of a memory, which a mark copies.
#[derive(Clone, Copy, Default)]
struct Counters {
    /// How many objects were made on this path.
    serial: u32,
    heap_objects: u32,
    last_local: Option<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    trail: usize,
    counters: Counters,
}

#[derive(Default)]
pub(crate) struct Memory {
    objects: Vec<Object>,
    vacant: Vec<u32>,
    trail: Vec<Change>,
    epoch: u64,
    counters: Counters,
    words: u64,
}

impl Memory {
    #[inline]
    pub fn mark(&mut self) -> Mark {
        self.epoch += 1;
        Mark { trail: self.trail.len(), counters: self.counters }
    }

    /// Goes back to a mark, which stays usable.
    pub fn restore(&mut self, mark: Mark) {
        while self.trail.len() > mark.trail
            && let Some(change) = self.trail.pop()
        {
            match change {
                Change::Word { slot, index, old } => self.objects[slot as usize].cell(index.into()).value = old,
                Change::State { slot, old: State::Vacant } => self.vacate(slot as usize),
                Change::State { slot, old } => self.objects[slot as usize].set_state(old),
                Change::Pages { slot, old } => {
                    let object = &mut self.objects[slot as usize];
                    self.words -= object.weight();
                    (object.pages, object.background) = *old;
                }
            }
        }
        self.counters = mark.counters;
        self.epoch += 1;
    }

    /// The words that were changed since the last mark: each with its offset, what it held, and what it holds.
    /// `None` if anything else was changed.
    pub fn words_changed_since(&self, mark: Mark) -> Option<Vec<(Key, u64, Value, Value)>> {
        let mut words = Vec::new();
        for change in &self.trail[mark.trail..] {
            match *change {
                Change::Word { slot, index, old } => {
                    let object = &self.objects[slot as usize];
                    words.push((object.key, 8 * u64::from(index), old, object.word(index.into())));
                }
                Change::State { slot, old } if self.objects[slot as usize].state == old => {}
                _ => return None,
            }
        }
        Some(words)
    }

    /// The locals that were made after this serial number, newest first.
    pub fn locals_after(&self, serial: u32) -> impl Iterator<Item = Key> {
        let slots = std::iter::successors(self.counters.last_local, |slot| self.objects[*slot as usize].previous_local);
        slots.map(|slot| self.objects[slot as usize].key).take_while(move |key| key.serial() > serial)
    }

    /// The serial number of the newest object.
    #[inline]
    pub fn serial(&self) -> u32 {
        self.counters.serial
    }

    /// The key of the object that is made as number `index`, counting from 0, before any is freed.
    pub fn initial_key(index: u32, alignment: u64) -> Key {
        Key::new(index + 1, index as usize, alignment)
    }

    /// An object in which every word is `content`.
    pub fn allocate(&mut self, origin: Origin, size: u64, alignment: u64, content: Value) -> Result<Key, Exhausted> {
        if size > Key::LARGEST_SIZE {
            return Err(Exhausted("an object is larger than 8 GB"));
        }
        if self.counters.serial + 1 >= Key::MOST_SERIALS
            || (self.vacant.is_empty() && self.objects.len() >= Key::MOST_SLOTS / 4)
        {
            return Err(Exhausted("more than 4 million objects exist, or 500 million were made"));
        }
        if self.words > MOST_WORDS {
            return Err(TOO_MUCH_WRITTEN);
        }
        let slot = self.vacant.pop().map_or(self.objects.len(), |slot| slot as usize);
        if slot == self.objects.len() {
            self.objects.push(Object::vacant());
        }
        self.counters.serial += 1;
        let object = &mut self.objects[slot];
        (object.size, object.origin, object.background, object.born) = (size, origin, content, self.epoch);
        object.key = Key::new(self.counters.serial, slot, alignment);
        if object.is_dense() {
            object.cells.resize(size.div_ceil(8) as usize, Cell { value: content, stamp: self.epoch });
            self.words += object.cells.len() as u64;
        }
        match origin {
            Origin::Local(_) => object.previous_local = self.counters.last_local.replace(slot as u32),
            Origin::Heap(_) => self.counters.heap_objects += 1,
            Origin::Global(_) | Origin::Managed => {}
        }
        let key = object.key;
        self.set_state(key, State::Open);
        Ok(key)
    }

    /// The object with this key, unless its slot was given up.
    #[inline]
    pub fn object(&self, key: Key) -> Option<&Object> {
        self.objects.get(key.slot()).filter(|object| object.key == key)
    }

    /// The object in whose neighbourhood an address lies.
    pub fn object_at(&self, address: u64) -> Option<&Object> {
        let serial = Key::serial_at(address);
        self.objects.iter().find(|object| object.key != Key::NONE && object.key.serial() == serial)
    }

    pub fn living_objects(&self) -> impl Iterator<Item = &Object> {
        self.objects.iter().filter(|object| object.is_alive())
    }

    #[inline]
    pub fn set_state(&mut self, key: Key, state: State) {
        let object = &mut self.objects[key.slot()];
        if object.stamp != self.epoch {
            object.stamp = self.epoch;
            self.trail.push(Change::State { slot: key.slot() as u32, old: object.state });
        }
        object.set_state(state);
    }

    /// Ends the life of an object that exists.
    #[inline]
    pub fn free(&mut self, key: Key) {
        let object = &self.objects[key.slot()];
        self.counters.heap_objects -= u32::from(matches!(object.origin, Origin::Heap(_)));
        if object.born == self.epoch { self.vacate(key.slot()) } else { self.set_state(key, State::Freed) }
    }

    fn vacate(&mut self, slot: usize) {
        let object = &mut self.objects[slot];
        if object.state != State::Vacant {
            self.words -= object.weight();
            object.cells.clear();
            object.cells.shrink_to(256);
            if !object.is_dense() {
                object.pages = Pages::default();
            }
            object.key = Key::NONE;
            object.set_state(State::Vacant);
            self.vacant.push(slot as u32);
        }
    }

    /// Frees the locals that were made after this serial number, and tells of each.
    #[inline]
    pub fn free_locals_after(&mut self, serial: u32, mut tell: impl FnMut(Key)) {
        while let Some(object) = self.counters.last_local.map(|slot| &self.objects[slot as usize])
            && object.key.serial() > serial
        {
            self.counters.last_local = object.previous_local;
            tell(object.key);
            self.free(object.key);
        }
    }
}
