//! The results of any constraints on a series of decimals: exactly, in one pass and in constant memory.
//!
//! The values are taken a [`block`] at a time. For each pattern a [`finder`] gives the maximal matches
//! in the block, and a [`scan`] adds up their features. Those are counted in units of the finest digit
//! so far, so that nothing is rounded.
//!
//! ```
//! use tsinv_model::internal::{Aggregator, Definition, Feature, Function, Measure, Pattern};
//! use tsinv_solving::internal::evaluation::{Decimal, Mark, Plan};
//!
//! let peak = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let energy = Definition::Measure(Measure::new(Aggregator::Sum, Feature::Surf, peak));
//! let plan = Plan::new(vec![Function::new(energy, None)?], None)?;
//! let mut evaluation = plan.start();
//! for text in ["0", "0.1", "0.2", "-5"] {
//!     evaluation.read(Decimal::parse(text, Mark::Point)?)?;
//! }
//! assert_eq!(evaluation.finish()[0].to_string(), "0.3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
pub mod decimal;
mod finder;
mod scan;

use std::fmt;

use dashu_int::IBig;
use thiserror::Error;
use tsinv_model::internal::{
    Alphabet, DefinitionError, Function, Letter, Matcher, Meaning, Measure, Range, Run, Summed,
    Values, WeightedAutomaton, letter_of,
};

use self::block::{Block, Stretch, power_of_ten};
use self::decimal::{Decimal, written};
use self::scan::{Kind, Scan};

/// The values that are scanned together.
const BLOCK: usize = 2048;
/// The most places before or after the point in a value that is added up.
const MAX_PLACES: i64 = 400;
/// Stands where there is no comparison, before the first value.
const NO_COMPARISON: Letter = 3;

/// A value whose exact sums would take too many digits.
#[derive(Clone, Copy, Debug, Error)]
#[error("{0} has digits past 10^±{MAX_PLACES}, which is the limit for features of the values")]
pub struct TooManyPlaces(Decimal);

/// The result of one constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A number in decimal notation, such as `-2.5`.
    Number(String),
    /// There is no match, and the result would then depend on a range of values.
    NoMatch,
    /// An own automaton does not accept the series.
    NotAccepted,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Number(text) => text,
            Self::NoMatch => "no match",
            Self::NotAccepted => "not accepted",
        })
    }
}

/// What is to be computed. The measures of one pattern share its matches.
#[derive(Default)]
pub struct Plan {
    range: Option<Range>,
    sources: Vec<Source>,
    patterns: Vec<(Matcher, Vec<Kind>)>,
    automata: Vec<(Alphabet, WeightedAutomaton)>,
    names: Vec<String>,
    reads_values: bool,
    /// How many values of one block the next needs, since a match may not keep its last ones.
    overlap: usize,
}

/// Where a result comes from, by its place among the patterns and their kinds, or the automata.
enum Source {
    Pattern(Measure, usize, usize),
    Whole(Measure),
    Automaton(usize),
}

impl Plan {
    /// The plan for `functions`, which were checked on this `range` of values.
    pub fn new(functions: Vec<Function>, range: Option<Range>) -> Result<Self, DefinitionError> {
        let mut plan = Self { range, overlap: 1, ..Self::default() };
        for function in functions {
            let source = match (function.measure().cloned(), function.matcher()) {
                (Some(measure), Some(matcher)) => plan.add_pattern(measure, matcher),
                (Some(measure), None) => Source::Whole(measure),
                (None, _) => {
                    plan.automata.push((function.alphabet()?, function.automaton()?.0));
                    Source::Automaton(plan.automata.len() - 1)
                }
            };
            plan.reads_values |= function.measure().is_some_and(|m| m.feature.reads_values());
            plan.sources.push(source);
        }
        let named = plan.automata.iter().filter(|(alphabet, _)| !alphabet.has_meaning());
        plan.names = named.flat_map(|(alphabet, _)| alphabet.names().to_vec()).collect();
        plan.names.sort();
        plan.names.dedup();
        Ok(plan)
    }

