//! The values of terms: exact ones at a point, or bounds over a region. One set of rules gives both.

use std::hash::BuildHasher;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Elementary, IntegerOp, Interval, Memo, Node, Range, Rational, Sort, Term, Terms};

/// An exact value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Bits(u128),
    Real(Rational),
}

impl Number {
    /// An integer wraps.
    pub fn of_sort(value: &Rational, sort: Sort) -> Self {
        match sort {
            Sort::Real => Self::Real(value.clone()),
            Sort::Bits(width) => Self::Bits(value.low_bits() & super::mask(width.into())),
        }
    }

    pub fn text(&self, width: u32, signed: bool) -> String {
        match self {
            Self::Real(value) => value.to_string(),
            Self::Bits(value) if signed => super::to_signed(*value, width).to_string(),
            Self::Bits(value) => value.to_string(),
        }
    }

    pub fn to_term(&self, terms: &mut Terms<'_>, sort: Sort) -> Term {
        match (self, sort) {
            (Self::Bits(value), Sort::Bits(width)) => terms.integer(*value, width.into()),
            (Self::Bits(value), Sort::Real) => terms.real((*value).into()),
            (Self::Real(value), _) => terms.real(value.clone()),
        }
    }

    pub fn of_constant(terms: &Terms<'_>, term: Term) -> Option<Self> {
        terms.as_integer(term).map(Self::Bits).or_else(|| terms.as_rational(term).cloned().map(Self::Real))
    }
}

/// What is known of a value: it lies within these bounds.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Point {
    Bits(Range),
    Real(Interval),
}

impl Point {
    pub fn anything(sort: Sort) -> Self {
        match sort {
            Sort::Bits(width) => Self::Bits(Range::full(width.into())),
            Sort::Real => Self::Real(Interval::default()),
        }
    }

    pub fn exactly(number: &Number, width: u32) -> Self {
        match number {
            Number::Bits(value) => Self::Bits(Range::point(*value, width)),
            Number::Real(value) => Self::Real(Interval::point(value.clone())),
        }
    }

    pub fn as_number(&self) -> Option<Number> {
        match self {
            Self::Bits(range) => range.as_point().map(Number::Bits),
            Self::Real(interval) => interval.as_point().cloned().map(Number::Real),
        }
    }

    /// Exact, or else marked as near.
    pub fn text(&self, signed: bool) -> String {
        match (self, self.as_number()) {
            (Self::Bits(range), Some(number)) => number.text(range.width, signed),
            (_, Some(number)) => number.text(0, signed),
            (Self::Real(Interval { low: Some(low), .. }), _) => format!("about {}", low.value.to_f64()),
            _ => "unknown".into(),
        }
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.range().as_truth()
    }

    pub fn range(&self) -> &Range {
        match self {
            Self::Bits(range) => range,
            Self::Real(_) => unreachable!("a real was used as an integer"),
        }
    }

    pub fn interval(&self) -> &Interval {
        match self {
            Self::Real(interval) => interval,
            Self::Bits(_) => unreachable!("an integer was used as a real"),
        }
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        match self {
            Self::Bits(range) => range.meet(other.range()).map(Self::Bits),
            Self::Real(interval) => interval.meet(other.interval()).map(Self::Real),
        }
    }

    pub(super) fn join(&self, other: &Self) -> Self {
        match self {
            Self::Bits(range) => Self::Bits(range.join(other.range())),
            Self::Real(interval) => Self::Real(interval.join(other.interval())),
        }
    }

    /// Bounds on `term`, given bounds on its operands. Variables and unknown functions may be anything.
    pub fn of(terms: &Terms<'_>, term: Term, operands: &Memo<Self>) -> Self {
        let width = terms.width(term);
        let range = |operand: Term| operands[operand].range();
        let interval = |operand: Term| operands[operand].interval();
        if let Some(number) = Number::of_constant(terms, term) {
            return Self::exactly(&number, width);
        }
        match terms.node(term) {
            Node::Not(a) => Self::Bits(range(a).not()),
            Node::Binary(op, a, b) => Self::Bits(range(a).binary(op, range(b))),
            Node::Overflows(op, a, b) => {
                Self::Bits(Range::of_truth(match (range(a).as_point(), range(b).as_point()) {
                    (Some(x), Some(y)) => Some(op.overflows(x, y, terms.width(a))),
                    _ => range(a).never_wraps(op, range(b), true).then_some(false),
                }))
            }
            Node::Extract(a, low) => {
                let shifted = range(a).binary(IntegerOp::LogicalShiftRight, &Range::point(low.into(), terms.width(a)));
                Self::Bits(shifted.resized(width, false))
            }
            Node::Concat(high, low) => {
                let (cut, high, low) = (terms.width(low), range(high).unsigned, range(low).unsigned);
                let joined = Range::full(width).within_unsigned(high.0 << cut | low.0, high.1 << cut | low.1);
                Self::Bits(joined.unwrap_or(Range::full(width)))
            }
            Node::ZeroExtend(a) => Self::Bits(range(a).resized(width, false)),
            Node::SignExtend(a) => Self::Bits(range(a).resized(width, true)),
            Node::Add(a, b) => Self::Real(interval(a).add(interval(b))),
            Node::Multiply(a, b) if a == b => Self::Real(interval(a).square()),
            Node::Multiply(a, b) => Self::Real(interval(a).multiply(interval(b))),
            Node::Negate(a) => Self::Real(interval(a).negate()),
            Node::Inverse(a) => Self::Real(interval(a).inverse()),
            Node::Sqrt(a) => Self::Real(interval(a).sqrt()),
            Node::Floor(a) => Self::Real(interval(a).floor()),
            Node::Apply(function, arguments) => Elementary::of(function)
                .map_or(Self::anything(terms.sort(term)), |known| Self::Real(known.image(interval(arguments[0])))),
            Node::FromInteger { of, signed: true } => {
                Self::Real(Interval::between(range(of).signed.0.into(), range(of).signed.1.into()))
            }
            Node::FromInteger { of, signed: false } => {
                Self::Real(Interval::between(range(of).unsigned.0.into(), range(of).unsigned.1.into()))
            }
            Node::ToInteger(a) => Self::Bits(integers_of(&interval(a).floor(), width)),
            Node::Compare(relation, a, b) => Self::Bits(Range::of_truth(match &operands[a] {
                Self::Bits(left) => left.compare(relation, range(b)),
                Self::Real(left) => left.compare(relation, interval(b)),
            })),
            Node::Select(condition, a, b) => match (operands[condition].as_truth(), terms.as_abs(term)) {
                (Some(holds), _) => operands[if holds { a } else { b }].clone(),
                (None, Some(inner)) => Self::Real(interval(inner).abs()),
                (None, None) => operands[a].join(&operands[b]),
            },
            _ => Self::anything(terms.sort(term)),
        }
    }
}

