//! The manifest: the settings and definitions that a database is built from, as readable JSON.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tsinv_model::internal::{Function, Given, MAX_BOUND, MAX_RESULTS, Pattern, Places, Rule};
use tsinv_synthesis::internal::{ALGORITHM_VERSION, Settings};

use super::disk::check_size;
use super::limits::{MAX_MANIFEST_BYTES, MAX_MANIFEST_VALUES};
use super::{ASSUMING_FORMAT, Disk, FORMAT_VERSION, MANIFEST, PLAIN_FORMAT, Part, records};
use crate::names::{self, Named};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    pub format: u32,
    pub algorithm: u32,
    pub settings: Settings,
    pub arity: usize,
    pub part: Part,
    #[serde(default, skip_serializing_if = "Given::assumes_nothing")]
    pub given: Given,
    /// Sorted by name.
    #[serde(with = "records::constraints")]
    pub constraints: Vec<Named>,
    /// The fingerprint of each constraint, so that keys are known without building automata.
    pub fingerprints: BTreeMap<String, String>,
    /// Words for people, on which no job depends.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub meanings: BTreeMap<String, String>,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{} is damaged: {reason}. Run the command that built the database again: it writes a new \
     manifest and keeps the finished shards",
    path.display()
)]
pub struct DamagedManifest {
    path: PathBuf,
    reason: String,
}

impl DamagedManifest {
    pub(super) fn new(path: &Path, reason: impl ToString) -> Self {
        Self { path: path.into(), reason: reason.to_string() }
    }
}

/// A digest of what `function` computes, whatever its spelling.
pub fn fingerprint(function: &Function) -> String {
    blake3::Hash::from(function.fingerprint()).to_string()
}

fn checksum(content: &Value) -> String {
    blake3::hash(content.to_string().as_bytes()).to_string()
}

/// The oldest format that can say what is `given`, and define the `constraints`.
fn oldest_format(given: &Given, constraints: &[Named]) -> u32 {
    let is_old_pattern =
        |pattern: &Pattern| pattern.placed().is_ok_and(|(at, _)| at == Places::ALL);
    let is_old_rule = |rule: &Rule| match rule {
        Rule::Step { bound } => *bound <= MAX_BOUND,
        _ => rule.pattern().is_some_and(|(_, pattern)| is_old_pattern(pattern)),
    };
    let is_old = |named: &Named| match named.definition.clone().try_into() {
        Ok(tsinv_model::Definition::Pattern(_, pattern)) => is_old_pattern(&pattern),
        other => other.is_ok(),
    };
    let has_ends = !given.assumes_nothing() && !given.ends().are_closed();
    if has_ends || !given.rules().iter().all(is_old_rule) || !constraints.iter().all(is_old) {
        FORMAT_VERSION
    } else if given.assumes_nothing() {
        PLAIN_FORMAT
    } else {
        ASSUMING_FORMAT
    }
}

/// Refuses JSON that would take too much memory to parse. Each value but the outermost follows an
/// opening bracket or a comma, so counting those, also in strings, can only overrate it.
fn check_json_size(bytes: &[u8]) -> Result<()> {
    check_size(bytes.len() as u64, MAX_MANIFEST_BYTES)?;
    let values = bytes.iter().filter(|byte| b"[{,".contains(byte)).count();
    ensure!(
        values <= MAX_MANIFEST_VALUES,
        "it has {values} values; the limit is {MAX_MANIFEST_VALUES}"
    );
    Ok(())
}

impl Manifest {
    /// The manifest of a whole database of these `constraints`, which are sorted by name. It checks
    /// each definition, and builds no automaton.
    pub fn new(
        settings: Settings,
        arity: usize,
        given: Given,
        constraints: Vec<Named>,
    ) -> Result<Self> {
        let mut fingerprints = BTreeMap::new();
        for named in &constraints {
            named.alphabet(&given)?;
            fingerprints.insert(named.name.clone(), fingerprint(&named.function(&given)?));
        }
        let has_exact_triples = arity > 2 && settings.complete;
        Ok(Self {
            format: if has_exact_triples {
                FORMAT_VERSION
            } else {
                oldest_format(&given, &constraints)
            },
            algorithm: ALGORITHM_VERSION,
            settings,
            arity,
            part: Part::WHOLE,
            given,
            constraints,
            fingerprints,
            meanings: BTreeMap::new(),
        })
    }

    /// It fails if the manifest is too large to be read again.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut content = serde_json::json!(self);
        content["checksum"] = checksum(&content).into();
        let bytes = format!("{content:#}\n").into_bytes();
        check_json_size(&bytes).context("the definitions are too large for a manifest")?;
        Ok(bytes)
    }

    /// The manifest on `disk`. The error is a [`DamagedManifest`] unless it is one of I/O, or the
    /// format is newer.
    pub(super) fn read(disk: &dyn Disk) -> Result<Self> {
        let path = disk.root().join(MANIFEST);
        match disk.read(MANIFEST, MAX_MANIFEST_BYTES) {
            Ok(bytes) => Self::from_bytes(&bytes, &path),
            Err(error) => Err(match error.kind() {
                ErrorKind::NotFound => DamagedManifest::new(&path, "it is missing").into(),
                ErrorKind::FileTooLarge => DamagedManifest::new(&path, error).into(),
                _ => anyhow!(error).context(format!("cannot read {}", path.display())),
            }),
        }
    }

    /// Reads the `bytes` of the file at `path`.
    pub fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self> {
        let damaged = |reason: anyhow::Error| DamagedManifest::new(path, reason);
        let content = Self::parse(bytes).map_err(damaged)?;
        if let Some(format) = content["format"].as_u64().filter(|&v| v > FORMAT_VERSION.into()) {
            bail!(
                "{} has format version {format}, which is newer than this tsinv reads \
                 ({FORMAT_VERSION}); upgrade tsinv",
                path.display()
            );
        }
        Ok(Self::checked(content).map_err(damaged)?)
    }

    fn parse(bytes: &[u8]) -> Result<Value> {
        ensure!(!bytes.is_empty(), "it is empty");
        check_json_size(bytes)?;
        Ok(serde_json::from_slice(bytes)?)
    }

    fn checked(mut content: Value) -> Result<Self> {
        let stored = content.as_object_mut().and_then(|object| object.shift_remove("checksum"));
        ensure!(stored == Some(checksum(&content).into()), "its checksum is wrong");
        let manifest: Self = serde_json::from_value(content)?;
        let names = manifest.constraints.iter().map(|named| &named.name);
        ensure!(
            names.clone().eq(manifest.fingerprints.keys())
                && names.clone().all(|name| names::is_identifier(name))
                && (1..=MAX_RESULTS).contains(&manifest.arity)
                && manifest.part.index < manifest.part.count,
            "its names, arity or part are not valid"
        );
        let (format, given) = (manifest.format, &manifest.given);
        ensure!(
            format >= oldest_format(given, &manifest.constraints),
            "format {format} does not go with {given}, or with its constraints"
        );
        Ok(manifest)
    }
}
