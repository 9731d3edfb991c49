//! What is given about a series before any constraint is asked for: a range of values, rules,
//! and what lies beyond its ends.
//!
//! Together they allow a regular set of series. [`Joint`](crate::joint::Joint) multiplies that set
//! into the automata of the constraints, so it is part of their definition, and the synthesiser and
//! the checker need to know nothing of it.
//!
//! ```
//! use tsinv_model::{Given, Rule, Values};
//!
//! let values = Values::new(0, 1)?;
//! let rule = Rule::parse("min_width_on >= 3", |_| Ok(values.on()))?;
//! let given = Given::new(Some(values), vec![rule])?;
//! assert_eq!(given.to_string(), "values 0..1, min_width_on >= 3");
//! assert!(given.breach(&[0, 1, 1, 1]).is_none());
//! assert_eq!(given.breach(&[0, 1, 1, 0]).unwrap().places, 1..3);
//! # Ok::<(), tsinv_model::DefinitionError>(())
//! ```

pub mod allowed;
mod counting;
pub mod ends;
pub mod lengths;
pub mod rule;
pub(crate) mod syntax;
pub mod watch;

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::definition::letters;
use crate::digest::digest;
use crate::error::DefinitionError;
use crate::given::ends::Ends;
use crate::given::rule::{Condition, Rule, Sight};
use crate::values::{Range, Values};

/// The most rules on one series.
const MAX_RULES: usize = 64;

/// A range of values, some rules, and the ends. The default assumes nothing, and a clone is cheap.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Given(Arc<Compiled>);

/// What a database stores of a [`Given`].
#[derive(Serialize, Deserialize)]
struct Written {
    values: Option<[i64; 2]>,
    rules: Vec<Rule>,
    #[serde(default, skip_serializing_if = "Ends::are_closed")]
    ends: Ends,
}

#[derive(Debug, Default)]
struct Compiled {
    range: Option<Range>,
    rules: Vec<Rule>,
    conditions: Vec<Condition>,
    ends: Ends,
    /// The allowed words of each alphabet, built when they are first needed.
    comparisons: OnceLock<Result<Dfa, DefinitionError>>,
    series: OnceLock<Result<Dfa, DefinitionError>>,
}

impl Given {
    /// Checks each of `rules` against `values`. The ends are closed.
    pub fn new(values: Option<Values>, rules: Vec<Rule>) -> Result<Self, DefinitionError> {
        Self::over(values.map(Range::from), rules, Ends::default())
    }

    /// Checks `rules` and `ends` against a `range` of any width. A wide one has no automata, and no
    /// [`Constraint`](crate::Constraint) can assume it.
    #[doc(hidden)]
    pub fn over(
        range: Option<Range>,
        rules: Vec<Rule>,
        ends: Ends,
    ) -> Result<Self, DefinitionError> {
        if rules.len() > MAX_RULES {
            let problem = format!("there are {} rules; the limit is {MAX_RULES}", rules.len());
            return Err(DefinitionError::Malformed(problem));
        }
        ends.check()?;
        check_reach(&ends, range)?;
        let conditions =
            rules.iter().map(|rule| rule.condition(range)).collect::<Result<_, _>>()?;
        Ok(Self(Arc::new(Compiled { range, rules, conditions, ends, ..Compiled::default() })))
    }

    /// The same values and ends, with only the rules whose conditions are `kept`.
    #[doc(hidden)]
    pub fn only(&self, kept: impl Fn(&Condition) -> bool) -> Self {
        let pairs = self.conditions().filter(|(_, condition)| kept(condition));
        let (rules, conditions) = pairs.map(|(rule, c)| (rule.clone(), c.clone())).unzip();
        let (range, ends) = (self.range(), self.ends().clone());
        Self(Arc::new(Compiled { range, rules, conditions, ends, ..Compiled::default() }))
    }

    /// What it says of comparisons alone, on unbounded values. Every series that it allows is
    /// allowed by that.
    #[doc(hidden)]
    pub fn on_comparisons(&self) -> Self {
        let Compiled { rules, conditions, ends, .. } = &*self.only(|c| !c.reads_values()).0;
        let open_start = ends.open_start || ends.cyclic || !ends.history.is_empty();
        let ends = Ends { open_start, open_end: ends.open_end || ends.cyclic, ..Ends::default() };
        let (rules, conditions) = (rules.clone(), conditions.clone());
        Self(Arc::new(Compiled { rules, conditions, ends, ..Compiled::default() }))
    }

    /// The range of the values, unless they are unbounded or too many to be letters.
    pub fn values(&self) -> Option<Values> {
        self.range()?.narrow().ok()
    }

