//! Functions that have no body, and quantifiers that are left to the solver.

use super::{Guide, Machine, Stop, stop::Flow};
use crate::{
    ir::{Call, Type},
    memory::Value,
    term::{Elementary, Flags, Function, Interval, Node, Number, Rational, Sort, Term},
    vocabulary::Trace,
};

/// A quantifier whose body is being run, with its variable left free.
#[derive(Clone)]
pub(super) struct Scope {
    variable: Term,
    /// What was assumed of the variable in the body.
    restriction: Term,
    /// The branches that were being merged when it opened.
    speculations: usize,
}

impl Machine<'_> {
    fn finite_number(&mut self, value: Value, ty: Type) -> Flow<Term> {
        let number = self.number(value, ty)?;
        if self.terms.has(number, Flags::INFINITY) { Err(self.not_modelled()) } else { Ok(number) }
    }

    pub(super) fn apply_abstract(&mut self, name: &str, call: &Call) -> Flow<Value> {
        let arguments = call.arguments.iter().zip(&call.signature.parameters);
        let arguments: Vec<Term> =
            arguments.map(|(register, ty)| self.finite_number(self.operand(*register), *ty)).collect::<Flow<_>>()?;
        let sort = call.signature.results[0].sort();
        let application = self.terms.apply(Function { name, approximate: false }, &arguments, sort);
        let (Guide::Trace(trace) | Guide::Concrete(trace)) = self.guide else {
            return Ok(Value::of(&self.terms, application));
        };

        let is_bound = !self.data.scopes.is_empty() && self.terms.has(application, Flags::VARIABLE);
        let numbers = arguments.iter().map(|argument| self.guide_model.evaluate(&self.terms, *argument).as_number());
        let Some(numbers) = numbers.collect::<Option<Vec<_>>>().filter(|_| !is_bound) else {
            return Ok(Value::of(&self.terms, application));
        };
        let texts: Vec<_> = numbers
            .iter()
            .zip(&arguments)
            .map(|(number, argument)| number.text(self.terms.width(*argument), true))
            .collect();
        let known = trace.functions.get(&Trace::call_key(name, &texts)).and_then(|text| text.parse().ok());
        let has_axioms =
            self.solver.constraints().iter().any(|constraint| self.terms.has(*constraint, Flags::QUANTIFIER));
        let Some(value) = known.or((!has_axioms).then_some(Rational::ZERO)) else {
            return Ok(Value::of(&self.terms, application));
        };
        let value = Number::of_sort(&value, sort);
        self.guide_model.model_mut().functions.insert((name.into(), numbers), value.clone());
        if matches!(self.guide, Guide::Trace(_)) {
            return Ok(Value::of(&self.terms, application));
        }
        let constant = value.to_term(&mut self.terms, sort);
        let entry = self.terms.equal(application, constant);
        self.assume(entry)?;
        self.note_function_value(name, texts, value.text(self.terms.width(constant), true));
        Ok(Value::of(&self.terms, constant))
    }

    pub(super) fn apply_approximate(&mut self, name: Value, x: Value, y: Value) -> Flow<Value> {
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

    pub(super) fn bind(&mut self, sort: Sort) -> Term {
        let number = self.reserve_variables(1);
        let variable = self.terms.leaf(Node::Variable(number), sort);
        let scope = Scope { variable, restriction: Term::TRUE, speculations: self.speculations.len() };
        self.data_mut().scopes.push(scope);
        variable
    }

    /// Lets the innermost quantifier range only over values for which the condition holds here.
    pub(super) fn restrict_quantifier(&mut self, mut condition: Term) {
        let Some(mut scope) = self.data_mut().scopes.pop() else { return };
        for speculation in &self.speculations[scope.speculations.min(self.speculations.len())..] {
            let elsewhere = self.terms.literal(speculation.condition, speculation.first.is_some());
            condition = self.terms.or(elsewhere, condition);
        }
        scope.restriction = self.terms.and(scope.restriction, condition);
        self.data_mut().scopes.push(scope);
    }

    pub(super) fn close_quantifier(&mut self, body: Term) -> Flow<Term> {
        let scope = self
            .data_mut()
            .scopes
            .pop()
            .ok_or_else(|| Stop::unsupported("a quantifier is closed that was never opened"))?;
        let excluded = self.terms.not(scope.restriction);
        let body = self.terms.or(excluded, body);
        Ok(self.terms.forall(scope.variable, body))
    }
}
