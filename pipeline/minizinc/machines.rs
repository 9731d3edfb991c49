//! Deterministic machines as tables: those of the constraints' definitions, and those of the rules.

use std::io::{self, Write};

use anyhow::{Context, Result};
use tsinv_model::internal::{Constraint, Rule, Signature, Vector};
use tsinv_solving::machine::{Machine, Sum};

use super::Model;
use super::letters::codes;
use super::text::table;

/// The codes of `<`, `=` and `>`.
const COMPARISONS: [i64; 3] = [1, 2, 3];

/// The machine of one constraint. It knows no rules, and reads any word to its end.
pub struct Reader {
    signature: Signature,
    codes: Vec<i64>,
    machine: Machine,
    /// Whether the constraint rejects some words. The machine then has a second result, which is 1
    /// on those.
    pub rejects: bool,
    /// The most that the start, one letter or the end adds to its result.
    pub greatest_gain: i64,
}

impl Reader {
    pub fn of(constraint: &Constraint) -> Result<Self> {
        let (signature, automaton) = constraint.unrestricted();
        let mut codes = codes(signature);
        if signature.orders().is_some() {
            // An automaton may leave a comparison out of its alphabet, and a series can still have it.
            codes.extend(Vec::from_iter(COMPARISONS.into_iter().filter(|c| !codes.contains(c))));
        }
        let mut machine = Machine::new(automaton, codes.len())
            .with_context(|| format!("cannot encode `{}`", constraint.name()))?;
        let rejects = !machine.is_total();
        if rejects {
            machine = machine.marking_rejection(Vector::unit(2));
        }
        let starts = automaton.initial().iter().map(|start| start.1);
        let ends = automaton.states().filter_map(|state| automaton.accepting(state));
        let weights = starts.chain(ends).chain(automaton.arcs().iter().map(|arc| arc.weight));
        let greatest_gain = weights.map(|weight| weight[1]).max().unwrap_or(0);
        Ok(Self { signature: signature.clone(), codes, machine, rejects, greatest_gain })
    }

    /// Writes the function that runs it.
    pub fn write(&self, model: &Model, member: usize, out: &mut impl Write) -> io::Result<()> {
        let (prefix, name, number) = (&model.name, model.names(&[member]), member + 1);
        let note =
            if self.rejects { " Its second result is 1 if it rejects the word." } else { "" };
        let tables = tables(&self.machine, &self.codes, 1 + usize::from(self.rejects));
        write!(
            out,
            "
% The automaton of {name}.{note}
function array[int, int, int] of var int: {prefix}_automaton_{number}(
  array[int] of var int: word, array[int] of var int: results
) = {prefix}_run(word, results,{tables});
"
        )
    }

    /// An item of a `let` that runs it on the series `y`. `rejected` says whether it rejects that.
    pub fn call(&self, model: &Model, member: usize, rejected: &str) -> String {
        let (prefix, number) = (&model.name, member + 1);
        let word = model.letters.word(prefix, &self.signature);
        let more = if self.rejects { format!(", {rejected}") } else { String::new() };
        let call = format!("{prefix}_automaton_{number}({word}, [R[{number}]{more}])");
        format!("array[int, int, int] of var int: prefix_{number} = {call}")
    }
}

/// The arguments `start`, `moves` and `ends` of the function `run`, for a machine with this many
/// `results` whose letters have these `codes`.
pub fn tables(machine: &Machine, codes: &[i64], results: usize) -> String {
    let gains = |weight: Vector| weight.0[1..=results].to_vec();
    let sum = |sum: &Sum| [vec![sum.register as i64 + 1], gains(sum.gain)].concat();
    let (mut moves, mut ends) = (Vec::new(), Vec::new());
    for (from, state) in (1..).zip(&machine.states) {
        for (&code, step) in codes.iter().zip(&state.moves) {
            let Some(step) = step else { continue };
            let head = [from, code, step.to as i64 + 1];
            moves.push(head.into_iter().chain(step.updates.iter().flat_map(sum)).collect());
        }
        ends.extend(state.end.map(|end| [vec![from], sum(&end)].concat()));
    }
    let start = table(machine.start.iter().map(|&weight| gains(weight)));
    format!("\n    {start},\n    {},\n    {}", table(moves), table(ends))
}

/// Writes the predicate `rules`, if there are any. Like a reader, it constrains no series by itself.
pub fn write_rules(model: &Model, out: &mut impl Write) -> Result<()> {
    let (prefix, given) = (&model.name, model.given());
    let mut conditions = Vec::new();
    for (number, rule) in (1..).zip(given.rules()) {
        if let Rule::Step { bound } = rule {
            let small = format!("y[k] - y[k - 1] <= {bound} /\\ y[k - 1] - y[k] <= {bound}");
            conditions.push(format!("forall(k in 2..length(y))({small})"));
            continue;
        }
        let (signature, machine) = Machine::of_rule(rule, given.values())
            .with_context(|| format!("cannot encode the rule `{rule}`"))?;
        let tables = tables(&machine.marking_rejection(Vector::unit(1)), &codes(&signature), 1);
        write!(
            out,
            "
% 1 if the word breaks the rule {rule}, and otherwise 0.
function var int: {prefix}_breaks_{number}(array[int] of var int: word) :: promise_total = let {{
  var 0..1: broken;
  array[int, int, int] of var int: prefix = {prefix}_run(word, [broken],{tables});
}} in broken;
"
        )?;
        let word = model.letters.word(prefix, &signature);
        conditions.push(format!("{prefix}_breaks_{number}({word}) = 0"));
    }
    if !conditions.is_empty() {
        writeln!(out, "\n% A series obeys the rules.")?;
        writeln!(out, "predicate {prefix}_rules(array[int] of var int: y) =")?;
        writeln!(out, "  {};", conditions.join(" /\\\n  "))?;
    }
    Ok(())
}
