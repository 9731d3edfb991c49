//! `run --shard`, `merge`, and the archive of a release.

use std::fs;
use std::process::Command;

use crate::support::{Output, Scratch, shards, tsinv_on};

const TRIPLES: &str = r#"arity = 3
constraints = ["nb_inflexion", "nb_peak", "nb_steady", "nb_valley", "sum_width_plain"]"#;

fn merge(scratch: &Scratch, parts: &[&str]) -> Output {
    let parts = parts.iter().map(|part| scratch.path(part));
    tsinv_on(&scratch.path("merged"), ["merge".into()].into_iter().chain(parts))
}

#[test]
fn any_split_merges_into_the_bytes_of_one_run() {
    let whole = Scratch::new();
    whole.run("db", TRIPLES, &[]).exits(0).says("5 singles, 10 pairs, 10 triples");
    for count in [1, 3, 13] {
        let (scratch, names) =
            (Scratch::new(), Vec::from_iter((0..count).map(|index| index.to_string())));
        for name in &names {
            scratch.run(name, TRIPLES, &["--shard", &format!("{name}/{count}")]).exits(0);
        }
        merge(&scratch, &names.iter().rev().map(String::as_str).collect::<Vec<_>>()).exits(0);
        assert_eq!(shards(&scratch.path("merged")), shards(&whole.path("db")));
        tsinv_on(&scratch.path("merged"), ["verify"]).exits(0);
        scratch.run("merged", TRIPLES, &[]).exits(0).says("Nothing to do");
    }
}

#[test]
fn merge_names_missing_overlapping_mismatched_and_unfinished_parts() {
    let scratch = Scratch::new();
    for (name, config, part) in [
        ("first", TRIPLES.into(), "0/2"),
        ("second", TRIPLES.into(), "1/2"),
        ("twin", TRIPLES.into(), "1/2"),
        ("third", TRIPLES.into(), "1/3"),
        ("other", format!("lengths = [7, 9]\n{TRIPLES}"), "1/2"),
    ] {
        scratch.run(name, config, &["--shard", part]).exits(0);
    }
    merge(&scratch, &["first"]).exits(2).says("missing: 1/2");
    merge(&scratch, &["first", "absent"]).exits(2).says("there is no database at");
    merge(&scratch, &["first", "second", "twin"]).exits(2).says("twin overlap: both are part 1/2");
    merge(&scratch, &["first", "third"]).exits(2).says("third does not match").says("from 2 to 3");
    merge(&scratch, &["first", "other"]).exits(2).says("other does not match").says("`lengths`");
    fs::remove_file(scratch.path("twin/shards/pairs-nb_inflexion.shard")).unwrap();
    merge(&scratch, &["first", "twin"]).exits(2).says("twin (part 1/2) is not finished");
    assert!(!scratch.path("merged").exists());
    tsinv_on(&scratch.path("first"), ["status"]).exits(0).says("part 0/2, finished");
    tsinv_on(&scratch.path("first"), ["verify"]).exits(1).says("is only part 0/2");
    tsinv_on(&scratch.path("first"), ["export", "--format", "jsonl"])
        .exits(2)
        .says("is only part 0/2");
}

#[test]
fn a_merge_takes_only_parts_that_were_built_as_asked() {
    let scratch = Scratch::new();
    let built = ["--only", "nb_on,nb_peak", "--values", "0..1", "--rule", "min_width_on >= 3"];
    for (name, part) in [("0", "0/2"), ("1", "1/2")] {
        scratch.run(name, "", &[&built[..], &["--shard", part]].concat()).exits(0);
    }
    let parts = ["0", "1"].map(|name| scratch.path(name).display().to_string());
    let merge_as = |asked: &[&str]| {
        tsinv_on(&scratch.path("merged"), [&["merge", &parts[0], &parts[1]], asked].concat())
    };
    for (asked, difference) in [
        (&["--expect"][..], "to \"unbounded values\""),
        (&built[..4], "to \"values 0..1\""),
        (&[&built[..], &["--only", "nb_valley"]].concat(), "added: nb_valley"),
    ] {
        merge_as(asked).exits(2).says("than those asked for").says(difference);
        assert!(!scratch.path("merged").exists());
    }
    scratch.run("1", "", &[&built[..4], &["--shard", "1/2", "--update"]].concat()).exits(0);
    merge_as(&[]).exits(2).says("does not match").says("what is assumed changes");
    scratch.run("1", "", &[&built[..], &["--shard", "1/2", "--update"]].concat()).exits(0);
    merge_as(&built).exits(0).says("Assumes     values 0..1, min_width_on >= 3");
    scratch.run("whole", "", &built).exits(0);
    assert_eq!(shards(&scratch.path("merged")), shards(&scratch.path("whole")));
}

#[test]
fn a_release_is_reproducible_readable_and_never_written_to() {
    let scratch = Scratch::new();
    let pack = |name: &str| {
        scratch.run(name, TRIPLES, &[]).exits(0);
        let release = scratch.path(&format!("{name}-release"));
        let mut script = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/release"));
        script.env("TSINV", env!("CARGO_BIN_EXE_tsinv")).arg(&release).arg(scratch.path(name));
        Output::of(&mut script).exits(0);
        fs::read(release.join("catalogue.tar.gz")).unwrap()
    };
    assert!(pack("a") == pack("b"));
    for db in ["a-release", "a-release/catalogue.tar.gz"].map(|db| scratch.path(db)) {
        tsinv_on(&db, ["status"]).exits(0).says("25 of 25 done");
        tsinv_on(&db, ["verify"]).exits(0);
        tsinv_on(&db, ["run", "--update"]).exits(2).says("database");
    }
    assert_eq!(fs::read_dir(scratch.path("a-release")).unwrap().count(), 1);
}

#[test]
fn an_array_whose_merge_cannot_be_submitted_is_cancelled_or_named() {
    let scratch = Scratch::new();
    let mock = |name: &str, body: &str| {
        let path = scratch.write(name, format!("#!/bin/sh\n{body}\n"));
        Output::of(Command::new("chmod").arg("+x").arg(path)).exits(0);
    };
    mock("sbatch", "case $* in *--array*) echo '77;cluster' ;; *) exit 1 ;; esac");
    let path = format!("{}:{}", scratch.path("").display(), std::env::var("PATH").unwrap());
    for (status, verdict) in [(0, "the array 77 is cancelled"), (1, "the array 77 is still queued")]
    {
        mock("scancel", &format!("echo \"scancel $*\"; exit {status}"));
        let mut submit = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/slurm/submit"));
        submit.env("PATH", &path).env("TSINV", env!("CARGO_BIN_EXE_tsinv"));
        let output = Output::of(submit.arg("--db").arg(scratch.path("db")));
        output.exits(2).says("scancel 77\n").says(verdict);
    }
}
