//! Terms as Z3 formulas, and Z3's models as ours.

use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};
use z3::{
    FuncDecl,
    ast::{Ast, BV, Bool, Dynamic, Int, Real, forall_const},
};

use super::knowledge::Knowledge;
use crate::term::{IntegerOp, Model, Node, Number, Rational, Relation, Sort, Term, Terms};

/// Z3 cannot be stopped while it takes in a formula, and would not settle a larger one.
const MOST_TERMS: usize = 200_000;
/// Without functions, each pair of applications costs an implication.
const MOST_APPLICATIONS: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Style {
    /// Machine integers are bit-vectors, or else mathematical integers that wrap explicitly.
    pub bit_vectors: bool,
    /// Functions are functions, or else a variable for each application.
    pub functions: bool,
    /// No helper variable may stand for a term, as that may depend on a bound variable.
    pub quantified: bool,
}

pub(super) enum Encoded {
    Bool(Bool),
    Vector(BV),
    /// With whether it is the signed reading.
    Integer(Int, bool),
    Real(Real),
}

pub(super) struct Encoder<'e, 'a> {
    pub terms: &'e Terms<'a>,
    pub style: Style,
    pub knowledge: Option<&'e mut Knowledge>,
    pub encoded: FxHashMap<Term, Encoded>,
    /// Definitions of helper variables, and bounds.
    pub side_conditions: Vec<Bool>,
    pub bound_variables: FxHashSet<Term>,
    /// Variables and applications, in order.
    symbols: Vec<Term>,
}

impl<'e, 'a> Encoder<'e, 'a> {
    pub fn new(terms: &'e Terms<'a>, style: Style, knowledge: Option<&'e mut Knowledge>) -> Self {
        let (encoded, side_conditions, bound_variables, symbols) = Default::default();
        Self {
            terms,
            style,
            knowledge: knowledge.filter(|_| !style.quantified),
            encoded,
            side_conditions,
            bound_variables,
            symbols,
        }
    }

    /// Formulas that can all hold exactly when the query can; `None` if this style cannot express it.
    pub fn encode(&mut self, query: &[Term]) -> Option<Vec<Bool>> {
        let subterms = self.terms.pending_at_most(query, MOST_TERMS, |_| false)?;
        self.bound_variables.extend(subterms.iter().filter_map(|term| match self.terms.node(*term) {
            Node::Forall(variable, _) => Some(variable),
            _ => None,
        }));
        let has_roots = subterms.iter().any(|term| matches!(self.terms.node(*term), Node::Sqrt(_)));
        for term in subterms {
            let encoded = self.encode_one(term)?;
            self.encoded.insert(term, encoded);
            self.bound_integer(term);
        }
        let mut assertions = std::mem::take(&mut self.side_conditions);
        if !self.style.quantified {
            assertions.extend(self.laws(&self.symbols.clone(), has_roots));
        }
        assertions.extend(query.iter().map(|condition| self.boolean(*condition)));
        Some(assertions)
    }

    pub fn boolean(&self, term: Term) -> Bool {
        match &self.encoded[&term] {
            Encoded::Bool(truth) => truth.clone(),
            Encoded::Vector(vector) => vector.eq(BV::from_u64(1, 1)),
            Encoded::Integer(integer, _) => integer.ne(Int::from_i64(0)),
            Encoded::Real(_) => unreachable!("a real was used as a condition"),
        }
    }

    pub fn real(&self, term: Term) -> &Real {
        match &self.encoded[&term] {
            Encoded::Real(real) => real,
            _ => unreachable!("an integer was used as a real"),
        }
    }

    fn vector(&self, term: Term) -> BV {
        match &self.encoded[&term] {
            Encoded::Vector(vector) => vector.clone(),
            _ => self.boolean(term).ite(&BV::from_u64(1, 1), &BV::from_u64(0, 1)),
        }
    }

    /// The term in the one Z3 sort that this style has for its sort.
    fn canonical(&mut self, term: Term) -> Dynamic {
        match self.terms.sort(term) {
            Sort::Real => self.real(term).clone().into(),
            Sort::BOOL => self.boolean(term).into(),
            Sort::Bits(_) if self.style.bit_vectors => self.vector(term).into(),
            Sort::Bits(_) => self.integer(term, true).into(),
        }
    }

    fn z3_sort(&self, sort: Sort) -> z3::Sort {
        match sort {
            Sort::Real => z3::Sort::real(),
            Sort::BOOL => z3::Sort::bool(),
            Sort::Bits(width) if self.style.bit_vectors => z3::Sort::bitvector(width.into()),
            Sort::Bits(_) => z3::Sort::int(),
        }
    }

    fn typed(&self, value: &Dynamic, sort: Sort) -> Option<Encoded> {
        Some(match sort {
            Sort::Real => Encoded::Real(value.as_real()?),
            Sort::BOOL => Encoded::Bool(value.as_bool()?),
            Sort::Bits(_) if self.style.bit_vectors => Encoded::Vector(value.as_bv()?),
            Sort::Bits(_) => Encoded::Integer(value.as_int()?, true),
        })
    }

