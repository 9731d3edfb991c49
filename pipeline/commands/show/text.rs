//! What `show` prints for people.

use std::io::Write;

use anyhow::Result;
use tsinv_model::internal::{
    Exactness, Facet, Invariant, Joint, MAX_RESULTS, Notation, Refutation, Vector,
};

use super::equations::Equations;
use super::{Findings, Section};
use crate::names::count;
use crate::wording;
use crate::wording::floors::{self, Folded};

/// A note stands beside its formula while the line is no wider than this.
const COLUMNS: usize = 100;
/// The least space between the two.
const GUTTER: usize = 3;

/// The terms that a newcomer may not know, each said once under an answer that uses it.
const COMPLETE: &str = "Complete: any results that the formulas allow are those of some series.";
const EXACT: &str =
    "Exact up to a length: the formulas hold of all series, and are complete that far.";
const SOUND: &str = "Sound only: the formulas hold, but may allow results that no series has.";
const FACET: &str =
    "Facet: the inequality is tight, in that two distinct pairs of results meet it exactly.";

const PARTIAL: &str = "What is said with it holds only of those that it accepts.";

/// A text, and perhaps a note on it.
type Row = (String, Option<String>);

/// Writes the invariants of each set, and how each is proved if `proofs` are wanted.
pub fn write_invariants(out: &mut impl Write, findings: &Findings, proofs: bool) -> Result<()> {
    let equations = findings.equations()?;
    write_heading(out, findings)?;
    if findings.source.given().allowed_lengths().is_ok_and(|lengths| lengths.is_empty()) {
        return Ok(());
    }
    equations.iter().try_for_each(|group| write_equations(out, group))?;
    for section in &findings.sections {
        write_section(out, findings, section, proofs)?;
    }
    write_terms(out, &findings.sections)
}

/// Writes the refuted functions of each set, each with a series on which it fails.
pub fn write_refuted(out: &mut impl Write, findings: &Findings) -> Result<()> {
    write_heading(out, findings)?;
    writeln!(out, "These formulas hold at the mined lengths, and are FALSE of some other series.")?;
    for section in &findings.sections {
        let refutations = &section.description.refutations;
        let functions = count(refutations.len() as u64, "refuted function");
        writeln!(out, "\n{}: {functions}", section.title())?;
        if !refutations.is_empty() {
            write_counter_examples(out, findings, section)?;
        }
    }
    Ok(())
}

fn write_counter_examples(
    out: &mut impl Write,
    findings: &Findings,
    section: &Section,
) -> Result<()> {
    let (source, notation) = (findings.source, section.notation());
    let names = findings.names_at(&section.places);
    let constraints: Vec<_> =
        names.iter().map(|name| source.constraint(name)).collect::<Result<_>>()?;
    let automaton = Joint::<Vector>::of(&Vec::from_iter(&constraints))?.into_reduced()?;
    for Refutation { formula, word } in &section.description.refutations {
        writeln!(out, "  {}", notation.formula(formula))?;
        write!(out, "      fails on {}", wording::series(source.given(), &section.alphabet, word))?;
        match automaton.evaluate(word) {
            Some(point) => {
                writeln!(out, ", with {}", wording::point(point, names.len(), &notation))
            }
            None => writeln!(out, ", which is not accepted: run `tsinv verify`"),
        }?;
    }
    Ok(())
}

/// Says what the results are, what is assumed, and which sets are not described.
fn write_heading(out: &mut impl Write, findings: &Findings) -> Result<()> {
    let Findings { source, names, sections, .. } = findings;
    let mut rows = Vec::new();
    for (place, name) in names.iter().enumerate() {
        let meaning = source.config.meaning(source.config.named(name)?);
        rows.push((format!("{} = {name}", result(place)), Some(meaning)));
    }
    lines_with_notes(&rows).iter().try_for_each(|line| writeln!(out, "{line}"))?;
    writeln!(out, "n is the number of values.\n{}", wording::assumption(source.given()))?;
    for name in names {
        if source.config.named(name)?.may_reject(source.given()) {
            writeln!(out, "{name} does not accept every series. {PARTIAL}")?;
        }
    }

    let (arity, pairs) = (source.config.arity, names.len() * (names.len() - 1) / 2);
    if arity > 1 && sections.iter().filter(|section| section.places.len() == 2).count() < pairs {
        writeln!(out, "Constraints that read different signatures are not described together.")?;
    }
    if names.len() > arity {
        let most = count(arity as u64, "constraint");
        let more =
            if arity < MAX_RESULTS { "; `arity` in a configuration raises that" } else { "" };
        writeln!(out, "A description is of at most {most} together{more}.")?;
    }
    Ok(())
}

