//! Reads floors and machine integers as reals within bounds, since Z3's complete procedure for polynomials knows
//! no integers.

use rustc_hash::FxHashMap;

use crate::term::{IntegerOp, Node, Rational, Relation, Sort, Term, Terms, to_signed};

struct Relaxation<'r, 'a> {
    terms: &'r mut Terms<'a>,
    /// For an integer of more than one bit, its signed value as a real.
    results: FxHashMap<Term, Term>,
    facts: Vec<Term>,
    variables: u32,
}

/// A query over reals and truth values that can hold if this one can.
pub(super) fn relaxed(terms: &mut Terms<'_>, query: &[Term]) -> Vec<Term> {
    let subterms = terms.pending_at_most(query, usize::MAX, |_| false).unwrap_or_default();
    let mut relaxation = Relaxation { terms, results: FxHashMap::default(), facts: Vec::new(), variables: 0 };
    for term in subterms {
        let result = if relaxation.terms.width(term) > 1 { relaxation.integer(term) } else { relaxation.other(term) };
        relaxation.results.insert(term, result);
    }
    let Relaxation { mut facts, results, .. } = relaxation;
    facts.extend(query.iter().map(|condition| results[condition]));
    facts
}

impl Relaxation<'_, '_> {
    fn fresh(&mut self, sort: Sort) -> Term {
        self.variables += 1;
        self.terms.leaf(Node::Variable(self.variables), sort)
    }

    fn other(&mut self, term: Term) -> Term {
        let node = self.terms.node(term);
        let has_integers = node.operands().iter().any(|operand| self.terms.width(*operand) > 1);
        match node {
            Node::Floor(a) => self.floor(self.results[&a]),
            Node::FromInteger { of, signed } if has_integers => self.reading(of, signed),
            Node::Compare(relation, a, b) if has_integers || self.terms.is_whole(a) && self.terms.is_whole(b) => {
                let [a, b] = [a, b].map(|side| self.reading(side, relation != Relation::UnsignedLess));
                let [is_less, _] = [self.whole_less(a, b), self.whole_less(b, a)];
                if relation == Relation::Equal { self.terms.equal(a, b) } else { is_less }
            }
            Node::Variable(_) | Node::ToInteger(_) => self.fresh(self.terms.sort(term)),
            _ if has_integers => self.fresh(self.terms.sort(term)),
            _ => self.terms.rebuild_from(term, &self.results),
        }
    }

    fn integer(&mut self, term: Term) -> Term {
        let width = self.terms.width(term);
        if let Some(value) = self.terms.as_integer(term) {
            return self.terms.real(to_signed(value, width).into());
        }
        let of = |operand| self.results[&operand];
        // The value that the integer has unless it wraps.
        let exact = match self.terms.node(term) {
            Node::Select(condition, a, b) => return self.terms.select(of(condition), of(a), of(b)),
            Node::SignExtend(a) if self.terms.width(a) > 1 => return of(a),
            Node::ZeroExtend(a) if self.terms.width(a) > 1 => return self.reading(a, false),
            Node::ToInteger(a) if self.terms.is_whole(a) => Some(of(a)),
            Node::ToInteger(a) => Some(self.floor(of(a))),
            Node::Extract(a, 0) => Some(of(a)),
            Node::Binary(IntegerOp::Add, a, b) => Some(self.terms.add(of(a), of(b))),
            Node::Binary(IntegerOp::Subtract, a, b) => Some(self.terms.subtract(of(a), of(b))),
            Node::Binary(IntegerOp::Multiply, a, b) => Some(self.terms.multiply(of(a), of(b))),
            _ => None,
        };
        let (wrapped, half) = (self.fresh(Sort::Real), Rational::power_of_two(width as isize - 1));
        let [least, beyond, span] = [-&half, half.clone(), &half + &half].map(|end| self.terms.real(end));
        let fits = self.within(wrapped, least, beyond);
        self.facts.push(fits);
        let Some(exact) = exact else { return wrapped };
        // What fits only the unsigned reading is negative in the signed one.
        let (fits, fits_unsigned) = (self.within(exact, least, beyond), self.within(exact, beyond, span));
        let lowered = self.terms.subtract(exact, span);
        let otherwise = self.terms.select(fits_unsigned, lowered, wrapped);
        self.terms.select(fits, exact, otherwise)
    }

    fn reading(&mut self, term: Term, signed: bool) -> Term {
        let value = self.results[&term];
        if signed {
            return value;
        }
        let span = self.terms.real(Rational::power_of_two(self.terms.width(term) as isize));
        let (is_negative, raised) = (self.whole_less(value, Term::ZERO), self.terms.add(value, span));
        self.terms.select(is_negative, raised, value)
    }

    fn floor(&mut self, of: Term) -> Term {
        let floor = self.fresh(Sort::Real);
        let next = self.terms.add(floor, Term::ONE);
        let (is_below, is_below_next) = (self.terms.less(of, floor), self.terms.less(of, next));
        self.facts.extend([self.terms.not(is_below), is_below_next]);
        floor
    }

    /// `least <= value < beyond`, of whole numbers.
    fn within(&mut self, value: Term, least: Term, beyond: Term) -> Term {
        let (is_below, is_before) = (self.whole_less(value, least), self.whole_less(value, beyond));
        let is_from = self.terms.not(is_below);
        self.terms.and(is_from, is_before)
    }

    /// `a < b`, with the fact that whole numbers are then at least 1 apart.
    fn whole_less(&mut self, a: Term, b: Term) -> Term {
        let next = self.terms.add(a, Term::ONE);
        let (is_less, is_near) = (self.terms.less(a, b), self.terms.less(b, next));
        let is_between = self.terms.and(is_less, is_near);
        self.facts.push(self.terms.not(is_between));
        is_less
    }
}
