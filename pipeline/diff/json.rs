//! A difference as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use tsinv_model::internal::{Notation, Vector};

use super::jobs::Stated;
use super::{Difference, JobChange};
use crate::export;

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    opening: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    jobs: Option<&'a [JobChange]>,
}

impl Difference {
    /// Writes one value, with every job unless the `summary` alone is wanted.
    pub fn write_json(&self, out: &mut impl Write, summary: bool) -> io::Result<()> {
        let jobs = (!summary).then_some(&self.jobs[..]);
        serde_json::to_writer(&mut *out, &Report { opening: self.opening(), jobs })?;
        writeln!(out)
    }

    fn opening(&self) -> Value {
        let mut summary = Map::new();
        for verdicts in self.verdicts() {
            summary.insert(verdicts.size, Value::from_iter(verdicts.counts));
        }
        let keys = ["invariants_added", "invariants_removed", "facet_changes", "exactness_changes"];
        summary.extend(keys.map(String::from).into_iter().zip(self.totals().map(Value::from)));
        let [old, new] = self.given.each_ref().map(export::json::given);
        json!({
            "same": self.is_empty(),
            "given": { "same": self.assumes_the_same(), "old": old, "new": new },
            "summary": summary,
            "settings": self.settings,
            "constraints": self.definitions,
            "expressions": self.definitions.expressions,
        })
    }
}

/// A job becomes a `Value` only while it is written, since those of all jobs would be large.
impl Serialize for JobChange {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let names = &self.names;
        let point = |point: Option<Vector>| point.map(|point| point.0[..=names.len()].to_vec());
        let notation = Notation::minizinc();
        let line =
            |stated: &Stated| json!({"id": stated.id(names), "formula": stated.text(&notation)});
        let mut facets = Vec::new();
        for (formula, [old, new]) in &self.facets {
            facets.push(
                json!({"invariant": line(&Stated::Plain(formula.clone())), "old": old, "new": new}),
            );
        }
        let mut job = json!({
            "constraints": names,
            "verdict": self.verdict().name(),
            "now_excluded": point(self.strength.now_excluded),
            "now_admitted": point(self.strength.now_admitted),
            "added": self.added.iter().map(line).collect::<Value>(),
            "removed": self.removed.iter().map(line).collect::<Value>(),
            "facets": facets,
            "exactness": self.exactness.as_ref().map(|[old, new]| json!({"old": old, "new": new})),
        });
        if let Some(reason) = &self.unconfirmed {
            ["added", "removed", "facets"].iter().for_each(|key| job[key] = json!([]));
            job["unconfirmed"] = json!(reason);
        }
        job.serialize(serializer)
    }
}
