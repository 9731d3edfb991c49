//! A constraint as the pages show it: its name and meaning, its definition, and an example.

use serde_json::{Value, json};
use tsinv_model::internal::{
    Constraint, Definition, Description, Feature, Letter, Measure, Notation, Pattern, Places,
    RegisterAutomaton, Transition, Update, Vector,
};
use tsinv_solving::example::picture;

use super::claims;
use crate::latex;

/// The end of the slider for n.
pub const LONGEST: i64 = 64;

/// What the choosers call the pattern of `total`, `highest` and `lowest`.
const WHOLE_SERIES: &str = "whole series";

/// What every view knows of `constraint`. The parts of its name are for choosing among many.
pub fn entry(constraint: &Constraint, meaning: &str) -> Value {
    let parts = |Measure { aggregator, feature, .. }: &Measure| {
        let pattern = Measure::read_name(constraint.name()).map(|(.., pattern)| pattern);
        json!({
            "aggregator": aggregator.name(),
            "feature": if *feature == Feature::One { "nb" } else { feature.name() },
            "pattern": pattern.unwrap_or(WHOLE_SERIES),
        })
    };
    json!({"name": constraint.name(), "meaning": meaning, "parts": constraint.measure().map(parts)})
}

/// What only the views of `constraint` and of its pairs need.
pub fn details(constraint: &Constraint, description: &Description) -> Value {
    let maximum = description.maximum.as_ref();
    let mut value = claims::alone(constraint.name(), description);
    value["latex"] = latex::name(constraint.name()).into();
    value["maximum"] = maximum.map(|maximum| maximum.text()).into();
    value["maxima"] = (1..=LONGEST).map(|length| maximum?.at(length)).collect();
    value["example"] = example(constraint).into();
    match constraint.function().definition() {
        Definition::Automaton(automaton) => value["automaton"] = registers(automaton),
        Definition::Measure(measure) => {
            let line = measure.with_no_match(constraint.given().range());
            let text = line.map(|line| {
                Notation::mathematical().sum(Vector::LENGTH * line.slope, line.constant)
            });
            value["noMatch"] = text.into();
            let pattern = measure.pattern.as_ref();
            value["pattern"] = pattern.and_then(|own| written(own, measure.feature)).into();
        }
    }
    value
}

/// A `pattern` as it is written, and whether `feature` looks at the values of its matches.
fn written(pattern: &Pattern, feature: Feature) -> Option<Value> {
    let (places, regex) = pattern.placed().ok()?;
    let fixed = json!({"at": places.at(), "every": places.every()});
    Some(json!({
        "regex": regex,
        "before": pattern.before,
        "after": pattern.after,
        "places": (places != Places::ALL).then_some(fixed),
        "readsValues": pattern.reads_values(),
        "measured": feature != Feature::One,
    }))
}

/// An example word, with the first and the last value of each maximal match.
fn example(constraint: &Constraint) -> Option<Value> {
    let (word, matches) = picture(constraint)?;
    let (alphabet, given) = (constraint.alphabet(), constraint.given());
    let result = match given.series_of(alphabet, &word) {
        Some(series) => constraint.result_of(&series)?,
        None => constraint.automaton().evaluate(&word)?[1],
    };
    let length = word.len() + alphabet.extra_values();
    let matches: Vec<_> = matches.iter().map(|m| [m.places.start, m.places.end - 1]).collect();
    Some(json!({"word": word, "matches": matches, "length": length, "result": result}))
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
    let letter_name = |letter: &Letter| &signature.alphabet[usize::from(*letter)];
    let row = |Transition { from, letter, to, updates }: &Transition| {
        let updates: Vec<String> = updates.iter().enumerate().filter_map(assignment).collect();
        json!([states[*from], letter_name(letter), states[*to], updates.join(", ")])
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
