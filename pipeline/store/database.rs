//! Reads a database. It takes no lock: shards appear atomically, and each is checked against the
//! manifest as it is read.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use tsinv_model::{Constraint, Description, Formula, Given, Signature, parts};
use tsinv_synthesis::Settings;

use super::archive::{Archive, RELEASE};
use super::disk::if_present;
use super::plan::Plan;
use super::shard::Shard;
use super::{
    DamagedManifest, Disk, Folder, Group, MANIFEST, Manifest, PARTIAL, Part, Record, SHARDS,
    Totals, codec, writer,
};
use crate::names::{self, Named};

/// A database that is open for reading.
#[derive(Clone)]
pub struct Database {
    disk: Arc<dyn Disk>,
    plan: Arc<Plan>,
}

/// Why a shard cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("is missing")]
    Missing,
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is outdated: it was built for other settings or definitions")]
    Outdated,
}

impl Fault {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Damaged(_) => "damaged",
            Self::Outdated => "outdated",
        }
    }
}

impl Database {
    /// Opens a database's folder, a .tar.gz of one, or the folder of a release.
    pub fn open(path: &Path) -> Result<Self> {
        let released = path.join(RELEASE).is_file() && !path.join(MANIFEST).exists();
        let file = if released { path.join(RELEASE) } else { path.into() };
        if !file.is_file() {
            return Self::on(Arc::new(Folder::new(path)));
        }
        let problem =
            || format!("{} is neither a database's folder nor a .tar.gz of one", file.display());
        Self::on(Arc::new(Archive::open(&file).with_context(problem)?))
    }

    pub(crate) fn on(disk: Arc<dyn Disk>) -> Result<Self> {
        let (root, path) = (disk.root().display(), disk.root().join(MANIFEST));
        let bytes = if_present(disk.read(MANIFEST));
        let manifest = match bytes.with_context(|| format!("cannot read {}", path.display()))? {
            Some(bytes) => Manifest::from_bytes(&bytes, &path),
            None => Err(DamagedManifest { path, reason: "it is missing".into() }.into()),
        };
        match manifest {
            Ok(manifest) => Ok(Self::with(disk, manifest)),
            Err(error) if !error.is::<DamagedManifest>() => Err(error),
            Err(error) => match writer::contents(&*disk)? {
                writer::Contents::Ours => Err(error),
                writer::Contents::Nothing => {
                    bail!("there is no database at {root}; `tsinv run` builds one")
                }
                writer::Contents::Other(name) => {
                    bail!("{root} is not a tsinv database: it holds `{name}`")
                }
            },
        }
    }

    pub(super) fn with(disk: Arc<dyn Disk>, manifest: Manifest) -> Self {
        Self { disk, plan: Arc::new(Plan::new(manifest)) }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.disk.root()
    }

    /// The settings that it was built with.
    pub fn settings(&self) -> &Settings {
        &self.plan.manifest.settings
    }

    /// The most constraints that it describes together.
    pub fn arity(&self) -> usize {
        self.plan.manifest.arity
    }

    /// Its constraints, sorted by name.
    pub fn definitions(&self) -> &[Named] {
        &self.plan.manifest.constraints
    }

    /// The values and the rules that all its invariants assume.
    pub fn given(&self) -> &Given {
        &self.plan.manifest.given
    }

    /// The letters of the words that it stores for these constraints together.
    pub fn signature(&self, names: &[impl AsRef<str>]) -> Result<Signature> {
        let job = self.job(names)?;
        let definitions: Vec<_> = job.iter().map(|&i| &self.definitions()[i].definition).collect();
        Ok(self.given().signature(&definitions)?)
    }

    /// The sets among `names`, which are sorted, that it describes together: each as its places in
    /// `names`, smallest sets first.
    pub fn jobs_among(&self, names: &[impl AsRef<str>]) -> Result<Vec<Vec<usize>>> {
        let find = |name: &_| names::find(AsRef::<str>::as_ref(name), self.definitions());
        let members: Vec<usize> = names.iter().map(find).collect::<Result<_>>()?;
        let mut jobs: Vec<Vec<usize>> = (0..members.len()).map(|place| vec![place]).collect();
        let mut next = 0;
        while let Some(job) = jobs.get(next).filter(|job| job.len() < self.arity()).cloned() {
            let last = job[job.len() - 1];
            let alike = (last + 1..members.len())
                .filter(|&place| self.plan.share_signature(members[last], members[place]));
            jobs.extend(alike.map(|place| [&job[..], &[place]].concat()));
            next += 1;
        }
        Ok(jobs)
    }

