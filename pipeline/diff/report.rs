//! A difference as text for people and as JSON. Both start with the summary.

use std::fmt;

use serde_json::{Map, Value, json};
use tsinv_model::{Formula, Notation, Vector};

use super::strength::Verdict;
use super::{Difference, JobChange};
use crate::names::count;
use crate::store::SIZES;
use crate::wording;

impl Difference {
    /// For each size of job, its name and how many jobs have each verdict.
    fn verdicts(&self) -> impl Iterator<Item = (String, [(&'static str, usize); 7])> {
        (1..).zip(SIZES).map(|(size, name)| {
            let jobs = || self.jobs.iter().filter(|job| job.names.len() == size);
            let with = |verdict| jobs().filter(|job| job.strength.verdict == verdict).count();
            (format!("{name}s"), Verdict::ALL.map(|verdict| (verdict.name(), with(verdict))))
        })
    }

    /// The numbers of invariants added and removed, and of changes in facets and in exactness.
    fn totals(&self) -> [usize; 4] {
        let sum = |count: fn(&JobChange) -> usize| self.jobs.iter().map(count).sum();
        [
            sum(|job| job.added.len()),
            sum(|job| job.removed.len()),
            sum(|job| job.facets.len()),
            sum(|job| job.exactness.iter().len()),
        ]
    }

    /// The summary and every job.
    pub fn json(&self) -> Value {
        let mut summary = Map::new();
        for (size, counts) in self.verdicts() {
            summary.insert(size, Value::from_iter(counts));
        }
        let keys = ["invariants_added", "invariants_removed", "facet_changes", "exactness_changes"];
        summary.extend(keys.map(String::from).into_iter().zip(self.totals().map(Value::from)));
        json!({
            "same": self.is_empty(),
            "summary": summary,
            "constraints": self.constraints,
            "jobs": self.jobs.iter().map(JobChange::json).collect::<Value>(),
        })
    }
}

impl JobChange {
    fn json(&self) -> Value {
        let names = &self.names;
        let point = |point: Option<Vector>| point.map(|point| point.0[..=names.len()].to_vec());
        let line =
            |formula: &Formula| json!({"id": formula.id(names), "formula": formula.to_string()});
        let facet = |(formula, [old, new]): &(Formula, [String; 2])| json!({"invariant": line(formula), "old": old, "new": new});
        json!({
            "constraints": names,
            "verdict": self.strength.verdict.name(),
            "now_excluded": point(self.strength.now_excluded),
            "now_admitted": point(self.strength.now_admitted),
            "added": self.added.iter().map(line).collect::<Value>(),
            "removed": self.removed.iter().map(line).collect::<Value>(),
            "facets": self.facets.iter().map(facet).collect::<Value>(),
            "exactness": self.exactness.as_ref().map(|[old, new]| json!({"old": old, "new": new})),
        })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unknown = self.jobs.iter().any(|job| job.strength.verdict == Verdict::Unknown);
        let opening = match self.is_empty() {
            true => "The databases say the same.",
            false if unknown => "The databases are not proved to say the same.",
            false => "The databases differ.",
        };
        writeln!(f, "{opening}")?;
        let lists = self.constraints.lists();
        let sizes = lists.map(|(change, names)| (change, names.len()));
        writeln!(f, "  constraints  {}", tally(&sizes, 3))?;
        for (size, counts) in self.verdicts() {
            if counts.iter().any(|&(_, count)| count > 0) {
                writeln!(f, "  {size:11}  {}", tally(&counts, 4))?;
            }
        }
        let [added, removed, facets, exactness] = self.totals();
        writeln!(f, "  invariants   {added} added, {removed} removed")?;
        let facets = count(facets as u64, "change");
        writeln!(f, "  status       {facets} in facets, {exactness} in exactness")?;
        for (change, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
            writeln!(f, "\nConstraints {change}: {}", names.join(", "))?;
        }
        // A job on one side only is in the summary, and has nothing to be compared with.
        let mut shown = self.jobs.iter().filter(|job| match job.strength.verdict {
            Verdict::Added | Verdict::Removed => false,
            _ => job.matters() || !job.added.is_empty() || !job.removed.is_empty(),
        });
        shown.try_for_each(|job| write!(f, "\n{job}"))
    }
}

/// Counts with their names: the first `always` of them, and the others unless they are zero.
fn tally(counts: &[(&str, usize)], always: usize) -> String {
    let shown =
        counts.iter().enumerate().filter(|(index, (_, count))| *index < always || *count > 0);
    shown.map(|(_, (name, count))| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for JobChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (notation, strength) = (Notation::mathematical(), &self.strength);
        writeln!(f, "{}: {}", self.names.join(", "), strength.verdict.name())?;
        for (verb, point) in
            [("excludes", strength.now_excluded), ("admits", strength.now_admitted)]
        {
            if let Some(point) = point {
                writeln!(f, "  now {verb} {}", wording::point(point, self.names.len(), &notation))?;
            }
        }
        if let Some([old, new]) = &self.exactness {
            writeln!(f, "  was {old}, now {new}")?;
        }
        for (sign, formulas) in [('-', &self.removed), ('+', &self.added)] {
            for formula in formulas {
                writeln!(f, "  {sign} {}", notation.formula(formula))?;
            }
        }
        for (formula, [old, new]) in &self.facets {
            writeln!(f, "  ~ {}\n      was {old}\n      now {new}", notation.formula(formula))?;
        }
        Ok(())
    }
}
