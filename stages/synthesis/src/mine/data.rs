//! The stage `hull`: the data that functions are mined from. These are the feasible points of the
//! mined lengths, and the holes, which are the infeasible points inside their convex hulls.

use tracing::debug_span;
use tsinv_model::internal::{Limit, Vector, WeightedAutomaton};

use super::sample::Sample;
use crate::enumerate::Enumeration;
use crate::knowledge::Knowledge;
use crate::settings::Settings;
use crate::solution::Solution;

/// The most points, feasible or not. Longer lengths are left out once there could be more.
const MAX_POINTS: usize = 4_000_000;
/// What that many take, with a bit for each point and atomic relation.
const MAX_MEGABYTES: usize = 200;

#[derive(Default)]
pub struct Data {
    pub sample: Sample,
}

impl Data {
    /// Gathers the points of the mined lengths, and counts them in `found`. There are one or two
    /// `results`.
    pub fn of(
        automaton: &WeightedAutomaton,
        results: usize,
        settings: &Settings,
        found: &mut Solution,
    ) -> Self {
        let [first, last] = settings.lengths.map(|length| length as usize);
        let enumerate =
            || Enumeration::within(automaton, results, first..=last, &mut settings.stage_budget());
        match debug_span!("enumerate").in_scope(enumerate) {
            Ok(table) => debug_span!("hull").in_scope(|| Self::hulls(&table, settings, found)),
            Err(limit) => {
                found.note("enumerate", Err(limit));
                Self::default()
            }
        }
    }

    fn hulls(table: &Enumeration, settings: &Settings, found: &mut Solution) -> Self {
        let (mut feasible, mut holes) = (Vec::new(), Vec::new());
        for length in settings.lengths[0]..=settings.lengths[1] {
            let cells = table.cells(length as usize).len() * u64::BITS as usize;
            if feasible.len() + holes.len() + cells > MAX_POINTS {
                found.note("hull", Err(Limit::Memory(MAX_MEGABYTES)));
                break;
            }
            let hull = table.hull(length as usize);
            let with_length = |[a, b]: [i64; 2]| [length.into(), a, b];
            feasible.extend(hull.feasible.into_iter().map(with_length));
            holes.extend(hull.holes.into_iter().map(with_length));
        }
        let tally = &mut found.description.tally;
        (tally.feasible, tally.holes) = (feasible.len() as u64, holes.len() as u64);
        let point = |coordinates: [i64; 3]| Vector::new(&coordinates);
        Self { sample: Sample::new(feasible.into_iter().map(point), holes.into_iter().map(point)) }
    }

    fn all_holes(&self) -> &[u64] {
        &self.sample.everything()[self.sample.boundary..]
    }

    pub fn has_holes(&self) -> bool {
        !self.all_holes().is_empty()
    }

    /// How many of the holes `knowledge` excludes.
    pub fn holes_excluded(&self, knowledge: &Knowledge) -> u64 {
        self.sample.holes(self.all_holes()).filter(|&hole| knowledge.excludes(hole)).count() as u64
    }
}
