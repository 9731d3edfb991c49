//! Giving values to a shape.

use fastrand::Rng;
use tsinv_model::internal::{Alphabet, Letter};

use super::domains::Shaped;
use super::fit::{NoFit, fit};
use super::method::{Solution, Work};
use super::task::Task;

/// What it costs to choose a value, and to hold it against a goal.
const VALUE_WORK: Work = 40;

const UNDRAWABLE: NoFit = NoFit::Infeasible { proved: true };

impl Task<'_> {
    /// The solution that is `series`.
    pub fn solution(&self, series: Vec<i64>) -> Option<Solution> {
        Some(Solution { word: self.context.alphabet.word_of(&series)?, series })
    }

    /// A new guide, if there is a reference.
    pub fn guide(&self, random: &mut Rng) -> Option<Vec<i64>> {
        Some(self.near.as_ref()?.guide(self.domains.as_ref()?, random))
    }

    /// The series within the domains that have the shape `word`, if its letters are comparisons.
    pub fn shaped(&self, word: &[Letter]) -> Option<Shaped<'_>> {
        let orders = self.context.alphabet.orders()?;
        self.domains.as_ref()?.with_shape(word.iter().map(|&l| orders[usize::from(l)]).collect())
    }

    /// A solution that `alphabet` reads as `word`, which meets the goals that it can. Its values are
    /// near `guide`, or else random. Unbounded values are the lowest that are not negative. If it
    /// `decides`, it tries hard to learn whether there is any.
    pub fn realise(
        &self,
        (alphabet, word): (&Alphabet, &[Letter]),
        guide: Option<&[i64]>,
        decides: bool,
        random: &mut Rng,
        work: &mut Work,
    ) -> Result<Solution, NoFit> {
        let lengths = self.value_goals().map(|(goal, _)| goal.places.len());
        *work += VALUE_WORK * (self.length + lengths.sum::<usize>()) as Work;
        let Some(domains) = &self.domains else {
            let series = self.given().series_of(alphabet, word).unwrap_or_default();
            return Ok(Solution { word: word.to_vec(), series });
        };
        if alphabet.values().is_some() {
            let is_met = |s: &Vec<i64>| domains.admit(s, 0..s.len()) && self.meets_value_goals(s);
            let series = alphabet.series_of(word, 0).filter(is_met);
            return series.and_then(|series| self.solution(series)).ok_or(UNDRAWABLE);
        }
        let shaped = self.shaped(word).ok_or(UNDRAWABLE)?;
        let start = match guide {
            Some(guide) => {
                shaped.complete(&[], |place, (least, most)| guide[place].clamp(least, most))
            }
            None => shaped.random(random),
        };
        Ok(Solution { word: word.to_vec(), series: fit(self, start, decides, work)? })
    }
}
