//! The results that `eval` is asked for, and their evaluation on one series.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use serde_json::{Map, Value};
use tsinv_model::internal::{
    Aggregator, Constraint, Datum, Feature, Matcher, Measure, Pattern, Scanner, SeriesRun,
    Signature, Widths,
};

use crate::config::Config;
use crate::series::Decimal;

/// Picks one of the features of a pattern.
type Pick = fn(Widths) -> i64;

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
        let (mut selection, mut narrowed) = (Self::default(), config.clone());
        if !only.is_empty() {
            narrowed.keep_only(only)?;
        }
        for named in &narrowed.selected {
            let source = match named.definition.measure() {
                Some(Measure { aggregator, feature, pattern: Some(pattern) })
                    if !feature.reads_values() =>
                {
                    let pick: Pick = match (aggregator, feature) {
                        (_, Feature::One) => |widths| widths.count,
                        (Aggregator::Sum, _) => |widths| widths.sum,
                        (Aggregator::Max, _) => |widths| widths.max,
                        (Aggregator::Min, _) => |widths| widths.min,
                    };
                    selection.feature(pattern, pick, config)?
                }
                Some(_) => bail!("`{}` is not supported", named.name),
                None => {
                    selection.automata.push(named.constraint()?);
                    Source::Automaton(selection.automata.len() - 1)
                }
            };
            selection.sources.insert(named.name.clone(), source);
        }
        selection.letters = selection.named_letters(config)?;
        Ok(selection)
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
        let (widths, totals) =
            (vec![Widths::default(); self.matchers.len()], vec![Some(0); self.automata.len()]);
        Evaluation { selection: self, scanners, runs, last: None, length: 0, widths, totals }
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
    last: Option<Decimal>,
    length: i64,
    /// The results up to the last cut.
    widths: Vec<Widths>,
    totals: Vec<Option<i64>>,
}

impl Evaluation<'_> {
    pub fn read(&mut self, value: Decimal) {
        let order = self.last.replace(value).map(|last| last.cmp(&value));
        let datum = Datum::new(order, value.integer());
        self.length += 1;
        self.scanners.iter_mut().for_each(|scanner| scanner.read(datum));
        self.runs.iter_mut().for_each(|run| run.read(datum));
    }

    /// Lets no match go on to the next value.
    pub fn cut(&mut self) {
        if self.last.take().is_none() {
            return;
        }
        let Evaluation { scanners, runs, .. } = self.selection.start();
        for (all, scanner) in
            self.widths.iter_mut().zip(std::mem::replace(&mut self.scanners, scanners))
        {
            let part = scanner.finish();
            (all.count, all.sum) = (all.count + part.count, all.sum + part.sum);
            if part.count > 0 {
                (all.min, all.max) = (all.min.min(part.min), all.max.max(part.max));
            }
        }
        for (total, run) in self.totals.iter_mut().zip(std::mem::replace(&mut self.runs, runs)) {
            *total = total.zip(run.point()).map(|(total, point)| total + point[1]);
        }
    }

    pub fn finish(mut self) -> Results {
        self.cut();
        self.widths.iter_mut().for_each(|widths| widths.min = widths.min.min(self.length + 1));
        let result = |source: &Source| match *source {
            Source::Matcher(place, pick) => Some(pick(self.widths[place])),
            Source::Automaton(place) => self.totals[place],
        };
        let sources = self.selection.sources.iter();
        sources.map(|(name, source)| (name.clone(), result(source).into())).collect()
    }
}
