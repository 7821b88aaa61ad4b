//! Blocks whose sizes vary. On some paths one leaks, is freed twice, or keeps a cell unset.

use symrs::report::Kind;

use super::{
    Family, branches,
    conditions::{self, Condition},
    integers::{self, Integer},
    pointers::{self, Slot},
};
use crate::differential::{
    generator::Generator,
    memory::Cell,
    oracle::{Flow, Outcomes, State, Stop},
    program::Statement,
    real::Real,
};

pub const FAMILY: Family = Family {
    declarations: "void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);",
    ending: Some(free_all),
    ..Family::new("heap", 10, statement)
};

fn free_all() -> Statement {
    Statement::new("free(block), free(real_block); for (int k = 0; k < 4; k++) free(blocks[k]);", |state| {
        for pointer in [&state.variables.pointers[..2], &state.pointer_arrays[0]].concat() {
            state.memory.free(pointer)?;
        }
        if state.memory.has_leak(&[]) { Err(Kind::MemoryLeak.into()) } else { Ok(()) }
    })
}

fn size(generator: &mut Generator) -> Integer {
    let size = match generator.below(4) {
        0 => integers::name(generator),
        _ => integers::binary(integers::masked(generator, 3), "+", integers::constant(generator.pick(&[1, 1, 2]))),
    };
    if generator.scope.counters == 0 {
        generator.sizes.push(size.clone());
    }
    size
}

fn length(size: &Integer, state: &State) -> Flow<usize> {
    usize::try_from(size.of(state)?).ok().filter(|length| *length <= 8).ok_or(Stop::Unspecified)
}

fn number(slot: &Slot, value: i32) -> Cell {
    if slot.is_real { Cell::Real(Real::from(value)) } else { Cell::Integer(value) }
}

/// Replaces a block. After `malloc` a loop sets each cell, or where `is_short` holds, all but the last.
fn allocate(generator: &mut Generator, slot: Slot) -> Statement {
    let (owner, size, is_zeroed) = (slot.value(), size(generator), generator.one_in(3));
    let is_short = match generator.one_in(2) {
        true => conditions::rare(generator),
        false => Condition::new("0", |_| Ok(false)),
    };
    let text = match is_zeroed {
        true => format!("free({owner}), {owner} = calloc({size}, sizeof *{owner});"),
        false => format!(
            "free({owner}), {owner} = malloc({size} * sizeof *{owner}); \
             for (int k = {size} - {is_short}; k-- > 0;) {owner}[k] = k;"
        ),
    };
    Statement::new(text, move |state| {
        state.memory.free(owner.of(state)?)?;
        let length = length(&size, state)?;
        let mut cells: Vec<_> =
            (0..length as i32).map(|index| number(&slot, if is_zeroed { 0 } else { index })).collect();
        if !is_zeroed && is_short.of(state)? {
            cells.last_mut().into_iter().for_each(|last| *last = Cell::Unset);
        }
        let block = state.memory.allocate(cells);
        slot.set(state, block)
    })
}

fn reallocate(generator: &mut Generator, slot: Slot) -> Statement {
    let (owner, size) = (slot.value(), size(generator));
    Statement::new(format!("{owner} = realloc({owner}, {size} * sizeof *{owner});"), move |state| {
        // C leaves a size of 0 to the library.
        let length = Some(length(&size, state)?).filter(|length| *length > 0).ok_or(Stop::Unspecified)?;
        let mut cells = state.memory.free(owner.of(state)?)?;
        cells.resize(length, Cell::Unset);
        let block = state.memory.allocate(cells);
        slot.set(state, block)
    })
}

/// Uses a block where there is one. Of a few ways, it takes one that seldom meets an unset cell, if any does.
fn access(generator: &mut Generator, slot: &Slot) -> Statement {
    let owner = slot.value();
    let exists = Condition::new(owner.to_string(), move |state| Ok(owner.of(state)?.is_some()));
    let having = generator.states_where(&exists, true);
    let states = std::mem::replace(&mut generator.states, having.into());
    let candidates = [(); 8].map(|()| pointers::access(generator, slot.value(), slot.is_real));
    let meets_unset = |access: &Statement| {
        Outcomes::of(&generator.states, |state| access.run(state)).is_some_and(|outcomes| {
            let is_unset = |(_, stop): &(State, Stop)| *stop == Kind::Uninitialized.into();
            outcomes.failures() <= generator.allowance && outcomes.stopped.iter().any(is_unset)
        })
    };
    let access = candidates.into_iter().max_by_key(meets_unset).unwrap();
    generator.states = states;
    branches::guarded(exists, access)
}

fn statement(generator: &mut Generator) -> Option<Statement> {
    let any = |generator: &mut Generator| {
        let is_real = generator.one_in(3);
        Slot::any(generator, is_real, true)
    };
    let is_used = |generator: &Generator, slot: &Slot| generator.census(&slot.value()).keys().any(Option::is_some);
    let slots = [any(generator), any(generator), any(generator)];
    let Some(slot) = slots.iter().find(|slot| is_used(generator, slot)).cloned() else {
        return Some(allocate(generator, slots[0].clone()));
    };
    let owner = slot.value();
    Some(match generator.below(14) {
        0 | 8 => allocate(generator, slots[0].clone()),
        1 | 2 => reallocate(generator, slot),
        3 => Statement::new(format!("free({owner}), {owner} = 0;"), move |state| {
            state.memory.free(owner.of(state)?)?;
            slot.set(state, None)
        }),
        4 | 5 | 9 => {
            let free =
                Statement::new(format!("free({owner});"), move |state| state.memory.free(owner.of(state)?).map(drop));
            branches::guarded(conditions::rare(generator), free)
        }
        6 | 7 => {
            let other = if generator.one_in(3) { pointers::any(generator, slot.is_real) } else { pointers::null() };
            branches::guarded(conditions::rare(generator), slot.assign(other))
        }
        _ => access(generator, &slot),
    })
}
