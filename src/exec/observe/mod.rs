//! Watches a path instruction by instruction, for what a report or a replay shows of it.
//! Watching is slow, so a search does without, and a path that fails is run again.

mod array_values;
mod lives;
mod names;
mod steps;

use std::{collections::VecDeque, sync::Arc};

use rustc_hash::FxHashMap;

use self::{lives::Life, names::is_shown};
use super::{Flow, ForkKind, Machine, instructions::concrete_address};
use crate::{
    ir::{Address, Instruction, Register, Type},
    memory::{Key, View},
    term::{Flags, Term},
    vocabulary::{Fork, FunctionValue, Step},
};

const MOST_COMPARISONS: usize = 1 << 16;
/// An equality that was tested.
pub(crate) struct Equality {
    pub name: Option<String>,
    pub left: Term,
    pub right: Term,
    pub is_signed: bool,
}

/// What a register was loaded from.
#[derive(Clone, Copy)]
struct Place {
    key: Key,
    offset: u64,
    size: u64,
    /// The register of the pointer that was subscripted, and its offset.
    base: (Register, i64),
}

#[derive(Default)]
pub(crate) struct Observer {
    /// Write each line into the path's output.
    pub show: bool,
    /// Keep the last lines in `steps`.
    pub record: bool,
    pub steps: VecDeque<Step>,
    pub forks: Vec<Fork>,
    pub functions: Vec<FunctionValue>,
    /// Those of the last macro or expression that tested any, with its line and column.
    pub equalities: ((u32, u32), VecDeque<Equality>),
    lives: FxHashMap<u32, Life>,
    /// By absolute register.
    sources: FxHashMap<usize, Place>,
    /// The depth of the stack, the file and the line of the current step.
    line: (usize, Arc<str>, u32),
}

impl Observer {
    pub fn new(show: bool, record: bool) -> Box<Self> {
        Box::new(Self { show, record, ..Self::default() })
    }
}

