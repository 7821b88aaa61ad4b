//! From the tallies of the tasks, in search order, to the report.

use std::collections::BTreeMap;

use clap::ValueEnum;

use super::{
    Search,
    tally::{Event, InputBounds, Tally},
};
use crate::{
    Options, Report,
    exec::MergeRecord,
    ir::{Landmark, Program, SiteId},
    report::{Concern, FileCoverage, IdentityTesting, InputSummary, Merge, ShardResult, Warning},
    term::Range,
    vocabulary::{Incomplete, Kind, LineProfile, Location, Note, Reason},
};

pub(super) fn summarise(
    search: &Search,
    tallies: impl Iterator<Item = Tally>,
    cut_short: Option<Incomplete>,
) -> Report {
    let Search { program, options, .. } = search;
    let (mut report, mut total) = (Report { format: Report::FORMAT, ..Report::default() }, Tally::default());
    let has_enough = |report: &Report| report.violations.len() >= options.max_errors.max(1) && !options.shortest;
    for tally in tallies {
        report.solver_queries += tally.solver_queries;
        report.statistics.solver_seconds += tally.solver_time.as_secs_f64();
        total.profile.extend(tally.profile);
        // Work beyond the last violation depends on timing, so it is left out.
        if has_enough(&report) {
            continue;
        }
        let mut paths = tally.paths;
        for (paths_before, event) in tally.events {
            match event {
                Event::Gap(gap) => total.add_gap(gap),
                Event::Violation(new)
                    if report
                        .violations
                        .iter()
                        .any(|known| (known.kind, &known.location) == (new.kind, &new.location)) => {}
                Event::Violation(violation) => report.violations.push(*violation),
            }
            if has_enough(&report) {
                paths = paths_before;
                break;
            }
        }
        total.paths += paths;
        total.merges.extend(tally.merges);
        report.statistics.forks += tally.forks;
        report.statistics.pruned_paths += tally.pruned_paths;
        total.existence.absorb(tally.existence);
        total.identities.absorb(tally.identities);
        total.partition = total.partition.wrapping_add(tally.partition);
        total.cover(&tally.covered);
        tally.inputs.iter().for_each(|(name, bounds)| total.add_input(name, bounds));
    }
    let is_whole = cut_short.is_none()
        && !has_enough(&report)
        && options.trace.is_none()
        && (report.violations.is_empty() || !options.shortest);
    let merges = merges(program, total.merges);
    if cut_short.is_some() {
        total.paths = total.paths.max(search.progress().paths.into());
        report.hints.extend(merges.iter().find_map(Merge::hint));
    }
    report.set_paths(&total.paths);
    report.merges = if options.profile { merges } else { Vec::new() };
    report.incomplete.extend(cut_short);
    report.incomplete.extend(
        total.events.drain(..).filter_map(|(_, event)| if let Event::Gap(gap) = event { Some(gap) } else { None }),
    );
    let lacks_execution = !total.existence.is_shown(options.shard.is_none());
    if lacks_execution && options.trace.is_none() && options.shard.is_none() {
        report.doubt_any_execution();
    }
    if let Some(shard) = options.shard {
        let partition = is_whole.then(|| format!("{:016x}", total.partition));
        report.shard =
            Some(ShardResult { shard, fingerprint: String::new(), partition, assertions: Vec::new(), lacks_execution });
        let message = format!("this is shard {} of {}; `symrs merge` combines them", shard.index, shard.count);
        report.incomplete.push(Incomplete::new(Reason::Partial, message));
    }
    describe_checks(&mut report, program, options);
    // Bounds that were seen before a violation, or a limit, say nothing of the rest.
    let has_bounds = is_whole && report.violations.is_empty();
    report.inputs = total.inputs.values().map(|bounds| input_summary(bounds, has_bounds)).collect();
    report.identity_testing = (total.identities.proved > 0).then(|| IdentityTesting {
        identities: total.identities.proved,
        error_bound_log2: total.identities.error.log2().floor() as i32 + 1,
    });
    total.covered.resize(program.cover_points.len(), false);
    count_assertions(&mut report, program, &total.covered);
    report.warnings = warnings(program, &total.covered);
    // A path that was given up might have reached them.
    if is_whole && report.incomplete.iter().all(|gap| gap.reason == Reason::Partial) {
        report.unreached_assertions = unreached_assertions(program, &total.covered);
    }
    report.coverage = if options.coverage { coverage(program, &total.covered) } else { Vec::new() };
    report.profile = profile(program, total.profile);
    report.settle();
    report
}

fn describe_checks(report: &mut Report, program: &Program, options: &Options) {
    let is_on = |kind: &Kind| options.checks(*kind) && (*kind != Kind::NotEquivalent || program.phases.len() > 1);
    report.checks = Kind::value_variants().iter().copied().filter(is_on).collect();
    for kind in Kind::value_variants().iter().filter(|kind| options.disabled_checks.contains(kind)) {
        report.assumptions.push(match kind {
            Kind::DivisionByZero
            | Kind::SignedOverflow
            | Kind::InvalidShift
            | Kind::InvalidCast
            | Kind::Domain
            | Kind::Unreachable => {
                format!("The {kind} check is off: executions that would fail it are assumed not to happen.")
            }
            Kind::Uninitialized => "The uninitialized check is off: memory that was never set holds any values.".into(),
            _ => format!("The {kind} check is off."),
        });
    }
}

