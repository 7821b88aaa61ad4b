//! The table that holds each term once.

use std::{
    cell::RefCell,
    hash::{Hash, Hasher},
};

use bumpalo::Bump;
use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::{Flags, FloatFormat, Function, IntegerOp, Memo, Node, Rational, Sort, Term, mask, real::RecentResults};
use crate::Literals;

struct Entry<'a> {
    node: Node<'a>,
    /// Depends on the structure alone, so it is the same in every store.
    hash: u32,
    sort: Sort,
    flags: Flags,
}

/// All the terms of one worker. They are freed together, with the arena.
pub(crate) struct Terms<'a> {
    pub(super) arena: &'a Bump,
    entries: Vec<Entry<'a>>,
    table: HashTable<Term>,
    rationals: IndexSet<Rational, FxBuildHasher>,
    /// What the large constants weigh, counted in terms.
    constant_weight: usize,
    visited: RefCell<Memo<()>>,
    pub(super) literals: Literals,
    pub(super) readings: FxHashMap<(u128, FloatFormat), Option<Term>>,
    pub(super) recent: RecentResults,
}

impl<'a> Terms<'a> {
    pub fn new(arena: &'a Bump, literals: Literals) -> Self {
        let mut terms = Self {
            arena,
            entries: Vec::new(),
            table: HashTable::new(),
            rationals: IndexSet::default(),
            constant_weight: 0,
            visited: RefCell::default(),
            literals,
            readings: FxHashMap::default(),
            recent: RecentResults::default(),
        };
        let fixed = [terms.integer(0, 1), terms.integer(1, 1), terms.real(Rational::ZERO), terms.real(Rational::ONE)];
        debug_assert_eq!(fixed, [Term::FALSE, Term::TRUE, Term::ZERO, Term::ONE]);
        terms
    }

    /// The memory in use, counted in terms.
    pub fn weight(&self) -> usize {
        self.entries.len() + self.constant_weight
    }

    pub fn node(&self, term: Term) -> Node<'a> {
        self.entries[term.index()].node
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// The number of bits; 0 for a real.
    pub fn width(&self, term: Term) -> u32 {
        match self.sort(term) {
            Sort::Bits(width) => width.into(),
            Sort::Real => 0,
        }
    }

    pub fn is_real(&self, term: Term) -> bool {
        self.sort(term) == Sort::Real
    }

    pub fn flags(&self, term: Term) -> Flags {
        self.entries[term.index()].flags
    }

    /// Whether any of `flags` occurs within the term.
    pub fn has(&self, term: Term, flags: Flags) -> bool {
        self.flags(term).intersects(flags)
    }

    pub fn structural_hash(&self, term: Term) -> u32 {
        self.entries[term.index()].hash
    }

    pub fn integer(&mut self, value: u128, width: u32) -> Term {
        let value = value & mask(width);
        self.intern(Node::Integer(value as u64, (value >> 64) as u64), Sort::bits(width))
    }

