//! `tsinv model`: a linear integer model of a series and its results, for other solvers.

mod invariants;
mod json;
mod lp;
mod remarks;
mod written;

use std::io::Write;

use anyhow::{Context, Result, bail};
use tsinv_model::internal::{Definition, Pattern, Range};
use tsinv_solving::internal::linear::{self, Edge, Request};
use tsinv_solving::linear::LinearModel;

use self::invariants::{Invariants, Solver};
use self::remarks::Remarks;
use self::written::Written;
use super::source::{DefaultDb, Source, SourceArgs};
use super::{Answer, say, stdout};
use crate::names::Named;

const WHAT_MODEL: &str = "How the model is written";
/// What stands before the name of a pattern to ask for the edges of its matches.
const EDGES: [(&str, Edge); 2] = [("starts_", Edge::Start), ("ends_", Edge::End)];

/// Write a linear integer model of a series and its results
#[derive(clap::Args)]
#[command(after_help = "\
The solutions are the allowed series, each with its results. In the LP file the values are x1 to xN,
each result has its constraint's name, and the objective is zero. The range of the values may be wide,
unless a pattern reads values or the series has an open end, a history or a cycle.

Examples:
  tsinv model nb_on starts_on --length 24 --values 0..1 --rule 'min_width_on >= 3' --format lp
  tsinv model max_max_peak total --length 48 --values 0..40000")]
pub struct Args {
    /// The constraints, and starts_P or ends_P for a Boolean at each place; with none, the model has
    /// only the series and the rules
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The number of values in the series
    #[arg(long, value_name = "N")]
    length: usize,
    /// The values to take if neither --values nor the configuration nor the database gives any
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    bounds: Option<Range>,
    /// The form of the model
    #[arg(long, value_name = "FORMAT", default_value = "json", help_heading = WHAT_MODEL)]
    format: Format,
    /// When to add invariants, which help a solver to see that some results are impossible
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = WHAT_MODEL)]
    invariants: Invariants,
    /// The kind of solver that the invariants are chosen for [default: mip for an LP file, else cp]
    #[arg(long, value_name = "KIND", help_heading = WHAT_MODEL)]
    solver: Option<Solver>,
    /// Where to keep a count that a rule bounds
    #[arg(long, value_name = "WHERE", default_value = "auto", help_heading = WHAT_MODEL)]
    counts: Counts,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Json,
    Lp,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Counts {
    /// In the states if it is of the whole series, and the flow of the rules at most quadruples
    Auto,
    /// In the states of the automaton, for the tightest model
    States,
    /// In rows, for the smallest
    Rows,
}

/// What the names ask for.
#[derive(Default)]
struct Wanted<'a> {
    constraints: Vec<Named>,
    edges: Vec<(&'a str, Edge, Pattern)>,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let mut source = args.open()?;
    let written = args.build(&mut source)?;
    let mut out = stdout();
    match args.format {
        Format::Json => json::write(&mut out, &written)?,
        Format::Lp => lp::write(&mut out, &written)?,
    }
    out.flush()?;
    written.remarks.infeasible.iter().chain(&written.remarks.imprecise).for_each(say);
    Ok(Answer::Yes)
}

impl Args {
    fn open(&mut self) -> Result<Source> {
        let given = &mut self.source.config.given;
        // What a database says of unbounded values holds on a wide range too.
        let wide =
            given.values.take_if(|range| self.source.db.is_some() && range.narrow().is_err());
        self.bounds = wide.or(self.bounds);
        (given.wide, given.fallback_values) = (true, self.bounds);
        let source = self.source.open(DefaultDb::IfPresent)?;
        if let (Some(wide), Some(stored)) = (wide, source.given().range())
            && wide != stored
        {
            bail!("{wide} cannot replace the values {stored} of the database");
        }
        Ok(source)
    }

    fn wanted(&self, source: &Source) -> Result<Wanted<'_>> {
        if self.names.is_empty() && source.given().rules().is_empty() {
            bail!("name a constraint, or give a rule; `tsinv list` shows the constraints");
        }
        let mut wanted = Wanted::default();
        for (place, name) in self.names.iter().enumerate() {
            if self.names[..place].contains(name) {
                continue;
            } else if let Some((edge, pattern)) = edge(name, source)? {
                wanted.edges.push((name, edge, pattern));
                continue;
            }
            if source.stored().is_some_and(|database| database.has(name)) {
                // This refuses a name that a configuration and the database define differently.
                source.constraint(name)?;
            }
            if self.format == Format::Lp {
                lp::check_name(name, self.length)?;
            }
            let definition = source.config.named(name)?.definition.clone();
            wanted.constraints.push(Named { name: name.clone(), definition });
        }
        Ok(wanted)
    }

    fn build(&self, source: &mut Source) -> Result<Written> {
        let (given, length) = (source.given().clone(), self.length);
        let range = given.range().or(self.bounds).context(
            "a linear model needs the least and the greatest value: `values`, or --values LO..HI",
        )?;
        let Wanted { constraints: named, edges } = self.wanted(source)?;
        let constraints: Vec<(&str, Definition)> =
            named.iter().map(|named| (named.name.as_str(), named.definition.clone())).collect();
        let mut model = LinearModel::of(&Request {
            constraints: &constraints,
            edges: &edges,
            given: &given,
            range: range.least()..=range.greatest(),
            length,
            counts: match self.counts {
                Counts::Auto => linear::Counts::Auto,
                Counts::States => linear::Counts::States,
                Counts::Rows => linear::Counts::Rows,
            },
        })?;
        let remarks = Remarks::on(&model, &given, range);
        let usual = if self.format == Format::Lp { Solver::Mip } else { Solver::Cp };
        self.invariants.add(&mut model, source, &named, self.solver.unwrap_or(usual))?;
        let edges = edges.iter().map(|edge| edge.0.to_string()).collect();
        Ok(Written { model, edges, range, given, remarks })
    }
}

/// The edge and the pattern that `name` asks for, unless it is that of a constraint.
fn edge(name: &str, source: &Source) -> Result<Option<(Edge, Pattern)>> {
    let split = |&(prefix, edge): &(&str, Edge)| Some((edge, name.strip_prefix(prefix)?));
    let found = EDGES.iter().find_map(split).filter(|_| source.config.named(name).is_err());
    let Some((edge, pattern)) = found else { return Ok(None) };
    let no_pattern = || format!("`{name}` needs a pattern `{pattern}`");
    let count = source.config.named(&format!("nb_{pattern}")).with_context(no_pattern)?;
    let pattern = count.definition.measure().and_then(|measure| measure.pattern.clone());
    Ok(Some((edge, pattern.with_context(no_pattern)?)))
}
