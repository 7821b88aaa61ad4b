//! Structs, unions and enums.

use super::{
    code::{Code, c},
    declarations::Lowered,
    declarators::{Declarator, Naming},
    parser::{Parsed, Parser, Symbol, fault},
    specifiers::Specifiers,
    types::{Member, Record, Type},
};
use crate::lexer::Kind;

impl Parser<'_> {
    pub fn tagged_specifier(&mut self, specifiers: &mut Specifiers) -> Parsed<Type> {
        let (at, keyword) = (self.next, self.peek());
        let head = self.take().then(&self.attributes()?);
        let name = (self.kind(self.next) == Some(Kind::Word)).then(|| self.name()).transpose()?;
        let ty = if keyword == "enum" { Type::INT } else { Type::Record(self.find_record(name)) };
        let mut body = Code::default();
        if keyword == "enum" && self.peek() == ":" && self.starts_type(self.next + 1) {
            body = self.take().then(&self.specifiers()?.written);
        }
        if self.peek() == "{" {
            body.push(&if let Type::Record(record) = ty { self.members(record)? } else { self.enumerators()? });
            body.push(&self.attributes()?);
        } else if name.is_none() {
            return self.expected("a name or `{`");
        }
        if keyword == "union" && self.holds_values(&ty) {
            return fault(at, "a union cannot hold an array without constant extents; use a struct");
        }
        let tag = name.map_or_else(|| c!(at, "@tag", tag = self.fresh("tag")), Code::token);
        if let Type::Record(record) = ty
            && !body.is_empty()
            && !self.records[record].is_complete
        {
            if !self.at_file_scope() || self.unit.file_of(at).is_foreign || (name.is_none() && self.peek() == ";") {
                return fault(at, "this struct has a member whose struct is not yet complete; define that one first");
            }
            self.postponed.records.push((at, record, c!(at, "@head @tag @body;", head, tag, body)));
            let reference = Code::token(at).then(&tag);
            specifiers.base.push(&reference);
            specifiers.written.push(&reference);
            return Ok(ty);
        }
        if !body.is_empty() {
            specifiers.definition = c!(at, "@head @tag @body;", head, tag, body);
        }
        specifiers.is_anonymous_record = name.is_none() && keyword != "enum";
        specifiers.base.push(&Code::token(at).then(&tag));
        specifiers.written.push(&head.then(&name.map(Code::token).unwrap_or_default()).then(&body));
        Ok(ty)
    }

    fn find_record(&mut self, name: Option<usize>) -> usize {
        let fresh = self.records.len();
        if let Some(name) = name {
            let key = format!("struct {}", self.unit.text(name));
            let found = match self.peek() {
                "{" | ";" => self.scopes.last().and_then(|scope| scope.symbols.get(&key)),
                _ => self.declaration_of(&key),
            };
            // A second definition is an error for clang to report; it must not make a record contain itself.
            match found {
                Some((_, Symbol::Tag(record))) if self.peek() != "{" || !self.records[*record].is_defined => {
                    return *record;
                }
                _ => self.declare_as(key, name, Symbol::Tag(fresh)),
            }
        }
        self.records.push(Record::default());
        fresh
    }

    fn enumerators(&mut self) -> Parsed<Code> {
        let mut code = self.take().then(&self.pragmas());
        while self.peek() != "}" {
            let name = self.name()?;
            code = code.then(&Code::token(name)).then(&self.attributes()?);
            if let Some(equals) = self.accept("=") {
                code = code.then(&equals).then(&self.conditional()?.code);
            }
            self.declare(name, Symbol::Enumerator);
            let Some(comma) = self.accept(",") else { break };
            code = code.then(&comma).then(&self.pragmas());
        }
        Ok(code.then(&self.pragmas()).then(&self.expect("}")?))
    }

    fn members(&mut self, record: usize) -> Parsed<Code> {
        let (mut code, mut members) = (self.take().then(&self.pragmas()), Vec::new());
        while self.peek() != "}" {
            code.push(&match self.peek() {
                ";" => self.take(),
                "_Static_assert" => self.static_assertion()?,
                _ => self.member_declaration(&mut members)?,
            });
            code.push(&self.pragmas());
        }
        if self.records[record].is_defined {
            return fault(self.next, "this struct is defined again within itself; rename the inner one");
        }
        self.records[record] = Record { members, is_defined: true, ..Record::default() };
        if !self.must_wait(record) {
            self.complete(record);
        }
        Ok(code.then(&self.take()))
    }

    fn member_declaration(&mut self, members: &mut Vec<Member>) -> Parsed<Code> {
        let specifiers = self.specifiers()?;
        if specifiers.role.is_some() {
            return fault(specifiers.at, "a member cannot be `$input` or `$output`; mark the whole variable");
        }
        let mut declarators = Vec::new();
        if self.peek() == ";" && specifiers.is_anonymous_record {
            members.push(Member { name: None, ty: specifiers.ty.clone(), is_bit_field: false });
        }
        while !matches!(self.peek(), ";" | "}") {
            if !declarators.is_empty() && self.accept(",").is_none() {
                return self.expected("`;`");
            }
            let naming = if self.peek() == ":" { Naming::Absent } else { Naming::Required };
            let declarator = self.declarator(&specifiers, naming)?;
            declarators.push(self.member(&specifiers, &declarator, members)?);
        }
        self.accept(";");
        Ok(specifiers.declaration(declarators).code)
    }

    fn member(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        members: &mut Vec<Member>,
    ) -> Parsed<Lowered> {
        let mut ty = declarator.ty(specifiers);
        let is_bit_field = self.peek() == ":";
        let mut lowered = Lowered::plain(declarator.code());
        if is_bit_field {
            lowered.code.push(&self.take().then(&self.conditional()?.code).then(&self.attributes()?));
        }
        let Some(name) = declarator.name else { return Ok(lowered) };
        if matches!(ty.element(), Type::Record(record) if !self.records[*record].is_complete) {
            if declarator.has_open_extent() || ty.has_variable_size() {
                return fault(name, "this array needs constant extents, or its struct defined before it");
            }
            // The definition will wait, but prototypes that name the member's struct need its tag now.
            let tag = c!(name, "typedef @base *@alias;", base = specifiers.base, alias = self.fresh("tag"));
            self.startup.saved_extents.push(&tag);
        }
        let is_open = declarator.has_open_extent() && !self.is_flexible_member(name, declarator);
        if (is_open || ty.has_variable_size()) && !self.unit.file_of(name).is_foreign {
            let mut layout = declarator.layout(specifiers);
            for extent in layout.extents.iter_mut().flatten().filter(|extent| !extent.is_constant) {
                *extent = self.save_extent(extent);
            }
            let (descriptor, value) = self.descriptor_type(&layout, !declarator.has_open_extent());
            lowered = Lowered::rewritten(c!(name, "@descriptor @name;", descriptor, name = Code::token(name)));
            ty = Type::Value(value);
        }
        members.push(Member { name: Some(self.unit.text(name).into()), ty, is_bit_field });
        Ok(lowered)
    }

    /// Plain C may share a `.h` file, so there a last member `T a[]` must keep the layout that C gives it.
    fn is_flexible_member(&self, name: usize, declarator: &Declarator) -> bool {
        let is_last = self.peek() == "}" || (self.peek(), self.ahead(1)) == (";", "}");
        self.unit.file_of(name).has_extension("h") && is_last && !declarator.has_open_row()
    }
}
