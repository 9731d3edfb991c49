//! What is done, missing, damaged or failed in a database, with the totals of what is done.

use std::fmt;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::internal::{Given, MAX_RESULTS};

use super::{Database, Failure, Fault, Group, Part, Totals};
use crate::names::count;
use crate::report::indented;

/// The most missing or outdated shards that the text names. It names every damaged one.
const SHARDS_LISTED: usize = 10;
/// Where the items of a list start in the text.
const INDENT: usize = 14;

pub struct Survey {
    pub database: Database,
    shards: usize,
    /// The jobs that the manifest asks for.
    pub jobs: u64,
    /// The jobs that are not done, by their number of constraints.
    pub to_do: [u64; MAX_RESULTS],
    /// The totals of the jobs that are done.
    pub totals: Totals,
    /// The shards that are not whole.
    pub faults: Vec<(Group, Fault)>,
    /// The jobs that failed when they were last tried.
    pub failures: Vec<Failure>,
}

impl Survey {
    /// Reads every shard of `database`, and checks its checksum and keys.
    pub fn of(database: &Database) -> Result<Self> {
        let mut survey = Self {
            database: database.clone(),
            shards: 0,
            jobs: 0,
            to_do: [0; MAX_RESULTS],
            totals: Totals::default(),
            faults: Vec::new(),
            failures: Vec::new(),
        };
        for group in database.plan().groups() {
            let jobs = database.plan().count_jobs(&group);
            survey.shards += 1;
            survey.jobs += jobs as u64;
            match database.inspect(&group)? {
                Ok(shard) => survey.totals.add(&shard.totals),
                Err(fault) => {
                    let remains = database.remains(&group);
                    remains.saved.values().for_each(|(_, totals)| survey.totals.add(totals));
                    survey.to_do[group.size() - 1] += (jobs - remains.saved.len()) as u64;
                    survey.failures.extend(remains.failures);
                    survey.faults.push((group, fault));
                }
            }
        }
        Ok(survey)
    }

    /// Whether every shard of the database, or of this part of one, is whole.
    pub fn finished(&self) -> bool {
        self.faults.is_empty()
    }

    /// The path in the database of each shard whose fault is `wanted`, with that fault.
    pub fn faulty(
        &self,
        wanted: impl Fn(&Fault) -> bool,
    ) -> impl Iterator<Item = (String, &Fault)> {
        let chosen = self.faults.iter().filter(move |(_, fault)| wanted(fault));
        chosen.map(|(group, fault)| (self.database.shard_path(group), fault))
    }

    fn part(&self) -> Part {
        self.database.plan().manifest.part
    }

    pub fn json(&self) -> Value {
        let paths = |kind: &str| {
            self.faulty(|fault| fault.kind() == kind).map(|(path, _)| path).collect::<Value>()
        };
        json!({
            "finished": self.finished(),
            "part": (self.part() != Part::WHOLE).then_some(self.part()),
            "lengths": impossible_lengths(self.database.given()),
            "constraints": self.database.definitions().len(),
            "jobs": { "total": self.jobs, "done": self.totals.jobs() },
            "shards": {
                "total": self.shards, "done": self.shards - self.faults.len(),
                "missing": paths("missing"), "damaged": paths("damaged"), "outdated": paths("outdated"),
            },
            "failures": self.failures,
            "totals": self.totals.json(),
        })
    }

    fn write_heading(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let state = match (self.finished(), self.part()) {
            (true, Part::WHOLE) => "finished".into(),
            (false, Part::WHOLE) => "NOT finished".into(),
            (true, part) => format!("part {part}, finished; `tsinv merge` joins the parts"),
            (false, part) => format!("part {part}, NOT finished"),
        };
        writeln!(f, "Database    {}: {state}", self.database.path().display())?;
        writeln!(f, "Assumes     {}", self.database.given())?;
        if let Some(statement) = impossible_lengths(self.database.given()) {
            writeln!(f, "            {statement}")?;
        }
        let done = self.totals.jobs();
        let constraints = count(self.database.definitions().len() as u64, "constraint");
        write!(f, "Jobs        {done} of {} done, on {constraints}", self.jobs)?;
        if done > 0 { writeln!(f, ": {}", self.totals.sizes()) } else { writeln!(f) }
    }

    fn write_shards(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Shards      {} of {} whole", self.shards - self.faults.len(), self.shards)?;
        let damaged = self.faulty(Fault::is_damage);
        let others = self.faulty(|fault| !fault.is_damage()).take(SHARDS_LISTED);
        let mut unlisted = self.faults.len();
        for (path, fault) in damaged.chain(others) {
            writeln!(f, "{:INDENT$}{path} {fault}", "")?;
            unlisted -= 1;
        }
        if unlisted > 0 {
            writeln!(f, "{:INDENT$}and {unlisted} more; --json lists all", "")?;
        }
        Ok(())
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write_heading(f)?;
        if !self.failures.is_empty() {
            let jobs = count(self.failures.len() as u64, "job");
            write!(f, "Failed      {jobs}\n{}", indented(INDENT, &self.failures))?;
        }
        self.write_shards(f)?;
        write!(f, "{}", self.totals)?;
        match (self.finished(), self.failures.is_empty()) {
            (true, _) => Ok(()),
            (false, true) => writeln!(
                f,
                "The totals cover the jobs done. The command that began the run finishes it."
            ),
            (false, false) => writeln!(f, "The totals cover the jobs done.\n{}.", Failure::ADVICE),
        }
    }
}

/// A sentence on the lengths at which `given` allows no series, if there are any.
pub fn impossible_lengths(given: &Given) -> Option<String> {
    match given.allowed_lengths() {
        Ok(lengths) => (!lengths.is_all()).then(|| lengths.to_string()),
        Err(error) => {
            Some(format!("It is not known at which lengths the rules allow a series: {error}."))
        }
    }
}
