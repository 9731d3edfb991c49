//! What can be tuned in the search for a complete description.

/// How hard each method tries. A count of 0 switches its method off, which is how its worth is
/// measured. Changing a default changes results, so it calls for a new `ALGORITHM_VERSION`.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The most invariants that one sweep may add.
    pub invariants: usize,
    /// How many of those are kept if the description stays incomplete.
    pub kept_invariants: usize,
    /// An incomplete description is made exact up to this length, if it can be. A longer gap first
    /// gets a family without a path to it, or else gives way to a short one nearby.
    pub short_length: i64,
    /// The percentage of the budget that is kept for the short lengths.
    pub short_share: u64,
    /// The steps that explaining one hole may take. Where one is that costly there are many like it.
    pub hole_steps: u64,
    /// The steps that building one slice may take.
    pub slice_steps: u64,
    /// The steps that one proof of a wider invariant may take.
    pub proof_steps: u64,
    /// How many faces of a slice, those nearest to the hole, are cut along or peeled.
    pub nearest_faces: usize,
    /// What a cut costs besides its distance from the face, in hundredths of a step.
    pub cut_cost: i64,
    /// How many more cuts are made along faces that only peeling brings to light.
    pub uncovered_faces: usize,
    /// How many of the forms R and n - R count as faces, if they have a least value.
    pub plain_forms: usize,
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

impl Default for Options {
    fn default() -> Self {
        Self {
            invariants: 144,
            kept_invariants: 8,
            short_length: 24,
            short_share: 10,
            hole_steps: 8_000_000,
            slice_steps: 2_000_000,
            proof_steps: 3_000_000,
            nearest_faces: 3,
            cut_cost: 50,
            uncovered_faces: 1,
            plain_forms: 2,
            residue_rounds: 3,
            layers: 3,
            path_steps: 4_000_000,
            base_steps: 10_000,
            further_loops: 4,
        }
    }
}
