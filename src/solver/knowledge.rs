//! A path's constraints, and what follows from them at a glance: facts, bounds and equal terms.

mod ball;
mod enclosure;
mod taylor;

use rustc_hash::FxHashMap;

pub(super) use self::{ball::exact_value, enclosure::Enclosures};
use super::without_not;
use crate::term::{Bound, Flags, IntegerOp, Interval, Memo, Node, Point, Range, Rational, Relation, Sort, Term, Terms};

/// New bounds are passed on through so many of the last constraints, at most so many times.
const PROPAGATED_CONSTRAINTS: usize = 16;
const PROPAGATION_ROUNDS: usize = 3;
/// A bound on a longer sum of squares is not passed on to them.
const MOST_SQUARES: usize = 64;

#[derive(Default)]
struct State {
    constraints: Vec<Term>,
    facts: FxHashMap<Term, bool>,
    bounds: FxHashMap<Term, Point>,
    /// A constant for any term, or for a variable, a term that was free of replaced variables.
    replacements: FxHashMap<Term, Term>,
    /// How many replacements are not of truth values.
    value_replacements: usize,
}

enum Change {
    Constraint,
    Fact(Term),
    Bounds(Term, Option<Box<Point>>),
    Replacement(Term, bool),
}

#[derive(Default)]
pub(super) struct Knowledge {
    state: State,
    history: Vec<Change>,
    // These are functions of `state`, and are cleared whenever that changes.
    derived_bounds: Memo<Point>,
    specialisations: [Memo<Term>; 2],
    pub enclosures: Enclosures,
    /// The last truth value that `enclosures` gave.
    enclosed: Option<Point>,
}

impl Knowledge {
    pub fn history_length(&self) -> usize {
        self.history.len()
    }

    pub fn undo_to(&mut self, length: usize) {
        for change in self.history.drain(length..).rev() {
            match change {
                Change::Constraint => drop(self.state.constraints.pop()),
                Change::Fact(term) => {
                    self.state.facts.remove(&term);
                    continue;
                }
                Change::Bounds(term, Some(old)) => drop(self.state.bounds.insert(term, *old)),
                Change::Bounds(term, None) => drop(self.state.bounds.remove(&term)),
                Change::Replacement(term, is_value) => {
                    self.state.replacements.remove(&term);
                    self.state.value_replacements -= usize::from(is_value);
                }
            }
            self.derived_bounds.clear();
            self.specialisations.iter_mut().for_each(Memo::clear);
        }
    }

    pub fn constraints(&self) -> &[Term] {
        &self.state.constraints
    }

    pub fn fact(&self, terms: &Terms<'_>, condition: Term) -> Option<bool> {
        let (atom, wanted) = without_not(terms, condition);
        self.state.facts.get(&atom).map(|holds| *holds == wanted)
    }

    pub fn note_fact(&mut self, terms: &Terms<'_>, condition: Term, holds: bool) {
        let (atom, wanted) = without_not(terms, condition);
        if let std::collections::hash_map::Entry::Vacant(entry) = self.state.facts.entry(atom) {
            entry.insert(holds == wanted);
            self.history.push(Change::Fact(atom));
        }
    }

    pub fn replacement(&self, term: Term) -> Option<Term> {
        self.state.replacements.get(&term).copied()
    }

    pub fn has_own_bounds(&self, term: Term) -> bool {
        self.state.bounds.contains_key(&term)
    }

    /// Adds the parts of a conjunction one by one, as they may be independent.
    pub fn assume(&mut self, terms: &mut Terms<'_>, condition: Term) {
        let mut rest = vec![condition];
        while let Some(condition) = rest.pop() {
            let (atom, holds) = without_not(terms, condition);
            match (terms.node(atom), holds) {
                (Node::Binary(IntegerOp::And, a, b), true) | (Node::Binary(IntegerOp::Or, a, b), false) => {
                    self.note_fact(terms, atom, holds);
                    self.replace(terms, atom, Term::truth(holds));
                    rest.extend([a, b].map(|part| terms.literal(part, holds)));
                }
                _ if condition == Term::TRUE || self.replacement(atom) == Some(Term::truth(holds)) => {}
                _ => self.add_constraint(terms, condition),
            }
        }
    }

