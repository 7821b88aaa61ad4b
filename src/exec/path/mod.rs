//! What makes one path differ from another: its constraints, its log and its forks.
//!
//! Only this module reaches the solver and the log. Instructions ask it questions, and may read what the
//! constraints imply at a glance, which is the same in every worker.

mod arms;
mod decide;
mod existence;
mod forks;
mod guide;
mod log;
mod pushed;
mod quantifiers;
mod split;
mod trial;
mod wide;

use std::{rc::Rc, time::Instant};

pub(in crate::exec) use self::split::impossible_path;
use self::{
    arms::Speculation,
    forks::{ForkPoint, Position},
    log::{Journal, Outcome},
    pushed::Pushed,
    quantifiers::Scope,
};
pub(crate) use self::{
    existence::Existence,
    forks::{Alternatives, ForkKind, Occasion},
    guide::Guide,
    log::Log,
};
pub(super) use self::{
    log::Plan,
    trial::{Checkpoint, Trial},
};
use super::{Flow, Machine, POLL_INTERVAL, Stop};
use crate::{
    Options,
    solver::{Answer, Backend, Disagreement, Settings, Solver},
    term::{Evaluator, IdentityUse, Model, Point, Term, Terms},
    vocabulary::Reason,
};

/// The part of this module's state that a fork shares.
#[derive(Clone, Default)]
pub(super) struct Decisions {
    /// The solver could not show that the path is possible.
    is_uncertain: bool,
    pushed: Vec<Pushed>,
    /// The forks since the path was found to break one of those.
    forks_outside: u32,
    /// Outside a pushed assumption, this path has left out an instruction or more.
    has_skipped: bool,
    /// The term being split into its values, and the forks that this took so far.
    split: Option<(Term, u32)>,
    scopes: Vec<Scope>,
}

pub(crate) struct Path<'a> {
    solver: Solver<'a>,
    backend: Rc<Backend>,
    guide: Guide<'a>,
    /// Holds the trace's inputs, for `Guide::Trace`.
    guide_model: Evaluator,
    /// The choices of the guiding trace that were used.
    choices_used: usize,
    journal: Journal,
    points: Vec<ForkPoint>,
    position: Position,
    /// The sum of the hashes of the pieces that the search was cut into for shards.
    partition: u64,
    speculations: Vec<Speculation>,
    /// The next branch forks, as its arms could not be merged.
    must_fork: bool,
    trial: Option<Trial>,
    /// How often trials have asked the solver.
    questions: u64,
}

impl<'a> Path<'a> {
    pub(super) fn new(terms: &Terms<'a>, options: &Options, backend: Rc<Backend>, guide: Guide<'a>, log: Log) -> Self {
        let settings = Settings { shortcuts: options.shortcuts, identity_tests: !options.exact, audit: options.audit };
        let is_path_by_path =
            options.enumerate || options.show_steps || options.show_states || options.check_termination;
        let may_merge = matches!(guide, Guide::Search) && options.shortcuts && !is_path_by_path;
        Self {
            solver: Solver::new(terms, backend.clone(), settings),
            backend,
            guide,
            guide_model: Evaluator::default(),
            choices_used: 0,
            journal: Journal::new(log),
            points: Vec::new(),
            position: Position::root(Plan { wait: if may_merge { 0 } else { u32::MAX }, ..Plan::default() }),
            partition: 0,
            speculations: Vec::new(),
            must_fork: false,
            trial: None,
            questions: 0,
        }
    }

    pub fn constraints(&self) -> &[Term] {
        self.solver.constraints()
    }

    /// The truth of a condition that the path has settled already.
    pub(super) fn fact(&self, terms: &Terms<'a>, condition: Term) -> Option<bool> {
        self.solver.fact(terms, condition)
    }

    /// The constant that the path has pinned this very term to, or else the term.
    #[inline]
    pub(super) fn constant(&self, terms: &Terms<'a>, term: Term) -> Term {
        self.solver.constant(terms, term)
    }

    /// The term with all that is known put in.
    pub(super) fn specialised(&mut self, terms: &mut Terms<'a>, term: Term) -> Term {
        self.solver.specialised(terms, term)
    }

    pub fn bounds(&mut self, terms: &Terms<'a>, term: Term) -> &Point {
        self.solver.bounds(terms, term)
    }

    /// Small inputs that lead here, and the variables that matter.
    pub fn small_model(&mut self, terms: &mut Terms<'a>) -> Result<(Model, Vec<Term>), Answer> {
        self.solver.small_model(terms)
    }

    /// Whether every input has a value.
    pub(super) fn is_concrete(&self) -> bool {
        matches!(self.guide, Guide::Concrete(_))
    }

    pub fn is_replaying(&self) -> bool {
        self.journal.is_replaying()
    }

    #[inline]
    pub(super) fn may_merge_here(&self) -> bool {
        self.position.plan.wait == 0 && !self.is_replaying()
    }

    pub(super) fn plan(&self) -> Plan {
        self.position.plan
    }

    /// A fork must follow, unless the path ends.
    pub(super) fn record_plan(&mut self, plan: Plan) {
        self.journal.record_plan(plan);
        self.position.adopt(plan);
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.backend.is_stopped()
    }

    /// The way to here.
    pub fn so_far(&self) -> Log {
        self.journal.so_far()
    }

    /// How many choices of the guiding trace were made.
    pub fn choices_used(&self) -> usize {
        self.choices_used
    }

    pub fn partition(&self) -> u64 {
        self.partition
    }

    pub fn position(&self) -> Position {
        self.position
    }

    /// The identity tests since the last call.
    pub fn take_identity_use(&mut self) -> IdentityUse {
        self.solver.take_identity_use()
    }

    /// The memory that caches hold, counted in terms.
    pub(super) fn weight(&self) -> usize {
        self.solver.weight()
    }
}

impl Machine<'_> {
    /// Whether the solver could not show that the path is possible.
    pub fn is_uncertain(&self) -> bool {
        self.data.decisions.is_uncertain
    }

    /// Under an audit, checks the answers since the last call.
    pub(super) fn review(&mut self) {
        if let Some(Disagreement { condition, was_called_possible }) = self.path.solver.review(&mut self.terms) {
            let (condition, verb) = (self.print(condition), if was_called_possible { "can hold" } else { "must hold" });
            let message = format!(
                "the audit failed: symrs concluded that {condition} {verb}, but Z3 disagrees; please report this"
            );
            self.findings.gaps.push(self.incomplete(Reason::Internal, message));
        }
    }

    /// The solver's answer about a condition: from the log, or else computed and logged.
    fn ask(&mut self, condition: Term, compute: impl FnOnce(&mut Self) -> Outcome) -> Flow<Outcome> {
        self.limit_speculation()?;
        let hash = self.terms.structural_hash(condition);
        if let Some(outcome) = self.path.journal.recall(hash)? {
            return Ok(outcome);
        }
        let start = self.options.profile.then(|| (Instant::now(), self.path.backend.usage().0));
        let outcome = compute(self);
        if let Some((start, queries)) = start {
            let line = self.findings.profile.entry(self.user_site()).or_default();
            line.seconds += start.elapsed().as_secs_f64();
            line.solver_queries += self.path.backend.usage().0 - queries;
        }
        if self.path.backend.is_stopped() {
            return Err(Stop::Interrupted);
        }
        // An answer may take long, so it brings the next poll nearer.
        self.poll_at = self.poll_at.saturating_sub(POLL_INTERVAL / 16);
        match self.path.trial {
            None => self.path.journal.record(hash, outcome),
            Some(_) => self.path.questions += 1,
        }
        Ok(outcome)
    }
}
