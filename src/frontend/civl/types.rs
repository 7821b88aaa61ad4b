//! As much of C's types as the lowering needs. Clang checks the rest, and knows the sizes.

use std::rc::Rc;

use super::{code::Code, parser::Parser};

#[derive(Clone, Default)]
pub(super) enum Type {
    /// Anything that the lowering need not tell apart. It never holds an array value.
    #[default]
    Other,
    Void,
    Integer {
        bits: u8,
        is_signed: bool,
    },
    Real,
    Complex,
    Pointer(Rc<Type>),
    /// An array as C lays it out.
    Array(Rc<Type>, Length),
    /// The type of a variable or member only: an expression sees it as a variable-length [`Type::Array`].
    Value(Rc<ArrayValue>),
    Function(Rc<Signature>),
    /// An index into the parser's records.
    Record(usize),
    Range,
    Domain,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Open,
    Constant,
    Variable,
}

/// An array that C cannot lay out, stored as a descriptor: a pointer to its elements, and its extents.
/// No two live descriptors share their elements.
pub(super) struct ArrayValue {
    /// Never an array.
    pub element: Type,
    /// The extents that its declaration fixes, outermost first.
    pub extents: Vec<Option<Code>>,
    /// The tag of the descriptor's struct.
    pub tag: String,
    /// A member whose extents are all declared gets its elements at its first use.
    pub is_lazy: bool,
}

pub(super) struct Signature {
    pub result: Type,
    pub parameters: Vec<Parameter>,
}

#[derive(Clone)]
pub(super) struct Parameter {
    pub ty: Type,
    /// For `T a[][]`: its rank. That many extents are passed before it.
    pub open_rank: Option<usize>,
    /// The C parameters that it becomes, each in a form that can also declare a local.
    pub declarations: Vec<Code>,
}

#[derive(Default)]
pub(super) struct Record {
    pub members: Vec<Member>,
    /// Whether its members have been read. It is complete once theirs have been too.
    pub is_defined: bool,
    pub is_complete: bool,
    pub holds_values: bool,
}

pub(super) struct Member {
    /// None for an anonymous struct or union.
    pub name: Option<String>,
    pub ty: Type,
    pub is_bit_field: bool,
}

impl Type {
    pub const INT: Self = Self::Integer { bits: 32, is_signed: true };
    pub const LONG: Self = Self::Integer { bits: 64, is_signed: true };
    pub const SIZE: Self = Self::Integer { bits: 64, is_signed: false };

    pub fn pointer_to(self) -> Self {
        Self::Pointer(Rc::new(self))
    }

    /// `rank` variable-length levels around this type.
    pub fn with_rank(self, rank: usize) -> Self {
        (0..rank).fold(self, |inner, _| Self::Array(Rc::new(inner), Length::Variable))
    }

    pub fn decayed(&self) -> Self {
        match self {
            Self::Array(element, _) => Self::Pointer(element.clone()),
            Self::Function(_) => self.clone().pointer_to(),
            _ => self.clone(),
        }
    }

    /// What `*` gives.
    pub fn target(&self) -> Self {
        match self.decayed() {
            Self::Pointer(target) => (*target).clone(),
            _ => Self::Other,
        }
    }

    pub fn is_address(&self) -> bool {
        matches!(self, Self::Pointer(_) | Self::Array(..) | Self::Function(_))
    }

    pub fn rank(&self) -> usize {
        if let Self::Array(element, _) = self { element.rank() + 1 } else { 0 }
    }

    /// The type without its array levels.
    pub fn element(&self) -> &Self {
        if let Self::Array(element, _) = self { element.element() } else { self }
    }

    pub fn has_variable_size(&self) -> bool {
        matches!(self, Self::Array(element, length) if *length == Length::Variable || element.has_variable_size())
    }

    /// The usual arithmetic conversions.
    pub fn common(&self, other: &Self) -> Self {
        let promoted = |bits: u8, is_signed: bool| if bits < 32 { (32, false) } else { (bits, !is_signed) };
        match (self, other) {
            (Self::Integer { bits, is_signed }, Self::Integer { bits: other_bits, is_signed: other_is_signed }) => {
                let (bits, is_unsigned) = promoted(*bits, *is_signed).max(promoted(*other_bits, *other_is_signed));
                Self::Integer { bits, is_signed: !is_unsigned }
            }
            (Self::Real, Self::Real | Self::Integer { .. }) | (Self::Integer { .. }, Self::Real) => Self::Real,
            (Self::Complex, _) | (_, Self::Complex) => Self::Complex,
            _ => Self::Other,
        }
    }

    pub fn of_number(literal: &str) -> Self {
        let literal = literal.to_ascii_lowercase();
        let (radix, digits) = match literal.as_bytes() {
            [b'0', b'x', ..] => (16, &literal[2..]),
            [b'0', b'b', ..] => (2, &literal[2..]),
            [b'0', ..] => (8, &literal[..]),
            _ => (10, &literal[..]),
        };
        if digits.contains(['i', 'j']) {
            return Self::Complex;
        }
        if digits.contains(['.', if radix == 16 { 'p' } else { 'e' }]) {
            return Self::Real;
        }
        let Ok(value) = u64::from_str_radix(digits.trim_end_matches(['u', 'l']), radix) else { return Self::Other };
        let fits = |&(bits, is_signed): &(u8, bool)| {
            let is_allowed = if is_signed { !digits.contains('u') } else { digits.contains('u') || radix != 10 };
            is_allowed
                && (bits == 64 || !digits.contains('l'))
                && u128::from(value) >> (bits - u8::from(is_signed)) == 0
        };
        let found = [(32, true), (32, false), (64, true)].into_iter().find(fits);
        found.map_or(Self::SIZE, |(bits, is_signed)| Self::Integer { bits, is_signed })
    }
}

impl Parser<'_> {
    /// Whether copying this type's bytes would leave two descriptors with the same elements.
    pub fn holds_values(&self, ty: &Type) -> bool {
        match ty.element() {
            Type::Value(_) => true,
            Type::Record(record) => self.records[*record].holds_values,
            _ => false,
        }
    }

    /// The named members of a record, those of its anonymous members included.
    pub fn named_members(&self, ty: &Type) -> Vec<(&str, &Member)> {
        let Type::Record(record) = ty else { return Vec::new() };
        let mut found = Vec::new();
        for member in &self.records[*record].members {
            match &member.name {
                Some(name) => found.push((name.as_str(), member)),
                None => found.extend(self.named_members(&member.ty)),
            }
        }
        found
    }

    pub fn member_type(&self, ty: &Type, name: &str) -> Type {
        let found = self.named_members(ty).into_iter().find(|(known, _)| *known == name);
        found.map_or(Type::Other, |(_, member)| member.ty.clone())
    }
}
