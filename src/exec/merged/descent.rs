//! Leads the plain search to the first suspect of a merged run, past all the alternatives that hold none.

use std::rc::Rc;

use dashu_int::UBig;

use super::{Run, choices::Choices, possible::Prover};
use crate::{
    exec::{Machine, path::Alternatives},
    guarded::{Conditions, Counts, Diagram, Guard},
    solver::Answer,
};

pub(super) struct Descent {
    conditions: Conditions,
    prover: Prover,
    choices: Choices,
    counts: Counts,
    diagram: Rc<Diagram>,
    /// Otherwise the constraints of the plain path say nothing about the conditions.
    shares_variables: bool,
    /// Those that agree with the choices taken.
    suspects: Guard,
    /// The bits of the choices that were taken or passed by, and how many those are.
    taken: Guard,
    passed: usize,
}

impl Descent {
    pub fn new(run: Run, counts: Counts) -> Self {
        let Run { diagram, values, prover, choices, suspects, shares_variables, .. } = run;
        Self {
            conditions: values.conditions,
            prover,
            choices,
            counts,
            diagram,
            shares_variables,
            suspects,
            taken: Guard::ALL,
            passed: 0,
        }
    }

    /// How many alternatives to skip, and how many paths those hold. `None` if the merged run did not come here.
    pub fn skip(&mut self, machine: &mut Machine<'_>, alternatives: Alternatives) -> Option<(u32, UBig)> {
        let diagram = self.diagram.clone();
        let skipped = diagram.batch(|| match alternatives {
            Alternatives::Numbers { count, .. } => self.skip_numbers(machine, count),
            Alternatives::Conditions { .. } if !self.shares_variables => Some((0, UBig::ZERO)),
            Alternatives::Conditions { first, .. } => {
                // What is learned under the condition holds only if the search goes that way.
                let (supposition, mut prover) = (machine.suppose(first), self.prover.clone());
                let is_clear = prover.can_hold(machine, &diagram, &self.conditions, self.suspects) == Answer::No;
                machine.retract(supposition);
                if !is_clear {
                    self.prover = prover;
                }
                Some((is_clear.into(), UBig::ZERO))
            }
        });
        skipped.filter(|_| !diagram.is_full())
    }

    fn skip_numbers(&mut self, machine: &mut Machine<'_>, count: u32) -> Option<(u32, UBig)> {
        let diagram = &*self.diagram;
        let choice = loop {
            let choice = self.choices.all().get(self.passed)?;
            self.passed += 1;
            match choice.counts.iter().find(|(paths, _)| diagram.meets(*paths, self.taken)) {
                Some((_, own)) => {
                    break (*own == count && self.choices.context(self.passed - 1) == machine.context())
                        .then_some(choice)?;
                }
                None => self.taken = diagram.and(self.taken, choice.code(diagram, 0)),
            }
        };
        let mut paths = UBig::ZERO;
        for number in 0..count {
            let taken = diagram.and(self.taken, choice.code(diagram, number));
            let suspects = diagram.and(self.suspects, taken);
            let has_suspects = self.prover.may_hold(diagram, suspects)
                && (!self.shares_variables
                    || self.prover.can_hold(machine, diagram, &self.conditions, suspects) != Answer::No);
            if has_suspects || number + 1 == count {
                (self.taken, self.suspects) = (taken, suspects);
                return Some((number, paths));
            }
            paths += self.counts.after(diagram, self.passed, taken);
        }
        None
    }
}
