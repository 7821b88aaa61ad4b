//! Loads and stores at indices that vary, and loops over whole arrays of reals.

use super::{
    Family, branches, conditions,
    integers::{self, Integer},
    loops,
    pointers::{self, Address},
    reals::{self, Number},
};
use crate::differential::{
    generator::Generator,
    memory::{Cell, LENGTH, TABLE},
    oracle::{INTEGERS, REALS},
    program::{Block, Statement},
};

/// Long enough that symrs reads it as a choice between its entries.
const LETTERS: &[u8; 32] = b"abcdefghijklmnopqrstuvwxyzaazzmm";

pub const FAMILY: Family = Family {
    declarations: "static const char LETTERS[32] = \"abcdefghijklmnopqrstuvwxyzaazzmm\";",
    ..Family::new("arrays", 6, statement)
};

/// An index that is seldom or never out of bounds, if a few tries find one. Computing it cannot fail.
pub fn index(generator: &mut Generator, base: &Address) -> Integer {
    for _ in 0..6 {
        let index = match generator.below(6) {
            0 => {
                let mask = generator.pick(&[1, 3]);
                integers::masked(generator, mask)
            }
            1 if !generator.sizes.is_empty() => {
                let position = generator.below(generator.sizes.len());
                integers::binary(generator.sizes[position].clone(), "-", integers::constant(1))
            }
            _ => integers::name(generator),
        };
        let misses = generator
            .states
            .iter()
            .filter(|state| base.of(state).and_then(|base| state.memory.locate(base, index.of(state)?)).is_err());
        if misses.count() <= generator.allowance {
            return index;
        }
    }
    integers::constant(0)
}

/// A loaded value goes into a sum at once, as copying an unset one is no failure.
pub fn access_integer(generator: &mut Generator, base: Address) -> Statement {
    let (index, value) = (index(generator, &base), integers::operand(generator));
    match generator.below(4) {
        0 => Statement::new(format!("{base}[{index}] = {value};"), move |state| {
            state.memory.write(base.of(state)?, index.of(state)?, Cell::Integer(value.of(state)?))
        }),
        1 => Statement::new(format!("{base}[{index}] += {value};"), move |state| {
            let (base, index) = (base.of(state)?, index.of(state)?);
            let sum = integers::signed(state.memory.integer(base, index)?, "+", value.of(state)?)?;
            state.memory.write(base, index, Cell::Integer(sum))
        }),
        _ => {
            let load = Integer::new(format!("{base}[{index}]"), move |state| {
                state.memory.integer(base.of(state)?, index.of(state)?)
            });
            integers::assign(generator, integers::binary(load, "-", integers::constant(1)))
        }
    }
}

fn store_real(base: Address, index: Integer, value: Number) -> Statement {
    Statement::new(format!("{base}[{index}] = {value};"), move |state| {
        let value = value.of(state)?;
        state.memory.write(base.of(state)?, index.of(state)?, Cell::Real(value))
    })
}

pub fn access_real(generator: &mut Generator, base: Address) -> Statement {
    let (index, value) = (index(generator, &base), reals::operand(generator));
    let (from, at) = (base.clone(), index.clone());
    let load = Number::new(format!("{base}[{index}]"), move |state| state.memory.real(from.of(state)?, at.of(state)?));
    match generator.below(4) {
        0 => store_real(base, index, value),
        1 => store_real(base, index, reals::binary(load, '+', value)),
        _ => reals::assign(generator, reals::binary(load, '+', value)),
    }
}

/// A sum, a clamp, or a sum of the cells that pass a test.
fn elementwise(generator: &mut Generator) -> Option<Statement> {
    loops::inner_scope(generator)?;
    let (counter, total) = (generator.scope.counters, generator.below(REALS));
    let (cell, limit) = (reals::cell(integers::counter(counter)), reals::operand(generator));
    let add = reals::assign_to(total, reals::binary(reals::variable(total), '+', cell.clone()));
    let passes = conditions::compare(cell, generator.pick(&conditions::RELATIONS), limit.clone());
    let body = match generator.below(3) {
        0 => add,
        1 => branches::guarded(passes, add),
        _ => branches::guarded(passes, store_real(pointers::cells(), integers::counter(counter), limit)),
    };
    let bound = if generator.one_in(2) { integers::constant(LENGTH) } else { integers::name(generator) };
    Some(loops::counting(counter, conditions::compare(integers::counter(counter), "<", bound), Block([body].into())))
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let value = match generator.below(11) {
        0..=2 => return Some(access_integer(generator, pointers::table())),
        3..=5 => return Some(access_real(generator, pointers::cells())),
        6 | 7 => return elementwise(generator),
        8 => {
            let (count, value) = (generator.below(INTEGERS), integers::operand(generator));
            return Some(Statement::new(format!("table[v{count}] = {value}, v{count}++;"), move |state| {
                state.memory.write(TABLE, state.variables.integers[count], Cell::Integer(value.of(state)?))?;
                state.variables.integers[count] += 1;
                Ok(())
            }));
        }
        9 => {
            let byte = integers::masked(generator, 15);
            Integer::new(format!("((unsigned char *)table)[{byte}]"), move |state| {
                let byte = byte.of(state)?;
                Ok(state.memory.integer(TABLE, byte / 4)?.to_ne_bytes()[byte as usize % 4].into())
            })
        }
        _ => {
            let index = integers::masked(generator, 31);
            Integer::new(format!("LETTERS[{index}] - 'm'"), move |state| {
                Ok(i32::from(LETTERS[index.of(state)? as usize]) - i32::from(b'm'))
            })
        }
    };
    Some(integers::assign(generator, value))
}
