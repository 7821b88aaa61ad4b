//! Pointers that differ between executions: in variables and arrays, chosen, moved, compared and subtracted.

use symrs::report::Kind;

use super::{
    Family, arrays, conditions,
    integers::{self, Integer},
};
use crate::differential::{
    generator::Generator,
    memory::{CELLS, Pointer, TABLE},
    oracle::{Flow, State, Stop},
    program::{Expression, Statement},
};

pub const FAMILY: Family = Family::new("pointers", 6, statement);

pub type Address = Expression<Pointer>;

/// Where a pointer is kept. The end of the program frees what the owners hold.
#[derive(Clone)]
pub struct Slot {
    pub is_real: bool,
    is_owner: bool,
    /// For an element of an array. It is within bounds.
    index: Option<Integer>,
}

impl Slot {
    pub fn any(generator: &mut Generator, is_real: bool, is_owner: bool) -> Self {
        let index = (!is_real && generator.one_in(2)).then(|| integers::masked(generator, 3));
        Self { is_real, is_owner, index }
    }

    fn variable(&self) -> usize {
        2 * usize::from(!self.is_owner) + usize::from(self.is_real)
    }

    pub fn value(&self) -> Address {
        let (variable, array) = (self.variable(), usize::from(!self.is_owner));
        match self.index.clone() {
            Some(index) => Address::new(format!("{}[{index}]", ["blocks", "views"][array]), move |state| {
                Ok(state.pointer_arrays[array][index.of(state)? as usize])
            }),
            None => Address::new(["block", "real_block", "view", "real_view"][variable], move |state| {
                Ok(state.variables.pointers[variable])
            }),
        }
    }

    pub fn set(&self, state: &mut State, pointer: Pointer) -> Flow<()> {
        match &self.index {
            Some(index) => state.pointer_arrays[usize::from(!self.is_owner)][index.of(state)? as usize] = pointer,
            None => state.variables.pointers[self.variable()] = pointer,
        }
        Ok(())
    }

    pub fn assign(self, value: Address) -> Statement {
        Statement::new(format!("{} = {value};", self.value()), move |state| self.set(state, value.of(state)?))
    }
}

pub fn table() -> Address {
    Address::new("table", |_| Ok(TABLE))
}

pub fn cells() -> Address {
    Address::new("cells", |_| Ok(CELLS))
}

pub fn null() -> Address {
    Address::new("0", |_| Ok(None))
}

pub fn any(generator: &mut Generator, is_real: bool) -> Address {
    match generator.below(5) {
        0 if is_real => cells(),
        0 => table(),
        kind => Slot::any(generator, is_real, kind > 2 && generator.uses("heap")).value(),
    }
}

/// The optimiser may assume that a pointer stays within its object.
pub fn moved(base: Address, offset: Integer) -> Address {
    Address::new(format!("({base} + {offset})"), move |state| {
        let (base, offset) = (base.of(state)?, offset.of(state)?);
        let is_fine = state.memory.locate(base, offset).is_ok() || (!state.is_optimised && offset.unsigned_abs() < 100);
        base.filter(|_| is_fine).map(|(object, start)| Some((object, start + offset))).ok_or(Stop::Unspecified)
    })
}

/// C gives no meaning to comparing a pointer that dangles or has strayed.
fn comparable(state: &State, address: &Address) -> Flow<Pointer> {
    let pointer = address.of(state)?;
    if pointer.is_none() || state.memory.locate(pointer, 0).is_ok() { Ok(pointer) } else { Err(Stop::Unspecified) }
}

fn relation(generator: &mut Generator, a: Address, b: Address) -> Integer {
    let operator = generator.pick(&["==", "<", "-"]);
    Integer::new(format!("{a} {operator} {b}"), move |state| match (comparable(state, &a)?, comparable(state, &b)?) {
        (a, b) if operator == "==" => Ok((a == b).into()),
        (Some(a), Some(b)) if a.0 != b.0 => Err(Kind::InvalidPointer.into()),
        (Some(a), Some(b)) => Ok(if operator == "<" { (a.1 < b.1).into() } else { a.1 - b.1 }),
        _ => Err(Stop::Unspecified),
    })
}

pub fn access(generator: &mut Generator, base: Address, is_real: bool) -> Statement {
    if is_real { arrays::access_real(generator, base) } else { arrays::access_integer(generator, base) }
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let is_real = generator.one_in(4);
    let (a, b) = (any(generator, is_real), any(generator, is_real));
    let value = match generator.below(10) {
        0 | 1 => {
            let offset = arrays::index(generator, &a);
            moved(a, offset)
        }
        2 | 3 => {
            let (condition, b) = match generator.one_in(4) {
                true => (conditions::not(conditions::rare(generator)), null()),
                false => (conditions::any(generator), b),
            };
            Address::new(format!("{condition} ? {a} : {b}"), move |state| {
                if condition.of(state)? { a.of(state) } else { b.of(state) }
            })
        }
        4 => {
            let relation = relation(generator, a, b);
            return Some(integers::assign(generator, relation));
        }
        _ => return Some(access(generator, a, is_real)),
    };
    Some(Slot::any(generator, is_real, false).assign(value))
}
