//! The call stack. Writes to registers leave no trail: a fork saves the top frame, and each frame
//! below it is saved when a return first comes back to it.

use crate::{
    ir::{Function, Register},
    memory::Value,
};

const MOST_FRAMES: usize = 100_000;
const MOST_REGISTERS: usize = 1 << 25;

#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub function: &'a Function,
    /// In a caller, this stays at the call.
    pub pc: u32,
    /// Locals with a later serial number die with this frame.
    pub serial: u32,
    pub base: usize,
    pub variadic: Value,
}

impl Frame<'_> {
    #[inline(always)]
    pub fn registers(&self) -> std::ops::Range<usize> {
        self.base..self.base + self.function.mutable_registers as usize + self.function.constants.len()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    saved: usize,
    depth: usize,
    unsaved: usize,
}

#[derive(Default)]
pub(super) struct Stack<'a> {
    /// Neither this nor `registers` ever shrinks.
    frames: Vec<Frame<'a>>,
    depth: usize,
    pub registers: Vec<Value>,
    /// The index of a frame, the frame, and where its registers start in `saved_registers`.
    saved: Vec<(usize, Frame<'a>, usize)>,
    saved_registers: Vec<Value>,
    /// This many frames are as they were at the last mark, and not saved yet.
    unsaved: usize,
}

impl<'a> Stack<'a> {
    /// Outermost first.
    pub fn frames(&self) -> &[Frame<'a>] {
        &self.frames[..self.depth]
    }

    #[inline(always)]
    pub fn top(&self) -> &Frame<'a> {
        &self.frames[self.depth - 1]
    }

    #[inline(always)]
    pub fn top_mut(&mut self) -> &mut Frame<'a> {
        &mut self.frames[self.depth - 1]
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> Value {
        self.registers[self.top().base + register as usize]
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, value: Value) {
        let base = self.top().base;
        self.registers[base + register as usize] = value;
    }

    /// Enters a function, with arguments from the registers of its caller. False if it is too deep.
    pub fn push(
        &mut self,
        function: &'a Function,
        template: &[Value],
        arguments: &[Register],
        variadic: Value,
        serial: u32,
    ) -> bool {
        let caller = self.frames().last().map_or(0..0, Frame::registers);
        let frame = Frame { function, pc: 0, serial, base: caller.end, variadic };
        if self.depth >= MOST_FRAMES || frame.registers().end > MOST_REGISTERS {
            return false;
        }
        if self.registers.len() < frame.registers().end {
            self.registers.resize(frame.registers().end, Value::UNINITIALIZED);
        }
        self.registers[frame.registers()].copy_from_slice(template);
        for (index, argument) in arguments.iter().take(function.signature.parameters.len()).enumerate() {
            self.registers[frame.base + index] = self.registers[caller.start + *argument as usize];
        }
        match self.frames.get_mut(self.depth) {
            Some(slot) => *slot = frame,
            None => self.frames.push(frame),
        }
        self.depth += 1;
        true
    }

    /// Leaves a function. Its registers stay readable until the next call.
    #[inline]
    pub fn pop(&mut self) -> Frame<'a> {
        self.depth -= 1;
        if self.depth > 0 && self.depth == self.unsaved {
            self.save_top();
        }
        self.frames[self.depth]
    }

    fn save_top(&mut self) {
        let frame = *self.top();
        self.unsaved = self.depth - 1;
        self.saved.push((self.unsaved, frame, self.saved_registers.len()));
        self.saved_registers.extend_from_slice(&self.registers[frame.registers()]);
    }

    pub fn mark(&mut self) -> Mark {
        let mark = Mark { saved: self.saved.len(), depth: self.depth, unsaved: self.unsaved };
        self.save_top();
        mark
    }

    /// Goes back to a mark, which stays usable only if it is kept.
    pub fn restore(&mut self, mark: Mark, keep: bool) {
        for &(index, frame, start) in self.saved[mark.saved..].iter().rev() {
            let registers = frame.registers();
            self.registers[registers.clone()].copy_from_slice(&self.saved_registers[start..start + registers.len()]);
            self.frames[index] = frame;
        }
        self.depth = mark.depth;
        self.unsaved = if keep { mark.depth - 1 } else { mark.unsaved };
        let kept = mark.saved + usize::from(keep);
        if let Some(&(_, _, start)) = self.saved.get(kept) {
            self.saved_registers.truncate(start);
            self.saved.truncate(kept);
        }
    }
}
