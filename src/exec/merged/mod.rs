//! Runs all the paths below a fork at once, on guarded values.
//!
//! A merged run only ever shows that paths pass. It has no checks of its own: it runs the plain instruction on each
//! case of the operands, and whatever fails there is a suspect. The plain search then goes straight to the first
//! suspect, so violations are found, confirmed and reported as they always are.

mod builtins;
mod choices;
mod descent;
mod equality;
mod flow;
mod heap;
mod instructions;
mod lift;
mod objects;
mod plan;
mod possible;
mod reals;
mod schedule;
mod scout;

use std::rc::Rc;

use dashu_int::UBig;
use rustc_hash::FxHashSet;

pub(crate) use self::plan::{MergeRecord, Merging};
use self::{choices::Choices, descent::Descent, flow::Activation, objects::Objects, possible::Prover};
use super::{Machine, Stop};
use crate::{
    guarded::{Counts, Diagram, Guard, TooLarge, Values},
    ir::SiteId,
    solver::Answer,
    vocabulary::Kind,
};

/// The work between two polls.
const SLICE: u64 = 1 << 14;
/// What a question to the solver costs, in operations on the diagram.
const WORK_OF_A_QUESTION: u64 = 64;
/// Questions may take far longer than that, so they have a limit of their own.
const MOST_QUESTIONS: u64 = 1 << 19;

/// What keeps paths from being merged.
pub(super) struct Obstacle(String);

impl From<TooLarge> for Obstacle {
    fn from(cause: TooLarge) -> Self {
        Self(cause.0.into())
    }
}

type Attempt<T> = Result<T, Obstacle>;

fn obstacle<T>(message: impl Into<String>) -> Attempt<T> {
    Err(Obstacle(message.into()))
}

/// How a merged run ends.
enum Verdict {
    /// Every path passes. So many sequences of choices run to the end.
    Passed(UBig),
    /// Whether some input is known to take a path that passes, too. The descent may skip all of those.
    Suspected(Box<Descent>, bool),
    Failed(Obstacle, SiteId),
}

/// The state of a merged run, beside the machine's stack and memory.
struct Run {
    diagram: Rc<Diagram>,
    values: Values,
    prover: Prover,
    choices: Choices,
    objects: Objects,
    /// One for each frame of the stack.
    activations: Vec<Activation>,
    /// The paths that stand at the current instruction.
    here: Guard,
    /// All paths but those that were pruned, handed back as suspects, or found impossible.
    kept: Guard,
    suspects: Guard,
    /// Some inputs were left out, so a sequence of choices may have none.
    assumes_of_inputs: bool,
    /// Each variable has the number that it has on a plain path, as all paths have made the same ones.
    shares_variables: bool,
    /// Why paths that need not fail were handed back, and where.
    hindrance: Option<(SiteId, String)>,
    /// The cover points that this run has reached. Its work must not depend on what its worker has seen before.
    covered: FxHashSet<u32>,
    cases_run: u64,
    budget: u64,
}

/// A merged run at work on its machine.
struct Merger<'m, 'a> {
    machine: &'m mut Machine<'a>,
    run: &'m mut Run,
    diagram: &'m Diagram,
}

impl Run {
    fn new(diagram: Diagram, choices: Choices, budget: u64) -> Self {
        let diagram = Rc::new(diagram);
        Self {
            values: Values::new(diagram.clone()),
            diagram,
            prover: Prover::default(),
            choices,
            objects: Objects::default(),
            activations: Vec::new(),
            here: Guard::ALL,
            kept: Guard::ALL,
            suspects: Guard::NONE,
            assumes_of_inputs: false,
            shares_variables: true,
            hindrance: None,
            covered: FxHashSet::default(),
            cases_run: 0,
            budget,
        }
    }

    /// The part of the work that is cheap to ask for. Like the rest, it is the same in every worker.
    fn operations(&self) -> u64 {
        self.cases_run + self.diagram.operations() + self.values.size() + WORK_OF_A_QUESTION * self.prover.questions
    }

    fn work(&self) -> u64 {
        self.operations() + self.diagram.nodes()
    }

