//! Invariants and witness families as JSON, one value a line.

use std::io::{self, Write};

use serde_json::{Value, json};
use tsinv_model::{
    Atom, Description, Facet, Formula, LinearSet, Maximum, Notation, Origin, Relation, Signature,
    Step,
};

/// Writes a line for each invariant of the job of `names`.
pub fn write_invariants(
    out: &mut impl Write,
    names: &[&str],
    description: &Description,
) -> io::Result<()> {
    let notation = Notation::minizinc();
    for invariant in &description.invariants {
        let formula = &invariant.formula;
        let mut line = json!({
            "id": formula.id(names),
            "constraints": names,
            "kind": formula.kind().name(),
            "formula": notation.formula(formula),
            "facet": invariant.facet.condition().map(|condition| condition.text(&notation)),
            "facet_status": facet_status(&invariant.facet),
            "atoms": atoms(formula, names.len()),
            "origin": origin(invariant.origin),
            "proof": invariant.proof.iter().map(Step::rule).collect::<Vec<_>>(),
        });
        if let Some(stored) = &description.maximum {
            line["maximum"] = maximum(stored);
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}

/// Writes a line for each family of the job of `names`, whose automata read `signature`.
pub fn write_families(
    out: &mut impl Write,
    names: &[&str],
    description: &Description,
    signature: &Signature,
) -> io::Result<()> {
    for family in &description.families {
        let pieces: Vec<String> = family.pieces.iter().map(|word| signature.spell(word)).collect();
        let (base, periods) = coordinates(&family.points, names.len());
        let line =
            json!({"constraints": names, "pieces": pieces, "base": base, "periods": periods});
        writeln!(out, "{line}")?;
    }
    Ok(())
}

/// The guards and the conclusion of a formula on this many results, for programs with no parser.
pub fn atoms(formula: &Formula, results: usize) -> Value {
    let atom = |atom: Atom| {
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
    };
    let guards: Vec<Value> = formula.guards().iter().copied().map(atom).collect();
    json!({"guards": guards, "conclusion": atom(formula.conclusion())})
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
