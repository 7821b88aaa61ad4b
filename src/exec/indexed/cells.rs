//! Numbers that are set only under a condition.

use crate::{
    exec::{Flow, Machine},
    memory::{Value, View},
    term::{Flags, IntegerOp, Node, Sort, Term, Terms},
};

/// What an element of an array holds. Neither term is opaque.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub is_set: Term,
    /// It means nothing where the cell is unset.
    pub value: Term,
}

impl Cell {
    pub fn set(value: Term) -> Self {
        Self { is_set: Term::TRUE, value }
    }

    pub fn unset(terms: &mut Terms<'_>, sort: Sort) -> Self {
        let value = if let Sort::Bits(width) = sort { terms.integer(0, width.into()) } else { Term::ZERO };
        Self { is_set: Term::FALSE, value }
    }

    /// `None` for a pointer, an infinity, and any other bits that a choice in this sort would not keep.
    pub fn of(terms: &mut Terms<'_>, value: Value, sort: Sort, width: u32) -> Option<Self> {
        let bits = match value.view() {
            View::Pointer(..) | View::SymbolicPointer(..) => return None,
            View::Uninitialized => return Some(Self::unset(terms, sort)),
            View::Real(real) => {
                return (sort == Sort::Real && !terms.has(real, Flags::OPAQUE | Flags::INFINITY))
                    .then_some(Self::set(real));
            }
            View::Integer(_) | View::Bits(_) => value.to_bits(terms, width),
        };
        let (is_set, bits) = match terms.node(bits) {
            Node::Select(condition, a, b) if terms.node(b) == Node::Uninitialized => (condition, a),
            Node::Select(condition, a, b) if terms.node(a) == Node::Uninitialized => (terms.not(condition), b),
            _ => (Term::TRUE, bits),
        };
        let value = match terms.node(bits) {
            _ if sort != Sort::Real => bits,
            Node::RealBits(real) => real,
            Node::Integer(..) => terms.bits_as_real(bits).filter(|real| terms.real_bits(*real, width) == bits)?,
            _ => return None,
        };
        let flags = terms.flags(is_set) | terms.flags(value);
        (!flags.intersects(Flags::OPAQUE | Flags::INFINITY)).then_some(Self { is_set, value })
    }

    pub fn to_value(self, terms: &mut Terms<'_>, width: u32) -> Value {
        let value = Value::of(terms, self.value);
        if self.is_set == Term::TRUE {
            return value;
        }
        let (set, unset) = (value.to_bits(terms, width), Value::UNINITIALIZED.to_bits(terms, width));
        let bits = terms.select(self.is_set, set, unset);
        Value::of(terms, bits)
    }

    /// What must be added to get `new`, if its form shows that.
    pub fn increment_to(self, terms: &mut Terms<'_>, new: Self) -> Option<Term> {
        let sort = terms.sort(new.value);
        let mut candidates = terms.node(new.value).operands();
        // Adding a constant to a choice between constants leaves no sum.
        match sort {
            Sort::Bits(width) => candidates.extend([1, u128::MAX].map(|step| terms.integer(step, width.into()))),
            Sort::Real => candidates.push(Term::ONE),
        }
        let are_set = self.is_set == Term::TRUE && new.is_set == Term::TRUE;
        candidates
            .into_iter()
            .find(|step| are_set && terms.sort(*step) == sort && sum(terms, self.value, *step) == new.value)
    }

    pub fn select(terms: &mut Terms<'_>, condition: Term, a: Self, b: Self) -> Self {
        let value = match (a.is_set, b.is_set) {
            (_, Term::FALSE) => a.value,
            (Term::FALSE, _) => b.value,
            _ => terms.select(condition, a.value, b.value),
        };
        Self { is_set: terms.select(condition, a.is_set, b.is_set), value }
    }
}

/// The real whose bits these are, or else the term itself.
fn represented(terms: &Terms<'_>, bits: Term) -> Term {
    if let Node::RealBits(real) = terms.node(bits) { real } else { bits }
}

pub(super) fn sum(terms: &mut Terms<'_>, a: Term, b: Term) -> Term {
    if terms.is_real(a) { terms.add(a, b) } else { terms.binary(IntegerOp::Add, a, b) }
}

impl Machine<'_> {
    /// The bits without the choices that hide whether they are set, forking as needed. With
    /// [`Flags::REAL_BITS`] among `hidden`, also without those that hide which real they represent.
    pub(in crate::exec) fn unveiled(&mut self, mut bits: Term, hidden: Flags) -> Flow<Term> {
        while self.data.indexed.is_used && self.terms.has(bits, hidden) {
            let terms = &self.terms;
            let condition = |term| match terms.node(represented(terms, term)) {
                Node::Select(condition, ..) => Some(condition),
                // A choice of one bit has become a connective.
                Node::Binary(IntegerOp::And | IntegerOp::Or, a, b) if terms.sort(term) == Sort::BOOL => {
                    Some(if terms.has(a, Flags::OPAQUE) { b } else { a })
                }
                _ => None,
            };
            let parts = terms.pending(bits, |term| !terms.has(term, hidden));
            let outermost = parts.iter().rev().find_map(|term| {
                condition(*term).filter(|condition| !terms.has(*condition, Flags::OPAQUE)).map(|found| (*term, found))
            });
            let Some((choice, condition)) = outermost else { break };
            let holds = self.decide(condition, false)?;
            let arm = |a, b| if holds { a } else { b };
            let inner = represented(&self.terms, choice);
            let taken = match self.terms.node(inner) {
                Node::Select(_, a, b) if inner == choice => arm(a, b),
                Node::Select(_, a, b) => self.terms.real_bits(arm(a, b), self.terms.width(choice)),
                _ => self.terms.rebuild(choice, |part| if part == condition { Term::truth(holds) } else { part }),
            };
            let mut results = rustc_hash::FxHashMap::default();
            for term in parts {
                let result = if term == choice { taken } else { self.terms.rebuild_from(term, &results) };
                results.insert(term, result);
            }
            bits = results[&bits];
        }
        Ok(bits)
    }

    /// A real from a table of constants as one of them, forking as needed. Any other number stays as it is.
    pub(in crate::exec) fn known_if_chosen(&mut self, number: Term) -> Flow<Term> {
        let terms = &self.terms;
        let is_free =
            |part: Term| terms.is_real(part) && matches!(terms.node(part), Node::Variable(_) | Node::Apply(..));
        let is_chosen = self.data.indexed.is_used
            && terms.is_real(number)
            && terms.has(number, Flags::SELECT)
            && !terms.subterms(number).into_iter().any(is_free);
        if is_chosen { self.unveiled(number, Flags::SELECT) } else { Ok(number) }
    }

    /// The value in a form that shows whether it is set, forking as needed.
    pub(in crate::exec) fn set_or_unset(&mut self, value: Value) -> Flow<Value> {
        let View::Bits(bits) = value.view() else { return Ok(value) };
        self.unveiled(bits, Flags::UNINITIALIZED).map(|bits| Value::of(&self.terms, bits))
    }
}
