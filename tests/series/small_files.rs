//! The cases, each against what it expects.

use anyhow::Result;

use crate::cases::{BAD, GOOD, NOTES, QUIET, TIMES};
use crate::read;

/// Asserts that what comes of each of `cases` is `right` for what it expects, and lists all others.
#[track_caller]
fn check(cases: &[(&str, &str, &str)], right: impl Fn(&Result<(String, String)>, &str) -> bool) {
    let mut wrong = String::new();
    for (text, options, expected) in cases {
        let found = read(text, options);
        if !right(&found, expected) {
            wrong += &format!("{text:?} {options}: {:?}\n", found.map_err(|e| format!("{e:#}")));
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn files_read_as_people_mean_them() {
    check(GOOD, |found, expected| found.as_ref().is_ok_and(|(values, _)| values == expected));
}

#[test]
fn what_is_missing_or_ambiguous_gets_its_line_and_its_reason() {
    check(BAD, |found, reason| found.as_ref().is_err_and(|e| format!("{e:#}").contains(reason)));
}

#[test]
fn what_is_left_out_or_doubted_is_said() {
    check(NOTES, |found, expected| found.as_ref().is_ok_and(|(_, notes)| notes.contains(expected)));
}

#[test]
fn a_sound_file_gets_no_warning() {
    check(QUIET, |found, expected| {
        found.as_ref().is_ok_and(|(values, notes)| values == expected && !notes.contains("warning"))
    });
}

#[test]
fn times_that_run_backwards_or_pass_over_a_row_get_a_warning() {
    for times in TIMES {
        let mut rows: Vec<String> = times.iter().map(|time| format!("{time},5\n")).collect();
        let notes = |rows: &[String], options| read(&rows.concat(), options).unwrap().1;
        assert_eq!(notes(&rows, "column=2"), "", "{times:?}");
        let without_second = [&rows[..1], &rows[2..]].concat();
        assert!(
            notes(&without_second, "column=2").contains("line 2: by its label, rows are missing"),
            "{times:?}"
        );
        rows.reverse();
        assert!(notes(&rows, "column=2").contains("backwards; give `--reverse`"), "{times:?}");
        assert_eq!(notes(&rows, "column=2,reverse"), "", "{times:?}");
    }
}
