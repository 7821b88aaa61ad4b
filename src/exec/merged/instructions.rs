//! One instruction, for all the paths that stand at it.

use smallvec::SmallVec;

use super::{Attempt, Merger, lift::Reach, obstacle};
use crate::{
    exec::{Access, Flow, Machine, instructions::concrete_comparison},
    guarded::{Guard, Values},
    ir::{Address, Instruction, Mode, Predicate, Register, Type},
    memory::{Value, View},
    term::Flags,
};

type Results = SmallVec<[Value; 2]>;

impl Machine<'_> {
    /// Does something with other values in some registers, and then puts those registers and the position back.
    pub(super) fn with_registers<T>(
        &mut self,
        registers: &[Register],
        values: &[Value],
        action: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (pc, old): (_, SmallVec<[Value; 4]>) =
            (self.stack.top().pc, registers.iter().map(|register| self.stack.get(*register)).collect());
        registers.iter().zip(values).for_each(|(register, value)| self.stack.set(*register, *value));
        let result = action(self);
        registers.iter().zip(old).for_each(|(register, value)| self.stack.set(*register, value));
        self.stack.top_mut().pc = pc;
        result
    }

    /// Runs the current instruction, and gives what it writes to these registers. They keep their old values, which
    /// may be operands of the next case.
    pub(super) fn results_of_step(&mut self, written: &[Register]) -> Flow<Results> {
        self.with_registers(written, &[], |machine| machine.step().map(|()| machine.values_in(written)))
    }

    fn values_in(&mut self, registers: &[Register]) -> Results {
        let result = |register: &Register| match self.stack.get(*register).view() {
            View::Bits(truth) if self.terms.width(truth) == 1 && !self.terms.has(truth, Flags::OPAQUE) => {
                let truth = self.at_a_glance(truth);
                Value::of(&self.terms, truth)
            }
            _ => self.stack.get(*register),
        };
        registers.iter().map(result).collect()
    }
}

impl Merger<'_, '_> {
    pub(super) fn get(&self, register: Register) -> Value {
        self.machine.stack.get(register)
    }

    pub(super) fn is_guarded(&self, register: Register) -> bool {
        Values::is_guarded(&self.machine.terms, self.get(register))
    }

    pub(super) fn step(&mut self) -> Attempt<()> {
        self.run.cases_run += 1;
        if self.machine.options.audit {
            self.machine.review();
        }
        match *self.machine.instruction() {
            Instruction::Jump { target } => return self.jump(target),
            Instruction::Branch(ref branch) => {
                let holds =
                    self.compare(branch.predicate, branch.width, branch.mode, self.get(branch.a), self.get(branch.b))?;
                return self.branch(holds, branch.if_true, branch.if_false);
            }
            Instruction::Return { ref values } => return self.leave(values),
            Instruction::Call { .. } => return self.call(),
            Instruction::CallIndirect { pointer, .. } => return self.call_through(pointer),
            Instruction::Join => {}
            Instruction::Cover { point } => self.cover(point, Guard::ALL)?,
            Instruction::LoopHead { .. } => return obstacle("termination is checked path by path"),
            Instruction::Builtin { builtin, ref call } => self.builtin(builtin, call)?,
            Instruction::Load { .. } => self.step_each_case(Reach::Passes)?,
            Instruction::Store { ty, from, ref address } => self.store(ty, self.get(from), address)?,
            Instruction::Allocate { to, count, .. } => self.allocate_local(to, count)?,
            Instruction::Lifetime { life, pointer } => self.set_lifetime(life, self.get(pointer))?,
            Instruction::StackRestore { from } => self.restore_stack(self.get(from))?,
            _ if self.step_quickly() => {}
            Instruction::Select { to, condition, a, b, .. }
                if [condition, a, b].into_iter().any(|register| self.is_guarded(register)) =>
            {
                self.select(to, condition)?
            }
            // A choice between plain reals stays one term, so that a running maximum has no case for each entry.
            Instruction::Select { ty: Type::Real(_), to, .. } => {
                let value = self.results_of_cases(self.run.here, &[], Reach::Passes)?[0];
                self.machine.stack.set(to, value);
            }
            Instruction::Compare { predicate, width, mode, to, a, b } if !mode.contains(Mode::LAZY) => {
                let holds = self.compare(predicate, width, mode, self.get(a), self.get(b))?;
                self.set_truth(to, holds)?;
            }
            Instruction::Integer { op, width, a, b, .. } if op.is_bitwise() => {
                for register in [a, b] {
                    let value = self.get(register);
                    let mask = self.run.values.as_mask(&mut self.machine.terms, value, width);
                    self.machine.stack.set(register, mask);
                }
                self.step_each_case(Reach::Passes)?;
            }
            Instruction::Real { .. }
            | Instruction::MultiplyAdd { .. }
            | Instruction::Unary { .. }
            | Instruction::RealCompare { .. } => self.step_on_reals()?,
            Instruction::Move { .. }
            | Instruction::Integer { .. }
            | Instruction::Compare { .. }
            | Instruction::Resize { .. }
            | Instruction::Select { .. }
            | Instruction::Freeze { .. }
            | Instruction::Offset { .. }
            | Instruction::CheckIndex { .. }
            | Instruction::CheckAlignment { .. }
            | Instruction::StackSave { .. }
            | Instruction::Unreachable => self.step_each_case(Reach::Passes)?,
        }
        if self.run.here.is_empty() { Ok(()) } else { self.proceed() }
    }

