//! The items of 0.1 and 0.2, as thin conversions around the types that the program works with.

use std::path::Path;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use tsinv_model::{Constraint, Definition, Description, Formula, Given, Signature};
use tsinv_synthesis::Settings;

use crate::{names, store};

/// A constraint as it is written down: its name and its definition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Named {
    /// An identifier of ASCII letters, digits and underscores.
    pub name: String,
    /// What it computes.
    pub definition: Definition,
}

impl Named {
    /// Checks the definition and builds its automaton, for unbounded values and no rules. For one
    /// of a database, [`Database::constraint`] applies those too.
    pub fn constraint(&self) -> Result<Constraint> {
        self.under(&Given::default())
    }

    /// Checks the definition and builds its automaton, for the series that `given` allows.
    pub fn under(&self, given: &Given) -> Result<Constraint> {
        self.working().under(given)
    }

    /// The letters that it is written in. With no values or rules, constraints are described
    /// together only if they share this. A pattern of values has no letters without their range.
    pub fn signature(&self) -> Signature {
        self.definition.signature(None).unwrap_or(Signature { alphabet: Vec::new(), arity: 1 })
    }

    fn working(&self) -> names::Named {
        names::Named { name: self.name.clone(), definition: self.definition.clone().into() }
    }

    fn of(named: &names::Named) -> Option<Self> {
        Some(Self {
            name: named.name.clone(),
            definition: named.definition.clone().try_into().ok()?,
        })
    }
}

impl AsRef<str> for Named {
    fn as_ref(&self) -> &str {
        &self.name
    }
}

/// A database that is open for reading. The checker confirms each invariant as it is read.
#[derive(Clone)]
pub struct Database {
    stored: store::Database,
    definitions: Vec<Named>,
}

impl Database {
    /// Opens a database's folder, a .tar.gz of one, or the folder of a release.
    pub fn open(path: &Path) -> Result<Self> {
        let stored = store::Database::open(path)?;
        Ok(Self {
            definitions: stored.definitions().iter().filter_map(Named::of).collect(),
            stored,
        })
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.stored.path()
    }

    /// The settings that it was built with.
    pub fn settings(&self) -> &Settings {
        self.stored.settings()
    }

    /// The most constraints that it describes together.
    pub fn arity(&self) -> usize {
        self.stored.arity()
    }

    /// Its constraints, sorted by name: those that a [`Definition`] can say, which are all in formats
    /// 1 and 2.
    pub fn definitions(&self) -> &[Named] {
        &self.definitions
    }

    /// The values and the rules that all its invariants assume.
    pub fn given(&self) -> &Given {
        self.stored.given()
    }

    /// The letters of the words that it stores for these constraints together.
    pub fn signature(&self, names: &[impl AsRef<str>]) -> Result<Signature> {
        Ok(self.stored.alphabet(names)?.signature().clone())
    }

    /// The sets among `names`, which are sorted, that it describes together: each as its places in
    /// `names`, smallest sets first.
    pub fn jobs_among(&self, names: &[impl AsRef<str>]) -> Result<Vec<Vec<usize>>> {
        self.stored.jobs_among(names)
    }

    /// Builds the one of its [`definitions`](Self::definitions) with this `name`, under what is
    /// given. The error for an unknown one names the nearest.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        let constraint = self.stored.constraint(name)?;
        ensure!(
            self.definitions.iter().any(|named| named.name == name),
            "`{name}` is a measure that a `Definition` cannot say; `tsinv::evaluate` computes it"
        );
        Ok(constraint)
    }

    /// What is stored for exactly these constraints, whose `names` are sorted.
    pub fn description(&self, names: &[impl AsRef<str>]) -> Result<Description> {
        Ok(self.stored.description(names)?.try_into()?)
    }

    /// All invariants of these constraints together, whose `names` are sorted: those of each
    /// proper subset and then their own, with result i for name i.
    pub fn known(&self, names: &[impl AsRef<str>]) -> Result<Vec<Formula>> {
        self.stored.known(names)
    }

    /// Fails, naming a shard and any job of it that failed, unless every job is there and intact.
    pub fn require_finished(&self) -> Result<()> {
        self.stored.require_finished()
    }

    /// Visits every job with its sorted names: smaller jobs first, then by name. It holds one shard
    /// at a time, and fails at the first that is not whole.
    pub fn for_each(
        &self,
        mut visit: impl FnMut(&[&str], Description) -> Result<()>,
    ) -> Result<()> {
        self.stored.for_each(|names, description| visit(names, description.try_into()?))
    }
}
