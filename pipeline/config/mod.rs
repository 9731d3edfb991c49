//! The configuration: the settings of a run, and the constraints that it is about.
//!
//! A user's file is laid over the built-in patterns and configs/catalogue.toml. Each of its
//! definitions is checked as it is read, so that every error has a line.

mod automaton;
mod definitions;
mod given;
mod text;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use serde::Deserialize;
use toml::Spanned;
use tsinv_model::internal::{Constraint, Given, MAX_RESULTS};
use tsinv_synthesis::internal::{Method, Mining, Settings};

use self::automaton::AutomatonTable;
use self::definitions::Definitions;
pub use self::given::{GivenArgs, WHICH_CONSTRAINTS};
use self::text::Text;
use crate::input;
use crate::meaning::{self, OwnMeanings};
use crate::names::{self, Named};
use crate::patterns::PatternTable;
use crate::store::Database;

const DEFAULT: &str = include_str!("../../configs/catalogue.toml");
/// The most constraints in a job, unless the configuration says otherwise.
const DEFAULT_ARITY: usize = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    constraints: Option<Spanned<Vec<Spanned<String>>>>,
    values: Option<Spanned<Vec<i64>>>,
    #[serde(default)]
    rules: Vec<Spanned<String>>,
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

/// A checked configuration.
#[derive(Clone, Debug)]
pub struct Config {
    pub settings: Settings,
    /// The most constraints in a job.
    pub arity: usize,
    /// The values and the rules.
    pub given: Given,
    /// The built-in constraints and the user's, sorted by name.
    pub known: Vec<Named>,
    /// Those that a run is about, sorted by name.
    pub selected: Vec<Named>,
    pub meanings: OwnMeanings,
}

impl Config {
    /// Reads the file at `path`, or the built-in default. `options` replace its values and rules.
    pub fn load(path: Option<&Path>, options: &GivenArgs) -> Result<Self> {
        let Some(path) = path else { return Self::parse("catalogue.toml", DEFAULT, options) };
        Self::parse(&path.display().to_string(), &input::read_to_string(path)?, options)
    }

    /// Reads `text`, which errors call `file_name`.
    pub fn parse(file_name: &str, text: &str, options: &GivenArgs) -> Result<Self> {
        let source = Text::new(file_name, text);
        let file: File = source.parse()?;
        let (settings, arity) = (file.settings(&source)?, file.arity(&source)?);
        let values = options.values(file.values.as_ref(), &source)?;
        let Definitions { patterns, constraints, meanings } =
            Definitions::read(&file, values, &source)?;
        let given = options.given(values, &patterns, &file.rules, &source)?;
        let (known, selected) = (constraints.clone(), constraints);
        let mut config = Self { settings, arity, given, known, selected, meanings };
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

    /// The configuration that `database` was built with.
    pub fn of(database: &Database) -> Self {
        Self {
            settings: *database.settings(),
            arity: database.arity(),
            given: database.given().clone(),
            known: database.definitions().to_vec(),
            selected: database.definitions().to_vec(),
            meanings: database.plan().manifest.meanings.clone(),
        }
    }

    /// The known constraint `name`. The error for an unknown one names the nearest.
    pub fn named(&self, name: &str) -> Result<&Named> {
        Ok(&self.known[names::find(name, &self.known)?])
    }

    /// Builds the known constraint `name`, under the values and the rules.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        self.named(name)?.under(&self.given)
    }

    /// What the result of `named` is, in plain words.
    pub fn meaning(&self, named: &Named) -> String {
        meaning::meaning(named, &self.meanings, self.given.values())
    }

    /// The sorted names that `globs` stand for. One with a `*` stands for the selected constraints
    /// that fit it, or, if none does, for the known ones.
    pub fn names(&self, globs: &[String]) -> Result<Vec<&str>> {
        let mut found = BTreeSet::new();
        for (place, glob) in globs.iter().enumerate() {
            ensure!(!globs[..place].contains(glob), "`{glob}` is named twice");
            self.check_glob(glob)?;
            let fits = |named: &&Named| names::fits(glob.trim(), &named.name);
            let is_selected = self.selected.iter().any(|named| fits(&named));
            let among = if is_selected { &self.selected } else { &self.known };
            found.extend(among.iter().filter(fits).map(|named| named.name.as_str()));
        }
        Ok(found.into_iter().collect())
    }

    /// The same configuration with just these known constraints selected.
    pub fn selecting(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let named = names.iter().map(|name| self.named(name.as_ref()).cloned());
        let mut selected: Vec<Named> = named.collect::<Result<_>>()?;
        selected.sort_by(|a, b| a.name.cmp(&b.name));
        selected.dedup();
        Ok(Self { selected, ..self.clone() })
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
}

impl File {
    fn settings(&self, source: &Text) -> Result<Settings> {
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

    fn arity(&self, source: &Text) -> Result<usize> {
        let Some(written) = &self.arity else { return Ok(DEFAULT_ARITY) };
        let arity = *written.get_ref();
        let problem = format!("`arity` has the value {arity}; the limits are 1 and {MAX_RESULTS}");
        ensure!((1..=MAX_RESULTS).contains(&arity), source.error(written, problem));
        Ok(arity)
    }
}
