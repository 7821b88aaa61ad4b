//! What came of running many paths at once, and counts of paths that no machine integer holds.

use std::collections::BTreeMap;

use dashu_int::UBig;
use serde::{Deserialize, Serialize};

use super::{Location, Note, Report};

/// The attempts to merge all the paths below the forks of one place.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Merge {
    /// The place.
    pub location: Location,
    /// How many there were.
    pub attempts: u64,
    /// Those that showed every path to pass.
    pub successes: u64,
    /// The paths that those covered, in decimal digits.
    pub paths: String,
    /// What kept paths from being merged in the first attempt that was hindered.
    pub obstacle: Option<Note>,
}

fn number(digits: &str) -> UBig {
    digits.parse().unwrap_or_default()
}

impl Merge {
    /// One entry for each place, in the order of the source.
    pub(crate) fn by_place(merges: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut places = BTreeMap::<Location, Self>::new();
        for merge in merges {
            let total =
                places.entry(merge.location.clone()).or_insert(Self { location: merge.location, ..Self::default() });
            total.attempts = total.attempts.saturating_add(merge.attempts);
            total.successes = total.successes.saturating_add(merge.successes);
            total.paths = (number(&total.paths) + number(&merge.paths)).to_string();
            total.obstacle = total.obstacle.take().or(merge.obstacle);
        }
        places.into_values().collect()
    }

    /// Advice for a run that was cut short.
    pub(crate) fn hint(&self) -> Option<String> {
        let Note { message, location } = self.obstacle.as_ref()?;
        let place = location.as_ref().map(|place| format!(" at {}:{}", place.file, place.line));
        Some(format!("Paths could not be merged{}: {message}.", place.unwrap_or_default()))
    }
}

impl Report {
    pub(crate) fn all_paths(&self) -> UBig {
        number(&self.exact_paths).max(self.paths.into())
    }

    pub(crate) fn set_paths(&mut self, count: &UBig) {
        (self.paths, self.exact_paths) = (u64::try_from(count).unwrap_or(u64::MAX), count.to_string());
    }
}
