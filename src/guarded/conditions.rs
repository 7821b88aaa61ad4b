//! The variables of the diagram, and the way from a condition to its guard and back.

use std::{ops::Range, rc::Rc};

use rustc_hash::FxHashMap;

use super::{Diagram, Guard, Level, TooLarge, order::Order};
use crate::term::{Flags, Node, Sort, Term, Terms};

/// The most nodes of a guard that is turned into a term.
const MOST_NODES_IN_A_TERM: usize = 1 << 12;
/// A larger condition is not searched for its inputs.
const MOST_SEARCHED_TERMS: usize = 64;
/// How many conditions may be placed beside one variable because their paths depend on it.
const MOST_FOLLOWERS: u8 = 2;
/// The number of the variable that stands for the choice bit at level 0. The program's own are all lower.
const FIRST_CHOICE_VARIABLE: u32 = 1 << 31;

pub(crate) struct Conditions {
    pub(super) diagram: Rc<Diagram>,
    order: Order,
    /// What each variable means to the solver: a condition on inputs, or a bit of a choice that some term mentions.
    meanings: FxHashMap<Level, Term>,
    /// The conjunctions of the variables that are conditions on inputs, and of those that are bits of choices.
    input_variables: Guard,
    choice_variables: Guard,
    /// The bits of truth values and of the integers that are made of them; `None` for other integers.
    pub(super) bits: FxHashMap<Term, Option<Rc<[Guard]>>>,
    terms: FxHashMap<Guard, Term>,
    /// The first condition on each set of inputs.
    by_inputs: FxHashMap<Vec<Term>, Level>,
    followers: FxHashMap<Level, u8>,
    last_levels: FxHashMap<Guard, Option<Level>>,
}

impl Conditions {
    pub fn new(diagram: Rc<Diagram>) -> Self {
        let (meanings, bits, by_inputs, followers, last_levels) = Default::default();
        Self {
            order: Order::new(diagram.levels()),
            diagram,
            meanings,
            input_variables: Guard::ALL,
            choice_variables: Guard::ALL,
            bits,
            terms: [(Guard::NONE, Term::FALSE), (Guard::ALL, Term::TRUE)].into_iter().collect(),
            by_inputs,
            followers,
            last_levels,
        }
    }

    fn place(&mut self, count: Level, neighbour: Option<Level>) -> Range<Level> {
        let first = self.order.place(count, neighbour).unwrap_or_else(|| {
            self.diagram.mark_full();
            0
        });
        first..first + count
    }

    /// A place for later variables to stand beside.
    pub fn add_place(&mut self) -> Level {
        self.place(1, None).start
    }

    pub fn add_choice_bits(&mut self, count: Level, neighbour: Option<Level>) -> Range<Level> {
        let levels = self.place(count, neighbour);
        let bits = self.diagram.conjunction(levels.clone().map(|level| (level, true)));
        self.choice_variables = self.diagram.and(self.choice_variables, bits);
        levels
    }

    /// A new variable for a condition that is first met on the paths `near`.
    pub(super) fn add_condition(&mut self, terms: &Terms<'_>, condition: Term, near: Guard) -> Guard {
        let parts = terms.pending_at_most(&[condition], MOST_SEARCHED_TERMS, |term| !terms.has(term, Flags::VARIABLE));
        let mut inputs = parts.unwrap_or_default();
        inputs.retain(|term| matches!(terms.node(*term), Node::Variable(_)));
        inputs.sort();
        let neighbour = self.by_inputs.get(&inputs).copied().or_else(|| {
            let last = self.last_level(near)?;
            let followers = self.followers.entry(last).or_default();
            *followers = followers.saturating_add(1);
            (*followers <= MOST_FOLLOWERS).then_some(last)
        });
        let level = self.place(1, neighbour).start;
        if !inputs.is_empty() {
            self.by_inputs.entry(inputs).or_insert(level);
        }
        self.meanings.insert(level, condition);
        let variable = self.diagram.variable(level);
        self.input_variables = self.diagram.and(self.input_variables, variable);
        variable
    }

    /// The recursion is as deep as that of the diagram's own operations.
    fn last_level(&mut self, guard: Guard) -> Option<Level> {
        if let Some(known) = self.last_levels.get(&guard) {
            return *known;
        }
        let (level, high, low) = self.diagram.branches(guard)?;
        let last = Some(level).max(self.last_level(high)).max(self.last_level(low));
        self.last_levels.insert(guard, last);
        last
    }

    /// The paths on which a condition holds. It is first met on the paths `near`.
    pub fn guard_of(&mut self, terms: &Terms<'_>, condition: Term, near: Guard) -> Guard {
        match condition.as_truth() {
            Some(holds) => Guard::of(holds),
            None => self.bits_of(terms, condition, near).expect("every truth value has a guard")[0],
        }
    }

    /// A condition that holds on just these paths.
    pub fn term_of(&mut self, terms: &mut Terms<'_>, guard: Guard) -> Result<Term, TooLarge> {
        self.term_within(terms, guard, self.terms.len() + MOST_NODES_IN_A_TERM)
    }

    fn term_within(&mut self, terms: &mut Terms<'_>, guard: Guard, limit: usize) -> Result<Term, TooLarge> {
        if let Some(known) = self.terms.get(&guard) {
            return Ok(*known);
        }
        let (level, high, low) = (self.diagram.branches(guard))
            .filter(|_| self.terms.len() < limit)
            .ok_or(TooLarge("a value depends on the paths in too intricate a way"))?;
        let (high, low) = (self.term_within(terms, high, limit)?, self.term_within(terms, low, limit)?);
        let variable = *self.meanings.entry(level).or_insert_with(|| {
            let bit = terms.leaf(Node::Variable(FIRST_CHOICE_VARIABLE + level), Sort::BOOL);
            self.bits.insert(bit, Some([self.diagram.variable(level)].into()));
            bit
        });
        let term = terms.select(variable, high, low);
        self.terms.insert(guard, term);
        Ok(term)
    }

    /// What a variable means to the solver, if anything.
    pub fn meaning(&self, level: Level) -> Option<Term> {
        self.meanings.get(&level).copied()
    }

    /// The choices that these paths make, with any inputs.
    pub fn for_some_inputs(&self, guard: Guard) -> Guard {
        self.diagram.forget(guard, self.input_variables)
    }

    /// The inputs that lie on these paths whatever is chosen.
    pub fn for_all_choices(&self, guard: Guard) -> Guard {
        !self.diagram.forget(!guard, self.choice_variables)
    }

    pub fn depends_on_inputs(&self, guard: Guard) -> bool {
        self.for_some_inputs(guard) != guard
    }

    pub fn has_input_conditions(&self) -> bool {
        self.input_variables != Guard::ALL
    }

    /// Whether the solver's `Yes` to some of the conditions gives true inputs, which need no particular choices.
    pub fn are_on_inputs_alone(&self, terms: &Terms<'_>) -> bool {
        let is_choice = |term: Term| matches!(terms.node(term), Node::Variable(FIRST_CHOICE_VARIABLE..));
        !self.meanings.values().any(|condition| terms.has(*condition, Flags::APPROXIMATE) || is_choice(*condition))
    }
}
