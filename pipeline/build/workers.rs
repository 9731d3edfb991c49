//! The workers: each takes the next job, gathers what it inherits, solves it and sends the result.
//!
//! What a job inherits comes from memory, else from the database, else it is solved on the spot.
//! The last is how a `--shard` part gets the smaller jobs that belong to other parts. A job only
//! ever waits for a smaller one or for a running `solve`, so workers cannot deadlock.

use std::collections::{HashMap, VecDeque};
use std::iter::Enumerate;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Context, Result};
use crossbeam::channel::Sender;
use tsinv_model::{Description, Formula, parts};
use tsinv_synthesis::{Job, Prepared};

use super::Solver;
use super::classes::Classes;
use crate::report::catch_panic;
use crate::store::{Database, Group, Record, Totals, codec};

/// How many jobs a worker sets aside while others solve their classes, before it waits.
const MAX_SET_ASIDE: usize = 32;

pub enum Message {
    /// The jobs of a shard are being handed out, but for those with `saved` results.
    Begun { shard: usize, group: Group, saved: Vec<Option<(Record, Totals)>> },
    /// A job has ended. A failure is a line that names it.
    Ended { shard: usize, slot: usize, result: Box<Result<(Record, Totals), String>> },
}

struct Task {
    shard: usize,
    slot: usize,
    job: Vec<usize>,
}

struct Queue {
    groups: Enumerate<std::vec::IntoIter<Group>>,
    /// The jobs left in the shard that was begun last.
    tasks: VecDeque<Task>,
}

pub struct Workers {
    database: Database,
    prepared: Vec<Prepared>,
    solver: Solver,
    queue: Mutex<Queue>,
    classes: Classes,
    /// The invariants of the jobs that larger jobs inherit from.
    invariants: Mutex<HashMap<Vec<usize>, Arc<[Formula]>>>,
}

impl Workers {
    pub fn new(
        database: Database,
        prepared: Vec<Prepared>,
        groups: Vec<Group>,
        solver: Solver,
    ) -> Self {
        let queue =
            Mutex::new(Queue { groups: groups.into_iter().enumerate(), tasks: VecDeque::new() });
        Self {
            database,
            prepared,
            solver,
            queue,
            classes: Classes::default(),
            invariants: Mutex::default(),
        }
    }

    /// Starts one worker on each thread. They end when no job is left or nobody listens.
    pub fn start(self, pool: &rayon::ThreadPool, sender: Sender<Message>) {
        let workers = Arc::new(self);
        for _ in 0..pool.current_num_threads() {
            let (workers, sender) = (workers.clone(), sender.clone());
            pool.spawn(move || _ = workers.work(&sender));
        }
    }

    fn work(&self, sender: &Sender<Message>) -> Option<()> {
        let mut set_aside: VecDeque<(Task, Job)> = VecDeque::new();
        let finish = |task: Task, job: Result<Job>| {
            let result = catch_panic(|| self.record(&task.job, &job?));
            let names = || self.database.plan().names(&task.job).join(", ");
            let result = Box::new(result.map_err(|error| format!("{}: {error:#}", names())));
            sender.send(Message::Ended { shard: task.shard, slot: task.slot, result }).ok()
        };
        while let Some(task) = self.next(sender) {
            match catch_panic(|| self.job(&task.job)) {
                Ok(job) if self.classes.under_way(&job.class()) => set_aside.push_back((task, job)),
                job => finish(task, job)?,
            }
            while let Some((_, job)) = set_aside.front()
                && (set_aside.len() > MAX_SET_ASIDE || !self.classes.under_way(&job.class()))
            {
                set_aside.pop_front().and_then(|(task, job)| finish(task, Ok(job)))?;
            }
        }
        set_aside.into_iter().try_for_each(|(task, job)| finish(task, Ok(job)))
    }

    fn next(&self, sender: &Sender<Message>) -> Option<Task> {
        let mut queue = self.queue.lock().ok()?;
        while queue.tasks.is_empty() {
            let (shard, group) = queue.groups.next()?;
            let saved = self.database.salvage(&group);
            let jobs = self.database.plan().jobs(&group).enumerate();
            let to_do = jobs.filter(|&(slot, _)| saved[slot].is_none());
            queue.tasks.extend(to_do.map(|(slot, job)| Task { shard, slot, job }));
            sender.send(Message::Begun { shard, group, saved }).ok()?;
        }
        queue.tasks.pop_front()
    }

    /// The problem for the constraints at `members`, with all that it inherits.
    fn job(&self, members: &[usize]) -> Result<Job<'_>> {
        let mut inherited = Vec::new();
        for places in parts(members.len()) {
            let part: Vec<usize> = places.iter().map(|&place| members[place]).collect();
            inherited.extend(self.inherited(&part)?.iter().map(|formula| formula.embed(&places)));
        }
        let constraints: Vec<&Prepared> =
            members.iter().map(|&place| &self.prepared[place]).collect();
        Ok(Job::new(&constraints, &inherited))
    }

    fn inherited(&self, part: &[usize]) -> Result<Arc<[Formula]>> {
        let known =
            self.invariants.lock().unwrap_or_else(PoisonError::into_inner).get(part).cloned();
        if let Some(formulas) = known {
            return Ok(formulas);
        }
        let names = self.database.plan().names(part);
        let description = (self.database.description(&names))
            .or_else(|_| self.solve(part, &self.job(part)?))
            .with_context(|| format!("it needs the job {}", names.join(", ")))?;
        Ok(self.remember(part, &description))
    }

    fn remember(&self, members: &[usize], description: &Description) -> Arc<[Formula]> {
        let formulas: Arc<[Formula]> =
            description.invariants.iter().map(|i| i.formula.clone()).collect();
        let mut invariants = self.invariants.lock().unwrap_or_else(PoisonError::into_inner);
        invariants.insert(members.to_vec(), formulas.clone());
        formulas
    }

    fn solve(&self, members: &[usize], job: &Job) -> Result<Description> {
        let solve = || {
            let names = self.database.plan().names(members);
            let _span = tracing::info_span!("job", names = %names.join(",")).entered();
            catch_panic(|| Ok((self.solver)(job, self.database.settings())?))
        };
        Ok(job.orient(self.classes.result(job.class(), solve)?))
    }

    fn record(&self, members: &[usize], job: &Job) -> Result<(Record, Totals)> {
        let (description, plan) = (self.solve(members, job)?, self.database.plan());
        if members.len() < self.database.arity() {
            self.remember(members, &description);
        }
        let record = Record { key: plan.key(members), bytes: codec::encode(&description) };
        Ok((record, Totals::of(&plan.names(members), &description)))
    }
}
