//! Comparing the extremes of two patterns, by way of matches that overlap.
//!
//! No plateau is wider than the widest peak, since it lies in some peak. A tie cannot say that. So
//! let the *partner* of the widest plateau be a peak that shares a value with it, and let the *lead*
//! be by how much the partner is wider. With no such peak, the partner counts as no match does.
//! Either way it is no wider than the widest peak:
//!
//! ```text
//! max_width_plateau + lead <= max_width_peak
//! ```
//!
//! The lead is one more result. Its automaton guesses both matches, and here no path is negative.

use crate::alphabet::Alphabet;
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::error::DefinitionError;
use crate::limit::Limit;
use crate::linear::Linear;
use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::domain::Line;
use crate::measure::fold::{Guess, Memory};
use crate::measure::{Aggregator, Measure};
use crate::pattern::cores::Mark;

/// The lead of the partner of one extreme, among the matches of another.
#[derive(Clone, Debug)]
pub struct Lead {
    /// The axes of the extreme and of the other.
    extremes: [usize; 2],
    /// Its paths weigh the lead. They do not count the length.
    pub(super) automaton: WeightedAutomaton<i64>,
    other_is_greatest: bool,
}

/// One of the two extremes.
struct Side<'a> {
    measure: &'a Measure,
    with_no_match: Line,
}

/// Where each guessed match is, or `None` if there is to be none, and whether they have overlapped.
type Guesses = ([Option<Guess>; 2], bool);

impl Lead {
    /// The lead for two `extremes` among `constraints`, read over `alphabet`.
    pub(super) fn new(
        extremes: [usize; 2],
        constraints: &[Constraint],
        alphabet: &Alphabet,
    ) -> Result<Self, DefinitionError> {
        let [own, other] = extremes.map(|axis| &constraints[axis - 1]);
        let sides = [Side::of(own)?, Side::of(other)?];
        let [own, other] = [own.function().cores(alphabet)?, other.function().cores(alphabet)?];
        let automaton = leads(&sides, &own.times(&other, |a, b| [*a, *b])?, alphabet)?;
        let other_is_greatest = sides[1].measure.aggregator == Aggregator::Max;
        Ok(Self { extremes, automaton, other_is_greatest })
    }

    /// What is never negative if the lead has this `axis`: the partner does not outdo the other.
    pub(super) fn bound(&self, axis: usize) -> Result<Polynomial, Limit> {
        let [own, other] = self.extremes.map(Form::unit);
        let room = other.minus(&own).minus(&Form::unit(axis));
        Polynomial::linear(&room.times(if self.other_is_greatest { 1 } else { -1 }), 0)
    }
}

impl<'a> Side<'a> {
    fn of(constraint: &'a Constraint) -> Result<Self, DefinitionError> {
        let no_extreme = || DefinitionError::Malformed("only an extreme has a partner".into());
        let measure = constraint.measure().filter(|it| !it.is_exact()).ok_or_else(no_extreme)?;
        let with_no_match = measure.with_no_match(constraint.given().range());
        Ok(Self { measure, with_no_match: with_no_match.ok_or(DefinitionError::NeedsValues)? })
    }

    /// The guesses to start with, each with what it pays.
    fn starts(&self) -> [(Option<Guess>, i64); 2] {
        [(Some(Guess::Ahead), 0), (None, self.with_no_match.constant)]
    }

    /// The ways to go past `value`: the next guess, what it pays, and whether the match keeps it.
    fn ways(
        &self,
        guess: Option<Guess>,
        mark: Mark,
        value: i64,
    ) -> Vec<(Option<Guess>, i64, bool)> {
        let Some(guess) = guess else { return vec![(None, self.with_no_match.slope, false)] };
        let way = |(next, paid)| (Some(next), paid, guess != Guess::Behind && next != Guess::Ahead);
        guess.next(self.measure, mark, value).into_iter().map(way).collect()
    }
}

/// The automaton of the lead, from one that has the `marks` of both patterns.
fn leads(
    sides: &[Side; 2],
    marks: &WeightedAutomaton<[Mark; 2]>,
    alphabet: &Alphabet,
) -> Result<WeightedAutomaton<i64>, Limit> {
    let mut initial = Vec::new();
    for &(state, first_marks) in marks.initial() {
        for (own, less) in sides[0].starts() {
            for (other, more) in sides[1].starts() {
                let guesses = ([own, other], false);
                // A word of comparisons has one value before its first letter.
                let ways = match alphabet.extra_values() {
                    0 => vec![(guesses, 0)],
                    _ => past_a_value(sides, guesses, first_marks, 0),
                };
                initial
                    .extend(ways.into_iter().map(|(it, gain)| ((state, it), more - less + gain)));
            }
        }
    }
    WeightedAutomaton::build(initial, |(state, guesses), arcs| {
        for arc in marks.leaving(state) {
            let value = alphabet.values().map_or(0, |all| all[usize::from(arc.letter)]);
            let ways = past_a_value(sides, guesses, arc.weight, value);
            arcs.extend(ways.into_iter().map(|(next, gain)| (arc.letter, (arc.to, next), gain)));
        }
        let (matches, have_met) = guesses;
        let are_over = matches.iter().flatten().all(|guess| *guess == Guess::Behind);
        Ok(marks.ending(state).filter(|_| are_over && have_met == matches[1].is_some()).map(|_| 0))
    })
}

/// The ways to go past `value`, each with what it adds to the lead. A guess that there is no match
/// ends at one, and a guess that there is no partner ends where there could be one.
fn past_a_value(
    sides: &[Side; 2],
    (matches, have_met): Guesses,
    marks: [Mark; 2],
    value: i64,
) -> Vec<(Guesses, i64)> {
    let mut ways = Vec::new();
    for (own, less, in_own) in sides[0].ways(matches[0], marks[0], value) {
        for (other, more, in_other) in sides[1].ways(matches[1], marks[1], value) {
            let misses_a_match = own.is_none() && marks[0].opens;
            let misses_a_partner = other.is_none() && in_own && marks[1].inside > 0;
            if !misses_a_match && !misses_a_partner {
                ways.push((([own, other], have_met || in_own && in_other), more - less));
            }
        }
    }
    ways
}
