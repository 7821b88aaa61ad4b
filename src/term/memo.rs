//! A table from terms to what was computed for them, which can be emptied in constant time.

use super::Term;

pub(crate) struct Memo<T> {
    /// A slot is current when its stamp is `epoch`.
    slots: Vec<(u32, Option<T>)>,
    epoch: u32,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), epoch: 0 }
    }
}

impl<T> Memo<T> {
    pub fn get(&self, term: Term) -> Option<&T> {
        self.slots.get(term.index()).filter(|(stamp, _)| *stamp == self.epoch).and_then(|(_, value)| value.as_ref())
    }

    pub fn has(&self, term: Term) -> bool {
        self.get(term).is_some()
    }

    pub fn insert(&mut self, term: Term, value: T) {
        self.replace(term, Some(value));
    }

    /// Sets or removes an entry, and returns the old one.
    pub fn replace(&mut self, term: Term, value: Option<T>) -> Option<T> {
        if term.index() >= self.slots.len() {
            self.slots.resize_with(term.index() + 1, || (0, None));
        }
        let (stamp, old) = std::mem::replace(&mut self.slots[term.index()], (self.epoch, value));
        old.filter(|_| stamp == self.epoch)
    }

    pub fn clear(&mut self) {
        self.epoch = self.epoch.wrapping_add(1);
        if self.epoch == 0 {
            self.slots.clear();
        }
    }
}

impl<T> std::ops::Index<Term> for Memo<T> {
    type Output = T;

    fn index(&self, term: Term) -> &T {
        self.get(term).expect("operands are visited before the terms that use them")
    }
}