    /// Names are by position, so that a query reads the same in every worker.
    fn unknown(&self, sort: Sort) -> Dynamic {
        Dynamic::new_const(self.encoded.len() as u32, &self.z3_sort(sort))
    }

    fn encode_one(&mut self, term: Term) -> Option<Encoded> {
        let (terms, sort) = (self.terms, self.terms.sort(term));
        Some(match terms.node(term) {
            Node::Variable(_) => {
                self.symbols.push(term);
                self.typed(&self.unknown(sort), sort)?
            }
            Node::Apply(..) => self.application(term)?,
            Node::Forall(variable, body) => {
                let body =
                    self.within_width(variable).map_or(self.boolean(body), |fits| fits.implies(self.boolean(body)));
                Encoded::Bool(forall_const(&[&self.canonical(variable)], &[], &body))
            }
            Node::Select(condition, a, b) if !matches!(sort, Sort::Bits(2..)) || self.style.bit_vectors => {
                let selected = self.boolean(condition).ite(&self.canonical(a), &self.canonical(b));
                self.typed(&selected, sort)?
            }
            Node::Compare(Relation::Equal, a, b) if terms.is_real(a) => Encoded::Bool(self.real(a).eq(self.real(b))),
            Node::Compare(_, a, b) if terms.is_real(a) => Encoded::Bool(self.real(a).lt(self.real(b))),
            _ if sort == Sort::Real => Encoded::Real(self.encode_real(term)?),
            Node::Integer(value, _) if sort == Sort::BOOL => Encoded::Bool(Bool::from_bool(value == 1)),
            Node::Not(a) if sort == Sort::BOOL => Encoded::Bool(self.boolean(a).not()),
            Node::Binary(op, a, b) if sort == Sort::BOOL && op.is_bitwise() => Encoded::Bool(match op {
                IntegerOp::And => Bool::and(&[self.boolean(a), self.boolean(b)]),
                IntegerOp::Or => Bool::or(&[self.boolean(a), self.boolean(b)]),
                _ => self.boolean(a).xor(self.boolean(b)),
            }),
            _ if self.style.bit_vectors => self.encode_vector(term)?,
            _ => self.encode_integer(term)?,
        })
    }

    fn application(&mut self, term: Term) -> Option<Encoded> {
        let (terms, sort) = (self.terms, self.terms.sort(term));
        let Node::Apply(function, arguments) = terms.node(term) else { return None };
        let values: Vec<Dynamic> = arguments.iter().map(|argument| self.canonical(*argument)).collect();
        let result = if self.style.functions {
            let domain: Vec<_> = values.iter().map(Ast::get_sort).collect();
            let declaration = FuncDecl::new(function.key(), &domain.iter().collect::<Vec<_>>(), &self.z3_sort(sort));
            declaration.apply(&values.iter().map(|value| value as &dyn Ast).collect::<Vec<_>>())
        } else {
            let result = self.unknown(sort);
            let mut others = self.symbols.clone();
            others.retain(|other| terms.node(*other).label() == terms.node(term).label() && terms.sort(*other) == sort);
            if others.len() > MOST_APPLICATIONS {
                return None;
            }
            for other in others {
                let operands = terms.node(other).operands();
                if operands.iter().map(|operand| terms.sort(*operand)).eq(arguments.iter().map(|own| terms.sort(*own)))
                {
                    let same: Vec<Bool> = operands.iter().zip(&values).map(|(a, b)| self.canonical(*a).eq(b)).collect();
                    let congruence = Bool::and(&same).implies(self.canonical(other).eq(&result));
                    self.side_conditions.push(congruence);
                }
            }
            result
        };
        self.symbols.push(term);
        match self.typed(&result, sort)? {
            // No side condition can hold a function to its range at every bound argument.
            Encoded::Integer(value, _) if self.style.quantified => Some(self.wrapped(&value, terms.width(term), true)),
            encoded => Some(encoded),
        }
    }

    fn encode_real(&mut self, term: Term) -> Option<Real> {
        let (zero, one) = (numeral(&Rational::ZERO)?, numeral(&Rational::ONE)?);
        Some(match self.terms.node(term) {
            Node::Real(_) => numeral(self.terms.as_rational(term)?)?,
            Node::Add(a, b) => self.real(a) + self.real(b),
            Node::Multiply(a, b) => self.real(a) * self.real(b),
            Node::Negate(a) => self.real(a).unary_minus(),
            Node::Inverse(a) if self.style.quantified => one / self.real(a),
            Node::Sqrt(a) if self.style.quantified => self.real(a).power(numeral(&Rational::fraction(1, 2))?),
            // Each definition is guarded, as the term may lie in an arm that is not taken.
            Node::Inverse(a) => {
                let inverse = self.unknown(Sort::Real).as_real()?;
                self.side_conditions.push(Bool::or(&[self.real(a).eq(zero), (&inverse * self.real(a)).eq(one)]));
                inverse
            }
            Node::Sqrt(a) => {
                let root = self.unknown(Sort::Real).as_real()?;
                let is_root = Bool::or(&[self.real(a).lt(&zero), (&root * &root).eq(self.real(a))]);
                self.side_conditions.extend([root.ge(zero), is_root]);
                root
            }
            Node::Floor(a) => self.real(a).to_int().to_real(),
            Node::FromInteger { of, signed } if self.style.bit_vectors => self.vector(of).to_int(signed).to_real(),
            Node::FromInteger { of, signed } => self.integer(of, signed).to_real(),
            _ => return None,
        })
    }

