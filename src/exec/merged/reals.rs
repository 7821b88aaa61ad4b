//! Arithmetic on guarded reals. Where the operands are finite it is done on sums, and elsewhere case by case.

use super::{Attempt, Merger, lift::Reach};
use crate::{
    guarded::{Guard, Sum, Sums},
    ir::{Instruction, Mode, Predicate, RealOp, UnaryOp},
    memory::Value,
    solver::Answer,
    term::{Relation, Term},
};

impl Merger<'_, '_> {
    pub(super) fn step_on_reals(&mut self) -> Attempt<()> {
        let (to, value) = match *self.machine.instruction() {
            Instruction::Real { op, width, mode, to, a, b } => {
                (to, self.arithmetic(op, width, mode, self.get(a), self.get(b))?)
            }
            Instruction::MultiplyAdd { width, mode, to, a, b, c } => {
                let product = self.arithmetic(RealOp::Multiply, width, mode, self.get(a), self.get(b))?;
                (to, self.arithmetic(RealOp::Add, width, mode, product, self.get(c))?)
            }
            Instruction::Unary { op: op @ (UnaryOp::Negate | UnaryOp::Convert), to, from, .. }
                if self.has_sum(self.get(from)) =>
            {
                let ([mut sum], mut others) = self.as_sums([self.get(from)])?;
                if op == UnaryOp::Negate {
                    // Where nothing was added up, the result is the zero that has a sign.
                    let is_empty = !self.run.values.sums().support(&sum);
                    others = self.diagram.or(others, self.diagram.and(is_empty, self.run.here));
                    sum = self.run.values.sums().negate(&mut self.machine.terms, &sum);
                }
                let plain = self.results_of_cases(others, &[from], Reach::Passes)?[0];
                (to, self.beside_sum(sum, others, plain)?)
            }
            Instruction::RealCompare { predicate, width, mode, to, a, b }
                if self.is_guarded(a) || self.is_guarded(b) =>
            {
                (to, self.compare_reals(predicate, width, mode, self.get(a), self.get(b))?)
            }
            _ => return self.step_each_case(Reach::Passes),
        };
        self.machine.stack.set(to, value);
        Ok(())
    }

    fn has_sum(&self, value: Value) -> bool {
        self.run.values.has_sum(&self.machine.terms, value)
    }

    /// With the current paths on which any of them is no sum.
    fn as_sums<const N: usize>(&mut self, values: [Value; N]) -> Attempt<([Sum; N], Guard)> {
        let (mut sums, mut all_others) = (std::array::from_fn(|_| Sum::default()), Guard::NONE);
        for (slot, value) in sums.iter_mut().zip(values) {
            let (sum, others) = self.run.values.as_sum(&mut self.machine.terms, value, self.run.here)?;
            (*slot, all_others) = (sum, self.diagram.or(all_others, others));
        }
        Ok((sums, all_others))
    }

    /// `plain` on the paths `others`, and the sum on the rest.
    fn beside_sum(&mut self, sum: Sum, others: Guard, plain: Value) -> Attempt<Value> {
        let sum = self.run.values.of_sum(&mut self.machine.terms, sum, self.run.here)?;
        let others = self.diagram.and(others, self.run.here);
        Ok(self.run.values.select(&mut self.machine.terms, others, plain, sum)?)
    }

    fn arithmetic_of_cases(
        &mut self,
        within: Guard,
        op: RealOp,
        width: u8,
        mode: Mode,
        operands: [Value; 2],
    ) -> Attempt<Value> {
        let results = self.lift(within, &operands, Reach::Passes, |machine, operands| {
            let result = machine.real_operation(op, width, mode, operands[0], operands[1]);
            machine.passed_on(width, mode, result)
        })?;
        self.unite(results.into_iter().map(|(share, value)| (share.condition, value)))
    }