fn input_summary(bounds: &InputBounds, has_bounds: bool) -> InputSummary {
    let range = bounds.range.filter(|(range, _)| has_bounds && *range != Range::full(range.width));
    let range = range.map(|(range, signed)| match signed {
        true => (range.signed.0.to_string(), range.signed.1.to_string()),
        false => (range.unsigned.0.to_string(), range.unsigned.1.to_string()),
    });
    InputSummary { range, ..bounds.summary.clone() }
}

/// Whether each place was reached, in any of the copies that the compiler made of it.
fn reached(program: &Program, covered: &[bool], landmark: Landmark) -> BTreeMap<Location, bool> {
    let mut places = BTreeMap::new();
    for (point, is_covered) in program.cover_points.iter().zip(covered).filter(|(point, _)| point.landmark == landmark)
    {
        let mut place = program.location(point.site);
        if landmark == Landmark::Line {
            (place.column, place.function) = Default::default();
        }
        *places.entry(place).or_default() |= is_covered;
    }
    places.retain(|place, _| place.line > 0);
    places
}

/// Assertions are counted by their places. Where the compiler gave none, each copy has to count as one.
fn count_assertions(report: &mut Report, program: &Program, covered: &[bool]) {
    let points = program.cover_points.iter().zip(covered);
    let nowhere =
        points.filter(|(point, _)| point.landmark == Landmark::Assertion && program.location(point.site).line == 0);
    let all =
        reached(program, covered, Landmark::Assertion).into_values().chain(nowhere.map(|(_, is_covered)| *is_covered));
    let is_on = report.checks.contains(&Kind::Assertion);
    let checked: Vec<_> =
        all.enumerate().filter(|(_, is_reached)| is_on && *is_reached).map(|(number, _)| number).collect();
    report.assertions_checked = Some(checked.len() as u64);
    if let Some(shard) = &mut report.shard {
        shard.assertions = checked;
    }
}

fn warnings(program: &Program, covered: &[bool]) -> Vec<Warning> {
    let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (point, is_covered) in program.cover_points.iter().zip(covered) {
        let (concern, place) = match point.landmark {
            Landmark::CompiledOut => (Concern::CompiledOutAssertions, program.site(point.site).location()),
            Landmark::FailingExit if *is_covered => (Concern::ExitStatus, program.location(point.site)),
            Landmark::PartialEquals if *is_covered => (Concern::PartialEquals, program.location(point.site)),
            _ => continue,
        };
        places.entry(concern).or_default().extend((place.line > 0).then_some(place));
    }
    places.into_iter().map(|(concern, locations)| Warning::new(concern, locations)).collect()
}

fn unreached_assertions(program: &Program, covered: &[bool]) -> Vec<Location> {
    reached(program, covered, Landmark::Assertion)
        .into_iter()
        .filter(|(_, is_reached)| !is_reached)
        .map(|(place, _)| place)
        .collect()
}

fn coverage(program: &Program, covered: &[bool]) -> Vec<FileCoverage> {
    let mut files = BTreeMap::new();
    for (Location { file, directory, line, .. }, is_reached) in reached(program, covered, Landmark::Line) {
        let entry = files.entry((file.clone(), directory.clone())).or_insert(FileCoverage {
            file,
            directory,
            ..FileCoverage::default()
        });
        if is_reached { &mut entry.reached } else { &mut entry.unreached }.push(line);
    }
    files.into_values().collect()
}

fn merges(program: &Program, sites: Vec<(SiteId, MergeRecord)>) -> Vec<Merge> {
    let merge = |(site, record): (SiteId, MergeRecord)| Merge {
        location: program.location(site),
        attempts: record.attempts,
        successes: record.successes,
        paths: record.paths.to_string(),
        obstacle: record.obstacle.map(|(site, message)| Note {
            message,
            location: Some(program.location(site)).filter(|place| place.line > 0),
        }),
    };
    Merge::by_place(sites.into_iter().map(merge))
}

fn profile(program: &Program, sites: Vec<(SiteId, LineProfile)>) -> Vec<LineProfile> {
    let mut lines = BTreeMap::new();
    for (site, work) in sites {
        let location = Location { column: 0, ..program.location(site) };
        let line = lines.entry(location.clone()).or_insert(LineProfile { location, ..LineProfile::default() });
        line.seconds += work.seconds;
        line.forks += work.forks;
        line.solver_queries += work.solver_queries;
    }
    let mut lines: Vec<_> = lines.into_values().filter(|line| !line.location.function.is_empty()).collect();
    lines.sort_by(|a, b| b.seconds.total_cmp(&a.seconds).then(b.forks.cmp(&a.forks)));
    lines
}
