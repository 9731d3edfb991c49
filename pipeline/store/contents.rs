//! What a folder holds when it has no manifest to say so.

use anyhow::{Context, Result};

use super::disk::if_present;
use super::limits::MAX_FILE_BYTES;
use super::shard::MAGIC;
use super::{Disk, INCOMING, LOCK, SHARDS};

/// File systems and file browsers leave these in folders that users take for empty.
const LITTER: [&str; 3] = ["lost+found", ".DS_Store", ".gitkeep"];

pub enum Contents {
    Nothing,
    /// The remains of a database.
    Ours,
    /// Something else, with this name in it.
    Other(String),
}

impl Contents {
    pub fn of(disk: &dyn Disk) -> Result<Self> {
        let mut names = names_in(disk, "", "")?;
        names.retain(|name| !LITTER.contains(&name.as_str()));
        let holds = |name: &str| names.iter().any(|other| other == name);
        if holds(LOCK) || holds(INCOMING) || holds(SHARDS) && has_a_shard(disk)? {
            return Ok(Self::Ours);
        }
        Ok(names.into_iter().next().map_or(Self::Nothing, Self::Other))
    }
}

fn has_a_shard(disk: &dyn Disk) -> Result<bool> {
    let is_shard = |name: &String| {
        let bytes = disk.read(&format!("{SHARDS}/{name}"), MAX_FILE_BYTES);
        bytes.is_ok_and(|bytes| bytes.starts_with(MAGIC))
    };
    Ok(names_in(disk, SHARDS, ".shard")?.iter().any(is_shard))
}

/// The sorted names in `folder` that have this `ending`. A folder that is missing has none.
pub fn names_in(disk: &dyn Disk, folder: &str, ending: &str) -> Result<Vec<String>> {
    let problem = || format!("cannot read the folder {}", disk.root().join(folder).display());
    let mut names = if_present(disk.list(folder)).with_context(problem)?.unwrap_or_default();
    names.retain(|name| name.ends_with(ending));
    Ok(names)
}
