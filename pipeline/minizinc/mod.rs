//! Writes a MiniZinc file that posts constraints on a series, with their invariants.
//!
//! The text is a fixed library (the `.mzn` files here) and tables for the chosen constraints. The
//! automata alone define the results; all else is implied by them, and only helps the solver.

mod bounds;
mod group;
mod shapes;
mod text;

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::{Context, Result};
use tsinv_model::{Atom, Constraint, Formula, Limit, Notation, WeightedAutomaton};

use self::bounds::{Bound, IMPOSSIBLE, UNBOUNDED, bounds};
use self::group::Group;
use self::shapes::shape;
use self::text::{list, tag};
use crate::machine::meanings;

/// Up to this many constraints, each pair runs on an automaton of its own.
const MOST_PAIRED: usize = 4;
/// The most arcs in the automaton of such a pair.
const MOST_ARCS: usize = 1_000;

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

/// Some of a model's constraints, by their places, in rising order.
pub type Part = Vec<usize>;

/// What to write.
pub struct Model {
    /// The name of the predicate, and the start of every other name.
    name: String,
    constraints: Vec<Constraint>,
    meanings: Vec<Vec<i64>>,
    /// For each of the user's results, its constraint.
    order: Vec<usize>,
    /// The invariants of each part that has some of its own.
    invariants: BTreeMap<Part, Vec<Formula>>,
}

impl Model {
    /// The model in which result i is that of `constraints[order[i]]`.
    pub fn new(name: String, constraints: Vec<Constraint>, order: Vec<usize>) -> Result<Self> {
        let meanings = constraints.iter().map(meanings).collect::<Result<_>>()?;
        Ok(Self { name, constraints, meanings, order, invariants: BTreeMap::new() })
    }

    /// Adds the invariants of `part`, whose results are in the order of the part.
    pub fn add(&mut self, part: Part, invariants: Vec<Formula>) {
        if !invariants.is_empty() {
            self.invariants.insert(part, invariants);
        }
    }

    /// The invariants that were added for `part`.
    pub fn invariants(&self, part: &[usize]) -> &[Formula] {
        self.invariants.get(part).map_or(&[], Vec::as_slice)
    }

    /// The names of the constraints in `part`.
    pub fn names(&self, part: &[usize]) -> String {
        list(part.iter().map(|&member| self.constraints[member].name()))
    }

    fn product(&self, part: &[usize]) -> Result<WeightedAutomaton, Limit> {
        let factors: Vec<_> = part.iter().map(|&i| self.constraints[i].automaton()).collect();
        WeightedAutomaton::product(&factors)
    }

    /// The automata to run: of pairs where they help and are few, else of single constraints.
    fn groups(&self, level: Level) -> Result<Vec<Group>> {
        let count = self.constraints.len();
        let mut groups = Vec::new();
        if level == Level::Suffix && count <= MOST_PAIRED {
            let pairs = (0..count).flat_map(|i| (i + 1..count).map(move |j| (i, j)));
            let alike = |&(i, j): &(usize, usize)| {
                self.constraints[i].signature() == self.constraints[j].signature()
            };
            groups.extend(pairs.filter(alike).filter_map(|(i, j)| {
                let group = Group::new(self, vec![i, j]).ok()?;
                (1..=MOST_ARCS).contains(&group.automaton.arcs().len()).then_some(group)
            }));
        }
        for member in 0..count {
            if !groups.iter().any(|group| group.members.contains(&member)) {
                let refusal = || format!("cannot encode `{}`", self.names(&[member]));
                groups.push(Group::new(self, vec![member]).with_context(refusal)?);
            }
        }
        Ok(groups)
    }

    /// Writes the file.
    pub fn write(&self, level: Level, out: &mut impl Write) -> Result<()> {
        let (prefix, groups) = (&self.name, self.groups(level)?);
        let loose = if level == Level::Suffix { self.loose_bounds(&groups) } else { Vec::new() };
        self.write_predicate(level, &groups, &loose, out)?;
        for (part, invariants) in &self.invariants {
            let about = format!("What holds of every series, for {}", self.names(part));
            write_formulas(out, &about, &format!("{prefix}_invariants"), part, invariants)?;
        }
        for (part, formulas) in &loose {
            let about = format!("What holds of what a suffix adds, for {}", self.names(part));
            write_formulas(out, &about, &format!("{prefix}_bounds"), part, formulas)?;
        }
        for group in &groups {
            group.write_automaton(self, out)?;
            if level == Level::Suffix {
                group.write_suffixes(self, out)?;
            }
        }
        write!(out, "\n{}", include_str!("automata.mzn").replace("PREFIX", prefix))?;
        if level == Level::Suffix {
            write!(out, "\n{}", include_str!("suffixes.mzn").replace("PREFIX", prefix))?;
        }
        Ok(())
    }