    /// Works for a while. Tells whether every path has ended.
    fn advance(&mut self, machine: &mut Machine<'_>) -> Attempt<bool> {
        let (diagram, end) = (self.diagram.clone(), self.operations() + SLICE);
        let mut merger = Merger { machine, run: self, diagram: &diagram };
        let result = diagram.batch(|| {
            while merger.run.operations() < end && !diagram.is_full() {
                if !merger.take_next_paths()? {
                    return Ok(true);
                }
                let (variables, is_uniform, cases) =
                    (merger.variable_count(), merger.run.here == merger.run.kept, merger.run.cases_run);
                merger.step()?;
                if merger.variable_count() != variables {
                    // One for the instruction, and one for its only case.
                    merger.run.shares_variables &=
                        is_uniform && merger.run.cases_run - cases == 2 && merger.machine.checks(Kind::Uninitialized);
                }
            }
            Ok(false)
        });
        self.check_budget().and(result)
    }

    fn check_budget(&self) -> Attempt<()> {
        if self.diagram.is_full() {
            obstacle("the diagrams outgrow their budget")
        } else if self.work() > self.budget || self.prover.questions > MOST_QUESTIONS {
            obstacle("merging is no faster here than one path at a time")
        } else {
            Ok(())
        }
    }

    /// What is known once every path has ended.
    fn conclude(mut self, machine: &mut Machine<'_>) -> Attempt<Verdict> {
        let (diagram, conditions) = (self.diagram.clone(), &self.values.conditions);
        let possible = diagram.or(self.kept, self.suspects);
        let sequences = conditions.for_some_inputs(possible);
        let is_exact = conditions.are_on_inputs_alone(&machine.terms) && !machine.has_approximate_constraints();
        if self.assumes_of_inputs {
            // A law holds only for the choices that lead to its model, so it too must hold for all of them.
            let inputs = conditions.for_all_choices(diagram.and(diagram.or(!sequences, possible), self.prover.laws()));
            if !is_exact || self.prover.can_hold(machine, &diagram, conditions, inputs) != Answer::Yes {
                return obstacle("no one input is known to satisfy the assumptions for all choices");
            }
        }
        let counts = diagram.batch(|| Counts::new(&diagram, self.choices.all(), sequences))?;
        let paths = counts.after(&diagram, 0, Guard::ALL);
        if diagram.is_full() {
            return obstacle("the diagrams outgrow their budget");
        }
        Ok(if self.suspects.is_empty() {
            Verdict::Passed(paths)
        } else {
            let some_pass = !self.kept.is_empty()
                && (!conditions.depends_on_inputs(self.kept)
                    || (is_exact && self.prover.can_hold(machine, &diagram, conditions, self.kept) == Answer::Yes));
            Verdict::Suspected(Box::new(Descent::new(self, counts)), some_pass)
        })
    }
}

impl Merger<'_, '_> {
    fn variable_count(&self) -> u32 {
        self.machine.data.symbols.variable_count()
    }

    /// Whether any input takes one of these paths.
    fn is_possible(&mut self, paths: Guard) -> Attempt<bool> {
        match self.run.prover.can_hold(self.machine, self.diagram, &self.run.values.conditions, paths) {
            Answer::Unknown => obstacle("the solver cannot tell whether some paths are possible"),
            answer => Ok(answer == Answer::Yes),
        }
    }

    fn drop_paths(&mut self, paths: Guard) {
        self.run.here = self.diagram.and(self.run.here, !paths);
        self.run.kept = self.diagram.and(self.run.kept, !paths);
    }

    /// Leaves these paths to the plain search.
    fn suspect(&mut self, mut paths: Guard) -> Attempt<()> {
        if self.is_possible(paths)? {
            if !self.run.values.conditions.depends_on_inputs(paths) {
                // The search will end at the first suspect, so what comes far later need not be known.
                paths = self.diagram.or(paths, !self.run.choices.first_alternatives_of(self.diagram, paths));
            }
            self.run.suspects = self.diagram.or(self.run.suspects, paths);
        }
        self.drop_paths(paths);
        Ok(())
    }

    /// Ends some paths as the plain instruction has ended them.
    fn end(&mut self, paths: Guard, stop: Stop) -> Attempt<()> {
        match self.machine.conclude(stop) {
            Stop::Finished => self.run.here = self.diagram.and(self.run.here, !paths),
            Stop::Pruned => {
                self.run.assumes_of_inputs |= self.run.values.conditions.depends_on_inputs(paths);
                self.drop_paths(paths);
            }
            Stop::Fault(_) | Stop::Gap(_) => self.suspect(paths)?,
            _ => return obstacle("the run was stopped"),
        }
        Ok(())
    }
}