    pub fn as_integer(&self, term: Term) -> Option<u128> {
        match self.node(term) {
            Node::Integer(low, high) => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    pub fn real(&mut self, value: Rational) -> Term {
        let weight = 2 + value.size() / 256;
        let (index, is_new) = self.rationals.insert_full(value);
        self.constant_weight += if is_new { weight } else { 0 };
        self.intern(Node::Real(index as u32), Sort::Real)
    }

    pub fn as_rational(&self, term: Term) -> Option<&Rational> {
        match self.node(term) {
            Node::Real(index) => Some(&self.rationals[index as usize]),
            _ => None,
        }
    }

    pub fn is_constant(&self, term: Term) -> bool {
        matches!(self.node(term), Node::Integer(..) | Node::Real(_) | Node::Infinity { .. })
    }

    /// A term without operands, other than a finite constant.
    pub fn leaf(&mut self, node: Node<'a>, sort: Sort) -> Term {
        debug_assert!(node.operands().is_empty());
        self.intern(node, sort)
    }

    pub fn apply(&mut self, function: Function<'_>, arguments: &[Term], sort: Sort) -> Term {
        let wanted = Node::Apply(&function, arguments);
        let hash = self.hash_of(&wanted, sort);
        let is_same = |term: &Term| {
            matches!(self.node(*term), Node::Apply(other, others) if *other == function && others == arguments)
                && self.sort(*term) == sort
        };
        if let Some(term) = self.table.find(spread(hash), is_same) {
            return *term;
        }
        let name = self.arena.alloc_str(function.name);
        let function = self.arena.alloc(Function { name, approximate: function.approximate });
        self.intern(Node::Apply(function, self.arena.alloc_slice_copy(arguments)), sort)
    }

    pub fn forall(&mut self, variable: Term, body: Term) -> Term {
        if self.subterms(body).contains(&variable) {
            self.intern(Node::Forall(variable, body), Sort::BOOL)
        } else {
            body
        }
    }

    /// The operands of a commutative operation, in an order that every store agrees on, constants last.
    pub(super) fn ordered(&self, a: Term, b: Term) -> (Term, Term) {
        let key = |term| (self.is_constant(term), self.structural_hash(term), term);
        if key(a) <= key(b) { (a, b) } else { (b, a) }
    }

    fn hash_of(&self, node: &Node<'_>, sort: Sort) -> u32 {
        let mut hasher = FxHasher::default();
        match node {
            Node::Real(index) => self.rationals[*index as usize].hash(&mut hasher),
            _ => (node.label(), sort).hash(&mut hasher),
        }
        for operand in node.operands() {
            hasher.write_u32(self.structural_hash(operand));
        }
        let hash = hasher.finish();
        ((hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
    }

    pub(super) fn intern(&mut self, node: Node<'a>, sort: Sort) -> Term {
        let hash = self.hash_of(&node, sort);
        let is_same = |term: &Term| self.entries[term.index()].node == node && self.sort(*term) == sort;
        if let Some(term) = self.table.find(spread(hash), is_same) {
            return *term;
        }
        let flags = node.operands().iter().fold(self.own_flags(&node, sort), |flags, term| flags | self.flags(*term));
        let term = Term(self.entries.len() as u32);
        self.entries.push(Entry { node, hash, sort, flags });
        self.table.insert_unique(spread(hash), term, |term| spread(self.entries[term.index()].hash));
        term
    }

    fn own_flags(&self, node: &Node<'_>, sort: Sort) -> Flags {
        let flags = match *node {
            Node::Infinity { .. } => Flags::INFINITY,
            Node::Variable(_) => Flags::VARIABLE,
            Node::Uninitialized => Flags::UNINITIALIZED,
            Node::Poison(_) => Flags::POISON,
            Node::RealBits(_) => Flags::REAL_BITS,
            Node::NotANumber => Flags::REAL_BITS | Flags::POISON,
            Node::Untyped(_) => Flags::UNTYPED,
            Node::Guarded(_) => Flags::GUARDED,
            Node::Select(..) => Flags::SELECT,
            Node::Forall(..) => Flags::QUANTIFIER,
            Node::Apply(function, _) if function.approximate => Flags::FUNCTION | Flags::APPROXIMATE,
            Node::Apply(..) => Flags::FUNCTION,
            Node::Multiply(_, right) if !self.is_constant(right) => Flags::NONLINEAR_REAL,
            Node::Inverse(_) | Node::Sqrt(_) => Flags::NONLINEAR_REAL | Flags::PARTIAL,
            Node::Floor(_) | Node::FromInteger { .. } | Node::ToInteger(_) => Flags::MIXED,
            Node::Binary(op, _, right) | Node::Overflows(op, _, right) => {
                let is_linear = match op {
                    IntegerOp::Add | IntegerOp::Subtract => true,
                    IntegerOp::And | IntegerOp::Or | IntegerOp::Xor => sort == Sort::BOOL,
                    _ => self.is_constant(right),
                };
                if is_linear { Flags::empty() } else { Flags::NONLINEAR_INTEGER }
            }
            _ => Flags::empty(),
        };
        if sort == Sort::Real { flags | Flags::REAL } else { flags }
    }

    /// The subterms of `root`, operands first, without those at or below one that `is_done`.
    pub fn pending(&self, root: Term, is_done: impl Fn(Term) -> bool) -> Vec<Term> {
        self.pending_at_most(&[root], usize::MAX, is_done).unwrap_or_default()
    }

    /// Like [`pending`](Self::pending), but gives up beyond `limit` terms.
    pub fn pending_at_most(&self, roots: &[Term], limit: usize, is_done: impl Fn(Term) -> bool) -> Option<Vec<Term>> {
        let mut found = Vec::new();
        if roots.iter().all(|root| is_done(*root)) {
            return Some(found);
        }
        let mut visited = self.visited.borrow_mut();
        visited.clear();
        // An explicit stack, as a sum of a million terms is a million levels deep.
        let mut stack: Vec<(Term, bool)> = roots.iter().rev().map(|root| (*root, false)).collect();
        let mut entered = 0;
        while let Some((term, is_expanded)) = stack.pop() {
            if is_expanded {
                found.push(term);
            } else if !is_done(term) && visited.replace(term, Some(())).is_none() {
                entered += 1;
                if entered > limit {
                    return None;
                }
                stack.push((term, true));
                stack.extend(self.node(term).operands().iter().rev().map(|operand| (*operand, false)));
            }
        }
        Some(found)
    }

    pub fn subterms(&self, root: Term) -> Vec<Term> {
        self.pending(root, |_| false)
    }

    /// Like [`rebuild`](Self::rebuild), for the operands that have a replacement.
    pub fn rebuild_from(&mut self, term: Term, replacements: &FxHashMap<Term, Term>) -> Term {
        self.rebuild(term, |operand| replacements.get(&operand).copied().unwrap_or(operand))
    }

    /// The term with other operands, simplified anew.
    pub fn rebuild(&mut self, term: Term, replace: impl Fn(Term) -> Term) -> Term {
        let node = self.node(term);
        let old = node.operands();
        let new: smallvec::SmallVec<[Term; 4]> = old.iter().map(|operand| replace(*operand)).collect();
        if new == old {
            return term;
        }
        let width = self.width(term);
        match node {
            Node::RealBits(_) => self.real_bits(new[0], width),
            Node::Not(_) => self.not(new[0]),
            Node::Binary(op, ..) => self.binary(op, new[0], new[1]),
            Node::Overflows(op, ..) => self.overflows(op, new[0], new[1]),
            Node::Extract(_, low) => self.extract(new[0], low.into(), width),
            Node::Concat(..) => self.concat(new[0], new[1]),
            Node::ZeroExtend(_) => self.zero_extend(new[0], width),
            Node::SignExtend(_) => self.sign_extend(new[0], width),
            Node::Add(..) => self.add(new[0], new[1]),
            Node::Multiply(..) => self.multiply(new[0], new[1]),
            Node::Negate(_) => self.negate(new[0]),
            Node::Inverse(_) => self.inverse(new[0]),
            Node::Sqrt(_) => self.sqrt(new[0]),
            Node::Floor(_) => self.floor(new[0]),
            Node::FromInteger { signed, .. } => self.integer_to_real(new[0], signed),
            Node::ToInteger(_) => self.real_to_integer(new[0], width),
            Node::Compare(relation, ..) => self.compare(relation, new[0], new[1]),
            Node::Select(..) => self.select(new[0], new[1], new[2]),
            Node::Apply(function, _) => self.apply(*function, &new, self.sort(term)),
            Node::Forall(variable, _) => self.forall(variable, new[1]),
            _ => term,
        }
    }
}

/// The table wants good bits at both ends of a word.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
