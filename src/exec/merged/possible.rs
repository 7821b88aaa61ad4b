//! Whether any input takes one of some paths. The diagram knows nothing of what its conditions mean, so one way
//! through it at a time goes to the solver, and each contradiction that is found rules out many more.

use rustc_hash::FxHashMap;

use crate::{
    exec::Machine,
    guarded::{Conditions, Diagram, Guard, Level},
    solver::Answer,
    term::{Flags, Node, Term, Terms},
};

const MOST_ROUNDS: usize = 1 << 10;
/// A point shows that a condition can hold, but it often takes Z3 to show that it cannot.
const QUESTIONS_IN_A_REFUTATION: u64 = 8;

/// A variable, its value, and what that means to the solver.
type Literal = (Level, bool, Term);

#[derive(Clone)]
pub(super) struct Prover {
    /// What the solver has shown, given the constraints of the machine's path.
    lemmas: Guard,
    /// What the library models say of the values that they make up.
    laws: Guard,
    pub questions: u64,
}

impl Default for Prover {
    fn default() -> Self {
        Self { lemmas: Guard::ALL, laws: Guard::ALL, questions: 0 }
    }
}

/// A condition under which each quotient and root that a term needs has a meaning.
fn domain(terms: &mut Terms<'_>, root: Term) -> Term {
    let mut domains = FxHashMap::default();
    for term in terms.pending(root, |term| !terms.has(term, Flags::PARTIAL)) {
        let of = |operand: Term| domains.get(&operand).copied().unwrap_or(Term::TRUE);
        let fails = match terms.node(term) {
            Node::Inverse(divisor) => terms.equal(divisor, Term::ZERO),
            Node::Sqrt(square) => terms.less(square, Term::ZERO),
            _ => Term::FALSE,
        };
        let parts = match terms.node(term) {
            Node::Select(condition, a, b) => vec![of(condition), terms.select(condition, of(a), of(b))],
            node => node.operands().into_iter().map(of).collect(),
        };
        let own = terms.not(fails);
        domains.insert(term, parts.into_iter().fold(own, |all, part| terms.and(all, part)));
    }
    domains.get(&root).copied().unwrap_or(Term::TRUE)
}

impl Prover {
    pub fn add_law(&mut self, diagram: &Diagram, law: Guard) {
        self.laws = diagram.and(self.laws, law);
    }

    pub fn laws(&self) -> Guard {
        self.laws
    }

    /// Whether some of these paths are left, by what has been shown so far.
    pub fn may_hold(&self, diagram: &Diagram, paths: Guard) -> bool {
        diagram.meets(paths, diagram.and(self.lemmas, self.laws))
    }

    pub fn can_hold(
        &mut self,
        machine: &mut Machine<'_>,
        diagram: &Diagram,
        conditions: &Conditions,
        paths: Guard,
    ) -> Answer {
        let paths = diagram.and(paths, self.laws);
        for _ in 0..MOST_ROUNDS {
            let open = diagram.and(paths, self.lemmas);
            if open.is_empty() || !conditions.has_input_conditions() {
                return if open.is_empty() { Answer::No } else { Answer::Yes };
            }
            // The lemmas only steer. What they add to the way need not be asked about.
            let values: FxHashMap<Level, bool> = diagram.implicant(open, |_| false).into_iter().collect();
            let way = diagram.implicant(paths, |level| values.get(&level) == Some(&true));
            let literal = |(level, value)| {
                let condition = conditions.meaning(level)?;
                let (holds, has_meaning) =
                    (machine.terms.literal(condition, value), domain(&mut machine.terms, condition));
                // On a path that never computes the condition, its variable may have either value.
                let has_meaning = machine.at_a_glance(has_meaning);
                let is_idle = machine.terms.not(has_meaning);
                Some((level, value, machine.terms.or(is_idle, holds)))
            };
            let literals: Vec<Literal> = way.into_iter().rev().filter_map(literal).collect();
            match self.contradiction(machine, literals) {
                Ok(core) => {
                    let core = diagram.conjunction(core.into_iter().map(|(level, value, _)| (level, value)));
                    self.lemmas = diagram.and(self.lemmas, !core);
                }
                Err(answer) => return answer,
            }
        }
        Answer::Unknown
    }

    /// Some of the literals that cannot hold together, none of them needless. Else whether they all can.
    fn contradiction(
        &mut self,
        machine: &mut Machine<'_>,
        mut candidates: Vec<Literal>,
    ) -> Result<Vec<Literal>, Answer> {
        let mut core = Vec::new();
        loop {
            let conditions = core.iter().chain(&candidates).map(|(_, _, condition)| *condition);
            let position = match self.first_impossible(machine, conditions) {
                Ok(position) => position,
                Err(answer) if core.is_empty() => return Err(answer),
                // They are known to contradict each other, though the solver does not see it in this order.
                Err(_) => return Ok([core, candidates].concat()),
            };
            let Some(index) = position.checked_sub(core.len()) else { return Ok(core) };
            core.push(candidates[index]);
            candidates.truncate(index);
            candidates.reverse();
        }
    }

    /// The first condition that cannot hold with those before it.
    fn first_impossible(
        &mut self,
        machine: &mut Machine<'_>,
        conditions: impl Iterator<Item = Term>,
    ) -> Result<usize, Answer> {
        let (start, mut result) = (machine.suppose(Term::TRUE), Err(Answer::Yes));
        for (position, condition) in conditions.enumerate() {
            self.questions += 1;
            match machine.can_hold(condition) {
                Answer::Yes => drop(machine.suppose(condition)),
                Answer::Unknown => result = Err(Answer::Unknown),
                Answer::No => {
                    self.questions += QUESTIONS_IN_A_REFUTATION;
                    result = Ok(position);
                    break;
                }
            }
        }
        machine.retract(start);
        result
    }
}
