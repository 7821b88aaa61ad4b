//! The integration tests, in one binary because linking is slow. Each module is one area.

mod command_line;
mod report_formats;
mod support;
