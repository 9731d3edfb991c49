//! The totals as text and as JSON, with the figures that follow from the stored counts.

use std::fmt;

use serde_json::{Value, json};
use tsinv_model::internal::Tally;

use super::{Exact, SIZES, Totals, add, sum};
use crate::names::count;

/// The most lengths that get a line each.
const LENGTHS_LISTED: usize = 5;

impl Exact {
    /// The states of this many `jobs`, which are called `noun`.
    fn json(&self, jobs: u64, noun: &str) -> Value {
        let up_to = |(length, count)| json!({ "n": length, noun: count });
        json!({
            "total": jobs, "exact": self.count(), "complete": self.complete,
            "exact_up_to": self.up_to.iter().map(up_to).collect::<Value>(),
            "sound_only": jobs.saturating_sub(self.count()),
        })
    }

    /// A line for each state that some of this many `jobs` are in. Past a few lengths up to which
    /// they are exact, the shorter ones share a line.
    fn write(&self, f: &mut fmt::Formatter, jobs: u64) -> fmt::Result {
        let mut states = vec![(self.complete, "complete for every n".to_string())];
        let lengths = self.up_to.iter().rev();
        states.extend(
            lengths
                .clone()
                .take(LENGTHS_LISTED)
                .map(|(n, &jobs)| (jobs, format!("exact up to n = {n}"))),
        );
        if let Some(least) = self.up_to.keys().next() {
            let others = sum(lengths.skip(LENGTHS_LISTED).map(|(_, jobs)| jobs));
            states.push((others, format!("exact up to n = {least} or more")));
        }
        states.push((jobs.saturating_sub(self.count()), "sound only".into()));
        let mut present = states.iter().filter(|(jobs, _)| *jobs > 0);
        present.try_for_each(|(jobs, state)| writeln!(f, "            {jobs} {state}"))
    }
}

impl Totals {
    fn pairs(&self) -> u64 {
        self.sizes[1]
    }

    fn triples(&self) -> u64 {
        self.sizes[2]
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
        let triples = match (self.exact_triples.complete, self.triples()) {
            (0, _) => String::new(),
            (complete, all) => format!(", and {complete} of {}", count(all, "triple")),
        };
        format!(
            "{}, {}, {}, {} witness families; {} of {} complete for every n{triples}",
            count(self.jobs(), "job"),
            count(sum(&self.kinds), "invariant"),
            count(self.facets, "facet"),
            self.families,
            self.exact_pairs.complete,
            count(self.pairs(), "pair"),
        )
    }

    pub fn json(&self) -> Value {
        let (tally, [linear, conditional, non_linear]) = (self.tally, self.kinds);
        let example = |(names, point): &(_, _)| json!({ "constraints": names, "point": point });
        let mut pairs = self.exact_pairs.json(self.pairs(), "pairs");
        pairs["inexact_examples"] = self.inexact.iter().map(example).collect();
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
            "pairs": pairs,
            "triples": self.exact_triples.json(self.triples(), "triples"),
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
            (self.exact_pairs.count(), self.pairs(), count(self.median(), "invariant"));
        writeln!(
            f,
            "Pairs       {exact} of {pairs} pairs exact, with a median of {median} a pair"
        )?;
        self.exact_pairs.write(f, pairs)?;
        for (names, [n, r1, r2]) in &self.inexact {
            let names = names.join(" with ");
            writeln!(f, "              not exact: {names} admits n = {n}, R1 = {r1}, R2 = {r2}")?;
        }
        if let triples @ 1.. = self.triples() {
            writeln!(f, "Triples     {} of {triples} triples exact", self.exact_triples.count())?;
            self.exact_triples.write(f, triples)?;
        }
        Ok(())
    }
}
