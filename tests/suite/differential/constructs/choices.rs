//! `$choose_int`: as a value, as a step of a counter, as the test of a branch, and before an assumption.

use super::{Family, assumptions, conditions, integers, loops};
use crate::differential::{
    generator::Generator,
    oracle::{INTEGERS, Outcomes},
    program::{Block, Statement},
};

pub const FAMILY: Family = Family::new("choices", 8, statement);

fn branch(generator: &mut Generator) -> Option<Statement> {
    let body = generator.may_nest().then(|| generator.block(generator.states.to_vec(), generator.scope, 3))?;
    let inner = body.clone();
    let statement =
        Statement::new(
            "if ($choose_int(2)) {",
            move |state| {
                if state.choose(2)? == 1 { inner.run(state) } else { Ok(()) }
            },
        );
    Some(statement.around(body, "}"))
}

/// A choice in each round, as when a driver makes a sparsity pattern.
fn pattern(generator: &mut Generator) -> Option<Statement> {
    let (outer, scope) = (generator.scope, loops::inner_scope(generator)?);
    let bound = if generator.one_in(3) {
        integers::masked(generator, 3)
    } else {
        integers::constant(generator.pick(&[2, 3, 4]))
    };
    let test = conditions::compare(integers::counter(outer.counters), "<", bound);
    let first_round = Outcomes::of(&generator.states, |state| {
        state.variables.counters[outer.counters] = 0;
        Ok(())
    })?;
    let states = std::mem::replace(&mut generator.states, first_round.running.into());
    generator.scope = scope;
    let body = branch(generator);
    (generator.scope, generator.states) = (outer, states);
    Some(loops::counting(outer.counters, test, Block([body?].into())))
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let is_early = generator.states.len() < 8;
    let count = match generator.below(12) {
        0 | 1 if !is_early => return branch(generator),
        2..=4 => return pattern(generator),
        5 if !is_early => return Some(assumptions::assume(conditions::not(conditions::rare(generator)))),
        6 => integers::binary(integers::masked(generator, 3), "+", integers::constant(generator.pick(&[0, 1, 1]))),
        _ => integers::constant(generator.pick(&[2, 2, 3, 3, 4])),
    };
    let (target, operator) = (generator.below(INTEGERS), generator.pick(&["=", "=", "+="]));
    Some(Statement::new(format!("v{target} {operator} $choose_int({count});"), move |state| {
        let choice = state.choose(count.of(state)?)?;
        let old = if operator == "=" { 0 } else { state.variables.integers[target] };
        state.variables.integers[target] = integers::signed(old, "+", choice)?;
        Ok(())
    }))
}
