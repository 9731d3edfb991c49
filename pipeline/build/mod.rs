//! A run: workers solve the jobs that are not done, and one writer gathers them into shards.
//!
//! Jobs are handed out one at a time in the order of the shards, so only a few shards are open at
//! once and memory does not grow with the number of jobs. A job's result is a pure function of its
//! key, so neither the threads nor an interruption can change a byte.

mod classes;
#[cfg(test)]
mod tests;
mod workers;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use crossbeam::channel::{Receiver, RecvTimeoutError, bounded};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use tsinv_model::{Constraint, Description, Limit};
use tsinv_synthesis::{Job, Prepared, Settings};

use self::workers::{Message, Workers};
use crate::config::Config;
use crate::names::count;
use crate::report::say;
use crate::store::{Database, Disk, Group, Manifest, Memory, Part, Record, Survey, Totals, Writer};

/// How many results may wait for the writer.
const BACKLOG: usize = 256;
/// How often the writer looks for a request to stop.
const POLL: Duration = Duration::from_millis(25);

/// What solves a job. Tests put one here that fails.
pub type Solver = fn(&Job, &Settings) -> Result<Description, Limit>;

pub struct Build<'a> {
    pub config: &'a Config,
    pub part: Part,
    /// Whether a database of other settings or definitions may be changed.
    pub update: bool,
    pub pool: &'a rayon::ThreadPool,
    pub solver: Solver,
    /// Once this is set, finished jobs are saved and the run returns without waiting for others.
    pub stop: Arc<AtomicBool>,
}

pub struct Outcome {
    /// The database as the run left it.
    pub survey: Survey,
    /// The jobs that this run did.
    pub computed: u64,
    /// A line for each job that failed.
    pub failures: Vec<String>,
    pub interrupted: bool,
}

/// A shard whose jobs are under way.
struct Open {
    group: Group,
    results: Vec<Option<(Record, Totals)>>,
    awaited: usize,
}

impl Build<'_> {
    /// The database of `config`, built in memory to answer one question.
    pub fn in_memory(config: &Config, pool: &rayon::ThreadPool) -> Result<Database> {
        let disk = Arc::new(Memory::default());
        let solver: Solver = |job, settings| job.solve(settings);
        let (part, stop) = (Part::WHOLE, Arc::default());
        let build = Build { config, part, update: false, pool, solver, stop };
        if let Some(failure) = build.run(disk.clone())?.failures.first() {
            bail!("cannot describe {failure}");
        }
        Database::on(disk)
    }

    pub fn run(&self, disk: Arc<dyn Disk>) -> Result<Outcome> {
        let Config { settings, selected, .. } = self.config;
        let constraints = selected.par_iter().map(|named| self.config.constraint(&named.name));
        let constraints: Vec<Constraint> =
            self.pool.install(|| constraints.collect::<Result<_>>())?;
        let manifest = Manifest::new(self.config, self.part, &constraints);
        let writer = Writer::open(disk, manifest, self.update)?;
        let survey = writer.database().survey()?;
        let mut outcome = Outcome { survey, computed: 0, failures: Vec::new(), interrupted: false };
        if !outcome.survey.finished() {
            let bar = announce(&outcome.survey);
            let prepare = |constraint| Prepared::new(constraint, settings);
            let prepared = self.pool.install(|| constraints.into_par_iter().map(prepare).collect());
            let groups = outcome.survey.faults.iter().map(|(group, ..)| group.clone()).collect();
            let (sender, receiver) = bounded(BACKLOG);
            Workers::new(writer.database().clone(), prepared, groups, self.solver)
                .start(self.pool, sender);
            let gathered = self.gather(&receiver, &writer, &bar, &mut outcome);
            drop(receiver);
            bar.finish_and_clear();
            gathered?;
            outcome.survey = writer.database().survey()?;
            outcome.failures.sort();
        }
        let (finished, path) = (outcome.survey.finished(), writer.database().path().display());
        writer.close(finished)?;
        outcome.interrupted &= !finished;
        ensure!(
            finished || outcome.interrupted || !outcome.failures.is_empty(),
            "{path} was changed during the run, which the same command mends:\n{}",
            outcome.survey
        );
        Ok(outcome)
    }

    /// Writes each shard as its last job arrives, and at a stop what there is of the others.
    fn gather(
        &self,
        receiver: &Receiver<Message>,
        writer: &Writer,
        bar: &ProgressBar,
        outcome: &mut Outcome,
    ) -> Result<()> {
        let mut open: BTreeMap<usize, Open> = BTreeMap::new();
        // After a request to stop, the number of results that were already waiting.
        let mut last = None;
        loop {
            if last.is_none() && self.stop.load(Ordering::Relaxed) {
                (outcome.interrupted, last) = (true, Some(receiver.len()));
            }
            match &mut last {
                Some(0) => break,
                Some(waiting) => *waiting -= 1,
                None => {}
            }
            let shard = match receiver.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) => continue,
                Err(RecvTimeoutError::Disconnected) => break,
                Ok(Message::Begun { shard, group, saved }) => {
                    let awaited = saved.iter().filter(|result| result.is_none()).count();
                    open.insert(shard, Open { group, results: saved, awaited });
                    shard
                }
                Ok(Message::Ended { shard, slot, result }) => {
                    let open = open.get_mut(&shard).expect("a shard is begun before its jobs");
                    open.awaited -= 1;
                    outcome.computed += u64::from(result.is_ok());
                    open.results[slot] =
                        (*result).map_err(|failure| outcome.failures.push(failure)).ok();
                    bar.inc(1);
                    shard
                }
            };
            if open[&shard].awaited == 0
                && let Some(Open { group, results, .. }) = open.remove(&shard)
            {
                writer.save(&group, results)?;
            }
        }
        open.into_values().try_for_each(|open| writer.save(&open.group, open.results))
    }
}

/// Says what is left to do. The bar shows only on a terminal that has no log on it.
fn announce(survey: &Survey) -> ProgressBar {
    for (_, path, fault) in survey.faults.iter().filter(|(.., fault)| fault.kind() == "damaged") {
        say(format_args!("Redoing {path}, which {fault}."));
    }
    let (kept, to_do) = (survey.totals.jobs(), survey.jobs.saturating_sub(survey.totals.jobs()));
    if kept > 0 {
        say(format_args!("Keeping {}, with {to_do} to do.", count(kept, "finished job")));
    }
    if tracing::enabled!(tracing::Level::INFO) {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} jobs, {eta} left");
    ProgressBar::new(to_do).with_style(style.expect("the template is valid"))
}
