//! Writes a MiniZinc file that posts constraints on a series, with their invariants.
//!
//! The text is a fixed library (the `.mzn` files here) and tables for the chosen constraints. The
//! readers and the rules alone define the solutions; all else is implied by them, and only helps
//! the solver. What to post is decided, and checked, in [`tsinv_solving`].

mod costs;
mod group;
mod letters;
mod model;
mod predicate;
mod readers;
mod reserved;
mod rules;
mod text;

use std::io::{self, Write};

use anyhow::{Context, Result};
use tsinv_solving::internal::encoding::Reader;
use tsinv_solving::internal::suffix::Plan;

pub use self::model::Model;
pub use self::predicate::Level;
use self::predicate::Predicates;
pub use self::reserved::is_reserved;
use self::text::{list, tag};

/// The text of the file for `model`.
pub fn file(model: &Model, level: Level) -> Result<Vec<u8>> {
    let plan = match level {
        Level::Suffix => Plan::new(&model.described, &model.invariants).context(
            "the checker rejects a bound on suffixes, which is a fault in tsinv; \
             --invariants whole does without them",
        )?,
        _ => Plan::default(),
    };
    let mut text = Vec::new();
    Predicates { model, level, plan: &plan }.write(&mut text)?;
    write_definitions(model, &plan, &mut text)?;
    write_invariants(model, &mut text)?;
    for group in &plan.groups {
        group::write(model, group, &mut text)?;
    }
    for (number, joint) in (1..).zip(&plan.joints) {
        costs::write(model, number, joint, &mut text)?;
    }
    for (library, needed) in [
        (include_str!("automata.mzn"), true),
        (include_str!("cores.mzn"), model.all_readers().any(|r| matches!(r, Reader::Fold(_)))),
        (include_str!("suffixes.mzn"), !plan.groups.is_empty()),
    ] {
        if needed {
            write!(text, "\n{}", library.replace("PREFIX", &model.name))?;
        }
    }
    Ok(text)
}

/// Writes the rules, and a function for each result that `plan` does not define in every context.
fn write_definitions(model: &Model, plan: &Plan, out: &mut impl Write) -> io::Result<()> {
    model.letters.write(&model.name, out)?;
    rules::write(model, out)?;
    for (member, reader) in model.readers.iter().enumerate() {
        if !plan.covers(&[member]) || !model.is_total() {
            writeln!(out, "\n% {}, and 1 if the series has no such result.", model.names[member])?;
            readers::write(model, &format!("result_{}", member + 1), reader, out)?;
        }
    }
    for (number, cores) in (1..).zip(model.cores()) {
        readers::write_cores(model, number, cores, out)?;
    }
    Ok(())
}

/// Writes a predicate over `n`, `R1`, `R2`, ... for each set that has invariants.
fn write_invariants(model: &Model, out: &mut impl Write) -> io::Result<()> {
    let prefix = &model.name;
    for members in model.sets() {
        let (names, given) = (model.names(members), model.described[&members[0]].given());
        let results = list((1..=members.len()).map(|place| format!("var int: R{place}")));
        let (linear, products) = (model.invariants.get(members), model.products.get(members));
        let mut lines =
            Vec::from_iter(linear.into_iter().flatten().map(|f| text::formula(prefix, f)));
        lines.extend(products.into_iter().flatten().map(|formula| text::product(prefix, formula)));
        writeln!(out, "\n% The invariants of {names}, given {given}.")?;
        writeln!(out, "predicate {prefix}_invariants{}(var int: n, {results}) =", tag(members))?;
        writeln!(out, "  ({});", lines.join(") /\\\n  ("))?;
    }
    Ok(())
}
