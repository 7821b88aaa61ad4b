//! Values that take several registers: choosing a lane, and cutting bits anew.

use super::emit::Emitter;
use crate::{
    ir::{Builtin, Instruction, Register, Type},
    term::IntegerOp,
};

impl Emitter<'_, '_, '_> {
    /// The bits from `start` up of the lanes laid end to end, lowest first. Outside them there are zeros.
    pub fn bit_range(&mut self, lanes: &[Register], start: i64, ty: Type) -> Register {
        let (width, mut position, mut pieces) = (ty.width(), -start, Vec::new());
        for &lane in lanes {
            let own = i64::from(self.width_of(lane));
            if position == 0 && own == i64::from(width) {
                return self.retype(lane, ty);
            }
            if position + own > 0 && position < i64::from(width) {
                let kept = self.integer_with(IntegerOp::LogicalShiftRight, lane, (-position).max(0) as u128);
                let kept = self.resize(kept, width, false);
                pieces.push(self.integer_with(IntegerOp::ShiftLeft, kept, position.max(0) as u128));
            }
            position += own;
        }
        // A balanced tree keeps each piece near the top, where the rules for cutting bits find it again.
        while pieces.len() > 1 {
            let join = |pair: &[Register]| pair.get(1).map_or(pair[0], |b| self.integer(IntegerOp::Or, pair[0], *b));
            pieces = pieces.chunks(2).map(join).collect();
        }
        match pieces[..] {
            [whole] => self.retype(whole, ty),
            _ => self.bits(0, ty),
        }
    }

    /// Consecutive ranges of bits, of these types.
    pub fn bit_ranges(&mut self, lanes: &[Register], mut start: i64, types: &[Type]) -> Vec<Register> {
        let range = |ty: &Type| {
            start += i64::from(ty.width());
            self.bit_range(lanes, start - i64::from(ty.width()), *ty)
        };
        types.iter().map(range).collect()
    }

    pub fn total_width(&self, lanes: &[Register]) -> usize {
        lanes.iter().map(|lane| usize::from(self.width_of(*lane))).sum()
    }

    /// The same bits, cut into lanes of another type.
    pub fn reinterpret(&mut self, lanes: &[Register], ty: Type) -> Vec<Register> {
        self.bit_ranges(lanes, 0, &vec![ty; self.total_width(lanes).div_ceil(ty.width().into())])
    }

    /// A subscript of a vector, in 64 bits. The optimiser may have speculated one that is out of range, so there
    /// it becomes poison.
    pub fn lane_index(&mut self, index: Register, count: usize) -> Register {
        // Either way a wide negative index is out of range, but this way a report shows it as it was written.
        let (index, length) = (self.resize(index, 64, self.width_of(index) >= 32), self.long(count as u64));
        let is_inside = self.less(index, length, false);
        if self.body.constant_bits(is_inside) == Some(1) {
            return index;
        }
        if !self.body.is_optimised {
            self.emit(Instruction::CheckIndex { index, length });
        }
        let kind = self.text("out-of-bounds");
        let poison = self.builtin(Builtin::Poison, &[kind], &[Type::LONG])[0];
        self.select(is_inside, index, poison)
    }

    /// The lane that an index names, or the last one if it names none.
    pub fn pick(&mut self, lanes: &[Register], index: Register) -> Register {
        let last = lanes.len() - 1;
        lanes[..last].iter().enumerate().rfold(lanes[last], |rest, (position, lane)| {
            let is_there = self.equals(index, position as u128);
            self.select(is_there, *lane, rest)
        })
    }

    /// Lane by lane, `a` where the mask is on and `b` elsewhere.
    pub fn blend(&mut self, mask: &[Register], a: &[Register], b: &[Register]) -> Vec<Register> {
        mask.iter().zip(a).zip(b).map(|((is_on, a), b)| self.select(*is_on, *a, *b)).collect()
    }
}
