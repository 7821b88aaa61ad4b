//! A path's log of decisions, and the forks that can still be gone back to.
//!
//! The log holds every answer of the solver as well as every fork, so following it asks the solver
//! nothing, and a time limit cannot make two workers disagree about a path.

use std::rc::Rc;

use super::{Guide, Machine, PathData, Stop, stack, stop::Flow};
use crate::{
    ir::Register,
    memory::{self, Value},
    solver,
    term::Term,
    vocabulary::Reason,
};

/// A shard gets about this many pieces of the search, which evens out their sizes.
const PIECES_PER_SHARD: f64 = 2048.0;

/// What the solver said of a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Settled(bool),
    Open,
    Unknown,
    /// Fork on the branch that is hidden in it first.
    Hidden,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    /// With the structural hash of the condition, to catch a replay that strays.
    Answer(u32, Outcome),
    /// This alternative is taken, and the later ones before `end` belong to the same task.
    Pick { taken: u32, end: u32 },
}

/// The way to a part of the search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log(Vec<Entry>);

impl Log {
    /// Parts of the search are in search order when these are in lexicographic order.
    pub fn order(&self) -> Vec<u32> {
        self.0
            .iter()
            .filter_map(|entry| if let Entry::Pick { taken, .. } = entry { Some(*taken) } else { None })
            .collect()
    }

    /// The same path, with no alternatives to it.
    fn closed(entries: &[Entry]) -> Self {
        let close = |entry: &Entry| match *entry {
            Entry::Pick { taken, .. } => Entry::Pick { taken, end: taken + 1 },
            answer => answer,
        };
        Self(entries.iter().map(close).collect())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ForkKind {
    Branch,
    Choice,
    Allocation,
}

impl ForkKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Branch => "branch",
            Self::Choice => "choice",
            Self::Allocation => "allocation",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Alternatives {
    /// This condition, and then its negation, which may not have been shown possible yet.
    Conditions { first: Term, test_second: bool },
    /// So many numbers for a register. The instruction is then done.
    Numbers { register: Register, count: u32, kind: ForkKind },
}

impl Alternatives {
    fn count(self) -> u32 {
        if let Self::Numbers { count, .. } = self { count } else { 2 }
    }
}

/// Where a path lies in the search.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// Its share, if every fork splits evenly.
    pub weight: f64,
    forks: usize,
    /// Of the forks so far, until it is settled which shard owns the path.
    hash: Option<u64>,
}

struct ForkPoint {
    alternatives: Alternatives,
    /// Its `Pick` in the log.
    entry: usize,
    memory: memory::Mark,
    stack: stack::Mark,
    solver: solver::Mark,
    data: Rc<PathData>,
    position: Position,
    output: usize,
    steps: u64,
    loop_heads: u64,
}

pub(super) struct Path {
    log: Vec<Entry>,
    /// The log is being followed while this is short of its end.
    cursor: usize,
    points: Vec<ForkPoint>,
    position: Position,
    /// The sum of the hashes of the pieces that the search was cut into for shards.
    partition: u64,
    /// The choices of the guiding trace that were used.
    pub choices_used: usize,
}

impl Path {
    pub fn new(log: Log) -> Self {
        let position = Position { weight: 1.0, forks: 0, hash: Some(0) };
        Self { log: log.0, cursor: 0, points: Vec::new(), position, partition: 0, choices_used: 0 }
    }

    pub fn is_replaying(&self) -> bool {
        self.cursor < self.log.len()
    }
}

fn strayed() -> Stop {
    Stop::gap(Reason::Internal, "a path could not be followed a second time; please report this")
}

impl Machine<'_> {
    /// The solver's answer about a condition: from the log, or else computed and logged.
    pub(super) fn ask(&mut self, condition: Term, compute: impl FnOnce(&mut Self) -> Outcome) -> Flow<Outcome> {
        self.limit_speculation()?;
        let hash = self.terms.structural_hash(condition);
        let outcome = match self.path.log.get(self.path.cursor) {
            Some(Entry::Answer(logged, outcome)) if *logged == hash => *outcome,
            Some(_) => return Err(strayed()),
            None => {
                let start = self.options.profile.then(|| (std::time::Instant::now(), self.backend.usage().0));
                let outcome = compute(self);
                if let Some((start, queries)) = start {
                    let line = self.findings.profile.entry(self.user_site()).or_default();
                    line.seconds += start.elapsed().as_secs_f64();
                    line.solver_queries += self.backend.usage().0 - queries;
                }
                if self.backend.is_stopped() {
                    return Err(Stop::Interrupted);
                }
                // An answer may take long, so it brings the next poll nearer.
                self.poll_at = self.poll_at.saturating_sub(super::POLL_INTERVAL / 16);
                self.path.log.push(Entry::Answer(hash, outcome));
                outcome
            }
        };
        self.path.cursor += 1;
        Ok(outcome)
    }

