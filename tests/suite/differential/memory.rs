//! The oracle's memory: objects that are rows of typed cells.

use std::rc::Rc;

use symrs::report::Kind;

use super::{
    oracle::{Flow, Stop},
    real::Real,
};

/// An object and a count of cells, or null.
pub type Pointer = Option<(usize, i32)>;

/// The length of each array of `main`.
pub const LENGTH: i32 = 4;
pub const TABLE: Pointer = Some((0, 0));
pub const CELLS: Pointer = Some((1, 0));
const FIRST_HEAP_OBJECT: usize = 2;

#[derive(Clone, PartialEq)]
pub enum Cell {
    Unset,
    Integer(i32),
    Real(Real),
}

/// A freed object is `None`.
#[derive(Clone)]
pub struct Memory(Vec<Option<Rc<Vec<Cell>>>>);

impl Memory {
    pub fn new(table: [i32; LENGTH as usize], cells: [Real; LENGTH as usize]) -> Self {
        Self(vec![Some(Rc::new(table.map(Cell::Integer).into())), Some(Rc::new(cells.map(Cell::Real).into()))])
    }

    pub fn allocate(&mut self, cells: Vec<Cell>) -> Pointer {
        self.0.push(Some(cells.into()));
        Some((self.0.len() - 1, 0))
    }

    /// Gives what the block held.
    pub fn free(&mut self, pointer: Pointer) -> Flow<Vec<Cell>> {
        match pointer {
            None => Ok(Vec::new()),
            Some((object @ FIRST_HEAP_OBJECT.., 0)) => {
                Ok(Rc::unwrap_or_clone(self.0[object].take().ok_or(Kind::InvalidFree)?))
            }
            _ => Err(Kind::InvalidFree.into()),
        }
    }

    pub fn has_leak(&self, roots: &[Pointer]) -> bool {
        let is_held = |object| roots.iter().flatten().any(|(target, _)| *target == object);
        (FIRST_HEAP_OBJECT..self.0.len()).any(|object| self.0[object].is_some() && !is_held(object))
    }

    /// The object of a cell, and its position there.
    pub fn locate(&self, pointer: Pointer, index: i32) -> Flow<(usize, usize)> {
        // Far from null, an address could lie in any object.
        if pointer.is_none() && index.unsigned_abs() > 1 << 20 {
            return Err(Stop::Unspecified);
        }
        let (object, offset) = pointer.ok_or(Kind::NullDereference)?;
        let length = self.0[object].as_ref().ok_or(Kind::UseAfterFree)?.len();
        let position = usize::try_from(i64::from(offset) + i64::from(index)).ok().filter(|position| *position < length);
        Ok((object, position.ok_or(Kind::OutOfBounds)?))
    }

    pub fn read(&self, pointer: Pointer, index: i32) -> Flow<&Cell> {
        let (object, position) = self.locate(pointer, index)?;
        Ok(&self.0[object].as_ref().unwrap()[position])
    }

    /// The arrays of `main` stay set, so that their cells can stand where a value is only copied.
    pub fn write(&mut self, pointer: Pointer, index: i32, cell: Cell) -> Flow<()> {
        let (object, position) = self.locate(pointer, index)?;
        if cell == Cell::Unset && object < FIRST_HEAP_OBJECT {
            return Err(Stop::Unspecified);
        }
        Rc::make_mut(self.0[object].as_mut().unwrap())[position] = cell;
        Ok(())
    }

    pub fn integer(&self, pointer: Pointer, index: i32) -> Flow<i32> {
        if let Cell::Integer(value) = self.read(pointer, index)? { Ok(*value) } else { Err(Kind::Uninitialized.into()) }
    }

    pub fn real(&self, pointer: Pointer, index: i32) -> Flow<Real> {
        let Cell::Real(value) = self.read(pointer, index)? else { return Err(Kind::Uninitialized.into()) };
        Ok(value.clone())
    }
}
