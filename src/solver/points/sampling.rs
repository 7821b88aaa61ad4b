//! Looks for a point that satisfies a hard query: small, boundary and random ones, and then better ones near them.
//!
//! Floating point picks the candidates. One counts only if exact arithmetic or rigorous bounds bear it out.

use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::estimate::{Estimate, Value};
use crate::{
    solver::{knowledge::exact_value, queries::Queries},
    term::{Flags, Node, Number, Point, Range, Relation, Term, Terms, mask},
};

/// The most estimates of a term in one search.
const MOST_ESTIMATES: usize = 1 << 22;
const MOST_TERMS: usize = 1 << 18;
/// The most candidates that are evaluated exactly, and the most evaluations of a term for them.
const MOST_CANDIDATES: usize = 24;
const EXACT_EFFORT: u64 = 1 << 15;

/// The kinds of value that are drawn.
#[derive(Clone, Copy)]
enum Style {
    /// Multiples of one over this number, up to 2 in size.
    Small(i32),
    Boundary,
    /// Anywhere within the bounds, or else up to 2 to this power in size.
    Spread(i32),
}

struct Sampler {
    random: StdRng,
    domains: Vec<Domain>,
}

enum Domain {
    Real(f64, f64),
    Integer(Range),
}

impl Sampler {
    fn style(&mut self, round: usize) -> Style {
        match round % 6 {
            0 => Style::Small(2),
            1 => Style::Spread(-self.random.random_range(0..8)),
            2 => Style::Boundary,
            3 => Style::Small(1),
            4 => Style::Spread(self.random.random_range(0..12)),
            _ => Style::Small(8),
        }
    }

    fn draw(&mut self, index: usize, style: Style) -> Value {
        let random = &mut self.random;
        match self.domains[index] {
            Domain::Real(low, high) => {
                let part = f64::from(random.random_range(1..256)) / 256.0;
                let free = match style {
                    Style::Small(parts) => f64::from(random.random_range(-2 * parts..=2 * parts)) / f64::from(parts),
                    Style::Boundary => [low, high, low, high, 0.0][random.random_range(0..5)],
                    Style::Spread(_) if (high - low).is_finite() => low + (high - low) * part,
                    Style::Spread(exponent) => (2.0 * part - 1.0) * 2f64.powi(exponent),
                };
                let free = if free.is_finite() { free } else { free.signum() };
                let real = match (low.is_finite(), high.is_finite()) {
                    _ if low <= free && free <= high => free,
                    (true, true) => low + (high - low) * (part * 8.0).round() / 8.0,
                    (true, false) => low + free.abs(),
                    (false, _) => high - free.abs(),
                };
                Value { real, bits: 0 }
            }
            Domain::Integer(range) => {
                let (signed, unsigned) = (range.signed, range.unsigned);
                let ends = [signed.0 as u128, signed.1 as u128, unsigned.0, unsigned.1];
                let bits = match style {
                    Style::Small(parts) => random.random_range(-2 * parts..=2 * parts) as u128,
                    Style::Boundary => ends[random.random_range(0..4)],
                    Style::Spread(..0) => random.random_range(unsigned.0..=unsigned.1),
                    Style::Spread(_) => {
                        (random.random_range(signed.0..=signed.1) >> random.random_range(0..range.width)) as u128
                    }
                } & mask(range.width);
                let is_inside = range.meet(&Range::point(bits, range.width)).is_some();
                Value {
                    real: 0.0,
                    bits: if is_inside { bits } else { ends[random.random_range(0..4)] & mask(range.width) },
                }
            }
        }
    }

    /// A new value, or a step of any size from the old one.
    fn moved(&mut self, index: usize, old: Value) -> Value {
        if self.random.random_range(0..3) == 0 {
            let round = self.random.random_range(0..6);
            let style = self.style(round);
            return self.draw(index, style);
        }
        let is_up: bool = self.random.random();
        match self.domains[index] {
            Domain::Real(low, high) => {
                let step = 2f64.powi(old.real.abs().max(1.0).log2() as i32 + 2 - self.random.random_range(0..16));
                Value { real: (old.real + if is_up { step } else { -step }).max(low).min(high), bits: 0 }
            }
            Domain::Integer(range) => {
                let step = 1u128 << self.random.random_range(0..range.width);
                let bits = if is_up { old.bits.wrapping_add(step) } else { old.bits.wrapping_sub(step) };
                Value { real: 0.0, bits: bits & mask(range.width) }
            }
        }
    }
}

