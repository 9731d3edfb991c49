//! `tsinv atlas`: a static site to look at a database.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::{Answer, DbArg};

/// Write a static site that plots every pair beside its invariants; it needs no network
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv atlas --out outputs/atlas")]
pub struct Args {
    /// The folder to write it in. An earlier atlas there is replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    db: DbArg,
}

pub fn run(args: Args) -> Result<Answer> {
    let front_page = crate::atlas::write(&args.db.open()?, &args.out)?;
    let mut out = super::stdout();
    writeln!(out, "Open {} in a browser.", front_page.display())?;
    out.flush()?;
    Ok(Answer::Yes)
}
