//! The integration tests, in one binary because linking is slow. Each module is one area.

mod builds;
mod civl;
mod command_line;
mod diagnostics;
mod differential;
mod documentation;
mod loading;
mod native_tests;
mod replay;
mod report_formats;
mod stopping;
mod support;
