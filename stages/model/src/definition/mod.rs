//! How a result is defined, and the function of a series that a definition stands for.

pub mod stored;

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::alphabet::Alphabet;
use crate::automata::register::RegisterAutomaton;
use crate::automata::weighted::WeightedAutomaton;
use crate::digest::digest;
use crate::error::DefinitionError;
use crate::linear::vector::Vector;
use crate::logic::domain::{Domain, Line};
use crate::measure::{Aggregator, Feature, Measure};
use crate::pattern::cores::Mark;
use crate::pattern::matcher::{Matcher, Summed};
use crate::pattern::matches::{Language, Pattern};
use crate::values::{MAX_MAGNITUDE, Range, Values};

/// How a constraint is defined. A database stores this and nothing derived from it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Definition {
    /// A feature of the maximal matches of a pattern, aggregated.
    Measure(Measure),
    /// The result of an incremental register automaton.
    Automaton(RegisterAutomaton),
}

impl Definition {
    /// Its measure, unless it is an automaton.
    #[doc(hidden)]
    pub fn measure(&self) -> Option<&Measure> {
        if let Self::Measure(measure) = self { Some(measure) } else { None }
    }

    /// Whether it depends on the values themselves, and not only on how they compare.
    #[doc(hidden)]
    pub fn reads_values(&self) -> bool {
        match self {
            Self::Measure(measure) => measure.reads_values(),
            Self::Automaton(automaton) => automaton.signature.arity == 1,
        }
    }

    /// The letters that its automaton reads. A measure that reads values needs their range.
    #[doc(hidden)]
    pub fn alphabet(&self, range: Option<Range>) -> Result<Alphabet, DefinitionError> {
        match self {
            Self::Measure(measure) if measure.reads_values() => Ok(letters(range)?.alphabet()),
            Self::Measure(_) => Ok(Alphabet::comparisons()),
            Self::Automaton(automaton) => Ok((&automaton.signature).into()),
        }
    }
}

/// The values of `range` as letters.
pub(crate) fn letters(range: Option<Range>) -> Result<Values, DefinitionError> {
    range.ok_or(DefinitionError::NeedsValues)?.narrow()
}

impl Pattern {
    /// Its [`matcher`](Self::matcher), where the `range` may be wide unless the pattern reads values.
    #[doc(hidden)]
    pub fn matcher_on(&self, range: Option<Range>) -> Result<Matcher, DefinitionError> {
        self.matcher(self.reads_values().then(|| letters(range)).transpose()?)
    }
}

/// A definition that has been checked, on a range of values of any width. It is cheap: no automaton
/// is built until one is asked for.
#[derive(Clone, Debug)]
pub struct Function {
    definition: Definition,
    range: Option<Range>,
    /// Its pattern, if it has one.
    matcher: Option<Matcher>,
}

impl Function {
    /// Checks `definition`, for values in `range` or unbounded ones.
    pub fn new(definition: Definition, range: Option<Range>) -> Result<Self, DefinitionError> {
        let matcher = match &definition {
            Definition::Measure(measure) => checked_matcher(measure, range)?,
            Definition::Automaton(automaton) => automaton.check_incremental().map(|()| None)?,
        };
        Ok(Self { definition, range, matcher })
    }

    /// Its definition, as written.
    pub fn definition(&self) -> &Definition {
        &self.definition
    }

    /// The range of the values that it is made for.
    pub fn range(&self) -> Option<Range> {
        self.range
    }

    /// Its measure, unless it is an automaton.
    pub fn measure(&self) -> Option<&Measure> {
        self.definition.measure()
    }

    /// Its compiled pattern, if it has one.
    pub fn matcher(&self) -> Option<&Matcher> {
        self.matcher.as_ref()
    }

    /// The same measure of another `language` over the same letters, such as a mirror image.
    pub fn with_language(&self, language: Language) -> Self {
        let matcher = self.matcher.as_ref().map(|matcher| Matcher { language, ..*matcher });
        Self { definition: self.definition.clone(), range: self.range, matcher }
    }

    /// Its pattern and what is summed over the matches, if it is `nb` or `sum_width` of one.
    pub fn summed(&self) -> Option<(Summed, &Matcher)> {
        let summed = match self.measure().map(|m| (m.aggregator, m.feature))? {
            (Aggregator::Sum, Feature::One) => Summed::Count,
            (Aggregator::Sum, Feature::Width) => Summed::Width,
            _ => return None,
        };
        Some((summed, self.matcher()?))
    }

    /// Whether the paths of its automaton weigh its results and nothing else.
    pub fn is_exact(&self) -> bool {
        self.measure().is_none_or(Measure::is_exact)
    }

    /// The letters that its automaton reads.
    pub fn alphabet(&self) -> Result<Alphabet, DefinitionError> {
        self.definition.alphabet(self.range)
    }

