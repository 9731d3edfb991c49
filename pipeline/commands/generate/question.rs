//! A question for the generator, as `generate` and `explain` put it.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use tsinv_model::internal::{
    self as model, Aggregator, Definition, DefinitionError, Feature, Formula, Function, Given,
    MAX_MAGNITUDE, Measure, Notation, Values, Vector,
};
use tsinv_solving::internal::generate::{
    Conflict, Distinct, Options, Outcome, Progress, Reason, Request, Target, generate,
};

use super::reference::Reference;
use super::watch;
use crate::commands::parse_seconds;
use crate::commands::source::Source;
use crate::store::Database;
use crate::wording;

/// The lengths that the rules allow are worked out only for so many values. With more that is slow.
const MOST_VALUES_FOR_LENGTHS: usize = 16;
/// Invariants are worked out on the spot only for so many values. With more that takes seconds.
const MOST_VALUES_ON_THE_SPOT: usize = 5;

/// A target as the user writes it.
#[derive(Clone, Debug)]
pub struct Wish {
    pub name: String,
    /// Whether it bounds each value of its segment, and is on no constraint.
    pub is_bound: bool,
    /// Its segment, counted from 0, or `None` for the whole series.
    pub places: Option<Range<usize>>,
    pub range: RangeInclusive<i64>,
}

/// How hard to search.
#[derive(clap::Args)]
pub struct Effort {
    /// Stop after this many seconds, and answer with what there is [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Switch a method off, to measure what it is worth
    #[arg(long, value_name = "METHOD", hide = true)]
    without: Vec<String>,
}

pub struct Question<'a> {
    source: &'a Source,
    pub length: usize,
    /// The constraints, sorted by name, and then the least and the greatest value, for bounds.
    functions: Vec<(String, Function)>,
    pub targets: Vec<Target>,
    pub reference: Option<&'a Reference>,
    pub count: usize,
    pub distinct: Distinct,
    pub seed: u64,
}

/// An invariant that shows a conflict, in the forms in which it is printed.
pub struct Shown {
    /// Its id in the export, if it is a database's.
    pub id: Option<String>,
    /// In MiniZinc, with R1 for the first target of the conflict.
    pub formula: String,
    /// For people.
    pub text: String,
}

impl Wish {
    /// Reads `NAME=VALUE` or `NAME=LO..HI`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let forms = "write NAME=VALUE or NAME=LO..HI, such as nb_peak=2 or nb_peak=2..4";
        let (name, range) = text.split_once('=').ok_or(forms)?;
        if name.ends_with(['<', '>', '!']) {
            return Err(forms.into());
        }
        Ok(Self {
            name: name.trim().into(),
            is_bound: false,
            places: None,
            range: parse_range(range)?,
        })
    }

    pub fn check_distinct(wishes: &[Self]) -> Result<()> {
        let mut names = BTreeSet::new();
        for wish in wishes {
            ensure!(names.insert(&wish.name), "`{}` is named twice", wish.name.escape_debug());
        }
        Ok(())
    }

    pub fn is_whole(&self, length: usize) -> bool {
        self.places.as_ref().is_none_or(|places| *places == (0..length))
    }
}

/// Reads `VALUE` or `LO..HI`, of which one end may be left out.
pub fn parse_range(text: &str) -> Result<RangeInclusive<i64>, String> {
    let wrong = || format!("`{}` is not a 64-bit integer, or a range of two", text.escape_debug());
    match model::parse_range(text) {
        None | Some((None, None)) => {
            text.trim().parse().map(|value| value..=value).map_err(|_| wrong())
        }
        Some((least, most)) => range(least.unwrap_or(i64::MIN), most.unwrap_or(i64::MAX)),
    }
}

/// The values of a series that is near another, if none are given. No output mentions them.
pub fn any_values() -> model::Range {
    let most = MAX_MAGNITUDE as i64;
    model::Range::new(-most, most).expect("the least is below the greatest")
}

pub fn range(least: i64, most: i64) -> Result<RangeInclusive<i64>, String> {
    if least > most {
        return Err(format!("the range {least}..{most} is empty; write its least value first"));
    }
    Ok(least..=most)
}

