//! Invariants and witness families as JSON records. Each says what it assumes, so that none can
//! travel without its rules.

use serde_json::{Value, json};
use tsinv_model::internal::{
    Alphabet, Atom, Description, Ends, Exactness, Facet, Family, Formula, Given, Invariant, Kind,
    LinearSet, Maximum, Notation, Origin, ProductFormula, Relation, Rule, Step,
};
use tsinv_solving::internal::equations::Equation;

/// The hexadecimal digits in the id of an invariant.
const ID_DIGITS: usize = 16;

/// What is assumed. Unbounded values are `null`, and closed ends have no keys.
pub fn given(given: &Given) -> Value {
    let rules: Vec<String> = given.rules().iter().map(Rule::to_string).collect();
    let values = given.range().map(|range| [range.least(), range.greatest()]);
    let (mut record, ends) = (json!({"values": values, "rules": rules}), given.ends());
    if let Some(open) = open_ends(ends) {
        record["open"] = open.into();
    }
    if !ends.history.is_empty() {
        record["history"] = json!(ends.history);
    }
    if ends.cyclic {
        record["cyclic"] = true.into();
    }
    record
}

/// Which of `ends` are open, as `--open` says it.
pub(super) fn open_ends(ends: &Ends) -> Option<&'static str> {
    match (ends.open_start, ends.open_end) {
        (true, true) => Some("both"),
        (true, false) => Some("start"),
        (false, true) => Some("end"),
        (false, false) => None,
    }
}

/// A record for each invariant of the job of `names`.
pub fn invariants(names: &[&str], description: &Description, assumed: &Given) -> Vec<Value> {
    let notation = Notation::minizinc();
    let record = |invariant: &Invariant| {
        let formula = &invariant.formula;
        let mut record = json!({
            "id": formula.id(names),
            "constraints": names,
            "kind": formula.kind().name(),
            "formula": notation.formula(formula),
            "facet": invariant.facet.condition().map(|condition| condition.text(&notation)),
            "facet_status": facet_status(&invariant.facet),
            "atoms": atoms(formula, names.len()),
            "origin": origin(invariant.origin),
            "proof": invariant.proof.iter().map(Step::rule).collect::<Vec<_>>(),
            "complete": description.exactness == Exactness::Complete,
            "given": given(assumed),
        });
        if let Some(stored) = &description.maximum {
            record["maximum"] = maximum(stored);
        }
        record
    };
    let products = description.products.iter().map(|found| &found.formula);
    let products = products.map(|formula| product(formula, names, description.exactness, assumed));
    description.invariants.iter().map(record).chain(products).collect()
}

/// The record of an invariant that multiplies results. Its atoms have a key of their own, so that
/// no program takes them for linear ones.
fn product(
    formula: &ProductFormula,
    names: &[&str],
    exactness: Exactness,
    assumed: &Given,
) -> Value {
    let guards = Vec::from_iter(formula.guards().iter().map(|&guard| atom(guard, names.len())));
    let terms = Vec::from_iter(formula.polynomial().terms().iter().map(|(monomial, coefficient)| {
        json!({"coefficient": coefficient, "factors": Vec::from_iter(monomial.variables())})
    }));
    json!({
        "id": formula.id(names),
        "constraints": names,
        "kind": Kind::NonLinear.name(),
        "formula": formula.to_string(),
        "facet": null,
        "facet_status": facet_status(&Facet::NotApplicable),
        "atoms": null,
        "product": {"guards": guards, "terms": terms, "constant": formula.polynomial().constant()},
        "origin": "product",
        "proof": ["cases"],
        "complete": exactness == Exactness::Complete,
        "given": given(assumed),
    })
}

/// The record of an `equation` among the results of `names`, over those that it mentions or assumes.
pub fn equation(equation: &Equation, names: &[&str], assumed: &Given) -> Value {
    let members = equation.members();
    let constraints: Vec<&str> = members.iter().map(|&place| names[place]).collect();
    let equation = equation.invariant.over(&members);
    let formula = equation.minizinc(&Vec::from_iter((1..=members.len()).map(|i| format!("R{i}"))));
    let coefficients = [&[equation.length()], equation.results()].concat();
    let conclusion = json!({
        "coefficients": coefficients,
        "modulus": null,
        "relation": "=",
        "constant": -equation.constant(),
    });
    let digest = blake3::hash(format!("{}: {formula}", constraints.join(",")).as_bytes());
    json!({
        "id": digest.to_hex()[..ID_DIGITS],
        "constraints": constraints,
        "kind": Kind::Linear.name(),
        "formula": formula,
        "facet": null,
        "facet_status": facet_status(&Facet::NotApplicable),
        "atoms": {"guards": [], "conclusion": conclusion},
        "origin": "equation",
        "proof": ["potentials"],
        "complete": false,
        "given": given(assumed),
    })
}

/// A record for each family of the job of `names`, whose words are over `alphabet`.
pub fn families(
    names: &[&str],
    description: &Description,
    assumed: &Given,
    alphabet: &Alphabet,
) -> Vec<Value> {
    let record = |family: &Family| {
        let pieces: Vec<String> = family.pieces.iter().map(|word| alphabet.spell(word)).collect();
        let (base, periods) = coordinates(&family.points, names.len());
        json!({
            "constraints": names,
            "pieces": pieces,
            "base": base,
            "periods": periods,
            "given": given(assumed),
        })
    };
    description.families.iter().map(record).collect()
}

/// The guards and the conclusion of a formula on this many results, for programs with no parser.
pub fn atoms(formula: &Formula, results: usize) -> Value {
    let guards = Vec::from_iter(formula.guards().iter().map(|&guard| atom(guard, results)));
    json!({"guards": guards, "conclusion": atom(formula.conclusion(), results)})
}

fn atom(atom: Atom, results: usize) -> Value {
    let relation = match atom.relation() {
        Relation::AtLeast(_) => ">=",
        Relation::AtMost(_) => "<=",
        Relation::Equal(_) | Relation::Congruent { .. } => "=",
        Relation::NotEqual(_) | Relation::Incongruent { .. } => "!=",
    };
    json!({
        "coefficients": atom.form().0[..=results],
        "modulus": atom.relation().modulus(),
        "relation": relation,
        "constant": atom.relation().constant(),
    })
}

/// The base and the periods of `set`, over n and this many results.
pub(super) fn coordinates(set: &LinearSet, results: usize) -> (&[i64], Vec<&[i64]>) {
    (&set.base.0[..=results], set.periods.iter().map(|period| &period.0[..=results]).collect())
}

fn maximum(maximum: &Maximum) -> Value {
    let piece = |set| {
        let (base, periods) = coordinates(set, 1);
        json!({"base": base, "periods": periods})
    };
    json!({"text": maximum.text(), "pieces": maximum.pieces.iter().map(piece).collect::<Vec<_>>()})
}

fn facet_status(facet: &Facet) -> Value {
    match facet {
        Facet::NotApplicable => json!({"status": "not_applicable"}),
        Facet::NotProved => json!({"status": "not_proved"}),
        Facet::Never { first } => json!({"status": "not_a_facet", "first": first}),
        Facet::Proved { condition, only_then, .. } => json!({
            "status": "facet",
            "first": condition.first,
            "modulus": condition.modulus,
            "residues": condition.residues,
            "only_then": only_then,
        }),
    }
}

fn origin(origin: Origin) -> &'static str {
    match origin {
        Origin::Maximum => "maximum",
        Origin::Linear => "linear",
        Origin::Mined => "mined",
        Origin::Completed => "completed",
    }
}
