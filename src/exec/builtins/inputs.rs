//! Globals, and the values that come from outside: inputs, and memory that is made arbitrary.

use std::{rc::Rc, sync::Arc};

use super::{Symbol, heap::HEAP_ALIGNMENT, symbols::LateArray};
use crate::{
    exec::{Access, Cause, Flow, Machine, Stop},
    ir::{Field, GlobalKind, ScalarKind, Shape, Type, given_values},
    memory::{self, Key, Memory, State, Value, View},
    term::{Flags, Node, Number, Sort, Term},
    vocabulary::{Origin, Reason},
};

const MOST_SCALARS: u64 = 1 << 22;

pub(in crate::exec) fn sort_of(field: &Field) -> Sort {
    if field.kind == ScalarKind::Real { Sort::Real } else { Sort::bits(field.bits) }
}

impl Machine<'_> {
    pub(in crate::exec) fn global_key(&self, index: usize) -> Key {
        Memory::initial_key(index as u32, self.program.globals[index].alignment)
    }

    pub(in crate::exec) fn create_globals(&mut self) -> Flow<()> {
        for (index, global) in (0..).zip(&self.program.globals) {
            let key =
                self.memory.allocate(memory::Origin::Global(index), global.size, global.alignment, Value::ZERO)?;
            for &(offset, ty, constant) in &global.initializer {
                let value = self.constant(constant);
                self.memory.write(&mut self.terms, key, offset, ty.width().into(), value)?;
            }
            let state = match global.kind {
                GlobalKind::Variable => State::Open,
                GlobalKind::Constant => State::Constant,
                GlobalKind::Input { .. } => State::Input,
                GlobalKind::Output => State::Output,
                GlobalKind::Function(_) | GlobalKind::Undefined => State::Inaccessible,
            };
            self.memory.set_state(key, state);
        }
        Ok(())
    }

    /// Gives values to the inputs of the phase that has just started. It never forks.
    pub(in crate::exec) fn create_inputs(&mut self) -> Flow<()> {
        for (index, global) in self.program.globals.iter().enumerate() {
            if let (GlobalKind::Input { is_open }, true) = (global.kind, global.phase == self.data.process.phase()) {
                self.create_input(&global.name, self.global_key(index), &global.shape, is_open)?;
            }
        }
        Ok(())
    }

    fn create_input(&mut self, name: &str, key: Key, shape: &Arc<Shape>, is_open: bool) -> Flow<()> {
        let fields = fields_of(shape)?;
        let mut fixed = vec![None; fields.len()];
        for (slot, field) in
            fixed.iter_mut().zip(&fields).filter(|(_, field)| !is_open && field.kind != ScalarKind::Pointer)
        {
            *slot = Some(self.read_field(key, 0, field)?).filter(|term| !self.terms.has(*term, Flags::INFINITY));
        }
        for (index, value) in given_values(name, shape, &self.options.inputs).map_err(Stop::unsupported)? {
            let sort = sort_of(&fields[index]);
            fixed[index] = Some(Number::of_sort(&value, sort).to_term(&mut self.terms, sort));
        }
        let is_same = |symbol: &&Rc<Symbol>| {
            self.data.process.phase() > 0 && symbol.origin == Origin::Input && symbol.name == name
        };
        let Some(first) = self.data.symbols.all().iter().find(is_same).cloned() else {
            // What has an initializer but is no number, such as a pointer, stays as it is.
            let fields = fields.into_iter().zip(fixed).filter(|(_, value)| is_open || value.is_some());
            return self.create_symbol(name, Origin::Input, (key, 0), shape.clone(), fields.collect());
        };
        // The two programs of a comparison share the inputs that have the same name.
        let numbers: Vec<_> =
            fields.into_iter().zip(fixed).filter(|(field, _)| field.kind != ScalarKind::Pointer).collect();
        if !numbers.iter().map(|(field, _)| sort_of(field)).eq(first.scalars.iter().map(|(field, _)| sort_of(field))) {
            let types = format!("{} and {}", first.shape.type_name(), shape.type_name());
            return Err(Stop::unsupported(format!(
                "the input `{name}` has different types in the two programs: {types}"
            )));
        }
        for ((field, own), (_, shared)) in numbers.into_iter().zip(&first.scalars) {
            let agrees = own.map_or(Term::TRUE, |own| self.terms.equal(own, *shared));
            self.assume(agrees)?;
            self.write_field(key, 0, &field, own.unwrap_or(*shared))?;
        }
        Ok(())
    }

    /// Fills the fields with their values, and those that have none with new variables.
    fn create_symbol(
        &mut self,
        name: &str,
        origin: Origin,
        (key, offset): (Key, u64),
        shape: Arc<Shape>,
        fields: Vec<(Field, Option<Term>)>,
    ) -> Flow<()> {
        let name = self.data.symbols.unused_name(name);
        let first = self.data_mut().symbols.reserve_variables(fields.len() as u32);
        let is_fixed = fields.iter().all(|(_, value)| value.is_some());
        let mut scalars = Vec::with_capacity(fields.len());
        for (field, fixed) in fields {
            if field.kind == ScalarKind::Pointer {
                let unknown = self.undefined(Cause::Poison(None, 0), 64);
                self.memory.write(&mut self.terms, key, offset + field.bit_offset / 8, 64, unknown)?;
                continue;
            }
            let full_name = || format!("{name}{}", shape.path_of(field.bit_offset));
            let term = fixed.unwrap_or_else(|| self.variable(first + scalars.len() as u32, sort_of(&field), full_name));
            self.write_field(key, offset, &field, term)?;
            scalars.push((field, term));
        }
        let variables = first..first + scalars.len() as u32;
        self.data_mut().symbols.add(Symbol { name, origin, shape, scalars, is_fixed, variables, part_of: None });
        Ok(())
    }

    /// The offset and width of the bytes that hold a field, and where it starts within them.
    fn unit(offset: u64, field: &Field) -> (u64, u32, u32) {
        let shift = (field.bit_offset % 8) as u32;
        (offset + field.bit_offset / 8, (shift + field.bits).next_multiple_of(8).min(128), shift)
    }

    /// A field as it lies in memory, unchecked.
    pub(in crate::exec) fn field_value(&mut self, key: Key, offset: u64, field: &Field) -> Value {
        let (offset, width, shift) = Self::unit(offset, field);
        let value = self.memory.read(&mut self.terms, key, offset, width);
        if width == field.bits {
            return self.resolved(value);
        }
        let unit = self.bits(value, width as u8);
        let bits = self.terms.extract(unit, shift, field.bits);
        Value::of(&self.terms, bits)
    }

    pub(in crate::exec) fn read_field(&mut self, key: Key, offset: u64, field: &Field) -> Flow<Term> {
        let value = self.field_value(key, offset, field);
        self.number(value, field.register_type())
    }

    fn write_field(&mut self, key: Key, offset: u64, field: &Field, mut term: Term) -> Flow<()> {
        let (offset, width, shift) = Self::unit(offset, field);
        if field.is_bit_field {
            let old = self.memory.read(&mut self.terms, key, offset, width).to_bits(&mut self.terms, width);
            if shift > 0 {
                let below = self.terms.extract(old, 0, shift);
                term = self.terms.concat(term, below);
            }
            if shift + field.bits < width {
                let above = self.terms.extract(old, shift + field.bits, width - shift - field.bits);
                term = self.terms.concat(above, term);
            }
        } else if field.kind != ScalarKind::Real {
            term = self.terms.zero_extend(term, width);
        }
        let value = Value::of(&self.terms, term);
        Ok(self.memory.write(&mut self.terms, key, offset, width, value)?)
    }

    /// The type of the static variable that a macro made to carry it.
    pub(in crate::exec) fn carried_shape(&self, pointer: Value) -> Option<Arc<Shape>> {
        let memory::Origin::Global(index) = self.memory.object(pointer.key()?)?.origin else { return None };
        Some(self.program.globals[index as usize].shape.clone())
    }

    /// The type of `size` bytes at a place, from the type of their elements or of their object.
    pub(in crate::exec) fn shape_at(
        &self,
        key: Key,
        offset: u64,
        size: u64,
        element: Option<Arc<Shape>>,
    ) -> Option<Arc<Shape>> {
        let declared = self.object_shape(key).map(|whole| whole.part_at(8 * offset, size).1.clone());
        let is_declared_so = |part: &Arc<Shape>| {
            element.as_ref().is_none_or(|element| element.innermost().fields() == part.innermost().fields())
        };
        let part = declared.filter(is_declared_so).or(element)?;
        match (part.size(), size.checked_rem(part.size())) {
            (whole, _) if whole == size => Some(part),
            (one, Some(0)) => Some(Shape::array(part, size / one)),
            _ => None,
        }
    }

    pub(in crate::exec) fn havoc(&mut self, place: Value, size: Value, shape: Value, name: Value) -> Flow<()> {
        let size = self.concrete(size, 64)?;
        if size == 0 {
            return Ok(());
        }
        let (key, offset) = self.locate(place, size, Access::Write)?;
        let name = if name == Value::ZERO {
            self.place_name(key, offset, size).unwrap_or("havoc".into())
        } else {
            self.read_text(name)?
        };
        let carried = self.carried_shape(shape);
        self.havoc_once((key, offset), size, carried.clone(), |this| {
            this.make_arbitrary(&name, key, offset, size, carried)
        })
    }

    fn make_arbitrary(
        &mut self,
        name: &str,
        key: Key,
        offset: u64,
        size: u64,
        carried: Option<Arc<Shape>>,
    ) -> Flow<()> {
        // A buffer of bytes may be meant to hold anything.
        let is_typed = |shape: &Arc<Shape>| carried.is_some() || shape.innermost().size() > 1 || size == 1;
        let shape = self.shape_at(key, offset, size, carried.clone()).filter(is_typed);
        // Without a carried type, a range that runs on past one member of a struct has no one type.
        let fits = |shape: &Arc<Shape>| {
            let last = shape.fields().last().map_or(0, |field| 8 * offset + field.bit_offset);
            carried.is_some()
                || self
                    .object_shape(key)
                    .is_some_and(|whole| whole.part_at(last, 0).1 == shape.part_at(last - 8 * offset, 0).1)
        };
        let Some(shape) = shape.filter(|shape| shape.field_count() > MOST_SCALARS || fits(shape)) else {
            return self.make_untyped(name, Origin::Havoc, key, offset, size);
        };
        let fields = fields_of(&shape)?.into_iter().map(|field| (field, None)).collect();
        self.create_symbol(name, Origin::Havoc, (key, offset), shape, fields)
    }

    pub(in crate::exec) fn late_array(
        &mut self,
        state: State,
        name: Value,
        element: Value,
        rank: Value,
        extents: Value,
    ) -> Flow<Value> {
        let name = self.read_text(name)?;
        let mut shape =
            self.carried_shape(element).ok_or_else(|| Stop::unsupported(format!("`{name}` has no type")))?;
        let mut counts = Vec::new();
        for level in 0..self.concrete(rank, 32)? {
            let count = self.load(extents.displaced(8 * level).unwrap_or(extents), Type::LONG)?;
            counts.push(self.concrete(self.resolved(count), 64)?);
        }
        if counts.iter().any(|count| (*count as i64) < 0) {
            return Err(Stop::fault(crate::vocabulary::Kind::OutOfBounds, format!("`{name}` has a negative length")));
        }
        shape = counts.into_iter().rfold(shape, Shape::array);
        let content = if state == State::Open { Value::ZERO } else { Value::UNINITIALIZED };
        let key = self.allocate(memory::Origin::Managed, shape.size(), HEAP_ALIGNMENT, content)?;
        if state == State::Input {
            self.create_input(&name, key, &shape, true)?;
        }
        self.memory.set_state(key, state);
        let (phase, site) = (self.data.process.phase(), self.user_site());
        self.data_mut().symbols.add_late_array(LateArray { name, key, shape, phase, site });
        Ok(Value::pointer(key, 0))
    }

    pub(in crate::exec) fn freeze(&mut self, ty: Type, value: Value) -> Flow<Value> {
        let bits = match value.view() {
            View::Uninitialized => self.bits(value, ty.width()),
            View::Bits(bits) if self.terms.has(bits, Flags::UNDEFINED) => bits,
            _ => return Ok(value),
        };
        // What symrs does not model stays so. A frozen real stays undefined: it only ever fills unused lanes.
        if matches!(self.cause(bits), Stop::Undefined(Cause::Poison(None, _)))
            || !matches!(ty, Type::Integer(_))
            || self.terms.has(bits, Flags::REAL_BITS)
        {
            return Ok(value);
        }
        if self.path.is_trying_arms() {
            return Err(Stop::Abandon);
        }
        // Only the undefined bits become arbitrary.
        let mut frozen = rustc_hash::FxHashMap::default();
        for term in self.terms.pending(bits, |term| !self.terms.has(term, Flags::UNDEFINED)) {
            let result = match self.terms.node(term) {
                Node::Uninitialized | Node::Poison(_) => self.unspecified(self.terms.width(term)),
                _ => self.terms.rebuild_from(term, &frozen),
            };
            frozen.insert(term, result);
        }
        Ok(Value::of(&self.terms, frozen[&bits]))
    }

    fn unspecified(&mut self, bits: u32) -> Term {
        let (name, number) =
            (self.data.symbols.unused_name("unspecified"), self.data_mut().symbols.reserve_variables(1));
        let term = self.variable(number, Sort::bits(bits), || name.clone());
        let symbol = Symbol::single(name, Origin::Unspecified, (ScalarKind::Unsigned, bits), number, term);
        self.data_mut().symbols.add(symbol);
        term
    }
}

pub(in crate::exec) fn fields_of(shape: &Shape) -> Flow<Vec<Field>> {
    if shape.field_count() > MOST_SCALARS {
        return Err(Stop::gap(Reason::Limit, "an input or a compared array holds more than 4 million numbers"));
    }
    Ok(shape.fields())
}
