//! A path's log of decisions.
//!
//! The log holds every answer of the solver as well as every fork, so following it asks the solver
//! nothing, and a time limit cannot make two workers disagree about a path.

use std::ops::Range;

use crate::{
    exec::{Flow, Stop},
    vocabulary::Reason,
};

/// What the solver said of a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Settled(bool),
    Open,
    Unknown,
    /// Fork on the branch that is hidden in it first.
    Hidden,
}

/// What has been found out about merging the paths below a place. It is logged, as finding it out takes long.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::exec) struct Plan {
    /// The forks to make before the next attempt.
    pub wait: u32,
    /// The attempts above this place that failed, and those of them that were costly.
    pub setbacks: u8,
    pub failures: u8,
    /// All below this place belongs to one shard.
    pub is_claimed: bool,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    /// With the structural hash of the condition, to catch a replay that strays.
    Answer(u32, Outcome),
    /// It holds from the next fork on.
    Plan(Plan),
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
            other => other,
        };
        Self(entries.iter().map(close).collect())
    }
}

/// A log that is first followed, and from its end on written.
pub(super) struct Journal {
    entries: Vec<Entry>,
    cursor: usize,
}

/// Where a fork stands in the journal.
#[derive(Clone, Copy)]
pub(super) struct Pick(usize);

fn strayed() -> Stop {
    Stop::gap(Reason::Internal, "a path could not be followed a second time; please report this")
}

impl Journal {
    pub fn new(log: Log) -> Self {
        Self { entries: log.0, cursor: 0 }
    }

    pub fn is_replaying(&self) -> bool {
        self.cursor < self.entries.len()
    }

    /// The next answer, if the log is still being followed. `hash` is that of the question.
    pub fn recall(&mut self, hash: u32) -> Flow<Option<Outcome>> {
        match self.entries.get(self.cursor) {
            Some(&Entry::Answer(logged, outcome)) if logged == hash => {
                self.cursor += 1;
                Ok(Some(outcome))
            }
            Some(_) => Err(strayed()),
            None => Ok(None),
        }
    }

    pub fn record(&mut self, hash: u32, outcome: Outcome) {
        self.entries.push(Entry::Answer(hash, outcome));
        self.cursor += 1;
    }

    /// The plan for the next fork, if the log has one.
    #[inline]
    pub fn recall_plan(&mut self) -> Option<Plan> {
        let Some(&Entry::Plan(plan)) = self.entries.get(self.cursor) else { return None };
        self.cursor += 1;
        Some(plan)
    }

    pub fn record_plan(&mut self, plan: Plan) {
        self.entries.push(Entry::Plan(plan));
        self.cursor += 1;
    }

    /// The alternatives of the next fork that belong to this task: those in the log, or else `new`.
    #[inline]
    pub fn pick(&mut self, new: Range<u32>) -> Flow<(Pick, Range<u32>)> {
        if !self.is_replaying() {
            self.entries.push(Entry::Pick { taken: new.start, end: new.end });
        }
        let Entry::Pick { taken, end } = self.entries[self.cursor] else { return Err(strayed()) };
        self.cursor += 1;
        Ok((Pick(self.cursor - 1), taken..end))
    }

    #[inline]
    pub fn alternatives_left(&self, pick: Pick) -> Range<u32> {
        match self.entries[pick.0] {
            Entry::Pick { taken, end } => taken + 1..end,
            _ => 0..0,
        }
    }

    /// Forgets all after a fork, and takes the first of the alternatives that it has left.
    #[inline]
    pub fn turn_at(&mut self, pick: Pick, left: &Range<u32>) {
        self.entries.truncate(pick.0 + 1);
        self.entries[pick.0] = Entry::Pick { taken: left.start, end: left.end };
        self.cursor = pick.0 + 1;
    }

    /// Gives away the later half of what is left of a fork, if anything is.
    pub fn give_away(&mut self, pick: Pick) -> Option<Log> {
        let left = Some(self.alternatives_left(pick)).filter(|left| !left.is_empty())?;
        let middle = left.start + left.len() as u32 / 2;
        let mut log = Log::closed(&self.entries[..pick.0]);
        log.0.push(Entry::Pick { taken: middle, end: left.end });
        self.entries[pick.0] = Entry::Pick { taken: left.start - 1, end: middle };
        Some(log)
    }

    /// The way to here, with no alternatives to it.
    pub fn so_far(&self) -> Log {
        Log::closed(&self.entries[..self.cursor])
    }

    pub fn take(&mut self) -> Log {
        Log(std::mem::take(&mut self.entries))
    }
}