impl Machine<'_> {
    pub(in crate::exec) fn step_observed(&mut self) -> Flow<()> {
        let (instruction, frame) = (self.instruction(), *self.stack.top());
        let is_users = self.program.user_sites(self.site()).next().is_some();
        let is_shown = is_users
            && !self.path.is_trying_arms()
            && self.observer.as_ref().is_some_and(|observer| observer.show || observer.record);
        if is_shown
            && !matches!(instruction, Instruction::Jump { .. } | Instruction::Join | Instruction::Allocate { .. })
        {
            self.begin_line();
        }
        // A library model's own integer tests, unlike its comparison of two reals, mean nothing to the user.
        if is_users || matches!(instruction, Instruction::RealCompare { .. }) {
            self.watch_comparison(instruction);
        }
        let place = match instruction {
            Instruction::Load { ty, address, .. } | Instruction::Store { ty, address, .. } => self.place(address, *ty),
            _ => None,
        };
        let merged = self.path.tried_region().filter(|_| matches!(instruction, Instruction::Join));
        if !self.run_quickly::<true>() {
            self.step()?;
        }

        let mut written = smallvec::SmallVec::<[Register; 4]>::new();
        let returned_to = matches!(instruction, Instruction::Return { .. }).then(|| *self.stack.top());
        let frame = returned_to.unwrap_or(frame);
        match returned_to.map_or(instruction, |caller| &caller.function.code[caller.pc as usize - 1]) {
            Instruction::Call { .. } | Instruction::CallIndirect { .. } if returned_to.is_none() => {}
            done => {
                done.clone().visit_registers(|register, is_written| written.extend(is_written.then_some(*register)))
            }
        }
        if let Some(region) = merged.filter(|_| !self.path.is_trying_arms()) {
            written.extend(frame.function.regions[region as usize].outputs.iter().map(|(register, _)| *register));
        }
        self.track_sources(instruction, place, frame.base, &written);
        if is_shown || (merged.is_some() && !self.path.is_trying_arms()) {
            self.watch_writes(instruction, place, &written);
        }
        Ok(())
    }

    /// The place of an access, if it is plain by now.
    fn place(&self, address: &Address, ty: Type) -> Option<Place> {
        let base = self.operand(address.base);
        let pointer = concrete_address(address, base, self.operand(address.index))?;
        let (View::Pointer(key, offset), View::Pointer(_, start)) = (pointer.view(), base.view()) else { return None };
        Some(Place { key, offset: offset as u64, size: ty.width().div_ceil(8).into(), base: (address.base, start) })
    }

    fn track_sources(&mut self, instruction: &Instruction, place: Option<Place>, base: usize, written: &[Register]) {
        let Some(observer) = &mut self.observer else { return };
        let source = match instruction {
            Instruction::Resize { from, .. }
            | Instruction::Move { from, .. }
            | Instruction::Unary { op: crate::ir::UnaryOp::Convert, from, .. } => {
                observer.sources.get(&(base + *from as usize)).copied()
            }
            _ => place,
        };
        for register in written {
            match source {
                Some(source) => observer.sources.insert(base + *register as usize, source),
                None => observer.sources.remove(&(base + *register as usize)),
            };
        }
    }

    fn variable_of(&self, register: Register) -> Option<&crate::ir::Variable> {
        self.stack.top().function.variable(register).filter(|variable| is_shown(&variable.name))
    }

    fn name_of_place(&self, place: Place) -> Option<String> {
        self.shown_place_name(place.key, place.offset, 0).or_else(|| {
            let index = (place.offset as i64 - place.base.1) / place.size as i64;
            self.variable_of(place.base.0).map(|pointer| format!("{}[{index}]", pointer.name))
        })
    }

    pub(in crate::exec) fn register_name(&self, register: Register) -> Option<String> {
        self.variable_of(register).map(|variable| variable.name.to_string()).or_else(|| {
            self.name_of_place(*self.observer.as_ref()?.sources.get(&(self.stack.top().base + register as usize))?)
        })
    }

    pub(in crate::exec) fn uninitialized_message(&mut self) -> String {
        let mut operands = Vec::new();
        if !self.stack.frames().is_empty() {
            self.instruction()
                .clone()
                .visit_registers(|register, is_written| operands.extend((!is_written).then_some(*register)));
        }
        let is_unset = |register: &Register| match self.stack.get(*register).view() {
            View::Bits(bits) => self.terms.has(bits, Flags::UNINITIALIZED),
            view => matches!(view, View::Uninitialized),
        };
        match operands.into_iter().filter(is_unset).find_map(|register| self.register_name(register)) {
            Some(name) => format!("`{name}` is used, but its value was never set"),
            None => "a value is used that was never set".into(),
        }
    }

    fn watch_comparison(&mut self, instruction: &Instruction) {
        let (predicate, ty, a, b) = match *instruction {
            Instruction::RealCompare { predicate, width, a, b, .. } => (predicate, Type::Real(width), a, b),
            Instruction::Compare { predicate, width, a, b, .. }
            | Instruction::Branch(crate::ir::Branch { predicate, width, a, b, .. }) => {
                (predicate, Type::Integer(width), a, b)
            }
            _ => return,
        };
        let (left, right) = (self.operand(a), self.operand(b));
        if predicate != crate::ir::Predicate::EQUAL
            || ty == Type::BOOL
            || left == right
            || left.key().or(right.key()).is_some()
        {
            return;
        }
        let [left, right] = [left, right].map(|value| {
            let real = value.as_real().filter(|_| matches!(ty, Type::Real(_)));
            let bits = real.unwrap_or_else(|| value.to_bits(&mut self.terms, ty.width().into()));
            let is_typed = self.terms.is_real(bits) == matches!(ty, Type::Real(_));
            if is_typed { Some(bits) } else { self.terms.bits_as_real(bits) }
                .filter(|term| !self.terms.has(*term, Flags::OPAQUE | Flags::INFINITY))
        });
        if let (Some(left), Some(right)) = (left, right) {
            let is_signed = self.variable_of(a).is_none_or(|variable| variable.is_signed);
            self.note_comparison(self.register_name(a), left, right, is_signed);
        }
    }

    pub(in crate::exec) fn note_comparison(&mut self, name: Option<String>, left: Term, right: Term, is_signed: bool) {
        if self.observer.is_none() {
            return;
        }
        let here = self.program.user_sites(self.user_site()).next().map_or((0, 0), |site| (site.line, site.column));
        let Some((position, equalities)) = self.observer.as_mut().map(|observer| &mut observer.equalities) else {
            return;
        };
        if std::mem::replace(position, here) != here {
            equalities.clear();
        }
        if equalities.len() == MOST_COMPARISONS {
            equalities.pop_front();
        }
        equalities.push_back(Equality { name, left, right, is_signed });
    }

    pub(in crate::exec) fn note_fork(&mut self, kind: ForkKind, taken: u32) {
        if self.observer.as_ref().is_some_and(|observer| !observer.show) {
            let here = self.location();
            let fork = Fork { taken: taken.into(), kind: kind.name().into(), function: here.function, line: here.line };
            self.observer.iter_mut().for_each(|observer| observer.forks.push(fork.clone()));
        }
    }

    pub(in crate::exec) fn note_function_value(&mut self, name: &str, arguments: Vec<String>, value: String) {
        let entry = FunctionValue { name: name.into(), arguments, value };
        if let Some(observer) = self.observer.as_mut().filter(|observer| !observer.functions.contains(&entry)) {
            observer.functions.push(entry);
        }
    }
}
