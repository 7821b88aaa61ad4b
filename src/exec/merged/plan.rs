//! Picks the forks below which paths are merged, and how much work that may take.
//!
//! Nothing here depends on a clock or on what a worker has seen before, so the report is the same at any `-j`.

use std::rc::Rc;

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::{
    Obstacle, Run, Verdict,
    choices::Choices,
    descent::Descent,
    schedule::Schedule,
    scout::{MOST_FORKS, Sample},
};
use crate::{
    exec::{
        Existence, Flow, Machine, Stop,
        path::{Alternatives, Checkpoint, Occasion, Plan, Trial},
    },
    guarded::{Diagram, Room},
    ir::{Function, Instruction, SiteId},
};

/// One unit of merged work takes about as long as so many plain steps: while the diagram fits the processor's cache,
/// which it does for so many units, and after that.
const STEPS_OF_A_UNIT: [f64; 2] = [48.0, 240.0];
const CACHED_WORK: f64 = (1 << 17) as f64;
/// Merging may take this share of what enumerating would, and a quarter of that after each costly failure.
const SHARE: f64 = 1.0 / 10.0;
/// Less work than this does not pay for setting up a diagram.
const LEAST_WORK: f64 = 8192.0;
const MOST_WORK: f64 = (1u64 << 29) as f64;
/// About a gigabyte.
const MOST_NODES: u64 = 1 << 25;
/// Fewer paths than these are counted one by one if they differ by their inputs.
const LEAST_PATHS_ON_INPUTS: f64 = 4096.0;
/// From this depth on, forks outside loops are worth merging too.
const DEPTH_OF_STRAIGHT_CODE: usize = 8;
const FORCED_WORK: u64 = 1 << 19;
const MOST_SAMPLES: u64 = 16;

struct Attempting {
    run: Run,
    checkpoint: Checkpoint,
    /// The fork to make after all, if the attempt fails.
    alternatives: Alternatives,
}

/// What came of the attempts to merge below the forks of one site.
#[derive(Default)]
pub(crate) struct MergeRecord {
    pub attempts: u64,
    pub successes: u64,
    pub paths: UBig,
    /// What stood in the way of the first that failed, and where.
    pub obstacle: Option<(SiteId, String)>,
}

/// A machine's part in merging.
#[derive(Default)]
pub(crate) struct Merging {
    attempt: Option<Box<Attempting>>,
    descent: Option<Box<Descent>>,
    schedules: FxHashMap<*const Function, Rc<Schedule>>,
    /// What the paths show that descents have skipped.
    existence: Existence,
}

impl Merging {
    #[inline]
    pub fn is_under_way(&self) -> bool {
        self.attempt.is_some()
    }

    pub(super) fn schedule(&mut self, function: &Function) -> Rc<Schedule> {
        self.schedules.entry(function).or_insert_with(|| Rc::new(Schedule::of(function))).clone()
    }
}

fn work_in(steps: f64) -> f64 {
    let [early, late] = STEPS_OF_A_UNIT;
    (steps / early).min(CACHED_WORK + (steps - CACHED_WORK * early).max(0.0) / late)
}

fn room_for(depth: usize, budget: u64) -> Room {
    let forks = if depth < MOST_FORKS { depth } else { 1 << 13 };
    Room {
        levels: (256 * forks).clamp(1 << 12, 1 << 19) as u32,
        // The library hands out nodes in blocks of 2^16.
        nodes: (budget.min(MOST_NODES) + (1 << 17)) as usize,
        cached_results: (32 * depth.pow(3)).min(budget as usize / 2).clamp(1 << 12, 1 << 23),
    }
}

