//! Which constraints two databases define differently, and how each of them writes those.

use anyhow::Result;
use serde::Serialize;
use tsinv_model::internal::{
    Aggregator, Constraint, Definition, DefinitionError, Feature, Given, Joint, Measure, Pattern,
    Rule, Values, Vector,
};

use crate::names::{Named, count};
use crate::store::Database;

#[derive(Default, Serialize)]
pub struct Definitions {
    added: Vec<String>,
    removed: Vec<String>,
    redefined: Vec<String>,
    /// Those with another definition, whose automata are too large to compare.
    unknown: Vec<String>,
    /// Those that are written differently, and give the same results.
    pub respelled: Vec<String>,
    /// Each constraint, and each rule, that the two write differently.
    #[serde(skip)]
    pub expressions: Vec<Expression>,
}

#[derive(Serialize)]
pub struct Expression {
    /// The name of a constraint, or the text of a rule.
    pub name: String,
    pub old: String,
    pub new: String,
}

impl Definitions {
    pub fn between(old: &Database, new: &Database) -> Result<Self> {
        let mut changes = Self::default();
        let removed = old.definitions().iter().filter(|named| namesake(new, named).is_none());
        changes.removed.extend(removed.map(|named| named.name.clone()));
        for later in new.definitions() {
            let name = &later.name;
            let Some(earlier) = namesake(old, later) else {
                changes.added.push(name.clone());
                continue;
            };
            if earlier.definition == later.definition {
                continue;
            }
            let list = match same_function(&old.constraint(name)?, &new.constraint(name)?) {
                Ok(true) => &mut changes.respelled,
                Err(DefinitionError::TooLarge(_)) => &mut changes.unknown,
                // Any other error says that they cannot even read the same series.
                Ok(false) | Err(_) => &mut changes.redefined,
            };
            list.push(name.clone());
            let [old, new] = describe_both(&earlier.definition, &later.definition);
            changes.expressions.push(Expression { name: name.clone(), old, new });
        }
        changes.expressions.extend(rules_with_other_patterns(old.given(), new.given()));
        Ok(changes)
    }

    /// The lists of names that make two databases differ.
    pub fn changes(&self) -> [(&'static str, &[String]); 4] {
        [
            ("added", &self.added),
            ("removed", &self.removed),
            ("redefined", &self.redefined),
            ("unknown", &self.unknown),
        ]
    }
}

fn namesake<'a>(database: &'a Database, wanted: &Named) -> Option<&'a Named> {
    let sorted = database.definitions();
    sorted.binary_search_by_key(&&wanted.name, |named| &named.name).ok().map(|place| &sorted[place])
}

/// Whether two definitions give every series the same result. Rules are left aside, since they are
/// compared on their own. Definitions in different letters are compared on the values of both.
fn same_function(old: &Constraint, new: &Constraint) -> Result<bool, DefinitionError> {
    if old.definition_fingerprint() == new.definition_fingerprint() {
        return Ok(true);
    }
    // An automaton that guesses a match has several weights for a word, so it settles nothing.
    if !old.is_exact() || !new.is_exact() {
        return Ok(false);
    }
    let ((old_letters, before), (new_letters, after)) = (old.own_automaton(), new.own_automaton());
    if old_letters == new_letters {
        return Ok(before.same_function(after)?);
    }
    let Some(values) = shared_values(old.given(), new.given()) else { return Ok(false) };
    let (given, alphabet) = (Given::new(Some(values), Vec::new())?, values.alphabet());
    let on_values = |of: &Constraint| {
        let constraint = Constraint::define(of.name(), of.function().definition().clone(), &given)?;
        let alone = Joint::<Vector>::over(&alphabet, &[&constraint], given.allowed(&alphabet)?)?;
        Ok::<_, DefinitionError>(alone.into_reduced()?)
    };
    Ok(on_values(old)?.same_function(&on_values(new)?)?)
}

/// The values that both allow, unless those are unbounded or none.
fn shared_values(old: &Given, new: &Given) -> Option<Values> {
    match (old.values(), new.values()) {
        (Some(old), Some(new)) => {
            Values::new(old.least().max(new.least()), old.greatest().min(new.greatest())).ok()
        }
        (old, new) => old.or(new),
    }
}

/// The rules of `new` whose pattern has a namesake with another expression in a rule of `old`.
fn rules_with_other_patterns(old: &Given, new: &Given) -> Vec<Expression> {
    let mut changes = Vec::new();
    for rule in new.rules() {
        let Some((name, later)) = rule.pattern() else { continue };
        let mut patterns = old.rules().iter().filter_map(Rule::pattern);
        if let Some((_, earlier)) = patterns.find(|(other, _)| *other == name)
            && earlier != later
        {
            let (old, new) = (pattern_text(earlier), pattern_text(later));
            changes.push(Expression { name: rule.to_string(), old, new });
        }
    }
    changes
}

/// Two definitions that differ, in a line each. Automata are too long to quote, so the second line
/// says where they differ.
fn describe_both(old: &Definition, new: &Definition) -> [String; 2] {
    let (Definition::Automaton(before), Definition::Automaton(after)) = (old, new) else {
        return [describe(old), describe(new)];
    };
    let keys = [
        ("letters", before.signature != after.signature),
        ("states", before.states != after.states),
        ("initial state", before.initial != after.initial),
        ("accepting states", before.accepting != after.accepting),
        ("registers", before.registers != after.registers),
        ("transitions", before.transitions != after.transitions),
    ];
    let differing: Vec<&str> = keys.iter().filter(|key| key.1).map(|key| key.0).collect();
    [describe(old), format!("{}; changed: {}", describe(new), differing.join(", "))]
}

fn describe(definition: &Definition) -> String {
    match definition {
        Definition::Measure(Measure { aggregator, feature, pattern }) => {
            let what = match (aggregator, feature) {
                (Aggregator::Sum, Feature::One) => "number".into(),
                (Aggregator::Sum, Feature::Width) => "total width".into(),
                _ => Measure::prefix(*aggregator, *feature),
            };
            format!(
                "{what} of {}",
                pattern.as_ref().map_or("the whole series".into(), pattern_text)
            )
        }
        Definition::Automaton(automaton) => format!(
            "an automaton with {} and {}",
            count(automaton.states.len() as u64, "state"),
            count(automaton.registers.len() as u64, "register")
        ),
    }
}

/// The expression as it is written, on one line.
fn pattern_text(pattern: &Pattern) -> String {
    let words: Vec<&str> = pattern.regex.split_whitespace().collect();
    match (words.join(" "), pattern.before, pattern.after) {
        (expression, 0, 0) => expression,
        (expression, before, after) => format!("{expression}, before {before}, after {after}"),
    }
}
