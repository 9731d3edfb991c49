//! `tsinv minizinc`: a MiniZinc file for some constraints on one series, with their invariants
//! from a database or, where there is none, computed on the spot.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::{Context, Result};
use tsinv_solving::internal::relaxation::{Relaxation, relaxations};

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
        Err("it is a reserved word of MiniZinc, or a name in its library")
    } else {
        Ok(text.into())
    }
}

pub fn run(args: Args) -> Result<Answer> {
    let mut source = args.source.open(DefaultDb::IfPresent)?;
    let mut names: Vec<&str> = args.names.iter().map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    let order = args.names.iter().map(|name| names.partition_point(|&other| other < name.as_str()));

    let given = source.given().clone();
    let parts = parts(&source, &names)?;
    let mut constraints = BTreeMap::new();
    for Relaxation { members, given } in &parts {
        source.config.given = given.clone();
        for &member in members {
            constraints.insert(member, source.constraint(names[member])?);
        }
    }
    let constraints = constraints.into_values().collect();
    let mut model = Model::new(args.predicate, given, constraints, order.collect())?;
    if args.invariants != Level::None {
        if source.stored().is_none() {
            say(format_args!("Computing the invariants, since no database is in use."));
        }
        for part in parts {
            source.config.given = part.given;
            add_invariants(&mut model, &source, &names, &part.members)?;
        }
    }
    model.missing_lengths().iter().for_each(say);
    let mut out = stdout();
    out.write_all(&model.text(args.invariants)?)?;
    out.flush()?;
    Ok(Answer::Yes)
}

/// The sets of `names` whose invariants are taken together, and what those assume.
fn parts(source: &Source, names: &[&str]) -> Result<Vec<Relaxation>> {
    let given = source.given();
    let mut definitions = Vec::new();
    for name in names {
        let definition = source.config.named(name)?.old_definition()?;
        let refused = || format!("the definition of `{name}` is refused");
        given.signature(&[&definition]).with_context(refused)?;
        definitions.push(definition);
    }
    Ok(match source.stored() {
        Some(_) => vec![Relaxation { members: (0..names.len()).collect(), given: given.clone() }],
        None => relaxations(&Vec::from_iter(&definitions), given)?,
    })
}

/// Adds the invariants of every job among some `members` of the sorted `names`.
fn add_invariants(
    model: &mut Model,
    source: &Source,
    names: &[&str],
    members: &[usize],
) -> Result<()> {
    let names_of = |members: &[usize]| Vec::from_iter(members.iter().map(|&member| names[member]));
    let database = source.database(&names_of(members))?;
    for job in database.jobs_among(&names_of(members))? {
        let job: Vec<usize> = job.iter().map(|&place| members[place]).collect();
        let invariants = database.invariants(&names_of(&job))?;
        model.add(job, invariants.into_iter().map(|invariant| invariant.formula).collect());
    }
    Ok(())
}
