//! Appends instructions to a function. Each method gives the new register that holds the result.

use super::Lowering;
use crate::{
    ir::{
        Address, Body, Branch, Builtin, Call, Constant, FunctionId, GlobalKind, Instruction, Label, Local, Mode,
        Predicate, RealOp, Register, Role, Shape, Signature, SiteId, Type, UnaryOp,
    },
    term::{IntegerOp, mask},
};

pub(super) struct Emitter<'e, 'p, 'm> {
    pub lowering: &'e mut Lowering<'p, 'm>,
    pub body: Body,
    pub block: Label,
    pub site: SiteId,
    /// How the operations that are emitted are checked: lazily in optimised code and in vectors.
    pub mode: Mode,
}

impl<'e, 'p, 'm> Emitter<'e, 'p, 'm> {
    pub fn new(lowering: &'e mut Lowering<'p, 'm>, body: Body, site: SiteId) -> Self {
        Self { lowering, body, block: 0, site, mode: Mode::empty() }
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.body.blocks[self.block as usize].code.push((instruction, self.site));
    }

    pub fn temporary(&mut self, ty: Type) -> Register {
        self.body.add_register(ty, Role::Temporary)
    }

    pub fn compute(&mut self, ty: Type, instruction: impl FnOnce(Register) -> Instruction) -> Register {
        let to = self.temporary(ty);
        self.emit(instruction(to));
        to
    }

    pub fn type_of(&self, register: Register) -> Type {
        self.body.type_of(register)
    }

    pub fn width_of(&self, register: Register) -> u8 {
        self.type_of(register).width()
    }

    pub fn constant(&mut self, constant: Constant, ty: Type) -> Register {
        self.body.add_register(ty, Role::Constant(constant))
    }

    /// A constant with these bits.
    pub fn bits(&mut self, bits: u128, ty: Type) -> Register {
        self.constant(Constant::Bits(bits & mask(ty.width().into()), ty), ty)
    }

    pub fn long(&mut self, value: u64) -> Register {
        self.bits(value.into(), Type::LONG)
    }

    /// A pointer to a new string constant.
    pub fn text(&mut self, text: &str) -> Register {
        let id = self.lowering.add_global(String::new(), GlobalKind::Constant, Shape::bytes(text.len() as u64 + 1));
        let byte =
            |(offset, byte): (u64, u8)| (offset, Type::Integer(8), Constant::Bits(byte.into(), Type::Integer(8)));
        self.lowering.program.globals[id as usize].initializer = (0..).zip(text.bytes()).map(byte).collect();
        self.constant(Constant::Pointer(id, 0), Type::Pointer)
    }

    pub fn undefined(&mut self, ty: Type) -> Register {
        self.constant(Constant::Undefined, ty)
    }

    /// The same bits, as another type of the same width.
    pub fn retype(&mut self, from: Register, ty: Type) -> Register {
        match self.body.constant_bits(from) {
            _ if self.type_of(from) == ty => from,
            Some(bits) => self.bits(bits, ty),
            None => self.compute(ty, |to| Instruction::Move { to, from }),
        }
    }

    pub fn integer(&mut self, op: IntegerOp, a: Register, b: Register) -> Register {
        let (width, mode) = (self.width_of(a), self.mode);
        let ty = Type::Integer(width);
        match (self.body.constant_bits(a), self.body.constant_bits(b)) {
            (_, Some(0)) if op.is_shift() => self.retype(a, ty),
            (Some(a), Some(b)) if op.is_bitwise() || (op.is_shift() && b < width.into()) => {
                self.bits(op.apply(a, b, width.into()), ty)
            }
            _ => self.compute(ty, |to| Instruction::Integer { op, width, mode, to, a, b }),
        }
    }

    pub fn integer_with(&mut self, op: IntegerOp, a: Register, constant: u128) -> Register {
        let constant = self.bits(constant, Type::Integer(self.width_of(a)));
        self.integer(op, a, constant)
    }

    pub fn compare(&mut self, predicate: Predicate, a: Register, b: Register) -> Register {
        let (width, mode) = (self.width_of(a), self.mode);
        match self.body.constant_bits(a).zip(self.body.constant_bits(b)) {
            Some((a, b)) => {
                self.bits((predicate.relation.holds(a, b, width.into()) != predicate.negated).into(), Type::BOOL)
            }
            None => self.compute(Type::BOOL, |to| Instruction::Compare { predicate, width, mode, to, a, b }),
        }
    }

