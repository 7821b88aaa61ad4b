//! Flags, and mistakes in them.

use crate::support::Project;

#[test]
fn a_bad_flag_is_named_with_its_cure() {
    for (flags, cure) in [
        ("--input N", "as in N=3"),
        ("--timeout 0", "positive number of seconds"),
        ("--timeout nan", "positive number of seconds"),
        ("--shard 9/8", "K from 1 to N"),
        ("--shard 0/8", "K from 1 to N"),
        ("-j 0", "1 or more"),
        ("--max-errors 0", "1 or more"),
        ("-O7", "possible values: 0, 1, 2, 3"),
        ("--no-check overflow", "signed-overflow"),
        ("--check overlap --no-check overlap", "drop one"),
    ] {
        let outcome = Project::new().symrs(&format!("run --json driver.c {flags}"));
        assert_eq!(outcome.exits(2).says(cure).stdout, "");
    }
}
