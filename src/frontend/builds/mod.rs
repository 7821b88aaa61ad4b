//! Code that comes from somebody's build system: objects, libraries and compile databases.

mod arguments;
mod database;
mod exports;
mod library;
mod object;
mod scan;
mod stored;
mod wrapper;

pub use wrapper::cc;
pub(super) use {
    arguments::rejected_flags,
    database::Database,
    library::{Library, resolve},
    object::{is_binary, read_binary},
};
