//! Building terms over machine integers and truth values.

use super::{Flags, IntegerOp, Node, Relation, Sort, Term, Terms};

/// The lowest `width` bits.
pub(crate) fn mask(width: u32) -> u128 {
    u128::MAX.checked_shr(128 - width).unwrap_or(0)
}

pub(crate) fn to_signed(value: u128, width: u32) -> i128 {
    (value << (128 - width)) as i128 >> (128 - width)
}

impl IntegerOp {
    pub fn is_commutative(self) -> bool {
        matches!(self, Self::Add | Self::Multiply) || self.is_bitwise()
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::LogicalShiftRight | Self::ArithmeticShiftRight)
    }

    pub fn is_division(self) -> bool {
        matches!(self, Self::UnsignedDivide | Self::SignedDivide | Self::UnsignedRemainder | Self::SignedRemainder)
    }

    pub fn apply(self, a: u128, b: u128, width: u32) -> u128 {
        let (x, y) = (to_signed(a, width), to_signed(b, width));
        let in_range = b < width.into();
        let result = match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::UnsignedDivide => a.checked_div(b).unwrap_or(u128::MAX),
            Self::UnsignedRemainder => a.checked_rem(b).unwrap_or(a),
            Self::SignedDivide if y == 0 => (if x < 0 { 1 } else { -1i128 }) as u128,
            Self::SignedDivide => x.wrapping_div(y) as u128,
            Self::SignedRemainder if y == 0 => a,
            Self::SignedRemainder => x.wrapping_rem(y) as u128,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft if in_range => a << b,
            Self::LogicalShiftRight if in_range => a >> b,
            Self::ShiftLeft | Self::LogicalShiftRight => 0,
            Self::ArithmeticShiftRight => (x >> b.min(127)) as u128,
        };
        result & mask(width)
    }

    /// For addition, subtraction and multiplication of signed operands.
    pub fn overflows(self, a: u128, b: u128, width: u32) -> bool {
        let (x, y) = (to_signed(a, width), to_signed(b, width));
        let exact = match self {
            Self::Add => x.checked_add(y),
            Self::Subtract => x.checked_sub(y),
            _ => x.checked_mul(y),
        };
        exact.is_none_or(|exact| to_signed(exact as u128, width) != exact)
    }
}

impl Relation {
    pub fn holds(self, a: u128, b: u128, width: u32) -> bool {
        match self {
            Self::Equal => a == b,
            Self::Less => to_signed(a, width) < to_signed(b, width),
            Self::UnsignedLess => a < b,
        }
    }
}

