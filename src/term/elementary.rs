//! Rigorous bounds on the few transcendental functions from which the maths library builds the rest.
//!
//! They come from series in exact arithmetic, so they are the same on every machine.

use std::{cell::RefCell, sync::LazyLock};

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::{Bound, Function, Interval, Rational};

/// A series is summed with this many bits after the point.
const WORKING_BITS: usize = 128;
/// Each of at most `WORKING_BITS` terms is off by a few last places, which is well within this many bits.
const ERROR_BITS: usize = 12;
/// Beyond this argument, `exp` is only known to be huge or tiny.
const LARGEST_EXPONENT: i64 = 1 << 12;
const MOST_REMEMBERED: usize = 1 << 16;

thread_local! {
    /// A table of sines is evaluated anew at each point that a search tries, and each costs a long series.
    static AT_POINTS: RefCell<FxHashMap<(Elementary, Rational), Interval>> = RefCell::default();
}

static QUARTER_TURN: LazyLock<Interval> = LazyLock::new(|| arctangent(&Rational::ONE).multiply(&whole(2)));
/// `M_PI` is a rational just below pi. Angles are blurred by its rounding, so that `acos(x) <= M_PI` is never refuted.
static ANGLE_SLACK: LazyLock<Interval> = LazyLock::new(|| {
    let slack = Rational::power_of_two(-52);
    Interval::between(&Rational::ONE - &slack, &Rational::ONE + &slack)
});
static LOG_TWO: LazyLock<Interval> = LazyLock::new(|| logarithm_near_one(&2i64.into()));

/// An approximated function whose name the engine knows. It has one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Elementary {
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
    Cbrt,
}

impl Elementary {
    pub fn of(function: &Function<'_>) -> Option<Self> {
        function.approximate.then_some(match function.name {
            "exp" => Self::Exp,
            "log" => Self::Log,
            "sin" => Self::Sin,
            "cos" => Self::Cos,
            "atan" => Self::Atan,
            "cbrt" => Self::Cbrt,
            _ => return None,
        })
    }

    /// The host's value, which comes with no guarantee.
    pub fn estimate(self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Atan => x.atan(),
            Self::Cbrt => x.cbrt(),
        }
    }

    /// Bounds on the values at all members of `x`. They are one point where the value is rational.
    pub fn image(self, x: &Interval) -> Interval {
        let Some(point) = x.as_point().filter(|point| point.size() <= 4 * WORKING_BITS) else { return self.bounds(x) };
        AT_POINTS.with_borrow_mut(|known| {
            if known.len() >= MOST_REMEMBERED {
                known.clear();
            }
            known.entry((self, point.clone())).or_insert_with(|| self.bounds(&Interval::point(point.clone()))).clone()
        })
    }

    fn bounds(self, x: &Interval) -> Interval {
        let open = |value: Rational| Some(Bound { value, strict: true });
        let positive = Interval { low: open(Rational::ZERO), high: None };
        match self {
            Self::Exp => increasing(x, positive, exponential),
            // The term may lie in an arm that is not taken, where the argument can be anything.
            Self::Log => match x.meet(&positive) {
                Some(Interval { low, high }) => {
                    let inside = Interval { low: low.filter(|low| !low.value.is_zero()), high };
                    increasing(&inside, Interval::default(), logarithm)
                }
                None => Interval::default(),
            },
            Self::Sin => wave(x, 0),
            Self::Cos => wave(x, 1),
            Self::Atan => {
                let limit = QUARTER_TURN.high.as_ref().and_then(|high| open(high.value.clone()));
                let below = Interval { low: None, high: limit };
                increasing(x, below.meet(&below.negate()).unwrap_or_default(), arctangent).multiply(&ANGLE_SLACK)
            }
            Self::Cbrt => increasing(x, Interval::default(), cube_root),
        }
    }
}

fn whole(number: i64) -> Interval {
    Interval::point(number.into())
}

fn with_strictness(bound: Option<Bound>, is_strict: bool) -> Option<Bound> {
    bound.map(|bound| Bound { strict: bound.strict || is_strict, ..bound })
}

