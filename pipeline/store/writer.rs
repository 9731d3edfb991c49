//! Writes a database, under its lock.
//!
//! Each file is written under a passing name, synced and renamed, so it is wholly there or wholly
//! absent. The manifest goes first: from then on shards of other settings no longer count.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::contents::{Contents, names_in};
use super::disk::{Guard, check_size, if_present};
use super::limits::MAX_FILE_BYTES;
use super::plan::Plan;
use super::shard::{Done, Shard};
use super::{
    DamagedManifest, Database, Disk, FAILED, Fault, Group, INCOMING, LOCK, MANIFEST, Manifest,
    PARTIAL, SHARDS, Totals, codec,
};
use crate::report::say;

/// The jobs of a group that have ended, each with its result or the cause of its failure.
pub type Results = BTreeMap<Vec<usize>, Result<Done, String>>;

pub struct Writer {
    database: Database,
    _lock: Guard,
}

impl Writer {
    /// Locks `disk` and makes it the database of `manifest`. If it is one of other settings or
    /// definitions, that takes `update`. A folder that holds something else is left untouched.
    pub fn open(disk: Arc<dyn Disk>, manifest: Manifest, update: bool) -> Result<Self> {
        let bytes = manifest.to_bytes()?;
        let plan = Plan::new(manifest).context("the database would be too large")?;
        require_ours_or_empty(&*disk)?;
        let writer = Self { _lock: lock(&*disk)?, database: Database::with(disk, plan) };
        let (disk, old) = (writer.disk(), old_manifest(writer.disk())?);
        writer.allow_change(old.as_ref(), update)?;
        writer.attempt(SHARDS, disk.create_folder(SHARDS))?;
        // Another spelling or meaning is no change, but is stored.
        if old.is_none_or(|old| old.to_bytes().ok().as_ref() != Some(&bytes)) {
            writer.put(MANIFEST, &bytes)?;
            writer.sync("")?;
        }
        Ok(writer)
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    /// Stores the `results` of the jobs of `group`: as its shard if all are there, and otherwise
    /// aside, for the next run and for readers.
    pub fn save(&self, group: &Group, results: Results) -> Result<()> {
        let plan = self.database.plan();
        let mut shard = Shard { totals: Totals::default(), records: Vec::new() };
        let mut causes = BTreeMap::new();
        for (job, result) in results {
            match result {
                Ok((record, totals)) => {
                    shard.totals.add(&totals);
                    shard.records.push(record);
                }
                Err(cause) => _ = causes.insert(plan.key(&job), cause),
            }
        }
        if shard.records.len() == plan.count_jobs(group) {
            return self.put_shard(group, &shard);
        }
        if !shard.records.is_empty() {
            self.put_aside(&self.database.partial_path(group), &shard.to_bytes())?;
        }
        if !causes.is_empty() {
            self.put_aside(&self.database.failures_path(group), &codec::encode(&causes))?;
        }
        Ok(())
    }

    pub(super) fn put_shard(&self, group: &Group, shard: &Shard) -> Result<()> {
        self.put(&self.database.shard_path(group), &shard.to_bytes())
    }

    /// Makes all that was saved durable. If the database is `finished`, it also removes what no
    /// longer belongs to it.
    pub fn close(&self, finished: bool) -> Result<()> {
        if finished {
            for path in self.leftovers()? {
                self.attempt(&path, if_present(self.disk().remove(&path)).map(drop))?;
            }
            // It stays if it holds files of somebody else's.
            let _ = self.disk().remove(PARTIAL);
        }
        self.sync(SHARDS)?;
        self.sync("")
    }

    fn disk(&self) -> &dyn Disk {
        self.database.disk()
    }

    /// Refuses to discard work of other settings or definitions, unless it is told to `update`.
    fn allow_change(&self, old: Option<&Manifest>, update: bool) -> Result<()> {
        let differences = match old {
            Some(old) => old.differences(&self.database.plan().manifest),
            None => self.foreign_shard()?.into_iter().collect(),
        };
        if !differences.is_empty() {
            let (root, lines) = (self.disk().root().display(), differences.join("\n  "));
            ensure!(
                update,
                "{root} was built with other settings or definitions:\n  {lines}\n\
                 Add --update to redo the jobs affected, or give --db another folder"
            );
            say(format_args!("Updating {root}:\n  {lines}"));
        }
        Ok(())
    }

    /// With no manifest to compare, a line about an intact shard that this run would discard.
    fn foreign_shard(&self) -> Result<Option<String>> {
        let mut foreign = self.paths_in(SHARDS, ".shard")?;
        for group in self.database.plan().groups() {
            let path = self.database.shard_path(&group);
            if foreign.contains(&path)
                && !matches!(self.database.inspect(&group)?, Err(Fault::Outdated))
            {
                foreign.remove(&path);
            }
        }
        let line = |path| format!("the manifest is damaged, and {path} does not fit this run");
        Ok(foreign.first().map(line))
    }

    /// The files that a finished database has no use for.
    fn leftovers(&self) -> Result<BTreeSet<String>> {
        let mut paths = self.paths_in(SHARDS, ".shard")?;
        for group in self.database.plan().groups() {
            paths.remove(&self.database.shard_path(&group));
        }
        paths.extend(self.paths_in(PARTIAL, ".shard")?);
        paths.extend(self.paths_in(PARTIAL, FAILED)?);
        paths.insert(INCOMING.into());
        Ok(paths)
    }

    fn paths_in(&self, folder: &str, ending: &str) -> Result<BTreeSet<String>> {
        let names = names_in(self.disk(), folder, ending)?;
        Ok(names.iter().map(|name| format!("{folder}/{name}")).collect())
    }

    /// Writes a file of `partial/`, durably.
    fn put_aside(&self, path: &str, bytes: &[u8]) -> Result<()> {
        self.attempt(PARTIAL, self.disk().create_folder(PARTIAL))?;
        self.put(path, bytes)?;
        self.sync(PARTIAL)?;
        self.sync("")
    }

    fn put(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let disk = self.disk();
        check_size(bytes.len() as u64, MAX_FILE_BYTES).with_context(|| self.cannot_write(path))?;
        let written = disk.write(INCOMING, bytes).and_then(|()| disk.rename(INCOMING, path));
        if written.is_err() {
            // This frees space on a full disk. If it fails too, the next run overwrites the file.
            let _ = disk.remove(INCOMING);
        }
        self.attempt(path, written)
    }

    fn sync(&self, folder: &str) -> Result<()> {
        self.attempt(folder, self.disk().sync_folder(folder))
    }

    fn attempt(&self, path: &str, result: io::Result<()>) -> Result<()> {
        let advice = "Finished shards are kept, and the same command resumes";
        result.map_err(|error| anyhow!("{}: {error}. {advice}", self.cannot_write(path)))
    }

    fn cannot_write(&self, path: &str) -> String {
        format!("cannot write {}", self.disk().root().join(path).display())
    }
}

fn require_ours_or_empty(disk: &dyn Disk) -> Result<()> {
    let root = disk.root().display();
    let not_a_folder = disk.list("").is_err_and(|error| error.kind() == ErrorKind::NotADirectory);
    ensure!(!not_a_folder, "{root} is not a folder, so no database can be written there");
    if old_manifest(disk)?.is_none()
        && let Contents::Other(name) = Contents::of(disk)?
    {
        bail!(
            "{root} holds `{name}` and is not a database to write to; give --db a new or empty folder"
        );
    }
    Ok(())
}

/// The manifest on `disk`, or `None` if it is missing or damaged.
fn old_manifest(disk: &dyn Disk) -> Result<Option<Manifest>> {
    match Manifest::read(disk) {
        Err(error) if error.is::<DamagedManifest>() => Ok(None),
        result => result.map(Some),
    }
}

fn lock(disk: &dyn Disk) -> Result<Guard> {
    let (root, host) = (disk.root().display(), gethostname::gethostname());
    disk.create_folder("").with_context(|| format!("cannot create the folder {root}"))?;
    let holder = format!("process {} on {}\n", std::process::id(), host.display());
    disk.lock(LOCK, &holder).map_err(|error| match error.kind() {
        ErrorKind::WouldBlock => {
            let bytes = disk.read(LOCK, MAX_FILE_BYTES).unwrap_or_default();
            let holder = String::from_utf8(bytes).unwrap_or_default();
            let holder = holder.lines().next().unwrap_or("a process that is just starting");
            anyhow!("{root} is locked by another run: {holder}. Wait for it, or stop it")
        }
        ErrorKind::Unsupported => anyhow!(
            "the file system of {root} does not support locks ({error}); build the database on \
             another, such as a local disk, and copy it here"
        ),
        _ => anyhow!("cannot write in {root}: {error}"),
    })
}
