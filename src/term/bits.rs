//! Cutting up and joining bits.
//!
//! Programs move reals and half-set structs as integers. Such bits are opaque, and these rules
//! let them pass through masks and shifts and come out whole.

use super::{Flags, FloatFormat, IntegerOp, Node, Sort, Term, Terms, float::Reading, mask, to_signed};

impl Terms<'_> {
    /// `width` bits of `term`, from bit `low` upwards.
    pub fn extract(&mut self, term: Term, low: u32, width: u32) -> Term {
        let whole = self.width(term);
        debug_assert!(low + width <= whole);
        if width == whole {
            return term;
        }
        if let Some(value) = self.as_integer(term) {
            return self.integer(value >> low, width);
        }
        if self.possible_ones(term, 4) >> low & mask(width) == 0 {
            return self.integer(0, width);
        }
        let is_opaque = self.has(term, Flags::OPAQUE);
        match self.node(term) {
            node @ (Node::Uninitialized | Node::Poison(_)) => self.intern(node, Sort::bits(width)),
            Node::RealBits(real) if low == whole - 1 => self.less(real, Term::ZERO),
            Node::Extract(inner, offset) => self.extract(inner, low + u32::from(offset), width),
            Node::Concat(high, rest) => {
                let cut = self.width(rest);
                if low >= cut {
                    self.extract(high, low - cut, width)
                } else if low + width <= cut {
                    self.extract(rest, low, width)
                } else {
                    let (high, rest) = (self.extract(high, 0, low + width - cut), self.extract(rest, low, cut - low));
                    self.concat(high, rest)
                }
            }
            Node::ZeroExtend(inner) | Node::SignExtend(inner) if low + width <= self.width(inner) => {
                self.extract(inner, low, width)
            }
            Node::ZeroExtend(inner) if low == 0 => self.zero_extend(inner, width),
            Node::SignExtend(inner) if low == 0 => self.sign_extend(inner, width),
            Node::Not(inner) if is_opaque => {
                let inner = self.extract(inner, low, width);
                self.not(inner)
            }
            Node::Binary(op, a, b) if is_opaque && op.is_bitwise() => {
                let (a, b) = (self.extract(a, low, width), self.extract(b, low, width));
                self.binary(op, a, b)
            }
            Node::Select(condition, a, b) if is_opaque || (self.is_constant(a) && self.is_constant(b)) => {
                let (a, b) = (self.extract(a, low, width), self.extract(b, low, width));
                self.select(condition, a, b)
            }
            _ => {
                let part = if is_opaque { None } else { self.packed_part(term, low, width) };
                part.unwrap_or_else(|| self.intern(Node::Extract(term, low as u8), Sort::bits(width)))
            }
        }
    }

    /// Undoes the shifts and ors by which lanes are packed into a wider integer.
    fn packed_part(&mut self, term: Term, low: u32, width: u32) -> Option<Term> {
        let is_clear = |term| self.possible_ones(term, 4) >> low & mask(width) == 0;
        let (source, low) = match self.node(term) {
            Node::Binary(IntegerOp::Or, a, b) if is_clear(b) => (a, low),
            Node::Binary(IntegerOp::Or, a, b) if is_clear(a) => (b, low),
            Node::Binary(IntegerOp::Multiply, a, factor) => {
                let factor = self.as_integer(factor).filter(|factor| factor.is_power_of_two())?;
                (a, low.checked_sub(factor.trailing_zeros())?)
            }
            Node::Binary(IntegerOp::LogicalShiftRight, a, count) => {
                let room = self.width(term) - low - width;
                (a, low + self.as_integer(count).filter(|count| *count <= room.into())? as u32)
            }
            _ => return self.as_mask(term, low, width),
        };
        Some(self.extract(source, low, width))
    }

    /// The bits that may be set, by a look `depth` levels down.
    pub(super) fn possible_ones(&self, term: Term, depth: u32) -> u128 {
        let all = mask(self.width(term));
        if let Some(value) = self.as_integer(term) {
            return value;
        }
        let Some(depth) = depth.checked_sub(1) else { return all };
        let ones = |term| self.possible_ones(term, depth);
        match self.node(term) {
            Node::ZeroExtend(inner) => ones(inner),
            Node::Concat(high, low) => ones(high) << self.width(low) | ones(low),
            Node::Binary(IntegerOp::And, a, b) => ones(a) & ones(b),
            Node::Binary(IntegerOp::Or | IntegerOp::Xor, a, b) | Node::Select(_, a, b) => ones(a) | ones(b),
            Node::Binary(IntegerOp::Multiply, a, b) => match self.as_integer(b) {
                Some(factor) if factor.is_power_of_two() => ones(a) << factor.trailing_zeros() & all,
                _ => all,
            },
            _ => all,
        }
    }

    pub fn concat(&mut self, high: Term, low: Term) -> Term {
        self.fuse(high, low).unwrap_or_else(|| {
            let width = self.width(high) + self.width(low);
            // Chains lean one way, so that pieces which belong together meet.
            if let Node::Concat(top, middle) = self.node(high) {
                let rest = self.concat(middle, low);
                return self.concat(top, rest);
            }
            if let Node::Concat(middle, bottom) = self.node(low)
                && let Some(top) = self.fuse(high, middle)
            {
                return self.concat(top, bottom);
            }
            if self.as_integer(high) == Some(0) && !self.has(low, Flags::OPAQUE) {
                return self.zero_extend(low, width);
            }
            self.intern(Node::Concat(high, low), Sort::bits(width))
        })
    }

    /// The two pieces as one, if they are parts of one thing.
    fn fuse(&mut self, high: Term, low: Term) -> Option<Term> {
        let cut = self.width(low);
        let width = self.width(high) + cut;
        match (self.node(high), self.node(low)) {
            (Node::Integer(..), Node::Integer(..)) => {
                Some(self.integer(self.as_integer(high)? << cut | self.as_integer(low)?, width))
            }
            (node @ (Node::Uninitialized | Node::Poison(_)), other) if node == other => {
                Some(self.intern(node, Sort::bits(width)))
            }
            (Node::Extract(a, start), Node::Extract(b, low)) if a == b && u32::from(start) == u32::from(low) + cut => {
                Some(self.extract(a, low.into(), width))
            }
            // The sign bit of a real has become a comparison, or it is replaced.
            (_, Node::Extract(bits, start)) if u32::from(start) + width == self.width(bits) => {
                if matches!(self.node(high), Node::Compare(..)) && self.extract(bits, self.width(bits) - 1, 1) == high {
                    return Some(self.extract(bits, start.into(), width));
                }
                let Node::RealBits(real) = self.node(bits) else { return None };
                (start == 0 && cut + 1 == width && !self.has(high, Flags::OPAQUE)).then(|| {
                    let size = self.abs(real);
                    let negated = self.negate(size);
                    let signed = self.select(high, negated, size);
                    self.real_bits(signed, width)
                })
            }
            (_, Node::Integer(0, 0)) if self.width(high) == 1 && !self.has(high, Flags::OPAQUE) => {
                let (set, clear) = (self.integer(1 << cut, width), self.integer(0, width));
                Some(self.select(high, set, clear))
            }
            (Node::Select(condition, a, b), Node::Select(same, c, d))
                if condition == same && self.has(high, Flags::OPAQUE) =>
            {
                let (first, second) = (self.concat(a, c), self.concat(b, d));
                Some(self.select(condition, first, second))
            }
            _ => None,
        }
    }

    pub fn zero_extend(&mut self, term: Term, width: u32) -> Term {
        self.extend(term, width, false)
    }

    pub fn sign_extend(&mut self, term: Term, width: u32) -> Term {
        self.extend(term, width, true)
    }

    /// Truncates or extends.
    pub fn resize(&mut self, term: Term, width: u32, signed: bool) -> Term {
        if width < self.width(term) { self.extract(term, 0, width) } else { self.extend(term, width, signed) }
    }

    fn extend(&mut self, term: Term, width: u32, signed: bool) -> Term {
        let from = self.width(term);
        if from == width {
            return term;
        }
        if let Some(value) = self.as_integer(term) {
            return self.integer(if signed { to_signed(value, from) as u128 } else { value }, width);
        }
        if self.has(term, Flags::OPAQUE) {
            let sign = if signed { self.extract(term, from - 1, 1) } else { Term::FALSE };
            let filling = match self.node(sign) {
                node @ (Node::Uninitialized | Node::Poison(_)) => self.intern(node, Sort::bits(width - from)),
                _ if self.has(sign, Flags::OPAQUE) => return self.intern(Node::SignExtend(term), Sort::bits(width)),
                _ => self.sign_extend(sign, width - from),
            };
            return self.concat(filling, term);
        }
        if from == 1 {
            let (set, clear) = (self.extend(Term::TRUE, width, signed), self.integer(0, width));
            return self.select(term, set, clear);
        }
        match self.node(term) {
            Node::ZeroExtend(inner) => self.zero_extend(inner, width),
            Node::SignExtend(inner) if signed => self.sign_extend(inner, width),
            _ => {
                self.through_constant_select(term, |terms, arm| terms.extend(arm, width, signed)).unwrap_or_else(|| {
                    self.intern(if signed { Node::SignExtend(term) } else { Node::ZeroExtend(term) }, Sort::bits(width))
                })
            }
        }
    }

    /// A shift by more than nothing and less than the width.
    pub(super) fn shift_by_pieces(&mut self, op: IntegerOp, term: Term, count: u32) -> Term {
        let width = self.width(term);
        if op == IntegerOp::ShiftLeft {
            let (kept, zeros) = (self.extract(term, 0, width - count), self.integer(0, count));
            self.concat(kept, zeros)
        } else {
            let kept = self.extract(term, count, width - count);
            self.extend(kept, width, op == IntegerOp::ArithmeticShiftRight)
        }
    }

    /// And, or, xor where an operand is opaque. A constant operand is `b`.
    pub(super) fn bitwise_of_opaque(&mut self, op: IntegerOp, a: Term, b: Term) -> Option<Term> {
        let width = self.width(a);
        let given = [a, b];
        let [a, b] = given.map(|operand| match self.has(operand, Flags::OPAQUE) {
            true => operand,
            false => self.as_choice(operand).unwrap_or(operand),
        });
        // A mask may turn out to be a constant, to which plainer rules apply first.
        if [a, b] != given && (self.is_constant(a) || self.is_constant(b)) {
            return Some(self.binary(op, a, b));
        }
        for operand in [a, b] {
            // A mask picks one of its arms. Other choices stay whole, or the term would double each time.
            if let Node::Select(condition, first, second) = self.node(operand)
                && (self.is_constant(first) || self.is_constant(second) || self.is_constant(b))
            {
                let [first, second] = [true, false].map(|holds| {
                    let (a, b) = (self.arm(a, condition, holds), self.arm(b, condition, holds));
                    self.binary(op, a, b)
                });
                return Some(self.select(condition, first, second));
            }
        }
        // `a ^ (mask & (a ^ b))` is a way to choose.
        for (pair, other) in [(a, b), (b, a)] {
            if let (IntegerOp::Xor, Node::Binary(IntegerOp::Xor, x, y)) = (op, self.node(pair))
                && (other == x || other == y)
                && !self.has(other, Flags::UNDEFINED)
            {
                return Some(if other == x { y } else { x });
            }
        }
        let constant = self.as_integer(b);
        if let (Node::RealBits(real), Some(constant)) = (self.node(a), constant) {
            let sign = 1 << (width - 1);
            let changed = match op {
                IntegerOp::And if constant == sign - 1 => Some(self.abs(real)),
                IntegerOp::Xor if constant == sign => Some(self.negate(real)),
                IntegerOp::Or if constant == sign => Some(self.abs(real)).map(|size| self.negate(size)),
                _ => None,
            };
            if let Some(changed) = changed {
                return Some(self.real_bits(changed, width));
            }
        }
        let cut = match (self.node(a), self.node(b), constant) {
            (Node::Concat(_, low), ..) | (_, Node::Concat(_, low), _) => self.width(low),
            (_, _, Some(constant)) => if constant & 1 == 0 { constant } else { !constant }.trailing_zeros(),
            _ => return None,
        };
        let [high, low] = [(cut, width - cut), (0, cut)].map(|(low, width)| {
            let (a, b) = (self.extract(a, low, width), self.extract(b, low, width));
            self.binary(op, a, b)
        });
        Some(self.concat(high, low))
    }

    /// The representation of a real. A constant gets true bits only if they read back as that constant.
    pub fn real_bits(&mut self, real: Term, width: u32) -> Term {
        if let Some(format) = FloatFormat::of_width(width) {
            let bits = match self.node(real) {
                Node::Infinity { negative } => Some(format.infinity(negative)),
                _ => self.as_rational(real).map(|number| format.round(number)),
            };
            if let Some(bits) = bits.filter(|bits| self.read_float(*bits, format) == Some(real)) {
                return self.integer(bits, width);
            }
        }
        self.intern(Node::RealBits(real), Sort::bits(width))
    }

    /// The real that these bits represent, unless they are computed or in pieces.
    pub fn bits_as_real(&mut self, bits: Term) -> Option<Term> {
        match self.node(bits) {
            Node::RealBits(real) => Some(real),
            Node::Integer(..) => self.read_float(self.as_integer(bits)?, FloatFormat::of_width(self.width(bits))?),
            Node::Select(condition, a, b) => {
                let (a, b) = (self.bits_as_real(a)?, self.bits_as_real(b)?);
                let is_finite = !self.has(a, Flags::INFINITY) && !self.has(b, Flags::INFINITY);
                is_finite.then(|| self.select(condition, a, b))
            }
            _ if self.has(bits, Flags::OPAQUE) => None,
            _ => self.as_choice(bits).filter(|choice| *choice != bits).and_then(|choice| self.bits_as_real(choice)),
        }
    }

    /// The constant with these bits, unless they are a NaN.
    pub fn read_float(&mut self, bits: u128, format: FloatFormat) -> Option<Term> {
        if bits == 0 {
            return Some(Term::ZERO);
        }
        if let Some(term) = self.readings.get(&(bits, format)) {
            return *term;
        }
        let term = match format.read(bits, self.literals) {
            Reading::Finite(number) => Some(self.real(number)),
            Reading::Infinite { negative } => Some(self.intern(Node::Infinity { negative }, Sort::Real)),
            Reading::NotANumber => None,
        };
        self.readings.insert((bits, format), term);
        term
    }
}
