//! The words for people about what is assumed, series, proofs, facets and exactness. `show`, `diff` and the atlas share
//! them, so that one claim reads the same everywhere.

pub mod floors;

use tsinv_model::internal::statement::Inference;
use tsinv_model::internal::{
    Alphabet, Atom, Exactness, Facet, Given, Invariant, Letter, Notation, Step, Vector,
};

use crate::names::count;

/// A run of more equal values than this is written with its length, as `1×96`.
const LONGEST_RUN: usize = 8;

/// What is `given`, in a sentence, and in another the lengths that have no series, if any do not.
pub fn assumption(given: &Given) -> String {
    match given.allowed_lengths() {
        Ok(lengths) if !lengths.is_all() => format!("Assumed: {given}. {lengths}"),
        _ => format!("Assumed: {given}."),
    }
}

/// The lowest series that `alphabet` reads as `word`, or the letters if they are names.
pub fn series(given: &Given, alphabet: &Alphabet, word: &[Letter]) -> String {
    given.series_of(alphabet, word).map_or_else(|| alphabet.spell(word), |series| values(&series))
}

/// The values of `series`, with a long run of equal ones as `1×96`.
pub fn values(series: &[i64]) -> String {
    let run = |run: &[i64]| match run.len() {
        ..=LONGEST_RUN => run.iter().map(i64::to_string).collect::<Vec<_>>().join(" "),
        length => format!("{}×{length}", run[0]),
    };
    series.chunk_by(|a, b| a == b).map(run).collect::<Vec<_>>().join(" ")
}

/// A point with this many results, such as `n = 5, R1 = 2`.
pub fn point(point: Vector, results: usize, notation: &Notation) -> String {
    let value = |axis| format!("{} = {}", notation.sum(Vector::unit(axis), 0), point[axis]);
    (0..=results).map(value).collect::<Vec<_>>().join(", ")
}

/// How `invariant` was proved, to follow the word "by".
pub fn proof(invariant: &Invariant, notation: &Notation) -> String {
    match (&invariant.proof[..], invariant.formula.atoms()) {
        ([], _) => return "the automaton alone".into(),
        // One inequality is the least value of its form, and needs no cap.
        ([Step::Slack(_)], [atom]) if atom.as_lower_bound().is_some() => {
            return "shortest paths".into();
        }
        _ => {}
    }
    let operand = |step: &Step| match step {
        Step::Slack(form) => notation.sum(*form, 0),
        Step::Residue(form, modulus) => format!("{} modulo {modulus}", notation.sum(*form, 0)),
        Step::Consequence(form, most) => notation.atom(Atom::at_most(*form, *most)),
        Step::Lemmas(lemmas) => count(lemmas.len() as u64, "lemma"),
        Step::Cases(certificate) => by_cases(certificate),
        Step::Unknown(rule) => rule.to_string(),
    };
    let phrase = |steps: &[Step]| {
        let lead = match steps[0] {
            Step::Slack(_) => "capped slack of ",
            Step::Residue(..) => "residue of ",
            Step::Consequence(..) => "the consequence ",
            Step::Lemmas(_) | Step::Cases(_) => "",
            Step::Unknown(_) => "the unknown rule ",
        };
        lead.to_string() + &steps.iter().map(operand).collect::<Vec<_>>().join(" and ")
    };
    let runs = invariant.proof.chunk_by(|a, b| a.rule() == b.rule());
    runs.map(phrase).collect::<Vec<_>>().join(", then ")
}

/// How a `certificate` proves an invariant, to follow the word "by".
pub fn by_cases(certificate: &[Inference]) -> String {
    format!(
        "cases, in {} that `tsinv prove --proofs` can list",
        count(certificate.len() as u64, "step")
    )
}

/// What is known of a facet, or `None` if the question is not asked.
pub fn facet(facet: &Facet) -> Option<String> {
    Some(match facet {
        Facet::NotApplicable => return None,
        Facet::NotProved => "facet not proved".into(),
        Facet::Never { first } => format!("not a facet for n ≥ {first}"),
        Facet::Proved { condition, only_then, .. } => {
            let lengths = condition.text(&Notation::mathematical()).replace(" ∧ ", ", ");
            let skips = condition.residues.len() < condition.modulus as usize;
            let others =
                if *only_then && skips { ", and for no other n from there on" } else { "" };
            format!("facet for {lengths}{others}")
        }
    })
}

/// How exact a description is.
pub fn status(exactness: Exactness) -> String {
    match exactness {
        Exactness::Complete => "complete for every n".into(),
        Exactness::UpTo(length) => format!("exact up to n = {length}"),
        Exactness::Sound | Exactness::Inexact(_) => "sound only".into(),
    }
}

/// The [`status`], with the point that shows that the description is not exact if there is one.
pub fn exactness(exactness: Exactness, results: usize, notation: &Notation) -> String {
    match exactness {
        Exactness::Inexact(admitted) => format!(
            "{}, not exact: it admits {}, which no series reaches",
            status(exactness),
            point(admitted, results, notation)
        ),
        _ => status(exactness),
    }
}
