//! The jobs that a manifest asks for, and how they are grouped into shards and parts.
//!
//! A job is a set of constraints with one signature. Jobs that differ only in their last name
//! share a shard, and shards are dealt to parts in turn. All of it follows from the manifest, so
//! every machine arrives at the same files. Jobs are generated as needed, never listed.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use tsinv_model::MAX_RESULTS;

use super::shard::Key;
use super::{Manifest, codec};
use crate::names::Named;

/// What jobs of each size are called.
pub const SIZES: [&str; MAX_RESULTS] = ["single", "pair", "triple", "quadruple"];

/// The share of the shards that one `run --shard` builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub index: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok();
        match text.split_once('/').map(|(index, count)| (number(index), number(count))) {
            Some((Some(index), Some(count))) if index < count => Ok(Self { index, count }),
            Some((Some(_), Some(_))) => Err("I counts from 0, so it must be less than N"),
            _ => Err("it takes two numbers, as in 0/8"),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The jobs of one shard. A constraint is given by its place in the manifest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// The constraints that all its jobs start with.
    pub prefix: Vec<usize>,
}

pub struct Plan {
    pub manifest: Manifest,
    /// For each constraint, the first that has its signature.
    signatures: Vec<usize>,
    /// For each constraint, a digest of its name and meaning, the settings and what is given.
    digests: Vec<blake3::Hash>,
}

impl Plan {
    pub fn new(manifest: Manifest) -> Self {
        // Values or rules bring all constraints to one alphabet.
        let given = (!manifest.given.assumes_nothing()).then(|| manifest.given.fingerprint());
        let signature = |named: &Named| given.is_none().then(|| named.signature());
        let all: Vec<_> = manifest.constraints.iter().map(signature).collect();
        let first = |own| all.iter().take_while(|&other| other != own).count();
        let digest = |entry| {
            let mut bytes = codec::encode(&(manifest.algorithm, manifest.settings, entry));
            bytes.extend(given.iter().flatten());
            blake3::hash(&bytes)
        };
        let digests = manifest.fingerprints.iter().map(digest).collect();
        Self { signatures: all.iter().map(first).collect(), digests, manifest }
    }

    /// The shards of this part: smaller jobs first, then by name.
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        let mut level = vec![Group { prefix: Vec::new() }];
        let mut all = Vec::new();
        for size in 1..=self.manifest.arity {
            if size > 1 {
                let longer = level.iter().flat_map(|group| self.jobs(group));
                level = longer.map(|prefix| Group { prefix }).collect();
            }
            level.retain(|group| self.jobs(group).next().is_some());
            all.extend(level.iter().cloned());
        }
        let Part { index, count } = self.manifest.part;
        all.into_iter().skip(index).step_by(count)
    }

    /// The jobs of `group`, by name.
    pub fn jobs(&self, group: &Group) -> impl Iterator<Item = Vec<usize>> {
        let last = group.prefix.last().copied();
        (last.map_or(0, |last| last + 1)..self.signatures.len())
            .filter(move |&next| last.is_none_or(|last| self.share_signature(last, next)))
            .map(|next| [&group.prefix[..], &[next]].concat())
    }

    pub fn share_signature(&self, a: usize, b: usize) -> bool {
        self.signatures[a] == self.signatures[b]
    }

    pub fn key(&self, job: &[usize]) -> Key {
        let mut hasher = blake3::Hasher::new();
        for &constraint in job {
            hasher.update(self.digests[constraint].as_bytes());
        }
        hasher.finalize().into()
    }

    pub fn names(&self, job: &[usize]) -> Vec<&str> {
        job.iter().map(|&constraint| self.manifest.constraints[constraint].name.as_str()).collect()
    }

    /// The file name of the shard of `group`, such as `pairs-nb_peak.shard`.
    pub fn file_name(&self, group: &Group) -> String {
        let mut name = format!("{}s", SIZES[group.prefix.len()]);
        self.names(&group.prefix).iter().for_each(|part| name.extend(["-", part]));
        // Names that differ only in case must not share a file where the file system ignores it.
        if name.contains(char::is_uppercase) {
            name = format!("{name}.{}", &blake3::hash(name.as_bytes()).to_hex()[..8]);
        }
        name + ".shard"
    }
}

impl Group {
    /// The group that `job` is in.
    pub fn of(job: &[usize]) -> Self {
        Self { prefix: job[..job.len() - 1].to_vec() }
    }
}
