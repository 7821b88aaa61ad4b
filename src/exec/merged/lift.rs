//! Runs a plain operation once for each case of its operands.

use smallvec::SmallVec;

use super::{Attempt, Merger, obstacle};
use crate::{
    exec::{Access, Flow, Machine, Stop, Touch, path::Alternatives},
    guarded::{Cases, Guard, Values},
    memory::{Key, Value, View},
    term::{Flags, Node, Term},
};

/// How often one case may be split on a condition, or on a value in memory.
const MOST_SPLITS: u32 = 256;

/// What an operation does with the memory that it reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It looks at no value there, and writes nothing.
    Passes,
    /// It writes values, without looking at any.
    Moves,
    /// It may look at values, so those must be plain, and it may write.
    Computes,
}

/// Some of the paths.
#[derive(Clone, Copy)]
pub(super) struct Share {
    /// What sets them apart from the other cases. It is simpler than `paths`, and holds others too.
    pub condition: Guard,
    pub paths: Guard,
}

/// A place, its width, and its new value.
pub(super) type Write = (Key, u64, u8, Value);

struct Lifting<'f, T, F> {
    operation: &'f mut F,
    reach: Reach,
    results: Vec<(Share, T, Vec<Write>)>,
    /// Each with `None` if an object is not there for these paths.
    stops: Vec<(Guard, Option<Stop>)>,
}

