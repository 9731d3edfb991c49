//! Unknowns from 0 to 1 under equations, with as few variables as short sums allow.
//!
//! An unknown that an equation gives as a short sum needs no variable, only the row that the sum is
//! not negative. Take the four arcs between two values u and x of an on/off series:
//!
//! ```text
//! start + stay = x          stay = x − start               start ≤ x
//! idle + stop  = 1 − x      stop = u − x + start           start ≥ x − u
//! stop + stay  = u          idle = 1 − u − start           start ≤ 1 − u
//! ```
//!
//! That leaves the one variable that a modeller would write.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Program, Sense, Sum, VariableId};

/// The most variables in a short sum.
pub(super) const MOST_TERMS: usize = 3;

/// Layers of unknowns. The equations must imply that none exceeds 1 if none is negative.
pub(super) struct Unknowns {
    /// Unknown i stands in sums as the variable `first + i`, which the program does not have yet.
    first: VariableId,
    unknowns: Vec<Unknown>,
    /// The sums that must be 0, and that replace no unknown.
    equations: Vec<Sum>,
}

struct Unknown {
    layer: usize,
    /// How many other rows get longer if a sum replaces it.
    cost: usize,
    replacement: Option<Sum>,
}

impl Unknowns {
    /// `program` must get no other variable until these are posted.
    pub fn new(program: &Program) -> Self {
        Self { first: program.variables.len(), unknowns: Vec::new(), equations: Vec::new() }
    }

    pub fn add(&mut self, layer: usize, cost: usize) -> VariableId {
        self.unknowns.push(Unknown { layer, cost, replacement: None });
        self.first + self.unknowns.len() - 1
    }

    /// Says that `sum` is 0. It is solved for the unknown `wanted` if it can be, however long it is.
    pub fn require_zero(&mut self, sum: &Sum, wanted: Option<VariableId>) {
        let zero = self.expanded(sum);
        let wanted = zero.terms().iter().find(|term| Some(term.0) == wanted && term.1.abs() == 1);
        match wanted.copied().or_else(|| self.best_to_replace(&zero)) {
            Some((id, sign)) => {
                self.unknowns[id - self.first].replacement =
                    Some((Sum::of(id) - zero * sign).simplified());
            }
            None => self.equations.push(zero),
        }
    }

    /// The term of `zero` to solve it for, if it is short enough. Only the last two layers are open
    /// to that, or replacements would grow from layer to layer.
    fn best_to_replace(&self, zero: &Sum) -> Option<(VariableId, i64)> {
        if zero.terms().len() > MOST_TERMS + 1 {
            return None;
        }
        let last_layer = self.unknowns.last()?.layer;
        let mut candidates = Vec::new();
        for &(id, coefficient) in zero.terms() {
            if let Some(unknown) = self.unknown(id)
                && coefficient.abs() == 1
                && unknown.layer + 1 >= last_layer
            {
                candidates.push((Reverse(unknown.layer), unknown.cost, id, coefficient));
            }
        }
        candidates.into_iter().min().map(|(_, _, id, sign)| (id, sign))
    }

    /// Adds the variables and the rows that are left, and gives a sum for each unknown.
    pub fn post(self, program: &mut Program, prefix: &str) -> FxHashMap<VariableId, Sum> {
        let mut variables = Vec::new();
        for layer in self.unknowns.chunk_by(|a, b| a.layer == b.layer) {
            for (number, unknown) in (1..).zip(layer) {
                let name = || format!("{prefix}.{}.{number}", unknown.layer + 1);
                variables.push(unknown.replacement.is_none().then(|| program.real(name(), 0, 1)));
            }
        }
        let variable = |id: VariableId| variables[id.checked_sub(self.first)?].map(Sum::of);
        let in_variables = |sum: &Sum| self.expanded(sum).substituted(variable);

        let mut posted = FxHashSet::default();
        for zero in self.equations.iter().map(in_variables) {
            if !posted.contains(&(zero.clone() * -1)) && posted.insert(zero.clone()) {
                program.row("flow", zero, Sense::Equal, 0);
            }
        }
        let mut sums = FxHashMap::default();
        for (id, unknown) in (self.first..).zip(&self.unknowns) {
            let sum = in_variables(&Sum::of(id));
            if unknown.replacement.is_some() && posted.insert(sum.clone()) {
                program.at_least_unless("flow", sum.clone(), 0, Sum::default());
            }
            sums.insert(id, sum);
        }
        sums
    }

    fn unknown(&self, id: VariableId) -> Option<&Unknown> {
        self.unknowns.get(id.checked_sub(self.first)?)
    }

    /// `sum` with no unknown that has been replaced.
    fn expanded(&self, sum: &Sum) -> Sum {
        sum.substituted(|id| Some(self.expanded(self.unknown(id)?.replacement.as_ref()?)))
    }
}
