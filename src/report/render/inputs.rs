//! The inputs of a counterexample, laid out for a reader.

use super::wording::{abridge, count};
use crate::report::{InputValue, Scalar, Violation};

/// The largest array to show as rows.
const MOST_ROWS: usize = 8;
const MOST_COLUMNS: usize = 16;
/// An array longer than this is shown whole only if much of it matters.
const SMALL: usize = 16;
const MOST_SCALARS: usize = 12;
const MOST_INPUTS: usize = 20;
const LONGEST_NUMBER: usize = 60;

/// The rows of an array of plain numbers; outer levels are stacked.
pub(super) fn rows(value: &InputValue) -> Option<Vec<&[Scalar]>> {
    let elements = value.dimensions.iter().try_fold(1u64, |product, &extent| product.checked_mul(extent))?;
    let is_plain = elements == value.scalars.len() as u64 && value.scalars.first()?.path.ends_with(']');
    let columns = *value.dimensions.last()? as usize;
    is_plain.then(|| value.scalars.chunks(columns).collect())
}

/// The inputs as lines of text, those that matter first.
pub(super) fn lines(violation: &Violation) -> Vec<String> {
    let mut values: Vec<_> = violation.values.iter().filter(|value| !value.scalars.is_empty()).collect();
    values.sort_by_key(|value| !value.scalars.iter().any(|scalar| scalar.relevant));
    let mut lines: Vec<_> = values.iter().take(MOST_INPUTS).flat_map(|value| value_lines(value)).collect();
    if values.len() > MOST_INPUTS {
        lines.push(format!("and {} (--json lists them)", count((values.len() - MOST_INPUTS) as u64, "more input")));
    }
    lines
}

fn value_lines(value: &InputValue) -> Vec<String> {
    let relevant = value.scalars.iter().filter(|scalar| scalar.relevant).count();
    let is_worth_rows = value.dimensions.len() <= 2 && (value.scalars.len() <= SMALL || relevant > MOST_ROWS);
    let is_blank = relevant == 0 && value.scalars.len() > 1 && value.scalars.iter().all(|scalar| scalar.value == "0");
    match rows(value) {
        Some(_) if is_blank => vec![format!("{}: all 0", value.name)],
        Some(rows) if is_worth_rows && rows.len() <= MOST_ROWS && rows[0].len() <= MOST_COLUMNS => grid(value, &rows),
        _ => list(value),
    }
}

fn number(scalar: &Scalar) -> String {
    abridge(&scalar.value, LONGEST_NUMBER)
}

fn grid(value: &InputValue, rows: &[&[Scalar]]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| number(&row[column]).len()).max().unwrap_or(0);
    let label = format!("{} = ", value.name);
    let line = |(index, row): (usize, &&[Scalar])| {
        let cells = row.iter().enumerate().map(|(column, cell)| format!("{:>1$}", number(cell), width(column)));
        let label = if index == 0 { label.clone() } else { " ".repeat(label.chars().count()) };
        format!("{label}[ {} ]", cells.collect::<Vec<_>>().join("  "))
    };
    rows.iter().enumerate().map(line).collect()
}

fn list(value: &InputValue) -> Vec<String> {
    let mut scalars: Vec<_> = value.scalars.iter().collect();
    let mut shown = scalars.len();
    if shown > MOST_SCALARS {
        scalars.sort_by_key(|scalar| (!scalar.relevant, scalar.value == "0"));
        let relevant = scalars.iter().filter(|scalar| scalar.relevant).count();
        let notable = scalars.iter().filter(|scalar| scalar.relevant || scalar.value != "0").count();
        shown = if notable <= MOST_SCALARS { notable } else { relevant.min(MOST_SCALARS) };
    }
    let (shown, rest) = scalars.split_at(shown);
    let mut lines: Vec<_> =
        shown.iter().map(|cell| format!("{}{} = {}", value.name, cell.path, number(cell))).collect();
    if !rest.is_empty() {
        let amount = count(rest.len() as u64, if shown.is_empty() { "value" } else { "other value" });
        let remark = if rest.iter().all(|scalar| scalar.value == "0") {
            ", all 0"
        } else if rest.iter().any(|scalar| scalar.relevant) {
            " (--json lists them)"
        } else {
            " that the failure does not depend on"
        };
        lines.push(format!("{}: {amount}{remark}", value.name));
    }
    lines
}
