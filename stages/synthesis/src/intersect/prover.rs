//! The stage `intersect`, which is the paper's prover.
//!
//! A function is independent if each of its atoms speaks of one result at most. Each atom then has
//! an automaton that depends on one constraint alone, and the series that satisfy the function are
//! those that all these automata accept.
//!
//! Take `R1 = n ∧ R2 odd`, of `sum_width_decreasing_sequence` and `sum_width_zigzag`. The first atom
//! says R1 = up(n), so its automaton is a 0-gap automaton. The second counts R2 modulo 2. No word is
//! accepted by both, so `R1 = n -> R2 mod 2 = 0` holds for every length.

use std::sync::Arc;

use tsinv_model::internal::{
    Alphabet, Atom, Budget, DefinitionError, Dfa, Formula, Limit, Vector, WeightedAutomaton,
};

use crate::automata::atoms::{all_series, by_counters};
use crate::conditional::Stuck;
use crate::job::Job;
use crate::symmetry::Symmetry;

/// Intersects the atom automata of a job's constraints.
pub struct Intersector<'a> {
    job: &'a Job<'a>,
    pub alphabet: Arc<Alphabet>,
    /// The words that the values and the rules allow, or `None` if all are.
    pub allowed: Option<&'a Dfa>,
}

/// The atoms of `formula` in the groups that share an automaton: all comparisons on one form, such
/// as the two ends of a range, or one congruence.
pub fn groups(formula: &Formula) -> Vec<Vec<Atom>> {
    let compares = |atom: &Atom| atom.relation().modulus().is_none();
    let mut groups: Vec<Vec<Atom>> = Vec::new();
    for atom in formula.atoms() {
        let fits = |first: &Atom| first.form() == atom.form() && compares(first) && compares(atom);
        match groups.iter_mut().find(|group| fits(&group[0])) {
            Some(group) => group.push(*atom),
            None => groups.push(vec![*atom]),
        }
    }
    groups
}

/// The places of the constraints whose results `atom` speaks of.
pub fn places(atom: &Atom) -> impl Iterator<Item = usize> + use<> {
    atom.form().support().filter_map(|axis| axis.checked_sub(1))
}

/// Whether each atom of `formula` speaks of one result at most.
pub fn is_independent(formula: &Formula) -> bool {
    formula.atoms().iter().all(|atom| places(atom).count() <= 1)
}

impl<'a> Intersector<'a> {
    pub fn new(job: &'a Job<'a>) -> Result<Self, DefinitionError> {
        let (alphabet, allowed) = job.words()?;
        Ok(Self { job, alphabet: Arc::new(alphabet), allowed })
    }

    /// The automaton of the series that satisfy all atoms of `formula`. `None` if the formula is
    /// not independent, if an atom has no automaton of a modest size, or at a limit.
    pub fn intersect(&self, formula: &Formula, budget: &mut Budget) -> Option<WeightedAutomaton> {
        if !is_independent(formula) {
            return None;
        }
        let mut automata = self.domains().ok()?;
        for group in groups(formula) {
            automata.push(self.automaton(&group).ok()?);
        }
        let mut automata: Vec<&Dfa> = automata.iter().map(Arc::as_ref).collect();
        automata.extend(self.allowed);
        automata.sort_by_key(|automaton| automaton.states());
        self.common_words(&automata, budget).ok()
    }

    fn common_words(
        &self,
        automata: &[&Dfa],
        budget: &mut Budget,
    ) -> Result<WeightedAutomaton, Limit> {
        let mut common = all_series(&self.alphabet)?;
        for automaton in automata {
            budget.spend(common.arcs().len() * automaton.states())?;
            common = common.within(automaton)?;
        }
        Ok(common)
    }

    /// The words that each constraint with an automaton of its own accepts. A pattern accepts all.
    pub fn domains(&self) -> Result<Vec<Arc<Dfa>>, Stuck> {
        let mut domains = Vec::new();
        for (place, prepared) in self.job.constraints.iter().enumerate() {
            if prepared.constraint().measure().is_none() {
                domains.push(self.of_constraint(place, &[])?);
            }
        }
        Ok(domains)
    }

    /// The automaton of one of the [`groups`] of an independent formula. It need not reject the
    /// words that the values and the rules forbid.
    pub fn automaton(&self, group: &[Atom]) -> Result<Arc<Dfa>, Stuck> {
        let Some(place) = places(&group[0]).next() else {
            // Atoms on n alone belong to no constraint, so the first keeps them.
            let build = || by_counters(&all_series(&self.alphabet)?, &self.alphabet, group);
            let image = self.job.image(0);
            return image.atom_automata.get(&self.alphabet, group, build);
        };
        let on_first_result = |atom: &Atom| {
            let form = Vector::new(&[atom.form()[0], atom.form()[place + 1]]);
            Atom::new(form, atom.relation())
        };
        self.of_constraint(place, &Vec::from_iter(group.iter().map(on_first_result)))
    }

    /// The automaton of `atoms`, in which R1 is the result of the constraint at `place`.
    fn of_constraint(&self, place: usize, atoms: &[Atom]) -> Result<Arc<Dfa>, Stuck> {
        let image = self.job.image(place);
        image.atom_automata.get(&self.alphabet, atoms, || match self.by_loss(place, atoms) {
            Some(automaton) => Ok(automaton),
            None => self.by_counters(place, atoms),
        })
    }

    fn by_loss(&self, place: usize, atoms: &[Atom]) -> Option<Dfa> {
        let (prepared, form) = (self.job.constraints[place], atoms.first()?.form());
        let is_a_gap = form[0] != 0 && atoms[0].relation().modulus().is_none();
        if !is_a_gap || *prepared.constraint().alphabet() != *self.alphabet {
            return None;
        }
        let automaton = prepared.loss()?.satisfying(atoms)?;
        match self.job.symmetry {
            0 => Some(automaton),
            other => Symmetry::ALL[other].image(&automaton, &self.alphabet).ok(),
        }
    }

    fn by_counters(&self, place: usize, atoms: &[Atom]) -> Result<Dfa, Stuck> {
        let own = self.job.constraints[place].constraint().own_automaton().0;
        let factor = &*self.job.image(place).automaton.reading(own, &self.alphabet)?;
        match (by_counters(factor, &self.alphabet, atoms), self.allowed) {
            // Values and rules can lower up(n), and its slack is then bounded only where they hold.
            (Err(Stuck::Unbounded), Some(allowed)) => {
                by_counters(&factor.within(allowed)?, &self.alphabet, atoms)
            }
            (outcome, _) => outcome,
        }
    }
}
