//! Choices as variables, and how many sequences of them there are.

use std::ops::Range;

use dashu_int::UBig;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Diagram, Guard, Level, TooLarge};

const MOST_PAIRS: usize = 1 << 22;

/// One choice, made on many paths at once.
///
/// Every value of its bits means some alternative, so no guard has to say which values are valid. The values beyond
/// the last alternative mean the last. A path is counted by its least value, which is 0 where no choice is made.
pub(crate) struct Choice {
    /// The highest bit first.
    pub levels: Range<Level>,
    /// How many alternatives there are, on the paths that make the choice.
    pub counts: Vec<(Guard, u32)>,
}

impl Choice {
    /// The paths on which its bits have this value.
    pub fn code(&self, diagram: &Diagram, value: u32) -> Guard {
        diagram.conjunction(self.levels.clone().map(|level| (level, value >> (self.levels.end - 1 - level) & 1 == 1)))
    }

    fn most_alternatives(&self) -> u32 {
        self.counts.iter().map(|(_, count)| *count).max().unwrap_or(1)
    }

    /// The paths that have more than so many alternatives.
    fn has_more_than(&self, diagram: &Diagram, number: u32) -> Guard {
        diagram.any(self.counts.iter().filter(|(_, count)| *count > number).map(|(guard, _)| *guard))
    }

    /// The paths that take each alternative, among those that make the choice.
    pub fn alternatives(&self, diagram: &Diagram) -> Vec<Guard> {
        let mut rest = Guard::ALL;
        let taken = |number: u32| {
            let (has_more, code) = (self.has_more_than(diagram, number + 1), self.code(diagram, number));
            let has_more = if self.counts.len() == 1 { Guard::of(!has_more.is_empty()) } else { has_more };
            let taken = diagram.and(rest, diagram.or(code, !has_more));
            rest = diagram.and(rest, !taken);
            taken
        };
        (0..self.most_alternatives()).map(taken).collect()
    }
}

/// A number for each path; 0 where none is given.
type Factor = Vec<(Guard, UBig)>;

/// Applies an operation on each path. Where only one side has a number, the other is 0.
fn combine(diagram: &Diagram, a: &Factor, b: &Factor, operation: fn(&UBig, &UBig) -> UBig) -> Result<Factor, TooLarge> {
    if a.len() * b.len() > MOST_PAIRS {
        return Err(TooLarge("the paths are too intricate to count"));
    }
    let [a, b] =
        [a, b].map(|side| [&side[..], &[(!diagram.any(side.iter().map(|(guard, _)| *guard)), UBig::ZERO)]].concat());
    let mut results = IndexMap::<UBig, Guard, FxBuildHasher>::default();
    for ((g, x), (h, y)) in a.iter().flat_map(|one| b.iter().map(move |other| (one, other))) {
        let number = operation(x, y);
        if !number.is_zero() && diagram.meets(*g, *h) {
            let guard = results.entry(number).or_insert(Guard::NONE);
            *guard = diagram.or(*guard, diagram.and(*g, *h));
        }
    }
    Ok(results.into_iter().map(|(number, guard)| (guard, number)).collect())
}

/// The number of ways to go on after each choice, as a product of factors. Choices are summed out from the last to
/// the first, each from only those factors that depend on it, so independent choices never meet in one diagram.
pub(crate) struct Counts {
    /// Each with the numbers of choices made for which it is part of the product.
    factors: Vec<(Range<usize>, Factor)>,
}

impl Counts {
    /// Counts the sequences of these choices that lie in `kept`, which must depend on nothing else.
    pub fn new(diagram: &Diagram, choices: &[Choice], kept: Guard) -> Result<Self, TooLarge> {
        let mut factors = vec![(0..choices.len() + 1, vec![(kept, UBig::ONE)])];
        let mut open = vec![0];
        for (index, choice) in choices.iter().enumerate().rev() {
            let (mut product, zero) = (vec![(Guard::ALL, UBig::ONE)], choice.code(diagram, 0));
            for position in std::mem::take(&mut open) {
                let (stages, factor) = &mut factors[position];
                if factor.iter().any(|(guard, _)| diagram.given(*guard, zero) != *guard) {
                    product = combine(diagram, &product, factor, |a, b| a * b)?;
                    stages.start = index + 1;
                } else if !matches!(factor[..], [(Guard::ALL, _)]) {
                    open.push(position);
                }
            }
            let mut total = Factor::new();
            for number in 0..choice.most_alternatives() {
                let (code, exists) = (
                    choice.code(diagram, number),
                    if number == 0 { Guard::ALL } else { choice.has_more_than(diagram, number) },
                );
                let part = product
                    .iter()
                    .map(|(guard, count)| (diagram.and(diagram.given(*guard, code), exists), count.clone()));
                total = combine(diagram, &total, &part.collect(), |a, b| a + b)?;
            }
            open.push(factors.len());
            factors.push((0..index + 1, total));
        }
        Ok(Self { factors })
    }

    /// The ways to go on after so many choices, whose bits are fixed by `taken`.
    pub fn after(&self, diagram: &Diagram, made: usize, taken: Guard) -> UBig {
        let own = self.factors.iter().filter(|(stages, _)| stages.contains(&made));
        let value = |factor: &Factor| {
            factor.iter().find(|(guard, _)| diagram.meets(*guard, taken)).map(|(_, count)| count.clone())
        };
        own.map(|(_, factor)| value(factor).unwrap_or_default()).product()
    }
}