    fn add_constraint(&mut self, terms: &mut Terms<'_>, condition: Term) {
        self.state.constraints.push(condition);
        self.history.push(Change::Constraint);
        let specialised = self.specialised(terms, condition);
        let mut has_narrowed = self.learn(terms, condition);
        if specialised != condition {
            has_narrowed |= self.learn(terms, specialised);
        }
        // After `i < n`, a bound on `n` is one on `i` too.
        for _ in 0..PROPAGATION_ROUNDS {
            if !std::mem::take(&mut has_narrowed) {
                break;
            }
            for position in (0..self.state.constraints.len() - 1).rev().take(PROPAGATED_CONSTRAINTS) {
                let (atom, holds) = without_not(terms, self.state.constraints[position]);
                if matches!(terms.node(atom), Node::Compare(_, a, b) if !terms.is_real(a) && !terms.is_constant(a) && !terms.is_constant(b))
                {
                    has_narrowed |= self.narrow_sides(terms, atom, holds);
                }
            }
        }
    }

    /// Tells whether any bounds of an integer have changed.
    fn learn(&mut self, terms: &mut Terms<'_>, condition: Term) -> bool {
        if condition.as_truth().is_some() {
            return false;
        }
        let (atom, holds) = without_not(terms, condition);
        let has_narrowed = self.narrow_sides(terms, atom, holds);
        match (terms.node(atom), holds) {
            (Node::Compare(Relation::Equal, a, b), true) => self.equate(terms, a, b),
            // After `a < b`, neither `b < a` nor `a == b` needs a query.
            (Node::Compare(relation, a, b), true) if !terms.is_constant(a) && !terms.is_constant(b) => {
                for excluded in [terms.compare(relation, b, a), terms.equal(a, b)] {
                    self.note_fact(terms, excluded, false);
                }
            }
            _ => {}
        }
        self.note_fact(terms, atom, holds);
        self.set_bounds(atom, Point::Bits(Range::of_truth(Some(holds))));
        self.replace(terms, atom, Term::truth(holds));
        has_narrowed
    }

    fn narrow_sides(&mut self, terms: &mut Terms<'_>, comparison: Term, holds: bool) -> bool {
        let Node::Compare(relation, a, b) = terms.node(comparison) else { return false };
        let before = self.history.len();
        for (term, other, is_left) in [(a, b, true), (b, a, false)] {
            if !terms.is_constant(term) {
                let (own, other) = (self.intervals(terms, term).clone(), self.intervals(terms, other).clone());
                if let Some(narrower) = related(&own, relation, holds, &other, is_left) {
                    self.narrow(terms, term, narrower);
                }
            }
        }
        self.history.len() > before && !terms.is_real(a)
    }

    fn equate(&mut self, terms: &mut Terms<'_>, a: Term, b: Term) {
        let (a, b) = (self.specialised(terms, a), self.specialised(terms, b));
        for (variable, value) in [(a, b), (b, a)] {
            if matches!(terms.node(variable), Node::Variable(_))
                && !terms.subterms(value).contains(&variable)
                && let Some(domain) = domain_of(terms, value)
            {
                self.replace(terms, variable, value);
                // Putting `1/x` for `y` makes `x * y == 1` vanish, which may be all that kept `x` from 0.
                return domain.into_iter().for_each(|condition| self.assume(terms, condition));
            }
        }
    }

    fn replace(&mut self, terms: &Terms<'_>, term: Term, replacement: Term) {
        if let std::collections::hash_map::Entry::Vacant(entry) = self.state.replacements.entry(term) {
            entry.insert(replacement);
            let is_value = terms.sort(term) != Sort::BOOL || matches!(terms.node(term), Node::Variable(_));
            self.state.value_replacements += usize::from(is_value);
            self.history.push(Change::Replacement(term, is_value));
            self.specialisations.iter_mut().for_each(Memo::clear);
        }
    }

    fn set_bounds(&mut self, term: Term, bounds: Point) {
        let old = self.state.bounds.insert(term, bounds);
        self.history.push(Change::Bounds(term, old.map(Box::new)));
        self.derived_bounds.clear();
    }

    /// Records that `term` lies within `limits`, and passes that down to its operand.
    fn narrow(&mut self, terms: &mut Terms<'_>, mut term: Term, mut limits: Point) {
        while !terms.is_constant(term) {
            let old = self.intervals(terms, term).clone();
            let Some(new) = old.meet(&limits).filter(|new| *new != old) else { return };
            self.set_bounds(term, new.clone());
            if let Some(number) = new.as_number() {
                let constant = number.to_term(terms, terms.sort(term));
                self.replace(terms, term, constant);
            }
            let Some(next) = self.operand_limits(terms, term, &new) else {
                return self.narrow_squares(terms, term, &new);
            };
            (term, limits) = next;
        }
    }

