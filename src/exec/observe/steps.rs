//! The lines of a path as they run, with what each changes.

use super::{Place, names::is_shown};
use crate::{
    exec::Machine,
    ir::{Builtin, Instruction, Register, ScalarKind, Shape},
    memory::{Key, Origin, Value},
    vocabulary::{Change, Step},
};

const MOST_STEPS: usize = 2000;
const MOST_CHANGES_IN_A_STEP: usize = 32;
/// The most scalars of one array that a state shows.
const MOST_SHOWN_SCALARS: usize = 64;

impl Machine<'_> {
    pub(super) fn begin_line(&mut self) {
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

    pub(super) fn watch_writes(&mut self, instruction: &Instruction, place: Option<Place>, written: &[Register]) {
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
