//! What a call assumes of the series, and the user's own constraints.

use std::ops::RangeInclusive;

use anyhow::Result;
use tsinv_model::internal::Range;

use crate::config::{Config, GivenArgs};

/// The options that all calls share. The default is the built-in catalogue, on unbounded values.
///
/// ```
/// let shifts = tsinv::Options::default().values(0..=1).rule("min_width_on >= 3");
/// assert_eq!(tsinv::evaluate(&[0, 1, 1, 1], &["nb_on"], &shifts)?, [Some(1)]);
/// # Ok::<(), anyhow::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    config: String,
    values: Option<RangeInclusive<i64>>,
    rules: Vec<String>,
}

impl Options {
    /// Takes the `text` of a configuration, for own patterns and automata or any other key.
    pub fn config(self, text: impl Into<String>) -> Self {
        Self { config: text.into(), ..self }
    }

    /// Bounds the values, as `--values` does.
    pub fn values(self, values: RangeInclusive<i64>) -> Self {
        Self { values: Some(values), ..self }
    }

    /// Adds a rule, as `--rule` does.
    pub fn rule(mut self, text: impl Into<String>) -> Self {
        self.rules.push(text.into());
        self
    }

    pub(super) fn load(&self) -> Result<Config> {
        self.read(false)
    }

    /// The same for a call that takes any number of values.
    pub(super) fn load_wide(&self) -> Result<Config> {
        self.read(true)
    }

    fn read(&self, wide: bool) -> Result<Config> {
        let values = self.values.as_ref().map(|values| Range::new(*values.start(), *values.end()));
        let (values, rules) = (values.transpose()?, self.rules.clone());
        let given = GivenArgs { values, rules, wide, ..GivenArgs::default() };
        Config::parse("the configuration", &self.config, &given)
    }
}
