//! `tsinv merge`: joins the databases of `run --shard`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::{Answer, DbArg};
use crate::store::{Database, Folder, merge};

/// Join the parts that `run --shard` built into one database
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv merge outputs/parts/* --db outputs/triples")]
pub struct Args {
    /// The folder of each part, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    db: DbArg,
    /// Replace a database that has other settings or definitions
    #[arg(long)]
    update: bool,
}

pub fn run(args: Args) -> Result<Answer> {
    let parts = args.parts.iter().map(|path| Database::open(path)).collect::<Result<Vec<_>>>()?;
    let survey = merge(&parts, Arc::new(Folder::new(&args.db.db)), args.update)?;
    write!(std::io::stdout(), "{survey}")?;
    Ok(survey.finished().into())
}
