//! What a job has proved so far, which each stage adds to.

use tsinv_model::internal::{
    Atom, Budget, Formula, Invariant, Kind, Query, Vector, WeightedAutomaton,
};

/// The steps that one question of implication may take. Past them, the answer is "not shown".
const IMPLICATION_STEPS: u64 = 2_000_000;

/// The exact automaton of a job, and the invariants proved of it.
pub struct Knowledge<'a> {
    pub automaton: &'a WeightedAutomaton,
    /// The number of constraints.
    pub results: usize,
    /// The invariants of the job's parts.
    pub inherited: &'a [Formula],
    pub own: Vec<Invariant>,
}

/// How hard an invariant is on a solver, which knows n. So a guard on n costs nothing, and nor does
/// one in a bound on a single result.
pub fn rank(formula: &Formula) -> Kind {
    let results = |atom: &Atom| atom.form().support().filter(|&axis| axis > 0);
    let mut guarded = formula.guards().iter().flat_map(results);
    match formula.kind() {
        Kind::Conditional if guarded.all(|axis| results(&formula.conclusion()).eq([axis])) => {
            Kind::Linear
        }
        kind => kind,
    }
}

impl Knowledge<'_> {
    /// The inherited formulas, then the job's own.
    pub fn formulas(&self) -> impl Iterator<Item = &Formula> + Clone {
        self.inherited.iter().chain(self.own.iter().map(|invariant| &invariant.formula))
    }

    /// Whether some invariant excludes `point`.
    pub fn excludes(&self, point: Vector) -> bool {
        self.formulas().any(|formula| formula.excludes(point))
    }

    /// Whether the invariants up to rank `most` are shown to imply `formula`.
    pub fn implies(&self, formula: &Formula, most: Kind) -> bool {
        self.implies_within(formula, most, &mut Budget::new(IMPLICATION_STEPS))
    }

    /// As [`implies`](Self::implies), with the steps taken from `budget`.
    pub fn implies_within(&self, formula: &Formula, most: Kind, budget: &mut Budget) -> bool {
        let known = self.formulas().filter(|known| most == Kind::NonLinear || rank(known) <= most);
        let ask = |budget: &mut Budget| Query::implies(self.results, known, formula, budget);
        budget.share(IMPLICATION_STEPS, ask) == Ok(true)
    }
}
