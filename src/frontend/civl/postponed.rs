//! Structs with a member whose own struct is completed later. C wants them in the other order, so each
//! definition waits for those of its members, and function bodies wait with it. One that waits in vain stays
//! incomplete, and clang objects if the file looks inside it.

use super::{
    code::Code,
    parser::{Parsed, Parser, fault},
    types::Type,
};

#[derive(Default)]
pub(super) struct Postponed {
    /// The token at which each struct starts, its record, and its definition.
    pub records: Vec<(usize, usize, Code)>,
    pub functions: Code,
}

impl Parser<'_> {
    /// Whether the record has a member of incomplete type.
    pub fn must_wait(&self, record: usize) -> bool {
        let is_incomplete =
            |ty: &Type| matches!(ty.element(), Type::Record(inner) if !self.records[*inner].is_complete);
        self.records[record].members.iter().any(|member| is_incomplete(&member.ty))
    }

    pub fn complete(&mut self, record: usize) {
        let holds_values = self.records[record].members.iter().any(|member| self.holds_values(&member.ty));
        (self.records[record].is_complete, self.records[record].holds_values) = (true, holds_values);
    }

    /// The definition, unless it has to wait.
    pub fn define_function(&mut self, definition: Code) -> Code {
        if self.postponed.records.is_empty() {
            return definition;
        }
        self.postponed.functions.push(&definition);
        Code::default()
    }

    /// The definitions that need wait no longer.
    pub fn resume(&mut self) -> Parsed<Code> {
        let mut code = Code::default();
        while let Some(ready) = self.postponed.records.iter().position(|(_, record, _)| !self.must_wait(*record)) {
            let (at, record, definition) = self.postponed.records.remove(ready);
            self.complete(record);
            // The functions were lowered as if a copy of its bytes were a copy of the struct.
            if self.records[record].holds_values && !self.postponed.functions.is_empty() {
                return fault(at, "this struct holds arrays as values, so define the structs of its members before it");
            }
            code.push(&definition);
        }
        if self.postponed.records.is_empty() {
            code.push(&std::mem::take(&mut self.postponed.functions));
        }
        Ok(code)
    }
}
