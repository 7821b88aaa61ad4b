//! From a path that fails a check to a violation: finds small inputs, and runs them exactly.
//!
//! Everything here uses fresh machines, so the result does not depend on which worker found the path.

use std::{collections::BTreeMap, rc::Rc};

use bumpalo::Bump;

use super::Search;
use crate::{
    Options,
    exec::{Fault, ForkKind, Guide, Log, Machine, Observer, Stop, Symbol},
    ir::ScalarKind,
    report::{Comparison, InputValue, Scalar, ScalarType, Violation},
    solver::{Answer, Backend},
    term::{Elementary, Evaluator, Node, Number, Term},
    vocabulary::{Incomplete, Kind, Note, Reason, Trace},
};

/// `None` if the path turns out to be impossible, or the run was stopped.
pub(super) type Doubt = Option<Box<Incomplete>>;

/// The options of a run that is repeated only to look at it.
fn quiet(options: &Options) -> Options {
    Options {
        print: false,
        profile: false,
        show_steps: false,
        show_states: false,
        audit: false,
        shard: None,
        ..options.clone()
    }
}

pub(super) fn run_to_end(machine: &mut Machine<'_>, backend: &Backend) -> Stop {
    loop {
        match machine.run() {
            Stop::Poll if backend.is_stopped() => return Stop::Interrupted,
            Stop::Poll => {}
            stop => return stop,
        }
    }
}

pub(super) fn confirm(search: &Search, backend: &Backend, path: Log) -> Result<Violation, Doubt> {
    let result = backend.with_fresh(super::STACK_BYTES, |fresh| {
        let (arena, options) = (Bump::new(), quiet(&search.options));
        let mut machine = Machine::new(&search.program, &options, &arena, fresh.clone(), Guide::Search, path);
        machine.observer = Some(Observer::new(false, false));
        match run_to_end(&mut machine, fresh) {
            Stop::Fault(fault) => {
                let trace = find_inputs(&mut machine, &fault)?;
                explain(search, fresh, &mut machine, &fault, trace)
            }
            _ => Err(Some(Box::new(
                machine.incomplete(Reason::Internal, "a failing path did not fail a second time; please report this"),
            ))),
        }
    });
    result.map_err(|doubt| doubt.filter(|_| !backend.is_stopped()))
}

fn scalar_name(symbol: &Symbol, index: usize) -> String {
    format!("{}{}", symbol.name, symbol.shape.path_of(symbol.scalars[index].0.bit_offset))
}

fn find_inputs(machine: &mut Machine<'_>, fault: &Fault) -> Result<Trace, Doubt> {
    let (model, variables) = machine.path.small_model(&mut machine.terms).map_err(|answer| {
        let message = format!("the {} check may fail, but the solver found no inputs that lead here", fault.kind);
        (answer != Answer::No).then(|| Box::new(machine.incomplete(Reason::SolverGaveUp, message)))
    })?;
    let variables: rustc_hash::FxHashSet<Term> = variables.into_iter().collect();
    let (mut evaluator, terms) = (Evaluator::default(), &machine.terms);
    *evaluator.model_mut() = model;
    let mut text = |term: Term, signed| {
        evaluator.evaluate(terms, term).as_number().map(|number| number.text(terms.width(term), signed))
    };

    let (mut inputs, mut functions) = (BTreeMap::new(), BTreeMap::new());
    for symbol in machine.data.symbols.all() {
        for (index, (field, term)) in
            symbol.scalars.iter().enumerate().filter(|(_, (_, term))| variables.contains(term))
        {
            inputs
                .extend(text(*term, field.kind == ScalarKind::Signed).map(|value| (scalar_name(symbol, index), value)));
        }
    }
    for term in terms.pending_at_most(machine.path.constraints(), usize::MAX, |_| false).unwrap_or_default() {
        if let Node::Apply(function, arguments) = terms.node(term)
            && !function.approximate
            && let Some(arguments) = arguments.iter().map(|argument| text(*argument, true)).collect::<Option<Vec<_>>>()
        {
            functions.extend(text(term, true).map(|value| (Trace::call_key(function.name, &arguments), value)));
        }
    }
    let forks = machine.observer.as_mut().map(|observer| std::mem::take(&mut observer.forks)).unwrap_or_default();
    Ok(Trace { forks, inputs, functions })
}

