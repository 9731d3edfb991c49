//! The two provers side by side, on every function that a job mines.

use tsinv_model::internal::Budget;

use crate::mine::Hypothesis;
use crate::mine::data::Data;
use crate::prove::intersect::is_independent;
use crate::prove::{Examples, PROOF_STEPS, Verdict, prove};
use crate::{Enumeration, Job, JobError, Settings, Solution};

impl Job<'_> {
    /// Decides each independent function that this job of one or two constraints mines, both by
    /// intersection and by slack, and returns how many there are.
    ///
    /// It is stricter than a run: the counter-examples must be the same too, and it is a
    /// [`Disagreement`](JobError::Disagreement) if either prover gives up.
    pub fn compare_provers(&self, settings: &Settings) -> Result<usize, JobError> {
        let results @ ..=2 = self.constraints.len() else { return Ok(0) };
        let (factors, automaton) = self.automata()?;
        let [first, last] = settings.lengths.map(|length| length as usize);
        let table = Enumeration::new(&automaton, results, first, last)?;
        let found = &mut Solution::default();
        let mined = Hypothesis::mine(&Data::of(&table, settings, found), self, settings, found);

        let intersector = self.intersector(&factors);
        let mut compared = 0;
        for function in (0..mined.len()).map(|index| mined.formula(index)).filter(is_independent) {
            let intersection = intersector.intersect(&function, &mut Budget::new(PROOF_STEPS));
            let by_intersection = intersection.map(|automaton| Examples::of(&automaton));
            let agree = match prove(&automaton, &function, &mut Budget::new(PROOF_STEPS)) {
                Verdict::Proved(_) => by_intersection == Some(None),
                Verdict::Refuted { word, longest } => {
                    by_intersection == Some(Some(Examples { word, longest }))
                }
                Verdict::Unknown(_) => false,
            };
            if !agree {
                return Err(JobError::Disagreement(function));
            }
            compared += 1;
        }
        Ok(compared)
    }
}
