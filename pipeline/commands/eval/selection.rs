//! The results that `eval` is asked for, and their evaluation on one series.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use serde_json::{Map, Value};
use tsinv_model::internal::{
    Constraint, Datum, DefinitionError, Matcher, Pattern, Scanner, SeriesRun, Signature, Widths,
};
use tsinv_model::{Definition, Feature};

use crate::config::Config;
use crate::names;

/// Picks one of the features of a pattern.
type Pick = fn(Widths) -> i64;

/// The features that are no constraints, so that only `--only` brings them.
const EXTREMES: [(&str, Pick); 2] =
    [("max_width_", |widths| widths.max), ("min_width_", |widths| widths.min)];

/// The result under each name, which is `null` if an automaton does not accept the series.
pub type Results = Map<String, Value>;

/// What is to be computed. The features of one pattern share its matcher.
#[derive(Default)]
pub struct Selection {
    sources: BTreeMap<String, Source>,
    matchers: Vec<(Pattern, Matcher)>,
    automata: Vec<Constraint>,
    /// The letters of all the automata, if they are names. The series has their places as values.
    pub letters: Vec<String>,
}

/// Where a result comes from, by its place among the matchers or the automata.
enum Source {
    Matcher(usize, Pick),
    Automaton(usize),
}

impl Selection {
    /// The constraints that `config` selects, or those that fit a glob in `only` if it has any.
    pub fn new(config: &Config, only: &[String]) -> Result<Self> {
        let (mut selection, mut plain_globs) = (Self::default(), Vec::new());
        for glob in only {
            if !selection.add_extremes(glob.trim(), config)? {
                plain_globs.push(glob.clone());
            }
        }
        let mut narrowed = config.clone();
        if !selection.sources.is_empty() && plain_globs.iter().all(|glob| glob.trim().is_empty()) {
            narrowed.selected.clear();
        } else if !only.is_empty() {
            narrowed.keep_only(&plain_globs)?;
        }
        for named in &narrowed.selected {
            let source = match &named.definition {
                Definition::Pattern(Feature::Count, pattern) => {
                    selection.feature(pattern, |widths| widths.count, config)?
                }
                Definition::Pattern(Feature::Width, pattern) => {
                    selection.feature(pattern, |widths| widths.sum, config)?
                }
                Definition::Automaton(_) => {
                    selection.automata.push(named.constraint()?);
                    Source::Automaton(selection.automata.len() - 1)
                }
            };
            selection.sources.insert(named.name.clone(), source);
        }
        selection.letters = selection.named_letters(config)?;
        Ok(selection)
    }

    /// Adds the `max_width_P` and `min_width_P` that `glob` asks for, and says whether it is about
    /// them. One that fits a constraint, such as `*_peak`, is not.
    fn add_extremes(&mut self, glob: &str, config: &Config) -> Result<bool> {
        if config.known.iter().any(|named| names::fits(glob, &named.name)) {
            return Ok(false);
        }
        let (mut offered, mut found) = (Vec::new(), false);
        for named in &config.known {
            let Definition::Pattern(Feature::Count, pattern) = &named.definition else { continue };
            for (prefix, pick) in EXTREMES {
                let name = named.name.replacen(Feature::Count.prefix(), prefix, 1);
                if names::fits(glob, &name) {
                    let source = self.feature(pattern, pick, config)?;
                    self.sources.insert(name.clone(), source);
                    found = true;
                }
                offered.push(name);
            }
        }
        match EXTREMES.iter().find_map(|(prefix, _)| glob.strip_prefix(prefix)) {
            Some(pattern) if !found && names::comes_with_values(pattern) => {
                bail!("the pattern `{pattern}`: {}", DefinitionError::NeedsValues)
            }
            Some(pattern) if !found => {
                let suggestion = names::suggestion(glob, &offered);
                bail!("unknown pattern `{}`{suggestion}", pattern.escape_debug())
            }
            _ => Ok(found),
        }
    }

    fn feature(&mut self, pattern: &Pattern, pick: Pick, config: &Config) -> Result<Source> {
        if let Some(place) = self.matchers.iter().position(|(known, _)| known == pattern) {
            return Ok(Source::Matcher(place, pick));
        }
        self.matchers.push((pattern.clone(), pattern.matcher(config.given.values())?));
        Ok(Source::Matcher(self.matchers.len() - 1, pick))
    }

    /// The letters that are names. A series is written in those or in numbers, and not in both.
    fn named_letters(&self, config: &Config) -> Result<Vec<String>> {
        let named: Vec<&Constraint> =
            self.automata.iter().filter(|automaton| has_names(automaton.signature())).collect();
        let Some(first) = named.first() else { return Ok(Vec::new()) };
        let reads =
            format!("`{}` reads the letters {:?}", first.name(), first.signature().alphabet);
        let is_named = |name: &&String| named.iter().any(|automaton| automaton.name() == *name);
        if let Some(other) = self.sources.keys().find(|name| !is_named(name)) {
            bail!("{reads} and `{other}` reads numbers; choose those of one kind with `--only`");
        }
        ensure!(config.given.assumes_nothing(), "{reads}, which do not go with {}", config.given);
        let alphabets = named.iter().map(|automaton| &automaton.signature().alphabet);
        let mut letters: Vec<String> = alphabets.flatten().cloned().collect();
        letters.sort();
        letters.dedup();
        Ok(letters)
    }

    /// Starts on a series.
    pub fn start(&self) -> Evaluation<'_> {
        let scanners = self.matchers.iter().map(|(_, matcher)| Scanner::new(matcher)).collect();
        let runs = self.automata.iter().map(|constraint| self.run(constraint)).collect();
        Evaluation { selection: self, scanners, runs }
    }

    fn run<'a>(&self, constraint: &'a Constraint) -> SeriesRun<'a> {
        let (automaton, signature) = (constraint.automaton(), constraint.signature());
        SeriesRun::new(automaton, signature).unwrap_or_else(|| {
            let code = |name| self.letters.partition_point(|letter| letter < name) as i64;
            SeriesRun::with_codes(automaton, signature.alphabet.iter().map(code).collect())
        })
    }
}

fn has_names(signature: &Signature) -> bool {
    signature.orders().is_none() && signature.values().is_none()
}

/// A selection on its way through a series.
pub struct Evaluation<'a> {
    selection: &'a Selection,
    scanners: Vec<Scanner<'a>>,
    runs: Vec<SeriesRun<'a>>,
}

impl Evaluation<'_> {
    pub fn read(&mut self, datum: Datum) {
        self.scanners.iter_mut().for_each(|scanner| scanner.read(datum));
        self.runs.iter_mut().for_each(|run| run.read(datum));
    }

    pub fn finish(self) -> Results {
        let widths: Vec<Widths> = self.scanners.into_iter().map(Scanner::finish).collect();
        let result = |source: &Source| match *source {
            Source::Matcher(place, pick) => Some(pick(widths[place])),
            Source::Automaton(place) => self.runs[place].point().map(|point| point[1]),
        };
        let sources = self.selection.sources.iter();
        sources.map(|(name, source)| (name.clone(), result(source).into())).collect()
    }
}
