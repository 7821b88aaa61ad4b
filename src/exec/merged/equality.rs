//! Equality of whole objects: for `$equals`, and for the outputs of two programs.

use super::{Attempt, Merger, lift::Reach};
use crate::{
    exec::Stop,
    guarded::Guard,
    ir::{Mode, Predicate, Type},
    memory::Value,
    term::Term,
};

impl Merger<'_, '_> {
    pub(super) fn equals(&mut self, arguments: &[Value]) -> Attempt<Value> {
        let comparisons = self.lift(self.run.here, arguments, Reach::Passes, |machine, operands| {
            let [a, b, c, d, e] = std::array::from_fn(|index| machine.resolved(operands[index]));
            machine.compared_blocks((a, b), (c, d), e)
        })?;
        let (everywhere, mut equal) = (self.run.here, Guard::NONE);
        let mut going_on = Guard::NONE;
        for (share, blocks) in comparisons {
            self.run.here = share.paths;
            let mut all = Guard::of(!matches!(blocks, Err(false)));
            for (places, field) in blocks.iter().flat_map(|blocks| blocks.scalars()) {
                let [a, b] = places.map(|(key, offset)| self.machine.field_value(key, offset, field));
                let same = self.are_equal(field.register_type(), a, b)?;
                all = self.diagram.and(all, same);
            }
            equal = self.diagram.select(share.condition, all, equal);
            going_on = self.diagram.or(going_on, self.run.here);
        }
        self.run.here = self.diagram.and(everywhere, going_on);
        self.truth_value(equal)
    }

    fn are_equal(&mut self, ty: Type, a: Value, b: Value) -> Attempt<Guard> {
        let width = ty.width();
        if let Type::Real(_) = ty {
            let truth = self.compare_reals(Predicate::EQUAL, width, Mode::NO_NAN, a, b)?;
            return self.compare(Predicate::NOT_EQUAL, 1, Mode::empty(), truth, Value::ZERO);
        }
        let results = self.lift(self.run.here, &[a, b], Reach::Passes, |machine, operands| -> Result<Term, Stop> {
            let (a, b) = (machine.integer(operands[0], width)?, machine.integer(operands[1], width)?);
            Ok(machine.terms.equal(a, b))
        })?;
        Ok(self.guard_of(results))
    }

    /// The paths on which a value is unset, and the value with 0 for that.
    fn without_unset(&mut self, value: Value) -> Attempt<(Guard, Value)> {
        let unset = self.run.values.unset_paths(&self.machine.terms, value);
        Ok((unset, self.run.values.select(&mut self.machine.terms, unset, Value::ZERO, value)?))
    }

    pub(super) fn compare_outputs(&mut self) -> Attempt<()> {
        let pairs = match self.machine.output_pairs() {
            Ok(pairs) => pairs,
            Err(stop) => return self.end(self.run.here, stop),
        };
        for (keys, fields) in pairs.iter().flat_map(|pair| pair.fields.iter().map(|fields| (pair.keys, fields))) {
            let [a, b] = [0, 1].map(|side| self.machine.field_value(keys[side], 0, &fields[side]));
            let ty = fields[0].register_type();
            if a == b {
                let poisoned = self.run.values.poisoned_cases(&self.machine.terms, a);
                self.require(!self.diagram.any(poisoned.into_iter().map(|(paths, _)| paths)))?;
            } else {
                let ((a_is_unset, a), (b_is_unset, b)) = (self.without_unset(a)?, self.without_unset(b)?);
                let are_equal = if ty == Type::Pointer { Guard::NONE } else { self.are_equal(ty, a, b)? };
                self.require(self.diagram.and(are_equal, !self.diagram.xor(a_is_unset, b_is_unset)))?;
            }
        }
        Ok(())
    }
}
