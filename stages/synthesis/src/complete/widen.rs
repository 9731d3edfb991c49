//! Making an invariant exclude as much as the prover will confirm.
//!
//! Each atom is dropped if it can be, and each bound that is left is moved outwards as far as it
//! goes. So "not both f = 30 and R1 <= 1" may become "not both 1 <= f <= 47 and R1 <= 1". A residue
//! becomes all residues but one, so that "n mod 10 is not 5" may become "n mod 10 is 0".

use tsinv_model::internal::{
    Atom, Budget, Facet, Formula, Invariant, Limit, Origin, Relation, Vector, WeightedAutomaton,
};

use super::options::Options;
use crate::prove::{Verdict, prove};

/// The farthest that a bound is moved at once.
const MAX_STRIDE: i64 = 1 << 12;

/// Takes conjunctions to the prover, and remembers the points that refuted them.
pub struct Widener<'a> {
    automaton: &'a WeightedAutomaton,
    options: &'a Options,
    counter_examples: Vec<Vector>,
}

/// Atoms that no series satisfies together, and the invariant that says so.
struct Proved {
    atoms: Vec<Atom>,
    invariant: Invariant,
}

impl<'a> Widener<'a> {
    pub fn new(automaton: &'a WeightedAutomaton, options: &'a Options) -> Self {
        Self { automaton, options, counter_examples: Vec::new() }
    }

    /// An invariant that excludes every point at which `atoms` hold, if they can be proved never to.
    pub fn widen(
        &mut self,
        atoms: &[Atom],
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Limit> {
        let atoms =
            Formula::new(atoms.iter().copied()).atoms().iter().flat_map(as_bounds).collect();
        let Some(mut best) = self.proved(atoms, budget)? else { return Ok(None) };
        // The widest so far is worth keeping if the steps run out.
        _ = self.widen_each(&mut best, budget);
        Ok(Some(best.invariant))
    }

    fn widen_each(&mut self, best: &mut Proved, budget: &mut Budget) -> Result<(), Limit> {
        for index in 0..best.atoms.len() {
            self.replace(best, index, Atom::TRUE, budget)?;
        }
        for index in 0..best.atoms.len() {
            self.move_bound(best, index, budget)?;
            self.add_residues(best, index, budget)?;
        }
        Ok(())
    }

    /// Moves atom `index` outwards, if it is a bound. The stride doubles until a move fails, and is
    /// halved from then on.
    fn move_bound(
        &mut self,
        best: &mut Proved,
        index: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (mut stride, mut growing) = (1, true);
        while stride > 0
            && best.atoms[index] != Atom::TRUE
            && let Some((form, least)) = best.atoms[index].as_lower_bound()
        {
            growing &= self.replace(best, index, Atom::at_least(form, least - stride), budget)?;
            growing &= stride < MAX_STRIDE;
            stride = if growing { stride * 2 } else { stride / 2 };
        }
        Ok(())
    }

    /// Lets atom `index` hold of more residues, if it is a congruence. It takes the least divisor of
    /// its modulus that will do, and then all residues but that of a known counter-example.
    fn add_residues(
        &mut self,
        best: &mut Proved,
        index: usize,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let (form, relation) = (best.atoms[index].form(), best.atoms[index].relation());
        let Relation::Congruent { modulus, residue } = relation else { return Ok(()) };
        let mut others = best.atoms.clone();
        others.remove(index);
        let satisfies_others = |point: &&Vector| others.iter().all(|atom| atom.holds(**point));
        let feasible = self.counter_examples.iter().find(satisfies_others).map(|&p| form.dot(p));

        let divisors = (2..=modulus).filter(|divisor| modulus % divisor == 0);
        let mut wider = Vec::new();
        for divisor in divisors.clone().rev() {
            let needed = feasible.filter(|value| (value - residue) % divisor != 0);
            wider.extend(needed.map(|value| Atom::congruent(form, divisor, value).negated()));
        }
        let proper = divisors.filter(|&divisor| divisor < modulus);
        wider.extend(proper.map(|divisor| Atom::congruent(form, divisor, residue)));
        for atom in wider {
            if self.replace(best, index, atom, budget)? {
                break;
            }
        }
        Ok(())
    }

    /// Puts `wider` in the place of atom `index` if that can be proved, and says whether it could.
    fn replace(
        &mut self,
        best: &mut Proved,
        index: usize,
        wider: Atom,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let mut atoms = best.atoms.clone();
        atoms[index] = wider;
        let Some(proved) = self.proved(atoms, budget)? else { return Ok(false) };
        *best = proved;
        Ok(true)
    }

    fn proved(&mut self, atoms: Vec<Atom>, budget: &mut Budget) -> Result<Option<Proved>, Limit> {
        let formula = Formula::new(atoms.iter().copied());
        budget.spend(self.counter_examples.len())?;
        if self.counter_examples.iter().any(|&point| formula.excludes(point)) {
            return Ok(None);
        }
        match budget.share(self.options.proof_steps, |b| prove(self.automaton, &formula, b)) {
            Verdict::Proved(proof) => {
                let (origin, facet) = (Origin::Completed, Facet::NotApplicable);
                let invariant = Invariant { formula, origin, proof, facet };
                return Ok(Some(Proved { atoms, invariant }));
            }
            Verdict::Refuted { word, .. } => {
                self.counter_examples.extend(self.automaton.evaluate(&word));
            }
            Verdict::Unknown(_) => budget.check()?,
        }
        Ok(None)
    }
}

/// An equation as its two bounds, and any other atom as it is.
fn as_bounds(&atom: &Atom) -> Vec<Atom> {
    match atom.relation() {
        Relation::Equal(value) => {
            vec![Atom::at_least(atom.form(), value), Atom::at_most(atom.form(), value)]
        }
        _ => vec![atom],
    }
}
