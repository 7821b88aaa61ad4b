//! Functions that have no body.

use crate::{
    exec::{Flow, Machine},
    ir::{Call, Type},
    memory::Value,
    term::{Elementary, Flags, Function, Interval, Sort, Term},
};

impl Machine<'_> {
    fn finite_number(&mut self, value: Value, ty: Type) -> Flow<Term> {
        let number = self.number(value, ty)?;
        if self.terms.has(number, Flags::INFINITY) { Err(self.not_modelled()) } else { Ok(number) }
    }

    pub(in crate::exec) fn apply_abstract(&mut self, name: &str, call: &Call) -> Flow<Value> {
        let arguments = call.arguments.iter().zip(&call.signature.parameters);
        let arguments: Vec<Term> =
            arguments.map(|(register, ty)| self.finite_number(self.operand(*register), *ty)).collect::<Flow<_>>()?;
        let sort = call.signature.results[0].sort();
        let application = self.terms.apply(Function { name, approximate: false }, &arguments, sort);
        self.guided_application(application).map(|value| Value::of(&self.terms, value))
    }

    pub(in crate::exec) fn apply_approximate(&mut self, name: Value, x: Value, y: Value) -> Flow<Value> {
        let name = self.read_text(name)?;
        let arguments = [self.finite_number(x, Type::Real(64))?, self.finite_number(y, Type::Real(64))?];
        let function = Function { name: &name, approximate: true };
        // Of the elementary functions only the cube root is rational anywhere but at 0 and 1.
        let may_be_rational = |known| known == Elementary::Cbrt || [Term::ZERO, Term::ONE].contains(&arguments[0]);
        let known = Elementary::of(&function).filter(|known| may_be_rational(*known));
        let image =
            known.zip(self.terms.as_rational(arguments[0])).map(|(known, x)| known.image(&Interval::point(x.clone())));
        Ok(Value::real(match image.as_ref().and_then(Interval::as_point) {
            Some(exact) => self.terms.real(exact.clone()),
            None if Elementary::of(&function).is_some() => self.terms.apply(function, &arguments[..1], Sort::Real),
            None => self.terms.apply(function, &arguments, Sort::Real),
        }))
    }
}
