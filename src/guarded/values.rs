//! A guarded value is a few plain ones, each under a guard.
//!
//! It travels as an opaque term, so registers and memory hold it, copy it and cut it up as they do any other bits.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{
    Conditions, Diagram, Guard, TooLarge,
    sums::{Sum, Sums},
};
use crate::{
    memory::{Value, View},
    term::{Flags, Node, Sort, Term, Terms},
};

const MOST_CASES: usize = 1 << 12;
/// With more values than these, an operand of a bitwise operation is taken for a mask.
const MOST_CASES_OF_A_MASK: usize = 256;
const TOO_MANY: TooLarge = TooLarge("a variable has more than 4,096 values");

/// Plain values under guards that have no path in common.
pub(crate) type Cases = Vec<(Guard, Value)>;

/// It means nothing on paths that are not where it is used, and need not cover them.
#[derive(Default, PartialEq, Eq, Hash)]
struct Summary {
    /// Each value once.
    cases: Cases,
    /// A real on the remaining paths.
    sum: Option<(Guard, Sum)>,
}

pub(crate) struct Values {
    pub conditions: Conditions,
    diagram: Rc<Diagram>,
    sums: Sums,
    summaries: IndexSet<Rc<Summary>, FxBuildHasher>,
    /// The cases and summands that were made.
    size: u64,
}

/// Cases while they are gathered. Those of one value become one.
#[derive(Default)]
struct Gathering {
    cases: IndexMap<Value, SmallVec<[Guard; 2]>, FxBuildHasher>,
    sum: Option<(Guard, Sum)>,
}

impl Gathering {
    fn add(&mut self, guard: Guard, value: Value) {
        if !guard.is_empty() {
            self.cases.entry(value).or_default().push(guard);
        }
    }

    fn take_cases(&mut self, diagram: &Diagram) -> Cases {
        self.cases.drain(..).map(|(value, guards)| (diagram.any(guards), value)).collect()
    }
}

impl Values {
    pub fn new(diagram: Rc<Diagram>) -> Self {
        let (conditions, sums) = (Conditions::new(diagram.clone()), Sums::new(diagram.clone()));
        Self { conditions, diagram, sums, summaries: IndexSet::default(), size: 0 }
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// Whether any part of a value is guarded.
    #[inline]
    pub fn is_guarded(terms: &Terms<'_>, value: Value) -> bool {
        matches!(value.view(), View::Bits(term) if terms.has(term, Flags::GUARDED))
    }

    fn number_of(terms: &Terms<'_>, value: Value) -> Option<u32> {
        let View::Bits(term) = value.view() else { return None };
        if let Node::Guarded(number) = terms.node(term) { Some(number) } else { None }
    }

    /// A register does not know the width of what it holds, but memory must.
    pub fn with_width(terms: &mut Terms<'_>, value: Value, width: u8) -> Value {
        let Some(number) = Self::number_of(terms, value) else { return value };
        let term = terms.leaf(Node::Guarded(number), Sort::Bits(width));
        Value::of(terms, term)
    }

    pub fn has_sum(&self, terms: &Terms<'_>, value: Value) -> bool {
        Self::number_of(terms, value).is_some_and(|number| self.summaries[number as usize].sum.is_some())
    }

    fn summary(&mut self, terms: &mut Terms<'_>, value: Value, within: Guard) -> Result<Rc<Summary>, TooLarge> {
        Ok(match (Self::number_of(terms, value), value.view()) {
            (Some(number), _) => self.summaries[number as usize].clone(),
            (None, View::Bits(term)) if terms.has(term, Flags::GUARDED) => {
                Rc::new(Summary { cases: self.pieced_together(terms, term, within)?, sum: None })
            }
            _ => Rc::new(Summary { cases: vec![(Guard::ALL, value)], sum: None }),
        })
    }

    /// The values of bits that hold pieces of guarded values.
    fn pieced_together(&mut self, terms: &mut Terms<'_>, root: Term, within: Guard) -> Result<Cases, TooLarge> {
        let parts = terms.pending(root, |term| !terms.has(term, Flags::GUARDED));
        let (leaves, joints): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|term| matches!(terms.node(*term), Node::Guarded(_)));
        let mut combinations = vec![(within, FxHashMap::default())];
        for leaf in leaves {
            let (cases, mut longer) = (self.cases(terms, Value::of(terms, leaf), within)?, Vec::new());
            for ((guard, replacements), (own, value)) in
                combinations.iter().flat_map(|one| cases.iter().map(move |case| (one, case)))
            {
                let both = self.diagram.and(*guard, *own);
                if !both.is_empty() {
                    let mut replacements = replacements.clone();
                    replacements.insert(leaf, value.to_bits(terms, terms.width(leaf)));
                    longer.push((both, replacements));
                }
                if longer.len() > MOST_CASES {
                    return Err(TOO_MANY);
                }
            }
            combinations = longer;
        }
        let mut gathering = Gathering::default();
        for (guard, mut replacements) in combinations {
            for joint in &joints {
                let rebuilt = terms.rebuild_from(*joint, &replacements);
                replacements.insert(*joint, rebuilt);
            }
            gathering.add(guard, Value::of(terms, replacements[&root]));
        }
        Ok(gathering.take_cases(&self.diagram))
    }

