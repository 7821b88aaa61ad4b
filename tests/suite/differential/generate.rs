//! Makes random programs that are only just right, or only just wrong.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::{
    brute_force::{End, all_executions},
    program::{Action, COUNT, Condition, Integer, Program, Statement, first_line},
};

struct Generator {
    random: StdRng,
    line: u32,
}

pub fn program(seed: u64) -> Program {
    let mut generator = Generator { random: StdRng::seed_from_u64(seed), line: first_line() };
    let (mut program, may_fail) = (Program::default(), seed.is_multiple_of(3));
    while program.body.len() < 7 {
        let line = generator.line;
        program.body.push(generator.statement(2));
        let executions = all_executions(&program);
        let finished = executions.iter().filter(|execution| matches!(execution.end, End::Finishes(_))).count();
        let fails = executions.iter().any(|execution| matches!(execution.end, End::Fails(..)));
        if finished < 20 || executions.len() > 1200 || (fails && !may_fail) {
            program.body.pop();
            generator.line = line;
        }
    }
    // The last assertions exclude a value that some execution gives, or one next to those.
    for variable in 0..COUNT {
        let ends = all_executions(&program).into_iter().map(|execution| execution.end);
        let values: BTreeSet<i32> = ends
            .filter_map(|end| if let End::Finishes(values) = end { Some(values[variable]) } else { None })
            .collect();
        let is_wrong = generator.random.random_range(0..10) == 0;
        let near = values.iter().flat_map(|value| [-1, 0, 1].map(|step| value.saturating_add(step).max(-i32::MAX)));
        let candidates: Vec<_> = near.filter(|value| values.contains(value) == is_wrong).collect();
        if let Some(value) = candidates.choose(&mut generator.random) {
            let action =
                Action::Assert(Condition::Integers(Integer::Variable(variable), "!=", Integer::Constant(*value)));
            program.body.push(Statement { action, line: generator.next_line() });
        }
    }
    program
}

impl Generator {
    fn next_line(&mut self) -> u32 {
        self.line += 1;
        self.line - 1
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        *options.choose(&mut self.random).unwrap()
    }

    fn variable(&mut self) -> usize {
        self.random.random_range(0..COUNT)
    }

    fn integer(&mut self) -> Integer {
        match self.random.random_range(0..4) {
            0 => Integer::Constant(self.one_of(&[-1, 0, 1, 2, 3, 3, 7, 31, 200, 1 << 30, i32::MAX])),
            _ => Integer::Variable(self.variable()),
        }
    }

    fn condition(&mut self, depth: u32) -> Condition {
        let relation = self.one_of(&["<", "<=", "==", "!="]);
        match self.random.random_range(0..if depth == 0 { 3 } else { 5 }) {
            0 | 1 => Condition::Integers(self.integer(), relation, self.integer()),
            2 => Condition::Reals(self.variable(), relation, self.variable()),
            3 => Condition::Both(self.condition(depth - 1).into(), self.condition(depth - 1).into()),
            _ => Condition::Either(self.condition(depth - 1).into(), self.condition(depth - 1).into()),
        }
    }

    /// The closing brace takes a line too.
    fn block(&mut self, depth: u32) -> Vec<Statement> {
        let block = (0..self.random.random_range(0..3)).map(|_| self.statement(depth)).collect();
        self.next_line();
        block
    }

    fn statement(&mut self, depth: u32) -> Statement {
        let (line, to, a, b) = (self.next_line(), self.variable(), self.integer(), self.integer());
        let (x, y) = (self.variable(), self.variable());
        let action = match self.random.random_range(0..if depth == 0 { 23 } else { 32 }) {
            0..=2 => Action::Signed(to, a, self.one_of(&["+", "-", "*", "/", "%", "&", ">>"]), b),
            3 => Action::LookUp(to, a),
            4 | 5 => Action::Unsigned(to, a, self.one_of(&["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]), b),
            6 => Action::Narrow(to, a),
            7 => Action::Pick(to, self.condition(1), a, b),
            8 => Action::Maximum(to, a, b),
            9 => Action::Choose(to),
            10 => Action::Load(to, a),
            11 => Action::Store(a, b),
            12 => Action::LoadByte(to, a),
            13..=15 => Action::Real(to, x, self.one_of(&['+', '-', '*', '/']), y),
            16 => Action::Absolute(to, x),
            17 => Action::ToReal(to, a),
            18 => Action::ToInteger(to, x),
            19 => Action::LoadReal(to, a),
            20 => Action::StoreReal(a, x),
            21 => Action::Assume(self.condition(1)),
            22 => Action::Assert(self.condition(2)),
            23..=29 => Action::If(self.condition(1), self.block(depth - 1), self.block(depth - 1)),
            _ => Action::Repeat(a, self.block(depth - 1)),
        };
        Statement { action, line }
    }
}
