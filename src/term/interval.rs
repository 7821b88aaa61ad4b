//! Bounds on a real number.

use super::{Rational, Relation};

/// Bounds that are not exact keep this many bits.
const PRECISION: isize = 160;
/// An exact value longer than this becomes a pair of bounds.
const LARGEST_POINT: usize = 1 << 15;
/// A bound further from 1 than this power of two is given up.
const LARGEST_MAGNITUDE: isize = 1 << 15;

/// One end of an interval.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bound {
    pub value: Rational,
    /// The value itself is excluded.
    pub strict: bool,
}

impl Bound {
    pub fn closed(value: Rational) -> Self {
        Self { value, strict: false }
    }

    fn negated(&self) -> Self {
        Self { value: -&self.value, strict: self.strict }
    }

    /// A short bound that this upper bound implies.
    fn shortened_upwards(self) -> Option<Self> {
        if self.value.size() <= 3 * PRECISION as usize {
            return Some(self);
        }
        let magnitude = self.value.magnitude();
        match (magnitude.abs() > LARGEST_MAGNITUDE, self.value.is_negative()) {
            (false, _) => Some(Self { value: self.value.shortened(PRECISION, true), strict: self.strict }),
            (true, true) => Some(Self { value: Rational::ZERO, strict: true }),
            (true, false) => (magnitude < 0).then(|| Self::closed(Rational::power_of_two(-PRECISION))),
        }
    }
}

/// The reals between two bounds, either of which may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: Option<Bound>,
    pub high: Option<Bound>,
}

impl Interval {
    pub fn point(value: Rational) -> Self {
        Self::between(value.clone(), value)
    }

    pub fn between(low: Rational, high: Rational) -> Self {
        Self { low: Some(Bound::closed(low)), high: Some(Bound::closed(high)) }
    }

    pub fn as_point(&self) -> Option<&Rational> {
        let (low, high) = self.low.as_ref().zip(self.high.as_ref())?;
        (low.value == high.value).then_some(&low.value)
    }

    /// Keeps the bounds short, by widening.
    fn shortened(self) -> Self {
        if self.as_point().is_some_and(|point| point.size() <= LARGEST_POINT) {
            return self;
        }
        let low = self.low.and_then(|low| low.negated().shortened_upwards()).map(|low| low.negated());
        Self { low, high: self.high.and_then(Bound::shortened_upwards) }
    }

    pub fn negate(&self) -> Self {
        Self { low: self.high.as_ref().map(Bound::negated), high: self.low.as_ref().map(Bound::negated) }
    }

