//! What an atlas assumes, with each rule and each end in plain words.

use serde_json::{Value, json};
use tsinv_model::internal::{Definition, Ends, Pattern, Relation, Rule};

use crate::config::Config;
use crate::meaning::of_match;
use crate::names::{Named, count};
use crate::wording;

/// The most values of a history that are written out. They are its last.
const MOST_HISTORY: usize = 30;

pub fn given(config: &Config) -> Value {
    let given = &config.given;
    let rule = |rule: &Rule| json!({"text": rule.to_string(), "meaning": meaning(rule, config)});
    let gaps = given.allowed_lengths().ok().filter(|lengths| !lengths.is_all());
    json!({
        "values": given.values(),
        "rules": given.rules().iter().map(rule).collect::<Value>(),
        "ends": ends(given.ends()),
        "gaps": gaps.map(|lengths| lengths.to_string()),
        "sentence": wording::assumption(given),
    })
}

fn meaning(rule: &Rule, config: &Config) -> String {
    let result = |name: &str, definition: &Definition| {
        config.meaning(&Named { name: name.into(), definition: definition.clone() })
    };
    let one = |name: &str, pattern: &Pattern| {
        let own = config.meanings.get(&format!("nb_{name}")).cloned();
        of_match(pattern, own, config.given.range())
    };
    let width = |name, pattern, limit, bound: u32| {
        let (one, values) = (one(name, pattern), count(bound.into(), "value"));
        format!("wherever the series has {one}, that is {limit} {values} wide")
    };
    match rule {
        Rule::MaxWidth { name, pattern, bound } => width(name, pattern, "at most", *bound),
        Rule::MinWidth { name, pattern, bound } => width(name, pattern, "at least", *bound),
        Rule::NoMatch { name, pattern } => format!("the series never has {}", one(name, pattern)),
        Rule::Step { bound } => {
            format!("each value differs from the one before by at most {bound}")
        }
        Rule::Count { name, definition, relation } => {
            format!("{name}, {}, is {} in all", result(name, definition), bound(*relation))
        }
        Rule::Window { name, definition, relation, width } => {
            let (result, values) = (result(name, definition), count((*width).into(), "value"));
            format!("{name}, {result}, is {} on any {values} in a row", bound(*relation))
        }
        other => other.to_string(),
    }
}

fn bound(relation: Relation) -> String {
    match relation {
        Relation::AtMost(most) => format!("at most {most}"),
        Relation::AtLeast(least) => format!("at least {least}"),
        other => format!("exactly {}", other.constant()),
    }
}

/// A sentence for each way in which the rules look past the series.
fn ends(ends: &Ends) -> Vec<String> {
    let Ends { open_start, open_end, history, cyclic } = ends;
    let sentences = [
        (*open_start, "The start is open: the rules need only hold with some values before it."),
        (*open_end, "The end is open: the rules need only hold with some values after it."),
        (*cyclic, "The series is a cycle: the rules hold when it is repeated for ever."),
    ];
    let mut said = Vec::from_iter(sentences.iter().filter(|s| s.0).map(|s| s.1.to_string()));
    if !history.is_empty() {
        let left_out = history.len().saturating_sub(MOST_HISTORY);
        let last = Vec::from_iter(history[left_out..].iter().map(i64::to_string)).join(" ");
        let dots = if left_out > 0 { "… " } else { "" };
        said.insert(0, format!("The series goes on from {dots}{last}, which the rules see too."));
    }
    if !said.is_empty() {
        said.push("Results are those of its own n values.".into());
    }
    said
}