    fn add_pattern(&mut self, measure: Measure, matcher: &Matcher) -> Source {
        let fingerprint = matcher.fingerprint(Summed::Width);
        let is_same = |known: &Matcher| {
            known.language() == matcher.language()
                && known.fingerprint(Summed::Width) == fingerprint
        };
        let place =
            self.patterns.iter().position(|(known, _)| is_same(known)).unwrap_or_else(|| {
                self.patterns.push((matcher.clone(), Vec::new()));
                self.patterns.len() - 1
            });
        self.overlap = self.overlap.max(matcher.language().after as usize);
        let kinds = &mut self.patterns[place].1;
        kinds.push((measure.aggregator, measure.feature));
        Source::Pattern(measure, place, kinds.len() - 1)
    }

    /// The letters of its automata that are only names. A series gives each by its place here.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Starts on a series.
    pub fn start(&self) -> Evaluation<'_> {
        let scans =
            self.patterns.iter().map(|(matcher, kinds)| Scan::new(matcher, kinds)).collect();
        Evaluation { plan: self, scans, runs: self.runs(), series: Series::new(self) }
    }

    fn runs(&self) -> Vec<Run<'_>> {
        self.automata.iter().map(|(_, automaton)| Run::new(automaton)).collect()
    }
}

/// A plan on its way through a series.
pub struct Evaluation<'a> {
    plan: &'a Plan,
    scans: Vec<Scan<'a>>,
    runs: Vec<Run<'a>>,
    series: Series,
}

/// What is kept of the series itself.
#[derive(Default)]
struct Series {
    /// The latest values since the last cut, the place of the first, and how many have been scanned.
    values: Vec<Decimal>,
    first: usize,
    scanned: usize,
    length: usize,
    /// Features of values are counted in units of `10^unit`.
    unit: i64,
    whole: Option<Stretch>,
    /// The result of each automaton up to the last cut, unless it rejects.
    totals: Vec<Option<i64>>,
}

impl Series {
    fn new(plan: &Plan) -> Self {
        Self { totals: vec![Some(0); plan.automata.len()], ..Self::default() }
    }
}

