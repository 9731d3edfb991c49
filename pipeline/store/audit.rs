//! Checks a whole database: its files here, and its mathematics with the checker.
//!
//! Jobs are checked by size, and a job inherits only from smaller jobs that passed. So no proof can
//! rest on a lemma that is missing, unchecked or its own.

use std::collections::HashMap;

use anyhow::{Context, Result};
use rayon::prelude::*;
use tsinv_model::internal::{Description, Formula};

use super::{Database, Group, Record, Totals, subsets};
use crate::names::count;
use crate::report::catch_panic;

struct Audit<'a> {
    database: &'a Database,
    /// The invariants of the jobs that passed, if larger jobs inherit them.
    passed: HashMap<Vec<usize>, Vec<Formula>>,
}

/// What the checks of some shards found.
#[derive(Default)]
struct Findings {
    totals: Totals,
    failures: Vec<String>,
    /// Jobs that could not be checked because one of their subsets failed.
    unchecked: u64,
    passed: Vec<(Vec<usize>, Vec<Formula>)>,
}

impl Findings {
    fn failure(error: anyhow::Error) -> Self {
        Self { failures: vec![format!("{error:#}")], ..Self::default() }
    }

    fn join(mut self, other: Self) -> Self {
        self.totals.add(&other.totals);
        self.failures.extend(other.failures);
        self.unchecked += other.unchecked;
        self.passed.extend(other.passed);
        self
    }
}

/// The totals of `database` if everything in it checks, and otherwise a line for each failure.
pub fn audit(database: &Database) -> Result<Totals, Vec<String>> {
    database.require_whole().map_err(|error| vec![error.to_string()])?;
    let mut audit = Audit { database, passed: HashMap::new() };
    let groups: Vec<Group> = database.plan().groups().collect();
    let mut findings = Findings::default();
    for level in groups.chunk_by(|a, b| a.size() == b.size()) {
        let shards = level.par_iter().with_max_len(1).map(|group| audit.shard(group));
        findings = findings.join(shards.reduce(Findings::default, Findings::join));
        audit.passed.extend(findings.passed.drain(..));
    }
    if findings.unchecked > 0 {
        let jobs = count(findings.unchecked, "job");
        findings.failures.push(format!(
            "{jobs} not checked, since lemmas that they inherit failed or are missing"
        ));
    }
    if findings.failures.is_empty() { Ok(findings.totals) } else { Err(findings.failures) }
}

impl Audit<'_> {
    fn shard(&self, group: &Group) -> Findings {
        let shard = match self.database.shard(group) {
            Ok(shard) => shard,
            Err(error) => return Findings::failure(error),
        };
        let jobs: Vec<Vec<usize>> = self.database.plan().jobs(group).collect();
        let check = |(job, record): (&Vec<usize>, &Record)| {
            let names = || self.database.plan().names(job).join(", ");
            catch_panic(|| self.job(job, record))
                .with_context(names)
                .unwrap_or_else(Findings::failure)
        };
        let mut findings = jobs
            .par_iter()
            .zip(&shard.records)
            .map(check)
            .reduce(Findings::default, Findings::join);
        if findings.failures.is_empty()
            && findings.unchecked == 0
            && findings.totals != shard.totals
        {
            let path = self.database.shard_path(group);
            findings.failures.push(format!("{path}: its totals are not those of its jobs"));
        }
        findings
    }

    fn job(&self, job: &[usize], record: &Record) -> Result<Findings> {
        let description: Description = self.database.decode(job, record)?;
        let mut inherited = Vec::new();
        for (subset, places) in subsets(job) {
            let Some(formulas) = self.passed.get(&subset) else {
                return Ok(Findings { unchecked: 1, ..Findings::default() });
            };
            inherited.extend(formulas.iter().map(|formula| formula.embed(&places)));
        }
        self.database.check(job, &inherited, &description)?;
        let totals = Totals::of(&self.database.plan().names(job), &description);
        let formulas = description.invariants.into_iter().map(|invariant| invariant.formula);
        let passed =
            (job.len() < self.database.arity()).then(|| (job.to_vec(), formulas.collect()));
        Ok(Findings { totals, passed: passed.into_iter().collect(), ..Findings::default() })
    }
}
