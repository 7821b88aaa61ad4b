//! Shared by the property tests.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::IntegerOp;

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(20), failure_persistence: None, ..Config::default() }
}

pub(crate) fn integer_ops() -> impl Strategy<Value = IntegerOp> {
    use IntegerOp::*;
    proptest::sample::select(vec![
        Add,
        Subtract,
        Multiply,
        UnsignedDivide,
        SignedDivide,
        UnsignedRemainder,
        SignedRemainder,
        And,
        Or,
        Xor,
        ShiftLeft,
        LogicalShiftRight,
        ArithmeticShiftRight,
    ])
}

/// Bits that are often at an edge, whatever width they are cut to.
pub(crate) fn integers() -> impl Strategy<Value = u128> {
    let near_power =
        (0u32..128, -1i128..=1).prop_map(|(exponent, step)| (1u128 << exponent).wrapping_add(step as u128));
    prop_oneof![(-4i128..9).prop_map(|small| small as u128), near_power, any::<u128>()]
}
