//! `tsinv list`.

use anyhow::{Result, bail};

use super::Answer;

/// List the constraints, with what each computes
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Answer> {
    bail!("this command is not built yet")
}
