//! How a solver tells whether a series obeys the rules.
//!
//! With closed ends each rule is tested on its own. Otherwise those that look past an end share one
//! automaton, since the same values must lie there for all of them.

use std::ops::RangeInclusive;

use tsinv_model::internal::{
    Aggregator, Alphabet, Condition, DefinitionError, Dfa, Feature, Function, Given, Letter, Line,
    Matcher, Measure, Range, Relation, Sight, StateId, WeightedAutomaton,
};

use super::reader::{Fold, Reader};

/// The most arcs that a rule on widths may need to count them in its states. Past that, they are
/// counted in variables.
const MOST_ARCS: i64 = 2_000;
/// The most arcs in the automaton of any test. A solver has a variable over them for each value.
const MOST_WRITTEN_ARCS: usize = 200_000;

/// What a series must pass.
#[derive(Debug)]
pub enum Test {
    /// This automaton accepts every word, and ends with `true` on those that pass.
    Automaton(Alphabet, WeightedAutomaton<bool>),
    /// Neighbours differ by at most this.
    Step(u32),
    /// The series has a result, which is in the relation.
    Result(Reader, Relation),
    /// So have any this many values in a row.
    Windows(Reader, Relation, usize),
}

/// The tests that only the series which `given` allows pass, each with the text of its rules.
pub fn tests(given: &Given) -> Result<Vec<(String, Test)>, DefinitionError> {
    let looks_beyond = |c: &Condition| !given.ends().are_closed() && c.sight() != Sight::Within;
    let mut tests = Vec::new();
    for (rule, condition) in given.conditions().filter(|(_, condition)| !looks_beyond(condition)) {
        let refused = |error| DefinitionError::Malformed(format!("the rule `{rule}`: {error}"));
        tests.push((rule.to_string(), Test::of(condition, given.range()).map_err(refused)?));
    }
    let together = given.only(looks_beyond);
    if !together.rules().is_empty() {
        let refused = |error| {
            DefinitionError::Malformed(format!(
                "with these ends the rules share one automaton ({together}), and {error}. Lower a \
                 bound, or take fewer values"
            ))
        };
        let alphabet = together.alphabet(&[])?;
        if let Some(words) = together.allowed(&alphabet).map_err(refused)? {
            tests.push((together.to_string(), Test::of_words(alphabet, words).map_err(refused)?));
        }
    }
    Ok(tests)
}

impl Test {
    fn of(condition: &Condition, range: Option<Range>) -> Result<Self, DefinitionError> {
        let reader = |function: &Function| {
            if function.measure().is_none() && condition.reads_values() {
                // An own automaton must be made to read every value.
                range.map(Range::narrow).transpose()?;
            }
            Reader::new(function, range)
        };
        match condition {
            Condition::Step(largest) => Ok(Self::Step(*largest)),
            Condition::Count(function, relation) => Ok(Self::Result(reader(function)?, *relation)),
            Condition::Window(function, relation, width) => {
                Ok(Self::Windows(reader(function)?, *relation, *width))
            }
            Condition::Widths(matcher, widths) => match Self::of_wide_matches(matcher, widths)? {
                Some(test) => Ok(test),
                None => Self::of_words(matcher.alphabet(), &condition.automaton(range)?),
            },
        }
    }

    /// The test that measures the widest or the narrowest match, if an automaton would be large.
    fn of_wide_matches(
        matcher: &Matcher,
        widths: &RangeInclusive<i64>,
    ) -> Result<Option<Self>, DefinitionError> {
        let (aggregator, relation) = match *widths.end() {
            i64::MAX => (Aggregator::Min, Relation::AtLeast(*widths.start())),
            most => (Aggregator::Max, Relation::AtMost(most)),
        };
        let arcs = relation.constant() * matcher.alphabet().names().len() as i64;
        if arcs <= MOST_ARCS || !matcher.keeps_a_value() {
            return Ok(None);
        }
        let measure = Measure { aggregator, feature: Feature::Width, pattern: None };
        let mut fold = Fold::new(&measure, Some(matcher), None)?;
        // A series with no match obeys the rule, however short it is.
        fold.no_match = Line::constant(*widths.start());
        Ok(Some(Self::Result(Reader::Fold(fold), relation)))
    }

    fn of_words(alphabet: Alphabet, words: &Dfa) -> Result<Self, DefinitionError> {
        let arcs = words.states() * words.letters();
        if arcs > MOST_WRITTEN_ARCS {
            let problem = format!("it has {arcs} arcs; the limit is {MOST_WRITTEN_ARCS}");
            return Err(DefinitionError::Malformed(problem));
        }
        let automaton =
            WeightedAutomaton::build([(Some(0), false)], |state: Option<StateId>, arcs| {
                for letter in (0..words.letters()).map(|letter| letter as Letter) {
                    arcs.push((letter, state.and_then(|state| words.next(state, letter)), false));
                }
                Ok(Some(state.is_some_and(|state| words.accepting(state))))
            })?;
        Ok(Self::Automaton(alphabet, automaton))
    }

    /// The reader that it needs, if any.
    pub fn reader(&self) -> Option<&Reader> {
        match self {
            Self::Result(reader, _) | Self::Windows(reader, ..) => Some(reader),
            Self::Automaton(..) | Self::Step(_) => None,
        }
    }
}