    /// For an instruction that reaches no memory.
    fn step_quickly(&mut self) -> bool {
        self.machine.with_registers(&[], &[], Machine::run_quickly::<true>)
    }

    /// The results of the current instruction on these paths, for the cases of these of its operands.
    pub(super) fn results_of_cases(&mut self, within: Guard, read: &[Register], reach: Reach) -> Attempt<Results> {
        let (schedule, pc) = (self.schedule(), self.pc());
        let written = schedule.written(pc);
        let operands: SmallVec<[Value; 4]> = read.iter().map(|register| self.get(*register)).collect();
        let results = self.lift(within, &operands, reach, |machine, values| {
            machine.with_registers(read, values, |machine| machine.results_of_step(written))
        })?;
        // What memory holds for other paths would only make the guards intricate.
        let is_from_memory =
            matches!(self.machine.instruction(), Instruction::Load { .. } | Instruction::Builtin { .. });
        let parts = |index: usize| {
            results
                .iter()
                .map(move |(share, values)| (if is_from_memory { share.paths } else { share.condition }, values[index]))
        };
        (0..written.len()).map(|index| self.unite(parts(index))).collect()
    }

    pub(super) fn step_each_case(&mut self, reach: Reach) -> Attempt<()> {
        let (schedule, pc) = (self.schedule(), self.pc());
        let results = self.results_of_cases(self.run.here, schedule.read(pc), reach)?;
        schedule.written(pc).iter().zip(results).for_each(|(register, value)| self.machine.stack.set(*register, value));
        Ok(())
    }

    pub(super) fn set_truth(&mut self, to: Register, holds: Guard) -> Attempt<()> {
        let value = self.truth_value(holds)?;
        self.machine.stack.set(to, value);
        Ok(())
    }

    pub(super) fn truth_value(&mut self, holds: Guard) -> Attempt<Value> {
        let cases = [(holds, Value::integer(1)), (!holds, Value::ZERO)];
        self.unite(cases.into_iter().filter(|(guard, _)| self.diagram.meets(*guard, self.run.here)).collect::<Vec<_>>())
    }

    /// The paths on which two integers or pointers stand in a relation.
    pub(super) fn compare(
        &mut self,
        predicate: Predicate,
        width: u8,
        mode: Mode,
        a: Value,
        b: Value,
    ) -> Attempt<Guard> {
        if let Some(holds) = concrete_comparison(predicate, width, a, b) {
            return Ok(Guard::of(holds));
        }
        if let Some(holds) = self.compare_numbers(predicate, width, a, b)? {
            return Ok(holds);
        }
        let results = self.lift(self.run.here, &[a, b], Reach::Passes, |machine, operands| {
            let (a, b) = (machine.resolved(operands[0]), machine.resolved(operands[1]));
            machine.comparison(predicate, width, mode, a, b).map(|condition| machine.at_a_glance(condition))
        })?;
        Ok(self.guard_of(results))
    }

