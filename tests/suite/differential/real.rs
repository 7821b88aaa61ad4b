//! The oracle's real numbers: exact, with two infinities.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;
use symrs::report::Kind;

use super::oracle::{Flow, Stop};

/// Sums and products of two such numbers are exact as doubles.
const MOST_BITS: usize = 20;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Real {
    MinusInfinity,
    Finite(RBig),
    Infinity,
}

impl From<i32> for Real {
    fn from(value: i32) -> Self {
        Self::Finite(value.into())
    }
}

impl Real {
    pub const ZERO: Self = Self::Finite(RBig::ZERO);

    pub fn halves(count: i32) -> Self {
        Self::Finite(RBig::from(count) / RBig::from(2))
    }

    pub fn finite(&self) -> Flow<&RBig> {
        if let Self::Finite(value) = self { Ok(value) } else { Err(Stop::Unspecified) }
    }

    /// Whether a short decimal spells it exactly.
    pub fn is_literal(&self) -> bool {
        self.finite().map_or(true, |value| (value * RBig::from(16)).is_int())
    }

    pub fn to_c(&self) -> String {
        match self {
            Self::MinusInfinity => "(-__builtin_inf())".into(),
            Self::Finite(value) => format!("{:?}", value.to_f64().value()),
            Self::Infinity => "__builtin_inf()".into(),
        }
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::MinusInfinity => Self::Infinity,
            Self::Finite(value) => Self::Finite(-value),
            Self::Infinity => Self::MinusInfinity,
        }
    }

    /// The optimiser folds constants with rounding, so its programs keep to results that need none.
    pub fn apply(&self, operator: char, other: &Self, is_optimised: bool) -> Flow<Self> {
        let result = match (self, operator, other) {
            (_, '-', _) => return self.apply('+', &other.negated(), is_optimised),
            (_, '/', _) if *other == Self::ZERO => return Err(Kind::DivisionByZero.into()),
            (Self::Finite(a), '+', Self::Finite(b)) => a + b,
            (Self::Finite(a), '*', Self::Finite(b)) => a * b,
            (Self::Finite(a), _, Self::Finite(b)) => a / b,
            (Self::Finite(_), '/', _) => RBig::ZERO,
            (Self::Finite(_), '+', infinity) | (infinity, '+', Self::Finite(_)) => return Ok(infinity.clone()),
            (_, '+', _) if self == other => return Ok(self.clone()),
            (_, '*', _) if *self != Self::ZERO && *other != Self::ZERO => {
                let is_positive = (*self > Self::ZERO) == (*other > Self::ZERO);
                return Ok(if is_positive { Self::Infinity } else { Self::MinusInfinity });
            }
            _ => return Err(Stop::Unspecified),
        };
        let bits = result.numerator().unsigned_abs().bit_len().max(result.denominator().bit_len());
        let result = Self::Finite(result);
        if bits > MOST_BITS || (is_optimised && !result.is_literal()) { Err(Stop::Unspecified) } else { Ok(result) }
    }
}
