//! Answering for exact results from a database alone.
//!
//! A yes is a word of a witness family, held against the definitions before it is printed. A no is a
//! stored invariant, which the checker has confirmed.

use anyhow::{Result, bail, ensure};
use tsinv_model::internal::{Description, Exactness, Formula, Statement, Vector};

use super::Finding;
use crate::commands::generate::question::{Shown, Wish};
use crate::commands::source::Source;
use crate::store::Database;
use crate::wording;

/// What the database says of `wishes`, which are sorted. It is `None` if that is the generator's to say.
pub fn decide(source: &Source, length: i64, wishes: &[Wish]) -> Result<Option<Finding>> {
    let names: Vec<&str> = wishes.iter().map(|wish| wish.name.as_str()).collect();
    let values: Vec<i64> = wishes.iter().map(|wish| *wish.range.start()).collect();
    let are_exact = wishes.iter().all(|wish| wish.range.start() == wish.range.end());
    let has_answer = |database: &&Database| {
        names.len() <= database.arity()
            && names.iter().all(|name| database.has(name))
            && database.given().allowed_lengths().is_ok_and(|all| all.contains(length as usize))
    };
    let Some(database) = source.stored().filter(|_| are_exact).filter(has_answer) else {
        return Ok(None);
    };
    let whole = database.description(&names)?;
    // The smallest sets come first, as the simpler reasons.
    for job in database.jobs_among(&names)? {
        let constraints = Vec::from_iter(job.iter().map(|&place| names[place]));
        let point =
            Vec::from_iter([length].into_iter().chain(job.iter().map(|&place| values[place])));
        let is_violated = |formula: &Formula| Statement::from(formula).holds(&point) == Ok(false);
        let mut formulas = database.invariants(&constraints)?.into_iter().map(|own| own.formula);
        let shown = match formulas.find(is_violated) {
            Some(formula) => Some(Shown::of(&formula, &constraints)),
            None => Shown::violated_product(database, &constraints, &point)?,
        };
        if let Some(shown) = shown {
            return Ok(Some(Finding::violated(shown, &constraints, length)));
        }
    }
    witness(database, &names, Vector::new(&[&[length], &values[..]].concat()), &whole)
}

/// A series that reaches `point`, which no invariant excludes, from the `description` of `names`.
fn witness(
    database: &Database,
    names: &[&str],
    point: Vector,
    description: &Description,
) -> Result<Option<Finding>> {
    let (subject, path) = (names.join(" with "), database.path().display());
    let wrong = || format!("the witnesses of {subject} are wrong; run `tsinv verify --db {path}`");
    let constraints =
        names.iter().map(|name| database.constraint(name)).collect::<Result<Vec<_>>>()?;
    let Some(word) = description.families.iter().find_map(|family| family.word_for(point)) else {
        if names.len() > 2
            || constraints
                .iter()
                .any(|c| !c.is_exact() || c.measure().is_some_and(|m| m.feature.reads_values()))
        {
            return Ok(None);
        }
        ensure!(description.exactness != Exactness::Complete, wrong());
        bail!(
            "the answer is unknown: the description of {subject} is not complete ({}), no \
             invariant excludes these results, and no stored family reaches them; \
             `tsinv generate` searches for a series",
            wording::status(description.exactness)
        );
    };
    let (given, alphabet) = (database.given(), database.alphabet(names)?);
    let series = given.series_of(&alphabet, &word);
    ensure!((word.len() + alphabet.extra_values()) as i64 == point[0], wrong());
    ensure!(given.first_breach(series.as_deref().unwrap_or_default())?.is_none(), wrong());
    for (axis, constraint) in (1..).zip(&constraints) {
        let reached = match &series {
            Some(series) => constraint.result_of(series),
            None => constraint.automaton().evaluate(&word).map(|point| point[1]),
        };
        ensure!(reached == Some(point[axis]), wrong());
    }
    Ok(Some(Finding::Reached { alphabet, word, series }))
}