    pub fn equals(&mut self, a: Register, constant: u128) -> Register {
        let constant = self.bits(constant, Type::Integer(self.width_of(a)));
        self.compare(Predicate::EQUAL, a, constant)
    }

    /// Of two integers or two reals.
    pub fn less(&mut self, a: Register, b: Register, signed: bool) -> Register {
        match self.type_of(a) {
            Type::Real(_) => self.real_compare(Predicate::LESS, a, b),
            _ => self.compare(if signed { Predicate::LESS } else { Predicate::UNSIGNED_LESS }, a, b),
        }
    }

    /// Whether the highest bit is set, which can be told of a real too.
    pub fn sign_bit(&mut self, a: Register) -> Register {
        let zero = self.bits(0, Type::Integer(self.width_of(a)));
        self.compare(Predicate::LESS, a, zero)
    }

    pub fn not(&mut self, a: Register) -> Register {
        self.integer_with(IntegerOp::Xor, a, u128::MAX)
    }

    /// Truncates or extends an integer.
    pub fn resize(&mut self, from: Register, width: u8, signed: bool) -> Register {
        let (from_width, ty) = (self.width_of(from), Type::Integer(width));
        match self.body.constant_bits(from) {
            _ if from_width == width => self.retype(from, ty),
            Some(bits) => {
                self.bits(if signed { crate::term::to_signed(bits, from_width.into()) as u128 } else { bits }, ty)
            }
            None => self.compute(ty, |to| Instruction::Resize { signed, from_width, width, to, from }),
        }
    }

    pub fn select(&mut self, condition: Register, a: Register, b: Register) -> Register {
        let (ty, mode) = (self.type_of(a), self.mode);
        match self.body.constant_bits(condition) {
            Some(holds) => [b, a][usize::from(holds != 0)],
            None => self.compute(ty, |to| Instruction::Select { ty, mode, to, condition, a, b }),
        }
    }

    pub fn real(&mut self, op: RealOp, a: Register, b: Register) -> Register {
        let (width, mode) = (self.width_of(a), self.mode);
        self.compute(Type::Real(width), |to| Instruction::Real { op, width, mode, to, a, b })
    }

    pub fn multiply_add(&mut self, a: Register, b: Register, c: Register) -> Register {
        let (width, mode) = (self.width_of(a), self.mode);
        self.compute(Type::Real(width), |to| Instruction::MultiplyAdd { width, mode, to, a, b, c })
    }

    /// For code that has no rule for a NaN.
    pub fn real_compare(&mut self, predicate: Predicate, a: Register, b: Register) -> Register {
        self.real_compare_in(Mode::NO_NAN, predicate, a, b)
    }

    /// `on_nan` says what becomes of a NaN. If it is empty, the comparison fails.
    pub fn real_compare_in(&mut self, on_nan: Mode, predicate: Predicate, a: Register, b: Register) -> Register {
        let (width, mode) = (self.width_of(a), self.mode | on_nan);
        self.compute(Type::BOOL, |to| Instruction::RealCompare { predicate, width, mode, to, a, b })
    }

    /// An operation on one real, or a conversion to `ty`.
    pub fn unary(&mut self, op: UnaryOp, from: Register, ty: Type) -> Register {
        // Clang would have negated a constant, had it not been given a symbol for it.
        if let (UnaryOp::Negate, &Role::Constant(Constant::Real(index))) = (op, self.body.role(from)) {
            let reals = &mut self.lowering.program.reals;
            let negated = reals.insert_full(-&reals[index as usize]).0;
            return self.constant(Constant::Real(negated as u32), ty);
        }
        let (from_width, width, mode) = (self.width_of(from), ty.width(), self.mode);
        self.compute(ty, |to| Instruction::Unary { op, from_width, width, mode, to, from })
    }

    fn address(&mut self, base: Register, displacement: i32) -> Address {
        Address { base, index: self.long(0), scale: 0, displacement, index_width: 64, index_is_signed: false }
    }

    /// `base + index * scale`, with a signed index.
    pub fn offset(&mut self, base: Register, index: Register, scale: u64) -> Register {
        let (mut address, mode) = (self.address(base, 0), self.mode);
        let index = self.resize(index, 64, true);
        match (
            self.body.constant_bits(index).map(|index| (index as i64).wrapping_mul(scale as i64)),
            u32::try_from(scale),
        ) {
            (Some(0), _) => return base,
            (Some(bytes), _) => match i32::try_from(bytes) {
                Ok(bytes) => address.displacement = bytes,
                Err(_) => (address.index, address.scale) = (self.long(bytes as u64), 1),
            },
            (None, Ok(scale)) => (address.index, address.scale) = (index, scale),
            (None, Err(_)) => {
                (address.index, address.scale) = (self.integer_with(IntegerOp::Multiply, index, scale.into()), 1)
            }
        }
        self.compute(Type::Pointer, |to| Instruction::Offset { mode, to, address })
    }

