//! Reads a database. It takes no lock: shards appear atomically, and each is checked against the
//! manifest as it is read.

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::{Result, bail, ensure};
use tsinv_checker::Checker;
use tsinv_model::internal::{Alphabet, Constraint, Description, Formula, Given};
use tsinv_synthesis::internal::Settings;

use super::archive::{self, RELEASE};
use super::constraints::Constraints;
use super::contents::Contents;
use super::{DamagedManifest, Disk, Folder, Group, MANIFEST, Manifest, Part, Plan, Shard};
use crate::names::{self, Named};

/// A database that is open for reading.
#[derive(Clone)]
pub struct Database {
    disk: Arc<dyn Disk>,
    plan: Arc<Plan>,
    pub(super) memo: Arc<Memo>,
}

/// What has been read, built and confirmed, so that it is not done again.
pub(super) struct Memo {
    /// The whole shard of each size of job that was read last.
    pub shards: Mutex<HashMap<usize, (Group, Arc<Shard>)>>,
    pub constraints: Constraints,
    pub checker: Checker,
    /// The confirmed invariants of the jobs that others have inherited from.
    pub confirmed: Mutex<HashMap<Vec<usize>, Arc<[Formula]>>>,
}

impl Database {
    /// Opens a database's folder, a .tar.gz of one, or the folder of a release.
    pub fn open(path: &Path) -> Result<Self> {
        let released = path.join(RELEASE).is_file() && !path.join(MANIFEST).exists();
        let file = if released { path.join(RELEASE) } else { path.into() };
        if !file.is_file() {
            return Self::on(Arc::new(Folder::new(path)));
        }
        Self::on(Arc::new(archive::open(&file)?))
    }

    pub fn on(disk: Arc<dyn Disk>) -> Result<Self> {
        let (root, path) = (disk.root().display(), disk.root().join(MANIFEST));
        match Manifest::read(&*disk) {
            Ok(manifest) => {
                let plan =
                    Plan::new(manifest).map_err(|limit| DamagedManifest::new(&path, limit))?;
                Ok(Self::with(disk, plan))
            }
            Err(error) if !error.is::<DamagedManifest>() => Err(error),
            Err(error) => match Contents::of(&*disk)? {
                Contents::Ours => Err(error),
                Contents::Nothing => {
                    bail!("there is no database at {root}; `tsinv run` builds one")
                }
                Contents::Other(name) => bail!("{root} is not a tsinv database: it holds `{name}`"),
            },
        }
    }

    pub(super) fn with(disk: Arc<dyn Disk>, plan: Plan) -> Self {
        let (shards, checker, confirmed) = Default::default();
        let memo = Memo { shards, constraints: Constraints::of(&plan), checker, confirmed };
        Self { disk, plan: Arc::new(plan), memo: Arc::new(memo) }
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
    pub fn alphabet(&self, names: &[impl AsRef<str>]) -> Result<Alphabet> {
        let job = self.job(names)?;
        let definitions: Vec<_> = job.iter().map(|&i| &self.definitions()[i].definition).collect();
        Ok(self.given().alphabet(&definitions)?)
    }

    /// Whether it has the constraint `name`.
    pub fn has(&self, name: &str) -> bool {
        self.plan.manifest.fingerprints.contains_key(name)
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

    /// What is stored for the constraints at the places `job`, with no claim confirmed.
    pub fn unchecked(&self, job: &[usize]) -> Result<Description> {
        self.decode(job, &self.record(job)?)
    }

    /// Fails, naming a shard and any job of it that failed, unless every job is there and intact.
    pub fn require_finished(&self) -> Result<()> {
        self.require_whole()?;
        self.plan.groups().try_for_each(|group| self.shard(&group).map(drop))
    }

    /// Visits every job with no claim confirmed: smaller jobs first, then by name.
    pub fn for_each_unchecked(&self, mut visit: impl FnMut(Vec<usize>, Description)) -> Result<()> {
        self.require_whole()?;
        for group in self.plan.groups() {
            for (job, record) in self.plan.jobs(&group).zip(self.shard(&group)?.records) {
                let description = self.decode(&job, &record)?;
                visit(job, description);
            }
        }
        Ok(())
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(super) fn disk(&self) -> &dyn Disk {
        &*self.disk
    }

    pub(super) fn require_whole(&self) -> Result<()> {
        let (path, part) = (self.path().display(), self.plan.manifest.part);
        ensure!(
            part == Part::WHOLE,
            "{path} is only part {part} of a database; `tsinv merge` joins the parts"
        );
        Ok(())
    }

    /// The places of `names`, if they are sorted and it describes them together.
    pub fn job(&self, names: &[impl AsRef<str>]) -> Result<Vec<usize>> {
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
}
