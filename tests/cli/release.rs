//! The released databases, which every later release must open, verify and not weaken.

use std::path::Path;

use crate::support::{default_db, tsinv, tsinv_on};

#[test]
fn every_release_verifies_and_a_fresh_run_is_nowhere_weaker() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("outputs/releases");
    assert!(releases.join("0.1.0").exists());
    for release in releases.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        tsinv_on(&release, ["verify"]).exits(0).says("946 of 946 pairs complete for every n");
        let report = tsinv([Path::new("diff"), &release, default_db(), Path::new("--json")]).json();
        let pairs = &report["summary"]["pairs"];
        let no_weaker = ["equivalent", "stronger"].map(|verdict| pairs[verdict].as_u64().unwrap());
        assert_eq!(no_weaker[0] + no_weaker[1], 946, "{}", report["summary"]);
    }
}
