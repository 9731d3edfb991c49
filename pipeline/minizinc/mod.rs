//! Writes a MiniZinc file that posts constraints on a series, with their invariants.
//!
//! The text is a fixed library (the `.mzn` files here) and tables for the chosen constraints. The
//! automata and the rules alone define the solutions; all else is implied by them, and only helps
//! the solver. What to post on suffixes is decided, and checked, in [`tsinv_solving::suffixes`].

mod group;
mod ledger;
mod letters;
mod machines;
mod predicate;
mod reserved;
mod text;

use std::collections::BTreeMap;
use std::io::{self, Write};

use anyhow::{Context, Result};
use tsinv_model::internal::{Constraint, Formula, Given, Lengths, Notation};
use tsinv_solving::suffixes::{Members, Plan};

use self::letters::Letters;
use self::machines::Reader;
pub use self::reserved::is_reserved;
use self::text::{list, tag};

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

/// What to write.
pub struct Model {
    /// The name of the predicate, and the start of every other name.
    name: String,
    /// The values and the rules that it posts.
    given: Given,
    /// Each assumes the values, and those of the rules that its invariants do.
    constraints: Vec<Constraint>,
    /// For each of the user's results, its constraint.
    order: Vec<usize>,
    letters: Letters,
    /// The invariants of each set of constraints that has some of its own.
    invariants: BTreeMap<Members, Vec<Formula>>,
}

/// A model at one level, with all its automata built.
struct File<'a> {
    model: &'a Model,
    level: Level,
    plan: Plan,
    /// For each constraint, the machine of its definition.
    readers: Vec<Reader>,
}

impl Model {
    /// The model in which result i is that of `constraints[order[i]]`. There is at least one.
    pub fn new(
        name: String,
        given: Given,
        constraints: Vec<Constraint>,
        order: Vec<usize>,
    ) -> Result<Self> {
        let letters = Letters::of(&constraints)?;
        Ok(Self { name, given, constraints, order, letters, invariants: BTreeMap::new() })
    }

    /// Adds the invariants of `members`, whose results are in that order.
    pub fn add(&mut self, members: Members, invariants: Vec<Formula>) {
        if !invariants.is_empty() {
            self.invariants.insert(members, invariants);
        }
    }

    /// The text of the file.
    pub fn text(&self, level: Level) -> Result<Vec<u8>> {
        let plan = match level {
            Level::Suffix => Plan::new(&self.constraints, &self.invariants).context(
                "the checker rejects a bound on suffixes, which is a fault in tsinv; \
                 --invariants whole does without them",
            )?,
            _ => Plan::default(),
        };
        let readers = self.constraints.iter().map(Reader::of).collect::<Result<_>>()?;
        let mut text = Vec::new();
        File { model: self, level, plan, readers }.write(&mut text)?;
        Ok(text)
    }

    fn given(&self) -> &Given {
        &self.given
    }

    /// The lengths that have no allowed series, if there are any. They are only looked for where
    /// the rules are few enough to share an automaton.
    pub fn missing_lengths(&self) -> Option<Lengths> {
        let shared = self.constraints.iter().any(|constraint| *constraint.given() == self.given);
        shared.then(|| self.given.lengths())?.ok().filter(|lengths| !lengths.is_all())
    }

    /// The names of some constraints.
    fn names(&self, members: &[usize]) -> String {
        list(members.iter().map(|&member| self.constraints[member].name()))
    }

    /// Writes a predicate over `n`, `R1`, `R2`, ... for each set that has invariants.
    fn write_invariants(&self, out: &mut impl Write) -> io::Result<()> {
        let (prefix, notation) = (&self.name, Notation::minizinc());
        for (members, formulas) in &self.invariants {
            let given = self.constraints[members[0]].given();
            let results = list((1..=members.len()).map(|place| format!("var int: R{place}")));
            let lines: Vec<String> =
                formulas.iter().map(|formula| text::formula(prefix, &notation, formula)).collect();
            writeln!(out, "\n% The invariants of {}, given {given}.", self.names(members))?;
            writeln!(
                out,
                "predicate {prefix}_invariants{}(var int: n, {results}) =",
                tag(members)
            )?;
            writeln!(out, "  ({});", lines.join(") /\\\n  ("))?;
        }
        Ok(())
    }
}

impl File<'_> {
    fn write(&self, out: &mut impl Write) -> Result<()> {
        let model = self.model;
        self.write_predicates(out)?;
        model.letters.write(&model.name, out)?;
        machines::write_rules(model, out)?;
        model.write_invariants(out)?;
        for (member, reader) in self.readers.iter().enumerate() {
            if !self.plan.covers(&[member]) || !self.is_total() {
                reader.write(model, member, out)?;
            }
        }
        for group in &self.plan.groups {
            group::write(model, group, out)?;
        }
        for (number, ledger) in (1..).zip(&self.plan.ledgers) {
            ledger::write(model, number, ledger, out)?;
        }
        for (library, needed) in [
            (include_str!("automata.mzn"), true),
            (include_str!("suffixes.mzn"), !self.plan.groups.is_empty()),
            (include_str!("ledger.mzn"), !self.plan.ledgers.is_empty()),
        ] {
            if needed {
                write!(out, "\n{}", library.replace("PREFIX", &model.name))?;
            }
        }
        Ok(())
    }

    /// Whether every series over the right values has results: no rule and no automaton rejects one.
    fn is_total(&self) -> bool {
        self.model.given().rules().is_empty() && !self.readers.iter().any(|reader| reader.rejects)
    }
}
