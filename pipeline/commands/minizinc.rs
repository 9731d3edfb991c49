//! `tsinv minizinc`: a MiniZinc file for some constraints on one series, with their invariants
//! from a database or, where there is none, computed on the spot.

use std::io::Write;

use anyhow::Result;
use tsinv_model::internal::{Invariant, ProductInvariant};
use tsinv_solving::internal::relaxation::{Relaxation, relaxations};

use super::source::{DefaultDb, Source, SourceArgs};
use super::{Answer, JobsArg, say, stdout};
use crate::build::Build;
use crate::minizinc::{self, Level, Model, is_reserved};
use crate::names::{self, Named};
use crate::store::Database;

/// Write a MiniZinc predicate for some constraints on one series, with their invariants
#[derive(clap::Args)]
#[command(after_help = "\
The file defines the predicate time_series(x, results), with the results in the order of the names,
and the search annotation time_series_search(x). The predicate also posts the values and the rules.
Where there is no database, the invariants are worked out on the spot.

Examples:
  tsinv minizinc nb_peak sum_width_plateau > shape.mzn
  tsinv minizinc max_max_peak total --values 0..5000 > load.mzn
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

pub fn run(mut args: Args) -> Result<Answer> {
    args.source.config.given.wide = true;
    let source = args.source.open(DefaultDb::IfPresent)?;
    let asked: Vec<&Named> =
        args.names.iter().map(|name| source.config.named(name)).collect::<Result<_>>()?;
    let distinct = names::sorted(asked.clone());
    let place = |named: &&Named| distinct.partition_point(|other| other.name < named.name);
    let order = asked.iter().map(place).collect();

    let mut model = Model::new(args.predicate, source.given().clone(), &distinct, order)?;
    match source.stored().filter(|stored| distinct.iter().all(|named| stored.has(&named.name))) {
        Some(_) => add_stored(&mut model, &source, args.invariants)?,
        None => add_computed(&mut model, &source, &distinct, args.invariants)?,
    }
    model.lengths.iter().for_each(say);
    let mut out = stdout();
    out.write_all(&minizinc::file(&model, args.invariants)?)?;
    out.flush()?;
    Ok(Answer::Yes)
}

/// Adds what a stored database knows.
fn add_stored(model: &mut Model, source: &Source, level: Level) -> Result<()> {
    let database = source.database(&model.names)?;
    model.find_lengths();
    match level {
        Level::None => Ok(()),
        _ => describe(model, &database, &Vec::from_iter(0..model.names.len())),
    }
}

/// Works out what is quick to know of the model's `constraints`, if need be under fewer rules.
fn add_computed(
    model: &mut Model,
    source: &Source,
    constraints: &[Named],
    level: Level,
) -> Result<()> {
    let definitions = Vec::from_iter(constraints.iter().map(|named| &named.definition));
    let mut parts = relaxations(&definitions, source.given());
    if parts.iter().any(|part| part.given == *source.given()) {
        model.find_lengths();
    }
    parts.retain(|part| !part.members.is_empty());
    if level == Level::None || parts.is_empty() {
        return Ok(());
    }
    say(format_args!("Computing the invariants, since no database is in use."));
    let pool = JobsArg::default().pool()?;
    for Relaxation { members, given } in parts {
        let names = Vec::from_iter(members.iter().map(|&member| &constraints[member]));
        let mut config = source.config.selecting(&names)?;
        config.given = given;
        describe(model, &Build::in_memory(&config, &pool)?, &members)?;
    }
    Ok(())
}

/// Adds some `members` of the model as `database` has them, and the invariants of each job among them.
fn describe(model: &mut Model, database: &Database, members: &[usize]) -> Result<()> {
    for &member in members {
        model.described.insert(member, database.constraint(&model.names[member])?);
    }
    let names_of = |members: &[usize]| Vec::from_iter(members.iter().map(|&i| &model.names[i]));
    for job in database.jobs_among(&names_of(members))? {
        let job = Vec::from_iter(job.iter().map(|&place| members[place]));
        let (linear, products) =
            (database.invariants(&names_of(&job))?, database.products(&names_of(&job))?);
        for Invariant { formula, .. } in linear {
            model.invariants.entry(job.clone()).or_default().push(formula);
        }
        for ProductInvariant { formula, .. } in products {
            model.products.entry(job.clone()).or_default().push(formula);
        }
    }
    Ok(())
}
