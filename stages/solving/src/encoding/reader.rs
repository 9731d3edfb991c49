//! How a solver computes one result.
//!
//! Counts, summed widths and own automata are sums along a deterministic [`Machine`]. Any other
//! measure is read shape first: an automaton over the pattern's own letters marks the values that
//! each match keeps, and the feature is an expression of those values. For `min_max_peak`:
//!
//! | Value | 1 | 3 | 3 | 2 | 2 | 4 | 5 | 0 |
//! |---|---|---|---|---|---|---|---|---|
//! | A core | | opens | closes | | | opens | closes | |
//! | The greatest since one opened | 1 | 3 | 3 | 3 | 3 | 4 | 5 | 5 |
//!
//! The result is the least of that row where a core closes. No state stands for a value, so the
//! range may be wide.

use tsinv_model::internal::{
    Aggregator, Alphabet, DefinitionError, Feature, Function, Limit, Line, Mark, Matcher, Measure,
    Range, Vector, WeightedAutomaton,
};

use crate::machine::Machine;

/// A way to compute a result.
#[derive(Debug)]
pub enum Reader {
    /// By registers.
    Sum(Registers),
    /// From the values of each core.
    Fold(Fold),
}

/// A machine that reads any word to its end.
#[derive(Debug)]
pub struct Registers {
    /// What it reads.
    pub alphabet: Alphabet,
    /// The machine. If it `rejects`, its second result is 1 on the words that have no result.
    pub machine: Machine,
    /// Whether some words have no result.
    pub rejects: bool,
    /// The most that the start, one letter or the end adds to the result.
    greatest_gain: i64,
}

/// A feature of each core, and an aggregator over them.
#[derive(Debug)]
pub struct Fold {
    /// What is taken over the cores.
    pub aggregator: Aggregator,
    /// What is taken of each.
    pub feature: Feature,
    /// Where they are. `None` is one core, the whole series.
    pub cores: Option<Cores>,
    /// The result if there is none.
    pub no_match: Line,
    /// A line below the feature of every core, and one above.
    beyond: [Line; 2],
}

/// The automaton that [marks](Matcher::cores) the cores of a pattern.
#[derive(Debug, PartialEq)]
pub struct Cores {
    /// What it reads.
    pub alphabet: Alphabet,
    /// It accepts every word, on one path.
    pub automaton: WeightedAutomaton<Mark>,
}

impl Reader {
    /// The reader of `function`, for values in `range`.
    pub fn new(function: &Function, range: Option<Range>) -> Result<Self, DefinitionError> {
        match function.measure() {
            Some(measure) if function.summed().is_none() => {
                Ok(Self::Fold(Fold::new(measure, function.matcher(), range)?))
            }
            _ => Ok(Self::Sum(Registers::new(function, range)?)),
        }
    }

    /// Whether some series have no result.
    pub fn rejects(&self) -> bool {
        matches!(self, Self::Sum(Registers { rejects: true, .. }))
    }

    /// The cores that it needs, if any.
    pub fn cores(&self) -> Option<&Cores> {
        if let Self::Fold(fold) = self { fold.cores.as_ref() } else { None }
    }

    /// A line that no result is below, and one that none is above.
    pub fn bounds(&self) -> [Line; 2] {
        match self {
            &Self::Sum(Registers { greatest_gain: gain, .. }) => {
                [Line::default(), Line { slope: gain, constant: 2 * gain }]
            }
            Self::Fold(fold) => fold.bounds(),
        }
    }
}

impl Registers {
    fn new(function: &Function, range: Option<Range>) -> Result<Self, DefinitionError> {
        // An own automaton may leave a letter out of its alphabet, and a series can still have it.
        let own = function.alphabet()?;
        let alphabet = match range.and_then(|range| range.narrow().ok()) {
            _ if own.orders().is_some() => Alphabet::comparisons(),
            Some(values) if own.values().is_some() => values.alphabet(),
            _ => own.clone(),
        };
        let (automaton, _) = function.automaton()?;
        if automaton.states().is_empty() {
            return Err(DefinitionError::Malformed("it accepts no series".into()));
        }
        let automaton = automaton.reading(&own, &alphabet)?;
        let greatest_gain = automaton.weights().map(|(weight, _)| weight[1]).max().unwrap_or(0);
        let mut machine = Machine::new(&automaton, alphabet.names().len())?;
        let rejects = !machine.is_total();
        if rejects {
            machine = machine.marking_rejection(Vector::unit(2));
        }
        Ok(Self { alphabet, machine, rejects, greatest_gain })
    }
}

impl Fold {
    /// The fold of `measure`, whose pattern is `matcher`.
    pub(super) fn new(
        measure: &Measure,
        matcher: Option<&Matcher>,
        range: Option<Range>,
    ) -> Result<Self, DefinitionError> {
        let Measure { aggregator, feature, .. } = *measure;
        let no_match = |aggregator| {
            let line = Measure { aggregator, feature, pattern: None }.with_no_match(range);
            line.ok_or(DefinitionError::NeedsValues)
        };
        let beyond = [no_match(Aggregator::Max)?, no_match(Aggregator::Min)?];
        let cores = |matcher: &Matcher| -> Result<Cores, Limit> {
            Ok(Cores { alphabet: matcher.alphabet(), automaton: matcher.cores()? })
        };
        let cores = matcher.map(cores).transpose()?;
        Ok(Self { aggregator, feature, cores, no_match: no_match(aggregator)?, beyond })
    }

    fn bounds(&self) -> [Line; 2] {
        if self.aggregator != Aggregator::Sum {
            return self.beyond;
        }
        let [below, above] = self.beyond;
        let slopes = if self.feature.is_additive() {
            // A value counts once for each core around it.
            let marks = self.cores.iter().flat_map(|cores| cores.automaton.weights());
            let depth = marks.map(|(mark, _)| i64::from(mark.inside)).max().unwrap_or(1);
            [depth * below.slope, depth * above.slope]
        } else {
            // At most one core closes at each value.
            [below.constant.min(0), above.constant.max(0)]
        };
        slopes.map(|slope| Line { slope, constant: 0 })
    }
}
