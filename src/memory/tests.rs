//! Words in parts, pages and the trail, against arrays of bytes that are copied at each mark.

use bumpalo::Bump;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::*;
use crate::{
    Literals,
    term::{Evaluator, Flags, Node, Number, Sort, Terms, mask, testing::seeded},
};

/// Accesses stay within this many bytes, which in a large object lie across two pages.
const WINDOW: u64 = 24;
const LARGE: u64 = 1 << 30;

#[derive(Clone)]
struct Plain {
    key: Key,
    start: u64,
    /// `None` is uninitialized.
    bytes: Vec<Option<u8>>,
}

struct Trial<'a> {
    memory: Memory,
    terms: Terms<'a>,
    evaluator: Evaluator,
    random: StdRng,
    objects: Vec<Plain>,
    freed: Vec<Key>,
}

impl Trial<'_> {
    fn allocate(&mut self) {
        let (size, is_zero) = ([WINDOW, LARGE][self.random.random_range(0..2)], self.random.random());
        let key = self
            .memory
            .allocate(Origin::Heap(0), size, 8, if is_zero { Value::ZERO } else { Value::UNINITIALIZED })
            .unwrap();
        let start = if size == LARGE { 4096 - 8 } else { 0 };
        self.objects.push(Plain { key, start, bytes: vec![is_zero.then_some(0); WINDOW as usize] });
    }

    /// An object, and an offset into its window.
    fn place(&mut self, bytes: u64) -> (usize, u64) {
        let offset = self.random.random_range(0..=WINDOW - bytes);
        (
            self.random.random_range(0..self.objects.len()),
            if self.random.random() { offset } else { offset / bytes * bytes },
        )
    }

    fn write(&mut self) {
        let bytes = [1, 2, 4, 8, 10, 16][self.random.random_range(0..6)];
        let ((index, offset), width) = (self.place(bytes), 8 * bytes as u32);
        let (bits, kind) = (self.random.random::<u128>() & mask(width), self.random.random_range(0..3));
        let term = match kind {
            0 => self.terms.leaf(Node::Uninitialized, Sort::bits(width)),
            1 => self.terms.integer(bits, width),
            _ => {
                let variable = self.terms.leaf(Node::Variable(self.random.random()), Sort::bits(width));
                self.evaluator.assign(&self.terms, variable, Number::Bits(bits));
                variable
            }
        };
        let (object, value) = (&mut self.objects[index], Value::of(&self.terms, term));
        if self.random.random()
            || self
                .memory
                .store_quickly(Value::pointer(object.key, (object.start + offset) as i64), width as u8, value)
                .is_none()
        {
            self.memory.write(&mut self.terms, object.key, object.start + offset, width, value).unwrap();
        }
        (0..bytes)
            .for_each(|byte| object.bytes[(offset + byte) as usize] = (kind > 0).then_some((bits >> (8 * byte)) as u8));
    }

    fn copy_or_fill(&mut self) {
        let bytes = self.random.random_range(1..=WINDOW);
        let ((target, to), (source, from)) = (self.place(bytes), self.place(bytes));
        let [to_place, from_place] = [(target, to), (source, from)]
            .map(|(index, offset)| (self.objects[index].key, self.objects[index].start + offset));
        let mut content = self.objects[source].bytes[from as usize..][..bytes as usize].to_vec();
        if self.random.random() {
            self.memory.copy(&mut self.terms, to_place, from_place, bytes).unwrap();
        } else {
            let byte = self.terms.integer(from.into(), 8);
            self.memory.fill(&mut self.terms, to_place.0, to_place.1, bytes, byte).unwrap();
            content.fill(Some(from as u8));
        }
        self.objects[target].bytes[to as usize..][..bytes as usize].copy_from_slice(&content);
    }

    fn check_read(&mut self) {
        let bytes = [1, 2, 4, 8, 10, 16][self.random.random_range(0..6)];
        let ((index, offset), width) = (self.place(bytes), 8 * bytes as u32);
        let object = &self.objects[index];
        let value = self.memory.read(&mut self.terms, object.key, object.start + offset, width);
        let quick = self.memory.load_quickly(Value::pointer(object.key, (object.start + offset) as i64), width as u8);
        assert!(quick.is_none_or(|quick| quick == value));
        let bits = value.to_bits(&mut self.terms, width);
        for byte in 0..bytes {
            let piece = self.terms.extract(bits, 8 * byte as u32, 8);
            let found = (!self.terms.has(piece, Flags::UNINITIALIZED))
                .then(|| self.evaluator.evaluate(&self.terms, piece).as_number().unwrap());
            assert_eq!(found, object.bytes[(offset + byte) as usize].map(|byte| Number::Bits(byte.into())));
        }
        assert!(self.freed.iter().all(|key| self.memory.object(*key).is_none_or(|object| !object.is_alive())));
        assert!(self.freed.iter().all(|key| self.memory.load_quickly(Value::pointer(*key, 0), 8).is_none()));
        assert_eq!(self.memory.living_objects().count(), self.objects.len());
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn memory_agrees_with_plain_bytes(seed: u64) {
        let arena = Bump::new();
        let (terms, random) = (Terms::new(&arena, Literals::Simplest), StdRng::seed_from_u64(seed));
        let mut trial = Trial { memory: Memory::default(), terms, evaluator: Evaluator::default(), random, objects: Vec::new(), freed: Vec::new() };
        let mut marks = Vec::new();
        trial.allocate();
        for _ in 0..100 {
            match trial.random.random_range(0..16) {
                0 => trial.allocate(),
                1 if trial.objects.len() > 1 => {
                    let (index, _) = trial.place(1);
                    trial.freed.push(trial.objects[index].key);
                    trial.memory.free(trial.objects.swap_remove(index).key);
                }
                2 | 3 => marks.push((trial.memory.mark(), trial.objects.clone(), trial.freed.clone())),
                4 | 5 => {
                    if let Some((mark, objects, freed)) = if trial.random.random() { marks.pop() } else { marks.last().cloned() } {
                        trial.memory.restore(mark);
                        (trial.objects, trial.freed) = (objects, freed);
                    }
                }
                6 => {
                    let (index, _) = trial.place(1);
                    trial.memory.reset(trial.objects[index].key, Value::UNINITIALIZED).unwrap();
                    trial.objects[index].bytes.fill(None);
                }
                7..=9 => trial.copy_or_fill(),
                _ => trial.write(),
            }
            (0..3).for_each(|_| trial.check_read());
        }
    }
}

