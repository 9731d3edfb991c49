//! Joins the parts of a run. Each shard is in exactly one part, so merging only checks and copies.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use super::{Database, Disk, Manifest, Part, Survey, Writer};

/// The most missing parts that are named.
const PARTS_LISTED: usize = 20;

/// Makes `disk` the whole database of `parts`. It writes nothing unless they are all there,
/// finished, and from one configuration.
pub fn merge(parts: &[Database], disk: Arc<dyn Disk>, update: bool) -> Result<Survey> {
    let manifest = whole_manifest(parts)?;
    for part in parts {
        if let Some((_, shard, fault)) = part.survey()?.faults.first() {
            let (path, number) = (part.path().display(), part.plan().manifest.part);
            bail!("{path} (part {number}) is not finished: {shard} {fault}; run that part again");
        }
    }
    let writer = Writer::open(disk, manifest, update)?;
    for part in parts {
        for group in part.plan().groups() {
            if writer.database().inspect(&group)?.is_err() {
                writer.put_shard(&group, &part.shard(&group)?)?;
            }
        }
    }
    writer.close(true)?;
    writer.database().survey()
}

fn whole_manifest(parts: &[Database]) -> Result<Manifest> {
    let whole = |part: &Database| Manifest { part: Part::WHOLE, ..part.plan().manifest.clone() };
    let first =
        parts.iter().min_by_key(|part| part.plan().manifest.part.index).context("no parts")?;
    let (manifest, count) = (whole(first), first.plan().manifest.part.count);
    let mut seen = BTreeMap::new();
    for part in parts {
        let (path, number) = (part.path().display(), part.plan().manifest.part);
        let mut differences = manifest.differences(&whole(part));
        if number.count != count {
            differences
                .push(format!("the number of parts changes from {count} to {}", number.count));
        }
        let (first, lines) = (first.path().display(), differences.join("\n  "));
        ensure!(differences.is_empty(), "{path} does not match {first}:\n  {lines}");
        if let Some(other) = seen.insert(number.index, part.path()) {
            bail!("{} and {path} overlap: both are part {number}", other.display());
        }
    }
    let missing = (0..count).filter(|index| !seen.contains_key(index)).take(PARTS_LISTED);
    let missing: Vec<String> = missing.map(|index| Part { index, count }.to_string()).collect();
    ensure!(
        missing.is_empty(),
        "{} of {count} parts are missing: {}",
        count - seen.len(),
        missing.join(", ")
    );
    Ok(manifest)
}
