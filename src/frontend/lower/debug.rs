//! Source positions and C types, from debug information or else from LLVM's own types.
//! The operand numbers are those of `DebugInfoMetadata.h`.

use std::sync::Arc;

use super::{
    Lowering,
    handles::{Handle, TypeHandle},
    metadata::{Metadata, TypeFacts},
};
use crate::ir::{Member, ScalarKind, Shape, Site, SiteId};

// DWARF's tags.
const ARRAY: u16 = 0x01;
const ENUMERATION: u16 = 0x04;
const POINTER: u16 = 0x0f;
const STRUCTURE: u16 = 0x13;
const UNION: u16 = 0x17;
const BASE_TYPE: u16 = 0x24;
const CONST: u16 = 0x26;

/// Code in the compiler's headers, in libc's and in ours is reported at the line that calls it.
fn is_system_header(file: &str) -> bool {
    let ours = ["symrs/matrix.h", "klee/klee.h", "/civlc.cvh", "/pointer.cvh"];
    file.contains("/lib/clang/")
        || (file.starts_with("/usr/include/") && file.contains("/bits/"))
        || ours.iter().any(|end| file.ends_with(end))
}

fn in_file(file: Option<Metadata<'_>>, (line, column): (u32, u32)) -> Site {
    let part = |index| Arc::from(file.and_then(|file| file.child(index)).map(Metadata::string).unwrap_or_default());
    Site { file: part(0), directory: part(1), line, column, ..Site::default() }
}

pub(super) fn variable_name(variable: Metadata<'_>) -> String {
    variable.child(1).map(Metadata::string).unwrap_or_default()
}

/// Whether a variable is `const`, or an array of such elements.
pub(super) fn is_const(variable: Metadata<'_>) -> bool {
    let layers = std::iter::successors(variable.child(3), |layer| layer.child(3)).take(1000);
    let tags = layers.map_while(|layer| Some(layer.type_facts()?.tag));
    tags.take_while(|tag| *tag != POINTER).any(|tag| tag == CONST)
}

impl<'m> Lowering<'_, 'm> {
    /// The file and the function of a scope.
    fn scope_site(&mut self, scope: Metadata<'m>) -> Site {
        let entry = self.scopes.entry(scope).or_insert_with(|| {
            let site = in_file(scope.child(0), (0, 0));
            let subprogram = std::iter::successors(Some(scope), |scope| scope.child(1))
                .take(1000)
                .find(|scope| scope.is_subprogram());
            let name = subprogram.and_then(|subprogram| subprogram.child(2)).map_or("?".into(), Metadata::string);
            Site { function: if is_system_header(&site.file) { "".into() } else { name.into() }, ..site }
        });
        entry.clone()
    }

    pub fn site_of_location(&mut self, location: Metadata<'m>) -> SiteId {
        if let Some(site) = self.locations.get(&location) {
            return *site;
        }
        let (line, column) = location.position();
        let scope = location.child(0).map(|scope| self.scope_site(scope)).unwrap_or_default();
        let inlined_at = location.child(1).map(|outer| self.site_of_location(outer));
        let site = self.program.add_site(Site { line, column, inlined_at, ..scope });
        self.locations.insert(location, site);
        site
    }

    /// The site of an instruction, unless the compiler gave it no line.
    pub fn site_of(&mut self, instruction: Handle<'m>) -> Option<SiteId> {
        instruction
            .debug_node()
            .filter(|location| location.position().0 > 0)
            .map(|location| self.site_of_location(location))
    }

    /// Where a function or a global variable is declared.
    pub fn declaration_site(&mut self, global: Handle<'m>) -> SiteId {
        let site = match global.debug_node() {
            _ if global.has_attribute(crate::frontend::RUNTIME_ATTRIBUTE) => Site::default(),
            Some(subprogram) if global.is_function() => {
                Site { line: subprogram.position().0, ..self.scope_site(subprogram) }
            }
            Some(variable) => in_file(variable.child(2), variable.position()),
            None if global.is_function() => Site { function: global.name().into(), ..Site::default() },
            None => Site::default(),
        };
        self.program.add_site(site)
    }

    /// The C type of a variable that holds a `ty`. The optimiser may have kept only a part of it.
    pub fn variable_shape(&mut self, variable: Option<Metadata<'m>>, ty: TypeHandle<'m>) -> Arc<Shape> {
        let declared = variable.and_then(|variable| variable.child(3)).and_then(|node| self.shape_of_node(node));
        let fits = |shape: &Arc<Shape>| {
            shape.size() == self.module.size_of(ty) || (shape.size() == 0 && !shape.dimensions().is_empty())
        };
        declared.filter(fits).unwrap_or_else(|| self.shape_of_type(ty))
    }

    fn shape_of_node(&mut self, node: Metadata<'m>) -> Option<Arc<Shape>> {
        // The entry for a node in progress ends a cycle, which only damaged metadata has.
        if let Some(known) = self.shapes.insert(node, None) {
            self.shapes.insert(node, known.clone());
            return known;
        }
        let shape = self.build_shape(node, node.type_facts()?);
        self.shapes.insert(node, shape.clone());
        shape
    }

    fn build_shape(&mut self, node: Metadata<'m>, facts: TypeFacts) -> Option<Arc<Shape>> {
        let elements =
            || node.child(4).into_iter().flat_map(Metadata::operands).flatten().filter_map(Handle::as_metadata);
        let size = facts.bits / 8;
        match facts.tag {
            BASE_TYPE if facts.name == "complex" => Some(complex_type(size, node.is_complex_real())),
            BASE_TYPE => Some(base_type(facts.name, size)),
            POINTER => {
                Some(Arc::new(Shape::Scalar { name: "pointer".into(), kind: ScalarKind::Pointer, bits: 64, size: 8 }))
            }
            ENUMERATION if node.child(3).is_none() => Some(base_type("int".into(), size)),
            ARRAY => {
                let count = |range: Metadata<'m>| {
                    range.operand(0).and_then(Handle::constant_signed).map_or(0, |count| count.max(0) as u64)
                };
                let counts: Vec<_> = elements().map(count).collect();
                Some(counts.into_iter().rfold(self.shape_of_node(node.child(3)?)?, Shape::array))
            }
            STRUCTURE | UNION => {
                let mut members = Vec::new();
                for member in elements() {
                    let TypeFacts { name, bits, bit_offset, is_bit_field, .. } = member.type_facts()?;
                    let shape = self.shape_of_node(member.child(3)?)?;
                    members.push(Member { name, bit_offset, bits: is_bit_field.then_some(bits as u32), shape });
                }
                if facts.tag == UNION {
                    members = covering_member(members, size).into_iter().collect();
                }
                let name = format!("{} {}", if facts.tag == UNION { "union" } else { "struct" }, facts.name);
                Some(Arc::new(Shape::Struct { name: name.trim_end().into(), size, members }))
            }
            // A typedef, a qualifier, or an enumeration.
            _ => self.shape_of_node(node.child(3)?),
        }
    }

    pub fn shape_of_type(&self, ty: TypeHandle<'m>) -> Arc<Shape> {
        let size = self.module.size_of(ty);
        let scalar = |name: String, kind, bits| Arc::new(Shape::Scalar { name, kind, bits, size });
        match (ty.integer_width(), ty.real_width(), ty.elements()) {
            (Some(bits @ ..=128), ..) => scalar(format!("int{bits}_t"), ScalarKind::Signed, bits),
            (_, Some(bits), _) => scalar(ty.describe(), ScalarKind::Real, bits),
            (.., Some((element, count))) if self.module.size_of(element).saturating_mul(count) <= size => {
                Shape::array(self.shape_of_type(element), count)
            }
            _ if ty.kind() == llvm_sys::LLVMTypeKind::LLVMPointerTypeKind => {
                scalar("pointer".into(), ScalarKind::Pointer, 64)
            }
            _ if ty.kind() == llvm_sys::LLVMTypeKind::LLVMStructTypeKind => {
                let member = |(index, (offset, ty))| Member {
                    name: format!("field{index}"),
                    bit_offset: 8 * offset,
                    bits: None,
                    shape: self.shape_of_type(ty),
                };
                let members = self.module.members(ty).into_iter().enumerate().map(member).collect();
                Arc::new(Shape::Struct { name: "struct".into(), size, members })
            }
            _ => Shape::bytes(size),
        }
    }
}

