//! The totals as the index of a shard holds them, in every format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tsinv_model::Tally;

use super::{Exact, Totals};

/// The jobs of a shard have one size, so `complete` and `up_to` are of its pairs or of its triples.
#[derive(Serialize, Deserialize)]
pub struct ShardTotals {
    sizes: [u64; 4],
    kinds: [u64; 3],
    facets: u64,
    families: u64,
    kept: u64,
    tally: Tally,
    per_pair: BTreeMap<u64, u64>,
    complete: u64,
    up_to: BTreeMap<u32, u64>,
    inexact: Vec<(Vec<String>, [i64; 3])>,
}

impl From<Totals> for ShardTotals {
    fn from(totals: Totals) -> Self {
        let Totals { sizes, kinds, facets, families, kept, tally, per_pair, inexact, .. } = totals;
        let Exact { complete, up_to } =
            if sizes[2] > 0 { totals.exact_triples } else { totals.exact_pairs };
        Self { sizes, kinds, facets, families, kept, tally, per_pair, complete, up_to, inexact }
    }
}

impl From<ShardTotals> for Totals {
    fn from(stored: ShardTotals) -> Self {
        let ShardTotals { sizes, kinds, facets, families, kept, tally, per_pair, inexact, .. } =
            stored;
        let (exact, none) =
            (Exact { complete: stored.complete, up_to: stored.up_to }, Exact::default());
        let (exact_pairs, exact_triples) = if sizes[2] > 0 { (none, exact) } else { (exact, none) };
        Self {
            sizes,
            kinds,
            facets,
            families,
            kept,
            tally,
            per_pair,
            exact_pairs,
            exact_triples,
            inexact,
        }
    }
}
