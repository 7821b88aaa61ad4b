//! The builtins, on guarded values.

use super::{Attempt, Merger, lift::Reach, obstacle};
use crate::{
    exec::Stop,
    guarded::Guard,
    ir::{Builtin, Call, Mode, Predicate},
    memory::{Value, View},
    vocabulary::Kind,
};

impl Merger<'_, '_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, call: &Call) -> Attempt<()> {
        let arguments: smallvec::SmallVec<[Value; 5]> =
            call.arguments.iter().map(|register| self.get(*register)).collect();
        let result = match builtin {
            Builtin::Holds if self.machine.checks(Kind::Assertion) => {
                let holds = self.truth(arguments[0])?;
                self.require(holds).map(|()| Value::integer(1))?
            }
            Builtin::Holds => Value::integer(1),
            // The plain search makes the message, if these paths are possible.
            Builtin::Violation | Builtin::Fail | Builtin::Unsupported => return self.suspect(self.run.here),
            Builtin::Assume => {
                let holds = self.truth(arguments[0])?;
                return self.end(self.diagram.and(self.run.here, !holds), Stop::Pruned);
            }
            Builtin::Fact => {
                let holds = self.truth(arguments[0])?;
                self.run.prover.add_law(self.diagram, self.diagram.or(!self.run.here, holds));
                return Ok(());
            }
            Builtin::Choose | Builtin::AllocationFails => self.choose(&call.arguments)?,
            Builtin::Exit => return self.exit(arguments[0]),
            Builtin::ExitStatus(point) if !self.machine.checks(Kind::ExitStatus) => {
                let successes = self.lift(self.run.here, &arguments[..1], Reach::Passes, |machine, operands| {
                    machine.is_success(operands[0])
                })?;
                let succeeds = self.guard_of(successes);
                return self.cover(point, !succeeds);
            }
            Builtin::CoverIf(point) => {
                let holds = self.compare(Predicate::NOT_EQUAL, 1, Mode::empty(), arguments[0], Value::ZERO)?;
                return self.cover(point, holds);
            }
            Builtin::Equals => self.equals(&arguments)?,

            Builtin::Malloc | Builtin::Calloc | Builtin::AllocateManaged => return self.allocate(builtin, call),
            Builtin::Realloc => self.reallocate(arguments[0], arguments[1])?,
            Builtin::Free => self.free(arguments[0]).map(|()| Value::ZERO)?,
            Builtin::ReleaseManaged => self.release_managed(arguments[0]).map(|()| Value::ZERO)?,
            Builtin::IsLive => self.is_live(arguments[0])?,
            Builtin::BytesLeft => self.bytes_left(arguments[0])?,

            Builtin::NextExitHandler if self.machine.data.process.exit_handlers().is_empty() => Value::ZERO,
            Builtin::AtExit
            | Builtin::NextExitHandler
            | Builtin::InputArray
            | Builtin::OutputArray
            | Builtin::GlobalArray => {
                self.require_uniform(&arguments, "a global array or a handler for `exit` differs between paths")?;
                return self.step_each_case(Reach::Moves);
            }
            Builtin::Havoc if self.is_comparison() => {
                self.require_uniform(
                    &arguments,
                    "two programs are compared, and `$havoc` differs between their paths",
                )?;
                return self.step_each_case(Reach::Moves);
            }
            Builtin::Print if self.machine.options.print => {
                if self.is_possible(self.run.here)? {
                    let message = "the program prints, which is shown path by path; --no-print lets its paths merge";
                    self.run.hindrance.get_or_insert((self.machine.user_site(), message.into()));
                }
                return self.suspect(self.run.here);
            }
            Builtin::AssumePush | Builtin::AssumePop => {
                return obstacle("a pushed assumption is followed path by path");
            }
            Builtin::BindInteger | Builtin::BindReal | Builtin::Forall => {
                return obstacle("a quantifier has no bounds");
            }

            Builtin::Extents => return Ok(()),
            Builtin::Copy { .. } | Builtin::Fill | Builtin::MaskedStore => return self.step_each_case(Reach::Moves),
            Builtin::Havoc
            | Builtin::Print
            | Builtin::Format
            | Builtin::IsInitialized
            | Builtin::SymbolicRealSize
            | Builtin::AreAlike
            | Builtin::Checks
            | Builtin::Approximate
            | Builtin::Poison => return self.step_each_case(Reach::Computes),
            Builtin::NotModelled(_)
            | Builtin::Undefined(_)
            | Builtin::Abort
            | Builtin::ExitStatus(_)
            | Builtin::Prune
            | Builtin::Use
            | Builtin::Split
            | Builtin::IsConcrete
            | Builtin::UpperBound
            | Builtin::MaskedLoad
            | Builtin::VariadicArguments
            | Builtin::Abstract(_)
            | Builtin::IsDefined
            | Builtin::IsWhole
            | Builtin::IsApproximate => return self.step_each_case(Reach::Passes),
        };
        call.results.iter().for_each(|register| self.machine.stack.set(*register, result));
        Ok(())
    }

    /// The paths on which an `int` is not zero.
    fn truth(&mut self, value: Value) -> Attempt<Guard> {
        self.compare(Predicate::NOT_EQUAL, 32, Mode::empty(), value, Value::ZERO)
    }

    /// Paths that fail but are impossible go on with the others, which keeps the guard of those simple.
    pub(super) fn require(&mut self, holds: Guard) -> Attempt<()> {
        let failing = self.diagram.and(self.run.here, !holds);
        if self.is_possible(failing)? { self.suspect(failing) } else { Ok(()) }
    }

    /// Notes a cover point, if any input takes those of the current paths on which a condition holds.
    pub(super) fn cover(&mut self, point: u32, condition: Guard) -> Attempt<()> {
        if !self.run.covered.contains(&point) && self.is_possible(self.diagram.and(self.run.here, condition))? {
            self.run.covered.insert(point);
            self.machine.findings.covered[point as usize] = true;
        }
        Ok(())
    }

    pub(super) fn is_comparison(&self) -> bool {
        self.machine.program.phases.len() > 1
    }

    fn exit(&mut self, checks_leaks: Value) -> Attempt<()> {
        if self.is_comparison() && self.is_last_phase() {
            self.compare_outputs()?;
        }
        let (leaking, checked) = (self.paths_that_may_leak(), self.truth(checks_leaks)?);
        self.suspect(self.diagram.and(leaking, checked))?;
        self.end(self.run.here, Stop::Finished)
    }

    /// For what the machine notes once for all paths.
    pub(super) fn require_uniform(&self, arguments: &[Value], or_else: &str) -> Attempt<()> {
        let is_plain = |argument: &Value| matches!(argument.view(), View::Integer(_) | View::Pointer(..));
        if self.run.here == self.run.kept && arguments.iter().all(is_plain) { Ok(()) } else { obstacle(or_else) }
    }
}
