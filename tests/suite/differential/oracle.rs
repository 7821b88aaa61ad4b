//! Runs a program directly, on every input and every sequence of choices. It shares no code with symrs.

use std::{collections::BTreeSet, rc::Rc};

use symrs::report::Kind;

use super::{
    memory::{CELLS, LENGTH, Memory, Pointer, TABLE},
    program::{Input, Program, Setting},
    real::Real,
};

/// A statement that leads to more executions is not used.
const MOST_EXECUTIONS: usize = 700;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    Break,
    Continue,
    Return(i32),
    Exit,
    Excluded,
    Fails(Kind),
    /// C or symrs leaves the result open, so no program may come here.
    Unspecified,
}

impl From<Kind> for Stop {
    fn from(kind: Kind) -> Self {
        Self::Fails(kind)
    }
}

pub type Flow<T> = Result<T, Stop>;

pub const INTEGERS: usize = 4;
pub const REALS: usize = 3;
pub const COUNTERS: usize = 2;

/// What a generated function gets by value.
#[derive(Clone)]
pub struct Variables {
    pub integers: [i32; INTEGERS],
    pub reals: [Real; REALS],
    pub counters: [i32; COUNTERS],
    /// `block`, `real_block`, `view` and `real_view`.
    pub pointers: [Pointer; 4],
    pub lanes: [i32; 4],
}

pub const PARAMETERS: &str = "int v0, int v1, int v2, int v3, double r0, double r1, double r2, int *table, \
    double *cells, int *block, double *real_block, int *view, double *real_view, int **blocks, int **views, lanes w";
pub const ARGUMENTS: &str =
    "v0, v1, v2, v3, r0, r1, r2, table, cells, block, real_block, view, real_view, blocks, views, w";

/// One execution, at some point of the program.
#[derive(Clone)]
pub struct State {
    pub integer_inputs: [i32; 3],
    /// As a report shows them.
    shown_inputs: Rc<Vec<(&'static str, String)>>,
    pub is_optimised: bool,
    pub variables: Variables,
    /// Those of the calls in progress, outermost first.
    pub callers: Vec<Variables>,
    pub memory: Memory,
    /// The arrays `blocks` and `views`.
    pub pointer_arrays: [[Pointer; LENGTH as usize]; 2],
    /// By how much the coefficients of `total` exceed `weights`.
    pub excess: [i32; LENGTH as usize],
    /// How many of the pushed assumptions are false.
    pub broken_assumptions: u32,
    pub line: u32,
    choices: Vec<u64>,
    /// The alternatives to take in this statement, each with their number. It grows by zeros as needed.
    script: Vec<(i32, i32)>,
    script_position: usize,
}

impl State {
    /// The C for [`State::new`].
    pub fn declarations(setting: &Setting) -> String {
        let names = setting.integer_inputs();
        let [a, b, c] = [0, 1, 2].map(|index| names.get(index).map_or(index.to_string(), ToString::to_string));
        let [x, y] = if setting.has_real_inputs() { ["X", "Y"] } else { ["0.5", "-1.0"] };
        format!(
            "int v0 = {a}, v1 = {b}, v2 = {c}, v3 = 0, table[4] = {{2, {b}, 0, 258}};\n\
             double r0 = {x}, r1 = {y}, r2 = 2, cells[4] = {{{x}, 1, {y}, - {x}}}, *real_block = 0, *real_view = cells;\n\
             int *block = 0, *view = table, *blocks[4] = {{0}}, *views[4] = {{table, table + 1, table, table + 2}};\n\
             lanes w = {{1, {a}, 3, {c}}};\n\
             double total = 0;"
        )
    }

    fn new(setting: &Setting, mut number: usize) -> Self {
        let (mut integers, mut reals, mut shown) = ([0, 1, 2], [Real::halves(1), Real::from(-1)], Vec::new());
        let mut digit = |base: usize| (number % base, number /= base).0;
        for (position, input) in setting.inputs.iter().enumerate() {
            match input {
                Input::Integer(name, values) => {
                    integers[position] = values[digit(values.len())];
                    shown.push((*name, integers[position].to_string()));
                }
                Input::Real(name, values) => {
                    let value = &values[digit(values.len())];
                    reals[position - setting.integer_inputs().len()] = value.clone();
                    shown.push((*name, value.finite().expect("a finite input").to_string()));
                }
            }
        }
        let ([a, b, c], [x, y]) = (integers, reals);
        Self {
            integer_inputs: integers,
            shown_inputs: shown.into(),
            is_optimised: setting.is_optimised,
            memory: Memory::new([2, b, 0, 258], [x.clone(), 1.into(), y.clone(), x.negated()]),
            variables: Variables {
                integers: [a, b, c, 0],
                reals: [x, y, 2.into()],
                counters: [0; COUNTERS],
                pointers: [None, None, TABLE, CELLS],
                lanes: [1, a, 3, c],
            },
            callers: Vec::new(),
            pointer_arrays: [[None; 4], [0, 1, 0, 2].map(|offset| TABLE.map(|(object, _)| (object, offset)))],
            excess: [0; 4],
            broken_assumptions: 0,
            line: 0,
            choices: Vec::new(),
            script: Vec::new(),
            script_position: 0,
        }
    }

