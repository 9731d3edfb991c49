//! `tsinv minizinc`: a MiniZinc file for some constraints on one series, with their invariants
//! from a database or, where there is none, computed on the spot.

use std::io::Write;

use anyhow::Result;

use super::source::{DefaultDb, Source, SourceArgs};
use super::{Answer, say, stdout};
use crate::minizinc::{Level, Model, is_reserved};
use crate::names;

/// Write a MiniZinc predicate for some constraints on one series, with their invariants
#[derive(clap::Args)]
#[command(after_help = "\
The file defines the predicate time_series(x, results), with the results in the order of the names,
and the search annotation time_series_search(x). The predicate also posts the values and the rules.
Where there is no database, the invariants are worked out on the spot.

Examples:
  tsinv minizinc nb_peak sum_width_plateau > shape.mzn
  tsinv minizinc nb_on sum_width_on --values 0..1 --rule 'min_width_on >= 3' > runs.mzn")]
pub struct Args {
    /// The constraints
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
    /// Where the invariants are applied
    #[arg(long, value_name = "LEVEL", default_value = "suffix")]
    invariants: Level,
    /// The name of the predicate, which starts every other name in the file
    #[arg(long, value_name = "NAME", default_value = "time_series", value_parser = predicate)]
    predicate: String,
    #[command(flatten)]
    source: SourceArgs,
}

fn predicate(text: &str) -> Result<String, &'static str> {
    if !text.starts_with(|c: char| c.is_ascii_alphabetic()) || !names::is_identifier(text) {
        Err("give a letter, then letters, digits and underscores")
    } else if is_reserved(text) {
        Err("it is a reserved word of MiniZinc")
    } else {
        Ok(text.into())
    }
}

pub fn run(args: Args) -> Result<Answer> {
    let source = args.source.open(DefaultDb::IfPresent)?;
    let mut names: Vec<&str> = args.names.iter().map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    let order = args.names.iter().map(|name| names.partition_point(|&other| other < name.as_str()));
    let constraints = names.iter().map(|name| source.constraint(name)).collect::<Result<_>>()?;

    let mut model = Model::new(args.predicate, constraints, order.collect())?;
    if args.invariants != Level::None {
        add_invariants(&mut model, &source, &names)?;
    }
    if let Some(lengths) = source.given().lengths().ok().filter(|lengths| !lengths.is_all()) {
        say(format_args!("{lengths}"));
    }
    let mut out = stdout();
    out.write_all(&model.text(args.invariants)?)?;
    out.flush()?;
    Ok(Answer::Yes)
}

/// Adds the invariants of every job among `names`, which are sorted.
fn add_invariants(model: &mut Model, source: &Source, names: &[&str]) -> Result<()> {
    if source.stored().is_none() {
        say(format_args!("Computing the invariants, since no database is in use."));
    }
    let database = source.database(names)?;
    for members in database.jobs_among(names)? {
        let job: Vec<&str> = members.iter().map(|&member| names[member]).collect();
        let invariants = database.description(&job)?.invariants;
        model.add(members, invariants.into_iter().map(|invariant| invariant.formula).collect());
    }
    Ok(())
}