    pub fn load(&mut self, base: Register, offset: u64, ty: Type) -> Register {
        let address = self.address(base, offset as i32);
        self.compute(ty, |to| Instruction::Load { ty, to, address })
    }

    pub fn store(&mut self, base: Register, offset: u64, from: Register) {
        let (address, ty) = (self.address(base, offset as i32), self.type_of(from));
        self.emit(Instruction::Store { ty, from, address });
    }

    /// Stack memory that no C variable names.
    pub fn scratch(&mut self, size: u64, alignment: u64) -> Register {
        let local =
            Local { name: "".into(), element_size: size, alignment, shape: Shape::bytes(size), holds_vectors: false };
        let count = self.long(1);
        self.allocate(local, count)
    }

    pub fn allocate(&mut self, local: Local, count: Register) -> Register {
        self.lowering.program.locals.push(local);
        let local = self.lowering.program.locals.len() as u32 - 1;
        self.compute(Type::Pointer, |to| Instruction::Allocate { local, to, count })
    }

    pub fn call_details(&mut self, arguments: &[Register], results: &[Type]) -> Box<Call> {
        let signature = Signature {
            parameters: arguments.iter().map(|register| self.type_of(*register)).collect(),
            results: results.into(),
        };
        let results = results.iter().map(|ty| self.temporary(*ty)).collect();
        Box::new(Call { arguments: arguments.into(), results, variadic: None, signature })
    }

    pub fn builtin(&mut self, builtin: Builtin, arguments: &[Register], results: &[Type]) -> Vec<Register> {
        let call = self.call_details(arguments, results);
        let results = call.results.clone();
        self.emit(Instruction::Builtin { builtin, call });
        results
    }

    pub fn call(&mut self, function: FunctionId, arguments: &[Register], results: &[Type]) -> Vec<Register> {
        let call = self.call_details(arguments, results);
        let results = call.results.clone();
        self.emit(Instruction::Call { function, call });
        results
    }

    /// Ends the path as incomplete.
    pub fn not_modelled(&mut self, message: String) {
        let message = self.lowering.add_message(message);
        self.builtin(Builtin::NotModelled(message), &[], &[]);
    }

    pub fn branch_if(&mut self, predicate: Predicate, a: Register, b: Register, if_true: Label, if_false: Label) {
        let (width, mode, region) = (self.width_of(a), Mode::empty(), Branch::NO_REGION);
        self.emit(Instruction::Branch(Branch {
            predicate,
            width,
            mode,
            true_first: false,
            a,
            b,
            if_true,
            if_false,
            region,
        }));
    }

    /// Branches on whether an integer is not zero.
    pub fn branch(&mut self, condition: Register, if_true: Label, if_false: Label) {
        let zero = self.bits(0, self.type_of(condition));
        self.branch_if(Predicate::NOT_EQUAL, condition, zero, if_true, if_false);
    }

    /// Runs what `guarded` emits only if the condition is not zero.
    pub fn only_if(&mut self, condition: Register, guarded: impl FnOnce(&mut Self)) {
        let (inside, after) = (self.body.add_block(), self.body.add_block());
        self.branch(condition, inside, after);
        self.block = inside;
        guarded(self);
        self.emit(Instruction::Jump { target: after });
        self.block = after;
    }

    /// Ends the paths on which `condition` is not zero as not modelled.
    pub fn refuse_if(&mut self, condition: Register, problem: &str) {
        let (refused, accepted) = (self.body.add_block(), self.body.add_block());
        self.branch(condition, refused, accepted);
        self.block = refused;
        self.not_modelled(problem.into());
        self.emit(Instruction::Unreachable);
        self.block = accepted;
    }

    /// Like `only_if`, with the result of `guarded`, or else `otherwise`.
    pub fn when(
        &mut self,
        condition: Register,
        otherwise: Register,
        guarded: impl FnOnce(&mut Self) -> Register,
    ) -> Register {
        let to = self.compute(self.type_of(otherwise), |to| Instruction::Move { to, from: otherwise });
        self.only_if(condition, |out| {
            let from = guarded(out);
            out.emit(Instruction::Move { to, from });
        });
        to
    }
}
