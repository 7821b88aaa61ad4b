//! How far a point is from satisfying a query, in floating point. It only guides a search, and proves nothing.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::{Elementary, Evaluator, IntegerOp, Node, Point, Relation, Term, Terms, mask, to_signed};

/// Two reals that differ by less than this part of their size may differ only by rounding.
const NOISE: f64 = 1e-11;

/// The value of a real or of an integer.
#[derive(Clone, Copy, Default)]
pub(super) struct Value {
    pub real: f64,
    pub bits: u128,
}

struct Slot<'a> {
    node: Node<'a>,
    operands: SmallVec<[usize; 3]>,
    /// Its own, and that of its last operand. A real has none.
    widths: [u32; 2],
    is_computed: bool,
}

pub(super) struct Estimate<'a> {
    slots: Vec<Slot<'a>>,
    values: Vec<Value>,
    /// For a truth value, how far it is from changing.
    margins: Vec<f64>,
    variables: Vec<usize>,
    conditions: Vec<usize>,
}

impl<'a> Estimate<'a> {
    /// Unknown functions keep the values that they have in `model`. `None` beyond `most` terms.
    pub fn new(
        terms: &Terms<'a>,
        conditions: &[Term],
        variables: &[Term],
        model: &mut Evaluator,
        most: usize,
    ) -> Option<Self> {
        let all = terms.pending_at_most(&[variables, conditions].concat(), most, |_| false)?;
        let places: FxHashMap<Term, usize> = all.iter().copied().zip(0..).collect();
        let (mut slots, mut values) = (Vec::new(), Vec::new());
        for &term in &all {
            let (node, mut value) = (terms.node(term), Value::default());
            let is_fixed = terms.is_constant(term)
                || matches!(node, Node::Apply(function, _) if Elementary::of(function).is_none());
            if is_fixed {
                match model.evaluate(terms, term) {
                    Point::Bits(range) => value.bits = range.unsigned.0,
                    Point::Real(interval) => value.real = interval.low.as_ref().map_or(0.0, |low| low.value.to_f64()),
                }
            }
            let operands = node.operands();
            slots.push(Slot {
                node,
                operands: operands.iter().map(|operand| places[operand]).collect(),
                widths: [terms.width(term), operands.last().map_or(0, |operand| terms.width(*operand))],
                is_computed: !is_fixed && !operands.is_empty(),
            });
            values.push(value);
        }
        let [variables, conditions] =
            [variables, conditions].map(|some| some.iter().map(|term| places[term]).collect());
        Some(Self { margins: vec![1.0; slots.len()], slots, values, variables, conditions })
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// Zero if all conditions seem to hold. Each that fails counts for more than coming near to the others does.
    pub fn distance(&mut self, point: &[Value]) -> f64 {
        for (place, value) in self.variables.iter().zip(point) {
            self.values[*place] = *value;
        }
        for place in 0..self.slots.len() {
            if self.slots[place].is_computed {
                (self.values[place], self.margins[place]) = self.computed(&self.slots[place]);
            }
        }
        let failing = self.conditions.iter().filter(|place| self.values[**place].bits == 0);
        failing.map(|place| 2000.0 + self.margins[*place].max(1e-300).ln().min(700.0)).sum()
    }

    fn computed(&self, slot: &Slot<'_>) -> (Value, f64) {
        let [width, inner_width] = slot.widths;
        let (first, last) = (slot.operands[0], slot.operands[slot.operands.len() - 1]);
        let (a, b) = (self.values[first], self.values[last]);
        let real = |real: f64| (Value { real, bits: 0 }, 1.0);
        let with_margin = |bits: u128, margin: f64| (Value { real: 0.0, bits: bits & mask(width) }, margin);
        let bits = |bits: u128| with_margin(bits, 1.0);
        let signed = |value: Value| to_signed(value.bits, inner_width);
        match slot.node {
            Node::Add(..) => real(a.real + b.real),
            Node::Multiply(..) => real(a.real * b.real),
            Node::Negate(_) => real(-a.real),
            Node::Inverse(_) => real(1.0 / a.real),
            Node::Sqrt(_) => real(a.real.sqrt()),
            Node::Floor(_) => real(a.real.floor()),
            Node::FromInteger { signed: true, .. } => real(signed(a) as f64),
            Node::FromInteger { signed: false, .. } => real(a.bits as f64),
            Node::Apply(function, _) => real(Elementary::of(function).map_or(0.0, |known| known.estimate(a.real))),
            Node::ToInteger(_) => bits(a.real.floor() as i128 as u128),
            Node::Select(..) => (if a.bits == 1 { self.values[slot.operands[1]] } else { b }, 1.0),
            Node::Not(_) => with_margin(!a.bits, self.margins[first]),
            Node::Binary(op @ (IntegerOp::And | IntegerOp::Or), ..) if width == 1 => {
                let (result, margins) = (op.apply(a.bits, b.bits, 1), [self.margins[first], self.margins[last]]);
                let needs_one = (result == 1) == (op == IntegerOp::And);
                let deciding = [a, b].into_iter().zip(margins).filter(|(part, _)| part.bits == result);
                let total = deciding.map(|(_, margin)| margin).sum();
                with_margin(result, if needs_one { margins[0].min(margins[1]) } else { total })
            }
            Node::Binary(op, ..) => bits(op.apply(a.bits, b.bits, width)),
            Node::Overflows(op, ..) => bits(op.overflows(a.bits, b.bits, inner_width).into()),
            Node::Extract(_, low) => bits(a.bits >> low),
            Node::Concat(..) => bits(a.bits << inner_width | b.bits),
            Node::SignExtend(_) => bits(signed(a) as u128),
            Node::Compare(relation, ..) if inner_width == 0 => {
                let gap = (a.real - b.real).abs();
                let noise = NOISE * (1.0 + a.real.abs() + b.real.abs());
                let holds = if relation == Relation::Less { a.real < b.real } else { gap <= noise || !gap.is_finite() };
                let margin = if relation == Relation::Equal && holds { noise - gap } else { gap };
                with_margin(holds.into(), if margin.is_nan() { f64::MAX } else { margin })
            }
            Node::Compare(relation, ..) => {
                let gap = match relation {
                    Relation::UnsignedLess => a.bits.abs_diff(b.bits),
                    _ => signed(a).abs_diff(signed(b)),
                };
                with_margin(relation.holds(a.bits, b.bits, inner_width).into(), gap as f64 + 1.0)
            }
            _ => (a, 1.0),
        }
    }
}
