//! Checks that rule out one value of a term: a value that it just misses, or one that it seldom has.

use symrs::report::Kind;

use super::{
    Family,
    conditions::{self, Condition},
    integers::{self, Integer},
    reals,
};
use crate::differential::{
    generator::Generator,
    program::{Expression, Statement},
    real::Real,
};

pub const FAMILY: Family = Family { can_keep_to_registers: true, ..Family::new("checks", 4, statement) };

fn assertion(condition: Condition) -> Statement {
    Statement::new(format!("$assert({condition});"), move |state| {
        if condition.of(state)? || state.broken_assumptions > 0 { Ok(()) } else { Err(Kind::Assertion.into()) }
    })
}

/// Where a pushed assumption is false, a failing operation is skipped. Nothing uses this one's result.
fn division(divisor: Integer) -> Statement {
    Statement::new(format!("(void)(100 / {divisor});"), move |state| {
        if divisor.of(state)? != 0 || state.broken_assumptions > 0 { Ok(()) } else { Err(Kind::DivisionByZero.into()) }
    })
}

/// Under a pushed assumption, the best value to rule out is one that only the other executions have.
fn target<T: Ord + Clone>(
    generator: &mut Generator,
    term: &Expression<T>,
    neighbours: impl Fn(&T) -> Vec<T>,
) -> Option<T> {
    let census = generator.census(term);
    let mut values: Vec<T> = Vec::new();
    if generator.scope.is_under_push && generator.one_in(2) {
        let inside = generator.states.iter().filter(|state| state.broken_assumptions == 0);
        let inside: Vec<_> = inside.filter_map(|state| term.of(state).ok()).collect();
        values.extend(census.keys().filter(|value| !inside.contains(value)).cloned());
    } else if !generator.one_in(3) {
        values
            .extend(census.iter().filter(|(_, count)| **count <= generator.allowance).map(|(value, _)| value.clone()));
        // Bounds that are wrong by a little lose the extremes first.
        if values.len() > 2 && generator.one_in(2) {
            values.drain(1..values.len() - 1);
        }
    }
    if values.is_empty() {
        values.extend(census.keys().flat_map(neighbours).filter(|value| !census.contains_key(value)));
    }
    (!values.is_empty()).then(|| generator.pick(&values))
}

/// A term, and a constant that it never or seldom equals.
fn near_miss(generator: &mut Generator) -> (Integer, Integer) {
    let term = if generator.one_in(3) { integers::name(generator) } else { integers::tangled(generator) };
    let value = target(generator, &term, |value| vec![value.saturating_sub(1), value.saturating_add(1)]);
    (term, integers::constant(value.unwrap_or(1)))
}

fn real_assertion(generator: &mut Generator) -> Option<Statement> {
    let term = reals::name(generator);
    // Reals have few values, so one of them is rare only together with another condition.
    if generator.allowance > 0 && generator.one_in(2) {
        let values: Vec<_> = generator.census(&term).into_keys().filter(Real::is_literal).collect();
        let value = (!values.is_empty()).then(|| generator.pick(&values))?;
        let differs = conditions::compare(term, "!=", reals::constant(value));
        return Some(assertion(conditions::connect(differs, "||", conditions::open(generator))));
    }
    let neighbours =
        |value: &Real| [-1, 1].iter().flat_map(|step| value.apply('+', &Real::halves(*step), false)).collect();
    let value = target(generator, &term, neighbours).filter(Real::is_literal)?;
    Some(assertion(conditions::compare(term, "!=", reals::constant(value))))
}

/// Says that one condition never holds together with another.
fn exclusion(generator: &mut Generator) -> Statement {
    let (first, second) = (conditions::any(generator), conditions::any(generator));
    assertion(conditions::not(conditions::connect(first, "&&", second)))
}

/// Asserts an earlier condition that has come to hold in every execution, as after an assumption.
fn reminder(generator: &mut Generator) -> Option<Statement> {
    let always_holds = |condition: &&Condition| generator.census(condition).into_keys().eq([true]);
    let known: Vec<_> = generator.conditions.iter().filter(always_holds).cloned().collect();
    (!known.is_empty()).then(|| assertion(generator.pick(&known)))
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    if generator.uses("assumptions") && generator.one_in(4) {
        return reminder(generator);
    }
    let is_real = if generator.uses("infinities") { !generator.one_in(4) } else { generator.one_in(3) };
    if is_real && ["reals", "infinities", "arrays"].iter().any(|family| generator.uses(family)) {
        return real_assertion(generator);
    }
    if !generator.scope.is_register_only && generator.one_in(6) {
        return Some(exclusion(generator));
    }
    let (term, value) = near_miss(generator);
    // An assertion keeps an arm from being merged, and a division does not.
    if (generator.scope.is_register_only || generator.one_in(4)) && !generator.setting.is_optimised {
        return Some(division(integers::binary(term, "-", value)));
    }
    Some(assertion(conditions::compare(term, "!=", value)))
}
