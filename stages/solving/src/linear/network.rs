//! A network: an automaton whose letters are tests on the series.

use std::collections::BTreeMap;

use tsinv_model::internal::{Constraint, DefinitionError, Dfa, Given, Letter, Signature, StateId};

use super::series::Test;
use crate::joint::Joint;

pub(super) struct Network {
    /// The places of its constraints among all. Each has a column of the weights.
    pub members: Vec<usize>,
    /// Every series passes exactly one of these at each place.
    pub alphabet: Vec<Test>,
    pub initial: BTreeMap<StateId, Vec<i64>>,
    pub arcs: Vec<Passage>,
    pub accepting: BTreeMap<StateId, Vec<i64>>,
}

/// An arc of a [`Network`].
pub(super) struct Passage {
    pub from: StateId,
    pub letter: usize,
    pub to: StateId,
    pub weights: Vec<i64>,
}

impl Network {
    /// The network of `constraints`, which are under `given` and have the places `members`. With no
    /// constraint it reads the values if there are any, and otherwise comparisons.
    pub fn new(
        constraints: &[Constraint],
        members: Vec<usize>,
        given: &Given,
    ) -> Result<Self, DefinitionError> {
        let network = if !constraints.is_empty() {
            Self::of_joint(&Joint::new(&Vec::from_iter(constraints))?, members)
        } else if let (Some(values), Some(series)) = (given.values(), given.allowed_series()?) {
            Self::of_rules(series, &values.signature())
        } else {
            let words = given.allowed_comparisons()?.expect("with no values, no rule reads any");
            Self::of_rules(words, &Signature::comparisons())
        };
        Ok(network.with_ranges_as_letters())
    }

    fn of_joint(joint: &Joint, members: Vec<usize>) -> Self {
        let (alphabet, letter_of) = tests(joint.signature());
        let arcs = joint.arcs().map(|arc| Passage {
            from: arc.from,
            letter: letter_of[usize::from(arc.letter)],
            to: arc.to,
            weights: arc.weights.to_vec(),
        });
        let ending = |state| Some((state, joint.accepting(state)?.to_vec()));
        Self {
            members,
            alphabet,
            initial: joint.initial().map(|(state, weights)| (state, weights.to_vec())).collect(),
            arcs: arcs.collect(),
            accepting: joint.states().filter_map(ending).collect(),
        }
    }

    fn of_rules(allowed: &Dfa, signature: &Signature) -> Self {
        let (alphabet, letter_of) = tests(signature);
        let mut arcs = Vec::new();
        for from in 0..allowed.states() {
            for (own, &letter) in letter_of.iter().enumerate() {
                let next = allowed.next(from, own as Letter);
                arcs.extend(next.map(|to| Passage { from, letter, to, weights: Vec::new() }));
            }
        }
        let accepting = (0..allowed.states()).filter(|&state| allowed.accepting(state));
        Self {
            members: Vec::new(),
            alphabet,
            initial: BTreeMap::from([(0, Vec::new())]),
            arcs,
            accepting: accepting.map(|state| (state, Vec::new())).collect(),
        }
    }

    /// Joins neighbouring values that have the same arcs into one letter. For `nb_on` on 0..99 that
    /// leaves the two letters 0 and 1..99.
    fn with_ranges_as_letters(mut self) -> Self {
        let mut arcs_of = vec![Vec::new(); self.alphabet.len()];
        for arc in &self.arcs {
            arcs_of[arc.letter].push((arc.from, arc.to, arc.weights.clone()));
        }
        arcs_of.iter_mut().for_each(|arcs| arcs.sort_unstable());
        let tests = std::mem::take(&mut self.alphabet);
        self.arcs.clear();
        for (old, test) in tests.into_iter().enumerate() {
            if let (Some(Test::Within(_, high)), Test::Within(_, value)) =
                (self.alphabet.last_mut(), test)
                && arcs_of[old] == arcs_of[old - 1]
            {
                *high = value;
                continue;
            }
            let letter = self.alphabet.len();
            self.alphabet.push(test);
            let arcs = arcs_of[old].iter().cloned();
            self.arcs.extend(arcs.map(|(from, to, weights)| Passage { from, letter, to, weights }));
        }
        self
    }
}

/// The tests for `signature`, and the place among them of each of its letters. A user's automaton
/// may list the comparisons in any order, and leave some out.
fn tests(signature: &Signature) -> (Vec<Test>, Vec<usize>) {
    if let Some(orders) = signature.orders() {
        let places =
            orders.into_iter().map(|order| usize::from(tsinv_model::internal::letter_of(order)));
        return (vec![Test::Rise, Test::Level, Test::Fall], places.collect());
    }
    let values = signature.values().expect("letters that are no comparisons are values");
    (values.iter().map(|&value| Test::Within(value, value)).collect(), (0..values.len()).collect())
}