    /// The plain values that a value has on some of the paths `within`. Their guards may hold other paths too.
    pub fn cases(&mut self, terms: &mut Terms<'_>, value: Value, within: Guard) -> Result<Cases, TooLarge> {
        let summary = self.summary(terms, value, within)?;
        let mut cases = Cases::with_capacity(summary.cases.len());
        for (guard, live, value) in self.diagram.cases_on(within, &summary.cases) {
            if let View::Bits(term) = value.view()
                && let Some(values) = self.conditions.values_of(terms, term, live)
            {
                for (own, number) in values.into_iter().filter(|(own, _)| self.diagram.meets(*own, live)) {
                    let number = terms.integer(number, terms.width(term));
                    cases.push((self.diagram.and(guard, own), Value::of(terms, number)));
                }
            } else {
                cases.push((guard, value));
            }
        }
        if let Some((guard, sum)) = &summary.sum {
            let reals = self.sums.cases(terms, &mut self.conditions, sum, self.diagram.and(*guard, within))?;
            cases.extend(reals.into_iter().map(|(guard, real)| (guard, Value::real(real))));
        }
        Ok(cases)
    }

    /// The parts of a value that hold the result of a failed operation.
    pub fn poisoned_cases(&self, terms: &Terms<'_>, value: Value) -> Cases {
        let View::Bits(bits) = value.view() else { return Cases::new() };
        let leaves = terms.pending(bits, |term| !terms.has(term, Flags::GUARDED)).into_iter();
        let numbers = leaves.filter_map(|term| Self::number_of(terms, Value::of(terms, term)));
        let cases = numbers.flat_map(|number| self.summaries[number as usize].cases.iter().copied());
        let is_poisoned =
            |(_, value): &(Guard, Value)| matches!(value.view(), View::Bits(term) if terms.has(term, Flags::POISON));
        cases.chain([(Guard::ALL, value)]).filter(is_poisoned).collect()
    }

    /// The paths on which a whole value was never set.
    pub fn unset_paths(&self, terms: &Terms<'_>, value: Value) -> Guard {
        let plain = [(Guard::ALL, value)];
        let cases = Self::number_of(terms, value).map_or(&plain[..], |number| &self.summaries[number as usize].cases);
        cases.iter().find(|(_, value)| *value == Value::UNINITIALIZED).map_or(Guard::NONE, |(guard, _)| *guard)
    }

