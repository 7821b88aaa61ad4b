//! Branches that symrs merges, beside branches at which it must fork. Arms nest, and may be impossible.

use symrs::report::Kind;

use super::{
    Family,
    conditions::{self, Condition},
    integers,
};
use crate::differential::{
    generator::{Generator, Scope},
    memory::{Cell, TABLE},
    oracle::Stop,
    program::{Block, Statement},
};

pub const FAMILY: Family =
    Family { declarations: "void exit(int);", can_keep_to_registers: true, ..Family::new("branches", 6, statement) };

pub fn guarded(condition: Condition, then: Statement) -> Statement {
    let then = Block([then].into());
    branch_between(condition, then, Block::default())
}

fn branch_between(condition: Condition, first: Block, second: Block) -> Statement {
    let arms = [second.clone(), first.clone()];
    let statement =
        Statement::new(format!("if ({condition}) {{"), move |state| arms[usize::from(condition.of(state)?)].run(state));
    if second.0.is_empty() {
        statement.around(first, "}")
    } else {
        statement.around(first, "} else {").around(second, "}")
    }
}

fn branch(generator: &mut Generator, condition: Condition, scope: Scope) -> Statement {
    let first = generator.block(generator.states_where(&condition, true), scope, 2);
    let second = match generator.one_in(3) {
        true => generator.block(generator.states_where(&condition, false), scope, 2),
        false => Block::default(),
    };
    branch_between(condition, first, second)
}

/// Both sides leave the variables as they were, so the paths go on to ask the same questions.
fn fork(generator: &mut Generator, condition: Condition) -> Statement {
    let (condition, index) = (conditions::remembered(generator, condition), generator.below(4) as i32);
    let store =
        Statement::new(format!("table[{index}] = 1;"), move |state| state.memory.write(TABLE, index, Cell::Integer(1)));
    guarded(condition, store)
}

fn merge(generator: &mut Generator, condition: Condition) -> Statement {
    let condition = conditions::remembered(generator, condition);
    branch(generator, condition, Scope { is_register_only: true, ..generator.scope })
}

/// A merged arm that is impossible on one side of the fork before it, though not at a glance.
fn fork_then_merge(generator: &mut Generator) -> Statement {
    let (order, equalities) = conditions::order_and_detour(generator);
    let both = Block([fork(generator, order), merge(generator, equalities)].into());
    let inner = both.clone();
    Statement::new("{", move |state| inner.run(state)).around(both, "}")
}

fn switch(generator: &mut Generator) -> Statement {
    let selector = integers::masked(generator, 3);
    let scope = Scope { may_leave_loop: false, ..generator.scope };
    let arms = [0, 1, 2].map(|case| {
        let is_case =
            conditions::compare(selector.clone(), if case < 2 { "==" } else { ">=" }, integers::constant(case));
        generator.block(generator.states_where(&is_case, true), scope, 1)
    });
    let [first, second, rest] = arms.clone();
    let statement =
        Statement::new(format!("switch ({selector}) {{ case 0:;"), move |state| match selector.of(state)? {
            0 => arms[0].run(state),
            1 => arms[1].run(state).and_then(|()| arms[2].run(state)),
            _ => arms[2].run(state),
        });
    statement.around(first, "break; case 1:;").around(second, "default:;").around(rest, "}")
}

/// The variables of `main` keep their blocks alive at `exit`. Those of a call that symrs inlines do not.
fn early_exit(generator: &mut Generator) -> Statement {
    let exit = Statement::new("exit(0);", |state| {
        // The pop never comes, so the assumption lasts.
        if state.broken_assumptions > 0 {
            return Err(Stop::Excluded);
        }
        let main = state.callers.first().unwrap_or(&state.variables);
        match state.memory.has_leak(&[&main.pointers, state.pointer_arrays.as_flattened()].concat()) {
            false => Err(Stop::Exit),
            true if state.callers.is_empty() => Err(Kind::MemoryLeak.into()),
            true => Err(Stop::Unspecified),
        }
    });
    guarded(conditions::rare(generator), exit)
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let scope = generator.scope;
    let merged = Scope { is_register_only: true, ..scope };
    Some(match generator.below(16) {
        0 | 1 if !scope.is_register_only => {
            let condition = conditions::any(generator);
            fork(generator, condition)
        }
        // The optimiser drops the last pointer to a block that is never used again.
        4 if !(scope.is_register_only || generator.setting.is_optimised && generator.uses("heap")) => {
            early_exit(generator)
        }
        _ if !generator.may_nest() => return None,
        5 => switch(generator),
        6..=9 if !scope.is_register_only => fork_then_merge(generator),
        2 | 3 => {
            let condition = conditions::equality_of_inputs(generator);
            merge(generator, condition)
        }
        kind => {
            let condition = conditions::any(generator);
            branch(generator, condition, if kind < 13 { merged } else { scope })
        }
    })
}
