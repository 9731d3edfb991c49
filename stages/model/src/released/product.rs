//! Several constraints over one alphabet, before they are multiplied.

use crate::alphabet::{Alphabet, Signature};
use crate::automata::dfa::Dfa;
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::error::DefinitionError;
use crate::joint::common_to;
use crate::limit::Limit;

/// The automata of some constraints over one alphabet, and the words that are allowed.
#[derive(Clone, Debug)]
pub struct Product {
    alphabet: Alphabet,
    factors: Vec<WeightedAutomaton>,
    allowed: Option<Dfa>,
}

impl Product {
    /// Brings `constraints`, of which there may be any number but none, to one alphabet.
    pub fn of(constraints: &[&Constraint]) -> Result<Self, DefinitionError> {
        let (given, alphabet) = common_to(constraints)?;
        let mut factors = Vec::new();
        for (own, automaton) in constraints.iter().map(|constraint| constraint.own_automaton()) {
            factors.push(automaton.reading(own, &alphabet)?.into_owned());
        }
        Ok(Self { allowed: given.allowed(&alphabet)?.cloned(), alphabet, factors })
    }

    /// The alphabet that they all read.
    pub fn signature(&self) -> &Signature {
        self.alphabet.signature()
    }

    /// For each constraint, an automaton whose paths weigh (n, R). It knows nothing of the rules.
    pub fn factors(&self) -> &[WeightedAutomaton] {
        &self.factors
    }

    /// The words that the values and the rules allow, or `None` if nothing is given.
    pub fn allowed(&self) -> Option<&Dfa> {
        self.allowed.as_ref()
    }

    /// The automaton whose accepting paths weigh exactly the feasible points.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_RESULTS`](crate::MAX_RESULTS) constraints.
    pub fn automaton(&self) -> Result<WeightedAutomaton, Limit> {
        WeightedAutomaton::exact_product(&Vec::from_iter(&self.factors), self.allowed())
    }
}
