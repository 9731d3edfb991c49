//! The database as ISO Prolog facts. Guards and conclusions are arithmetic goals, so they can be
//! called once n and the results are bound.

use std::io::{self, Write};

use tsinv_model::internal::statement::Condition;
use tsinv_model::internal::{
    Atom, Definition, Description, Exactness, Facet, Given, Kind, Measure, Notation, Pattern,
    ProductInvariant, Signs, Symbols,
};

use super::json::{coordinates, open_ends};
use crate::names::Named;

/// What a file of facts starts with. The predicates are dynamic so that one with no facts exists.
const HEADER: &str = "\
% Proved invariants of time-series constraints, written by `tsinv export --format prolog`.
%
% given(unbounded or values(Least, Greatest), Rules): every other fact holds only of such series
% ends(open(start or end or both) or history(Values) or cyclic): how the rules apply at the ends
% constraint(Name, pattern(Feature, Regex, Before, After) or series(Feature) or automaton)
% invariant(Id, Names, Kind, [N|Results], Guards, Conclusion): if all Guards hold, so does Conclusion
% facet(Id, for(First, Modulus, Residues) or not_from(First) or not_proved)
% only_then(Id): from First on, it is a facet at no other length
% maximum(Name, [N, R], Periods): the maximum at length N is R, also with any Periods added
% exactness(Names, complete or up_to(N) or sound)

:- dynamic((given/2, ends/1, constraint/2, invariant/6, facet/2, only_then/1, maximum/3, exactness/2)).
:- discontiguous((given/2, ends/1, constraint/2, invariant/6, facet/2, only_then/1, maximum/3, exactness/2)).

";

const GOALS: Symbols =
    Symbols { at_most: "=<", equal: "=:=", differs: "=\\=", ..Symbols::MINIZINC };
const VARIABLES: [&str; 5] = ["N", "R1", "R2", "R3", "R4"];

/// Writes what comes before the jobs: what is `given`, and the definitions of the `constraints`.
pub fn write_header(out: &mut impl Write, given: &Given, constraints: &[Named]) -> io::Result<()> {
    let values = match given.range() {
        Some(values) => format!("values({}, {})", values.least(), values.greatest()),
        None => "unbounded".into(),
    };
    let rules = list(given.rules().iter().map(|rule| quoted(&rule.to_string())));
    writeln!(out, "{HEADER}given({values}, {rules}).")?;
    let ends = given.ends();
    let open = open_ends(ends).map(|open| format!("open({open})"));
    let history = (!ends.history.is_empty()).then(|| format!("history({:?})", ends.history));
    for end in [open, history, ends.cyclic.then(|| "cyclic".into())].into_iter().flatten() {
        writeln!(out, "ends({end}).")?;
    }
    constraints.iter().try_for_each(|named| write_constraint(out, named))
}

fn write_constraint(out: &mut impl Write, Named { name, definition }: &Named) -> io::Result<()> {
    let name = quoted(name);
    let Definition::Measure(measure) = definition else {
        return writeln!(out, "constraint({name}, automaton).");
    };
    let feature = Measure::prefix(measure.aggregator, measure.feature);
    let Some(Pattern { regex, before, after }) = &measure.pattern else {
        return writeln!(out, "constraint({name}, series({feature})).");
    };
    let head =
        |regex: &str| format!("constraint({name}, pattern({feature}, {regex}, {before}, {after}))");
    if regex.is_ascii() {
        return writeln!(out, "{}.", head(&quoted(regex)));
    }
    // Not every Prolog has such characters, and one that lacks them cannot even read their escapes.
    let codes = Vec::from_iter(regex.chars().map(u32::from));
    let plain = quoted(&regex.replace(['ε', 'ϵ'], "()").replace(|c: char| !c.is_ascii(), " "));
    let text = format!("catch(atom_codes(Text, {codes:?}), _, Text = {plain})");
    writeln!(out, "{} :- {text}, Regex = Text.", head("Regex"))
}

/// Writes the facts of the job of `names`.
pub fn write_job(
    out: &mut impl Write,
    names: &[&str],
    description: &Description,
) -> io::Result<()> {
    let constraints = list(names.iter().map(|name| quoted(name)));
    let exactness = match description.exactness {
        Exactness::Complete => "complete".into(),
        Exactness::UpTo(length) => format!("up_to({length})"),
        Exactness::Sound | Exactness::Inexact(_) => "sound".into(),
    };
    writeln!(out, "\nexactness({constraints}, {exactness}).")?;
    for piece in description.maximum.iter().flat_map(|maximum| &maximum.pieces) {
        let (base, periods) = coordinates(piece, 1);
        writeln!(out, "maximum({}, {base:?}, {periods:?}).", quoted(names[0]))?;
    }
    for invariant in &description.invariants {
        let formula = &invariant.formula;
        let (id, notation) = (quoted(&formula.id(names)), goals(formula.signs()));
        let body =
            body(names.len(), &notation, formula.guards(), notation.atom(formula.conclusion()));
        writeln!(out, "invariant({id}, {constraints}, {}, {body}).", formula.kind().name())?;
        let facet = match &invariant.facet {
            Facet::NotApplicable => continue,
            Facet::NotProved => "not_proved".into(),
            Facet::Never { first } => format!("not_from({first})"),
            Facet::Proved { condition, .. } => {
                format!("for({}, {}, {:?})", condition.first, condition.modulus, condition.residues)
            }
        };
        writeln!(out, "facet({id}, {facet}).")?;
        if let Facet::Proved { only_then: true, .. } = invariant.facet {
            writeln!(out, "only_then({id}).")?;
        }
    }
    for ProductInvariant { formula, .. } in &description.products {
        let (id, notation) = (quoted(&formula.id(names)), goals(formula.signs()));
        let conclusion = notation.condition(&Condition::Fact(formula.polynomial().clone()));
        let body = body(names.len(), &notation, formula.guards(), conclusion);
        writeln!(out, "invariant({id}, {constraints}, {}, {body}).", Kind::NonLinear.name())?;
    }
    Ok(())
}

fn goals(signs: Signs) -> Notation {
    Notation::new(GOALS).with_names(VARIABLES).with_signs(signs)
}

/// The last arguments of an invariant on this many `results`: the variables, the guards and the
/// conclusion. An unused variable is anonymous, or loading the file would warn of it.
fn body(results: usize, notation: &Notation, guards: &[Atom], conclusion: String) -> String {
    let goals = format!("{}, {conclusion}", list(guards.iter().map(|&guard| notation.atom(guard))));
    let variable = |&name: &&str| if goals.contains(name) { name } else { "_" }.to_string();
    format!("{}, {goals}", list(VARIABLES[..=results].iter().map(variable)))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// `text` as a quoted atom in ASCII, which reads the same in every locale.
fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '\'' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\x{:X}\\", u32::from(c)),
    };
    format!("'{}'", text.chars().map(escape).collect::<String>())
}