impl<'a> Merger<'_, 'a> {
    /// The results for those of the paths `within` that get past the operation. The others are ended.
    pub(super) fn lift<T, F>(
        &mut self,
        within: Guard,
        operands: &[Value],
        reach: Reach,
        mut operation: F,
    ) -> Attempt<Vec<(Share, T)>>
    where
        F: FnMut(&mut Machine<'a>, &[Value]) -> Flow<T>,
    {
        let mut cases = SmallVec::<[Cases; 3]>::new();
        for operand in operands {
            cases.push(self.run.values.cases(&mut self.machine.terms, *operand, within)?);
        }
        let mut lifting = Lifting { operation: &mut operation, reach, results: Vec::new(), stops: Vec::new() };
        if !within.is_empty() {
            // A quotient may have a meaning on only some paths, so what the solver learns from one must not stay.
            let is_partial = |(_, value): &(Guard, Value)| matches!(value.view(), View::Real(term) | View::Bits(term) | View::SymbolicPointer(_, term) if self.machine.terms.has(term, Flags::PARTIAL));
            let scope = cases.iter().flatten().any(is_partial).then(|| self.machine.suppose(Term::TRUE));
            self.combine(&mut lifting, Share { condition: Guard::ALL, paths: within }, &cases, &mut SmallVec::new())?;
            scope.into_iter().for_each(|scope| self.machine.retract(scope));
        }
        for (paths, stop) in lifting.stops {
            match stop {
                Some(stop) => self.end(paths, stop)?,
                None => self.suspect(paths)?,
            }
        }
        let mut results = Vec::with_capacity(lifting.results.len());
        for (share, result, writes) in lifting.results {
            writes.into_iter().try_for_each(|write| self.write(share.paths, write))?;
            results.push((share, result));
        }
        Ok(results)
    }

    fn narrowed(&self, share: Share, guard: Guard) -> Option<Share> {
        let paths = self.diagram.and(share.paths, guard);
        (!paths.is_empty()).then(|| Share { condition: self.diagram.and(share.condition, guard), paths })
    }

    fn combine<T, F>(
        &mut self,
        lifting: &mut Lifting<'_, T, F>,
        share: Share,
        rest: &[Cases],
        chosen: &mut SmallVec<[Value; 4]>,
    ) -> Attempt<()>
    where
        F: FnMut(&mut Machine<'a>, &[Value]) -> Flow<T>,
    {
        let Some((cases, rest)) = rest.split_first() else { return self.run_case(lifting, share, chosen, 0) };
        for (guard, paths, value) in self.diagram.cases_on(share.paths, cases) {
            // The second conjunction costs more than it saves.
            let condition = match (share.condition, guard) {
                (Guard::ALL, only) | (only, Guard::ALL) => only,
                _ => paths,
            };
            chosen.push(value);
            self.combine(lifting, Share { condition, paths }, rest, chosen)?;
            chosen.pop();
        }
        Ok(())
    }

    fn run_case<T, F>(
        &mut self,
        lifting: &mut Lifting<'_, T, F>,
        share: Share,
        operands: &[Value],
        splits: u32,
    ) -> Attempt<()>
    where
        F: FnMut(&mut Machine<'a>, &[Value]) -> Flow<T>,
    {
        self.run.cases_run += 1;
        if splits > MOST_SPLITS {
            return obstacle("one operation takes too many ways");
        }
        if self.run.cases_run.is_multiple_of(1 << 10) {
            self.run.check_budget()?;
        }
        let writes_stand =
            lifting.reach == Reach::Passes || (lifting.reach == Reach::Moves && share.paths == self.run.kept);
        let (mark, asked) = ((!writes_stand).then(|| self.machine.memory.mark()), self.machine.questions());
        self.machine.touches = Some(Vec::new());
        let result = (lifting.operation)(self.machine, operands);
        let touches = self.machine.touches.take().unwrap_or_default();
        self.run.prover.questions += self.machine.questions() - asked;
        let writes = mark.map_or(Ok(Vec::new()), |mark| self.take_back_writes(mark))?;

        if let Some((key, offset, width, value)) =
            (lifting.reach == Reach::Computes).then(|| self.guarded_among(&touches)).flatten()
        {
            for (guard, value) in self.run.values.cases(&mut self.machine.terms, value, share.paths)? {
                let Some(narrower) = self.narrowed(share, guard) else { continue };
                let mark = self.machine.memory.mark();
                self.write_plainly((key, offset, width, value))?;
                self.run_case(lifting, narrower, operands, splits + 1)?;
                self.machine.memory.restore(mark);
            }
            return Ok(());
        }
        match result {
            Err(Stop::Retry) => self.run_case(lifting, share, operands, splits + 1)?,
            Err(Stop::Fork(Alternatives::Conditions { first, .. })) => {
                let guard = self.run.values.conditions.guard_of(&self.machine.terms, first, share.paths);
                for holds in [true, false] {
                    let Some(narrower) = self.narrowed(share, guard.literal(holds)) else { continue };
                    let condition = self.machine.terms.literal(first, holds);
                    let supposition = self.machine.suppose(condition);
                    self.run_case(lifting, narrower, operands, splits + 1)?;
                    self.machine.retract(supposition);
                }
            }
            result => {
                let allowed = touches
                    .iter()
                    .fold(Guard::ALL, |all, touch| self.diagram.and(all, self.run.objects.allows(self.diagram, touch)));
                let denied = self.diagram.and(share.paths, !allowed);
                lifting.stops.extend((!denied.is_empty()).then_some((denied, None)));
                let share = Share { paths: self.diagram.and(share.paths, !denied), ..share };
                match result {
                    _ if share.paths.is_empty() => {}
                    Ok(result) => lifting.results.push((share, result, writes)),
                    Err(stop) => lifting.stops.push((share.paths, Some(stop))),
                }
            }
        }
        Ok(())
    }

    /// Whether a word is one value, and not two halves.
    fn is_whole(&self, word: Value) -> bool {
        match word.view() {
            View::Integer(_) | View::Uninitialized => false,
            View::Bits(term) => !matches!(self.machine.terms.node(term), Node::Concat(..)),
            _ => true,
        }
    }

    /// The first guarded value that was read, with its place.
    fn guarded_among(&mut self, touches: &[Touch]) -> Option<Write> {
        for &Touch { key, ref bytes, .. } in touches.iter().filter(|touch| touch.access == Access::Read) {
            let mut offset = bytes.start;
            while offset < bytes.end {
                let size = 1 << (offset | 8).trailing_zeros().min((bytes.end - offset).ilog2());
                let value = self.machine.memory.read(&mut self.machine.terms, key, offset, 8 * size as u32);
                if Values::is_guarded(&self.machine.terms, value) {
                    return Some((key, offset, 8 * size as u8, value));
                }
                offset += size;
            }
        }
        None
    }

    /// Undoes what was written since a mark, and tells what that was.
    pub(super) fn take_back_writes(&mut self, mark: crate::memory::Mark) -> Attempt<Vec<Write>> {
        let Some(changes) = self.machine.memory.words_changed_since(mark) else {
            return obstacle("a large block is overwritten on only some paths");
        };
        let mut writes = Vec::new();
        for (key, offset, old, new) in changes {
            let width = if self.is_whole(old) || self.is_whole(new) { 64 } else { 32 };
            for offset in (offset..offset + 8).step_by(usize::from(width / 8)) {
                writes.push((
                    key,
                    offset,
                    width,
                    self.machine.memory.read(&mut self.machine.terms, key, offset, width.into()),
                ));
            }
        }
        self.machine.memory.restore(mark);
        Ok(writes)
    }

    /// One value for the results of the cases.
    pub(super) fn unite(&mut self, results: impl IntoIterator<Item = (Guard, Value)>) -> Attempt<Value> {
        let parts: Vec<_> = results.into_iter().collect();
        Ok(self.run.values.unite(&mut self.machine.terms, &parts)?)
    }

    /// The paths on which the results of the cases hold.
    pub(super) fn guard_of(&mut self, results: Vec<(Share, Term)>) -> Guard {
        let holds = |(share, condition): (Share, _)| {
            self.diagram
                .and(share.condition, self.run.values.conditions.guard_of(&self.machine.terms, condition, share.paths))
        };
        self.diagram.any(results.into_iter().map(holds))
    }
}
