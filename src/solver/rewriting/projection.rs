//! Proves identities that hold only where the path's equations do, as when a column needs no reflection.
//!
//! If the path says that `e` is zero, then `x - e * g` is `x` for any `g`, so it may be put for `x`. With the gradient
//! of `e` for `g`, that moves any point to where `e` is zero, and what holds there becomes an identity.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{MOST_TERMS, Solver};
use crate::term::{Flags, IntegerOp, Node, Relation, Term, Terms};

const MOST_EQUATIONS: usize = 32;
/// A product that is zero gives a case for each factor.
const MOST_CASES: usize = 16;
const MOST_VARIABLES: usize = 32;

impl<'a> Solver<'a> {
    pub(in crate::solver) fn is_refuted_on_equations(&mut self, terms: &mut Terms<'a>, condition: Term) -> bool {
        let mut cases = vec![FxHashMap::default()];
        let mut equations = 0;
        for constraint in self.knowledge.constraints().to_vec() {
            let zeros = self.zeros_of(terms, constraint);
            if zeros.is_empty() || cases.len() * zeros.len() > MOST_CASES || equations == MOST_EQUATIONS {
                continue;
            }
            let steps: Option<Vec<_>> = zeros.into_iter().map(|zero| self.steps_to(terms, zero)).collect();
            let Some(steps) = steps else { continue };
            equations += 1;
            let pairs = cases.iter().flat_map(|images| steps.iter().map(move |steps| (images, steps)));
            cases = pairs.map(|(images, steps)| composed(terms, images, steps)).collect();
        }
        equations > 0
            && cases.into_iter().all(|mut images| {
                let moved = substituted(terms, condition, &mut images);
                self.algebra.simplified(terms, moved, &mut self.queries.evaluator, &self.backend) == Term::FALSE
            })
    }

    /// Reals of which the constraint says that one is zero. None, if it says something else.
    fn zeros_of(&mut self, terms: &mut Terms<'a>, constraint: Term) -> Vec<Term> {
        let (mut rest, mut zeros) = (vec![constraint], Vec::new());
        for _ in 0..4 * MOST_CASES {
            let Some(case) = rest.pop() else { break };
            match terms.node(case) {
                Node::Binary(IntegerOp::Or, a, b) => rest.extend([a, b]),
                _ if self.simplified(terms, case) == Term::FALSE => {}
                Node::Compare(Relation::Equal, a, b) if terms.is_real(a) => {
                    let [a, b] = [a, b].map(|side| self.specialised_below(terms, side));
                    zeros.push(terms.subtract(a, b));
                }
                _ => return Vec::new(),
            }
        }
        // One case of several may hold a quotient that has no meaning, but then another case is true.
        if rest.is_empty() { zeros } else { Vec::new() }
    }

    /// New values for the variables in which `zero` is linear. They are the old ones wherever `zero` is zero.
    fn steps_to(&mut self, terms: &mut Terms<'a>, zero: Term) -> Option<Vec<(Term, Term)>> {
        let gradient = gradient(terms, zero).filter(|gradient| !gradient.is_empty())?;
        let length = gradient.iter().fold(Term::ZERO, |sum, (_, slope)| {
            let square = terms.multiply(*slope, *slope);
            terms.add(sum, square)
        });
        // A row of an orthogonal matrix has the length 1, though bounds do not show it.
        let is_flat = terms.equal(length, Term::ZERO);
        let can_scale = !terms.has(length, Flags::PARTIAL) && self.simplified(terms, is_flat) == Term::FALSE;
        let scale = if can_scale { terms.inverse(length) } else { Term::ONE };
        let distance = terms.multiply(zero, scale);
        let step = |(variable, slope)| {
            let change = terms.multiply(distance, slope);
            (variable, terms.subtract(variable, change))
        };
        Some(gradient.into_iter().map(step).collect())
    }
}

/// The slopes in the variables that occur only in sums and products. Each is made of parts that have a meaning
/// wherever `root` has.
fn gradient(terms: &mut Terms<'_>, root: Term) -> Option<Vec<(Term, Term)>> {
    let is_ring = |term| matches!(terms.node(term), Node::Add(..) | Node::Multiply(..) | Node::Negate(_));
    let ring = terms.pending_at_most(&[root], MOST_TERMS, |term| !is_ring(term))?;
    let leaves = ring.iter().flat_map(|term| terms.node(*term).operands()).chain([root]);
    let (variables, others): (Vec<_>, Vec<_>) =
        leaves.filter(|term| !is_ring(*term)).partition(|term| matches!(terms.node(*term), Node::Variable(_)));
    let mut excluded: FxHashSet<_> = terms.pending_at_most(&others, MOST_TERMS, |_| false)?.into_iter().collect();
    let variables: Vec<_> = variables.into_iter().filter(|variable| excluded.insert(*variable)).collect();
    let slope = |variable| {
        let mut slopes = FxHashMap::from_iter([(variable, Term::ONE)]);
        for &term in &ring {
            let of = |operand| slopes.get(&operand).copied().unwrap_or(Term::ZERO);
            let slope = match terms.node(term) {
                Node::Add(a, b) => terms.add(of(a), of(b)),
                Node::Negate(a) => terms.negate(of(a)),
                Node::Multiply(a, b) if of(a) == Term::ZERO => terms.multiply(a, of(b)),
                Node::Multiply(a, b) if of(b) == Term::ZERO => terms.multiply(of(a), b),
                _ => return None,
            };
            slopes.insert(term, slope);
        }
        Some((variable, *slopes.get(&root)?))
    };
    (variables.len() <= MOST_VARIABLES).then(|| variables.into_iter().filter_map(slope).collect())
}

/// The images of the variables after one more step.
fn composed(terms: &mut Terms<'_>, images: &FxHashMap<Term, Term>, steps: &[(Term, Term)]) -> FxHashMap<Term, Term> {
    let (mut known, mut moved) = (images.clone(), images.clone());
    moved.extend(steps.iter().map(|(variable, value)| (*variable, substituted(terms, *value, &mut known))));
    moved
}

fn substituted(terms: &mut Terms<'_>, root: Term, results: &mut FxHashMap<Term, Term>) -> Term {
    for term in terms.pending(root, |term| results.contains_key(&term)) {
        results.insert(term, terms.rebuild_from(term, results));
    }
    results[&root]
}