    pub fn add(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_point(), other.as_point()) {
            return Self::point(a + b).shortened();
        }
        let sum = |a: &Option<Bound>, b: &Option<Bound>| {
            let (a, b) = a.as_ref().zip(b.as_ref())?;
            Some(Bound { value: &a.value + &b.value, strict: a.strict || b.strict })
        };
        Self { low: sum(&self.low, &other.low), high: sum(&self.high, &other.high) }.shortened()
    }

    /// The part at or above zero, if any. It has a lower bound.
    fn non_negative(&self) -> Option<Self> {
        self.meet(&Self { low: Some(Bound::closed(Rational::ZERO)), high: None })
    }

    /// The magnitudes of the members on each side of zero, with whether that is the negative side.
    fn halves(&self) -> impl Iterator<Item = (Self, bool)> {
        let has_negatives = self.low.as_ref().is_none_or(|low| low.value.is_negative());
        let negative = has_negatives.then(|| self.negate().non_negative()).flatten();
        self.non_negative().map(|half| (half, false)).into_iter().chain(negative.map(|half| (half, true)))
    }

    fn multiply_magnitudes(&self, other: &Self) -> Self {
        let is_exactly_zero = |bound: &Option<Bound>| bound.as_ref().is_some_and(|b| b.value.is_zero() && !b.strict);
        let product = |a: &Option<Bound>, b: &Option<Bound>| {
            if is_exactly_zero(a) || is_exactly_zero(b) {
                return Some(Bound::closed(Rational::ZERO));
            }
            let (a, b) = a.as_ref().zip(b.as_ref())?;
            Some(Bound { value: &a.value * &b.value, strict: a.strict || b.strict })
        };
        Self { low: product(&self.low, &other.low), high: product(&self.high, &other.high) }
    }

    pub fn multiply(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_point(), other.as_point()) {
            return Self::point(a * b).shortened();
        }
        let parts = self.halves().flat_map(|(a, is_negative)| {
            other.halves().map(move |(b, other_is_negative)| {
                let product = a.multiply_magnitudes(&b);
                if is_negative == other_is_negative { product } else { product.negate() }
            })
        });
        parts.reduce(|a, b| a.join(&b)).unwrap_or_default().shortened()
    }

    pub fn abs(&self) -> Self {
        self.halves().map(|(half, _)| half).reduce(|a, b| a.join(&b)).unwrap_or_default()
    }

    pub fn square(&self) -> Self {
        let size = self.abs();
        size.multiply(&size)
    }

    /// Where zero is possible, anything.
    pub fn inverse(&self) -> Self {
        let zero = Self::point(Rational::ZERO);
        if self.compare(Relation::Less, &zero) == Some(true) {
            return self.negate().inverse().negate();
        }
        if zero.compare(Relation::Less, self) != Some(true) {
            return Self::default();
        }
        let invert = |bound: &Bound| Bound { value: bound.value.inverse(), strict: bound.strict };
        Self {
            low: Some(self.high.as_ref().map_or(Bound { value: Rational::ZERO, strict: true }, invert)),
            high: self.low.as_ref().filter(|low| !low.value.is_zero()).map(invert),
        }
    }

    /// The roots of the members that have one.
    pub fn sqrt(&self) -> Self {
        let Some(squares) = self.non_negative() else { return Self::default() };
        let root = |bound: Option<Bound>, upwards| {
            bound.map(|bound| Bound { value: bound.value.sqrt_bound(PRECISION, upwards), strict: bound.strict })
        };
        Self { low: root(squares.low, false), high: root(squares.high, true) }
    }

    pub fn floor(&self) -> Self {
        let below = |high: &Bound| if high.strict { &high.value.ceil() - &Rational::ONE } else { high.value.floor() };
        Self {
            low: self.low.as_ref().map(|low| Bound::closed(low.value.floor())),
            high: self.high.as_ref().map(|high| Bound::closed(below(high))),
        }
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        let low = self.low.iter().chain(&other.low).max_by_key(|bound| (&bound.value, bound.strict)).cloned();
        let high = self.high.iter().chain(&other.high).min_by_key(|bound| (&bound.value, !bound.strict)).cloned();
        (!lies_below(&high, &low)).then_some(Self { low, high })
    }

    pub fn join(&self, other: &Self) -> Self {
        let lows = self.low.as_ref().zip(other.low.as_ref());
        let highs = self.high.as_ref().zip(other.high.as_ref());
        Self {
            low: lows.map(|(a, b)| std::cmp::min_by_key(a, b, |bound| (&bound.value, bound.strict)).clone()),
            high: highs.map(|(a, b)| std::cmp::max_by_key(a, b, |bound| (&bound.value, !bound.strict)).clone()),
        }
    }

    pub fn compare(&self, relation: Relation, other: &Self) -> Option<bool> {
        let is_below = lies_below(&self.high, &other.low);
        if relation == Relation::Equal {
            return if is_below || lies_below(&other.high, &self.low) {
                Some(false)
            } else {
                self.as_point().and(other.as_point()).map(|_| true)
            };
        }
        let is_at_least = self.low.as_ref().zip(other.high.as_ref()).is_some_and(|(low, high)| low.value >= high.value);
        if is_below { Some(true) } else { is_at_least.then_some(false) }
    }
}

/// Whether everything under the upper bound is less than everything over the lower one.
fn lies_below(high: &Option<Bound>, low: &Option<Bound>) -> bool {
    high.as_ref()
        .zip(low.as_ref())
        .is_some_and(|(high, low)| high.value < low.value || (high.value == low.value && (high.strict || low.strict)))
}
