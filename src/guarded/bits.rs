//! An integer that is made of truth values alone, such as a count or a mask of conditions, has a guard for each bit.
//! Conditions on it then need no variables of their own, and no solver.

use std::rc::Rc;

use super::{Conditions, Diagram, Guard, TooLarge};
use crate::term::{Flags, IntegerOp, Node, Relation, Sort, Term, Terms};

/// An integer with more bits than these that vary independently is not taken apart into its values.
const MOST_OPEN_BITS: usize = 8;

fn sum(diagram: &Diagram, a: &[Guard], b: impl Iterator<Item = Guard>, mut carry: Guard) -> Vec<Guard> {
    let add = |(&a, b)| {
        let differ = diagram.xor(a, b);
        let bit = diagram.xor(differ, carry);
        carry = diagram.select(differ, carry, a);
        bit
    };
    a.iter().zip(b).map(add).collect()
}

fn compare(diagram: &Diagram, relation: Relation, a: &[Guard], b: &[Guard]) -> Guard {
    let pairs = a.iter().zip(b).enumerate();
    pairs.fold(Guard::of(relation == Relation::Equal), |below, (index, (&x, &y))| {
        let decided = match relation {
            Relation::Equal => Guard::NONE,
            Relation::Less if index + 1 == a.len() => x,
            _ => y,
        };
        diagram.select(diagram.xor(x, y), decided, below)
    })
}

fn shifted_left(bits: &[Guard], count: usize) -> impl Iterator<Item = Guard> {
    std::iter::repeat_n(Guard::NONE, count).chain(bits.iter().copied()).take(bits.len())
}

/// Whether these bits may have too many values to list.
fn are_many(bits: &[Guard]) -> bool {
    let mut open = vec![Guard::NONE];
    for bit in bits {
        if !open.contains(bit) && !open.contains(&!*bit) {
            open.push(*bit);
        }
    }
    open.len() > MOST_OPEN_BITS + 1
}

impl Conditions {
    /// Whether a term is made of truth values by the operations below. A truth value always is.
    fn is_made_of_truths(&mut self, terms: &Terms<'_>, root: Term) -> bool {
        let is_known = |term| terms.sort(term) == Sort::BOOL || self.bits.contains_key(&term);
        if terms.is_real(root) || terms.has(root, Flags::OPAQUE) {
            return false;
        }
        let parts = terms.pending(root, |term| is_known(term) || terms.is_real(term));
        let mut is_open = rustc_hash::FxHashSet::default();
        for term in parts {
            let is_supported = match terms.node(term) {
                Node::Integer(..) | Node::Not(_) | Node::Extract(..) | Node::Concat(..) | Node::Select(..) => true,
                Node::ZeroExtend(_) | Node::SignExtend(_) => true,
                Node::Binary(op, _, b) if op.is_shift() || op == IntegerOp::Multiply => terms.is_constant(b),
                Node::Binary(op, ..) => !op.is_division(),
                _ => false,
            };
            let is_fine = |operand: &Term| !is_open.contains(operand) && !matches!(self.bits.get(operand), Some(None));
            if !is_supported || !terms.node(term).operands().iter().all(is_fine) {
                is_open.insert(term);
            }
        }
        self.bits.extend(is_open.into_iter().map(|term| (term, None)));
        !matches!(self.bits.get(&root), Some(None))
    }

    /// The operands from whose bits those of a term follow. A truth value with none is a condition on inputs.
    fn sources(&mut self, terms: &Terms<'_>, term: Term) -> Option<smallvec::SmallVec<[Term; 4]>> {
        let operands = terms.node(term).operands();
        let is_derived = match terms.node(term) {
            _ if terms.sort(term) != Sort::BOOL => true,
            Node::Integer(..) | Node::Not(_) | Node::Select(..) => true,
            Node::Binary(op, ..) => op.is_bitwise(),
            Node::Compare(..) | Node::Extract(..) => operands.iter().all(|part| self.is_made_of_truths(terms, *part)),
            _ => false,
        };
        is_derived.then_some(operands)
    }

