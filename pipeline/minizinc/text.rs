//! Pieces of MiniZinc text.

use std::collections::BTreeSet;
use std::fmt::Display;

use tsinv_model::internal::statement::Condition;
use tsinv_model::internal::{
    Atom, Formula, Line, Notation, ProductFormula, Relation, StateId, Vector, WeightedAutomaton,
};

/// `items` with commas between them.
pub fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A two-dimensional array, a row to a line. It has at least one.
pub fn table(rows: impl IntoIterator<Item = Vec<i64>>) -> String {
    format!("[| {} |]", rows.into_iter().map(list).collect::<Vec<_>>().join("\n     | "))
}

/// The table of `automaton` that the function `passages` reads. Its letters have these `codes`, and
/// each weight is written as some `columns`.
pub fn passages<W: Clone>(
    automaton: &WeightedAutomaton<W>,
    codes: &[i64],
    columns: impl Fn(&W) -> Vec<i64>,
) -> String {
    let number = |state: Option<StateId>| state.map_or(0, |state| state as i64 + 1);
    let mut letters = automaton.arcs().iter().map(|arc| codes[usize::from(arc.letter)]);
    table(automaton.weights().map(|(weight, passage)| {
        let (from, to) = passage.states();
        let letter = from.and(to).and_then(|_| letters.next()).unwrap_or(0);
        [vec![number(from), letter, number(to)], columns(weight)].concat()
    }))
}

/// The value of `line` at the length `n`.
pub fn line(line: Line) -> String {
    Notation::minizinc().sum(Vector::LENGTH * line.slope, line.constant)
}

/// A set, as a range if it is one.
pub fn set(members: &BTreeSet<i64>) -> String {
    match members.first().zip(members.last()) {
        Some((first, last)) if last - first + 1 == members.len() as i64 => {
            format!("{first}..{last}")
        }
        _ => format!("{{{}}}", list(members)),
    }
}

/// A string literal that holds exactly `text`.
pub fn string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_ascii_control() => format!("\\x{:02x}", u32::from(c)),
        c => c.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The numbers of some constraints, counted from 1, as the end of an identifier.
pub fn tag(members: &[usize]) -> String {
    members.iter().map(|member| format!("_{}", member + 1)).collect()
}

/// The elements of the array `R` at these `places`, which are counted from 0.
pub fn results(places: &[usize]) -> String {
    list(places.iter().map(|place| format!("R[{}]", place + 1)))
}

/// What holds when all `conditions` do.
pub fn conjunction(conditions: &[String]) -> String {
    if conditions.is_empty() { "true".into() } else { conditions.join(" /\\ ") }
}

/// The text of `atom`. A congruence goes through the library's `mod`, which every solver takes.
pub fn atom(prefix: &str, notation: &Notation, atom: Atom) -> String {
    let (symbol, modulus, residue) = match atom.relation() {
        Relation::Congruent { modulus, residue } => ("=", modulus, residue),
        Relation::Incongruent { modulus, residue } => ("!=", modulus, residue),
        _ => return notation.atom(atom),
    };
    format!("{prefix}_mod({}, {modulus}) {symbol} {residue}", notation.sum(atom.form(), 0))
}

/// The text of an invariant.
pub fn formula(prefix: &str, formula: &Formula) -> String {
    let notation = &Notation::minizinc().with_signs(formula.signs());
    implication(prefix, notation, formula.guards(), atom(prefix, notation, formula.conclusion()))
}

/// The text of one that multiplies results.
pub fn product(prefix: &str, formula: &ProductFormula) -> String {
    let notation = &Notation::minizinc().with_signs(formula.signs());
    let conclusion = notation.condition(&Condition::Fact(formula.polynomial().clone()));
    implication(prefix, notation, formula.guards(), conclusion)
}

fn implication(prefix: &str, notation: &Notation, guards: &[Atom], conclusion: String) -> String {
    let guards = Vec::from_iter(guards.iter().map(|&guard| atom(prefix, notation, guard)));
    if guards.is_empty() { conclusion } else { format!("{} -> {conclusion}", conjunction(&guards)) }
}