    /// Takes the first alternative, or the one in the log, and keeps the others for later.
    pub(super) fn fork(&mut self, alternatives: Alternatives) -> Flow<()> {
        if self.path.position.forks >= self.options.max_depth {
            let depth = self.options.max_depth;
            let message = format!("a path forked more than {depth} times; bound the inputs, or raise --max-depth");
            return Err(Stop::gap(Reason::Limit, message));
        }
        if !self.path.is_replaying() {
            let drawn = matches!(self.guide, Guide::Random).then(|| rand::random_range(0..alternatives.count()));
            let (taken, end) = drawn.map_or((0, alternatives.count()), |drawn| (drawn, drawn + 1));
            self.path.log.push(Entry::Pick { taken, end });
            self.findings.forks += 1;
            if self.options.profile {
                self.findings.profile.entry(self.user_site()).or_default().forks += 1;
            }
        }
        let entry = self.path.cursor;
        let Entry::Pick { taken, end } = self.path.log[entry] else { return Err(strayed()) };
        self.path.cursor += 1;
        if taken + 1 < end {
            let point = ForkPoint {
                alternatives,
                entry,
                memory: self.memory.mark(),
                stack: self.stack.mark(),
                solver: self.solver.mark(),
                data: self.data.clone(),
                position: self.path.position,
                output: self.output.len(),
                steps: self.steps,
                loop_heads: self.loop_heads,
            };
            self.path.points.push(point);
        }
        self.enter(alternatives, taken)
    }

    fn enter(&mut self, alternatives: Alternatives, taken: u32) -> Flow<()> {
        self.path.position.forks += 1;
        self.path.position.weight /= f64::from(alternatives.count());
        if let (Some(shard), Some(hash)) = (self.options.shard, &mut self.path.position.hash) {
            let mixed = (*hash ^ (u64::from(taken) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29);
            if self.path.position.weight * f64::from(shard.count) * PIECES_PER_SHARD <= 1.0 && !self.claim() {
                return Err(Stop::Skipped);
            }
        }
        match alternatives {
            Alternatives::Numbers { register, kind, .. } => {
                self.note_fork(kind, taken);
                self.stack.set(register, Value::integer(taken.into()));
                self.stack.top_mut().pc += 1;
                Ok(())
            }
            Alternatives::Conditions { first, test_second } => {
                self.note_fork(ForkKind::Branch, taken);
                let condition = self.terms.literal(first, taken == 0);
                if test_second && taken == 1 {
                    return self
                        .assume(condition)
                        .map_err(|stop| if matches!(stop, Stop::Pruned) { Stop::Skipped } else { stop });
                }
                self.solver.assume(&mut self.terms, condition);
                Ok(())
            }
        }
    }

    /// Settles which shard owns the path, if that is still open, and tells whether it is this one.
    pub fn claim(&mut self) -> bool {
        let (Some(shard), Some(hash)) = (self.options.shard, self.path.position.hash.take()) else { return true };
        // A piece above the start of this task was counted by the task that found it.
        if !self.path.is_replaying() {
            self.path.partition = self.path.partition.wrapping_add(hash);
        }
        (hash >> 16) % u64::from(shard.count) == u64::from(shard.index - 1)
    }

    pub fn is_replaying(&self) -> bool {
        self.path.is_replaying()
    }

    /// How many choices of the guiding trace were made.
    pub fn choices_used(&self) -> usize {
        self.path.choices_used
    }

    pub fn partition(&self) -> u64 {
        self.path.partition
    }

    pub fn position(&self) -> Position {
        self.path.position
    }

    fn alternatives_left(&self, point: &ForkPoint) -> std::ops::Range<u32> {
        match self.path.log[point.entry] {
            Entry::Pick { taken, end } => taken + 1..end,
            Entry::Answer(..) => 0..0,
        }
    }

    /// Drops the forks that have no alternatives left, and moves the log on to the next one.
    fn advance(&mut self) -> Option<std::ops::Range<u32>> {
        loop {
            let point = self.path.points.last()?;
            let (left, entry) = (self.alternatives_left(point), point.entry);
            if !left.is_empty() {
                self.path.log.truncate(entry + 1);
                self.path.log[entry] = Entry::Pick { taken: left.start, end: left.end };
                self.path.cursor = entry + 1;
                return Some(left);
            }
            self.path.points.pop();
        }
    }

    /// Goes on to the next path, if there is one. That may end at once.
    pub fn backtrack(&mut self) -> Option<Result<(), Stop>> {
        let left = self.advance()?;
        let (point, is_last) = (self.path.points.last()?, left.len() == 1);
        self.memory.restore(point.memory);
        self.stack.restore(point.stack, !is_last);
        self.solver.restore(point.solver);
        if !Rc::ptr_eq(&self.data, &point.data) {
            self.data = point.data.clone();
        }
        self.output.truncate(point.output);
        self.poll_at = point.steps + self.poll_at.saturating_sub(self.steps);
        (self.path.position, self.steps, self.loop_heads) = (point.position, point.steps, point.loop_heads);
        self.speculations.clear();
        self.must_fork = false;
        let alternatives = point.alternatives;
        if is_last {
            self.path.points.pop();
        }
        Some(self.enter(alternatives, left.start))
    }

    /// The rest of this machine's task, for a fresh machine to take over. Its path must have ended.
    pub fn suspend(&mut self) -> Option<Log> {
        self.advance().map(|_| Log(std::mem::take(&mut self.path.log)))
    }

    /// Gives away the end of this machine's task: the later half of what is left of its oldest fork.
    pub fn donate(&mut self) -> Option<Log> {
        let mut points = self.path.points.iter();
        let (entry, left) = points.find_map(|point| {
            Some((point.entry, self.alternatives_left(point))).filter(|(_, left)| !left.is_empty())
        })?;
        let middle = left.start + left.len() as u32 / 2;
        let mut log = Log::closed(&self.path.log[..entry]);
        log.0.push(Entry::Pick { taken: middle, end: left.end });
        self.path.log[entry] = Entry::Pick { taken: left.start - 1, end: middle };
        Some(log)
    }

    /// The way to where this machine is now.
    pub fn current_path(&self) -> Log {
        Log::closed(&self.path.log[..self.path.cursor])
    }
}
