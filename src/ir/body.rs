//! A function while it is being built: blocks over as many registers as it likes.

use rustc_hash::FxHashMap;

use super::{Constant, Instruction, Label, Register, Signature, SiteId, Type, Variable};

#[derive(Clone, Debug)]
pub(crate) enum Role {
    Temporary,
    Variable(Variable),
    Constant(Constant),
}

/// Its last instruction, and no other, is a jump, a branch, a return or `Unreachable`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Block {
    pub code: Vec<(Instruction, SiteId)>,
}

impl Block {
    pub fn successors(&self) -> smallvec::SmallVec<[Label; 2]> {
        match self.code.last() {
            Some((Instruction::Jump { target }, _)) => [*target][..].into(),
            Some((Instruction::Branch(branch), _)) => [branch.if_true, branch.if_false].into(),
            _ => Default::default(),
        }
    }
}

/// Execution starts in block 0, with the arguments in the first registers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub name: String,
    pub signature: Signature,
    pub is_optimised: bool,
    pub blocks: Vec<Block>,
    pub registers: Vec<(Type, Role)>,
    constants: FxHashMap<(Constant, Type), Register>,
}

impl Body {
    pub fn new(name: String, signature: Signature, is_optimised: bool) -> Self {
        let registers = signature.parameters.iter().map(|ty| (*ty, Role::Temporary)).collect();
        Self {
            name,
            signature,
            is_optimised,
            blocks: vec![Block::default()],
            registers,
            constants: FxHashMap::default(),
        }
    }

    pub fn add_block(&mut self) -> Label {
        self.blocks.push(Block::default());
        self.blocks.len() as Label - 1
    }

    pub fn add_register(&mut self, ty: Type, role: Role) -> Register {
        let next = self.registers.len() as Register;
        let register = match role {
            Role::Constant(constant) => *self.constants.entry((constant, ty)).or_insert(next),
            _ => next,
        };
        if register == next {
            self.registers.push((ty, role));
        }
        register
    }

    pub fn type_of(&self, register: Register) -> Type {
        self.registers[register as usize].0
    }

    pub fn role(&self, register: Register) -> &Role {
        &self.registers[register as usize].1
    }

    /// The bits of a register that is a constant number.
    pub fn constant_bits(&self, register: Register) -> Option<u128> {
        match self.role(register) {
            Role::Constant(Constant::Bits(bits, _)) => Some(*bits),
            _ => None,
        }
    }
}
