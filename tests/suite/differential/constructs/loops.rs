//! Loops whose bounds vary, with `break` and `continue`.

use super::{
    Family, branches,
    conditions::{self, Condition},
    integers,
};
use crate::differential::{
    generator::{Generator, Scope},
    oracle::{COUNTERS, State, Stop},
    program::{Block, Statement},
};

pub const FAMILY: Family = Family::new("loops", 3, statement);

const MOST_ROUNDS: i32 = 6;

/// Counts from 0 while the test holds.
pub fn counting(counter: usize, test: Condition, body: Block) -> Statement {
    let inner = body.clone();
    let statement = Statement::new(format!("for (int i{counter} = 0; {test}; i{counter}++) {{"), move |state| {
        let line = state.line;
        for round in 0..=MOST_ROUNDS {
            (state.variables.counters[counter], state.line) = (round, line);
            if !test.of(state)? {
                return Ok(());
            }
            match inner.run(state) {
                Err(Stop::Break) => return Ok(()),
                Ok(()) | Err(Stop::Continue) => {}
                stop => return stop,
            }
        }
        Err(Stop::Unspecified)
    });
    statement.around(body, "}")
}

/// The scope of a new loop's body, if there is room for one.
pub fn inner_scope(generator: &Generator) -> Option<Scope> {
    let scope = generator.scope;
    let has_room = generator.may_nest() && scope.counters < COUNTERS;
    has_room.then_some(Scope { counters: scope.counters + 1, may_leave_loop: true, ..scope })
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    if generator.scope.may_leave_loop && !generator.one_in(3) {
        let (text, stop) = generator.pick(&[("break;", Stop::Break), ("continue;", Stop::Continue)]);
        return Some(branches::guarded(conditions::any(generator), Statement::new(text, move |_| Err(stop))));
    }
    let (counter, scope) = (generator.scope.counters, inner_scope(generator)?);
    let bound = match generator.below(4) {
        0 => integers::constant(generator.pick(&[2, 3, 4])),
        1 => integers::masked(generator, 3),
        _ => integers::name(generator),
    };
    let test = conditions::compare(integers::counter(counter), generator.pick(&["<", "<", "<=", "!="]), bound);
    let in_some_round = |(number, state): (usize, &State)| {
        let mut state = state.clone();
        let mut is_reached = |round| {
            state.variables.counters[counter] = round;
            test.of(&state) == Ok(true)
        };
        (is_reached(number as i32 % 3) || is_reached(0)).then_some(state)
    };
    let states = generator.states.iter().enumerate().filter_map(in_some_round).collect();
    let body = generator.block(states, scope, 3);
    Some(counting(counter, test, body))
}
