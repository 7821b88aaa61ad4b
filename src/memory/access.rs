//! Reading and writing objects. The quick ways check everything; the others trust their caller.

use super::{Change, Exhausted, Key, MOST_WORDS, Memory, TOO_MUCH_WRITTEN, Value, object::PAGE_WORDS};
use crate::term::{Term, Terms};

/// The bytes that a value of this many bits takes.
fn bytes_of(width: u32) -> u64 {
    width.div_ceil(8).into()
}

/// The pieces of a range that each lie in one word: its index, and the piece's start and length there.
fn pieces(offset: u64, bytes: u64) -> impl Iterator<Item = (u64, u32, u32)> {
    let end = offset + bytes;
    (offset / 8..end.div_ceil(8)).map(move |index| {
        let start = offset.max(8 * index);
        (index, (start % 8) as u32, (end.min(8 * index + 8) - start) as u32)
    })
}

impl Memory {
    /// A load, if it is allowed and plain.
    #[inline(always)]
    pub fn load_quickly(&self, pointer: Value, width: u8) -> Option<Value> {
        let object = self.objects.get(Key(pointer.head).slot())?;
        let (offset, bytes) = (pointer.bits, u32::from(width / 8));
        let word = object.cells.get((offset / 8) as usize)?.value;
        let start = (offset % 8) as u32;
        if object.read_key.0 != pointer.head || offset + u64::from(bytes) > object.size || start + bytes > 8 {
            return None;
        }
        match width {
            64 => (!word.is_parts()).then_some(word),
            8 | 16 | 32 => word.read_quickly(start, bytes),
            _ => None,
        }
    }

    /// A store, if it is allowed and plain.
    #[inline(always)]
    pub fn store_quickly(&mut self, pointer: Value, width: u8, value: Value) -> Option<()> {
        let slot = Key(pointer.head).slot();
        let object = self.objects.get_mut(slot)?;
        let (offset, bytes) = (pointer.bits, u32::from(width / 8));
        let cell = object.cells.get_mut((offset / 8) as usize)?;
        let start = (offset % 8) as u32;
        if object.write_key.0 != pointer.head || offset + u64::from(bytes) > object.size || start + bytes > 8 {
            return None;
        }
        let word = match width {
            64 => value,
            8 | 16 | 32 => cell.value.write_quickly(start, bytes, value)?,
            _ => return None,
        };
        if cell.stamp != self.epoch {
            cell.stamp = self.epoch;
            self.trail.push(Change::Word { slot: slot as u32, index: (offset / 8) as u32, old: cell.value });
        }
        cell.value = word;
        Some(())
    }

    fn set_word(&mut self, key: Key, index: u64, word: Value) -> Result<(), Exhausted> {
        let object = &mut self.objects[key.slot()];
        if object.word(index) == word {
            return Ok(());
        }
        let before = object.weight();
        let cell = object.cell(index);
        if cell.stamp != self.epoch {
            cell.stamp = self.epoch;
            self.trail.push(Change::Word { slot: key.slot() as u32, index: index as u32, old: cell.value });
        }
        cell.value = word;
        self.words += object.weight() - before;
        if self.words > MOST_WORDS { Err(TOO_MUCH_WRITTEN) } else { Ok(()) }
    }

    pub fn read(&self, terms: &mut Terms<'_>, key: Key, offset: u64, width: u32) -> Value {
        let object = &self.objects[key.slot()];
        let (word, start) = (object.word(offset / 8), (offset % 8) as u32);
        if width == 64 && start == 0 && (!word.is_parts() || word == Value::UNINITIALIZED) {
            return word;
        }
        if width < 64
            && width.is_multiple_of(8)
            && start + width / 8 <= 8
            && let Some(value) = word.read_quickly(start, width / 8)
        {
            return value;
        }
        let mut bits: Option<Term> = None;
        for (index, start, bytes) in pieces(offset, bytes_of(width)) {
            let piece = object.word(index).read_bytes(terms, start, bytes);
            bits = Some(bits.map_or(piece, |low| terms.concat(piece, low)));
        }
        let bits = bits.map(|bits| terms.extract(bits, 0, width));
        bits.map_or(Value::ZERO, |bits| Value::of(terms, bits))
    }

    pub fn write(
        &mut self,
        terms: &mut Terms<'_>,
        key: Key,
        offset: u64,
        width: u32,
        value: Value,
    ) -> Result<(), Exhausted> {
        let start = (offset % 8) as u32;
        if width == 64 && start == 0 {
            return self.set_word(key, offset / 8, value);
        }
        if width < 64
            && width.is_multiple_of(8)
            && start + width / 8 <= 8
            && let Some(word) = self.objects[key.slot()].word(offset / 8).write_quickly(start, width / 8, value)
        {
            return self.set_word(key, offset / 8, word);
        }
        let bits = value.to_bits(terms, width);
        let bits = terms.zero_extend(bits, 8 * bytes_of(width) as u32);
        let mut done = 0;
        for (index, start, bytes) in pieces(offset, bytes_of(width)) {
            let piece = terms.extract(bits, done, 8 * bytes);
            let word = self.objects[key.slot()].word(index).write_bytes(terms, start, piece);
            self.set_word(key, index, word)?;
            done += 8 * bytes;
        }
        Ok(())
    }

