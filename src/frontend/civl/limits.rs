//! The limits that the premises of a quantifier put on its integer variables.

use super::{
    code::{Code, c},
    expressions::{Expr, Form},
    parser::{Parser, Storage},
    types::Type,
};

/// Small enough that no product of factors overflows here.
const LARGEST_FACTOR: i64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

/// An inclusive limit on a variable. It may be loose, because the restriction is still evaluated for each value.
pub(super) struct Limit {
    pub code: Code,
    pub mentions: u64,
    /// How many premises come before the last one that it rests on.
    pub position: usize,
}

/// Says that a sum is at most 0, or less than 0. The sum is exact, as in CIVL.
pub(super) struct Inequality<'e> {
    /// The factor of each variable that is not yet bound, by its bit in [`Expr::mentions`].
    variables: Vec<(u64, i64)>,
    /// The other terms, with their factors.
    known: Vec<(&'e Expr, i64)>,
    is_strict: bool,
    position: usize,
}

impl Parser<'_> {
    /// The premises that are linear in the variables from the one with bit `outermost` inwards, simplest first.
    pub fn inequalities<'e>(&self, premises: &[&'e Expr], outermost: u64) -> Vec<Inequality<'e>> {
        let mut found = Vec::new();
        for (position, premise) in premises.iter().enumerate() {
            let Form::Binary(left, right) = &premise.form else { continue };
            let operator = self.unit.text(premise.at);
            let signs: &[i64] = match operator {
                "<" | "<=" => &[1],
                ">" | ">=" => &[-1],
                "==" => &[1, -1],
                _ => &[],
            };
            for sign in signs {
                let is_strict = matches!(operator, "<" | ">");
                let mut sum = Inequality { variables: Vec::new(), known: Vec::new(), is_strict, position };
                if self.add(&mut sum, left, *sign, outermost).and(self.add(&mut sum, right, -sign, outermost)).is_some()
                {
                    sum.variables.retain(|(_, factor)| *factor != 0);
                    found.push(sum);
                }
            }
        }
        found.sort_by_key(|sum| sum.variables.iter().map(|(_, factor)| factor.abs()).sum::<i64>());
        found
    }

    /// Adds `factor * term`, unless that is not linear.
    fn add<'e>(&self, sum: &mut Inequality<'e>, term: &'e Expr, factor: i64, outermost: u64) -> Option<()> {
        if !matches!(term.ty, Type::Integer { .. }) || factor.abs() > LARGEST_FACTOR {
            return None;
        }
        let mut add = |term, times: i64| self.add(sum, term, factor.checked_mul(times)?, outermost);
        match (&term.form, self.unit.text(term.at), self.storage_of(term)) {
            _ if term.mentions < outermost => sum.known.push((term, factor)),
            (_, _, Some(Storage::Bound(bit))) => match sum.variables.iter_mut().find(|(known, _)| known == bit) {
                Some((_, total)) => *total += factor,
                None => sum.variables.push((*bit, factor)),
            },
            (Form::Negation(operand), ..) => add(operand, -1)?,
            (Form::Binary(left, right), "+", _) => add(left, 1).and(add(right, 1))?,
            (Form::Binary(left, right), "-", _) => add(left, 1).and(add(right, -1))?,
            (Form::Binary(left, right), "<<", _) => {
                add(left, 2_i64.checked_pow(self.literal(right)?.try_into().ok()?)?)?
            }
            (Form::Binary(left, right), "*", _) => match self.literal(left) {
                Some(times) => add(right, times)?,
                None => add(left, self.literal(right)?)?,
            },
            _ => return None,
        }
        Some(())
    }

    /// The value of a small integer that is made of literals.
    fn literal(&self, expr: &Expr) -> Option<i64> {
        let value = match (&expr.form, self.unit.text(expr.at)) {
            (Form::Number, text) if !text.starts_with('0') => {
                text.trim_end_matches(['u', 'U', 'l', 'L']).parse().ok()?
            }
            (Form::Negation(operand), _) => -self.literal(operand)?,
            (Form::Binary(left, right), "+") => self.literal(left)? + self.literal(right)?,
            (Form::Binary(left, right), "-") => self.literal(left)? - self.literal(right)?,
            (Form::Binary(left, right), "*") => self.literal(left)? * self.literal(right)?,
            _ => return None,
        };
        (value.abs() <= LARGEST_FACTOR).then_some(value)
    }

    /// A limit on the variable `subject`. Limits on the others count: `i < j && j < n` limits `i`.
    /// `visited` keeps that from circling.
    pub fn stated_limit(
        &self,
        at: usize,
        all: &[Inequality<'_>],
        subject: u64,
        side: Side,
        visited: u64,
    ) -> Option<Limit> {
        all.iter().filter(|sum| sum.variables.iter().all(|(bit, _)| bit & visited == 0)).find_map(|sum| {
            let (_, own) = sum.variables.iter().find(|(bit, _)| *bit == subject)?;
            if (*own > 0) != (side == Side::Upper) {
                return None;
            }
            // The least that the rest of the sum can be.
            let code = c!(at, if sum.is_strict { "1L" } else { "0L" });
            let mut rest = Limit { code, mentions: 0, position: sum.position };
            let known = sum.known.iter().map(|(term, factor)| {
                Some((Limit { code: self.widen(term), mentions: term.mentions, position: 0 }, *factor))
            });
            let others = sum.variables.iter().filter(|(bit, _)| *bit != subject).map(|(bit, factor)| {
                let side = if *factor > 0 { Side::Lower } else { Side::Upper };
                Some((self.stated_limit(at, all, *bit, side, visited | subject)?, *factor))
            });
            for term in known.chain(others) {
                let (Limit { code, mentions, position }, factor) = term?;
                let sign = if factor < 0 { "-" } else { "+" };
                let times = if factor.abs() == 1 { String::new() } else { format!("{} *", factor.abs()) };
                rest.code.push(&c!(at, "@sign @times @code", sign, times, code));
                (rest.mentions, rest.position) = (rest.mentions | mentions, rest.position.max(position));
            }
            // Whichever way the division rounds, it loses no integer.
            let sign = if *own > 0 { "-" } else { "" };
            let divisor = if own.abs() == 1 { String::new() } else { format!("/ {}", own.abs()) };
            Some(Limit { code: c!(at, "(@sign(@code) @divisor)", sign, code = rest.code, divisor), ..rest })
        })
    }
}
