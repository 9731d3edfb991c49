//! The manifest: the settings and definitions that a database is built from, as readable JSON.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tsinv_model::{Constraint, Given, MAX_RESULTS};
use tsinv_synthesis::{ALGORITHM_VERSION, Settings};

use super::{FORMAT_VERSION, PLAIN_FORMAT, Part};
use crate::config::Config;
use crate::meaning::OwnMeanings;
use crate::names::{self, Named};

/// The most names in one line of [`Manifest::differences`].
const NAMES_LISTED: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub algorithm: u32,
    pub settings: Settings,
    pub arity: usize,
    pub part: Part,
    #[serde(default, skip_serializing_if = "Given::assumes_nothing")]
    pub given: Given,
    /// Sorted by name.
    pub constraints: Vec<Named>,
    /// The [`fingerprint`] of each constraint, so that keys are known without building automata.
    pub fingerprints: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub meanings: OwnMeanings,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{} is damaged: {reason}. Run the command that built the database again: it writes a new \
     manifest and keeps the finished shards",
    path.display()
)]
pub struct DamagedManifest {
    pub path: PathBuf,
    pub reason: String,
}

/// A digest of what `constraint` computes, whatever its spelling.
pub fn fingerprint(constraint: &Constraint) -> String {
    blake3::Hash::from(constraint.definition_fingerprint()).to_string()
}

fn checksum(content: &Value) -> String {
    blake3::hash(content.to_string().as_bytes()).to_string()
}

impl Manifest {
    /// The manifest for `config`, whose selected `constraints` have been built.
    pub fn new(config: &Config, part: Part, constraints: &[Constraint]) -> Self {
        let mut meanings = config.meanings.clone();
        meanings.retain(|name, _| config.selected.iter().any(|named| named.name == *name));
        Self {
            format: if config.given.assumes_nothing() { PLAIN_FORMAT } else { FORMAT_VERSION },
            algorithm: ALGORITHM_VERSION,
            settings: config.settings,
            arity: config.arity,
            part,
            given: config.given.clone(),
            constraints: config.selected.clone(),
            fingerprints: constraints.iter().map(|c| (c.name().into(), fingerprint(c))).collect(),
            meanings,
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut content = serde_json::json!(self);
        content["checksum"] = checksum(&content).into();
        format!("{content:#}\n").into()
    }

    /// Reads the file at `path`. The error is a [`DamagedManifest`] unless the format is newer.
    pub fn from_bytes(bytes: &[u8], path: &Path) -> Result<Self> {
        let damaged = |reason: String| DamagedManifest { path: path.into(), reason };
        ensure!(!bytes.is_empty(), damaged("it is empty".into()));
        let content: Value = serde_json::from_slice(bytes).map_err(|e| damaged(e.to_string()))?;
        if let Some(format) = content["format"].as_u64().filter(|&v| v > FORMAT_VERSION.into()) {
            bail!(
                "{} has format version {format}, which is newer than this tsinv reads \
                 ({FORMAT_VERSION}); upgrade tsinv",
                path.display()
            );
        }
        Ok(Self::checked(content).map_err(|reason| damaged(reason.to_string()))?)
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
        Ok(manifest)
    }

    /// What changes from this manifest to `new`, a line each. Spelling is no change.
    pub fn differences(&self, new: &Self) -> Vec<String> {
        let (before, after) = (self.values(), new.values());
        let changed = before.iter().zip(&after).filter(|(old, new)| old != new);
        let mut lines: Vec<String> = changed
            .map(|((key, old), (_, new))| format!("{key} changes from {old} to {new}"))
            .collect();
        if self.given != new.given {
            lines.push(match (self.given.to_string(), new.given.to_string()) {
                (old, new) if old == new => format!("a pattern of the rules is redefined: {new}"),
                (old, new) => format!("what is assumed changes from \"{old}\" to \"{new}\""),
            });
        }
        let (old, new) = (&self.fingerprints, &new.fingerprints);
        let redefined = |name: &&String| new.get(*name).is_some_and(|other| *other != old[*name]);
        for (what, names) in [
            ("added", new.keys().filter(|name| !old.contains_key(*name)).collect::<Vec<_>>()),
            ("removed", old.keys().filter(|name| !new.contains_key(*name)).collect()),
            ("redefined", old.keys().filter(redefined).collect()),
        ] {
            let listed: Vec<&str> =
                names.iter().take(NAMES_LISTED).map(|name| name.as_str()).collect();
            match names.len() - listed.len() {
                _ if names.is_empty() => {}
                0 => lines.push(format!("{what}: {}", listed.join(", "))),
                more => lines.push(format!("{what}: {} and {more} more", listed.join(", "))),
            }
        }
        lines
    }

    /// Everything but the constraints, under the keys that users write.
    fn values(&self) -> Vec<(String, String)> {
        let mut values = vec![
            ("the algorithm's version".into(), self.algorithm.to_string()),
            ("`arity`".into(), self.arity.to_string()),
            ("--shard".into(), self.part.to_string()),
        ];
        for (key, value) in serde_json::json!(self.settings).as_object().into_iter().flatten() {
            match value.as_object() {
                Some(table) => values
                    .extend(table.iter().map(|(k, v)| (format!("`{key}.{k}`"), v.to_string()))),
                None => values.push((format!("`{key}`"), value.to_string())),
            }
        }
        values
    }
}
