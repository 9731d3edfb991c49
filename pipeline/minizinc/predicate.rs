//! The opening comment, and the predicates that a model calls.
//!
//! Where the predicate must hold, it is posted on the user's results. Anywhere else, as under `not`
//! or `\/`, MiniZinc calls its `_reif` form instead. That works out the series' own results, with
//! constraints that every series satisfies, and only then compares them with the user's.

use std::io::{self, Write};

use tsinv_solving::internal::encoding::Reader;
use tsinv_solving::internal::suffix::Plan;

use super::model::Model;
use super::text::{line, list, results, tag};

/// Where the invariants are applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    /// Nowhere: the automata alone
    None,
    /// To the results
    Whole,
    /// To the results and to every suffix
    Suffix,
}

/// The predicates of a model at one level.
pub struct Predicates<'a> {
    pub model: &'a Model,
    pub level: Level,
    pub plan: &'a Plan,
}

impl Predicates<'_> {
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        self.write_comment(out)?;
        self.write_posted(out)?;
        self.write_search(out)?;
        self.write_outcome(out)?;
        self.write_all_invariants(out)
    }

    fn write_comment(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix, given) = (self.model, &self.model.name, &self.model.given);
        let applied = match self.level {
            Level::None => "with no invariants",
            Level::Whole => "with invariants on the results",
            Level::Suffix => "with invariants on the results and on every suffix",
        };
        writeln!(out, "% Written by tsinv {}, {applied}.", env!("CARGO_PKG_VERSION"))?;
        if given.assumes_nothing() {
            writeln!(out, "% It assumes {given} and no rules.")?;
        } else {
            writeln!(out, "% It assumes {given}. The predicate is false of any other series.")?;
        }
        if let Some(lengths) = &model.lengths {
            writeln!(out, "% {lengths}")?;
        }
        writeln!(out, "%\n% {prefix}(x, results) holds when the results of the series x are:")?;
        for (place, &member) in (1..).zip(&model.order) {
            let note = match self.level {
                Level::None => "",
                _ if !model.described.contains_key(&member) => " (with no invariants)",
                Level::Suffix if !self.plan.covers(&[member]) => " (with no bounds on suffixes)",
                _ => "",
            };
            writeln!(out, "% {place:4}. {}{note}", model.names(&[member]))?;
        }
        writeln!(
            out,
            "% Either array may have any index set, and a call may be negated or reified."
        )?;
        writeln!(out, "% To search well: solve :: {prefix}_search(x) satisfy;")
    }

    /// The predicate where it must hold.
    fn write_posted(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let (count, distinct) = (model.order.len(), model.names.len());
        let first_place = |member| model.order.iter().position(|&m| m == member).unwrap_or(0) + 1;
        let wanted = list((0..distinct).map(|member| format!("wanted[{}]", first_place(member))));
        let (length, ranges) = (model.letters.length("x"), self.ranges_of_results());
        write!(
            out,
            "predicate {prefix}(array[int] of var $$E: x, array[int] of var int: results) = let {{
  int: n = {prefix}_length({length}, length(results), {count});
  array[int] of var int: y = [value | value in x];
  array[int] of var int: wanted = array1d(results);
  array[1..{distinct}] of var int: R = [{wanted}];
  constraint {ranges};
"
        )?;
        for (place, &member) in (1..).zip(&model.order) {
            if place != first_place(member) {
                writeln!(out, "  constraint wanted[{place}] = R[{}];", member + 1)?;
            }
        }
        if let Some(domain) = model.letters.domain() {
            writeln!(out, "  constraint forall(value in y)(value in {domain});")?;
        }
        if !model.tests.is_empty() {
            writeln!(out, "  constraint {prefix}_rules(y);")?;
        }
        self.write_automata(out)?;
        writeln!(out, "}} in {prefix}_invariants(n, R);")
    }

    /// The calls that tie the results `R` to the series `y`.
    fn write_automata(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        for number in (1..=model.names.len()).filter(|number| !self.plan.covers(&[number - 1])) {
            writeln!(out, "  constraint {prefix}_result_{number}(y) = [R[{number}], 0];")?;
        }
        for group in &self.plan.groups {
            let (word, tag) = (model.word(&group.alphabet), tag(&group.members));
            let call = format!("{prefix}_suffixes{tag}({word}, [{}])", results(&group.members));
            writeln!(out, "  array[int, int] of var int: rest{tag} = {call};")?;
        }
        for (number, costs) in (1..).zip(&self.plan.joints) {
            let (word, own) = (model.word(costs.joint.alphabet()), results(&costs.members));
            writeln!(out, "  constraint {prefix}_joint_{number}({word}, [{own}]);")?;
        }
        Ok(())
    }

    /// The annotation. It labels first what the automata read: comparisons, or else the values.
    fn write_search(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let label = |variables: &str| format!("int_search({variables}, input_order, indomain_min)");
        let (signature, values) =
            (label(&format!("{prefix}_signature(x)")), label("[value | value in x]"));
        let search = match model.reads_values {
            true => values,
            false => format!("seq_search([{signature},\n              {values}])"),
        };
        writeln!(
            out,
            "\n% A search from left to right, which is what the bounds on suffixes guide."
        )?;
        writeln!(out, "function ann: {prefix}_search(array[int] of var $$E: x) =\n  {search};")
    }

    /// The function behind the `_reif` form. It constrains no series.
    fn write_outcome(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let (count, distinct) = (model.order.len(), model.names.len());
        let (length, ranges) = (model.letters.length("x"), self.ranges_of_results());
        let (own, mut conditions) = (results(&model.order), Vec::new());
        let mut series = "array1d(x)".to_string();
        if let Some(domain) = model.letters.domain() {
            conditions.push(format!("forall(value in x)(value in {domain})"));
            series = format!("{prefix}_within(x, {domain})");
        }
        write!(
            out,
            "
% What MiniZinc posts where the predicate need not hold.
predicate {prefix}_reif(array[int] of var $$E: x, array[int] of var int: results, var bool: holds) =
  let {{ int: n = {prefix}_length({length}, length(results), {count});
        array[int] of var int: wanted = [1] ++ array1d(results);
        array[int] of var int: found = {prefix}_outcome([value | value in x]);
  }} in holds <-> forall(i in index_set(found))(found[i] = wanted[i]);

% For any series: 1 and its results, or 0 and some numbers if it has none.
function array[int] of var int: {prefix}_outcome(array[int] of var int: x) :: promise_total = let {{
  int: n = {length};
  array[int] of var int: y = {series};
  array[1..{distinct}] of var int: R;
  constraint {ranges};
"
        )?;
        if model.is_total() {
            writeln!(out, "  constraint {prefix}(y, [{own}]);")?;
        } else {
            self.write_acceptance(out)?;
            conditions.push("accepted".into());
        }
        writeln!(out, "}} in [bool2int(forall([{}])), {own}];", conditions.join(", "))
    }

    /// Defines `accepted`, and the results `R`, with readers that note a rejection and go on.
    fn write_acceptance(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let mut conditions = Vec::new();
        if !model.tests.is_empty() {
            conditions.push(format!("{prefix}_rules(y)"));
        }
        for number in 1..=model.names.len() {
            writeln!(
                out,
                "  array[int] of var int: found_{number} = {prefix}_result_{number}(y);"
            )?;
            writeln!(out, "  constraint R[{number}] = found_{number}[1];")?;
            conditions.push(format!("found_{number}[2] = 0"));
        }
        writeln!(out, "  var bool: accepted = {};", conditions.join(" /\\ "))?;
        writeln!(out, "  constraint accepted -> {prefix}_invariants(n, R);")
    }

    fn write_all_invariants(&self, out: &mut impl Write) -> io::Result<()> {
        let prefix = &self.model.name;
        writeln!(out, "\n% The invariants of the whole series.")?;
        write!(out, "predicate {prefix}_invariants(int: n, array[int] of var int: R) = forall([")?;
        for members in self.model.sets() {
            write!(out, "\n  {prefix}_invariants{}(n, {}),", tag(members), results(members))?;
        }
        writeln!(out, "\n]);")
    }

    /// That each result lies in a range, in terms of `n`. Some solvers need every variable bounded.
    fn ranges_of_results(&self) -> String {
        let within = |(number, reader): (usize, &Reader)| {
            let [least, most] = reader.bounds().map(line);
            format!("R[{number}] in {least}..{most}")
        };
        format!("forall([{}])", list((1..).zip(&self.model.readers).map(within)))
    }
}
