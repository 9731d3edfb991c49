//! `tsinv show`: all that is known of some constraints together.

mod equations;
mod records;
mod text;

use std::io::Write;

use anyhow::Result;
use tsinv_model::internal::{Alphabet, Description};

use super::Answer;
use super::source::{DefaultDb, Source, SourceArgs};
use crate::store::Database;

/// Print the invariants of some constraints together
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tsinv show nb_peak nb_valley
  tsinv show 'nb_*_terrace' --proofs
  tsinv show max_max_peak sum_surf_peak --values 0..3
  tsinv show nb_on sum_width_on --values 0..1 --rule 'min_width_on >= 3'")]
pub struct Args {
    /// The constraints, in any order; * stands for any text
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    /// Also say how each invariant is proved
    #[arg(long)]
    proofs: bool,
    /// List the mined functions that turned out false, each with a counter-example, instead
    #[arg(long, conflicts_with = "proofs")]
    refuted: bool,
    /// Print one JSON list, of the records that `tsinv export` has for these constraints
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: SourceArgs,
}

/// All that is shown. It is read before anything is printed, so that a damaged shard leaves no
/// partial answer.
struct Findings<'a> {
    source: &'a Source,
    database: Database,
    /// The constraints, sorted.
    names: Vec<&'a str>,
    /// The largest sets first.
    sections: Vec<Section>,
}

/// What is stored for one set of the constraints.
struct Section {
    /// Their places among the names.
    places: Vec<usize>,
    /// The letters of the words in `description`.
    alphabet: Alphabet,
    description: Description,
}

pub fn run(args: Args) -> Result<Answer> {
    let source = args.source.open(DefaultDb::IfPresent)?;
    let findings = Findings::read(&source, &args.names)?;
    let mut out = super::stdout();
    match (args.json, args.refuted) {
        (true, true) => writeln!(out, "{}", records::refuted(&findings))?,
        (true, false) => writeln!(out, "{}", records::invariants(&findings)?)?,
        (false, true) => text::write_refuted(&mut out, &findings)?,
        (false, false) => text::write_invariants(&mut out, &findings, args.proofs)?,
    }
    out.flush()?;
    Ok(Answer::Yes)
}

impl<'a> Findings<'a> {
    fn read(source: &'a Source, globs: &[String]) -> Result<Self> {
        let names = source.config.names(globs)?;
        let database = source.database(&names)?;
        let mut jobs = database.jobs_among(&names)?;
        jobs.sort_by_key(|places| std::cmp::Reverse(places.len()));
        let mut findings = Self { source, database: database.clone(), names, sections: Vec::new() };
        for places in jobs {
            let names = findings.names_at(&places);
            let (description, alphabet) =
                (database.description(&names)?, database.alphabet(&names)?);
            findings.sections.push(Section { places, alphabet, description });
        }
        Ok(findings)
    }

    fn names_at(&self, places: &[usize]) -> Vec<&'a str> {
        places.iter().map(|&place| self.names[place]).collect()
    }
}
