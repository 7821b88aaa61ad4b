//! Makes random programs that are only just right, or only just wrong.
//!
//! The generator holds every execution that reaches the place where it writes. So a construct can aim at a rare
//! value, and a statement that would fail too often is replaced by another.

use std::{collections::BTreeMap, rc::Rc};

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{
    constructs::{self, Family, Function, Theme},
    oracle::{Outcomes, State},
    program::{Block, Expression, Input, Program, Setting, Statement},
    real::Real,
};

const ATTEMPTS: usize = 8;
const DEEPEST: usize = 3;
/// A statement may fail in one of so many executions.
const RARITY: usize = 8;

/// What surrounds the place that is being written.
#[derive(Clone, Copy, Default)]
pub struct Scope {
    pub depth: usize,
    pub counters: usize,
    /// Whether `break` and `continue` may stand here.
    pub may_leave_loop: bool,
    pub may_return: bool,
    pub is_in_function: bool,
    pub is_under_push: bool,
    /// symrs merges branches whose arms change only registers.
    pub is_register_only: bool,
}

pub struct Generator {
    random: StdRng,
    pub setting: Setting,
    pub scope: Scope,
    /// The executions that reach this place; none in an impossible arm. In a loop they are a sample.
    pub states: Rc<Vec<State>>,
    /// In how many executions the next statement may fail.
    pub allowance: usize,
    ending: Block,
    /// These are used again, so that paths meet the same terms.
    pub conditions: Vec<Expression<bool>>,
    pub sizes: Vec<Expression<i32>>,
    pub functions: Vec<Function>,
    /// The variables that were assigned last are favoured as operands, so that results reach a check.
    pub last_integer: usize,
    pub last_real: usize,
}

pub fn program(seed: u64) -> Program {
    let mut random = StdRng::seed_from_u64(seed);
    let theme = constructs::THEMES.choose_weighted(&mut random, |theme| theme.weight).unwrap();
    let setting = setting(theme, &mut random);
    let endings: Vec<_> = setting.families.iter().filter_map(|family| family.ending).map(|make| make()).collect();
    let mut generator = Generator {
        random,
        states: State::all(&setting).into(),
        setting,
        scope: Scope::default(),
        allowance: 0,
        ending: Block(endings.into()),
        conditions: Vec::new(),
        sizes: Vec::new(),
        functions: Vec::new(),
        last_integer: 0,
        last_real: 0,
    };
    // The assertions of optimised code cannot be told apart, so one failure there would hide another.
    let mut faults = generator.pick(if generator.setting.is_optimised { &[0, 1, 1, 1] } else { &[0, 1, 3, 6] });
    let middle = vec![None; if generator.setting.needs_z3() { 3 } else { 4 + generator.below(6) }];
    let named = |name: &&str| constructs::FAMILIES.iter().copied().find(|family| family.name == *name);
    let mut body = Vec::new();
    for family in theme.opening.iter().map(named).chain(middle).chain(["checks"; 2].iter().map(named)) {
        generator.allowance = if faults > 0 { generator.states.len() / RARITY } else { 0 };
        if let Some((statement, failures)) = generator.statement(family) {
            faults -= usize::from(failures > 0);
            body.push(statement);
        }
    }
    let definitions: Vec<_> = generator.functions.iter().map(Function::definition).collect();
    let Generator { setting, ending, .. } = generator;
    Program { setting, functions: Block(definitions.into()), body: Block(body.into()), ending }
}

