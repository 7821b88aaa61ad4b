//! Code that comes from somebody's build system: objects, libraries and compile databases.

mod arguments;
mod compiler;
mod database;
mod edited;
mod exports;
mod library;
mod native;
mod object;
mod resolve;
mod scan;
mod stored;
mod wrapper;

pub use wrapper::cc;
pub(super) use {
    arguments::rejected_flags,
    database::Database,
    library::{Library, is_in_c_library},
    object::{HOW_TO_REBUILD, is_binary, read_binary},
    resolve::resolve,
    scan::exported_labels,
};
