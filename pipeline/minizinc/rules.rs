//! The predicate that a series obeys the rules. It constrains no series by itself.

use std::io::{self, Write};

use tsinv_model::internal::{Atom, Notation, Relation, Signs, Vector};
use tsinv_solving::internal::encoding::Test;

use super::letters::codes;
use super::model::Model;
use super::readers;
use super::text::passages;

/// Writes the predicate `rules`, if there are any.
pub fn write(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let prefix = &model.name;
    let mut calls = Vec::new();
    for (number, (rules, test)) in (1..).zip(&model.tests) {
        writeln!(out, "\n% The series obeys {rules}.")?;
        let condition = condition(model, number, test);
        writeln!(
            out,
            "predicate {prefix}_rule_{number}(array[int] of var int: y) =\n  {condition};"
        )?;
        if let Some(reader) = test.reader() {
            readers::write(model, &format!("counted_{number}"), reader, out)?;
        }
        calls.push(format!("{prefix}_rule_{number}(y)"));
    }
    if !calls.is_empty() {
        writeln!(out, "\npredicate {prefix}_rules(array[int] of var int: y) =")?;
        writeln!(out, "  {};", calls.join(" /\\ "))?;
    }
    Ok(())
}

/// What holds of the series `y` if it passes the `test` with this `number`.
fn condition(model: &Model, number: usize, test: &Test) -> String {
    let prefix = &model.name;
    let counted = |series: &str, relation: Relation| {
        let notation = Notation::minizinc().with_names(["n", "found[1]"]).with_signs(Signs::ANY);
        let bound = notation.atom(Atom::new(Vector::unit(1), relation));
        let found = format!("array[int] of var int: found = {prefix}_counted_{number}({series})");
        format!("let {{ {found} }} in {bound} /\\ found[2] = 0")
    };
    match test {
        Test::Step(most) => {
            format!(
                "forall(k in 2..length(y))(y[k] - y[k - 1] <= {most} /\\ y[k - 1] - y[k] <= {most})"
            )
        }
        Test::Result(_, relation) => counted("y", *relation),
        Test::Windows(_, relation, width) => {
            let window = counted(&format!("[y[k - {width} + j] | j in 1..{width}]"), *relation);
            format!("forall(k in {width}..length(y))(\n    {window})")
        }
        Test::Automaton(alphabet, automaton) => {
            let table = passages(automaton, &codes(alphabet), |&passes| vec![passes.into()]);
            format!(
                "let {{ array[int, int] of int: passages =
    {table};
    array[int] of var int: path = {prefix}_passages({}, passages);
  }} in {prefix}_pick(passages, [path[length(path)]], 4) = [1]",
                model.word(alphabet)
            )
        }
    }
}
