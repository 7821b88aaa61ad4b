//! Symbolic values and their algebra. This module knows neither C nor Z3.
//!
//! Terms form a hash-consed graph. Constructors simplify as they build, and what they build depends
//! only on the structure of their operands, never on the order in which terms were made: workers
//! that replay one path must arrive at the same terms.
//!
//! `Inverse(0)` and the root of a negative number have no meaning. The executor builds them only
//! where a check has excluded that, so a rewrite may assume that they are defined.

mod bits;
mod cancellation;
mod elementary;
mod evaluate;
mod float;
mod identity_testing;
mod integer;
mod interval;
mod masks;
mod memo;
mod nested_roots;
mod node;
mod normal_form;
mod packed;
mod polynomial;
mod print;
mod range;
mod rational;
mod real;
mod root_tower;
mod store;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use cancellation::cancels_linearly;
pub(crate) use elementary::Elementary;
pub(crate) use evaluate::{Evaluator, Model, Number, Point};
pub(crate) use float::FloatFormat;
pub(crate) use identity_testing::{IdentityTester, IdentityUse};
pub(crate) use integer::{mask, to_signed};
pub(crate) use interval::{Bound, Interval};
pub(crate) use memo::Memo;
pub(crate) use node::{Flags, Function, IntegerOp, Node, Relation, Sort, Term};
pub(crate) use normal_form::NormalForms;
pub(crate) use print::Printer;
pub(crate) use range::Range;
pub(crate) use rational::Rational;
pub(crate) use store::Terms;
