//! Real numbers to about 30 digits, each with a rigorous bound on its error. They are a hundred times as quick as
//! rational intervals, and rest only on IEEE 754 arithmetic, which is the same on every machine.

use std::ops::{Add, Mul, Neg};

use dashu_ratio::RBig;

use crate::term::{Bound, Interval, Rational};

/// Covers the relative error of eight roundings.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Covers whatever underflow can lose.
const TINY: f64 = 1e-150;

/// The reals within `radius` of `high + low`. If any of the three is not finite, all reals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ball {
    high: f64,
    low: f64,
    radius: f64,
}

/// At least the true value of a sum of products of non-negative numbers, computed with up to 16 roundings.
fn raised(computed: f64) -> f64 {
    computed * (1.0 + 4.0 * ROUNDING) + TINY
}

/// The rounded sum, and exactly what rounding lost.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The value of a finite number.
pub(in crate::solver) fn exact_value(number: f64) -> Option<Rational> {
    RBig::try_from(number).ok().map(Rational::from)
}

impl Ball {
    pub const ZERO: Self = Self::around(0.0, 0.0);
    pub const ONE: Self = Self::around(1.0, 0.0);
    pub const ANYTHING: Self = Self::around(0.0, f64::INFINITY);

    pub const fn around(centre: f64, radius: f64) -> Self {
        Self { high: centre, low: 0.0, radius }
    }

    pub fn of_rational(value: &Rational) -> Self {
        let split = |value: &Rational| {
            let near = value.to_f64();
            Some((near, value - &exact_value(near)?))
        };
        let ball = || {
            let (high, rest) = split(value)?;
            let (low, rest) = split(&rest)?;
            Some(Self { high, low, radius: raised(rest.abs().to_f64()) })
        };
        ball().unwrap_or(Self::ANYTHING)
    }

    pub fn of_interval(interval: &Interval) -> Self {
        let Some((low, high)) = interval.low.as_ref().zip(interval.high.as_ref()) else { return Self::ANYTHING };
        let half = &(&high.value - &low.value) * &Rational::fraction(1, 2);
        Self::of_rational(&(&low.value + &half)).widened(raised(half.abs().to_f64()))
    }

    /// For whole numbers of which the second is not zero.
    pub fn quotient(above: i32, below: i32) -> Self {
        let (above, below) = (f64::from(above), f64::from(below));
        let high = above / below;
        // The remainder of a rounded quotient is exact.
        let low = (-high).mul_add(below, above) / below;
        Self { high, low, radius: raised(low.abs() * ROUNDING) }
    }

    /// The sine of this plus some quarter turns. `None` if the angle is too large or too uncertain.
    pub fn sine(self, shift: i64) -> Option<Self> {
        const QUARTER_TURN: Ball =
            Ball { high: std::f64::consts::FRAC_PI_2, low: 6.123233995736766e-17, radius: 1e-32 };
        let turns = (self.high / QUARTER_TURN.high).round();
        let rest = self + -(QUARTER_TURN * Self::around(turns, 0.0));
        if rest.magnitude() > 1.0 || turns.abs() > 1e6 {
            return None;
        }
        let quadrant = (turns as i64 + shift).rem_euclid(4);
        let (first, odd) = if quadrant % 2 == 0 { (rest, 1) } else { (Self::ONE, -1) };
        // The terms alternate and shrink, so a tail is at most its first term in size.
        let series = (1..=16).rev().fold(Self::around(0.0, 1.0), |tail, k| {
            Self::ONE + tail * rest * rest * Self::quotient(-1, 2 * k * (2 * k + odd))
        });
        Some(if quadrant < 2 { first * series } else { -(first * series) })
    }

    pub fn widened(self, by: f64) -> Self {
        Self { radius: raised(self.radius + by), ..self }
    }

    pub fn is_bounded(self) -> bool {
        (self.high.abs() + self.low.abs() + self.radius).is_finite()
    }

    /// A number near the centre.
    pub fn centre(self) -> f64 {
        self.high
    }

    pub fn radius(self) -> f64 {
        if self.is_bounded() { self.radius } else { f64::INFINITY }
    }

    /// The centre alone.
    pub fn without_radius(self) -> Self {
        Self { radius: 0.0, ..self }
    }

