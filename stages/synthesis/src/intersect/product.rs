//! The intersection for one function, written out for people to look at.
//!
//! The prover trims as it goes, so for a true invariant it is left with nothing. Here every state
//! that the atom automata reach together is kept, and the proof shows as none of them accepting.

use std::sync::Arc;

use tsinv_model::internal::{
    Alphabet, Atom, Constraint, DefinitionError, Dfa, Domain, Formula, Letter, Limit, Numbering,
    Signature, StateId,
};

use crate::automata::NoAutomaton;
use crate::automata::atoms::{all_series, by_counters};
use crate::conditional::Stuck;
use crate::intersect::prover::{Intersector, groups, places};
use crate::job::Job;
use crate::prepared::Prepared;
use crate::prove::Examples;
use crate::settings::Settings;

/// The minimal automata of a function's atoms, run side by side from state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Intersection {
    /// What it reads.
    pub signature: Signature,
    /// The atoms of each automaton, and its number of states. An automaton with no atom accepts the
    /// series that the values, the rules and the constraints' own automata allow.
    pub factors: Vec<(Vec<Atom>, usize)>,
    /// The state of each automaton, and whether they all accept.
    pub states: Vec<(Vec<StateId>, bool)>,
    /// The source, letter and target of each transition that they can all take.
    pub transitions: Vec<(StateId, Letter, StateId)>,
    /// A shortest accepted word, unless there is none.
    pub example: Option<Vec<Letter>>,
    /// The length of the longest accepted series, if there are some but only finitely many.
    pub longest: Option<i64>,
}

/// The automaton of the series that satisfy all atoms of `function`, in which result i is that of
/// constraint i. An atom on several results takes its automaton from their product.
///
/// # Panics
///
/// If there are more than four constraints, or the function speaks of a result that has none.
pub fn intersection_automaton(
    constraints: &[&Constraint],
    function: &Formula,
) -> Result<Intersection, NoAutomaton> {
    if !constraints.iter().all(|constraint| constraint.is_exact()) {
        return Err(NoAutomaton::Guessed);
    }
    let prepare =
        |&constraint: &&Constraint| Prepared::new(constraint.clone(), &Settings::default());
    let prepared: Vec<Prepared> = constraints.iter().map(prepare).collect();
    let prepared: Vec<&Prepared> = prepared.iter().collect();
    let (job, domain) = (Job::as_it_stands(&prepared), Domain::of(constraints));
    let intersector = Intersector::new(&job).map_err(|error| match error {
        DefinitionError::TooLarge(limit) => NoAutomaton::TooLarge(limit),
        error => NoAutomaton::Incompatible(error),
    })?;
    let alphabet = &*intersector.alphabet;

    let mut automata: Vec<(Vec<Atom>, Dfa)> = Vec::new();
    for group in groups(function) {
        let natural = Vec::from_iter(group.iter().map(|&atom| domain.to_natural().atom(atom)));
        let automaton = match places(&group[0]).count() {
            0 | 1 => intersector.automaton(&natural).map(Arc::unwrap_or_clone),
            _ => by_counters(&job.automaton(alphabet, intersector.allowed)?, alphabet, &natural),
        };
        let automaton = automaton.map_err(|stuck| stuck.or(NoAutomaton::Unbounded(group[0])))?;
        automata.push((group, automaton));
    }
    let allowed = allowed(&intersector).map_err(|stuck| stuck.or(Limit::Overflow))?;
    automata.extend(allowed.map(|allowed| (Vec::new(), allowed)));
    Ok(Intersection::of(&automata, alphabet)?)
}

/// The words that all constraints accept and that the values and the rules allow, unless all are.
fn allowed(intersector: &Intersector) -> Result<Option<Dfa>, Stuck> {
    let mut allowed = intersector.allowed.cloned();
    for domain in intersector.domains()? {
        allowed = Some(match allowed {
            Some(allowed) => allowed.intersection(&domain)?,
            None => Arc::unwrap_or_clone(domain),
        });
    }
    Ok(allowed)
}

impl Intersection {
    fn of(automata: &[(Vec<Atom>, Dfa)], alphabet: &Alphabet) -> Result<Self, Limit> {
        let mut accepted = all_series(alphabet)?;
        for (_, automaton) in automata {
            accepted = accepted.within(automaton)?;
        }
        let examples = Examples::of(&accepted);

        let (mut states, mut transitions) = (Vec::new(), Vec::new());
        let mut numbering: Numbering<Vec<StateId>> = Numbering::default();
        numbering.id(vec![0; automata.len()])?;
        while let Some((from, state)) = numbering.visit() {
            let each = || automata.iter().map(|(_, automaton)| automaton).zip(&state);
            for letter in (0..=Letter::MAX).take(alphabet.names().len()) {
                if let Some(to) = each().map(|(automaton, &q)| automaton.next(q, letter)).collect()
                {
                    transitions.push((from, letter, numbering.id(to)?));
                }
            }
            // The empty word of values is no series, so no example means that nothing accepts.
            let accepts =
                examples.is_some() && each().all(|(automaton, &q)| automaton.accepting(q));
            states.push((state, accepts));
        }
        Ok(Self {
            signature: alphabet.signature().clone(),
            factors: automata.iter().map(|(atoms, dfa)| (atoms.clone(), dfa.states())).collect(),
            states,
            transitions,
            longest: examples.as_ref().and_then(|examples| examples.longest),
            example: examples.map(|examples| examples.word),
        })
    }
}
