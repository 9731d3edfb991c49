//! What can be tuned in the search for a complete description.

use crate::conjecture::Language;

/// How hard each method tries. A count of 0 switches its method off, which is how its worth is
/// measured. Changing a default changes results, so it calls for a new `ALGORITHM_VERSION`.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most invariants that one sweep may add.
    pub invariants: usize,
    /// How many of those are kept if the description stays incomplete.
    pub kept_invariants: usize,
    /// The percentage of the budget that is kept for a pair's second try, which starts from conjectures.
    pub second_share: u64,
    /// How many of those are tried for one hole, and how many holes may resist.
    pub conjectures: usize,
    /// The longest series among the short points.
    pub sample_length: usize,
    /// What a conjecture may look like.
    pub language: Language,
    /// An incomplete description is made exact up to this length, if it can be. A longer gap first
    /// gets a family without a path to it, or else gives way to a short one nearby.
    pub short_length: i64,
    /// The percentage of the budget that is kept for the short lengths.
    pub short_share: u64,
    /// The percentage of the budget for a job that guesses a match, and so cannot become complete.
    pub guessed_share: u64,
    /// The steps that explaining one hole may take. Where one is that costly there are many like it.
    pub hole_steps: u64,
    /// The steps that one proof of a wider invariant may take.
    pub proof_steps: u64,
    /// The steps for a slice that is only tried on the chance that it explains a hole.
    pub trial_steps: u64,
    /// How many cycles, the shortest, are added to a hole to see whether more holes lie that way.
    pub probed_cycles: usize,
    /// About how many values longer than the hole such a probe is.
    pub probe_length: i64,
    /// The steps that showing a probe to be a hole may take.
    pub probe_steps: u64,
    /// How many faces of a slice, those nearest to the hole, are peeled at once.
    pub peeled_faces: usize,
    /// Whether n - R, the values that a result does not count, is taken for a face too. That is what a
    /// least width between matches speaks of.
    pub uncounted_values: bool,
    /// How often in a row a slice is cut down to the hole's residue classes.
    pub residue_rounds: usize,
    /// How many layers are peeled off the faces of a slice.
    pub layers: usize,
    /// The steps that looking for a path to one gap may take.
    pub path_steps: u64,
    /// The steps that looking for the base of a family may take, besides some for each letter.
    pub base_steps: u64,
    /// The most cycles that are tried as a further loop of a family.
    pub further_loops: usize,
}

impl Options {
    /// The defaults for a job with this `budget`. A large one allows more for each hole.
    pub fn for_budget(budget: u64) -> Self {
        /// A budget has room for at least this many holes.
        const HOLES: u64 = 25;
        let default = Self::default();
        Self { hole_steps: default.hole_steps.max(budget / HOLES), ..default }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            invariants: 144,
            kept_invariants: 8,
            second_share: 15,
            conjectures: 4,
            sample_length: 28,
            language: Language { largest_constant: 24, ..Language::SMALL },
            short_length: 24,
            short_share: 10,
            guessed_share: 2,
            hole_steps: 8_000_000,
            proof_steps: 3_000_000,
            trial_steps: 500_000,
            probed_cycles: 12,
            probe_length: 12,
            probe_steps: 50_000,
            peeled_faces: 3,
            uncounted_values: true,
            residue_rounds: 3,
            layers: 3,
            path_steps: 16_000_000,
            base_steps: 10_000,
            further_loops: 4,
        }
    }
}
