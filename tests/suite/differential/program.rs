//! A small language that can be printed as C and interpreted directly.
//!
//! Each operation that can fail is a statement on a line of its own, so the order of evaluation is fixed.

use std::fmt::Write;

/// The values that the inputs `A`, `B` and `X` may take; `X` in halves.
pub const INTEGER_INPUTS: std::ops::RangeInclusive<i32> = -2..=3;
pub const REAL_HALVES: [i32; 4] = [-3, 0, 1, 4];
/// Of each kind of variable, and the length of each array.
pub const COUNT: usize = 4;

#[derive(Clone, Copy)]
pub enum Integer {
    Variable(usize),
    Constant(i32),
}

#[derive(Clone)]
pub enum Condition {
    Integers(Integer, &'static str, Integer),
    Reals(usize, &'static str, usize),
    Both(Box<Condition>, Box<Condition>),
    Either(Box<Condition>, Box<Condition>),
}

#[derive(Clone)]
pub enum Action {
    Signed(usize, Integer, &'static str, Integer),
    Unsigned(usize, Integer, &'static str, Integer),
    Narrow(usize, Integer),
    Pick(usize, Condition, Integer, Integer),
    Maximum(usize, Integer, Integer),
    Choose(usize),
    Load(usize, Integer),
    Store(Integer, Integer),
    LoadByte(usize, Integer),
    /// From a table that is long enough to be read without a fork.
    LookUp(usize, Integer),
    Real(usize, usize, char, usize),
    Absolute(usize, usize),
    ToReal(usize, Integer),
    ToInteger(usize, usize),
    LoadReal(usize, Integer),
    StoreReal(Integer, usize),
    Assume(Condition),
    Assert(Condition),
    If(Condition, Vec<Statement>, Vec<Statement>),
    /// As many times as the low two bits of the count say.
    Repeat(Integer, Vec<Statement>),
}

#[derive(Clone)]
pub struct Statement {
    pub action: Action,
    pub line: u32,
}

#[derive(Clone, Default)]
pub struct Program {
    pub body: Vec<Statement>,
}

const PROLOGUE: &str = "\
#include <math.h>
#include <stdlib.h>
#include <symrs.h>
$input int A, B;
$input double X;
static const char LETTERS[32] = \"abcdefghijklmnopqrstuvwxyzaazzmm\";
static int maximum(int a, int b) { return a > b ? a : b; }
int main(void) {
  $assume(-2 <= A && A <= 3 && -2 <= B && B <= 3);
  $assume(X == -1.5 || X == 0 || X == 0.5 || X == 2);
  int v0 = A, v1 = B, v2 = 1, v3 = A - B, table[4] = {2, B, 0, 258};
  double r0 = X, r1 = 2, r2 = A, r3 = X + 1, *heap = malloc(4 * sizeof *heap);
  heap[0] = X, heap[1] = 1, heap[2] = -X;
";

/// The line of the first statement.
pub fn first_line() -> u32 {
    PROLOGUE.lines().count() as u32 + 1
}

impl std::fmt::Display for Integer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Variable(index) => write!(formatter, "v{index}"),
            // Through a call, so that clang does not fold an operation that fails.
            Self::Constant(value) => write!(formatter, "maximum({value}, {value})"),
        }
    }
}

impl std::fmt::Display for Condition {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Integers(a, relation, b) => write!(formatter, "{a} {relation} {b}"),
            Self::Reals(a, relation, b) => write!(formatter, "r{a} {relation} r{b}"),
            Self::Both(a, b) => write!(formatter, "({a} && {b})"),
            Self::Either(a, b) => write!(formatter, "({a} || {b})"),
        }
    }
}

impl Program {
    pub fn to_c(&self) -> String {
        let mut text = PROLOGUE.to_owned();
        print(&self.body, &mut text);
        text + "  free(heap);\n}\n"
    }
}

fn print(body: &[Statement], text: &mut String) {
    for Statement { action, line } in body {
        assert_eq!(text.lines().count() as u32 + 1, *line);
        let (head, blocks): (String, &[&Vec<Statement>]) = match action {
            Action::Signed(to, a, op, b) => (format!("v{to} = {a} {op} {b};"), &[]),
            Action::Unsigned(to, a, op, b) => (format!("v{to} = (unsigned){a} {op} (unsigned){b};"), &[]),
            Action::Narrow(to, a) => (format!("v{to} = (signed char){a};"), &[]),
            Action::Pick(to, condition, a, b) => (format!("v{to} = {condition} ? {a} : {b};"), &[]),
            Action::Maximum(to, a, b) => (format!("v{to} = maximum({a}, {b});"), &[]),
            Action::Choose(to) => (format!("v{to} = $choose_int(2);"), &[]),
            Action::Load(to, index) => (format!("v{to} = table[{index}];"), &[]),
            Action::Store(index, value) => (format!("table[{index}] = {value};"), &[]),
            Action::LoadByte(to, index) => (format!("v{to} = ((unsigned char *)table)[{index} & 15];"), &[]),
            Action::LookUp(to, index) => (format!("v{to} = LETTERS[{index} & 31] - 'm';"), &[]),
            Action::Real(to, a, op, b) => (format!("r{to} = r{a} {op} r{b};"), &[]),
            Action::Absolute(to, a) => (format!("r{to} = fabs(r{a});"), &[]),
            Action::ToReal(to, a) => (format!("r{to} = {a};"), &[]),
            Action::ToInteger(to, a) => (format!("v{to} = r{a};"), &[]),
            Action::LoadReal(to, index) => (format!("r{to} = heap[{index}] + 1;"), &[]),
            Action::StoreReal(index, value) => (format!("heap[{index}] = r{value};"), &[]),
            Action::Assume(condition) => (format!("$assume({condition});"), &[]),
            Action::Assert(condition) => (format!("$assert({condition});"), &[]),
            Action::If(condition, first, second) => (format!("if ({condition}) {{"), &[first, second]),
            Action::Repeat(count, body) => (format!("for (int i = {count} & 3; i > 0; i--) {{"), &[body]),
        };
        writeln!(text, "  {head}").unwrap();
        for (index, block) in blocks.iter().enumerate() {
            print(block, text);
            *text += if index + 1 < blocks.len() { "  } else {\n" } else { "  }\n" };
        }
    }
}
