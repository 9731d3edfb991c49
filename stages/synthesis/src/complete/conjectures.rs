//! Invariants of a pair from its short points, for holes that slices explain only row by row.
//!
//! Where widths overlap, slices may give `n >= 11 /\ R1 >= n - 6 -> R2 <= 2*R1 - 3`, then the same
//! for 12 and 7, and so on for ever. The short points show the one formula behind all those.

use tsinv_model::internal::{Budget, Limit, Vector};

use super::options::Options;
use super::widen::Widener;
use crate::conjecture::Sample;
use crate::enumerate::Enumeration;
use crate::knowledge::Knowledge;

/// The most feasible points, and the most holes, that conjectures are made from.
const MOST_POINTS: usize = 12_000;

/// Adds proved conjectures, as long as one excludes the shortest hole that is left.
pub fn add(
    knowledge: &mut Knowledge,
    widener: &mut Widener,
    options: &Options,
    budget: &mut Budget,
) -> Result<(), Limit> {
    let (feasible, holes) = short_points(knowledge, options.sample_length, budget)?;
    if feasible.is_empty() {
        return Ok(());
    }
    let sample = Sample::new(&feasible, &holes, Vec::new(), &options.language);
    let (mut open, mut failures) = (Vec::from_iter(0..holes.len()), 0);
    while let Some(&hole) = open.first().filter(|_| failures <= options.conjectures) {
        let mut conjectures =
            sample.conjectures(hole, &open, budget)?.into_iter().take(options.conjectures);
        let proved = conjectures.find_map(|it| widener.widen(&it.atoms, budget).transpose());
        match proved.transpose()? {
            Some(invariant) => {
                open.retain(|&other| !invariant.formula.excludes(holes[other]));
                knowledge.own.push(invariant);
            }
            None => {
                open.remove(0);
                failures += 1;
            }
        }
    }
    Ok(())
}

/// The feasible points up to the length `last`, and the others in the box around them that `knowledge`
/// admits. Where they are many, the longer ones are left out.
fn short_points(
    knowledge: &Knowledge,
    last: usize,
    budget: &mut Budget,
) -> Result<(Vec<Vector>, Vec<Vector>), Limit> {
    budget.spend(knowledge.automaton.arcs().len() * last * last)?;
    let enumeration = Enumeration::new(knowledge.automaton, 2, 1, last)?;
    let (mut feasible, mut holes) = (Vec::new(), Vec::new());
    for length in 1..=last {
        let points = Vec::from_iter(enumeration.points(length));
        let [first, second] =
            [1, 2].map(|axis| points.iter().map(|it| it[axis]).max().unwrap_or(0));
        budget.spend(((first + 1) * (second + 1)) as usize * knowledge.formulas().count())?;
        let in_box = (0..=first)
            .flat_map(|a| (0..=second).map(move |b| Vector::new(&[length as i64, a, b])));
        let is_hole =
            |point: &Vector| points.binary_search(point).is_err() && !knowledge.excludes(*point);
        let new_holes = Vec::from_iter(in_box.filter(is_hole).take(MOST_POINTS + 1));
        if (feasible.len() + points.len()).max(holes.len() + new_holes.len()) > MOST_POINTS {
            break;
        }
        holes.extend(new_holes);
        feasible.extend(points);
    }
    Ok((feasible, holes))
}
