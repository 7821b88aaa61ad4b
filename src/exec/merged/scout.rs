//! Follows single paths below a fork, to see what enumerating them all would cost. Nothing of them is kept.

use std::hash::BuildHasher;

use indexmap::IndexMap;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{
    exec::{
        Machine, Stop,
        path::{Alternatives, Occasion, Trial},
    },
    ir::Instruction,
    term::{Flags, Node, Term},
};

/// With so many forks on one path, enumerating is out of the question.
pub(super) const MOST_FORKS: usize = 256;
/// A scout gives up after so many steps for each fork, or in all.
const STEPS_FOR_A_FORK: u64 = 1 << 20;
const MOST_STEPS: u64 = 1 << 25;
/// What a fork and a question to the solver cost, in plain steps.
const STEPS_OF_A_FORK: f64 = 64.0;
const STEPS_OF_A_QUESTION: u64 = 2000;
/// A fork that is met so often on one path is in a loop. One that is met less often sets a size.
const REPEATS_OF_A_LOOP: usize = 3;

/// The calls in progress and the place within the last, as a hash; and that place in the source alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Context(u64, u64);

struct Fork {
    context: Context,
    alternatives: Alternatives,
    purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// It fixes the size of an object.
    Size,
    /// It fixes a count of conditions. That would tie them all together, so it is better merged.
    Count(Term),
    Other,
}

/// One path.
pub(super) struct Sample {
    forks: Vec<Fork>,
    /// Knuth's estimates of the number of paths, and of the plain steps that they all take.
    pub paths: f64,
    pub total_cost: f64,
    /// The steps of this one.
    pub cost: f64,
    pub has_failed: bool,
}

impl Sample {
    pub fn depth(&self) -> usize {
        self.forks.len()
    }

    pub fn branches_on_inputs(&self) -> bool {
        self.forks.iter().any(|fork| matches!(fork.alternatives, Alternatives::Conditions { .. }))
    }

    /// How many forks come before the first that is in a loop, or counts what one has found.
    pub fn forks_before_loop(&self) -> Option<usize> {
        let mut repeats = FxHashMap::<Context, usize>::default();
        self.forks
            .iter()
            .filter(|fork| fork.purpose != Purpose::Size)
            .for_each(|fork| *repeats.entry(fork.context).or_default() += 1);
        self.forks.iter().position(|fork| {
            matches!(fork.purpose, Purpose::Count(_))
                || repeats.get(&fork.context).is_some_and(|count| *count >= REPEATS_OF_A_LOOP)
        })
    }

    /// For each run of choices, an earlier one that is like it: made by the same line, or of the same length and kind.
    pub fn partners(&self) -> FxHashMap<Context, Context> {
        let mut runs = IndexMap::<Context, Vec<u32>, FxBuildHasher>::default();
        for fork in self.forks.iter().filter(|fork| matches!(fork.alternatives, Alternatives::Numbers { .. })) {
            runs.entry(fork.context).or_default().push(fork.alternatives.count());
        }
        let partner = |(context, counts): (&Context, &Vec<u32>)| {
            let mut earlier = runs.iter().take_while(|(other, _)| *other != context);
            let is_like = |(other, others): &(&Context, &Vec<u32>)| {
                other.1 == context.1 || (counts.len() >= REPEATS_OF_A_LOOP && *others == counts)
            };
            Some((*context, *earlier.find(is_like)?.0))
        };
        runs.iter().filter_map(partner).collect()
    }
}

impl Machine<'_> {
    pub(super) fn context(&self) -> Context {
        let places: Vec<_> = self.stack.frames().iter().map(|frame| frame.function.sites[frame.pc as usize]).collect();
        let site = self.program.site(self.site());
        // Without debug information all the sites of a function are one.
        let pc = (site.line == 0).then_some(self.stack.top().pc);
        let source = FxBuildHasher.hash_one((&site.file, site.line, site.column, &site.function, pc));
        Context(FxBuildHasher.hash_one((places, source)), source)
    }

    /// Follows the path that takes the first alternative of so many forks, and then random ones. It starts at a fork.
    pub(super) fn scout(&mut self, first: Alternatives, leftmost: usize, seed: u64, trial: Trial) -> Sample {
        let checkpoint = self.begin_trial(trial);
        let (mut random, start, asked) = (Xoshiro256PlusPlus::seed_from_u64(seed), self.steps, self.questions());
        let (mut forks, mut result) = (Vec::new(), Err(Stop::Fork(first)));
        let cost_so_far =
            |machine: &Self| (machine.steps - start + STEPS_OF_A_QUESTION * (machine.questions() - asked)) as f64;
        let (mut paths, mut total_cost, mut cost) = (1.0, 0.0, 0.0);
        let has_failed = loop {
            match result {
                Ok(()) | Err(Stop::Retry) => {}
                Err(Stop::Interrupted) => break false,
                Err(_) if self.path.is_trying_arms() => self.abandon_speculation(),
                Err(Stop::Fork(alternatives)) if forks.len() < MOST_FORKS => {
                    let taken = if forks.len() < leftmost { 0 } else { random.random_range(0..alternatives.count()) };
                    total_cost += paths * (cost_so_far(self) - cost + STEPS_OF_A_FORK);
                    cost = cost_so_far(self);
                    let purpose = self.purpose_of(alternatives);
                    if let Purpose::Count(count) = purpose
                        && forks.iter().all(|fork: &Fork| fork.purpose != purpose)
                    {
                        // Random forks would settle on a small count, which few of the ways of the conditions give.
                        paths = f64::max(paths, 2f64.powi(self.conditions_in(count)));
                    }
                    forks.push(Fork { context: self.context(), alternatives, purpose });
                    // Where no inputs were found for one of the ways, it is likely impossible.
                    if !matches!(alternatives, Alternatives::Conditions { occasion: Occasion::Doubt, .. }) {
                        paths *= f64::from(alternatives.count());
                    }
                    if let Alternatives::Conditions { occasion, .. } = alternatives {
                        self.count_fork(occasion);
                    }
                    result = self.take(alternatives, taken);
                    continue;
                }
                Err(stop) => break matches!(stop, Stop::Fault(_) | Stop::Undefined(_)),
            }
            let limit = start + MOST_STEPS.min(STEPS_FOR_A_FORK * forks.len() as u64);
            if self.steps >= limit || self.terms.weight() > crate::exec::MOST_TERMS {
                break false;
            }
            self.poll_at = limit;
            self.run_quickly::<false>();
            result = self.step();
        };
        total_cost += paths * (cost_so_far(self) - cost);
        let cost = cost_so_far(self);
        self.end_trial(checkpoint, false);
        Sample { forks, paths, total_cost, cost, has_failed }
    }

    fn conditions_in(&self, count: Term) -> i32 {
        let parts = self.terms.subterms(count).into_iter();
        parts.filter(|part| matches!(self.terms.node(*part), Node::Compare(..))).take(MOST_FORKS).count() as i32
    }

    fn purpose_of(&self, alternatives: Alternatives) -> Purpose {
        let Alternatives::Conditions { occasion: Occasion::Split(term), .. } = alternatives else {
            return Purpose::Other;
        };
        match self.instruction() {
            Instruction::Allocate { .. } | Instruction::Builtin { .. } => {
                if self.terms.has(term, Flags::SELECT | Flags::REAL) { Purpose::Count(term) } else { Purpose::Size }
            }
            _ => Purpose::Other,
        }
    }
}
