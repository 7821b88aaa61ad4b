//! Runs Z3: which encoding and which procedure to try, and for how long.

use std::{
    cell::{Cell, RefCell},
    panic::resume_unwind,
    rc::Rc,
    sync::{Arc, Once},
    thread,
    time::{Duration, Instant},
};

use rustc_hash::FxHashMap;
use z3::{Params, SatResult, Tactic};

use super::{
    Answer,
    encode::{Encoder, Style},
    interrupter::{Interrupter, parameters},
    knowledge::Knowledge,
};
use crate::term::{Evaluator, Flags, Term, Terms};

/// Z3 gives up beyond this many megabytes, over all threads.
const MEMORY_LIMIT: &str = "8192";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Procedure {
    /// The incremental core, which costs next to nothing to start.
    General,
    /// Complete for polynomials over the reals, but it knows no functions.
    Nonlinear,
    /// The same in another order of variables, on which its time depends wildly.
    NonlinearShuffled,
    /// Z3's own choice of tactics, which for bit-vectors is a SAT solver.
    Preprocessing,
}

/// A procedure, whether integers are bit-vectors, and a percentage of the time limit.
type Attempt = (Procedure, bool, u32);

fn attempts(flags: Flags) -> &'static [Attempt] {
    use Procedure::{General, Nonlinear, NonlinearShuffled, Preprocessing};
    if flags.contains(Flags::QUANTIFIER) {
        &[(General, false, 20), (Preprocessing, false, 40), (Preprocessing, true, 40)]
    } else if flags.contains(Flags::NONLINEAR_REAL) && flags.contains(Flags::NONLINEAR_INTEGER) {
        &[(General, false, 20), (Preprocessing, true, 40), (Nonlinear, false, 40)]
    } else if flags.contains(Flags::NONLINEAR_REAL) {
        &[(Nonlinear, false, 10), (General, false, 20), (NonlinearShuffled, false, 30), (Nonlinear, false, 40)]
    } else if flags.contains(Flags::NONLINEAR_INTEGER) && !flags.contains(Flags::MIXED) {
        &[(General, true, 2), (General, false, 8), (Preprocessing, true, 70), (Preprocessing, false, 20)]
    } else {
        &[(General, false, 20), (Preprocessing, true, 40), (Preprocessing, false, 40)]
    }
}

/// One thread's Z3, started on first need.
pub(crate) struct Backend {
    time_limit: Duration,
    interrupter: Arc<Interrupter>,

    solvers: RefCell<FxHashMap<Procedure, z3::Solver>>,
    queries: Cell<u64>,
    time: Cell<Duration>,
}

impl Backend {
    pub fn new(time_limit: Duration, interrupter: Arc<Interrupter>) -> Self {
        let (solvers, queries, time) = Default::default();
        Self { time_limit, interrupter, solvers, queries, time }
    }

    /// Works with a Z3 that remembers nothing, since its models depend on what it was asked before.
    /// Z3's context belongs to a thread, so that takes a new thread.
    pub fn with_fresh<T: Send>(&self, stack_bytes: usize, work: impl FnOnce(&Rc<Self>) -> T + Send) -> T {
        let (time_limit, interrupter) = (self.time_limit, self.interrupter.clone());
        let run = || {
            let fresh = Rc::new(Self::new(time_limit, interrupter));
            (work(&fresh), fresh.usage())
        };
        let (result, (queries, time)) = thread::scope(|scope| {
            let helper = thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, run);
            helper.expect("one more thread can be started").join().unwrap_or_else(|panic| resume_unwind(panic))
        });
        self.queries.set(self.queries.get() + queries);
        self.time.set(self.time.get() + time);
        result
    }

    /// Another, with solvers and counts of its own, that stops when this one does.
    pub(super) fn sibling(&self, time_limit: Duration) -> Self {
        Self::new(time_limit.min(self.time_limit), self.interrupter.clone())
    }

    pub fn is_stopped(&self) -> bool {
        self.interrupter.is_stopped()
    }

    /// The number of queries so far, and the time that they took.
    pub fn usage(&self) -> (u64, Duration) {
        (self.queries.get(), self.time.get())
    }

    fn new_solver(procedure: Procedure) -> z3::Solver {
        static LIMIT: Once = Once::new();
        LIMIT.call_once(|| z3::set_global_param("memory_max_size", MEMORY_LIMIT));
        let solver = match procedure {
            Procedure::General => z3::Solver::new(),
            Procedure::Nonlinear => Tactic::new("qfnra-nlsat").solver(),
            Procedure::NonlinearShuffled => {
                let mut shuffled = Params::new();
                shuffled.set_bool("shuffle_vars", true);
                shuffled.set_u32("seed", 7);
                Tactic::new("qfnra-nlsat").with(&shuffled).solver()
            }
            Procedure::Preprocessing => Tactic::new("default").solver(),
        };
        solver.set_params(&parameters());
        solver
    }

    /// Whether all of `query` can hold. On `Yes`, `evaluator` has the model, or one near it.
    pub(super) fn check(
        &self,
        terms: &Terms<'_>,
        query: &[Term],
        knowledge: Option<&mut Knowledge>,
        evaluator: &mut Evaluator,
    ) -> Answer {
        self.check_within(self.time_limit, terms, query, knowledge, evaluator)
    }

    pub(super) fn check_within(
        &self,
        time_limit: Duration,
        terms: &Terms<'_>,
        query: &[Term],
        mut knowledge: Option<&mut Knowledge>,
        evaluator: &mut Evaluator,
    ) -> Answer {
        let start = Instant::now();
        let flags = query.iter().fold(Flags::empty(), |flags, condition| flags | terms.flags(*condition));
        debug_assert!(!flags.intersects(Flags::OPAQUE | Flags::INFINITY));
        let mut answer = Answer::Unknown;
        for &(procedure, bit_vectors, percent) in attempts(flags) {
            if answer != Answer::Unknown || self.is_stopped() {
                break;
            }
            let mut solvers = self.solvers.borrow_mut();
            let solver = solvers.entry(procedure).or_insert_with(|| Self::new_solver(procedure));
            let style = Style {
                bit_vectors,
                functions: !matches!(procedure, Procedure::Nonlinear | Procedure::NonlinearShuffled),
                quantified: flags.contains(Flags::QUANTIFIER),
            };
            let mut encoder = Encoder::new(terms, style, knowledge.as_deref_mut());
            let Some(assertions) = encoder.encode(query) else { continue };
            solver.push();
            assertions.iter().for_each(|assertion| solver.assert(assertion));
            answer = match self.interrupter.check(solver, time_limit.min(self.time_limit) / 100 * percent) {
                SatResult::Unsat => Answer::No,
                SatResult::Unknown => Answer::Unknown,
                SatResult::Sat => {
                    solver.get_model().inspect(|model| encoder.read_model(model, evaluator.model_mut()));
                    Answer::Yes
                }
            };
            if answer == Answer::Unknown {
                solvers.remove(&procedure);
            } else {
                solver.pop(1);
            }
        }
        self.queries.set(self.queries.get() + 1);
        self.time.set(self.time.get() + start.elapsed());
        answer
    }
}
