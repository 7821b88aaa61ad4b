//! The values from outside that a path has made so far, with their names and their variables.

mod shared_choices;

use std::{collections::BTreeMap, rc::Rc, sync::Arc};

use self::shared_choices::Answers;
use crate::{
    ir::{Field, ScalarKind, Shape, SiteId, names_input},
    memory::Key,
    term::Term,
    vocabulary::Origin,
};

/// One input, or the memory that one call made arbitrary.
pub(crate) struct Symbol {
    /// No other on the path has it.
    pub name: String,
    pub origin: Origin,
    pub shape: Arc<Shape>,
    /// Each scalar that is a number, with its variable or its fixed value.
    pub scalars: Vec<(Field, Term)>,
    /// The command line or an initializer gives all its values.
    pub is_fixed: bool,
    /// The numbers that belong to its variables.
    pub variables: std::ops::Range<u32>,
    /// For a number that untyped bytes became: their symbol, and the offset there in bytes.
    pub part_of: Option<(usize, u32)>,
}

/// An `$input` or `$output` that was made at run time.
pub(in crate::exec) struct LateArray {
    pub name: String,
    pub key: Key,
    pub shape: Arc<Shape>,
    pub phase: usize,
    pub site: SiteId,
}

impl Symbol {
    pub(in crate::exec) fn single(
        name: String,
        origin: Origin,
        (kind, bits): (ScalarKind, u32),
        number: u32,
        term: Term,
    ) -> Self {
        let shape = Arc::new(Shape::Scalar { name: String::new(), kind, bits, size: bits.div_ceil(8).into() });
        let scalars = shape.fields().into_iter().map(|field| (field, term)).collect();
        Self { name, origin, shape, scalars, is_fixed: false, variables: number..number + 1, part_of: None }
    }
}

/// No two symbols share a name or a variable.
#[derive(Clone, Default)]
pub(crate) struct Symbols {
    made: Vec<Rc<Symbol>>,
    variable_count: u32,
    late_arrays: Vec<Rc<LateArray>>,
    answers: Answers,
    /// The variables that untyped bytes became, by the number of their first byte, with their size.
    pub(super) typed: BTreeMap<u32, (u32, Term)>,
}

impl Symbols {
    /// In the order of their making.
    pub fn all(&self) -> &[Rc<Symbol>] {
        &self.made
    }

    pub(super) fn add(&mut self, symbol: Symbol) {
        self.made.push(Rc::new(symbol));
    }

    pub(in crate::exec) fn late_arrays(&self) -> impl Iterator<Item = &LateArray> {
        self.late_arrays.iter().map(|array| &**array)
    }

    pub(super) fn add_late_array(&mut self, array: LateArray) {
        self.late_arrays.push(Rc::new(array));
    }

    pub(in crate::exec) fn variable_count(&self) -> u32 {
        self.variable_count
    }

    /// The first of so many new variable numbers.
    pub(in crate::exec) fn reserve_variables(&mut self, count: u32) -> u32 {
        let first = self.variable_count;
        // The upper half of the numbers is the solver's. The limit on terms is met long before.
        assert!(first < 1 << 31, "a path made more than 2^31 variables");
        self.variable_count = first + count;
        first
    }

    pub(super) fn unused_name(&self, name: &str) -> String {
        let is_namesake = |symbol: &&Rc<Symbol>| {
            let other = symbol.name.split('#').next().unwrap_or_default();
            symbol.part_of.is_none() && (names_input(other, name) || names_input(name, other))
        };
        match self.made.iter().filter(is_namesake).count() {
            0 => name.into(),
            count => format!("{name}#{}", count + 1),
        }
    }
}
