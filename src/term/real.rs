//! Building terms over the reals. Only comparisons, negation and `abs` take an infinity.

use super::{Flags, IntegerOp, Node, Rational, Relation, Sort, Term, Terms, to_signed};

/// Constants beyond this many bits stay unevaluated, so that repeated squaring cannot fill the memory.
const LARGEST_FOLDED_CONSTANT: usize = 1 << 16;

/// A longer product is compared with zero as a whole.
const MOST_FACTORS: usize = 64;

/// How far down a term is seen to be whole. A rounding within two clamps is.
const WHOLE_DEPTH: u32 = 6;

/// A direct-mapped cache of sums and products. Every path of a search recomputes much the same ones.
pub(super) struct RecentResults([Box<[(u64, Term); Self::SLOTS]>; 2]);

impl RecentResults {
    const SLOTS: usize = 1 << 11;

    #[inline(always)]
    fn slot(&mut self, is_product: bool, a: Term, b: Term) -> (u64, &mut (u64, Term)) {
        let key = u64::from(a.0) << 32 | u64::from(b.0);
        let index = key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::SLOTS.ilog2());
        (key, &mut self.0[usize::from(is_product)][index as usize])
    }
}

impl Default for RecentResults {
    fn default() -> Self {
        // No real has the number 0, so no key is 0.
        Self([(); 2].map(|()| Box::new([(0, Term::ZERO); Self::SLOTS])))
    }
}

