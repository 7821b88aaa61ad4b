//! Pieces of a program. Each is C text beside a function that does the same to the oracle's state.

use std::{cell::Cell, fmt, rc::Rc};

use super::{
    constructs::Family,
    oracle::{Flow, State},
    real::Real,
};

type Evaluate<T> = dyn Fn(&State) -> Flow<T>;
type Execute = dyn Fn(&mut State) -> Flow<()>;

/// It has no side effect, but may fail. Its text can stand as an operand.
#[derive(Clone)]
pub struct Expression<T> {
    text: String,
    evaluate: Rc<Evaluate<T>>,
}

impl<T> Expression<T> {
    pub fn new(text: impl Into<String>, evaluate: impl Fn(&State) -> Flow<T> + 'static) -> Self {
        Self { text: text.into(), evaluate: Rc::new(evaluate) }
    }

    pub fn of(&self, state: &State) -> Flow<T> {
        (self.evaluate)(state)
    }
}

impl<T> fmt::Display for Expression<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

pub struct Statement {
    /// The first line, which is the only one that can fail.
    head: String,
    /// Each with the line that closes it.
    blocks: Vec<(Block, &'static str)>,
    execute: Box<Execute>,
    pub family: &'static str,
    /// Set by printing the program.
    line: Cell<u32>,
    pub is_omitted: Cell<bool>,
}

impl Statement {
    pub fn new(head: impl Into<String>, execute: impl Fn(&mut State) -> Flow<()> + 'static) -> Self {
        let (head, execute) = (head.into(), Box::new(execute));
        Self { head, blocks: Vec::new(), execute, family: "", line: 0.into(), is_omitted: false.into() }
    }

    pub fn around(mut self, block: Block, closing: &'static str) -> Self {
        self.blocks.push((block, closing));
        self
    }

    pub fn run(&self, state: &mut State) -> Flow<()> {
        if self.is_omitted.get() {
            return Ok(());
        }
        state.line = self.line.get();
        (self.execute)(state)
    }
}

#[derive(Clone, Default)]
pub struct Block(pub Rc<[Statement]>);

impl Block {
    pub fn run(&self, state: &mut State) -> Flow<()> {
        self.0.iter().try_for_each(|statement| statement.run(state))
    }

    fn print(&self, depth: usize, lines: &mut Vec<String>) {
        let indent = "  ".repeat(depth);
        for statement in self.0.iter().filter(|statement| !statement.is_omitted.get()) {
            lines.push(format!("{indent}{}", statement.head));
            statement.line.set(lines.len() as u32);
            for (block, closing) in &statement.blocks {
                block.print(depth + 1, lines);
                lines.push(format!("{indent}{closing}"));
            }
        }
    }

    fn collect<'b>(&'b self, statements: &mut Vec<&'b Statement>) {
        for statement in self.0.iter() {
            statement.blocks.iter().for_each(|(block, _)| block.collect(statements));
            statements.push(statement);
        }
    }
}

/// An `$input`, with the values that the program assumes it to have.
pub enum Input {
    Integer(&'static str, Vec<i32>),
    Real(&'static str, Vec<Real>),
}

fn is_range(values: &[i32]) -> bool {
    values.windows(2).all(|pair| pair[0] + 1 == pair[1])
}

impl Input {
    fn declaration(&self) -> String {
        match self {
            Self::Integer(name, _) => format!("$input int {name};"),
            Self::Real(name, _) => format!("$input double {name};"),
        }
    }

    fn assumption(&self) -> String {
        let cases: Vec<_> = match self {
            Self::Integer(name, values) if is_range(values) => {
                return format!("$assume({} <= {name} && {name} <= {});", values[0], values[values.len() - 1]);
            }
            Self::Integer(name, values) => values.iter().map(|value| format!("{name} == {value}")).collect(),
            Self::Real(name, values) => values.iter().map(|value| format!("{name} == {}", value.to_c())).collect(),
        };
        format!("$assume({});", cases.join(" || "))
    }
}

/// What is settled before the first statement is made.
pub struct Setting {
    /// The integers come first. Without any input, control flow depends on choices alone.
    pub inputs: Vec<Input>,
    pub families: Vec<&'static Family>,
    pub is_optimised: bool,
    pub has_shortcuts: bool,
}

impl Setting {
    pub fn level(&self) -> &'static str {
        if self.is_optimised { "2" } else { "0" }
    }

    /// Whether most queries will reach Z3, so that the program should be short.
    pub fn needs_z3(&self) -> bool {
        let is_costly =
            |input: &Input| matches!(input, Input::Integer(_, values) if !self.has_shortcuts || !is_range(values));
        self.inputs.iter().any(is_costly)
    }

    pub fn integer_inputs(&self) -> Vec<&'static str> {
        let name = |input: &Input| if let Input::Integer(name, _) = input { Some(*name) } else { None };
        self.inputs.iter().filter_map(name).collect()
    }

    pub fn has_real_inputs(&self) -> bool {
        self.inputs.iter().any(|input| matches!(input, Input::Real(..)))
    }
}

pub struct Program {
    pub setting: Setting,
    pub functions: Block,
    pub body: Block,
    pub ending: Block,
}

/// The system's headers would double the time that clang takes.
const PRELUDE: &str = "\
#include <symrs.h>
typedef __SIZE_TYPE__ size_t;
typedef int lanes __attribute__((vector_size(16)));";

impl Program {
    /// Those that may be omitted, each after the ones within it.
    pub fn statements(&self) -> Vec<&Statement> {
        let mut statements = Vec::new();
        self.functions
            .0
            .iter()
            .flat_map(|function| &function.blocks)
            .for_each(|(body, _)| body.collect(&mut statements));
        self.body.collect(&mut statements);
        statements
    }

    pub fn to_c(&self) -> String {
        let Setting { inputs, families, .. } = &self.setting;
        let declarations = families.iter().flat_map(|family| family.declarations.lines());
        let mut lines: Vec<String> = PRELUDE.lines().chain(declarations).map(Into::into).collect();
        lines.extend(inputs.iter().map(Input::declaration));
        self.functions.print(0, &mut lines);
        lines.push("int main(void) {".into());
        lines.extend(inputs.iter().map(|input| format!("  {}", input.assumption())));
        lines.extend(State::declarations(&self.setting).lines().map(|line| format!("  {line}")));
        self.body.print(1, &mut lines);
        self.ending.print(1, &mut lines);
        lines.join("\n") + "\n}\n"
    }
}