    /// The objects that a whole value points into.
    pub fn pointers(&self, terms: &Terms<'_>, value: Value) -> Vec<(Guard, crate::memory::Key)> {
        let plain = [(Guard::ALL, value)];
        let cases = Self::number_of(terms, value).map_or(&plain[..], |number| &self.summaries[number as usize].cases);
        cases.iter().filter_map(|(guard, value)| Some((*guard, value.key()?))).collect()
    }

    /// Adds a value on paths that the gathering does not hold yet.
    fn gather(
        &mut self,
        terms: &mut Terms<'_>,
        gathering: &mut Gathering,
        guard: Guard,
        value: Value,
    ) -> Result<(), TooLarge> {
        if !Self::is_guarded(terms, value) {
            gathering.add(guard, value);
            return Ok(());
        }
        let summary = self.summary(terms, value, guard)?;
        for (_, paths, value) in self.diagram.cases_on(guard, &summary.cases) {
            gathering.add(paths, value);
        }
        if let Some((own, sum)) = &summary.sum
            && let own = self.diagram.and(guard, *own)
            && !own.is_empty()
        {
            gathering.sum = Some(match gathering.sum.take() {
                Some((earlier, old)) => (self.diagram.or(earlier, own), self.sums.select(terms, own, sum, &old)),
                None => (own, sum.clone()),
            });
        }
        Ok(())
    }

    fn value_of(&mut self, terms: &mut Terms<'_>, mut gathering: Gathering) -> Result<Value, TooLarge> {
        let (cases, sum) = (gathering.take_cases(&self.diagram), gathering.sum);
        match (&cases[..], &sum) {
            ([], None) => return Ok(Value::UNINITIALIZED),
            ([(_, only)], None) => return Ok(*only),
            _ if cases.len() > MOST_CASES => return Err(TOO_MANY),
            _ => {}
        }
        self.size += (cases.len() + sum.as_ref().map_or(0, |(_, sum)| sum.len())) as u64;
        let number = self.summaries.insert_full(Rc::new(Summary { cases, sum })).0;
        let term = terms.leaf(Node::Guarded(number as u32), Sort::Bits(64));
        Ok(Value::of(terms, term))
    }

    /// One value for several, whose guards have no path in common.
    pub fn unite(&mut self, terms: &mut Terms<'_>, parts: &[(Guard, Value)]) -> Result<Value, TooLarge> {
        if let [(_, first), rest @ ..] = parts
            && rest.iter().all(|(_, value)| value == first)
        {
            return Ok(*first);
        }
        let mut gathering = Gathering::default();
        parts.iter().try_for_each(|(guard, value)| self.gather(terms, &mut gathering, *guard, *value))?;
        self.value_of(terms, gathering)
    }

    /// `new` on the paths of a guard, and `old` on the others.
    pub fn select(&mut self, terms: &mut Terms<'_>, guard: Guard, new: Value, old: Value) -> Result<Value, TooLarge> {
        let is_same =
            new == old || Self::number_of(terms, new).is_some_and(|number| Self::number_of(terms, old) == Some(number));
        if is_same || guard == Guard::ALL || guard.is_empty() {
            return Ok(if guard.is_empty() { old } else { new });
        }
        if let Some(mask) = self.select_bits(terms, guard, new, old) {
            return Ok(mask);
        }
        let (old, mut gathering) = (self.summary(terms, old, !guard)?, Gathering::default());
        let replaced = self.diagram.cases_on(guard, &old.cases);
        for &(own, value) in &old.cases {
            let lost =
                replaced.iter().find(|(_, _, other)| *other == value).map_or(Guard::NONE, |(_, paths, _)| *paths);
            gathering.add(self.diagram.and(own, !lost), value);
        }
        let remaining = old.sum.as_ref().map(|(own, sum)| (self.diagram.and(*own, !guard), sum.clone()));
        gathering.sum = remaining.filter(|(own, _)| !own.is_empty());
        self.gather(terms, &mut gathering, guard, new)?;
        self.value_of(terms, gathering)
    }

