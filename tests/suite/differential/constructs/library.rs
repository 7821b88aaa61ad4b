//! Calls of the C library: on numbers, on characters and strings, and on blocks of memory.

use dashu_ratio::RBig;
use symrs::report::Kind;

use super::{
    Family,
    integers::{self, Integer},
    pointers,
    reals::{self, Number},
};
use crate::differential::{
    generator::Generator,
    memory::{Cell, LENGTH, TABLE},
    oracle::{Flow, Stop},
    program::Statement,
    real::Real,
};

const TEXT: &str = "a1 Zz9a_";

const DECLARATIONS: &str = "\
int abs(int), isdigit(int), isalpha(int), toupper(int), memcmp(const void *, const void *, size_t);
double fabs(double), floor(double), ceil(double), fmin(double, double), fmax(double, double);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
size_t strlen(const char *);
char *strchr(const char *, int);
static const char TEXT[] = \"a1 Zz9a_\";
static int ascending(const void *a, const void *b) { return (*(int *)a > *(int *)b) - (*(int *)a < *(int *)b); }";

pub const FAMILY: Family = Family { declarations: DECLARATIONS, ..Family::new("library", 6, statement) };

fn on_text(generator: &mut Generator) -> Integer {
    let index = integers::masked(generator, 7);
    let (text, function): (_, fn(usize, u8) -> usize) = match generator.below(5) {
        0 => (format!("strlen(TEXT + {index})"), |index, _| TEXT.len() - index),
        1 => (format!("strchr(TEXT, TEXT[{index}]) - TEXT"), |_, letter| TEXT.find(char::from(letter)).unwrap()),
        2 => (format!("!!isdigit(TEXT[{index}])"), |_, letter| letter.is_ascii_digit().into()),
        3 => (format!("!!isalpha(TEXT[{index}])"), |_, letter| letter.is_ascii_alphabetic().into()),
        _ => (format!("toupper(TEXT[{index}])"), |_, letter| letter.to_ascii_uppercase().into()),
    };
    Integer::new(text, move |state| {
        let index = index.of(state)? as usize;
        Ok(function(index, TEXT.as_bytes()[index]) as i32)
    })
}

fn on_reals(generator: &mut Generator) -> Number {
    let (a, b) = (reals::name(generator), reals::operand(generator));
    let (text, function): (_, fn(Real, Real) -> Flow<Real>) = match generator.below(5) {
        0 => (format!("fabs({a})"), |a, _| Ok(a.negated().max(a))),
        1 => (format!("floor({a})"), |a, _| Ok(Real::Finite(RBig::from(a.finite()?.floor())))),
        2 => (format!("ceil({a})"), |a, _| Ok(Real::Finite(RBig::from(a.finite()?.ceil())))),
        3 => (format!("fmin({a}, {b})"), |a, b| Ok(a.min(b))),
        _ => (format!("fmax({a}, {b})"), |a, b| Ok(a.max(b))),
    };
    Number::new(text, move |state| function(a.of(state)?, b.of(state)?))
}

/// The result replaces one of its own operands.
fn running_extreme(generator: &mut Generator) -> Statement {
    let (target, other) = (generator.last_real, reals::operand(generator));
    let (a, b) = if generator.one_in(2) { (reals::variable(target), other) } else { (other, reals::variable(target)) };
    let (name, function) = generator.pick(&[("fmin", Real::min as fn(Real, Real) -> Real), ("fmax", Real::max)]);
    let value = Number::new(format!("{name}({a}, {b})"), move |state| Ok(function(a.of(state)?, b.of(state)?)));
    reals::assign_to(target, value)
}

fn copy(generator: &mut Generator) -> Statement {
    let (is_real, function) = (generator.one_in(3), generator.pick(&["memcpy", "memmove"]));
    let to = pointers::moved(pointers::any(generator, is_real), integers::masked(generator, 1));
    let (from, mask) = (pointers::any(generator, is_real), generator.pick(&[1, 3]));
    let count = integers::masked(generator, mask);
    Statement::new(format!("{function}({to}, {from}, {count} * sizeof *{from});"), move |state| {
        let (to, from, count) = (to.of(state)?, from.of(state)?, count.of(state)?);
        // C does not say which of two bad pointers is met first, nor allow one in an empty copy.
        state.memory.locate(from, 0).and(state.memory.locate(to, 0)).or(Err(Stop::Unspecified))?;
        let cells = (0..count).map(|index| state.memory.read(from, index).cloned()).collect::<Flow<Vec<_>>>()?;
        (0..).zip(cells).try_for_each(|(index, cell)| state.memory.write(to, index, cell))?;
        match to.zip(from).filter(|(to, from)| function == "memcpy" && to.0 == from.0 && (to.1 - from.1).abs() < count)
        {
            Some((to, from)) if to == from => Err(Stop::Unspecified),
            Some(_) => Err(Kind::Overlap.into()),
            None => Ok(()),
        }
    })
}

fn on_table(generator: &mut Generator) -> Statement {
    let count =
        integers::binary(integers::masked(generator, 3), "+", integers::constant(generator.pick(&[0, 1, 1, 2])));
    match generator.below(3) {
        0 => Statement::new(format!("memset(table, 1, {count} * sizeof(int));"), move |state| {
            (0..count.of(state)?).try_for_each(|index| state.memory.write(TABLE, index, Cell::Integer(0x0101_0101)))
        }),
        1 => Statement::new(format!("qsort(table, {count}, sizeof(int), ascending);"), move |state| {
            // The failure would lie in `ascending`, or in `qsort`.
            let count = Some(count.of(state)?).filter(|count| *count <= LENGTH).ok_or(Stop::Unspecified)?;
            let mut values = (0..count).map(|index| state.memory.integer(TABLE, index)).collect::<Flow<Vec<_>>>()?;
            values.sort_unstable();
            (0..).zip(values).try_for_each(|(index, value)| state.memory.write(TABLE, index, Cell::Integer(value)))
        }),
        _ => {
            let other = integers::masked(generator, 3);
            let are_equal = Integer::new(format!("!memcmp(table + 1, table + {other}, sizeof(int))"), move |state| {
                Ok((state.memory.integer(TABLE, 1)? == state.memory.integer(TABLE, other.of(state)?)?).into())
            });
            integers::assign(generator, are_equal)
        }
    }
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let value = match generator.below(11) {
        9 | 10 => return Some(running_extreme(generator)),
        0 | 1 => return Some(copy(generator)),
        2 | 3 => return Some(on_table(generator)),
        4 | 5 => {
            let value = on_reals(generator);
            return Some(reals::assign(generator, value));
        }
        6 => {
            let term = integers::tangled(generator);
            Integer::new(format!("abs({term})"), move |state| term.of(state)?.checked_abs().ok_or(Stop::Unspecified))
        }
        _ => on_text(generator),
    };
    Some(integers::assign(generator, value))
}
