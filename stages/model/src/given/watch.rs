//! Holding a series against the values and the rules, a value at a time.
//!
//! With closed ends each rule is checked by its definition. What may lie beyond an open end is a
//! question for the rules' automaton, so then the series is run through that.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use crate::alphabet::{Alphabet, letter_of};
use crate::automata::dfa::Dfa;
use crate::automata::explore::StateId;
use crate::definition::Function;
use crate::error::DefinitionError;
use crate::given::Given;
use crate::given::ends::Ends;
use crate::given::rule::{Condition, Rule, Sight};
use crate::logic::atom::Relation;
use crate::pattern::scan::{Datum, Match, Scan, Summary};
use crate::values::{MAX_MAGNITUDE, Values};

/// A place where a series breaks what is given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    /// The values to blame, counted from 0.
    pub places: Range<usize>,
    /// What they break and how, such as ``"`step <= 1` is broken by a step of 2"``.
    pub problem: String,
}

/// Reads a series a value at a time, and remembers the first place that breaks what is given.
#[derive(Debug)]
pub struct Watch<'a> {
    given: &'a Given,
    checks: Vec<(&'a Rule, Check<'a>)>,
    /// The rules that look past an end that is not closed: each alone, and then all together.
    walks: Vec<Walk>,
    read: usize,
    last: Option<Datum>,
    earliest: Earliest,
}

/// How far one rule has been checked.
#[derive(Debug)]
enum Check<'a> {
    /// A scan for the first match that has none of these widths.
    Widths(Scan<'a, First>, &'a RangeInclusive<i64>),
    Step(u32),
    Sum(Sum<'a>),
}

/// A rule on a sum, with the values that it still needs.
#[derive(Debug)]
struct Sum<'a> {
    function: &'a Function,
    relation: Relation,
    window: Option<usize>,
    values: Vec<i64>,
}

/// A series on its way through the automaton of some rules.
#[derive(Debug)]
struct Walk {
    given: Given,
    words: Dfa,
    state: Option<StateId>,
}

#[derive(Debug, Default)]
struct First(Option<Match>);

#[derive(Debug, Default)]
struct Earliest(Option<Breach>);

impl Given {
    /// Starts to watch a series. It fails if an end is not closed and the rules are too large for
    /// an automaton.
    #[doc(hidden)]
    pub fn watcher(&self) -> Result<Watch<'_>, DefinitionError> {
        let looks_past = |c: &Condition| !self.ends().are_closed() && c.sight() != Sight::Within;
        let within = self.conditions().filter(|(_, condition)| !looks_past(condition));
        let checks = within.map(|(rule, condition)| (rule, Check::of(condition))).collect();
        let mut walks = Vec::new();
        let together = self.only(looks_past);
        if !together.rules().is_empty() {
            // Each rule is judged on the part of the history that all of them keep.
            let ends = Ends { history: together.past()?.kept.to_vec(), ..self.ends().clone() };
            for rule in together.rules() {
                walks.push(Walk::of(Given::over(self.range(), vec![rule.clone()], ends.clone())?)?);
            }
            walks.push(Walk::of(together)?);
        }
        Ok(Watch { given: self, checks, walks, read: 0, last: None, earliest: Earliest::default() })
    }

    /// The first place where `series` breaks what is given, if there is one.
    #[doc(hidden)]
    pub fn first_breach(&self, series: &[i64]) -> Result<Option<Breach>, DefinitionError> {
        let mut watch = self.watcher()?;
        Datum::all(series).for_each(|datum| watch.read(datum));
        Ok(watch.finish())
    }
}

impl Watch<'_> {
    /// Reads the next value.
    pub fn read(&mut self, datum: Datum) {
        let (place, last) = (self.read, self.last.unwrap_or(datum));
        if let Some(range) = self.given.range()
            && !datum.value.is_some_and(|value| range.contains(value))
        {
            let problem = || format!("it is not among the values {range}");
            self.earliest.note(place..place + 1, problem);
        }
        for (rule, check) in &mut self.checks {
            match check {
                Check::Widths(scan, widths) => scan.read(datum, |found| {
                    First(Some(found).filter(|found| !widths.contains(&found.width)))
                }),
                Check::Step(largest) => {
                    let step = last.value.zip(datum.value).map_or(0, |(a, b)| a.abs_diff(b));
                    if step > u64::from(*largest) {
                        let problem = || format!("`{rule}` is broken by a step of {step}");
                        self.earliest.note(place - 1..place + 1, problem);
                    }
                }
                Check::Sum(sum) => {
                    sum.read(datum);
                    if sum.window == Some(sum.values.len()) {
                        sum.judge(rule, place + 1, &mut self.earliest);
                    }
                }
            }
        }
        for walk in &mut self.walks {
            if !walk.read(datum) {
                self.earliest.note(place..place + 1, || walk.problem("here"));
            }
        }
        (self.read, self.last) = (place + 1, Some(datum));
    }

    /// Ends the series, and gives the breach that starts first.
    pub fn finish(mut self) -> Option<Breach> {
        self.last?;
        for (rule, check) in self.checks {
            match check {
                Check::Widths(scan, _) => {
                    if let Some(Match { places, width }) = scan.finish().0 {
                        let problem = || format!("`{rule}` is broken by a match of width {width}");
                        self.earliest.note(places, problem);
                    }
                }
                Check::Sum(sum) if sum.window.is_none() => {
                    sum.judge(rule, self.read, &mut self.earliest);
                }
                Check::Sum(_) | Check::Step(_) => {}
            }
        }
        let stops_short = |walk: &&Walk| walk.state.is_some_and(|q| !walk.words.accepting(q));
        for walk in self.walks.iter().filter(stops_short) {
            let problem = || walk.problem("at the end");
            self.earliest.note(self.read - 1..self.read, problem);
        }
        self.earliest.0
    }
}

