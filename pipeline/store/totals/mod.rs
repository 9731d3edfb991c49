//! The counts that the summary of a run and `status` report. They add up over jobs and shards.

mod report;
mod stored;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tsinv_model::internal::{Description, Exactness, Kind, MAX_RESULTS, Origin, Tally};

use super::limits::MAX_NAME_BYTES;

/// What jobs of each size are called.
pub const SIZES: [&str; MAX_RESULTS] = ["single", "pair", "triple", "quadruple"];
/// The most inexact pairs that are named.
const EXAMPLES: usize = 5;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "stored::ShardTotals", into = "stored::ShardTotals")]
pub struct Totals {
    /// Jobs by their number of constraints.
    sizes: [u64; MAX_RESULTS],
    /// Invariants by [`Kind`]. Those with products are non-linear.
    kinds: [u64; 3],
    facets: u64,
    families: u64,
    /// Stored invariants that were mined.
    kept: u64,
    /// Its points and holes are those of pairs alone.
    tally: Tally,
    /// Pairs by their number of invariants.
    per_pair: BTreeMap<u64, u64>,
    exact_pairs: Exact,
    exact_triples: Exact,
    /// The first few inexact pairs, each with an infeasible point that it admits.
    inexact: Vec<(Vec<String>, [i64; 3])>,
}

/// The jobs of one size that are exact.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Exact {
    /// Those that are complete for every length.
    complete: u64,
    /// The others, by the length up to which they are exact.
    up_to: BTreeMap<u32, u64>,
}

impl Exact {
    fn of(exactness: Exactness) -> Self {
        match exactness {
            Exactness::Complete => Self { complete: 1, ..Self::default() },
            Exactness::UpTo(length) => Self { complete: 0, up_to: [(length, 1)].into() },
            Exactness::Sound | Exactness::Inexact(_) => Self::default(),
        }
    }

    fn add(&mut self, other: &Self) {
        add(&mut self.complete, other.complete);
        for (&length, &jobs) in &other.up_to {
            add(self.up_to.entry(length).or_default(), jobs);
        }
    }

    fn count(&self) -> u64 {
        sum(self.up_to.values().chain([&self.complete]))
    }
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
        totals.kinds[Kind::NonLinear as usize] += description.products.len() as u64;
        if names.len() == 3 {
            totals.exact_triples = Exact::of(description.exactness);
        }
        if names.len() != 2 {
            totals.tally = Tally { feasible: 0, holes: 0, holes_excluded: 0, ..totals.tally };
            return totals;
        }
        totals.per_pair.insert(sum(&totals.kinds), 1);
        totals.exact_pairs = Exact::of(description.exactness);
        if let Exactness::Inexact(point) = description.exactness {
            let names = names.iter().map(|name| name.to_string()).collect();
            totals.inexact.push((names, [point[0], point[1], point[2]]));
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
        self.exact_pairs.add(&other.exact_pairs);
        self.exact_triples.add(&other.exact_triples);
        self.tally += other.tally;
        for (&invariants, &pairs) in &other.per_pair {
            add(self.per_pair.entry(invariants).or_default(), pairs);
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
        self.per_pair.len().max(self.exact_pairs.up_to.len() + self.exact_triples.up_to.len())
            <= jobs
            && self.inexact.len() <= EXAMPLES
            && self.inexact.iter().all(|(names, _)| is_pair(names))
    }

    pub fn jobs(&self) -> u64 {
        sum(&self.sizes)
    }
}
