//! The values of the series, and the indicators that turn them into letters.
//!
//! Exactly one of `rise.i`, `level.i` and `fall.i` is 1. If neighbours differ by at most D, then
//!
//! ```text
//! rise.i − D·fall.i  ≤  x(i+1) − x(i)  ≤  D·rise.i − fall.i
//! ```
//!
//! Neighbouring values that nothing tells apart share an indicator, which has the same two rows. So
//! a wide range costs no more variables than a narrow one. Those rows measure from the least value:
//! a solver may take 0.000001 for 0, and times 10,000,000 that would be a different value.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use tsinv_model::internal::{Alphabet, Ends, Given, Letter, Range};

use super::program::{Program, Sense, Sum, VariableId};

/// A place of the series, counted from 0. One outside it lies in the history, or round the cycle.
pub(super) type Place = i64;

/// What a letter says of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Test {
    /// The next value is greater.
    Rise,
    /// The next value is the same.
    Level,
    /// The next value is less.
    Fall,
    /// The value lies between these two, both included.
    Within(i64, i64),
}

impl Test {
    /// How many neighbouring values it looks at.
    pub fn arity(self) -> usize {
        if matches!(self, Self::Within(..)) { 1 } else { 2 }
    }
}

/// `<`, `=` or `>`, which stands between the value and the next, or a range such as `1..4`.
impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rise => write!(f, "<"),
            Self::Level => write!(f, "="),
            Self::Fall => write!(f, ">"),
            Self::Within(low, high) => write!(f, "{low}..{high}"),
        }
    }
}

/// A test at one place of the series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Condition {
    /// The first value that it looks at, counted from 0.
    pub place: usize,
    /// What it asks.
    pub test: Test,
}

#[derive(Debug)]
pub(super) struct Series {
    pub values: Vec<VariableId>,
    /// The values that the patterns and the rules were written for.
    pub range: Range,
    ends: Ends,
    /// The most by which neighbours in the series can differ.
    largest_step: i64,
    /// The values that something tells from the one below, and the least.
    cuts: BTreeSet<i64>,
    indicators: BTreeMap<(Place, Test), VariableId>,
}

impl Series {
    /// Adds `length` values within `bounds`.
    pub fn new(program: &mut Program, given: &Given, bounds: Range, length: usize) -> Self {
        let (least, greatest) = (bounds.least(), bounds.greatest());
        let values = (1..=length).map(|i| program.variable(format!("x{i}"), least, greatest));
        let range = given.range().unwrap_or(bounds);
        Self {
            values: values.collect(),
            range,
            ends: given.ends().clone(),
            largest_step: given.largest_step().unwrap_or(i64::MAX).min(greatest - least),
            cuts: BTreeSet::from([range.least()]),
            indicators: BTreeMap::new(),
        }
    }

    pub fn length(&self) -> Place {
        self.values.len() as Place
    }

    pub fn value(&self, place: Place) -> Sum {
        let history = &self.ends.history;
        match usize::try_from(self.wrapped(place)) {
            Ok(place) => Sum::of(self.values[place]),
            Err(_) => Sum::constant(history[history.len() - place.unsigned_abs() as usize]),
        }
    }

    /// The value at `place`, less the least of the range.
    pub fn height(&self, place: Place) -> Sum {
        self.value(place) - Sum::constant(self.range.least())
    }

    /// The value after `place`, less the value there.
    pub fn step(&self, place: Place) -> Sum {
        (self.value(place + 1) - self.value(place)).simplified()
    }

    /// The first places of all stretches of `width` values that reach into the series, if the rules
    /// see this many values of the `past`.
    pub fn windows(&self, width: usize, past: usize) -> std::ops::Range<Place> {
        let beyond = if self.ends.cyclic { 0 } else { width as Place - 1 };
        -(past.min(width - 1) as Place)..self.length() - beyond
    }

    /// The indicators that look only at the series as it is written.
    pub fn indicators(&self) -> impl Iterator<Item = (Condition, VariableId)> {
        self.indicators.iter().filter_map(|(&(place, test), &variable)| {
            let place = usize::try_from(place).ok()?;
            (place + test.arity() <= self.values.len())
                .then_some((Condition { place, test }, variable))
        })
    }

    /// Sees that values of different `classes` get different indicators. It must come before `letters`.
    pub fn tell_apart(&mut self, classes: &[Letter]) {
        let above_the_least = (self.range.least() + 1..).zip(classes.windows(2));
        self.cuts.extend(above_the_least.filter(|(_, pair)| pair[0] != pair[1]).map(|cut| cut.0));
    }

