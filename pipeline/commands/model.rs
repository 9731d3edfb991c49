//! `tsinv model`.

use anyhow::{Result, bail};

use super::Answer;

/// Write a linear integer model of a series and its results
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Answer> {
    bail!("this command is not built yet")
}
