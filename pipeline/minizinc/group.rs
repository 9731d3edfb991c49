//! Constraints that run on one automaton, and the MiniZinc that runs it.

use std::collections::VecDeque;
use std::io::{self, Write};

use tsinv_model::{Formula, Limit, Notation, Vector, WeightedAutomaton};

use super::bounds::{Bound, IMPOSSIBLE, UNBOUNDED, bounds};
use super::shapes::all_shapes;
use super::text::{list, table, tag};
use super::{Model, Part};
use crate::machine::{Machine, Sum};

/// Some of a model's constraints, with the product of their automata.
pub struct Group {
    pub members: Part,
    pub automaton: WeightedAutomaton,
    machine: Machine,
}

impl Group {
    pub fn new(model: &Model, members: Part) -> Result<Self, Limit> {
        let automaton = model.product(&members)?;
        let machine = Machine::new(&automaton, model.meanings[members[0]].len())?;
        Ok(Self { members, automaton, machine })
    }

    fn gains(&self, weight: Vector) -> Vec<i64> {
        weight.0[1..=self.members.len()].to_vec()
    }

    /// Writes the function that runs the deterministic automaton.
    pub fn write_automaton(&self, model: &Model, out: &mut impl Write) -> io::Result<()> {
        let (meanings, results) = (&model.meanings[self.members[0]], self.members.len());
        let sum = |sum: &Sum| [vec![sum.register as i64 + 1], self.gains(sum.gain)].concat();
        let (mut moves, mut ends) = (Vec::new(), Vec::new());
        for (from, state) in (1..).zip(&self.machine.states) {
            for (&letter, step) in meanings.iter().zip(&state.moves) {
                let Some(step) = step else { continue };
                let head = [from, letter, step.to as i64 + 1];
                moves.push(head.into_iter().chain(step.updates.iter().flat_map(sum)).collect());
            }
            ends.extend(state.end.map(|end| [vec![from], sum(&end)].concat()));
        }
        let start = table(results, self.machine.start.iter().map(|&weight| self.gains(weight)));
        let moves = table(3 + self.machine.start.len() * (1 + results), moves);
        let ends = table(2 + results, ends);
        let (prefix, tag, names) = (&model.name, tag(&self.members), model.names(&self.members));
        write!(
            out,
            "
% The automaton of {names}.
function array[int, int, int] of var int: {prefix}_automaton{tag}(
  array[int] of var int: word, array[int] of var int: results
) = {prefix}_run(word, results,
    {start},
    {moves},
    {ends});
"
        )
    }

    /// For each state, the weight of a shortest word that leads to it.
    fn shortest_ways(&self) -> Vec<Vector> {
        let mut ways: Vec<Option<Vector>> = vec![None; self.automaton.states().len()];
        let mut queue = VecDeque::from_iter(self.automaton.initial().iter().copied());
        while let Some((state, weight)) = queue.pop_front() {
            if ways[state].is_none_or(|known| weight < known) {
                ways[state] = Some(weight);
                let arcs = self.automaton.leaving(state);
                queue.extend(arcs.iter().map(|arc| (arc.to, weight + arc.weight)));
            }
        }
        ways.into_iter().map(|way| way.expect("every state is reachable")).collect()
    }

    /// The `states` and `arcs` of the weighted automaton, as the function `path` takes them.
    fn weighted_tables(&self, meanings: &[i64]) -> (String, String) {
        let (automaton, results) = (&self.automaton, self.members.len());
        let states = self.shortest_ways().into_iter().enumerate().map(|(state, way)| {
            let starts = automaton.initial().iter().any(|start| start.0 == state);
            let end = automaton.accepting(state);
            let register = self.machine.register_of[state] as i64 + 1;
            let head = vec![register, starts.into(), end.is_some().into()];
            [head, self.gains(end.unwrap_or_default()), vec![way[0]], self.gains(way)].concat()
        });
        let arcs = automaton.arcs().iter().map(|arc| {
            let letter = meanings[usize::from(arc.letter)];
            [vec![arc.from as i64 + 1, letter, arc.to as i64 + 1], self.gains(arc.weight)].concat()
        });
        (table(4 + 2 * results, states), table(3 + results, arcs))
    }

