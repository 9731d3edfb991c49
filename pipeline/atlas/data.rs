//! A database as the scripts that the atlas's pages read: one for the front page and the
//! constraints, and one for the pairs of each constraint with later ones.

use std::collections::BTreeMap;

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::internal::{
    Constraint, Description, Exactness, Kind, Notation, Product, RegisterAutomaton, Signature,
    Transition, Update, Vector,
};
use tsinv_model::{Definition, Feature};
use tsinv_solving::example::picture;

use crate::config::Config;
use crate::names;
use crate::store::Database;
use crate::{export, wording};

/// The end of the slider for n.
const LONGEST: i64 = 64;
/// A pair whose product automaton has more arcs than this has no plot.
const MOST_ARCS: usize = 20_000;

/// The path under assets/ and the text of each script.
pub(super) fn scripts(database: &Database) -> Result<Vec<(String, String)>> {
    let (config, definitions) = (Config::of(database), database.definitions());
    let built: Vec<Constraint> =
        definitions.iter().map(|named| named.under(database.given())).collect::<Result<_>>()?;
    let (mut constraints, mut pairs, mut invariants) = (Vec::new(), Vec::new(), 0);
    let mut rows: BTreeMap<usize, String> = BTreeMap::new();
    database.for_each(|job, description| {
        invariants += description.invariants.len();
        let places = job.iter().map(|name| names::find(name, definitions));
        match places.collect::<Result<Vec<_>>>()?[..] {
            [place] => {
                let meaning = config.meaning(&definitions[place]);
                constraints.push(constraint(&built[place], &meaning, &description));
            }
            [first, second] => {
                pairs.push(summary(first, second, &description));
                let mut pair = claims(job, &description);
                pair["signature"] = signature(&database.signature(job)?);
                pair["automaton"] = product(&built[first], &built[second]).into();
                let row = rows.entry(first).or_insert_with(|| format!("PAIRS[{first}] = [];\n"));
                *row += &format!("PAIRS[{first}][{second}] = {pair};\n");
            }
            _ => {}
        }
        Ok(())
    })?;
    let catalogue = json!({
        "given": export::json::given(database.given()),
        "gaps": database.given().lengths().ok().filter(|all| !all.is_all()).map(|all| all.to_string()),
        "longest": LONGEST,
        "invariants": invariants,
        "constraints": constraints,
        "pairs": pairs,
    });
    let mut scripts = vec![("catalogue.js".into(), format!("const CATALOGUE = {catalogue};\n"))];
    scripts.extend(rows.into_iter().map(|(first, row)| (format!("pairs/{first}.js"), row)));
    Ok(scripts)
}

/// What the front page knows of the pair of the constraints at these places.
fn summary(first: usize, second: usize, description: &Description) -> Value {
    let kinds = description.invariants.iter().map(|invariant| invariant.formula.kind());
    json!({
        "first": first,
        "second": second,
        "count": description.invariants.len(),
        "nonLinear": kinds.filter(|&kind| kind == Kind::NonLinear).count(),
        "holes": description.tally.holes,
        "status": status(description),
    })
}

fn signature(signature: &Signature) -> Value {
    json!({"alphabet": signature.alphabet, "comparisons": signature.is_comparisons()})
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

fn constraint(constraint: &Constraint, meaning: &str, description: &Description) -> Value {
    let maximum = description.maximum.as_ref();
    let mut value = claims(&[constraint.name()], description);
    value["name"] = constraint.name().into();
    value["meaning"] = meaning.into();
    value["signature"] = signature(constraint.signature());
    value["maximum"] = maximum.map_or("not known".into(), |maximum| maximum.text()).into();
    value["maxima"] = (1..=LONGEST).map(|length| maximum?.at(length)).collect();
    value["example"] = example(constraint).into();
    match constraint.definition() {
        Definition::Automaton(automaton) => value["automaton"] = registers(automaton),
        Definition::Pattern(feature, pattern) => {
            value["pattern"] = json!(pattern);
            value["pattern"]["width"] = (*feature == Feature::Width).into();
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

/// The automaton whose paths weigh the feasible points of a pair, unless it is too large.
fn product(first: &Constraint, second: &Constraint) -> Option<Value> {
    let product = Product::of(&[first, second]).ok()?.automaton().ok();
    let product = product.filter(|product| product.arcs().len() <= MOST_ARCS)?;
    let end = |(state, weight): (usize, Vector)| json!({"state": state, "weight": weight.0[..3]});
    let accepting = product.states().filter_map(|state| Some((state, product.accepting(state)?)));
    // There are many arcs, so each is a bare list: from, letter, to, and what it adds to R1 and R2.
    let arcs = product.arcs().iter();
    let arcs = arcs.map(|arc| json!([arc.from, arc.letter, arc.to, arc.weight[1], arc.weight[2]]));
    Some(json!({
        "initial": product.initial().iter().copied().map(end).collect::<Value>(),
        "accepting": accepting.map(end).collect::<Value>(),
        "arcs": arcs.collect::<Value>(),
    }))
}
