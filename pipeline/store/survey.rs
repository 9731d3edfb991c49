//! What is done, missing or damaged in a database, with the totals of what is done.

use std::fmt;
use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value, json};

use super::database::Fault;
use super::{Database, Group, Part, Totals};
use crate::names::count;

/// The most missing or outdated shards that the text names. It names every damaged one.
const SHARDS_LISTED: usize = 10;

pub struct Survey {
    path: PathBuf,
    part: Part,
    constraints: usize,
    shards: usize,
    /// The jobs that the manifest asks for.
    pub jobs: u64,
    /// The totals of the jobs that are done.
    pub totals: Totals,
    /// The shards that are not whole, each with its path in the database.
    pub faults: Vec<(Group, String, Fault)>,
}

impl Database {
    /// Reads every shard and checks its checksum and keys.
    pub(crate) fn survey(&self) -> Result<Survey> {
        let plan = self.plan();
        let mut survey = Survey {
            path: self.path().into(),
            part: plan.manifest.part,
            constraints: plan.manifest.constraints.len(),
            shards: 0,
            jobs: 0,
            totals: Totals::default(),
            faults: Vec::new(),
        };
        for group in plan.groups() {
            survey.shards += 1;
            survey.jobs += plan.jobs(&group).count() as u64;
            match self.inspect(&group)? {
                Ok(shard) => survey.totals.add(&shard.totals),
                Err(fault) => {
                    self.salvage(&group)
                        .iter()
                        .flatten()
                        .for_each(|(_, totals)| survey.totals.add(totals));
                    survey.faults.push((group.clone(), self.shard_path(&group), fault));
                }
            }
        }
        Ok(survey)
    }
}

impl Survey {
    /// Whether every shard of the database, or of this part of one, is whole.
    pub fn finished(&self) -> bool {
        self.faults.is_empty()
    }

    pub fn json(&self) -> Value {
        let paths = |kind: &str| {
            let of_kind = self.faults.iter().filter(|(_, _, fault)| fault.kind() == kind);
            of_kind.map(|(_, path, _)| path.as_str()).collect::<Value>()
        };
        json!({
            "finished": self.finished(),
            "part": (self.part != Part::WHOLE).then_some(self.part),
            "constraints": self.constraints,
            "jobs": { "total": self.jobs, "done": self.totals.jobs() },
            "shards": {
                "total": self.shards, "done": self.shards - self.faults.len(),
                "missing": paths("missing"), "damaged": paths("damaged"), "outdated": paths("outdated"),
            },
            "totals": self.totals.json(),
        })
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let state = match (self.finished(), self.part) {
            (true, Part::WHOLE) => "finished".into(),
            (false, Part::WHOLE) => "NOT finished".into(),
            (true, part) => format!("part {part}, finished; `tsinv merge` joins the parts"),
            (false, part) => format!("part {part}, NOT finished"),
        };
        writeln!(f, "Database    {}: {state}", self.path.display())?;
        let (done, constraints) =
            (self.totals.jobs(), count(self.constraints as u64, "constraint"));
        write!(f, "Jobs        {done} of {} done, on {constraints}", self.jobs)?;
        if done > 0 { writeln!(f, ": {}", self.totals.sizes()) } else { writeln!(f) }?;
        writeln!(f, "Shards      {} of {} whole", self.shards - self.faults.len(), self.shards)?;
        let (damaged, to_do): (Vec<_>, Vec<_>) =
            self.faults.iter().partition(|(_, _, fault)| matches!(fault, Fault::Damaged(_)));
        for (_, path, fault) in damaged.iter().chain(to_do.iter().take(SHARDS_LISTED)) {
            writeln!(f, "              {path} {fault}")?;
        }
        if to_do.len() > SHARDS_LISTED {
            writeln!(
                f,
                "              and {} more; --json lists all",
                to_do.len() - SHARDS_LISTED
            )?;
        }
        write!(f, "{}", self.totals)?;
        if !self.finished() {
            writeln!(
                f,
                "The totals cover the jobs done. The command that began the run finishes it."
            )?;
        }
        Ok(())
    }
}
