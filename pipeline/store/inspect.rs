//! Reads the files of one group of jobs: its shard or, while that is not whole, what a run left of
//! it in `partial/`.

use std::collections::{BTreeMap, HashMap};
use std::io::ErrorKind;
use std::sync::{Arc, PoisonError};

use anyhow::{Context, Result, anyhow};
use tsinv_model::internal::Description;

use super::fault::{Failure, Fault};
use super::limits::MAX_FILE_BYTES;
use super::shard::{Done, Key, Shard};
use super::{Database, FAILED, Group, PARTIAL, Record, SHARDS, Totals, codec, records};

/// The most characters that are read of the cause of a failure.
const MAX_CAUSE_CHARS: usize = 1000;

/// What there is of a group whose shard is not whole.
pub struct Remains {
    /// The jobs whose results an outdated or a partial shard still holds.
    pub saved: HashMap<Vec<usize>, Done>,
    /// The other jobs, as far as they failed when they were last tried.
    pub failures: Vec<Failure>,
}

impl Database {
    pub(super) fn shard_path(&self, group: &Group) -> String {
        format!("{SHARDS}/{}", self.plan().file_name(group))
    }

    /// The file for the finished jobs of `group`, while others are not.
    pub(super) fn partial_path(&self, group: &Group) -> String {
        format!("{PARTIAL}/{}", self.plan().file_name(group))
    }

    /// The file for the key and the cause of each failed job of `group`.
    pub(super) fn failures_path(&self, group: &Group) -> String {
        self.partial_path(group).replace(".shard", FAILED)
    }

    /// The shard of `group`, or what is wrong with it. The outer error is one of I/O.
    pub(super) fn inspect(&self, group: &Group) -> Result<Result<Shard, Fault>> {
        let path = self.shard_path(group);
        let bytes = match self.disk().read(&path, MAX_FILE_BYTES) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Err(Fault::Missing)),
            Err(error) if error.kind() == ErrorKind::FileTooLarge => {
                return Ok(Err(Fault::Damaged(error.to_string())));
            }
            Err(error) => {
                return Err(error)
                    .context(format!("cannot read {}", self.path().join(path).display()));
            }
        };
        let keys = self.plan().jobs(group).map(|job| self.plan().key(&job));
        Ok(match Shard::from_bytes(&bytes) {
            Err(reason) => Err(Fault::Damaged(reason.to_string())),
            Ok(shard) if shard.records.iter().map(|record| record.key).eq(keys) => Ok(shard),
            Ok(_) => Err(Fault::Outdated),
        })
    }

    /// The same, from memory if it is the shard of its size that was read last.
    fn inspect_again(&self, group: &Group) -> Result<Result<Arc<Shard>, Fault>> {
        let mut last = self.memo.shards.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, shard)) = last.get(&group.size()).filter(|(read, _)| read == group) {
            return Ok(Ok(shard.clone()));
        }
        let shard = self.inspect(group)?.map(Arc::new);
        last.extend(shard.iter().map(|shard| (group.size(), (group.clone(), shard.clone()))));
        Ok(shard)
    }

    pub(super) fn shard(&self, group: &Group) -> Result<Shard> {
        let unusable = |fault| self.unusable(group, fault, &self.remains(group).failures);
        self.inspect(group)?.map_err(unusable)
    }

    /// The record of `job`, also if other jobs of its shard are not done.
    pub(super) fn record(&self, job: &[usize]) -> Result<Record> {
        let (group, key) = (Group::of(job), self.plan().key(job));
        let is_wanted = |record: &Record| record.key == key;
        let fault = match self.inspect_again(&group)? {
            Ok(shard) => {
                let record = shard.records.iter().find(|record| is_wanted(record));
                return record.cloned().context("a whole shard holds each of its jobs");
            }
            Err(fault) => fault,
        };
        let saved = self.records_in(&self.partial_path(&group)).into_iter().find(is_wanted);
        saved.ok_or_else(|| {
            let failure = self.causes(&group).get(&key).map(|cause| self.failure(job, cause));
            self.unusable(&group, fault, failure.as_slice())
        })
    }

    pub(super) fn decode(&self, job: &[usize], record: &Record) -> Result<Description> {
        records::decode(&record.bytes).with_context(|| {
            let path = self.path().join(self.shard_path(&Group::of(job)));
            format!("{} is damaged at {}", path.display(), self.plan().names(job).join(", "))
        })
    }

    pub(crate) fn remains(&self, group: &Group) -> Remains {
        let paths = [self.shard_path(group), self.partial_path(group)];
        let records = paths.iter().flat_map(|path| self.records_in(path));
        let mut records: HashMap<Key, Record> = records.map(|r| (r.key, r)).collect();
        let causes = self.causes(group);
        let mut remains = Remains { saved: HashMap::new(), failures: Vec::new() };
        if records.is_empty() && causes.is_empty() {
            return remains;
        }
        for job in self.plan().jobs(group) {
            let key = self.plan().key(&job);
            if let Some(record) = records.remove(&key)
                && let Ok(description) = self.decode(&job, &record)
            {
                let totals = Totals::of(&self.plan().names(&job), &description);
                remains.saved.insert(job, (record, totals));
            } else if let Some(cause) = causes.get(&key) {
                remains.failures.push(self.failure(&job, cause));
            }
        }
        remains
    }

    /// The error for a reader that needs the shard of `group`, which lacks the jobs that `failed`.
    fn unusable(&self, group: &Group, fault: Fault, failed: &[Failure]) -> anyhow::Error {
        let path = self.path().join(self.shard_path(group));
        let path = path.display();
        match self.require_whole() {
            _ if !failed.is_empty() => anyhow!("{path} {fault}; {}", Failure::report(failed)),
            Err(only_a_part) => anyhow!("{path} {fault}; {only_a_part}"),
            Ok(()) => anyhow!(
                "{path} {fault}; the database is not finished, and `tsinv run` redoes this shard"
            ),
        }
    }

    /// The records in the file at `path`, or none if it is not intact.
    fn records_in(&self, path: &str) -> Vec<Record> {
        let Ok(bytes) = self.disk().read(path, MAX_FILE_BYTES) else { return Vec::new() };
        Shard::from_bytes(&bytes).map_or(Vec::new(), |shard| shard.records)
    }

    /// The cause of each failure in `group`, by the job's key, so that none outlives its settings.
    fn causes(&self, group: &Group) -> BTreeMap<Key, String> {
        let bytes = self.disk().read(&self.failures_path(group), MAX_FILE_BYTES);
        bytes.ok().and_then(|bytes| codec::decode(&bytes).ok()).unwrap_or_default()
    }

    fn failure(&self, job: &[usize], cause: &str) -> Failure {
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        Failure {
            constraints: self.plan().names(job).into_iter().map(String::from).collect(),
            cause: cause.chars().take(MAX_CAUSE_CHARS).map(printable).collect(),
        }
    }
}
