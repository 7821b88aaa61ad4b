//! From the reports of a search's shards to the report of the whole.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::{IndexMap, IndexSet};

use super::{
    FileCoverage, IdentityTesting, Incomplete, InputSummary, LineProfile, Reason, Report, ShardResult, Warning,
};
use crate::Shard;

impl Shard {
    /// Why these are not the parts of one whole, each exactly once and with one fingerprint, as sentences.
    #[doc(hidden)]
    pub fn census(parts: &[(Self, &str)]) -> Vec<String> {
        let mut groups: IndexMap<_, Vec<u32>> = IndexMap::new();
        for (shard, fingerprint) in parts {
            groups.entry((shard.count, *fingerprint)).or_default().push(shard.index);
        }
        // The largest group is taken for the right one, so that the odd ones out are named.
        groups.sort_by_cached_key(|_, indices| std::cmp::Reverse(indices.len()));
        let Some((&(count, _), _)) = groups.first() else { return vec!["no shard has a result".into()] };
        let mut problems = Vec::new();
        for (position, (&(own_count, fingerprint), indices)) in groups.iter().enumerate() {
            for index in indices {
                let problem = if own_count != count {
                    format!("does not fit a search in {count} shards")
                } else if !(1..=count).contains(index) || fingerprint.is_empty() {
                    "is damaged".into()
                } else if position > 0 {
                    "comes from another program, other options or another build of symrs than the rest".into()
                } else {
                    continue;
                };
                problems.push(format!("shard {index} of {own_count} {problem}"));
            }
        }
        let fitting = parts.iter().map(|(shard, _)| shard).filter(|shard| shard.count == count && shard.index <= count);
        let mut indices: Vec<u64> = fitting.map(|shard| shard.index.into()).chain([u64::from(count) + 1]).collect();
        indices.sort_unstable();
        let mut next = 1;
        for run in indices.chunk_by(|left, right| left == right) {
            let index = run[0];
            match index.saturating_sub(next) {
                0 => {}
                1 => problems.push(format!("shard {next} of {count} is missing")),
                _ => problems.push(format!("shards {next} to {} of {count} are missing", index - 1)),
            }
            if run.len() > 1 {
                problems.push(format!("shard {index} of {count} is repeated: give each shard once"));
            }
            next = index + 1;
        }
        problems
    }
}

impl Report {
    /// Combines the reports of the shards of one search. The result is `verified` only if they are all
    /// there, once each, and agree on the program, the options and how the search was cut up.
    pub fn merge(mut parts: Vec<Self>) -> Self {
        parts.sort_by_key(|part| part.shard.as_ref().map(|result| result.shard.index));
        let mut whole = Self { format: Self::FORMAT, ..Self::default() };
        whole.incomplete.extend(misfits(&parts).into_iter().map(|problem| Incomplete::new(Reason::Partial, problem)));
        let is_whole = whole.incomplete.is_empty() && parts.iter().all(|part| partition(part).is_some());

        whole.violations = parts.iter().flat_map(|part| part.violations.clone()).collect();
        whole.violations.sort_by(|left, right| left.trace.cmp(&right.trace));
        let mut seen = BTreeSet::new();
        whole.violations.retain(|violation| seen.insert((violation.kind, violation.location.clone())));
        parts.iter().for_each(|part| whole.absorb(part));

        if parts.iter().all(|part| part.paths == 0 || part.shard.as_ref().is_some_and(|part| part.lacks_execution)) {
            whole.doubt_any_execution();
        }

        whole.checks = shared_by_all(&parts, |part| &part.checks);
        whole.assumptions = held_by_any(&parts, |part| &part.assumptions);
        whole.hints = held_by_any(&parts, |part| &part.hints);
        whole.inputs = inputs(&parts, is_whole && whole.violations.is_empty());
        if is_whole {
            whole.unreached_assertions = shared_by_all(&parts, |part| &part.unreached_assertions);
        }
        let checked: BTreeSet<_> =
            parts.iter().flat_map(|part| &part.shard).flat_map(|part| &part.assertions).collect();
        whole.assertions_checked = parts.iter().find_map(|part| part.assertions_checked).map(|_| checked.len() as u64);
        whole.warnings = warnings(&parts);
        whole.identity_testing = identity_testing(&parts);
        whole.coverage = coverage(&parts);
        whole.profile = profile(&parts);
        whole.merges = super::Merge::by_place(parts.iter().flat_map(|part| part.merges.clone()));
        whole.settle();
        whole
    }

    /// For a search in which paths have finished, but no inputs are known that follow one.
    pub(crate) fn doubt_any_execution(&mut self) {
        if self.paths > 0 && self.violations.is_empty() {
            let message = "no inputs were found that surely satisfy the assumptions, so there may be no execution at \
                           all; simplify them, or give the solver longer with --query-timeout";
            self.incomplete.push(Incomplete::new(Reason::SolverGaveUp, message));
        }
    }

