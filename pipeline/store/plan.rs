//! The jobs that a manifest asks for, and how they are grouped into shards and parts.
//!
//! A job is a set of constraints that read the same letters. Jobs that differ only in their last
//! name share a shard, and shards are dealt to parts in turn. All of it follows from the manifest,
//! so every machine arrives at the same files. Jobs are generated as needed, never listed.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use tsinv_model::internal::Given;

use super::limits::{MAX_CONSTRAINTS, MAX_NAME_BYTES, MAX_SHARDS};
use super::shard::Key;
use super::{Manifest, Part, SIZES, codec};
use crate::names::Named;

/// The jobs of one shard. A constraint is given by its place in the manifest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    /// The constraints that all its jobs start with.
    pub prefix: Vec<usize>,
}

impl Group {
    /// The group that `job` is in.
    pub fn of(job: &[usize]) -> Self {
        Self { prefix: job[..job.len() - 1].to_vec() }
    }

    /// The number of constraints in each of its jobs.
    pub fn size(&self) -> usize {
        self.prefix.len() + 1
    }
}

/// The smaller jobs that `job` inherits from, each with the places that its members have in `job`.
pub fn subsets<T: Clone>(job: &[T]) -> impl Iterator<Item = (Vec<T>, Vec<usize>)> {
    let members = |places: &[usize]| places.iter().map(|&place| job[place].clone()).collect();
    tsinv_model::internal::parts(job.len())
        .into_iter()
        .map(move |places| (members(&places), places))
}

pub struct Plan {
    pub manifest: Manifest,
    /// All constraints, which are the jobs of the shard of singles.
    all: Vec<usize>,
    /// The sets of constraints that read the same letters, each sorted.
    kinds: Vec<Vec<usize>>,
    /// For each constraint, its place in `kinds`.
    kind_of: Vec<usize>,
    /// For each constraint, a digest of its name and definition, the settings and what is given.
    digests: Vec<blake3::Hash>,
}

impl Plan {
    /// It fails if `manifest` asks for more than a database can hold.
    pub fn new(manifest: Manifest) -> Result<Self> {
        let given = (!manifest.given.assumes_nothing()).then(|| manifest.given.fingerprint());
        let digest = |entry| {
            let mut bytes = codec::encode(&(manifest.algorithm, manifest.settings, entry));
            bytes.extend(given.iter().flatten());
            blake3::hash(&bytes)
        };
        let digests = manifest.fingerprints.iter().map(digest).collect();
        Self::check_size(&manifest.constraints, &manifest.given, manifest.arity)?;
        let all = Vec::from_iter(0..manifest.constraints.len());
        let kinds = kinds(&manifest.constraints, &manifest.given);
        let mut kind_of = vec![0; all.len()];
        for (kind, members) in kinds.iter().enumerate() {
            members.iter().for_each(|&constraint| kind_of[constraint] = kind);
        }
        let plan = Self { manifest, all, kinds, kind_of, digests };
        plan.check_names()?;
        Ok(plan)
    }

    /// Refuses too many constraints or shards. It builds no automaton, so it can come first.
    pub fn check_size(constraints: &[Named], given: &Given, arity: usize) -> Result<()> {
        let count = constraints.len();
        ensure!(
            count <= MAX_CONSTRAINTS,
            "it has {count} constraints; the limit is {MAX_CONSTRAINTS}"
        );
        // Besides the singles, there is a shard for each smaller job that a constraint can follow.
        let prefixes =
            |kind: &Vec<usize>| (1..arity).map(|size| choose(kind.len() - 1, size)).sum::<u64>();
        let shards = 1 + kinds(constraints, given).iter().map(prefixes).sum::<u64>();
        ensure!(
            shards <= MAX_SHARDS,
            "{count} constraints with arity = {arity} need more than {MAX_SHARDS} shards, which is \
             the limit"
        );
        Ok(())
    }

    fn check_names(&self) -> Result<()> {
        let check_name = |name: &str| {
            let length = name.len();
            ensure!(
                length <= MAX_NAME_BYTES,
                "the name `{name:.40}…` has {length} characters; the limit is {MAX_NAME_BYTES}"
            );
            Ok(())
        };
        self.manifest.constraints.iter().try_for_each(|named| check_name(&named.name))?;
        self.all_groups().try_for_each(|group| check_name(&self.file_name(&group)))
    }

    /// The shards of this part: smaller jobs first, then by name.
    pub fn groups(&self) -> impl Iterator<Item = Group> {
        let Part { index, count } = self.manifest.part;
        self.all_groups().skip(index).step_by(count)
    }

    fn all_groups(&self) -> impl Iterator<Item = Group> {
        (1..=self.manifest.arity).flat_map(|size| self.groups_of_size(size))
    }

    /// Each job that is smaller by one starts a group, unless no constraint can follow it.
    fn groups_of_size(&self, size: usize) -> Box<dyn Iterator<Item = Group> + '_> {
        let prefixes: Box<dyn Iterator<Item = Vec<usize>>> = match size {
            1 => Box::new([Vec::new()].into_iter()),
            _ => Box::new(self.groups_of_size(size - 1).flat_map(|group| self.jobs(&group))),
        };
        Box::new(prefixes.map(|prefix| Group { prefix }).filter(|group| self.count_jobs(group) > 0))
    }

    /// The last constraint of each job of `group`.
    fn endings(&self, group: &Group) -> &[usize] {
        let Some(&last) = group.prefix.last() else { return &self.all };
        let alike = &self.kinds[self.kind_of[last]];
        &alike[alike.partition_point(|&other| other <= last)..]
    }

    pub fn count_jobs(&self, group: &Group) -> usize {
        self.endings(group).len()
    }

    /// The jobs of `group`, by name.
    pub fn jobs<'a>(&'a self, group: &Group) -> impl Iterator<Item = Vec<usize>> + use<'a> {
        let prefix = group.prefix.clone();
        self.endings(group).iter().map(move |&last| [&prefix[..], &[last]].concat())
    }

    pub fn share_signature(&self, a: usize, b: usize) -> bool {
        self.kind_of[a] == self.kind_of[b]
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
        self.names(&group.prefix).iter().for_each(|member| name.extend(["-", member]));
        // Names that differ only in case must not share a file where the file system ignores it.
        if name.contains(char::is_uppercase) {
            name = format!("{name}.{}", &blake3::hash(name.as_bytes()).to_hex()[..8]);
        }
        name + ".shard"
    }
}

/// The number of ways to choose `size` of `count` things.
fn choose(count: usize, size: usize) -> u64 {
    (0..size).fold(1, |ways, taken| ways * count.saturating_sub(taken) as u64 / (taken as u64 + 1))
}

/// The places of `constraints` by the letters that they read. Values or rules bring all to one
/// alphabet.
fn kinds(constraints: &[Named], given: &Given) -> Vec<Vec<usize>> {
    let mut kinds: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (place, named) in constraints.iter().enumerate() {
        kinds.entry(named.kind(given)).or_default().push(place);
    }
    kinds.into_values().collect()
}
