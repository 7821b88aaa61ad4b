//! Choices between reals that may be infinite, and choices between those.

use super::{
    Family, conditions,
    reals::{self, Number},
};
use crate::differential::{generator::Generator, program::Statement, real::Real};

/// The optimiser turns each function into a `select`, which it cannot fuse with the next.
const DECLARATIONS: &str = "\
__attribute__((noinline)) double either(int is_first, double a, double b) { return is_first ? a : b; }
__attribute__((noinline)) double unless(int is_barred, double a) { return is_barred ? __builtin_inf() : a; }";

pub const FAMILY: Family =
    Family { declarations: DECLARATIONS, can_keep_to_registers: true, ..Family::new("infinities", 6, statement) };

fn choice(generator: &mut Generator, depth: u32) -> Number {
    let operand = |generator: &mut Generator| match generator.below(8) {
        0 => reals::constant(generator.pick(&[Real::Infinity, Real::Infinity, Real::MinusInfinity])),
        1..=4 if depth > 0 => choice(generator, depth - 1),
        _ => reals::operand(generator),
    };
    let (condition, a, b) = (conditions::open(generator), operand(generator), operand(generator));
    match generator.below(5) {
        0 => reals::choice(condition, a, b),
        kind if kind > 3 * depth as usize => Number::new(format!("unless({condition}, {a})"), move |state| {
            let (is_barred, a) = (condition.of(state)?, a.of(state)?);
            Ok(if is_barred { Real::Infinity } else { a })
        }),
        _ => Number::new(format!("either({condition}, {a}, {b})"), move |state| {
            let (is_first, a, b) = (condition.of(state)?, a.of(state)?, b.of(state)?);
            Ok(if is_first { a } else { b })
        }),
    }
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let value = choice(generator, 1);
    Some(reals::assign(generator, value))
}