impl Machine<'_> {
    /// Forks, or else starts to merge the paths below the fork.
    #[inline]
    pub(in crate::exec) fn reach_fork(&mut self, alternatives: Alternatives) -> Flow<()> {
        if self.path.may_merge_here() { self.consider(alternatives) } else { self.fork(alternatives, 0) }
    }

    #[cold]
    fn consider(&mut self, alternatives: Alternatives) -> Flow<()> {
        if self.merging.descent.is_some() {
            return self.descend(alternatives);
        }
        let is_candidate = !matches!(alternatives, Alternatives::Conditions { occasion: Occasion::Check, .. })
            && !self.has_pushed_assumptions()
            && (self.options.merge_always || self.may_fork_again(alternatives));
        if is_candidate {
            match self.budget(alternatives) {
                Ok((budget, sample)) => {
                    // Sharing out the enumeration would not help here, but sharing out the attempts does.
                    if budget >= MOST_WORK as u64 && self.sharing_shards() > 1 {
                        if !self.claim() {
                            return Err(Stop::Skipped);
                        }
                        self.path.record_plan(Plan { is_claimed: true, ..self.path.plan() });
                    }
                    let run = Run::new(
                        Diagram::new(room_for(sample.depth(), budget)),
                        Choices::new(sample.partners()),
                        budget,
                    );
                    let checkpoint = self.begin_trial(Trial::Merged);
                    self.merging.attempt = Some(Box::new(Attempting { run, checkpoint, alternatives }));
                    return Err(Stop::Poll);
                }
                Err(wait) => self.path.record_plan(Plan { wait: wait as u32, ..self.path.plan() }),
            }
        }
        self.fork(alternatives, 0)
    }

    /// Whether the fork may lie in a loop, or the path has forked so often that it makes no difference.
    fn may_fork_again(&self, alternatives: Alternatives) -> bool {
        let is_in_loop = |frame: &crate::exec::stack::Frame<'_>| {
            frame.function.code[frame.pc as usize..].iter().any(|instruction| match instruction {
                Instruction::Jump { target } => *target <= frame.pc,
                Instruction::Branch(branch) => branch.if_true.min(branch.if_false) <= frame.pc,
                _ => false,
            })
        };
        self.path.position().forks >= DEPTH_OF_STRAIGHT_CODE
            || matches!(alternatives, Alternatives::Conditions { occasion: Occasion::Split(_), .. })
            || self.stack.frames().iter().any(is_in_loop)
    }

    /// The work that merging may take here, or else after how many more forks to think about it again.
    fn budget(&mut self, alternatives: Alternatives) -> Result<(u64, Sample), usize> {
        let mut samples = vec![self.scout(alternatives, 0, 0, Trial::Unchecked)];
        if self.options.merge_always {
            return Ok((FORCED_WORK >> (2 * self.path.plan().failures.min(4)), samples.remove(0)));
        }
        let mean =
            |samples: &[Sample], of: fn(&Sample) -> f64| samples.iter().map(of).sum::<f64>() / samples.len() as f64;
        // Above the cut, each shard makes the attempt.
        let share = SHARE / f64::from(self.sharing_shards());
        let work = |samples: &[Sample]| work_in(share * mean(samples, |sample| sample.total_cost));
        for seed in 1..MOST_SAMPLES {
            // More samples are worth a small part of what is at stake, unless they can change nothing.
            let is_cheap = seed < 3 && mean(&samples, |sample| sample.cost) < 20_000.0;
            if work(&samples) < MOST_WORK && (is_cheap || mean(&samples, |sample| sample.paths) > 64.0 * seed as f64) {
                samples.push(self.scout(alternatives, 0, seed, Trial::Unchecked));
            }
        }
        let budget = work(&samples).min(4.0 * MOST_WORK) / 4f64.powi(self.path.plan().failures.into());
        let is_few = samples.iter().any(Sample::branches_on_inputs)
            && mean(&samples, |sample| sample.paths) < LEAST_PATHS_ON_INPUTS;
        let deepest = samples.into_iter().max_by_key(Sample::depth).expect("there is a first sample");
        let is_deep = self.path.position().forks >= DEPTH_OF_STRAIGHT_CODE;
        match deepest.forks_before_loop() {
            // Sizes are best forked.
            Some(forks @ 1..) => Err(forks),
            None if !is_deep && (budget < LEAST_WORK || is_few) => Err(1),
            _ if budget < LEAST_WORK || is_few => Err(2 * deepest.depth() + DEPTH_OF_STRAIGHT_CODE),
            _ if self.fails_early(alternatives) => Err(MOST_FORKS),
            _ => Ok((budget.min(MOST_WORK) as u64, deepest)),
        }
    }

    /// Whether one of the first few thousand paths fails, so that the plain search would be the quicker to find it.
    fn fails_early(&mut self, alternatives: Alternatives) -> bool {
        if self.options.max_errors > 1 || self.options.shortest {
            return false;
        }
        let first = self.scout(alternatives, usize::MAX, 0, Trial::Checked);
        first.has_failed
            || (first.depth() < MOST_FORKS
                && [4, 8, 12].into_iter().any(|last| {
                    self.scout(alternatives, first.depth().saturating_sub(last), last as u64, Trial::Checked).has_failed
                }))
    }

    pub fn existence_of_skipped_paths(&self) -> Existence {
        self.merging.existence
    }

    /// A descent leads down one path, and an attempt may be cut short.
    #[inline]
    pub(in crate::exec) fn stop_merging(&mut self) {
        self.merging.descent = None;
        if let Some(attempt) = self.merging.attempt.take() {
            self.end_trial(attempt.checkpoint, false);
        }
    }

    /// Works on the merged run for a while.
    pub(in crate::exec) fn go_on_merging(&mut self) -> Flow<()> {
        let Some(mut attempt) = self.merging.attempt.take() else { return Ok(()) };
        let steps = self.steps;
        let progress = attempt.run.advance(self);
        self.steps = steps;
        if matches!(progress, Ok(false)) {
            self.merging.attempt = Some(attempt);
            return Err(Stop::Poll);
        }
        let Attempting { mut run, checkpoint, alternatives } = *attempt;
        let (site, work, budget) = (self.user_site(), run.work(), run.budget);
        let hindrance = run.hindrance.take();
        let verdict =
            progress.and_then(|_| run.conclude(self)).unwrap_or_else(|obstacle| Verdict::Failed(obstacle, site));
        self.end_trial(checkpoint, !matches!(verdict, Verdict::Failed(..)));
        if self.path.is_stopped() {
            return Err(Stop::Interrupted);
        }
        let record = self.findings.merges.entry(self.user_site()).or_default();
        record.obstacle = record.obstacle.take().or(hindrance);
        self.act_on(verdict, alternatives, work, budget)
    }

    fn act_on(&mut self, verdict: Verdict, alternatives: Alternatives, work: u64, budget: u64) -> Flow<()> {
        let plan = self.path.plan();
        let is_own = matches!(verdict, Verdict::Failed(..)) || self.claim();
        let record = self.findings.merges.entry(self.user_site()).or_default();
        record.attempts += 1;
        match verdict {
            _ if !is_own => Err(Stop::Skipped),
            Verdict::Passed(paths) if paths.is_zero() => Err(Stop::Pruned),
            Verdict::Passed(paths) => {
                record.successes += 1;
                record.paths += &paths;
                self.findings.merged_paths += paths - UBig::ONE;
                Err(Stop::Finished)
            }
            Verdict::Suspected(descent, some_pass) => {
                if some_pass {
                    let mut existence = self.merging.existence;
                    existence.note_finished(self);
                    self.merging.existence = existence;
                }
                self.merging.descent = Some(descent);
                self.path.record_plan(Plan {
                    wait: 0,
                    failures: plan.failures.saturating_add(1),
                    is_claimed: true,
                    ..plan
                });
                self.descend(alternatives)
            }
            Verdict::Failed(Obstacle(message), site) => {
                record.obstacle.get_or_insert((site, message));
                // What stood in the way may go with the next size, but then it shows early.
                let is_early = (work as f64) < LEAST_WORK && !self.options.merge_always;
                let (setbacks, failures) = (
                    plan.setbacks.saturating_add((!is_early).into()),
                    plan.failures.saturating_add((work > budget / 64).into()),
                );
                self.path.record_plan(Plan {
                    wait: 1 << setbacks.saturating_sub(1).min(16),
                    setbacks,
                    failures,
                    ..plan
                });
                self.fork(alternatives, 0)
            }
        }
    }

    fn descend(&mut self, alternatives: Alternatives) -> Flow<()> {
        let mut descent = self.merging.descent.take();
        let skipped = descent.as_mut().and_then(|descent| descent.skip(self, alternatives));
        self.merging.descent = descent.filter(|_| skipped.is_some());
        let (count, paths) = skipped.unwrap_or_default();
        self.findings.merged_paths += paths;
        self.fork(alternatives, count)
    }
}