/// Each program uses a few families, which then meet each other more often than if all took part.
fn setting(theme: &Theme, random: &mut StdRng) -> Setting {
    let is_used = |family: &&Family| {
        theme.families.contains(&family.name) || ((family.suits)(theme) && random.random_ratio(1, theme.purity))
    };
    let families = constructs::FAMILIES.iter().copied().filter(is_used).collect();
    let least = *[-2, -1, 0, 0, 0, 1].choose(random).unwrap();
    let mut inputs = Vec::new();
    for name in ["A", "B", "C"].into_iter().take(theme.integer_inputs) {
        // Values that are far apart cannot be settled by trying each point between them.
        let values = match name == "C" && random.random_ratio(1, 12) {
            true => vec![-300, least + 1, least + 2, 1000],
            false => (least..least + theme.values).collect(),
        };
        inputs.push(Input::Integer(name, values));
    }
    if theme.has_real_inputs {
        inputs.push(Input::Real("X", [-3, 0, 4].map(Real::halves).into()));
        inputs.push(Input::Real("Y", [1, 4].map(Real::halves).into()));
    }
    let is_optimised = random.random_ratio(theme.optimised_percent, 100);
    // Z3 would be asked again on each sequence of choices.
    let has_shortcuts = (!inputs.is_empty() && theme.families.contains(&"choices")) || !random.random_ratio(1, 10);
    Setting { inputs, families, is_optimised, has_shortcuts }
}

impl Generator {
    pub fn below(&mut self, count: usize) -> usize {
        self.random.random_range(0..count)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn uses(&self, family: &str) -> bool {
        self.setting.families.iter().any(|used| used.name == family)
    }

    pub fn may_nest(&self) -> bool {
        self.scope.depth < if self.setting.needs_z3() { 1 } else { DEEPEST }
    }

    /// How often an expression has each value here.
    pub fn census<T: Ord>(&self, expression: &Expression<T>) -> BTreeMap<T, usize> {
        let mut counts = BTreeMap::new();
        for value in self.states.iter().filter_map(|state| expression.of(state).ok()) {
            *counts.entry(value).or_default() += 1;
        }
        counts
    }

    pub fn states_where(&self, condition: &Expression<bool>, holds: bool) -> Vec<State> {
        self.states.iter().filter(|state| condition.of(state) == Ok(holds)).cloned().collect()
    }

    /// Up to `most` statements, one level deeper, for these executions.
    pub fn block(&mut self, states: Vec<State>, scope: Scope, most: usize) -> Block {
        let outer = (std::mem::replace(&mut self.states, states.into()), self.scope);
        self.scope = Scope { depth: scope.depth + 1, ..scope };
        let statements = (0..=self.below(most)).filter_map(|_| self.statement(None)).map(|(statement, _)| statement);
        let block = Block(statements.collect());
        (self.states, self.scope) = outer;
        block
    }

    /// The next statement, and in how many executions it fails or makes the ending fail.
    fn statement(&mut self, family: Option<&'static Family>) -> Option<(Statement, usize)> {
        let doomed = self.doomed(&self.states).unwrap_or(0);
        (0..ATTEMPTS).find_map(|_| {
            let family = family.unwrap_or_else(|| self.family());
            let known_functions = self.functions.len();
            let accepted = (family.statement)(self).and_then(|mut statement| {
                let outcomes = Outcomes::of(&self.states, |state| statement.run(state))?;
                let failures = outcomes.failures() + self.doomed(&outcomes.running)?.saturating_sub(doomed);
                let leaves_enough = self.scope.depth > 0 || outcomes.running.len() * 5 >= self.states.len() * 3;
                (failures <= self.allowance && leaves_enough).then(|| {
                    (self.states, statement.family) = (outcomes.running.into(), family.name);
                    (statement, failures)
                })
            });
            if accepted.is_none() {
                self.functions.truncate(known_functions);
            }
            accepted
        })
    }

    fn family(&mut self) -> &'static Family {
        let fits = |family: &Family| family.can_keep_to_registers || !self.scope.is_register_only;
        let weight = |family: &&Family| if fits(family) { family.weight } else { 0 };
        self.setting.families.choose_weighted(&mut self.random, weight).expect("a family that keeps to registers")
    }

    /// How many of these executions would fail if the program ended here.
    fn doomed(&self, states: &[State]) -> Option<usize> {
        if self.ending.0.is_empty() {
            return Some(0);
        }
        Outcomes::of(states, |state| self.ending.run(state)).map(|outcomes| outcomes.failures())
    }
}
