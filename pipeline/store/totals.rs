//! The counts that the summary of a run and `status` report. They add up over jobs and shards.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tsinv_model::{Description, Exactness, MAX_RESULTS, Origin, Tally};

use super::limits::MAX_NAME_BYTES;
use super::plan::SIZES;
use crate::names::count;

/// The most inexact pairs that are named.
const EXAMPLES: usize = 5;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    /// Jobs by their number of constraints.
    sizes: [u64; MAX_RESULTS],
    /// Invariants by [`Kind`](tsinv_model::Kind).
    kinds: [u64; 3],
    facets: u64,
    families: u64,
    /// Stored invariants that were mined.
    kept: u64,
    /// Its points and holes are those of pairs alone.
    tally: Tally,
    /// Pairs by their number of invariants.
    per_pair: BTreeMap<u64, u64>,
    /// Pairs that are complete for every length.
    complete: u64,
    /// Other pairs by the length up to which they are exact.
    exact_up_to: BTreeMap<u32, u64>,
    /// The first few inexact pairs, each with an infeasible point that it admits.
    inexact: Vec<(Vec<String>, [i64; 3])>,
}

fn sum<'a>(numbers: impl IntoIterator<Item = &'a u64>) -> u64 {
    numbers.into_iter().fold(0, |sum, &number| sum.saturating_add(number))
}

fn add(total: &mut u64, number: u64) {
    *total = total.saturating_add(number);
}

impl Totals {
    /// The totals of one job.
    pub fn of(names: &[&str], description: &Description) -> Self {
        let families = description.families.len() as u64;
        let mut totals = Self { families, tally: description.tally, ..Self::default() };
        totals.sizes[names.len() - 1] = 1;
        for invariant in &description.invariants {
            totals.kinds[invariant.formula.kind() as usize] += 1;
            totals.facets += u64::from(invariant.facet.condition().is_some());
            totals.kept += u64::from(invariant.origin == Origin::Mined);
        }
        if names.len() != 2 {
            totals.tally = Tally { feasible: 0, holes: 0, holes_excluded: 0, ..totals.tally };
            return totals;
        }
        totals.per_pair.insert(description.invariants.len() as u64, 1);
        match description.exactness {
            Exactness::Complete => totals.complete = 1,
            Exactness::UpTo(length) => totals.exact_up_to = [(length, 1)].into(),
            Exactness::Inexact(point) => {
                let names = names.iter().map(|name| name.to_string()).collect();
                totals.inexact.push((names, [point[0], point[1], point[2]]));
            }
            Exactness::Sound => {}
        }
        totals
    }

    /// Adds `other`. The order of additions does not matter.
    pub fn add(&mut self, other: &Self) {
        self.sizes.iter_mut().zip(other.sizes).for_each(|(total, jobs)| add(total, jobs));
        self.kinds.iter_mut().zip(other.kinds).for_each(|(total, number)| add(total, number));
        add(&mut self.facets, other.facets);
        add(&mut self.families, other.families);
        add(&mut self.kept, other.kept);
        add(&mut self.complete, other.complete);
        self.tally += other.tally;
        for (&invariants, &pairs) in &other.per_pair {
            add(self.per_pair.entry(invariants).or_default(), pairs);
        }
        for (&length, &pairs) in &other.exact_up_to {
            add(self.exact_up_to.entry(length).or_default(), pairs);
        }
        self.inexact.extend_from_slice(&other.inexact);
        self.inexact.sort();
        self.inexact.truncate(EXAMPLES);
    }

    /// Whether its lists are no longer than this many jobs can make them.
    pub fn could_be_of(&self, jobs: usize) -> bool {
        let is_pair = |names: &[String]| {
            names.len() == 2 && names.iter().all(|name| name.len() <= MAX_NAME_BYTES)
        };
        self.per_pair.len().max(self.exact_up_to.len()) <= jobs
            && self.inexact.len() <= EXAMPLES
            && self.inexact.iter().all(|(names, _)| is_pair(names))
    }

    pub fn jobs(&self) -> u64 {
        sum(&self.sizes)
    }

    fn pairs(&self) -> u64 {
        self.sizes[1]
    }

    fn exact(&self) -> u64 {
        sum(self.exact_up_to.values().chain([&self.complete]))
    }

    fn sound_only(&self) -> u64 {
        self.pairs().saturating_sub(self.exact())
    }

