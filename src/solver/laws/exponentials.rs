//! Rewrites `exp`, `sin` and `cos` of sums and multiples in terms of a few basic calls, so that their laws become
//! identities of rational functions. Every step keeps the value. `docs/algebra.md` has the argument.

use std::{collections::BTreeMap, rc::Rc};

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Elementary, Flags, Function, Node, Rational, Relation, Sort, Term, Terms};

/// An argument with more summands or a higher degree is not opened.
const MOST_SUMMANDS: usize = 1 << 10;
const HIGHEST_DEGREE: usize = 16;
/// The highest power of a basic call.
const LARGEST_MULTIPLE: i64 = 1 << 12;
const MOST_TERMS: usize = 1 << 18;

/// Factors, in order.
type Monomial = Vec<Term>;
type Summands = BTreeMap<Monomial, Rational>;

/// Whether two reals are surely equal, whatever values the calls in them have.
pub(in crate::solver) type Prover<'p, 'a> = &'p mut dyn FnMut(&mut Terms<'a>, Term, Term) -> bool;

/// Two reals with the calls rewritten, and some arguments of logarithms. Wherever those are positive, the two are
/// equal exactly if `a` and `b` are.
pub(in crate::solver) fn with_basic_calls<'a>(
    terms: &mut Terms<'a>,
    [a, b]: [Term; 2],
    prove: Prover<'_, 'a>,
) -> Option<([Term; 2], Vec<Term>)> {
    let mut rewriter = Rewriter::default();
    let sides = rewriter.without_logarithms(terms, a, b).unwrap_or([a, b]);
    Some((rewriter.rewritten(terms, sides, prove)?, rewriter.positive))
}

fn as_call(terms: &Terms<'_>, term: Term) -> Option<(Elementary, Term)> {
    let Node::Apply(function, &[argument]) = terms.node(term) else { return None };
    Some((Elementary::of(function)?, argument))
}

/// Whether it is a sine or a cosine, or else an exponential, and its argument.
fn as_rewritable(terms: &Terms<'_>, term: Term) -> Option<(bool, Term)> {
    match as_call(terms, term)? {
        (Elementary::Exp, argument) => Some((false, argument)),
        (Elementary::Sin | Elementary::Cos, argument) => Some((true, argument)),
        _ => None,
    }
}

/// The argument of a monomial that is one call of this function.
fn argument_of(terms: &Terms<'_>, monomial: &[Term], function: Elementary) -> Option<Term> {
    let &[factor] = monomial else { return None };
    as_call(terms, factor).filter(|(found, _)| *found == function).map(|(_, argument)| argument)
}

fn call(terms: &mut Terms<'_>, name: &str, argument: Term) -> Term {
    terms.apply(Function { name, approximate: true }, &[argument], Sort::Real)
}

fn term_of(terms: &mut Terms<'_>, monomial: &[Term], coefficient: &Rational) -> Term {
    let product = monomial.iter().fold(Term::ONE, |product, factor| terms.multiply(product, *factor));
    let coefficient = terms.real(coefficient.clone());
    terms.multiply(product, coefficient)
}

fn small_integer(number: &Rational) -> Option<i64> {
    (number.is_integer() && number.abs() <= LARGEST_MULTIPLE.into()).then(|| number.low_bits() as i64)
}

/// The greatest number of which both are whole multiples.
fn common_unit(a: &Rational, b: &Rational) -> Rational {
    &b.abs() * &Rational::from(IBig::from((a * &b.inverse()).denominator())).inverse()
}

/// `start` times a power of `base`, by squaring.
fn times_power<T: Copy>(mut start: T, mut base: T, mut exponent: u64, mut multiply: impl FnMut(T, T) -> T) -> T {
    while exponent > 0 {
        if exponent % 2 == 1 {
            start = multiply(start, base);
        }
        exponent /= 2;
        if exponent > 0 {
            base = multiply(base, base);
        }
    }
    start
}

fn times_real_power(terms: &mut Terms<'_>, start: Term, base: Term, exponent: i64) -> Term {
    let base = if exponent < 0 { terms.inverse(base) } else { base };
    times_power(start, base, exponent.unsigned_abs(), |a, b| terms.multiply(a, b))
}

/// The cosine and sine of the sum of two angles.
fn turned(terms: &mut Terms<'_>, [a, b]: [Term; 2], [c, d]: [Term; 2]) -> [Term; 2] {
    let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| terms.multiply(x, y));
    [terms.subtract(ac, bd), terms.add(ad, bc)]
}

/// The values of a choice where `condition` holds and where it fails, if the condition decides it.
fn arms_under(terms: &Terms<'_>, choice: Term, condition: Term) -> Option<[Term; 2]> {
    let Node::Select(own, a, b) = terms.node(choice) else { return None };
    if own == condition {
        return Some([a, b]);
    }
    // The arms of a maximum or a minimum are equal at a tie, so it does not matter which way a tie goes.
    let Node::Compare(Relation::Less, p, q) = terms.node(condition) else { return None };
    let is_opposite = terms.node(own) == Node::Compare(Relation::Less, q, p);
    (is_opposite && ([a, b] == [p, q] || [a, b] == [q, p])).then_some([b, a])
}

