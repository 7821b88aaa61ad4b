//! Forks, the way back to them, and which shard owns what lies below.

use std::rc::Rc;

use super::{
    Guide, Log,
    log::{Pick, Plan},
};
use crate::{
    exec::{Flow, Machine, PathData, Stop, stack},
    ir::Register,
    memory::{self, Value},
    solver::{self, Basis},
    term::Term,
    vocabulary::Reason,
};

/// A shard gets about this many pieces of the search, which evens out their sizes.
const PIECES_PER_SHARD: f64 = 2048.0;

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

/// Why a path forks on a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// Both ways are possible.
    Branch,
    /// The solver could not tell whether they are.
    Doubt,
    /// A check may fail. That it may pass has not been shown yet.
    Check,
    /// This integer needs one value.
    Split(Term),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Alternatives {
    /// This condition, and then its negation.
    Conditions { first: Term, occasion: Occasion },
    /// So many numbers for a register. The instruction is then done.
    Numbers { register: Register, count: u32, kind: ForkKind },
}

impl Alternatives {
    pub fn count(self) -> u32 {
        if let Self::Numbers { count, .. } = self { count } else { 2 }
    }
}

/// Where a path lies in the search.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    /// Its share, if every fork splits evenly.
    pub weight: f64,
    pub forks: usize,
    pub(super) plan: Plan,
    /// Of the forks so far, until it is settled which shard owns the path.
    hash: Option<u64>,
}

impl Position {
    pub(super) fn root(plan: Plan) -> Self {
        Self { weight: 1.0, forks: 0, plan, hash: Some(0) }
    }

    pub(super) fn adopt(&mut self, plan: Plan) {
        self.plan = plan;
        self.hash.take_if(|_| plan.is_claimed);
    }
}

pub(super) struct ForkPoint {
    alternatives: Alternatives,
    pick: Pick,
    snapshot: Snapshot,
}

/// A state that the machine can go back to.
pub(super) struct Snapshot {
    memory: memory::Mark,
    stack: stack::Mark,
    solver: solver::Mark,
    data: Rc<PathData>,
    position: Position,
    output: usize,
    steps: u64,
    loop_heads: u64,
}

