//! The keys of a configuration file, each checked with its line.

use anyhow::{Result, ensure};
use serde::Deserialize;
use toml::Spanned;
use tsinv_model::internal::MAX_RESULTS;
use tsinv_synthesis::internal::{Method, Mining, Settings};

use super::automaton::AutomatonTable;
use super::catalogue::{Catalogue, Families, Reach};
use super::given::{History, Keys, Open};
use super::text::Text;
use crate::names::{self, Named};
use crate::patterns::PatternTable;

/// The most constraints in a job, unless the configuration says otherwise.
const DEFAULT_ARITY: usize = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    constraints: Option<Spanned<Vec<Spanned<String>>>>,
    #[serde(default)]
    except: Vec<Spanned<String>>,
    features: Option<Spanned<toml::Value>>,
    values: Option<Spanned<Vec<i64>>>,
    #[serde(default)]
    rules: Vec<Spanned<String>>,
    open: Option<Open>,
    history: Option<History>,
    cyclic: Option<bool>,
    lengths: Option<Spanned<Vec<u32>>>,
    arity: Option<Spanned<usize>>,
    method: Option<Method>,
    complete: Option<bool>,
    budget: Option<u64>,
    mining: Option<Mining>,
    #[serde(default)]
    pub pattern: Vec<PatternTable>,
    #[serde(default)]
    pub automaton: Vec<AutomatonTable>,
}

impl File {
    pub(super) fn assumptions(&self) -> Keys<'_> {
        let (values, history) = (self.values.as_ref(), self.history.as_ref());
        Keys { values, rules: &self.rules, open: self.open, history, cyclic: self.cyclic }
    }

    /// The key `features`: a list, or one text as for the option.
    pub fn features(&self, source: &Text) -> Result<Vec<Families>> {
        let Some(written) = &self.features else { return Ok(Vec::new()) };
        let value = written.get_ref();
        let mut families = Vec::new();
        for item in value.as_array().map_or(std::slice::from_ref(value), |list| list) {
            let problem = r#"`features` takes names, as in ["max_width", "min_width"] or "all""#;
            for name in item.as_str().ok_or_else(|| source.error(written, problem))?.split(',') {
                families.push(name.parse().map_err(|error| source.error(written, error))?);
            }
        }
        Ok(families)
    }

    /// The constraints that `constraints` names and `except` does not, sorted by name.
    pub fn selected(&self, catalogue: &Catalogue, source: &Text) -> Result<Vec<Named>> {
        let mut selected = Vec::new();
        if let Some(globs) = &self.constraints {
            let problem = "`constraints` is empty; leave it out to select all";
            ensure!(!globs.get_ref().is_empty(), source.error(globs, problem));
            for glob in globs.get_ref() {
                selected
                    .extend(catalogue.fitting(glob.get_ref()).map_err(|e| source.error(glob, e))?);
            }
        } else {
            selected.extend(catalogue.within(Reach::Star));
        }
        for glob in &self.except {
            catalogue.fitting(glob.get_ref()).map_err(|error| source.error(glob, error))?;
            selected.retain(|named| !names::fits(glob.get_ref().trim(), &named.name));
            ensure!(!selected.is_empty(), source.error(glob, "`except` leaves no constraint"));
        }
        Ok(names::sorted(selected))
    }

    pub fn settings(&self, source: &Text) -> Result<Settings> {
        let mut settings = Settings::default();
        if let Some(lengths) = &self.lengths {
            let problem = "`lengths` takes the first and the last length, as in [7, 12]";
            settings.lengths =
                lengths.get_ref()[..].try_into().map_err(|_| source.error(lengths, problem))?;
        }
        settings.method = self.method.unwrap_or(settings.method);
        settings.complete = self.complete.unwrap_or(settings.complete);
        settings.budget = self.budget.unwrap_or(settings.budget);
        settings.mining = self.mining.unwrap_or(settings.mining);
        settings.check().map_err(|(key, problem)| source.error_at_key(key, problem))?;
        Ok(settings)
    }

    pub fn arity(&self, source: &Text) -> Result<usize> {
        let Some(written) = &self.arity else { return Ok(DEFAULT_ARITY) };
        let arity = *written.get_ref();
        let problem = format!("`arity` has the value {arity}; the limits are 1 and {MAX_RESULTS}");
        ensure!((1..=MAX_RESULTS).contains(&arity), source.error(written, problem));
        Ok(arity)
    }
}
