//! Shared by the property tests.

use proptest::{
    prelude::{Strategy, any, prop_oneof},
    test_runner::{Config, RngSeed},
};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::{Evaluator, IntegerOp, Node, Number, Rational, Relation, Sort, Term, Terms, mask, to_signed};

/// The same cases on every run. `SYMRS_EFFORT` multiplies their number.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = cases * std::env::var("SYMRS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() }
}

/// The ring operations come first.
const OPS: [IntegerOp; 13] = {
    use IntegerOp::*;
    [
        Add,
        Subtract,
        Multiply,
        UnsignedDivide,
        SignedDivide,
        UnsignedRemainder,
        SignedRemainder,
        And,
        Or,
        Xor,
        ShiftLeft,
        LogicalShiftRight,
        ArithmeticShiftRight,
    ]
};

pub(crate) fn integer_ops() -> impl Strategy<Value = IntegerOp> {
    proptest::sample::select(&OPS[..])
}

/// The widths of the integer variables.
pub(crate) fn widths() -> impl Strategy<Value = u32> {
    proptest::sample::select(&[1, 3, 8, 32, 64, 128][..])
}

/// Bits that are often at an edge, whatever width they are cut to.
pub(crate) fn integers() -> impl Strategy<Value = u128> {
    let near_power =
        (0u32..128, -1i128..=1).prop_map(|(exponent, step)| (1u128 << exponent).wrapping_add(step as u128));
    prop_oneof![(-4i128..9).prop_map(|small| small as u128), near_power, any::<u128>()]
}

/// A term, and its values at each point as computed directly. `None` is undefined.
#[derive(Clone)]
pub(crate) struct Sample {
    pub term: Term,
    pub values: Vec<Option<Number>>,
}

/// Builds random terms over two integers and two reals.
pub(crate) struct Generator<'g, 'a> {
    pub terms: &'g mut Terms<'a>,
    pub random: StdRng,
    /// The integers, and then the reals.
    pub variables: Vec<Sample>,
    /// Whether reals and integers may meet.
    pub with_reals: bool,
    /// Earlier results, so that terms share parts.
    made: Vec<Sample>,
}

impl<'g, 'a> Generator<'g, 'a> {
    /// With 3 bits, the points are all pairs of integers. Otherwise they are a few random ones.
    pub fn new(terms: &'g mut Terms<'a>, seed: u64, width: u32) -> Self {
        let mut random = StdRng::seed_from_u64(seed);
        let variables = (0..4u32).map(|number| {
            let sort = if number < 2 { Sort::bits(width) } else { Sort::Real };
            let value = |point: u128| match sort {
                Sort::Real => Number::Real(Rational::fraction(random.random_range(-6..7), random.random_range(1..3))),
                _ if width == 3 => Number::Bits(point >> (3 * number) & 7),
                _ => Number::Bits(edgy(&mut random) & mask(width)),
            };
            let values = (0..if width == 3 { 64 } else { 4 }).map(value).map(Some).collect();
            Sample { term: terms.leaf(Node::Variable(number), sort), values }
        });
        let variables = variables.collect();
        Self { terms, random, variables, with_reals: true, made: Vec::new() }
    }

    pub fn points(&self) -> usize {
        self.variables[0].values.len()
    }

    pub fn evaluator_at(&self, point: usize) -> Evaluator {
        let mut evaluator = Evaluator::default();
        for variable in &self.variables {
            evaluator.assign(self.terms, variable.term, variable.values[point].clone().unwrap());
        }
        evaluator
    }

    fn pick(&mut self, count: u32) -> u32 {
        self.random.random_range(0..count)
    }

    fn derive(&mut self, term: Term, operands: &[&Sample], direct: impl Fn(&[Number]) -> Option<Number>) -> Sample {
        let at = |point: usize| {
            direct(&operands.iter().map(|operand| operand.values[point].clone()).collect::<Option<Vec<_>>>()?)
        };
        let sample = Sample { term, values: (0..self.points()).map(at).collect() };
        self.made.push(sample.clone());
        sample
    }

    pub fn any(&mut self, sort: Sort, depth: u32) -> Sample {
        let earlier: Vec<_> = self.made.iter().filter(|sample| self.terms.sort(sample.term) == sort).cloned().collect();
        if !earlier.is_empty() && self.pick(5) == 0 {
            return earlier[self.pick(earlier.len() as u32) as usize].clone();
        }
        if depth > 0 && self.pick(8) == 0 {
            let [condition, a, b] = [Sort::BOOL, sort, sort].map(|sort| self.any(sort, depth - 1));
            let term = self.terms.select(condition.term, a.term, b.term);
            return self.derive(term, &[&condition, &a, &b], |x| Some(x[2 - bits(&x[0]) as usize].clone()));
        }
        match sort {
            Sort::Real => self.real(depth),
            Sort::BOOL if depth > 0 && self.pick(4) > 0 => self.comparison(depth),
            Sort::Bits(width) => self.integer(width.into(), depth),
        }
    }

    pub fn comparison(&mut self, depth: u32) -> Sample {
        let width = [self.terms.width(self.variables[0].term), 1 + self.pick(8)][usize::from(self.pick(4) == 0)];
        let sort = if self.with_reals && self.pick(3) == 0 { Sort::Real } else { Sort::bits(width) };
        let [a, b] = [depth - 1, self.pick(depth)].map(|depth| self.any(sort, depth));
        let choice = self.pick(if sort == Sort::Real { 2 } else { 4 }) as usize;
        let truth = |holds: bool| Some(Number::Bits(holds.into()));
        let Some(&relation) = [Relation::Equal, Relation::Less, Relation::UnsignedLess].get(choice) else {
            let op = OPS[self.pick(3) as usize];
            let term = self.terms.overflows(op, a.term, b.term);
            return self.derive(term, &[&a, &b], |x| truth(op.overflows(bits(&x[0]), bits(&x[1]), width)));
        };
        let term = self.terms.compare(relation, a.term, b.term);
        self.derive(term, &[&a, &b], |x| match x {
            [Number::Real(a), Number::Real(b)] => truth(if relation == Relation::Equal { a == b } else { a < b }),
            _ => truth(relation.holds(bits(&x[0]), bits(&x[1]), width)),
        })
    }

