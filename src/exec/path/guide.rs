//! Following a trace: its inputs, its choices and its tables of functions.

use super::ForkKind;
use crate::{
    exec::{Flow, Machine, Stop},
    ir::Register,
    memory::Value,
    solver::Basis,
    term::{Flags, Function, Node, Number, Rational, Sort, Term},
    vocabulary::{Reason, Trace},
};

/// What settles the forks.
#[derive(Clone, Copy)]
pub(crate) enum Guide<'a> {
    /// Every alternative is explored.
    Search,
    /// Each fork goes one way, at random.
    Random,
    /// Inputs stay symbolic, and each fork goes the way that the trace's inputs go.
    Trace(&'a Trace),
    /// Inputs have the trace's values, so nothing may be left open.
    Concrete(&'a Trace),
}

impl Machine<'_> {
    /// A variable, or with concrete inputs, the value that they give to its name.
    pub(in crate::exec) fn variable(&mut self, number: u32, sort: Sort, name: impl FnOnce() -> String) -> Term {
        let variable = self.terms.leaf(Node::Variable(number), sort);
        let (Guide::Trace(trace) | Guide::Concrete(trace)) = self.path.guide else { return variable };
        let value = trace.inputs.get(&name()).and_then(|text| text.parse().ok());
        let value = Number::of_sort(&value.unwrap_or(Rational::ZERO), sort);
        if matches!(self.path.guide, Guide::Concrete(_)) {
            return value.to_term(&mut self.terms, sort);
        }
        self.path.guide_model.assign(&self.terms, variable, value);
        variable
    }

    /// A call of an `$abstract` function, or with concrete inputs, the value that the trace gives it.
    pub(in crate::exec) fn guided_application(&mut self, application: Term) -> Flow<Term> {
        let (Guide::Trace(trace) | Guide::Concrete(trace)) = self.path.guide else { return Ok(application) };
        let Node::Apply(&Function { name, .. }, arguments) = self.terms.node(application) else {
            return Ok(application);
        };
        let sort = self.terms.sort(application);

        let is_bound = !self.data.decisions.scopes.is_empty() && self.terms.has(application, Flags::VARIABLE);
        let numbers =
            arguments.iter().map(|argument| self.path.guide_model.evaluate(&self.terms, *argument).as_number());
        let Some(numbers) = numbers.collect::<Option<Vec<_>>>().filter(|_| !is_bound) else {
            return Ok(application);
        };
        let texts: Vec<_> = numbers
            .iter()
            .zip(arguments)
            .map(|(number, argument)| number.text(self.terms.width(*argument), true))
            .collect();
        let known = trace.functions.get(&Trace::call_key(name, &texts)).and_then(|text| text.parse().ok());
        let has_axioms =
            self.path.solver.constraints().iter().any(|constraint| self.terms.has(*constraint, Flags::QUANTIFIER));
        let Some(value) = known.or((!has_axioms).then_some(Rational::ZERO)) else {
            return Ok(application);
        };
        let value = Number::of_sort(&value, sort);
        self.path.guide_model.model_mut().functions.insert((name.into(), numbers), value.clone());
        if matches!(self.path.guide, Guide::Trace(_)) {
            return Ok(application);
        }
        let constant = value.to_term(&mut self.terms, sort);
        let entry = self.terms.equal(application, constant);
        self.assume(entry)?;
        self.note_function_value(name, texts, value.text(self.terms.width(constant), true));
        Ok(constant)
    }

    /// Takes the next choice of the trace, if that fits here.
    pub(super) fn guided_choice(&mut self, trace: &Trace, register: Register, count: u32, kind: ForkKind) -> Flow<()> {
        let number = self.path.choices_used + 1;
        let here = self.location();
        let misfit = |problem: String| {
            Err(Stop::gap(Reason::TraceMismatch, format!("the trace stops fitting at choice {number}: {problem}")))
        };
        let Some(fork) = trace.forks.iter().filter(|fork| fork.kind != ForkKind::Branch.name()).nth(number - 1) else {
            return misfit(format!("it holds only {} choices", number - 1));
        };
        if fork.kind != kind.name() || fork.function != here.function {
            return misfit(format!(
                "that was made in `{}`, at line {}, and not in `{}`",
                fork.function, fork.line, here.function
            ));
        }
        if fork.taken >= count.into() {
            return misfit(format!("it took {}, but there are only {count} alternatives now", fork.taken));
        }
        self.path.choices_used = number;
        self.keep_choice(count, Value::integer(fork.taken));
        self.stack.set(register, Value::integer(fork.taken));
        Ok(())
    }

    /// Goes the way that the trace's inputs go.
    pub(super) fn follow_guide(&mut self, condition: Term) {
        let holds = self.path.guide_model.truth(&self.terms, condition).unwrap_or(true);
        let condition = self.terms.literal(condition, holds);
        self.path.solver.assume(&mut self.terms, condition, Basis::Branch);
    }
}
