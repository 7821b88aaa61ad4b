//! What can go wrong before there is a verdict.

use std::{io, path::PathBuf};

/// A reason why symrs could not start on a program. Each message names the cause and the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or folder could not be read or written.
    #[error("cannot use {}: {cause}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// A file is not what its name or its place on the command line promises.
    #[error("{}: {problem}", path.display())]
    BadFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        problem: String,
    },
    /// A program that symrs needs, such as clang, is missing or broken.
    #[error("{0}")]
    Tool(String),
    /// A source file does not compile; the text is the compiler's diagnostic.
    #[error("{0}")]
    Compile(String),
    /// The files do not make one program.
    #[error("{0}")]
    Link(String),
    /// An option does not fit the program, as with an unknown or ill-typed input.
    #[error("{0}")]
    Usage(String),
}

impl Error {
    /// For `map_err`: blames an I/O error on `path`.
    pub(crate) fn io(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { path: path.into(), cause }
    }
}
