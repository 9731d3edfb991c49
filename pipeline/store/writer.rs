//! Writes a database, under its lock.
//!
//! Each file is written under a passing name, synced and renamed, so it is wholly there or wholly
//! absent. The manifest goes first: from then on shards of other settings no longer count.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::disk::{Guard, if_present};
use super::shard::{MAGIC, Shard};
use super::{
    DamagedManifest, Database, Disk, Group, INCOMING, LOCK, MANIFEST, Manifest, PARTIAL, Record,
    SHARDS, Totals,
};
use crate::report::say;

pub struct Writer {
    disk: Arc<dyn Disk>,
    database: Database,
    _lock: Guard,
}

/// What a folder with no readable manifest holds.
pub enum Contents {
    Nothing,
    /// The remains of a database.
    Ours,
    /// Something else, with this name in it.
    Other(String),
}

fn list(disk: &dyn Disk, folder: &str) -> Result<Vec<String>> {
    let problem = || format!("cannot read the folder {}", disk.root().join(folder).display());
    Ok(if_present(disk.list(folder)).with_context(problem)?.unwrap_or_default())
}

fn shard_files(disk: &dyn Disk, folder: &str) -> Result<Vec<String>> {
    Ok(list(disk, folder)?.into_iter().filter(|name| name.ends_with(".shard")).collect())
}

pub fn contents(disk: &dyn Disk) -> Result<Contents> {
    let mut names = list(disk, "")?;
    // File systems and file browsers leave these in folders that users take for empty.
    names.retain(|name| !["lost+found", ".DS_Store", ".gitkeep"].contains(&name.as_str()));
    let holds = |name: &str| names.iter().any(|other| other == name);
    let is_shard = |name: &String| {
        disk.read(&format!("{SHARDS}/{name}")).is_ok_and(|bytes| bytes.starts_with(MAGIC))
    };
    if holds(LOCK)
        || holds(INCOMING)
        || holds(SHARDS) && shard_files(disk, SHARDS)?.iter().any(is_shard)
    {
        return Ok(Contents::Ours);
    }
    Ok(names.into_iter().next().map_or(Contents::Nothing, Contents::Other))
}

