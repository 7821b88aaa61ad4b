//! Moves a point onto the surfaces that equalities describe, and keeps it rational.
//!
//! A line through one rational point of a quadric, such as a sphere, meets it again in another.

use crate::{
    solver::queries::Queries,
    term::{Node, Number, Rational, Term, Terms},
};

/// How many of an equality's variables are tried, each as the one to solve for.
const MOST_SOLVED: usize = 4;

impl Queries {
    /// Whether the model could be changed so that all these equalities of reals hold.
    pub(super) fn fit(&mut self, terms: &Terms<'_>, equalities: &[Term]) -> bool {
        let mut surfaces: Vec<_> =
            equalities.iter().map(|equality| (*equality, self.symbols.variables(terms, &[*equality]))).collect();
        surfaces.sort_by_key(|(_, variables)| variables.len());
        let mut used: Vec<Term> = Vec::new();
        surfaces.into_iter().all(|(equality, mut free)| {
            free.retain(|variable| terms.is_real(*variable) && !used.contains(variable));
            used.extend(&free);
            self.evaluator.truth(terms, equality) == Some(true) || self.fit_one(terms, equality, &free).is_some()
        })
    }

    fn fit_one(&mut self, terms: &Terms<'_>, equality: Term, free: &[Term]) -> Option<()> {
        let start: Vec<_> = free.iter().map(|variable| self.exact_real(terms, *variable)).collect::<Option<_>>()?;
        let along = |steps: &dyn Fn(usize) -> i64| (0..free.len()).map(|index| steps(index).into()).collect::<Vec<_>>();
        let axes: Vec<_> =
            (0..free.len().min(MOST_SOLVED)).map(|axis| along(&|index| (index == axis).into())).collect();
        if axes.iter().any(|axis| self.intersect(terms, equality, free, &start, axis).is_some()) {
            return Some(());
        }
        let slants = [[1, 1, 0], [2, 1, 0], [1, 1, 1]].map(|steps| along(&|index| *steps.get(index).unwrap_or(&0)));
        let origin = along(&|_| 0);
        let base = axes.iter().chain(&slants).find_map(|way| self.intersect(terms, equality, free, &origin, way))?;
        let chord: Vec<_> = start.iter().zip(&base).map(|(to, from)| to - from).collect();
        if self.intersect(terms, equality, free, &base, &chord).is_none() {
            self.place(terms, free, &base, &chord, &Rational::ZERO);
        }
        Some(())
    }

    /// Moves to a point of a line at which the equality holds, other than `from` if there are two. It finds one if
    /// the equality has a degree of at most two along the line, and a rational root.
    fn intersect(
        &mut self,
        terms: &Terms<'_>,
        equality: Term,
        free: &[Term],
        from: &[Rational],
        way: &[Rational],
    ) -> Option<Vec<Rational>> {
        let mut gap_at = |step: i64| {
            self.place(terms, free, from, way, &step.into());
            self.exact_gap(terms, equality)
        };
        let (before, constant, after, half) = (gap_at(-1)?, gap_at(0)?, gap_at(1)?, Rational::fraction(1, 2));
        let (linear, square) = (&(&after - &before) * &half, &(&(&after + &before) * &half) - &constant);
        let steps = if square.is_zero() {
            vec![-&(&constant * &linear.inverse())]
        } else {
            let middle = -&(&(&linear * &half) * &square.inverse());
            let reach = (&(&middle * &middle) - &(&constant * &square.inverse())).exact_sqrt()?;
            let mut roots = vec![&middle + &reach, &middle - &reach];
            roots.sort_by_key(Rational::is_zero);
            roots
        };
        steps.iter().find_map(|step| {
            let point = self.place(terms, free, from, way, step);
            (self.evaluator.truth(terms, equality) == Some(true)).then_some(point)
        })
    }

    fn place(
        &mut self,
        terms: &Terms<'_>,
        free: &[Term],
        from: &[Rational],
        way: &[Rational],
        step: &Rational,
    ) -> Vec<Rational> {
        let point: Vec<_> = from.iter().zip(way).map(|(from, way)| from + &(way * step)).collect();
        for (variable, value) in free.iter().zip(&point) {
            self.evaluator.assign(terms, *variable, Number::Real(value.clone()));
        }
        point
    }

    fn exact_real(&mut self, terms: &Terms<'_>, term: Term) -> Option<Rational> {
        self.evaluator.evaluate(terms, term).interval().as_point().cloned()
    }

    /// One side less the other. If one is a root, such as a norm, both are squared first.
    fn exact_gap(&mut self, terms: &Terms<'_>, equality: Term) -> Option<Rational> {
        let Node::Compare(_, a, b) = terms.node(equality) else { return None };
        let has_root = [a, b].iter().any(|side| matches!(terms.node(*side), Node::Sqrt(_)));
        let mut value = |side| match terms.node(side) {
            Node::Sqrt(square) => self.exact_real(terms, square),
            _ => self.exact_real(terms, side).map(|value| if has_root { &value * &value } else { value }),
        };
        Some(&value(a)? - &value(b)?)
    }
}