    /// Where all cases are plain numbers, one union of guards for each case on the left does instead of each pair.
    fn compare_numbers(&mut self, predicate: Predicate, width: u8, a: Value, b: Value) -> Attempt<Option<Guard>> {
        let left = self.run.values.cases(&mut self.machine.terms, a, self.run.here)?;
        let mut right = self.run.values.cases(&mut self.machine.terms, b, self.run.here)?;
        // In order, each union begins as the last did.
        right.sort_by_key(|(_, value)| match value.view() {
            View::Pointer(_, offset) => offset,
            _ => value.as_integer().unwrap_or(0) as i64,
        });
        self.run.cases_run += (left.len() * right.len() / 16) as u64;
        let (mut holds, mut last) = (Vec::new(), (Vec::new(), Guard::NONE));
        for (guard, x) in left {
            let truths = right.iter().map(|(_, y)| concrete_comparison(predicate, width, x, *y));
            let Some(truths) = truths.collect::<Option<Vec<bool>>>() else { return Ok(None) };
            if truths != last.0 {
                let wanted = 2 * truths.iter().filter(|truth| **truth).count() <= truths.len();
                let cases = right.iter().zip(&truths).filter(|(_, truth)| **truth == wanted);
                let union = self.diagram.any(cases.map(|((guard, _), _)| *guard)).literal(wanted);
                last = (truths, union);
            }
            holds.push(self.diagram.and(guard, last.1));
        }
        Ok(Some(self.diagram.any(holds)))
    }

    /// The arms are only passed on, so they need not be taken apart.
    fn select(&mut self, to: Register, condition: Register) -> Attempt<()> {
        let results = self.lift(self.run.here, &[self.get(condition)], Reach::Passes, |machine, operands| {
            let mut value = operands[0];
            if let Ok(truth) = machine.truth(value, 1) {
                value = Value::integer(machine.decide(truth, true)?.into());
            }
            machine.with_registers(&[condition], &[value], |machine| machine.results_of_step(&[to]))
        })?;
        let value = self.unite(results.into_iter().map(|(share, values)| (share.condition, values[0])))?;
        self.machine.stack.set(to, value);
        Ok(())
    }

    fn store(&mut self, ty: Type, value: Value, address: &Address) -> Attempt<()> {
        let (registers, value) = ([address.base, address.index], self.machine.resolved(value));
        let poisoned = self.run.values.poisoned_cases(&self.machine.terms, value);
        let places = self.lift(
            self.run.here,
            &registers.map(|register| self.get(register)),
            Reach::Passes,
            |machine, operands| {
                let pointer = machine.with_registers(&registers, operands, |machine| machine.address(address))?;
                machine.locate(pointer, ty.width().div_ceil(8).into(), Access::Write)
            },
        )?;
        for (share, (key, offset)) in places {
            for (guard, value) in &poisoned {
                if let Err(stop) = self.machine.check_stored(Value::pointer(key, 0), *value) {
                    self.end(self.diagram.and(share.paths, *guard), stop)?;
                }
            }
            self.write(share.paths, (key, offset, ty.width(), value))?;
        }
        Ok(())
    }

    fn call(&mut self) -> Attempt<()> {
        self.machine.step().or_else(|stop| self.end(self.run.here, stop))
    }

    /// Calls the first of the functions. The paths that call another wait.
    fn call_through(&mut self, pointer: Register) -> Attempt<()> {
        let value = self.get(pointer);
        let Some(&(guard, function)) = self.run.values.cases(&mut self.machine.terms, value, self.run.here)?.first()
        else {
            return self.suspect(self.run.here);
        };
        self.go_on_with(guard)?;
        if !matches!(function.view(), View::Pointer(..) | View::Integer(_)) {
            return self.suspect(self.run.here);
        }
        self.machine.stack.set(pointer, function);
        self.call()
    }
}
