//! `tsinv verify`: re-checks every checksum, key, total, proof and claim of a database.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use tsinv_model::internal::Given;

use super::{Answer, DbArg, JobsArg};
use crate::names::count;
use crate::store::{DamagedManifest, Totals, audit, impossible_lengths};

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
    let (verdict, given) = match args.db.open() {
        Ok(database) => {
            (args.jobs.pool()?.install(|| audit(&database)), Some(database.given().clone()))
        }
        Err(error) => (Err(vec![error.downcast::<DamagedManifest>()?.to_string()]), None),
    };
    let printed = print(&args.db.db, given.as_ref(), &verdict);
    // A reader that leaves early must not turn a failure into exit 0.
    if verdict.is_ok() {
        printed?;
    }
    Ok(verdict.is_ok().into())
}

/// The verdict is the last line.
fn print(
    path: &Path,
    given: Option<&Given>,
    verdict: &Result<Totals, Vec<String>>,
) -> io::Result<()> {
    let (mut out, path) = (super::stdout(), path.display());
    let assuming = given.map(|given| format!(" It assumes {given}.")).unwrap_or_default();
    if let Some(statement) = given.and_then(impossible_lengths) {
        writeln!(out, "{statement}")?;
    }
    match verdict {
        Ok(totals) => writeln!(out, "{path} is verified: {}.{assuming}", totals.claims())?,
        Err(failures) => {
            failures.iter().try_for_each(|failure| writeln!(out, "{failure}"))?;
            let failed = count(failures.len() as u64, "check");
            writeln!(out, "{path} is NOT verified: {failed} failed.{assuming}")?;
        }
    }
    out.flush()
}
