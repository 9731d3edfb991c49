//! The configuration: the settings of a run, and the constraints that it is about.
//!
//! A user's file is laid over the built-in patterns and configs/catalogue.toml. Each of its
//! definitions is checked as it is read, so that every error has a line.

mod automaton;
mod source;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use serde::Deserialize;
use toml::Spanned;
use tsinv_model::{Constraint, Definition, Feature, MAX_RESULTS, Pattern};
use tsinv_synthesis::{Method, Mining, Settings};

use self::automaton::AutomatonTable;
use self::source::Source;
use crate::input;
use crate::names::{self, Named};

const PATTERNS: &str = include_str!("../../configs/patterns.toml");
const DEFAULT: &str = include_str!("../../configs/catalogue.toml");
/// The most characters in a user's name. Three constraints' names must fit in a file name.
const MAX_NAME: usize = 64;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    constraints: Option<Spanned<Vec<Spanned<String>>>>,
    lengths: Option<Spanned<Vec<u32>>>,
    arity: Option<Spanned<usize>>,
    method: Option<Method>,
    complete: Option<bool>,
    budget: Option<u64>,
    mining: Option<Mining>,
    #[serde(default)]
    pattern: Vec<PatternTable>,
    #[serde(default)]
    automaton: Vec<AutomatonTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PatternTable {
    name: Spanned<String>,
    regex: Spanned<String>,
    #[serde(default)]
    before: u32,
    #[serde(default)]
    after: u32,
}

/// A checked configuration.
#[derive(Debug)]
pub struct Config {
    pub settings: Settings,
    /// The most constraints in a job.
    pub arity: usize,
    /// The built-in constraints and the user's, sorted by name.
    pub known: Vec<Named>,
    /// Those that a run is about, sorted by name.
    pub selected: Vec<Named>,
    /// The user's constraints, which were built to check them.
    built: BTreeMap<String, Constraint>,
}

impl Config {
    /// Reads the file at `path`, or the built-in default.
    pub fn load(path: Option<&Path>) -> Result<Self> {
        match path {
            Some(path) => Self::parse(&path.display().to_string(), &input::read_to_string(path)?),
            None => Self::parse("catalogue.toml", DEFAULT),
        }
    }

    /// Reads `text`, which errors call `file_name`.
    pub fn parse(file_name: &str, text: &str) -> Result<Self> {
        let built_in: File = Source::new("patterns.toml", PATTERNS).parse()?;
        let mut config = Self {
            settings: Settings::default(),
            arity: 2,
            known: built_in.pattern.iter().flat_map(PatternTable::constraints).collect(),
            selected: Vec::new(),
            built: BTreeMap::new(),
        };
        let source = Source::new(file_name, text);
        let file: File = source.parse()?;
        config.read_settings(&file, &source)?;
        config.read_definitions(&file, &source)?;
        config.known.sort_by(|a, b| a.name.cmp(&b.name));
        config.selected = config.known.clone();
        if let Some(globs) = &file.constraints {
            if globs.get_ref().is_empty() {
                bail!(source.error(globs, "`constraints` is empty; leave it out to select all"));
            }
            for glob in globs.get_ref() {
                config.check_glob(glob.get_ref()).map_err(|error| source.error(glob, error))?;
            }
            config.retain(globs.get_ref().iter().map(Spanned::get_ref));
        }
        Ok(config)
    }

    /// The known constraint `name`. The error for an unknown one names the nearest.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        match self.built.get(name) {
            Some(constraint) => Ok(constraint.clone()),
            None => self.known[names::find(name, &self.known)?].constraint(),
        }
    }

    /// Narrows the selection to the constraints that fit one of `globs`, as `--only` does.
    pub fn keep_only(&mut self, globs: &[String]) -> Result<()> {
        ensure!(globs.iter().any(|glob| !glob.trim().is_empty()), "--only names no constraint");
        for glob in globs.iter().map(|glob| glob.trim()).filter(|glob| !glob.is_empty()) {
            self.check_glob(glob)?;
            ensure!(
                self.selected.iter().any(|named| names::fits(glob, &named.name)),
                "`{glob}` is not among the `constraints` that the configuration selects"
            );
        }
        self.retain(globs.iter());
        Ok(())
    }

    fn check_glob(&self, glob: &str) -> Result<()> {
        if !self.known.iter().any(|named| names::fits(glob.trim(), &named.name)) {
            names::find(glob, &self.known)?;
        }
        Ok(())
    }

    fn retain<'a>(&mut self, globs: impl Iterator<Item = &'a String> + Clone) {
        self.selected
            .retain(|named| globs.clone().any(|glob| names::fits(glob.trim(), &named.name)));
    }

    fn read_settings(&mut self, file: &File, source: &Source) -> Result<()> {
        let settings = &mut self.settings;
        if let Some(lengths) = &file.lengths {
            let problem = "`lengths` takes the first and the last length, as in [7, 12]";
            settings.lengths =
                lengths.get_ref()[..].try_into().map_err(|_| source.error(lengths, problem))?;
        }
        settings.method = file.method.unwrap_or(settings.method);
        settings.complete = file.complete.unwrap_or(settings.complete);
        settings.budget = file.budget.unwrap_or(settings.budget);
        settings.mining = file.mining.unwrap_or(settings.mining);
        settings.check().map_err(|(key, problem)| source.error_at_key(key, problem))?;
        if let Some(arity) = &file.arity {
            self.arity = *arity.get_ref();
            if !(1..=MAX_RESULTS).contains(&self.arity) {
                let problem = format!(
                    "`arity` has the value {}; the limits are 1 and {MAX_RESULTS}",
                    self.arity
                );
                bail!(source.error(arity, problem));
            }
        }
        Ok(())
    }

    fn read_definitions(&mut self, file: &File, source: &Source) -> Result<()> {
        for table in &file.pattern {
            check_name(&table.name, source)?;
            for Named { name, definition } in table.constraints() {
                let constraint = Constraint::new(name, definition).map_err(|error| {
                    source.error(&table.regex, format!("the pattern `{}`: {error}", table.name))
                })?;
                self.add(constraint, &table.name, source)?;
            }
        }
        for table in &file.automaton {
            check_name(&table.name, source)?;
            self.add(table.constraint(source)?, &table.name, source)?;
        }
        Ok(())
    }

    fn add(&mut self, constraint: Constraint, at: &Spanned<String>, source: &Source) -> Result<()> {
        let name = constraint.name().to_string();
        if self.known.iter().any(|named| named.name == name) {
            let earlier = if self.built.contains_key(&name) { "defined twice" } else { "built in" };
            bail!(source.error(at, format!("the name `{at}` is repeated: `{name}` is {earlier}")));
        }
        self.known.push(Named { name: name.clone(), definition: constraint.definition().clone() });
        self.built.insert(name, constraint);
        Ok(())
    }
}

impl PatternTable {
    fn constraints(&self) -> [Named; 2] {
        let (regex, before, after) = (self.regex.get_ref().clone(), self.before, self.after);
        let pattern = Pattern { regex, before, after };
        [Feature::Count, Feature::Width].map(|feature| Named {
            name: format!("{}{}", feature.prefix(), self.name),
            definition: Definition::Pattern(feature, pattern.clone()),
        })
    }
}

fn check_name(name: &Spanned<String>, source: &Source) -> Result<()> {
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
