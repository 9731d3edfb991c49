//! Answering for one or two exact results from a database alone.
//!
//! A yes is a word of a witness family, held against the definitions before it is printed. A no is a
//! stored invariant. With neither there is no answer, and the command says so.

use anyhow::{Result, bail, ensure};
use tsinv_model::internal::{Description, Exactness, Formula, Statement, Vector};

use super::Finding;
use crate::commands::generate::question::Shown;
use crate::store::Database;
use crate::wording;

/// What `database` says of these `values` for the constraints `names`, which are sorted.
pub fn decide(database: &Database, names: &[&str], length: i64, values: &[i64]) -> Result<Finding> {
    // Each constraint alone comes first, as the simpler reason. The last job is the whole.
    let singles = (0..names.len()).map(|place| place..place + 1);
    let (mut whole, mut point) = (Description::default(), Vector::ZERO);
    for places in singles.chain((names.len() > 1).then_some(0..names.len())) {
        let constraints = &names[places.clone()];
        point = Vector::new(&[&[length], &values[places]].concat());
        whole = database.description(constraints)?;
        let mut formulas = whole.invariants.iter().map(|invariant| &invariant.formula);
        let is_violated =
            |formula: &&Formula| Statement::from(*formula).holds(&point.0) == Ok(false);
        if let Some(formula) = formulas.find(is_violated) {
            return Ok(Finding::violated(Shown::of(formula, constraints), constraints, length));
        }
    }
    let (subject, path) = (names.join(" with "), database.path().display());
    let wrong = || format!("the witnesses of {subject} are wrong; run `tsinv verify --db {path}`");
    let Some(word) = whole.families.iter().find_map(|family| family.word_for(point)) else {
        ensure!(whole.exactness != Exactness::Complete, wrong());
        bail!(
            "the answer is unknown: the description of {subject} is not complete ({}), no \
             invariant excludes these results, and no stored family reaches them; \
             `tsinv generate` searches for a series",
            wording::status(whole.exactness)
        );
    };
    let signature = database.signature(names)?;
    let series = database.given().series(&signature, &word);
    ensure!(word.len() as i64 + i64::from(signature.arity) - 1 == length, wrong());
    ensure!(
        series.as_ref().is_none_or(|series| database.given().breach(series).is_none()),
        wrong()
    );
    for (name, &value) in names.iter().zip(values) {
        let constraint = database.constraint(name)?;
        let reached = match &series {
            Some(series) => constraint.result_of(series),
            None => constraint.automaton().evaluate(&word).map(|point| point[1]),
        };
        ensure!(reached == Some(value), wrong());
    }
    Ok(Finding::Reached { signature, word, series })
}