impl Terms<'_> {
    #[inline(always)]
    pub fn add(&mut self, a: Term, b: Term) -> Term {
        self.remembered(false, a, b, Self::build_sum)
    }

    #[inline(always)]
    pub fn multiply(&mut self, a: Term, b: Term) -> Term {
        self.remembered(true, a, b, Self::build_product)
    }

    #[inline(always)]
    fn remembered(&mut self, is_product: bool, a: Term, b: Term, build: fn(&mut Self, Term, Term) -> Term) -> Term {
        let (key, slot) = self.recent.slot(is_product, a, b);
        if slot.0 == key {
            return slot.1;
        }
        let result = build(self, a, b);
        *self.recent.slot(is_product, a, b).1 = (key, result);
        result
    }

    fn foldable(&self, a: Term, b: Term) -> Option<(&Rational, &Rational)> {
        let (x, y) = (self.as_rational(a)?, self.as_rational(b)?);
        (x.size() + y.size() <= LARGEST_FOLDED_CONSTANT).then_some((x, y))
    }

    #[inline(never)]
    fn build_sum(&mut self, a: Term, b: Term) -> Term {
        if a == Term::ZERO || b == Term::ZERO {
            return if a == Term::ZERO { b } else { a };
        }
        if let Some((x, y)) = self.foldable(a, b) {
            return self.real(x + y);
        }
        if self.node(a) == Node::Negate(b) || self.node(b) == Node::Negate(a) {
            return Term::ZERO;
        }
        let (a, b) = self.ordered(a, b);
        self.intern(Node::Add(a, b), Sort::Real)
    }

    #[inline(never)]
    fn build_product(&mut self, a: Term, b: Term) -> Term {
        if let Some((x, y)) = self.foldable(a, b) {
            return self.real(x * y);
        }
        let (a, b) = self.ordered(a, b);
        for (one, other) in [(a, b), (b, a)] {
            match self.node(one) {
                _ if one == Term::ZERO => return one,
                _ if one == Term::ONE => return other,
                Node::Real(_) if self.as_rational(one) == Some(&-&Rational::ONE) => return self.negate(other),
                Node::Sqrt(square) if one == other => return square,
                Node::Inverse(divisor) if divisor == other => return Term::ONE,
                Node::Multiply(x, y) if self.node(y) == Node::Inverse(other) => return x,
                Node::Multiply(x, y) if self.node(x) == Node::Inverse(other) => return y,
                // `w * d * d` shows its square, whose sign is known.
                Node::Multiply(x, y) if x != y && (x == other || y == other) && !self.is_constant(other) => {
                    let square = self.multiply(other, other);
                    return self.multiply(if x == other { y } else { x }, square);
                }
                // Signs move outwards, so that `-x * y` and `-(x * y)` are one term.
                Node::Negate(positive) => {
                    let product = self.multiply(positive, other);
                    return self.negate(product);
                }
                _ => {}
            }
        }
        self.intern(Node::Multiply(a, b), Sort::Real)
    }

    pub fn negate(&mut self, a: Term) -> Term {
        match (self.node(a), self.as_rational(a)) {
            (_, Some(x)) => self.real(-x),
            (Node::Negate(inner), _) => inner,
            (Node::Infinity { negative }, _) => self.intern(Node::Infinity { negative: !negative }, Sort::Real),
            _ => self.intern(Node::Negate(a), Sort::Real),
        }
    }

    pub fn subtract(&mut self, a: Term, b: Term) -> Term {
        let negated = self.negate(b);
        self.add(a, negated)
    }

    pub fn inverse(&mut self, a: Term) -> Term {
        match (self.node(a), self.as_rational(a)) {
            (_, Some(x)) => self.real(x.inverse()),
            (Node::Inverse(inner), _) => inner,
            _ => self.intern(Node::Inverse(a), Sort::Real),
        }
    }

    pub fn sqrt(&mut self, a: Term) -> Term {
        match (self.node(a), self.as_rational(a).and_then(Rational::exact_sqrt)) {
            (_, Some(root)) => self.real(root),
            (Node::Multiply(x, y), _) if x == y => self.abs(x),
            _ => self.intern(Node::Sqrt(a), Sort::Real),
        }
    }

    pub fn abs(&mut self, a: Term) -> Term {
        match self.node(a) {
            Node::Negate(inner) => self.abs(inner),
            Node::Sqrt(_) => a,
            _ if self.as_abs(a).is_some() => a,
            _ => {
                let (is_negative, negated) = (self.less(a, Term::ZERO), self.negate(a));
                self.select(is_negative, negated, a)
            }
        }
    }

    /// The `x` of a term that is `abs(x)`.
    pub fn as_abs(&self, term: Term) -> Option<Term> {
        let Node::Select(condition, negated, inner) = self.node(term) else { return None };
        let is_negative = Node::Compare(Relation::Less, inner, Term::ZERO);
        (self.node(condition) == is_negative && self.node(negated) == Node::Negate(inner)).then_some(inner)
    }

    pub fn floor(&mut self, a: Term) -> Term {
        match (self.node(a), self.as_rational(a)) {
            (_, Some(x)) => self.real(x.floor()),
            _ if self.is_whole(a) => a,
            _ => self.intern(Node::Floor(a), Sort::Real),
        }
    }

    /// Whether the top of a term shows that it is a real without a fraction.
    pub fn is_whole(&self, term: Term) -> bool {
        self.is_whole_within(term, WHOLE_DEPTH)
    }

    fn is_whole_within(&self, term: Term, depth: u32) -> bool {
        let below = |operand| depth > 0 && self.is_whole_within(operand, depth - 1);
        match self.node(term) {
            Node::Floor(_) | Node::FromInteger { .. } => true,
            Node::Negate(a) => below(a),
            Node::Add(a, b) | Node::Multiply(a, b) | Node::Select(_, a, b) => below(a) && below(b),
            _ => self.as_rational(term).is_some_and(Rational::is_integer),
        }
    }

    /// Rounds towards zero.
    pub fn truncate(&mut self, a: Term) -> Term {
        let below = self.floor(a);
        if below == a {
            return a;
        }
        let (is_negative, negated) = (self.less(a, Term::ZERO), self.negate(a));
        let mirrored = self.floor(negated);
        let above = self.negate(mirrored);
        self.select(is_negative, above, below)
    }

    pub fn integer_to_real(&mut self, of: Term, signed: bool) -> Term {
        let width = self.width(of);
        match (self.node(of), self.as_integer(of)) {
            (_, Some(value)) => self.real(if signed { to_signed(value, width).into() } else { value.into() }),
            (Node::ZeroExtend(inner), _) => self.integer_to_real(inner, false),
            (Node::SignExtend(inner), _) if signed => self.integer_to_real(inner, true),
            _ if width == 1 => {
                let set = self.integer_to_real(Term::TRUE, signed);
                self.select(of, set, Term::ZERO)
            }
            _ => self
                .through_constant_select(of, |terms, arm| terms.integer_to_real(arm, signed))
                .unwrap_or_else(|| self.intern(Node::FromInteger { of, signed }, Sort::Real)),
        }
    }

    /// The floor of a real, modulo 2^width.
    pub fn real_to_integer(&mut self, a: Term, width: u32) -> Term {
        match (self.node(a), self.as_rational(a)) {
            (_, Some(x)) => self.integer(x.low_bits(), width),
            (Node::FromInteger { of, signed }, _) => self.resize(of, width, signed),
            _ => self
                .through_constant_select(a, |terms, arm| terms.real_to_integer(arm, width))
                .unwrap_or_else(|| self.intern(Node::ToInteger(a), Sort::bits(width))),
        }
    }

    /// Simplifies a comparison of two different terms. In an equality, a constant is `b`.
    pub(super) fn compare_reals(&mut self, relation: Relation, a: Term, b: Term) -> Option<Term> {
        if let (Some(x), Some(y)) = (self.as_rational(a), self.as_rational(b)) {
            return Some(Term::truth(relation == Relation::Less && x < y));
        }
        let is_equality = relation == Relation::Equal;
        match (self.node(a), self.node(b)) {
            (Node::Infinity { negative }, _) => Some(Term::truth(!is_equality && negative)),
            (_, Node::Infinity { negative }) => Some(Term::truth(!is_equality && !negative)),
            _ if is_equality && b == Term::ZERO => self.has_zero_factor(a),
            _ => None,
        }
    }

    /// Whether `full` is `skipped` plus something that is zero wherever the condition holds, as after
    /// `if (x != 0) sum += x * y`.
    pub(super) fn skips_only_zero(&mut self, condition: Term, skipped: Term, full: Term) -> bool {
        let added = match self.node(full) {
            _ if skipped == Term::ZERO => full,
            Node::Add(a, b) if a == skipped => b,
            Node::Add(a, b) if b == skipped => a,
            _ => return false,
        };
        let is_test =
            matches!(self.node(condition), Node::Compare(Relation::Equal, ..) | Node::Binary(IntegerOp::Or, ..));
        if !is_test || self.has(added, Flags::PARTIAL) {
            return false;
        }
        let is_zero = self.equal(added, Term::ZERO);
        let cases = |any: Term| {
            let is_union = |term| matches!(self.node(term), Node::Binary(IntegerOp::Or, ..));
            let parts =
                self.pending(any, |term| !is_union(term)).into_iter().flat_map(|term| self.node(term).operands());
            parts.chain([any]).filter(|term| !is_union(*term)).collect::<Vec<_>>()
        };
        let sufficient = cases(is_zero);
        cases(condition).iter().all(|case| sufficient.contains(case))
    }

    /// That a real is zero, in terms of its factors, if it has others than itself.
    fn has_zero_factor(&mut self, product: Term) -> Option<Term> {
        let is_product = |term| {
            matches!(self.node(term), Node::Multiply(..) | Node::Negate(_) | Node::Sqrt(_))
                || self.as_abs(term).is_some()
        };
        if !is_product(product) {
            return matches!(self.node(product), Node::Inverse(_)).then_some(Term::FALSE);
        }
        let parts = self.pending_at_most(&[product], MOST_FACTORS, |term| !is_product(term))?;
        let operands = parts.iter().flat_map(|part| self.node(*part).operands());
        let factors: Vec<Term> = operands.filter(|term| self.is_real(*term) && !is_product(*term)).collect();
        Some(factors.into_iter().fold(Term::FALSE, |any, factor| {
            let is_zero = self.equal(factor, Term::ZERO);
            self.or(any, is_zero)
        }))
    }
}