    /// No square in a sum of squares exceeds the sum.
    fn narrow_squares(&mut self, terms: &mut Terms<'_>, sum: Term, limits: &Point) {
        let Point::Real(limits @ Interval { high: Some(_), .. }) = limits else { return };
        let (mut roots, mut rest) = (Vec::new(), vec![sum]);
        while let Some(term) = rest.pop() {
            match terms.node(term) {
                Node::Add(a, b) if roots.len() + rest.len() < MOST_SQUARES => rest.extend([a, b]),
                Node::Multiply(a, b) if a == b => roots.push(a),
                _ => return,
            }
        }
        // A long bound would slow down all that is computed from it.
        let shortened = |high: Bound| match high.value.size() > 64 {
            true => Bound::closed(high.value.shortened(24, true)),
            false => high,
        };
        let size = Interval { low: None, high: limits.sqrt().high.map(shortened) };
        for root in roots {
            self.narrow(terms, root, Point::Real(either_sign(&size)));
        }
    }

    fn operand_limits(&mut self, terms: &Terms<'_>, term: Term, limits: &Point) -> Option<(Term, Point)> {
        let real = |constant: Term| terms.as_rational(constant).cloned().map(Interval::point);
        Some(match terms.node(term) {
            Node::ZeroExtend(inner) | Node::SignExtend(inner) => {
                (inner, Point::Bits(limits.range().resized(terms.width(inner), false)))
            }
            Node::Binary(IntegerOp::Add, inner, constant) => {
                let constant = Range::point(terms.as_integer(constant)?, terms.width(term));
                (inner, Point::Bits(limits.range().binary(IntegerOp::Subtract, &constant)))
            }
            Node::Binary(IntegerOp::Multiply, inner, constant) => {
                let factor = terms.as_integer(constant)?;
                let range = *self.intervals(terms, inner).range();
                let (low, high) = limits.range().unsigned;
                let is_exact = range.never_wraps(IntegerOp::Multiply, &Range::point(factor, range.width), false);
                (inner, Point::Bits(is_exact.then(|| range.within_unsigned(low.div_ceil(factor), high / factor))??))
            }
            Node::Select(..) => (terms.as_abs(term)?, Point::Real(either_sign(limits.interval()))),
            Node::Sqrt(inner) => (inner, Point::Real(Interval { low: None, high: limits.interval().square().high })),
            Node::Negate(inner) => (inner, Point::Real(limits.interval().negate())),
            Node::Add(inner, constant) => (inner, Point::Real(limits.interval().add(&real(constant)?.negate()))),
            Node::Multiply(inner, constant) => {
                (inner, Point::Real(limits.interval().multiply(&real(constant)?.inverse())))
            }
            _ => return None,
        })
    }

    pub fn bounds(&mut self, terms: &Terms<'_>, root: Term) -> &Point {
        match self.linear_truth(terms, root) {
            Some(holds) => self.enclosed.insert(Point::Bits(Range::of_truth(Some(holds)))),
            None => self.intervals(terms, root),
        }
    }

    /// The truth of a check with a tolerance whose elementary functions all have known arguments, as the coefficients
    /// of a Fourier transform do. It comes before intervals, which would take far longer to fail.
    fn linear_truth(&mut self, terms: &Terms<'_>, condition: Term) -> Option<bool> {
        if !terms.flags(condition).contains(Flags::APPROXIMATE | Flags::VARIABLE)
            || terms.sort(condition) != Sort::BOOL
            || matches!(terms.node(without_not(terms, condition).0), Node::Compare(Relation::Equal, ..))
        {
            return None;
        }
        let plan = self.enclosures.plan(terms, &[condition], false)?;
        let bounds = plan.givens().map(|given| (given, self.intervals(terms, given).clone())).collect();
        self.enclosures.truth(terms, &plan, &bounds, 2)
    }

    fn intervals(&mut self, terms: &Terms<'_>, root: Term) -> &Point {
        for term in terms.pending(root, |term| self.derived_bounds.has(term)) {
            let derived = Point::of(terms, term, &self.derived_bounds);
            let met = self.state.bounds.get(&term).and_then(|own| own.meet(&derived));
            self.derived_bounds.insert(term, met.unwrap_or(derived));
        }
        &self.derived_bounds[root]
    }

    pub fn specialised(&mut self, terms: &mut Terms<'_>, root: Term) -> Term {
        self.substituted(terms, root, false)
    }

    /// The constraints on the variables that are still free, with the others put in. `None` if one is then false.
    pub fn open_constraints(&mut self, terms: &mut Terms<'_>) -> Option<Vec<Term>> {
        let mut constraints = self.state.constraints.clone();
        if self.state.value_replacements > 0 {
            constraints.iter_mut().for_each(|constraint| *constraint = self.substituted(terms, *constraint, true));
            constraints.retain(|constraint| *constraint != Term::TRUE);
        }
        (!constraints.contains(&Term::FALSE)).then_some(constraints)
    }

