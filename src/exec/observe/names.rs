//! Places, objects and values in the user's own words.

use std::sync::Arc;

use crate::{
    exec::{Fault, Machine},
    ir::{Shape, SiteId, Type},
    memory::{Key, Origin, Value, View},
    term::{Number, Printer, Term},
    vocabulary::{Incomplete, Kind, Location, Reason},
};

impl Machine<'_> {
    /// The site of the current instruction.
    pub(in crate::exec) fn site(&self) -> SiteId {
        self.stack.frames().last().map_or(0, |frame| frame.function.sites[frame.pc as usize])
    }

    /// The site of the innermost instruction in progress that lies in the user's code.
    pub fn user_site(&self) -> SiteId {
        let mut sites = self.stack.frames().iter().rev().map(|frame| frame.function.sites[frame.pc as usize]);
        sites.find(|site| self.program.user_sites(*site).next().is_some()).unwrap_or(0)
    }

    pub fn location(&self) -> Location {
        self.program.location(self.user_site())
    }

    pub fn location_of(&self, fault: &Fault) -> Location {
        let origin = fault.origin.map(|site| self.program.location(site));
        let place = origin.filter(|origin| !origin.function.is_empty()).unwrap_or_else(|| self.location());
        // Outputs are compared after the program has ended, so their declaration stands in.
        match fault.object.and_then(|key| self.origin_of(key)).filter(|_| fault.kind == Kind::NotEquivalent) {
            Some(Origin::Global(index)) => self.program.site(self.program.globals[index as usize].site).location(),
            Some(_) => self
                .data
                .symbols
                .late_arrays()
                .find(|array| Some(array.key) == fault.object)
                .map_or(place, |array| self.program.location(array.site)),
            None => place,
        }
    }

    /// A gap at the current place.
    pub fn incomplete(&self, reason: Reason, message: impl Into<String>) -> Incomplete {
        let location = Some(self.location()).filter(|location| !location.function.is_empty());
        Incomplete { location, ..Incomplete::new(reason, message) }
    }

    /// The calls in progress, innermost first.
    pub fn call_stack(&self) -> Vec<Location> {
        let sites = self.stack.frames().iter().rev().map(|frame| frame.function.sites[frame.pc as usize]);
        sites.flat_map(|site| self.program.user_sites(site)).map(|site| site.location()).collect()
    }

    pub(in crate::exec) fn origin_of(&self, key: Key) -> Option<Origin> {
        self.memory.object(key).map(|object| object.origin).or_else(|| Some(self.observer.as_ref()?.life(key)?.origin))
    }

    fn declaration(&self, key: Key) -> Option<(&str, Arc<Shape>)> {
        match self.origin_of(key)? {
            Origin::Global(index) => {
                self.program.globals.get(index as usize).map(|global| (&global.name[..], global.shape.clone()))
            }
            Origin::Local(index) => {
                self.program.locals.get(index as usize).map(|local| (&local.name[..], local.shape.clone()))
            }
            _ => self
                .data
                .symbols
                .late_arrays()
                .find(|array| array.key == key)
                .map(|array| (&array.name[..], array.shape.clone())),
        }
    }

    /// The declared type of an object. An array of variable length is flat, which no observer changes.
    pub(in crate::exec) fn object_shape(&self, key: Key) -> Option<Arc<Shape>> {
        let (shape, size) = (self.declaration(key)?.1, self.memory.object(key)?.size);
        let element = shape.innermost();
        if shape.size() == size {
            Some(shape.clone())
        } else {
            Some(Shape::array(element.clone(), size.checked_div(element.size())?))
        }
    }

    /// A phrase for an object.
    pub(in crate::exec) fn object_name(&self, key: Key) -> String {
        match (self.declaration(key), self.origin_of(key)) {
            (Some((name, _)), _) if is_shown(name) => format!("`{name}`"),
            (_, Some(Origin::Heap(_))) => "a heap block".into(),
            (_, Some(Origin::Global(_))) => "a literal".into(),
            (_, Some(Origin::Local(_))) => "a local".into(),
            (_, Some(Origin::Managed)) => {
                self.array_value(key).map_or("an array".into(), |(name, _)| format!("`{name}`"))
            }
            _ => "an object".into(),
        }
    }

    /// How an object came to its end.
    pub(in crate::exec) fn end_of(&self, key: Key) -> &'static str {
        if let Some(Origin::Local(_)) = self.origin_of(key) { "whose scope has ended" } else { "which was freed" }
    }

    /// The C name of the part of a variable at an offset that has at most `size` bytes.
    pub(in crate::exec) fn place_name(&self, key: Key, offset: u64, size: u64) -> Option<String> {
        let name = self.declaration(key).map(|(name, _)| name).filter(|name| is_shown(name))?;
        Some(format!("{name}{}", self.object_shape(key)?.part_at(8 * offset, size).0))
    }

    /// The same with the subscripts of an array of variable length, which only an observer knows.
    pub(in crate::exec) fn shown_place_name(&self, key: Key, offset: u64, size: u64) -> Option<String> {
        let Some((name, _)) = self.declaration(key) else { return self.array_value_place_name(key, offset, size) };
        let name = Some(name).filter(|name| is_shown(name))?;
        match self.observer.as_ref().and_then(|observer| observer.life(key)?.shape.as_ref()) {
            Some(shape) => Some(format!("{name}{}", shape.part_at(8 * offset, size).0)),
            None => self.place_name(key, offset, size),
        }
    }

    pub fn variable_name(&self, number: u32) -> String {
        let named = self.data.symbols.all().iter().rev().filter(|symbol| symbol.variables.contains(&number)).find_map(
            |symbol| {
                let (field, _) = symbol.scalars.get((number - symbol.variables.start) as usize)?;
                Some(format!("{}{}", symbol.name, symbol.shape.path_of(field.bit_offset)))
            },
        );
        named.unwrap_or_else(|| format!("_{number}"))
    }

    pub fn print(&self, term: Term) -> String {
        Printer::new(&self.terms, &|number| self.variable_name(number)).print(term)
    }

    pub fn print_number(&self, term: Term, signed: bool) -> String {
        match Number::of_constant(&self.terms, term) {
            Some(number @ Number::Bits(_)) => number.text(self.terms.width(term), signed),
            _ => self.print(term),
        }
    }

    /// A value as text. It asks the path nothing and changes nothing in it.
    pub(in crate::exec) fn describe(&mut self, value: Value, ty: Type, signed: bool) -> String {
        let value = self.resolved(value);
        match (value.view(), ty) {
            (View::Uninitialized, _) => "<uninitialized>".into(),
            (View::Integer(0), Type::Pointer) => "NULL".into(),
            (View::Pointer(key, _) | View::SymbolicPointer(key, _), _) => {
                let offset = self.offset_of(value);
                let inside = self.terms.as_integer(offset).filter(|offset| *offset < 1 << 40);
                match inside.and_then(|offset| {
                    self.shown_place_name(key, offset as u64, if offset == 0 { u64::MAX } else { 0 })
                }) {
                    Some(name) => format!("&{name}"),
                    None if inside == Some(0) => format!("block{}", key.serial()),
                    None => format!("block{} + {} bytes", key.serial(), self.print(offset)),
                }
            }
            (View::Real(real), _) => self.print(real),
            _ => {
                let bits = value.to_bits(&mut self.terms, ty.width().into());
                let real = matches!(ty, Type::Real(_)).then(|| self.terms.bits_as_real(bits)).flatten();
                self.print_number(real.unwrap_or(bits), signed)
            }
        }
    }
}

/// Whether a variable is the user's own.
pub(in crate::exec) fn is_shown(name: &str) -> bool {
    !name.is_empty() && !name.starts_with("__symrs") && !name.starts_with("__vla_expr")
}