    /// One for each combination of inputs.
    pub fn all(setting: &Setting) -> Vec<Self> {
        let count = |input: &Input| match input {
            Input::Integer(_, values) => values.len(),
            Input::Real(_, values) => values.len(),
        };
        (0..setting.inputs.iter().map(count).product()).map(|number| Self::new(setting, number)).collect()
    }

    /// Each number below `count`, in one execution each.
    pub fn fork(&mut self, count: i32) -> i32 {
        if self.script_position == self.script.len() {
            self.script.push((0, count));
        }
        self.script_position += 1;
        self.script[self.script_position - 1].0
    }

    pub fn choose(&mut self, count: i32) -> Flow<i32> {
        if count <= 0 {
            return Err(Stop::Excluded);
        }
        let choice = self.fork(count);
        self.choices.push(choice as u64);
        Ok(choice)
    }

    /// The optimiser may remove any failure but an assertion's, and outside a pushed assumption
    /// a failing operation leaves an unknown result.
    fn is_specified(&self, stop: Stop) -> bool {
        match stop {
            Stop::Fails(kind) => self.broken_assumptions == 0 && (kind == Kind::Assertion || !self.is_optimised),
            stop => stop != Stop::Unspecified,
        }
    }
}

/// What some code makes of a set of executions.
#[derive(Default)]
pub struct Outcomes {
    pub running: Vec<State>,
    pub stopped: Vec<(State, Stop)>,
}

impl Outcomes {
    /// None if an execution is unspecified, or there are too many.
    pub fn of(states: &[State], code: impl Fn(&mut State) -> Flow<()>) -> Option<Self> {
        let mut outcomes = Self::default();
        for start in states {
            let mut script = Vec::new();
            loop {
                let mut state = State { script, script_position: 0, ..start.clone() };
                let flow = code(&mut state);
                script = std::mem::take(&mut state.script);
                match flow {
                    Ok(()) => outcomes.running.push(state),
                    Err(stop) if state.is_specified(stop) => outcomes.stopped.push((state, stop)),
                    Err(_) => return None,
                }
                if outcomes.running.len() + outcomes.stopped.len() > MOST_EXECUTIONS {
                    return None;
                }
                let Some(open) = script.iter().rposition(|(taken, count)| taken + 1 < *count) else { break };
                script.truncate(open + 1);
                script[open].0 += 1;
            }
        }
        Some(outcomes)
    }

    pub fn failures(&self) -> usize {
        self.stopped.iter().filter(|(_, stop)| matches!(stop, Stop::Fails(_))).count()
    }
}

#[derive(Debug)]
pub struct Failure {
    pub kind: Kind,
    pub line: u32,
    pub inputs: Rc<Vec<(&'static str, String)>>,
    pub choices: Vec<u64>,
}

/// All that a whole program can do.
pub struct Truth {
    pub failures: Vec<Failure>,
    /// Executions that run to their end.
    pub finished: usize,
    /// The distinct sequences of choices among those.
    pub finished_sequences: usize,
}

impl Truth {
    pub fn of(program: &Program) -> Option<Self> {
        // Printing numbers the lines.
        program.to_c();
        let (mut states, mut failures) = (State::all(&program.setting), Vec::new());
        let mut finished = Vec::new();
        let body = program.body.0.iter().map(std::slice::from_ref);
        for statements in body.chain([&program.ending.0[..]]) {
            let outcomes = Outcomes::of(&states, |state| statements.iter().try_for_each(|one| one.run(state)))?;
            states = outcomes.running;
            for (State { line, shown_inputs: inputs, choices, .. }, stop) in outcomes.stopped {
                match stop {
                    Stop::Fails(kind) => failures.push(Failure { kind, line, inputs, choices }),
                    Stop::Exit => finished.push(choices),
                    _ => assert_eq!(stop, Stop::Excluded),
                }
            }
        }
        finished.extend(states.into_iter().map(|state| state.choices));
        let finished_sequences = finished.iter().collect::<BTreeSet<_>>().len();
        Some(Self { failures, finished: finished.len(), finished_sequences })
    }
}