impl<'a> Question<'a> {
    /// Asks for one series.
    pub fn new(source: &'a Source, length: usize, wishes: &[Wish]) -> Result<Self> {
        let on_constraints = wishes.iter().filter(|wish| !wish.is_bound);
        let names =
            Vec::from_iter(BTreeSet::from_iter(on_constraints.map(|wish| wish.name.as_str())));
        let stated = source.given().range().filter(|&range| range != any_values());
        let mut functions = Vec::new();
        for name in &names {
            if source.stored().is_some_and(|stored| stored.has(name)) {
                // A configuration beside the database must agree with it.
                source.database(&[name])?;
            }
            let definition = source.config.named(name)?.definition.clone();
            let needs_values = definition.measure().is_some_and(|m| m.feature.reads_values());
            let function = match source.given().range() {
                None if needs_values => Err(DefinitionError::NeedsValues),
                _ => Function::new(definition, stated),
            };
            functions.push((
                name.to_string(),
                function.with_context(|| format!("`{name}` cannot be a target"))?,
            ));
        }
        let mut targets = Vec::new();
        for Wish { name, is_bound, places, range } in wishes {
            let (places, (least, most)) =
                (places.clone().unwrap_or(0..length), range.clone().into_inner());
            match names.binary_search(&name.as_str()).ok().filter(|_| !is_bound) {
                Some(place) => {
                    // Only a feature of values can be negative.
                    let is_signed =
                        functions[place].1.measure().is_some_and(|m| m.feature.reads_values());
                    let least = if least == i64::MIN && !is_signed { most.min(0) } else { least };
                    targets.push(Target::new(place, places, least..=most));
                }
                None => targets.extend([
                    Target::new(names.len(), places.clone(), least..=i64::MAX),
                    Target::new(names.len() + 1, places, i64::MIN..=most),
                ]),
            }
        }
        for (aggregator, feature) in
            [(Aggregator::Min, Feature::Min), (Aggregator::Max, Feature::Max)]
        {
            let definition = Definition::Measure(Measure { aggregator, feature, pattern: None });
            functions.push(("values".into(), Function::new(definition, None)?));
        }
        let (reference, distinct) = (None, Distinct::Shapes);
        Ok(Self { source, length, functions, targets, reference, count: 1, distinct, seed: 0 })
    }

    /// Looks for the series, and shows progress meanwhile.
    pub fn ask(&self, effort: &Effort) -> Result<Outcome> {
        let invariants = |places: &[usize]| self.invariants(places).unwrap_or_default();
        let request = Request {
            targets: self.targets.clone(),
            near: self.reference.map(|reference| &reference.values[..]),
            band: self.reference.and_then(|reference| reference.band.as_deref()),
            count: self.count,
            distinct: self.distinct,
            seed: self.seed,
            deadline: effort.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            invariants: Some(&invariants),
            ..Request::new(&self.functions, self.given(), self.length)
        };
        let mut options = Options::default();
        for method in &effort.without {
            options = options
                .without(method)
                .with_context(|| format!("no method is named {method:?}"))?;
        }
        let progress = Progress::default();
        Ok(watch::during(&progress, self.count, request.deadline, || {
            generate(&request, options, &progress)
        })??)
    }

    pub fn given(&self) -> &Given {
        self.source.given()
    }

    /// Whether the values are only [`any_values`].
    pub fn is_unbounded(&self) -> bool {
        self.given().range() == Some(any_values())
    }

    /// Whether it is quick to tell which lengths the rules allow.
    pub fn knows_lengths(&self) -> bool {
        let few = |values: Values| values.count() <= MOST_VALUES_FOR_LENGTHS;
        self.given().range().is_none() || self.given().values().is_some_and(few)
    }

    /// The line that says what every answer assumes.
    pub fn assumption(&self) -> String {
        let given = self.given();
        let line = if self.knows_lengths() {
            wording::assumption(given)
        } else {
            format!("Assumed: {given}.")
        };
        line.replacen(&format!("values {}", any_values()), "unbounded values", 1)
    }