    /// Builds the constraint `name`, under what is given. The error for an unknown one names the
    /// nearest.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        self.definitions()[names::find(name, self.definitions())?].under(self.given())
    }

    /// What is stored for exactly these constraints, whose `names` are sorted. It reads one shard.
    pub fn description(&self, names: &[impl AsRef<str>]) -> Result<Description> {
        let job = self.job(names)?;
        let (group, key) = (Group::of(&job), self.plan.key(&job));
        let record = match self.inspect(&group)? {
            Ok(shard) => shard.records.into_iter().find(|record| record.key == key),
            Err(fault) => {
                let saved = self.read(PARTIAL, &group).into_iter().find(|record| record.key == key);
                Some(saved.ok_or_else(|| self.unusable(&group, fault))?)
            }
        };
        self.decode(&job, &record.context("a whole shard holds each of its jobs")?)
    }

    /// All invariants of these constraints together, whose `names` are sorted: those of each
    /// proper subset and then their own, with result i for name i.
    pub fn known(&self, names: &[impl AsRef<str>]) -> Result<Vec<Formula>> {
        let own = self.description(names)?;
        let mut known = Vec::new();
        for places in parts(names.len()) {
            let part: Vec<&str> = places.iter().map(|&place| names[place].as_ref()).collect();
            let invariants = self.description(&part)?.invariants;
            known.extend(invariants.iter().map(|invariant| invariant.formula.embed(&places)));
        }
        known.extend(own.invariants.into_iter().map(|invariant| invariant.formula));
        Ok(known)
    }

    /// Fails, naming a shard, unless every job is there and intact.
    pub fn require_finished(&self) -> Result<()> {
        self.require_whole()?;
        self.plan.groups().try_for_each(|group| self.shard(&group).map(drop))
    }

    /// Visits every job with its sorted names: smaller jobs first, then by name. It holds one shard
    /// at a time, and fails at the first that is not whole.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(&[&str], Description) -> Result<()>,
    ) -> Result<()> {
        self.require_whole()?;
        for group in self.plan.groups() {
            for (job, record) in self.plan.jobs(&group).zip(self.shard(&group)?.records) {
                visit(&self.plan.names(&job), self.decode(&job, &record)?)?;
            }
        }
        Ok(())
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(super) fn require_whole(&self) -> Result<()> {
        let (path, part) = (self.path().display(), self.plan.manifest.part);
        ensure!(
            part == Part::WHOLE,
            "{path} is only part {part} of a database; `tsinv merge` joins the parts"
        );
        Ok(())
    }

    fn job(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
        let find = |name: &_| names::find(AsRef::<str>::as_ref(name), self.definitions());
        let job: Vec<usize> = names.iter().map(find).collect::<Result<_>>()?;
        let (path, size, arity) = (self.path().display(), job.len(), self.arity());
        ensure!(
            (1..=arity).contains(&size),
            "{path} was built with arity = {arity}, so it does not describe {size} constraints together"
        );
        for pair in job.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|place| &self.definitions()[place].name);
            ensure!(a != b, "`{a}` is named twice");
            ensure!(a < b, "the names must be sorted, and `{b}` comes before `{a}`");
            ensure!(
                self.plan.share_signature(pair[0], pair[1]),
                "`{a}` and `{b}` read different signatures, so they are not described together"
            );
        }
        Ok(job)
    }

    pub(super) fn shard_path(&self, group: &Group) -> String {
        format!("{SHARDS}/{}", self.plan.file_name(group))
    }

    /// The shard of `group`, or what is wrong with it. The outer error is one of I/O.
    pub(super) fn inspect(&self, group: &Group) -> Result<Result<Shard, Fault>> {
        let path = self.shard_path(group);
        let bytes = if_present(self.disk.read(&path))
            .with_context(|| format!("cannot read {}", self.path().join(&path).display()))?;
        let keys = self.plan.jobs(group).map(|job| self.plan.key(&job));
        Ok(match bytes.as_deref().map(Shard::from_bytes) {
            None => Err(Fault::Missing),
            Some(Err(reason)) => Err(Fault::Damaged(reason.to_string())),
            Some(Ok(shard)) if shard.records.iter().map(|record| record.key).eq(keys) => Ok(shard),
            Some(Ok(_)) => Err(Fault::Outdated),
        })
    }

    pub(super) fn shard(&self, group: &Group) -> Result<Shard> {
        self.inspect(group)?.map_err(|fault| self.unusable(group, fault))
    }

    fn unusable(&self, group: &Group, fault: Fault) -> anyhow::Error {
        let path = self.path().join(self.shard_path(group));
        let advice = self.require_whole().err().map(|error| error.to_string());
        let advice = advice
            .as_deref()
            .unwrap_or("the database is not finished, and `tsinv run` redoes this shard");
        anyhow!("{} {fault}; {advice}", path.display())
    }

    pub(super) fn decode(&self, job: &[usize], record: &Record) -> Result<Description> {
        codec::decode(&record.bytes).with_context(|| {
            let path = self.path().join(self.shard_path(&Group::of(job)));
            format!("{} is damaged at {}", path.display(), self.plan.names(job).join(", "))
        })
    }

    /// The records in the file of `group` in `folder`, or none if it is not intact.
    fn read(&self, folder: &str, group: &Group) -> Vec<Record> {
        let bytes = self.disk.read(&format!("{folder}/{}", self.plan.file_name(group)));
        Shard::from_bytes(&bytes.unwrap_or_default()).map_or(Vec::new(), |shard| shard.records)
    }

    /// For each job of `group`, its result if an outdated or a partial shard still holds it.
    pub(crate) fn salvage(&self, group: &Group) -> Vec<Option<(Record, Totals)>> {
        let records = [SHARDS, PARTIAL].into_iter().flat_map(|folder| self.read(folder, group));
        let mut saved: HashMap<_, _> = records.map(|record| (record.key, record)).collect();
        let result = |job: Vec<usize>| {
            let record = saved.remove(&self.plan.key(&job))?;
            let totals = Totals::of(&self.plan.names(&job), &codec::decode(&record.bytes).ok()?);
            Some((record, totals))
        };
        self.plan.jobs(group).map(result).collect()
    }
}
