//! Watches a path instruction by instruction, for what a report or a replay shows of it.
//! Watching is slow, so a search does without, and a path that fails is run again.

use std::{collections::VecDeque, sync::Arc};

use rustc_hash::FxHashMap;

use super::{ForkKind, Machine, names::is_shown, stop::Flow};
use crate::{
    ir::{Address, Builtin, Call, Instruction, Register, ScalarKind, Shape, SiteId, Type},
    memory::{Key, Origin, Value, View},
    term::{Flags, Term},
    vocabulary::{Change, Fork, FunctionValue, Note, Step},
};

const MOST_STEPS: usize = 2000;
const MOST_CHANGES_IN_A_STEP: usize = 32;
const MOST_COMPARISONS: usize = 1 << 16;
/// The most scalars of one array that a state shows.
const MOST_SHOWN_SCALARS: usize = 64;

pub(super) struct Life {
    pub origin: Origin,
    /// For an array of variable length.
    pub shape: Option<Arc<Shape>>,
    size: u64,
    start: SiteId,
    end: Option<SiteId>,
}

/// An equality that was tested.
pub(crate) struct Equality {
    pub name: Option<String>,
    pub left: Term,
    pub right: Term,
    pub is_signed: bool,
}

/// What a register was loaded from.
#[derive(Clone, Copy)]
struct Place {
    key: Key,
    offset: u64,
    size: u64,
    /// The register of the pointer that was subscripted, and its offset.
    base: (Register, i64),
}

#[derive(Default)]
pub(crate) struct Observer {
    /// Write each line into the path's output.
    pub show: bool,
    /// Keep the last lines in `steps`.
    pub record: bool,
    pub steps: VecDeque<Step>,
    pub forks: Vec<Fork>,
    pub functions: Vec<FunctionValue>,
    /// Those of the last macro or expression that tested any, with its line and column.
    pub equalities: ((u32, u32), VecDeque<Equality>),
    lives: FxHashMap<u32, Life>,
    /// By absolute register.
    sources: FxHashMap<usize, Place>,
    /// The depth of the stack, the file and the line of the current step.
    line: (usize, Arc<str>, u32),
}

impl Observer {
    pub fn new(show: bool, record: bool) -> Box<Self> {
        Box::new(Self { show, record, ..Self::default() })
    }

    pub(super) fn life(&self, key: Key) -> Option<&Life> {
        self.lives.get(&key.serial())
    }

    /// A local's scope ends before its frame does, and the first end is the one to show.
    pub(super) fn note_end(&mut self, key: Key, site: SiteId) {
        if let Some(life) = self.lives.get_mut(&key.serial()) {
            life.end.get_or_insert(site);
        }
    }
}