    /// Lowest first. New conditions within the term are first met on the paths `near`.
    pub(super) fn bits_of(&mut self, terms: &Terms<'_>, root: Term, near: Guard) -> Option<Rc<[Guard]>> {
        if let Some(known) = self.bits.get(&root) {
            return known.clone();
        }
        if terms.has(root, Flags::OPAQUE) || (terms.sort(root) != Sort::BOOL && !self.is_made_of_truths(terms, root)) {
            return None;
        }
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            let depth = stack.len();
            if !self.bits.contains_key(&term) {
                let sources = self.sources(terms, term);
                stack.extend(sources.iter().flatten().rev().filter(|source| !self.bits.contains_key(source)));
                if stack.len() > depth {
                    continue;
                }
                let bits = match sources {
                    Some(_) => self.derived_bits(terms, term)?,
                    None => vec![self.add_condition(terms, term, near)],
                };
                self.bits.insert(term, Some(bits.into()));
            }
            stack.pop();
        }
        self.bits[&root].clone()
    }

    fn derived_bits(&self, terms: &Terms<'_>, term: Term) -> Option<Vec<Guard>> {
        let (diagram, width) = (&*self.diagram, terms.width(term) as usize);
        let of = |operand: Term| self.bits[&operand].as_deref();
        let padded =
            |bits: &[Guard], filler| bits.iter().copied().chain(std::iter::repeat(filler)).take(width).collect();
        let paired = |a, b, join: &dyn Fn(Guard, Guard) -> Guard| {
            Some(of(a)?.iter().zip(of(b)?).map(|(x, y)| join(*x, *y)).collect())
        };
        let count_of = |count| Some(terms.as_integer(count)?.min(width as u128) as usize);
        Some(match terms.node(term) {
            Node::Not(a) => of(a)?.iter().map(|bit| !*bit).collect(),
            Node::Extract(a, low) => padded(&of(a)?[low.into()..], Guard::NONE),
            Node::Concat(high, low) => [of(low)?, of(high)?].concat(),
            Node::ZeroExtend(a) => padded(of(a)?, Guard::NONE),
            Node::SignExtend(a) => padded(of(a)?, *of(a)?.last()?),
            Node::Select(condition, a, b) => {
                let condition = of(condition)?[0];
                paired(a, b, &|x, y| diagram.select(condition, x, y))?
            }
            Node::Compare(relation, a, b) => vec![compare(diagram, relation, of(a)?, of(b)?)],
            Node::Binary(IntegerOp::And, a, b) => paired(a, b, &|x, y| diagram.and(x, y))?,
            Node::Binary(IntegerOp::Or, a, b) => paired(a, b, &|x, y| diagram.or(x, y))?,
            Node::Binary(IntegerOp::Xor, a, b) => paired(a, b, &|x, y| diagram.xor(x, y))?,
            Node::Binary(IntegerOp::Add, a, b) => sum(diagram, of(a)?, of(b)?.iter().copied(), Guard::NONE),
            Node::Binary(IntegerOp::Subtract, a, b) => sum(diagram, of(a)?, of(b)?.iter().map(|bit| !*bit), Guard::ALL),
            Node::Binary(IntegerOp::Multiply, a, b) => {
                let (bits, factor) = (of(a)?, terms.as_integer(b)?);
                let ones = (0..width).filter(|bit| factor >> bit & 1 == 1);
                ones.fold(vec![Guard::NONE; width], |total, bit| {
                    sum(diagram, &total, shifted_left(bits, bit), Guard::NONE)
                })
            }
            Node::Binary(IntegerOp::ShiftLeft, a, count) => shifted_left(of(a)?, count_of(count)?).collect(),
            Node::Binary(IntegerOp::LogicalShiftRight, a, count) => padded(&of(a)?[count_of(count)?..], Guard::NONE),
            Node::Binary(IntegerOp::ArithmeticShiftRight, a, count) => {
                padded(&of(a)?[count_of(count)?..], *of(a)?.last()?)
            }
            _ => {
                let value = terms.as_integer(term)?;
                (0..width).map(|bit| Guard::of(value >> bit & 1 == 1)).collect()
            }
        })
    }

    /// Whether an integer is made of truth values, and has too many values to list.
    pub(super) fn is_mask(&mut self, terms: &Terms<'_>, term: Term, near: Guard) -> bool {
        terms.width(term) as usize > MOST_OPEN_BITS
            && self.bits_of(terms, term, near).is_some_and(|bits| are_many(&bits))
    }

    /// The values of an integer that is made of truth values, if they are few.
    pub(super) fn values_of(&mut self, terms: &Terms<'_>, term: Term, near: Guard) -> Option<Vec<(Guard, u128)>> {
        let bits = self.bits_of(terms, term, near)?;
        (!are_many(&bits)).then(|| {
            let mut values = vec![(Guard::ALL, 0)];
            for (index, bit) in bits.iter().enumerate() {
                let halves = |(guard, value): (Guard, u128)| {
                    [(self.diagram.and(guard, !*bit), value), (self.diagram.and(guard, *bit), value | 1 << index)]
                };
                values = values.into_iter().flat_map(halves).filter(|(guard, _)| !guard.is_empty()).collect();
            }
            values
        })
    }

    /// The integer that has these bits.
    pub(super) fn term_of_bits(&mut self, terms: &mut Terms<'_>, bits: Vec<Guard>) -> Result<Term, TooLarge> {
        let mut whole = self.term_of(terms, bits[0])?;
        for bit in &bits[1..] {
            let bit = self.term_of(terms, *bit)?;
            whole = terms.concat(bit, whole);
        }
        self.bits.insert(whole, Some(bits.into()));
        Ok(whole)
    }
}
