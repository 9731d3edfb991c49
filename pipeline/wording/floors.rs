//! Shows a page of residues as one formula with a floor.

use tsinv_model::internal::{Budget, Floor, Formula, Invariant, Notation};

/// The steps that the search for the floors of one description may take: a fraction of a second.
const STEPS: u64 = 20_000_000;

/// One formula that stands for several invariants.
pub struct Folded {
    pub text: String,
    /// The places of those invariants, in increasing order.
    pub replaces: Vec<usize>,
}

/// The groups of `invariants`, over this many `results`, that one floor each can stand for. With the
/// `inherited` invariants and those in no group, the floors admit exactly the same points.
pub fn fold(
    invariants: &[Invariant],
    inherited: &[Formula],
    results: usize,
    notation: &Notation,
) -> Vec<Folded> {
    let budget = &mut Budget::new(STEPS);
    let mut left: Vec<usize> = (0..invariants.len()).collect();
    let (mut folds, mut context) = (Vec::new(), inherited.to_vec());
    loop {
        let own: Vec<&Formula> = left.iter().map(|&place| &invariants[place].formula).collect();
        let known: Vec<&Formula> = context.iter().collect();
        let Some((floor, replaced)) = Floor::replacing(results, &own, &known, budget) else {
            return folds;
        };
        let replaces: Vec<usize> = replaced.iter().map(|&index| left[index]).collect();
        left.retain(|place| !replaces.contains(place));
        context.extend(floor.formulas());
        folds.push(Folded { text: floor.text(notation), replaces });
    }
}