    /// Adds a part's counts and gaps.
    fn absorb(&mut self, part: &Self) {
        self.set_paths(&(self.all_paths() + part.all_paths()));
        self.solver_queries = self.solver_queries.saturating_add(part.solver_queries);
        let (total, own) = (&mut self.statistics, &part.statistics);
        total.seconds = total.seconds.max(own.seconds);
        total.solver_seconds += own.solver_seconds;
        total.threads = total.threads.saturating_add(own.threads);
        total.forks = total.forks.saturating_add(own.forks);
        total.pruned_paths = total.pruned_paths.saturating_add(own.pruned_paths);

        let Some(result) = &part.shard else { return };
        let mut gaps = part.incomplete.clone();
        if let Some(position) = gaps.iter().position(|gap| gap.reason == Reason::Partial) {
            gaps.remove(position);
        }
        if gaps.is_empty() && part.violations.is_empty() && result.partition.is_none() {
            gaps.push(Incomplete::new(Reason::Partial, "it did not run to its end"));
        }
        for mut gap in gaps {
            if gap.location.is_none() {
                gap.message = format!("{}: {}", name(result), gap.message);
            } else if self.incomplete.iter().any(|known| (known.reason, &known.location) == (gap.reason, &gap.location))
            {
                continue;
            }
            self.incomplete.push(gap);
        }
    }
}

fn name(result: &ShardResult) -> String {
    format!("shard {} of {}", result.shard.index, result.shard.count)
}

fn partition(part: &Report) -> Option<&String> {
    part.shard.as_ref()?.partition.as_ref()
}

fn misfits(parts: &[Report]) -> Vec<String> {
    let results: Vec<_> = parts.iter().filter_map(|part| part.shard.as_ref()).collect();
    let mut problems =
        Shard::census(&Vec::from_iter(results.iter().map(|result| (result.shard, &*result.fingerprint))));
    if results.len() < parts.len() || parts.iter().any(|part| part.format != Report::FORMAT) {
        problems.push(format!("a report is not that of a shard, in format {}", Report::FORMAT));
    }
    let mut ended = results.iter().filter(|result| result.partition.is_some());
    if let Some(first) = ended.next() {
        let differs = |other: &&&ShardResult| {
            (other.shard.count, &other.fingerprint) == (first.shard.count, &first.fingerprint)
                && other.partition != first.partition
        };
        problems.extend(ended.filter(differs).map(|other| {
            format!(
                "{} and {} cut the search up differently, so paths may lie between them; \
                 if the solver ran out of time, raise --query-timeout",
                name(first),
                name(other)
            )
        }));
    }
    problems
}

fn shared_by_all<T: Clone + PartialEq>(parts: &[Report], list: impl Fn(&Report) -> &Vec<T>) -> Vec<T> {
    let candidates = parts.first().into_iter().flat_map(&list);
    candidates.filter(|item| parts.iter().all(|part| list(part).contains(item))).cloned().collect()
}

fn held_by_any(parts: &[Report], list: impl Fn(&Report) -> &Vec<String>) -> Vec<String> {
    parts.iter().flat_map(list).collect::<IndexSet<_>>().into_iter().cloned().collect()
}

/// A shard that finished no path lists no inputs, and so widens no range.
fn inputs(parts: &[Report], has_bounds: bool) -> Vec<InputSummary> {
    let bounds = |input: &InputSummary| {
        let (low, high) = input.range.clone().or(input.value.clone().zip(input.value.clone()))?;
        low.parse::<i128>().ok().zip(high.parse::<i128>().ok())
    };
    let mut inputs: IndexMap<&str, InputSummary> = IndexMap::new();
    for input in parts.iter().flat_map(|part| &part.inputs) {
        let known = inputs.entry(&input.name).or_insert_with(|| input.clone());
        if known.value.is_none() || known.value != input.value {
            let joined = bounds(known).zip(bounds(input)).filter(|_| has_bounds);
            known.range = joined.map(|(own, other)| (own.0.min(other.0).to_string(), own.1.max(other.1).to_string()));
            known.value = None;
        }
        known.widen_type(&input.type_name);
    }
    inputs.into_values().collect()
}

fn warnings(parts: &[Report]) -> Vec<Warning> {
    let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for warning in parts.iter().filter(|part| part.shard.is_some()).flat_map(|part| &part.warnings) {
        places.entry(warning.concern).or_default().extend(warning.locations.iter().cloned());
    }
    places.into_iter().map(|(concern, locations)| Warning::new(concern, locations)).collect()
}