impl Evaluation<'_> {
    /// Reads the next value. One outside the range is in no match of a pattern of values.
    #[inline]
    pub fn read(&mut self, value: Decimal) -> Result<(), TooManyPlaces> {
        if self.plan.reads_values && value.exponent().abs() > MAX_PLACES {
            return Err(TooManyPlaces(value));
        }
        self.series.values.push(value);
        if self.series.values.len() == self.series.scanned + BLOCK {
            self.scan();
        }
        Ok(())
    }

    /// Lets no match go on to the next value, before which this many `places` have none. An
    /// automaton starts again, and its results are added up.
    pub fn cut(&mut self, places: usize) {
        if !self.series.values.is_empty() {
            self.scan();
            self.scans.iter_mut().for_each(Scan::cut);
            let runs = std::mem::replace(&mut self.runs, self.plan.runs());
            for (total, run) in self.series.totals.iter_mut().zip(runs) {
                *total = total.zip(run.point()).map(|(total, point)| total + point[1]);
            }
        }
        self.series.first += self.series.values.len() + places;
        self.series.values.clear();
        self.series.scanned = 0;
    }

    /// Ends the series, and gives the result of each function. It then starts on another series.
    pub fn finish(&mut self) -> Vec<Outcome> {
        self.cut(0);
        let Series { length, unit, whole, totals, .. } =
            std::mem::replace(&mut self.series, Series::new(self.plan));
        let tallies: Vec<Vec<IBig>> = self.scans.iter_mut().map(Scan::take_results).collect();
        let outcome = |measure: &Measure, result: Option<IBig>| match (
            result,
            measure.with_no_match(self.plan.range),
        ) {
            (Some(units), _) if measure.feature.reads_values() => {
                Outcome::Number(written(&units.to_string(), unit))
            }
            (Some(count), _) => Outcome::Number(count.to_string()),
            (None, Some(line)) => {
                Outcome::Number((IBig::from(line.slope) * length + line.constant).to_string())
            }
            (None, None) => Outcome::NoMatch,
        };
        let result = |source: &Source| match source {
            Source::Pattern(measure, pattern, kind) => {
                outcome(measure, tallies[*pattern].get(*kind).cloned())
            }
            Source::Whole(measure) => {
                outcome(measure, whole.as_ref().map(|all| all.feature(measure.feature)))
            }
            Source::Automaton(place) => totals[*place]
                .map_or(Outcome::NotAccepted, |total| Outcome::Number(total.to_string())),
        };
        self.plan.sources.iter().map(result).collect()
    }

    /// Takes in the values that have not been scanned.
    fn scan(&mut self) {
        let block = if self.plan.reads_values { self.block() } else { Block::default() };
        let Series { values, first, scanned, length, whole, .. } = &mut self.series;
        let (fresh, place, end) = (&values[*scanned..], *first + *scanned, *first + values.len());
        let mut comparisons = vec![NO_COMPARISON; usize::from(*scanned == 0)];
        comparisons.extend(
            values[scanned.saturating_sub(1)..]
                .windows(2)
                .map(|pair| letter_of(pair[0].cmp(&pair[1]))),
        );
        let letters = self
            .plan
            .range
            .and_then(|range| range.narrow().ok())
            .map_or(Vec::new(), |range| letters(fresh, range));
        let dropped = values.len().saturating_sub(self.plan.overlap);
        for scan in &mut self.scans {
            scan.read(
                if scan.reads_values() { &letters } else { &comparisons },
                place,
                &block,
                *first + dropped,
            );
        }
        for (run, (alphabet, _)) in self.runs.iter_mut().zip(&self.plan.automata) {
            follow(run, alphabet, &self.plan.names, fresh, &comparisons);
        }
        *whole = Stretch::join(whole.take(), block.stretch(place..end));
        *length += fresh.len();
        values.drain(..dropped);
        (*first, *scanned) = (*first + dropped, values.len());
    }

    /// The values at hand in whole units, after a change to finer ones if they need that.
    fn block(&mut self) -> Block {
        let Series { values, first, unit, whole, .. } = &mut self.series;
        let finest = values.iter().map(|value| value.exponent()).min().unwrap_or(0);
        if finest < *unit {
            let factor = power_of_ten(*unit - finest);
            self.scans.iter_mut().for_each(|scan| scan.refine(&factor));
            whole.iter_mut().for_each(|whole| whole.refine(&factor));
            *unit = finest;
        }
        Block::new(*first, values, *unit)
    }
}

/// The letter of each of `values`. One that is not in the `range` gets the letter after the last.
fn letters(values: &[Decimal], range: Values) -> Vec<Letter> {
    let letter = |value: &Decimal| range.letter(value.integer()?);
    values.iter().map(|value| letter(value).unwrap_or(range.count() as Letter)).collect()
}

/// Moves `run` over `values`, each of which ends one of `comparisons`. If its letters are only names,
/// the values are places among all `names`.
fn follow(
    run: &mut Run,
    alphabet: &Alphabet,
    names: &[String],
    values: &[Decimal],
    comparisons: &[Letter],
) {
    for (value, &comparison) in values.iter().zip(comparisons) {
        let name = || names.get(usize::try_from(value.integer()?).ok()?);
        let letter = match alphabet.meaning() {
            Meaning::Comparisons(_) if comparison == NO_COMPARISON => continue,
            Meaning::Comparisons(orders) => {
                orders.iter().position(|&order| letter_of(order) == comparison)
            }
            Meaning::Values(own) => own.iter().position(|&own| Some(own) == value.integer()),
            Meaning::Names => alphabet.names().iter().position(|own| Some(own) == name()),
        };
        match letter {
            Some(letter) => run.step(letter as Letter),
            None => run.reject(),
        }
    }
}
