//! The small minimal sets of facts that every feasible point breaks.
//!
//! Points are fetched only when a set of facts gets past all those met so far, and few are needed.

use tsinv_model::internal::{Budget, Limit};

/// The most sets that are returned.
const MAX_SETS: usize = 120;

/// Some of at most 128 facts, as bits.
pub type Facts = u128;

pub fn members(set: Facts) -> impl Iterator<Item = usize> + Clone {
    let rest = std::iter::successors(Some(set).filter(|&s| s != 0), |s| {
        Some(s & (s - 1)).filter(|&s| s != 0)
    });
    rest.map(|set| set.trailing_zeros() as usize)
}

/// The sets of up to `most` facts, smallest first. `survivor` gives the facts broken by some
/// feasible point that breaks none of a set, if there is one.
pub fn hitting_sets(
    most: usize,
    survivor: impl FnMut(Facts) -> Option<Facts>,
    budget: &mut Budget,
) -> Result<Vec<Facts>, Limit> {
    let mut search = Search { survivor, broken: Vec::new(), found: Vec::new(), budget };
    (1..=most).try_for_each(|size| search.extend(0, 0, size))?;
    Ok(search.found)
}

struct Search<'a, S> {
    survivor: S,
    /// For the feasible points met so far, the facts that each breaks.
    broken: Vec<Facts>,
    found: Vec<Facts>,
    budget: &'a mut Budget,
}

impl<S: FnMut(Facts) -> Option<Facts>> Search<'_, S> {
    /// Adds up to `room` facts to `chosen`, none of them `barred`.
    fn extend(&mut self, chosen: Facts, mut barred: Facts, room: usize) -> Result<(), Limit> {
        self.budget.spend(self.broken.len() / 4 + self.found.len() / 4 + 1)?;
        if self.found.len() == MAX_SETS || self.found.iter().any(|set| set & !chosen == 0) {
            return Ok(());
        }
        let missed = self
            .broken
            .iter()
            .filter(|&broken| broken & chosen == 0)
            .map(|broken| broken & !barred);
        let options = match room {
            0 | 1 => missed.reduce(|a, b| a & b),
            _ => missed.min_by_key(|options| options.count_ones()),
        };
        let Some(options) =
            options.or_else(|| (self.survivor)(chosen).inspect(|&broken| self.broken.push(broken)))
        else {
            self.found.push(chosen);
            return Ok(());
        };
        for fact in members(options & !barred).filter(|_| room > 0) {
            self.extend(chosen | 1 << fact, barred, room - 1)?;
            barred |= 1 << fact;
        }
        Ok(())
    }
}
