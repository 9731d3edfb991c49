//! An exact automaton for a target on the greatest or the least `width` or `surf`.
//!
//! The automaton of such a constraint only guesses a match. But for a fixed range the target is a
//! regular language: `max_width_peak=3..5` says that no peak is wider than 5, and that one is at
//! least 3 wide. A state holds the sums of the open matches, and whether one has reached the range.

use tsinv_model::internal::{
    Aggregator, Alphabet, DefinitionError, Feature, Form, Linear, Mark, WeightedAutomaton,
};

use super::goal::Goal;

/// What a state remembers of the matches so far.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Memory {
    /// The feature so far of each open match, the oldest first.
    open: Vec<i64>,
    has_match: bool,
    has_reached: bool,
}

/// The goal, turned so that it is on the greatest of some sums.
struct Greatest {
    /// What each letter adds to a sum.
    shares: Vec<i64>,
    /// The range of the greatest sum.
    least: i64,
    most: i64,
    /// A sum beyond these has only more to gain on that side, so its exact value does not matter.
    floor: Option<i64>,
    ceiling: Option<i64>,
    /// No sum is further from zero than this.
    reach: i64,
}

/// The words over `alphabet` that meet `goal`. Its paths weigh their lengths and nothing else.
pub fn automaton(
    goal: &Goal,
    alphabet: &Alphabet,
) -> Result<WeightedAutomaton<Form>, DefinitionError> {
    let function = &goal.quantity.function;
    let (cores, greatest) = (function.cores(alphabet)?, Greatest::new(goal, alphabet));
    let (first, one) = (Form::from_slice(&[alphabet.extra_values() as i64]), Form::unit(0));
    let starts = cores.initial().iter().filter_map(|&(state, mark)| {
        Some(((state, greatest.after(&Memory::default(), mark, 0)?), first.clone()))
    });
    let allows_no_match = goal.allows_no_match();
    let automaton = WeightedAutomaton::build(starts, |(state, memory), arcs| {
        for arc in cores.leaving(state) {
            let next = greatest.after(&memory, arc.weight, arc.letter.into());
            arcs.extend(next.map(|next| (arc.letter, (arc.to, next), one.clone())));
        }
        let is_met = if memory.has_match { memory.has_reached } else { allows_no_match };
        Ok((is_met && cores.ending(state).is_some()).then(Form::default))
    })?;
    Ok(automaton.merged()?)
}

impl Greatest {
    fn new(goal: &Goal, alphabet: &Alphabet) -> Self {
        let measure = goal.quantity.function.measure().expect("only a measure guesses a match");
        let sign = if measure.aggregator == Aggregator::Min { -1 } else { 1 };
        let shares: Vec<i64> = match alphabet.values().filter(|_| measure.feature == Feature::Surf)
        {
            Some(values) => values.iter().map(|value| sign * value).collect(),
            None => vec![sign; alphabet.names().len()],
        };
        let reach =
            shares.iter().map(|share| share.abs()).max().unwrap_or(0) * goal.places.len() as i64;
        let ends =
            [goal.range.start(), goal.range.end()].map(|&x| sign * x.clamp(-reach - 1, reach + 1));
        let (least, most) = if sign > 0 { (ends[0], ends[1]) } else { (ends[1], ends[0]) };
        // The verdict on a sum changes only at those ends that it can reach.
        let changes = || [least - 1, least, most, most + 1].into_iter().filter(|x| x.abs() < reach);
        let floor = shares.iter().all(|&share| share <= 0).then(|| changes().fold(0, i64::min) - 1);
        let ceiling =
            shares.iter().all(|&share| share >= 0).then(|| changes().fold(0, i64::max) + 1);
        let is_near = |end: &i64| end.abs() < reach;
        let (floor, ceiling) = (floor.filter(is_near), ceiling.filter(is_near));
        Self { shares, least, most, floor, ceiling, reach }
    }

    /// The memory after a value that has this `mark` and `letter`, unless the goal is then lost.
    fn after(&self, memory: &Memory, mark: Mark, letter: usize) -> Option<Memory> {
        let mut next = memory.clone();
        next.open.extend(mark.opens.then_some(0));
        for sum in &mut next.open {
            *sum = (*sum + self.shares[letter])
                .clamp(self.floor.unwrap_or(i64::MIN), self.ceiling.unwrap_or(i64::MAX));
            if sum.abs() > self.reach {
                return None;
            }
        }
        if mark.closes {
            let sum = Some(next.open.remove(0)).filter(|&sum| sum <= self.most)?;
            (next.has_match, next.has_reached) = (true, next.has_reached || sum >= self.least);
        }
        Some(next)
    }
}
