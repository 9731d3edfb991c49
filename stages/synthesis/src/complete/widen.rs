//! Making an invariant exclude as much as the prover will confirm.
//!
//! Each atom is dropped if it can be, and each bound that is left is moved outwards as far as it
//! goes. So "not both f = 30 and R1 <= 1" may become "not both 1 <= f <= 47 and R1 <= 1", and then
//! lose its last atom.

use tsinv_model::internal::{
    Atom, Budget, Facet, Formula, Invariant, Limit, Origin, Relation, Vector, WeightedAutomaton,
};

use crate::prove::{Verdict, prove};

/// The steps that one proof may take.
const PROOF_STEPS: u64 = 3_000_000;
/// The farthest that a bound is moved at once.
const MAX_STRIDE: i64 = 1 << 12;

/// Takes conjunctions to the prover, and remembers the points that refuted them.
pub struct Widener<'a> {
    automaton: &'a WeightedAutomaton,
    counter_examples: Vec<Vector>,
}

impl<'a> Widener<'a> {
    pub fn new(automaton: &'a WeightedAutomaton) -> Self {
        Self { automaton, counter_examples: Vec::new() }
    }

    /// An invariant that excludes every point at which `atoms` hold, if they can be proved never to.
    pub fn widen(
        &mut self,
        atoms: &[Atom],
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let Some(mut best) = self.proved(atoms, budget)? else { return Ok(None) };
        let mut atoms: Vec<Atom> = atoms.iter().copied().flat_map(as_bounds).collect();
        for index in 0..atoms.len() {
            self.replace(&mut atoms, index, Atom::TRUE, &mut best, budget)?;
        }
        for index in 0..atoms.len() {
            // The stride doubles until a move fails, and is halved from then on.
            let (mut stride, mut growing) = (1, true);
            while stride > 0
                && atoms[index] != Atom::TRUE
                && let Some((form, least)) = atoms[index].as_lower_bound()
            {
                let wider = Atom::at_least(form, least - stride);
                growing &= self.replace(&mut atoms, index, wider, &mut best, budget)?;
                growing &= stride < MAX_STRIDE;
                stride = if growing { stride * 2 } else { stride / 2 };
            }
        }
        Ok(Some(best))
    }

    /// Puts `wider` in the place of atom `index` if that can be proved, and says whether it could.
    fn replace(
        &mut self,
        atoms: &mut [Atom],
        index: usize,
        wider: Atom,
        best: &mut Invariant,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let old = std::mem::replace(&mut atoms[index], wider);
        let Some(invariant) = self.proved(atoms, budget)? else {
            atoms[index] = old;
            return Ok(false);
        };
        *best = invariant;
        Ok(true)
    }

    fn proved(&mut self, atoms: &[Atom], budget: &mut Budget) -> Result<Option<Invariant>, Limit> {
        let formula = Formula::new(atoms.iter().copied());
        budget.spend(self.counter_examples.len())?;
        if self.counter_examples.iter().any(|&point| formula.excludes(point)) {
            return Ok(None);
        }
        match budget.share(PROOF_STEPS, |budget| prove(self.automaton, &formula, budget)) {
            Verdict::Proved(proof) => {
                let (origin, facet) = (Origin::Completed, Facet::NotApplicable);
                return Ok(Some(Invariant { formula, origin, proof, facet }));
            }
            Verdict::Refuted { word, .. } => {
                self.counter_examples.extend(self.automaton.evaluate(&word))
            }
            Verdict::Unknown(_) => budget.check()?,
        }
        Ok(None)
    }
}

/// An equation as its two bounds, and any other atom as it is.
fn as_bounds(atom: Atom) -> Vec<Atom> {
    match atom.relation() {
        Relation::Equal(value) => {
            vec![Atom::at_least(atom.form(), value), Atom::at_most(atom.form(), value)]
        }
        _ => vec![atom],
    }
}