    fn integer(&mut self, width: u32, depth: u32) -> Sample {
        let wrap = move |value: u128| Some(Number::Bits(value & mask(width)));
        let below = depth.saturating_sub(1);
        match if depth == 0 { self.pick(3) } else { 2 + self.pick(12) } {
            0 => {
                let value = edgy(&mut self.random);
                let term = self.terms.integer(value, width);
                self.derive(term, &[], |_| wrap(value))
            }
            choice @ 1..=3 => {
                let (other, signed, index) = (1 + self.pick((2 * width).min(128)), self.pick(2) == 0, self.pick(2));
                let a = if choice == 3 {
                    self.any(Sort::bits(other), below)
                } else {
                    self.variables[index as usize].clone()
                };
                let (from, term) = (self.terms.width(a.term), self.terms.resize(a.term, width, signed));
                self.derive(term, &[&a], |x| {
                    wrap(if signed { to_signed(bits(&x[0]), from) as u128 } else { bits(&x[0]) })
                })
            }
            4 => {
                let a = self.any(Sort::bits(width), below);
                let term = self.terms.not(a.term);
                self.derive(term, &[&a], |x| wrap(!bits(&x[0])))
            }
            5 if width <= 120 => {
                let (low, high) = (self.pick(4), self.pick(4));
                let a = self.any(Sort::bits(low + width + high), below);
                let term = self.terms.extract(a.term, low, width);
                self.derive(term, &[&a], |x| wrap(bits(&x[0]) >> low))
            }
            6 if width > 1 => {
                let cut = 1 + self.pick(width - 1);
                let [high, low] = [width - cut, cut].map(|width| self.any(Sort::bits(width), below));
                let term = self.terms.concat(high.term, low.term);
                self.derive(term, &[&high, &low], |x| wrap(bits(&x[0]) << cut | bits(&x[1])))
            }
            7 if self.with_reals => {
                let a = self.any(Sort::Real, below);
                let term = self.terms.real_to_integer(a.term, width);
                self.derive(term, &[&a], |x| wrap(real(&x[0]).low_bits()))
            }
            _ => {
                let count = [3, OPS.len() as u32][self.pick(2) as usize];
                let op = OPS[self.pick(count) as usize];
                let [a, b] = [below, self.pick(depth)].map(|depth| self.any(Sort::bits(width), depth));
                let term = self.terms.binary(op, a.term, b.term);
                self.derive(term, &[&a, &b], |x| wrap(op.apply(bits(&x[0]), bits(&x[1]), width)))
            }
        }
    }

    fn real(&mut self, depth: u32) -> Sample {
        let choice = if depth == 0 { self.pick(3) } else { 3 + self.pick(14) };
        if choice == 0 {
            let value = Rational::fraction(self.random.random_range(-2..4), self.random.random_range(1..3));
            let term = self.terms.real(value.clone());
            return self.derive(term, &[], |_| Some(Number::Real(value.clone())));
        }
        if choice <= 2 {
            return self.variables[1 + choice as usize].clone();
        }
        if choice == 3 {
            let (width, signed) = (self.terms.width(self.variables[0].term), self.pick(2) == 0);
            let a = self.any(Sort::bits(width), depth - 1);
            let term = self.terms.integer_to_real(a.term, signed);
            let direct = |value: u128| if signed { to_signed(value, width).into() } else { value.into() };
            return self.derive(term, &[&a], |x| Some(Number::Real(direct(bits(&x[0])))));
        }
        let [a, b] = [depth - 1, self.pick(depth)].map(|depth| self.any(Sort::Real, depth));
        let (terms, x, y) = (&mut *self.terms, a.term, b.term);
        type Direct = fn(&Rational, &Rational) -> Option<Rational>;
        let (term, direct): (Term, Direct) = match choice {
            4 => (terms.negate(x), |a, _| Some(-a)),
            5 => (terms.abs(x), |a, _| Some(a.abs())),
            6 => (terms.floor(x), |a, _| Some(a.floor())),
            7 => (terms.truncate(x), |a, _| Some(if a.is_negative() { a.ceil() } else { a.floor() })),
            8 => (terms.sqrt(x), |a, _| a.exact_sqrt()),
            9 => {
                let inverse = terms.inverse(y);
                (terms.multiply(x, inverse), |a, b| (!b.is_zero()).then(|| a * &b.inverse()))
            }
            10 | 11 => (terms.subtract(x, y), |a, b| Some(a - b)),
            12 | 13 => (terms.add(x, y), |a, b| Some(a + b)),
            _ => (terms.multiply(x, y), |a, b| Some(a * b)),
        };
        self.derive(term, &[&a, &b], |x| direct(real(&x[0]), real(&x[1])).map(Number::Real))
    }
}

fn edgy(random: &mut StdRng) -> u128 {
    match random.random_range(0..4) {
        0 => random.random(),
        1 => (1u128 << (1 << random.random_range(0..7)) >> 1).wrapping_sub(random.random_range(0..2)),
        _ => random.random_range(-3i128..9) as u128,
    }
}

fn bits(number: &Number) -> u128 {
    let Number::Bits(bits) = number else { unreachable!() };
    *bits
}

fn real(number: &Number) -> &Rational {
    let Number::Real(real) = number else { unreachable!() };
    real
}
