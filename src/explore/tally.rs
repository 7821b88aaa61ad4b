//! What one task found.

use std::{rc::Rc, time::Duration};

use dashu_int::UBig;
use indexmap::IndexMap;

use crate::{
    exec::{Existence, Findings, Machine, MergeRecord, PathData},
    ir::{ScalarKind, SiteId},
    report::{InputSummary, Violation},
    term::{IdentityUse, Point, Range},
    vocabulary::{Incomplete, LineProfile, Origin},
};

pub(super) enum Event {
    Violation(Box<Violation>),
    Gap(Incomplete),
}

/// An input, and for an integer, its bounds over the paths so far and whether it is signed.
#[derive(Clone)]
pub(super) struct InputBounds {
    pub summary: InputSummary,
    pub range: Option<(Range, bool)>,
}

impl InputBounds {
    pub fn absorb(&mut self, other: &Self) {
        self.range = self.range.zip(other.range).map(|((range, signed), (other, _))| (range.join(&other), signed));
        self.summary.widen_type(&other.summary.type_name);
    }
}

#[derive(Default)]
pub(super) struct Tally {
    pub paths: UBig,
    pub existence: Existence,
    pub pruned_paths: u64,
    pub forks: u64,
    pub solver_queries: u64,
    pub solver_time: Duration,
    /// In search order, each with the number of paths that finished before it.
    pub events: Vec<(UBig, Event)>,
    pub inputs: IndexMap<String, InputBounds>,
    pub identities: IdentityUse,
    pub covered: Vec<bool>,
    pub profile: Vec<(SiteId, LineProfile)>,
    pub merges: Vec<(SiteId, MergeRecord)>,
    pub partition: u64,
}

impl Tally {
    /// Keeps the first gap of each kind at each place.
    pub fn add_gap(&mut self, gap: Incomplete) {
        let is_known = |(_, event): &(UBig, Event)| matches!(event, Event::Gap(known) if (known.reason, &known.location) == (gap.reason, &gap.location));
        if !self.events.iter().any(is_known) {
            self.events.push((self.paths.clone(), Event::Gap(gap)));
        }
    }

    /// Takes over what a machine has found, when it is about to be dropped.
    pub fn absorb_machine(&mut self, machine: &mut Machine<'_>) {
        let Findings { forks, gaps, covered, profile, merged_paths, merges } = std::mem::take(&mut machine.findings);
        self.forks += forks;
        gaps.into_iter().for_each(|gap| self.add_gap(gap));
        self.cover(&covered);
        self.profile.extend(profile);
        self.paths += merged_paths;
        self.merges.extend(merges);
        self.existence.absorb(machine.existence_of_skipped_paths());
        self.identities.absorb(machine.path.take_identity_use());
        self.partition = self.partition.wrapping_add(machine.path.partition());
    }

    pub fn cover(&mut self, covered: &[bool]) {
        self.covered.resize(self.covered.len().max(covered.len()), false);
        self.covered.iter_mut().zip(covered).for_each(|(own, other)| *own |= other);
    }

    pub fn add_input(&mut self, name: &str, bounds: &InputBounds) {
        match self.inputs.get_mut(name) {
            Some(known) => known.absorb(bounds),
            None => drop(self.inputs.insert(name.into(), bounds.clone())),
        }
    }

    /// Notes the inputs of a path that has ended. `last` is what the previous call saw.
    pub fn note_inputs(&mut self, machine: &mut Machine<'_>, last: &mut Option<Rc<PathData>>) {
        let is_same = last.as_ref().is_some_and(|last| Rc::ptr_eq(last, &machine.data));
        if is_same && machine.path.constraints().is_empty() && self.inputs.values().all(|input| input.range.is_none()) {
            return;
        }
        let data = last.insert(machine.data.clone());
        for symbol in data.symbols.all().iter().filter(|symbol| symbol.origin == Origin::Input) {
            let range = match symbol.scalars[..] {
                [(field, term)] if symbol.shape.dimensions().is_empty() && !machine.terms.is_constant(term) => {
                    match machine.path.bounds(&machine.terms, term) {
                        Point::Bits(range) => Some((*range, field.kind == ScalarKind::Signed)),
                        Point::Real(_) => None,
                    }
                }
                _ => None,
            };
            if let (true, Some(known)) = (is_same, self.inputs.get_mut(&symbol.name)) {
                known.range = known.range.zip(range).map(|((known, signed), (range, _))| (known.join(&range), signed));
                continue;
            }
            let is_fixed =
                symbol.scalars.len() <= 16 && symbol.scalars.iter().all(|(_, term)| machine.terms.is_constant(*term));
            let values = symbol
                .scalars
                .iter()
                .map(|(field, term)| machine.print_number(*term, field.kind == ScalarKind::Signed));
            let value = is_fixed.then(|| values.collect::<Vec<_>>().join(", ")).filter(|values| !values.is_empty());
            let value = value.map(|values| if symbol.scalars.len() == 1 { values } else { format!("{{{values}}}") });
            let summary =
                InputSummary { name: symbol.name.clone(), type_name: symbol.shape.type_name(), value, range: None };
            self.add_input(&symbol.name, &InputBounds { summary, range });
        }
    }
}