/// The image under a strictly increasing function with the given range.
fn increasing(x: &Interval, range: Interval, at: fn(&Rational) -> Interval) -> Interval {
    let image = x.as_point().map_or_else(
        || Interval {
            low: x.low.as_ref().and_then(|low| with_strictness(at(&low.value).low, low.strict)),
            high: x.high.as_ref().and_then(|high| with_strictness(at(&high.value).high, high.strict)),
        },
        at,
    );
    image.meet(&range).unwrap_or(range)
}

/// `first * (1 + t1 + t2 + ...)`, where each term is the one before times `y * ratio(k)`.
/// That factor is at most 1/2 in size, and `ratio(k)` at most 1.
fn series(first: &Rational, y: &Rational, ratio: fn(u64) -> (u64, u64)) -> Interval {
    if y.is_zero() {
        return Interval::point(first.clone());
    }
    let y = (y.numerator() << WORKING_BITS) / y.denominator();
    let (mut term, mut sum) = (IBig::ONE << WORKING_BITS, IBig::ZERO);
    for k in 1.. {
        sum += &term;
        let (above, below) = ratio(k);
        // Division rounds towards zero, so the terms come to an end.
        term = term * &y * above / (IBig::from(below) << WORKING_BITS);
        if term == IBig::ZERO {
            break;
        }
    }
    let end = |sum: IBig| Rational::from(RBig::from_parts(sum, UBig::ONE << WORKING_BITS));
    let error = IBig::ONE << ERROR_BITS;
    Interval::between(end(&sum - &error), end(sum + error)).multiply(&Interval::point(first.clone()))
}

fn exponential(x: &Rational) -> Interval {
    let limit = Rational::from(LARGEST_EXPONENT);
    if x.abs() > limit {
        let huge = Interval { low: Some(Bound::closed(Rational::power_of_two(LARGEST_EXPONENT as isize))), high: None };
        return if x.is_negative() { huge.inverse() } else { huge };
    }
    let halvings = (x.magnitude() + 2).max(0);
    let root = series(&Rational::ONE, &(x * &Rational::power_of_two(-halvings)), |k| (1, k));
    (0..halvings).fold(root, |power, _| power.square())
}

/// For `x` from 1/2 to 2, as twice the inverse hyperbolic tangent of `z`.
fn logarithm_near_one(x: &Rational) -> Interval {
    let z = &(x - &Rational::ONE) * &(x + &Rational::ONE).inverse();
    series(&(&z + &z), &(&z * &z), |k| (2 * k - 1, 2 * k + 1))
}

fn logarithm(x: &Rational) -> Interval {
    let doublings = x.magnitude();
    logarithm_near_one(&(x * &Rational::power_of_two(-doublings))).add(&LOG_TWO.multiply(&whole(doublings as i64)))
}

/// By Euler's series.
fn arctangent(x: &Rational) -> Interval {
    if x.is_negative() {
        return arctangent(&-x).negate();
    }
    if *x > Rational::ONE {
        return QUARTER_TURN.add(&arctangent(&x.inverse()).negate());
    }
    let first = x * &(&(x * x) + &Rational::ONE).inverse();
    series(&first, &(x * &first), |k| (2 * k, 2 * k + 1))
}

fn cube_root(x: &Rational) -> Interval {
    if x.is_negative() {
        return cube_root(&-x).negate();
    }
    // The root of n/d is that of n*d*d over d, which is rational only if that root is whole.
    let scale = x.denominator() << WORKING_BITS;
    let cube = x.numerator() * (x.denominator().sqr() << (3 * WORKING_BITS));
    let below = cube.nth_root(3);
    let above = &below + u8::from(below.cubic() != cube);
    Interval::between(RBig::from_parts(below, scale.clone()).into(), RBig::from_parts(above, scale).into())
}

/// The sine of `x` plus some quarter turns. It is strictly monotonic between its peaks, so its
/// bounds are the values at the ends and at the peaks that may lie between them.
fn wave(x: &Interval, shift: i64) -> Interval {
    let range = Interval::between((-1i64).into(), Rational::ONE);
    let turns = x.multiply(&QUARTER_TURN.inverse()).add(&whole(shift));
    let Some((low, high)) = turns.low.as_ref().zip(turns.high.as_ref()) else { return range };
    let at_end = |end: &Bound| {
        let value = sine_of_quarter_turns(&end.value);
        Interval { low: with_strictness(value.low, end.strict), high: with_strictness(value.high, end.strict) }
    };
    let mut image = at_end(low).join(&at_end(high));
    let passed = (0..4i64).map(|step| &low.value.ceil() + &step.into()).filter(|turn| *turn <= high.value);
    for turn in passed.filter(|turn| turn.low_bits() % 2 == 1) {
        image = image.join(&sine_of_quarter_turns(&turn));
    }
    image.meet(&range).unwrap_or(range)
}