/// The first member of a union that has a scalar wherever another has, or else all its bytes.
fn covering_member(members: Vec<Member>, size: u64) -> Option<Member> {
    // The end of a member's scalars, and whether they leave no gap before it.
    let extent = |member: &Member| match member.bits {
        Some(bits) => (u64::from(bits), true),
        None => (8 * member.shape.size(), member.shape.is_dense()),
    };
    let end = members.iter().map(|member| extent(member).0).max()?;
    let is_covering = |member: &&Member| members.len() == 1 || extent(member) == (end, true);
    let bytes = Member { name: String::new(), bit_offset: 0, bits: None, shape: Shape::bytes(size) };
    Some(members.iter().find(is_covering).cloned().unwrap_or(bytes))
}

/// Debug information does not say whether integer parts are signed, which bears only on how they are shown.
fn complex_type(size: u64, is_real: bool) -> Arc<Shape> {
    let name = match (is_real, size / 2) {
        (true, 2) => "_Float16",
        (true, 4) => "float",
        (true, 8) => "double",
        (true, _) => "long double",
        (false, 1) => "char",
        (false, 2) => "short",
        (false, 4) => "int",
        (false, _) => "long",
    };
    let part = base_type(name.into(), size / 2);
    let member = |name: &str, bit_offset| Member { name: name.into(), bit_offset, bits: None, shape: part.clone() };
    let members = vec![member("re", 0), member("im", 4 * size)];
    Arc::new(Shape::Struct { name: format!("{} complex", part.type_name()), size, members })
}

/// The C API does not tell a base type's encoding, but its name does.
fn base_type(name: String, size: u64) -> Arc<Shape> {
    let bits = 8 * size as u32;
    let (kind, bits) = match &name[..] {
        "long double" if size == 16 => (ScalarKind::Real, 80),
        "float" | "double" | "long double" | "_Float16" | "__fp16" | "__float128" => (ScalarKind::Real, bits),
        "_Bool" | "bool" => (ScalarKind::Unsigned, 1),
        _ if !(1..=16).contains(&size) => return Shape::bytes(size),
        _ if name.contains("unsigned") => (ScalarKind::Unsigned, bits),
        _ => (ScalarKind::Signed, bits),
    };
    Arc::new(Shape::Scalar { name, kind, bits, size })
}
