//! `tsinv verify`: re-checks every checksum, key, total, proof and claim of a database.

use std::io::Write;

use anyhow::Result;

use super::{Answer, DbArg, JobsArg};
use crate::names::count;
use crate::store::{DamagedManifest, audit};

/// Re-check every checksum, proof and claim; exit 1 if any fails
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv verify --db outputs/releases/0.1.0")]
pub struct Args {
    #[command(flatten)]
    db: DbArg,
    #[command(flatten)]
    jobs: JobsArg,
}

pub fn run(args: Args) -> Result<Answer> {
    let verdict = match args.db.open() {
        Ok(database) => args.jobs.pool()?.install(|| audit(&database)),
        Err(error) => Err(vec![error.downcast::<DamagedManifest>()?.to_string()]),
    };
    let path = args.db.db.display();
    match verdict {
        Ok(totals) => {
            writeln!(std::io::stdout(), "{path} is verified: {}.", totals.claims())?;
            Ok(Answer::Yes)
        }
        Err(failures) => {
            // A reader that leaves early must not turn a failure into exit 0.
            let (lines, failed) = (failures.join("\n"), count(failures.len() as u64, "check"));
            let _ =
                writeln!(std::io::stdout(), "{lines}\n{path} is NOT verified: {failed} failed.");
            Ok(Answer::No)
        }
    }
}
