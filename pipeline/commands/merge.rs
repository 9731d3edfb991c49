//! `tsinv merge`: joins the databases of `run --shard`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::run::Request;
use super::{Answer, DbArg, JobsArg};
use crate::build::Build;
use crate::store::{Database, Folder, merge};

/// Join the parts that `run --shard` built into one database
#[derive(clap::Args)]
#[command(after_help = "\
With any option that says which constraints or series are meant, the parts must be what `run` builds
from those options.

Example:
  tsinv merge outputs/parts/* --config configs/triples.toml --db outputs/triples")]
pub struct Args {
    /// The folder of each part, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    db: DbArg,
    #[command(flatten)]
    request: Request,
    /// Refuse parts that `run` would not build from these options, also if there are none
    #[arg(long)]
    expect: bool,
    /// Replace a database that has other settings or definitions
    #[arg(long)]
    update: bool,
}

pub fn run(args: Args) -> Result<Answer> {
    let parts = args.parts.iter().map(|path| Database::open(path)).collect::<Result<Vec<_>>>()?;
    let mut asked = None;
    if args.expect || !args.request.is_default() {
        asked = Some(Build::new(&args.request.load()?, &JobsArg::default().pool()?).manifest()?);
    }
    let survey = merge(&parts, asked, Arc::new(Folder::new(&args.db.db)), args.update)?;
    write!(std::io::stdout(), "{survey}")?;
    Ok(survey.finished().into())
}
