//! The text of a ledger: many constraints on their joint automaton, with its balances.

use std::io::{self, Write};

use tsinv_model::internal::StateId;
use tsinv_solving::suffixes::Ledger;

use super::Model;
use super::letters::codes;
use super::text::{list, table};

/// Writes the predicate that defines the results of `ledger`, which has this `number` in the file.
pub fn write(
    model: &Model,
    number: usize,
    ledger: &Ledger,
    out: &mut impl Write,
) -> io::Result<()> {
    let (prefix, names, codes) =
        (&model.name, model.names(&ledger.members), codes(&ledger.signature));
    let state = |state: Option<StateId>| state.map_or(0, |state| state as i64 + 1);
    let passages = table(ledger.passages.iter().zip(&ledger.letters).map(|(passage, letter)| {
        let code = letter.map_or(0, |letter| codes[usize::from(letter)]);
        vec![state(passage.from), code, state(passage.to)]
    }));
    let initial_length = ledger.signature.arity - 1;
    write!(
        out,
        "
% The joint automaton of {names}.
% The first balances define the results. The others bound what a suffix can add to them.
predicate {prefix}_joint_{number}(array[int] of var int: word, array[int] of var int: R) = let {{
  int: n = {initial_length} + length(word);
  array[int] of var int: path = {prefix}_passages(word,
    {passages});
}} in forall(["
    )?;
    for balance in &ledger.balances {
        let (form, costs) = (sum(&balance.form), list(&balance.costs));
        write!(out, "\n  {prefix}_balance(path, {form},\n    [{costs}]),")?;
    }
    writeln!(out, "\n]);")
}

/// The text of `form`, over `n` and the array `R`. It is not zero.
fn sum(form: &[i64]) -> String {
    let mut text = String::new();
    for (axis, &coefficient) in form.iter().enumerate().filter(|term| *term.1 != 0) {
        text += if coefficient < 0 { " - " } else { " + " };
        if coefficient.abs() > 1 {
            text += &format!("{}*", coefficient.abs());
        }
        text += &if axis == 0 { "n".into() } else { format!("R[{axis}]") };
    }
    text.trim_start_matches([' ', '+']).into()
}
