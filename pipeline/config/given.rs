//! What is assumed of the series: the values, the rules and the ends. A configuration states them,
//! and each option of the command line replaces its key.

use anyhow::{Result, anyhow};
use serde::Deserialize;
use toml::Spanned;
use tsinv_model::internal::{DefinitionError, Ends, Given, Range, Rule};

use super::catalogue::{Catalogue, Families};
use super::text::Text;

/// Headings in `--help`.
pub const WHICH_CONSTRAINTS: &str = "Which constraints";
const WHICH_SERIES: &str = "Which series are allowed";

/// What the command line lays over the configuration.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct GivenArgs {
    /// Let `*`, and no names, also stand for these constraints of the catalogue: `all`, families
    /// such as max_width, or features such as surf
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = WHICH_CONSTRAINTS)]
    pub features: Vec<Families>,
    /// The least and the greatest value of the series [default: unbounded]
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true, help_heading = WHICH_SERIES)]
    pub values: Option<Range>,
    /// What every series obeys, such as 'min_width_on >= 3', 'max_width_peak <= 8', 'nb_zigzag = 0',
    /// 'sum_width_on <= 5 per 7' or 'step <= 1'; may repeat
    #[arg(long = "rule", value_name = "TEXT", help_heading = WHICH_SERIES)]
    pub rules: Vec<String>,
    /// Drop the rules of the configuration
    #[arg(long, conflicts_with = "rules", help_heading = WHICH_SERIES)]
    pub no_rules: bool,
    /// Allow a series if some values before or after it make it obey the rules
    #[arg(long, value_name = "WHERE", help_heading = WHICH_SERIES)]
    pub open: Option<Open>,
    /// The values that came before the series, the latest last, such as 1,1,0
    #[arg(long, value_name = "VALUE,...", allow_hyphen_values = true, value_parser = history, help_heading = WHICH_SERIES)]
    pub history: Option<History>,
    /// Allow a series if it obeys the rules when it is repeated for ever
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true", hide_possible_values = true, help_heading = WHICH_SERIES)]
    pub cyclic: Option<bool>,
    /// The values to take if neither the option nor the configuration gives any.
    #[arg(skip)]
    pub fallback_values: Option<Range>,
    /// Whether the command builds no automaton on the values, so that there may be any number.
    #[arg(skip)]
    pub wide: bool,
}

/// The ends of a series that are open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Open {
    Start,
    End,
    Both,
    None,
}

/// One value of an option, where clap would take a `Vec` for many.
pub type History = Vec<i64>;

/// The keys of a configuration that say what is assumed.
pub(super) struct Keys<'a> {
    pub values: Option<&'a Spanned<Vec<i64>>>,
    pub rules: &'a [Spanned<String>],
    pub open: Option<Open>,
    pub history: Option<&'a History>,
    pub cyclic: Option<bool>,
}

fn history(text: &str) -> Result<History, String> {
    let value = |(place, item): (usize, &str)| {
        let shown = item.trim().escape_debug();
        item.trim().parse().map_err(|_| format!("value {place}, `{shown}`, is no whole number"))
    };
    (1..).zip(text.split(',').filter(|_| !text.trim().is_empty())).map(value).collect()
}

impl GivenArgs {
    /// Whether no option is given.
    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
            && self.values.is_none()
            && !self.replaces_rules()
            && !self.has_ends()
    }

    fn replaces_rules(&self) -> bool {
        self.no_rules || !self.rules.is_empty()
    }

    fn has_ends(&self) -> bool {
        self.open.is_some() || self.history.is_some() || self.cyclic.is_some()
    }

    /// The values in force.
    pub(super) fn range(&self, keys: &Keys, text: &Text) -> Result<Option<Range>> {
        let checked =
            |range: Range| if self.wide { Ok(range) } else { range.narrow().map(Range::from) };
        if let Some(range) = self.values {
            checked(range).map_err(|error| anyhow!("--values: {error}"))?;
        }
        let Some(written) = keys.values else { return Ok(self.values.or(self.fallback_values)) };
        let &[least, greatest] = &written.get_ref()[..] else {
            let problem = "`values` takes the least and the greatest value, as in [0, 4]";
            return Err(text.error(written, problem));
        };
        let range =
            Range::new(least, greatest).and_then(|range| checked(self.values.unwrap_or(range)));
        range.map(Some).map_err(|error| text.error(written, format!("`values`: {error}")))
    }

    /// All that is in force, with the names of `catalogue` in its rules.
    pub(super) fn given(
        &self,
        range: Option<Range>,
        catalogue: &Catalogue,
        keys: &Keys,
        text: &Text,
    ) -> Result<Given> {
        let mut rules = self.own_rules(range, catalogue)?;
        for line in keys.rules.iter().filter(|_| !self.replaces_rules()) {
            let rule = rule(line.get_ref(), range, catalogue);
            rules.push(rule.map_err(|error| text.error(line, error))?);
        }
        let mut written = Ends::default();
        replace_ends(&mut written, keys.open, keys.history, keys.cyclic);
        Ok(Given::over(range, rules, self.ends_over(written))?)
    }

    /// Whether the options, as far as they are given, say what is `stored`.
    pub fn agree_with(&self, stored: &Given, catalogue: &Catalogue) -> bool {
        let range = self.values.or(stored.range());
        let rules = match self.replaces_rules() {
            true => self.own_rules(range, catalogue).ok(),
            false => Some(stored.rules().to_vec()),
        };
        let ends = self.ends_over(stored.ends().clone());
        rules.and_then(|rules| Given::over(range, rules, ends).ok()).as_ref() == Some(stored)
    }

    fn own_rules(&self, range: Option<Range>, catalogue: &Catalogue) -> Result<Vec<Rule>> {
        let read = |line: &String| rule(line, range, catalogue).map_err(|e| anyhow!("--rule: {e}"));
        self.rules.iter().map(read).collect()
    }

    fn ends_over(&self, mut ends: Ends) -> Ends {
        replace_ends(&mut ends, self.open, self.history.as_ref(), self.cyclic);
        ends
    }
}

/// Changes `ends` by those of the three settings that are given.
fn replace_ends(
    ends: &mut Ends,
    open: Option<Open>,
    history: Option<&History>,
    cyclic: Option<bool>,
) {
    if let Some(open) = open {
        ends.open_start = matches!(open, Open::Start | Open::Both);
        ends.open_end = matches!(open, Open::End | Open::Both);
    }
    ends.history = history.unwrap_or(&ends.history).clone();
    ends.cyclic = cyclic.unwrap_or(ends.cyclic);
}

/// Reads one rule, and checks it against the `range` of the values.
fn rule(line: &str, range: Option<Range>, catalogue: &Catalogue) -> Result<Rule, DefinitionError> {
    let rule = Rule::read(line, |name| catalogue.subject_of_rule(name))?;
    Given::over(range, vec![rule.clone()], Ends::default())?;
    Ok(rule)
}