    fn arithmetic(&mut self, op: RealOp, width: u8, mode: Mode, a: Value, b: Value) -> Attempt<Value> {
        let is_guarded = |value| crate::guarded::Values::is_guarded(&self.machine.terms, value);
        let is_for_sums = match op {
            RealOp::Add | RealOp::Subtract => is_guarded(a) || is_guarded(b),
            RealOp::Multiply => self.has_sum(a) || self.has_sum(b),
            RealOp::Divide => self.has_sum(a),
        };
        if !is_for_sums {
            return self.arithmetic_of_cases(self.run.here, op, width, mode, [a, b]);
        }
        let factor = match op {
            RealOp::Divide => {
                // A plain division looks at its dividend before it checks its divisor.
                let (_, others) = self.as_sums([a])?;
                let within = self.diagram.and(self.run.here, !others);
                self.arithmetic_of_cases(within, op, width, mode, [Value::real(Term::ONE), b])?
            }
            _ => b,
        };
        let ([x, y], mut others) = self.as_sums([a, factor])?;
        let (sums, terms) = (self.run.values.sums(), &mut self.machine.terms);
        let sum = match op {
            RealOp::Add => sums.add(terms, &x, &y)?,
            RealOp::Subtract => sums.subtract(terms, &x, &y)?,
            RealOp::Multiply | RealOp::Divide => sums.multiply(terms, &x, &y)?,
        };
        let negative = self.diagram.any([&x, &y].map(|factor| sums.negative_constants(terms, factor)));
        if matches!(op, RealOp::Multiply | RealOp::Divide) && !negative.is_empty() {
            // Zero times a negative number is the zero that has a sign.
            others = self.diagram.or(others, self.diagram.and(negative, !sums.support(&sum)));
        }
        let others = self.diagram.and(others, self.run.here);
        let plain = self.arithmetic_of_cases(others, op, width, mode, [a, b])?;
        self.beside_sum(sum, others, plain)
    }

    fn comparison_of_cases(
        &mut self,
        within: Guard,
        predicate: Predicate,
        width: u8,
        mode: Mode,
        operands: [Value; 2],
    ) -> Attempt<Value> {
        let results = self.lift(within, &operands, Reach::Passes, |machine, operands| {
            let truth = machine
                .real_comparison(predicate, width, mode, operands[0], operands[1])
                .map(|truth| machine.at_a_glance(truth));
            let result = truth.map(|truth| Value::of(&machine.terms, truth));
            machine.passed_on(1, mode, result)
        })?;
        // A new condition is placed beside the variables of the paths that first meet it, which are known only here.
        let mut parts = Vec::new();
        for (share, truth) in results {
            let cases = self.run.values.cases(&mut self.machine.terms, truth, share.paths)?;
            parts.extend(cases.into_iter().map(|(guard, value)| (self.diagram.and(share.condition, guard), value)));
        }
        self.unite(parts)
    }

    pub(super) fn compare_reals(
        &mut self,
        predicate: Predicate,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Attempt<Value> {
        if !self.has_sum(a) && !self.has_sum(b) {
            return self.comparison_of_cases(self.run.here, predicate, width, mode, [a, b]);
        }
        let ([x, y], others) = self.as_sums([a, b])?;
        let plain = self.comparison_of_cases(others, predicate, width, mode, [a, b])?;
        let (sums, terms) = (self.run.values.sums(), &mut self.machine.terms);
        let difference = sums.subtract(terms, &x, &y)?;
        let mut difference = sums.restricted(terms, &difference, self.diagram.and(self.run.here, !others));
        if predicate.relation == Relation::Equal {
            difference = self.without_zeros(&difference);
        }
        // Where nothing is left the two are equal, which keeps the guard of that simple however long the rest is.
        let differing = self.run.values.sums().support(&difference);
        let rest = self.run.values.of_sum(&mut self.machine.terms, difference, differing)?;
        let open = self.comparison_of_cases(differing, predicate, width, mode, [rest, Value::ZERO])?;
        let settled = Value::integer(((predicate.relation == Relation::Equal) != predicate.negated).into());
        let truth = self.run.values.select(&mut self.machine.terms, differing, open, settled)?;
        let others = self.diagram.and(others, self.run.here);
        Ok(self.run.values.select(&mut self.machine.terms, others, plain, truth)?)
    }

    /// Drops each summand that is 0 wherever it is there, as is one that a kernel skips for being 0.
    fn without_zeros(&mut self, sum: &Sum) -> Sum {
        let mut is_kept = Vec::new();
        for (guard, term) in self.run.values.sums().terms_of(&mut self.machine.terms, sum) {
            let conditions = &mut self.run.values.conditions;
            is_kept.push(
                !conditions.depends_on_inputs(guard) || {
                    let is_zero = self.machine.terms.equal(term, Term::ZERO);
                    let matters = self.diagram.and(guard, !conditions.guard_of(&self.machine.terms, is_zero, guard));
                    self.run.prover.can_hold(self.machine, self.diagram, conditions, matters) != Answer::No
                },
            );
        }
        Sums::only(sum, &is_kept)
    }
}