impl Machine<'_> {
    pub(super) fn step_observed(&mut self) -> Flow<()> {
        let (instruction, frame) = (self.instruction(), *self.stack.top());
        let is_users = self.program.user_sites(self.site()).next().is_some();
        let is_shown = is_users
            && self.speculations.is_empty()
            && self.observer.as_ref().is_some_and(|observer| observer.show || observer.record);
        if is_shown
            && !matches!(instruction, Instruction::Jump { .. } | Instruction::Join | Instruction::Allocate { .. })
        {
            self.begin_line();
        }
        // A library model's own integer tests, unlike its comparison of two reals, mean nothing to the user.
        if is_users || matches!(instruction, Instruction::RealCompare { .. }) {
            self.watch_comparison(instruction);
        }
        let place = match instruction {
            Instruction::Load { ty, address, .. } | Instruction::Store { ty, address, .. } => self.place(address, *ty),
            _ => None,
        };
        let merged = self
            .speculations
            .first()
            .map(|speculation| speculation.branch.region)
            .filter(|_| matches!(instruction, Instruction::Join));
        if !self.run_quickly::<true>() {
            self.step()?;
        }

        let mut written = smallvec::SmallVec::<[Register; 4]>::new();
        let returned_to = matches!(instruction, Instruction::Return { .. }).then(|| *self.stack.top());
        let frame = returned_to.unwrap_or(frame);
        match returned_to.map_or(instruction, |caller| &caller.function.code[caller.pc as usize - 1]) {
            Instruction::Call { .. } | Instruction::CallIndirect { .. } if returned_to.is_none() => {}
            done => {
                done.clone().visit_registers(|register, is_written| written.extend(is_written.then_some(*register)))
            }
        }
        if let Some(region) = merged.filter(|_| self.speculations.is_empty()) {
            written.extend(frame.function.regions[region as usize].outputs.iter().map(|(register, _)| *register));
        }
        self.track_sources(instruction, place, frame.base, &written);
        if is_shown || (merged.is_some() && self.speculations.is_empty()) {
            self.watch_writes(instruction, place, &written);
        }
        Ok(())
    }

    /// The place of an access, if it is plain by now.
    fn place(&self, address: &Address, ty: Type) -> Option<Place> {
        let base = self.operand(address.base);
        let pointer = super::quick::concrete_address(address, base, self.operand(address.index))?;
        let (View::Pointer(key, offset), View::Pointer(_, start)) = (pointer.view(), base.view()) else { return None };
        Some(Place { key, offset: offset as u64, size: ty.width().div_ceil(8).into(), base: (address.base, start) })
    }

    fn track_sources(&mut self, instruction: &Instruction, place: Option<Place>, base: usize, written: &[Register]) {
        let Some(observer) = &mut self.observer else { return };
        let source = match instruction {
            Instruction::Resize { from, .. }
            | Instruction::Move { from, .. }
            | Instruction::Unary { op: crate::ir::UnaryOp::Convert, from, .. } => {
                observer.sources.get(&(base + *from as usize)).copied()
            }
            _ => place,
        };
        for register in written {
            match source {
                Some(source) => observer.sources.insert(base + *register as usize, source),
                None => observer.sources.remove(&(base + *register as usize)),
            };
        }
    }

    fn variable_of(&self, register: Register) -> Option<&crate::ir::Variable> {
        self.stack.top().function.variable(register).filter(|variable| is_shown(&variable.name))
    }

    fn name_of_place(&self, place: Place) -> Option<String> {
        self.shown_place_name(place.key, place.offset, 0).or_else(|| {
            let index = (place.offset as i64 - place.base.1) / place.size as i64;
            self.variable_of(place.base.0).map(|pointer| format!("{}[{index}]", pointer.name))
        })
    }

    pub(super) fn register_name(&self, register: Register) -> Option<String> {
        self.variable_of(register).map(|variable| variable.name.to_string()).or_else(|| {
            self.name_of_place(*self.observer.as_ref()?.sources.get(&(self.stack.top().base + register as usize))?)
        })
    }

    pub(super) fn uninitialized_message(&mut self) -> String {
        let mut operands = Vec::new();
        if !self.stack.frames().is_empty() {
            self.instruction()
                .clone()
                .visit_registers(|register, is_written| operands.extend((!is_written).then_some(*register)));
        }
        let is_unset = |register: &Register| match self.stack.get(*register).view() {
            View::Bits(bits) => self.terms.has(bits, Flags::UNINITIALIZED),
            view => matches!(view, View::Uninitialized),
        };
        match operands.into_iter().filter(is_unset).find_map(|register| self.register_name(register)) {
            Some(name) => format!("`{name}` is used, but its value was never set"),
            None => "a value is used that was never set".into(),
        }
    }

    fn watch_comparison(&mut self, instruction: &Instruction) {
        let (predicate, ty, a, b) = match *instruction {
            Instruction::RealCompare { predicate, width, a, b, .. } => (predicate, Type::Real(width), a, b),
            Instruction::Compare { predicate, width, a, b, .. }
            | Instruction::Branch(crate::ir::Branch { predicate, width, a, b, .. }) => {
                (predicate, Type::Integer(width), a, b)
            }
            _ => return,
        };
        let (left, right) = (self.operand(a), self.operand(b));
        if predicate != crate::ir::Predicate::EQUAL
            || ty == Type::BOOL
            || left == right
            || left.key().or(right.key()).is_some()
        {
            return;
        }
        let [left, right] = [left, right].map(|value| {
            let real = value.as_real().filter(|_| matches!(ty, Type::Real(_)));
            let bits = real.unwrap_or_else(|| value.to_bits(&mut self.terms, ty.width().into()));
            let is_typed = self.terms.is_real(bits) == matches!(ty, Type::Real(_));
            if is_typed { Some(bits) } else { self.terms.bits_as_real(bits) }
                .filter(|term| !self.terms.has(*term, Flags::OPAQUE | Flags::INFINITY))
        });
        if let (Some(left), Some(right)) = (left, right) {
            let is_signed = self.variable_of(a).is_none_or(|variable| variable.is_signed);
            self.note_comparison(self.register_name(a), left, right, is_signed);
        }
    }

    pub(super) fn note_comparison(&mut self, name: Option<String>, left: Term, right: Term, is_signed: bool) {
        if self.observer.is_none() {
            return;
        }
        let here = self.program.user_sites(self.user_site()).next().map_or((0, 0), |site| (site.line, site.column));
        let Some((position, equalities)) = self.observer.as_mut().map(|observer| &mut observer.equalities) else {
            return;
        };
        if std::mem::replace(position, here) != here {
            equalities.clear();
        }
        if equalities.len() == MOST_COMPARISONS {
            equalities.pop_front();
        }
        equalities.push_back(Equality { name, left, right, is_signed });
    }

    pub(super) fn note_fork(&mut self, kind: ForkKind, taken: u32) {
        if self.observer.as_ref().is_some_and(|observer| !observer.show) {
            let here = self.location();
            let fork = Fork { taken: taken.into(), kind: kind.name().into(), function: here.function, line: here.line };
            self.observer.iter_mut().for_each(|observer| observer.forks.push(fork.clone()));
        }
    }

    pub(super) fn note_function_value(&mut self, name: &str, arguments: Vec<String>, value: String) {
        let entry = FunctionValue { name: name.into(), arguments, value };
        if let Some(observer) = self.observer.as_mut().filter(|observer| !observer.functions.contains(&entry)) {
            observer.functions.push(entry);
        }
    }

    pub(super) fn note_birth(&mut self, key: Key, origin: Origin, size: u64) {
        let life = Life { origin, shape: None, size, start: self.user_site(), end: None };
        self.observer.as_mut().map(|observer| observer.lives.insert(key.serial(), life));
    }

    #[inline]
    pub(super) fn note_end(&mut self, key: Key) {
        if let Some(site) = self.observer.is_some().then(|| self.user_site())
            && let Some(life) = self.observer.as_mut().and_then(|observer| observer.lives.get_mut(&key.serial()))
        {
            life.end = Some(site);
        }
    }

    /// The arguments are an array, and its extents down to the type that was allocated.
    pub(super) fn note_extents(&mut self, call: &Call) {
        let Some(key) = self.observer.as_ref().and(self.stack.get(call.arguments[0]).key()) else { return };
        let Some(Origin::Local(local)) = self.origin_of(key) else { return };
        let declared = &self.program.locals[local as usize].shape;
        let mut dimensions = declared.dimensions();
        for (dimension, register) in dimensions.iter_mut().zip(&call.arguments[1..]) {
            let extent = self.operand(*register).to_bits(&mut self.terms, 64);
            let extent = self.solver.specialised(&mut self.terms, extent);
            let Some(extent) = self.terms.as_integer(extent) else { return };
            *dimension = extent as u64;
        }
        if let Some(life) = self.observer.as_mut().and_then(|observer| observer.lives.get_mut(&key.serial())) {
            life.shape = Some(dimensions.into_iter().rfold(declared.innermost().clone(), Shape::array));
        }
    }

    /// Where an object began and ended.
    pub fn history_of(&self, key: Key) -> Vec<Note> {
        let note = |message: String, site| Note {
            message,
            location: Some(self.program.location(site)).filter(|place| !place.function.is_empty() || place.line > 0),
        };
        let name = self.object_name(key);
        if let Some(Origin::Global(index)) = self.origin_of(key) {
            let global = &self.program.globals[index as usize];
            let declared = Some(self.program.site(global.site).location()).filter(|place| place.line > 0);
            return declared
                .map(|place| Note { message: format!("{name} is declared here"), location: Some(place) })
                .into_iter()
                .collect();
        }
        let Some(life) = self.observer.as_ref().and_then(|observer| observer.life(key)) else { return Vec::new() };
        let is_over = self.memory.object(key).is_none_or(|object| !object.is_alive());
        let (start, end) = match life.origin {
            Origin::Heap(_) => (format!("the block of {} bytes was allocated here", life.size), "it was freed here"),
            _ => (format!("{name} is declared here"), "its life ended here"),
        };
        let notes = [note(start, life.start)]
            .into_iter()
            .chain(life.end.filter(|_| is_over).map(|site| note(end.into(), site)));
        notes.filter(|note| note.location.is_some()).collect()
    }

    fn begin_line(&mut self) {
        let Some(site) = self.program.user_sites(self.site()).next() else { return };
        let line = (self.stack.frames().len(), site.file.clone(), site.line);
        let Some(observer) = self.observer.as_mut().filter(|observer| observer.line != line && site.line > 0) else {
            return;
        };
        observer.line = line;
        if observer.record {
            if observer.steps.len() == MOST_STEPS {
                observer.steps.pop_front();
            }
            observer.steps.push_back(Step { location: site.location(), changes: Vec::new() });
        }
        if observer.show {
            if self.options.show_states {
                self.show_state();
            }
            let text = self.program.source_lines.get(&site.file).and_then(|lines| lines.get(site.line as usize - 1));
            let separator = if self.output.is_empty() || self.output.ends_with('\n') { "" } else { "\n" };
            self.write_output(&format!(
                "{separator}{}:{}: {}\n",
                site.file,
                site.line,
                text.map_or("", |text| text.trim())
            ));
        }
    }

    fn watch_writes(&mut self, instruction: &Instruction, place: Option<Place>, written: &[Register]) {
        for register in written {
            let value = self.stack.get(*register);
            if let Some(variable) = self.variable_of(*register).filter(|_| value != Value::UNINITIALIZED).cloned() {
                let value = self.describe(value, variable.ty, variable.is_signed);
                self.note_change(variable.name.to_string(), value);
            }
        }
        match (instruction, place) {
            (Instruction::Store { ty, from, .. }, Some(place)) => {
                let declared = self.object_shape(place.key).map(|shape| shape.part_at(8 * place.offset, 0).1.clone());
                let is_signed = !matches!(declared.as_deref(), Some(Shape::Scalar { kind: ScalarKind::Unsigned, .. }));
                let on_heap = matches!(self.origin_of(place.key), Some(Origin::Heap(_)));
                let name = self
                    .name_of_place(place)
                    .or_else(|| on_heap.then(|| format!("block{}[{}]", place.key.serial(), place.offset / place.size)));
                if let Some(name) = name {
                    let value = self.describe(self.stack.get(*from), *ty, is_signed);
                    self.note_change(name, value);
                }
            }
            (Instruction::Builtin { builtin: Builtin::Copy { .. } | Builtin::Fill | Builtin::Havoc, call }, _) => {
                if let Some((name, contents)) =
                    self.stack.get(call.arguments[0]).key().and_then(|key| self.contents_of(key))
                {
                    self.note_change(name, contents);
                }
            }
            _ => {}
        }
    }

    fn note_change(&mut self, name: String, value: String) {
        if self.observer.as_ref().is_some_and(|observer| observer.show) {
            self.write_output(&format!("    {name} = {value}\n"));
        }
        let step = self.observer.as_mut().and_then(|observer| observer.steps.back_mut());
        if let Some(step) = step.filter(|step| step.changes.len() < MOST_CHANGES_IN_A_STEP) {
            step.changes.push(Change { name, value });
        }
    }

    /// The name of a variable in memory, and the start of what it holds.
    fn contents_of(&mut self, key: Key) -> Option<(String, String)> {
        let name = self.place_name(key, 0, u64::MAX)?;
        let fields = self.object_shape(key).filter(|shape| shape.field_count() < 1 << 16)?.fields();
        let mut values = Vec::new();
        for field in fields.iter().take(MOST_SHOWN_SCALARS).filter(|field| !field.is_bit_field) {
            let ty = field.register_type();
            let value = self.memory.read(&mut self.terms, key, field.bit_offset / 8, ty.width().into());
            values.push(self.describe(value, ty, field.kind == ScalarKind::Signed));
        }
        values.extend((fields.len() > MOST_SHOWN_SCALARS).then(|| "...".into()));
        Some((name, if fields.len() == 1 { values.concat() } else { format!("{{{}}}", values.join(", ")) }))
    }

    /// The variables of the current call, and the globals that can change.
    fn show_state(&mut self) {
        let frame = *self.stack.top();
        let mut parts = Vec::new();
        for (register, variable) in frame.function.variables.iter().filter(|(_, variable)| is_shown(&variable.name)) {
            let value = self.stack.get(*register);
            if value != Value::UNINITIALIZED {
                parts.push(format!("{} = {}", variable.name, self.describe(value, variable.ty, variable.is_signed)));
            }
        }
        let is_in_scope = |object: &&crate::memory::Object| match object.origin {
            Origin::Local(_) => object.key.serial() > frame.serial,
            _ => matches!(object.state, crate::memory::State::Open | crate::memory::State::Output),
        };
        let mut keys: Vec<Key> = self.memory.living_objects().filter(is_in_scope).map(|object| object.key).collect();
        keys.sort_by_key(|key| key.serial());
        parts.extend(
            keys.into_iter()
                .filter_map(|key| self.contents_of(key))
                .map(|(name, contents)| format!("{name} = {contents}")),
        );
        if !parts.is_empty() {
            self.write_output(&format!("    state: {}\n", parts.join("; ")));
        }
    }
}
