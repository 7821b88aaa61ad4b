//! The start and the end of a program. A comparison runs two, as phases of one path.

use crate::{
    exec::{Flow, Machine, Stop},
    ir::{Mode, Type},
    memory::Value,
    term::Term,
    vocabulary::Kind,
};

#[derive(Clone, Default)]
pub(in crate::exec) struct Process {
    phase: usize,
    exit_handlers: Vec<Value>,
}

impl Process {
    pub fn phase(&self) -> usize {
        self.phase
    }

    pub fn exit_handlers(&self) -> &[Value] {
        &self.exit_handlers
    }
}

impl Machine<'_> {
    pub(super) fn add_exit_handler(&mut self, handler: Value) {
        self.data_mut().process.exit_handlers.push(handler);
    }

    /// Removes and returns the last handler, or null.
    pub(super) fn next_exit_handler(&mut self) -> Value {
        if self.data.process.exit_handlers.is_empty() {
            return Value::ZERO;
        }
        self.data_mut().process.exit_handlers.pop().unwrap_or(Value::ZERO)
    }

    /// A parent process sees only the low eight bits.
    pub(in crate::exec) fn is_success(&mut self, status: Value) -> Flow<Term> {
        let whole = self.integer(status, 32)?;
        let seen = self.terms.resize(whole, 8, false);
        Ok(self.terms.equals_constant(seen, 0))
    }

    pub(super) fn check_exit_status(&mut self, status: Value, point: u32) -> Flow<()> {
        if status == Value::ZERO {
            return Ok(());
        }
        let succeeds = self.is_success(status)?;
        if !self.checks(Kind::ExitStatus) {
            let fails = self.terms.not(succeeds);
            self.cover_if(point, fails);
        } else if !self.check(succeeds, Kind::ExitStatus, Mode::empty())? {
            let status = self.describe(status, Type::INT, true);
            return Err(Stop::fault(Kind::ExitStatus, format!("the program exits with status {status}")));
        }
        Ok(())
    }

    /// This only leads to a warning, so it neither forks nor changes what the path knows.
    pub(super) fn cover_if(&mut self, point: u32, condition: Term) {
        let covered = &mut self.findings.covered[point as usize];
        *covered = *covered || self.path.may_hold_here(&mut self.terms, condition);
    }

    /// Ends the program. `Ok` means that the next phase has started.
    pub(super) fn exit(&mut self, check_leaks: bool) -> Flow<()> {
        if !self.is_inside_assumptions()? {
            return Err(Stop::Pruned);
        }
        let next = self.data.process.phase + 1;
        let is_last = next == self.program.phases.len();
        if is_last && next > 1 {
            self.compare_outputs()?;
        }
        if check_leaks {
            self.check_leaks()?;
        }
        if is_last {
            return Err(Stop::Finished);
        }
        self.start_next_phase()
    }

    pub(in crate::exec) fn start_next_phase(&mut self) -> Flow<()> {
        while !self.stack.frames().is_empty() {
            self.stack.pop();
        }
        self.start_phase(self.data.process.phase + 1)
    }

    pub(in crate::exec) fn start_phase(&mut self, phase: usize) -> Flow<()> {
        self.data_mut().process = Process { phase, exit_handlers: Vec::new() };
        self.call(self.program.phases[phase].start, None)?;
        self.create_inputs()
    }
}
