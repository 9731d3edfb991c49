//! `run` and `status` on undamaged databases.

use crate::support::{default_db, paper_db, shards, tsinv, tsinv_on};

#[test]
fn the_catalogue_has_990_jobs_and_a_second_run_does_nothing() {
    for db in [default_db(), paper_db()] {
        let status = tsinv_on(db, ["status", "--json"]).exits(0).json();
        assert_eq!(status["totals"]["jobs_by_size"], serde_json::json!([44, 946, 0, 0]));
        assert_eq!(shards(db).len(), 44);
    }
    tsinv_on(default_db(), ["run"]).exits(0).says("Nothing to do");
    tsinv(["--version"]).exits(0).says(env!("CARGO_PKG_VERSION"));
}
