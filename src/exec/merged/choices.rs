//! A choice becomes a few new variables of the diagram, and its result has a case for each alternative.

use rustc_hash::FxHashMap;

use super::{Attempt, Merger, lift::Reach, obstacle, scout::Context};
use crate::{
    exec::{Stop, path::Alternatives},
    guarded::{Choice, Diagram, Guard, Level},
    ir::Register,
    memory::Value,
};

const MOST_ALTERNATIVES: u32 = 1 << 10;
const MOST_ENTRIES: u64 = 1 << 10;

/// The choices that were made, in an order that every path agrees with.
pub(super) struct Choices {
    made: Vec<Choice>,
    contexts: Vec<Context>,
    /// The last level of each choice, by where it was made.
    levels: FxHashMap<Context, Vec<Level>>,
    /// Two matrices mostly meet entry by entry. So the choices of a context stand beside those of its partner.
    partners: FxHashMap<Context, Context>,
    /// The places of the entries of each size of matrix whose choices say which entry they are for.
    grids: FxHashMap<u64, Vec<Level>>,
}

impl Choices {
    pub fn new(partners: FxHashMap<Context, Context>) -> Self {
        Self {
            made: Vec::new(),
            contexts: Vec::new(),
            levels: FxHashMap::default(),
            partners,
            grids: FxHashMap::default(),
        }
    }

    pub fn all(&self) -> &[Choice] {
        &self.made
    }

    pub fn context(&self, index: usize) -> Context {
        self.contexts[index]
    }

    /// The paths that take the first alternative of as many choices, from the start, as any of `paths` does.
    pub fn first_alternatives_of(&self, diagram: &Diagram, paths: Guard) -> Guard {
        let mut firsts = Guard::ALL;
        for choice in &self.made {
            match diagram.and(firsts, choice.code(diagram, 0)) {
                longer if diagram.meets(longer, paths) => firsts = longer,
                _ => break,
            }
        }
        firsts
    }

    fn neighbour(&self, context: Context) -> Option<Level> {
        let position = self.levels.get(&context).map_or(0, Vec::len);
        self.levels.get(self.partners.get(&context)?)?.get(position).copied()
    }
}

impl Merger<'_, '_> {
    pub(super) fn choose(&mut self, arguments: &[Register]) -> Attempt<Value> {
        let operands: Vec<Value> = arguments.iter().map(|register| self.get(*register)).collect();
        if self.is_comparison() {
            self.require_uniform(&operands, "two programs are compared, and a choice is not made alike on all paths")?;
            let count = operands.first().and_then(|count| count.as_integer()).unwrap_or(2);
            if let Some(taken) = self.machine.recall_choice(count as u32) {
                return Ok(taken);
            }
        }
        let cases = self.lift(self.run.here, &operands, Reach::Passes, |machine, values| {
            match machine.with_registers(arguments, values, |machine| machine.step()) {
                Err(Stop::Fork(Alternatives::Numbers { count, .. })) => Ok(count),
                result => Err(result.err().unwrap_or(Stop::Abandon)),
            }
        })?;
        let mut counts: Vec<(Guard, u32)> = Vec::new();
        for (share, count) in cases {
            match counts.iter_mut().find(|(_, known)| *known == count) {
                Some((paths, _)) => *paths = self.diagram.or(*paths, share.paths),
                None => counts.push((share.paths, count)),
            }
        }
        for (paths, _) in &mut counts {
            let sequences = self.run.values.conditions.for_some_inputs(*paths);
            if !self.diagram.contains(*paths, self.diagram.and(sequences, self.run.kept)) {
                return obstacle("whether a choice is made, or among how many, depends on the inputs");
            }
            // Where the choice is made on all paths that are left, its guard need not say which those are.
            *paths = if *paths == self.run.kept { Guard::ALL } else { sequences };
        }
        let Some(most) = counts.iter().map(|(_, count)| *count).max() else { return Ok(Value::ZERO) };
        if most > MOST_ALTERNATIVES {
            return obstacle("a choice has more than 1,024 alternatives");
        }
        let (context, bits) = (self.machine.context(), most.next_power_of_two().ilog2());
        let (choices, conditions) = (&mut self.run.choices, &mut self.run.values.conditions);
        let neighbour = match operands.iter().map(|operand| operand.as_integer()).collect::<Vec<_>>()[..] {
            [_, Some(position), Some(entries @ ..=MOST_ENTRIES)] => {
                let grid = choices
                    .grids
                    .entry(entries)
                    .or_insert_with(|| (0..entries).map(|_| conditions.add_place()).collect());
                grid.get(position as usize).copied()
            }
            _ => choices.neighbour(context),
        };
        let levels = if bits == 0 { 0..0 } else { conditions.add_choice_bits(bits, neighbour) };
        choices.levels.entry(context).or_default().extend(levels.clone().last());
        let choice = Choice { levels, counts };
        let alternatives = choice.alternatives(self.diagram);
        choices.made.push(choice);
        choices.contexts.push(context);
        let taken = self.unite(alternatives.into_iter().zip((0..).map(Value::integer)))?;
        self.machine.keep_choice(most, taken);
        Ok(taken)
    }
}
