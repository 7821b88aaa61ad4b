//! Bounds on a machine integer, read both as unsigned and as signed.

use super::{IntegerOp, Relation, mask, to_signed};

/// A non-empty set of integers of one width: those within both pairs of inclusive bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub width: u32,
    pub unsigned: (u128, u128),
    pub signed: (i128, i128),
}

impl Range {
    pub fn full(width: u32) -> Self {
        let largest = mask(width - 1) as i128;
        Self { width, unsigned: (0, mask(width)), signed: (-largest - 1, largest) }
    }

    pub fn point(value: u128, width: u32) -> Self {
        let signed = to_signed(value, width);
        Self { width, unsigned: (value, value), signed: (signed, signed) }
    }

    pub fn of_truth(truth: Option<bool>) -> Self {
        truth.map_or(Self::full(1), |holds| Self::point(holds.into(), 1))
    }

    pub fn as_point(&self) -> Option<u128> {
        (self.unsigned.0 == self.unsigned.1).then_some(self.unsigned.0)
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.as_point().map(|value| value != 0)
    }

    pub fn contains(&self, value: u128) -> bool {
        self.meet(&Self::point(value, self.width)).is_some()
    }

    /// One less than the number of members, or more.
    pub fn span(&self) -> u128 {
        (self.unsigned.1 - self.unsigned.0).min(self.signed.1.abs_diff(self.signed.0))
    }

    /// The members between these unsigned bounds, if any.
    pub fn within_unsigned(mut self, low: u128, high: u128) -> Option<Self> {
        self.unsigned = (self.unsigned.0.max(low), self.unsigned.1.min(high));
        self.tightened()
    }

    /// The members between these signed bounds, if any.
    pub fn within_signed(mut self, low: i128, high: i128) -> Option<Self> {
        self.signed = (self.signed.0.max(low), self.signed.1.min(high));
        self.tightened()
    }

    pub fn meet(&self, other: &Self) -> Option<Self> {
        self.within_unsigned(other.unsigned.0, other.unsigned.1)?.within_signed(other.signed.0, other.signed.1)
    }

    pub fn join(&self, other: &Self) -> Self {
        Self {
            width: self.width,
            unsigned: (self.unsigned.0.min(other.unsigned.0), self.unsigned.1.max(other.unsigned.1)),
            signed: (self.signed.0.min(other.signed.0), self.signed.1.max(other.signed.1)),
        }
    }

    /// The members other than `value`, as far as bounds can say so.
    pub fn without(self, value: u128) -> Option<Self> {
        let signed = to_signed(value, self.width);
        match () {
            () if self.as_point() == Some(value) => None,
            () if self.unsigned.0 == value => self.within_unsigned(value + 1, u128::MAX),
            () if self.unsigned.1 == value => self.within_unsigned(0, value - 1),
            () if self.signed.0 == signed => self.within_signed(signed + 1, i128::MAX),
            () if self.signed.1 == signed => self.within_signed(i128::MIN, signed - 1),
            () => Some(self),
        }
    }

    /// Makes every bound a member: the two readings agree on each half of the integers.
    fn tightened(self) -> Option<Self> {
        let (width, (low, high)) = (self.width, self.signed);
        let half = |low: i128, high: i128| {
            let first = (low as u128 & mask(width)).max(self.unsigned.0);
            let last = (high as u128 & mask(width)).min(self.unsigned.1);
            (low <= high && first <= last).then(|| Self::point(first, width).join(&Self::point(last, width)))
        };
        match (half(low.max(0), high), half(low, high.min(-1))) {
            (Some(positive), Some(negative)) => Some(positive.join(&negative)),
            (positive, negative) => positive.or(negative),
        }
    }

    /// The integers from `low` to `high`, wrapped to `width` bits.
    pub fn wrapped(low: i128, high: i128, width: u32) -> Self {
        let mut range = Self::full(width);
        if high.abs_diff(low) <= mask(width) {
            let (first, last) = (low as u128 & mask(width), high as u128 & mask(width));
            if first <= last {
                range.unsigned = (first, last);
            }
            if to_signed(first, width) <= to_signed(last, width) {
                range.signed = (to_signed(first, width), to_signed(last, width));
            }
        }
        range.tightened().unwrap_or(range)
    }

    /// The bounds in one reading, unless they are too large to compute with.
    pub fn bounds(&self, signed: bool) -> Option<(i128, i128)> {
        if signed { Some(self.signed) } else { self.unsigned.0.try_into().ok().zip(self.unsigned.1.try_into().ok()) }
    }

