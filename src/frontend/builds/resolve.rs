//! Takes from each file what GNU ld and the dynamic loader would, native code included.

use super::{
    Database,
    library::{Form, Library, LinkedFile, Piece},
    native::Native,
};
use crate::{
    Error,
    frontend::{
        linker::{Binding, Linker, Origin},
        notes::list,
    },
};

/// Links the objects, and what the program then lacks from the libraries, or else from the database.
pub(in crate::frontend) fn resolve(
    linker: &mut Linker<'_>,
    files: Vec<Library>,
    mut database: Option<Database>,
) -> Result<(), Error> {
    let mut link = Link { linker, files };
    link.start()?;
    // The first round is ld's, in which an archive serves only the files before it. Where ld would
    // then fail, we go round again, as it does within a group.
    let mut is_first_round = true;
    loop {
        let units_before = link.linker.units();
        for position in 0..link.files.len() {
            link.search(position, if is_first_round { position } else { usize::MAX })?;
        }
        if !std::mem::take(&mut is_first_round) && link.linker.units() == units_before {
            link.take_hidden()?;
            if let Some(database) = database.as_mut().filter(|_| link.linker.units() == units_before) {
                database.supply(link.linker)?;
            }
            if link.linker.units() == units_before {
                return Ok(());
            }
        }
    }
}

struct Link<'l, 'c> {
    linker: &'l mut Linker<'c>,
    files: Vec<Library>,
}

impl Link<'_, '_> {
    /// Takes what is part of the program unasked. Constructors run in the order of linking, and the loader
    /// runs those of the last shared library first.
    fn start(&mut self) -> Result<(), Error> {
        let is_shared = |position: &usize| self.files[*position].linked().is_some_and(|file| file.bindings.is_shared);
        let (shared, others): (Vec<_>, Vec<_>) = (0..self.files.len()).partition(is_shared);
        for position in shared.into_iter().rev().chain(others) {
            self.linker.notes.dependencies.extend(self.files[position].dependencies.drain(..));
            self.note_unseen_libraries(position);
            if let Form::Linked(file) = &mut self.files[position].form {
                add_native(self.linker, std::mem::take(&mut file.native), Origin::LinkedFile(position))?;
            }
            for piece in 0..self.files[position].pieces.len() {
                let Library { form, pieces, .. } = &self.files[position];
                let runs_unasked = pieces[piece].members.iter().any(|member| member.exports.runs_unasked);
                if matches!(form, Form::Object) || (matches!(form, Form::Linked(_)) && runs_unasked) {
                    self.take(position, piece)?;
                }
            }
        }
        Ok(())
    }

    fn note_unseen_libraries(&mut self, position: usize) {
        let Some(LinkedFile { bindings, native, .. }) = self.files[position].linked() else { return };
        let stem = |name: &str| name.rsplit('/').next().and_then(|name| name.split(".so").next()).map(String::from);
        let notes = &mut self.linker.notes;
        let is_given = |name: &str| notes.dependencies.iter().any(|file| stem(&file.to_string_lossy()) == stem(name));
        let absent: Vec<_> = bindings.needed.iter().filter(|name| !is_given(name)).cloned().collect();
        if !absent.is_empty() {
            notes.assumptions.insert(format!(
                "{} loads {}, which symrs was not given: no constructor there, and no replacement for a function \
                 of the C library, bears on the program.",
                native.name,
                list(&absent)
            ));
        }
        if bindings.has_c_library {
            let sentence = format!("The C library that is linked into {} is the standard one.", native.name);
            notes.assumptions.insert(sentence);
        }
    }

    /// The first shared library or executable before `end` that offers the name, and its piece.
    fn exporter(&self, name: &str, end: usize) -> Option<(usize, usize)> {
        self.files[..end].iter().enumerate().find_map(|(position, file)| {
            Some((position, *file.linked().filter(|file| file.bindings.exports(name))?.index.get(name)?))
        })
    }

    /// Takes from one file until it has nothing more for the files up to `horizon`.
    fn search(&mut self, position: usize, horizon: usize) -> Result<(), Error> {
        loop {
            let units_before = self.linker.units();
            for name in self.linker.missing().into_iter().chain(self.linker.common_variables()) {
                if let Some((position, piece)) = self.exporter(&name, position + 1) {
                    self.take(position, piece)?;
                }
            }
            for piece in 0..self.files[position].pieces.len() {
                let Library { form: Form::Archive, pieces, .. } = &self.files[position] else { break };
                let is_wanted = |(name, strength): (&String, _)| {
                    self.linker.wants(name, strength, horizon) && self.exporter(name, position).is_none()
                };
                if pieces[piece].definitions().any(is_wanted) {
                    self.take(position, piece)?;
                }
            }
            if self.linker.units() == units_before {
                return Ok(());
            }
        }
    }

    /// A driver may call what a library hides, if nothing else has the name.
    fn take_hidden(&mut self) -> Result<(), Error> {
        for name in self.linker.missing() {
            let piece_in = |(position, file): (usize, &Library)| Some((position, *file.linked()?.index.get(&name)?));
            let found = self.files.iter().enumerate().find_map(piece_in);
            if let Some((position, piece)) = found.filter(|_| !super::is_in_c_library(&name)) {
                self.take(position, piece)?;
            }
        }
        Ok(())
    }

    /// Links a piece, and those that its names are bound to whether or not the program lacks them.
    fn take(&mut self, position: usize, piece: usize) -> Result<(), Error> {
        let mut pending = vec![(position, piece)];
        while let Some((position, piece)) = pending.pop() {
            let Piece { members, native } = std::mem::take(&mut self.files[position].pieces[piece]);
            let linked = self.files[position].linked();
            let origin = if linked.is_some() { Origin::LinkedFile(position) } else { Origin::Object(position) };
            for member in members {
                let references = self.linker.add(member.code, origin, |name| binding(linked, name))?;
                let Some(file) = linked else { continue };
                let own = references.iter().filter(|name| file.fixed.contains(*name)).chain(&member.exports.weak);
                pending.extend(own.filter_map(|name| Some((position, *file.index.get(name)?))));
                let open = member.exports.definitions().filter(|(name, _)| file.bindings.exports(name));
                pending.extend(open.filter_map(|(name, _)| self.exporter(name, position)));
            }
            add_native(self.linker, native, origin)?;
        }
        Ok(())
    }
}

fn binding(file: Option<&LinkedFile>, name: &str) -> Binding {
    let Some(LinkedFile { bindings, index, fixed, .. }) = file else { return Binding::Open };
    if bindings.wraps(name) || (!index.contains_key(name) && bindings.hides(name)) {
        Binding::Native
    } else if fixed.contains(name) {
        Binding::Fixed
    } else {
        Binding::Open
    }
}

fn add_native(linker: &mut Linker<'_>, native: Native, origin: Origin) -> Result<(), Error> {
    for (name, strength) in &native.definitions {
        linker.define_natively(name, *strength, &native.name, origin)?;
    }
    native.references.into_iter().for_each(|name| linker.refer_natively(name, origin));
    if native.runs_unasked {
        linker.note_native_startup(native.name);
    }
    Ok(())
}