/// Runs the inputs of a trace. `symbolic` has followed the same path, under an observer, to `expected`.
pub(super) fn explain(
    search: &Search,
    backend: &Rc<Backend>,
    symbolic: &mut Machine<'_>,
    expected: &Fault,
    trace: Trace,
) -> Result<Violation, Doubt> {
    let (arena, options) = (Bump::new(), quiet(&search.options));
    let mut machine =
        Machine::new(&search.program, &options, &arena, backend.clone(), Guide::Concrete(&trace), Log::default());
    machine.observer = Some(Observer::new(false, options.record_steps));
    let fault = match run_to_end(&mut machine, backend) {
        Stop::Fault(fault) if !machine.is_uncertain() => fault,
        stop => {
            let why = match stop {
                Stop::Gap(gap) => gap.message,
                Stop::Fault(_) => "the way there could not be followed exactly".into(),
                _ => "the inputs nearest to the solver's, which may be irrational, do not fail".into(),
            };
            let message = format!("{}, but this could not be confirmed: {why}", expected.message);
            let candidate = trace.inputs.clone().into_iter().collect();
            return Err(Some(Box::new(Incomplete { candidate, ..symbolic.incomplete(Reason::Unconfirmed, message) })));
        }
    };
    let (location, values) = (machine.location_of(&fault), input_values(&machine, &trace));
    let is_same = (fault.kind, &location) == (expected.kind, &symbolic.location_of(expected));
    let comparison = (is_same && matches!(fault.kind, Kind::Assertion | Kind::NotEquivalent))
        .then(|| comparison(symbolic, &trace))
        .flatten();
    let mut notes = fault
        .object
        .filter(|_| fault.kind != Kind::NotEquivalent)
        .map(|key| machine.history_of(key))
        .unwrap_or_default();
    if fault.origin.is_some() && machine.location() != location && machine.location().line > 0 {
        let message = if fault.kind == Kind::MemoryLeak { "the program ends here" } else { "the result is used here" };
        notes.push(Note { message: message.into(), location: Some(machine.location()) });
    }
    if is_same && fault.kind == Kind::Assertion && rests_on_bounds(symbolic, &trace) {
        let message = "the values are irrational or very long, so rigorous bounds on them confirm this failure";
        notes.push(Note { message: message.into(), location: None });
    }
    let taken = |kind: ForkKind| trace.forks.iter().filter(move |fork| fork.kind == kind.name());
    for (number, fork) in (1..).zip(taken(ForkKind::Allocation)).filter(|(_, fork)| fork.taken == 1) {
        let message = format!("allocation {number}, at line {} in `{}`, returned null", fork.line, fork.function);
        notes.push(Note { message, location: None });
    }
    let scalars = values.iter().flat_map(|value| {
        value.scalars.iter().map(|scalar| (format!("{}{}", value.name, scalar.path), scalar.value.clone()))
    });
    let observer = machine.observer.take().unwrap_or_default();
    Ok(Violation {
        kind: fault.kind,
        message: fault.message,
        inputs: scalars.collect(),
        choices: taken(ForkKind::Choice).map(|fork| fork.taken).collect(),
        stack: match fault.origin {
            Some(site) => search.program.user_sites(site).map(|site| site.location()).collect(),
            None => machine.call_stack(),
        },
        location,
        notes,
        comparison,
        values,
        functions: observer.functions,
        output: std::mem::take(&mut machine.output),
        steps: observer.steps.into(),
        trace: trace.clone(),
    })
}

