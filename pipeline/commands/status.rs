//! `tsinv status`: what is done, missing, damaged or failed, and the totals.

use std::io::Write;

use anyhow::Result;
use serde_json::json;

use super::{Answer, DbArg};
use crate::export;
use crate::store::{DamagedManifest, Survey};

/// Say what is done, missing, damaged or failed, with the totals; exit 1 unless finished
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv status --db outputs/catalogue --json")]
pub struct Args {
    #[command(flatten)]
    db: DbArg,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<Answer> {
    let (finished, text, value) = match args.db.open() {
        Ok(database) => {
            let survey = Survey::of(&database)?;
            let mut value = survey.json();
            value["given"] = export::json::given(database.given());
            (survey.finished(), survey.to_string(), value)
        }
        Err(error) => {
            let damage = error.downcast::<DamagedManifest>()?.to_string();
            (false, format!("{damage}\n"), json!({ "finished": false, "manifest": damage }))
        }
    };
    let mut out = super::stdout();
    if args.json { writeln!(out, "{value:#}") } else { write!(out, "{text}") }?;
    match out.flush() {
        // A reader that leaves early must not make an unfinished database pass for finished.
        Err(error) if finished => Err(error.into()),
        _ => Ok(finished.into()),
    }
}
