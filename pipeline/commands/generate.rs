//! `tsinv generate`.

use anyhow::{Result, bail};

use super::Answer;

/// Find series that have given results
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Answer> {
    bail!("this command is not built yet")
}