#[test]
fn a_huge_object_takes_room_only_where_it_is_written() {
    let arena = Bump::new();
    let (mut memory, mut terms) = (Memory::default(), Terms::new(&arena, Literals::Simplest));
    let [old, new] = [0; 2].map(|_| memory.allocate(Origin::Heap(0), LARGE, 16, Value::ZERO).unwrap());
    memory.write(&mut terms, old, LARGE / 2, 64, Value::integer(7)).unwrap();
    memory.copy(&mut terms, (new, 0), (old, 0), LARGE).unwrap();
    assert_eq!(memory.read(&mut terms, new, LARGE / 2, 64), Value::integer(7));
    assert_eq!(memory.words, 2 * object::PAGE_WORDS);
}

#[test]
fn a_long_loop_leaves_a_short_trail() {
    let mut memory = Memory::default();
    let counter = memory.allocate(Origin::Managed, 8, 8, Value::ZERO).unwrap();
    let mark = memory.mark();
    for turn in 0..1000 {
        memory.store_quickly(Value::pointer(counter, 0), 64, Value::integer(turn)).unwrap();
        let scratch = memory.allocate(Origin::Heap(0), 8, 8, Value::ZERO).unwrap();
        memory.free(scratch);
    }
    assert_eq!((memory.trail.len() - mark.trail, memory.objects.len()), (2, 2));
}