    /// For each of the `classes` of the letters of `alphabet`, a sum that is 1 if the series has it at
    /// `place`, and else 0. A comparison is that with the next value.
    pub fn letters(
        &mut self,
        program: &mut Program,
        alphabet: &Alphabet,
        classes: &[Letter],
        place: Place,
    ) -> BTreeMap<Letter, Sum> {
        if classes.iter().all(|&class| class == 0) {
            return BTreeMap::from([(0, Sum::constant(1))]);
        }
        let place = self.wrapped(place);
        let (tested, cases) = match alphabet.extra_values() {
            0 => (self.height(place), self.cases_of_a_value()),
            _ => (self.step(place), self.cases_of_a_step(place)),
        };
        let mut letters: BTreeMap<Letter, Sum> = BTreeMap::new();
        for (case, sum) in cases.iter().zip(self.tell(program, tested, &cases, place)) {
            *letters.entry(classes[case.letter]).or_default() += sum;
        }
        letters
    }

    fn wrapped(&self, place: Place) -> Place {
        if self.ends.cyclic { place.rem_euclid(self.length()) } else { place }
    }

    fn cases_of_a_value(&self) -> Vec<Case> {
        let least = self.range.least();
        let highs = self.cuts.iter().skip(1).map(|cut| cut - 1).chain([self.range.greatest()]);
        let case = |(&low, high): (&i64, i64)| Case {
            test: Test::Within(low, high),
            letter: (low - least) as usize,
            least: low - least,
            greatest: high - least,
        };
        self.cuts.iter().zip(highs).map(case).collect()
    }

    fn cases_of_a_step(&self, place: Place) -> Vec<Case> {
        // The history may have broken a rule on steps.
        let span = self.range.greatest() - self.range.least();
        let most = if place < 0 { span } else { self.largest_step };
        let cases = [(Test::Rise, 1, most), (Test::Level, 0, 0), (Test::Fall, -most, -1)];
        let case = |(letter, (test, least, greatest))| Case { test, letter, least, greatest };
        cases.into_iter().enumerate().map(case).collect()
    }

    /// For each of `cases`, a sum that is 1 if `tested` falls under it.
    fn tell(
        &mut self,
        program: &mut Program,
        tested: Sum,
        cases: &[Case],
        place: Place,
    ) -> Vec<Sum> {
        if let Some(known) = tested.as_constant() {
            let holds = |case: &Case| (case.least..=case.greatest).contains(&known);
            return cases.iter().map(|case| Sum::constant(holds(case).into())).collect();
        } else if let [_, Case { greatest: 1, .. }] = cases {
            // One of two values is its own indicator.
            return vec![Sum::constant(1) - tested.clone(), tested];
        }
        let is_new = !self.indicators.contains_key(&(place, cases[0].test));
        let mut indicator = |case: &Case| {
            let known = self.indicators.entry((place, case.test));
            *known.or_insert_with(|| program.binary(name(place, case.test)))
        };
        let indicators: Vec<VariableId> = cases.iter().map(&mut indicator).collect();
        if is_new {
            tie(program, tested, cases, &indicators);
        }
        indicators.into_iter().map(Sum::of).collect()
    }
}

/// A test, the first letter that passes it, and the heights or the steps that do.
struct Case {
    test: Test,
    letter: usize,
    least: i64,
    greatest: i64,
}

/// Says that one of `indicators` is 1, and that `tested` falls under its case.
fn tie(program: &mut Program, tested: Sum, cases: &[Case], indicators: &[VariableId]) {
    let end =
        |of: fn(&Case) -> i64| Sum::weighted(indicators.iter().copied().zip(cases.iter().map(of)));
    let (least, greatest) = (end(|case| case.least), end(|case| case.greatest));
    program.row("letter", Sum::of_all(indicators), Sense::Equal, 1);
    if least == greatest {
        program.row("letter", tested - least, Sense::Equal, 0);
    } else {
        program.row("letter", tested.clone() - least, Sense::AtLeast, 0);
        program.row("letter", tested - greatest, Sense::AtMost, 0);
    }
}

fn name(place: Place, test: Test) -> String {
    let number = place + 1;
    let name = match test {
        Test::Rise => format!("rise.{number}"),
        Test::Level => format!("level.{number}"),
        Test::Fall => format!("fall.{number}"),
        Test::Within(low, high) => format!("value.{number}.{low}_{high}"),
    };
    // A minus sign cannot stand in a name.
    name.replace('-', "m")
}
