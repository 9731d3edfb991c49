//! `tsinv export`: a database, or some of its constraints, as text in a stable order.

use std::io::Write;

use anyhow::Result;
use tsinv_model::internal::Description;

use super::Answer;
use super::source::{DefaultDb, SourceArgs};
use crate::export::{json, latex, prolog};
use crate::store::Database;

/// Write the database to standard output, in a stable order
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsinv export --format jsonl > invariants.jsonl
  tsinv export --only nb_on,sum_width_on --values 0..1
  tsinv export --only nb_peak,nb_valley --format latex > peaks.tex")]
pub struct Args {
    /// What to write
    #[arg(long, value_enum, default_value_t = Format::Jsonl)]
    format: Format,
    /// Only the sets among these constraints; * stands for any text
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    /// One invariant a line, as JSON
    Jsonl,
    /// Constraints, invariants, facets and maxima as Prolog facts
    Prolog,
    /// One witness family a line, as JSON
    Witnesses,
    /// The invariants for print, with the constraints' names
    Latex,
}

pub fn run(args: Args) -> Result<Answer> {
    let default = if args.only.is_empty() { DefaultDb::Required } else { DefaultDb::IfPresent };
    let source = args.source.open(default)?;
    let mut config = source.config.clone();
    if !args.only.is_empty() {
        config.keep_only(&args.only)?;
    }
    let database = source.database(&config.selected)?;
    database.require_finished()?;
    let mut out = super::stdout();
    match args.format {
        Format::Prolog => prolog::write_header(&mut out, database.given(), &config.selected)?,
        Format::Latex => latex::write_header(&mut out, database.given())?,
        Format::Jsonl | Format::Witnesses => {}
    }
    database.for_each_among(&config.selected, |job, description| {
        write_job(&mut out, args.format, &database, job, &description)
    })?;
    if args.format == Format::Latex {
        out.write_all(latex::FOOTER.as_bytes())?;
    }
    out.flush()?;
    Ok(Answer::Yes)
}

fn write_job(
    out: &mut impl Write,
    format: Format,
    database: &Database,
    job: &[&str],
    description: &Description,
) -> Result<()> {
    let given = database.given();
    let records = match format {
        Format::Prolog => return Ok(prolog::write_job(out, job, description)?),
        Format::Latex => return Ok(latex::write_job(out, job, description)?),
        Format::Jsonl => json::invariants(job, description, given),
        Format::Witnesses => json::families(job, description, given, &database.alphabet(job)?),
    };
    Ok(records.iter().try_for_each(|record| writeln!(out, "{record}"))?)
}
