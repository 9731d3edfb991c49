//! The difference in meaning between two databases.
//!
//! Constraints are matched by name and compared as functions. Jobs are matched by their names and
//! compared by the points that they admit, with the invariants of their subsets. A point holds a
//! length and results, so it means the same whatever letters each database reads.

mod definitions;
mod jobs;
mod json;
mod strength;
mod text;

use anyhow::Result;
use tsinv_model::internal::Given;

use self::definitions::Definitions;
use self::jobs::{JobChange, Weight};
use self::strength::Verdict;
use crate::store::{Database, SIZES, SettingChange};

/// What differs between an old database and a new one.
pub struct Difference {
    /// What the old one assumes, and the new one.
    given: [Given; 2],
    /// They explain other differences, and are none by themselves.
    settings: Vec<SettingChange>,
    definitions: Definitions,
    /// Every job of either, smaller ones first.
    jobs: Vec<JobChange>,
}

/// How many jobs of one size have each verdict.
struct Verdicts {
    /// Such as `pairs`.
    size: String,
    counts: [(&'static str, usize); Verdict::ALL.len()],
}

impl Difference {
    /// Compares two finished databases.
    pub fn between(old: &Database, new: &Database) -> Result<Self> {
        Ok(Self {
            given: [old.given().clone(), new.given().clone()],
            settings: old.plan().manifest.setting_changes(&new.plan().manifest),
            jobs: jobs::compare(old, new)?,
            definitions: Definitions::between(old, new)?,
        })
    }

    /// Whether the two are proved to say the same, of the same series.
    pub fn is_empty(&self) -> bool {
        self.assumes_the_same()
            && self.definitions.changes().iter().all(|(_, names)| names.is_empty())
            && self.jobs.iter().all(|job| job.weight() >= Weight::Wording)
    }

    fn assumes_the_same(&self) -> bool {
        self.given[0] == self.given[1]
    }

    fn verdicts(&self) -> impl Iterator<Item = Verdicts> {
        (1..).zip(SIZES).map(|(size, name)| {
            let with =
                |verdict| self.count(|job| job.names.len() == size && job.verdict() == verdict);
            let counts = Verdict::ALL.map(|verdict| (verdict.name(), with(verdict)));
            Verdicts { size: format!("{name}s"), counts }
        })
    }

    fn count(&self, wanted: impl Fn(&JobChange) -> bool) -> usize {
        self.jobs.iter().filter(|job| wanted(job)).count()
    }

    /// The numbers of invariants added and removed, and of changes in facets and in exactness.
    fn totals(&self) -> [usize; 4] {
        let sum = |count: fn(&JobChange) -> usize| self.jobs.iter().map(count).sum();
        [
            sum(|job| job.added.len()),
            sum(|job| job.removed.len()),
            sum(|job| job.facets.len()),
            self.count(|job| job.exactness.is_some()),
        ]
    }
}
