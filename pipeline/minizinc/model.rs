//! What a file is about: the constraints, what they assume, and their invariants.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use tsinv_model::internal::{Alphabet, Formula, Function, Given, Lengths, ProductFormula};
use tsinv_solving::internal::encoding::{Cores, Reader, Test, tests};
use tsinv_solving::internal::suffix::{Constraints, Members};

use super::letters::Letters;
use super::text::list;
use crate::names::Named;

/// What to write.
pub struct Model {
    /// The name of the predicate, and the start of every other name.
    pub name: String,
    /// The values and the rules that it posts.
    pub given: Given,
    /// The names of the constraints, each once.
    pub names: Vec<String>,
    /// For each of the user's results, its constraint.
    pub order: Vec<usize>,
    pub letters: Letters,
    /// Whether a constraint or a rule reads the values themselves.
    pub reads_values: bool,
    /// For each constraint, how its result is computed.
    pub readers: Vec<Reader>,
    /// What an allowed series passes, with the text of each test's rules.
    pub tests: Vec<(String, Test)>,
    /// The constraints that are described, each under what its invariants assume.
    pub described: Constraints,
    /// The invariants of each set of those that has some of its own.
    pub invariants: BTreeMap<Members, Vec<Formula>>,
    /// Likewise those that multiply results.
    pub products: BTreeMap<Members, Vec<ProductFormula>>,
    /// The lengths that have an allowed series, if some are known to have none.
    pub lengths: Option<Lengths>,
}

impl Model {
    /// The model in which result i is that of `constraints[order[i]]`. There is at least one.
    pub fn new(
        name: String,
        given: Given,
        constraints: &[Named],
        order: Vec<usize>,
    ) -> Result<Self> {
        let mut readers = Vec::new();
        for Named { name, definition } in constraints {
            let function = Function::new(definition.clone(), given.range());
            let reader = function.and_then(|function| Reader::new(&function, given.range()));
            readers.push(reader.with_context(|| format!("the definition of `{name}` is refused"))?);
        }
        let letters = Letters::of(constraints, &given)?;
        let reads_values = matches!(letters, Letters::Named(_))
            || given.reads_values()
            || constraints.iter().any(|named| named.definition.reads_values());
        let (names, tests) = (constraints.iter().map(|c| c.name.clone()).collect(), tests(&given)?);
        let (described, invariants, products, lengths) = Default::default();
        Ok(Self {
            name,
            given,
            names,
            order,
            letters,
            reads_values,
            readers,
            tests,
            described,
            invariants,
            products,
            lengths,
        })
    }

    /// Looks for the lengths that have no allowed series. That builds one automaton for all rules.
    pub fn find_lengths(&mut self) {
        self.lengths = self.given.allowed_lengths().ok().filter(|lengths| !lengths.is_all());
    }

    /// The sets of constraints that have invariants of their own, of either kind.
    pub fn sets(&self) -> BTreeSet<&Members> {
        self.invariants.keys().chain(self.products.keys()).collect()
    }

    /// The names of some constraints.
    pub fn names(&self, members: &[usize]) -> String {
        list(members.iter().map(|&member| &self.names[member]))
    }

    /// The word over `alphabet` of the series `y`.
    pub fn word(&self, alphabet: &Alphabet) -> String {
        alphabet.orders().map_or("y".into(), |_| format!("{}_signature(y)", self.name))
    }

    /// The readers of the constraints, and then those of the rules.
    pub fn all_readers(&self) -> impl Iterator<Item = &Reader> {
        self.readers.iter().chain(self.tests.iter().filter_map(|(_, test)| test.reader()))
    }

    /// The cores that those need, each once.
    pub fn cores(&self) -> Vec<&Cores> {
        let mut distinct = Vec::new();
        for cores in self.all_readers().filter_map(Reader::cores) {
            if !distinct.contains(&cores) {
                distinct.push(cores);
            }
        }
        distinct
    }

    /// Whether every series over the right values has results: no rule and no automaton rejects one.
    pub fn is_total(&self) -> bool {
        self.tests.is_empty() && !self.readers.iter().any(Reader::rejects)
    }
}
