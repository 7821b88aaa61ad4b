//! From the bodies that lowering builds to the code that runs. No pass may hide a violation.

mod flow;
mod fuse;
mod inline;
mod layout;
mod liveness;
mod regions;

use super::{Body, Program};

/// What to add to the code, and what to leave out.
#[derive(Clone, Copy)]
pub(crate) struct Instrumentation {
    /// Inline, fuse, and merge branches.
    pub shortcuts: bool,
    pub loop_heads: bool,
}

/// Fills in the program's functions.
pub(crate) fn assemble(program: &mut Program, mut bodies: Vec<Body>, instrumentation: Instrumentation) {
    let simplify = |body: &mut Body| {
        flow::tidy(body);
        if instrumentation.shortcuts {
            fuse::fuse(body);
            liveness::remove_dead_code(body);
        }
    };
    bodies.iter_mut().for_each(simplify);
    // A function that only called small ones may be small after one round.
    for _ in 0..if instrumentation.shortcuts { 3 } else { 0 } {
        let small: Vec<_> = bodies.iter().map(|body| inline::is_small(body).then(|| body.clone())).collect();
        for body in &mut bodies {
            if inline::inline_calls(program, body, &small) {
                simplify(body);
            }
        }
    }
    program.functions = bodies
        .into_iter()
        .map(|mut body| {
            let regions = regions::annotate(&mut body, instrumentation);
            layout::lay_out(body, regions)
        })
        .collect();
}