impl Terms<'_> {
    pub fn not(&mut self, a: Term) -> Term {
        let width = self.width(a);
        if let Some(value) = self.as_integer(a) {
            return self.integer(!value, width);
        }
        match self.node(a) {
            Node::Not(inner) => inner,
            _ => self
                .through_constant_select(a, Self::not)
                .unwrap_or_else(|| self.intern(Node::Not(a), Sort::bits(width))),
        }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        self.binary(IntegerOp::And, a, b)
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        self.binary(IntegerOp::Or, a, b)
    }

    /// The condition, or its negation.
    pub fn literal(&mut self, condition: Term, holds: bool) -> Term {
        if holds { condition } else { self.not(condition) }
    }

    pub fn binary_with(&mut self, op: IntegerOp, a: Term, constant: u128) -> Term {
        let constant = self.integer(constant, self.width(a));
        self.binary(op, a, constant)
    }

    pub fn binary(&mut self, op: IntegerOp, a: Term, b: Term) -> Term {
        debug_assert_eq!(self.sort(a), self.sort(b));
        let width = self.width(a);
        let (a, b) = if op.is_commutative() { self.ordered(a, b) } else { (a, b) };
        if let Some(constant) = self.as_integer(b) {
            if let Some(simpler) = self.binary_of_constant(op, a, constant) {
                return simpler;
            }
        } else if self.is_constant(a)
            && let Some(simpler) = self.through_constant_select(b, |terms, arm| terms.binary(op, a, arm))
        {
            return simpler;
        }
        // Two undefined values need not be the same value.
        if !self.has(a, Flags::UNDEFINED) {
            let are_opposite = self.node(a) == Node::Not(b) || self.node(b) == Node::Not(a);
            match op {
                IntegerOp::And | IntegerOp::Or if a == b => return a,
                IntegerOp::Xor | IntegerOp::Subtract if a == b => return self.integer(0, width),
                IntegerOp::And if are_opposite => return self.integer(0, width),
                IntegerOp::Or | IntegerOp::Xor if are_opposite => return self.integer(u128::MAX, width),
                _ => {}
            }
        }
        // `(x < 0) & (y < 0)` is a conjunction, from which the solver can learn each part.
        if op.is_bitwise()
            && let (Some((one, set)), Some((other, other_set))) = (self.widened_truth(a), self.widened_truth(b))
            && set == other_set
        {
            let (both, zero) = (self.binary(op, one, other), self.integer(0, width));
            return self.select(both, set, zero);
        }
        if op.is_bitwise()
            && (self.has(a, Flags::OPAQUE) || self.has(b, Flags::OPAQUE))
            && let Some(simpler) = self.bitwise_of_opaque(op, a, b)
        {
            return simpler;
        }
        self.intern(Node::Binary(op, a, b), Sort::bits(width))
    }

    /// For a choice between zero and another constant: when it is that constant, and the constant.
    fn widened_truth(&mut self, term: Term) -> Option<(Term, Term)> {
        let Node::Select(condition, a, b) = self.node(term) else { return None };
        match (self.as_integer(a)?, self.as_integer(b)?) {
            (_, 0) => Some((condition, a)),
            (0, _) => Some((self.not(condition), b)),
            _ => None,
        }
    }

    fn binary_of_constant(&mut self, op: IntegerOp, a: Term, constant: u128) -> Option<Term> {
        use IntegerOp::{Add, And, Multiply, Or, ShiftLeft, SignedDivide, Subtract, UnsignedDivide, Xor};
        let width = self.width(a);
        if let Some(value) = self.as_integer(a) {
            return Some(self.integer(op.apply(value, constant, width), width));
        }
        let is_all_ones = constant == mask(width);
        let simpler = match op {
            Add | Subtract | Or | Xor if constant == 0 => a,
            _ if op.is_shift() && constant == 0 => a,
            Multiply | And if constant == 0 => self.integer(0, width),
            Multiply | UnsignedDivide | SignedDivide if constant == 1 => a,
            And if is_all_ones => a,
            Or if is_all_ones => self.integer(constant, width),
            Xor if is_all_ones => self.not(a),
            Subtract => self.binary_with(Add, a, constant.wrapping_neg()),
            _ if op.is_shift() && constant < width.into() && self.has(a, Flags::OPAQUE) => {
                self.shift_by_pieces(op, a, constant as u32)
            }
            ShiftLeft if constant < width.into() => self.binary_with(Multiply, a, 1 << constant),
            _ => match self.node(a) {
                Node::Binary(inner, rest, first) if inner == op && op.is_commutative() && self.is_constant(first) => {
                    let merged = self.binary_with(op, first, constant);
                    self.binary(op, rest, merged)
                }
                _ => self.through_constant_select(a, |terms, arm| terms.binary_with(op, arm, constant))?,
            },
        };
        Some(simpler)
    }

    /// Applies `operation` to both arms of a choice between constants, such as a widened truth value.
    pub(super) fn through_constant_select(
        &mut self,
        term: Term,
        mut operation: impl FnMut(&mut Self, Term) -> Term,
    ) -> Option<Term> {
        let Node::Select(condition, a, b) = self.node(term) else { return None };
        (self.is_constant(a) && self.is_constant(b)).then(|| {
            let (a, b) = (operation(self, a), operation(self, b));
            self.select(condition, a, b)
        })
    }

    /// Whether a signed addition, subtraction or multiplication overflows.
    pub fn overflows(&mut self, op: IntegerOp, a: Term, b: Term) -> Term {
        let (a, b) = if op.is_commutative() { self.ordered(a, b) } else { (a, b) };
        match (self.as_integer(a), self.as_integer(b)) {
            (Some(x), Some(y)) => Term::truth(op.overflows(x, y, self.width(a))),
            (_, Some(0)) => Term::FALSE,
            _ => self.intern(Node::Overflows(op, a, b), Sort::BOOL),
        }
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        self.compare(Relation::Equal, a, b)
    }

    pub fn less(&mut self, a: Term, b: Term) -> Term {
        self.compare(Relation::Less, a, b)
    }

    pub fn equals_constant(&mut self, a: Term, constant: u128) -> Term {
        let constant = self.integer(constant, self.width(a));
        self.equal(a, constant)
    }

    /// Whether `a`, read as unsigned, is at most `constant`.
    pub fn at_most(&mut self, a: Term, constant: u128) -> Term {
        let constant = self.integer(constant.min(mask(self.width(a))), self.width(a));
        let above = self.compare(Relation::UnsignedLess, constant, a);
        self.not(above)
    }

    /// Compares two integers or two reals.
    pub fn compare(&mut self, relation: Relation, a: Term, b: Term) -> Term {
        debug_assert_eq!(self.sort(a), self.sort(b));
        if a == b {
            return Term::truth(relation == Relation::Equal);
        }
        let (a, b) = if relation == Relation::Equal { self.ordered(a, b) } else { (a, b) };
        let simpler =
            if self.is_real(a) { self.compare_reals(relation, a, b) } else { self.compare_bits(relation, a, b) };
        simpler
            .or_else(|| match (self.is_constant(a), self.is_constant(b)) {
                (_, true) => self.through_constant_select(a, |terms, arm| terms.compare(relation, arm, b)),
                (true, _) => self.through_constant_select(b, |terms, arm| terms.compare(relation, a, arm)),
                _ => None,
            })
            .unwrap_or_else(|| self.intern(Node::Compare(relation, a, b), Sort::BOOL))
    }

    fn compare_bits(&mut self, relation: Relation, a: Term, b: Term) -> Option<Term> {
        let width = self.width(a);
        let constant = self.as_integer(b);
        if let (Some(x), Some(y)) = (self.as_integer(a), constant) {
            return Some(Term::truth(relation.holds(x, y, width)));
        }
        match (relation, self.node(a), constant) {
            (Relation::UnsignedLess, _, Some(0)) => Some(Term::FALSE),
            (Relation::UnsignedLess, ..) if self.as_integer(a) == Some(mask(width)) => Some(Term::FALSE),
            (Relation::Equal, _, Some(constant)) if width == 1 => Some(self.literal(a, constant == 1)),
            (Relation::Equal, Node::Binary(IntegerOp::Add, rest, addend), Some(constant)) => {
                Some(self.equals_constant(rest, constant.wrapping_sub(self.as_integer(addend)?)))
            }
            (Relation::Equal, Node::ZeroExtend(inner), Some(constant)) => Some(if constant > mask(self.width(inner)) {
                Term::FALSE
            } else {
                self.equals_constant(inner, constant)
            }),
            (Relation::Equal, Node::SignExtend(inner), Some(constant)) => {
                let fits = to_signed(constant, self.width(inner)) == to_signed(constant, width);
                Some(if fits { self.equals_constant(inner, constant) } else { Term::FALSE })
            }
            _ => None,
        }
    }

    /// `if condition { a } else { b }`, of any sort.
    pub fn select(&mut self, condition: Term, a: Term, b: Term) -> Term {
        debug_assert_eq!(self.sort(a), self.sort(b));
        if let Some(holds) = condition.as_truth() {
            return if holds { a } else { b };
        }
        if let Node::Not(opposite) = self.node(condition) {
            return self.select(opposite, b, a);
        }
        let (a, b) = (self.arm(a, condition, true), self.arm(b, condition, false));
        match (a.as_truth(), b.as_truth()) {
            _ if a == b => a,
            _ if self.is_real(a) && self.skips_only_zero(condition, a, b) => b,
            (Some(true), _) => self.or(condition, b),
            (_, Some(false)) => self.and(condition, a),
            (Some(false), _) => {
                let opposite = self.not(condition);
                self.and(opposite, b)
            }
            (_, Some(true)) => {
                let opposite = self.not(condition);
                self.or(opposite, a)
            }
            _ => self.intern(Node::Select(condition, a, b), self.sort(a)),
        }
    }

    /// What `term` is, at its top level, where `condition` has the given value.
    pub(super) fn arm(&self, term: Term, condition: Term, holds: bool) -> Term {
        match self.node(term) {
            Node::Select(own, a, b) if own == condition => [b, a][usize::from(holds)],
            _ => term,
        }
    }
}