    fn encode_vector(&self, term: Term) -> Option<Encoded> {
        let (terms, width) = (self.terms, self.terms.width(term));
        let vector = |operand| self.vector(operand);
        Some(Encoded::Vector(match terms.node(term) {
            Node::Integer(..) => BV::from_str(width, &terms.as_integer(term)?.to_string())?,
            Node::Not(a) => vector(a).bvnot(),
            Node::Binary(op, a, b) => vector_operation(op, &vector(a), &vector(b)),
            Node::Overflows(op, a, b) => {
                let (own, extra) = (terms.width(a), if op == IntegerOp::Multiply { terms.width(a) } else { 1 });
                let exact = vector_operation(op, &vector(a).sign_ext(extra), &vector(b).sign_ext(extra));
                return Some(Encoded::Bool(exact.extract(own - 1, 0).sign_ext(extra).ne(exact)));
            }
            Node::Extract(a, low) => vector(a).extract(u32::from(low) + width - 1, low.into()),
            Node::Concat(high, low) => vector(high).concat(vector(low)),
            Node::ZeroExtend(a) => vector(a).zero_ext(width - terms.width(a)),
            Node::SignExtend(a) => vector(a).sign_ext(width - terms.width(a)),
            Node::ToInteger(a) => BV::from_int(&self.real(a).to_int(), width),
            Node::Compare(relation, a, b) => {
                return Some(Encoded::Bool(match relation {
                    Relation::Equal => vector(a).eq(vector(b)),
                    Relation::Less => vector(a).bvslt(vector(b)),
                    Relation::UnsignedLess => vector(a).bvult(vector(b)),
                }));
            }
            _ => return None,
        }))
    }

    /// Copies the values of the query's symbols. An irrational one becomes a rational near it.
    pub fn read_model(&mut self, found: &z3::Model, model: &mut Model) {
        let terms = self.terms;
        for symbol in std::mem::take(&mut self.symbols) {
            let mut value = |term| read_number(&found.eval(&self.canonical(term), true)?, terms.sort(term));
            let Some(result) = value(symbol) else { continue };
            match terms.node(symbol) {
                Node::Variable(number) => drop(model.variables.insert((number, terms.sort(symbol)), result)),
                Node::Apply(function, arguments) => {
                    if let Some(arguments) = arguments.iter().map(|argument| value(*argument)).collect() {
                        model.functions.insert((function.key(), arguments), result);
                    }
                }
                _ => {}
            }
        }
    }
}

pub(super) fn vector_operation(op: IntegerOp, a: &BV, b: &BV) -> BV {
    match op {
        IntegerOp::Add => a.bvadd(b),
        IntegerOp::Subtract => a.bvsub(b),
        IntegerOp::Multiply => a.bvmul(b),
        IntegerOp::UnsignedDivide => a.bvudiv(b),
        IntegerOp::SignedDivide => a.bvsdiv(b),
        IntegerOp::UnsignedRemainder => a.bvurem(b),
        IntegerOp::SignedRemainder => a.bvsrem(b),
        IntegerOp::And => a.bvand(b),
        IntegerOp::Or => a.bvor(b),
        IntegerOp::Xor => a.bvxor(b),
        IntegerOp::ShiftLeft => a.bvshl(b),
        IntegerOp::LogicalShiftRight => a.bvlshr(b),
        IntegerOp::ArithmeticShiftRight => a.bvashr(b),
    }
}

/// From text, since the crate's numeric constructor truncates to 32 bits.
pub(super) fn numeral(value: &Rational) -> Option<Real> {
    Real::from_rational_str(&value.numerator().to_string(), &value.denominator().to_string())
}

/// From text, since the crate's accessors stop at 64 bits.
fn read_number(value: &Dynamic, sort: Sort) -> Option<Number> {
    let mut text = value.to_string();
    if text.starts_with("(root-obj") {
        text = value.as_real()?.approx(30).replace('?', "");
    }
    let bits = match text.split_at_checked(2) {
        Some(("#x", digits)) => Some(u128::from_str_radix(digits, 16).ok()?),
        Some(("#b", digits)) => Some(u128::from_str_radix(digits, 2).ok()?),
        _ => bool::from_str(&text).ok().map(u128::from),
    };
    if let Some(bits) = bits {
        return Some(Number::Bits(bits));
    }
    // What remains is a decimal, perhaps within `(- ...)` and `(/ ... ...)`.
    let words = text.split(['(', ')', ' ', '\n', '/', '-']).filter(|word| !word.is_empty());
    let magnitude: Rational = words.collect::<Vec<_>>().join("/").parse().ok()?;
    Some(Number::of_sort(&if text.contains('-') { -&magnitude } else { magnitude }, sort))
}
