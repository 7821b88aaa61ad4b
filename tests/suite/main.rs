//! The integration tests, in one binary because linking is slow. Each module is one area.

mod batch;
mod builds;
mod civl;
mod command_line;
mod constants;
mod diagnostics;
mod differential;
mod documentation;
mod examples;
mod growth;
mod indices;
mod library;
mod linking;
mod loading;
mod native_tests;
#[cfg(target_arch = "x86_64")]
mod optimised;
mod replay;
mod report_formats;
mod shards;
mod stopping;
mod stored;
mod support;
mod what_was_checked;
