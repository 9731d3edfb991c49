//! The cycles that families can repeat, each with the states at which it can be taken.

use std::cell::OnceCell;
use std::rc::Rc;

use tsinv_model::internal::{Arc, Budget, Letter, Limit, StateId, Vector, WeightedAutomaton};

use super::paths::{Finder, Path, Waypoints, briefly};

/// The steps that looking for a loop at one state may take: some, and more for each letter.
const PLACE_STEPS: u64 = 500;
const PLACE_STEPS_PER_LETTER: u64 = 32;

/// A closed path through a state: its word, and how many letters of that come before the state.
#[derive(Clone)]
pub struct Place {
    word: Rc<[Letter]>,
    offset: usize,
}

/// Closed paths of one weight. A state that one of them passes is a place for the loop.
pub struct Loop {
    pub weight: Vector,
    places: Vec<Option<Place>>,
    /// The places, once a path has had to pass one.
    waypoints: OnceCell<Waypoints>,
}

impl Loop {
    /// The loop of this `weight`, with the places that a brief search at each state finds.
    pub fn find(
        automaton: &WeightedAutomaton,
        finder: &Finder,
        weight: Vector,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let places = vec![None; automaton.states().len()];
        let mut found = Self { weight, places, waypoints: OnceCell::new() };
        let steps = PLACE_STEPS + PLACE_STEPS_PER_LETTER * weight[0] as u64;
        for root in automaton.states() {
            if !found.has_place(root)
                && let Some(path) = briefly(steps, budget, |b| finder.closed(root, weight, b))?
            {
                found.add_places(&path.arcs);
            }
        }
        Ok(found)
    }

    /// Makes a place of each state on `cycle`, which has the loop's weight.
    pub fn add_places(&mut self, cycle: &[&Arc]) {
        if cycle.iter().all(|arc| self.has_place(arc.from)) {
            return;
        }
        self.waypoints.take();
        let word: Rc<[Letter]> = cycle.iter().map(|arc| arc.letter).collect();
        for (offset, arc) in cycle.iter().enumerate() {
            self.places[arc.from].get_or_insert_with(|| Place { word: word.clone(), offset });
        }
    }

    pub fn has_place(&self, state: StateId) -> bool {
        self.places[state].is_some()
    }

    pub fn waypoints(&self, finder: &Finder) -> &Waypoints {
        self.waypoints
            .get_or_init(|| finder.waypoints(self.places.iter().map(Option::is_some).collect()))
    }

    /// The word of one turn from `state`, if that is a place.
    pub fn word_at(&self, state: StateId) -> Option<Vec<Letter>> {
        let Place { word, offset } = self.places[state].as_ref()?;
        Some([&word[*offset..], &word[..*offset]].concat())
    }
}

/// Splits `path` into a simple path and simple cycles. Returns one cycle of each weight, with that
/// weight, and the sum of all the cycles.
pub fn simple_cycles<'a>(path: &Path<'a>) -> (Vec<(Vector, Vec<&'a Arc>)>, Vector) {
    let (mut cycles, mut sum) = (Vec::new(), Vector::ZERO);
    let mut simple: Vec<&Arc> = Vec::new();
    for &arc in &path.arcs {
        simple.push(arc);
        let Some(start) = simple.iter().rposition(|earlier| earlier.from == arc.to) else {
            continue;
        };
        let weight = simple[start..].iter().fold(Vector::ZERO, |sum, arc| sum + arc.weight);
        sum = sum + weight;
        if cycles.iter().all(|(known, _)| *known != weight) {
            cycles.push((weight, simple[start..].to_vec()));
        }
        simple.truncate(start);
    }
    (cycles, sum)
}
