//! `tsinv export`: the whole database as text, in a stable order.

use std::io::Write;

use anyhow::Result;

use super::{Answer, DbArg};
use crate::export::{json, prolog};
use crate::names;

/// Write the whole database to standard output, in a stable order
#[derive(clap::Args)]
#[command(after_help = "Example:\n  tsinv export --format jsonl > invariants.jsonl")]
pub struct Args {
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Jsonl)]
    format: Format,
    #[command(flatten)]
    db: DbArg,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One invariant a line, as JSON
    Jsonl,
    /// Constraints, invariants, facets and maxima as Prolog facts
    Prolog,
    /// One witness family a line, as JSON
    Witnesses,
}

pub fn run(args: Args) -> Result<Answer> {
    let database = args.db.open()?;
    database.require_finished()?;
    let constraints = database.definitions();
    let mut out = super::stdout();
    if args.format == Format::Prolog {
        out.write_all(prolog::HEADER.as_bytes())?;
        for constraint in constraints {
            prolog::write_constraint(&mut out, &constraint.name, &constraint.definition)?;
        }
    }
    database.for_each(|job, description| {
        Ok(match args.format {
            Format::Jsonl => json::write_invariants(&mut out, job, &description),
            Format::Prolog => prolog::write_job(&mut out, job, &description),
            Format::Witnesses => {
                let signature = constraints[names::find(job[0], constraints)?].signature();
                json::write_families(&mut out, job, &description, &signature)
            }
        }?)
    })?;
    out.flush()?;
    Ok(Answer::Yes)
}
