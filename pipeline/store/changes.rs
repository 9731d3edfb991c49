//! What differs between two manifests, in the words of a configuration.

use serde::Serialize;
use serde_json::{Value, json};

use super::Manifest;

/// The most names in one line of [`Manifest::differences`].
const NAMES_LISTED: usize = 8;
/// The key of the one setting that users do not write.
const ALGORITHM: &str = "algorithm";

/// A setting that two databases have differently.
#[derive(Debug, Serialize)]
pub struct SettingChange {
    /// As users write it, such as `mining.atoms`.
    key: String,
    old: Value,
    new: Value,
}

impl std::fmt::Display for SettingChange {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { key, old, new } = self;
        match key.as_str() {
            ALGORITHM => write!(f, "the algorithm's version changes from {old} to {new}"),
            _ => write!(f, "`{key}` changes from {old} to {new}"),
        }
    }
}

impl Manifest {
    /// What keeps the shards of this manifest from serving `new`, a line each. Spelling is no
    /// change, and neither are meanings.
    pub fn differences(&self, new: &Self) -> Vec<String> {
        let mut lines: Vec<String> =
            self.setting_changes(new).iter().map(SettingChange::to_string).collect();
        if self.part != new.part {
            lines.push(format!("--shard changes from {} to {}", self.part, new.part));
        }
        if self.given != new.given {
            lines.push(match (self.given.to_string(), new.given.to_string()) {
                (old, new) if old == new => format!("a pattern of the rules is redefined: {new}"),
                (old, new) => format!("what is assumed changes from \"{old}\" to \"{new}\""),
            });
        }
        let (old, new) = (&self.fingerprints, &new.fingerprints);
        let redefined = |name: &&String| new.get(*name).is_some_and(|other| *other != old[*name]);
        lines.extend(listed("added", new.keys().filter(|name| !old.contains_key(*name))));
        lines.extend(listed("removed", old.keys().filter(|name| !new.contains_key(*name))));
        lines.extend(listed("redefined", old.keys().filter(redefined)));
        lines
    }

    pub fn setting_changes(&self, new: &Self) -> Vec<SettingChange> {
        let mut changes = Vec::new();
        for ((key, old), (_, new)) in self.settings_by_key().into_iter().zip(new.settings_by_key())
        {
            if old != new {
                changes.push(SettingChange { key, old, new });
            }
        }
        changes
    }

    fn settings_by_key(&self) -> Vec<(String, Value)> {
        let mut all =
            vec![(ALGORITHM.into(), self.algorithm.into()), ("arity".into(), self.arity.into())];
        for (key, value) in json!(self.settings).as_object().into_iter().flatten() {
            match value.as_object() {
                Some(table) => {
                    all.extend(table.iter().map(|(k, v)| (format!("{key}.{k}"), v.clone())))
                }
                None => all.push((key.clone(), value.clone())),
            }
        }
        all
    }
}

/// A line such as `added: a, b`, unless there are no `names`.
fn listed<'a>(change: &str, names: impl Iterator<Item = &'a String>) -> Option<String> {
    let names: Vec<&str> = names.map(String::as_str).collect();
    let (first, others) = names.split_at(names.len().min(NAMES_LISTED));
    match others.len() {
        _ if names.is_empty() => None,
        0 => Some(format!("{change}: {}", first.join(", "))),
        more => Some(format!("{change}: {} and {more} more", first.join(", "))),
    }
}
