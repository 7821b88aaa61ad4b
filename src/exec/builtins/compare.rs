//! Equality of whole objects: for `$equals`, and for the outputs of two programs.

use std::sync::Arc;

use super::inputs::fields_of;
use crate::{
    exec::{Access, Flow, Machine, Stop},
    ir::{Field, GlobalKind, Mode, ScalarKind, Shape},
    memory::{Key, State, Value},
    term::Term,
    vocabulary::Kind,
};

/// Two blocks of one size and type.
pub(in crate::exec) struct Blocks {
    starts: [(Key, u64); 2],
    size: u64,
    element_size: u64,
    fields: Vec<Field>,
}

/// One `$output` in the implementation, and then in the specification.
pub(in crate::exec) struct OutputPair {
    name: String,
    shape: Arc<Shape>,
    pub keys: [Key; 2],
    pub fields: Vec<[Field; 2]>,
}

impl Blocks {
    /// Each scalar, with the elements that hold it.
    pub fn scalars(&self) -> impl Iterator<Item = ([(Key, u64); 2], &Field)> {
        (0..self.size).step_by(self.element_size as usize).flat_map(move |start| {
            self.fields.iter().map(move |field| (self.starts.map(|(key, offset)| (key, offset + start)), field))
        })
    }
}

impl Machine<'_> {
    /// What `$equals` compares, or its result if the sizes settle that. Each side is a pointer and a size.
    pub(in crate::exec) fn compared_blocks(
        &mut self,
        left: (Value, Value),
        right: (Value, Value),
        element: Value,
    ) -> Flow<Result<Blocks, bool>> {
        let size = self.concrete(left.1, 64)?;
        if size != self.concrete(right.1, 64)? || size == 0 {
            return Ok(Err(size == self.concrete(right.1, 64)?));
        }
        let (left, right) = (self.locate(left.0, size, Access::Read)?, self.locate(right.0, size, Access::Read)?);
        let element = self.carried_shape(element).or_else(|| self.shape_at(left.0, left.1, size, None));
        let element = element.filter(|element| size.checked_rem(element.size()) == Some(0));
        let element = element.ok_or_else(|| Stop::unsupported("$equals is given memory of unknown type"))?;
        Ok(Ok(Blocks { starts: [left, right], size, element_size: element.size(), fields: fields_of(&element)? }))
    }

    pub(super) fn equals(&mut self, left: (Value, Value), right: (Value, Value), element: Value) -> Flow<Term> {
        let blocks = match self.compared_blocks(left, right, element)? {
            Ok(blocks) => blocks,
            Err(are_equal) => return Ok(Term::truth(are_equal)),
        };
        let mut all = Term::TRUE;
        for ([left, right], field) in blocks.scalars() {
            let (a, b) = (self.read_field(left.0, left.1, field)?, self.read_field(right.0, right.1, field)?);
            if a != b {
                if self.observer.is_some() {
                    let name = self.shown_place_name(left.0, left.1 + field.bit_offset / 8, 0);
                    self.note_comparison(name, a, b, field.kind != ScalarKind::Unsigned);
                }
                let are_equal = self.terms.equal(a, b);
                all = self.terms.and(all, are_equal);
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

    /// Each `$output` of the implementation, which has just ended, with that of the specification.
    pub(in crate::exec) fn output_pairs(&self) -> Flow<Vec<OutputPair>> {
        if let Some(object) = self.memory.living_objects().find(|object| object.state == State::Forgotten) {
            return Err(self.forgotten(object.key));
        }
        if self.has_skipped_code() {
            return Err(Stop::unsupported(
                "inputs that break an `$assume_push` fail within it, so their outputs are unknown",
            ));
        }
        let (specified, implemented) = (self.outputs(0), self.outputs(1));
        if specified.is_empty() || specified.len() != implemented.len() {
            return Err(Stop::unsupported("the two programs must have the same $outputs, and at least one"));
        }
        let pair = |(name, expected_key, expected_shape): (String, Key, Arc<Shape>)| {
            let Some((_, key, shape)) = implemented.iter().find(|(other, ..)| *other == name) else {
                return Err(Stop::unsupported(format!("the implementation has no $output `{name}`")));
            };
            let (expected_fields, fields) = (fields_of(&expected_shape)?, fields_of(shape)?);
            if !expected_fields.iter().map(super::inputs::sort_of).eq(fields.iter().map(super::inputs::sort_of)) {
                let message = format!("`{name}` is {}, expected {}", shape.type_name(), expected_shape.type_name());
                return Err(Stop::fault(Kind::NotEquivalent, message));
            }
            let fields = fields.into_iter().zip(expected_fields).map(Into::into).collect();
            Ok(OutputPair { name, shape: shape.clone(), keys: [*key, expected_key], fields })
        };
        specified.into_iter().map(pair).collect()
    }

    /// Checks that the implementation wrote what the specification wrote.
    pub(super) fn compare_outputs(&mut self) -> Flow<()> {
        for OutputPair { name, shape, keys: [key, expected_key], fields } in self.output_pairs()? {
            for [field, expected_field] in &fields {
                let (actual, expected) =
                    (self.field_value(key, 0, field), self.field_value(expected_key, 0, expected_field));
                let (actual, expected) = match actual == expected {
                    true if self.is_poisoned(actual) => return Err(self.not_modelled()),
                    true => (actual, expected),
                    false => (self.set_or_unset(actual)?, self.set_or_unset(expected)?),
                };
                let (ty, signed) = (field.register_type(), field.kind != ScalarKind::Unsigned);
                let name = || format!("{name}{}", shape.path_of(field.bit_offset));
                if field.kind == ScalarKind::Pointer && actual != expected {
                    let message = format!("`{}` is a pointer, which cannot be compared between programs", name());
                    return Err(Stop::unsupported(message));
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
                    return Err(Stop::fault_on(Kind::NotEquivalent, key, message));
                }
            }
        }
        Ok(())
    }
}
