//! The one door to the library of decision diagrams.

use std::cell::{Cell, RefCell};

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, Function, HasLevel, Manager, ManagerRef, Node,
    bcdd::{BCDDFunction, BCDDManagerRef},
    util::AllocResult,
};
use rustc_hash::FxBuildHasher;

/// With fewer guards than these, each is simply tried.
const LEAST_SEARCHED: usize = 8;

/// A variable, by its place in the order. Lower ones are tested first.
pub(crate) type Level = u32;

/// A set of paths. Equal sets have equal guards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Guard(u32);

impl Guard {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(1);

    pub fn of(holds: bool) -> Self {
        Self(holds.into())
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// Itself, or else its complement.
    pub fn literal(self, holds: bool) -> Self {
        if holds { self } else { !self }
    }
}

impl std::ops::Not for Guard {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The sizes that a diagram is made with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Room {
    pub levels: Level,
    pub nodes: usize,
    pub cached_results: usize,
}

/// No guard is ever freed, so the work that a diagram counts is the same in every run.
pub(crate) struct Diagram {
    /// Each beside its complement.
    functions: RefCell<IndexSet<BCDDFunction, FxBuildHasher>>,
    manager: BCDDManagerRef,
    levels: Level,
    operations: Cell<u64>,
    is_full: Cell<bool>,
    /// One path, by the levels at which it is true. All clear between uses.
    witness: RefCell<FixedBitSet>,
}

impl Diagram {
    pub fn new(room: Room) -> Self {
        let manager = oxidd::bcdd::new_manager(room.nodes, room.cached_results, 1);
        let constants = manager.with_manager_exclusive(|manager| {
            manager.add_vars(room.levels);
            [BCDDFunction::f(manager), BCDDFunction::t(manager)]
        });
        let functions = RefCell::new(constants.into_iter().collect());
        Self {
            functions,
            manager,
            levels: room.levels,
            operations: Cell::new(0),
            is_full: Cell::new(false),
            witness: FixedBitSet::with_capacity(room.levels as usize).into(),
        }
    }

    /// The library sets up its allocator for each operation, unless they run within this.
    pub fn batch<T>(&self, work: impl FnOnce() -> T) -> T {
        self.manager.with_manager_shared(|_| work())
    }

    pub fn levels(&self) -> Level {
        self.levels
    }

    /// Once this is so, every result since means nothing. It must be asked before anything is concluded.
    pub fn is_full(&self) -> bool {
        self.is_full.get()
    }

    pub fn mark_full(&self) {
        self.is_full.set(true);
    }

    pub fn operations(&self) -> u64 {
        self.operations.get()
    }

    /// Roughly.
    pub fn nodes(&self) -> u64 {
        self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes() as u64)
    }

    fn apply<const N: usize>(
        &self,
        operands: [Guard; N],
        operation: impl FnOnce([&BCDDFunction; N]) -> AllocResult<BCDDFunction>,
    ) -> Guard {
        if self.is_full() {
            return Guard::NONE;
        }
        self.operations.set(self.operations.get() + 1);
        let mut functions = self.functions.borrow_mut();
        let found = operation(operands.map(|guard| &functions[guard.0 as usize])).and_then(|function| {
            let (index, is_new) = functions.insert_full(function);
            if is_new {
                let complement = functions[index].not()?;
                functions.insert(complement);
            }
            Ok(Guard(index as u32))
        });
        found.unwrap_or_else(|_| {
            self.mark_full();
            Guard::NONE
        })
    }

    pub fn variable(&self, level: Level) -> Guard {
        self.apply([], |[]| self.manager.with_manager_shared(|manager| BCDDFunction::var(manager, level)))
    }

    #[inline]
    pub fn and(&self, a: Guard, b: Guard) -> Guard {
        match (a, b) {
            (Guard::ALL, other) | (other, Guard::ALL) => other,
            _ if a == b => a,
            _ if a.is_empty() || b.is_empty() || a == !b => Guard::NONE,
            _ => self.apply([a, b], |[a, b]| a.and(b)),
        }
    }

    pub fn or(&self, a: Guard, b: Guard) -> Guard {
        !self.and(!a, !b)
    }

    /// Pairs are joined first, as one growing union would be rebuilt for each guard.
    pub fn any(&self, guards: impl IntoIterator<Item = Guard>) -> Guard {
        let mut unions = smallvec::SmallVec::<[Guard; 8]>::new();
        for (count, mut guard) in (1u32..).zip(guards) {
            for earlier in unions.drain(unions.len() - count.trailing_zeros() as usize..).rev() {
                guard = self.or(earlier, guard);
            }
            unions.push(guard);
        }
        unions.into_iter().rfold(Guard::NONE, |later, guard| self.or(guard, later))
    }

    pub fn select(&self, condition: Guard, a: Guard, b: Guard) -> Guard {
        match (condition, a, b) {
            (Guard::ALL, ..) => a,
            (Guard::NONE, ..) => b,
            _ if a == b => a,
            _ => self.apply([condition, a, b], |[condition, a, b]| condition.ite(a, b)),
        }
    }

