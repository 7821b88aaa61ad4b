//! Generates small programs, and compares symrs with brute force over all their inputs and choices.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `SYMRS_SEEDS` | The programs to try: one seed, or a range such as `0..5000` |
//! | `SYMRS_EFFORT` | Multiplies the default number of programs |
//! | `SYMRS_BINARY` | A `symrs` to test in place of the one that was built |
//! | `SYMRS_PROGRAMS` | A folder in which to keep each program, as `SEED.c` |

mod compare;
mod constructs;
mod generator;
mod memory;
mod oracle;
mod program;
mod real;

use std::{
    collections::{BTreeMap, BTreeSet},
    env, fs,
    ops::Range,
    path::Path,
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering},
    },
    thread,
};

use symrs::report::{Kind, Verdict};

use self::oracle::Truth;

const PROGRAMS: u64 = 200;
/// Reducing a program takes a run for each of its statements, so later ones are only listed.
const MOST_REDUCED: usize = 4;

fn seeds() -> Range<u64> {
    let number = |text: &str| text.parse::<u64>().unwrap_or_else(|_| panic!("`{text}` is not a whole number"));
    let Ok(seeds) = env::var("SYMRS_SEEDS") else {
        return 0..PROGRAMS * env::var("SYMRS_EFFORT").map_or(1, |effort| number(&effort));
    };
    match seeds.split_once("..") {
        Some((first, end)) => number(first)..number(end),
        None => number(&seeds)..number(&seeds) + 1,
    }
}

/// The verdict on which symrs and brute force agree, or none.
fn check(seed: u64, disagreements: &AtomicUsize) -> Option<Verdict> {
    let program = generator::program(seed);
    let truth = Truth::of(&program).unwrap_or_else(|| panic!("seed {seed} is unspecified:\n{}", program.to_c()));
    let flags = compare::flags(seed, &program);
    if let Some(folder) = env::var_os("SYMRS_PROGRAMS") {
        let text = format!("{}// symrs run -O{} {flags}\n", program.to_c(), program.setting.level());
        fs::write(Path::new(&folder).join(format!("{seed}.c")), text).expect("a writable SYMRS_PROGRAMS");
    }
    let disagreement = match compare::run(&program, &flags, &truth) {
        Ok(verdict) => return Some(verdict),
        Err(disagreement) => disagreement,
    };
    let heading = format!("seed {seed}, with -O{} {flags}: {disagreement}", program.setting.level());
    if disagreements.fetch_add(1, Ordering::Relaxed) < MOST_REDUCED {
        let reduced = compare::reduce(&program, &flags, disagreement);
        println!("{heading}\nReduced to the program below: {reduced}\n{}", program.to_c());
    } else {
        println!("{heading}");
    }
    None
}

#[test]
fn generated_programs_agree_with_brute_force() {
    let (queue, results, disagreements) = (Mutex::new(seeds()), Mutex::new(BTreeMap::new()), AtomicUsize::new(0));
    let next = || queue.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(seed) = next() {
                    let result = check(seed, &disagreements);
                    results.lock().unwrap().insert(seed, result);
                }
            });
        }
    });
    let results = results.into_inner().unwrap();
    let with = |wanted| results.iter().filter(|(_, found)| **found == wanted).map(|(seed, _)| seed).collect::<Vec<_>>();
    let [verified, violated, unsettled] =
        [Verdict::Verified, Verdict::Violated, Verdict::Incomplete].map(Some).map(with);
    println!("{} verified, {} violated; the solver gave up on {unsettled:?}", verified.len(), violated.len());
    assert!(!results.is_empty(), "SYMRS_SEEDS names no seed");
    assert!(with(None).is_empty(), "symrs disagrees with brute force on the seeds {:?}", with(None));
    assert!(unsettled.len() <= 1 + results.len() / 50, "the solver gave up too often");
}

/// The generator drops statements that fail too often, so a mistake in a construct could silently remove it.
#[test]
fn generated_programs_are_varied_and_nearly_right() {
    let programs: Vec<_> = (0..PROGRAMS).map(generator::program).collect();
    let used: BTreeSet<_> =
        programs.iter().flat_map(|program| program.statements()).map(|statement| statement.family).collect();
    for family in constructs::FAMILIES {
        assert!(used.contains(family.name), "no program has a statement of the family `{}`", family.name);
    }
    let truths: Vec<_> = programs.iter().map(|program| Truth::of(program).expect("a specified program")).collect();
    let right = truths.iter().filter(|truth| truth.failures.is_empty()).count();
    assert!((truths.len() / 4..truths.len() * 3 / 4).contains(&right), "{right} programs are right");
    let rarely_wrong = truths.iter().filter(|truth| (1..=truth.finished / 4).contains(&truth.failures.len())).count();
    assert!(rarely_wrong >= (truths.len() - right) * 3 / 4, "only {rarely_wrong} of the others fail rarely");
    let kinds: BTreeSet<_> = truths.iter().flat_map(|truth| &truth.failures).map(|failure| failure.kind).collect();
    for kind in [
        Kind::Assertion,
        Kind::DivisionByZero,
        Kind::OutOfBounds,
        Kind::InvalidFree,
        Kind::MemoryLeak,
        Kind::Uninitialized,
    ] {
        assert!(kinds.contains(&kind), "no program fails the {kind} check");
    }
}
