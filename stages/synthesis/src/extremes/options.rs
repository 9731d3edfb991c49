//! The tuning of the stage `extremes`.

use crate::conjecture::Language;
use crate::decide::Effort;

/// How far the stage looks.
#[derive(Clone, Debug)]
pub struct Options {
    /// The longest series whose points are enumerated, and so the most that exactness is claimed for.
    pub length: usize,
    /// The share of the budget that enumerating may take, as its denominator. Where that is too
    /// little, half the length is tried.
    pub enumeration_share: u64,
    /// What a conjecture may look like.
    pub language: Language,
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
            language: Language::SMALL,
            fixed_values: 5,
            tries: 3,
            failures: 1,
            invariants: 16,
            effort: Effort::SMALL,
        }
    }
}
