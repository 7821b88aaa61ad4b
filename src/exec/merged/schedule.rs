//! In which order the paths that wait within one function go on.
//!
//! The earliest goes first, so all that can come to a place do so before any leaves it. Places are ordered so that a
//! loop comes whole before what follows it, and the way back to its head comes after all of its body.

use fixedbitset::FixedBitSet;
use petgraph::{algo::tarjan_scc, graphmap::DiGraphMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Function, Instruction, Label, Register, Type};

/// A place at which paths wait, after the rank that orders it.
pub(super) type Turn = (u32, Label);

pub(super) struct Schedule {
    ranks: Vec<u32>,
    /// The rank after the body of each loop, by its head.
    loop_ends: FxHashMap<Label, u32>,
    /// The places that jumps lead to.
    meetings: FixedBitSet,
    /// For each instruction, the registers whose values before it still matter.
    live: Vec<FixedBitSet>,
    /// For each instruction, the registers that it reads, and those that it writes.
    registers: Vec<[SmallVec<[Register; 4]>; 2]>,
}

fn successors(function: &Function, pc: Label) -> SmallVec<[Label; 2]> {
    match &function.code[pc as usize] {
        Instruction::Jump { target } => [*target][..].into(),
        Instruction::Branch(branch) => [branch.if_true, branch.if_false].into(),
        Instruction::Return { .. } | Instruction::Unreachable => SmallVec::new(),
        _ => [pc + 1][..].into(),
    }
}

impl Schedule {
    pub fn of(function: &Function) -> Self {
        let length = function.code.len();
        let mut schedule = Self {
            ranks: vec![0; length],
            loop_ends: FxHashMap::default(),
            meetings: FixedBitSet::with_capacity(length),
            live: Vec::new(),
            registers: vec![Default::default(); length],
        };
        for (instruction, registers) in function.code.iter().zip(&mut schedule.registers) {
            let mut instruction = instruction.clone();
            schedule.meetings.extend(instruction.targets_mut().map(|target| *target as usize));
            instruction.visit_registers(|register, is_written| {
                let list = &mut registers[usize::from(is_written)];
                list.extend((!list.contains(register)).then_some(*register));
            });
        }
        schedule.rank(function, &(0..length as Label).collect::<Vec<_>>(), &mut 0);
        schedule.find_live_registers(function);
        schedule
    }

    /// Bourdoncle's weak topological order: a loop is its head, and then the order of the rest without the head.
    fn rank(&mut self, function: &Function, places: &[Label], next: &mut u32) {
        let mut graph = DiGraphMap::<Label, ()>::new();
        places.iter().for_each(|pc| _ = graph.add_node(*pc));
        for pc in places {
            for target in successors(function, *pc) {
                if graph.contains_node(target) {
                    graph.add_edge(*pc, target, ());
                }
            }
        }
        for mut component in tarjan_scc(&graph).into_iter().rev() {
            component.sort_unstable();
            self.ranks[component[0] as usize] = std::mem::replace(next, *next + 1);
            if component.len() > 1 {
                self.rank(function, &component[1..], next);
                self.loop_ends.insert(component[0], std::mem::replace(next, *next + 1));
            }
        }
    }

    fn find_live_registers(&mut self, function: &Function) {
        // The search for leaks reads pointer variables that nothing else does.
        let pointers =
            function.variables.iter().filter(|(_, variable)| variable.ty == Type::Pointer && !variable.is_inlined);
        let mut always = FixedBitSet::with_capacity(function.mutable_registers as usize);
        always.extend(pointers.map(|(register, _)| *register as usize));
        self.live = vec![always.clone(); function.code.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (pc, [read, written]) in self.registers.iter().enumerate().rev() {
                let mut live = always.clone();
                successors(function, pc as Label).iter().for_each(|next| live.union_with(&self.live[*next as usize]));
                written.iter().for_each(|register| live.remove(*register as usize));
                live.extend(
                    read.iter()
                        .filter(|register| **register < function.mutable_registers)
                        .map(|register| *register as usize),
                );
                live.union_with(&always);
                has_changed |= live != self.live[pc];
                self.live[pc] = live;
            }
        }
    }

    /// When paths go on that come from one place to another.
    pub fn turn(&self, from: Label, to: Label) -> Turn {
        let rank = self.ranks[to as usize];
        let end = (rank <= self.ranks[from as usize]).then(|| self.loop_ends.get(&to)).flatten();
        (end.copied().unwrap_or(rank), to)
    }

    /// When paths go on that wait where they are.
    pub fn turn_at(&self, pc: Label) -> Turn {
        (self.ranks[pc as usize], pc)
    }

    pub fn is_meeting(&self, pc: Label) -> bool {
        self.meetings.contains(pc as usize)
    }

    pub fn is_live(&self, pc: Label, register: usize) -> bool {
        self.live[pc as usize].contains(register)
    }

    pub fn read(&self, pc: Label) -> &[Register] {
        &self.registers[pc as usize][0]
    }

    pub fn written(&self, pc: Label) -> &[Register] {
        &self.registers[pc as usize][1]
    }
}