    /// Copies as if through a buffer.
    pub fn copy(
        &mut self,
        terms: &mut Terms<'_>,
        to: (Key, u64),
        from: (Key, u64),
        size: u64,
    ) -> Result<(), Exhausted> {
        let (source, target) = (&self.objects[from.0.slot()], &self.objects[to.0.slot()]);
        // Pages that neither side has written need no copy, if they would read the same.
        let is_blank = |object: &super::Object, offset: u64, bytes: u64| {
            !object.is_dense()
                && [offset, offset + bytes - 1].iter().all(|at| !object.pages.0.contains_key(&(at / 8 / PAGE_WORDS)))
        };
        let may_skip = source.background == target.background
            && (source.background == Value::ZERO || source.background == Value::UNINITIALIZED);
        let is_backwards = to.0 == from.0 && to.1 > from.1;
        let chunks = size.div_ceil(8 * PAGE_WORDS);
        let mut buffer = smallvec::SmallVec::<[(u64, u32, Value); 16]>::new();
        for chunk in 0..chunks {
            let first = 8 * PAGE_WORDS * if is_backwards { chunks - 1 - chunk } else { chunk };
            let length = (size - first).min(8 * PAGE_WORDS);
            if may_skip
                && is_blank(&self.objects[from.0.slot()], from.1 + first, length)
                && is_blank(&self.objects[to.0.slot()], to.1 + first, length)
            {
                continue;
            }
            let mut done = first;
            while done < first + length {
                // The widest piece that is aligned on both sides keeps typed values whole.
                let bytes =
                    1 << ((from.1 + done) | (to.1 + done) | 8).trailing_zeros().min((first + length - done).ilog2());
                buffer.push((done, 8 * bytes as u32, self.read(terms, from.0, from.1 + done, 8 * bytes as u32)));
                done += bytes;
            }
            for (at, width, value) in buffer.drain(..) {
                self.write(terms, to.0, to.1 + at, width, value)?;
            }
        }
        Ok(())
    }

    /// Sets every byte of a range to `byte`, a term of 8 bits.
    pub fn fill(
        &mut self,
        terms: &mut Terms<'_>,
        key: Key,
        offset: u64,
        size: u64,
        byte: Term,
    ) -> Result<(), Exhausted> {
        let bits = (0..3).fold(byte, |bits, _| terms.concat(bits, bits));
        let word = Value::of(terms, bits);
        if size == self.objects[key.slot()].size {
            return self.reset(key, word);
        }
        let object = &self.objects[key.slot()];
        let mut ranges = vec![(offset, offset + size)];
        if !object.is_dense() && object.background == word {
            // Pages that were never written hold it already.
            let pages = object
                .pages
                .0
                .keys()
                .map(|page| (offset.max(8 * PAGE_WORDS * page), (offset + size).min(8 * PAGE_WORDS * (page + 1))));
            ranges = pages.filter(|(start, end)| start < end).collect();
        }
        for (index, start, bytes) in ranges.into_iter().flat_map(|(start, end)| pieces(start, end - start)) {
            let new = if bytes == 8 {
                word
            } else {
                let piece = terms.extract(bits, 0, 8 * bytes);
                self.objects[key.slot()].word(index).write_bytes(terms, start, piece)
            };
            self.set_word(key, index, new)?;
        }
        Ok(())
    }

    /// Sets every word of an object.
    pub fn reset(&mut self, key: Key, word: Value) -> Result<(), Exhausted> {
        let object = &mut self.objects[key.slot()];
        if object.is_dense() {
            return (0..object.size.div_ceil(8)).try_for_each(|index| self.set_word(key, index, word));
        }
        let (weight, background) = (object.weight(), std::mem::replace(&mut object.background, word));
        let pages = std::mem::take(&mut object.pages);
        if object.born == self.epoch {
            self.words -= weight;
        } else {
            self.trail.push(Change::Pages { slot: key.slot() as u32, old: Box::new((pages, background)) });
        }
        Ok(())
    }

    /// All that the living objects hold, in a form that is equal for equal memories.
    pub fn contents(&self) -> impl Iterator<Item = Value> {
        let mut objects: Vec<_> = self.living_objects().filter(|object| object.write_key != Key::NONE).collect();
        objects.sort_by_key(|object| object.key.serial());
        objects.into_iter().flat_map(|object| {
            let words = object.stored_words().filter(|(_, word)| *word != object.background);
            let words = words.flat_map(|(index, word)| [Value::integer(index), word]);
            [Value::pointer(object.key, 0), object.background].into_iter().chain(words)
        })
    }
}
