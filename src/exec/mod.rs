//! The semantics of one path: instructions, builtins, and the decisions that make paths differ.
//!
//! An instruction that forks starts again afterwards, on each side, and then finds its question
//! settled. So it must ask all its questions before it changes anything.

mod builtins;
mod indexed;
mod instructions;
mod merged;
mod observe;
mod path;
mod stack;
mod stop;

use std::rc::Rc;

use bumpalo::Bump;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

pub(crate) use self::{
    builtins::Symbol,
    merged::MergeRecord,
    observe::Observer,
    path::{Existence, ForkKind, Guide, Log},
    stop::{Fault, Stop},
};
use self::{
    builtins::{Process, Symbols},
    indexed::Indexed,
    instructions::{Access, Repeats, Touch},
    merged::Merging,
    path::{Decisions, Path},
    stack::Stack,
    stop::{Cause, Flow},
};
use crate::{
    Options,
    ir::{Program, SiteId},
    memory::{Memory, Value},
    solver::Backend,
    term::Terms,
    vocabulary::{Incomplete, Kind, LineProfile, Reason},
};

/// The instructions between two looks at the clock and at the other workers.
const POLL_INTERVAL: u64 = 1 << 15;
/// The most terms that one path may hold.
const MOST_TERMS: usize = 1 << 24;

/// The state of a path that seldom changes. A fork shares it, and the first change copies it.
#[derive(Clone, Default)]
pub(crate) struct PathData {
    pub symbols: Symbols,
    process: Process,
    decisions: Decisions,
    repeats: Repeats,
    indexed: Indexed,
}

/// What a machine has found out besides the ends of its paths.
#[derive(Default)]
pub(crate) struct Findings {
    pub forks: u64,
    /// Checks that stayed unsettled on paths that went on.
    pub gaps: Vec<Incomplete>,
    /// One for each of the program's cover points.
    pub covered: Vec<bool>,
    pub profile: FxHashMap<SiteId, LineProfile>,
    /// Paths that a merged run has shown to pass, beyond those whose ends are told one by one.
    pub merged_paths: UBig,
    /// By the site of the fork below which paths were merged.
    pub merges: FxHashMap<SiteId, MergeRecord>,
}

/// Runs the paths of one task, depth first.
pub(crate) struct Machine<'a> {
    pub program: &'a Program,
    pub options: &'a Options,
    pub terms: Terms<'a>,
    pub path: Path<'a>,
    pub data: Rc<PathData>,
    pub findings: Findings,
    /// What this path has printed.
    pub output: String,
    pub observer: Option<Box<Observer>>,
    /// The instructions that this path has run.
    pub steps: u64,
    memory: Memory,
    stack: Stack<'a>,
    merging: Merging,
    /// The accesses that passed the plain checks, while a merged run wants to know.
    touches: Option<Vec<Touch>>,
    poll_at: u64,
    /// The times that this path has reached the head of a loop.
    loop_heads: u64,
    /// The first contents of a frame, for each function that was called.
    templates: Vec<Option<Rc<[Value]>>>,
    has_started: bool,
}

impl<'a> Machine<'a> {
    /// A machine that will follow `log` from the start of the program, and search on from there.
    pub fn new(
        program: &'a Program,
        options: &'a Options,
        arena: &'a Bump,
        backend: Rc<Backend>,
        guide: Guide<'a>,
        log: Log,
    ) -> Self {
        let terms = Terms::new(arena, options.literals);
        Self {
            program,
            options,
            path: Path::new(&terms, options, backend, guide, log),
            terms,
            data: Rc::default(),
            findings: Findings { covered: vec![false; program.cover_points.len()], ..Findings::default() },
            output: String::new(),
            observer: None,
            steps: 0,
            memory: Memory::default(),
            stack: Stack::default(),
            merging: Merging::default(),
            touches: None,
            poll_at: POLL_INTERVAL,
            loop_heads: 0,
            templates: vec![None; program.functions.len()],
            has_started: false,
        }
    }

    /// Runs until the path ends, or until it is time to look up. After [`Stop::Poll`], call it again.
    pub fn run(&mut self) -> Stop {
        if !std::mem::replace(&mut self.has_started, true)
            && let Err(stop) = self.start()
        {
            return self.conclude(stop);
        }
        if self.merging.is_under_way()
            && let Err(stop) = self.go_on_merging()
        {
            return stop;
        }
        loop {
            if self.steps >= self.poll_at {
                self.poll_at = self.steps + POLL_INTERVAL;
                if self.terms.weight() > MOST_TERMS {
                    return Stop::gap(Reason::Limit, "one path built more than 16 million terms; lower the bounds");
                }
                if self.limit_speculation().is_err() {
                    self.abandon_speculation();
                }
                return Stop::Poll;
            }
            let result = if self.observer.is_some() {
                self.step_observed()
            } else {
                self.run_quickly::<false>();
                self.step()
            };
            if self.options.audit {
                self.review();
            }
            if let Err(stop) = result.or_else(|stop| self.recover(stop)) {
                return self.conclude(stop);
            }
        }
    }

    /// Deals with a stop that need not end the path.
    #[inline]
    fn recover(&mut self, stop: Stop) -> Flow<()> {
        match stop {
            Stop::Retry => Ok(()),
            Stop::Interrupted => Err(stop),
            _ if self.path.is_trying_arms() => {
                self.abandon_speculation();
                Ok(())
            }
            Stop::Fork(alternatives) => self.reach_fork(alternatives),
            Stop::Fault(_) | Stop::Undefined(_) | Stop::Gap(_) if self.has_pushed_assumptions() => {
                match self.excuse(stop) {
                    Err(stop @ (Stop::Fork(_) | Stop::Retry)) => self.recover(stop),
                    result => result,
                }
            }
            _ => Err(stop),
        }
    }

    fn start(&mut self) -> Flow<()> {
        self.create_globals()?;
        self.start_phase(0)
    }

    /// The memory that terms and caches hold, counted in terms.
    pub fn weight(&self) -> usize {
        self.terms.weight() + self.path.weight()
    }

    fn data_mut(&mut self) -> &mut PathData {
        Rc::make_mut(&mut self.data)
    }

    #[inline]
    fn checks(&self, kind: Kind) -> bool {
        self.options.checks(kind)
    }
}
