//! The text of many constraints on their joint automaton, with the costs of some forms on it.

use std::io::{self, Write};

use tsinv_model::internal::Notation;
use tsinv_solving::internal::suffix::CostAutomaton;

use super::letters::codes;
use super::model::Model;
use super::text::{list, passages};

/// Writes the predicate that defines the results of an automaton, which has this `number` in the file.
pub fn write(
    model: &Model,
    number: usize,
    CostAutomaton { members, joint, costs }: &CostAutomaton,
    out: &mut impl Write,
) -> io::Result<()> {
    let (prefix, names) = (&model.name, model.names(members));
    let passages = passages(joint.automaton(), &codes(joint.alphabet()), |_| Vec::new());
    let extra_values = joint.alphabet().extra_values();
    write!(
        out,
        "
% The joint automaton of {names}.
% The first costs define the results. The others bound what a suffix can add to them.
predicate {prefix}_joint_{number}(array[int] of var int: word, array[int] of var int: R) = let {{
  int: n = {extra_values} + length(word);
  array[int] of var int: path = {prefix}_passages(word,
    {passages});
}} in forall(["
    )?;
    let results = (1..=members.len()).map(|place| format!("R[{place}]"));
    let notation = Notation::minizinc().with_names(["n".into()].into_iter().chain(results));
    for (form, costs) in costs {
        let (form, costs) = (notation.sum(form.clone(), 0), list(costs));
        write!(out, "\n  {prefix}_costs(path, {form},\n    [{costs}]),")?;
    }
    writeln!(out, "\n]);")
}
