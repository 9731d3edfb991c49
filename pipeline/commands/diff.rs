//! `tsinv diff`: what two databases say differently.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::{Answer, JobsArg};
use crate::diff::Difference;
use crate::store::Database;

/// Compare the meaning of two databases; exit 0 when they say the same, 1 when not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv diff outputs/releases/0.1.0 outputs/catalogue --summary")]
pub struct Args {
    /// The earlier database: a folder or a released .tar.gz
    old: PathBuf,
    /// The later database
    new: PathBuf,
    /// Print one JSON value, with every job
    #[arg(long)]
    json: bool,
    /// Print the opening summary alone, without the jobs
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    jobs: JobsArg,
}

pub fn run(args: Args) -> Result<Answer> {
    let (old, new) = (Database::open(&args.old)?, Database::open(&args.new)?);
    let difference = args.jobs.pool()?.install(|| Difference::between(&old, &new))?;
    let mut out = super::stdout();
    if args.json {
        difference.write_json(&mut out, args.summary)?;
    } else {
        difference.write_summary(&mut out)?;
        if !args.summary {
            difference.write_jobs(&mut out)?;
        }
    }
    out.flush()?;
    Ok(difference.is_empty().into())
}
