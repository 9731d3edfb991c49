//! All that one job finds: what a database holds of a set of constraints.

use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::alphabet::Letter;
use crate::claims::facet::Facet;
use crate::claims::family::Family;
use crate::claims::maximum::Maximum;
use crate::claims::product::ProductInvariant;
use crate::linear::vector::Vector;
use crate::logic::formula::Formula;
use crate::proof::Step;

/// What is proved of one set of constraints, beyond what is proved of its [`parts`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    /// The invariants, simplest first.
    pub invariants: Vec<Invariant>,
    /// Those that multiply results.
    pub products: Vec<ProductInvariant>,
    /// The maximum, for a single constraint.
    pub maximum: Option<Maximum>,
    /// Witnesses of feasible points.
    pub families: Vec<Family>,
    /// How far the invariants, with those of the parts, admit only feasible points.
    pub exactness: Exactness,
    /// The mined functions that turned out to be false.
    pub refutations: Vec<Refutation>,
    /// Counts for the summary of a run.
    pub tally: Tally,
}

/// A proved formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariant {
    /// What it says.
    pub formula: Formula,
    /// The stage that found it.
    pub origin: Origin,
    /// Why it holds for every length.
    pub proof: Vec<Step>,
    /// Whether it is a facet.
    pub facet: Facet,
}

/// The stage that found an invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// It bounds a result by its maximum up(n).
    Maximum,
    /// It comes from the weights of cycles.
    Linear,
    /// It was mined from the holes of short lengths.
    Mined,
    /// It excludes points that the others left.
    Completed,
}

/// Whether every point that the invariants admit is feasible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exactness {
    /// Nothing is claimed but that the invariants hold.
    #[default]
    Sound,
    /// The invariants hold, and they admit this point, which no series reaches.
    Inexact(Vector),
    /// Every admitted point up to this length is feasible.
    UpTo(u32),
    /// The families cover every admitted point.
    Complete,
}

/// A mined function with a series that satisfies it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refutation {
    /// The false invariant.
    pub formula: Formula,
    /// The signature of the counter-example.
    pub word: Vec<Letter>,
}

/// What the stages of a job saw. Mined functions that are neither proved, refuted nor unknown
/// were skipped, because proved ones already exclude all that they do on the data.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// Feasible points at the mined lengths.
    pub feasible: u64,
    /// Infeasible points inside their hulls.
    pub holes: u64,
    /// Holes that the stored invariants exclude.
    pub holes_excluded: u64,
    /// Functions that hold on some hole and on no feasible point.
    pub mined: u64,
    /// Mined functions that were proved.
    pub proved: u64,
    /// Mined functions that were refuted.
    pub refuted: u64,
    /// Mined functions on which the prover gave up.
    pub unknown: u64,
}

impl Description {
    /// Every formula in it: the invariants, the lemmas of their proofs, and the refuted ones.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let proved = self.invariants.iter().flat_map(|Invariant { formula, proof, .. }| {
            std::iter::once(formula).chain(proof.iter().flat_map(Step::lemmas))
        });
        proved.chain(self.refutations.iter().map(|refutation| &refutation.formula))
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        for (sum, count) in [
            (&mut self.feasible, other.feasible),
            (&mut self.holes, other.holes),
            (&mut self.holes_excluded, other.holes_excluded),
            (&mut self.mined, other.mined),
            (&mut self.proved, other.proved),
            (&mut self.refuted, other.refuted),
            (&mut self.unknown, other.unknown),
        ] {
            *sum = sum.saturating_add(count);
        }
    }
}

/// The smaller jobs whose invariants a job of `size` constraints inherits: every proper, non-empty
/// subset of its places, smallest first. Each list suits [`Formula::embed`].
pub fn parts(size: usize) -> Vec<Vec<usize>> {
    let subset = |set: usize| (0..size).filter(|place| set >> place & 1 == 1).collect();
    let mut parts: Vec<Vec<usize>> = (1..(1 << size) - 1).map(subset).collect();
    parts.sort_by_key(Vec::len);
    parts
}
