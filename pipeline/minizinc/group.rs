//! The text of a group: one or two constraints, with invariants and bounds on every suffix.

use std::io::{self, Write};

use tsinv_checker::suffixes::{Bound, Least};
use tsinv_model::internal::{Notation, Vector};
use tsinv_solving::internal::suffix::Group;

use super::letters::codes;
use super::model::Model;
use super::readers;
use super::text::{self, list, results, table, tag};

/// The column of the table `states` in which the final gains start. The shortest way follows them.
const FIRST_GAIN: usize = 4;

/// Writes the function that defines the results of `group`, and bounds its suffixes.
pub fn write(model: &Model, group: &Group, out: &mut impl Write) -> io::Result<()> {
    let (prefix, tag, names) = (&model.name, tag(&group.members), model.names(&group.members));
    let (results, codes) = (group.members.len(), codes(&group.alphabet));
    let (states, arcs) = (states(group), arcs(group, &codes));
    let machine = readers::tables(&group.machine, &codes, results);
    let way = |axis| format!("{prefix}_pick(states, state, {})", FIRST_GAIN + results + axis);
    let ways = (0..=results).map(way).collect::<Vec<_>>().join(" ++ ");
    let invariants = invariants(model, group);
    let initial_length = group.alphabet.extra_values();
    let bounds: String = group.bounds.iter().map(|bound| bound_call(prefix, bound)).collect();
    write!(
        out,
        "
% The automaton of {names}, with their invariants on every suffix.
% Gives what the suffix from each letter on adds to each result: [result, letter].
function array[int, int] of var int: {prefix}_suffixes{tag}(
  array[int] of var int: word, array[int] of var int: results
) = let {{
  array[int, int] of int: states =
    {states};
  array[int, int] of int: arcs =
    {arcs};
  int: m = length(word);
  set of int: K = 1..m;
  array[int, int, int] of var int: prefix = {prefix}_run(word, results,{machine});
  array[int] of var int: arc = {prefix}_path(word, states, arcs);
  array[int, int] of var int: rest = {prefix}_rest(arc, states, arcs, prefix, results);
  % A suffix, behind a shortest way to its state, is a series of its own.
  array[int] of var int: state = {prefix}_pick(arcs, arc, 1);
  array[int, int] of var int: way = array2d(0..{results}, K,
    {ways});
  constraint forall(k in K)(let {{
    var int: n = way[0, k] + m + 1 - k;
    array[int] of var int: R = [way[c, k] + rest[c, k] | c in 1..{results}];
  }} in {invariants});
  % The invariants with a constant for each arc, on the rest as each register has it.
  constraint forall(r in {prefix}_views(prefix))(let {{
    array[int] of bool: applies = [r in {{0, states[from, 1]}} | from in col(arcs, 1)];
    array[int] of int: n = [{initial_length} + m + 1 - k | k in K];
    array[int, int] of var int: R = if r = 0 then rest else {prefix}_rest_by(r, prefix, results) endif;
  }} in forall([{bounds}
  ]));
}} in rest;
"
    )
}

fn gains(group: &Group, weight: Vector) -> Vec<i64> {
    weight.0[1..=group.members.len()].to_vec()
}

/// The table `states`, as the function `path` describes it.
fn states(group: &Group) -> String {
    let automaton = &group.automaton;
    table(automaton.states().map(|state| {
        let register = group.machine.register_of[state] as i64 + 1;
        let starts = automaton.initial().iter().any(|start| start.0 == state);
        let (end, way) = (automaton.accepting(state), group.ways[state]);
        let head = vec![register, starts.into(), end.is_some().into()];
        [head, gains(group, end.unwrap_or_default()), vec![way[0]], gains(group, way)].concat()
    }))
}

/// The table `arcs`, likewise.
fn arcs(group: &Group, codes: &[i64]) -> String {
    table(group.automaton.arcs().iter().map(|arc| {
        let head = vec![arc.from as i64 + 1, codes[usize::from(arc.letter)], arc.to as i64 + 1];
        [head, gains(group, arc.weight)].concat()
    }))
}

/// The calls of all invariants among the members, on `n` and `R`.
fn invariants(model: &Model, group: &Group) -> String {
    let mut calls = Vec::new();
    for members in model.invariants.keys() {
        if let Some(places) = group.places(members) {
            calls.push(format!(
                "{}_invariants{}(n, {})",
                model.name,
                tag(members),
                results(&places)
            ));
        }
    }
    text::conjunction(&calls)
}

/// A call of the predicate `at_least`, on a line of its own.
fn bound_call(prefix: &str, bound: &Bound) -> String {
    let notation = Notation::minizinc().with_names(["n[k]", "R[1, k]", "R[2, k]"]);
    let guards: Vec<_> = bound.guards.iter().map(|&g| text::atom(prefix, &notation, g)).collect();
    let (guards, form) = (text::conjunction(&guards), notation.sum(bound.form, 0));
    let least = list(bound.least.iter().map(|least| match least {
        Least::Unbounded => "-infinity".into(),
        Least::Value(value) => value.to_string(),
        Least::Impossible => "infinity".into(),
    }));
    format!(
        "\n    {prefix}_at_least(arc, applies, [{guards} | k in K], [{form} | k in K],\n      [{least}]),"
    )
}
