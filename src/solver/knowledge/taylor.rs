//! Taylor models: polynomials in symbols that range from -1 to 1, with balls for coefficients.
//!
//! A model encloses a quantity if at each point there are members of the balls with which the polynomial gives its
//! value. The members may differ from point to point, so the radius of the constant is the remainder.

use super::ball::{Ball, exact_value};
use crate::term::{Elementary, Interval, Rational};

/// Up to eight symbols of 16 bits each, with the greatest in the lowest bits. No symbol is 0.
type Monomial = u128;

/// A larger product gives up the shape of a factor, and keeps only its range.
const MOST_PRODUCTS: usize = 1 << 12;
/// What bounding an elementary function costs, in operations on balls.
const COST_OF_IMAGE: usize = 1 << 12;

fn degree(monomial: Monomial) -> u32 {
    (128 - monomial.leading_zeros()).div_ceil(16)
}

/// The degrees must add up to at most eight.
fn product(mut a: Monomial, mut b: Monomial) -> Monomial {
    let (mut result, mut shift) = (0, 0);
    while a | b != 0 {
        let greater = if a as u16 >= b as u16 { &mut a } else { &mut b };
        result |= (*greater & 0xffff) << shift;
        *greater >>= 16;
        shift += 16;
    }
    result
}

fn is_square(mut monomial: Monomial) -> bool {
    while monomial != 0 && monomial as u16 == (monomial >> 16) as u16 {
        monomial >>= 32;
    }
    monomial == 0
}

/// A function that has a Taylor series wherever it is defined, but for the roots at 0.
#[derive(Clone, Copy)]
pub(super) enum Smooth {
    Inverse,
    Sqrt,
    Elementary(Elementary),
}

impl Smooth {
    /// Bounds over `x` on the derivatives up to the order `last`, each divided by the factorial of its order.
    fn coefficients(self, x: &Interval, last: i32) -> Vec<Ball> {
        use Elementary::{Atan, Cbrt, Cos, Exp, Log, Sin};
        let image = |function: Elementary| match function {
            Sin | Cos if x.as_point().is_none() => Ball::around(0.0, 1.0),
            _ => Ball::of_interval(&function.image(x)),
        };
        let mut found = vec![match self {
            Self::Inverse => Ball::of_interval(&x.inverse()),
            Self::Sqrt => Ball::of_interval(&x.sqrt()),
            Self::Elementary(function) => image(function),
        }];
        let one = Interval::point(Rational::ONE);
        let inverse = Ball::of_interval(&match self {
            Self::Elementary(Atan) => x.square().add(&one).inverse(),
            _ => x.inverse(),
        });
        for k in 1..=last {
            let (previous, earlier) = (found[k as usize - 1], found[(k as usize).saturating_sub(2)]);
            let of_power = |above, below| previous * inverse * Ball::quotient(above - (k - 1) * below, k * below);
            found.push(match self {
                Self::Inverse => of_power(-1, 1),
                Self::Sqrt => of_power(1, 2),
                Self::Elementary(Cbrt) => of_power(1, 3),
                Self::Elementary(Exp) => previous * Ball::quotient(1, k),
                Self::Elementary(Log | Atan) if k == 1 => inverse,
                Self::Elementary(Log) => of_power(0, 1),
                Self::Elementary(Sin) if k == 1 => image(Cos),
                Self::Elementary(Cos) if k == 1 => -image(Sin),
                Self::Elementary(Sin | Cos) => earlier * Ball::quotient(-1, k * (k - 1)),
                // From (1 + x^2) f' = 1.
                Self::Elementary(Atan) => {
                    let first = previous * Ball::of_interval(x) * Ball::quotient(2 * (k - 1), k);
                    -(first + earlier * Ball::quotient(k - 2, k)) * inverse
                }
            });
        }
        found
    }
}

#[derive(Clone, Debug)]
pub(super) struct TaylorModel {
    constant: Ball,
    /// Each monomial once.
    summands: Vec<(Monomial, Ball)>,
}

impl From<Ball> for TaylorModel {
    fn from(constant: Ball) -> Self {
        Self { constant, summands: Vec::new() }
    }
}

impl TaylorModel {
    pub fn range(&self) -> Ball {
        self.summands.iter().fold(self.constant, |range, (monomial, coefficient)| match is_square(*monomial) {
            true => range + *coefficient * Ball::around(0.5, 0.5),
            false => range.widened(coefficient.magnitude()),
        })
    }
}