/// Whether each quotient and root in the arms of a choice is computed whichever arm is taken.
fn are_defined_alike(terms: &Terms<'_>, condition: Term, arms: [Term; 2]) -> bool {
    let is_total = |term| !terms.has(term, Flags::PARTIAL);
    let [always, first, second] = [condition, arms[0], arms[1]].map(|root| {
        FxHashSet::from_iter(terms.pending(root, |term| is_total(term) || matches!(terms.node(term), Node::Select(..))))
    });
    let parts = arms.into_iter().flat_map(|arm| terms.pending(arm, is_total));
    parts
        .filter(|part| matches!(terms.node(*part), Node::Inverse(_) | Node::Sqrt(_)))
        .all(|part| always.contains(&part) || (first.contains(&part) && second.contains(&part)))
}

#[derive(Default)]
struct Rewriter {
    expansions: FxHashMap<Term, Rc<Summands>>,
    /// For exponents and for angles: the coefficient of each monomial in its basic call.
    units: [BTreeMap<Monomial, Rational>; 2],
    /// What was taken to be positive.
    positive: Vec<Term>,
}

impl Rewriter {
    /// A real as a polynomial in whatever is no sum or product.
    fn expanded(&mut self, terms: &Terms<'_>, root: Term) -> Rc<Summands> {
        let is_opened = |term| matches!(terms.node(term), Node::Add(..) | Node::Negate(_) | Node::Multiply(..));
        let whole = |term| {
            let summand =
                terms.as_rational(term).map_or((vec![term], Rational::ONE), |value| (Vec::new(), value.clone()));
            Rc::new(Summands::from_iter(Some(summand).filter(|(_, coefficient)| !coefficient.is_zero())))
        };
        for term in terms.pending(root, |term| !is_opened(term) || self.expansions.contains_key(&term)) {
            let of = |operand| self.expansions.get(&operand).cloned().unwrap_or_else(|| whole(operand));
            let mut sum = Summands::new();
            let mut add = |monomial: Monomial, coefficient: Rational| {
                let total = sum.remove(&monomial).map_or(coefficient.clone(), |old| &old + &coefficient);
                sum.extend((!total.is_zero()).then_some((monomial, total)));
            };
            match terms.node(term) {
                Node::Add(a, b) => of(a).iter().chain(of(b).iter()).for_each(|(x, c)| add(x.clone(), c.clone())),
                Node::Negate(a) => of(a).iter().for_each(|(x, c)| add(x.clone(), -c)),
                Node::Multiply(a, b) if of(a).len() * of(b).len() <= MOST_SUMMANDS => {
                    let (left, right) = (of(a), of(b));
                    for ((x, c), (y, d)) in left.iter().flat_map(|one| right.iter().map(move |other| (one, other))) {
                        let mut monomial = [&x[..], y].concat();
                        monomial.sort();
                        add(monomial, c * d);
                    }
                }
                _ => add(vec![term], Rational::ONE),
            }
            let is_small = sum.len() <= MOST_SUMMANDS
                && sum
                    .iter()
                    .all(|(monomial, coefficient)| monomial.len() <= HIGHEST_DEGREE && coefficient.size() < 1 << 12);
            self.expansions.insert(term, if is_small { Rc::new(sum) } else { whole(term) });
        }
        self.expansions.get(&root).cloned().unwrap_or_else(|| whole(root))
    }

    /// The exponential of a multiple of `a - b`, and 1, if logarithms are among its summands.
    fn without_logarithms(&mut self, terms: &mut Terms<'_>, a: Term, b: Term) -> Option<[Term; 2]> {
        let difference = terms.subtract(a, b);
        let summands = self.expanded(terms, difference);
        let logarithms =
            summands.iter().filter(|(monomial, _)| argument_of(terms, monomial, Elementary::Log).is_some());
        let unit = logarithms.map(|(_, coefficient)| coefficient.abs()).reduce(|a, b| common_unit(&a, &b))?;
        let multiple = term_of(terms, &[difference], &unit.inverse());
        Some([call(terms, "exp", multiple), Term::ONE])
    }

