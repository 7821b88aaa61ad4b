//! C types, as far as needed to make inputs and to name the parts of objects.

use std::{fmt::Write, sync::Arc};

use super::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScalarKind {
    Signed,
    Unsigned,
    Real,
    Pointer,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// `bits` is 1 for `_Bool`, and 80 for `long double`.
    Scalar {
        name: String,
        kind: ScalarKind,
        bits: u32,
        size: u64,
    },
    Array {
        element: Arc<Shape>,
        count: u64,
    },
    /// Of a union, only one member is kept, which covers the others.
    Struct {
        name: String,
        size: u64,
        members: Vec<Member>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Member {
    /// Empty if anonymous.
    pub name: String,
    pub bit_offset: u64,
    /// The width of a bit-field.
    pub bits: Option<u32>,
    pub shape: Arc<Shape>,
}

/// One scalar within an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Field {
    pub bit_offset: u64,
    pub bits: u32,
    pub kind: ScalarKind,
    /// It shares its bytes with others.
    pub is_bit_field: bool,
}

impl Field {
    pub fn register_type(&self) -> Type {
        match self.kind {
            ScalarKind::Real => Type::Real(self.bits as u8),
            ScalarKind::Pointer => Type::Pointer,
            ScalarKind::Signed | ScalarKind::Unsigned => Type::Integer(self.bits as u8),
        }
    }
}

impl Shape {
    pub fn bytes(count: u64) -> Arc<Self> {
        let byte = Self::Scalar { name: "unsigned char".into(), kind: ScalarKind::Unsigned, bits: 8, size: 1 };
        Self::array(Arc::new(byte), count)
    }

    pub fn array(element: Arc<Self>, count: u64) -> Arc<Self> {
        Arc::new(Self::Array { element, count })
    }

    pub fn size(&self) -> u64 {
        match self {
            Self::Scalar { size, .. } | Self::Struct { size, .. } => *size,
            Self::Array { element, count } => element.size().saturating_mul(*count),
        }
    }

    /// The extents of the outer array levels.
    pub fn dimensions(&self) -> Vec<u64> {
        match self {
            Self::Array { element, count } => [vec![*count], element.dimensions()].concat(),
            _ => Vec::new(),
        }
    }

    /// The type without its outer array levels.
    pub fn innermost(self: &Arc<Self>) -> &Arc<Self> {
        match &**self {
            Self::Array { element, .. } => element.innermost(),
            _ => self,
        }
    }

    /// As C writes it.
    pub fn type_name(self: &Arc<Self>) -> String {
        let (Self::Scalar { name, .. } | Self::Struct { name, .. }) = &**self.innermost() else { return String::new() };
        self.dimensions().iter().fold(name.clone(), |name, count| format!("{name}[{count}]"))
    }

    /// Whether every bit belongs to a scalar.
    pub fn is_dense(&self) -> bool {
        match self {
            Self::Scalar { bits, size, .. } => u64::from(*bits) == 8 * size,
            Self::Array { element, .. } => element.is_dense(),
            Self::Struct { size, members, .. } => {
                let bits = |member: &Member| member.bits.map_or(8 * member.shape.size(), u64::from);
                members.iter().all(|member| member.shape.is_dense())
                    && members.iter().map(bits).sum::<u64>() == 8 * size
            }
        }
    }

    /// How many scalars there are.
    pub fn field_count(&self) -> u64 {
        match self {
            Self::Scalar { .. } => 1,
            Self::Array { element, count } => element.field_count().saturating_mul(*count),
            Self::Struct { members, .. } => {
                members.iter().map(|member| member.shape.field_count()).fold(0, u64::saturating_add)
            }
        }
    }

    /// The scalars, in the order of their addresses.
    pub fn fields(&self) -> Vec<Field> {
        let mut fields = Vec::new();
        self.collect_fields(0, None, &mut fields);
        fields
    }

    fn collect_fields(&self, bit_offset: u64, field_width: Option<u32>, fields: &mut Vec<Field>) {
        match self {
            Self::Scalar { kind, bits, .. } => {
                let bits = field_width.unwrap_or(*bits);
                fields.push(Field { bit_offset, bits, kind: *kind, is_bit_field: field_width.is_some() });
            }
            Self::Array { element, count } => {
                (0..*count)
                    .for_each(|index| element.collect_fields(bit_offset + 8 * index * element.size(), None, fields));
            }
            Self::Struct { members, .. } => {
                members.iter().for_each(|member| {
                    member.shape.collect_fields(bit_offset + member.bit_offset, member.bits, fields)
                });
            }
        }
    }

    /// The outermost part that starts at this bit and has at most `size` bytes, or else the scalar
    /// that holds the bit: what follows the object's name in C, and its type. The outermost array
    /// is taken to go on for ever.
    pub fn part_at(self: &Arc<Self>, mut bit_offset: u64, size: u64) -> (String, &Arc<Self>) {
        let (mut path, mut part) = (String::new(), self);
        while bit_offset != 0 || part.size() > size || part.size() == 0 {
            match &**part {
                Self::Array { element, .. } if element.size() > 0 => {
                    let _ = write!(path, "[{}]", bit_offset / (8 * element.size()));
                    (bit_offset, part) = (bit_offset % (8 * element.size()), element);
                }
                Self::Struct { members, .. } => {
                    let Some(member) = members.iter().rfind(|member| member.bit_offset <= bit_offset) else { break };
                    if !member.name.is_empty() {
                        let _ = write!(path, ".{}", member.name);
                    }
                    (bit_offset, part) = (bit_offset - member.bit_offset, &member.shape);
                }
                _ => break,
            }
        }
        (path, part)
    }

    /// What follows the object's name in C for the scalar at this bit.
    pub fn path_of(self: &Arc<Self>, bit_offset: u64) -> String {
        self.part_at(bit_offset, 0).0
    }
}
