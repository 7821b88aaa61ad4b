//! Vectors: lanes at indices that vary, arithmetic, masks, shuffles, and moves from and to memory.

use symrs::report::Kind;

use super::{
    Family,
    integers::{self, Integer},
    reals,
};
use crate::differential::{
    generator::Generator,
    memory::{CELLS, Cell, TABLE},
    oracle::{Flow, Stop},
    program::{Expression, Statement},
};

pub const FAMILY: Family = Family {
    declarations: "\
typedef int loose_lanes __attribute__((vector_size(16), aligned(4)));
typedef double loose_pair __attribute__((vector_size(16), aligned(8)));",
    ..Family::new("lanes", 6, statement)
};

type Vector = Expression<[i32; 4]>;

fn each(lane: impl Fn(usize) -> Flow<i32>) -> Flow<[i32; 4]> {
    Ok([lane(0)?, lane(1)?, lane(2)?, lane(3)?])
}

fn operand(generator: &mut Generator) -> Vector {
    match generator.below(4) {
        0 => {
            let parts = [(); 4].map(|()| integers::operand(generator));
            let [a, b, c, d] = &parts;
            Vector::new(format!("(lanes){{{a}, {b}, {c}, {d}}}"), move |state| each(|lane| parts[lane].of(state)))
        }
        1 => Vector::new("*(loose_lanes *)table", |state| each(|lane| state.memory.integer(TABLE, lane as i32))),
        _ => Vector::new("w", |state| Ok(state.variables.lanes)),
    }
}

fn vector(generator: &mut Generator) -> Vector {
    let (a, b) = (operand(generator), operand(generator));
    match generator.below(4) {
        0 => {
            let order = [(); 4].map(|()| generator.below(8));
            let list = order.map(|lane| lane.to_string()).join(", ");
            Vector::new(format!("__builtin_shufflevector({a}, {b}, {list})"), move |state| {
                let both = [a.of(state)?, b.of(state)?];
                Ok(order.map(|lane| both.as_flattened()[lane]))
            })
        }
        1 => Vector::new(format!("(({a} < {b}) & {a}) | (({a} >= {b}) & {b})"), move |state| {
            each(|lane| Ok(a.of(state)?[lane].min(b.of(state)?[lane])))
        }),
        _ => {
            let operator = generator.pick(&["+", "-", "*", "^", "&"]);
            // A lane that fails is poison, which counts only where it is used.
            Vector::new(format!("w {operator} {b}"), move |state| {
                each(|lane| {
                    integers::signed(state.variables.lanes[lane], operator, b.of(state)?[lane])
                        .or(Err(Stop::Unspecified))
                })
            })
        }
    }
}

fn real_pair(generator: &mut Generator) -> Statement {
    let (start, operator) = (integers::masked(generator, 1), generator.pick(&['+', '-']));
    let (a, b) = (reals::operand(generator), reals::operand(generator));
    Statement::new(format!("*(loose_pair *)(cells + {start}) {operator}= (loose_pair){{{a}, {b}}};"), move |state| {
        for (index, value) in (start.of(state)?..).zip([a.of(state)?, b.of(state)?]) {
            let result = state.memory.real(CELLS, index)?.apply(operator, &value, state.is_optimised)?;
            state.memory.write(CELLS, index, Cell::Real(result))?;
        }
        Ok(())
    })
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let lane = integers::masked(generator, 3);
    Some(match generator.below(9) {
        0..=2 => {
            let read =
                Integer::new(format!("w[{lane}]"), move |state| Ok(state.variables.lanes[lane.of(state)? as usize]));
            integers::assign(generator, read)
        }
        3 | 4 => {
            let lane = if generator.one_in(2) { integers::name(generator) } else { lane };
            let value = integers::operand(generator);
            Statement::new(format!("w[{lane}] = {value};"), move |state| {
                let (value, lane) = (value.of(state)?, lane.of(state)? as usize);
                *state.variables.lanes.get_mut(lane).ok_or(Kind::OutOfBounds)? = value;
                Ok(())
            })
        }
        5 => real_pair(generator),
        6 => {
            let value = vector(generator);
            Statement::new(format!("*(loose_lanes *)table = {value};"), move |state| {
                (0..)
                    .zip(value.of(state)?)
                    .try_for_each(|(index, lane)| state.memory.write(TABLE, index, Cell::Integer(lane)))
            })
        }
        _ => {
            let value = vector(generator);
            Statement::new(format!("w = {value};"), move |state| {
                state.variables.lanes = value.of(state)?;
                Ok(())
            })
        }
    })
}