impl Machine<'_> {
    /// Takes the first alternative that is not `skipped`, or the one in the log, and keeps the later ones.
    pub(in crate::exec) fn fork(&mut self, alternatives: Alternatives, skipped: u32) -> Flow<()> {
        if let Alternatives::Conditions { first, occasion } = alternatives {
            self.count_fork(occasion);
            if matches!(self.path.guide, Guide::Trace(_)) {
                self.follow_guide(first);
                return Ok(());
            }
        }
        if self.path.position.forks >= self.options.max_depth {
            let depth = self.options.max_depth;
            let message = format!("a path forked more than {depth} times; bound the inputs, or raise --max-depth");
            return Err(Stop::gap(Reason::Limit, message));
        }
        while let Some(plan) = self.path.journal.recall_plan() {
            self.path.position.adopt(plan);
        }
        let mut new = skipped..alternatives.count();
        if !self.path.is_replaying() {
            if matches!(self.path.guide, Guide::Random) {
                new.start = rand::random_range(new.clone());
                new.end = new.start + 1;
            }
            self.findings.forks += 1;
            if self.options.profile {
                self.findings.profile.entry(self.user_site()).or_default().forks += 1;
            }
        }
        let (pick, own) = self.path.journal.pick(new)?;
        if own.len() > 1 {
            let point = ForkPoint { alternatives, pick, snapshot: self.snapshot() };
            self.path.points.push(point);
        }
        self.enter(alternatives, own.start)
    }

    pub(in crate::exec) fn count_fork(&mut self, occasion: Occasion) {
        match occasion {
            Occasion::Doubt => self.data_mut().decisions.is_uncertain = true,
            Occasion::Split(term) => self.data_mut().decisions.split = Some((term, self.forks_in_split(term) + 1)),
            Occasion::Branch | Occasion::Check => {}
        }
        if self.is_outside_assumption() {
            self.data_mut().decisions.forks_outside += 1;
        }
    }

    fn enter(&mut self, alternatives: Alternatives, taken: u32) -> Flow<()> {
        self.path.position.forks += 1;
        self.path.position.plan.wait = self.path.position.plan.wait.saturating_sub(1);
        self.path.position.weight /= f64::from(alternatives.count());
        if let (Some(shard), Some(hash)) = (self.options.shard, &mut self.path.position.hash) {
            let mixed = (*hash ^ (u64::from(taken) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash = (mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29);
            if self.path.position.weight * f64::from(shard.count) * PIECES_PER_SHARD <= 1.0 && !self.claim() {
                return Err(Stop::Skipped);
            }
        }
        self.take(alternatives, taken)
    }

    /// Goes the way of one alternative.
    #[inline]
    pub(in crate::exec) fn take(&mut self, alternatives: Alternatives, taken: u32) -> Flow<()> {
        match alternatives {
            Alternatives::Numbers { register, count, kind } => {
                self.note_fork(kind, taken);
                self.keep_choice(count, Value::integer(taken.into()));
                self.stack.set(register, Value::integer(taken.into()));
                self.stack.top_mut().pc += 1;
                Ok(())
            }
            Alternatives::Conditions { first, occasion } => {
                self.note_fork(ForkKind::Branch, taken);
                let condition = self.terms.literal(first, taken == 0);
                if occasion == Occasion::Check && taken == 1 {
                    return self
                        .narrow_to(condition, Basis::Branch)
                        .map_err(|stop| if matches!(stop, Stop::Pruned) { Stop::Skipped } else { stop });
                }
                self.path.solver.assume(&mut self.terms, condition, Basis::Branch);
                Ok(())
            }
        }
    }

    /// How many shards come to this place.
    pub(in crate::exec) fn sharing_shards(&self) -> u32 {
        self.options.shard.filter(|_| self.path.position.hash.is_some()).map_or(1, |shard| shard.count)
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

    /// Drops the forks that have no alternatives left, and moves the log on to the next one.
    fn advance(&mut self) -> Option<std::ops::Range<u32>> {
        loop {
            let pick = self.path.points.last()?.pick;
            let left = self.path.journal.alternatives_left(pick);
            if !left.is_empty() {
                self.path.journal.turn_at(pick, &left);
                return Some(left);
            }
            self.path.points.pop();
        }
    }

    #[inline]
    pub(super) fn snapshot(&mut self) -> Snapshot {
        Snapshot {
            memory: self.memory.mark(),
            stack: self.stack.mark(),
            solver: self.path.solver.mark(),
            data: self.data.clone(),
            position: self.path.position,
            output: self.output.len(),
            steps: self.steps,
            loop_heads: self.loop_heads,
        }
    }

    /// The snapshot stays usable only if it is kept.
    #[inline]
    pub(super) fn go_back_to(&mut self, snapshot: &Snapshot, keep: bool) {
        self.memory.restore(snapshot.memory);
        self.stack.restore(snapshot.stack, keep);
        self.path.solver.restore(snapshot.solver);
        if !Rc::ptr_eq(&self.data, &snapshot.data) {
            self.data = snapshot.data.clone();
        }
        self.output.truncate(snapshot.output);
        self.poll_at = snapshot.steps + self.poll_at.saturating_sub(self.steps);
        (self.path.position, self.steps, self.loop_heads) = (snapshot.position, snapshot.steps, snapshot.loop_heads);
        self.path.speculations.clear();
        self.path.must_fork = false;
    }

    /// Goes on to the next path, if there is one. That may end at once.
    pub fn backtrack(&mut self) -> Option<Result<(), Stop>> {
        self.stop_merging();
        let left = self.advance()?;
        let (point, is_last) = (self.path.points.pop()?, left.len() == 1);
        self.go_back_to(&point.snapshot, !is_last);
        let alternatives = point.alternatives;
        if !is_last {
            self.path.points.push(point);
        }
        Some(self.enter(alternatives, left.start))
    }

    /// The rest of this machine's task, for a fresh machine to take over. Its path must have ended.
    pub fn suspend(&mut self) -> Option<Log> {
        self.advance().map(|_| self.path.journal.take())
    }

    /// Gives away the end of this machine's task: the later half of what is left of its oldest fork.
    pub fn donate(&mut self) -> Option<Log> {
        self.path.points.iter().find_map(|point| self.path.journal.give_away(point.pick))
    }
}
