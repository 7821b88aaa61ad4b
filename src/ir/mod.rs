//! Our own register bytecode. A [`Program`] is immutable, and holds nothing of LLVM.
//!
//! Vectors and aggregates are taken apart, so every register holds one scalar.

mod body;
mod builtin;
mod given_inputs;
mod instruction;
mod passes;
mod program;
mod shape;
pub(crate) mod variadic;

pub(crate) use body::{Body, Role};
pub(crate) use builtin::Builtin;
pub(crate) use given_inputs::{given_values, names_input};
pub(crate) use instruction::{
    Address, Branch, Call, Instruction, Label, Life, Mode, Predicate, RealOp, Register, Type, UnaryOp,
};
pub(crate) use passes::{Instrumentation, assemble};
pub(crate) use program::{
    Constant, CoverPoint, Function, FunctionId, Global, GlobalId, GlobalKind, Landmark, Local, Phase, Program, Region,
    Signature, Site, SiteId, Variable,
};
pub(crate) use shape::{Field, Member, ScalarKind, Shape};
