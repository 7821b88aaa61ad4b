//! What Z3 is told about the elementary functions in a query. Every law holds of the true functions,
//! so none can exclude a real execution, and a program pays for them only when Z3 is asked.

pub(super) mod exponentials;
pub(super) mod identities;

use z3::ast::{Bool, Real};

use super::{
    encode::{Encoder, numeral},
    knowledge::Knowledge,
};
use crate::term::{
    Bound,
    Elementary::{self, Atan, Cbrt, Cos, Exp, Log, Sin},
    Node, Rational, Term,
};

/// With more applications than these in a query, the laws about two or three of them are left out.
const MOST_FOR_PAIRS: usize = 24;
const MOST_FOR_TRIPLES: usize = 6;
/// Long numerals slow Z3 down, so bounds are widened to this many bits.
const BOUND_BITS: isize = 64;

/// `function(x) = y`.
struct Application {
    function: Elementary,
    x: Real,
    y: Real,
}

fn whole(number: i64) -> Real {
    Real::from_rational(number, 1)
}

impl Application {
    fn laws(&self) -> Vec<Bool> {
        let (Self { function, x, y }, zero, one) = (self, whole(0), whole(1));
        let nearer_to_zero = || {
            let size = x.lt(&zero).ite(&x.unary_minus(), x);
            x.eq(&zero).ite(&y.eq(&zero), &Bool::and(&[y.lt(&size), y.gt(size.unary_minus())]))
        };
        match function {
            Exp => vec![y.ge(x + &one), x.eq(&zero).eq(y.eq(&one)), x.lt(&zero).eq(y.lt(&one))],
            Log => [y.le(x - &one), x.eq(&one).eq(y.eq(&zero)), x.gt(&one).eq(y.gt(&zero))]
                .map(|law| x.gt(&zero).implies(law))
                .into(),
            Sin => vec![nearer_to_zero()],
            Cos => vec![x.eq(&zero).implies(y.eq(&one))],
            Atan => vec![x.gt(&zero).eq(y.gt(&zero)), x.lt(&zero).eq(y.lt(&zero)), nearer_to_zero()],
            Cbrt => vec![(y * y * y).eq(x)],
        }
    }

    /// Each two applications come here in both orders.
    fn laws_with(&self, other: &Self) -> Vec<Bool> {
        let (Self { x, y, .. }, Self { x: u, y: v, .. }, zero) = (self, other, whole(0));
        let (increases, is_mirrored) = (x.lt(u).implies(y.lt(v)), (x + u).eq(&zero));
        let is_odd = is_mirrored.implies((y + v).eq(&zero));
        match (self.function, other.function) {
            (Exp, Exp) => vec![increases, is_mirrored.implies((y * v).eq(whole(1)))],
            (Log, Log) => vec![x.gt(&zero).implies(increases)],
            (Atan, Atan) => vec![increases, is_odd],
            (Sin, Sin) => vec![is_odd],
            (Cos, Cos) => vec![is_mirrored.implies(y.eq(v))],
            (Sin, Cos) => vec![x.eq(u).implies((y * y + v * v).eq(whole(1)))],
            (Exp, Log) => vec![u.gt(&zero).implies(Bool::and(&[x.eq(v).eq(y.eq(u)), x.lt(v).eq(y.lt(u))]))],
            _ => Vec::new(),
        }
    }

    /// That halving an exponent takes a square root, which ties `pow(x, y)` to `sqrt`.
    fn law_of_roots(&self, other: &Self) -> Option<Bool> {
        let (Self { x, y, .. }, Self { x: u, y: v, .. }) = (self, other);
        ((self.function, other.function) == (Exp, Log)).then(|| {
            let (is_root, is_square) = ((x + x).eq(v).implies((y * y).eq(u)), (u * u).eq(y).implies(x.eq(v + v)));
            u.gt(whole(0)).implies(Bool::and(&[is_root, is_square]))
        })
    }

    /// That sums become products, or products sums.
    fn law_of_parts(&self, a: &Self, b: &Self) -> Option<Bool> {
        match [self.function, a.function, b.function] {
            [Exp, Exp, Exp] => Some(self.x.eq(&a.x + &b.x).implies(self.y.eq(&a.y * &b.y))),
            [Log, Log, Log] => {
                let is_product = Bool::and(&[a.x.gt(whole(0)), b.x.gt(whole(0)), self.x.eq(&a.x * &b.x)]);
                Some(is_product.implies(self.y.eq(&a.y + &b.y)))
            }
            _ => None,
        }
    }
}

impl Encoder<'_, '_> {
    /// The laws of the applications among these terms, which are encoded already.
    pub(super) fn laws(&mut self, symbols: &[Term], has_roots: bool) -> Vec<Bool> {
        let (mut laws, mut applications, mut nothing_known) = (Vec::new(), Vec::new(), Knowledge::default());
        for &term in symbols {
            let Node::Apply(function, &[argument, ..]) = self.terms.node(term) else { continue };
            let Some(function) = Elementary::of(function) else { continue };
            let application = Application { function, x: self.real(argument).clone(), y: self.real(term).clone() };
            let knowledge = self.knowledge.as_deref_mut().unwrap_or(&mut nothing_known);
            let bounds = knowledge.bounds(self.terms, term).interval();
            laws.extend(bounds.high.as_ref().and_then(|high| at_most(&application.y, high)));
            laws.extend(bounds.negate().high.and_then(|high| at_most(&application.y.unary_minus(), &high)));
            laws.extend(application.laws());
            applications.push(application);
        }
        let count = applications.len();
        for (index, one) in applications.iter().enumerate().filter(|_| count <= MOST_FOR_PAIRS) {
            let others: Vec<_> = applications[..index].iter().chain(&applications[index + 1..]).collect();
            for (position, other) in others.iter().enumerate() {
                laws.extend(one.laws_with(other));
                if has_roots && count <= MOST_FOR_TRIPLES {
                    laws.extend(one.law_of_roots(other));
                }
                let thirds = others[position..].iter().filter(|_| count <= MOST_FOR_TRIPLES);
                laws.extend(thirds.filter_map(|third| one.law_of_parts(other, third)));
            }
        }
        laws
    }
}

fn at_most(value: &Real, bound: &Bound) -> Option<Bool> {
    let is_short = bound.value.size() <= 2 * BOUND_BITS as usize;
    let limit: &Rational = if is_short { &bound.value } else { &bound.value.shortened(BOUND_BITS, true) };
    numeral(limit).map(|limit| if bound.strict { value.lt(limit) } else { value.le(limit) })
}