fn write_equations(out: &mut impl Write, Equations { names, basis }: &Equations) -> Result<()> {
    write!(out, "\nLinear equations among {}: ", count(names.len() as u64, "result"))?;
    match basis {
        Err(error) => writeln!(out, "not known, since {error}")?,
        Ok(basis) if basis.is_empty() => writeln!(out, "there is none")?,
        Ok(basis) => {
            writeln!(out, "{} proved, and any other follows from them", basis.len())?;
            for equation in basis {
                write!(out, "  {}", equation.invariant.mathematical(names))?;
                let assumed = Vec::from_iter(equation.assumes.iter().map(|&place| names[place]));
                match &assumed[..] {
                    [] => writeln!(out)?,
                    [one] => writeln!(out, ", if {one} accepts the series")?,
                    _ => writeln!(out, ", if {} accept the series", assumed.join(" and "))?,
                }
            }
        }
    }
    Ok(())
}

fn write_section(
    out: &mut impl Write,
    findings: &Findings,
    section: &Section,
    proofs: bool,
) -> Result<()> {
    let (found, notation) = (&section.description, section.notation());
    let exactness = wording::exactness(found.exactness, section.places.len(), &notation);
    writeln!(out, "\n{}: {exactness}", section.title())?;
    if let Some(maximum) = &found.maximum {
        writeln!(out, "  maximum up(n) = {}", maximum.text())?;
    } else if found.invariants.is_empty() && found.products.is_empty() {
        writeln!(out, "  no invariant beyond those of fewer constraints")?;
    }
    if proofs {
        let rows =
            Vec::from_iter(found.invariants.iter().map(|invariant| row(invariant, &notation)));
        for (invariant, line) in found.invariants.iter().zip(lines_with_notes(&rows)) {
            writeln!(out, "{line}\n      proved by {}", wording::proof(invariant, &notation))?;
        }
    } else {
        let names = findings.names_at(&section.places);
        let folds = floors::fold(&findings.database, &names, &found.invariants)?;
        let lines = lines_with_notes(&section.folded_rows(&folds));
        lines.iter().try_for_each(|line| writeln!(out, "{line}"))?;
    }
    for product in &found.products {
        writeln!(out, "  {}", notation.product(&product.formula))?;
        if proofs {
            writeln!(out, "      proved by {}", wording::by_cases(&product.certificate))?;
        }
    }
    Ok(())
}

fn row(invariant: &Invariant, notation: &Notation) -> Row {
    (format!("  {}", notation.formula(&invariant.formula)), wording::facet(&invariant.facet))
}

/// Each text with its note, if it has one. The notes stand in a column beside the texts if there is
/// room for all, and otherwise each below its text.
fn lines_with_notes(rows: &[Row]) -> Vec<String> {
    let noted = rows.iter().filter_map(|(text, note)| Some((text, note.as_ref()?)));
    let width = noted.clone().map(|(text, _)| text.chars().count() + GUTTER).max().unwrap_or(0);
    let fits = noted.clone().all(|(_, note)| width + note.chars().count() <= COLUMNS);
    let line = |(text, note): &Row| match note {
        None => text.clone(),
        Some(note) if fits => format!("{text:width$}{note}"),
        Some(note) => format!("{text}\n      {note}"),
    };
    rows.iter().map(line).collect()
}

fn write_terms(out: &mut impl Write, sections: &[Section]) -> Result<()> {
    let descriptions = || sections.iter().map(|section| &section.description);
    let is_sound_only = |exactness| matches!(exactness, Exactness::Sound | Exactness::Inexact(_));
    let mut facets = descriptions().flat_map(|found| &found.invariants).map(|i| &i.facet);
    writeln!(out)?;
    for (used, term) in [
        (descriptions().any(|found| found.exactness == Exactness::Complete), COMPLETE),
        (descriptions().any(|found| matches!(found.exactness, Exactness::UpTo(_))), EXACT),
        (descriptions().any(|found| is_sound_only(found.exactness)), SOUND),
        (facets.any(|facet| *facet != Facet::NotApplicable), FACET),
    ] {
        if used {
            writeln!(out, "{term}")?;
        }
    }
    Ok(())
}

fn result(place: usize) -> String {
    format!("R{}", place + 1)
}

impl Section {
    fn results(&self) -> Vec<String> {
        self.places.iter().copied().map(result).collect()
    }

    fn title(&self) -> String {
        let company = if self.places.len() == 1 { "alone" } else { "together" };
        format!("{} {company}", self.results().join(", "))
    }

    /// A row for each invariant, but only one for each group that a floor can stand for.
    fn folded_rows(&self, folds: &[Folded]) -> Vec<Row> {
        let (invariants, notation) = (&self.description.invariants, self.notation());
        let mut rows = Vec::new();
        for (place, invariant) in invariants.iter().enumerate() {
            if !folds.iter().any(|fold| fold.replaces.contains(&place)) {
                rows.push(row(invariant, &notation));
            }
        }
        for Folded { floor, replaces } in folds {
            let note = format!("in place of {} that --proofs lists", replaces.len());
            rows.push((format!("  {}", floor.text(&notation)), Some(note)));
        }
        rows
    }

    /// Mathematics in which each result has its number among all the names.
    fn notation(&self) -> Notation {
        Notation::mathematical().with_names([vec!["n".into()], self.results()].concat())
    }
}