    pub fn xor(&self, a: Guard, b: Guard) -> Guard {
        self.select(a, !b, b)
    }

    pub fn meets(&self, a: Guard, b: Guard) -> bool {
        !self.and(a, b).is_empty()
    }

    pub fn contains(&self, whole: Guard, part: Guard) -> bool {
        !self.meets(part, !whole)
    }

    /// The cases that hold on some of `paths`: each with its guard, and with those paths. No two may share a path.
    ///
    /// Most have none, and showing that takes as long as any conjunction. So one path that is left points to the next.
    pub fn cases_on<T: Copy>(&self, paths: Guard, cases: &[(Guard, T)]) -> Vec<(Guard, Guard, T)> {
        let (mut parts, mut rest, mut open) = (Vec::new(), paths, (0..cases.len()).collect::<Vec<_>>());
        while paths != Guard::ALL && open.len() >= LEAST_SEARCHED && !rest.is_empty() && 3 * parts.len() <= open.len() {
            let Some(position) = self.first_with_a_path_of(rest, open.iter().map(|index| cases[*index].0)) else {
                break;
            };
            let index = open.remove(position);
            let part = self.and(paths, cases[index].0);
            parts.push((index, part));
            rest = self.and(rest, !part);
        }
        for index in open.into_iter().take_while(|_| !rest.is_empty()) {
            let part = self.and(paths, cases[index].0);
            parts.extend((!part.is_empty()).then_some((index, part)));
            if part == rest {
                break;
            }
        }
        parts.sort_by_key(|(index, _)| *index);
        parts.into_iter().map(|(index, part)| (cases[index].0, part, cases[index].1)).collect()
    }

    /// Picks one of some paths, and finds the first candidate that holds it.
    fn first_with_a_path_of(&self, paths: Guard, mut candidates: impl Iterator<Item = Guard>) -> Option<usize> {
        let (functions, mut witness) = (self.functions.borrow(), self.witness.borrow_mut());
        self.manager.with_manager_shared(|manager| {
            let edge_of = |guard: Guard| functions[guard.0 as usize].as_edge(manager);
            let (mut edge, none, mut set) = (edge_of(paths), edge_of(Guard::NONE), Vec::new());
            while let (Node::Inner(node), Some((high, low))) =
                (manager.get_node(edge), BCDDFunction::cofactors_edge(manager, edge))
            {
                set.extend((low == none).then_some(node.level() as usize));
                edge = if low == none { high } else { low };
            }
            set.iter().for_each(|level| witness.insert(*level));
            let found = candidates.position(|candidate| {
                let mut edge = edge_of(candidate);
                while let (Node::Inner(node), Some((high, low))) =
                    (manager.get_node(edge), BCDDFunction::cofactors_edge(manager, edge))
                {
                    edge = if witness.contains(node.level() as usize) { high } else { low };
                }
                edge != none
            });
            set.iter().for_each(|level| witness.remove(*level));
            found
        })
    }

    /// The paths that differ from one in `guard` only by these variables, given as their conjunction.
    pub fn forget(&self, guard: Guard, variables: Guard) -> Guard {
        if variables == Guard::ALL { guard } else { self.apply([guard, variables], |[guard, set]| guard.exists(set)) }
    }

    /// The guard with some variables fixed, given as a conjunction of literals.
    pub fn given(&self, guard: Guard, literals: Guard) -> Guard {
        self.apply([guard, literals], |[guard, literals]| guard.restrict(literals))
    }

    /// The first variable, and the guard for when that is true and false. `None` for a constant.
    pub fn branches(&self, guard: Guard) -> Option<(Level, Guard, Guard)> {
        let function = self.functions.borrow()[guard.0 as usize].clone();
        let level = function.with_manager_shared(|manager, edge| match manager.get_node(edge) {
            Node::Inner(node) => Some(node.level()),
            Node::Terminal(_) => None,
        })?;
        let (high, low) = function.cofactors()?;
        Some((level, self.apply([], |[]| Ok(high)), self.apply([], |[]| Ok(low))))
    }

    /// Literals that together imply a guard that is not empty. Each has the wanted value if it can.
    pub fn implicant(&self, mut guard: Guard, wanted: impl Fn(Level) -> bool) -> Vec<(Level, bool)> {
        let mut literals = Vec::new();
        while let Some((level, high, low)) = self.branches(guard) {
            let value = low.is_empty() || (wanted(level) && !high.is_empty());
            literals.push((level, value));
            guard = if value { high } else { low };
        }
        literals
    }

    pub fn conjunction(&self, literals: impl DoubleEndedIterator<Item = (Level, bool)>) -> Guard {
        literals.rfold(Guard::ALL, |all, (level, value)| self.and(all, self.variable(level).literal(value)))
    }
}
