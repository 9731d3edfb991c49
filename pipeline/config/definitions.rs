//! Checks the user's patterns and automata, and lays them beside those that are built in.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};
use toml::Spanned;
use tsinv_model::internal::{Aggregator, Definition, Feature, Function, Measure, Range};

use super::automaton::AutomatonTable;
use super::catalogue::{Catalogue, Families, Reach, all_names, plain_names};
use super::text::Text;
use crate::meaning::OwnMeanings;
use crate::names;
use crate::patterns::{NamedPattern, PatternTable, built_in};

/// The most characters in a user's name. Three constraints' names must fit in a file name.
const MAX_NAME: usize = 64;
/// The most characters in a meaning.
const MAX_MEANING: usize = 300;

/// The user's definitions, as far as they have been read.
pub struct Definitions<'a> {
    source: &'a Text<'a>,
    range: Option<Range>,
    patterns: Vec<NamedPattern>,
    automata: Catalogue,
    /// The names that no other definition may have.
    taken: BTreeSet<String>,
    meanings: OwnMeanings,
}

impl<'a> Definitions<'a> {
    /// None yet, for series with this `range` of values.
    pub fn new(source: &'a Text, range: Option<Range>) -> Self {
        let (patterns, automata, taken, meanings) = Default::default();
        Self { source, range, patterns, automata, taken, meanings }
    }

    pub fn add_pattern(&mut self, table: &PatternTable) -> Result<()> {
        check_name(&table.name, self.source)?;
        let pattern = self.checked(table)?;
        plain_names(&pattern.name).into_iter().try_for_each(|name| self.take(name, &table.name))?;
        if let Some(meaning) = &table.meaning {
            let line = one_line(meaning, self.source)?;
            self.meanings.extend(all_names(&pattern.name).map(|name| (name, line.clone())));
        }
        self.patterns.push(pattern);
        Ok(())
    }

    pub fn add_automaton(&mut self, table: &AutomatonTable) -> Result<()> {
        check_name(&table.name, self.source)?;
        let (name, definition) = (table.name.get_ref(), table.definition(self.source)?);
        self.take(name.clone(), &table.name)?;
        self.meanings.remove(name);
        if let Some(meaning) = &table.meaning {
            self.meanings.insert(name.clone(), one_line(meaning, self.source)?);
        }
        self.automata.add(name.clone(), definition, Reach::Star);
        Ok(())
    }

    /// All constraints, and the user's words for them. Where the user has a name that is built in,
    /// such as `total`, `nb_on` or `max_max_peak`, it is theirs.
    pub fn finish(self, wanted: &[Families]) -> (Catalogue, OwnMeanings) {
        let mut catalogue = self.automata;
        self.patterns.iter().for_each(|pattern| catalogue.add_pattern(pattern, wanted));
        catalogue.add_built_in(self.range, wanted);
        (catalogue, self.meanings)
    }

    /// Reserves `name` for the table whose own name is `at`.
    fn take(&mut self, name: String, at: &Spanned<String>) -> Result<()> {
        let is_built_in = built_in().iter().any(|other| plain_names(&other.name).contains(&name));
        if is_built_in || self.taken.contains(&name) {
            let earlier = if is_built_in { "built in" } else { "defined twice" };
            bail!(
                self.source
                    .error(at, format!("the name `{at}` is repeated: `{name}` is {earlier}"))
            );
        }
        self.taken.insert(name);
        Ok(())
    }

    /// Builds the plain constraints of `table` with no rules, so that an error in one has a line.
    fn checked(&self, table: &PatternTable) -> Result<NamedPattern> {
        let problem = |error| format!("the pattern `{}`: {error}", table.name);
        let mut named = table.named().map_err(|error| {
            let key = table.every.as_ref().or(table.at.as_ref()).expect("one of them is at fault");
            self.source.error(key, problem(error))
        })?;
        for feature in [Feature::One, Feature::Width] {
            let measure = Measure::new(Aggregator::Sum, feature, named.pattern.clone());
            let function = Function::new(Definition::Measure(measure), self.range)
                .and_then(|function| function.automaton().map(|_| function))
                .map_err(|error| self.source.error(&table.regex, problem(error)))?;
            if function.matcher().is_some_and(|matcher| !matcher.keeps_a_value()) {
                named.features.clear();
            }
        }
        Ok(named)
    }
}

fn check_name(name: &Spanned<String>, source: &Text) -> Result<()> {
    let (text, length) = (name.get_ref().escape_debug(), name.get_ref().len());
    let problem = if !names::is_identifier(name.get_ref()) {
        format!(
            "the name `{text}` must be ASCII letters, digits and underscores, with no digit first"
        )
    } else if length > MAX_NAME {
        format!("the name has {length} characters; the limit is {MAX_NAME}")
    } else {
        return Ok(());
    };
    Err(source.error(name, problem))
}

/// `meaning` with each run of spaces, line breaks and control characters as one space.
fn one_line(meaning: &Spanned<String>, source: &Text) -> Result<String> {
    let words = meaning.get_ref().split(|c: char| c.is_whitespace() || c.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let length = line.chars().count();
    let problem =
        format!("the meaning has {length} characters; the limits are 1 and {MAX_MEANING}");
    ensure!((1..=MAX_MEANING).contains(&length), source.error(meaning, problem));
    Ok(line)
}
