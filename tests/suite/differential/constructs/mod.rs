//! The families of constructs, one to a file. To add one, write its file and list it in [`FAMILIES`].
//!
//! A statement's text and its function must fail in the same order. clang evaluates operands from left to right,
//! and the right side of an assignment first.

mod arrays;
mod assumptions;
mod branches;
mod checks;
mod choices;
mod conditions;
mod functions;
mod heap;
mod infinities;
mod integers;
mod lanes;
mod library;
mod loops;
mod pointers;
mod reals;
mod sums;

pub use self::functions::Function;
use super::{generator::Generator, program::Statement};

pub struct Family {
    pub name: &'static str,
    /// How often its statements are tried, in a program that uses it.
    pub weight: u32,
    /// None if it has nothing for this place.
    pub statement: fn(&mut Generator) -> Option<Statement>,
    /// C for the top of the file.
    pub declarations: &'static str,
    /// A statement for the end of `main`.
    pub ending: Option<fn() -> Statement>,
    pub can_keep_to_registers: bool,
    /// Whether it may join a theme that does not name it.
    pub suits: fn(&Theme) -> bool,
}

impl Family {
    const fn new(name: &'static str, weight: u32, statement: fn(&mut Generator) -> Option<Statement>) -> Self {
        Self { name, weight, statement, declarations: "", ending: None, can_keep_to_registers: false, suits: |_| true }
    }
}

/// Their endings run in this order.
pub const FAMILIES: &[&Family] = &[
    &integers::FAMILY,
    &checks::FAMILY,
    &branches::FAMILY,
    &loops::FAMILY,
    &functions::FAMILY,
    &choices::FAMILY,
    &assumptions::FAMILY,
    &reals::FAMILY,
    &infinities::FAMILY,
    &arrays::FAMILY,
    &pointers::FAMILY,
    &lanes::FAMILY,
    &library::FAMILY,
    &sums::FAMILY,
    &heap::FAMILY,
];

/// A kind of program.
pub struct Theme {
    pub weight: u32,
    pub families: &'static [&'static str],
    /// The families of its first statements.
    pub opening: &'static [&'static str],
    /// Each other family joins one in so many programs.
    pub purity: u32,
    pub integer_inputs: usize,
    /// How many values each of those has.
    pub values: i32,
    pub has_real_inputs: bool,
    pub optimised_percent: u32,
}

const INPUTS: Theme = Theme {
    weight: 3,
    families: &["integers", "checks", "branches"],
    opening: &[],
    purity: 3,
    integer_inputs: 3,
    values: 4,
    has_real_inputs: false,
    optimised_percent: 20,
};

const REALS: Theme = Theme {
    weight: 1,
    families: &["checks", "branches", "reals", "arrays"],
    integer_inputs: 2,
    values: 3,
    has_real_inputs: true,
    ..INPUTS
};

const CHOICES: Theme = Theme {
    families: &["integers", "checks", "branches", "loops", "choices", "arrays"],
    opening: &["choices"; 3],
    integer_inputs: 0,
    ..INPUTS
};

const HEAP: Theme = Theme {
    families: &["checks", "choices", "pointers", "heap"],
    opening: &["choices", "choices", "choices", "heap", "heap"],
    optimised_percent: 10,
    ..CHOICES
};

pub const THEMES: &[Theme] = &[
    INPUTS,
    Theme {
        weight: 4,
        families: &["checks", "branches"],
        opening: &["branches"; 2],
        purity: 12,
        values: 5,
        optimised_percent: 0,
        ..INPUTS
    },
    Theme {
        weight: 2,
        families: &["integers", "checks", "branches", "loops", "assumptions"],
        opening: &["assumptions"],
        purity: 6,
        ..INPUTS
    },
    REALS,
    Theme {
        weight: 3,
        families: &["checks", "reals", "infinities"],
        opening: &["infinities", "checks", "infinities", "checks"],
        purity: 8,
        optimised_percent: 80,
        ..REALS
    },
    CHOICES,
    Theme { weight: 2, opening: &["choices"], integer_inputs: 2, values: 3, ..CHOICES },
    Theme { weight: 1, opening: &["choices"], integer_inputs: 1, values: 2, has_real_inputs: true, ..CHOICES },
    HEAP,
    Theme { weight: 1, opening: &["choices", "heap", "heap"], integer_inputs: 2, values: 3, ..HEAP },
];
