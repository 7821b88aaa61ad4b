//! Functions with early returns, which are called from several places.

use super::{Family, branches, conditions, integers};
use crate::differential::{
    generator::{Generator, Scope},
    oracle::{ARGUMENTS, INTEGERS, PARAMETERS, Stop},
    program::{Block, Statement},
};

pub const FAMILY: Family = Family::new("functions", 3, statement);

/// It takes all the variables of `main`, under the same names.
#[derive(Clone)]
pub struct Function {
    name: String,
    attribute: &'static str,
    body: Block,
}

impl Function {
    pub fn definition(&self) -> Statement {
        let head = format!("{}static int {}({PARAMETERS}) {{", self.attribute, self.name);
        Statement::new(head, |_| Ok(())).around(self.body.clone(), "return v3; }")
    }
}

fn early_return(generator: &mut Generator) -> Statement {
    let (condition, value) = (conditions::any(generator), integers::operand(generator));
    branches::guarded(
        condition,
        Statement::new(format!("return {value};"), move |state| Err(Stop::Return(value.of(state)?))),
    )
}

fn define(generator: &mut Generator) -> Function {
    let outer = generator.scope;
    let scope = Scope { counters: 0, may_leave_loop: false, may_return: true, is_in_function: true, ..outer };
    let body = generator.block(generator.states.to_vec(), scope, 4);
    let attribute = generator.pick(&["", "__attribute__((noinline)) "]);
    let function = Function { name: format!("function{}", generator.functions.len()), attribute, body };
    generator.functions.push(function.clone());
    function
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    if generator.scope.may_return && !generator.one_in(5) {
        return Some(early_return(generator));
    }
    let Function { name, body, .. } = match generator.functions.len() {
        known @ 1.. if generator.one_in(2) => {
            let index = generator.below(known);
            generator.functions[index].clone()
        }
        _ if generator.may_nest() => define(generator),
        _ => return None,
    };
    let target = generator.below(INTEGERS);
    Some(Statement::new(format!("v{target} = {name}({ARGUMENTS});"), move |state| {
        state.callers.push(state.variables.clone());
        let result = match body.run(state) {
            Ok(()) => state.variables.integers[3],
            Err(Stop::Return(result)) => result,
            stop => return stop,
        };
        state.variables = state.callers.pop().unwrap();
        state.variables.integers[target] = result;
        Ok(())
    }))
}