    /// Its result on `series`, straight from the definition. It is `None` if an own automaton does
    /// not accept the series, or if there is no match and the result then needs a range of values.
    pub fn result_of(&self, series: &[i64]) -> Option<i64> {
        let measure = match &self.definition {
            Definition::Measure(measure) => measure,
            Definition::Automaton(automaton) => {
                let word = Alphabet::from(&automaton.signature).word_of(series)?;
                return automaton.run(&word)?.pop();
            }
        };
        let Some(matcher) = &self.matcher else { return Some(measure.feature.of(series)) };
        let features = matcher.matches(series).into_iter().map(|found| {
            let first = found.places.start + matcher.language().before as usize;
            measure.feature.of(&series[first..][..found.width as usize])
        });
        let result = features.reduce(|a, b| measure.aggregator.join(a, b));
        result.or_else(|| Some(measure.with_no_match(self.range)?.at(series.len() as i64)))
    }

    /// Its reduced automaton, whose paths weigh (n, R), and the baseline of R.
    pub fn automaton(&self) -> Result<(WeightedAutomaton, Line), DefinitionError> {
        let measure = match (&self.definition, self.summed()) {
            (_, Some((summed, matcher))) => {
                return Ok((matcher.weighted(summed)?, Line::default()));
            }
            (Definition::Automaton(own), _) => return Ok((own.weighted()?, Line::default())),
            (Definition::Measure(measure), _) => measure,
        };
        let alphabet = self.alphabet()?;
        let no_match = measure.with_no_match(self.range).ok_or(DefinitionError::NeedsValues)?;
        let automaton = measure.fold(&self.cores(&alphabet)?, &alphabet, no_match)?;
        let baseline =
            if measure.feature.reads_values() { baseline(&automaton) } else { Line::default() };
        // Weights can be moved, and states merged, where no result is negative.
        let domain = Domain::from_iter([baseline]);
        let natural = domain.to_natural().automaton(&automaton).reduced()?;
        Ok((domain.to_true().automaton(&natural), baseline))
    }

    /// The marks of its measure's cores, read over `alphabet`.
    pub fn cores(&self, alphabet: &Alphabet) -> Result<WeightedAutomaton<Mark>, DefinitionError> {
        let matcher = match &self.matcher {
            Some(matcher) => Cow::Borrowed(matcher),
            None => {
                let everything = Pattern { regex: ".+".into(), before: 0, after: 0 };
                Cow::Owned(everything.matcher_on(self.range)?)
            }
        };
        let cores = matcher.cores()?;
        Ok(cores.reading(&matcher.alphabet(), alphabet)?.into_owned())
    }

    /// A digest of all that its results depend on. It leaves out the spelling of an expression, and
    /// the names of states and registers.
    pub fn fingerprint(&self) -> [u8; 32] {
        let measure = match (&self.definition, self.summed()) {
            (_, Some((summed, matcher))) => return matcher.fingerprint(summed),
            (Definition::Automaton(automaton), _) => return automaton.fingerprint(),
            (Definition::Measure(measure), _) => measure,
        };
        let prefix = Measure::prefix(measure.aggregator, measure.feature).into_bytes();
        let pattern = self.matcher.iter().flat_map(|matcher| matcher.fingerprint(Summed::Width));
        let range = self.range.filter(|_| measure.feature.reads_values());
        let ends = range.into_iter().flat_map(|range| [range.least(), range.greatest()]);
        digest(prefix.into_iter().chain(pattern).map(i64::from).chain(ends))
    }
}

/// The compiled pattern of `measure`, if it has one, or why the measure has no meaning.
fn checked_matcher(
    measure: &Measure,
    range: Option<Range>,
) -> Result<Option<Matcher>, DefinitionError> {
    let refuse = |problem: String| Err(DefinitionError::Malformed(problem));
    let Measure { aggregator, feature, pattern } = measure;
    let prefix = Measure::prefix(*aggregator, *feature);
    if !Measure::kinds().any(|kind| kind == (*aggregator, *feature)) {
        return refuse(format!("there is no measure `{prefix}`"));
    }
    if let Some(range) = range.filter(|_| feature.reads_values())
        && range.least().unsigned_abs().max(range.greatest().unsigned_abs()) > MAX_MAGNITUDE
    {
        return refuse(format!("{range} lies beyond ±{MAX_MAGNITUDE}, the limit for `{prefix}`"));
    }
    let matcher = pattern.as_ref().map(|pattern| pattern.matcher_on(range)).transpose()?;
    let is_sum_of_sizes = *aggregator == Aggregator::Sum && !feature.reads_values();
    if matcher.as_ref().is_some_and(|matcher| !matcher.keeps_a_value()) && !is_sum_of_sizes {
        return refuse(format!(
            "`before` and `after` leave its shortest match no value, so it has no `{prefix}`"
        ));
    }
    Ok(matcher)
}

/// The highest line under the results of all paths, among those with the steepest whole slope.
fn baseline(automaton: &WeightedAutomaton) -> Line {
    let mut slope = automaton.arcs().iter().map(|arc| arc.weight[1]).max().unwrap_or(0);
    loop {
        let excess = Vector::new(&[-slope, 1]);
        match automaton.distances(excess) {
            Ok(distances) => {
                return Line { slope, constant: automaton.least(excess, &distances).unwrap_or(0) };
            }
            Err(cycle) => slope = cycle[1].div_euclid(cycle[0]),
        }
    }
}