    /// No member is larger in size.
    pub fn magnitude(self) -> f64 {
        if self.is_bounded() { raised(self.high.abs() + self.low.abs() + self.radius) } else { f64::INFINITY }
    }

    /// Whether all members are positive, or all are negative.
    pub fn is_positive(self) -> Option<bool> {
        (self.is_bounded() && self.high.abs() > raised(self.low.abs() + self.radius)).then_some(self.high > 0.0)
    }

    pub fn interval(self) -> Interval {
        let [Some(high), Some(low), Some(radius)] = [self.high, self.low, self.radius].map(exact_value) else {
            return Interval::default();
        };
        let centre = &high + &low;
        Interval { low: Some(Bound::closed(&centre - &radius)), high: Some(Bound::closed(&centre + &radius)) }
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low, radius: self.radius }
    }
}

impl Add for Ball {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (sum, lost) = two_sum(self.high, other.high);
        let (high, low) = two_sum(sum, lost + self.low + other.low);
        let error = (lost.abs() + self.low.abs() + other.low.abs()) * ROUNDING;
        Self { high, low, radius: raised(self.radius + other.radius + error) }
    }
}

impl Mul for Ball {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let small = [
            self.high.mul_add(other.high, -product),
            self.high * other.low,
            self.low * other.high,
            self.low * other.low,
        ];
        let (high, low) = two_sum(product, small[0] + small[1] + small[2] + small[3]);
        let error = (small[0].abs() + small[1].abs() + small[2].abs() + small[3].abs()) * ROUNDING;
        let (size, other_size) = (self.high.abs() + self.low.abs(), other.high.abs() + other.low.abs());
        let spread = size * other.radius + other_size * self.radius + self.radius * other.radius;
        Self { high, low, radius: raised(spread + error) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::term::{Elementary, testing::seeded};

    fn holds(ball: Ball, value: &Rational) -> bool {
        ball.interval().meet(&Interval::point(value.clone())).is_some()
    }

    /// A ball, and a number at its centre or its edge. Some overflow or underflow when they are multiplied.
    fn members() -> impl Strategy<Value = (Ball, Rational)> {
        let exponents = prop_oneof![4 => -3isize..3, 1 => -1100isize..1100];
        (any::<i64>(), 1..i64::MAX, exponents, 0isize..200, -1i64..=1).prop_map(
            |(top, bottom, exponent, bits, side)| {
                let value = &Rational::fraction(top.into(), bottom.into()) * &Rational::power_of_two(exponent);
                let other = &value + &(&Rational::power_of_two(exponent - bits) * &Rational::from(side));
                (Ball::of_interval(&Interval::point(value.clone()).join(&Interval::point(other))), value)
            },
        )
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn results_hold_the_exact_ones((a, x) in members(), (b, y) in members(), top in -99i32..99, bottom in 1i32..99) {
            let (sum, product) = (&x + &y, &x * &y);
            let fraction = Rational::fraction(top.into(), bottom.into());
            let cases = [
                (a + b + -a, y.clone()),
                (a * b * (a + b), &product * &sum),
                (a + b, sum),
                (a * b, product),
                (Ball::quotient(top, bottom), fraction),
            ];
            for (ball, value) in cases {
                prop_assert!(holds(ball, &value));
                prop_assert!(exact_value(ball.magnitude()).is_none_or(|limit| value.abs() <= limit));
                prop_assert!(ball.is_positive().is_none_or(|is_positive| !value.is_zero() && is_positive != value.is_negative()));
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn sines_hold_the_rational_bounds(top in -1_000_000i64..1_000_000, bottom in 1i64..100_000) {
            let angle = Rational::fraction(top.into(), bottom.into());
            for (shift, function) in [(0, Elementary::Sin), (1, Elementary::Cos)] {
                let ball = Ball::of_rational(&angle).sine(shift).unwrap();
                let bounds = function.image(&Interval::point(angle.clone()));
                prop_assert!(ball.radius() < 1e-22 && ball.interval().meet(&bounds).is_some());
            }
        }
    }

    #[test]
    fn thirty_digits_are_kept() {
        let third = Ball::of_rational(&Rational::fraction(1, 3));
        assert!((third * Ball::quotient(3, 1) + -Ball::ONE).magnitude() < 1e-30);
    }
}
