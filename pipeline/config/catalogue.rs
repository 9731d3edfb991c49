//! Every constraint that has a name: each aggregator and feature with each pattern, the measures of
//! the whole series, and the user's automata. Most are there only when they are asked for.

use std::collections::{BTreeMap, BTreeSet};
use std::str::FromStr;

use anyhow::{Result, anyhow};
use tsinv_model::internal::{
    Aggregator, Definition, DefinitionError, Feature, MAX_MAGNITUDE, MAX_VALUES, Measure, Range,
};

use crate::names::{self, Named};
use crate::patterns::{NamedPattern, built_in, off_and_on};

type Kind = (Aggregator, Feature);

/// The constraints that `*` stands for with every pattern: `nb` and `sum_width`.
const PLAIN: [Kind; 2] = [(Aggregator::Sum, Feature::One), (Aggregator::Sum, Feature::Width)];

/// What it takes to select a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// `*`, or no name at all.
    Star,
    /// A name with a `*` that fits none of those, as `max_max_*` does.
    Glob,
    /// Its name in full.
    Name,
}

/// An item of `--features`: `all`, a family such as `max_width`, or a feature such as `surf`.
#[derive(Clone, Debug)]
pub struct Families(Vec<Kind>);

#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    entries: BTreeMap<String, (Named, Reach)>,
    /// The names of the patterns.
    patterns: BTreeSet<String>,
    /// The range of the values, if they cannot be letters.
    wide_range: Option<Range>,
}

impl FromStr for Families {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let spellings = |&(aggregator, feature): &Kind| {
            let in_full = format!("{}_{}", aggregator.name(), feature.name());
            [Measure::prefix(aggregator, feature), in_full, feature.name().into(), "all".into()]
        };
        let is_meant = |kind: &Kind| spellings(kind).iter().any(|name| name == text.trim());
        let kinds = Vec::from_iter(Measure::kinds().filter(is_meant));
        if kinds.is_empty() {
            let known = Vec::from_iter(Measure::kinds().flat_map(|kind| spellings(&kind)));
            let (shown, near) = (text.escape_debug(), names::suggestion(text, &known));
            return Err(format!("unknown feature `{shown}`{near}"));
        }
        Ok(Self(kinds))
    }
}

impl Families {
    /// Whether `named` is of one of them.
    pub fn has(&self, named: &Named) -> bool {
        named.definition.measure().is_some_and(|it| self.0.contains(&(it.aggregator, it.feature)))
    }
}

/// The names of the `nb` and the `sum_width` of the pattern `name`.
pub fn plain_names(name: &str) -> [String; 2] {
    PLAIN.map(|kind| name_of(kind, name))
}

/// The names of all constraints of the pattern `name`.
pub fn all_names(name: &str) -> impl Iterator<Item = String> {
    Measure::kinds().map(move |kind| name_of(kind, name)).chain([format!("sum_one_{name}")])
}

fn name_of((aggregator, feature): Kind, pattern: &str) -> String {
    format!("{}_{pattern}", Measure::prefix(aggregator, feature))
}

impl Catalogue {
    /// Adds a constraint, unless its name is taken.
    pub fn add(&mut self, name: String, definition: Definition, reach: Reach) {
        self.entries.entry(name.clone()).or_insert((Named { name, definition }, reach));
    }

    /// Adds the constraints of `named` whose names are free. `*` stands for its count and its total
    /// width, and for those of the `wanted` families that the pattern lists.
    pub fn add_pattern(&mut self, named: &NamedPattern, wanted: &[Families]) {
        if !self.patterns.insert(named.name.clone()) {
            return;
        }
        let measure = |(aggregator, feature)| {
            Definition::Measure(Measure::new(aggregator, feature, named.pattern.clone()))
        };
        for kind in Measure::kinds() {
            let is_wanted = wanted.iter().any(|families| families.0.contains(&kind));
            let is_starred = PLAIN.contains(&kind) || is_wanted && named.features.contains(&kind.1);
            let reach = if is_starred { Reach::Star } else { Reach::Glob };
            self.add(name_of(kind, &named.name), measure(kind), reach);
        }
        self.add(format!("sum_one_{}", named.name), measure(PLAIN[0]), Reach::Name);
    }

