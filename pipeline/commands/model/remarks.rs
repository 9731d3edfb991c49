//! What a user should know before a model goes to a solver.

use serde::Serialize;
use tsinv_model::internal::{Given, Range};
use tsinv_solving::linear::LinearModel;

/// The largest coefficient with which a solver's tolerance cannot hide a whole step. Solvers take a
/// number within 0.00001 or 0.000001 of an integer for that integer.
const PRECISE_SPAN: i64 = 50_000;
/// The largest magnitude at which a float is still finer than a solver's tolerance on a row.
const PRECISE_MAGNITUDE: i64 = 1_000_000_000;

#[derive(Serialize)]
pub struct Remarks {
    /// Why it has no solution, if that is plain.
    pub infeasible: Option<String>,
    /// A warning for solvers that compute with floats, if the numbers are too large for them.
    pub imprecise: Option<String>,
    /// That the history broke a rule, if it did.
    broken_history: Option<String>,
}

impl Remarks {
    /// Those on `model`, before it has invariants.
    pub fn on(model: &LinearModel, given: &Given, range: Range) -> Self {
        let broken = given.past().ok().filter(|past| past.broke_a_rule);
        Self {
            infeasible: model.is_plainly_infeasible().then(|| why_infeasible(model, given)),
            imprecise: why_imprecise(model, range),
            broken_history: broken.map(|past| {
                let (all, kept) = (given.ends().history.len(), past.kept.len());
                format!(
                    "The history breaks a rule, so only the last {kept} of its {all} values count."
                )
            }),
        }
    }
}

fn why_infeasible(model: &LinearModel, given: &Given) -> String {
    let length = model.series().len();
    match given.allowed_lengths() {
        Ok(lengths) if !lengths.contains(length) => {
            format!("{lengths} So the model has no solution.")
        }
        Ok(_) => format!(
            "The constraints accept no allowed series of length {length}, so the model has no solution."
        ),
        Err(_) => format!(
            "The rules and the constraints allow no series of length {length}, so the model has no solution."
        ),
    }
}

fn why_imprecise(model: &LinearModel, range: Range) -> Option<String> {
    let terms = model.rows().iter().flat_map(|row| &row.terms);
    let largest = terms.map(|term| term.1.abs()).max().unwrap_or(0);
    let (cause, remedy) = if range.greatest() - range.least() > PRECISE_SPAN {
        (format!("lie more than {PRECISE_SPAN} apart"), "Take a coarser unit")
    } else if range.least().abs().max(range.greatest().abs()) > PRECISE_MAGNITUDE {
        (format!("lie beyond ±{PRECISE_MAGNITUDE}"), "Subtract the least")
    } else if largest > PRECISE_SPAN {
        (format!("give these results a coefficient of {largest}"), "Take smaller values")
    } else {
        return None;
    };
    Some(format!(
        "The values {range} {cause}, so the tolerances of a MIP solver may let it misread a \
         comparison or a sum. {remedy}, or check its answer."
    ))
}