/// The manifest on `disk`, or `None` if it is missing or damaged.
fn old_manifest(disk: &dyn Disk) -> Result<Option<Manifest>> {
    let path = disk.root().join(MANIFEST);
    let bytes = if_present(disk.read(MANIFEST));
    let bytes = bytes.with_context(|| format!("cannot read {}", path.display()))?;
    match Manifest::from_bytes(&bytes.unwrap_or_default(), &path) {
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
            let holder = String::from_utf8(disk.read(LOCK).unwrap_or_default()).unwrap_or_default();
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

impl Writer {
    /// Locks `disk` and makes it the database of `manifest`. If it is one of other settings or
    /// definitions, that takes `update`. A folder that holds something else is left untouched.
    pub fn open(disk: Arc<dyn Disk>, manifest: Manifest, update: bool) -> Result<Self> {
        let root = disk.root().display().to_string();
        let not_a_folder =
            disk.list("").is_err_and(|error| error.kind() == ErrorKind::NotADirectory);
        ensure!(!not_a_folder, "{root} is not a folder, so no database can be written there");
        if old_manifest(&*disk)?.is_none()
            && let Contents::Other(name) = contents(&*disk)?
        {
            bail!(
                "{root} holds `{name}` and is not a database to write to; give --db a new or empty folder"
            );
        }
        let lock = lock(&*disk)?;
        let old = old_manifest(&*disk)?;
        let writer = Self { database: Database::with(disk.clone(), manifest), disk, _lock: lock };
        let manifest = &writer.database.plan().manifest;
        let differences = match &old {
            Some(old) => old.differences(manifest),
            None => writer.foreign_shard()?.into_iter().collect(),
        };
        if !differences.is_empty() {
            let lines = differences.join("\n  ");
            ensure!(
                update,
                "{root} was built with other settings or definitions:\n  {lines}\n\
                 Add --update to redo the jobs affected, or give --db another folder"
            );
            say(format_args!("Updating {root}:\n  {lines}"));
        }
        writer.attempt(SHARDS, writer.disk.create_folder(SHARDS))?;
        if old.as_ref() != Some(manifest) {
            writer.put(MANIFEST, &manifest.to_bytes())?;
            writer.attempt("", writer.disk.sync(""))?;
        }
        Ok(writer)
    }

    pub fn database(&self) -> &Database {
        &self.database
    }

    /// Stores the `results` of the jobs of `group`: as its shard if all are there, and otherwise
    /// aside, for the next run.
    pub fn save(&self, group: &Group, results: Vec<Option<(Record, Totals)>>) -> Result<()> {
        let whole = results.iter().all(Option::is_some);
        let mut shard = Shard { totals: Totals::default(), records: Vec::new() };
        for (record, totals) in results.into_iter().flatten() {
            shard.totals.add(&totals);
            shard.records.push(record);
        }
        if whole {
            self.put_shard(group, &shard)?;
        } else if !shard.records.is_empty() {
            self.attempt(PARTIAL, self.disk.create_folder(PARTIAL))?;
            let name = self.database.plan().file_name(group);
            self.put(&format!("{PARTIAL}/{name}"), &shard.to_bytes())?;
            self.attempt(PARTIAL, self.disk.sync(PARTIAL).and_then(|()| self.disk.sync("")))?;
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
            let wanted = self.file_names();
            let unwanted =
                shard_files(&*self.disk, SHARDS)?.into_iter().filter(|name| !wanted.contains(name));
            let mut paths: Vec<String> = unwanted.map(|name| format!("{SHARDS}/{name}")).collect();
            paths.extend(
                shard_files(&*self.disk, PARTIAL)?.iter().map(|name| format!("{PARTIAL}/{name}")),
            );
            paths.push(INCOMING.into());
            for path in paths {
                self.attempt(&path, if_present(self.disk.remove(&path)).map(drop))?;
            }
            // It stays if it holds files of somebody else's.
            let _ = self.disk.remove(PARTIAL);
        }
        self.attempt(SHARDS, self.disk.sync(SHARDS).and_then(|()| self.disk.sync("")))
    }

    fn file_names(&self) -> HashSet<String> {
        let plan = self.database.plan();
        plan.groups().map(|group| plan.file_name(&group)).collect()
    }

    /// With no manifest to compare, a line about an intact shard that this run would discard.
    fn foreign_shard(&self) -> Result<Option<String>> {
        let mut present = shard_files(&*self.disk, SHARDS)?;
        for group in self.database.plan().groups() {
            let name = self.database.plan().file_name(&group);
            if let Ok(place) = present.binary_search(&name)
                && !matches!(self.database.inspect(&group)?, Err(super::database::Fault::Outdated))
            {
                present.remove(place);
            }
        }
        let line =
            |name| format!("the manifest is damaged, and {SHARDS}/{name} does not fit this run");
        Ok(present.first().map(line))
    }

    fn put(&self, path: &str, bytes: &[u8]) -> Result<()> {
        let written = (self.disk.write(INCOMING, bytes))
            .and_then(|()| self.disk.sync(INCOMING))
            .and_then(|()| self.disk.rename(INCOMING, path));
        if written.is_err() {
            // This frees space on a full disk. If it fails too, the next run overwrites the file.
            let _ = self.disk.remove(INCOMING);
        }
        self.attempt(path, written)
    }

    fn attempt(&self, path: &str, result: std::io::Result<()>) -> Result<()> {
        result.map_err(|error| {
            anyhow!(
                "cannot write {}: {error}. Finished shards are kept, and the same command resumes",
                self.disk.root().join(path).display()
            )
        })
    }
}
