//! Where objects began and ended.

use std::sync::Arc;

use super::Observer;
use crate::{
    exec::Machine,
    ir::{Call, Shape, SiteId},
    memory::{Key, Origin},
    vocabulary::Note,
};

pub(super) struct Life {
    pub origin: Origin,
    /// For an array of variable length.
    pub shape: Option<Arc<Shape>>,
    size: u64,
    start: SiteId,
    end: Option<SiteId>,
}

impl Observer {
    pub(super) fn life(&self, key: Key) -> Option<&Life> {
        self.lives.get(&key.serial())
    }

    /// A local's scope ends before its frame does, and the first end is the one to show.
    pub(in crate::exec) fn note_end(&mut self, key: Key, site: SiteId) {
        if let Some(life) = self.lives.get_mut(&key.serial()) {
            life.end.get_or_insert(site);
        }
    }
}

impl Machine<'_> {
    pub(in crate::exec) fn note_birth(&mut self, key: Key, origin: Origin, size: u64) {
        let life = Life { origin, shape: None, size, start: self.user_site(), end: None };
        self.observer.as_mut().map(|observer| observer.lives.insert(key.serial(), life));
    }

    #[inline]
    pub(in crate::exec) fn note_end(&mut self, key: Key) {
        if let Some(site) = self.observer.is_some().then(|| self.user_site())
            && let Some(life) = self.observer.as_mut().and_then(|observer| observer.lives.get_mut(&key.serial()))
        {
            life.end = Some(site);
        }
    }

    /// The arguments are an array, and its extents down to the type that was allocated.
    pub(in crate::exec) fn note_extents(&mut self, call: &Call) {
        let Some(key) = self.observer.as_ref().and(self.stack.get(call.arguments[0]).key()) else { return };
        let Some(Origin::Local(local)) = self.origin_of(key) else { return };
        let declared = &self.program.locals[local as usize].shape;
        let mut dimensions = declared.dimensions();
        for (dimension, register) in dimensions.iter_mut().zip(&call.arguments[1..]) {
            let extent = self.operand(*register).to_bits(&mut self.terms, 64);
            let extent = self.path.specialised(&mut self.terms, extent);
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
}