    fn substituted(&mut self, terms: &mut Terms<'_>, root: Term, only_variables: bool) -> Term {
        let (state, results) = (&self.state, &mut self.specialisations[usize::from(only_variables)]);
        if state.replacements.is_empty() {
            return root;
        }
        let replacement_of = |terms: &Terms<'_>, term| {
            (!only_variables || matches!(terms.node(term), Node::Variable(_)))
                .then(|| state.replacements.get(&term).copied())?
        };
        // Truth values reach a number only through a choice.
        let is_fixed = |terms: &Terms<'_>, term| {
            state.value_replacements == 0 && terms.sort(term) != Sort::BOOL && !terms.has(term, Flags::SELECT)
        };
        let mut stack = vec![root];
        while let Some(&term) = stack.last() {
            if is_fixed(terms, term) || results.has(term) {
                stack.pop();
                continue;
            }
            let (replacement, depth) = (replacement_of(terms, term), stack.len());
            let inputs = match (replacement, terms.node(term)) {
                (Some(one), _) => [one][..].into(),
                // The condition comes first, so that an arm which is not taken costs nothing.
                (None, node @ Node::Select(condition, a, b)) => {
                    match results.get(condition).map(|done| done.as_truth()) {
                        None => [condition][..].into(),
                        Some(Some(holds)) => [if holds { a } else { b }][..].into(),
                        Some(None) => node.operands(),
                    }
                }
                (None, node) => node.operands(),
            };
            stack.extend(inputs.into_iter().filter(|input| !is_fixed(terms, *input) && !results.has(*input)));
            if stack.len() == depth {
                let done = |input| results.get(input).copied().unwrap_or(input);
                let rebuilt = replacement.map_or_else(|| terms.rebuild(term, done), done);
                let known = replacement_of(terms, rebuilt).filter(|known| terms.is_constant(*known));
                results.insert(term, known.unwrap_or(rebuilt));
            }
        }
        results.get(root).copied().unwrap_or(root)
    }
}

/// The reals whose size is under the upper bound of `size`.
fn either_sign(size: &Interval) -> Interval {
    Interval { low: size.negate().low, high: size.high.clone() }
}

/// What must hold for the quotients and roots in a value to have a meaning. `None` if one of them may lie in an
/// arm that is not taken, so that it need have none.
fn domain_of(terms: &mut Terms<'_>, value: Term) -> Option<Vec<Term>> {
    let mut domain = Vec::new();
    for term in terms.pending(value, |term| !terms.has(term, Flags::PARTIAL)) {
        let fails = match terms.node(term) {
            Node::Inverse(divisor) => terms.equal(divisor, Term::ZERO),
            Node::Sqrt(square) => terms.less(square, Term::ZERO),
            Node::Add(..) | Node::Multiply(..) | Node::Negate(_) | Node::Floor(_) | Node::Apply(..) => continue,
            _ => return None,
        };
        domain.push(terms.not(fails));
    }
    Some(domain)
}

/// The part of `own` that can stand in the relation (or its negation) to some member of `other`.
fn related(own: &Point, relation: Relation, holds: bool, other: &Point, is_left: bool) -> Option<Point> {
    // Negating `<` turns it round and admits equality.
    let is_below = is_left == holds;
    match (own, other, relation) {
        (_, _, Relation::Equal) if holds => own.meet(other),
        (Point::Bits(own), Point::Bits(other), Relation::Equal) => own.without(other.as_point()?).map(Point::Bits),
        (Point::Bits(own), Point::Bits(other), Relation::Less) => match is_below {
            true => own.within_signed(i128::MIN, other.signed.1.checked_sub(holds.into())?),
            false => own.within_signed(other.signed.0.checked_add(holds.into())?, i128::MAX),
        }
        .map(Point::Bits),
        (Point::Bits(own), Point::Bits(other), Relation::UnsignedLess) => match is_below {
            true => own.within_unsigned(0, other.unsigned.1.checked_sub(holds.into())?),
            false => own.within_unsigned(other.unsigned.0.checked_add(holds.into())?, u128::MAX),
        }
        .map(Point::Bits),
        (_, _, Relation::Equal) => {
            let excluded: &Rational = other.interval().as_point()?;
            let opened =
                |bound: &Bound| Bound { value: bound.value.clone(), strict: bound.strict || bound.value == *excluded };
            let own = own.interval();
            own.as_point().is_none().then(|| {
                Point::Real(Interval { low: own.low.as_ref().map(opened), high: own.high.as_ref().map(opened) })
            })
        }
        _ => {
            let other = other.interval();
            let end = if is_below { &other.high } else { &other.low };
            let end = Some(end.as_ref().map(|end| Bound { value: end.value.clone(), strict: end.strict || holds })?);
            Some(Point::Real(if is_below {
                Interval { low: None, high: end }
            } else {
                Interval { low: end, high: None }
            }))
        }
    }
}
