//! The way out of a database: no invariant is handed to a reader before the checker has confirmed
//! it, on automata built from the stored definitions. A checksum shows that a shard is as it was
//! written, and not that what was written is true.

use std::sync::{Arc, PoisonError};

use anyhow::{Context, Result};
use rayon::prelude::*;
use tsinv_model::internal::{Constraint, Description, Facet, Formula, Invariant, ProductInvariant};

use super::{Database, subsets};
use crate::threads;

impl Database {
    /// What is stored for exactly these constraints, whose `names` are sorted, with every claim
    /// confirmed.
    pub fn description(&self, names: &[impl AsRef<str>]) -> Result<Description> {
        let job = self.job(names)?;
        let description = self.unchecked(&job)?;
        self.confirm(&job, &description)?;
        Ok(description)
    }

    /// The invariants of that description. It is cheaper, since only their proofs are confirmed.
    pub fn invariants(&self, names: &[impl AsRef<str>]) -> Result<Vec<Invariant>> {
        self.invariants_at(&self.job(names)?)
    }

    /// All invariants of these constraints together, whose `names` are sorted: those of each
    /// proper subset and then their own, with result i for name i.
    pub fn known(&self, names: &[impl AsRef<str>]) -> Result<Vec<Formula>> {
        let job = self.job(names)?;
        let own = self.invariants_at(&job)?.into_iter().map(|invariant| invariant.formula);
        Ok(self.inherited(&job)?.into_iter().chain(own).collect())
    }

    /// The invariants of the proper subsets of the constraints at the places `job`.
    pub fn inherited(&self, job: &[usize]) -> Result<Vec<Formula>> {
        let mut inherited = Vec::new();
        for (subset, places) in subsets(job) {
            inherited.extend(self.lemmas(subset)?.iter().map(|formula| formula.embed(&places)));
        }
        Ok(inherited)
    }

    /// Visits every job with its sorted names: smaller jobs first, then by name. It holds one shard
    /// at a time, and fails at the first that is not whole.
    pub fn for_each(&self, visit: impl FnMut(&[&str], Description) -> Result<()>) -> Result<()> {
        self.for_each_among(self.definitions(), visit)
    }

    /// The same for the jobs among `names` alone. Each invariant and maximum is confirmed; that
    /// larger descriptions are exact, which costs far more, is left to the audit.
    pub fn for_each_among(
        &self,
        names: &[impl AsRef<str>],
        mut visit: impl FnMut(&[&str], Description) -> Result<()>,
    ) -> Result<()> {
        self.require_whole()?;
        let is_named = |name: &str| names.iter().any(|other| other.as_ref() == name);
        let named = Vec::from_iter(self.definitions().iter().map(|named| is_named(&named.name)));
        let is_wanted = |job: &[usize]| job.iter().all(|&place| named[place]);
        let pool = threads::pool(None)?;
        for group in self.plan().groups().filter(|group| is_wanted(&group.prefix)) {
            let records = self.plan().jobs(&group).zip(self.shard(&group)?.records);
            let records = Vec::from_iter(records.filter(|(job, _)| is_wanted(job)));
            let read = records.par_iter().map(|(job, record)| {
                let description = self.decode(job, record)?;
                match job.len() {
                    1 => self.confirm(job, &description)?,
                    _ => self.confirm_proofs(job, &description.invariants)?,
                }
                self.confirm_products(job, &description.products)?;
                Ok(description)
            });
            let descriptions: Vec<Result<Description>> = pool.install(|| read.collect());
            for ((job, _), description) in records.iter().zip(descriptions) {
                visit(&self.plan().names(job), description?)?;
            }
        }
        Ok(())
    }

    /// Confirms the proofs of `invariants`, of the constraints at the places `job`.
    pub fn confirm_proofs(&self, job: &[usize], invariants: &[Invariant]) -> Result<()> {
        if invariants.is_empty() {
            return Ok(());
        }
        let bare =
            |invariant: &Invariant| Invariant { facet: Facet::NotApplicable, ..invariant.clone() };
        let invariants = invariants.iter().map(bare).collect();
        self.confirm(job, &Description { invariants, ..Description::default() })
    }

    fn confirm_products(&self, job: &[usize], products: &[ProductInvariant]) -> Result<()> {
        if products.is_empty() {
            return Ok(());
        }
        self.confirm(job, &Description { products: products.to_vec(), ..Description::default() })
    }

    /// The invariants with products of exactly these constraints, whose `names` are sorted. Only
    /// pairs have any.
    pub fn products(&self, names: &[impl AsRef<str>]) -> Result<Vec<ProductInvariant>> {
        let job = self.job(names)?;
        let products = self.unchecked(&job)?.products;
        self.confirm_products(&job, &products)?;
        Ok(products)
    }

    fn confirm(&self, job: &[usize], description: &Description) -> Result<()> {
        self.check(job, &self.inherited(job)?, description).with_context(|| {
            let (path, names) = (self.path().display(), self.plan().names(job).join(", "));
            format!("the checker does not confirm what {path} says of {names}")
        })
    }

    /// Has the checker judge `description`, with the `inherited` invariants taken for true.
    pub(super) fn check(
        &self,
        job: &[usize],
        inherited: &[Formula],
        description: &Description,
    ) -> Result<()> {
        let build = |&place: &usize| self.memo.constraints.get(self.plan(), place);
        let built: Vec<_> = job.iter().map(build).collect::<Result<_>>()?;
        let constraints: Vec<&Constraint> = built.iter().map(AsRef::as_ref).collect();
        Ok(self.memo.checker.confirm(&constraints, inherited, description)?)
    }

    fn invariants_at(&self, job: &[usize]) -> Result<Vec<Invariant>> {
        let invariants = self.unchecked(job)?.invariants;
        self.confirm_proofs(job, &invariants)?;
        Ok(invariants)
    }

    /// The formulas of a job that larger ones inherit from, which are confirmed once.
    fn lemmas(&self, job: Vec<usize>) -> Result<Arc<[Formula]>> {
        let confirmed = || self.memo.confirmed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(formulas) = confirmed().get(&job) {
            return Ok(formulas.clone());
        }
        let invariants = self.invariants_at(&job)?.into_iter();
        let formulas: Arc<[Formula]> = invariants.map(|invariant| invariant.formula).collect();
        confirmed().insert(job, formulas.clone());
        Ok(formulas)
    }
}
