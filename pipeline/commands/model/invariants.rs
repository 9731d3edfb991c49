//! Which invariants a linear model gets, and from where.
//!
//! The model is exact without them. So it takes those that are stored or quick to find, and goes on
//! without any if a job fails.

use anyhow::Result;
use tsinv_model::internal::Given;
use tsinv_solving::linear::LinearModel;

use crate::commands::source::Source;
use crate::names::Named;
use crate::report::say;
use crate::store::Database;

/// With more constraints than this, their invariants cost a solver more than they save.
const FEW_CONSTRAINTS: usize = 8;
/// With more values than this, invariants that assume them take long to find. So do those
/// that assume rules.
const FEW_VALUES: usize = 3;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Invariants {
    /// With up to eight constraints
    Auto,
    Always,
    Never,
}

impl Invariants {
    /// Adds those of `constraints`, which are the model's. It may make `source` assume less.
    pub fn add(
        self,
        model: &mut LinearModel,
        source: &mut Source,
        constraints: &[Named],
    ) -> Result<()> {
        if self == Self::Never || (self == Self::Auto && constraints.len() > FEW_CONSTRAINTS) {
            return Ok(());
        }
        let mut places: Vec<usize> = (0..constraints.len()).collect();
        places.sort_by_key(|&place| &constraints[place].name);
        if source.stored().is_none() {
            // What holds of more series holds of the allowed ones.
            let values = source.given().values().filter(|values| values.count() <= FEW_VALUES);
            source.config.given = Given::new(values, Vec::new())?;
            let reads_comparisons = |place: usize| {
                !constraints[place].definition.reads_values()
                    && constraints[place]
                        .definition
                        .alphabet(None)
                        .is_ok_and(|own| own.orders().is_some())
            };
            places.retain(|&place| values.is_some() || reads_comparisons(place));
        }
        if places.is_empty() {
            return Ok(());
        }
        let names: Vec<&str> = places.iter().map(|&place| constraints[place].as_ref()).collect();
        match source.database(&names) {
            Ok(database) => add_all(model, &database, &names, &places)?,
            Err(error) => say(format_args!("The model has no invariants: {error:#}")),
        }
        Ok(())
    }
}

/// Adds the invariants among the sorted `names`, which have these `places` in the model.
fn add_all(
    model: &mut LinearModel,
    database: &Database,
    names: &[&str],
    places: &[usize],
) -> Result<()> {
    for job in database.jobs_among(names)? {
        let (members, places): (Vec<&str>, Vec<usize>) =
            job.iter().map(|&member| (names[member], places[member])).unzip();
        for invariant in database.invariants(&members)? {
            model.add_invariant(&invariant.formula, &places);
        }
    }
    Ok(())
}
