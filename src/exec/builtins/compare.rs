//! Equality of whole objects: for `$equals`, and for the outputs of two programs.

use std::sync::Arc;

use super::inputs::fields_of;
use crate::{
    exec::{Access, Flow, Machine, Stop},
    ir::{GlobalKind, Mode, ScalarKind, Shape},
    memory::{Key, State, Value},
    term::Term,
    vocabulary::Kind,
};

impl Machine<'_> {
    /// Each side is a pointer and a size.
    pub(in crate::exec) fn equals(
        &mut self,
        left: (Value, Value),
        right: (Value, Value),
        element: Value,
    ) -> Flow<Term> {
        let size = self.concrete(left.1, 64)?;
        if size != self.concrete(right.1, 64)? || size == 0 {
            return Ok(Term::truth(size == self.concrete(right.1, 64)?));
        }
        let (left, right) = (self.locate(left.0, size, Access::Read)?, self.locate(right.0, size, Access::Read)?);
        let element = self.carried_shape(element).or_else(|| self.shape_at(left.0, left.1, size, None));
        let element = element.filter(|element| size.checked_rem(element.size()) == Some(0));
        let element = element.ok_or_else(|| Stop::unsupported("$equals is given memory of unknown type"))?;
        let fields = fields_of(&element)?;
        let mut all = Term::TRUE;
        for start in (0..size).step_by(element.size() as usize) {
            for field in &fields {
                let (a, b) = (
                    self.read_field(left.0, left.1 + start, field)?,
                    self.read_field(right.0, right.1 + start, field)?,
                );
                if a != b {
                    if self.observer.is_some() {
                        let name = self.shown_place_name(left.0, left.1 + start + field.bit_offset / 8, 0);
                        self.note_comparison(name, a, b, field.kind != ScalarKind::Unsigned);
                    }
                    let are_equal = self.terms.equal(a, b);
                    all = self.terms.and(all, are_equal);
                }
            }
        }
        Ok(all)
    }

    fn outputs(&self, phase: usize) -> Vec<(String, Key, Arc<Shape>)> {
        let globals = self
            .program
            .globals
            .iter()
            .enumerate()
            .filter(|(_, global)| global.kind == GlobalKind::Output && global.phase == phase);
        let late = self.data.symbols.late_arrays().filter(|array| {
            array.phase == phase && self.memory.object(array.key).is_some_and(|object| object.state == State::Output)
        });
        (globals.map(|(index, global)| (global.name.clone(), self.global_key(index), global.shape.clone())))
            .chain(late.map(|array| (array.name.clone(), array.key, array.shape.clone())))
            .collect()
    }

    /// Checks that the implementation, which has just ended, wrote what the specification wrote.
    pub(in crate::exec) fn compare_outputs(&mut self) -> Flow<()> {
        if let Some(object) = self.memory.living_objects().find(|object| object.state == State::Forgotten) {
            return Err(self.forgotten(object.key));
        }
        let differ = |message: String| Err(Stop::fault(Kind::NotEquivalent, message));
        let (specified, implemented) = (self.outputs(0), self.outputs(1));
        if specified.is_empty() || specified.len() != implemented.len() {
            return Err(Stop::unsupported("the two programs must have the same $outputs, and at least one"));
        }
        for (name, expected_key, shape) in specified {
            let Some((_, key, own_shape)) = implemented.iter().find(|(other, ..)| *other == name) else {
                return Err(Stop::unsupported(format!("the implementation has no $output `{name}`")));
            };
            let (expected_fields, fields) = (fields_of(&shape)?, fields_of(own_shape)?);
            if !expected_fields.iter().map(super::inputs::sort_of).eq(fields.iter().map(super::inputs::sort_of)) {
                return differ(format!("`{name}` is {}, expected {}", own_shape.type_name(), shape.type_name()));
            }
            for (expected_field, field) in expected_fields.iter().zip(&fields) {
                let (actual, expected) =
                    (self.field_value(*key, 0, field), self.field_value(expected_key, 0, expected_field));
                let (ty, signed) = (field.register_type(), field.kind != ScalarKind::Unsigned);
                let name = || format!("{name}{}", own_shape.path_of(field.bit_offset));
                if field.kind == ScalarKind::Pointer && actual != expected {
                    return Err(Stop::unsupported(format!(
                        "`{}` is a pointer, which cannot be compared between programs",
                        name()
                    )));
                }
                let mut are_equal = Term::truth(actual == expected);
                if actual != expected && actual != Value::UNINITIALIZED && expected != Value::UNINITIALIZED {
                    let (a, b) = (self.number(actual, ty)?, self.number(expected, ty)?);
                    self.note_comparison(self.observer.is_some().then(name), a, b, signed);
                    are_equal = self.terms.equal(a, b);
                }
                if self.checks(Kind::NotEquivalent) && !self.check(are_equal, Kind::NotEquivalent, Mode::empty())? {
                    let (actual, expected) = (self.describe(actual, ty, signed), self.describe(expected, ty, signed));
                    let message =
                        format!("the implementation gives {} = {actual}, the specification {expected}", name());
                    return Err(Stop::fault_on(Kind::NotEquivalent, *key, message));
                }
            }
        }
        Ok(())
    }
}