    /// For the parts that have no automaton of their own, the invariants with a constant that
    /// holds after any prefix.
    fn loose_bounds(&self, groups: &[Group]) -> Vec<(&Part, Vec<Formula>)> {
        let weakest = |Bound { guards, form, least }: Bound| match least.into_iter().min()? {
            UNBOUNDED => None,
            IMPOSSIBLE => Some(Formula::new(guards)),
            least => Some(Formula::implication(&guards, Atom::at_least(form, least))),
        };
        let grouped =
            |part: &Part| groups.iter().any(|g| part.iter().all(|i| g.members.contains(i)));
        let parts = self.invariants.iter().filter(|(part, _)| !grouped(part));
        let parts = parts.filter_map(|(part, invariants)| {
            let bounds = bounds(&self.product(part).ok()?, invariants.iter().map(shape));
            let formulas: Vec<Formula> = bounds.into_iter().filter_map(weakest).collect();
            (!formulas.is_empty()).then_some((part, formulas))
        });
        parts.collect()
    }

    /// Writes the opening comment and the predicate that users call.
    fn write_predicate(
        &self,
        level: Level,
        groups: &[Group],
        loose: &[(&Part, Vec<Formula>)],
        out: &mut impl Write,
    ) -> Result<()> {
        let (prefix, count, version) = (&self.name, self.order.len(), env!("CARGO_PKG_VERSION"));
        let applied = match level {
            Level::None => "with no invariants",
            Level::Whole => "with invariants on the results",
            Level::Suffix => "with invariants on the results and on every suffix",
        };
        writeln!(out, "% Written by tsinv {version}, {applied}.\n%")?;
        writeln!(out, "% {prefix}(x, results) holds when the results of the series x are:")?;
        for (place, &member) in self.order.iter().enumerate() {
            writeln!(out, "% {:4}. {}", place + 1, self.names(&[member]))?;
        }
        let first = |member| self.order.iter().position(|&other| other == member).unwrap_or(0) + 1;
        let distinct = list((0..self.constraints.len()).map(|i| format!("given[{}]", first(i))));
        write!(
            out,
            "% Either array may have any index set. To search well, label {prefix}_signature(x) first.
predicate {prefix}(array[int] of var int: x, array[int] of var int: results) =
  assert(length(x) >= 1, \"{prefix}: the series needs at least one value\",
  assert(length(results) = {count}, \"{prefix}: `results` needs the length {count}\", let {{
    int: n = length(x);
    array[int] of var int: given = array1d(results);
    array[int] of var int: R = [{distinct}];
"
        )?;
        for (place, &member) in (1..).zip(&self.order).filter(|&(place, &i)| place != first(i)) {
            writeln!(out, "    constraint given[{place}] = R[{}];", member + 1)?;
        }
        let results = |part: &Part| list(part.iter().map(|member| format!("R[{}]", member + 1)));
        let arity = |part: &Part| self.constraints[part[0]].signature().arity;
        for Group { members, .. } in groups {
            let word = match arity(members) {
                1 => "array1d(x)".into(),
                _ => format!("{prefix}_signature(x)"),
            };
            let (axes, value, function) = match level {
                Level::Suffix => ("int, int", "rest", "suffixes"),
                _ => ("int, int, int", "prefix", "automaton"),
            };
            let (tag, results) = (tag(members), results(members));
            let call = format!("{prefix}_{function}{tag}({word}, [{results}])");
            writeln!(out, "    array[{axes}] of var int: {value}{tag} = {call};")?;
        }
        for part in self.invariants.keys() {
            writeln!(
                out,
                "    constraint {prefix}_invariants{}(n, {});",
                tag(part),
                results(part)
            )?;
        }
        for (part, _) in loose {
            let rest = |member: &usize| {
                groups.iter().find_map(|Group { members, .. }| {
                    let place = members.iter().position(|other| other == member)?;
                    Some(format!("rest{}[{}, k]", tag(members), place + 1))
                })
            };
            let last = if arity(part) == 1 { "n" } else { "n - 1" };
            let (tag, rests) = (tag(part), list(part.iter().filter_map(rest)));
            let call = format!("{prefix}_bounds{tag}(n + 1 - k, {rests})");
            writeln!(out, "    constraint forall(k in 1..{last})({call});")?;
        }
        Ok(writeln!(out, "  }} in true));")?)
    }
}

/// Writes a predicate over `n`, `R1`, `R2`, ... that says all of `formulas`.
fn write_formulas(
    out: &mut impl Write,
    about: &str,
    stem: &str,
    part: &Part,
    formulas: &[Formula],
) -> Result<()> {
    let results = list((1..=part.len()).map(|place| format!("var int: R{place}")));
    let notation = Notation::minizinc();
    let lines: Vec<_> = formulas.iter().map(|f| format!("({})", notation.formula(f))).collect();
    writeln!(out, "\n% {about}.\npredicate {stem}{}(var int: n, {results}) =", tag(part))?;
    Ok(writeln!(out, "  {};", lines.join(" /\\\n  "))?)
}
