//! What a register or a word of memory holds.

use crate::term::{Node, Sort, Term, Terms};

const TAG_BITS: u64 = 7;
const POINTER: u64 = 1;
const SYMBOLIC_POINTER: u64 = 2;
const REAL: u64 = 3;
const BITS: u64 = 4;
pub(super) const PARTS: u64 = 5;

/// Objects lie this many bits apart, so that no overrun reaches a neighbour.
const SPACING: u32 = 34;

/// Names one object for ever: its slot may be reused, its serial number is not.
///
/// From the top: 32 bits of serial number, 24 of slot, 5 for the logarithm of the alignment, and the tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub(super) u64);

impl Key {
    /// Matches no value.
    pub(super) const NONE: Self = Self(u64::MAX);
    pub const MOST_SERIALS: u32 = 1 << (63 - SPACING);
    pub const MOST_SLOTS: usize = 1 << 24;
    pub const LARGEST_SIZE: u64 = 1 << (SPACING - 1);

    pub(super) fn new(serial: u32, slot: usize, alignment: u64) -> Self {
        let alignment = u64::from(alignment.max(1).ilog2().min(31));
        Self(u64::from(serial) << 32 | (slot as u64) << 8 | alignment << 3 | POINTER)
    }

    pub fn serial(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// Unlike the rest, this differs between workers, so it must not show.
    #[inline(always)]
    pub(super) fn slot(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    /// Aligned as requested and no better, so that code which adjusts alignment has work to do.
    pub fn address(self) -> u64 {
        (u64::from(self.serial()) << SPACING) + (1 << 32) + (1 << (self.0 >> 3 & 31))
    }

    /// The serial number of the object in whose neighbourhood an address lies.
    pub fn serial_at(address: u64) -> u32 {
        (address >> SPACING) as u32
    }
}

/// Two words, so that it travels in registers. It does not know its width: instructions do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub(super) head: u64,
    pub(super) bits: u64,
}

/// A [`Value`], taken apart.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View {
    /// At most 64 bits, extended with zeros.
    Integer(u64),
    Pointer(Key, i64),
    SymbolicPointer(Key, Term),
    /// Finite. Infinities, NaNs and -0 are kept as their bits.
    Real(Term),
    Bits(Term),
    Uninitialized,
}

impl Value {
    pub const ZERO: Self = Self::integer(0);
    pub const UNINITIALIZED: Self = Self { head: PARTS | 0xff << 8, bits: 0 };

    #[inline(always)]
    pub const fn integer(bits: u64) -> Self {
        Self { head: 0, bits }
    }

    #[inline(always)]
    pub fn pointer(key: Key, offset: i64) -> Self {
        Self { head: key.0, bits: offset as u64 }
    }

    #[inline(always)]
    pub fn real(term: Term) -> Self {
        Self { head: REAL, bits: term.0.into() }
    }

    /// A pointer whose offset is a term of 64 bits.
    pub fn pointer_at(terms: &Terms<'_>, key: Key, offset: Term) -> Self {
        match terms.as_integer(offset) {
            Some(offset) => Self::pointer(key, offset as i64),
            None => Self { head: key.0 & !TAG_BITS | SYMBOLIC_POINTER, bits: offset.0.into() },
        }
    }

    /// The plainest value that stands for a term.
    pub fn of(terms: &Terms<'_>, term: Term) -> Self {
        match terms.node(term) {
            _ if terms.is_real(term) => Self::real(term),
            Node::Integer(bits, 0) if terms.width(term) <= 64 => Self::integer(bits),
            Node::RealBits(real) => Self::real(real),
            Node::Uninitialized => Self::UNINITIALIZED,
            _ => Self { head: BITS, bits: term.0.into() },
        }
    }

    #[inline(always)]
    pub fn as_integer(self) -> Option<u64> {
        (self.head == 0).then_some(self.bits)
    }

    /// Zeroed memory reads as the real 0.
    #[inline(always)]
    pub fn as_real(self) -> Option<Term> {
        if self.head == REAL { Some(Term(self.bits as u32)) } else { (self == Self::ZERO).then_some(Term::ZERO) }
    }

    #[inline(always)]
    pub fn is_bits(self) -> bool {
        self.head == BITS
    }

    /// Both as numbers that compare rightly: two integers, or two places in one object.
    #[inline(always)]
    pub fn comparable(self, other: Self) -> Option<(u64, u64)> {
        if self.head | other.head == 0 {
            return Some((self.bits, other.bits));
        }
        let base = Key(self.head).address();
        (self.head == other.head && self.head & TAG_BITS == POINTER)
            .then(|| (base.wrapping_add(self.bits), base.wrapping_add(other.bits)))
    }

    /// Moved by some bytes, if it is a plain pointer or an integer.
    #[inline(always)]
    pub fn displaced(self, bytes: u64) -> Option<Self> {
        (self.head & TAG_BITS <= POINTER).then(|| Self { head: self.head, bits: self.bits.wrapping_add(bytes) })
    }

    #[inline(always)]
    pub(super) fn is_parts(self) -> bool {
        self.head & TAG_BITS == PARTS
    }

    #[inline]
    pub fn view(self) -> View {
        let term = Term(self.bits as u32);
        match self.head & TAG_BITS {
            0 => View::Integer(self.bits),
            POINTER => View::Pointer(Key(self.head), self.bits as i64),
            SYMBOLIC_POINTER => View::SymbolicPointer(Key(self.head & !TAG_BITS | POINTER), term),
            REAL => View::Real(term),
            BITS => View::Bits(term),
            _ => View::Uninitialized,
        }
    }

    /// The object that it points into.
    pub fn key(self) -> Option<Key> {
        match self.view() {
            View::Pointer(key, _) | View::SymbolicPointer(key, _) => Some(key),
            _ => None,
        }
    }

    /// Its bits. A pointer becomes its address, by which its object can be found again.
    pub fn to_bits(self, terms: &mut Terms<'_>, width: u32) -> Term {
        match self.view() {
            View::Integer(bits) => terms.integer(bits.into(), width),
            View::Pointer(key, offset) => terms.integer(key.address().wrapping_add(offset as u64).into(), width),
            View::SymbolicPointer(key, offset) => {
                terms.binary_with(crate::term::IntegerOp::Add, offset, key.address().into())
            }
            View::Real(real) => terms.real_bits(real, width),
            View::Bits(term) => term,
            View::Uninitialized => terms.leaf(Node::Uninitialized, Sort::bits(width)),
        }
    }
}