fn identity_testing(parts: &[Report]) -> Option<IdentityTesting> {
    let uses: Vec<_> = parts.iter().filter_map(|part| part.identity_testing).collect();
    let largest = uses.iter().map(|testing| f64::from(testing.error_bound_log2)).reduce(f64::max)?;
    // The bounds add up. Scaled by the largest, the sum cannot underflow.
    let sum: f64 = uses.iter().map(|testing| (f64::from(testing.error_bound_log2) - largest).exp2()).sum();
    let doublings = if uses.len() == 1 { 0.0 } else { sum.log2().floor() + 1.0 };
    Some(IdentityTesting {
        identities: uses.iter().fold(0, |total, testing| total.saturating_add(testing.identities)),
        error_bound_log2: (largest + doublings) as i32,
    })
}

fn coverage(parts: &[Report]) -> Vec<FileCoverage> {
    let mut files: BTreeMap<_, [BTreeSet<u32>; 2]> = BTreeMap::new();
    for file in parts.iter().flat_map(|part| &part.coverage) {
        let [reached, unreached] = files.entry((file.file.clone(), file.directory.clone())).or_default();
        reached.extend(&file.reached);
        unreached.extend(&file.unreached);
    }
    let united = files.into_iter().map(|((file, directory), [reached, unreached])| FileCoverage {
        file,
        directory,
        unreached: unreached.difference(&reached).copied().collect(),
        reached: Vec::from_iter(reached),
    });
    united.collect()
}

fn profile(parts: &[Report]) -> Vec<LineProfile> {
    let mut lines: BTreeMap<_, LineProfile> = BTreeMap::new();
    for line in parts.iter().flat_map(|part| &part.profile) {
        let add = |total: &mut LineProfile| {
            total.seconds += line.seconds;
            total.forks = total.forks.saturating_add(line.forks);
            total.solver_queries = total.solver_queries.saturating_add(line.solver_queries);
        };
        lines.entry(&line.location).and_modify(add).or_insert_with(|| line.clone());
    }
    let mut lines: Vec<_> = lines.into_values().collect();
    lines.sort_by(|left, right| right.seconds.total_cmp(&left.seconds));
    lines
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::report::Verdict;

    fn part(index: u32, count: u32, fingerprint: &str, partition: Option<&str>, paths: u64) -> Report {
        let (shard, partition) = (Shard { index, count }, partition.map(String::from));
        let shard = Some(ShardResult {
            shard,
            fingerprint: fingerprint.into(),
            partition,
            assertions: Vec::new(),
            lacks_execution: false,
        });
        Report { paths, shard, ..Report::stopped(Reason::Partial, "a part") }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(4000))]
        #[test]
        fn only_a_whole_set_is_verified(
            count in 1..4u32,
            edits in prop::collection::vec((0..8usize, 0..3usize, 0..5u32), 0..3),
        ) {
            let mut fields: Vec<_> = (1..=count).map(|index| (index, count, "f", Some("p"), 1)).collect();
            for (kind, position, number) in edits {
                let Some(field) = fields.get_mut(position) else { continue };
                match kind {
                    0 => field.0 = number,
                    1 => field.1 = number,
                    2 => field.2 = ["", "g"][number as usize % 2],
                    3 => field.3 = [None, Some("q")][number as usize % 2],
                    4 => field.4 = 0,
                    5 => fields.push(fields[position]),
                    6 => fields.reverse(),
                    _ => drop(fields.remove(position)),
                }
            }
            let is_whole = (1..=fields.len() as u32).all(|index| fields.iter().any(|field| field.0 == index))
                && fields.iter().all(|field| field.1 as usize == fields.len() && !field.2.is_empty() && field.3.is_some())
                && fields.iter().all(|field| (field.2, field.3) == (fields[0].2, fields[0].3))
                && fields.iter().any(|field| field.4 > 0);
            let parts = fields.iter().map(|field| part(field.0, field.1, field.2, field.3, field.4));
            prop_assert_eq!(Report::merge(parts.collect()).verdict == Verdict::Verified, is_whole);
        }
    }

    #[test]
    fn missing_shards_are_named_however_many() {
        let problems = Shard::census(&[(Shard { index: 2, count: u32::MAX }, "f")]);
        assert_eq!(problems, ["shard 1 of 4294967295 is missing", "shards 3 to 4294967295 of 4294967295 are missing"]);
    }

    #[test]
    fn error_bounds_add_up() {
        let testing = Some(IdentityTesting { identities: 2, error_bound_log2: -2000 });
        let parts = (1..=3).map(|index| Report { identity_testing: testing, ..part(index, 3, "f", Some("p"), 1) });
        let expected = IdentityTesting { identities: 6, error_bound_log2: -1998 };
        assert_eq!(Report::merge(parts.collect()).identity_testing, Some(expected));
    }
}
