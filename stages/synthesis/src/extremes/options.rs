//! The tuning of the stage `extremes`.

use crate::decide::Effort;

/// How far the stage looks.
#[derive(Clone, Debug)]
pub struct Options {
    /// The longest series whose points are enumerated, and so the most that exactness is claimed for.
    pub length: usize,
    /// The share of the budget that enumerating may take, as its denominator. Where that is too
    /// little, half the length is tried.
    pub enumeration_share: u64,
    /// The largest coefficient of a linear form in a conjecture.
    pub largest_coefficient: i64,
    /// The largest constant in one.
    pub largest_constant: i64,
    /// The largest size of the first guard of a conjecture, of the second, and so on.
    pub guard_sizes: &'static [i64],
    /// A conjecture that is larger by this much must exclude about twice as many holes.
    pub patience: i64,
    /// How many sets of facts are loosened for each hole.
    pub loosened: usize,
    /// For how many values of an extreme a bound with products is sought. With 0 there are none.
    pub fixed_values: usize,
    /// How many conjectures are given to the prover for each hole.
    pub tries: usize,
    /// After this many holes that no proved conjecture excludes, the stage ends.
    pub failures: usize,
    /// The most invariants that it adds.
    pub invariants: usize,
    /// How hard the prover tries.
    pub effort: Effort,
}

/// The most letters for which a run uses the default options.
const FEW_LETTERS: usize = 3;

impl Options {
    /// What a run uses for an alphabet of this many `letters`. With many, every automaton is far
    /// larger, so only the first few conjectures are tried, on shorter series.
    pub fn for_letters(letters: usize) -> Self {
        if letters <= FEW_LETTERS {
            return Self::default();
        }
        let effort = Effort { steps: Effort::SMALL.steps / 10, leads: 0, ..Effort::SMALL };
        let (length, tries, failures, invariants) = (12, 1, 0, 4);
        Self { length, tries, failures, invariants, effort, ..Self::default() }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            length: 24,
            enumeration_share: 40,
            largest_coefficient: 3,
            largest_constant: 14,
            guard_sizes: &[3, 2, 2],
            patience: 8,
            loosened: 24,
            fixed_values: 5,
            tries: 3,
            failures: 1,
            invariants: 16,
            effort: Effort::SMALL,
        }
    }
}
