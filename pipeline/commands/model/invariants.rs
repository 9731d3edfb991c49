//! Which invariants a linear model gets, and from where.
//!
//! The model is exact without them. So it takes those that are stored or quick to find, and goes on
//! without any if a job fails. The database has the checker confirm each as it is read.

use anyhow::Result;
use tsinv_model::internal::{Given, Values};
use tsinv_solving::linear::LinearModel;

use crate::commands::source::Source;
use crate::names::Named;
use crate::report::say;
use crate::store::Database;

/// With more constraints than this, their invariants cost a solver more than they save.
const FEW_CONSTRAINTS: usize = 8;
/// With more values than this, invariants that assume them take long to find. So do those
/// that assume rules, or any values for an extreme of widths or surfaces.
const FEW_VALUES: usize = 3;
/// A pair with a feature may stay incomplete and spend all its budget, so it gets this much less.
const SHARE_OF_THE_BUDGET: u64 = 20;
/// Invariants on sums of greater values have coefficients that a solver's tolerances would blur.
const SMALL_VALUE: i64 = 100;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Invariants {
    /// With up to eight constraints, those that can help the solver
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Solver {
    /// One that solves linear relaxations. It needs no invariant that those obey
    Mip,
    /// One that propagates bounds, such as CP-SAT. It also gets those with products
    Cp,
}

impl Invariants {
    /// Adds those of `constraints`, which are the model's. It may make `source` assume less.
    pub fn add(
        self,
        model: &mut LinearModel,
        source: &mut Source,
        constraints: &[Named],
        solver: Solver,
    ) -> Result<()> {
        if self == Self::Never || (self == Self::Auto && constraints.len() > FEW_CONSTRAINTS) {
            return Ok(());
        }
        // Each constraint once, by the name that a database knows, and sorted by that.
        let mut members = Vec::new();
        for (place, named) in constraints.iter().enumerate() {
            members.push((source.config.named(&named.name)?.name.clone(), place));
        }
        members.sort();
        members.dedup_by(|a, b| a.0 == b.0);
        if !source.stored().is_some_and(|stored| members.iter().all(|(name, _)| stored.has(name))) {
            // What holds of more series holds of the allowed ones.
            let measures = || constraints.iter().filter_map(|named| named.definition.measure());
            let guesses = measures().any(|measure| !measure.is_exact());
            let is_few = |values: &Values| values.count() <= FEW_VALUES && !guesses;
            let values = source.given().values().filter(is_few);
            source.config.given = Given::new(values, Vec::new())?;
            members.retain(|&(_, place)| is_quick(&constraints[place], values));
            if guesses || measures().any(|measure| measure.feature.reads_values()) {
                source.config.settings.budget /= SHARE_OF_THE_BUDGET;
            }
        }
        let (names, places): (Vec<String>, Vec<usize>) = members.into_iter().unzip();
        if names.is_empty() {
            return Ok(());
        }
        match source.database(&names) {
            Ok(database) => self.add_all(model, &database, &names, &places, solver)?,
            Err(error) => say(format_args!("The model has no invariants: {error:#}")),
        }
        Ok(())
    }

    /// Adds the invariants among the sorted `names`, which have these `places` in the model.
    fn add_all(
        self,
        model: &mut LinearModel,
        database: &Database,
        names: &[String],
        places: &[usize],
        solver: Solver,
    ) -> Result<()> {
        let skips_implied = self == Self::Auto && solver == Solver::Mip;
        for job in database.jobs_among(names)? {
            let (members, places): (Vec<&str>, Vec<usize>) =
                job.iter().map(|&member| (names[member].as_str(), places[member])).unzip();
            for invariant in database.invariants(&members)? {
                if !(skips_implied && model.relaxation_obeys(&invariant.formula, &places)) {
                    model.add_invariant(&invariant.formula, &places);
                }
            }
            if solver == Solver::Cp {
                for product in database.products(&members)? {
                    model.add_product(&product.formula, &places);
                }
            }
        }
        Ok(())
    }
}

/// Whether the invariants of `named` are worth finding on these few `values`, or on unbounded ones.
fn is_quick(named: &Named, values: Option<Values>) -> bool {
    let is_small =
        |values: Values| values.least().abs().max(values.greatest().abs()) <= SMALL_VALUE;
    match named.definition.measure() {
        Some(measure) if measure.feature.reads_values() => values.is_some_and(is_small),
        _ => values.is_some() || !named.definition.reads_values(),
    }
}
