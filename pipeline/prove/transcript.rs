//! A checked certificate as text, with each case indented under its assumption.

use tsinv_checker::{Assumption, Place};
use tsinv_model::internal::statement::{Case, Inference, Polynomial, Subject, Summand};
use tsinv_model::internal::{Atom, Constraint, Form, Limit, Notation, Relation, Statement};

/// The lines of the proof of `statement` by `certificate`, whose inferences stand at these `places`.
pub fn lines(
    subject: &Subject,
    statement: &Statement,
    certificate: &[Inference],
    places: &[Place],
) -> Result<Vec<String>, Limit> {
    let with_lead = subject.as_in(certificate).unwrap_or(subject);
    let first = Case::breaking(statement, with_lead)?;
    let (condition, auxiliaries) = statement.condition(first.first_auxiliary())?;
    let symbols = Vec::from_iter((1..=auxiliaries.len()).map(|number| format!("x{number}")));
    let results = subject.constraints().iter().map(Constraint::name);
    let results = results.chain(["lead"]).take(with_lead.results());
    let names = ["n"].into_iter().chain(results).chain(symbols.iter().map(String::as_str));
    let notation = Notation::mathematical().with_names(names);

    let mut lines = Vec::new();
    for (symbol, auxiliary) in symbols.iter().zip(&auxiliaries) {
        lines.push(format!("let {symbol} = {}", notation.auxiliary(auxiliary)));
    }
    lines.push(format!("suppose {}", notation.condition(&condition.negated())));
    let mut reasons = Vec::from_iter(symbols.iter().map(|it| format!("the definition of {it}")));
    reasons
        .extend(subject.ties().map(|tie| format!("the tie of {}", notation.name(tie.extreme()))));
    for (inference, Place { depth, assumption, closes }) in certificate.iter().zip(places) {
        let indent = |depth: usize| "  ".repeat(depth);
        if let Some(assumption) = assumption {
            let assumption = match assumption {
                Assumption::Holds(condition) => notation.condition(condition),
                Assumption::Visits(true) => "it does".into(),
                Assumption::Visits(false) => "it does not".into(),
            };
            lines.push(format!("{}if {assumption}:", indent(depth - 1)));
        }
        lines.push(indent(*depth) + &text(inference, *closes, &reasons, &notation)?);
    }
    Ok(lines)
}

/// `reasons` says where the first choices come from.
fn text(
    inference: &Inference,
    closes: bool,
    reasons: &[String],
    notation: &Notation,
) -> Result<String, Limit> {
    let outcome = if closes { ", and there is none" } else { "" };
    Ok(match inference {
        Inference::Cases(choice) => {
            format!("cases, by {}", reasons.get(*choice).map_or("a disjunction", String::as_str))
        }
        Inference::Split(polynomial) => {
            format!("split, by the sign of {}", notation.polynomial(polynomial))
        }
        Inference::Narrow(atoms, step) => {
            format!(
                "{}: keep the series with {}{outcome}",
                step.rule(),
                conjunction(atoms, notation)
            )
        }
        Inference::Every(atom) => {
            let bound = notation.atom(atom.clone());
            format!("every: keep the series in which each match obeys {bound}{outcome}")
        }
        Inference::Visits(form) => {
            let form = notation.polynomial(&Polynomial::linear(form, 0)?);
            format!("visits, by whether the path comes to a cycle on which {form} falls")
        }
        Inference::Lead(extremes) => {
            let [own, other] = extremes.map(|axis| notation.name(axis));
            format!("lead: {own} + lead measures a match that overlaps it and counts for {other}")
        }
        Inference::Empty => "empty: no integers meet all this".into(),
        Inference::Sum(summands) => {
            let product = |Summand { multiple, factors }: &Summand| {
                let multiple = (*multiple != 1).then(|| multiple.to_string());
                let factors = factors.iter().map(|factor| notation.factor(factor));
                Vec::from_iter(multiple.into_iter().chain(factors)).join("·")
            };
            let sum = Vec::from_iter(summands.iter().map(product)).join(" + ");
            format!("sum: no factor is negative, but the whole is: {sum}")
        }
    })
}

/// The text of the `atoms` of one step, which all have one form. Two bounds that meet are an equation.
fn conjunction(atoms: &[Atom<Form>], notation: &Notation) -> String {
    match Vec::from_iter(atoms.iter().map(Atom::parts))[..] {
        [(form, Relation::AtLeast(least)), (_, Relation::AtMost(most))] if least == most => {
            notation.atom(Atom::equal(form.clone(), least))
        }
        _ => Vec::from_iter(atoms.iter().map(|atom| notation.atom(atom.clone()))).join(" ∧ "),
    }
}