    fn rewritten<'a>(&mut self, terms: &mut Terms<'a>, sides: [Term; 2], prove: Prover<'_, 'a>) -> Option<[Term; 2]> {
        let order = self.survey(terms, sides)?;
        let mut results = FxHashMap::default();
        for term in order {
            let result = match (as_rewritable(terms, term), as_call(terms, term)) {
                (Some((false, argument)), _) => self.exponential(terms, argument, &results),
                (Some((true, argument)), Some((function, _))) => {
                    self.cosine_and_sine(terms, argument)[usize::from(function == Elementary::Sin)]
                }
                _ => self.rescaled(terms, term, &results, prove).unwrap_or_else(|| terms.rebuild_from(term, &results)),
            };
            results.insert(term, result);
        }
        Some(sides.map(|side| results.get(&side).copied().unwrap_or(side)))
    }

    /// Chooses the units, and lists the terms that hold a call, operands first.
    fn survey(&mut self, terms: &Terms<'_>, sides: [Term; 2]) -> Option<Vec<Term>> {
        let order = terms.pending_at_most(&sides, MOST_TERMS, |term| !terms.has(term, Flags::APPROXIMATE))?;
        for (is_angle, argument) in order.iter().filter_map(|term| as_rewritable(terms, *term)) {
            for (monomial, coefficient) in self.expanded(terms, argument).iter() {
                let unit = self.units[usize::from(is_angle)].entry(monomial.clone()).or_insert(coefficient.abs());
                *unit = common_unit(unit, coefficient);
            }
        }
        Some(order)
    }

    /// A coefficient as a positive unit and a whole multiple of it.
    fn in_units(&self, is_angle: bool, monomial: &Monomial, coefficient: &Rational) -> (Rational, i64) {
        let unit = self.units[usize::from(is_angle)].get(monomial);
        let shared = unit.and_then(|unit| Some((unit.clone(), small_integer(&(coefficient * &unit.inverse()))?)));
        shared.unwrap_or((coefficient.abs(), if coefficient.is_negative() { -1 } else { 1 }))
    }

    fn exponential(&mut self, terms: &mut Terms<'_>, exponent: Term, results: &FxHashMap<Term, Term>) -> Term {
        self.expanded(terms, exponent).iter().fold(Term::ONE, |product, (monomial, coefficient)| {
            if let Some((base, power)) = argument_of(terms, monomial, Elementary::Log).zip(small_integer(coefficient)) {
                self.positive.push(base);
                return times_real_power(terms, product, results.get(&base).copied().unwrap_or(base), power);
            }
            let (unit, multiple) = self.in_units(false, monomial, coefficient);
            let argument = term_of(terms, monomial, &unit);
            let basic = call(terms, "exp", argument);
            times_real_power(terms, product, basic, multiple)
        })
    }

    fn cosine_and_sine(&mut self, terms: &mut Terms<'_>, angle: Term) -> [Term; 2] {
        let half = Rational::fraction(1, 2);
        self.expanded(terms, angle).iter().fold([Term::ONE, Term::ZERO], |sum, (monomial, coefficient)| {
            let is_eighth_turn = argument_of(terms, monomial, Elementary::Atan) == Some(Term::ONE);
            let ([cosine, sine], multiple) = match small_integer(&(coefficient * &half)).filter(|_| is_eighth_turn) {
                Some(quarter_turns) => ([Term::ZERO, Term::ONE], quarter_turns),
                None => {
                    // The divisor is 1. With it, the squares add up to 1 whatever values the two calls have.
                    let (unit, multiple) = self.in_units(true, monomial, coefficient);
                    let argument = term_of(terms, monomial, &(&unit * &half));
                    let halved = ["cos", "sin"].map(|name| call(terms, name, argument));
                    let [first, second] = halved.map(|part| terms.multiply(part, part));
                    let norm = terms.add(first, second);
                    let scale = terms.inverse(norm);
                    (turned(terms, halved, halved).map(|part| terms.multiply(part, scale)), multiple)
                }
            };
            let sine = if multiple < 0 { terms.negate(sine) } else { sine };
            times_power(sum, [cosine, sine], multiple.unsigned_abs(), |a, b| turned(terms, a, b))
        })
    }

    /// A choice without its condition, if both arms are one value over the exponential of another choice on that
    /// condition. A running sum that is scaled anew with each running maximum is such.
    fn rescaled<'a>(
        &mut self,
        terms: &mut Terms<'a>,
        choice: Term,
        results: &FxHashMap<Term, Term>,
        prove: Prover<'_, 'a>,
    ) -> Option<Term> {
        let Node::Select(condition, a, b) = terms.node(choice) else { return None };
        // One arm will stand for both, so it must be defined for both.
        if !terms.is_real(choice) || !are_defined_alike(terms, condition, [a, b]) {
            return None;
        }
        let arms = [a, b].map(|arm| results.get(&arm).copied().unwrap_or(arm));
        let mut scales = self.units[0].clone();
        scales.retain(|monomial, _| monomial.iter().any(|factor| arms_under(terms, *factor, condition).is_some()));
        let signed = scales.iter().flat_map(|(monomial, unit)| [(monomial, unit.clone()), (monomial, -unit)]);
        signed.into_iter().find_map(|(monomial, unit)| {
            let [first, second] = [0, 1].map(|side| {
                let decided = |factor: &Term| arms_under(terms, *factor, condition).map_or(*factor, |arms| arms[side]);
                let factors: Vec<_> = monomial.iter().map(decided).collect();
                let exponent = term_of(terms, &factors, &unit);
                let scale = self.exponential(terms, exponent, results);
                terms.multiply(arms[side], scale)
            });
            prove(terms, first, second).then(|| {
                let exponent = term_of(terms, monomial, &-&unit);
                let scale = self.exponential(terms, exponent, results);
                terms.multiply(second, scale)
            })
        })
    }
}
