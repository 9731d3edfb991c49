//! What an atlas assumes, with each rule in plain words.

use serde_json::{Value, json};
use tsinv_model::internal::{Definition, Feature, Pattern, Rule};

use crate::config::Config;
use crate::names::{Named, count};
use crate::wording;

pub fn given(config: &Config) -> Value {
    let given = &config.given;
    let rule = |rule: &Rule| json!({"text": rule.to_string(), "meaning": meaning(rule, config)});
    json!({
        "values": given.values(),
        "rules": given.rules().iter().map(rule).collect::<Value>(),
        "gaps": given.lengths().ok().filter(|all| !all.is_all()).map(|all| all.to_string()),
        "sentence": wording::assumption(given),
    })
}

fn meaning(rule: &Rule, config: &Config) -> String {
    let one = |name: &str, pattern: &Pattern| {
        let definition = Definition::Pattern(Feature::Count, pattern.clone());
        let often = config.meaning(&Named { name: format!("nb_{name}"), definition });
        often.replace("how often the series has ", "")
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
        other => other.to_string(),
    }
}
