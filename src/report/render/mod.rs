//! A report as text for a terminal, and a list of jobs as JUnit XML, SARIF or HTML.
//!
//! Renderers read the source files that a report names, and do without those that are gone.

mod diagnostic;
mod html;
mod inputs;
mod junit;
mod sarif;
mod source;
mod table;
mod terminal;
mod wording;

pub use html::to_html;
pub use junit::to_junit;
pub use sarif::to_sarif;
pub use table::to_table;
pub use terminal::TerminalStyle;
pub(super) use wording::count;
