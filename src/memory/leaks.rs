//! Finds heap blocks that nothing points to.

use rustc_hash::FxHashMap;

use super::{Key, Memory, Object, Origin, State, Value, View};

impl Memory {
    #[inline]
    pub fn has_heap_objects(&self) -> bool {
        self.counters.heap_objects > 0
    }

    /// The oldest heap block that neither `roots` nor any other kind of object leads to.
    /// A pointer that has decayed to its address still counts, also where it is not aligned. One in forgotten memory does not.
    pub fn first_leak(&self, roots: impl Iterator<Item = Value>) -> Option<&Object> {
        let (heap, mut rest): (Vec<_>, Vec<_>) =
            self.living_objects().partition(|object| matches!(object.origin, Origin::Heap(_)));
        let mut unreached: FxHashMap<u32, &Object> =
            heap.into_iter().map(|object| (object.key.serial(), object)).collect();
        let serial_of = |value: Value| match value.view() {
            View::Integer(address) => Some(Key::serial_at(address)),
            _ => value.key().map(Key::serial),
        };
        rest.extend(roots.filter_map(|value| unreached.remove(&serial_of(value)?)));
        while let Some(object) = rest.pop().filter(|_| !unreached.is_empty()) {
            if object.state == State::Forgotten {
                continue;
            }
            let mut previous = 0;
            for (_, word) in object.stored_words() {
                let straddling =
                    (1..8).map(|bytes| Value::integer(previous >> (8 * bytes) | word.bits << (64 - 8 * bytes)));
                let is_block = |value: &Value| {
                    serial_of(*value).and_then(|serial| unreached.get(&serial)).is_some_and(|block| {
                        match value.view() {
                            View::Integer(address) => {
                                address.wrapping_sub(block.key.address()).wrapping_add(64) <= block.size + 128
                            }
                            _ => true,
                        }
                    })
                };
                let found = [word].into_iter().chain(straddling).find(is_block);
                rest.extend(found.and_then(|value| unreached.remove(&serial_of(value)?)));
                previous = word.bits;
            }
        }
        unreached.into_values().min_by_key(|object| object.key.serial())
    }
}
