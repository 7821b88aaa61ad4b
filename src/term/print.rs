//! Terms as people would write them.

use super::{IntegerOp, Node, NormalForms, Rational, Relation, Term, Terms, polynomial::Polynomial, to_signed};

/// A term is cut short after this many operations.
const MOST_PARTS: usize = 120;
const EXPANSION_BUDGET: usize = 2000;

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Loose,
    Sum,
    Product,
    Atom,
}

/// Prints terms; small polynomials come out expanded and sorted.
pub(crate) struct Printer<'p, 'a> {
    terms: &'p Terms<'a>,
    name: &'p dyn Fn(u32) -> String,
    forms: NormalForms<'a>,
    parts_left: usize,
}

impl<'p, 'a> Printer<'p, 'a> {
    pub fn new(terms: &'p Terms<'a>, name: &'p dyn Fn(u32) -> String) -> Self {
        Self { terms, name, forms: NormalForms::new(terms), parts_left: 0 }
    }

    pub fn print(&mut self, term: Term) -> String {
        self.parts_left = MOST_PARTS;
        self.operand(term, Binding::Loose)
    }

    fn operand(&mut self, term: Term, needed: Binding) -> String {
        let Some(parts_left) = self.parts_left.checked_sub(1) else { return "...".into() };
        self.parts_left = parts_left;
        let (text, binding) = self.expanded(term).unwrap_or_else(|| self.as_built(term));
        if binding < needed { format!("({text})") } else { text }
    }

    fn expanded(&mut self, term: Term) -> Option<(String, Binding)> {
        let is_arithmetic = matches!(
            self.terms.node(term),
            Node::Add(..)
                | Node::Multiply(..)
                | Node::Negate(_)
                | Node::Inverse(_)
                | Node::Binary(IntegerOp::Add | IntegerOp::Subtract | IntegerOp::Multiply, ..)
        );
        let form = is_arithmetic.then(|| self.forms.form(self.terms, term, EXPANSION_BUDGET))??;
        if form.numerator.0.len() > 24 || form.denominator.len() > 3 {
            return None;
        }
        let (mut text, mut binding) = self.polynomial(&form.numerator);
        for &(factor, exponent) in &form.denominator {
            let (divisor, divisor_binding) = self.polynomial(&self.forms.factors[factor as usize].clone());
            let wrap = |text: String, is_loose: bool| if is_loose { format!("({text})") } else { text };
            let divisor = power(wrap(divisor, divisor_binding < Binding::Atom), exponent);
            text = format!("{}/{divisor}", wrap(text, binding < Binding::Product));
            binding = Binding::Product;
        }
        Some((text, binding))
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> (String, Binding) {
        let mut summands: Vec<(Vec<String>, &Rational)> = Vec::new();
        for (monomial, coefficient) in &polynomial.0 {
            let powers = self.forms.ring.powers(*monomial).iter();
            let mut factors: Vec<_> = powers
                .map(|&(atom, exponent)| power(self.operand(self.forms.atoms[atom as usize], Binding::Atom), exponent))
                .collect();
            factors.sort();
            summands.push((factors, coefficient));
        }
        summands.sort_by_key(|(factors, _)| (factors.is_empty(), factors.clone()));
        let mut text = String::new();
        let mut binding = Binding::Atom;
        for (mut factors, coefficient) in summands {
            if factors.is_empty() || coefficient.abs() != Rational::ONE {
                factors.insert(0, coefficient.abs().to_string());
            }
            binding = match (text.is_empty() && !coefficient.is_negative(), factors.len()) {
                (true, 1) if coefficient.is_integer() => Binding::Atom,
                (true, _) => Binding::Product,
                (false, _) => Binding::Sum,
            };
            text += [[" + ", " - "], ["", "-"]][usize::from(text.is_empty())][usize::from(coefficient.is_negative())];
            text += &factors.join("*");
        }
        (if text.is_empty() { "0".into() } else { text }, binding)
    }

    fn call(&mut self, name: &str, arguments: &[Term]) -> (String, Binding) {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.operand(*argument, Binding::Loose)).collect();
        (format!("{name}({})", arguments.join(", ")), Binding::Atom)
    }

    fn infix(&mut self, a: Term, symbol: &str, b: Term, needed: Binding, own: Binding) -> (String, Binding) {
        (format!("{}{symbol}{}", self.operand(a, needed), self.operand(b, needed)), own)
    }

