//! The counterexample's values as C: tables for the harness, and the code that sets the `$input`s.

use super::literal::{self, number, string};
use crate::{
    Error, Options,
    report::{InputValue, Kind, Origin, Report, ScalarType, Violation},
};

/// Far above the rounding of a short computation, and far below the effect of most defects.
const TOLERANCE: f64 = 1e-10;
const FLOAT_TOLERANCE: f64 = 1e-5;
/// A relative difference that rounding alone can make or hide.
const ROUNDING: f64 = 1e-15;

fn of_origin(violation: &Violation, origin: Origin) -> impl Iterator<Item = &InputValue> {
    violation.values.iter().filter(move |value| value.origin == origin)
}

/// Natively the OpenMP library itself reads its clock.
fn is_beyond_control(value: &InputValue) -> bool {
    value.name.starts_with("omp_get_wtime()")
}

/// The values that the harness hands out, in order.
pub(super) fn havocs(violation: &Violation) -> impl Iterator<Item = &InputValue> {
    of_origin(violation, Origin::Havoc).filter(|value| !is_beyond_control(value))
}

/// How far apart the sides of the failed equality are, in the harness's measure.
fn gap(violation: &Violation) -> Option<f64> {
    let comparison = violation.comparison.as_ref()?;
    let (actual, expected) =
        (literal::parse(&comparison.actual_value).ok()?, literal::parse(&comparison.expected_value).ok()?);
    let size = |value: &dashu_ratio::RBig| value.to_f64().value().abs();
    Some(size(&(&actual - &expected)) / (size(&actual) + size(&expected) + 1.0)).filter(|&gap| gap > 0.0)
}

/// Why the test may not fail natively, as far as the values tell.
pub(super) fn caveats(violation: &Violation) -> Vec<String> {
    let scalars = violation.values.iter().flat_map(|value| value.scalars.iter().map(move |scalar| (value, scalar)));
    let mut inexact = scalars.filter(|(_, scalar)| scalar.relevant && !literal::is_exact(scalar));
    let mut caveats = Vec::from_iter(inexact.next().map(|(value, scalar)| {
        let others = match inexact.count() {
            0 => String::new(),
            others => format!(", nor are {others} more"),
        };
        format!(
            "no counterexample was found that floating point holds exactly: {}{} = {} is not exact{others}, \
             so rounding may change the outcome",
            value.name, scalar.path, scalar.value
        )
    }));
    let is_free = |value: &&InputValue| value.origin == Origin::Unspecified || is_beyond_control(value);
    if let Some(value) =
        violation.values.iter().filter(is_free).find(|value| value.scalars.iter().any(|scalar| scalar.relevant))
    {
        caveats.push(format!("the failure may depend on `{}`, which a native test cannot set", value.name));
    }
    if gap(violation).is_some_and(|gap| gap < ROUNDING) {
        caveats.push("the two sides differ so little that rounding may hide the difference".into());
    }
    caveats
}

/// The tables that the harness reads. `arrays` are the inputs that are no C variables.
pub(super) fn tables(violation: &Violation, options: &Options, arrays: &[String]) -> Result<String, Error> {
    let mut text =
        String::from("// Reals this close, relative to their size, count as equal in assertions and assumptions.\n");
    for (name, usual) in [("SYMRS_TOLERANCE", TOLERANCE), ("SYMRS_FLOAT_TOLERANCE", FLOAT_TOLERANCE)] {
        let tolerance = gap(violation).map_or(usual, |gap| usual.min(gap / 4.0));
        text += &format!("#ifndef {name}\n#define {name} {tolerance:.0e}\n#endif\n");
    }

    let choices: String = violation.choices.iter().map(|choice| format!("{choice}, ")).collect();
    text +=
        &format!("\n// What each choice returns.\nstatic const long long symrs_test_choices[] = {{{choices}-1}};\n");

    text += "\n// What each call that makes memory arbitrary stores there, and as call 0 the $input arrays\n\
             // with run-time extents. The rest is zero.\n\
             static const struct symrs_test_scalar {\n  const char *name;\n  unsigned long call, bit_offset, bits;\n  \
             char type;\n  long double value;\n} symrs_test_scalars[] = {\n";
    let arrays = of_origin(violation, Origin::Input).filter(|value| arrays.contains(&value.name));
    for (call, value) in (1..).zip(havocs(violation)).chain(arrays.map(|value| (0, value))) {
        for scalar in value.scalars.iter().filter(|scalar| scalar.value != "0") {
            let letter = if scalar.scalar_type == ScalarType::Real { 'r' } else { 'i' };
            let (name, number) = (string(&value.name), number(&scalar.value)?);
            text += &format!("  {{{name}, {call}, {}, {}, '{letter}', {number}}},", scalar.bit_offset, scalar.bits);
            text += &if scalar.path.is_empty() { "\n".into() } else { format!(" {}", literal::comment(&scalar.path)) };
        }
    }
    text += "  {0, 0, 0, 0, 0, 0}};\n";

    let arity = violation.functions.iter().map(|entry| entry.arguments.len()).max().unwrap_or(0) + 1;
    text += &format!(
        "\n// The values of the $abstract functions.\nstatic const struct symrs_test_entry {{\n  const char *name;\n  \
         long double arguments[{arity}], value;\n}} symrs_test_functions[] = {{\n"
    );
    for entry in &violation.functions {
        let arguments: Vec<_> = entry.arguments.iter().map(|argument| number(argument)).collect::<Result<_, _>>()?;
        let arguments = if arguments.is_empty() { "0".into() } else { arguments.join(", ") };
        text += &format!("  {{{}, {{{arguments}}}, {}}},\n", string(&entry.name), number(&entry.value)?);
    }
    text += "  {0, {0}, 0}};\n";

    let unchecked: Vec<_> = options.disabled_checks.iter().map(Kind::to_string).collect();
    Ok(text + &format!("\n#define symrs_test_unchecked {}\n", string(&unchecked.join(" "))))
}

/// A digit for each allocation, 1 where it fails; none if none does.
pub(super) fn failed_allocations(violation: &Violation) -> Option<String> {
    let allocations = violation.trace.forks.iter().filter(|fork| fork.kind == "allocation");
    Some(allocations.map(|fork| fork.taken.to_string()).collect::<String>()).filter(|digits| digits.contains('1'))
}

/// Statements that give the `$input`s their values.
pub(super) fn assignments(report: &Report, violation: &Violation, arrays: &[String]) -> Result<String, Error> {
    let mut text = String::new();
    for value in of_origin(violation, Origin::Input).filter(|value| !arrays.contains(&value.name)) {
        // Only an input with an initializer can start as anything but zero.
        let is_fixed = report.inputs.iter().any(|input| input.name == value.name && input.value.is_some());
        for scalar in value.scalars.iter().filter(|scalar| is_fixed || scalar.relevant || scalar.value != "0") {
            text += &format!("  {}{} = {};\n", value.name, scalar.path, number(&scalar.value)?);
        }
    }
    Ok(text)
}
