//! The totals as text and as JSON, with the figures that follow from the stored counts.

use std::fmt;

use serde_json::{Value, json};
use tsinv_model::internal::Tally;

use super::{SIZES, Totals, add, sum};
use crate::names::count;

impl Totals {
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
