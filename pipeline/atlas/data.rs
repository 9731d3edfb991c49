//! A database as the scripts that the atlas's pages read: one for the front page and the
//! constraints, and one for the pairs of each constraint with later ones.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::{
    Constraint, Definition, Description, Exactness, Feature, Notation, RegisterAutomaton,
    Transition, Update, Vector, WeightedAutomaton,
};

use super::example::{Example, example};
use crate::export;
use crate::names::{self, Named};
use crate::store::Database;
use crate::wording;

/// The end of the slider for n.
const LONGEST: i64 = 64;
/// A pair whose product automaton has more arcs than this has no plot.
const MOST_ARCS: usize = 20_000;

/// The path under assets/ and the text of each script.
pub(super) fn scripts(database: &Database) -> Result<Vec<(String, String)>> {
    let definitions = database.definitions();
    let built: Vec<Constraint> =
        definitions.iter().map(Named::constraint).collect::<Result<_>>()?;
    let (mut constraints, mut pairs, mut invariants) = (Vec::new(), Vec::new(), 0);
    let mut rows: BTreeMap<usize, String> = BTreeMap::new();
    database.for_each(|job, description| {
        invariants += description.invariants.len();
        let places = job.iter().map(|name| names::find(name, definitions));
        match places.collect::<Result<Vec<_>>>()?[..] {
            [place] => constraints.push(constraint(&built[place], &description)),
            [first, second] => {
                let (count, status) = (description.invariants.len(), status(&description));
                pairs.push(
                    json!({"first": first, "second": second, "count": count, "status": status}),
                );
                let mut pair = claims(job, &description);
                pair["automaton"] = product(&built[first], &built[second]).into();
                let row = rows.entry(first).or_insert_with(|| format!("PAIRS[{first}] = [];\n"));
                *row += &format!("PAIRS[{first}][{second}] = {pair};\n");
            }
            _ => {}
        }
        Ok(())
    })?;
    let catalogue = json!({
        "longest": LONGEST,
        "invariants": invariants,
        "constraints": constraints,
        "pairs": pairs,
    });
    let mut scripts = vec![("catalogue.js".into(), format!("const CATALOGUE = {catalogue};\n"))];
    scripts.extend(rows.into_iter().map(|(first, row)| (format!("pairs/{first}.js"), row)));
    Ok(scripts)
}

fn status(description: &Description) -> &'static str {
    match description.exactness {
        Exactness::Complete => "complete",
        Exactness::UpTo(_) => "bounded",
        Exactness::Sound | Exactness::Inexact(_) => "sound",
    }
}

/// What the views of a pair and of a constraint share.
fn claims(names: &[&str], description: &Description) -> Value {
    let notation = Notation::mathematical();
    let invariants = description.invariants.iter().map(|invariant| {
        let formula = &invariant.formula;
        json!({
            "id": formula.id(names),
            "kind": formula.kind().name(),
            "text": notation.formula(formula),
            "atoms": export::json::atoms(formula, names.len()),
            "proof": wording::proof(invariant, &notation),
            "facet": wording::facet(&invariant.facet),
        })
    });
    json!({
        "status": status(description),
        "exactness": wording::exactness(description.exactness, names.len(), &notation),
        "invariants": invariants.collect::<Value>(),
    })
}

fn constraint(constraint: &Constraint, description: &Description) -> Value {
    let (signature, maximum) = (constraint.signature(), description.maximum.as_ref());
    let Example { word, matches } = example(constraint);
    let point = constraint.automaton().evaluate(&word).expect("an example is accepted");
    let matches: Vec<_> = matches.iter().map(|range| [range.start, range.end]).collect();
    let mut value = claims(&[constraint.name()], description);
    value["name"] = constraint.name().into();
    value["signature"] =
        json!({"alphabet": signature.alphabet, "comparisons": signature.is_comparisons()});
    value["maximum"] = maximum.map_or("not known".into(), |maximum| maximum.text()).into();
    value["maxima"] = (1..=LONGEST).map(|length| maximum?.at(length)).collect();
    value["example"] =
        json!({"word": word, "matches": matches, "length": point[0], "result": point[1]});
    match constraint.definition() {
        Definition::Automaton(automaton) => value["automaton"] = registers(automaton),
        Definition::Pattern(feature, pattern) => {
            value["pattern"] = json!(pattern);
            value["pattern"]["width"] = (*feature == Feature::Width).into();
        }
    }
    value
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

/// The automaton whose paths weigh the feasible points of a pair, unless it is too large.
fn product(first: &Constraint, second: &Constraint) -> Option<Value> {
    let product = WeightedAutomaton::product(&[first.automaton(), second.automaton()]).ok();
    let product = product.filter(|product| product.arcs().len() <= MOST_ARCS)?;
    let end = |(state, weight): (usize, Vector)| json!({"state": state, "weight": weight.0[..3]});
    let accepting = product.states().filter_map(|state| Some((state, product.accepting(state)?)));
    let arcs = product.arcs().iter().map(|arc| {
        json!({"from": arc.from, "letter": arc.letter, "to": arc.to, "weight": arc.weight.0[..3]})
    });
    Some(json!({
        "initial": product.initial().iter().copied().map(end).collect::<Value>(),
        "accepting": accepting.map(end).collect::<Value>(),
        "arcs": arcs.collect::<Value>(),
    }))
}
