//! `tsinv minizinc`: a MiniZinc file for some constraints on one series, with their invariants
//! from a database or, where there is none, computed on the spot.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tsinv_model::{Constraint, Description, Formula, parts};
use tsinv_synthesis::{Job, Prepared};

use super::{Answer, ConfigArg, DEFAULT_DB, say, stdout};
use crate::config::Config;
use crate::minizinc::{Level, Model, Part};
use crate::names;
use crate::store::Database;

/// Write a MiniZinc predicate for some constraints on one series, with their invariants
#[derive(clap::Args)]
#[command(after_help = "\
The file defines time_series(x, results), with the results in the order of the names, and
time_series_signature(x), whose variables a search should label first.

Example:
  tsinv minizinc nb_peak sum_width_plateau > shape.mzn")]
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
    /// The database [default: outputs/catalogue; with --config, or if there is none, the
    /// invariants are computed]
    #[arg(long, value_name = "DIR")]
    db: Option<PathBuf>,
    #[command(flatten)]
    config: ConfigArg,
}

fn predicate(text: &str) -> Result<String, &'static str> {
    let fits = text.starts_with(|c: char| c.is_ascii_alphabetic()) && names::is_identifier(text);
    fits.then(|| text.into()).ok_or("give a letter, then letters, digits and underscores")
}

pub fn run(args: Args) -> Result<Answer> {
    let config = args.config.load()?;
    let own_config = args.config.config.is_some();
    let default = Some(Path::new(DEFAULT_DB)).filter(|path| !own_config && path.exists());
    let database = args.db.as_deref().or(default).map(Database::open).transpose()?;

    let mut names: Vec<&str> = args.names.iter().map(String::as_str).collect();
    names.sort_unstable();
    names.dedup();
    let order = args.names.iter().map(|name| names.partition_point(|&other| other < name.as_str()));
    let constraint = |name: &&str| {
        let Some(database) = &database else { return config.constraint(name) };
        let path = database.path().display();
        let stored =
            database.constraint(name).with_context(|| format!("in the database {path}"))?;
        ensure!(
            !own_config || config.constraint(name)?.fingerprint() == stored.fingerprint(),
            "the configuration and the database {path} define `{name}` differently"
        );
        Ok(stored)
    };
    let constraints: Vec<Constraint> = names.iter().map(constraint).collect::<Result<_>>()?;
    let mut model = Model::new(args.predicate, constraints.clone(), order.collect())?;

    match &database {
        _ if args.invariants == Level::None => {}
        Some(database) => {
            for part in jobs(&constraints, database.arity()) {
                let names: Vec<&str> = part.iter().map(|&member| names[member]).collect();
                model.add(part, formulas(database.description(&names)?));
            }
        }
        None => compute(&mut model, constraints, &config)?,
    }
    let mut out = stdout();
    model.write(args.invariants, &mut out)?;
    out.flush()?;
    Ok(Answer::Yes)
}

/// The sets of up to `arity` constraints that read one signature, smallest first.
fn jobs(constraints: &[Constraint], arity: usize) -> Vec<Part> {
    let mut jobs: Vec<Part> = (0..constraints.len()).map(|member| vec![member]).collect();
    let mut next = 0;
    while let Some(job) = jobs.get(next).filter(|job| job.len() < arity).cloned() {
        let later = job[job.len() - 1] + 1..constraints.len();
        let alike =
            later.filter(|&i| constraints[i].signature() == constraints[job[0]].signature());
        jobs.extend(alike.map(|member| [&job[..], &[member]].concat()));
        next += 1;
    }
    jobs
}

fn formulas(description: Description) -> Vec<Formula> {
    description.invariants.into_iter().map(|invariant| invariant.formula).collect()
}

/// Adds the invariants that a run with `config` would store.
fn compute(model: &mut Model, constraints: Vec<Constraint>, config: &Config) -> Result<()> {
    let jobs = jobs(&constraints, config.arity);
    let count = names::count(jobs.len() as u64, "job");
    say(format_args!("Computing the invariants ({count}), since no database is in use."));
    let prepare = |constraint| Prepared::new(constraint, &config.settings);
    let prepared: Vec<Prepared> = constraints.into_iter().map(prepare).collect();
    for part in jobs {
        let mut inherited = Vec::new();
        for places in parts(part.len()) {
            let smaller: Part = places.iter().map(|&place| part[place]).collect();
            inherited
                .extend(model.invariants(&smaller).iter().map(|formula| formula.embed(&places)));
        }
        let members: Vec<&Prepared> = part.iter().map(|&member| &prepared[member]).collect();
        let job = Job::new(&members, &inherited);
        let solved = job.solve(&config.settings);
        let solved = solved.with_context(|| format!("cannot describe {}", model.names(&part)))?;
        model.add(part, formulas(job.orient(solved)));
    }
    Ok(())
}
