//! The integration tests, in one binary because linking is slow. Each module is one area.

mod builds;
mod civl;
mod command_line;
mod loading;
mod report_formats;
mod support;
