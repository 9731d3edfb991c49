//! A run: workers solve the jobs that are not done, and one writer gathers them into shards.
//!
//! Jobs are handed out one at a time, shard by shard, so only a few shards are open at once and
//! memory does not grow with the number of jobs. A job's result is a pure function of its key, so
//! neither the threads nor an interruption can change a byte.

mod classes;
mod gather;
pub mod pace;
mod progress;
mod stop;
mod workers;

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use crossbeam::channel::bounded;
use rayon::ThreadPool;
use rayon::prelude::*;
use tsinv_model::internal::{Constraint, Description, Rule};
use tsinv_synthesis::internal::{Job, Prepared, Settings};

use self::gather::gather;
use self::progress::Progress;
pub use self::stop::Stop;
use self::workers::Workers;
use crate::config::Config;
use crate::names::count;
use crate::report::say;
use crate::store::{Database, Disk, Fault, Manifest, Memory, Part, Plan, Survey, Writer};

/// How many results may wait for the writer.
const BACKLOG: usize = 256;

/// What solving a job gives.
pub struct Solved {
    pub description: Description,
    /// A line for each stage that stopped at a limit. The description is sound all the same.
    pub shortfalls: Vec<String>,
}

/// What solves a job. Tests put one here that fails.
pub type Solver = fn(&Job, &Settings) -> Result<Solved>;

fn solve(job: &Job, settings: &Settings) -> Result<Solved> {
    let solution = job.attempt(settings)?;
    let shortfalls = solution.shortfalls.iter().map(ToString::to_string).collect();
    Ok(Solved { description: solution.description, shortfalls })
}

pub struct Build<'a> {
    pub config: &'a Config,
    pub part: Part,
    /// Whether a database of other settings or definitions may be changed.
    pub update: bool,
    pub pool: &'a ThreadPool,
    pub solver: Solver,
    /// At its request, finished jobs are saved and the run returns without waiting for others.
    pub stop: Arc<Stop>,
}

/// What one run did.
#[derive(Default)]
pub struct Work {
    /// The jobs that it finished.
    pub computed: u64,
    /// A line for each of them that met a limit, sorted.
    pub shortfalls: Vec<String>,
    pub interrupted: bool,
}

pub struct Outcome {
    /// The database as the run left it, with the jobs that failed.
    pub survey: Survey,
    pub work: Work,
}

impl<'a> Build<'a> {
    /// A run that builds the whole database of `config`, and is never stopped.
    pub fn new(config: &'a Config, pool: &'a ThreadPool) -> Self {
        Self { config, part: Part::WHOLE, update: false, pool, solver: solve, stop: Arc::default() }
    }

    /// The database of `config`, built in memory to answer one question.
    pub fn in_memory(config: &'a Config, pool: &'a ThreadPool) -> Result<Database> {
        let survey = Self::new(config, pool).run(Arc::new(Memory::default()))?.survey;
        if let Some(failure) = survey.failures.first() {
            bail!("cannot describe {failure}");
        }
        Ok(survey.database)
    }

    /// The manifest of the database that this run builds.
    pub fn manifest(&self) -> Result<Manifest> {
        let Config { settings, arity, given, selected, meanings, .. } = self.config;
        Plan::check_size(selected, given, *arity).context("the database would be too large")?;
        let mut manifest = Manifest::new(*settings, *arity, given.clone(), selected.clone())?;
        manifest.part = self.part;
        // The meaning of a pattern in a rule is kept under the name of its count.
        let ruled = given.rules().iter().filter_map(Rule::pattern);
        let ruled = Vec::from_iter(ruled.map(|(pattern, _)| format!("nb_{pattern}")));
        manifest.meanings = meanings.clone();
        manifest
            .meanings
            .retain(|name, _| manifest.fingerprints.contains_key(name) || ruled.contains(name));
        Ok(manifest)
    }

    pub fn run(&self, disk: Arc<dyn Disk>) -> Result<Outcome> {
        let progress = Progress::start()?;
        let (manifest, constraints) = (self.manifest()?, self.constraints()?);
        let writer = Writer::open(disk, manifest, self.update)?;
        let (mut survey, mut work) = (Survey::of(writer.database())?, Work::default());
        if !survey.finished() {
            announce(&survey);
            work = self.do_jobs(constraints, &survey, &writer, progress)?;
            survey = Survey::of(writer.database())?;
        }
        writer.close(survey.finished())?;
        work.interrupted &= !survey.finished();
        ensure!(
            survey.finished() || work.interrupted || !survey.failures.is_empty(),
            "{} was changed during the run, which the same command mends:\n{survey}",
            survey.database.path().display()
        );
        Ok(Outcome { survey, work })
    }

    /// Each constraint, or why it is too large. That fails its own jobs, unless none is left to do.
    fn constraints(&self) -> Result<Vec<Result<Constraint>>> {
        let built = self.config.selected.par_iter().map(|named| named.under(&self.config.given));
        let mut built: Vec<_> = self.pool.install(|| built.collect());
        if !built.is_empty() && built.iter().all(Result::is_err) {
            built.swap_remove(0)?;
        }
        Ok(built)
    }

    /// Does the jobs that `survey` found wanting.
    fn do_jobs(
        &self,
        constraints: Vec<Result<Constraint>>,
        survey: &Survey,
        writer: &Writer,
        progress: Progress,
    ) -> Result<Work> {
        let prepare = |built: Result<_>| Ok(Prepared::new(built?, &self.config.settings));
        let prepared = self.pool.install(|| constraints.into_par_iter().map(prepare).collect());
        let groups = pace::evenly(survey.faults.iter().map(|(group, _)| group.clone()));
        let (sender, receiver) = bounded(BACKLOG);
        self.stop.heed();
        progress.begin_jobs(survey);
        Workers::new(survey.database.clone(), prepared, groups, self.solver)
            .start(self.pool, sender);
        gather(receiver, writer, &progress, &self.stop)
    }
}

/// Says what is kept of an earlier run.
fn announce(survey: &Survey) {
    for (path, fault) in survey.faulty(Fault::is_damage) {
        say(format_args!("Redoing {path}, which {fault}."));
    }
    let (kept, to_do) = (survey.totals.jobs(), survey.to_do.iter().sum::<u64>());
    if kept > 0 {
        say(format_args!("Keeping {}, with {to_do} to do.", count(kept, "finished job")));
    }
}
