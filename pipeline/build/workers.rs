//! The workers: each takes the next job, gathers what it inherits, solves it and sends the result.
//!
//! What a job inherits comes from memory, else from the database, else it is solved on the spot.
//! The last is how a `--shard` part gets the smaller jobs that belong to other parts. A job only
//! ever waits for a smaller one or for a running `solve`, so workers cannot deadlock.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result, anyhow};
use crossbeam::channel::{SendError, Sender};
use tsinv_model::internal::{Description, Formula};
use tsinv_synthesis::internal::{Class, Job, Prepared};

use super::classes::Classes;
use super::{Solved, Solver};
use crate::report::catch_panic;
use crate::store::{Database, Done, Group, Record, Results, Totals, records, subsets};

/// How many jobs a worker sets aside while others solve their classes, before it waits.
const MAX_SET_ASIDE: usize = 32;

pub enum Message {
    /// The jobs of a shard are being handed out, but for those with `saved` results.
    Begun { group: Group, saved: Results },
    /// A job has ended, with its result or the cause of its failure, and the limits that it met.
    Ended { job: Vec<usize>, result: Box<Result<Done, String>>, shortfalls: Vec<String> },
}

/// Nobody listens to the workers any more.
struct Closed;

impl<T> From<SendError<T>> for Closed {
    fn from(_: SendError<T>) -> Self {
        Self
    }
}

/// A job with all that it inherits, ready to be solved.
struct Task<'a> {
    /// The places of its constraints in the manifest.
    members: Vec<usize>,
    job: Job<'a>,
    class: Class,
}

struct Queue {
    groups: std::vec::IntoIter<Group>,
    /// The jobs left in the shard that was begun last.
    jobs: VecDeque<Vec<usize>>,
}

type Inherited = HashMap<Vec<usize>, Arc<[Formula]>>;

pub struct Workers {
    database: Database,
    /// Each constraint, or why its automaton cannot be built.
    prepared: Vec<Result<Prepared>>,
    solver: Solver,
    queue: Mutex<Queue>,
    classes: Classes,
    /// The invariants of the jobs that larger jobs inherit from.
    invariants: Mutex<Inherited>,
}

impl Workers {
    pub fn new(
        database: Database,
        prepared: Vec<Result<Prepared>>,
        groups: Vec<Group>,
        solver: Solver,
    ) -> Self {
        let queue = Mutex::new(Queue { groups: groups.into_iter(), jobs: VecDeque::new() });
        let (classes, invariants) = Default::default();
        Self { database, prepared, solver, queue, classes, invariants }
    }

    /// Starts one worker on each thread. They end when no job is left or nobody listens.
    pub fn start(self, pool: &rayon::ThreadPool, sender: Sender<Message>) {
        let workers = Arc::new(self);
        for _ in 0..pool.current_num_threads() {
            let (workers, sender) = (workers.clone(), sender.clone());
            pool.spawn(move || _ = workers.work(&sender));
        }
    }

    /// A job whose class another worker is solving is set aside, so that this one need not wait.
    fn work(&self, sender: &Sender<Message>) -> Result<(), Closed> {
        let mut set_aside: VecDeque<Task> = VecDeque::new();
        while let Some(members) = self.next(sender)? {
            match catch_panic(|| self.task(&members)) {
                Ok(task) if self.classes.under_way(&task.class) => set_aside.push_back(task),
                Ok(task) => sender.send(self.finish(task))?,
                Err(error) => sender.send(failed(members, &error))?,
            }
            let crowded = set_aside.len() > MAX_SET_ASIDE;
            let is_due = |task: &mut Task| crowded || !self.classes.under_way(&task.class);
            while let Some(task) = set_aside.pop_front_if(is_due) {
                sender.send(self.finish(task))?;
            }
        }
        for task in set_aside {
            sender.send(self.finish(task))?;
        }
        Ok(())
    }

    /// The next job to do. It begins a shard when those of the last are all taken.
    fn next(&self, sender: &Sender<Message>) -> Result<Option<Vec<usize>>, Closed> {
        let mut queue = self.queue.lock().map_err(|_| Closed)?;
        while queue.jobs.is_empty()
            && let Some(group) = queue.groups.next()
        {
            let saved = self.database.remains(&group).saved;
            queue
                .jobs
                .extend(self.database.plan().jobs(&group).filter(|job| !saved.contains_key(job)));
            let saved = saved.into_iter().map(|(job, done)| (job, Ok(done))).collect();
            sender.send(Message::Begun { group, saved })?;
        }
        Ok(queue.jobs.pop_front())
    }

    fn task(&self, members: &[usize]) -> Result<Task<'_>> {
        let mut inherited = Vec::new();
        for (subset, places) in subsets(members) {
            inherited.extend(self.inherited(&subset)?.iter().map(|formula| formula.embed(&places)));
        }
        let prepared = |&place: &usize| self.prepared[place].as_ref().map_err(|e| anyhow!("{e:#}"));
        let constraints: Vec<&Prepared> = members.iter().map(prepared).collect::<Result<_>>()?;
        let job = Job::new(&constraints, &inherited);
        Ok(Task { members: members.to_vec(), class: job.class(), job })
    }

    fn invariants(&self) -> MutexGuard<'_, Inherited> {
        self.invariants.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn inherited(&self, subset: &[usize]) -> Result<Arc<[Formula]>> {
        if let Some(formulas) = self.invariants().get(subset) {
            return Ok(formulas.clone());
        }
        let names = self.database.plan().names(subset);
        let solve = |_| anyhow::Ok(self.solve(&self.task(subset)?)?.description);
        let description = (self.database.unchecked(subset).or_else(solve))
            .with_context(|| format!("it needs the job {}", names.join(", ")))?;
        Ok(self.remember(subset, &description))
    }

    fn remember(&self, members: &[usize], description: &Description) -> Arc<[Formula]> {
        let formulas: Arc<[Formula]> =
            description.invariants.iter().map(|invariant| invariant.formula.clone()).collect();
        self.invariants().insert(members.to_vec(), formulas.clone());
        formulas
    }

    fn solve(&self, task: &Task) -> Result<Solved> {
        let solve_class = || {
            let names = self.database.plan().names(&task.members);
            let _span = tracing::info_span!("job", names = %names.join(",")).entered();
            catch_panic(|| (self.solver)(&task.job, self.database.settings()))
        };
        let Solved { description, shortfalls } = self.classes.result(task.class, solve_class)?;
        Ok(Solved {
            description: task.job.finish(description, self.database.settings()),
            shortfalls,
        })
    }

    fn finish(&self, task: Task) -> Message {
        let Solved { description, shortfalls } = match catch_panic(|| self.solve(&task)) {
            Ok(solved) => solved,
            Err(error) => return failed(task.members, &error),
        };
        let (job, plan) = (task.members, self.database.plan());
        if job.len() < self.database.arity() {
            self.remember(&job, &description);
        }
        let record = Record { key: plan.key(&job), bytes: records::encode(&description) };
        let totals = Totals::of(&plan.names(&job), &description);
        Message::Ended { job, result: Box::new(Ok((record, totals))), shortfalls }
    }
}

fn failed(job: Vec<usize>, error: &anyhow::Error) -> Message {
    Message::Ended { job, result: Box::new(Err(format!("{error:#}"))), shortfalls: Vec::new() }
}
