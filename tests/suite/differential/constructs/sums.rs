//! A sum of inputs that may be any reals, which must equal the same sum collected by coefficients.
//!
//! Nothing else reads these inputs, so the oracle needs only the coefficients.

use symrs::report::Kind;

use super::{Family, branches, conditions, integers};
use crate::differential::{generator::Generator, program::Statement};

pub const FAMILY: Family = Family {
    declarations: "$input double U[4];\nint weights[4];",
    ending: Some(compare),
    suits: |theme| theme.families.contains(&"choices"),
    ..Family::new("sums", 6, statement)
};

/// Where the coefficients differ it fails for some inputs, and holds for others, such as zeros.
fn compare() -> Statement {
    let text = "$assert(total == weights[0] * U[0] + weights[1] * U[1] + weights[2] * U[2] + weights[3] * U[3]);";
    Statement::new(text, |state| {
        if state.excess != [0; 4] && state.fork(2) == 0 { Err(Kind::Assertion.into()) } else { Ok(()) }
    })
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    if generator.scope.is_in_function {
        return None;
    }
    let (index, factor) = (integers::masked(generator, 3), generator.pick(&[1, 1, -1, 2, 3]));
    let term = format!("total += {factor} * U[{index}]");
    if !generator.one_in(4) {
        return Some(Statement::new(format!("{term}, weights[{index}] += {factor};"), |_| Ok(())));
    }
    let unrecorded = Statement::new(format!("{term};"), move |state| {
        state.excess[index.of(state)? as usize] += factor;
        Ok(())
    });
    Some(branches::guarded(conditions::rare(generator), unrecorded))
}