fn input_values(machine: &Machine<'_>, trace: &Trace) -> Vec<InputValue> {
    let mut values: Vec<Option<InputValue>> = Vec::new();
    for symbol in machine.data.symbols.all() {
        let scalars = symbol.scalars.iter().enumerate().map(|(index, (field, term))| Scalar {
            path: symbol.shape.path_of(field.bit_offset),
            bit_offset: field.bit_offset,
            bits: field.bits,
            scalar_type: match field.kind {
                ScalarKind::Real => ScalarType::Real,
                ScalarKind::Signed => ScalarType::Signed,
                _ => ScalarType::Unsigned,
            },
            value: Number::of_constant(&machine.terms, *term)
                .map(|number| number.text(field.bits, field.kind == ScalarKind::Signed))
                .unwrap_or_default(),
            relevant: trace.inputs.contains_key(&scalar_name(symbol, index))
                || (symbol.scalars.len() == 1 && symbol.is_fixed),
        });
        if let Some((whole, offset)) =
            symbol.part_of.and_then(|(index, offset)| Some((values[index].as_mut()?, offset)))
        {
            let path = symbol.name.strip_prefix(&whole.name).unwrap_or_default();
            whole.scalars.extend(scalars.map(|scalar| Scalar {
                path: path.into(),
                bit_offset: 8 * u64::from(offset),
                ..scalar
            }));
            whole.scalars.sort_by_key(|scalar| scalar.bit_offset);
            values.push(None);
        } else {
            let dimensions = if symbol.scalars.is_empty() { Vec::new() } else { symbol.shape.dimensions() };
            values.push(Some(InputValue {
                name: symbol.name.clone(),
                origin: symbol.origin,
                dimensions,
                scalars: scalars.collect(),
            }));
        }
    }
    values.into_iter().flatten().collect()
}

fn at_inputs(machine: &Machine<'_>, trace: &Trace) -> Option<Evaluator> {
    let mut evaluator = Evaluator::default();
    for symbol in machine.data.symbols.all() {
        for (index, (_, term)) in
            symbol.scalars.iter().enumerate().filter(|(_, (_, term))| !machine.terms.is_constant(*term))
        {
            let value = trace.inputs.get(&scalar_name(symbol, index)).map_or("0", String::as_str).parse().ok()?;
            evaluator.assign(&machine.terms, *term, Number::of_sort(&value, machine.terms.sort(*term)));
        }
    }
    Some(evaluator)
}

/// Whether the last condition of the path compares reals of which only bounds are known at these inputs.
fn rests_on_bounds(machine: &Machine<'_>, trace: &Trace) -> bool {
    let (terms, last) = (&machine.terms, machine.path.constraints().last());
    let Some((last, mut evaluator)) = last.zip(at_inputs(machine, trace)) else { return false };
    let parts = terms.pending(*last, |term| terms.is_real(term));
    let mut sides = parts.into_iter().flat_map(|part| terms.node(part).operands()).filter(|side| terms.is_real(*side));
    sides.any(|side| {
        let bounds = evaluator.evaluate(terms, side).interval();
        bounds.as_point().is_none() && bounds.low.is_some() && bounds.high.is_some()
    })
}

/// The first equality of the failing assertion that the inputs make false.
fn comparison(machine: &mut Machine<'_>, trace: &Trace) -> Option<Comparison> {
    let (position, equalities) = std::mem::take(&mut machine.observer.as_mut()?.equalities);
    // What a C macro expands to has the macro's column. In CIVL-C the equality keeps its own, further right.
    if position.0 != machine.location().line || position.1 < machine.location().column {
        return None;
    }
    let mut evaluator = at_inputs(machine, trace)?;
    for equality in equalities {
        for term in machine.terms.pending_at_most(&[equality.left, equality.right], usize::MAX, |term| {
            !machine.terms.has(term, crate::term::Flags::FUNCTION)
        })? {
            let Node::Apply(function, arguments) = machine.terms.node(term) else { continue };
            if Elementary::of(function).is_some() {
                continue;
            }
            let numbers: Vec<_> = arguments
                .iter()
                .map(|argument| evaluator.evaluate(&machine.terms, *argument).as_number())
                .collect::<Option<_>>()?;
            let texts: Vec<_> = numbers
                .iter()
                .zip(arguments)
                .map(|(number, argument)| number.text(machine.terms.width(*argument), true))
                .collect();
            let value = trace.functions.get(&Trace::call_key(function.name, &texts));
            let value = value.map_or("0", String::as_str).parse().ok().filter(|_| !function.approximate)?;
            evaluator
                .model_mut()
                .functions
                .insert((function.name.into(), numbers), Number::of_sort(&value, machine.terms.sort(term)));
        }
        let [left, right] =
            [equality.left, equality.right].map(|side| evaluator.evaluate(&machine.terms, side).clone());
        if left.meet(&right).is_none() {
            let [actual_value, expected_value] = [left, right].map(|value| value.text(equality.is_signed));
            let [actual, expected] =
                [equality.left, equality.right].map(|side| machine.print_number(side, equality.is_signed));
            return Some(Comparison { name: equality.name, actual, expected, actual_value, expected_value });
        }
    }
    None
}
