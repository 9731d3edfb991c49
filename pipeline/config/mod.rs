//! The configuration: the settings of a run, and the constraints that it is about.
//!
//! A user's file is laid over the built-in patterns and configs/catalogue.toml. Each of its
//! definitions is checked as it is read, so that every error has a line.

mod automaton;
mod catalogue;
mod definitions;
mod file;
mod given;
mod text;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};
use tsinv_model::internal::{Constraint, Function, Given, Measure, Pattern, Rule};
use tsinv_synthesis::internal::Settings;

use self::catalogue::{Catalogue, Reach};
use self::definitions::Definitions;
use self::file::File;
pub use self::given::{GivenArgs, WHICH_CONSTRAINTS};
use self::text::Text;
use crate::input;
use crate::meaning::{self, OwnMeanings};
use crate::names::{self, Named};
use crate::patterns::NamedPattern;
use crate::store::Database;

const DEFAULT: &str = include_str!("../../configs/catalogue.toml");

/// A checked configuration.
#[derive(Clone, Debug)]
pub struct Config {
    pub settings: Settings,
    /// The most constraints in a job.
    pub arity: usize,
    /// The values, the rules and the ends.
    pub given: Given,
    /// The constraints that a run is about, sorted by name.
    pub selected: Vec<Named>,
    pub meanings: OwnMeanings,
    catalogue: Arc<Catalogue>,
}

impl Config {
    /// Reads the file at `path`, or the built-in default. `options` replace its keys.
    pub fn load(path: Option<&Path>, options: &GivenArgs) -> Result<Self> {
        let Some(path) = path else { return Self::parse("catalogue.toml", DEFAULT, options) };
        Self::parse(&path.display().to_string(), &input::read_to_string(path)?, options)
    }

    /// Reads `text`, which errors call `file_name`.
    pub fn parse(file_name: &str, text: &str, options: &GivenArgs) -> Result<Self> {
        let source = &Text::new(file_name, text);
        let file: File = source.parse()?;
        let (settings, arity) = (file.settings(source)?, file.arity(source)?);
        let range = options.range(&file.assumptions(), source)?;
        let mut own = Definitions::new(source, range);
        file.pattern.iter().try_for_each(|table| own.add_pattern(table))?;
        file.automaton.iter().try_for_each(|table| own.add_automaton(table))?;
        let written = file.features(source)?;
        let features = if options.features.is_empty() { &written } else { &options.features };
        let (catalogue, meanings) = own.finish(features);
        let given = options.given(range, &catalogue, &file.assumptions(), source)?;
        let selected = file.selected(&catalogue, source)?;
        Ok(Self { settings, arity, given, selected, meanings, catalogue: Arc::new(catalogue) })
    }

    /// The configuration that `database` was built with. It knows only the constraints of that.
    pub fn of(database: &Database) -> Self {
        let mut catalogue = Catalogue::default();
        for Named { name, definition } in database.definitions() {
            catalogue.add(name.clone(), definition.clone(), Reach::Star);
        }
        for (pattern, _) in stored_patterns(database) {
            catalogue.add_alias(format!("sum_one_{pattern}"), &format!("nb_{pattern}"));
        }
        Self {
            settings: *database.settings(),
            arity: database.arity(),
            given: database.given().clone(),
            selected: database.definitions().to_vec(),
            meanings: database.plan().manifest.meanings.clone(),
            catalogue: Arc::new(catalogue),
        }
    }

    /// The same, but it also knows the other constraints of the patterns in `database`, and those
    /// that are built in.
    pub fn around(database: &Database) -> Self {
        let mut others = Catalogue::default();
        for rule in database.given().rules() {
            if let Rule::Count { name, definition, .. } | Rule::Window { name, definition, .. } =
                rule
            {
                others.add(name.clone(), definition.clone(), Reach::Name);
            }
        }
        for (name, pattern) in stored_patterns(database) {
            let (name, pattern) = (name.into(), pattern.clone());
            others.add_pattern(
                &NamedPattern { name, pattern, meaning: None, features: Vec::new() },
                &[],
            );
        }
        others.add_built_in(database.given().range(), &[]);
        let mut config = Self::of(database);
        Arc::make_mut(&mut config.catalogue).add_beyond(others);
        config
    }

    /// Whether `options`, as far as they are given, say what it assumes.
    pub fn agrees_with(&self, options: &GivenArgs) -> bool {
        options.agree_with(&self.given, &self.catalogue)
    }

    /// The known constraint `name`. The error for an unknown one names the nearest.
    pub fn named(&self, name: &str) -> Result<&Named> {
        self.catalogue.find(name)
    }

    /// Checks the known constraint `name`, and builds no automaton. The values may be wide.
    pub fn function(&self, name: &str) -> Result<Function> {
        self.named(name)?.function(&self.given)
    }

    /// Builds the known constraint `name`, under what is given.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        self.named(name)?.under(&self.given)
    }

    /// What the result of `named` is, in plain words.
    pub fn meaning(&self, named: &Named) -> String {
        meaning::meaning(named, &self.meanings, self.given.range())
    }

    /// The sorted names that `globs` stand for. One with a `*` stands for the selected constraints
    /// that fit it, or, if none does, for the known ones.
    pub fn names(&self, globs: &[String]) -> Result<Vec<&str>> {
        let mut found = Vec::new();
        for (place, glob) in globs.iter().enumerate() {
            ensure!(!globs[..place].contains(glob), "`{glob}` is named twice");
            found.extend(self.fitting(glob)?.into_iter().map(|named| named.name.as_str()));
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The same configuration with just these known constraints selected.
    pub fn selecting(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let named = names.iter().map(|name| self.named(name.as_ref()));
        Ok(Self { selected: names::sorted(named.collect::<Result<Vec<_>>>()?), ..self.clone() })
    }

    /// Selects just the constraints that fit one of `globs`, as `--only` does. It cannot bring back
    /// one that the configuration leaves out, but it can bring one that `*` does not stand for.
    pub fn keep_only(&mut self, globs: &[String]) -> Result<()> {
        let mut kept = Vec::new();
        for glob in globs.iter().map(|glob| glob.trim()).filter(|glob| !glob.is_empty()) {
            let found = self.fitting(glob)?;
            ensure!(
                self.selected.contains(found[0]) || !self.catalogue.is_starred(&found[0].name),
                "`{glob}` is not among the `constraints` that the configuration selects"
            );
            kept.extend(found);
        }
        ensure!(!kept.is_empty(), "--only names no constraint");
        self.selected = names::sorted(kept);
        Ok(())
    }

    fn fitting(&self, glob: &str) -> Result<Vec<&Named>> {
        let fits = |named: &&Named| names::fits(glob.trim(), &named.name);
        let selected = Vec::from_iter(self.selected.iter().filter(fits));
        if selected.is_empty() { self.catalogue.fitting(glob) } else { Ok(selected) }
    }
}

/// The patterns of the constraints and the rules of `database`. It stores the name of a constraint,
/// from which that of its pattern is read as a user's would be.
fn stored_patterns(database: &Database) -> BTreeMap<&str, &Pattern> {
    let measured = database.definitions().iter().filter_map(|Named { name, definition }| {
        Some((Measure::read_name(name)?.2, definition.measure()?.pattern.as_ref()?))
    });
    measured.chain(database.given().rules().iter().filter_map(Rule::pattern)).collect()
}
