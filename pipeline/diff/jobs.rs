//! What each job claims in one database and not in the other.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use rayon::prelude::*;
use tsinv_model::internal::{Exactness, Formula, Notation, ProductFormula};
use tsinv_synthesis::internal::Known;

use super::strength::{self, Strength, Verdict};
use crate::store::{Database, subsets};
use crate::wording;

/// The budget for the points that one side of a job excludes beyond the other: ten seconds or so.
const STEPS: u64 = 500_000_000;

pub struct JobChange {
    pub names: Vec<String>,
    pub strength: Strength,
    /// The job's own invariants that only the new database has.
    pub added: Vec<Stated>,
    pub removed: Vec<Stated>,
    /// The old and the new status of each invariant of both whose facet status differs.
    pub facets: Vec<(Formula, [String; 2])>,
    /// The old and the new status, if they differ.
    pub exactness: Option<[String; 2]>,
    /// For the old and the new database, whether every point that it admits is proved feasible.
    pub complete: [bool; 2],
    /// Why the checker does not confirm the invariants of one side. Then no formula is shown.
    pub unconfirmed: Option<String>,
}

/// An invariant of either kind.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Stated {
    Plain(Formula),
    Product(ProductFormula),
}

impl Stated {
    pub fn id(&self, names: &[String]) -> String {
        match self {
            Self::Plain(formula) => formula.id(names),
            Self::Product(formula) => formula.id(names),
        }
    }

    pub fn text(&self, notation: &Notation) -> String {
        match self {
            Self::Plain(formula) => notation.formula(formula),
            Self::Product(formula) => notation.product(formula),
        }
    }
}

/// How much a job has changed, the most first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// It is not proved to admit the same points, or only one database has it.
    Meaning,
    /// The same points, but another claim of facets or exactness.
    Status,
    /// The same claims in other formulas.
    Wording,
    Nothing,
}

/// What a database claims of one job, without the evidence.
#[derive(Default)]
struct Claims {
    /// Each invariant with its facet status.
    invariants: Vec<(Formula, String)>,
    products: Vec<ProductFormula>,
    exactness: Exactness,
}

/// The claims of a database, by the names of their jobs.
struct Catalogue(BTreeMap<Vec<String>, Claims>);

/// Every job of either database, smaller ones first.
pub fn compare(old: &Database, new: &Database) -> Result<Vec<JobChange>> {
    let (before, after) = (Catalogue::of(old)?, Catalogue::of(new)?);
    let names: BTreeSet<_> = before.0.keys().chain(after.0.keys()).collect();
    let mut names = Vec::from_iter(names);
    names.sort_by_key(|names| names.len());
    let change = |names: &&Vec<String>| JobChange::of(names, &before, &after).confirmed(old, new);
    Ok(names.par_iter().map(change).collect())
}

impl Catalogue {
    fn of(database: &Database) -> Result<Self> {
        let mut jobs = BTreeMap::new();
        database.for_each_unchecked(|job, description| {
            let (mut invariants, mut seen) = (Vec::new(), BTreeSet::new());
            for invariant in description.invariants.iter().filter(|i| seen.insert(&i.formula)) {
                let facet = wording::facet(&invariant.facet).unwrap_or("no facet claim".into());
                invariants.push((invariant.formula.clone(), facet));
            }
            let names = database.plan().names(&job).into_iter().map(String::from).collect();
            let products = description.products.into_iter().map(|p| p.formula).collect();
            jobs.insert(names, Claims { invariants, products, exactness: description.exactness });
        })?;
        Ok(Self(jobs))
    }

    /// The invariants of the job of `names` and of its subsets.
    fn known(&self, names: &[String]) -> Known {
        let mut known = Known::default();
        let whole = (names.to_vec(), Vec::from_iter(0..names.len()));
        for (subset, places) in subsets(names).chain([whole]) {
            let claims = &self.0[&subset];
            known.formulas.extend(claims.formulas().map(|formula| formula.embed(&places)));
            known.products.extend(claims.products.iter().map(|product| product.embed(&places)));
        }
        known
    }
}

impl Claims {
    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.invariants.iter().map(|(formula, _)| formula)
    }

    fn stated(&self) -> impl Iterator<Item = Stated> {
        let plain = self.formulas().cloned().map(Stated::Plain);
        plain.chain(self.products.iter().cloned().map(Stated::Product))
    }

    fn not_in(&self, other: &Self) -> Vec<Stated> {
        let others: BTreeSet<Stated> = other.stated().collect();
        self.stated().filter(|stated| !others.contains(stated)).collect()
    }

    fn facet_changes(&self, new: &Self) -> Vec<(Formula, [String; 2])> {
        let now: HashMap<&Formula, &String> = new.invariants.iter().map(|(f, s)| (f, s)).collect();
        let mut changes = Vec::new();
        for (formula, old) in &self.invariants {
            if let Some(&new) = now.get(formula).filter(|&&new| new != old) {
                changes.push((formula.clone(), [old.clone(), new.clone()]));
            }
        }
        changes
    }
}

impl JobChange {
    fn of(names: &[String], before: &Catalogue, after: &Catalogue) -> Self {
        let one_sided = |verdict| Strength { verdict, now_excluded: None, now_admitted: None };
        let (old, new) = (before.0.get(names), after.0.get(names));
        let (strength, statuses) = match (old, new) {
            (None, _) => (one_sided(Verdict::Added), None),
            (_, None) => (one_sided(Verdict::Removed), None),
            (Some(old), Some(new)) => (
                strength::compare(names.len(), &before.known(names), &after.known(names), STEPS),
                Some([wording::status(old.exactness), wording::status(new.exactness)]),
            ),
        };
        let nothing = Claims::default();
        let (old, new) = (old.unwrap_or(&nothing), new.unwrap_or(&nothing));
        Self {
            names: names.to_vec(),
            strength,
            added: new.not_in(old),
            removed: old.not_in(new),
            facets: old.facet_changes(new),
            exactness: statuses.filter(|[old, new]| old != new),
            complete: [old, new].map(|claims| claims.exactness == Exactness::Complete),
            unconfirmed: None,
        }
    }

    /// Has the checker confirm both sides of a job that has changed, since its formulas are shown.
    fn confirmed(mut self, old: &Database, new: &Database) -> Self {
        if self.weight() == Weight::Nothing {
            return self;
        }
        let confirm =
            |side: &Database| side.known(&self.names).and_then(|_| side.products(&self.names));
        let mut sides = [old, new].into_iter().filter(|side| side.job(&self.names).is_ok());
        if let Some(error) = sides.find_map(|side| confirm(side).err()) {
            self.unconfirmed = Some(format!("{error:#}"));
            self.strength =
                Strength { verdict: Verdict::Unknown, now_excluded: None, now_admitted: None };
        }
        self
    }

    pub fn verdict(&self) -> Verdict {
        self.strength.verdict
    }

    pub fn weight(&self) -> Weight {
        if self.verdict() != Verdict::Equivalent {
            Weight::Meaning
        } else if !self.facets.is_empty() || self.exactness.is_some() {
            Weight::Status
        } else if !self.added.is_empty() || !self.removed.is_empty() {
            Weight::Wording
        } else {
            Weight::Nothing
        }
    }
}
