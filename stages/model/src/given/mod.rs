//! What is given about a series before any constraint is asked for: a range of values, and rules.
//!
//! Each of them allows a regular set of series. [`Product`](crate::Product) multiplies that set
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

mod allowed;
pub mod lengths;
pub mod product;
pub mod rule;
pub mod values;
pub mod watch;

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::constraint::digest;
use crate::{DefinitionError, Dfa, Limit, Matcher, Rule, Values};

/// The most rules on one series.
const MAX_RULES: usize = 64;

/// A range of values and some rules. The default assumes nothing, and a clone is cheap.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub struct Given(Arc<Compiled>);

/// What a database stores of a [`Given`].
#[derive(Serialize, Deserialize)]
struct Written {
    values: Option<Values>,
    rules: Vec<Rule>,
}

#[derive(Debug, Default)]
struct Compiled {
    values: Option<Values>,
    rules: Vec<Rule>,
    /// For each rule, its pattern, if it has one.
    matchers: Vec<Option<Matcher>>,
    /// The allowed words of each alphabet, built when they are first needed.
    comparisons: OnceLock<Result<Dfa, Limit>>,
    series: OnceLock<Result<Dfa, Limit>>,
}

impl Given {
    /// Checks each of `rules` against `values`.
    pub fn new(values: Option<Values>, rules: Vec<Rule>) -> Result<Self, DefinitionError> {
        if rules.len() > MAX_RULES {
            let problem = format!("there are {} rules; the limit is {MAX_RULES}", rules.len());
            return Err(DefinitionError::Malformed(problem));
        }
        let matchers = rules.iter().map(|rule| rule.matcher(values)).collect::<Result<_, _>>()?;
        Ok(Self(Arc::new(Compiled { values, rules, matchers, ..Compiled::default() })))
    }

    /// The range of the values, unless they are unbounded.
    pub fn values(&self) -> Option<Values> {
        self.0.values
    }

    /// The rules, in the order in which they were written.
    pub fn rules(&self) -> &[Rule] {
        &self.0.rules
    }

    /// Whether every series of integers is allowed.
    pub fn assumes_nothing(&self) -> bool {
        self.values().is_none() && self.rules().is_empty()
    }

    /// Whether some rule speaks of the values themselves, so that comparisons do not settle it.
    pub fn reads_values(&self) -> bool {
        self.compiled_rules().any(|(_, matcher)| matcher.is_none_or(Matcher::reads_values))
    }

    /// A digest of what is assumed. It leaves out the order of the rules, and the names and the
    /// spelling of their patterns.
    pub fn fingerprint(&self) -> [u8; 32] {
        let mut rules: Vec<[u8; 32]> =
            self.compiled_rules().map(|(rule, matcher)| rule.fingerprint(matcher)).collect();
        rules.sort_unstable();
        rules.dedup();
        let (least, count) = self.values().map_or((0, 0), |v| (v.least(), v.count() as i64));
        digest([least, count].into_iter().chain(rules.into_iter().flatten().map(i64::from)))
    }

    fn compiled_rules(&self) -> impl Iterator<Item = (&Rule, Option<&Matcher>)> {
        self.0.rules.iter().zip(self.0.matchers.iter().map(Option::as_ref))
    }
}

/// Two are equal if they have the same [`fingerprint`](Given::fingerprint).
impl PartialEq for Given {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.fingerprint() == other.fingerprint()
    }
}

impl Eq for Given {}

/// Such as `values 0..1, min_width_on >= 3`, or `unbounded values`.
impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.values() {
            Some(values) => write!(f, "values {values}")?,
            None => write!(f, "unbounded values")?,
        }
        self.rules().iter().try_for_each(|rule| write!(f, ", {rule}"))
    }
}

impl TryFrom<Written> for Given {
    type Error = DefinitionError;

    fn try_from(written: Written) -> Result<Self, DefinitionError> {
        Self::new(written.values, written.rules)
    }
}

impl From<Given> for Written {
    fn from(given: Given) -> Self {
        Self { values: given.values(), rules: given.rules().to_vec() }
    }
}