    /// Bounds on a sum, difference or product before it wraps.
    pub fn exact(&self, op: IntegerOp, other: &Self, signed: bool) -> Option<(i128, i128)> {
        let ((a, b), (c, d)) = (self.bounds(signed)?, other.bounds(signed)?);
        match op {
            IntegerOp::Add => a.checked_add(c).zip(b.checked_add(d)),
            IntegerOp::Subtract => a.checked_sub(d).zip(b.checked_sub(c)),
            _ => extremes([a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?]),
        }
    }

    /// Whether a sum, difference or product stays within the width, in one reading.
    pub fn never_wraps(&self, op: IntegerOp, other: &Self, signed: bool) -> bool {
        let limits = Self::full(self.width).bounds(signed).unwrap_or((0, i128::MAX));
        self.exact(op, other, signed).is_some_and(|(low, high)| limits.0 <= low && high <= limits.1)
    }

    pub fn binary(&self, op: IntegerOp, other: &Self) -> Self {
        let width = self.width;
        if let (Some(a), Some(b)) = (self.as_point(), other.as_point()) {
            return Self::point(op.apply(a, b, width), width);
        }
        let full = Self::full(width);
        let wrap = |bounds: Option<(i128, i128)>| bounds.map_or(full, |(low, high)| Self::wrapped(low, high, width));
        let ((a, b), (c, d)) = (self.unsigned, other.unsigned);
        let ((low, high), (other_low, other_high)) = (self.signed, other.signed);
        let filled = mask(128 - (b | d).leading_zeros());
        let result = match op {
            IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply => {
                wrap(self.exact(op, other, true)).meet(&wrap(self.exact(op, other, false)))
            }
            IntegerOp::UnsignedDivide if c > 0 => full.within_unsigned(a / d, b / c),
            IntegerOp::UnsignedRemainder => full.within_unsigned(0, if c > 0 { b.min(d - 1) } else { b }),
            IntegerOp::SignedDivide if other_low > 0 => {
                Some(wrap(extremes([low / other_low, low / other_high, high / other_low, high / other_high])))
            }
            IntegerOp::SignedRemainder if other_low > 0 => {
                full.within_signed(low.min(0).max(1 - other_high), high.max(0).min(other_high - 1))
            }
            IntegerOp::And => full.within_unsigned(0, b.min(d)),
            IntegerOp::Or => full.within_unsigned(a.max(c), filled),
            IntegerOp::Xor => full.within_unsigned(0, filled),
            IntegerOp::ShiftLeft if d < width.into() && u128::from(b.leading_zeros() + width - 128) >= d => {
                full.within_unsigned(a << c, b << d)
            }
            IntegerOp::LogicalShiftRight => full.within_unsigned(op.apply(a, d, width), op.apply(b, c, width)),
            IntegerOp::ArithmeticShiftRight => {
                let (least, most) = (c.min(127), d.min(127));
                Some(wrap(extremes([low >> least, low >> most, high >> least, high >> most])))
            }
            _ => None,
        };
        result.unwrap_or(full)
    }

    pub fn not(&self) -> Self {
        let all = mask(self.width);
        Self {
            width: self.width,
            unsigned: (all - self.unsigned.1, all - self.unsigned.0),
            signed: (!self.signed.1, !self.signed.0),
        }
    }

    /// Extended in the given reading, or truncated.
    pub fn resized(&self, width: u32, signed: bool) -> Self {
        let wrap =
            |signed| self.bounds(signed).map_or(Self::full(width), |(low, high)| Self::wrapped(low, high, width));
        if width < self.width { wrap(true).meet(&wrap(false)).unwrap_or(Self::full(width)) } else { wrap(signed) }
    }

    pub fn compare(&self, relation: Relation, other: &Self) -> Option<bool> {
        fn less<T: Ord>(left: (T, T), right: (T, T)) -> Option<bool> {
            if left.1 < right.0 { Some(true) } else { (left.0 >= right.1).then_some(false) }
        }
        match relation {
            Relation::Equal if self.meet(other).is_none() => Some(false),
            Relation::Equal => self.as_point().and(other.as_point()).map(|_| true),
            Relation::Less => less(self.signed, other.signed),
            Relation::UnsignedLess => less(self.unsigned, other.unsigned),
        }
    }
}

fn extremes(corners: [i128; 4]) -> Option<(i128, i128)> {
    corners.into_iter().min().zip(corners.into_iter().max())
}
