//! The functions that compute one result: by registers, or from the cores of a pattern.

use std::io::{self, Write};

use tsinv_model::internal::{Aggregator, Feature, Mark, Vector};
use tsinv_solving::internal::encoding::{Cores, Fold, Reader, Registers};
use tsinv_solving::machine::{Machine, Sum};

use super::letters::codes;
use super::model::Model;
use super::text::{line, passages, table};

/// Writes the function `name`, which gives the result of a series `y` and whether it has none.
pub fn write(model: &Model, name: &str, reader: &Reader, out: &mut impl Write) -> io::Result<()> {
    let (prefix, length) = (&model.name, model.letters.length("y"));
    let body = match reader {
        Reader::Sum(registers) => by_registers(model, registers, &line(reader.bounds()[1])),
        Reader::Fold(fold) => by_cores(model, fold),
    };
    writeln!(
        out,
        "function array[int] of var int: {prefix}_{name}(array[int] of var int: y) :: promise_total = let {{
  int: n = {length};
{body};"
    )
}

fn by_registers(model: &Model, registers: &Registers, most: &str) -> String {
    let Registers { alphabet, machine, rejects, .. } = registers;
    let (prefix, word) = (&model.name, model.word(alphabet));
    let tables = tables(machine, &codes(alphabet), 1 + usize::from(*rejects));
    let (rejected, results) = if *rejects { (1, "result, rejected") } else { (0, "result") };
    format!(
        "  var 0..{most}: result;
  var 0..{rejected}: rejected;
  array[int, int, int] of var int: prefix = {prefix}_run({word}, [{results}],{tables});
}} in [result, rejected]"
    )
}

fn by_cores(model: &Model, fold: &Fold) -> String {
    let prefix = &model.name;
    let marks = match model.cores().iter().position(|&cores| Some(cores) == fold.cores.as_ref()) {
        Some(place) => format!("{prefix}_cores_{}(y)", place + 1),
        None => format!("{prefix}_whole(n)"),
    };
    let (values, least, most) = match model.given.range().filter(|_| fold.feature.reads_values()) {
        Some(range) => ("y", range.least(), range.greatest()),
        None => ("[1 | k in 1..n]", 1, 1),
    };
    let of_each =
        |join: &str| format!("{prefix}_fold(marks, \"{join}\", {values}, {least}, {most})");
    let features = match fold.feature {
        Feature::One => values.into(),
        Feature::Width | Feature::Surf => of_each("sum"),
        Feature::Max => of_each("max"),
        Feature::Min | Feature::Height => of_each("min"),
        Feature::Range => format!(
            "let {{\n  array[int] of var int: high = {};\n  array[int] of var int: low = {};\n\
             }} in [high[k] - low[k] | k in 1..n]",
            of_each("max"),
            of_each("min")
        ),
    };
    let terms = match fold.aggregator {
        Aggregator::Sum if fold.feature.is_additive() => format!("{prefix}_kept(marks, {values})"),
        _ => format!("{prefix}_closing(marks, {features}, {})", line(fold.no_match)),
    };
    let aggregator = fold.aggregator.name();
    format!("  array[int, int] of var int: marks = {marks};\n}} in [{aggregator}({terms}), 0]")
}

/// Writes the function that marks the `cores` with this `number`.
pub fn write_cores(
    model: &Model,
    number: usize,
    cores: &Cores,
    out: &mut impl Write,
) -> io::Result<()> {
    let (prefix, word) = (&model.name, model.word(&cores.alphabet));
    let columns = |mark: &Mark| vec![mark.opens.into(), mark.closes.into(), mark.inside.into()];
    let passages = passages(&cores.automaton, &codes(&cores.alphabet), columns);
    write!(
        out,
        "
% The values that the matches of one pattern keep.
function array[int, int] of var int: {prefix}_cores_{number}(array[int] of var int: y) :: promise_total =
  {prefix}_marks(length(y), {word},
    {passages});
"
    )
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
