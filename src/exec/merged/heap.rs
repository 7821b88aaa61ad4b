//! Heap blocks whose sizes and lives depend on the path.

use rustc_hash::FxHashMap;

use super::{Attempt, Merger, lift::Reach, obstacle};
use crate::{
    exec::builtins::HEAP_ALIGNMENT,
    guarded::Guard,
    ir::{Builtin, Call},
    memory::{Key, Origin, Value},
    vocabulary::Kind,
};

/// A block and its largest size, or none for a null pointer, on some paths.
type Block = (Guard, Option<(Key, u64)>);

impl Merger<'_, '_> {
    /// The objects that a pointer points into and that some path still has, each with those of the current paths.
    fn objects_of(&mut self, pointer: Value) -> Attempt<Vec<(Guard, Key)>> {
        let cases = self.run.values.cases(&mut self.machine.terms, pointer, self.run.here)?;
        let object =
            |(guard, pointer)| Some((self.diagram.and(guard, self.run.here), self.machine.living_object(pointer)?.key));
        Ok(cases.into_iter().filter_map(object).collect())
    }

    pub(super) fn allocate(&mut self, builtin: Builtin, call: &Call) -> Attempt<()> {
        let arguments: Vec<Value> = call.arguments.iter().map(|register| self.get(*register)).collect();
        let requests = self.lift(self.run.here, &arguments, Reach::Passes, |machine, operands| {
            operands
                .iter()
                .map(|operand| machine.concrete(machine.resolved(*operand), 64))
                .collect::<Result<Vec<u64>, _>>()
        })?;
        let size_of = |numbers: &[u64]| {
            if builtin == Builtin::Calloc { numbers[0].saturating_mul(numbers[1]) } else { numbers[0] }
        };
        let Some((_, largest)) = requests.iter().max_by_key(|(_, numbers)| size_of(numbers)) else { return Ok(()) };
        if builtin == Builtin::Malloc && requests.iter().any(|(_, numbers)| numbers[1] != largest[1]) {
            return obstacle("the alignment of a block differs between paths");
        }
        let Some(&to) = call.results.first() else { return obstacle("a new block is dropped at once") };
        let largest: Vec<Value> = largest.iter().copied().map(Value::integer).collect();
        let key = self.make_object(to, &call.arguments, &largest)?;
        self.note_object(key, requests.iter().map(|(share, numbers)| (share.paths, size_of(numbers))).collect());
        Ok(())
    }

    /// The blocks that a pointer may free, with their largest sizes. Paths that may not free theirs are ended.
    fn blocks(&mut self, pointer: Value) -> Attempt<Vec<Block>> {
        let found = self.lift(self.run.here, &[pointer], Reach::Passes, |machine, operands| {
            machine.block(machine.resolved(operands[0]), "free")
        })?;
        let mut blocks = Vec::new();
        for (share, block) in found {
            let alive = block.map_or(Guard::ALL, |(key, _)| self.run.objects.alive(key));
            self.suspect(self.diagram.and(share.paths, !alive))?;
            blocks.push((self.diagram.and(share.paths, alive), block));
        }
        Ok(blocks)
    }

    fn release(&mut self, key: Key, paths: Guard) {
        if self.end_life(key, paths) && self.machine.memory.object(key).is_some_and(|object| object.is_alive()) {
            self.machine.memory.free(key);
        }
    }

    pub(super) fn reallocate(&mut self, pointer: Value, size: Value) -> Attempt<Value> {
        let sizes = self.lift(self.run.here, &[size], Reach::Passes, |machine, operands| {
            machine.concrete(machine.resolved(operands[0]), 64)
        })?;
        let blocks = self.blocks(pointer)?;
        let has_block = self.diagram.any(blocks.iter().filter(|(_, block)| block.is_some()).map(|(paths, _)| *paths));
        // A block that shrinks to nothing is only freed.
        let moving = |size: u64| self.diagram.and(self.run.here, if size == 0 { !has_block } else { Guard::ALL });
        let sizes: Vec<_> = sizes
            .into_iter()
            .map(|(share, size)| (self.diagram.and(share.paths, moving(size)), size))
            .filter(|(paths, _)| !paths.is_empty())
            .collect();
        let (largest, moved) =
            (sizes.iter().map(|(_, size)| *size).max(), self.diagram.any(sizes.iter().map(|(paths, _)| *paths)));
        let mut result = Value::ZERO;
        if let Some(largest) = largest {
            let new =
                self.machine.allocate_heap(largest, HEAP_ALIGNMENT, Value::UNINITIALIZED).ok().and_then(Value::key);
            let Some(new) = new else { return obstacle("an object cannot be made at the largest of its sizes") };
            self.note_object(new, sizes);
            for (paths, (old, size)) in blocks.iter().filter_map(|(paths, block)| Some((*paths, (*block)?))) {
                let (parts, mut start) = (self.run.objects.sizes(old).to_vec(), 0);
                for (end, is_so_large) in if parts.is_empty() { vec![(size, Guard::ALL)] } else { parts } {
                    let length = end.min(largest).saturating_sub(start);
                    self.write_through(self.diagram.and(paths, is_so_large), |machine| {
                        Ok(machine.memory.copy(&mut machine.terms, (new, start), (old, start), length)?)
                    })?;
                    start = end;
                }
            }
            result = self.unite(
                [(moved, Value::pointer(new, 0)), (self.diagram.and(self.run.here, !moved), Value::ZERO)]
                    .into_iter()
                    .filter(|(paths, _)| !paths.is_empty()),
            )?;
        }
        self.release_blocks(blocks);
        Ok(result)
    }