    fn as_built(&mut self, term: Term) -> (String, Binding) {
        use Binding::{Atom, Loose, Product, Sum};
        let terms = self.terms;
        let width = terms.width(term);
        let number = |text: String| {
            let binding = if text.contains(['-', '/']) { Sum } else { Atom };
            (text, binding)
        };
        if let Some(value) = terms.as_integer(term) {
            return number(if width == 1 { value.to_string() } else { to_signed(value, width).to_string() });
        }
        if let Some(value) = terms.as_rational(term) {
            return number(if value.size() > 400 { format!("~{:e}", value.to_f64()) } else { value.to_string() });
        }
        match terms.node(term) {
            Node::Infinity { negative } => number(if negative { "-inf" } else { "inf" }.into()),
            Node::Variable(number) => ((self.name)(number), Atom),
            Node::Not(a) => match terms.node(a) {
                Node::Compare(Relation::Equal, a, b) => self.infix(a, " != ", b, Sum, Loose),
                Node::Compare(_, a, b) => self.infix(a, " >= ", b, Sum, Loose),
                _ => (format!("{}{}", if width == 1 { '!' } else { '~' }, self.operand(a, Atom)), Product),
            },
            Node::Binary(op, a, b) => self.infix(a, &symbol(op, width), b, Atom, Loose),
            Node::Overflows(op, a, b) => {
                (format!("overflows({})", self.infix(a, &symbol(op, 0), b, Atom, Loose).0), Atom)
            }
            Node::Extract(a, 0) => (format!("(int{width}_t){}", self.operand(a, Atom)), Product),
            Node::Extract(a, low) => (format!("(int{width}_t)({} >> {low})", self.operand(a, Atom)), Product),
            Node::Concat(a, b) => self.infix(a, &format!(" << {} | ", terms.width(b)), b, Atom, Loose),
            Node::ZeroExtend(a) | Node::SignExtend(a) | Node::FromInteger { of: a, .. } | Node::ToInteger(a) => {
                self.expanded(a).unwrap_or_else(|| (self.operand(a, Atom), Atom))
            }
            Node::RealBits(a) => self.call("bits", &[a]),
            Node::Add(a, b) => self.infix(a, " + ", b, Sum, Sum),
            Node::Multiply(a, b) => self.infix(a, "*", b, Product, Product),
            Node::Negate(a) => (format!("-{}", self.operand(a, Product)), Sum),
            Node::Inverse(a) => (format!("(1/{})", self.operand(a, Atom)), Atom),
            Node::Sqrt(a) => self.call("sqrt", &[a]),
            Node::Floor(a) => self.call("floor", &[a]),
            Node::Compare(Relation::Equal, a, b) => self.infix(a, " == ", b, Sum, Loose),
            Node::Compare(_, a, b) => self.infix(a, " < ", b, Sum, Loose),
            Node::Select(condition, a, b) => match terms.as_abs(term) {
                Some(inner) => self.call("fabs", &[inner]),
                None => {
                    let condition = self.operand(condition, Loose);
                    (format!("{condition} ? {}", self.infix(a, " : ", b, Sum, Loose).0), Loose)
                }
            },
            Node::Apply(function, arguments) => self.call(function.name, arguments),
            Node::Forall(variable, body) => self.call("forall", &[variable, body]),
            Node::NotANumber => ("nan".into(), Atom),
            Node::Untyped(_) => ("<arbitrary>".into(), Atom),
            _ => ("<undefined>".into(), Atom),
        }
    }
}

fn power(base: String, exponent: u32) -> String {
    if exponent == 1 { base } else { format!("{base}^{exponent}") }
}

impl IntegerOp {
    /// As C writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::UnsignedDivide | Self::SignedDivide => "/",
            Self::UnsignedRemainder | Self::SignedRemainder => "%",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::ShiftLeft => "<<",
            Self::LogicalShiftRight | Self::ArithmeticShiftRight => ">>",
        }
    }
}

fn symbol(op: IntegerOp, width: u32) -> String {
    let is_logical = width == 1 && matches!(op, IntegerOp::And | IntegerOp::Or);
    format!(" {} ", op.symbol().repeat(1 + usize::from(is_logical)))
}
