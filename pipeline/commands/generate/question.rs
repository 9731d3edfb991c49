//! A question for the generator, as `generate` and `explain` put it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::Definition;
use tsinv_model::internal::{Constraint, Formula, Given, Notation};
use tsinv_solving::internal::generate::{
    Conflict, Options, Outcome, Progress, Reason, Request, Target, generate,
};

use super::watch;
use crate::commands::parse_seconds;
use crate::commands::source::Source;
use crate::config::Config;

/// Invariants are worked out on the spot only for so many values. With more that takes seconds.
const MOST_VALUES_ON_THE_SPOT: usize = 5;

/// A target as the user writes it.
#[derive(Clone, Debug)]
pub struct Wish {
    pub name: String,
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
    /// The constraints, sorted by name.
    constraints: Vec<Constraint>,
    pub targets: Vec<Target>,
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
        Ok(Self { name: name.trim().into(), places: None, range: parse_range(range)? })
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
    let number = |text: &str| {
        text.trim()
            .parse()
            .map_err(|_| format!("`{}` is not a 64-bit integer", text.escape_debug()))
    };
    let Some((least, most)) = text.split_once("..").filter(|ends| *ends != ("", "")) else {
        return number(text).map(|value| value..=value);
    };
    let most = if most.is_empty() { i64::MAX } else { number(most)? };
    range(if least.is_empty() { most.min(0) } else { number(least)? }, most)
}

pub fn range(least: i64, most: i64) -> Result<RangeInclusive<i64>, String> {
    if least > most {
        return Err(format!("the range {least}..{most} is empty; write its least value first"));
    }
    Ok(least..=most)
}

/// Fails unless `name` can be a target.
pub fn check_name(config: &Config, name: &str) -> Result<()> {
    let Err(unknown) = config.named(name) else { return Ok(()) };
    for (feature, relation) in [("max_width_", "<="), ("min_width_", ">=")] {
        if name.starts_with(feature) {
            let name = name.escape_debug();
            bail!("`{name}` cannot be a target; a rule can bound it: --rule '{name} {relation} C'");
        }
    }
    Err(unknown)
}

impl<'a> Question<'a> {
    pub fn new(source: &'a Source, length: usize, wishes: &[Wish]) -> Result<Self> {
        let names: BTreeSet<&str> = wishes.iter().map(|wish| wish.name.as_str()).collect();
        let places: BTreeMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let constraints = names.iter().map(|name| build(source, name)).collect::<Result<_>>()?;
        let target = |wish: &Wish| {
            let segment = wish.places.clone().unwrap_or(0..length);
            Target::new(places[wish.name.as_str()], segment, wish.range.clone())
        };
        Ok(Self { source, length, constraints, targets: wishes.iter().map(target).collect() })
    }

    /// Asks for `count` series, and shows progress meanwhile.
    pub fn ask(&self, count: usize, seed: u64, effort: &Effort) -> Result<Outcome> {
        let invariants = |places: &[usize]| self.invariants(places).unwrap_or_default();
        let mut request = Request::new(&self.constraints, self.given(), self.length);
        (request.targets, request.count, request.seed) = (self.targets.clone(), count, seed);
        request.deadline = effort.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        request.invariants = Some(&invariants);
        let mut options = Options::default();
        for method in &effort.without {
            options = options
                .without(method)
                .with_context(|| format!("no method is named {method:?}"))?;
        }
        let progress = Progress::default();
        Ok(watch::during(&progress, count, request.deadline, || {
            generate(&request, options, &progress)
        })??)
    }

    pub fn given(&self) -> &Given {
        self.source.given()
    }

    /// The name of the constraint of `target`.
    pub fn name(&self, target: &Target) -> &str {
        self.constraints[target.constraint].name()
    }

    /// The names of the targets of `conflict`.
    pub fn names(&self, conflict: &Conflict) -> Vec<&str> {
        conflict.targets.iter().map(|&target| self.name(&self.targets[target])).collect()
    }

    /// The invariant that shows `conflict`, if one does.
    pub fn shown(&self, conflict: &Conflict) -> Option<Shown> {
        let names = self.names(conflict);
        Some(match conflict.reason.as_ref()? {
            Reason::Known(formula) => Shown::of(formula, &names),
            Reason::Linear(invariant) => {
                let numbered: Vec<String> = (1..=names.len()).map(|i| format!("R{i}")).collect();
                let (formula, text) =
                    (invariant.minizinc(&numbered), invariant.mathematical(&names));
                Shown { id: None, formula, text }
            }
        })
    }

    /// The invariants of the constraints at `places`, if they are stored or quick to work out.
    fn invariants(&self, places: &[usize]) -> Option<Vec<Formula>> {
        let values = self.given().values().map_or(0, |values| values.count());
        if self.source.stored().is_none() && values > MOST_VALUES_ON_THE_SPOT {
            return None;
        }
        let names: Vec<&str> = places.iter().map(|&place| self.constraints[place].name()).collect();
        let invariants = self.source.database(&names).ok()?.invariants(&names).ok()?;
        Some(invariants.into_iter().map(|invariant| invariant.formula).collect())
    }
}

impl Shown {
    /// A database's `formula` for the constraints `names`.
    pub fn of(formula: &Formula, names: &[&str]) -> Self {
        let notation = Notation::mathematical().with_names([&["n"], names].concat());
        let (id, text) = (Some(formula.id(names)), notation.formula(formula));
        Self { id, formula: formula.to_string(), text }
    }
}

/// Builds the constraint `name`. The generator applies the rules itself, once for all constraints,
/// so they are left out here unless a configuration has to be compared with a database.
fn build(source: &Source, name: &str) -> Result<Constraint> {
    check_name(&source.config, name)?;
    let named = source.config.named(name)?;
    match &named.old_definition()? {
        _ if source.stored().is_some() => source.constraint(name),
        Definition::Pattern(_, pattern) if pattern.reads_values() => {
            named.under(&Given::new(source.given().values(), Vec::new())?)
        }
        _ => named.constraint(),
    }
}
