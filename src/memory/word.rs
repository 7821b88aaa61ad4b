//! Reading and writing parts of an eight-byte word.
//!
//! A word holds one whole value until something narrower is written to it. Then it has two halves,
//! each either a term of its own or plain bytes, of which some may be uninitialized. Only a
//! symbolic value narrower than a half needs to be spliced into a term.

use super::{Value, View, value::PARTS};
use crate::term::{Node, Sort, Term, Terms};

const UNSET_SHIFT: u32 = 8;
const KIND_SHIFT: u32 = 16;
const BITS_HALF: u64 = 1;
const REAL_HALF: u64 = 2;

#[inline(always)]
fn low_bits(bytes: u32) -> u64 {
    u64::MAX >> (64 - 8 * bytes)
}

/// One bit for each byte of a range.
#[inline(always)]
fn byte_flags(start: u32, bytes: u32) -> u64 {
    ((1 << bytes) - 1) << (start + UNSET_SHIFT)
}

/// The kind fields of the halves that a range touches.
#[inline(always)]
fn kind_fields(start: u32, bytes: u32) -> u64 {
    (if start < 4 { 3 } else { 0 } | if start + bytes > 4 { 12 } else { 0 }) << KIND_SHIFT
}

/// A word without terms or unset bytes is a plain integer.
#[inline(always)]
fn from_parts(head: u64, bits: u64) -> Value {
    Value { head: if head >> UNSET_SHIFT == 0 { 0 } else { head | PARTS }, bits }
}

impl Value {
    /// Fewer than eight bytes of a word, where that takes no work on terms.
    #[inline(always)]
    pub(super) fn read_quickly(self, start: u32, bytes: u32) -> Option<Value> {
        let bits = self.bits >> (8 * start) & low_bits(bytes);
        let obstacles = byte_flags(start, bytes) | kind_fields(start, bytes);
        if self.head == 0 || (self.is_parts() && self.head & obstacles == 0) {
            return Some(Value::integer(bits));
        }
        let is_real_half =
            self.is_parts() && bytes == 4 && start & 3 == 0 && self.head >> (KIND_SHIFT + start / 2) & 3 == REAL_HALF;
        is_real_half.then(|| Value::real(Term(bits as u32)))
    }

    /// The word with fewer than eight bytes replaced, where that takes no work on terms.
    #[inline(always)]
    pub(super) fn write_quickly(self, start: u32, bytes: u32, value: Value) -> Option<Value> {
        let is_half = bytes == 4 && start & 3 == 0;
        let kinds = kind_fields(start, bytes);
        if !(self.head == 0 || (self.is_parts() && (is_half || self.head & kinds == 0))) {
            return None;
        }
        let marks = match value.view() {
            View::Integer(_) => 0,
            View::Uninitialized => byte_flags(start, bytes),
            View::Real(_) if is_half => REAL_HALF << (KIND_SHIFT + start / 2),
            View::Bits(_) if is_half => BITS_HALF << (KIND_SHIFT + start / 2),
            _ => return None,
        };
        let head = self.head & !(byte_flags(start, bytes) | kinds) | marks;
        Some(from_parts(head, self.bits & !(low_bits(bytes) << (8 * start)) | value.bits << (8 * start)))
    }

    /// The bits of one half of a word that is in parts.
    fn half(self, terms: &mut Terms<'_>, half: u32) -> Term {
        let content = (self.bits >> (32 * half)) as u32;
        match self.head >> (KIND_SHIFT + 2 * half) & 3 {
            BITS_HALF => Term(content),
            REAL_HALF => terms.real_bits(Term(content), 32),
            _ => {
                let bytes = [0, 1, 2, 3].map(|byte| match self.head & byte_flags(4 * half + byte, 1) {
                    0 => terms.integer((content >> (8 * byte)).into(), 8),
                    _ => terms.leaf(Node::Uninitialized, Sort::Bits(8)),
                });
                bytes[1..].iter().fold(bytes[0], |low, high| terms.concat(*high, low))
            }
        }
    }

    /// Any bytes of a word.
    pub(super) fn read_bytes(self, terms: &mut Terms<'_>, start: u32, bytes: u32) -> Term {
        let (source, start) = if !self.is_parts() || self == Value::UNINITIALIZED {
            (self.to_bits(terms, 64), start)
        } else if start / 4 == (start + bytes - 1) / 4 {
            (self.half(terms, start / 4), start % 4)
        } else {
            let (high, low) = (self.half(terms, 1), self.half(terms, 0));
            (terms.concat(high, low), start)
        };
        terms.extract(source, 8 * start, 8 * bytes)
    }

    /// The word with any of its bytes replaced.
    pub(super) fn write_bytes(self, terms: &mut Terms<'_>, start: u32, piece: Term) -> Value {
        let end = start + terms.width(piece) / 8;
        if end - start == 8 {
            return Value::of(terms, piece);
        }
        if let Some(word) = self.write_quickly(start, end - start, Value::of(terms, piece)) {
            return word;
        }
        let mut whole = piece;
        if start > 0 {
            let below = self.read_bytes(terms, 0, start);
            whole = terms.concat(whole, below);
        }
        if end < 8 {
            let above = self.read_bytes(terms, end, 8 - end);
            whole = terms.concat(above, whole);
        }
        // A value that was copied byte by byte is whole again.
        if !matches!(terms.node(whole), Node::Concat(..) | Node::ZeroExtend(_)) {
            return Value::of(terms, whole);
        }
        [0, 4].into_iter().fold(Value::ZERO, |word, start| {
            let half = terms.extract(whole, 8 * start, 32);
            word.write_quickly(start, 4, Value::of(terms, half)).unwrap_or(word)
        })
    }
}
