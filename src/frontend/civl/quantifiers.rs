//! `$forall`, `$exists` and `$sum`. A variable with known bounds becomes a loop that accumulates
//! without leaving early, which the executor runs without forking. Any other goes to the solver.

use super::{
    code::{Code, c},
    expressions::{Expr, Form},
    limits::{Limit, Side},
    parser::{Parsed, Parser, Storage, fault},
    ranges::{BoundVariable, Progression},
    types::Type,
};

/// A longer range goes to the solver, unless the variable addresses memory.
const LONGEST_EXPANSION: usize = 4096;
/// In scope at once. Each may double the code, which has a loop for it and a form for the solver.
const MOST_VARIABLES: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Quantifier {
    Forall,
    Exists,
    Sum,
}

struct Formula<'e> {
    at: usize,
    quantifier: Quantifier,
    /// The type of its value, as a specifier.
    result_type: Code,
    /// Conditions that every assignment that matters satisfies, in the order of their evaluation.
    premises: Vec<&'e Expr>,
}

impl Parser<'_> {
    pub fn quantifier(&mut self) -> Parsed<Expr> {
        let (outer, writes) = (self.bound_count, self.writes);
        let (at, name) = (self.next, self.peek());
        let result = self.scoped(Self::formula);
        self.bound_count = outer;
        let outer_variables = (1 << outer) - 1;
        self.indexing &= outer_variables;
        if self.writes != writes {
            return fault(at, format!("`{name}` cannot have side effects; move the assignment out of it"));
        }
        result.map(|expr| Expr { mentions: expr.mentions & outer_variables, ..expr })
    }

    fn bind(&mut self) -> Parsed<Storage> {
        if self.bound_count == MOST_VARIABLES {
            return fault(self.next, "too many quantified variables are in scope; split the formula up");
        }
        self.bound_count += 1;
        Ok(Storage::Bound(1 << (self.bound_count - 1)))
    }

    fn formula(&mut self) -> Parsed<Expr> {
        let (at, outer) = (self.next, self.bound_count);
        let quantifier = match self.peek() {
            "$forall" => Quantifier::Forall,
            "$exists" => Quantifier::Exists,
            _ => Quantifier::Sum,
        };
        self.next += 1;
        self.expect("(")?;
        let variables = self.bound_variables(Self::bind)?;
        let was_in_restriction = std::mem::replace(&mut self.is_in_restriction, true);
        let restriction = self.accept("|").map(|_| self.nested(Self::conditional)).transpose()?;
        self.is_in_restriction = was_in_restriction;
        self.expect(")")?;
        let body = self.assignment()?;

        let mut premises = Vec::new();
        restriction.iter().for_each(|restriction| self.conjuncts(restriction, &mut premises));
        let (holds, value) = (restriction.as_ref().map_or(c!(at, "1"), |holds| holds.code.clone()), &body.code);
        let (mut ty, mut result_type) = (Type::INT, c!(at, "int"));
        let mut code = match quantifier {
            Quantifier::Forall => {
                self.hypotheses(&body, &mut premises);
                c!(at, "(!(@holds) || (@value))", holds, value)
            }
            Quantifier::Exists => {
                self.conjuncts(&body, &mut premises);
                c!(at, "((@holds) && (@value))", holds, value)
            }
            Quantifier::Sum => {
                let declare = |variable: &BoundVariable| {
                    c!(at, "@ty @name;", ty = variable.type_code, name = Code::token(variable.name))
                };
                let declarations: Code = variables.iter().map(declare).collect();
                (ty, result_type) = (
                    body.ty.common(&Type::INT),
                    c!(at, "__typeof__(({ @declarations +(@value); }))", declarations, value),
                );
                c!(at, "((@holds) ? (@value) : 0)", holds, value)
            }
        };
        let formula = Formula { at, quantifier, result_type, premises };
        let ranges = self.progressions(&variables)?;
        for ((variable, values), depth) in variables.iter().zip(ranges).zip(outer..self.bound_count).rev() {
            code = self.quantify(&formula, variable, values, 1 << depth, &code)?;
        }
        let parts = variables.iter().filter_map(|variable| variable.range.as_ref()).chain(&restriction).chain([&body]);
        Ok(Expr { is_constant: false, ..Expr::computed(at, code, ty, &parts.collect::<Vec<_>>()) })
    }

    pub fn conjuncts<'e>(&self, formula: &'e Expr, found: &mut Vec<&'e Expr>) {
        match &formula.form {
            Form::Binary(left, right) if self.unit.text(formula.at) == "&&" => {
                self.conjuncts(left, found);
                self.conjuncts(right, found);
            }
            _ => found.push(formula),
        }
    }

    /// The conditions without which `formula` is true at once.
    fn hypotheses<'e>(&self, formula: &'e Expr, found: &mut Vec<&'e Expr>) {
        match (&formula.form, self.unit.text(formula.at)) {
            (Form::Binary(premise, conclusion), "=>") => {
                self.conjuncts(premise, found);
                self.hypotheses(conclusion, found);
            }
            (Form::Binary(first, _), "||") => self.hypotheses(first, found),
            (Form::Not(premise), _) => self.conjuncts(premise, found),
            _ => {}
        }
    }

    /// Closes `inner` over one variable, whose bit in [`Expr::mentions`] is `bit`.
    fn quantify(
        &mut self,
        formula: &Formula<'_>,
        variable: &BoundVariable,
        values: Option<Progression>,
        bit: u64,
        inner: &Code,
    ) -> Parsed<Code> {
        let (at, name) = (formula.at, Code::token(variable.name));
        let (values, mentions, guard) = match (variable.range.as_ref().zip(values), &variable.ty) {
            (Some((range, values)), Type::Integer { .. }) => (values, range.mentions, c!(at, "1")),
            (Some((range, _)), _) => {
                return fault(range.at, "only an integer can run over a range; use `|` and a condition");
            }
            (None, _) => match [Side::Lower, Side::Upper].map(|side| self.limit(formula, variable, bit, side)) {
                [Some(low), Some(high)] => {
                    // Premises before the limits may be what makes it safe to evaluate them.
                    let earlier = formula.premises[..low.position.max(high.position)].iter();
                    let guards = earlier.filter(|premise| premise.mentions < bit);
                    let guard =
                        guards.fold(c!(at, "1"), |all, premise| c!(at, "@all && (@next)", all, next = premise.code));
                    (self.interval(at, &low.code, &high.code), low.mentions | high.mentions, guard)
                }
                _ => return self.by_solver(formula, variable, &c!(at, "1"), inner),
            },
        };
        let Progression { setup, first, step, count } = values;
        let [result, most, index] = ["result", "most", "index"].map(|purpose| self.fresh(purpose));
        let (empty, accumulate) = match formula.quantifier {
            Quantifier::Forall => ("1", c!(at, "@result &= @index >= @count || @inner;", result, index, count, inner)),
            Quantifier::Exists => ("0", c!(at, "@result |= @index < @count && @inner;", result, index, count, inner)),
            Quantifier::Sum => ("0", c!(at, "@result += @index < @count ? @inner : 0;", result, index, count, inner)),
        };
        let template =
            "for (long @index = 0; @index < @most; @index++) { @ty @name = @first + @index * @step; @accumulate }";
        let expansion = c!(at, template, index, most, ty = variable.type_code, name, first, step, accumulate);
        let is_interval = variable.range.as_ref().is_none_or(|range| matches!(range.form, Form::Range(..)));
        let choice = if self.indexing & bit != 0 || formula.quantifier == Quantifier::Sum || !is_interval {
            self.indexing |= mentions;
            let template = "if (@most > @longest) @most = @count = @count > 0 ? __symrs_split(@count) : 0; @expansion";
            c!(at, template, most, longest = LONGEST_EXPANSION, count, expansion)
        } else {
            let inside = c!(at, "@first <= (long)@name && (long)@name < @first + @count", first, name, count);
            let solved = self.by_solver(formula, variable, &inside, inner)?;
            let template = "if (@most > @longest) @result = @solved; else @expansion";
            c!(at, template, most, longest = LONGEST_EXPANSION, result, solved, expansion)
        };
        let template = "({ @ty @result = @empty;
                           if (@guard) { @setup long @most = __symrs_upper_bound(@count); @choice } @result; })";
        Ok(c!(at, template, ty = formula.result_type, result, empty, guard, setup, most, count, choice))
    }

    fn by_solver(&self, formula: &Formula<'_>, variable: &BoundVariable, inside: &Code, inner: &Code) -> Parsed<Code> {
        let (at, ty) = (formula.at, &variable.type_code);
        let value = match variable.ty {
            Type::Integer { .. } => c!(at, "__symrs_bind_integer(8 * sizeof(@ty), (@ty)-1 < 0)", ty),
            Type::Real => c!(at, "__symrs_bind_real()"),
            _ => return fault(variable.name, "a quantified variable must be an integer or a real"),
        };
        let closed = match formula.quantifier {
            Quantifier::Forall => c!(at, "__symrs_forall(!(@inside) || @inner)", inside, inner),
            Quantifier::Exists => c!(at, "!__symrs_forall(!(@inside && @inner))", inside, inner),
            Quantifier::Sum => return fault(variable.name, "`$sum` needs a range, as in `$sum (int i : 0 .. n - 1)`"),
        };
        Ok(c!(at, "({ @ty @name = @value; @closed; })", ty, name = Code::token(variable.name), value, closed))
    }

    fn limit(&self, formula: &Formula<'_>, variable: &BoundVariable, bit: u64, side: Side) -> Option<Limit> {
        let Type::Integer { bits, is_signed } = variable.ty else { return None };
        let from_type = match (side, is_signed, bits) {
            (Side::Lower, false, _) => Some("0"),
            (Side::Upper, _, 1) => Some("1"),
            _ => None,
        };
        self.stated_limit(formula.at, &self.inequalities(&formula.premises, bit), bit, side, 0)
            .or_else(|| from_type.map(|value| Limit { code: c!(formula.at, value), mentions: 0, position: 0 }))
            .or_else(|| self.witness_limit(formula, bit, side))
    }

    /// A witness for `$exists` must lie within any array that a premise is sure to index with it.
    fn witness_limit(&self, formula: &Formula<'_>, bit: u64, side: Side) -> Option<Limit> {
        let at = formula.at;
        let mut premises = formula.premises.iter().enumerate().filter(|_| formula.quantifier == Quantifier::Exists);
        let (position, array) =
            premises.find_map(|(position, premise)| Some((position, self.indexed_array(premise, bit)?)))?;
        let last = c!(at, "((long)(sizeof(@array) / sizeof(*(@array))) - 1)", array = array.code);
        Some(Limit { code: if side == Side::Upper { last } else { c!(at, "0") }, mentions: array.mentions, position })
    }

    fn indexed_array<'e>(&self, expr: &'e Expr, bit: u64) -> Option<&'e Expr> {
        match &expr.form {
            Form::Index(array, index) => {
                let is_direct = matches!(self.storage_of(index), Some(Storage::Bound(found)) if *found == bit);
                let is_sized = matches!(array.ty, Type::Array(_, length) if length != super::types::Length::Open);
                if is_direct && is_sized && array.mentions < bit { Some(array) } else { self.indexed_array(array, bit) }
            }
            Form::Binary(left, _) if matches!(self.unit.text(expr.at), "&&" | "||" | "=>") => {
                self.indexed_array(left, bit)
            }
            Form::Binary(left, right) => self.indexed_array(left, bit).or_else(|| self.indexed_array(right, bit)),
            Form::Not(operand) => self.indexed_array(operand, bit),
            _ => None,
        }
    }
}