fn integers_of(floors: &Interval, width: u32) -> Range {
    match (floors.as_point(), &floors.low, &floors.high) {
        (Some(point), ..) => Range::point(point.low_bits() & super::mask(width), width),
        (_, Some(low), Some(high)) if low.value.size().max(high.value.size()) < 127 => {
            Range::wrapped(low.value.low_bits() as i128, high.value.low_bits() as i128, width)
        }
        _ => Range::full(width),
    }
}

/// A value for every variable, and a table for every function.
///
/// What was never set has a default: 0 for an integer, and for a real a scattered positive number,
/// at which two different polynomials are unlikely to agree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    /// One number can have different sorts on different paths.
    pub variables: FxHashMap<(u32, Sort), Number>,
    pub functions: IndexMap<(String, Vec<Number>), Number, FxBuildHasher>,
}

impl Model {
    pub fn variable(&self, number: u32, sort: Sort) -> Number {
        self.variables.get(&(number, sort)).cloned().unwrap_or_else(|| match sort {
            Sort::Real => Number::Real(scattered(number.into()).into()),
            Sort::Bits(_) => Number::Bits(0),
        })
    }

    pub fn function(&self, name: &str, arguments: Vec<Number>, sort: Sort) -> Number {
        let key = (name.to_owned(), arguments);
        self.functions.get(&key).cloned().unwrap_or_else(|| {
            let value = scattered(FxBuildHasher.hash_one(&key));
            match sort {
                Sort::Real => Number::Real(value.into()),
                Sort::Bits(width) => Number::Bits(value & super::mask(width.into())),
            }
        })
    }
}

fn scattered(seed: u64) -> u128 {
    let mixed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (1 + ((mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) % 251).into()
}

/// Evaluates terms in a model, remembering results until the model changes.
#[derive(Default)]
pub(crate) struct Evaluator {
    model: Model,
    values: Memo<Point>,
    /// How many terms were evaluated so far.
    pub effort: u64,
}

impl Evaluator {
    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn model_mut(&mut self) -> &mut Model {
        self.values.clear();
        &mut self.model
    }

    /// Changes one variable, and returns its old value.
    pub fn assign(&mut self, terms: &Terms<'_>, variable: Term, value: Number) -> Number {
        let Node::Variable(number) = terms.node(variable) else { unreachable!("only variables are assigned") };
        let old = self.model.variable(number, terms.sort(variable));
        if old != value || !self.model.variables.contains_key(&(number, terms.sort(variable))) {
            self.model_mut().variables.insert((number, terms.sort(variable)), value);
        }
        old
    }

    /// Exact, unless an irrational root, a huge number or a quantifier is in the way.
    pub fn evaluate(&mut self, terms: &Terms<'_>, root: Term) -> &Point {
        for term in terms.pending(root, |term| self.values.has(term)) {
            let (sort, width) = (terms.sort(term), terms.width(term));
            let value = match terms.node(term) {
                Node::Variable(number) => Point::exactly(&self.model.variable(number, sort), width),
                Node::Apply(function, arguments) if Elementary::of(function).is_none() => {
                    match arguments.iter().map(|argument| self.values[*argument].as_number()).collect() {
                        Some(arguments) => {
                            Point::exactly(&self.model.function(&function.key(), arguments, sort), width)
                        }
                        None => Point::anything(sort),
                    }
                }
                _ => Point::of(terms, term, &self.values),
            };
            self.values.insert(term, value);
            self.effort += 1;
        }
        &self.values[root]
    }

    pub fn truth(&mut self, terms: &Terms<'_>, condition: Term) -> Option<bool> {
        self.evaluate(terms, condition).as_truth()
    }

    pub fn satisfies(&mut self, terms: &Terms<'_>, conditions: &[Term]) -> bool {
        conditions.iter().rev().all(|condition| self.truth(terms, *condition) == Some(true))
    }
}
