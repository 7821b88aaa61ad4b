//! Integer operands and arithmetic.

use symrs::report::Kind;

use super::{Family, conditions};
use crate::differential::{
    generator::Generator,
    oracle::{Flow, INTEGERS},
    program::{Expression, Statement},
};

pub const FAMILY: Family = Family { can_keep_to_registers: true, ..Family::new("integers", 4, statement) };

pub type Integer = Expression<i32>;

pub fn constant(value: i32) -> Integer {
    // `-2147483648` is a negated `long`.
    let text = if value == i32::MIN { "(-2147483647 - 1)".into() } else { value.to_string() };
    Integer::new(text, move |_| Ok(value))
}

pub fn variable(index: usize) -> Integer {
    Integer::new(format!("v{index}"), move |state| Ok(state.variables.integers[index]))
}

pub fn counter(index: usize) -> Integer {
    Integer::new(format!("i{index}"), move |state| Ok(state.variables.counters[index]))
}

/// An input, or if there is none at this position, a variable.
pub fn input(generator: &Generator, index: usize) -> Integer {
    match generator.setting.integer_inputs().get(index) {
        Some(name) => Integer::new(*name, move |state| Ok(state.integer_inputs[index])),
        None => variable(index),
    }
}

/// A variable, an input or a counter, mostly one that differs between executions.
pub fn name(generator: &mut Generator) -> Integer {
    let any = |generator: &mut Generator| match (generator.below(6), generator.scope.counters) {
        (0 | 1, counters @ 1..) => counter(generator.below(counters)),
        (2 | 3, _) if !generator.setting.inputs.is_empty() => {
            let index = generator.below(3);
            input(generator, index)
        }
        (4, _) => variable(generator.last_integer),
        _ => variable(generator.below(INTEGERS)),
    };
    let first = any(generator);
    if generator.census(&first).len() > 1 { first } else { any(generator) }
}

/// It cannot fail.
pub fn operand(generator: &mut Generator) -> Integer {
    match generator.below(4) {
        0 => constant(generator.pick(&[-1, 0, 1, 1, 2, 2, 3, 3, 7, 31, 200, 1 << 30, i32::MAX])),
        _ => name(generator),
    }
}

/// One of the operands must be no constant, or clang would fold an operation that fails.
pub fn binary(a: Integer, operator: &'static str, b: Integer) -> Integer {
    Integer::new(format!("({a} {operator} {b})"), move |state| signed(a.of(state)?, operator, b.of(state)?))
}

/// From 0 to `mask`.
pub fn masked(generator: &mut Generator, mask: i32) -> Integer {
    binary(name(generator), "&", constant(mask))
}

/// A term whose range intervals overestimate, so that questions about it go deeper into the solver.
pub fn tangled(generator: &mut Generator) -> Integer {
    let (a, b) = (name(generator), name(generator));
    let factor = generator.pick(&[3, 4, 5]);
    let (scaled_a, scaled_b) = (binary(a.clone(), "*", constant(factor)), binary(b.clone(), "*", constant(factor - 1)));
    match generator.below(6) {
        0 => binary(binary(a, "*", b), "-", name(generator)),
        1 => binary(scaled_a, "^", b),
        2 => binary(binary(scaled_a, "+", b), "%", constant(generator.pick(&[3, 5, 7]))),
        _ => binary(scaled_a, "-", scaled_b),
    }
}

pub fn assign(generator: &mut Generator, value: Integer) -> Statement {
    // `v3` is favoured, so that the others go on holding the inputs for longer.
    let target = generator.below(INTEGERS + 2).min(INTEGERS - 1);
    generator.last_integer = target;
    Statement::new(format!("v{target} = {value};"), move |state| {
        state.variables.integers[target] = value.of(state)?;
        Ok(())
    })
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let (a, b) = (name(generator), operand(generator));
    let value = match generator.below(10) {
        0..=2 => binary(a, generator.pick(&["+", "+", "-", "*", "/", "%", "&", ">>"]), b),
        3 | 4 => {
            let operator = generator.pick(&["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"]);
            Integer::new(format!("(unsigned){a} {operator} (unsigned){b}"), move |state| {
                Ok(unsigned(a.of(state)? as u32, operator, b.of(state)? as u32)? as i32)
            })
        }
        5 => Integer::new(format!("(signed char){a}"), move |state| Ok((a.of(state)? as i8).into())),
        6 => tangled(generator),
        7 => {
            let condition = conditions::any(generator);
            Integer::new(format!("{condition} ? {a} : {b}"), move |state| {
                if condition.of(state)? { a.of(state) } else { b.of(state) }
            })
        }
        _ => {
            let (target, step) = (generator.below(INTEGERS), generator.pick(&[1, 1, 1, -1, 2]));
            return Some(Statement::new(format!("v{target} += {step};"), move |state| {
                state.variables.integers[target] = signed(state.variables.integers[target], "+", step)?;
                Ok(())
            }));
        }
    };
    Some(assign(generator, value))
}

pub fn signed(a: i32, operator: &str, b: i32) -> Flow<i32> {
    let result = match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" | "%" if b == 0 => return Err(Kind::DivisionByZero.into()),
        "/" => a.checked_div(b),
        "%" => a.checked_rem(b),
        ">>" => return Ok(a.checked_shr(b as u32).ok_or(Kind::InvalidShift)?),
        _ => return Ok(unsigned(a as u32, operator, b as u32)? as i32),
    };
    Ok(result.ok_or(Kind::SignedOverflow)?)
}

fn unsigned(a: u32, operator: &str, b: u32) -> Result<u32, Kind> {
    match operator {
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
