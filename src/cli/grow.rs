//! `--grow`: run after run, with larger and larger bounds.

use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::Args;
use indexmap::IndexMap;
use symrs::{
    Error, Options, Report,
    report::{Growth, Reason, Verdict},
};

use super::supervise::interrupts;

/// How many steps may pass before the first that any execution satisfies.
const MOST_VACUOUS_STEPS: usize = 32;

type Bounds = IndexMap<String, i64>;

#[derive(Args, Clone, Debug, Default)]
pub(crate) struct GrowFlag {
    /// Raise these inputs in turn, from 1 or their --input value, until a check fails or the time is up
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = "Searching")]
    pub grow: Vec<String>,
}

impl GrowFlag {
    /// Calls `run` once, or for each step. `options` is left with the inputs of the report that is returned.
    pub fn run(&self, options: &mut Options, mut run: impl FnMut(&Options) -> Result<Report>) -> Result<Report> {
        if self.grow.is_empty() {
            return run(options);
        }
        let (start, mut bounds) = (Instant::now(), self.first_bounds(options)?);
        // The inputs that may still rise, the next one first.
        let mut rising: Vec<String> = bounds.keys().cloned().collect();
        let mut best: Option<(Bounds, Report)> = None;
        let mut steps = 0;
        let last = loop {
            set_inputs(options, &bounds);
            let mut step = options.clone();
            step.timeout = options.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
            // A step that is over at once might never look at the clock, or for Ctrl-C.
            let outcome = match step.timeout {
                _ if interrupts() > 0 => Ok(Report::stopped(Reason::Interrupted, "the run was interrupted")),
                Some(Duration::ZERO) => Ok(Report::stopped(Reason::Timeout, "")),
                _ => run(&step),
            };
            let mut report = match outcome {
                // Only the value has changed since a step that worked, so it has outgrown its type.
                Err(error) if best.is_some() && matches!(error.downcast_ref(), Some(Error::Usage(_))) => {
                    Report::stopped(Reason::Vacuous, error.to_string())
                }
                outcome => outcome?,
            };
            for gap in report.incomplete.iter_mut().filter(|gap| gap.reason == Reason::Timeout) {
                let limit = options.timeout.unwrap_or_default().as_secs_f64();
                gap.message = format!("the time limit of {limit} s ran out; raise --timeout");
            }
            steps += 1;
            let is_excluded = ends_for(&report, &[Reason::Vacuous]);
            match &best {
                _ if report.verdict == Verdict::Verified => best = Some((bounds.clone(), report)),
                Some((verified, _)) if is_excluded && rising.len() > 1 => {
                    rising.pop();
                    bounds.clone_from(verified);
                }
                None if is_excluded && steps < MOST_VACUOUS_STEPS => {}
                _ => break report,
            }
            bounds[&rising[0]] += 1;
            rising.rotate_left(1);
        };
        let mut report = conclude(best, bounds, last, options);
        report.statistics.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }

    fn first_bounds(&self, options: &Options) -> Result<Bounds> {
        ensure!(options.shard.is_none(), "--grow and --shard do not go together: shards need the same bounds");
        let first = |name: &String| {
            let name = name.trim();
            ensure!(!name.is_empty(), "--grow needs the names of inputs, as in --grow ROWS,COLUMNS");
            let given = options.inputs.iter().find(|(input, _)| input == name).map_or("1", |(_, value)| value);
            let value: i32 =
                given.parse().ok().with_context(|| format!("cannot grow {name} from {given}; give a whole number"))?;
            Ok((name.into(), value.into()))
        };
        self.grow.iter().map(first).collect()
    }
}

fn set_inputs(options: &mut Options, bounds: &Bounds) {
    options.inputs.retain(|(name, _)| !bounds.contains_key(name));
    options.inputs.extend(bounds.iter().map(|(name, value)| (name.clone(), value.to_string())));
}

fn ends_for(report: &Report, reasons: &[Reason]) -> bool {
    report.verdict == Verdict::Incomplete && report.incomplete.iter().all(|gap| reasons.contains(&gap.reason))
}

/// Running out of time or room is how growth is meant to end. Any other end is the result.
fn conclude(best: Option<(Bounds, Report)>, stopped_at: Bounds, last: Report, options: &mut Options) -> Report {
    let mut growth = Growth::default();
    growth.verified = best.as_ref().map(|(bounds, _)| bounds.clone());
    growth.stopped_at = stopped_at;
    growth.reason = last.incomplete.first().filter(|_| last.violations.is_empty()).map(|gap| gap.reason);
    let mut report = match best {
        Some((bounds, report)) if ends_for(&last, &[Reason::Timeout, Reason::Limit, Reason::Vacuous]) => {
            set_inputs(options, &bounds);
            report
        }
        _ => last,
    };
    report.growth = Some(growth);
    report
}
