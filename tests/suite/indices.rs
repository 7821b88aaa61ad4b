//! Generates loads and stores at symbolic indices, and compares choices among the cells with a path for each.
//! `SYMRS_EFFORT` multiplies the number of programs.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use symrs::{Control, Options, Report, Sources, report::Verdict};

use crate::support::Project;

const PROGRAMS: u64 = 16;

/// Each lies within 40 cells, for `I` and `J` below 18. Most programs use only `I`, as forking is slow.
const INDICES: [&str; 9] = ["I", "I + 3", "2L * I + 1", "39 - I", "I * 7 % 40", "4", "17", "J", "I + J"];

/// Stores, copies and swaps in an array that may be partly unset.
fn program(seed: u64) -> String {
    let mut random = StdRng::seed_from_u64(seed);
    let ty = ["int", "char", "long", "double", "float", "short"][seed as usize % 6];
    let padding = ["", "char before;", "int before[2];"].choose(&mut random).unwrap();
    let start = ["0", "k", "k / 9", "k * k % 11", "k % 2 ? V : 3"].choose(&mut random).unwrap();
    let set = [40, 40, 40, 12].choose(&mut random).unwrap();
    let indices = &INDICES[..if seed % 4 == 3 { 9 } else { 7 }];
    let mut text = format!(
        "#include <symrs.h>\n$input int I, J;\n$input {ty} V;\nint main(void) {{\n\
         $assume(0 <= I && I < 18 && 0 <= J && J < 18 && 0 <= V && V < 9);\n\
         struct {{ {padding} {ty} x; }} cells[40];\n\
         for (int k = 0; k < {set}; k++) cells[k].x = {start};\n"
    );
    for _ in 0..5 {
        let [a, b] = [(); 2].map(|()| format!("cells[{}].x", indices.choose(&mut random).unwrap()));
        text += &match random.random_range(0..5) {
            0 => format!("{a} = {};\n", random.random_range(0..4)),
            1 => format!("{a} = V;\n"),
            2 => format!("{a} = {b};\n"),
            3 => format!("{a} += 1;\n"),
            _ => format!("{{ {ty} kept = {a}; {a} = {b}; {b} = kept; }}\n"),
        };
    }
    // Each line fails or not by the value of one cell for one input, so the failing lines tell many values.
    text += "switch ($choose_int(12)) {\n";
    for case in 0..12 {
        let (index, i, j) = (indices.choose(&mut random).unwrap(), random.random_range(0..18), case + 3);
        let limit = random.random_range(0..12);
        text += &format!(
            "case {case}: $assert((cells[{index}].x <= {limit}) | (I != {i}) | (J != {j}) | (V != 5)); break;\n"
        );
    }
    text + "}\n}\n"
}

fn verify(project: &Project, shortcuts: bool, threads: usize) -> Report {
    let mut options = Options::default();
    (options.shortcuts, options.threads, options.max_errors) = (shortcuts, Some(threads), 100);
    symrs::verify(&Sources::new([project.path("program.c")]), &options, &Control::default()).unwrap()
}

#[test]
fn choices_agree_with_forks() {
    let count = PROGRAMS * std::env::var("SYMRS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let (mut kinds, mut paths) = (BTreeSet::new(), [0, 0]);
    for seed in 0..count {
        let text = program(seed);
        let project = Project::with(&[("program.c", &text)]);
        let reports = [verify(&project, true, 1 + seed as usize % 2), verify(&project, false, 1)];
        let [chosen, forked] = reports.each_ref().map(|report| {
            assert!(report.incomplete.is_empty(), "seed {seed}: {:?}\n{text}", report.incomplete);
            assert_ne!(report.verdict, Verdict::Incomplete, "seed {seed}\n{text}");
            report.violations.iter().map(|violation| (violation.kind, violation.location.line)).collect::<BTreeSet<_>>()
        });
        assert_eq!(chosen, forked, "seed {seed}\n{text}");
        kinds.extend(chosen.into_iter().map(|(kind, _)| kind));
        paths = [0, 1].map(|way| paths[way] + reports[way].paths);
    }
    assert_eq!(kinds.len(), 2, "both assertions and unset cells should fail: {kinds:?}");
    assert!(4 * paths[0] < paths[1], "the choices spared few paths: {paths:?}");
}