    /// The name of the constraint of `target`.
    pub fn name(&self, target: &Target) -> &str {
        &self.functions[target.constraint].0
    }

    /// The names of the targets of `conflict`.
    pub fn names(&self, conflict: &Conflict) -> Vec<&str> {
        conflict.targets.iter().map(|&target| self.name(&self.targets[target])).collect()
    }

    /// The invariant that shows `conflict`, if one does.
    pub fn shown(&self, conflict: &Conflict) -> Option<Shown> {
        let names = self.names(conflict);
        let Some(reason) = &conflict.reason else { return self.violated_product(conflict) };
        Some(match reason {
            Reason::Known(formula) => Shown::of(formula, &names),
            Reason::Linear(invariant) => {
                let numbered: Vec<String> = (1..=names.len()).map(|i| format!("R{i}")).collect();
                let (formula, text) =
                    (invariant.minizinc(&numbered), invariant.mathematical(&names));
                Shown { id: None, formula, text }
            }
        })
    }

    /// An invariant with a product that the two exact targets of `conflict` violate.
    fn violated_product(&self, conflict: &Conflict) -> Option<Shown> {
        let targets = <[usize; 2]>::try_from(&conflict.targets[..]).ok()?.map(|t| &self.targets[t]);
        let result = |target: &Target| {
            let is_exact =
                target.range.start() == target.range.end() && target.places.len() == self.length;
            is_exact.then_some(*target.range.start())
        };
        let point = [self.length as i64, result(targets[0])?, result(targets[1])?];
        let database = self.database(&targets.map(|target| target.constraint))?;
        Shown::violated_product(&database, &self.names(conflict), &point).ok()?
    }

    /// A database of the constraints at `places`, if one is stored or quick to work out.
    fn database(&self, places: &[usize]) -> Option<Database> {
        let are_constraints = places.iter().all(|place| place + 2 < self.functions.len());
        let names = Vec::from_iter(places.iter().map(|&place| self.functions[place].0.as_str()));
        let few = |values: Values| values.count() <= MOST_VALUES_ON_THE_SPOT;
        let is_quick = self.given().range().is_none() || self.given().values().is_some_and(few);
        let is_at_hand = match self.source.stored() {
            Some(stored) if stored.given() != self.given() => false,
            Some(stored) => is_quick || names.iter().all(|name| stored.has(name)),
            None => is_quick,
        };
        (are_constraints && is_at_hand).then(|| self.source.database(&names).ok())?
    }

    /// The invariants of the constraints at `places`.
    fn invariants(&self, places: &[usize]) -> Option<Vec<Formula>> {
        let names = Vec::from_iter(places.iter().map(|&place| self.functions[place].0.as_str()));
        let invariants = self.database(places)?.invariants(&names).ok()?;
        Some(invariants.into_iter().map(|invariant| invariant.formula).collect())
    }
}

impl Shown {
    /// An invariant of the pair `names` that multiplies its results, and that `point` violates.
    pub fn violated_product(
        database: &Database,
        names: &[&str],
        point: &[i64],
    ) -> Result<Option<Self>> {
        if names.len() != 2 || point.iter().any(|x| x.unsigned_abs() > MAX_MAGNITUDE) {
            return Ok(None);
        }
        let notation = Notation::mathematical().with_names([&["n"], names].concat());
        let mut formulas = database.products(names)?.into_iter().map(|product| product.formula);
        Ok(formulas.find(|formula| formula.excludes(Vector::new(point))).map(|formula| {
            let (id, text) = (Some(formula.id(names)), notation.product(&formula));
            Self { id, formula: formula.to_string(), text }
        }))
    }

    /// A database's `formula` for the constraints `names`.
    pub fn of(formula: &Formula, names: &[&str]) -> Self {
        let notation = Notation::mathematical().with_names([&["n"], names].concat());
        let (id, text) = (Some(formula.id(names)), notation.formula(formula));
        Self { id, formula: formula.to_string(), text }
    }
}