fn sine_of_quarter_turns(turns: &Rational) -> Interval {
    let nearest = turns.round();
    let angle = Interval::point(turns - &nearest).multiply(&QUARTER_TURN);
    // Both functions are monotonic over an angle that has one sign and is below a quarter turn.
    let ends = angle.low.iter().chain(&angle.high).map(|Bound { value: x, .. }| match nearest.low_bits() % 2 {
        0 => series(x, &-&(x * x), |k| (1, 2 * k * (2 * k + 1))),
        _ => series(&Rational::ONE, &-&(x * x), |k| (1, 2 * k * (2 * k - 1))),
    });
    let value = ends.reduce(|one, other| one.join(&other)).unwrap_or_default();
    if nearest.low_bits() % 4 < 2 { value } else { value.negate() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Elementary::*, *};
    use crate::term::testing::seeded;

    const ALL: [Elementary; 6] = [Exp, Log, Sin, Cos, Atan, Cbrt];

    fn at(function: Elementary, x: &str) -> Interval {
        function.image(&Interval::point(x.parse().unwrap()))
    }

    #[test]
    fn rational_values_are_exact() {
        let known = [(Exp, "0", "1"), (Log, "1", "0"), (Sin, "0", "0"), (Cos, "0", "1"), (Atan, "0", "0")];
        for (function, x, value) in known.into_iter().chain([(Cbrt, "-8/27", "-2/3"), (Cbrt, "0", "0")]) {
            assert_eq!(at(function, x).as_point(), Some(&value.parse().unwrap()), "{function:?}({x})");
        }
    }

    /// The digits are from `bc -l` at a scale of 60, and go well beyond the width of the bounds.
    #[test]
    fn bounds_hold_the_true_value_and_are_tight() {
        let known = [
            (Exp, "-7/3", "0.096971967864405062809906659298370731480720858924804393653047"),
            (Exp, "30", "10686474581524.462146990468650741401650024495005473054990222911492108452944"),
            (Log, "1000/7", "4.961845129926823746948621620609912893166219736304457739640593"),
            (Sin, "1000", "0.826879540532002560255887429109218141212724967847788320908123"),
            (Cos, "-5/2", "-0.801143615546933714833502790467351664428567848767820135074597"),
            (Atan, "1", "0.785398163397448309615660845819875721049292349843776455243736"),
            (Atan, "-9/2", "-1.352127380920954657189147941389812850984191743782616713803915"),
            (Cbrt, "2", "1.259921049894873164767210607278228350570251464701507980081975"),
        ];
        for (function, x, digits) in known {
            let (bounds, value) = (at(function, x), digits.parse::<Rational>().unwrap());
            assert!(bounds.meet(&Interval::point(value.clone())).is_some(), "{function:?}({x})");
            let width = &bounds.high.unwrap().value - &bounds.low.unwrap().value;
            let precision = if function == Atan { -50 } else { -100 };
            assert!(width < &value.abs() * &Rational::power_of_two(precision), "{function:?}({x})");
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_image_of_an_interval_holds_the_host_values(
            start in -2000i128..2000, length in 0i128..500, part in 0i128..=16, has_ends in any::<[bool; 2]>(),
        ) {
            let ends = [start, start + length].map(|end| Bound::closed(Rational::fraction(end, 64)));
            let [low, high] = [0, 1].map(|side| has_ends[side].then(|| ends[side].clone()));
            let (interval, x) = (Interval { low, high }, Rational::fraction(16 * start + part * length, 1024));
            for function in ALL.into_iter().filter(|function| *function != Log || x > Rational::ZERO) {
                let (expected, point) = (function.estimate(x.to_f64()), function.image(&Interval::point(x.clone())));
                let found = point.low.as_ref().unwrap().value.to_f64();
                prop_assert!((found - expected).abs() <= 1e-14 * expected.abs(), "{function:?}({x}) = {found}");
                prop_assert!(function.image(&interval).meet(&point).is_some(), "{function:?}({x}) in {interval:?}");
            }
        }
    }
}
