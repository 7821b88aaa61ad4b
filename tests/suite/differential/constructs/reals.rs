//! Real operands, arithmetic and conversions.

use symrs::report::Kind;

use super::{
    Family, conditions,
    integers::{self, Integer},
};
use crate::differential::{
    generator::Generator,
    memory::{CELLS, LENGTH},
    oracle::REALS,
    program::{Expression, Statement},
    real::Real,
};

pub const FAMILY: Family = Family { can_keep_to_registers: true, ..Family::new("reals", 4, statement) };

pub type Number = Expression<Real>;

pub fn constant(value: Real) -> Number {
    Number::new(value.to_c(), move |_| Ok(value.clone()))
}

pub fn variable(index: usize) -> Number {
    Number::new(format!("r{index}"), move |state| Ok(state.variables.reals[index].clone()))
}

pub fn cell(index: Integer) -> Number {
    Number::new(format!("cells[{index}]"), move |state| state.memory.real(CELLS, index.of(state)?))
}

/// A variable or a cell. It cannot fail.
pub fn name(generator: &mut Generator) -> Number {
    match generator.uses("arrays") && generator.one_in(2) {
        true => cell(integers::constant(generator.below(LENGTH as usize) as i32)),
        false if !generator.one_in(3) => variable(generator.last_real),
        false => variable(generator.below(REALS)),
    }
}

pub fn operand(generator: &mut Generator) -> Number {
    if generator.one_in(3) { constant(Real::halves(generator.pick(&[-2, 0, 0, 1, 2, 4, 6]))) } else { name(generator) }
}

pub fn binary(a: Number, operator: char, b: Number) -> Number {
    Number::new(format!("({a} {operator} {b})"), move |state| {
        a.of(state)?.apply(operator, &b.of(state)?, state.is_optimised)
    })
}

pub fn choice(condition: conditions::Condition, a: Number, b: Number) -> Number {
    Number::new(
        format!("({condition} ? {a} : {b})"),
        move |state| if condition.of(state)? { a.of(state) } else { b.of(state) },
    )
}

pub fn assign_to(target: usize, value: Number) -> Statement {
    Statement::new(format!("r{target} = {value};"), move |state| {
        state.variables.reals[target] = value.of(state)?;
        Ok(())
    })
}

pub fn assign(generator: &mut Generator, value: Number) -> Statement {
    generator.last_real = generator.below(REALS);
    assign_to(generator.last_real, value)
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let (a, b) = (name(generator), operand(generator));
    let value = match generator.below(8) {
        0 => {
            let integer = integers::name(generator);
            Number::new(format!("(double){integer}"), move |state| Ok(integer.of(state)?.into()))
        }
        1 => {
            let truncated = Integer::new(format!("(int){a}"), move |state| {
                let whole = a.of(state)?.finite().ok().and_then(|value| value.trunc().try_into().ok());
                Ok(whole.ok_or(Kind::InvalidCast)?)
            });
            return Some(integers::assign(generator, truncated));
        }
        2 => choice(conditions::any(generator), a, b),
        _ => binary(a, generator.pick(&['+', '+', '-', '-', '*', '/']), b),
    };
    Some(assign(generator, value))
}
