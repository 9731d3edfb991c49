//! The difference in meaning between two databases.
//!
//! Constraints are matched by name and compared as functions. Jobs are matched by their names and
//! compared by the points that they admit, with the invariants of their parts.

mod report;
mod strength;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use rayon::prelude::*;
use serde::Serialize;
use tsinv_model::{Formula, parts};

use self::strength::{Strength, Verdict};
use crate::names::Named;
use crate::store::Database;
use crate::wording;

/// The budget of one query: a second or so.
const STEPS: u64 = 50_000_000;

/// What differs between an old database and a new one.
pub struct Difference {
    constraints: Constraints,
    /// Every job of either, smaller ones first.
    jobs: Vec<JobChange>,
}

/// The names of the constraints that differ.
#[derive(Default, Serialize)]
struct Constraints {
    added: Vec<String>,
    removed: Vec<String>,
    redefined: Vec<String>,
    /// Those with another definition, whose automata are too large to compare.
    unknown: Vec<String>,
}

struct JobChange {
    names: Vec<String>,
    strength: Strength,
    /// The job's own invariants that only the new database has.
    added: Vec<Formula>,
    removed: Vec<Formula>,
    /// The old and the new status of each invariant of both whose facet status differs.
    facets: Vec<(Formula, [String; 2])>,
    /// The old and the new status, if they differ.
    exactness: Option<[String; 2]>,
}

/// What a database claims of one job, without the evidence.
#[derive(Default)]
struct Claims {
    /// Each invariant with its facet status.
    invariants: Vec<(Formula, String)>,
    exactness: String,
}

/// The claims of a database, by the names of their jobs.
struct Catalogue(BTreeMap<Vec<String>, Claims>);

impl Difference {
    /// Compares two finished databases.
    pub fn between(old: &Database, new: &Database) -> Result<Self> {
        let (before, after) = (Catalogue::of(old)?, Catalogue::of(new)?);
        let names: BTreeSet<_> = before.0.keys().chain(after.0.keys()).collect();
        let mut names = Vec::from_iter(names);
        names.sort_by_key(|names| names.len());
        Ok(Self {
            constraints: Constraints::between(old.definitions(), new.definitions())?,
            jobs: names.par_iter().map(|names| JobChange::of(names, &before, &after)).collect(),
        })
    }

    /// Whether the two are proved to say the same.
    pub fn is_empty(&self) -> bool {
        self.constraints.lists().iter().all(|(_, names)| names.is_empty())
            && !self.jobs.iter().any(JobChange::matters)
    }
}

impl Constraints {
    fn between(old: &[Named], new: &[Named]) -> Result<Self> {
        fn namesake<'a>(list: &'a [Named], wanted: &Named) -> Option<&'a Named> {
            list.iter().find(|other| other.name == wanted.name)
        }
        let mut changes = Self::default();
        let removed = old.iter().filter(|earlier| namesake(new, earlier).is_none());
        changes.removed.extend(removed.map(|earlier| earlier.name.clone()));
        for later in new {
            let list = match namesake(old, later) {
                None => &mut changes.added,
                Some(earlier) => match same_function(earlier, later)? {
                    Some(true) => continue,
                    Some(false) => &mut changes.redefined,
                    None => &mut changes.unknown,
                },
            };
            list.push(later.name.clone());
        }
        Ok(changes)
    }

    fn lists(&self) -> [(&'static str, &[String]); 4] {
        [
            ("added", &self.added),
            ("removed", &self.removed),
            ("redefined", &self.redefined),
            ("unknown", &self.unknown),
        ]
    }
}

/// Whether two definitions give every series the same result, or `None` past a limit.
fn same_function(old: &Named, new: &Named) -> Result<Option<bool>> {
    if old.definition == new.definition {
        return Ok(Some(true));
    }
    let (old, new) = (old.constraint()?, new.constraint()?);
    Ok(if old.signature() != new.signature() {
        Some(false)
    } else if old.fingerprint() == new.fingerprint() {
        Some(true)
    } else {
        old.automaton().same_function(new.automaton()).ok()
    })
}