    /// Writes the function that runs the automaton and applies the invariants to every suffix.
    pub fn write_suffixes(&self, model: &Model, out: &mut impl Write) -> io::Result<()> {
        let (prefix, tag, names) = (&model.name, tag(&self.members), model.names(&self.members));
        let results = self.members.len();
        let (states, arcs) = self.weighted_tables(&model.meanings[self.members[0]]);
        let (mut known, mut calls): (Vec<Formula>, Vec<String>) = Default::default();
        for (part, invariants) in &model.invariants {
            let place = |member| self.members.iter().position(|other| other == member);
            if let Some(places) = part.iter().map(place).collect::<Option<Vec<_>>>() {
                known.extend(invariants.iter().map(|invariant| invariant.embed(&places)));
                let values = list(places.iter().map(|place| format!("R[{}]", place + 1)));
                calls.push(format!("{prefix}_invariants{}(n, {values})", super::tag(part)));
            }
        }
        let calls = if calls.is_empty() { "true".into() } else { calls.join(" /\\ ") };
        let bounds: String =
            bounds(&self.automaton, all_shapes(&self.automaton, results, &known).into_iter())
                .iter()
                .map(|b| bound_text(prefix, b))
                .collect();
        let first = self.automaton.initial()[0].1[0];
        let way = |axis: usize| format!("{prefix}_pick(states, state, {})", 4 + results + axis);
        let ways = (0..=results).map(way).collect::<Vec<_>>().join(" ++ ");
        write!(
            out,
            "
% Applies the invariants of {names} to every suffix.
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
  array[int, int, int] of var int: prefix = {prefix}_automaton{tag}(word, results);
  array[int] of var int: arc = {prefix}_path(word, states, arcs);
  array[int, int] of var int: rest = {prefix}_rest(arc, states, arcs, prefix, results);
  % A suffix, behind a shortest way to its state, is a series of its own.
  array[int] of var int: state = {prefix}_pick(arcs, arc, 1);
  array[int, int] of var int: way = array2d(0..{results}, K,
    {ways});
  constraint forall(k in K)(let {{
    var int: n = way[0, k] + m + 1 - k;
    array[int] of var int: R = [way[c, k] + rest[c, k] | c in 1..{results}];
  }} in {calls});
  % The invariants with a constant for each arc, on the rest as each register has it.
  constraint forall(r in {prefix}_views(prefix))(let {{
    array[int] of bool: applies = [r in {{0, states[from, 1]}} | from in col(arcs, 1)];
    array[int] of int: n = [m + 1 + {first} - k | k in K];
    array[int, int] of var int: R = if r = 0 then rest else {prefix}_rest_by(r, prefix, results) endif;
  }} in forall([{bounds}
  ]));
}} in rest;
"
        )
    }
}

/// A call of the predicate `at_least`, on a line of its own.
fn bound_text(prefix: &str, bound: &Bound) -> String {
    let names = ["n[k]", "R[1, k]", "R[2, k]", "R[3, k]", "R[4, k]"];
    let notation = Notation::minizinc().with_names(names);
    let guards: Vec<String> = bound.guards.iter().map(|&guard| notation.atom(guard)).collect();
    let guards = if guards.is_empty() { "true".into() } else { guards.join(" /\\ ") };
    let form = notation.sum(bound.form, 0);
    let least = list(bound.least.iter().map(|&least| match least {
        UNBOUNDED => "-infinity".into(),
        IMPOSSIBLE => "infinity".into(),
        least => least.to_string(),
    }));
    format!(
        "\n    {prefix}_at_least(arc, applies, [{guards} | k in K], [{form} | k in K],\n      [{least}]),"
    )
}
