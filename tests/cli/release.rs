//! The released databases, which every later release must open, verify and not weaken.

use std::path::Path;

use crate::support::{Scratch, default_db, tsinv, tsinv_on};

#[test]
fn every_release_verifies_and_a_fresh_run_is_nowhere_weaker() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("outputs/releases");
    assert!(releases.join("0.1.0").exists());
    for release in releases.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        tsinv_on(&release, ["verify"]).exits(0).says("946 of 946 pairs complete for every n");
        assert_eq!(pairs_no_weaker(&release, default_db()), 946);
    }
}

/// Each archive was written by 0.2.0 from the configuration beside it. Never write them again.
#[test]
fn databases_of_format_2_verify_and_a_fresh_run_is_nowhere_weaker() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format2");
    let scratch = Scratch::new();
    for (name, pairs) in [("values", 6), ("rules", 3), ("negative", 3)] {
        let old = fixtures.join(format!("{name}.tar.gz"));
        tsinv_on(&old, ["verify"]).exits(0).says(&format!("{pairs} of {pairs} pairs complete"));
        let config = std::fs::read(fixtures.join(format!("{name}.toml"))).unwrap();
        scratch.run(name, config, &[]).exits(0);
        assert_eq!(pairs_no_weaker(&old, &scratch.path(name)), pairs, "{name}");
    }
}

fn pairs_no_weaker(old: &Path, new: &Path) -> u64 {
    let report = tsinv([Path::new("diff"), old, new, Path::new("--json")]).json();
    let pairs = &report["summary"]["pairs"];
    ["equivalent", "stronger"].iter().map(|verdict| pairs[verdict].as_u64().unwrap()).sum()
}
