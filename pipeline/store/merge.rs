//! Joins the parts of a run. Each shard is in exactly one part, so merging only checks and copies.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use super::{Database, Disk, Failure, Manifest, Part, Survey, Writer};

/// The most missing parts that are named.
const PARTS_LISTED: usize = 20;

/// Makes `disk` the whole database of `parts`. It writes nothing unless they are all there,
/// finished, and from one configuration: that of the manifest `asked` for, if there is one.
pub fn merge(
    parts: &[Database],
    asked: Option<Manifest>,
    disk: Arc<dyn Disk>,
    update: bool,
) -> Result<Survey> {
    if let Some(asked) = &asked {
        parts.iter().try_for_each(|part| require_as_asked(part, asked))?;
    }
    let shared = shared_manifest(parts)?;
    parts.iter().try_for_each(require_finished)?;
    let writer = Writer::open(disk, asked.unwrap_or(shared), update)?;
    for part in parts {
        for group in part.plan().groups() {
            if writer.database().inspect(&group)?.is_err() {
                writer.put_shard(&group, &part.shard(&group)?)?;
            }
        }
    }
    writer.close(true)?;
    Survey::of(writer.database())
}

/// The manifest of the whole database that `part` belongs to.
fn whole(part: &Database) -> Manifest {
    Manifest { part: Part::WHOLE, ..part.plan().manifest.clone() }
}

fn require_as_asked(part: &Database, asked: &Manifest) -> Result<()> {
    let (path, number) = (part.path().display(), part.plan().manifest.part);
    let differences = whole(part).differences(asked);
    ensure!(
        differences.is_empty(),
        "{path} (part {number}) was built with other settings or definitions than those asked \
         for:\n  {}\nRun the parts again with --update",
        differences.join("\n  ")
    );
    Ok(())
}

fn require_finished(part: &Database) -> Result<()> {
    let (path, number) = (part.path().display(), part.plan().manifest.part);
    let survey = Survey::of(part)?;
    let Some((shard, fault)) = survey.faulty(|_| true).next() else { return Ok(()) };
    let reason = match &survey.failures[..] {
        [] => format!("{shard} {fault}; run that part again"),
        failures => Failure::report(failures),
    };
    bail!("{path} (part {number}) is not finished: {reason}")
}

/// The manifest that all `parts` share, if each of them is there once.
fn shared_manifest(parts: &[Database]) -> Result<Manifest> {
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