impl Catalogue {
    fn of(database: &Database) -> Result<Self> {
        let mut jobs = BTreeMap::new();
        database.for_each(|names, description| {
            let invariants = description.invariants.into_iter().map(|invariant| {
                let facet = wording::facet(&invariant.facet);
                (invariant.formula, facet.unwrap_or_else(|| "no facet claim".into()))
            });
            let exactness = wording::status(description.exactness);
            let names = names.iter().map(|name| name.to_string()).collect();
            jobs.insert(names, Claims { invariants: invariants.collect(), exactness });
            Ok(())
        })?;
        Ok(Self(jobs))
    }

    /// The invariants of the job of `names` and of its parts.
    fn known(&self, names: &[String]) -> Vec<Formula> {
        let mut known = Vec::new();
        for places in parts(names.len()).into_iter().chain([(0..names.len()).collect()]) {
            let part: Vec<String> = places.iter().map(|&place| names[place].clone()).collect();
            known
                .extend(self.0[&part].invariants.iter().map(|(formula, _)| formula.embed(&places)));
        }
        known
    }
}

impl Claims {
    fn facet_of(&self, formula: &Formula) -> Option<&String> {
        self.invariants.iter().find(|(own, _)| own == formula).map(|(_, facet)| facet)
    }

    fn not_in(&self, other: &Self) -> Vec<Formula> {
        let formulas = self.invariants.iter().map(|(formula, _)| formula);
        formulas.filter(|formula| other.facet_of(formula).is_none()).cloned().collect()
    }
}

impl JobChange {
    fn of(names: &[String], before: &Catalogue, after: &Catalogue) -> Self {
        let change = |old: &String, new: &String| (old != new).then(|| [old.clone(), new.clone()]);
        let one_sided = |verdict| Strength { verdict, now_excluded: None, now_admitted: None };
        let (old, new) = (before.0.get(names), after.0.get(names));
        let (strength, exactness) = match (old, new) {
            (None, _) => (one_sided(Verdict::Added), None),
            (_, None) => (one_sided(Verdict::Removed), None),
            (Some(old), Some(new)) => (
                strength::compare(names.len(), &before.known(names), &after.known(names), STEPS),
                change(&old.exactness, &new.exactness),
            ),
        };
        let nothing = Claims::default();
        let (old, new) = (old.unwrap_or(&nothing), new.unwrap_or(&nothing));
        let facets = old.invariants.iter().filter_map(|(formula, facet)| {
            Some((formula.clone(), change(facet, new.facet_of(formula)?)?))
        });
        let (added, removed, facets) = (new.not_in(old), old.not_in(new), facets.collect());
        Self { names: names.to_vec(), strength, added, removed, facets, exactness }
    }

    /// Whether the job says something else, and not just the same with other formulas.
    fn matters(&self) -> bool {
        self.strength.verdict != Verdict::Equivalent
            || !self.facets.is_empty()
            || self.exactness.is_some()
    }
}

#[cfg(test)]
mod tests {
    use tsinv_model::{Atom, Vector};

    use super::*;

    /// The difference between two databases of one constraint, given its bounds and their facets.
    fn difference(old: &[(i64, &str)], new: &[(i64, &str)]) -> Difference {
        let names = vec!["a".to_string()];
        let [before, after] = [old, new].map(|lines| {
            let line = |&(bound, facet): &(i64, &str)| {
                (Formula::implication(&[], Atom::at_most(Vector::unit(1), bound)), facet.into())
            };
            let claims =
                Claims { invariants: lines.iter().map(line).collect(), ..Claims::default() };
            Catalogue([(names.clone(), claims)].into())
        });
        let jobs = vec![JobChange::of(&names, &before, &after)];
        Difference { constraints: Constraints::default(), jobs }
    }

    #[test]
    fn a_redundant_invariant_is_listed_but_is_no_difference() {
        let found = difference(&[(3, "")], &[(3, ""), (5, "")]);
        assert!(found.is_empty());
        assert!(found.to_string().ends_with("a: equivalent\n  + R1 ≤ 5\n"), "{found}");
    }

    #[test]
    fn a_change_of_facet_status_is_a_difference() {
        let found = difference(&[(3, "facet not proved")], &[(3, "facet for n ≥ 2")]);
        assert!(!found.is_empty());
        assert_eq!(found.json()["jobs"][0]["facets"][0]["new"], "facet for n ≥ 2");
    }
}
