//! Follows one trace, with the inputs symbolic so that what is printed names them.

use std::rc::Rc;

use bumpalo::Bump;

use super::{
    Search,
    confirm::{explain, run_to_end},
    tally::{Event, Tally},
};
use crate::{
    exec::{ForkKind, Guide, Log, Machine, Observer, Stop},
    solver::Backend,
    vocabulary::{Incomplete, Reason, Trace},
};

pub(super) fn replay(search: &Search, backend: &Rc<Backend>, trace: &Trace, tally: &mut Tally) {
    let (arena, options) = (Bump::new(), &search.options);
    let mut machine =
        Machine::new(&search.program, options, &arena, backend.clone(), Guide::Trace(trace), Log::default());
    machine.observer = Some(Observer::new(options.show_steps || options.show_states, false));
    let stop = run_to_end(&mut machine, backend);
    machine.print_output(&search.control);
    tally.note_inputs(&mut machine, &mut None);
    tally.inputs.values_mut().for_each(|input| input.range = None);
    let unused =
        trace.forks.iter().filter(|fork| fork.kind != ForkKind::Branch.name()).nth(machine.path.choices_used());
    let gap = match (stop, unused) {
        (Stop::Fault(fault), _) => match explain(search, backend, &mut machine, &fault, trace.clone()) {
            Ok(violation) => {
                tally.events.push((0u8.into(), Event::Violation(Box::new(violation))));
                None
            }
            Err(doubt) => doubt.map(|doubt| *doubt),
        },
        (Stop::Gap(gap), _) => Some(machine.incomplete(gap.reason, gap.message)),
        (Stop::Finished, Some(fork)) => {
            let (number, function, line) = (machine.path.choices_used() + 1, &fork.function, fork.line);
            let message = format!(
                "the trace stops fitting at choice {number}: the program ends before it makes it, in `{function}` at line {line}"
            );
            Some(Incomplete::new(Reason::TraceMismatch, message))
        }
        (Stop::Finished, None) => {
            tally.paths = 1u8.into();
            Some(Incomplete::new(Reason::Partial, "the trace's execution passes now; `symrs run` checks the others"))
        }
        (Stop::Interrupted, _) => None,
        _ => Some(
            machine
                .incomplete(Reason::TraceMismatch, "the trace stops fitting here: an assumption excludes its inputs"),
        ),
    };
    gap.into_iter().for_each(|gap| tally.add_gap(gap));
    tally.absorb_machine(&mut machine);
}
