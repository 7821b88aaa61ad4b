//! Where each variable stands in the diagram. Variables that bear on each other must stand close together, or the
//! diagram has to remember all that lies between them. So each new one leaves a gap for those that will belong to it.

use fixedbitset::FixedBitSet;

use super::Level;

const GAP: Level = 14;

pub(super) struct Order {
    is_used: FixedBitSet,
    /// The first level after the last gap.
    end: Level,
}

impl Order {
    pub fn new(levels: Level) -> Self {
        Self { is_used: FixedBitSet::with_capacity(levels as usize), end: 0 }
    }

    /// The first of `count` new levels in a row: just after `neighbour` if there is room, and else after all others.
    pub fn place(&mut self, count: Level, neighbour: Option<Level>) -> Option<Level> {
        let range = |first: Level| first as usize..(first + count) as usize;
        let is_free = |first: &Level| first + count <= self.end && !self.is_used.contains_any_in_range(range(*first));
        let first = neighbour.and_then(|level| (level + 1..=level + GAP).find(is_free)).unwrap_or(self.end);
        if first == self.end {
            self.end = Some(first + count + GAP).filter(|end| *end as usize <= self.is_used.len())?;
        }
        self.is_used.insert_range(range(first));
        Some(first)
    }
}
