//! A difference for people: a summary, then the jobs that changed, the weightiest first.

use std::io::{self, Write};

use tsinv_model::internal::Notation;

use super::definitions::Expression;
use super::{Difference, JobChange, Verdict, Weight};
use crate::names::count;
use crate::store::impossible_lengths;
use crate::wording;

/// The sections after the summary: the jobs that each holds, its title, and what that means.
const SECTIONS: [(Weight, &str, &str); 3] = [
    (Weight::Meaning, "meaning", "other points are admitted"),
    (Weight::Status, "status", "the same points, with other claims of facets or exactness"),
    (Weight::Wording, "wording", "the same points and claims, in other formulas"),
];
/// The order of the jobs in a section. A job on one side only has nothing to be compared with.
const LISTED: [Verdict; 5] = [
    Verdict::Weaker,
    Verdict::Incomparable,
    Verdict::Unknown,
    Verdict::Stronger,
    Verdict::Equivalent,
];
const OTHER_ASSUMPTIONS: &str = "\
Each database holds only of the series that it assumes, so neither replaces the other. Here
\"stronger\" and \"weaker\" say that the new one admits fewer points or more, not that it proves more
or less.";

impl Difference {
    pub fn write_summary(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{}", self.headline())?;
        self.write_assumptions(out)?;
        self.write_counts(out)?;
        if !self.assumes_the_same() {
            writeln!(out, "\n{OTHER_ASSUMPTIONS}")?;
        }
        self.write_causes(out)
    }

    pub fn write_jobs(&self, out: &mut impl Write) -> io::Result<()> {
        for (weight, title, explanation) in SECTIONS {
            let jobs = self.listed(weight);
            if !jobs.is_empty() {
                let number = count(jobs.len() as u64, "job");
                writeln!(out, "\n== Changes of {title}, in {number}: {explanation}")?;
            }
            jobs.iter().try_for_each(|job| self.write_job(out, job))?;
        }
        Ok(())
    }

    fn headline(&self) -> &'static str {
        if self.is_empty() {
            "The databases say the same."
        } else if !self.assumes_the_same() {
            "The databases differ. They assume different values or rules."
        } else if self.jobs.iter().any(|job| job.verdict() == Verdict::Unknown) {
            "The databases are not proved to say the same."
        } else {
            "The databases differ."
        }
    }

    fn write_assumptions(&self, out: &mut impl Write) -> io::Result<()> {
        let labels: &[&str] = if self.assumes_the_same() {
            &["both assume"]
        } else {
            &["old assumes", "new assumes"]
        };
        for (label, given) in labels.iter().zip(&self.given) {
            write_row(out, label, &given.to_string())?;
            if let Some(statement) = impossible_lengths(given) {
                write_row(out, "", &statement)?;
            }
        }
        Ok(())
    }

    fn write_counts(&self, out: &mut impl Write) -> io::Result<()> {
        let constraints = self.definitions.changes().map(|(change, names)| (change, names.len()));
        write_row(out, "constraints", &tally(&constraints, 3))?;
        for verdicts in self.verdicts() {
            if verdicts.counts.iter().any(|&(_, count)| count > 0) {
                write_row(out, &verdicts.size, &tally(&verdicts.counts, 4))?;
            }
        }
        let [added, removed, facets, exactness] = self.totals();
        write_row(out, "invariants", &format!("{added} added, {removed} removed"))?;
        let facets = count(facets as u64, "change");
        write_row(out, "status", &format!("{facets} in facets, {exactness} in exactness"))?;
        let [meaning, status, wording] = SECTIONS.map(|(weight, ..)| self.listed(weight).len());
        let jobs =
            format!("{meaning} in meaning, {status} in status only, {wording} in wording only");
        write_row(out, "jobs changed", &jobs)?;
        match self.count(|job| job.unconfirmed.is_some()) {
            0 => Ok(()),
            jobs => {
                let jobs = count(jobs as u64, "job");
                write_row(out, "unconfirmed", &format!("{jobs}; run `tsinv verify` on both"))
            }
        }
    }

    /// The settings, the constraints and the expressions that differ.
    fn write_causes(&self, out: &mut impl Write) -> io::Result<()> {
        if !self.settings.is_empty() {
            writeln!(out, "\nSettings that differ:")?;
        }
        self.settings.iter().try_for_each(|change| writeln!(out, "  {change}"))?;
        let respelled = ("respelled", &self.definitions.respelled[..]);
        for (change, names) in self.definitions.changes().into_iter().chain([respelled]) {
            if !names.is_empty() {
                writeln!(out, "\nConstraints {change}: {}", names.join(", "))?;
            }
        }
        if !self.definitions.expressions.is_empty() {
            writeln!(out, "\nExpressions that differ:")?;
        }
        for Expression { name, old, new } in &self.definitions.expressions {
            writeln!(out, "  {name}\n      was {old}\n      now {new}")?;
        }
        Ok(())
    }

    /// The jobs of both databases that have changed by this `weight`.
    fn listed(&self, weight: Weight) -> Vec<&JobChange> {
        let mut jobs = Vec::new();
        for verdict in LISTED {
            jobs.extend(
                self.jobs.iter().filter(|job| (job.verdict(), job.weight()) == (verdict, weight)),
            );
        }
        jobs
    }

    fn write_job(&self, out: &mut impl Write, job: &JobChange) -> io::Result<()> {
        let notation = Notation::mathematical();
        writeln!(out, "\n{}: {}", job.names.join(", "), job.verdict().name())?;
        if let Some(reason) = &job.unconfirmed {
            return writeln!(out, "  {reason}");
        }
        for (verb, point, admitted_by, complete) in [
            ("excludes", job.strength.now_excluded, "old", job.complete[0]),
            ("admits", job.strength.now_admitted, "new", job.complete[1]),
        ] {
            let Some(point) = point else { continue };
            write!(out, "  now {verb} {}", wording::point(point, job.names.len(), &notation))?;
            // Only a point that is feasible on one side shows what the assumptions change.
            match (self.assumes_the_same(), complete) {
                (true, _) => writeln!(out)?,
                (false, true) => writeln!(out, ", which only the {admitted_by} series reach")?,
                (false, false) => writeln!(out, ", which perhaps no series of either reaches")?,
            }
        }
        if let Some([old, new]) = &job.exactness {
            writeln!(out, "  was {old}, now {new}")?;
        }
        for (sign, formulas) in [('-', &job.removed), ('+', &job.added)] {
            for formula in formulas {
                writeln!(out, "  {sign} {}", formula.text(&notation))?;
            }
        }
        for (formula, [old, new]) in &job.facets {
            writeln!(out, "  ~ {}\n      was {old}\n      now {new}", notation.formula(formula))?;
        }
        Ok(())
    }
}

fn write_row(out: &mut impl Write, label: &str, text: &str) -> io::Result<()> {
    writeln!(out, "  {label:12} {text}")
}

/// Counts with their names: the first `always` of them, and the others unless they are zero.
fn tally(counts: &[(&str, usize)], always: usize) -> String {
    let (first, others) = counts.split_at(always);
    let shown = first.iter().chain(others.iter().filter(|(_, count)| *count > 0));
    shown.map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}
