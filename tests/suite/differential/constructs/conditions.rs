//! Conditions: orders and equalities between inputs, rare ones, and those that the program has met before.

use super::{
    integers::{self, Integer},
    reals,
};
use crate::differential::{generator::Generator, program::Expression};

pub type Condition = Expression<bool>;

pub const RELATIONS: [&str; 6] = ["<", "<=", "==", "!=", ">", ">="];

pub fn compare<T: Ord + 'static>(a: Expression<T>, relation: &'static str, b: Expression<T>) -> Condition {
    Condition::new(format!("({a} {relation} {b})"), move |state| {
        let order = a.of(state)?.cmp(&b.of(state)?);
        Ok(match relation {
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            "==" => order.is_eq(),
            "!=" => order.is_ne(),
            ">" => order.is_gt(),
            _ => order.is_ge(),
        })
    })
}

pub fn not(condition: Condition) -> Condition {
    Condition::new(format!("!{condition}"), move |state| Ok(!condition.of(state)?))
}

pub fn connect(a: Condition, connective: &'static str, b: Condition) -> Condition {
    Condition::new(format!("({a} {connective} {b})"), move |state| {
        Ok(match connective {
            "&&" => a.of(state)? && b.of(state)?,
            "||" => a.of(state)? || b.of(state)?,
            "&" => a.of(state)? & b.of(state)?,
            _ => a.of(state)? | b.of(state)?,
        })
    })
}

/// The three inputs, in any order.
fn inputs(generator: &mut Generator) -> [Integer; 3] {
    let (first, step) = (generator.below(3), 1 + generator.below(2));
    [0, 1, 2].map(|position| integers::input(generator, (first + position * step) % 3))
}

fn order_of_inputs(generator: &mut Generator) -> Condition {
    let [a, b, _] = inputs(generator);
    compare(a, generator.pick(&["<", "<=", ">", ">="]), b)
}

/// A solver puts one input in the place of another, which can contradict what the path knows at one remove.
pub fn equality_of_inputs(generator: &mut Generator) -> Condition {
    let [a, b, c] = inputs(generator);
    let first = compare(a, "==", b.clone());
    match generator.below(6) {
        0 | 1 => first,
        2 => compare(b, "==", integers::binary(c, "+", integers::constant(generator.pick(&[-1, 1, 2])))),
        _ => connect(first, "&&", compare(b, "==", c)),
    }
}

/// An order between two inputs, and equalities through the third that rule out its strict side.
pub fn order_and_detour(generator: &mut Generator) -> (Condition, Condition) {
    let [a, b, c] = inputs(generator);
    let order = compare(a.clone(), generator.pick(&["<", "<=", "<=", ">", ">=", ">="]), c.clone());
    (order, connect(compare(a, "==", b.clone()), "&&", compare(b, "==", c)))
}

/// Compares a term with a value that it has.
pub fn threshold(generator: &mut Generator, relation: &'static str) -> Condition {
    let term = if generator.one_in(3) { integers::tangled(generator) } else { integers::name(generator) };
    let values: Vec<_> = generator.census(&term).into_keys().collect();
    let value = if values.is_empty() { 1 } else { generator.pick(&values) };
    compare(term, relation, integers::constant(value))
}

fn simple(generator: &mut Generator) -> Condition {
    let relation = generator.pick(&RELATIONS);
    if (generator.uses("reals") || generator.setting.has_real_inputs()) && generator.one_in(3) {
        return compare(reals::name(generator), relation, reals::operand(generator));
    }
    match generator.below(9) {
        0..=2 if !generator.conditions.is_empty() => {
            let index = generator.below(generator.conditions.len());
            let known = generator.conditions[index].clone();
            if generator.one_in(2) { not(known) } else { known }
        }
        3 => order_of_inputs(generator),
        4 => equality_of_inputs(generator),
        5 => compare(integers::name(generator), relation, integers::name(generator)),
        _ => threshold(generator, relation),
    }
}

pub fn remembered(generator: &mut Generator, condition: Condition) -> Condition {
    // A counter has no meaning outside its loop.
    if generator.scope.counters == 0 {
        generator.conditions.push(condition.clone());
    }
    condition
}

pub fn any(generator: &mut Generator) -> Condition {
    let first = simple(generator);
    let first = remembered(generator, first);
    match generator.one_in(4) {
        true => connect(first, generator.pick(&["&&", "&&", "||", "&", "|"]), simple(generator)),
        false => first,
    }
}

/// One that holds for some executions and not for others, if a few tries find one.
pub fn open(generator: &mut Generator) -> Condition {
    let candidates = [(); 3].map(|()| any(generator));
    candidates.into_iter().max_by_key(|condition| generator.census(condition).len()).unwrap()
}

/// Of a few conditions, the one that holds least often, but if possible not never.
pub fn rare(generator: &mut Generator) -> Condition {
    let candidates: Vec<_> = (0..3).map(|_| connect(threshold(generator, "=="), "&&", simple(generator))).collect();
    let count = |condition: &Condition| generator.census(condition).get(&true).copied().unwrap_or(usize::MAX);
    candidates.into_iter().min_by_key(count).unwrap()
}