    /// The range of the values, however wide, unless they are unbounded.
    #[doc(hidden)]
    pub fn range(&self) -> Option<Range> {
        self.0.range
    }

    /// The rules, in the order in which they were written.
    pub fn rules(&self) -> &[Rule] {
        &self.0.rules
    }

    /// Each rule, with what it asks of a series.
    #[doc(hidden)]
    pub fn conditions(&self) -> impl Iterator<Item = (&Rule, &Condition)> + Clone {
        self.0.rules.iter().zip(&self.0.conditions)
    }

    /// What lies before and after the series.
    #[doc(hidden)]
    pub fn ends(&self) -> &Ends {
        &self.0.ends
    }

    /// The most by which neighbours may differ, if a rule says so.
    #[doc(hidden)]
    pub fn largest_step(&self) -> Option<i64> {
        let bound = |c: &Condition| if let Condition::Step(most) = c { Some(*most) } else { None };
        self.0.conditions.iter().filter_map(bound).min().map(i64::from)
    }

    /// Whether every series of integers is allowed.
    pub fn assumes_nothing(&self) -> bool {
        self.range().is_none() && self.rules().is_empty()
    }

    /// Whether comparisons do not settle which series are allowed. That is so if a rule speaks of the
    /// values themselves, or looks past an end: what can come before the first value depends on it.
    pub fn reads_values(&self) -> bool {
        let has_beyond = self.range().is_some() && !self.ends().are_closed();
        let mut conditions = self.0.conditions.iter();
        conditions.any(|c| c.reads_values() || has_beyond && c.sight() != Sight::Within)
    }

    /// The lowest series that `alphabet` reads as `word`, or `None` if its letters are names. If the
    /// word is allowed, so is the series.
    #[doc(hidden)]
    pub fn series_of(&self, alphabet: &Alphabet, word: &[Letter]) -> Option<Vec<i64>> {
        alphabet.series_of(word, self.range().map_or(0, Range::least))
    }

    /// A digest of what is assumed. It leaves out the order of the rules, and the names and the
    /// spelling of their patterns.
    pub fn fingerprint(&self) -> [u8; 32] {
        let mut parts: Vec<_> = self.0.conditions.iter().map(Condition::fingerprint).collect();
        parts.sort_unstable();
        parts.dedup();
        if !self.ends().are_closed() {
            parts.push(digest(self.ends().to_string().bytes().map(i64::from)));
        }
        let count = |range: Range| range.greatest().wrapping_sub(range.least()).wrapping_add(1);
        let range = self.range().map_or([0, 0], |range| [range.least(), count(range)]);
        digest(range.into_iter().chain(parts.into_iter().flatten().map(i64::from)))
    }
}

/// Refuses `ends` that cannot be followed on this `range` of values.
fn check_reach(ends: &Ends, range: Option<Range>) -> Result<(), DefinitionError> {
    let needs_values = ends.cyclic || !ends.history.is_empty();
    if ends.are_closed() || range.is_none() && !needs_values {
        return Ok(());
    }
    let what = match ends.cyclic {
        true => "a cycle",
        false if needs_values => "a history",
        false => "an open end",
    };
    let refused = |problem: String| DefinitionError::Malformed(format!("{what}: {problem}"));
    let values = letters(range).map_err(|error| refused(error.to_string()))?;
    match (1..).zip(&ends.history).find(|&(_, &value)| values.letter(value).is_none()) {
        Some((place, value)) => Err(DefinitionError::Malformed(format!(
            "value {place} of the history, {value}, is not among the values {values}"
        ))),
        None => Ok(()),
    }
}

/// Two are equal if they have the same [`fingerprint`](Given::fingerprint).
impl PartialEq for Given {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.fingerprint() == other.fingerprint()
    }
}

impl Eq for Given {}

/// Such as `values 0..1, min_width_on >= 3, cyclic`, or `unbounded values`.
impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.range() {
            Some(range) => write!(f, "values {range}")?,
            None => write!(f, "unbounded values")?,
        }
        self.rules().iter().try_for_each(|rule| write!(f, ", {rule}"))?;
        if self.ends().are_closed() { Ok(()) } else { write!(f, ", {}", self.ends()) }
    }
}

impl TryFrom<Written> for Given {
    type Error = DefinitionError;

    fn try_from(Written { values, rules, ends }: Written) -> Result<Self, DefinitionError> {
        Self::over(values.map(Values::try_from).transpose()?.map(Range::from), rules, ends)
    }
}

impl From<Given> for Written {
    fn from(given: Given) -> Self {
        let values = given.range().map(|range| [range.least(), range.greatest()]);
        Self { values, rules: given.rules().to_vec(), ends: given.ends().clone() }
    }
}