    /// Adds the built-in constraints for this `range` of values, where their names are free.
    pub fn add_built_in(&mut self, range: Option<Range>, wanted: &[Families]) {
        let values = range.and_then(|range| range.narrow().ok());
        self.wide_range = range.filter(|_| values.is_none());
        for pattern in built_in().iter().cloned().chain(values.into_iter().flat_map(off_and_on)) {
            self.add_pattern(&pattern, wanted);
        }
        for (name, measure) in Measure::WHOLE {
            self.add(name.into(), Definition::Measure(measure), Reach::Name);
        }
    }

    /// Lets `alias` stand for the constraint `name`, which keeps its own name.
    pub fn add_alias(&mut self, alias: String, name: &str) {
        if let Some((named, _)) = self.entries.get(name).cloned() {
            self.entries.entry(alias).or_insert((named, Reach::Name));
        }
    }

    /// Adds the constraints of `other` whose names are free, where `*` does not reach them.
    pub fn add_beyond(&mut self, other: Self) {
        for (name, (named, reach)) in other.entries {
            let reach = if reach == Reach::Star { Reach::Glob } else { reach };
            self.entries.entry(name).or_insert((named, reach));
        }
        self.patterns.extend(other.patterns);
    }

    /// The constraints with this `reach`, sorted by name.
    pub fn within(&self, reach: Reach) -> impl Iterator<Item = &Named> {
        self.entries.values().filter(move |entry| entry.1 == reach).map(|entry| &entry.0)
    }

    /// Whether `*` stands for the constraint `name`.
    pub fn is_starred(&self, name: &str) -> bool {
        self.entries.get(name).is_some_and(|entry| entry.1 == Reach::Star)
    }

    /// The constraint `name`. The error says why there is none, or names the nearest.
    pub fn find(&self, name: &str) -> Result<&Named> {
        if let Some((named, _)) = self.entries.get(name) {
            return Ok(named);
        }
        let shown = name.escape_debug();
        if self.missing_pattern(name).is_some_and(comes_with_values) {
            let need = self.need_of_values();
            return Err(anyhow!(
                "unknown constraint `{shown}`; if the built-in one is meant, {need}"
            ));
        }
        // Of equally near names, the first is suggested.
        let reaches = [Reach::Star, Reach::Glob, Reach::Name];
        let known = Vec::from_iter(reaches.into_iter().flat_map(|reach| self.within(reach)));
        Err(anyhow!("unknown constraint `{shown}`{}", names::suggestion(name, &known)))
    }

    /// The definition of `name` in a rule, where an error points at the name of the pattern.
    pub fn subject_of_rule(&self, name: &str) -> Result<Definition, String> {
        let error = match self.find(name) {
            Ok(named) => return Ok(named.definition.clone()),
            Err(error) => error,
        };
        Err(match self.missing_pattern(name) {
            Some(pattern) if comes_with_values(pattern) => {
                format!("the pattern `{pattern}`: {}", self.need_of_values())
            }
            Some(pattern) => {
                let near = names::suggestion(pattern, &Vec::from_iter(&self.patterns));
                format!("unknown pattern `{pattern}`{near}")
            }
            None => error.to_string(),
        })
    }

    /// Why there are no patterns `on` and `off`.
    fn need_of_values(&self) -> String {
        let Some(range) = self.wide_range else { return DefinitionError::NeedsValues.to_string() };
        format!(
            "it reads the values themselves, and {range} has more than {MAX_VALUES} values or lies \
             beyond ±{MAX_MAGNITUDE}"
        )
    }

    /// The pattern that a user meant by `name`, if there is no such pattern. With no patterns at
    /// all, as in a database, nothing is known of that.
    fn missing_pattern<'a>(&self, name: &'a str) -> Option<&'a str> {
        let (.., pattern) = Measure::read_name(name)?;
        (!self.patterns.is_empty() && !self.patterns.contains(pattern)).then_some(pattern)
    }

    /// The constraints that `glob` stands for, sorted by name. There is at least one.
    pub fn fitting(&self, glob: &str) -> Result<Vec<&Named>> {
        let glob = glob.trim();
        for reach in [Reach::Star, Reach::Glob] {
            let found = Vec::from_iter(self.within(reach).filter(|n| names::fits(glob, &n.name)));
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(vec![self.find(glob)?])
    }
}

/// Whether `pattern` names one of those that are built in only when there is a range of values.
fn comes_with_values(pattern: &str) -> bool {
    ["off", "on"].contains(&pattern)
}
