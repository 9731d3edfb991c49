//! `tsinv model`: a linear integer model of a series and its results, for other solvers.

mod invariants;
mod json;
mod lp;

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::internal::Definition;
use tsinv_model::internal::DefinitionError::NeedsValues;
use tsinv_model::internal::{Given, MAX_VALUES, Range};
use tsinv_solving::linear::LinearModel;

use self::invariants::Invariants;
use super::source::{DefaultDb, Source, SourceArgs};
use super::{Answer, say, stdout};
use crate::names::Named;

/// The most by which values may differ before a solver's tolerance can hide a whole step. Solvers
/// take a number within 0.00001 or 0.000001 of an integer for that integer.
const PRECISE_SPAN: i64 = 50_000;
/// The largest magnitude at which a float is still finer than a solver's tolerance on a row.
const PRECISE_MAGNITUDE: i64 = 1_000_000_000;

/// Write a linear integer model of a series and its results
#[derive(clap::Args)]
#[command(after_help = "\
The solutions are the allowed series, each with its results. In the LP file the values are x1 to xN,
each result has its constraint's name, and the objective is zero.

Example:
  tsinv model nb_on sum_width_on --length 24 --values 0..1 --rule 'min_width_on >= 3' --format lp")]
// The other commands' --values takes only a narrow range, so it gives way to the one below.
#[command(mut_arg("values", |narrow| narrow.long("narrow-values").hide(true)))]
pub struct Args {
    /// The constraints; with none, the model has only the series and the rules
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The number of values in the series
    #[arg(long, value_name = "N")]
    length: usize,
    /// The form of the model
    #[arg(long, value_name = "FORMAT", default_value = "json")]
    format: Format,
    /// When to add invariants, which help a solver to see that some results are impossible
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    invariants: Invariants,
    /// The least and the greatest value of the series. If only comparisons are read, the range
    /// may be wide
    #[arg(long = "values", value_name = "LO..HI", allow_hyphen_values = true)]
    range: Option<Range>,
    /// The values to take if neither --values nor the configuration nor the database gives any
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    bounds: Option<Range>,
    #[command(flatten)]
    source: SourceArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Json,
    Lp,
}

/// A model, and what its text says about it.
struct Written {
    model: LinearModel,
    range: Range,
    given: Given,
    /// Why it has no solution, if that is plain.
    infeasible: Option<String>,
    /// A warning for solvers that compute with floats, if the range is too wide for them.
    imprecise: Option<String>,
}

pub fn run(mut args: Args) -> Result<Answer> {
    let mut source = args.open()?;
    let range = args.range_in(&source)?;
    let written = args.build(&mut source, range).map_err(|error| args.hint(error))?;
    let mut out = stdout();
    match args.format {
        Format::Json => json::write(&mut out, &written)?,
        Format::Lp => lp::write(&mut out, &written)?,
    }
    out.flush()?;
    written.infeasible.iter().chain(&written.imprecise).for_each(say);
    Ok(Answer::Yes)
}

impl Args {
    /// Opens the source. It is told the range only if that is narrow enough to be its values.
    fn open(&mut self) -> Result<Source> {
        let given = &mut self.source.config.given;
        given.values = self.range.and_then(|range| range.narrow().ok()).map(Into::into);
        given.fallback_values = self
            .bounds
            .filter(|_| self.range.is_none())
            .and_then(|range| range.narrow().ok())
            .map(Into::into);
        self.source.no_db |= self.range.is_some();
        self.source.open(DefaultDb::IfPresent).map_err(|error| self.hint(error))
    }

    /// Adds to an error that asks for values why the range that was given does not count.
    fn hint(&self, error: anyhow::Error) -> anyhow::Error {
        let asks_for_values = format!("{error:#}").contains(&NeedsValues.to_string());
        match self.range.or(self.bounds) {
            Some(wide) if asks_for_values && wide.narrow().is_err() => error.context(format!(
                "{wide} has more than {MAX_VALUES} values, so only comparisons can be read"
            )),
            _ => error,
        }
    }

    fn range_in(&self, source: &Source) -> Result<Range> {
        let stated = source.given().values().map(Range::from);
        if let (Some(asked), Some(stated)) = (self.range, stated) {
            ensure!(
                asked == stated,
                "{asked} has more than {MAX_VALUES} values, so it cannot replace the values \
                 {stated} of the configuration or the database"
            );
        }
        self.range.or(stated).or(self.bounds).context(
            "a linear model needs the least and the greatest value: `values`, or --values LO..HI",
        )
    }

    /// The constraints that are named, each once.
    fn constraints(&self, source: &Source) -> Result<Vec<Named>> {
        if self.names.is_empty() && source.given().rules().is_empty() {
            bail!("name a constraint, or give a rule; `tsinv list` shows the constraints");
        }
        let mut constraints = Vec::new();
        for name in &self.names {
            if source.stored().is_some() {
                // This refuses a name that a configuration and the database define differently.
                source.constraint(name)?;
            }
            let named = source.config.named(name)?;
            if self.format == Format::Lp {
                lp::check_name(name, self.length)?;
            }
            if !constraints.contains(named) {
                constraints.push(named.clone());
            }
        }
        Ok(constraints)
    }

    fn build(&self, source: &mut Source, range: Range) -> Result<Written> {
        let (given, length) = (source.given().clone(), self.length);
        let named = self.constraints(source)?;
        let constraints: Vec<(&str, Definition)> =
            named.iter().map(|named| (named.name.as_str(), named.definition.clone())).collect();
        let mut model =
            LinearModel::of(&constraints, &given, range.least()..=range.greatest(), length)?;
        self.invariants.add(&mut model, source, &named)?;
        let infeasible = model.is_plainly_infeasible().then(|| why_infeasible(&given, length));
        let imprecise = why_imprecise(range);
        Ok(Written { model, range, given, infeasible, imprecise })
    }
}

fn why_infeasible(given: &Given, length: usize) -> String {
    match given.lengths() {
        Ok(lengths) if !lengths.contains(length) => {
            format!("{lengths} So the model has no solution.")
        }
        _ => format!(
            "The constraints accept no allowed series of length {length}, so the model has no solution."
        ),
    }
}

/// A warning for solvers that compute with floats, if the numbers are too large for them.
fn why_imprecise(range: Range) -> Option<String> {
    let (cause, remedy) = if range.greatest() - range.least() > PRECISE_SPAN {
        (format!("lie more than {PRECISE_SPAN} apart"), "Take a coarser unit")
    } else if range.least().abs().max(range.greatest().abs()) > PRECISE_MAGNITUDE {
        (format!("lie beyond ±{PRECISE_MAGNITUDE}"), "Subtract the least")
    } else {
        return None;
    };
    Some(format!(
        "The values {range} {cause}, so the tolerances of a MIP solver may let it misread a \
         comparison. {remedy}, or check its answer."
    ))
}
