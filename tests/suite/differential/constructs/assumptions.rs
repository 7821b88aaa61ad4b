//! `$assume`, and regions between `$assume_push` and `$assume_pop`.
//!
//! Every execution runs a region, but a failure there counts only where all pushed assumptions hold.

use super::{
    Family,
    conditions::{self, Condition},
};
use crate::differential::{
    generator::{Generator, Scope},
    oracle::{State, Stop},
    program::Statement,
};

pub const FAMILY: Family = Family::new("assumptions", 5, statement);

pub fn assume(condition: Condition) -> Statement {
    Statement::new(
        format!("$assume({condition});"),
        move |state| {
            if condition.of(state)? { Ok(()) } else { Err(Stop::Excluded) }
        },
    )
}

fn region(generator: &mut Generator) -> Statement {
    let condition = match generator.below(8) {
        0 => conditions::any(generator),
        1..=3 => conditions::threshold(generator, "=="),
        4 | 5 => conditions::threshold(generator, "!="),
        _ => conditions::open(generator),
    };
    let condition = conditions::remembered(generator, condition);
    let enter = |state: &State| {
        let mut state = state.clone();
        state.broken_assumptions += u32::from(!condition.of(&state).ok()?);
        Some(state)
    };
    let scope = Scope { may_leave_loop: false, may_return: false, is_under_push: true, ..generator.scope };
    let body = generator.block(generator.states.iter().filter_map(enter).collect(), scope, 3);
    let inner = body.clone();
    let statement = Statement::new(format!("__symrs_assume_push({condition});"), move |state| {
        let is_broken = u32::from(!condition.of(state)?);
        state.broken_assumptions += is_broken;
        inner.run(state)?;
        state.broken_assumptions -= is_broken;
        Ok(())
    });
    statement.around(body, "__symrs_assume_pop();")
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    Some(match generator.below(6) {
        0 => assume(conditions::any(generator)),
        // What the pushed assumption already implies must still hold after the pop.
        1 | 2 if generator.scope.is_under_push => assume(generator.conditions.last()?.clone()),
        _ if generator.may_nest() => region(generator),
        _ => return None,
    })
}