impl Queries {
    /// Tries up to `steps` points. If it finds one, that is the model. Otherwise the model is as it was.
    pub(super) fn sample(&mut self, terms: &Terms<'_>, query: &[Term], steps: usize) -> bool {
        let variables = self.symbols.variables(terms, query);
        if variables.is_empty() || query.iter().any(|condition| terms.has(*condition, Flags::QUANTIFIER)) {
            return false;
        }
        // No search in floating point meets an equality of reals, so those are solved afterwards.
        let (equalities, others): (Vec<Term>, Vec<Term>) = query.iter().partition(
            |condition| matches!(terms.node(**condition), Node::Compare(Relation::Equal, a, _) if terms.is_real(a)),
        );
        let Some(mut estimate) = Estimate::new(terms, &others, &variables, &mut self.evaluator, MOST_TERMS) else {
            return false;
        };
        let domains = variables.iter().map(|variable| match self.knowledge.bounds(terms, *variable) {
            Point::Bits(range) => Domain::Integer(*range),
            Point::Real(interval) => Domain::Real(
                interval.low.as_ref().map_or(f64::NEG_INFINITY, |low| low.value.to_f64()),
                interval.high.as_ref().map_or(f64::INFINITY, |high| high.value.to_f64()),
            ),
        });
        // One seed, so that every worker finds the same point.
        let mut sampler = Sampler { random: StdRng::seed_from_u64(0), domains: domains.collect() };
        let steps = steps.min(MOST_ESTIMATES / estimate.size());
        let (mut before, effort_limit) = (None, self.evaluator.effort + EXACT_EFFORT);
        let (mut taken, mut candidates) = (0, 0);
        for round in 0.. {
            if taken >= steps || candidates >= MOST_CANDIDATES || self.evaluator.effort > effort_limit {
                break;
            }
            let style = sampler.style(round);
            let mut point: Vec<Value> = (0..variables.len()).map(|index| sampler.draw(index, style)).collect();
            let mut distance = estimate.distance(&point);
            // The first points are taken as they come, since they are the plainest.
            let climb = if taken < steps / 8 { 0 } else { (48 * variables.len()).min(steps - taken) };
            taken += 1;
            for _ in 0..climb {
                if distance == 0.0 {
                    break;
                }
                taken += 1;
                let index = sampler.random.random_range(0..variables.len());
                let old = point[index];
                point[index] = sampler.moved(index, old);
                match estimate.distance(&point) {
                    nearer if nearer <= distance => distance = nearer,
                    _ => point[index] = old,
                }
            }
            if distance == 0.0 {
                candidates += 1;
                before.get_or_insert_with(|| self.evaluator.model().clone());
                self.move_to(terms, &variables, &point);
                if self.fit(terms, &equalities) && self.evaluator.satisfies(terms, query) {
                    return true;
                }
            }
        }
        if let Some(before) = before {
            *self.evaluator.model_mut() = before;
        }
        false
    }

    fn move_to(&mut self, terms: &Terms<'_>, variables: &[Term], point: &[Value]) {
        for (variable, value) in variables.iter().zip(point) {
            let number = match self.knowledge.bounds(terms, *variable) {
                Point::Bits(_) => Some(Number::Bits(value.bits)),
                // A bound such as 1/10 is no floating-point number.
                Point::Real(interval) => exact_value(value.real).map(|value| {
                    let value = interval.low.iter().fold(value, |value, low| value.max(low.value.clone()));
                    Number::Real(interval.high.iter().fold(value, |value, high| value.min(high.value.clone())))
                }),
            };
            number.map(|number| self.evaluator.assign(terms, *variable, number));
        }
    }
}
