//! The opening comment, and the predicates that a model calls.
//!
//! Where the predicate must hold, it is posted on the user's results. Anywhere else, as under `not`
//! or `\/`, MiniZinc calls its `_reif` form instead. That works out the series' own results, with
//! constraints that every series satisfies, and only then compares them with the user's.

use std::io::{self, Write};

use anyhow::Result;
use tsinv_model::internal::Constraint;

use super::text::{list, results, tag};
use super::{File, Level};

impl File<'_> {
    pub(super) fn write_predicates(&self, out: &mut impl Write) -> Result<()> {
        self.write_comment(out)?;
        self.write_posted(out)?;
        self.write_search(out)?;
        self.write_outcome(out)?;
        Ok(self.write_all_invariants(out)?)
    }

    fn write_comment(&self, out: &mut impl Write) -> Result<()> {
        let (model, prefix, given) = (self.model, &self.model.name, self.model.given());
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
        if let Some(lengths) = model.missing_lengths() {
            writeln!(out, "% {lengths}")?;
        }
        writeln!(out, "%\n% {prefix}(x, results) holds when the results of the series x are:")?;
        for (place, &member) in (1..).zip(&model.order) {
            let too_large = self.level == Level::Suffix && !self.plan.covers(&[member]);
            let note = if too_large { " (with no bounds on suffixes)" } else { "" };
            writeln!(out, "% {place:4}. {}{note}", model.names(&[member]))?;
        }
        writeln!(
            out,
            "% Either array may have any index set, and a call may be negated or reified."
        )?;
        Ok(writeln!(out, "% To search well: solve :: {prefix}_search(x) satisfy;")?)
    }

    /// The predicate where it must hold.
    fn write_posted(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let (count, distinct) = (model.order.len(), model.constraints.len());
        let first_place = |member| model.order.iter().position(|&m| m == member).unwrap_or(0) + 1;
        let wanted = list((0..distinct).map(|member| format!("wanted[{}]", first_place(member))));
        let (length, most) = (model.letters.length(), self.greatest_result());
        write!(
            out,
            "predicate {prefix}(array[int] of var $$E: x, array[int] of var int: results) = let {{
  int: n = {prefix}_length({length}, length(results), {count});
  array[int] of var int: y = [value | value in x];
  array[int] of var int: wanted = array1d(results);
  array[1..{distinct}] of var 0..{most}: R = [{wanted}];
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
        if !model.given().rules().is_empty() {
            writeln!(out, "  constraint {prefix}_rules(y);")?;
        }
        self.write_automata(out)?;
        writeln!(out, "}} in {prefix}_invariants(n, R);")
    }

    /// The calls that tie the results `R` to the series `y`.
    fn write_automata(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        for (member, reader) in self.readers.iter().enumerate() {
            if !self.plan.covers(&[member]) {
                writeln!(out, "  {};", reader.call(model, member, "0"))?;
            }
        }
        for group in &self.plan.groups {
            let (word, tag) = (model.letters.word(prefix, &group.signature), tag(&group.members));
            let call = format!("{prefix}_suffixes{tag}({word}, [{}])", results(&group.members));
            writeln!(out, "  array[int, int] of var int: rest{tag} = {call};")?;
        }
        for (number, ledger) in (1..).zip(&self.plan.ledgers) {
            let (word, own) = (model.letters.word(prefix, &ledger.signature), &ledger.members);
            writeln!(out, "  constraint {prefix}_joint_{number}({word}, [{}]);", results(own))?;
        }
        Ok(())
    }

    /// The annotation. It labels first what the automata read: comparisons, or else the values.
    fn write_search(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let compares = |c: &Constraint| c.unrestricted().0.orders().is_some();
        let label = |variables: &str| format!("int_search({variables}, input_order, indomain_min)");
        let (signature, values) =
            (label(&format!("{prefix}_signature(x)")), label("[value | value in x]"));
        let search = match !model.given().reads_values() && model.constraints.iter().all(compares) {
            true => format!("seq_search([{signature},\n              {values}])"),
            false => values,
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
        let (count, distinct) = (model.order.len(), model.constraints.len());
        let (length, most) = (model.letters.length(), self.greatest_result());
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
  array[1..{distinct}] of var 0..{most}: R;
"
        )?;
        if self.is_total() {
            writeln!(out, "  constraint {prefix}(y, [{own}]);")?;
        } else {
            self.write_acceptance(out)?;
            conditions.push("accepted".into());
        }
        writeln!(out, "}} in [bool2int(forall([{}])), {own}];", conditions.join(", "))
    }

    /// Defines `accepted`, and the results `R`, with machines that note a rejection and go on.
    fn write_acceptance(&self, out: &mut impl Write) -> io::Result<()> {
        let (model, prefix) = (self.model, &self.model.name);
        let mut conditions = Vec::new();
        if !model.given().rules().is_empty() {
            conditions.push(format!("{prefix}_rules(y)"));
        }
        for (member, reader) in self.readers.iter().enumerate() {
            let rejected = format!("rejected_{}", member + 1);
            if reader.rejects {
                writeln!(out, "  var 0..1: {rejected};")?;
                conditions.push(format!("{rejected} = 0"));
            }
            writeln!(out, "  {};", reader.call(model, member, &rejected))?;
        }
        writeln!(out, "  var bool: accepted = {};", conditions.join(" /\\ "))?;
        writeln!(out, "  constraint accepted -> {prefix}_invariants(n, R);")
    }

    fn write_all_invariants(&self, out: &mut impl Write) -> io::Result<()> {
        let prefix = &self.model.name;
        writeln!(out, "\n% The invariants of the whole series.")?;
        write!(out, "predicate {prefix}_invariants(int: n, array[int] of var int: R) = forall([")?;
        for members in self.model.invariants.keys() {
            write!(out, "\n  {prefix}_invariants{}(n, {}),", tag(members), results(members))?;
        }
        writeln!(out, "\n]);")
    }

    /// A number that no result exceeds, in terms of `n`. Some solvers need every variable bounded.
    fn greatest_result(&self) -> String {
        let each_value = self.readers.iter().map(|reader| reader.greatest_gain).max().unwrap_or(0);
        format!("{each_value} * (n + 2)")
    }
}
