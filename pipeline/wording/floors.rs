//! Shows a page of residues as one formula with a floor.

use anyhow::Result;
use tsinv_model::internal::{Budget, Facet, Floor, Formula, Invariant, Origin, Signs, Step};

use crate::store::Database;

/// The steps that the search for the floors of one description may take: a fraction of a second.
const STEPS: u64 = 20_000_000;

/// One formula that stands for several invariants.
pub struct Folded {
    pub floor: Floor,
    /// The places of those invariants, in increasing order.
    pub replaces: Vec<usize>,
}

/// The groups of the `invariants` of `names` that one floor each can stand for. With the inherited
/// invariants and those in no group, the floors admit exactly the same points. A floor that the
/// checker does not confirm is left out, so its group is shown as it is stored.
pub fn fold(database: &Database, names: &[&str], invariants: &[Invariant]) -> Result<Vec<Folded>> {
    let job = database.job(names)?;
    let inherited = database.inherited(&job)?;
    let own = invariants.iter().map(|invariant| invariant.formula.clone());
    let lemmas = Vec::from_iter(inherited.iter().cloned().chain(own));
    // The search for floors looks only at natural results.
    if lemmas.iter().any(|formula| formula.signs() != Signs::NATURAL) {
        return Ok(Vec::new());
    }
    let mut folds = search(invariants, inherited, names.len());
    let consequence = |formula| Invariant {
        formula,
        origin: Origin::Completed,
        proof: vec![Step::Lemmas(lemmas.clone())],
        facet: Facet::NotApplicable,
    };
    folds.retain(|fold| {
        let new = fold.floor.formulas().into_iter().filter(|formula| !lemmas.contains(formula));
        let all = Vec::from_iter(invariants.iter().cloned().chain(new.map(consequence)));
        database.confirm_proofs(&job, &all).is_ok()
    });
    Ok(folds)
}

fn search(invariants: &[Invariant], mut context: Vec<Formula>, results: usize) -> Vec<Folded> {
    let budget = &mut Budget::new(STEPS);
    let mut left: Vec<usize> = (0..invariants.len()).collect();
    let mut folds = Vec::new();
    loop {
        let own: Vec<&Formula> = left.iter().map(|&place| &invariants[place].formula).collect();
        let known: Vec<&Formula> = context.iter().collect();
        let Some((floor, replaced)) = Floor::replacing(results, &own, &known, budget) else {
            return folds;
        };
        let replaces: Vec<usize> = replaced.iter().map(|&index| left[index]).collect();
        left.retain(|place| !replaces.contains(place));
        context.extend(floor.formulas());
        folds.push(Folded { floor, replaces });
    }
}