impl<'a> Check<'a> {
    fn of(condition: &'a Condition) -> Self {
        let sum = |function, relation, window| {
            Self::Sum(Sum { function, relation, window, values: Vec::new() })
        };
        match condition {
            Condition::Widths(matcher, widths) => Self::Widths(Scan::new(matcher), widths),
            Condition::Step(largest) => Self::Step(*largest),
            Condition::Count(function, relation) => sum(function, *relation, None),
            Condition::Window(function, relation, width) => sum(function, *relation, Some(*width)),
        }
    }
}

impl Sum<'_> {
    fn read(&mut self, datum: Datum) {
        // If only comparisons matter, any integers with the same ones will do, also for decimals.
        let alike = self.values.last().map_or(0, |last| last - datum.order.map_or(0, |o| o as i64));
        let measurable = |value: &i64| value.unsigned_abs() <= MAX_MAGNITUDE;
        let value = match self.function.definition().reads_values() {
            true => datum.value.filter(measurable).unwrap_or(0),
            false => alike,
        };
        if self.window == Some(self.values.len()) {
            self.values.remove(0);
        }
        self.values.push(value);
    }

    /// Notes a breach if its values, which end before the place `end`, break its `rule`.
    fn judge(&self, rule: &Rule, end: usize, earliest: &mut Earliest) {
        let result = self.function.result_of(&self.values);
        if result.is_some_and(|result| self.relation.holds(result)) {
            return;
        }
        earliest.note(end - self.values.len()..end, || match result {
            Some(result) => format!("`{rule}` is broken by a result of {result}"),
            None => format!("`{rule}` is broken, since its automaton does not accept them"),
        });
    }
}

impl Walk {
    fn of(given: Given) -> Result<Self, DefinitionError> {
        let alphabet = given.values().map_or_else(Alphabet::comparisons, Values::alphabet);
        let words = given.allowed(&alphabet)?.cloned();
        Ok(Self { words: words.unwrap_or_else(|| Dfa::everything(3)), given, state: Some(0) })
    }

    /// Reads a value, and says whether that is not where the series breaks its rules.
    fn read(&mut self, datum: Datum) -> bool {
        let Some(state) = self.state else { return true };
        let letter = match (self.given.values(), datum.order) {
            (Some(values), _) => datum.value.and_then(|value| values.letter(value)),
            (None, Some(order)) => Some(letter_of(order)),
            (None, None) => return true,
        };
        self.state = letter.and_then(|letter| self.words.next(state, letter));
        self.state.is_some()
    }

    fn problem(&self, place: &str) -> String {
        match self.given.rules() {
            [rule] => format!("`{rule}` is broken {place}, for a series {}", self.ends()),
            _ => format!("the rules together are broken {place}, for a series {}", self.ends()),
        }
    }

    fn ends(&self) -> String {
        let ends = self.given.ends();
        match (ends.history.is_empty(), ends.are_closed()) {
            (_, true) => "whose history is all dropped".into(),
            (true, _) => format!("that is {ends}"),
            (false, _) => ends.to_string(),
        }
    }
}

impl Summary for First {
    fn append(&mut self, later: Self) {
        self.0 = self.0.take().or(later.0);
    }
}

impl Earliest {
    fn note(&mut self, places: Range<usize>, problem: impl FnOnce() -> String) {
        if self.0.as_ref().is_none_or(|known| places.start < known.places.start) {
            self.0 = Some(Breach { places, problem: problem() });
        }
    }
}

/// The places are counted from 1.
impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.places.start + 1, self.places.end) {
            (first, last) if first == last => write!(f, "value {first}: {}", self.problem),
            (first, last) => write!(f, "values {first} to {last}: {}", self.problem),
        }
    }
}