    /// The guard of each bit of an integer, if all its cases are numbers or made of truth values.
    fn bits_of(&mut self, terms: &mut Terms<'_>, value: Value, width: u32, near: Guard) -> Option<Vec<Guard>> {
        let summary = self.summary(terms, value, Guard::ALL).ok().filter(|summary| summary.sum.is_none())?;
        let mut bits = vec![Guard::NONE; width as usize];
        for (guard, value) in &summary.cases {
            let term = matches!(value.view(), View::Bits(_) | View::Integer(_)).then(|| value.to_bits(terms, width))?;
            let own = self.conditions.bits_of(terms, term, near).filter(|own| own.len() == bits.len())?;
            bits.iter_mut()
                .zip(own.iter())
                .for_each(|(bit, own)| *bit = self.diagram.or(*bit, self.diagram.and(*guard, *own)));
        }
        Some(bits)
    }

    /// A mask is selected bit by bit, so that the number of its cases does not double.
    fn select_bits(&mut self, terms: &mut Terms<'_>, guard: Guard, new: Value, old: Value) -> Option<Value> {
        let width = [new, old].into_iter().find_map(|value| match value.view() {
            View::Bits(term) if self.conditions.is_mask(terms, term, guard) => Some(terms.width(term)),
            _ => None,
        })?;
        let (new, old) = (self.bits_of(terms, new, width, guard)?, self.bits_of(terms, old, width, guard)?);
        let bits = new.into_iter().zip(old).map(|(new, old)| self.diagram.select(guard, new, old)).collect();
        self.conditions.term_of_bits(terms, bits).ok().map(|term| Value::of(terms, term))
    }

    /// An integer with many values as one term with a guard for each bit, if those are simple. Else it is unchanged.
    pub fn as_mask(&mut self, terms: &mut Terms<'_>, value: Value, width: u8) -> Value {
        let cases = Self::number_of(terms, value).map_or(0, |number| self.summaries[number as usize].cases.len());
        let bits =
            (cases > MOST_CASES_OF_A_MASK).then(|| self.bits_of(terms, value, width.into(), Guard::ALL)).flatten();
        bits.and_then(|bits| self.conditions.term_of_bits(terms, bits).ok())
            .map_or(value, |term| Value::of(terms, term))
    }

    /// A real as a sum, and those of the paths `within` on which it is none: where it is unset, say, or infinite.
    pub fn as_sum(&mut self, terms: &mut Terms<'_>, value: Value, within: Guard) -> Result<(Sum, Guard), TooLarge> {
        let summary = self.summary(terms, value, within)?;
        let (mut reals, mut others) = (Vec::new(), Guard::NONE);
        for (guard, paths, value) in self.diagram.cases_on(within, &summary.cases) {
            match value.as_real() {
                Some(Term::ZERO) => {}
                Some(real) => reals.push((guard, real)),
                None => others = self.diagram.or(others, paths),
            }
        }
        let plain = self.sums.of_cases(terms, &mut self.conditions, &reals)?;
        let sum = match &summary.sum {
            Some((guard, sum)) if !self.diagram.contains(*guard, within) => {
                self.sums.select(terms, *guard, sum, &plain)
            }
            Some((_, sum)) => sum.clone(),
            None => plain,
        };
        Ok((sum, others))
    }

    /// The value of a sum, for use on the paths `within`.
    pub fn of_sum(&mut self, terms: &mut Terms<'_>, sum: Sum, within: Guard) -> Result<Value, TooLarge> {
        match self.sums.as_plain(terms, &sum, within) {
            Some(real) => Ok(Value::real(real)),
            None => self.value_of(terms, Gathering { cases: IndexMap::default(), sum: Some((Guard::ALL, sum)) }),
        }
    }

    pub fn sums(&mut self) -> &mut Sums {
        &mut self.sums
    }
}
