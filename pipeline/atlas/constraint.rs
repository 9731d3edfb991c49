//! A constraint as the pages show it: its name and meaning, its definition, and an example.

use serde_json::{Value, json};
use tsinv_model::internal::{
    Constraint, Definition, Description, Feature, RegisterAutomaton, Transition, Update,
};
use tsinv_solving::example::picture;

use super::claims;
use crate::latex;
use crate::names::Named;

/// The end of the slider for n.
pub const LONGEST: i64 = 64;

/// What every view knows of `named`. The parts of its name are for choosing among many.
pub fn entry(named: &Named, meaning: &str) -> Value {
    let parts = match &named.definition {
        Definition::Pattern(feature, _) => json!({
            "aggregator": "sum",
            "feature": if *feature == Feature::Count { "nb" } else { "width" },
            "pattern": named.name.strip_prefix(feature.prefix()),
        }),
        Definition::Automaton(_) => Value::Null,
    };
    json!({"name": named.name, "meaning": meaning, "parts": parts})
}

/// What only the views of `constraint` and of its pairs need.
pub fn details(constraint: &Constraint, description: &Description) -> Value {
    let maximum = description.maximum.as_ref();
    let mut value = claims::alone(constraint.name(), description);
    value["latex"] = latex::name(constraint.name()).into();
    value["maximum"] = maximum.map(|maximum| maximum.text()).into();
    value["maxima"] = (1..=LONGEST).map(|length| maximum?.at(length)).collect();
    value["example"] = example(constraint).into();
    match constraint.definition() {
        Definition::Automaton(automaton) => value["automaton"] = registers(automaton),
        Definition::Pattern(feature, pattern) => {
            value["pattern"] = json!(pattern);
            value["pattern"]["measured"] = (*feature != Feature::Count).into();
            value["pattern"]["readsValues"] = pattern.reads_values().into();
        }
    }
    value
}

/// An example word, with the first and the last value of each maximal match.
fn example(constraint: &Constraint) -> Option<Value> {
    let (word, matches) = picture(constraint)?;
    let point = constraint.automaton().evaluate(&word)?;
    let matches: Vec<_> = matches.iter().map(|m| [m.places.start, m.places.end - 1]).collect();
    Some(json!({"word": word, "matches": matches, "length": point[0], "result": point[1]}))
}

/// A user's automaton as text.
fn registers(automaton: &RegisterAutomaton) -> Value {
    let RegisterAutomaton { signature, states, registers, .. } = automaton;
    let assignment = |(index, update): (usize, &Update)| {
        let terms = update.coefficients.iter().zip(registers).filter(|&(&factor, _)| factor != 0);
        let terms = terms.map(|(&factor, register)| match factor {
            1 => register.name.clone(),
            _ => format!("{factor}·{}", register.name),
        });
        let mut terms: Vec<String> = terms.collect();
        if update.constant != 0 || terms.is_empty() {
            terms.push(update.constant.to_string());
        }
        let (name, sum) = (&registers[index].name, terms.join(" + "));
        (*name != sum).then(|| format!("{name} ← {sum}"))
    };
    let row = |Transition { from, letter, to, updates }: &Transition| {
        let updates: Vec<String> = updates.iter().enumerate().filter_map(assignment).collect();
        json!([states[*from], signature.spell(&[*letter]), states[*to], updates.join(", ")])
    };
    let accepting = states.iter().zip(&automaton.accepting).filter(|&(_, &accepts)| accepts);
    let initial =
        registers.iter().map(|register| format!("{} = {}", register.name, register.initial));
    json!({
        "start": states[automaton.initial],
        "accepting": accepting.map(|(name, _)| name).collect::<Vec<_>>(),
        "result": registers[automaton.main()].name,
        "registers": initial.collect::<Vec<_>>().join(", "),
        "transitions": automaton.transitions.iter().map(row).collect::<Value>(),
    })
}
