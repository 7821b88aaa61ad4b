//! Runs a program directly, on every input and every sequence of choices.

use dashu_base::Abs;
use dashu_ratio::RBig;
use symrs::report::{Kind, Violation};

use super::program::{Action, COUNT, Condition, INTEGER_INPUTS, Integer, Program, REAL_HALVES, Statement};

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    /// With the integer variables.
    Finishes([i32; COUNT]),
    Excluded,
    Fails(Kind, u32),
}

pub struct Execution {
    inputs: [String; 3],
    choices: Vec<u64>,
    pub end: End,
}

impl Execution {
    pub fn is_shown_by(&self, violation: &Violation) -> bool {
        violation.choices == self.choices && ["A", "B", "X"].map(|name| violation.inputs[name].clone()) == self.inputs
    }
}

struct State<'c> {
    integers: [i32; COUNT],
    table: [i32; COUNT],
    reals: [RBig; COUNT],
    heap: [Option<RBig>; COUNT],
    /// Grows by zeros as needed.
    choices: &'c mut Vec<u64>,
    chosen: usize,
}

pub fn all_executions(program: &Program) -> Vec<Execution> {
    let mut executions = Vec::new();
    for (a, b, halves) in INTEGER_INPUTS.flat_map(|a| INTEGER_INPUTS.flat_map(move |b| REAL_HALVES.map(|x| (a, b, x))))
    {
        let (x, mut choices) = (RBig::from(halves) / RBig::from(2), Vec::new());
        loop {
            let mut state = State {
                integers: [a, b, 1, a - b],
                table: [2, b, 0, 258],
                reals: [x.clone(), 2.into(), a.into(), &x + RBig::ONE],
                heap: [Some(x.clone()), Some(RBig::ONE), Some(-&x), None],
                choices: &mut choices,
                chosen: 0,
            };
            let end = state.run(&program.body).err().unwrap_or(End::Finishes(state.integers));
            executions.push(Execution {
                inputs: [a.to_string(), b.to_string(), x.to_string()],
                choices: choices.clone(),
                end,
            });
            let Some(last_zero) = choices.iter().rposition(|choice| *choice == 0) else { break };
            choices.truncate(last_zero);
            choices.push(1);
        }
    }
    executions
}

fn relates<T: Ord>(a: T, relation: &str, b: T) -> bool {
    match relation {
        "<" => a < b,
        "<=" => a <= b,
        "==" => a == b,
        _ => a != b,
    }
}

impl State<'_> {
    fn value(&self, integer: Integer) -> i32 {
        match integer {
            Integer::Variable(index) => self.integers[index],
            Integer::Constant(value) => value,
        }
    }

    fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Integers(a, relation, b) => relates(self.value(*a), relation, self.value(*b)),
            Condition::Reals(a, relation, b) => relates(&self.reals[*a], relation, &self.reals[*b]),
            Condition::Both(a, b) => self.holds(a) && self.holds(b),
            Condition::Either(a, b) => self.holds(a) || self.holds(b),
        }
    }

    fn run(&mut self, body: &[Statement]) -> Result<(), End> {
        for Statement { action, line } in body {
            match action {
                Action::If(condition, first, second) => self.run(if self.holds(condition) { first } else { second })?,
                Action::Repeat(count, body) => (0..self.value(*count) & 3).try_for_each(|_| self.run(body))?,
                Action::Assume(condition) if !self.holds(condition) => return Err(End::Excluded),
                _ => self.act(action).map_err(|kind| End::Fails(kind, *line))?,
            }
        }
        Ok(())
    }

    fn index(&self, index: Integer) -> Result<usize, Kind> {
        usize::try_from(self.value(index)).ok().filter(|index| *index < COUNT).ok_or(Kind::OutOfBounds)
    }

    fn act(&mut self, action: &Action) -> Result<(), Kind> {
        match *action {
            Action::Signed(to, a, op, b) => self.integers[to] = signed(self.value(a), op, self.value(b))?,
            Action::Unsigned(to, a, op, b) => {
                self.integers[to] = unsigned(self.value(a) as u32, op, self.value(b) as u32)? as i32
            }
            Action::Narrow(to, a) => self.integers[to] = (self.value(a) as i8).into(),
            Action::Pick(to, ref condition, a, b) => {
                self.integers[to] = self.value(if self.holds(condition) { a } else { b })
            }
            Action::Maximum(to, a, b) => self.integers[to] = self.value(a).max(self.value(b)),
            Action::Choose(to) => {
                self.chosen += 1;
                self.choices.resize(self.choices.len().max(self.chosen), 0);
                self.integers[to] = self.choices[self.chosen - 1] as i32;
            }
            Action::Load(to, index) => self.integers[to] = self.table[self.index(index)?],
            Action::Store(index, value) => self.table[self.index(index)?] = self.value(value),
            Action::LoadByte(to, index) => {
                let byte = self.value(index) as usize & 15;
                self.integers[to] = self.table[byte / 4].to_le_bytes()[byte % 4].into();
            }
            Action::LookUp(to, index) => {
                self.integers[to] =
                    i32::from(b"abcdefghijklmnopqrstuvwxyzaazzmm"[self.value(index) as usize & 31]) - i32::from(b'm')
            }
            Action::Real(to, a, op, b) => {
                let (a, b) = (&self.reals[a], &self.reals[b]);
                self.reals[to] = match op {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    _ if *b == RBig::ZERO => return Err(Kind::DivisionByZero),
                    _ => a / b,
                };
            }
            Action::Absolute(to, a) => self.reals[to] = self.reals[a].clone().abs(),
            Action::ToReal(to, a) => self.reals[to] = self.value(a).into(),
            Action::ToInteger(to, a) => {
                self.integers[to] = self.reals[a].trunc().try_into().map_err(|_| Kind::InvalidCast)?
            }
            Action::LoadReal(to, index) => {
                self.reals[to] = self.heap[self.index(index)?].clone().ok_or(Kind::Uninitialized)? + RBig::ONE
            }
            Action::StoreReal(index, value) => self.heap[self.index(index)?] = Some(self.reals[value].clone()),
            Action::Assert(ref condition) if !self.holds(condition) => return Err(Kind::Assertion),
            _ => {}
        }
        Ok(())
    }
}

fn signed(a: i32, op: &str, b: i32) -> Result<i32, Kind> {
    let result = match op {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" | "%" if b == 0 => return Err(Kind::DivisionByZero),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        ">>" => return a.checked_shr(b as u32).ok_or(Kind::InvalidShift),
        _ => return unsigned(a as u32, op, b as u32).map(|result| result as i32),
    };
    result.ok_or(Kind::SignedOverflow)
}

fn unsigned(a: u32, op: &str, b: u32) -> Result<u32, Kind> {
    match op {
        "+" => Ok(a.wrapping_add(b)),
        "-" => Ok(a.wrapping_sub(b)),
        "*" => Ok(a.wrapping_mul(b)),
        "/" => a.checked_div(b).ok_or(Kind::DivisionByZero),
        "%" => a.checked_rem(b).ok_or(Kind::DivisionByZero),
        "&" => Ok(a & b),
        "|" => Ok(a | b),
        "^" => Ok(a ^ b),
        "<<" => a.checked_shl(b).ok_or(Kind::InvalidShift),
        _ => a.checked_shr(b).ok_or(Kind::InvalidShift),
    }
}
