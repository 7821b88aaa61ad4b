//! Ranges, the variables that run over them, and `$for`.

use std::rc::Rc;

use super::{
    code::{Code, c},
    expressions::{Expr, Form},
    parser::{Parsed, Parser, Storage, fault},
    types::Type,
};

/// A variable of `$for`, `$lambda` or a quantifier.
pub(super) struct BoundVariable {
    pub name: usize,
    pub ty: Type,
    pub type_code: Code,
    /// What follows the `:` of its group.
    pub range: Option<Expr>,
}

/// The values of a range, after `setup`: `first`, and so on by `step`, `count` in all.
pub(super) struct Progression {
    pub setup: Code,
    pub first: Code,
    pub step: Code,
    pub count: Code,
}

impl Parser<'_> {
    /// An integer as a `long`. Its outer sums are taken exactly, as CIVL does: `n - 1` is -1 for an unsigned 0.
    pub fn widen(&self, value: &Expr) -> Code {
        let (at, code) = (value.at, &value.code);
        match (&value.form, &value.ty) {
            (Form::Binary(left, right), _)
                if matches!(self.unit.text(at), "+" | "-")
                    && matches!((&left.ty, &right.ty), (Type::Integer { .. }, Type::Integer { .. })) =>
            {
                c!(
                    at,
                    "(@left @operator @right)",
                    left = self.widen(left),
                    operator = Code::token(at),
                    right = self.widen(right)
                )
            }
            (Form::Number, Type::Integer { is_signed: true, bits: 32 }) | (_, Type::Integer { bits: ..=32, .. }) => {
                c!(at, "(long)(@code)", code)
            }
            (_, Type::Integer { is_signed: false, .. }) => c!(at, "__symrs_unsigned_bound(@code)", code),
            _ => c!(at, "__symrs_signed_bound(@code)", code),
        }
    }

    pub fn range(&self, at: usize, low: Expr, high: Expr, step: Option<Expr>) -> Parsed<Expr> {
        let parts: Vec<_> = [&low, &high].into_iter().chain(&step).collect();
        if let Some(part) = parts.iter().find(|part| !matches!(part.ty, Type::Integer { .. } | Type::Other)) {
            return fault(
                part.at,
                "a range is made of integers; for reals, write `(double x | low <= x && x <= high)`",
            );
        }
        let values = parts.iter().map(|part| self.widen(part)).chain(step.is_none().then(|| c!(at, "1")));
        let code = c!(at, "((struct __symrs_range){ @values })", values = Code::join(at, ",", values));
        let range = Expr { is_constant: false, ..Expr::computed(at, code, Type::Range, &parts) };
        Ok(if step.is_some() { range } else { Expr { form: Form::Range(Rc::new(low), Rc::new(high)), ..range } })
    }

    /// `int i, j : range; double x`, declared in the current scope.
    pub fn bound_variables(&mut self, storage: fn(&mut Self) -> Parsed<Storage>) -> Parsed<Vec<BoundVariable>> {
        let mut variables = Vec::new();
        loop {
            let type_name = self.type_name()?;
            let mut names = vec![self.name()?];
            while self.peek() == "," && !self.starts_type(self.next + 1) {
                self.next += 1;
                names.push(self.name()?);
            }
            let range = self.accept(":").map(|_| self.range_operand()).transpose()?;
            for name in names {
                let storage = storage(self)?;
                self.declare_variable(name, type_name.ty.clone(), storage);
                let type_code = c!(name, "__typeof__(@code)", code = type_name.code);
                variables.push(BoundVariable { name, ty: type_name.ty.clone(), type_code, range: range.clone() });
            }
            if self.accept(";").or_else(|| self.accept(",")).is_none() {
                return Ok(variables);
            }
        }
    }

    /// The integers from `low` to `high`. The count may be symbolic, or negative.
    pub fn interval(&self, at: usize, low: &Code, high: &Code) -> Progression {
        let [first, count] = ["first", "count"].map(|purpose| c!(at, "@name", name = self.fresh(purpose)));
        let setup = c!(at, "long @first = @low, @count = @high - @first + 1;", first, low, count, high);
        Progression { setup, first, step: c!(at, "1"), count }
    }

    pub fn progression(&self, range: &Expr) -> Parsed<Progression> {
        match (&range.form, &range.ty) {
            (Form::Range(low, high), _) => Ok(self.interval(range.at, &self.widen(low), &self.widen(high))),
            (_, Type::Range) => Ok(self.stored_range(range.at, &range.code)),
            _ => fault(range.at, "expected a range, such as `0 .. n - 1`"),
        }
    }

    /// The values of each variable that has a range, for nested loops. The first variable of a group evaluates
    /// the range for all, since its own name may hide one in the range.
    pub fn progressions(&self, variables: &[BoundVariable]) -> Parsed<Vec<Option<Progression>>> {
        let (mut all, mut previous): (Vec<Option<Progression>>, _) = (Vec::new(), None);
        for range in variables.iter().map(|variable| variable.range.as_ref()) {
            all.push(match (range, all.last()) {
                (Some(range), Some(Some(shared))) if previous == Some(range.at) => {
                    let count = c!(range.at, "@name", name = self.fresh("count"));
                    let setup = c!(range.at, "long @count = @shared;", count, shared = shared.count);
                    Some(Progression { setup, first: shared.first.clone(), step: shared.step.clone(), count })
                }
                _ => range.map(|range| self.progression(range)).transpose()?,
            });
            previous = range.map(|range| range.at);
        }
        Ok(all)
    }

    /// A `struct __symrs_range`. The count is concrete.
    fn stored_range(&self, at: usize, range: &Code) -> Progression {
        let [name, first, step, count] =
            ["range", "first", "step", "count"].map(|purpose| c!(at, "@name", name = self.fresh(purpose)));
        let template = "struct __symrs_range @name = @range;
                        long @step = __symrs_split(@name.step), @first = @step > 0 ? @name.low : @name.high,
                             @count = __symrs_range_count(@name.high - @name.low, @step);";
        Progression { setup: c!(at, template, name, range, step, first, count), first, step, count }
    }

    /// `$for (int i, j : domain) body` is one loop, so that `break` leaves it and `continue` takes the next tuple.
    pub fn domain_loop(&mut self) -> Parsed<Code> {
        let at = self.next;
        self.next += 1;
        self.expect("(")?;
        let variables = self.bound_variables(|_| Ok(Storage::Automatic))?;
        let domain = match (&variables[0].range, variables.last().and_then(|last| last.range.as_ref())) {
            (Some(first), Some(last)) if first.at == last.at => first,
            _ => return fault(at, "`$for` needs one range or domain, as in `$for (int i : 0 .. n - 1)`"),
        };
        self.expect(")")?;
        let body = self.statement()?.code;

        let (mut setup, dimension) = (Code::default(), variables.len());
        let ranges = if matches!(domain.ty, Type::Domain) {
            let name = self.fresh("domain");
            let template =
                "struct __symrs_domain @name = @domain; __symrs_check_dimension(@name.dimension, @dimension);";
            setup = c!(at, template, name, domain = domain.code, dimension);
            (0..dimension).map(|index| self.stored_range(at, &c!(at, "@name.ranges[@index]", name, index))).collect()
        } else if dimension == 1 {
            vec![self.progression(domain)?]
        } else {
            return fault(domain.at, "several variables need a domain, as in `($domain){0 .. n, 0 .. m}`");
        };
        let counter = self.fresh("tuple");
        let (mut declarations, mut position) = (Code::default(), c!(at, "@counter", counter));
        for (index, (variable, range)) in variables.iter().zip(&ranges).enumerate().rev() {
            let Progression { first, step, count, .. } = range;
            let digit = if index == 0 { position.clone() } else { c!(at, "@position % @count", position, count) };
            let (ty, name) = (&variable.type_code, Code::token(variable.name));
            declarations = c!(
                at,
                "@ty @name = @first + (@digit) * @step; @declarations",
                ty,
                name,
                first,
                digit,
                step,
                declarations
            );
            position = c!(at, "@position / @count", position, count);
        }
        setup.push(&ranges.iter().map(|range| range.setup.clone()).collect());
        let total = Code::join(at, "*", ranges.into_iter().map(|range| range.count));
        let template = "{ @setup for (long @counter = 0; @counter < @total; @counter++) { @declarations @body } }";
        Ok(c!(at, template, setup, counter, total, declarations, body))
    }
}
