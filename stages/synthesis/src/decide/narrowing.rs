//! Choosing the next step by which the automaton of a case is narrowed.

use tsinv_model::internal::{Atom, Budget, Form, Limit, Linear, Step, WeightedAutomaton};

use crate::conditional::{ARC_STEPS, Capping, count};

/// A step, ready to be taken.
pub struct Narrowing {
    /// The atoms that it applies: comparisons on one form, or one congruence.
    pub atoms: Vec<Atom<Form>>,
    /// `None` for a congruence.
    capping: Option<Capping<Form>>,
}

impl Narrowing {
    /// The steps that can apply some of `atoms`, which are sorted. Comparisons on a form that is
    /// bounded on neither side have none. It stops early at a step that leaves no series.
    pub fn all(
        automaton: &WeightedAutomaton<Form>,
        atoms: &[Atom<Form>],
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Limit> {
        let compares = |atom: &Atom<Form>| atom.parts().1.modulus().is_none();
        let go_together = |a: &Atom<Form>, b: &Atom<Form>| {
            a.parts().0 == b.parts().0 && compares(a) && compares(b)
        };
        let mut all: Vec<Self> = Vec::new();
        // Those on many results come last, and are the likeliest to leave nothing.
        let mut groups = Vec::from_iter(atoms.chunk_by(go_together));
        groups.sort_by_key(|group| std::cmp::Reverse(group[0].parts().0.norm()));
        for group in groups {
            budget.spend(automaton.arcs().len() * ARC_STEPS)?;
            let capping = compares(&group[0]).then(|| Capping::either(automaton, group, &group[0]));
            match capping {
                Some(None) => {}
                Some(Some(capping)) if capping.cost() == 0 => {
                    return Ok(vec![Self { atoms: group.to_vec(), capping: Some(capping) }]);
                }
                _ => all.push(Self { atoms: group.to_vec(), capping: capping.flatten() }),
            }
        }
        Ok(all)
    }

    /// Whether every series of the automaton meets its atoms already.
    pub fn is_idle(&self) -> bool {
        self.capping.as_ref().is_some_and(Capping::keeps_all)
    }

    /// By about how many times it makes the automaton larger.
    pub fn cost(&self) -> usize {
        self.capping.as_ref().map_or(self.modulus(), Capping::cost) as usize
    }

    /// The same as the checker knows it.
    pub fn step(&self) -> Step<Form> {
        match &self.capping {
            Some(capping) => Step::Slack(capping.form.clone()),
            None => Step::Residue(self.atoms[0].parts().0.clone(), self.modulus()),
        }
    }

    pub fn apply(
        &self,
        automaton: &WeightedAutomaton<Form>,
        budget: &mut Budget,
    ) -> Result<WeightedAutomaton<Form>, Limit> {
        match &self.capping {
            Some(capping) => capping.apply(automaton, budget),
            None => count(automaton, &self.atoms[0], self.modulus(), budget),
        }
    }

    fn modulus(&self) -> i64 {
        self.atoms[0].parts().1.modulus().unwrap_or(1)
    }
}