/// Computes with the models over one box.
pub(super) struct TaylorArithmetic {
    /// Monomials of a higher degree go into the remainder.
    order: u32,
    symbols: u16,
    /// Roughly how many operations on balls were made.
    pub work: usize,
}

impl TaylorArithmetic {
    pub fn new(order: u32) -> Self {
        Self { order: order.clamp(1, 8), symbols: 0, work: 0 }
    }

    /// A quantity of which only the range is known. It gets a symbol, so that it cancels against itself.
    pub fn unknown(&mut self, range: Ball) -> TaylorModel {
        if !range.is_bounded() || self.symbols == u16::MAX {
            return range.into();
        }
        self.symbols += 1;
        let summands = vec![(self.symbols.into(), Ball::around(range.radius(), 0.0))];
        TaylorModel { constant: range.without_radius(), summands }
    }

    fn collected(&mut self, constant: Ball, mut summands: Vec<(Monomial, Ball)>) -> TaylorModel {
        self.work += 1 + 2 * summands.len();
        summands.sort_by_key(|(monomial, _)| *monomial);
        summands.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                kept.1 = kept.1 + next.1;
            }
            next.0 == kept.0
        });
        TaylorModel { constant, summands }
    }

    pub fn weighted_sum<'m>(
        &mut self,
        mut constant: Ball,
        parts: impl IntoIterator<Item = (&'m TaylorModel, Ball)>,
    ) -> TaylorModel {
        let mut summands = Vec::new();
        for (model, weight) in parts {
            constant = constant + model.constant * weight;
            summands.extend(model.summands.iter().map(|(monomial, coefficient)| (*monomial, *coefficient * weight)));
        }
        self.collected(constant, summands)
    }

    pub fn multiply(&mut self, a: &TaylorModel, b: &TaylorModel) -> TaylorModel {
        let (short, long) = if a.summands.len() <= b.summands.len() { (a, b) } else { (b, a) };
        if short.summands.len() * long.summands.len() > MOST_PRODUCTS {
            return self.weighted_sum(Ball::ZERO, [(long, short.range())]);
        }
        let TaylorModel { mut constant, mut summands } = self.weighted_sum(Ball::ZERO, [(long, short.constant)]);
        self.work += short.summands.len() * long.summands.len();
        for &(monomial, coefficient) in &short.summands {
            summands.push((monomial, coefficient * long.constant));
            for &(other, factor) in &long.summands {
                if degree(monomial) + degree(other) <= self.order {
                    summands.push((product(monomial, other), coefficient * factor));
                } else {
                    constant = constant.widened((coefficient * factor).magnitude());
                }
            }
        }
        self.collected(constant, summands)
    }

    /// By Taylor's theorem, with Lagrange's remainder. `None` where the range is too wide for that to be of use, or
    /// holds a point at which the function is not smooth.
    pub fn apply(&mut self, function: Smooth, argument: &TaylorModel) -> Option<TaylorModel> {
        self.work += if matches!(function, Smooth::Elementary(_)) { 3 * COST_OF_IMAGE } else { COST_OF_IMAGE / 4 };
        let range = argument.range();
        let (centre, last) = (range.centre(), self.order as i32 + 1);
        let at = Interval::point(exact_value(centre).filter(|_| range.is_bounded())?);
        let remainder = function.coefficients(&range.interval().join(&at), last).pop()?;
        if !remainder.is_bounded() {
            return None;
        }
        let coefficients = function.coefficients(&at, last - 1);
        let size = |(coefficient, k): (&Ball, i32)| coefficient.magnitude() * range.radius().powi(k);
        let (variation, error) =
            (coefficients.iter().zip(0..).skip(1).map(size).sum::<f64>(), size((&remainder, last)));
        let is_wave = matches!(function, Smooth::Elementary(Elementary::Sin | Elementary::Cos));
        if error > variation / 8.0 || (is_wave && range.radius() > 2.0) {
            return None;
        }
        let offset = self.weighted_sum(Ball::around(-centre, 0.0), [(argument, Ball::ONE)]);
        let mut result = TaylorModel::from(remainder);
        for coefficient in coefficients.into_iter().rev() {
            result = self.multiply(&result, &offset);
            result.constant = result.constant + coefficient;
        }
        result.constant.is_bounded().then_some(result)
    }
}
