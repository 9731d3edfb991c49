//! The writer's side of a run: it stores each shard as its last job arrives, and at a stop what
//! there is of the others.

use std::collections::BTreeMap;

use anyhow::Result;
use crossbeam::channel::{Receiver, RecvTimeoutError};

use super::Work;
use super::progress::Progress;
use super::stop::{POLL, Stop};
use super::workers::Message;
use crate::store::{Group, Results, Writer};

struct Gatherer<'a> {
    writer: &'a Writer,
    progress: &'a Progress,
    /// The shards whose jobs are under way.
    open: BTreeMap<Group, Results>,
    work: Work,
}

/// Stores what the workers send, until they have all ended or a `stop` is requested.
pub fn gather(
    receiver: Receiver<Message>,
    writer: &Writer,
    progress: &Progress,
    stop: &Stop,
) -> Result<Work> {
    let mut gatherer = Gatherer { writer, progress, open: BTreeMap::new(), work: Work::default() };
    while !stop.is_requested() {
        match receiver.recv_timeout(POLL) {
            Ok(message) => gatherer.take(message)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    // Only the results that are already waiting: the workers go on sending.
    for message in receiver.try_iter().take(receiver.len()) {
        gatherer.take(message)?;
    }
    let Gatherer { open, mut work, .. } = gatherer;
    for (group, results) in open {
        writer.save(&group, results)?;
    }
    work.interrupted = stop.is_requested();
    work.shortfalls.sort();
    Ok(work)
}

impl Gatherer<'_> {
    fn take(&mut self, message: Message) -> Result<()> {
        let plan = self.writer.database().plan();
        let (group, ended) = match message {
            Message::Begun { group, saved } => (group, saved),
            Message::Ended { job, result, shortfalls } => {
                self.progress.job_ended(job.len());
                self.work.computed += u64::from(result.is_ok());
                if !shortfalls.is_empty() {
                    let names = plan.names(&job).join(", ");
                    self.work.shortfalls.push(format!("{names}: {}", shortfalls.join("; ")));
                }
                (Group::of(&job), Results::from([(job, *result)]))
            }
        };
        let mut results = self.open.remove(&group).unwrap_or_default();
        results.extend(ended);
        if results.len() == plan.count_jobs(&group) {
            return self.writer.save(&group, results);
        }
        self.open.insert(group, results);
        Ok(())
    }
}