    fn dominated(&self) -> u64 {
        let Tally { mined, proved, refuted, unknown, .. } = self.tally;
        mined.saturating_sub(sum(&[proved, refuted, unknown]))
    }

    /// The median number of invariants of a pair, or the greater of the two in the middle.
    fn median(&self) -> u64 {
        let mut passed = 0;
        let middle = self.per_pair.iter().find(|&(_, &pairs)| {
            add(&mut passed, pairs);
            passed > self.pairs() / 2
        });
        middle.map_or(0, |(&invariants, _)| invariants)
    }

    /// The jobs by size: "44 singles, 946 pairs".
    pub fn sizes(&self) -> String {
        let present = self.sizes.iter().zip(SIZES).filter(|&(&jobs, _)| jobs > 0);
        present.map(|(&jobs, size)| count(jobs, size)).collect::<Vec<_>>().join(", ")
    }

    /// What `verify` has checked.
    pub fn claims(&self) -> String {
        format!(
            "{}, {}, {}, {} witness families; {} of {} complete for every n",
            count(self.jobs(), "job"),
            count(sum(&self.kinds), "invariant"),
            count(self.facets, "facet"),
            self.families,
            self.complete,
            count(self.pairs(), "pair"),
        )
    }

    pub fn json(&self) -> Value {
        let (tally, [linear, conditional, non_linear]) = (self.tally, self.kinds);
        let up_to = |(length, pairs)| json!({ "n": length, "pairs": pairs });
        let example = |(names, point): &(_, _)| json!({ "constraints": names, "point": point });
        json!({
            "jobs_by_size": self.sizes,
            "invariants": {
                "total": sum(&self.kinds), "linear": linear, "conditional": conditional,
                "non_linear": non_linear, "median_per_pair": self.median(),
            },
            "facets": self.facets,
            "witness_families": self.families,
            "points": {
                "feasible": tally.feasible, "holes": tally.holes,
                "holes_excluded": tally.holes_excluded,
            },
            "functions": {
                "mined": tally.mined, "proved": tally.proved, "refuted": tally.refuted,
                "unknown": tally.unknown, "dominated": self.dominated(), "kept": self.kept,
            },
            "pairs": {
                "total": self.pairs(), "exact": self.exact(), "complete": self.complete,
                "exact_up_to": self.exact_up_to.iter().map(up_to).collect::<Value>(),
                "sound_only": self.sound_only(),
                "inexact_examples": self.inexact.iter().map(example).collect::<Value>(),
            },
        })
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Tally { feasible, holes, holes_excluded, mined, proved, refuted, unknown } = self.tally;
        let ([linear, conditional, non_linear], all) = (self.kinds, sum(&self.kinds));
        let (dominated, kept) = (self.dominated(), self.kept);
        writeln!(
            f,
            "Invariants  {all}: {linear} linear, {conditional} conditional, {non_linear} non-linear"
        )?;
        writeln!(
            f,
            "Functions   {mined} mined: {proved} proved, {refuted} refuted, {unknown} unknown, \
             {dominated} skipped as dominated; {kept} kept"
        )?;
        if self.pairs() == 0 {
            return Ok(());
        }
        writeln!(
            f,
            "Points      {feasible} feasible and {holes} holes at the mined lengths; {holes_excluded} holes excluded"
        )?;
        writeln!(f, "Facets      {} proved", self.facets)?;
        let (exact, pairs, median) =
            (self.exact(), self.pairs(), count(self.median(), "invariant"));
        writeln!(
            f,
            "Pairs       {exact} of {pairs} pairs exact, with a median of {median} a pair"
        )?;
        let mut states = vec![(self.complete, "complete for every n".to_string())];
        states.extend(
            self.exact_up_to
                .iter()
                .rev()
                .map(|(n, &pairs)| (pairs, format!("exact up to n = {n}"))),
        );
        states.push((self.sound_only(), "sound only".into()));
        for (pairs, state) in states.iter().filter(|(pairs, _)| *pairs > 0) {
            writeln!(f, "            {pairs} {state}")?;
        }
        for (names, [n, r1, r2]) in &self.inexact {
            let names = names.join(" with ");
            writeln!(f, "              not exact: {names} admits n = {n}, R1 = {r1}, R2 = {r2}")?;
        }
        Ok(())
    }
}
