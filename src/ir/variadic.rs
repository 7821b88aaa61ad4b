//! The layout of a `va_list` on x86-64, by which every call passes its variadic arguments.
//!
//! Integers and reals travel in different registers, so one that is read as the other is not found.

pub(crate) const LIST_SIZE: u64 = 24;
/// Where the list holds its pointer to the next argument on the stack.
pub(crate) const STACK_FIELD: u64 = 8;
/// Where the list holds its pointer to the saved registers.
pub(crate) const SAVED_FIELD: u64 = 16;

/// The registers of one kind, as they lie among the saved ones.
#[derive(Clone, Copy)]
pub(crate) struct Bank {
    /// Where the list holds the offset of the next register, in 32 bits.
    pub field: u64,
    pub start: u64,
    pub end: u64,
    pub register_size: u64,
}

pub(crate) const BANKS: [Bank; 2] =
    [Bank { field: 0, start: 0, end: 48, register_size: 8 }, Bank { field: 4, start: 48, end: 176, register_size: 16 }];
/// The index of the bank for integers and pointers.
pub(crate) const INTEGERS: usize = 0;
/// The index of the bank for vectors, and for reals other than `long double`.
pub(crate) const REALS: usize = 1;
