//! The values and the rules, from a configuration or from the command line.

use anyhow::{Result, anyhow};
use toml::Spanned;
use tsinv_model::internal::{DefinitionError, Given, Rule, Values};

use super::text::Text;
use crate::names;
use crate::patterns::NamedPattern;

/// Headings in `--help`.
pub const WHICH_CONSTRAINTS: &str = "Which constraints";
const WHICH_SERIES: &str = "Which series are allowed";

/// What the command line says of the series. Each of the two replaces the configuration's.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct GivenArgs {
    /// The least and the greatest value of the series [default: unbounded]
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true, help_heading = WHICH_SERIES)]
    pub values: Option<Values>,
    /// What every series obeys, such as 'min_width_on >= 3', 'max_width_peak <= 8', 'nb_zigzag = 0'
    /// or 'step <= 1'; may repeat
    #[arg(long = "rule", value_name = "TEXT", help_heading = WHICH_SERIES)]
    pub rules: Vec<String>,
    /// Drop the rules of the configuration
    #[arg(long, conflicts_with = "rules", help_heading = WHICH_SERIES)]
    pub no_rules: bool,
    /// The values to take if neither the option nor the configuration gives any.
    #[arg(skip)]
    pub fallback_values: Option<Values>,
}

impl GivenArgs {
    pub fn is_empty(&self) -> bool {
        self.values.is_none() && !self.replaces_rules()
    }

    /// Whether it says what the rules are, if only that there are none.
    pub fn replaces_rules(&self) -> bool {
        self.no_rules || !self.rules.is_empty()
    }

    /// The values in force, if the configuration has these `written`.
    pub(super) fn values(
        &self,
        written: Option<&Spanned<Vec<i64>>>,
        text: &Text,
    ) -> Result<Option<Values>> {
        let Some(written) = written else { return Ok(self.values.or(self.fallback_values)) };
        let &[least, greatest] = &written.get_ref()[..] else {
            let problem = "`values` takes the least and the greatest value, as in [0, 4]";
            return Err(text.error(written, problem));
        };
        let values = Values::new(least, greatest)
            .map_err(|error| text.error(written, format!("`values`: {error}")))?;
        Ok(self.values.or(Some(values)))
    }

    /// The rules in force, on these `patterns`, if the configuration has these `written`.
    pub(super) fn given(
        &self,
        values: Option<Values>,
        patterns: &[NamedPattern],
        written: &[Spanned<String>],
        text: &Text,
    ) -> Result<Given> {
        let mut rules = Vec::new();
        for line in &self.rules {
            rules.push(rule(line, values, patterns).map_err(|error| anyhow!("--rule: {error}"))?);
        }
        for line in written.iter().filter(|_| !self.replaces_rules()) {
            let rule = rule(line.get_ref(), values, patterns);
            rules.push(rule.map_err(|error| text.error(line, error))?);
        }
        Ok(Given::new(values, rules)?)
    }
}

/// Reads one rule, and checks it against `values`.
fn rule(
    line: &str,
    values: Option<Values>,
    patterns: &[NamedPattern],
) -> Result<Rule, DefinitionError> {
    let find = |name: &str| match patterns.iter().find(|pattern| pattern.name == name) {
        Some(found) => Ok(found.pattern.clone()),
        None if names::comes_with_values(name) => {
            Err(format!("the pattern `{name}`: {}", DefinitionError::NeedsValues))
        }
        None => {
            let known: Vec<&str> = patterns.iter().map(|pattern| pattern.name.as_str()).collect();
            Err(format!("unknown pattern `{name}`{}", names::suggestion(name, &known)))
        }
    };
    let rule = Rule::parse(line, find)?;
    Given::new(values, vec![rule.clone()])?;
    Ok(rule)
}