    pub(super) fn free(&mut self, pointer: Value) -> Attempt<()> {
        self.blocks(pointer).map(|blocks| self.release_blocks(blocks))
    }

    fn release_blocks(&mut self, blocks: Vec<Block>) {
        for (paths, block) in blocks {
            block.into_iter().for_each(|(key, _)| self.release(key, paths));
        }
    }

    pub(super) fn release_managed(&mut self, pointer: Value) -> Attempt<()> {
        for (paths, key) in self.objects_of(pointer)? {
            if self.machine.memory.object(key).is_some_and(|object| object.origin == Origin::Managed) {
                self.release(key, paths);
            }
        }
        Ok(())
    }

    pub(super) fn is_live(&mut self, pointer: Value) -> Attempt<Value> {
        let objects = self.objects_of(pointer)?.into_iter();
        self.truth_value(
            self.diagram.any(objects.map(|(paths, key)| self.diagram.and(paths, self.run.objects.alive(key)))),
        )
    }

    pub(super) fn bytes_left(&mut self, pointer: Value) -> Attempt<Value> {
        let results = self.lift(self.run.here, &[pointer], Reach::Passes, |machine, operands| {
            let pointer = machine.with_provenance(machine.resolved(operands[0]))?;
            Ok((pointer.key(), machine.bytes_left(pointer)?))
        })?;
        let mut parts = Vec::new();
        for (share, (key, left)) in results {
            let sizes = key.map_or(&[][..], |key| self.run.objects.sizes(key));
            let (largest, mut rest) = (sizes.last().map_or(0, |(size, _)| *size), share.paths);
            for (size, is_so_large) in sizes.iter().rev() {
                let Some(left) = left.as_integer() else {
                    return obstacle("a block's size is asked for at an unknown place");
                };
                parts.push((self.diagram.and(rest, *is_so_large), Value::integer(left.wrapping_sub(largest - size))));
                rest = self.diagram.and(rest, !*is_so_large);
            }
            parts.push((rest, left));
        }
        parts.retain(|(paths, _)| !paths.is_empty());
        self.unite(parts)
    }

    /// The current paths on which a heap block may be lost. It follows fewer pointers than the plain search does.
    pub(super) fn paths_that_may_leak(&mut self) -> Guard {
        let (memory, objects, here) = (&self.machine.memory, &self.run.objects, self.run.here);
        if !memory.has_heap_objects() || !self.machine.checks(Kind::MemoryLeak) {
            return Guard::NONE;
        }
        let mut living: Vec<_> = memory.living_objects().collect();
        living.sort_by_key(|object| object.key.serial());
        let (blocks, roots): (Vec<_>, Vec<_>) =
            living.into_iter().partition(|object| matches!(object.origin, Origin::Heap(_)));
        let mut lost: FxHashMap<Key, Guard> =
            blocks.iter().map(|block| (block.key, self.diagram.and(objects.alive(block.key), here))).collect();
        lost.retain(|_, paths| !paths.is_empty());
        let pointers = |value| self.run.values.pointers(&self.machine.terms, value);
        let mut found: Vec<(Guard, Key)> = self.machine.variable_roots().flat_map(pointers).collect();
        let mut holders: Vec<(Guard, Key)> = roots.iter().map(|root| (here, root.key)).collect();
        while !lost.is_empty() {
            if let Some((guard, key)) = found.pop() {
                let Some(paths) = lost.remove(&key) else { continue };
                let (reached, rest) = (self.diagram.and(paths, guard), self.diagram.and(paths, !guard));
                holders.extend((!reached.is_empty()).then_some((reached, key)));
                lost.extend((!rest.is_empty()).then_some((key, rest)));
            } else if let Some((reached, key)) = holders.pop() {
                for (index, word) in memory.object(key).into_iter().flat_map(|object| object.stored_words()) {
                    for (guard, target) in pointers(word) {
                        let holds = self.diagram.and(reached, objects.reaching(self.diagram, key, 8 * index + 8));
                        found.push((self.diagram.and(guard, holds), target));
                    }
                }
            } else {
                break;
            }
        }
        self.diagram.any(blocks.iter().filter_map(|block| lost.get(&block.key).copied()))
    }
}
